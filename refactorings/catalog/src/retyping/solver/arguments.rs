//! The rules that find the arguments of raw types. Each starts with no type, widens to take all that goes into it, and
//! is lost if that cannot be known or is more than some use allows.

use jrefactor_java::Node;
use jrefactor_semantics::Type;

use super::lattice::common_class;
use super::{Solver, Value};
use crate::retyping::constraints::{Constraint, Relation, Term, as_value, variable_of};

impl<'p> Solver<'_, 'p> {
    /// Finds these open variables, and all that they depend on.
    pub fn infer(&mut self, variables: &[usize]) {
        self.constraints.include(variables);
        variables.iter().for_each(|&variable| self.reach(variable));
        while !self.pending.is_empty() {
            let known = self.constraints.all.len();
            _ = self.solve(|_| Ok(()));
            // A constraint that was added on the way may bear on a variable that had its turn before.
            let added = self.constraints.all[known..].iter().flat_map(|it| it.relation.sides());
            let mut again: Vec<usize> = added.flat_map(|side| self.constraints.open_in(side)).collect();
            again.sort_unstable();
            again.dedup();
            self.pending.extend(again.into_iter().filter(|it| self.reached.contains(it)));
        }
    }

    fn reach(&mut self, variable: usize) {
        if !self.reached.insert(variable) {
            return;
        }
        self.constraints.include(&[variable]);
        self.pending.push_back(variable);
        let holder = self.constraints.variables[variable].place.map(|it| self.constraints.places[it].holder);
        if self.pinned.contains(&variable) || holder.is_some_and(|it| self.constraints.doubt_about(it).is_some()) {
            self.lose(variable);
        }
    }

    fn lose(&mut self, variable: usize) {
        self.settle(variable, Type::Unknown);
    }

    fn settle(&mut self, variable: usize, term: Term<'p>) {
        if self.values.get(&variable).is_none_or(|it| it.term != term) {
            self.set(variable, Value { term, is_whole: false }, None);
        }
    }

    pub(super) fn bound_arguments(&mut self, Constraint { relation, at }: Constraint<'p>) {
        let [one, other] = relation.sides();
        for side in [one, other] {
            self.constraints.open_in(side).into_iter().for_each(|variable| self.reach(variable));
        }
        match relation {
            Relation::Flow(..) => {
                self.bound_flow(one, other, at);
                self.carry(one, other, at);
            }
            Relation::Same(..) => {
                self.bound_same(one, other, at);
                self.bound_same(other, one, at);
            }
            Relation::Cast(..) => self.constraints.cast_of_parts(self.given(one), self.current(other), at),
            Relation::Offers(..) => {}
        }
    }

    /// What a value of this term is. One that is read from a type that stays raw is an `Object`.
    fn given(&self, term: Term<'p>) -> Term<'p> {
        match self.current(term) {
            Type::Unknown if term != Type::Unknown => self.program.object_type(),
            current => self.current(as_value(self.program, current)),
        }
    }

    fn bound_flow(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let given = self.given(from);
        match (self.constraints.as_open(from), self.constraints.as_open(to)) {
            _ if given == Type::Null => return,
            (_, Some(variable)) => self.widen(variable, self.program.boxed(given)),
            (Some(variable), None) if !self.program.is_assignable(self.outline(given), self.outline(to)).is_yes() => {
                return self.lose(variable);
            }
            (Some(_), None) => {}
            (None, None) => return,
        }
        self.constraints.flow_of_parts(given, self.current(to), at);
    }

    fn bound_same(&mut self, own: Term<'p>, other: Term<'p>, at: Node<'p>) {
        let wanted = self.current(other);
        let Some(variable) = self.constraints.as_open(own).filter(|_| wanted != Type::Null) else { return };
        self.widen(variable, wanted);
        if self.constraints.as_open(other).is_none() && self.outline(own) != self.outline(other) {
            self.lose(variable);
        } else if self.outline(own) == self.outline(other) {
            self.constraints.same_parts(self.current(own), wanted, at);
        }
    }

    fn widen(&mut self, variable: usize, given: Term<'p>) {
        let (program, own) = (self.program, self.current(Type::Inference(variable as u32)));
        let (wide, narrow) = (self.outline(own), self.outline(given));
        let widened = match (own, given) {
            (Type::Unknown, _) | (_, Type::Unknown) => Type::Unknown,
            (Type::Null, _) => match given.class().filter(|it| it.is_anonymous()) {
                Some(anonymous) => program.direct_supertypes(anonymous).last().copied().unwrap_or(Type::Unknown),
                None => given,
            },
            (Type::Wildcard(_), _) | (_, Type::Wildcard(_)) if self.resolve(own) == self.resolve(given) => own,
            (Type::Wildcard(_), _) | (_, Type::Wildcard(_)) => Type::Unknown,
            _ if wide == Type::Unknown || narrow == Type::Unknown => Type::Unknown,
            _ if program.is_subtype(narrow, wide).is_yes() => own,
            _ if program.is_subtype(wide, narrow).is_yes() && narrow.is_denotable() => given,
            _ => program.as_super(own, common_class(program, wide, narrow)).unwrap_or(program.object_type()),
        };
        // `String` and `Long` are both `Comparable`, but not with one argument.
        let seen = widened.class().and_then(|class| program.as_super(given, class));
        let is_settled = |term: Term<'p>| self.constraints.open_in(term).is_empty();
        let clashes = seen.is_some_and(|seen| {
            own != Type::Null
                && is_settled(seen)
                && is_settled(widened)
                && !program.is_subtype(self.resolve(seen), self.resolve(widened)).is_yes()
        });
        self.settle(variable, if clashes { program.object_type() } else { widened });
    }

    /// A raw value that goes into an `Object` may be cast back and filled, so it is followed wherever that goes.
    fn carry(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let value = self.given(from);
        let Some(holder) = variable_of(to).filter(|_| !self.constraints.open_in(value).is_empty()) else { return };
        if self.constraints.as_open(to).is_none() && !self.constraints.open_in(to).is_empty() {
            return;
        }
        self.constraints.include(&[holder]);
        for index in self.constraints.variables[holder].constraints.clone() {
            match self.constraints.all[index].relation {
                Relation::Flow(own, next) | Relation::Same(own, next) if own == to => {
                    self.constraints.flow(value, next, at);
                }
                Relation::Same(next, own) if own == to => self.constraints.flow(value, next, at),
                Relation::Cast(own, next) if own == to => self.constraints.cast(value, next, at),
                _ => {}
            }
        }
    }
}
