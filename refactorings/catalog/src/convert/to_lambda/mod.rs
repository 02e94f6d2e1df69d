//! Turns an anonymous class into a lambda.
//!
//! ```java
//! run(new Runnable() { public void run() { ring(); } });   →   run(() -> ring());
//! ```
//!
//! The hazards:
//!
//! - `this`, a default method and `synchronized` mean the object itself, which a lambda cannot name.
//! - A lambda shares the scope of the locals around it, and may not read a final field that is yet to be assigned.
//! - A lambda takes its type from its place: `Object task = () -> {}` has none.
//! - A lambda that captures nothing is the same object each time.

mod typing;

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::modifiers::is_annotation;
use jrefactor_planning::steps::transfer::{class_of_this, member_used_by, own_instance};
use jrefactor_planning::steps::{closures, suppressions, variable_names};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Type, enclosing_member, is_assigned, precedes};

use self::typing::Typing;
use crate::{Refactoring, Targets};

/// Turn an anonymous class into a lambda
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-lambda src/Words.java:8:24")]
pub struct Options {
    /// The place of the type's name after `new`, as FILE:LINE:COLUMN
    target: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let anonymous = Anonymous::at(program, targets.code_at(&self.target)?)?;
        anonymous.check(plan);
        let typing = Typing::of(program, &anonymous)?;
        rename_clashing_variables(plan, &anonymous);
        qualify_blank_finals(plan, &anonymous);
        let method = program.function_type_of(anonymous.interface).map_or(anonymous.method, |it| it.method);
        for call in plan.uses_of(&[Declaration::Method(anonymous.method)]).code {
            plan.redirect(call, Declaration::Method(method));
        }
        suppressions::hand_outwards(plan, anonymous.declaration);
        let lambda = Code::of(Kind::Lambda)
            .with(Field::Parameters, typing.parameters(plan, &anonymous))
            .with(Field::Value, body(plan, anonymous.declaration));
        typing.put_in_place(plan, &anonymous, lambda)
    }
}

/// An anonymous class that is nothing but the method of a functional interface.
struct Anonymous<'p> {
    creation: Node<'p>,
    class: Class<'p>,
    interface: Type<'p>,
    method: Method<'p>,
    declaration: Node<'p>,
}

impl<'p> Anonymous<'p> {
    fn at(program: &Program<'p>, creation: Node<'p>) -> Planned<Self> {
        let Some(class) = program.class_of(creation).filter(|_| creation.is(Kind::New)) else {
            let problem = Problem::wrong_target(creation, "this is not an anonymous class");
            return Err(problem.hint("give the place of the type's name after `new`"));
        };
        if !program.is_hierarchy_known(class) {
            let message = "cannot tell whether this implements a functional interface";
            return Err(Problem::refusal(ProblemCode::UnknownType, creation, message).hint_at_classpath());
        }
        let misfit = |at: Node<'p>, message: String| {
            Problem::wrong_target(at, message).hint("`convert to-nested` makes a named class of it")
        };
        let interface = program.direct_supertypes(class).last().copied().unwrap_or(Type::Unknown);
        let Ok(function) = program.function_type_of(interface) else {
            return Err(misfit(creation, format!("`{interface}` is not a functional interface")));
        };
        let implements = |it: &Method<'p>| program.overrides(*it, function.method);
        let found = program.declared_methods(class).find(implements).and_then(|it| Some((it, it.node()?)));
        let Some((method, declaration)) = found else {
            return Err(misfit(creation, format!("this class does not declare `{}`", function.method.name())));
        };
        if let Some(other) = creation.list(Field::Members).find(|&it| it != declaration && !it.is(Kind::EmptyMember)) {
            return Err(misfit(other, format!("a lambda has no members but `{}`", method.name())));
        }
        if !function.descriptor.type_parameters.is_empty() {
            return Err(misfit(declaration, "a lambda cannot implement a generic method".to_owned()));
        }
        Ok(Anonymous { creation, class, interface, method, declaration })
    }

    fn check(&self, plan: &mut Plan<'_, 'p>) {
        let program = plan.program();
        let is_itself = |node: &Node<'p>| match node.kind() {
            Kind::This | Kind::Super => class_of_this(program, *node) == Some(self.class),
            Kind::Synchronized => node.parent() == Some(self.declaration),
            _ => {
                member_used_by(program, *node).is_some_and(|it| !it.is_static())
                    && own_instance(program, *node) == Some(self.class)
            }
        };
        if let Some(node) = self.declaration.descendants().find(is_itself) {
            let message = "this uses the anonymous object itself, which a lambda cannot";
            plan.report(Problem::refusal(ProblemCode::OutOfScope, node, message));
        }
        let may_go = |it: Node<'p>| {
            let name = it.get(Field::Type).map_or("", Node::name).to_lowercase();
            is_annotation(it, "Override") || suppressions::is_suppression(it) || name.contains("null")
        };
        for annotation in self.declaration.list(Field::Modifiers).filter(|&it| it.is(Kind::Annotation) && !may_go(it)) {
            let problem = Problem::refusal(ProblemCode::InvalidDeclaration, annotation, "a lambda cannot be annotated");
            plan.report(problem.hint("remove the annotation first, if nothing needs it"));
        }
        if let Some(risk) = self.interface.class().and_then(|it| closures::identity_risk(program, self.creation, it)) {
            plan.report(risk);
        }
    }
}

fn rename_clashing_variables<'p>(plan: &mut Plan<'_, 'p>, anonymous: &Anonymous<'p>) {
    let (program, method) = (plan.program(), anonymous.declaration);
    let around = enclosing_member(anonymous.creation);
    let clashes = |&variable: &Node<'p>| {
        let outer = || program.lookup_variable(anonymous.creation, variable.name()).map(|it| it.declaration);
        matches!(program.declared_by(variable), Some(Declaration::Local(_)))
            && variable.name() != "_"
            && enclosing_member(variable) == Some(method)
            && matches!(outer(), Ok(Declaration::Local(other)) if enclosing_member(other) == around)
    };
    let mut given: Vec<String> = Vec::new();
    for variable in method.descendants().filter(clashes) {
        let name = variable_names::unused(variable.name(), |name| {
            given.iter().any(|it| it == name) || variable_names::is_taken_in(program, anonymous.creation, name)
        });
        let is_mention = |&it: &Node<'p>| it == variable || program.referent(it) == Some(Declaration::Local(variable));
        for word in method.descendants().filter(is_mention).filter_map(|it| it.get(Field::Name)) {
            plan.replace(word, name.as_str());
        }
        given.push(name);
    }
}

/// The rules of definite assignment reach into a lambda, but not to `Stamp.this.town`.
fn qualify_blank_finals<'p>(plan: &mut Plan<'_, 'p>, anonymous: &Anonymous<'p>) {
    let program = plan.program();
    let Some(around) = enclosing_member(anonymous.creation).filter(|it| !it.is(Kind::Method)) else { return };
    for name in anonymous.declaration.descendants().filter(|it| it.is(Kind::Name)) {
        let Some(used @ Declaration::Field(field)) = program.referent(name) else { continue };
        let assigns = |statement: Node<'p>| {
            let target = statement.get(Field::Value).and_then(|it| it.get(Field::Target));
            precedes(statement, name) && target.is_some_and(|it| is_assigned(it) && program.referent(it) == Some(used))
        };
        let class = field.owner();
        let is_due = program.is_blank_final(field)
            && class.node() == around.parent()
            && field.is_static() == around.has_modifier(Kind::Static)
            && !around.list(Field::Body).any(assigns);
        if is_due && !class.is_anonymous() {
            let receiver = match field.is_static() {
                true => plan.class_receiver(class),
                false => Code::this().with(Field::Qualifier, plan.class_name(class)),
            };
            let access = plan.denoting(used, Code::field_access(receiver, field.name()));
            plan.replace(name, access);
        }
    }
}

/// One expression if that is all, and no comment needs a line.
fn body<'p>(plan: &Plan<'_, 'p>, method: Node<'p>) -> Code {
    let statements: Vec<Node<'p>> = method.list(Field::Body).collect();
    let block = |body: Option<Code>| Code::of(Kind::LambdaBlock).with_optional(Field::Body, body);
    let count = |node: Option<Node<'p>>| node.map_or(0, |it| plan.comments_in(it));
    let (all, in_body) = (count(method.parent()), count(method.get(Field::Body)));
    match statements[..] {
        [only] if matches!(only.kind(), Kind::Return | Kind::ExpressionStatement) && all == 0 => {
            only.get(Field::Value).map_or_else(|| block(None), Code::moved)
        }
        // A comment on the method goes to the first statement, but would go above the old braces.
        [_, ..] if all > in_body => block(Some(Code::list(statements.into_iter().map(Code::moved)))),
        _ => block(method.get(Field::Body).map(Code::moved)),
    }
}
