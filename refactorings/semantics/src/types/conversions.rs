//! Subtyping and the conversions of JLS 5, for types without inference variables.

use jrefactor_java::Node;

use crate::declarations::Class;
use crate::program::Program;
use crate::types::inference::{Phase, Solver};
use crate::types::{Primitive, Type, Wildcard};

/// The answer to a question that a type missing from the classpath can leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Answer {
    No,
    Unknown,
    Yes,
}

impl Answer {
    /// Whether it surely holds.
    pub fn is_yes(self) -> bool {
        self == Answer::Yes
    }

    /// Whether it holds or may hold.
    pub fn is_possible(self) -> bool {
        self != Answer::No
    }
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Answer::Yes } else { Answer::No }
    }
}

impl<'p> Program<'p> {
    pub(crate) fn judge(&self, question: impl FnOnce(&mut Solver<'_, 'p>) -> bool) -> Answer {
        let mut solver = Solver::new(self);
        match question(&mut solver) {
            true if solver.is_doubtful => Answer::Unknown,
            holds => holds.into(),
        }
    }

    /// Whether the types are the same, however their wildcards and intersections are spelt.
    pub fn is_same_type(&self, one: Type<'p>, other: Type<'p>) -> Answer {
        self.judge(|solver| solver.equal(one, other))
    }

    /// Subtyping (JLS 4.10), among primitive types too.
    pub fn is_subtype(&self, type_: Type<'p>, supertype: Type<'p>) -> Answer {
        self.judge(|solver| solver.captured_subtype(type_, supertype))
    }

    pub(crate) fn argument_contains(&self, container: Type<'p>, argument: Type<'p>) -> bool {
        self.judge(|solver| solver.contained(argument, container, None)).is_yes()
    }

    /// Whether any value of one type may be assigned to, or passed as, the other: with boxing and unchecked conversion.
    pub fn is_assignable(&self, from: Type<'p>, to: Type<'p>) -> Answer {
        self.judge(|solver| solver.convertible(from, to, Phase::Loose))
    }

    /// Whether the expression could initialise a variable of this type. Constants narrow, and a poly expression is tried
    /// against the type as far as overload resolution would: without the bodies of implicitly typed lambdas.
    pub fn is_assignable_expression(&self, expression: Node<'p>, to: Type<'p>) -> Answer {
        self.judge(|solver| solver.compatible(expression, to, Phase::Assignment))
    }

    /// The class that boxes a primitive type; any other type as it is.
    pub fn boxed(&self, type_: Type<'p>) -> Type<'p> {
        match type_ {
            Type::Primitive(primitive) => self.lang_type(primitive.box_name()),
            _ => type_,
        }
    }

    /// The primitive type that a type is or unboxes to.
    pub fn unboxed(&self, type_: Type<'p>) -> Option<Primitive> {
        match self.without_variables(type_) {
            Type::Primitive(primitive) => Some(primitive),
            Type::Class(it) if it.class.package() == "java.lang" => {
                Primitive::ALL.into_iter().find(|primitive| it.class.is_lang(primitive.box_name()))
            }
            Type::Intersection(parts) => parts.iter().find_map(|&part| self.unboxed(part)),
            _ => None,
        }
    }

    /// Whether a cast from one type to the other compiles (JLS 5.5).
    pub fn is_castable(&self, from: Type<'p>, to: Type<'p>) -> Answer {
        match (from, to) {
            (Type::Unknown, _) | (_, Type::Unknown) => Answer::Unknown,
            (Type::Primitive(a), Type::Primitive(b)) => ((a == Primitive::Boolean) == (b == Primitive::Boolean)).into(),
            (Type::Primitive(_), _) | (Type::Null, _) | (Type::Void, _) | (_, Type::Void) => {
                self.is_assignable(from, to)
            }
            (_, Type::Primitive(_)) => {
                self.is_assignable(from, to).max(self.is_subtype(self.boxed(to), self.erasure(from)))
            }
            _ => self.are_references_castable(from, to),
        }
    }

    fn are_references_castable(&self, from: Type<'p>, to: Type<'p>) -> Answer {
        match (self.without_variables(from), self.without_variables(to)) {
            (Type::Intersection(parts), other) | (other, Type::Intersection(parts)) => {
                parts.iter().map(|&part| self.are_references_castable(part, other)).min().unwrap_or(Answer::Yes)
            }
            (Type::Array(a), Type::Array(b)) if a.is_primitive() || b.is_primitive() => (a == b).into(),
            (Type::Array(a), Type::Array(b)) => self.are_references_castable(*a, *b),
            (array @ Type::Array(_), Type::Class(it)) | (Type::Class(it), array @ Type::Array(_)) => {
                self.as_super(array, it.class).is_some().into()
            }
            (from @ Type::Class(a), to @ Type::Class(b)) => match () {
                () if self.have_distinct_supertypes(self.capture(from), self.capture(to)) => Answer::No,
                () if !self.are_disjoint(a.class, b.class) => Answer::Yes,
                () if self.is_hierarchy_known(a.class) && self.is_hierarchy_known(b.class) => Answer::No,
                () => Answer::Unknown,
            },
            _ => Answer::Unknown,
        }
    }

    /// Whether no object can be an instance of both (JLS 5.1.6.1).
    fn are_disjoint(&self, one: Class<'p>, other: Class<'p>) -> bool {
        if self.is_subclass(one, other) || self.is_subclass(other, one) {
            return false;
        }
        let excludes = |closed: Class<'p>, other| {
            let is_apart = |&it: &Class<'p>| {
                it != closed && self.direct_superclasses(it).contains(&closed) && self.are_disjoint(it, other)
            };
            closed.modifiers().is_final
                || (closed.modifiers().is_sealed && self.permitted_subclasses(closed).iter().all(is_apart))
        };
        (!one.is_interface() && !other.is_interface()) || excludes(one, other) || excludes(other, one)
    }

    fn have_distinct_supertypes(&self, one: Type<'p>, other: Type<'p>) -> bool {
        self.erased_supertypes(one).into_iter().any(|class| {
            match (self.as_super(one, class), self.as_super(other, class)) {
                (Some(a), Some(b)) => {
                    a.arguments().iter().zip(b.arguments()).any(|(&a, &b)| self.are_provably_distinct(a, b))
                }
                _ => false,
            }
        })
    }

    /// JLS 4.5.
    fn are_provably_distinct(&self, one: Type<'p>, other: Type<'p>) -> bool {
        let is_open = |it: Type<'p>| it.any(&mut |part| matches!(part, Type::Variable(_) | Type::Unknown));
        let is_fixed = |it: Type<'p>| !is_open(it) && !matches!(it, Type::Wildcard(_));
        match (one, other) {
            _ if is_fixed(one) && is_fixed(other) => self.is_same_type(one, other) == Answer::No,
            (Type::Wildcard(&Wildcard::Extends(bound)), fixed) | (fixed, Type::Wildcard(&Wildcard::Extends(bound)))
                if is_fixed(fixed) && !is_open(bound) =>
            {
                self.is_subtype(self.erasure(fixed), self.erasure(bound)) == Answer::No
            }
            // `javac` goes further than the JLS here: a lower bound must be a subtype.
            (Type::Variable(variable), class @ Type::Class(_)) | (class @ Type::Class(_), Type::Variable(variable))
                if let Some(bound) = variable.lower_bound().filter(|&it| !is_open(it))
                    && (is_fixed(class) || bound.arguments().is_empty() && bound.class() == class.class()) =>
            {
                self.is_subtype(bound, class) == Answer::No
            }
            // `getClass()` gives a capture, which is below its bound.
            (Type::Variable(variable), fixed) | (fixed, Type::Variable(variable))
                if variable.is_captured() && is_fixed(fixed) && is_fixed(self.upper_bound(variable)) =>
            {
                self.is_subtype(self.erasure(fixed), self.erasure(self.upper_bound(variable))) == Answer::No
            }
            _ => self.are_references_castable(self.erasure(one), self.erasure(other)) == Answer::No,
        }
    }
}
