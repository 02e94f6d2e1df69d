//! Type inference (JLS 18), and with it subtyping, which is inference without variables.
//!
//! Constraints are reduced and incorporated at once, so each step simply says whether the bounds can still hold.
//!
//! Nesting costs no more than its size. A call's overload, and the bounds from its arguments, do not depend on its
//! target, so they are worked out once and copied into the bounds of the call around it. An implicitly typed lambda has
//! no say in overloading, so its body is typed once, when the outermost call is completed. Nothing is ever typed on trial.

mod expressions;
mod functions;
mod resolution;
mod subtyping;

use std::rc::Rc;

use indexmap::IndexMap;
use jrefactor_java::Node;
use rustc_hash::FxBuildHasher;

use crate::expressions::overloads::Selection;
use crate::program::Program;
use crate::types::substitution::Substitution;
use crate::types::{Type, TypeVariable};

/// Which conversions a context allows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Phase {
    Strict,
    /// Boxing and unboxing too.
    Loose,
    /// The narrowing of constants too.
    Assignment,
}

/// How the type of a bound stands to its variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Lower,
    Equal,
    Upper,
}

#[derive(Clone, Default)]
struct Variable<'p> {
    /// A proper type, or the variable that this one was merged into.
    value: Option<Type<'p>>,
    bounds: Vec<(Relation, Type<'p>)>,
    is_thrown: bool,
    /// It stands for the capture of a wildcard that mentions other variables. Its bounds are given, and never grow.
    is_capture: bool,
}

impl<'p> Variable<'p> {
    fn bounds(&self, relation: Relation) -> impl Iterator<Item = Type<'p>> {
        self.bounds.iter().filter(move |bound| bound.0 == relation).map(|bound| bound.1)
    }
}

/// A lambda or method reference and its target.
#[derive(Clone, Copy)]
struct Pending<'p> {
    expression: Node<'p>,
    target: Type<'p>,
}

/// The checked exceptions that must fit a function type's `throws` clause.
#[derive(Clone, Copy)]
enum Thrower<'p> {
    Lambda(Node<'p>),
    Method(&'p [Type<'p>]),
}

/// The state of an inference.
#[derive(Clone, Default)]
pub(crate) struct BoundSet<'p> {
    variables: IndexMap<u32, Variable<'p>, FxBuildHasher>,
    pending: Vec<Pending<'p>>,
    throwers: Vec<(Thrower<'p>, &'p [Type<'p>])>,
    /// The calls among the arguments whose variables are in this set.
    pub calls: Vec<(Node<'p>, Rc<Selection<'p>>)>,
}

impl BoundSet<'_> {
    pub fn has_pending_functions(&self) -> bool {
        !self.pending.is_empty() || !self.throwers.is_empty()
    }
}

pub(crate) struct Solver<'a, 'p> {
    program: &'a Program<'p>,
    pub set: BoundSet<'p>,
    /// Something was taken to hold only because a type is unknown.
    pub is_doubtful: bool,
    pub is_unchecked: bool,
    /// Overloads are settled, so implicitly typed lambdas may be entered.
    is_completing: bool,
    captures: Vec<(Type<'p>, Type<'p>)>,
    depth: u32,
    steps: u32,
}

impl<'a, 'p> Solver<'a, 'p> {
    pub fn new(program: &'a Program<'p>) -> Self {
        Self::resume(program, BoundSet::default())
    }

    pub fn resume(program: &'a Program<'p>, set: BoundSet<'p>) -> Self {
        let (is_doubtful, is_unchecked, is_completing) = (false, false, false);
        Solver { program, set, is_doubtful, is_unchecked, is_completing, captures: Vec::new(), depth: 0, steps: 0 }
    }

    fn new_variable(&mut self, variable: Variable<'p>) -> Type<'p> {
        let id = self.program.inference_variables.get();
        self.program.inference_variables.set(id.wrapping_add(1));
        self.set.variables.insert(id, variable);
        Type::Inference(id)
    }

    /// One inference variable for each type parameter, with its declared bounds.
    pub fn add_variables(&mut self, parameters: &[TypeVariable<'p>]) -> &'p [Type<'p>] {
        let program = self.program;
        let variables = program.collect(parameters.iter().map(|_| self.new_variable(Variable::default())));
        let substitution = Substitution::new(parameters, variables);
        for (&parameter, &variable) in parameters.iter().zip(variables) {
            self.subtype(variable, program.substitute(program.upper_bound(parameter), &substitution));
        }
        variables
    }

    pub fn mark_thrown(&mut self, types: &[Type<'p>]) {
        for &type_ in types {
            if let Some(id) = self.free(self.shallow(type_)) {
                self.set.variables[&id].is_thrown = true;
            }
        }
    }

    fn absorb(&mut self, other: &BoundSet<'p>) {
        self.set.variables.extend(other.variables.iter().map(|(&id, variable)| (id, variable.clone())));
        self.set.pending.extend(&other.pending);
        self.set.throwers.extend(&other.throwers);
        self.set.calls.extend(other.calls.iter().cloned());
    }

    /// A variable's value, if it has one.
    fn shallow(&self, mut type_: Type<'p>) -> Type<'p> {
        while let Type::Inference(id) = type_ {
            match self.set.variables.get(&id).map_or(Some(Type::Unknown), |variable| variable.value) {
                Some(value) => type_ = value,
                None => break,
            }
        }
        type_
    }

    /// The type with every value so far filled in.
    pub fn current(&self, type_: Type<'p>) -> Type<'p> {
        self.program.replace(type_, &|leaf| Some(self.shallow(leaf)).filter(|&value| value != leaf))
    }

    /// The id of a variable that can take bounds. The type has been through [`Self::shallow`].
    fn free(&self, type_: Type<'p>) -> Option<u32> {
        match type_ {
            Type::Inference(id) if !self.set.variables[&id].is_capture => Some(id),
            _ => None,
        }
    }

    /// Adds the variables without a value that the type mentions.
    fn collect_variables(&self, type_: Type<'p>, found: &mut Vec<u32>) {
        type_.any(&mut |part| {
            if let Type::Inference(id) = self.shallow(part) {
                found.push(id);
            }
            false
        });
    }

    /// Takes a relation to hold that cannot be checked. Whatever it might have decided is unknown.
    fn doubt(&mut self, one: Type<'p>, other: Type<'p>) -> bool {
        self.is_doubtful = true;
        let mut affected = Vec::new();
        self.collect_variables(one, &mut affected);
        self.collect_variables(other, &mut affected);
        for id in affected {
            if self.set.variables[&id].value.is_none() {
                self.assign(id, Type::Unknown);
            }
        }
        true
    }

    fn relate(&mut self, subject: Type<'p>, relation: Relation, bound: Type<'p>) -> bool {
        match relation {
            Relation::Lower => self.incorporated_subtype(bound, subject),
            Relation::Equal => self.equal(subject, bound),
            Relation::Upper => self.incorporated_subtype(subject, bound),
        }
    }

    /// Gives a variable a value, or merges it into another, and hands its bounds on.
    fn assign(&mut self, id: u32, value: Type<'p>) -> bool {
        let variable = &mut self.set.variables[&id];
        variable.value = Some(value);
        let bounds = std::mem::take(&mut variable.bounds);
        if variable.is_capture {
            return true;
        }
        if variable.is_thrown {
            self.mark_thrown(&[value]);
        }
        // Every bound is visited even after a failure, so that unknown values spread.
        bounds.into_iter().fold(true, |holds, (relation, bound)| self.relate(value, relation, bound) & holds)
    }

    fn add_bound(&mut self, id: u32, relation: Relation, bound: Type<'p>) -> bool {
        let bound = self.current(bound);
        if self.set.variables[&id].value.is_some() {
            return self.relate(Type::Inference(id), relation, bound);
        }
        if relation == Relation::Equal && (bound.is_proper() || self.free(bound).is_some()) {
            return self.assign(id, bound);
        }
        let bounds = &mut self.set.variables[&id].bounds;
        if bounds.contains(&(relation, bound)) {
            return true;
        }
        let earlier = bounds.clone();
        bounds.push((relation, bound));
        earlier.into_iter().all(|other| self.incorporate((relation, bound), other))
    }

    /// What follows from two bounds of one variable (JLS 18.3.1).
    fn incorporate(&mut self, one: (Relation, Type<'p>), other: (Relation, Type<'p>)) -> bool {
        let is_variable = |type_| self.free(self.shallow(type_)).is_some();
        match (one, other) {
            ((Relation::Equal, value), (relation, bound)) | ((relation, bound), (Relation::Equal, value)) => {
                self.relate(value, relation, bound)
            }
            ((Relation::Lower, lower), (Relation::Upper, upper))
            | ((Relation::Upper, upper), (Relation::Lower, lower)) => {
                // Other bounds travel along a chain of variables link by link, so its closure is not needed.
                (is_variable(lower) && is_variable(upper)) || self.incorporated_subtype(lower, upper)
            }
            ((Relation::Upper, one), (Relation::Upper, other)) => {
                !self.exclude_each_other(one, other) && self.agree_on_shared_supertypes(one, other)
            }
            _ => true,
        }
    }

    /// Two unrelated classes have no common subtype. Resolution would find that out, but overloading never gets that far.
    fn exclude_each_other(&self, one: Type<'p>, other: Type<'p>) -> bool {
        let program = self.program;
        let is_class =
            |it: Type<'p>| it.class().is_some_and(|class| !class.is_interface() && program.is_hierarchy_known(class));
        let is_below = |a: Type<'p>, b: Type<'p>| b.class().is_some_and(|class| program.as_super(a, class).is_some());
        let can_clash = |a: Type<'p>, b: Type<'p>| is_class(a) && (is_class(b) || b.component().is_some());
        (can_clash(one, other) || can_clash(other, one)) && !is_below(one, other) && !is_below(other, one)
    }

    fn agree_on_shared_supertypes(&mut self, one: Type<'p>, other: Type<'p>) -> bool {
        let program = self.program;
        let (Some(class), Some(other_class)) = (one.class(), other.class()) else { return true };
        if class.is_lang("Object") || other_class.is_lang("Object") {
            return true;
        }
        let is_shared = |&it: &_| program.is_subclass(other_class, it) && !program.type_parameters(it).is_empty();
        program.class_and_ancestors(class).filter(is_shared).all(|shared| {
            let arguments = |type_| program.as_super(type_, shared).map_or(&[][..], Type::arguments);
            arguments(one).iter().zip(arguments(other)).all(|pair| match pair {
                (Type::Wildcard(_), _) | (_, Type::Wildcard(_)) => true,
                (&a, &b) => self.equal(a, b),
            })
        })
    }
}
