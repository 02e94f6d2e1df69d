//! What may change the value of some code between one start and any number of later points.

use std::cell::OnceCell;
use std::ops::Range;

use jrefactor_java::{Field, Kind, Node};

use super::{Effects, Hazard, Obstacle, Route, State, precedes};
use crate::program::{Memo, Program};

/// It looks at each piece of code on the way once, however many points lie behind that.
pub struct Watch<'a, 'p> {
    program: &'a Program<'p>,
    watched: Effects<'p>,
    start: Node<'p>,
    /// Whether some code may change the value, as a step of a route and as a round of a loop.
    steps: Memo<Node<'p>, bool>,
    rounds: Memo<Node<'p>, bool>,
    /// For a list and the item at which routes join it, the first item that is not known to leave the value alone.
    cleared: Memo<(Node<'p>, usize), usize>,
    is_unsteady: OnceCell<bool>,
}

impl<'p> Program<'p> {
    /// Watches over what code with these effects reads, from `start` on.
    pub fn watch(&self, watched: Effects<'p>, start: Node<'p>) -> Watch<'_, 'p> {
        let (steps, rounds, cleared, is_unsteady) = Default::default();
        Watch { program: self, watched, start, steps, rounds, cleared, is_unsteady }
    }
}

impl<'p> Watch<'_, 'p> {
    /// What may change the value on the way of [`Program::route_after`].
    pub fn change_after_start(&self, point: Node<'p>) -> Option<Obstacle<'p>> {
        self.change_on(&self.route_to(point))
    }

    /// What may change the value on the way of [`Program::route`].
    pub fn change_from_start(&self, point: Node<'p>) -> Option<Obstacle<'p>> {
        let mut route = self.route_to(point);
        if !self.start.contains(point) {
            route.before.insert(0, self.start);
        }
        self.change_on(&route)
    }

    /// The outermost lambda or class that holds a point, but not the start.
    pub fn deferral_of(&self, point: Node<'p>) -> Option<Node<'p>> {
        self.program.sketch_route(self.start, point, &|_, _| 0..0).deferral
    }

    fn route_to(&self, point: Node<'p>) -> Route<'p> {
        self.program.sketch_route(self.start, point, &|list, items| self.first_changing(list, items))
    }

    /// The first of some items that may change the value, or none.
    fn first_changing(&self, list: Node<'p>, items: Range<usize>) -> Range<usize> {
        let key = (list, items.start);
        let from = self.cleared.get(&key).unwrap_or(items.start);
        let first = (from..items.end).find(|&index| list.child(index).is_some_and(|item| self.is_changed_by(item)));
        self.cleared.set(key, first.unwrap_or(from.max(items.end)));
        first.map_or(0..0, |index| index..index + 1)
    }

    fn is_changed_by(&self, step: Node<'p>) -> bool {
        let passed = || self.program.effects_of_step(step, self.start);
        !self.watched.reads.is_empty() && self.steps.get_or(step, || self.program.may_change(&passed(), &self.watched))
    }

    pub(super) fn change_on(&self, route: &Route<'p>) -> Option<Obstacle<'p>> {
        if self.watched.reads.is_empty() {
            return None;
        }
        let (program, start) = (self.program, self.start);
        let changes = |passed: Effects<'p>| program.may_change(&passed, &self.watched);
        let rounds = route.repetition.into_iter().flat_map(|it| match it.kind() {
            Kind::For => [Field::Condition, Field::Updates, Field::Body].map(|field| it.get(field)),
            _ => [Some(it), None, None],
        });
        let culprit = (route.before.iter().copied().find(|&step| self.is_changed_by(step)))
            .or_else(|| route.entered.iter().copied().find(|&it| changes(program.effects_of_entering(it, start))))
            .or_else(|| rounds.flatten().find(|&it| self.rounds.get_or(it, || changes(program.effects_at(it, start)))))
            .or(route.repetition.filter(|_| self.watched.polls));
        match culprit {
            Some(culprit) => Some(Obstacle { hazard: Hazard::ValueChanges, culprit }),
            None => {
                Some(Obstacle { hazard: Hazard::Deferred, culprit: route.deferral.filter(|_| self.is_unsteady())? })
            }
        }
    }

    /// Whether the value may be another at some later time.
    fn is_unsteady(&self) -> bool {
        let (program, start) = (self.program, self.start);
        let is_reassigned = |state: &State<'p>| match *state {
            State::Local(local) => program.assignments_to(local).iter().any(|&it| !precedes(it, start)),
            State::Field(field) => program.may_be_unset(field, start),
            _ => false,
        };
        *self.is_unsteady.get_or_init(|| {
            program.may_change(&Effects::unknown(), &self.watched) || self.watched.reads.iter().any(is_reassigned)
        })
    }
}
