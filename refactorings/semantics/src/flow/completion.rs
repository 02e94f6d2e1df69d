//! Where jumps go, and whether a statement can complete normally (JLS 14.22).

use jrefactor_java::{Field, Kind, Node};

use crate::expressions::constants::Value;
use crate::program::Program;

/// Whether jumps, returns and exceptions inside the node are its own business, as those of a lambda or a member are.
pub(crate) fn is_own_body(node: Node<'_>) -> bool {
    node.is(Kind::Lambda) || node.is(Kind::LocalType) || node.role() == Some(Field::Members)
}

/// The nodes of the given kind below `root`, leaving out lambdas and classes.
pub(crate) fn own_nodes<'p>(root: Node<'p>, kind: Kind) -> impl Iterator<Item = Node<'p>> {
    let mut walk = root.descendants();
    std::iter::from_fn(move || {
        loop {
            let node = walk.next()?;
            let is_boundary = matches!(
                node.kind(),
                Kind::Lambda | Kind::LocalType | Kind::Method | Kind::Initializer | Kind::Constructor
            );
            if node.is(kind) {
                return Some(node);
            } else if is_boundary && node != root {
                walk.skip_children();
            }
        }
    })
}

/// What a `Break`, `Continue`, `Yield` or `Return` leaves or repeats: a loop, a switch, a `Labeled` statement, a lambda
/// or a member. For `continue label` it is the loop.
pub fn jump_target(jump: Node<'_>) -> Option<Node<'_>> {
    if jump.is(Kind::Return) {
        return jump.ancestors().find(|&it| is_own_body(it));
    }
    let is_loop = |node: &Node<'_>| matches!(node.kind(), Kind::For | Kind::ForEach | Kind::Do);
    let mut around = jump.ancestors().take_while(|&it| !is_own_body(it));
    match (jump.kind(), jump.get(Field::Label)) {
        (Kind::Yield, _) => around.find(|it| it.is(Kind::SwitchExpression)),
        (Kind::Break, None) => around.find(|it| is_loop(it) || it.is(Kind::Switch)),
        (Kind::Continue, None) => around.find(is_loop),
        (Kind::Break, _) => labeled_statement(jump),
        (Kind::Continue, _) => {
            std::iter::successors(labeled_statement(jump), |it| it.get(Field::Statement)).last().filter(is_loop)
        }
        _ => None,
    }
}

pub(crate) fn labeled_statement(jump: Node<'_>) -> Option<Node<'_>> {
    let label = jump.get(Field::Label)?.text();
    jump.ancestors().take_while(|&it| !is_own_body(it)).find(|it| it.is(Kind::Labeled) && it.name() == label)
}

impl<'p> Program<'p> {
    /// Whether a statement, or a list of statements, can complete normally. Every statement is taken to be reachable.
    pub fn can_complete_normally(&self, statement: Node<'p>) -> bool {
        match statement.kind() {
            Kind::Return | Kind::Throw | Kind::Break | Kind::Continue | Kind::Yield => false,
            Kind::ExpressionStatement | Kind::LocalVariables | Kind::ForEach => true,
            _ => self.bodies.completions.get_or(statement.reference(), || self.compound_completes(statement)),
        }
    }

    fn compound_completes(&self, statement: Node<'p>) -> bool {
        let completes = |field| statement.get(field).is_none_or(|part| self.can_complete_normally(part));
        let is_endless =
            || statement.get(Field::Condition).is_none_or(|it| matches!(self.value_of(it), Some(Value::Boolean(true))));
        let is_target = |kind| self.has_jump(statement, kind, |target| target == statement);
        match statement.kind() {
            Kind::List => statement.children().next_back().is_none_or(|last| self.can_complete_normally(last)),
            Kind::Block | Kind::LambdaBlock | Kind::SynchronizedBlock | Kind::Group | Kind::Catch => {
                completes(Field::Body)
            }
            Kind::StatementRule => completes(Field::Statement),
            Kind::Labeled => completes(Field::Statement) || is_target(Kind::Break),
            Kind::If => completes(Field::Otherwise) || completes(Field::Body),
            Kind::For => !is_endless() || is_target(Kind::Break),
            Kind::Do => {
                ((completes(Field::Body) || is_target(Kind::Continue)) && !is_endless()) || is_target(Kind::Break)
            }
            Kind::Try => {
                let by_catch = || statement.list(Field::Catches).any(|it| self.can_complete_normally(it));
                (completes(Field::Body) || by_catch()) && completes(Field::Finally)
            }
            Kind::Switch => {
                let mut cases = statement.list(Field::Cases);
                let by_rule = cases.clone().any(|case| !case.is(Kind::Group) && self.can_complete_normally(case));
                by_rule
                    || !cases.clone().any(makes_exhaustive)
                    || cases.next_back().is_none_or(|last| self.can_complete_normally(last))
                    || is_target(Kind::Break)
            }
            _ => true,
        }
    }

    /// Whether a `break` inside the statement ends it or something around it.
    pub(crate) fn is_left_by_break(&self, statement: Node<'p>) -> bool {
        self.has_jump(statement, Kind::Break, |target| target.contains(statement))
    }

    /// A jump counts only if every `finally` on its way out can complete.
    fn has_jump(&self, statement: Node<'p>, kind: Kind, is_wanted: impl Fn(Node<'p>) -> bool) -> bool {
        let is_stopped = |jump: Node<'p>| {
            let finals = jump.ancestors().take_while(|&it| it != statement).filter_map(|it| it.get(Field::Finally));
            finals.filter(|block| !block.contains(jump)).any(|block| !self.can_complete_normally(block))
        };
        own_nodes(statement, kind).any(|jump| jump_target(jump).is_some_and(&is_wanted) && !is_stopped(jump))
    }
}

/// A switch with a pattern or `null` must cover every value, as one with `default` does.
pub(crate) fn makes_exhaustive(case: Node<'_>) -> bool {
    let mut labels = case.list(Field::Labels);
    labels.len() == 0 || labels.any(|label| label.get(Field::Value).is_none_or(|value| value.is(Kind::Null)))
}
