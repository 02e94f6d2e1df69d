//! `--init field` and `--init constructor`: the value is computed once, and must be the one that each call had.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::callers::Callers;
use jrefactor_planning::steps::{construction, declarators, identity, members, modifiers};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, ClassKind, Declaration, Program, State, constructor_call, reach};

use super::{Init, Local};

pub(super) fn initialize_field<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>) -> Planned {
    let program = plan.program();
    let value = checked_value(plan, local)?;
    let is_constant = program.constant(local.declarator).is_some();
    let callers = Callers::of(program, &[local.body]);
    let users: Vec<Node<'p>> = local
        .class_node
        .list(Field::Members)
        .filter(|&it| callers.include(it) || it.contains(local.declarator))
        .collect();
    let first = users.iter().find(|it| matches!(it.kind(), Kind::Field | Kind::Initializer));
    let is_late = |field: &ClassField<'p>| {
        let position = field.node().and_then(Node::parent).filter(|it| it.parent() == Some(local.class_node));
        is_set_by_code(program, local, *field)
            || position.zip(first).is_some_and(|(it, first)| it.index() >= first.index())
    };
    if !is_constant {
        report_unset(plan, value, fields_read(program, value).iter().copied().find(is_late));
        let constants = local.class_node.list(Field::Constants).filter(|_| local.is_static);
        check_earlier_code(plan, local, &callers, constants);
    }
    let place = members::place_for_field(plan, local.class_node, |it| {
        first.is_some_and(|first| first.reference() == it.reference())
    });
    local.declare(plan, place, Init::Field, Some(Code::original(value)))?;
    declarators::delete(plan, local.declarator);
    Ok(())
}

pub(super) fn assign_in_constructors<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>) -> Planned {
    let (program, class) = (plan.program(), local.class);
    if local.is_static || class.is_anonymous() || local.class_node.is(Kind::Unit) {
        let problem = Problem::wrong_target(local.declarator, "no constructor could set this field");
        return Err(problem.hint("`--init field` gives it its value where it is declared"));
    }
    let value = checked_value(plan, local)?;
    let callers = Callers::of(program, &[local.body]);
    let is_initializer =
        |it: &Node<'p>| matches!(it.kind(), Kind::Field | Kind::Initializer) && !it.has_modifier(Kind::Static);
    check_earlier_code(plan, local, &callers, local.class_node.list(Field::Members).filter(is_initializer));
    let mut constructors: Vec<Node<'p>> = program.constructors(class).iter().filter_map(|it| it.node()).collect();
    constructors.retain(|&it| !constructor_call(it).is_some_and(|call| call.is(Kind::ThisCall)));
    // A value that needs what the constructors set comes last in them.
    let needed = fields_read(program, value).into_iter().find(|&it| is_set_by_code(program, local, it));
    let has_no_end = |&it: &Node<'p>| callers.include(it) || it.descendants().any(|it| it.is(Kind::Return));
    report_unset(plan, value, needed.filter(|it| !it.modifiers().is_final || constructors.iter().any(has_no_end)));
    let place = members::place_for_field(plan, local.class_node, |_| false);
    let field = local.declare(plan, place, Init::Constructor, None)?;
    for &constructor in &constructors {
        let Some(body) = constructor.get(Field::Body) else { continue };
        let first = construction::statements_of(constructor).next().filter(|_| needed.is_none());
        let statement = Code::statement(local.assignment(plan, Code::original(value)));
        plan.insert(first.map_or(Place::Last(body.into()), |it| Place::Before(it.into())), statement);
    }
    if constructors.is_empty() {
        let access = modifiers::keyword(class.modifiers().visibility).filter(|_| class.kind() != ClassKind::Enum);
        let constructor = Code::of(Kind::Constructor)
            .with(Field::Modifiers, Code::keywords(access))
            .with(Field::Name, class.name())
            .with(Field::Body, vec![Code::statement(local.assignment(plan, Code::original(value)))]);
        plan.insert(Place::After(field), constructor);
    }
    declarators::delete(plan, local.declarator);
    Ok(())
}

/// The local's initialiser. Reports what would show that it is evaluated only once.
fn checked_value<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>) -> Planned<Node<'p>> {
    let (program, name) = (plan.program(), local.declarator.name());
    let refusal = |code, at: Node<'p>, message: String| Problem::refusal(code, at, message).hint("leave out --init");
    let Some(value) = local.value() else {
        return Err(refusal(ProblemCode::WrongTarget, local.declarator, format!("`{name}` has no initialiser")));
    };
    if local.is_reassigned() {
        let message = format!("`{name}` is assigned again, so the next call would start with another value");
        return Err(refusal(ProblemCode::Reassigned, local.declarator, message));
    }
    let is_local = |&it: &Node<'p>| matches!(program.referent(it), Some(Declaration::Local(it)) if !value.contains(it) && local.class_node.contains(it));
    if let Some(other) = value.descendants().find(is_local) {
        return Err(refusal(ProblemCode::OutOfScope, other, format!("`{}` is a variable of the method", other.name())));
    }
    let effects = program.effects_of_step(value, local.class_node);
    let may_change = |it: &State<'p>| match *it {
        State::Field(field) => !program.is_settled(field),
        State::Local(_) => false,
        _ => true,
    };
    let (code, message) = if effects.has_any() {
        (ProblemCode::OrderOfEffects, "this may have effects or throw, and would run once and earlier")
    } else if effects.reads.iter().any(may_change) {
        (ProblemCode::ValueMayChange, "this may have another value in each call")
    } else if identity::shows(program, value, program.type_of(local.declarator), &local.uses) {
        (ProblemCode::SharedObject, "each call makes its own object here, and all would share one")
    } else {
        return Ok(value);
    };
    plan.report(Problem::risk(code, value, message).hint(format!("if it cannot matter, pass --allow {code}")));
    Ok(value)
}

/// The project's fields that a value reads, itself or through calls. Constants are left out.
fn fields_read<'p>(program: &Program<'p>, value: Node<'p>) -> Vec<ClassField<'p>> {
    let fields = reach::touches(program, &[value]).into_iter().filter_map(|it| match it.declaration {
        Declaration::Field(field) => Some(field),
        _ => None,
    });
    fields.filter(|&it| it.node().is_some() && program.field_constant(it).is_none()).collect()
}

/// Whether a field may lack its value while the initialisers of the new field's class run.
fn is_set_by_code<'p>(program: &Program<'p>, local: &Local<'_, 'p>, field: ClassField<'p>) -> bool {
    let is_declared_with_it = field.modifiers().is_final && !program.is_blank_final(field);
    if !field.is_static() || local.is_static && field.owner() == local.class {
        return !is_declared_with_it && (field.owner() == local.class || !field.modifiers().is_final);
    }
    let touches = reach::touches(program, &reach::static_initializers(field.owner()));
    touches.iter().any(|it| it.initializes(program).is_some_and(|it| program.is_subclass(it, local.class)))
}

fn report_unset<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, field: Option<ClassField<'p>>) {
    if let Some(field) = field {
        let message = format!("this reads `{}`, which may not have its value that early", field.name());
        plan.report(
            Problem::risk(ProblemCode::InitializationOrder, value, message).and_maybe_at(field.node(), "declared here"),
        );
    }
}

/// Reports code that runs before the field has its value and may lead to a use: a supertype's, or one of `own`.
fn check_earlier_code<'p>(
    plan: &mut Plan<'_, 'p>,
    local: &Local<'_, 'p>,
    callers: &Callers<'_, 'p>,
    own: impl Iterator<Item = Node<'p>>,
) {
    let ancestors = plan.program().ancestors(local.class);
    let inherited = ancestors.iter().filter_map(|it| it.node()).flat_map(|it| it.list(Field::Members));
    let inherited = inherited.filter(|it| !it.is(Kind::Method) && it.has_modifier(Kind::Static) == local.is_static);
    let has_unseen_constructor = !local.is_static
        && ancestors.iter().any(|it| it.node().is_none() && !it.is_interface() && it.package() != "java.lang");
    let unseen = (callers.is_open && has_unseen_constructor).then_some(local.class_node);
    if let Some(code) = inherited.chain(own).find(|&it| callers.include(it)).or(unseen) {
        let message = format!("`{}` may be read before it has its value", local.name);
        let problem = Problem::risk(ProblemCode::InitializationOrder, local.declarator, message);
        plan.report(problem.and_at(code, "this runs first, and may lead there"));
    }
}
