//! Ends a copy of the body where the method returned, without leaving the caller.
//!
//! A `return` with nothing after it just goes. After a guard such as `if (a) return;` the rest moves into the other
//! branch. Any other becomes a `break`, out of a labelled block if need be.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place, Syntax};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::conditions;
use jrefactor_semantics::Program;

use super::callee::Callee;

/// How the returns of a body become plain statements.
#[derive(Default)]
pub(super) struct Exits<'p> {
    /// The `if` statements that take the statements after them as their `else`, outermost first.
    pub guards: Vec<Node<'p>>,
    /// The returns that leave a last loop or switch with a plain `break`.
    pub breaks: Vec<Node<'p>>,
    /// The returns that leave a labelled block around the whole body.
    pub labelled: Vec<Node<'p>>,
    /// The body's last statement, if nothing is left of it.
    idle: Option<Node<'p>>,
}

/// More guards than these would nest too deeply to read.
const MOST_GUARDS: usize = 3;

impl<'p> Exits<'p> {
    pub fn of(program: &Program<'p>, callee: &Callee<'p>, idle: Option<Node<'p>>) -> Self {
        let is_guard = |statement: Node<'p>| match statement.syntax() {
            Syntax::If { body, otherwise: None, .. } => {
                !is_last(statement, idle)
                    && !program.can_complete_normally(body)
                    && callee.returns.iter().any(|&jump| body.contains(jump))
                    && left_by_break(statement, callee).is_none()
            }
            _ => false,
        };
        let nested = Exits::with_guards(callee, callee.body.descendants().filter(|&it| is_guard(it)).collect(), idle);

        if nested.labelled.is_empty() && nested.guards.len() <= MOST_GUARDS {
            nested
        } else {
            Exits::with_guards(callee, Vec::new(), idle)
        }
    }

    fn with_guards(callee: &Callee<'p>, guards: Vec<Node<'p>>, idle: Option<Node<'p>>) -> Self {
        let mut exits = Exits { guards, idle, ..Exits::default() };
        for &jump in &callee.returns {
            match left_by_break(jump, callee) {
                None if exits.is_at_end(jump, callee) => {}
                Some(left) if exits.is_at_end(left, callee) && ends_rule(jump, left) => {}
                Some(left) if exits.is_at_end(left, callee) => exits.breaks.push(jump),
                _ => exits.labelled.push(jump),
            }
        }
        exits
    }

    /// Whether nothing of the body runs after the statement completes. A `return` in `finally` discards an exception,
    /// as only a jump does.
    fn is_at_end(&self, statement: Node<'p>, callee: &Callee<'p>) -> bool {
        let mut lineage =
            std::iter::once(statement).chain(statement.ancestors()).take_while(|&it| it != callee.declaration);
        lineage.all(|node| {
            let is_transparent = node == statement
                || matches!(
                    node.kind(),
                    Kind::If | Kind::Block | Kind::Try | Kind::Catch | Kind::SynchronizedBlock | Kind::Labeled
                );
            let has_no_sequel =
                is_last(node, self.idle) || node.is(Kind::Catch) || (node != statement && self.guards.contains(&node));
            is_transparent && has_no_sequel && node.role() != Some(Field::Finally)
        })
    }
}

/// The loop or switch that a `break` in the place of this statement would leave.
fn left_by_break<'p>(statement: Node<'p>, callee: &Callee<'p>) -> Option<Node<'p>> {
    let mut around = statement.ancestors().take_while(|&it| it != callee.declaration);
    around.find(|it| matches!(it.kind(), Kind::For | Kind::ForEach | Kind::Do | Kind::Switch))
}

fn is_last<'p>(statement: Node<'p>, idle: Option<Node<'p>>) -> bool {
    next_statement(statement).is_none_or(|next| Some(next) == idle)
}

pub(super) fn next_statement(statement: Node<'_>) -> Option<Node<'_>> {
    statement.container().filter(|list| list.is(Kind::List))?.child(statement.index() + 1)
}

fn ends_rule<'p>(jump: Node<'p>, switch: Node<'p>) -> bool {
    let rule = jump.parent().filter(|block| block.is(Kind::Block)).and_then(Node::parent);
    rule.is_some_and(|rule| rule.is(Kind::StatementRule) && rule.parent() == Some(switch))
}

/// Makes the statements after a guard of the draft its other branch, or its only one if the guard has nothing left to do.
pub(super) fn nest<'p>(plan: &mut Plan<'_, 'p>, original: Node<'p>, guard: NodeRef) -> Option<()> {
    let is_ordered = conditions::is_ordered(plan.program(), original.get(Field::Condition)?);
    let node = plan.node(guard)?;
    let rest = std::iter::successors(Some(next_statement(node)?), |&it| next_statement(it));
    let rest = Code::list(rest.map(Code::moved));
    let (condition, body) = (node.get(Field::Condition)?, node.get(Field::Body)?);
    if body.is_empty() {
        let (negated, condition, body) =
            (conditions::negation(condition, is_ordered), condition.reference(), body.reference());
        plan.replace(condition, negated);
        plan.replace(body, rest);
    } else {
        let otherwise = node.slot(Field::Otherwise)?.reference();
        // A new list is written with braces, which a bare body should have before an `else`.
        let (body, statements) = (body.reference(), Code::list(body.children().map(Code::moved)));
        if original.list(Field::Body).len() == 1 {
            plan.replace(body, statements);
        }
        plan.insert(Place::Last(otherwise), rest);
    }
    Some(())
}
