//! How control leaves the statements, and so what must stand around the call.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Type, jump_target, jumps_out_of};

#[derive(Clone, Copy)]
pub(crate) enum Exit<'p> {
    /// Control goes on after the call. Any jump out led there too, and becomes a `return`.
    FallsThrough,
    /// `call(); break;`
    Jumps(Node<'p>),
    /// `if (call()) break;`
    MayJump(Node<'p>),
    /// `return call();` or `yield call();`, to this method, lambda or switch.
    Delivers(Node<'p>),
    /// `throw call();`: the code never ends normally, and the compiler must still see that.
    Throws,
}

impl<'p> Exit<'p> {
    pub fn of(program: &Program<'p>, statements: &[Node<'p>]) -> Planned<Self> {
        let last = statements[statements.len() - 1];
        let (jumps, completes) = (jumps_out_of(statements), program.can_complete_normally(last));
        let Some(&jump) = jumps.first() else {
            return Ok(if completes { Exit::FallsThrough } else { Exit::without_end(program, last) });
        };
        let Some(target) = jump_target(jump) else { return Err(refusal(jump, "this jump has nowhere to go")) };
        if let Some(&other) = jumps.iter().find(|&&it| !is_same_jump(it, jump)) {
            let problem = refusal(jump, "the selection jumps to several places, and a method returns to one");
            return Err(problem.and_at(other, "this goes elsewhere"));
        }
        match (jump.get(Field::Value).is_some(), completes) {
            (true, false) => Ok(Exit::Delivers(target)),
            (true, true) if jumps.iter().all(|&it| is_repeated_after(program, statements, it)) => {
                Ok(Exit::FallsThrough)
            }
            (true, true) => Err(refusal(jump, "the selection gives a result here, but not on every path")),
            (false, _) if leads_to(last, jump.kind(), target) => Ok(Exit::FallsThrough),
            (false, false) => Ok(Exit::Jumps(jump)),
            (false, true) => Ok(Exit::MayJump(jump)),
        }
    }

    /// For statements that can only throw, or run for ever.
    fn without_end(program: &Program<'p>, last: Node<'p>) -> Self {
        let is_frame =
            |it: &Node<'p>| it.kind().is_member() || matches!(it.kind(), Kind::Lambda | Kind::SwitchExpression);
        let frame = last.ancestors().find(is_frame).filter(|it| it.is(Kind::Method) || it.is(Kind::Lambda));
        match frame.map(|frame| (frame, result_type(program, frame))) {
            Some((frame, Type::Void)) if leads_to(last, Kind::Return, frame) => Exit::FallsThrough,
            Some(_) if is_guard_clause(last) => Exit::FallsThrough,
            Some((frame, result)) if result != Type::Void && !last.is(Kind::Throw) => Exit::Delivers(frame),
            _ => Exit::Throws,
        }
    }
}

/// Whether the statement ends an `if` without `else` that assigns and declares nothing, so that no later code relies on
/// its never completing.
fn is_guard_clause(last: Node<'_>) -> bool {
    let guard = last.parent().filter(|it| it.is(Kind::If) && it.get(Field::Otherwise).is_none());
    guard.is_some_and(|guard| !guard.descendants().any(|it| it.is(Kind::TypePattern) || it.is(Kind::Assign)))
}

/// Whether a `return` gives the same as the one after the statements, which they cannot change.
fn is_repeated_after<'p>(program: &Program<'p>, statements: &[Node<'p>], jump: Node<'p>) -> bool {
    let last = statements[statements.len() - 1];
    let next = last.container().and_then(|it| it.child(last.index() + 1)).filter(|it| it.is(Kind::Return));
    let Some((value, later)) = jump.get(Field::Value).zip(next.and_then(|it| it.get(Field::Value))) else {
        return false;
    };
    let is_unchanged =
        |local| !program.assignments_to(local).iter().any(|&it| statements.iter().any(|s| s.contains(it)));
    let is_fixed = match program.referent(value) {
        Some(Declaration::Local(local)) => is_unchanged(local),
        _ => program.is_constant(value) || matches!(value.kind(), Kind::Null | Kind::This),
    };
    jump.is(Kind::Return) && is_fixed && program.is_same_expression(value, later)
}

fn refusal(jump: Node<'_>, message: &str) -> Problem {
    Problem::refusal(ProblemCode::JumpOut, jump, message).hint("select up to the place where it goes, or leave it out")
}

/// The type of what a `return` or `yield` gives to a method, a lambda or a switch.
pub(super) fn result_type<'p>(program: &Program<'p>, target: Node<'p>) -> Type<'p> {
    match target.kind() {
        Kind::Lambda => program.function_type(target).map_or(Type::Unknown, |it| it.descriptor.result),
        Kind::SwitchExpression => program.type_of(target),
        _ => program.method_of(target).map_or(Type::Void, |method| program.signature(method).result),
    }
}

fn is_same_jump(one: Node<'_>, other: Node<'_>) -> bool {
    one.kind() == other.kind() && jump_target(one) == jump_target(other)
}

/// Whether control comes to the same place when the statement completes as by a jump of this kind to the target.
fn leads_to<'p>(mut statement: Node<'p>, jump: Kind, target: Node<'p>) -> bool {
    let next_of = |node: Node<'p>| node.container().filter(|it| it.is(Kind::List))?.child(node.index() + 1);
    while let Some((parent, role)) = statement.place() {
        let goes_on = statement.kind().is_statement() || statement.is(Kind::Group);
        if let Some(next) = next_of(statement).filter(|_| goes_on) {
            return next.is(jump) && next.get(Field::Value).is_none() && jump_target(next) == Some(target);
        }
        match parent.kind() {
            Kind::For | Kind::ForEach | Kind::Do => return parent == target && jump == Kind::Continue,
            _ if parent == target => return true,
            // A jump out of `finally` discards the exception that is on its way.
            Kind::Try if role == Field::Finally => return false,
            Kind::Lambda | Kind::SwitchExpression => return false,
            kind if kind.is_member() => return false,
            _ => statement = parent,
        }
    }
    false
}
