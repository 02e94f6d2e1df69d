//! From a relation of two types to those of their parts (JLS 4.5.1, 4.10).

use jrefactor_java::{Node, deeper};
use jrefactor_semantics::{Type, Wildcard};

use super::{Constraints, Goal, Relation, Term, as_value};

impl<'p> Constraints<'_, 'p> {
    pub fn flow(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let to = match to {
            Type::Wildcard(&Wildcard::Super(bound)) => bound,
            Type::Wildcard(_) | Type::Void => return,
            _ => to,
        };
        let from = as_value(self.program, from);
        if !self.relations.contains(&Relation::Flow(from, to)) {
            self.add(Relation::Flow(from, to), at);
            deeper(|| self.flow_of_parts(self.shape(from), self.shape(to), at));
        }
    }

    pub fn flow_of_parts(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let program = self.program;
        match (from, to) {
            (Type::Array(&from), Type::Array(&to)) if self.shape(from).is_primitive() => self.same(from, to, at),
            (Type::Array(&from), Type::Array(&to)) => self.flow(from, to, at),
            (Type::Unknown, term) | (term, Type::Unknown) => self.lose_track(term, at),
            (_, Type::Class(wanted)) => match program.as_super(from, wanted.class) {
                Some(_) if program.is_raw(to) => self.lose_track(from, at),
                Some(seen) if program.is_raw(seen) => {
                    wanted.arguments.iter().for_each(|&it| self.takes_anything(it, at));
                }
                Some(seen) => {
                    seen.arguments().iter().zip(wanted.arguments).for_each(|(&own, &it)| self.contains(own, it, at));
                }
                None => {}
            },
            _ => {}
        }
    }

    fn contains(&mut self, argument: Term<'p>, container: Term<'p>, at: Node<'p>) {
        match container {
            Type::Wildcard(&Wildcard::Extends(bound)) => self.flow(argument, bound, at),
            Type::Wildcard(&Wildcard::Super(bound)) => self.flow(bound, argument, at),
            Type::Wildcard(_) => {}
            _ => self.same(argument, container, at),
        }
    }

    /// For a type argument that a raw value is converted to.
    fn takes_anything(&mut self, container: Term<'p>, at: Node<'p>) {
        if !matches!(container, Type::Wildcard(Wildcard::Super(_))) {
            self.lose_track(container, at);
        }
    }

    /// Says that nothing checks the parts of a term. So those that are open cannot be known, and the others may only widen.
    pub fn lose_track(&mut self, term: Term<'p>, at: Node<'p>) {
        for index in self.variables_in(term) {
            let (variable, shape) = (Type::Inference(index as u32), self.variables[index].shape);
            match shape {
                Type::Null => self.add(Relation::Same(variable, Type::Unknown), at),
                Type::Class(it) if self.goal == Goal::Change => {
                    self.add(Relation::Flow(self.program.raw_type(it.class), variable), at)
                }
                _ => {}
            }
        }
    }

    pub fn same(&mut self, one: Term<'p>, other: Term<'p>, at: Node<'p>) {
        if one != other && !self.relations.contains(&Relation::Same(one, other)) {
            self.add(Relation::Same(one, other), at);
            deeper(|| self.same_parts(self.shape(one), self.shape(other), at));
        }
    }

    pub fn same_parts(&mut self, one: Term<'p>, other: Term<'p>, at: Node<'p>) {
        match (one, other) {
            (Type::Null, _) | (_, Type::Null) => {}
            (Type::Array(&one), Type::Array(&other))
            | (Type::Wildcard(&Wildcard::Extends(one)), Type::Wildcard(&Wildcard::Extends(other)))
            | (Type::Wildcard(&Wildcard::Super(one)), Type::Wildcard(&Wildcard::Super(other))) => {
                self.same(one, other, at);
            }
            _ if one.class() == other.class() && one.arguments().len() == other.arguments().len() => {
                one.arguments().iter().zip(other.arguments()).for_each(|(&one, &other)| self.same(one, other, at));
            }
            _ => [one, other].into_iter().for_each(|term| self.lose_track(term, at)),
        }
    }

    pub fn cast(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let from = as_value(self.program, from);
        if self.goal == Goal::Arguments {
            self.add(Relation::Cast(from, to), at);
        }
        self.cast_of_parts(self.shape(from), self.shape(to), at);
    }

    /// A cast checks no type arguments, so they are known only as far as those of the operand say.
    pub fn cast_of_parts(&mut self, from: Term<'p>, to: Term<'p>, at: Node<'p>) {
        let program = self.program;
        if let (Type::Array(&from), Type::Array(&to)) = (from, to) {
            return self.cast(from, to, at);
        }
        if from == Type::Null || to.class().is_some_and(|class| program.as_super(from, class).is_some()) {
            return self.flow_of_parts(from, to, at);
        }
        let seen = from.class().and_then(|class| program.as_super(to, class)).filter(|_| !from.arguments().is_empty());
        let Some(seen) = seen else { return self.lose_track(to, at) };
        self.flow_of_parts(from, seen, at);
        if self.open_in(seen).len() < self.open_in(to).len() {
            self.lose_track(to, at);
        }
    }
}
