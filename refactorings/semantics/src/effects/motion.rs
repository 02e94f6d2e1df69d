//! Whether code may run at another moment.

use jrefactor_java::{Field, Kind, Node};

use super::order::Route;
use super::summary::Summary;
use super::{Effects, State};
use crate::program::Program;

/// What would go wrong if an expression moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    /// The culprit may change something that the expression reads.
    ValueChanges,
    /// The expression has effects, and the culprit has effects too or can see them.
    Order,
    /// The expression has effects, and because of the culprit one of the two points is reached less often.
    Guarded,
    /// The expression is not repeatable, and the culprit is a loop around one of the two points.
    Repeated,
    /// The culprit is a lambda or a class around one of the two points, and the moment matters.
    Deferred,
    /// The expression may throw, and the culprit is a `try` around one of the two points.
    Handled,
}

/// Why an expression cannot move, and the code to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obstacle<'p> {
    pub hazard: Hazard,
    pub culprit: Node<'p>,
}

fn blame(hazard: Hazard, culprit: Option<Node<'_>>) -> Option<Obstacle<'_>> {
    culprit.map(|culprit| Obstacle { hazard, culprit })
}

impl<'p> Program<'p> {
    /// Whether the expression may be evaluated just before `place` instead of where it stands. See
    /// [`Program::obstacle`].
    pub fn is_movable(&self, expression: Node<'p>, place: Node<'p>) -> bool {
        self.obstacle(expression, place).is_none()
    }

    /// What keeps the expression from being evaluated just before `place` instead of where it stands. The place is in
    /// the same body: code around or before the expression, to hoist it, or a node after it, to sink it.
    ///
    /// Whether its names are in scope there, or may be captured, is another question.
    pub fn obstacle(&self, expression: Node<'p>, place: Node<'p>) -> Option<Obstacle<'p>> {
        let (route, start) = self.route_between(expression, place);
        self.obstacle_on(expression, &route, start)
    }

    /// As [`Program::obstacle`], for neighbouring expressions that move along with the conversions that their context
    /// applies: the `b + c` of `a + b + c`, or an initialiser that its declaration unboxes.
    pub fn obstacle_with_conversions(&self, operands: &[Node<'p>], place: Node<'p>) -> Option<Obstacle<'p>> {
        let first = *operands.first()?;
        let (route, start) = self.route_between(first, place);
        let mut effects = Effects::default();
        operands.iter().for_each(|&operand| effects.include(&self.effects_of_step(operand, start)));
        self.obstacle_to(first, &effects, &route, start)
    }

    fn route_between(&self, expression: Node<'p>, place: Node<'p>) -> (Route<'p>, Node<'p>) {
        match precedes(expression, place) {
            true => (self.route_after(expression, place), expression),
            false => (self.route(place, expression), place),
        }
    }

    /// What keeps the expression from moving along a route, either way. `start` is where the route starts: only what
    /// is known there about null counts.
    pub fn obstacle_on(&self, expression: Node<'p>, route: &Route<'p>, start: Node<'p>) -> Option<Obstacle<'p>> {
        self.obstacle_to(expression, &self.effects_at(expression, start), route, start)
    }

    fn obstacle_to(
        &self,
        expression: Node<'p>,
        effects: &Effects<'p>,
        route: &Route<'p>,
        start: Node<'p>,
    ) -> Option<Obstacle<'p>> {
        let if_so = |holds: bool, hazard, culprit: Option<Node<'p>>| blame(hazard, culprit.filter(|_| holds));
        let is_repeatable = self.repeats(expression, effects);
        if_so(effects.has_any() || !is_repeatable, Hazard::Deferred, route.deferral)
            .or_else(|| if_so(effects.has_any(), Hazard::Guarded, route.guard))
            .or_else(|| if_so(!is_repeatable, Hazard::Repeated, route.repetition))
            .or_else(|| if_so(effects.may_throw(), Hazard::Handled, route.handler))
            .or_else(|| self.reordering(expression, effects, route, start))
            .or_else(|| self.change_to(effects, route, start))
    }

    /// What may give a repeatable expression another value at the end of a route than at its start. This is all that
    /// matters for evaluating it once more, after it has been evaluated at the start.
    pub fn change_on(&self, expression: Node<'p>, route: &Route<'p>) -> Option<Obstacle<'p>> {
        self.change_to(&self.effects_of(expression), route, expression)
    }

    /// Whether two pieces of code that run one after the other may run in the other order. `at` is where they run, which
    /// says whether a `try` can see the locals that they assign.
    pub fn may_swap(&self, one: &Effects<'p>, other: &Effects<'p>, at: Node<'p>) -> bool {
        !self.may_change(one, other) && !self.may_change(other, one) && !self.race(one, other, at)
    }

    /// Whether `writer` may change something that `reader` reads.
    pub fn may_change(&self, writer: &Effects<'p>, reader: &Effects<'p>) -> bool {
        writer.declares.iter().any(|&local| reader.reads.contains(&State::Local(local)))
            || writer.writes.iter().any(|&written| reader.reads.iter().any(|&read| self.overlaps(written, read)))
    }

    fn overlaps(&self, written: State<'p>, other: State<'p>) -> bool {
        match (written, other) {
            (State::Local(_), _) | (_, State::Local(_)) => written == other,
            (State::Unknown, State::Field(field)) => !self.is_settled(field),
            _ => written == other || written == State::Unknown || other == State::Unknown,
        }
    }

    /// Whether the order of the two pieces' effects shows, apart from what each reads.
    fn race(&self, one: &Effects<'p>, other: &Effects<'p>, at: Node<'p>) -> bool {
        let stops = |first: &Effects<'p>, second: &Effects<'p>| {
            (first.jumps && second.has_any())
                || (first.throws && second.may_throw())
                || (first.may_throw() && second.writes.iter().any(|&state| outlives_exception(state, at)))
        };
        let writes_both =
            |&state: &State<'p>| other.writes.iter().any(|&it| self.overlaps(state, it) || self.overlaps(it, state));
        stops(one, other) || stops(other, one) || one.writes.iter().any(writes_both)
    }

    fn steps<'a>(
        &'a self,
        route: &'a Route<'p>,
        start: Node<'p>,
    ) -> impl Iterator<Item = (Node<'p>, Effects<'p>)> + 'a {
        let hidden =
            route.entered.iter().map(move |&construct| (construct, self.effects_of_entering(construct, start)));
        route.before.iter().map(move |&step| (step, self.effects_of_step(step, start))).chain(hidden)
    }

    /// What one of a route's `entered` does by itself.
    pub(super) fn effects_of_entering(&self, construct: Node<'p>, start: Node<'p>) -> Effects<'p> {
        let mut summary = Summary::new(self, construct, start);
        summary.add_own(construct);
        summary.effects
    }

    fn reordering(
        &self,
        expression: Node<'p>,
        effects: &Effects<'p>,
        route: &Route<'p>,
        start: Node<'p>,
    ) -> Option<Obstacle<'p>> {
        if !effects.has_any() {
            return None;
        }
        let checked = self.first_dereference(expression);
        let mut steps = self.steps(route, start).map(|(step, mut passed)| {
            // If that value is null, either order throws the same exception before anything else happens.
            // What a callee dereferences is only a sample, and may be the field of another object.
            let is_checked = |it| step.contains(it) && checked.is_some_and(|value| self.is_same_expression(it, value));
            passed.dereferences.retain(|&it| !is_checked(it));
            (step, passed)
        });
        let culprit =
            steps.find(|(step, passed)| self.may_change(effects, passed) || self.race(effects, passed, *step));
        blame(Hazard::Order, culprit.map(|it| it.0))
    }

    /// As [`Program::change_on`], for code with these effects. `start` is where the route starts.
    pub fn change_to(&self, effects: &Effects<'p>, route: &Route<'p>, start: Node<'p>) -> Option<Obstacle<'p>> {
        self.watch(effects.clone(), start).change_on(route)
    }

    /// The variable that the expression checks for null before it has any other effect.
    fn first_dereference(&self, expression: Node<'p>) -> Option<Node<'p>> {
        let operand = |node: &Node<'p>| {
            [Field::Receiver, Field::Array, Field::Left, Field::Operand].into_iter().find_map(|field| node.get(field))
        };
        let first = std::iter::successors(Some(expression), operand).skip(1).find(|it| it.is(Kind::Name))?;
        let parent = first.parent()?;
        let is_first = parent.list(Field::Arguments).chain(parent.get(Field::Index)).all(|it| {
            let effects = self.effects_of(it);
            effects.writes.is_empty() && !effects.throws
        });
        (is_first && self.is_dereferenced(first) && self.is_fixed_path(first)).then_some(first)
    }
}

/// Whether a write can be seen after an exception. That of a local can only from a `try` in its scope.
fn outlives_exception<'p>(state: State<'p>, at: Node<'p>) -> bool {
    let State::Local(local) = state else { return true };
    at.ancestors().take_while(|it| !it.contains(local)).any(|it| it.is(Kind::Try))
}

/// Whether `first` ends before `second` starts, in the order of the source.
pub fn precedes<'p>(first: Node<'p>, second: Node<'p>) -> bool {
    let path = |node| {
        let mut indices: Vec<_> = std::iter::successors(Some(node), |it: &Node<'_>| it.container())
            .map(|it| it.container().map_or(0, |_| it.index()))
            .collect();
        indices.reverse();
        indices
    };
    let (first, second) = (path(first), path(second));
    first.iter().zip(&second).find(|(one, other)| one != other).is_some_and(|(one, other)| one < other)
}
