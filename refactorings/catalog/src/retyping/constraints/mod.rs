//! Variables, and the constraints among them.

mod calls;
mod declarations;
mod expressions;
mod relations;
mod users;

use jrefactor_java::Node;
use jrefactor_semantics::{Class, Declaration, Program, Type, Wildcard};
use rustc_hash::{FxHashMap, FxHashSet};

use self::calls::Instance;

/// A type that may hold variables, each as the `Type::Inference` of its index.
pub type Term<'p> = Type<'p>;

/// What the constraints are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal<'p> {
    /// The places that say one class may say this supertype.
    Supertype(Class<'p>),
    /// One declaration changes, and any other may follow.
    Change,
    /// Raw types get arguments.
    Arguments,
}

pub struct Variable<'p> {
    /// The type that it has in the old program, with variables for the parts. `Null` if it is open.
    pub shape: Term<'p>,
    /// The written type that it is part of, as an index of [`Constraints::places`].
    pub place: Option<usize>,
    /// The indices of the constraints that it bears on.
    pub constraints: Vec<usize>,
}

/// A type in the source.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    /// The declaration, cast or call that has it.
    pub holder: Node<'p>,
    pub written: Node<'p>,
    /// With the brackets that follow the holder's name.
    pub term: Term<'p>,
}

/// It is about the classes of the terms. Their arguments have constraints of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation<'p> {
    /// A value of the first type goes into the second.
    Flow(Term<'p>, Term<'p>),
    Same(Term<'p>, Term<'p>),
    /// A value of the first type is cast to the second.
    Cast(Term<'p>, Term<'p>),
    /// The first type has what the code takes from it: a member whose type fits the second, or elements.
    Offers(Term<'p>, Term<'p>, Node<'p>),
}

impl<'p> Relation<'p> {
    pub fn sides(self) -> [Term<'p>; 2] {
        let (Self::Flow(one, other) | Self::Same(one, other) | Self::Cast(one, other) | Self::Offers(one, other, _)) =
            self;
        [one, other]
    }
}

#[derive(Clone, Copy)]
pub struct Constraint<'p> {
    pub relation: Relation<'p>,
    /// The code that calls for it.
    pub at: Node<'p>,
}

pub struct Constraints<'a, 'p> {
    pub program: &'a Program<'p>,
    pub goal: Goal<'p>,
    pub variables: Vec<Variable<'p>>,
    pub places: Vec<Place<'p>>,
    pub all: Vec<Constraint<'p>>,
    /// Of expressions, and of what declarations declare.
    pub terms: FxHashMap<Node<'p>, Term<'p>>,
    /// What each expression goes into.
    pub targets: FxHashMap<Node<'p>, Option<Term<'p>>>,
    /// The declarations that may have uses which do not resolve, by their nodes.
    pub doubted: FxHashMap<Node<'p>, Declaration<'p>>,
    /// The references in doc comments to the declarations that are included.
    pub links: Vec<Node<'p>>,
    instances: FxHashMap<Node<'p>, Option<Instance<'p>>>,
    descriptors: FxHashMap<Node<'p>, Option<Instance<'p>>>,
    relations: FxHashSet<Relation<'p>>,
    included: FxHashSet<Node<'p>>,
    visited: FxHashSet<Node<'p>>,
}

pub fn variable_of(term: Term<'_>) -> Option<usize> {
    if let Type::Inference(index) = term { Some(index as usize) } else { None }
}

impl<'a, 'p> Constraints<'a, 'p> {
    pub fn new(program: &'a Program<'p>, goal: Goal<'p>) -> Self {
        Constraints {
            program,
            goal,
            variables: Vec::new(),
            places: Vec::new(),
            all: Vec::new(),
            terms: FxHashMap::default(),
            targets: FxHashMap::default(),
            doubted: FxHashMap::default(),
            links: Vec::new(),
            instances: FxHashMap::default(),
            descriptors: FxHashMap::default(),
            relations: FxHashSet::default(),
            included: FxHashSet::default(),
            visited: FxHashSet::default(),
        }
    }

    fn variable(&mut self, shape: Term<'p>, place: Option<usize>) -> Term<'p> {
        self.variables.push(Variable { shape, place, constraints: Vec::new() });
        Type::Inference(self.variables.len() as u32 - 1)
    }

    /// A term for a type, with a variable for each part. Only as a whole can a type parameter give way to another type.
    fn fresh(&mut self, type_: Type<'p>, place: Option<usize>) -> Term<'p> {
        let shape = self.with_fresh_parts(type_, place);
        if matches!(shape, Type::Null | Type::Void | Type::Unknown) { shape } else { self.variable(shape, place) }
    }

    fn with_fresh_parts(&mut self, type_: Type<'p>, place: Option<usize>) -> Term<'p> {
        let program = self.program;
        if let Some(class) = type_.class().filter(|_| self.goal == Goal::Arguments && program.is_raw(type_)) {
            let open: Vec<_> =
                program.type_parameters(class).iter().map(|_| self.variable(Type::Null, place)).collect();
            return if open.is_empty() { type_ } else { program.parameterized(class, &open) };
        }
        map_parts(program, type_, &mut |part| match part {
            Type::Wildcard(_) | Type::Variable(_) => self.with_fresh_parts(part, place),
            _ => self.fresh(part, place),
        })
    }

    /// The type of a term in the old program, with variables for its parts.
    pub fn shape(&self, term: Term<'p>) -> Term<'p> {
        variable_of(term).map_or(term, |index| self.variables[index].shape)
    }

    /// The variable that a term is, if it stands for a type argument that is yet to be found.
    pub fn as_open(&self, term: Term<'p>) -> Option<usize> {
        variable_of(term).filter(|&index| self.variables[index].shape == Type::Null)
    }

    /// All variables in a term, the outer ones first.
    pub fn variables_in(&self, term: Term<'p>) -> Vec<usize> {
        let mut found = Vec::new();
        term.any(&mut |part| {
            if let Some(index) = variable_of(part) {
                found.push(index);
                found.extend(self.variables_in(self.variables[index].shape));
            }
            false
        });
        found
    }

    pub fn open_in(&self, term: Term<'p>) -> Vec<usize> {
        let mut found = self.variables_in(term);
        found.retain(|&index| self.variables[index].shape == Type::Null);
        found
    }

    fn add(&mut self, relation: Relation<'p>, at: Node<'p>) {
        let [one, other] = relation.sides();
        let mut variables: Vec<usize> = [one, other].into_iter().filter_map(variable_of).collect();
        if self.goal == Goal::Arguments {
            variables.extend(self.open_in(one).into_iter().chain(self.open_in(other)));
        }
        if one == other || variables.is_empty() || !self.relations.insert(relation) {
            return;
        }
        variables.sort_unstable();
        variables.dedup();
        variables.into_iter().for_each(|index| self.variables[index].constraints.push(self.all.len()));
        self.all.push(Constraint { relation, at });
    }
}

/// A type with others in place of its type arguments, its component or its bound.
pub fn map_parts<'p>(program: &Program<'p>, term: Term<'p>, map: &mut dyn FnMut(Term<'p>) -> Term<'p>) -> Term<'p> {
    match term {
        Type::Class(it) if it.outer.is_none() && !it.arguments.is_empty() => {
            program.parameterized(it.class, &it.arguments.iter().map(|&argument| map(argument)).collect::<Vec<_>>())
        }
        Type::Array(&component) => program.array_of(as_value(program, map(component))),
        Type::Wildcard(&Wildcard::Extends(bound)) => program.wildcard(Wildcard::Extends(map(bound))),
        Type::Wildcard(&Wildcard::Super(bound)) => program.wildcard(Wildcard::Super(map(bound))),
        _ => term,
    }
}

/// The type of a value that is read as a type argument, which may be a wildcard.
pub fn as_value<'p>(program: &Program<'p>, term: Term<'p>) -> Term<'p> {
    match term {
        Type::Wildcard(&Wildcard::Extends(bound)) => bound,
        Type::Wildcard(_) => program.object_type(),
        _ => term,
    }
}
