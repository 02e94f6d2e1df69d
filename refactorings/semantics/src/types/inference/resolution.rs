//! Chooses values for inference variables (JLS 18.4), in the order that `javac` does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Relation, Solver};
use crate::types::{Type, VariableOrigin};

/// The kinds of candidate value, the preferred first.
#[derive(Clone, Copy)]
enum Step {
    Equal,
    Lower,
    Capture,
    Upper,
}

impl<'p> Solver<'_, 'p> {
    fn is_open(&self, id: u32) -> bool {
        self.set.variables[&id].value.is_none()
    }

    pub fn resolve_all(&mut self) -> bool {
        let all: Vec<_> = self.set.variables.keys().copied().collect();
        all.into_iter().fold(true, |holds, id| self.resolve(id) & holds)
    }

    /// Gives the variable a value even where the bounds cannot hold.
    pub(super) fn resolve(&mut self, id: u32) -> bool {
        let mut holds = true;
        while let Type::Inference(open) = self.shallow(Type::Inference(id)) {
            holds &= self.resolve_group(&self.independent_group(open));
        }
        holds
    }

    fn dependencies(&self, id: u32) -> Vec<u32> {
        let mut found = Vec::new();
        self.set.variables[&id].bounds.iter().for_each(|bound| self.collect_variables(bound.1, &mut found));
        found
    }

    /// The variables and all that they depend on.
    pub(super) fn closure(&self, mut pending: Vec<u32>) -> FxHashSet<u32> {
        let mut reached = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(self.dependencies(id));
            }
        }
        reached
    }

    /// Variables that `start` needs, which depend on one another and on no other: the first component that Tarjan's
    /// algorithm closes. Until then nothing leaves its stack, so a variable's number is its place there.
    fn independent_group(&self, start: u32) -> Vec<u32> {
        let (mut stack, mut numbers) = (vec![start], FxHashMap::from_iter([(start, 0)]));
        let mut path = vec![(0, 0, self.dependencies(start).into_iter())];
        while let Some((number, lowest, successors)) = path.last_mut() {
            match successors.next().map(|next| (next, numbers.get(&next).copied())) {
                Some((_, Some(seen))) => *lowest = seen.min(*lowest),
                Some((next, None)) => {
                    numbers.insert(next, stack.len());
                    path.push((stack.len(), stack.len(), self.dependencies(next).into_iter()));
                    stack.push(next);
                }
                None if lowest == number => return stack.split_off(*number),
                None => {
                    let lowest = *lowest;
                    path.pop();
                    if let Some(caller) = path.last_mut() {
                        caller.1 = caller.1.min(lowest);
                    }
                }
            }
        }
        stack
    }

    fn resolve_group(&mut self, group: &[u32]) -> bool {
        // Only a bound such as `T extends Comparable<T>` can defeat the first attempt and not the second.
        let is_recursive = |bound| matches!(self.current(bound), bound @ Type::Class(_) if !bound.is_proper());
        let may_need_retry = group.iter().any(|id| self.set.variables[id].bounds(Relation::Upper).any(is_recursive));
        let saved = may_need_retry.then(|| self.set.variables.clone());
        if self.resolve_by_bounds(group) {
            return true;
        }
        let can_retry = saved.map(|saved| self.set.variables = saved).is_some();
        let is_stuck = group.iter().all(|&id| self.is_open(id));
        self.resolve_to_fresh_variables(group) && (can_retry || is_stuck)
    }

    fn resolve_by_bounds(&mut self, group: &[u32]) -> bool {
        while group.iter().any(|&id| self.is_open(id)) {
            let open = group.iter().copied().filter(|&id| self.is_open(id));
            let candidates =
                |step| open.clone().filter_map(|id| Some((id, self.candidate(id, step)?))).collect::<Vec<_>>();
            let steps = [Step::Equal, Step::Lower, Step::Capture, Step::Upper];
            let Some(values) = steps.into_iter().map(candidates).find(|values| !values.is_empty()) else {
                let open: Vec<_> = open.collect();
                return self.resolve_to_fresh_variables(&open);
            };
            if !values.into_iter().fold(true, |holds, (id, value)| self.settle(id, value) & holds) {
                return false;
            }
        }
        true
    }

    /// Settling one variable of a batch may already have settled the next.
    fn settle(&mut self, id: u32, value: Type<'p>) -> bool {
        !self.is_open(id) || self.assign(id, value)
    }

    fn proper_bounds(&self, id: u32, relation: Relation) -> Vec<Type<'p>> {
        self.set.variables[&id].bounds(relation).map(|it| self.current(it)).filter(|it| it.is_proper()).collect()
    }

    fn candidate(&self, id: u32, step: Step) -> Option<Type<'p>> {
        let (program, variable) = (self.program, &self.set.variables[&id]);
        match (step, variable.is_capture) {
            (Step::Equal, false) => self.proper_bounds(id, Relation::Equal).first().copied(),
            (Step::Lower, false) => match self.proper_bounds(id, Relation::Lower).as_slice() {
                [] => None,
                [only] => Some(*only),
                several => Some(program.least_upper_bound(several)),
            },
            (Step::Capture, true) if self.dependencies(id).is_empty() => {
                let fresh = program.new_type_variable("", VariableOrigin::Captured);
                program.set_upper_bound(fresh, program.greatest_lower_bound(&self.proper_bounds(id, Relation::Upper)));
                fresh.0.lower.set(self.proper_bounds(id, Relation::Lower).first().copied());
                Some(Type::Variable(fresh))
            }
            (Step::Upper, false) if variable.bounds(Relation::Equal).next().is_none() => {
                let upper = self.proper_bounds(id, Relation::Upper);
                let unchecked = variable.is_thrown.then(|| program.lang_type("RuntimeException"));
                let fits = |&unchecked: &Type<'p>| upper.iter().all(|&it| program.is_subtype(unchecked, it).is_yes());
                unchecked.filter(fits).or_else(|| (!upper.is_empty()).then(|| program.greatest_lower_bound(&upper)))
            }
            _ => None,
        }
    }

    fn resolve_to_fresh_variables(&mut self, group: &[u32]) -> bool {
        let program = self.program;
        let open = group.iter().copied().filter(|&id| self.is_open(id));
        let fresh: Vec<_> = open.map(|id| (id, program.new_type_variable("", VariableOrigin::Captured))).collect();
        let replacement = |leaf| fresh.iter().find(|it| Type::Inference(it.0) == leaf).map(|it| Type::Variable(it.1));
        for &(id, variable) in &fresh {
            let upper = self.set.variables[&id].bounds(Relation::Upper).map(|bound| self.current(bound));
            let upper = upper.filter(|bound| !matches!(bound, Type::Inference(_)));
            let upper: Vec<_> =
                upper.map(|bound| program.replace(bound, &replacement)).filter(|it| it.is_proper()).collect();
            program.set_upper_bound(variable, program.greatest_lower_bound(&upper));
            let lower = self.proper_bounds(id, Relation::Lower);
            variable.0.lower.set((!lower.is_empty()).then(|| program.least_upper_bound(&lower)));
        }
        // Variables that only bound one another are given one value, as two fresh ones would be unrelated.
        fresh.into_iter().fold(true, |holds, (id, variable)| {
            let lower = self.proper_bounds(id, Relation::Lower);
            let inherited = lower.into_iter().find(|it| matches!(it, Type::Variable(it) if it.is_captured()));
            self.settle(id, inherited.unwrap_or(Type::Variable(variable))) & holds
        })
    }
}
