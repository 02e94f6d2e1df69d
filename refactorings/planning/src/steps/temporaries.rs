//! Locals that hold a value for a moment, so that it is evaluated once or at the right time.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place, is_identifier};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassType, Effects, Evaluation, Program, Route, Type, Wildcard};
use rustc_hash::FxHashSet;

use crate::plan::Plan;
use crate::problem::{Planned, Problem};

/// The operands on a route that must go into locals, in this order, so that code with the `moved` effects can go from its
/// end to its start. Those that are `stored` are locals already. Fails with a step that no local can stand for.
pub fn spills<'p>(
    program: &Program<'p>,
    mut moved: Effects<'p>,
    route: &Route<'p>,
    start: Node<'p>,
    stored: &FxHashSet<Node<'p>>,
) -> Result<Vec<Node<'p>>, Node<'p>> {
    let mut spills = Vec::new();
    let steps =
        route.before.iter().flat_map(|&step| if step.is(Kind::List) { step.children().collect() } else { vec![step] });
    for step in steps.filter(|step| !stored.contains(step)).rev() {
        let effects = program.effects_of_step(step, start);
        if program.may_swap(&moved, &effects, step) {
            continue;
        }
        let is_value = step.kind().is_expression() && !matches!(step.role(), Some(Field::Target | Field::Initializers));
        // A local would hold the object, but not its text at that moment, and would be unboxed too late.
        let is_printed = step.parent().is_some_and(|it| it.is(Kind::Binary) && program.type_of(it).is_lang("String"))
            && !program.is_value(program.type_of(step));
        let unboxing = Effects { dereferences: vec![step], ..Effects::default() };
        let is_unboxed = effects.dereferences.contains(&step) && !program.may_swap(&moved, &unboxing, step);
        if !is_value || is_printed || is_unboxed || route.evaluation != Evaluation::Always {
            return Err(step);
        }
        moved.include(&effects);
        spills.push(step);
    }
    // A `new` initialises its class before it evaluates its arguments, and no local can stand for that.
    let mut creations = route.entered.iter().copied().filter(|it| it.is(Kind::New));
    if let Some(creation) = creations.find(|&it| !program.may_swap(&moved, &program.effects_of(it), it)) {
        return Err(creation);
    }
    spills.reverse();
    Ok(spills)
}

/// Moves an expression into a new local before a statement of the draft, and returns the name that takes its place.
/// `current` is the expression as the draft has it.
pub fn store<'p>(
    plan: &mut Plan<'_, 'p>,
    expression: Node<'p>,
    current: NodeRef,
    name: &str,
    statement: NodeRef,
) -> Planned<NodeRef> {
    let written = type_for_value(plan, expression)?;
    let place = plan.replace(current, Code::name(name));
    plan.insert(
        Place::Before(statement),
        Code::variable(Kind::LocalVariables, written, name, Some(Code::moved(current))),
    );
    Ok(place)
}

/// The type with which to declare a local that an expression initialises.
pub fn type_for_value<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>) -> Planned<Code> {
    match plan.program().type_of(value) {
        Type::Unknown => type_for_unknown_value(plan, value),
        known => local_type(plan, known, value),
    }
}

/// `var` where the release has it, and else the type that the value's place wants.
pub fn type_for_unknown_value<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>) -> Planned<Code> {
    let program = plan.program();
    let var = var_at(program, value).filter(|_| !value.kind().is_function());
    let target = program.target_type(value).map(|it| program.upward_projection(it)).filter(|it| it.is_denotable());
    let is_inferred = looks_inferred(program, value);
    if let Some(written) = target.filter(|_| is_inferred || var.is_none()).and_then(|it| plan.type_code(it)) {
        return Ok(written);
    }
    let Some(var) = var else {
        let problem = Problem::refusal(ProblemCode::UnknownType, value, "cannot tell the type of the expression");
        return Err(problem.hint("name a Java with `var`, as in --release 10").hint_at_classpath());
    };
    if is_inferred {
        let message = "the type of this is not known and may be inferred from its place, which `var` would lose";
        plan.report(Problem::risk(ProblemCode::UnknownType, value, message).hint_at_classpath());
    }
    Ok(var)
}

/// `var`, if the file is known to be in a Java that has it.
pub fn var_at<'p>(program: &Program<'p>, place: Node<'p>) -> Option<Code> {
    program.sources().release(place.file()).filter(|&release| release >= 10).map(|_| Code::type_name(None, "var"))
}

/// Whether a value of unknown type has only its place to take type arguments from, as `any()` and `new Box<>()` do.
fn looks_inferred<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    let has_place = !matches!(value.role(), Some(Field::Receiver | Field::Left | Field::Right | Field::Operand));
    let is_static = || value.get(Field::Receiver).is_none_or(|it| program.names_type_or_package(it));
    let is_factory = value.is(Kind::Call) && value.list(Field::Arguments).len() == 0 && is_static();
    let is_getter = ["get", "is"].iter().any(|prefix| value.name().starts_with(prefix));
    has_place
        && ((is_factory && !is_getter)
            || value.list(Field::Arguments).any(|it| it.kind().is_function())
            || value.is(Kind::New))
}

/// The type with which to declare a local for a value of this type. `at` is where to show that there is none.
pub fn local_type<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, at: Node<'p>) -> Planned<Code> {
    let written = nameable(plan.program(), type_);
    plan.type_code(written).ok_or_else(|| {
        Problem::refusal(
            ProblemCode::UnnameableType,
            at,
            format!("this needs a local of type `{type_}`, which Java cannot write"),
        )
    })
}

/// The type itself, or else its nearest supertype that Java can write.
pub fn nameable<'p>(program: &Program<'p>, type_: Type<'p>) -> Type<'p> {
    match program.upward_projection(type_) {
        type_ if type_.is_denotable() || !type_.is_known() => type_,
        Type::Intersection(parts) => nameable(program, parts[0]),
        Type::Array(&component) => program.array_of(nameable(program, component)),
        Type::Class(it) if it.class.is_anonymous() => {
            program.direct_supertypes(it.class).last().map_or(Type::Unknown, |&it| nameable(program, it))
        }
        Type::Class(&ClassType { class, arguments, .. }) => {
            let widened = |&argument: &Type<'p>| match argument {
                _ if argument.is_denotable() => argument,
                Type::Wildcard(Wildcard::Super(_)) => program.wildcard(Wildcard::Unbounded),
                Type::Wildcard(&Wildcard::Extends(bound)) | bound => {
                    program.wildcard(Wildcard::Extends(nameable(program, bound)))
                }
            };
            program.parameterized(class, &arguments.iter().map(widened).collect::<Vec<_>>())
        }
        _ => program.object_type(),
    }
}

/// What to call a local for an expression: `total` for `getTotal()` or `order.total`, else after its type.
pub fn name_for(expression: Node<'_>, type_: Type<'_>) -> String {
    let property = match expression.kind() {
        Kind::Name | Kind::FieldAccess => Some(expression.name()),
        Kind::Call => expression.name().strip_prefix("get").filter(|rest| rest.starts_with(char::is_uppercase)),
        Kind::Unary => {
            return expression.get(Field::Operand).map_or_else(|| name_for_type(type_), |it| name_for(it, type_));
        }
        _ => None,
    };
    property.and_then(as_variable).unwrap_or_else(|| name_for_type(type_))
}

/// `builder` for a `StringBuilder`, and `value` for what has no class.
pub fn name_for_type(type_: Type<'_>) -> String {
    let last_word =
        |name: &str| as_variable(&name[name.rfind(char::is_uppercase).unwrap_or(0)..]).filter(|word| word.len() > 1);
    let fallback = if type_.component().is_some() { "array" } else { "value" };
    type_.class().and_then(|class| last_word(class.name())).unwrap_or_else(|| fallback.to_owned())
}

fn as_variable(name: &str) -> Option<String> {
    let capitals = name.find(|letter: char| !letter.is_uppercase() && letter != '_').unwrap_or(name.len());
    Some(name[..capitals].to_lowercase() + &name[capitals..]).filter(|name| is_identifier(name) && name != "_")
}
