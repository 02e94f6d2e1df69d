//! The constructor that takes each field becomes the canonical one: implicit, compact, or as it is.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::modifiers;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::transfer::{member_used_by, own_instance};
use jrefactor_planning::{Meaning, Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    CONSTRUCTOR, Class, ClassField, Declaration, Key, Method, Program, Visibility, constructor_call, formal_parameters,
};

use super::{Component, instance_fields};

pub(super) struct Canonical<'p> {
    method: Method<'p>,
    /// In the order of the parameters.
    pub components: Vec<Component<'p>>,
    /// The other constructors that assign the fields themselves.
    others: Vec<Node<'p>>,
}

/// A statement `this.x = value;`.
struct Assignment<'p> {
    statement: Node<'p>,
    target: Node<'p>,
    field: ClassField<'p>,
    value: Node<'p>,
}

impl<'p> Assignment<'p> {
    fn of(program: &Program<'p>, statement: Node<'p>) -> Option<Self> {
        let assign = statement.get(Field::Value).filter(|it| it.is(Kind::Assign))?;
        let (target, value) = (assign.get(Field::Target)?, assign.get(Field::Value)?);
        let Declaration::Field(field) = program.referent(target)? else { return None };
        (!field.is_static() && field.modifiers().is_final).then_some(Assignment { statement, target, field, value })
    }
}

impl<'p> Canonical<'p> {
    pub fn of(program: &Program<'p>, class: Class<'p>, node: Node<'p>) -> Planned<Self> {
        let (_, fields) = instance_fields(program, class);
        let constructors = program.constructors(class).iter().copied();
        let delegates = |it: &Method<'p>| it.node().and_then(constructor_call).is_some_and(|it| it.is(Kind::ThisCall));
        let roots: Vec<Method<'p>> = constructors.filter(|it| !delegates(it)).collect();
        let Some((method, components)) = roots.iter().find_map(|&it| Some((it, components_of(program, it, &fields)?)))
        else {
            let message =
                format!("no constructor of `{class}` takes just one parameter for each field, of that field's type");
            return Err(Problem::wrong_target(node, message));
        };
        let others = roots.into_iter().filter(|&it| it != method).filter_map(Method::node).collect();
        Ok(Canonical { method, components, others })
    }

    /// Returns whether the components take the place of its parameters.
    pub fn rewrite(&self, plan: &mut Plan<'_, 'p>) -> Planned<bool> {
        let program = plan.program();
        let Some(node) = self.method.node() else { return Ok(false) };
        let signature = program.signature(self.method);
        if signature.thrown.iter().any(|&it| program.is_checked(it).is_possible())
            || !signature.type_parameters.is_empty()
        {
            let message = "a record's canonical constructor has no type parameters, and throws no checked exception";
            return Err(Problem::refusal(ProblemCode::InvalidDeclaration, node, message));
        }
        let (statements, assignments) = (statements_in(node), self.final_assignments(program, node));
        let is_plain = |it: &Assignment<'p>| matches!(program.referent(it.value), Some(Declaration::Local(_)));
        let does_no_more =
            assignments.as_ref().is_some_and(|all| all.len() == statements.len() && all.iter().all(is_plain));
        self.others.iter().try_for_each(|&other| self.delegate(plan, other, does_no_more))?;
        self.name_parameters(plan, node);
        self.widen(plan, node);
        node.list(Field::Throws).chain(constructor_call(node).and_then(Node::parent)).for_each(|it| plan.delete(it));
        let Some(assignments) = assignments else { return Ok(false) };
        let is_annotated = node.list(Field::Modifiers).any(|it| it.is(Kind::Annotation));
        let is_wider = self.method.visibility() > self.method.owner().modifiers().visibility
            && self.method.owner().modifiers().visibility == Visibility::Protected;
        if does_no_more && !is_annotated && !is_wider && !plan.has_doc(node) {
            self.leave_implicit(plan, node);
            return Ok(true);
        }
        for assignment in assignments {
            match is_plain(&assignment) {
                true => plan.delete(assignment.statement),
                false => drop(plan.replace(assignment.target, Code::name(assignment.field.name()))),
            }
        }
        let kept = [Field::Doc, Field::Modifiers, Field::Name, Field::Body].into_iter();
        let compact = kept
            .fold(Code::of(Kind::CompactConstructor), |code, it| code.with_optional(it, node.get(it).map(Code::moved)));
        let compact = plan.standing_for(node, compact);
        plan.replace(node, compact);
        Ok(true)
    }

    /// The assignments of the fields, if a compact constructor can stand for them: they come last, and each is made from
    /// its own parameter alone.
    fn final_assignments(&self, program: &Program<'p>, node: Node<'p>) -> Option<Vec<Assignment<'p>>> {
        let statements = statements_in(node);
        let last = &statements[statements.len().checked_sub(self.components.len())?..];
        let assignments = last.iter().map(|&it| Assignment::of(program, it)).collect::<Option<Vec<_>>>()?;
        let is_own = |assignment: &Assignment<'p>| {
            let own = self.components.iter().find(|it| it.field == assignment.field).map(|it| it.parameter);
            let is_foreign = |it: Node<'p>| match program.referent(it) {
                Some(Declaration::Local(local)) => Some(local) != own && !assignment.value.contains(local),
                _ => uses_this(program, it),
            };
            let may_capture = |it: Node<'p>| it.is(Kind::Lambda) || it.get(Field::Members).is_some();
            !assignment.value.descendants().any(is_foreign)
                && (assignment.value.is(Kind::Name) || !node.descendants().any(may_capture))
        };
        let is_annotated =
            formal_parameters(node).any(|it| it.list(Field::Modifiers).any(|it| it.is(Kind::Annotation)));
        let returns = node.descendants().any(|it| it.is(Kind::Return));
        (!is_annotated && !returns && assignments.iter().all(is_own)).then_some(assignments)
    }

    fn name_parameters(&self, plan: &mut Plan<'_, 'p>, node: Node<'p>) {
        let program = plan.program();
        for Component { field, parameter, .. } in
            self.components.iter().filter(|it| it.parameter.name() != it.field.name())
        {
            let is_mention =
                |it: &Node<'p>| it == parameter || program.referent(*it) == Some(Declaration::Local(*parameter));
            for word in node.descendants().filter(is_mention).filter_map(|it| it.get(Field::Name)) {
                plan.replace(word, field.name());
            }
        }
    }

    fn widen(&self, plan: &mut Plan<'_, 'p>, node: Node<'p>) {
        let needed = self.method.owner().modifiers().visibility;
        if self.method.visibility() < needed {
            modifiers::set_visibility(plan, node, needed);
        }
    }

    fn leave_implicit(&self, plan: &mut Plan<'_, 'p>, node: Node<'p>) {
        let owner = Box::new(self.method.owner().key());
        let implicit =
            Meaning::Old(Key::NamedMethod { owner, name: CONSTRUCTOR.to_owned(), descriptor: String::new() });
        let uses = uses::find(plan.program(), &[Declaration::Method(self.method)]);
        uses.code.into_iter().chain(uses.docs).for_each(|it| plan.redirect(it, implicit.clone()));
        plan.delete(node);
        if self.method.visibility() < self.method.owner().modifiers().visibility {
            let message = format!(
                "`{}` becomes as visible as the record",
                describe(plan.program(), Declaration::Method(self.method))
            );
            plan.report(Problem::warning(ProblemCode::VisibilityWidened, node, message));
        }
    }

    /// Lets another constructor hand its values to the canonical one, which `does_no_more` than assign them.
    fn delegate(&self, plan: &mut Plan<'_, 'p>, other: Node<'p>, does_no_more: bool) -> Planned {
        let program = plan.program();
        let first = statements_in(other).into_iter().take(self.components.len());
        let assignments: Vec<Assignment<'p>> = first.filter_map(|it| Assignment::of(program, it)).collect();
        let is_free = |value: Node<'p>| !value.descendants().any(|it| uses_this(program, it));
        let values = self.components.iter().map(|component| {
            assignments.iter().find(|it| it.field == component.field).map(|it| it.value).filter(|&it| is_free(it))
        });
        let is_in_order = assignments.iter().map(|it| it.field).eq(self.components.iter().map(|it| it.field));
        let may_reorder = is_in_order || assignments.iter().all(|it| !program.has_effects(it.value));
        let (Some(values), Some(body)) =
            (values.collect::<Option<Vec<_>>>().filter(|_| does_no_more && may_reorder), other.get(Field::Body))
        else {
            let message = "in a record this would have to start with `this(..)`, which would not do the same";
            return Err(Problem::refusal(ProblemCode::InvalidDeclaration, other, message));
        };
        let call = Code::of(Kind::ThisCall).with(Field::Arguments, Code::list(values.into_iter().map(Code::original)));
        let call = plan.denoting(Meaning::Any, call);
        plan.insert(Place::First(body.into()), Code::statement(call));
        assignments
            .iter()
            .map(|it| it.statement)
            .chain(constructor_call(other).and_then(Node::parent))
            .for_each(|it| plan.delete(it));
        Ok(())
    }
}

/// A constructor's statements but for `super();`.
fn statements_in(constructor: Node<'_>) -> Vec<Node<'_>> {
    let call = constructor_call(constructor).and_then(Node::parent);
    constructor.list(Field::Body).filter(|&it| Some(it) != call).collect()
}

fn uses_this<'p>(program: &Program<'p>, node: Node<'p>) -> bool {
    matches!(node.kind(), Kind::This | Kind::Super)
        || member_used_by(program, node).is_some_and(|it| !it.is_static()) && own_instance(program, node).is_some()
}

/// Pairs each parameter with the field that it is assigned to, or has the name of, or goes into.
fn components_of<'p>(
    program: &Program<'p>,
    constructor: Method<'p>,
    fields: &[ClassField<'p>],
) -> Option<Vec<Component<'p>>> {
    let parameters: Vec<Node<'p>> = constructor.node().into_iter().flat_map(formal_parameters).collect();
    let statements =
        constructor.node().into_iter().flat_map(Node::descendants).filter(|it| it.is(Kind::ExpressionStatement));
    let assignments: Vec<Assignment<'p>> = statements.filter_map(|it| Assignment::of(program, it)).collect();
    let named =
        |node: Node<'p>| parameters.iter().copied().find(|&it| program.referent(node) == Some(Declaration::Local(it)));
    let component = |&field: &ClassField<'p>| {
        let values = || assignments.iter().filter(move |it| it.field == field).map(|it| it.value);
        let parameter = values()
            .find_map(named)
            .or_else(|| parameters.iter().copied().find(|it| it.name() == field.name()))
            .or_else(|| values().flat_map(Node::descendants).find_map(named))?;
        (program.type_of(parameter) == program.field_type(field)).then_some(Component {
            field,
            declarator: field.node()?,
            parameter,
        })
    };
    let mut components = fields.iter().map(component).collect::<Option<Vec<_>>>()?;
    components.sort_by_key(|it| it.parameter.index());
    components.iter().map(|it| it.parameter).eq(parameters.iter().copied()).then_some(components)
}
