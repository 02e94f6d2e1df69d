//! What a local or anonymous class takes from the code around it, and so whether it can be static.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::nesting::carried::Carried;
use jrefactor_planning::steps::nesting::handover::{Handover, Value};
use jrefactor_planning::steps::nesting::outer::{self, OuterUse};
use jrefactor_planning::steps::{declarators, members, temporaries};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, Type};

/// The first release in which an inner class may have a static member class.
const STATICS_IN_INNER_CLASSES: u32 = 16;

struct Variable<'p> {
    declaration: Node<'p>,
    reads: Vec<Node<'p>>,
}

pub struct Captures<'p> {
    pub class: Class<'p>,
    pub node: Node<'p>,
    /// The class that it becomes a member of.
    pub host: Class<'p>,
    pub host_node: Node<'p>,
    pub is_static: bool,
    /// The uses of outer instances, where those must be passed because the class cannot be an inner one.
    outer_uses: Vec<OuterUse<'p>>,
    outers: Vec<Class<'p>>,
    variables: Vec<Variable<'p>>,
    /// The variables that are used where Java needs a constant.
    constants: Vec<Node<'p>>,
}

impl<'p> Captures<'p> {
    pub fn of(program: &Program<'p>, class: Class<'p>, node: Node<'p>) -> Planned<Self> {
        let Some((host, host_node)) = class.enclosing().and_then(|it| Some((it, it.node()?))) else {
            return Err(Problem::wrong_target(node, "there is no class around this one"));
        };
        let (mut variables, mut looks_beyond_host) = (Vec::<Variable<'p>>::new(), false);
        let supertype = node.get(Field::Type).into_iter().flat_map(Node::descendants);
        for name in outer::code_of(class).chain(supertype).filter(|it| matches!(it.kind(), Kind::Name | Kind::TypeName))
        {
            let Some(declaration) = local_named(program, name).filter(|&it| !node.contains(it)) else { continue };
            if declaration == host_node || !host_node.contains(declaration) {
                looks_beyond_host = true;
            } else if program.class_of(declaration).is_some() {
                let message = format!("a member class could not name the local class `{}`", name.name());
                let problem = Problem::refusal(ProblemCode::LocalClass, name, message);
                return Err(problem.and_at(declaration, "declared here").hint("convert that class first"));
            } else if let Some(known) = variables.iter_mut().find(|it| it.declaration == declaration) {
                known.reads.push(name);
            } else {
                variables.push(Variable { declaration, reads: vec![name] });
            }
        }
        let (constants, variables): (Vec<_>, Vec<_>) =
            variables.into_iter().partition(|it| it.must_be_constant(program));
        let mut outer_uses = outer::uses_in(program, class);
        let needs_outer = looks_beyond_host || !outer_uses.is_empty() || outer::doubtful_use(program, class).is_some();
        let must_be_static = host.is_interface() || program.is_static_context(node) || class.modifiers().is_static;
        let is_static = must_be_static || (!needs_outer && may_have_statics(program, host, host_node));
        outer_uses.retain(|_| is_static);
        if outer_uses.iter().any(|it| it.at == node) && class.is_anonymous() {
            let message = "the superclass needs an outer instance, which a member class would not have here";
            return Err(Problem::refusal(ProblemCode::OuterInstance, node, message).hint("write it before the `new`"));
        }
        let outers = outer::hosts(class, &outer_uses);
        let constants = constants.into_iter().map(|it| it.declaration).collect();
        Ok(Captures { class, node, host, host_node, is_static, outer_uses, outers, variables, constants })
    }

    /// The code whose type parameters the member cannot use.
    pub fn scope_left(&self) -> Node<'p> {
        self.host_node.get(Field::Members).filter(|_| !self.is_static).unwrap_or(self.node.ast().root())
    }

    /// The types of what is passed: the outer instances, and then the variables.
    pub fn types(&self, program: &Program<'p>) -> Vec<Type<'p>> {
        let variables = self.variables.iter().map(|it| temporaries::nameable(program, program.type_of(it.declaration)));
        self.outers.iter().map(|&it| program.this_type(it)).chain(variables).collect()
    }

    /// `calls` are those of the class's constructors. The ones within it pass all values on.
    pub fn values(
        &self,
        plan: &mut Plan<'_, 'p>,
        carried: &Carried<'p>,
        calls: &[Node<'p>],
    ) -> Planned<Vec<Value<'p>>> {
        let program = plan.program();
        let outers = self.outers.iter().map(|&host| {
            let reads = self.outer_uses.iter().filter(|it| it.host == host).map(|it| it.at).collect();
            (outer::name_for(program, self.class, host), None, reads)
        });
        let variables =
            self.variables.iter().map(|it| (it.declaration.name().to_owned(), Some(it.declaration), it.reads.clone()));
        let mut values = Vec::new();
        for ((name, model, mut reads), type_) in outers.chain(variables).zip(self.types(program)) {
            let is_left_behind = |it: Class<'p>| it.nesting() == Nesting::Local && it.enclosing() == Some(self.host);
            if type_.any(&mut |part| part.class().is_some_and(is_left_behind)) {
                let message = format!("a member class could not name `{type_}`, the type of `{name}`");
                return Err(
                    Problem::refusal(ProblemCode::LocalClass, self.node, message).hint("convert that class first")
                );
            }
            let has_outer = type_.as_class_type().and_then(|it| it.outer).is_some_and(|it| carried.is_in(it));
            let written = model.and_then(|it| written_type(program, it));
            let Some(type_) = written.filter(|_| !has_outer).or_else(|| carried.spell(plan, type_)) else {
                let message = format!("`{name}` would become a parameter, and its type is unknown or has no name");
                return Err(Problem::refusal(
                    ProblemCode::UnnameableType,
                    *reads.first().unwrap_or(&self.node),
                    message,
                ));
            };
            reads.extend(calls.iter().filter(|&&it| self.node.contains(it)));
            values.push(Value { name, type_, model, reads, is_kept: false });
        }
        Ok(values)
    }

    /// Lets the code of the class read the values that it is given.
    pub fn redirect(&self, plan: &mut Plan<'_, 'p>, handover: &Handover<'p>) {
        for (index, &host) in self.outers.iter().enumerate() {
            for &used in self.outer_uses.iter().filter(|it| it.host == host) {
                let instance = handover.read(plan, index, used.at);
                outer::redirect(plan, used, instance);
            }
        }
        for (index, variable) in self.variables.iter().enumerate() {
            for &name in &variable.reads {
                let read = handover.read(plan, self.outers.len() + index, name);
                plan.replace(name, read);
            }
        }
    }

    /// What a call of a constructor has to pass.
    pub fn arguments(&self, plan: &mut Plan<'_, 'p>, handover: &Handover<'p>, call: Node<'p>) -> Vec<Code> {
        if call != self.node && self.node.contains(call) {
            return (0..self.outers.len() + self.variables.len()).map(|it| handover.read(plan, it, call)).collect();
        }
        let mut arguments: Vec<Code> = self.outers.iter().map(|&it| outer::this_of(plan, it, call)).collect();
        let locals = self.variables.iter().map(|it| it.declaration);
        arguments.extend(locals.map(|it| plan.denoting(Declaration::Local(it), Code::name(it.name()))));
        arguments
    }

    pub fn copy_constants(&self, plan: &mut Plan<'_, 'p>, declaration: NodeRef) {
        let list = members::list_of(plan, declaration);
        for &constant in self.constants.iter().rev() {
            let field = Code::of(Kind::Field)
                .with(Field::Modifiers, Code::keywords([Kind::Private, Kind::Static, Kind::Final]))
                .with_optional(Field::Type, plan.type_code(plan.program().type_of(constant)))
                .with(Field::Declarators, vec![Code::original(constant)]);
            plan.insert(Place::First(list), field);
        }
    }
}

impl<'p> Variable<'p> {
    fn must_be_constant(&self, program: &Program<'p>) -> bool {
        let needs_it = |read: &Node<'p>| {
            let holder = read.ancestors().find(|it| !it.kind().is_expression());
            // Only a constant narrows without a cast, and only constant strings are shared.
            let whole = read
                .ancestors()
                .take_while(|&it| it.kind().is_expression() && program.is_constant(it))
                .last()
                .unwrap_or(*read);
            let target = program.target_type(whole);
            let narrows = target.is_some_and(|it| !program.is_assignable(program.type_of(whole), it).is_possible());
            let is_compared =
                whole != *read && program.type_of(*read).is_lang("String") && program.type_of(whole) == Type::BOOLEAN;
            narrows
                || is_compared
                || holder.is_some_and(|it| match it.kind() {
                    Kind::Declarator => {
                        program.field_of(it).is_some_and(|field| program.field_constant(field).is_some())
                    }
                    kind => matches!(kind, Kind::ConstantLabel | Kind::ElementValue),
                })
        };
        program.is_constant(self.declaration) && self.reads.iter().any(needs_it)
    }
}

/// The declaration of the local variable or local class that a name denotes.
fn local_named<'p>(program: &Program<'p>, name: Node<'p>) -> Option<Node<'p>> {
    match program.referent(name)? {
        Declaration::Local(variable) => Some(variable),
        Declaration::Class(class) if class.nesting() == Nesting::Local => class.node(),
        _ => None,
    }
}

fn may_have_statics<'p>(program: &Program<'p>, host: Class<'p>, node: Node<'p>) -> bool {
    host.nesting() == Nesting::TopLevel
        || host.modifiers().is_static
        || program.sources().release(node.file()).is_some_and(|it| it >= STATICS_IN_INNER_CLASSES)
}

/// The type of a variable as it is written, if a parameter can be declared with that.
fn written_type<'p>(program: &Program<'p>, variable: Node<'p>) -> Option<Code> {
    let holder = variable.parent().filter(|_| variable.is(Kind::Declarator)).unwrap_or(variable);
    holder.get(Field::Type).filter(|&it| !it.is(Kind::UnionType) && !program.is_var(it))?;
    declarators::written_type(variable)
}
