//! Gives variables other types, and passes each change on until all constraints hold again.

mod arguments;
mod classes;
mod lattice;

use std::collections::VecDeque;

use jrefactor_java::{Kind, Node};
use jrefactor_semantics::{ClassKind, Declaration, Program, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::{Constraint, Constraints, Goal, Term, as_value, map_parts, variable_of};

#[derive(Clone, Copy)]
struct Value<'p> {
    term: Term<'p>,
    /// Whether it was given as a whole, so that the constraints on the old parts say nothing about it.
    is_whole: bool,
}

/// Why a variable cannot have a type.
#[derive(Clone, Copy)]
pub struct Conflict<'p> {
    /// The constraint that would not hold, or `None` if the variable itself must stay.
    pub constraint: Option<Constraint<'p>>,
    /// The type that would not fit it.
    pub type_: Type<'p>,
    /// Whether that is the first of its two.
    pub is_source: bool,
}

pub struct Solver<'a, 'p> {
    pub constraints: Constraints<'a, 'p>,
    program: &'a Program<'p>,
    values: FxHashMap<usize, Value<'p>>,
    /// For [`Goal::Supertype`], the only written variables that may change.
    pub candidates: FxHashSet<usize>,
    /// The variables that must stay as they are.
    pinned: FxHashSet<usize>,
    /// The variables whose constraints are to be looked at.
    pending: VecDeque<usize>,
    /// The changes since the last solution: a variable, its earlier value, and the variable that it follows.
    trail: Vec<(usize, Option<Value<'p>>, Option<usize>)>,
    /// The open variables whose constraints have been looked at.
    reached: FxHashSet<usize>,
}

impl<'a, 'p> Solver<'a, 'p> {
    pub fn new(program: &'a Program<'p>, goal: Goal<'p>) -> Self {
        Solver {
            constraints: Constraints::new(program, goal),
            program,
            values: FxHashMap::default(),
            candidates: FxHashSet::default(),
            pinned: FxHashSet::default(),
            pending: VecDeque::new(),
            trail: Vec::new(),
            reached: FxHashSet::default(),
        }
    }

    /// Takes back all changes. What is pinned stays so.
    pub fn reset(&mut self) {
        self.values.clear();
        self.reached.clear();
    }

    /// Keeps a variable from changing. Tells whether that is new.
    pub fn pin(&mut self, variable: usize) -> bool {
        self.pinned.insert(variable)
    }

    pub fn has_changed(&self, variable: usize) -> bool {
        self.values.get(&variable).is_some_and(|it| it.term != Type::Unknown)
    }

    /// Passes on the changes that `start` makes. If a constraint cannot hold, nothing changes.
    fn solve(&mut self, start: impl FnOnce(&mut Self) -> Result<(), Conflict<'p>>) -> Result<(), Conflict<'p>> {
        let result = start(self).and_then(|()| self.propagate());
        self.pending.clear();
        for (variable, earlier, _) in std::mem::take(&mut self.trail).into_iter().rev().filter(|_| result.is_err()) {
            match earlier {
                Some(value) => self.values.insert(variable, value),
                None => self.values.remove(&variable),
            };
        }
        result
    }

    fn propagate(&mut self) -> Result<(), Conflict<'p>> {
        while let Some(variable) = self.pending.pop_front() {
            self.constraints.include(&[variable]);
            // A constraint may add others.
            let mut next = 0;
            while let Some(&index) = self.constraints.variables[variable].constraints.get(next) {
                next += 1;
                let constraint = self.constraints.all[index];
                if self.constraints.goal == Goal::Arguments {
                    self.bound_arguments(constraint);
                } else if !self.restore(constraint, variable) {
                    let type_ = self.resolve(Type::Inference(variable as u32));
                    self.pin_causes(variable);
                    let is_source = variable_of(constraint.relation.sides()[0]) == Some(variable);
                    return Err(Conflict { constraint: Some(constraint), type_, is_source });
                }
            }
        }
        Ok(())
    }

    /// Where there is only one other type to have, what has failed once fails again, and need not be tried.
    fn pin_causes(&mut self, failed: usize) {
        let mut next = Some(failed).filter(|_| self.constraints.goal != Goal::Change);
        for &(variable, _, cause) in self.trail.iter().rev() {
            if Some(variable) == next {
                self.pinned.extend(self.constraints.variables[variable].place.map(|_| variable));
                next = cause;
            }
        }
    }

    fn set(&mut self, variable: usize, value: Value<'p>, cause: Option<usize>) {
        self.trail.push((variable, self.values.insert(variable, value), cause));
        self.pending.push_back(variable);
    }

    /// Whether the type that a node holds is ours to change.
    pub fn is_editable(&self, holder: Node<'p>) -> bool {
        let method = std::iter::once(holder).chain(holder.parent()).find(|it| it.is(Kind::Method));
        let is_element = |method| {
            let owner = self.program.declared_by(method).and_then(Declaration::owner);
            owner.is_some_and(|it| it.kind() == ClassKind::Annotation)
        };
        let is_fixed = |method: Node<'p>| method.has_modifier(Kind::Native) || is_element(method);
        !self.program.sources().is_generated(holder.file())
            && (self.constraints.goal == Goal::Change
                || (!method.is_some_and(is_fixed) && self.constraints.doubt_about(holder).is_none()))
    }

    /// What a term is now, with variables for its parts.
    fn current(&self, term: Term<'p>) -> Term<'p> {
        variable_of(term).and_then(|it| self.values.get(&it)).map_or(self.constraints.shape(term), |it| it.term)
    }

    fn is_whole(&self, term: Term<'p>) -> bool {
        variable_of(term).and_then(|it| self.values.get(&it)).is_some_and(|it| it.is_whole)
    }

    /// What a term is now, without type arguments.
    pub fn outline(&self, term: Term<'p>) -> Type<'p> {
        self.outline_within(term, DEEPEST_TYPE)
    }

    fn outline_within(&self, term: Term<'p>, depth: usize) -> Type<'p> {
        match self.current(term) {
            _ if depth == 0 => Type::Unknown,
            Type::Class(it) => self.program.raw_type(it.class),
            Type::Array(&component) => self.program.array_of(self.outline_within(component, depth - 1)),
            wildcard @ Type::Wildcard(_) => self.outline_within(as_value(self.program, wildcard), depth - 1),
            other => other,
        }
    }

    /// The type that a term has now. It is raw where an argument has not been found.
    pub fn resolve(&self, term: Term<'p>) -> Type<'p> {
        self.resolve_within(term, &mut Vec::new())
    }

    fn resolve_within(&self, term: Term<'p>, around: &mut Vec<Term<'p>>) -> Type<'p> {
        // A list that holds itself has no finite type.
        if around.contains(&term) {
            return Type::Unknown;
        }
        around.push(term);
        let type_ = map_parts(self.program, self.current(term), &mut |part| self.resolve_within(part, around));
        around.pop();
        let is_open = |part: Type<'p>| matches!(part, Type::Null | Type::Inference(_));
        let is_lost = self.constraints.goal == Goal::Arguments && type_.arguments().contains(&Type::Unknown);
        match type_.class() {
            Some(class) if is_lost || type_.any(&mut |part| is_open(part)) => self.program.raw_type(class),
            _ => type_,
        }
    }
}

/// An array that is found to hold itself would be without end.
const DEEPEST_TYPE: usize = 32;
