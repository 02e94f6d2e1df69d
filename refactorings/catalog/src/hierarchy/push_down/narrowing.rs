//! Operands whose type is narrower in the subclass, where an operator goes by that type.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, Syntax};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::transfer::{Copies, class_of_this};
use jrefactor_semantics::{Program, Type};

use super::{Heir, Push};

/// Casts an operand in the copies to a wider type where a test of it would no longer compile, as `item instanceof Date` for
/// a `String`, and to its old bound where a conditional would come to unbox it or a `switch` matches it.
pub fn undo<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>, heir: &Heir<'p>, copies: &Copies) {
    let program = plan.program();
    let own = program.this_type(heir.class);
    let Some(Type::Class(supertype)) = program.as_super(own, push.from) else { return };
    let substitution = program.substitution_of(supertype);
    let type_now = |node: Node<'p>| match node.is(Kind::This) && class_of_this(program, node) == Some(push.from) {
        true => own,
        false => program.substitute(program.type_of(node), &substitution),
    };
    for operand in heir.members.iter().flat_map(|member| member.code()).filter(|node| node.kind().is_expression()) {
        if let Some(copy) = copies.of(operand)
            && let Some(wider) = type_needed(program, operand, &type_now)
            && let Some(wider) = plan.type_code(wider)
        {
            let cast = plan.replace(copy, Code::cast(wider, Code::moved(copy)));
            plan.allow_other_type(cast);
        }
    }
}

fn type_needed<'p>(
    program: &Program<'p>,
    operand: Node<'p>,
    type_now: &impl Fn(Node<'p>) -> Type<'p>,
) -> Option<Type<'p>> {
    let (parent, field) = operand.place()?;
    if field == Field::Selector {
        let mut labels = parent.list(Field::Cases).flat_map(|case| case.list(Field::Labels));
        let is_narrower = type_now(operand) != program.type_of(operand);
        return (is_narrower && labels.any(|it| !it.is(Kind::ConstantLabel)))
            .then(|| program.erasure(program.type_of(operand)));
    }
    let other = match parent.syntax() {
        Syntax::Cast { type_, .. } | Syntax::InstanceOf { type_, .. } => type_,
        Syntax::Matches { pattern, .. } => pattern,
        Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } => {
            if field == Field::Left { right } else { left }
        }
        Syntax::Conditional { then, .. } if field == Field::Otherwise => then,
        Syntax::Conditional { otherwise, .. } if field == Field::Then => otherwise,
        _ => return None,
    };
    let (before, now) = (program.type_of(operand), type_now(operand));
    if before == now && (parent.is(Kind::Conditional) || program.type_of(other) == type_now(other)) {
        return None;
    }
    if !parent.is(Kind::Conditional) {
        let fits = |type_: Type<'p>| program.is_castable(type_, type_now(other)).is_possible();
        let wider = Some(program.erasure(before)).filter(|&it| fits(it) && !program.is_raw(it));
        return (!fits(now)).then(|| wider.unwrap_or_else(|| program.object_type()));
    }
    let is_unboxed = now != type_now(other) && [now, type_now(other)].iter().all(|&it| program.unboxed(it).is_some());
    (is_unboxed && program.unboxed(before).is_none()).then(|| program.erasure(before))
}
