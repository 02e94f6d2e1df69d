//! The order of evaluation (JLS 14, 15.7): what runs between one point and another, and how often the second is reached.

use std::ops::Range;

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};

use super::Effects;
use super::summary::Summary;
use crate::flow::jumps_out_of;
use crate::program::Program;

/// How often a point is reached for each time that an earlier one is, if nothing throws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evaluation {
    /// Exactly once.
    Always,
    /// Once or not at all.
    Conditionally,
    /// In a loop.
    Repeatedly,
    /// At any time and any number of times: it is in a lambda or a class body.
    Later,
}

/// The way from the start of some code to the start of a node in it or after it.
#[derive(Clone, Debug)]
pub struct Route<'p> {
    pub evaluation: Evaluation,
    /// The code that may run before the node is first reached, in order. Each is an expression, whose value is then
    /// converted as its context asks, or a statement, or a list of either.
    pub before: Vec<Node<'p>>,
    /// The `ForEach`, `SynchronizedBlock`, `New` and resources whose hidden calls, locks and initialisers lie on the way.
    pub entered: Vec<Node<'p>>,
    /// The outermost construct, or a jump, that may keep the node from being reached at all.
    pub guard: Option<Node<'p>>,
    /// The outermost loop that may reach the node again.
    pub repetition: Option<Node<'p>>,
    /// The outermost lambda or class that holds the node.
    pub deferral: Option<Node<'p>>,
    /// The outermost `try` that would see the node's exceptions, but not those from the start.
    pub handler: Option<Node<'p>>,
}

/// Narrows the items of a list that a route passes to those that matter.
type Choice<'a, 'p> = &'a dyn Fn(Node<'p>, Range<usize>) -> Range<usize>;

impl<'p> Program<'p> {
    /// The way from the start of `start` to the start of `point`, which is `start` itself, lies in it, or comes after it
    /// in the same body.
    pub fn route(&self, start: Node<'p>, point: Node<'p>) -> Route<'p> {
        let mut route = self.route_after(start, point);
        if !start.contains(point) {
            route.before.insert(0, start);
        }
        route.note_jumps();
        route
    }

    /// The way from the end of `start` to the start of `point`, which comes after it in the same body.
    pub fn route_after(&self, start: Node<'p>, point: Node<'p>) -> Route<'p> {
        let mut route = self.sketch_route(start, point, &|_, items| items);
        route.note_jumps();
        route
    }

    /// As [`Program::route_after`], with only the chosen items of each list, and with no look for jumps.
    pub(super) fn sketch_route(&self, start: Node<'p>, point: Node<'p>, choose: Choice<'_, 'p>) -> Route<'p> {
        Route::between(start, point, |creation, arguments| self.loads_before(creation, arguments), choose)
    }

    /// Whether a `new` initialises its class, with effects, before it evaluates these arguments (JLS 15.9.4).
    fn loads_before(&self, creation: Node<'p>, arguments: Node<'p>) -> bool {
        creation.is(Kind::New)
            && arguments.role() == Some(Field::Arguments)
            && self.referent(creation).is_some_and(|it| self.effect_of_initializing(it, creation).is_some())
    }

    /// As [`Program::effects_at`], with the conversion that the code's context applies to its value: what a piece of a
    /// route's `before` may do.
    pub fn effects_of_step(&self, step: Node<'p>, place: Node<'p>) -> Effects<'p> {
        let mut summary = Summary::new(self, step, place);
        summary.add_code(step);
        summary.add_conversion(step);
        summary.effects
    }
}

fn containers(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(node), |it| it.container())
}

/// The children of a node that lie on the way. There is a choice only in a list whose items simply run in turn.
fn passed<'p>(
    container: Node<'p>,
    children: Range<usize>,
    choose: Choice<'_, 'p>,
) -> impl Iterator<Item = Node<'p>> + Clone + use<'p> {
    use Field::{Arguments, Body, Declarators, Elements, Finally, Otherwise};
    let is_sequence = container.is(Kind::List)
        && matches!(container.role(), Some(Arguments | Body | Declarators | Elements | Finally | Otherwise));
    let chosen = if is_sequence { choose(container, children) } else { children };
    chosen.filter_map(move |index| container.child(index))
}

impl<'p> Route<'p> {
    /// The way from the start of some code to a node in it, as far as syntax tells. The code need be of no program.
    pub fn within(code: Node<'p>, point: Node<'p>) -> Self {
        let mut route = Route::between(code, point, |_, _| false, &|_, items| items);
        route.note_jumps();
        route
    }

    fn between(
        start: Node<'p>,
        point: Node<'p>,
        loads_before: impl Fn(Node<'p>, Node<'p>) -> bool,
        choose: Choice<'_, 'p>,
    ) -> Self {
        let mut route = Route::direct();
        let above_start: rustc_hash::FxHashSet<_> = containers(start).collect();
        let mut node = point;
        while !above_start.contains(&node) {
            let Some(container) = node.container() else { break };
            if above_start.contains(&container) && container != start {
                route.join(start, container, node, choose);
            } else {
                route.enter(container, node, 0, choose);
                route.entered.extend(loads_before(container, node).then_some(container));
            }
            node = container;
        }
        route.before.reverse();
        route
    }

    fn direct() -> Self {
        let (before, entered) = (Vec::new(), Vec::new());
        Route {
            evaluation: Evaluation::Always,
            before,
            entered,
            guard: None,
            repetition: None,
            deferral: None,
            handler: None,
        }
    }

    /// Where the way up from `start` meets the way down to `child`. Routes are built backwards.
    fn join(&mut self, start: Node<'p>, container: Node<'p>, child: Node<'p>, choose: Choice<'_, 'p>) {
        let way_up: Vec<_> = containers(start).take_while(|&it| it != container).collect();
        let Some((top, below)) = way_up.split_last() else { return };
        self.enter(container, child, top.index() + 1, choose);
        for node in below.iter().rev() {
            let later = node.container().into_iter().flat_map(|it| passed(it, node.index() + 1..it.len(), choose));
            self.pass(later);
        }
    }

    fn pass(&mut self, code: impl Iterator<Item = Node<'p>>) {
        let is_idle = |node: &Node<'p>| {
            matches!(node.kind(), Kind::Text | Kind::Symbol)
                || (node.is(Kind::List) && node.is_empty())
                || matches!(node.role(), Some(Field::Type | Field::TypeArguments | Field::Modifiers))
        };
        let first = self.before.len();
        self.before.extend(code.filter(|it| !is_idle(it)));
        self.before[first..].reverse();
    }

    /// The step from a node to one of its children, when those before `first` have run already.
    fn enter(&mut self, container: Node<'p>, child: Node<'p>, first: usize, choose: Choice<'_, 'p>) {
        let earlier = passed(container, first..child.index(), choose);
        let Some((parent, role)) = child.place() else { return };
        if container.is(Kind::List) {
            if role == Field::Cases {
                // Only a group falls through, but every guard may be tried.
                return self.pass(
                    earlier.filter_map(|case| if case.is(Kind::Group) { Some(case) } else { case.get(Field::When) }),
                );
            }
            if role == Field::Resources {
                self.entered.extend(earlier.clone());
            }
            return self.pass(earlier.filter(|_| !matches!(role, Field::Members | Field::Catches)));
        }
        self.classify(parent, role);
        match (parent.kind(), role) {
            (Kind::If | Kind::Conditional, Field::Otherwise) => self.pass(earlier.take(1)),
            (Kind::For, Field::Body) => self.pass(earlier.filter(|it| it.role() != Some(Field::Updates))),
            (Kind::For, Field::Updates) => self.pass(earlier.chain(parent.get(Field::Body))),
            // A plain assignment checks its target only once it has the value.
            (Kind::Assign, Field::Value) => self.pass(earlier.flat_map(Node::children)),
            _ => self.pass(earlier),
        }
    }

    fn classify(&mut self, parent: Node<'p>, role: Field) {
        let (is_guarded, is_repeated) = match (parent.syntax(), role) {
            (Syntax::Lambda { .. }, _) | (_, Field::Members | Field::Declaration) => {
                self.deferral = Some(parent);
                (true, false)
            }
            (Syntax::Binary { operator: BinaryOperator::And | BinaryOperator::Or, .. }, Field::Right) => (true, false),
            (Syntax::If { .. } | Syntax::Conditional { .. }, _) => (role != Field::Condition, false),
            (Syntax::Assert { .. }, _) | (_, Field::Cases | Field::Catches) => (true, false),
            (Syntax::For { condition, .. }, Field::Body) => (condition.is_some(), true),
            (Syntax::For { .. }, Field::Updates) | (Syntax::ForEach { .. }, Field::Body) => (true, true),
            (Syntax::For { .. }, Field::Condition) | (Syntax::Do { .. }, _) => (false, true),
            _ => (false, false),
        };
        self.guard = is_guarded.then_some(parent).or(self.guard);
        self.repetition = is_repeated.then_some(parent).or(self.repetition);
        if parent.is(Kind::Try) && handles(parent, role) {
            self.handler = Some(parent);
        }
        if role == Field::Body && matches!(parent.kind(), Kind::ForEach | Kind::SynchronizedBlock) {
            self.entered.push(parent);
        }
    }

    fn note_jumps(&mut self) {
        self.guard = self.guard.or_else(|| jumps_out_of(&self.before).first().copied());
        let ways = [
            (self.deferral, Evaluation::Later),
            (self.repetition, Evaluation::Repeatedly),
            (self.guard, Evaluation::Conditionally),
        ];
        self.evaluation = ways.iter().find(|way| way.0.is_some()).map_or(Evaluation::Always, |way| way.1);
    }
}

/// Whether a `try` does anything about an exception from this part of it.
fn handles(statement: Node<'_>, part: Field) -> bool {
    let has_finally = statement.get(Field::Finally).is_some();
    match part {
        Field::Finally => false,
        Field::Catches => has_finally,
        Field::Resources => has_finally || statement.list(Field::Catches).len() > 0 || statement.list(part).len() > 1,
        _ => true,
    }
}
