//! Whether the expressions that a duplicate has for the method's inputs can be evaluated once, before all else.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Selection;
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_semantics::{Evaluation, Program, Route, Type, TypeVariable};

use super::constants::is_needed_as_constant;
use super::likeness::local_of;

/// Whether the expression, written at these places, gives the same as a parameter of this type would there.
/// `inferred` are the method's own type parameters.
pub(super) fn fits<'p>(
    program: &Program<'p>,
    uses: &[Node<'p>],
    parameter: Type<'p>,
    inferred: &[TypeVariable<'p>],
) -> bool {
    let wanted = if mentions(parameter, inferred) { program.erasure(parameter) } else { parameter };
    uses.iter().all(|&value| {
        let own = program.type_of(value);
        let is_converted_here = program.target_type(value).is_some_and(|it| it == parameter);
        let is_printed = value.parent().is_some_and(|it| it.is(Kind::Binary) && program.type_of(it).is_lang("String"));
        let is_operand = matches!(value.role(), Some(Field::Left | Field::Right | Field::Then | Field::Otherwise));
        let is_same_kind = !own.is_primitive() && (!is_operand || program.unboxed(own) == program.unboxed(wanted));
        program.is_same_type(own, parameter).is_yes()
            || program.is_assignable(own, wanted).is_yes()
                && (is_converted_here || !wanted.is_primitive() && (is_printed || is_same_kind))
    })
}

pub(super) fn mentions<'p>(type_: Type<'p>, variables: &[TypeVariable<'p>]) -> bool {
    type_.any(&mut |part| matches!(part, Type::Variable(it) if variables.contains(&it)))
}

/// Whether these expressions of the `code`, each with all its places, can be evaluated before it in this order.
pub(super) fn can_go_first<'p>(program: &Program<'p>, code: &[Node<'p>], arguments: &[&[Node<'p>]]) -> bool {
    let start = code[0];
    arguments.iter().enumerate().all(|(index, uses)| {
        let Some((&first, later)) = uses.split_first() else { return false };
        let mut route = program.route(start, first);
        leave_out(program, &mut route, &arguments[..index]);
        let keeps_value = |&it: &Node<'p>| program.change_on(it, &program.route(start, it)).is_none();
        let is_unboxed_sooner = program.target_type(first).is_some_and(Type::is_primitive)
            && !program.type_of(first).is_primitive()
            && !program.is_non_null(first);
        uses.iter().all(|&it| is_free(program, code, it))
            && (!is_unboxed_sooner || is_reached_quietly(program, start, first))
            && program.obstacle_on(first, &route, start).is_none()
            && (later.is_empty() || program.is_repeatable(first) && later.iter().all(keeps_value))
    })
}

/// Takes the arguments that still come earlier off a route, unless their place does something with them.
fn leave_out<'p>(program: &Program<'p>, route: &mut Route<'p>, earlier: &[&[Node<'p>]]) {
    let is_earlier = |step: Node<'p>| {
        let type_ = program.type_of(step);
        type_.is_primitive()
            || type_.is_lang("String")
            || step.role() == Some(Field::Receiver)
            || program.target_type(step).is_some_and(|it| !it.is_primitive())
    };
    let items = |&step: &Node<'p>| if step.is(Kind::List) { step.children().collect() } else { vec![step] };
    let steps = route.before.iter().flat_map(items);
    route.before = steps.filter(|&step| !(earlier.iter().any(|it| it.contains(&step)) && is_earlier(step))).collect();
}

/// Whether it is a value that needs nothing from the code around it, and gives that nothing but itself.
fn is_free<'p>(program: &Program<'p>, code: &[Node<'p>], value: Node<'p>) -> bool {
    let is_bound = |it: Node<'p>| !value.contains(it) && code.iter().any(|part| part.contains(it));
    let is_statement = value.parent().is_some_and(|it| it.is(Kind::ExpressionStatement));
    Occurrence::selected(program, &Selection::Expression(value)).is_ok()
        && !is_statement
        && !value.is(Kind::ArrayInitializer)
        && !is_needed_as_constant(program, value)
        && !value.descendants().any(|it| it.is(Kind::TypePattern) || local_of(program, it).is_some_and(is_bound))
}

fn is_reached_quietly<'p>(program: &Program<'p>, start: Node<'p>, point: Node<'p>) -> bool {
    let route = program.route(start, point);
    route.evaluation == Evaluation::Always
        && route.handler.is_none()
        && route.entered.is_empty()
        && route.before.iter().all(|&it| !program.effects_of_step(it, start).has_any())
}

/// Whether a call on the value throws for `null` just when the code that starts at `start` does.
pub(super) fn can_be_receiver<'p>(program: &Program<'p>, start: Node<'p>, value: Node<'p>) -> bool {
    let Some(access) = value.parent() else { return false };
    let assigned = access.parent().filter(|_| access.role() == Some(Field::Target)).and_then(|it| it.get(Field::Value));
    let mut before_check = access.list(Field::Arguments).chain(assigned);
    let is_checked = value.role() == Some(Field::Receiver) && before_check.all(|it| !program.has_effects(it));
    is_reached_quietly(program, start, value) && (is_checked || program.is_non_null(value))
}
