//! What `javac` would reject, apart from names that do not resolve. What is unknown is never an error.

mod annotations;
mod classes;
mod exceptions;
mod expressions;
mod inheritance;
mod modifiers;
mod statements;
mod supertypes;
mod switches;
mod types;
mod variables;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::declarations::{Class, Declaration, Method};
use crate::program::Program;
use crate::types::Type;

/// A reason that the program does not compile.
#[derive(Clone, Debug)]
pub struct CompileError<'p> {
    pub kind: ErrorKind,
    /// For a type mismatch, the expression that does not fit.
    pub node: Node<'p>,
    /// The declaration to blame.
    pub other: Option<Declaration<'p>>,
    /// Worded as the consequence of a change.
    pub message: String,
}

/// What sort of rule a [`CompileError`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    NameClash,
    TypeMismatch,
    InvalidType,
    InvalidCode,
    InvalidDeclaration,
    /// Its node is the annotation.
    MisplacedSafeVarargs,
    SealedHierarchy,
    InvalidOverride,
    MissingImplementation,
    AbstractInstantiated,
    UnhandledException,
    UnreachableCode,
    UnassignedVariable,
    FinalAssigned,
    NotEffectivelyFinal,
    NotConstant,
    ForwardReference,
}

impl ErrorKind {
    /// The name that users see.
    pub fn code(self) -> ProblemCode {
        match self {
            ErrorKind::NameClash => ProblemCode::NameClash,
            ErrorKind::TypeMismatch => ProblemCode::TypeMismatch,
            ErrorKind::InvalidType => ProblemCode::InvalidType,
            ErrorKind::InvalidCode => ProblemCode::InvalidCode,
            ErrorKind::InvalidDeclaration | ErrorKind::MisplacedSafeVarargs => ProblemCode::InvalidDeclaration,
            ErrorKind::SealedHierarchy => ProblemCode::SealedHierarchy,
            ErrorKind::InvalidOverride => ProblemCode::InvalidOverride,
            ErrorKind::MissingImplementation => ProblemCode::MissingImplementation,
            ErrorKind::AbstractInstantiated => ProblemCode::AbstractInstantiated,
            ErrorKind::UnhandledException => ProblemCode::UnhandledException,
            ErrorKind::UnreachableCode => ProblemCode::UnreachableCode,
            ErrorKind::UnassignedVariable => ProblemCode::UnassignedVariable,
            ErrorKind::FinalAssigned => ProblemCode::FinalAssigned,
            ErrorKind::NotEffectivelyFinal => ProblemCode::NotEffectivelyFinal,
            ErrorKind::NotConstant => ProblemCode::NotConstant,
            ErrorKind::ForwardReference => ProblemCode::ForwardReference,
        }
    }
}

impl<'p> Program<'p> {
    /// The errors in a method, constructor, field, initialiser or enum constant, with the classes inside it.
    pub fn errors_in_member(&self, member: Node<'p>) -> Vec<CompileError<'p>> {
        let mut checker = Checker::new(self);
        checker.walk(member);
        checker.check_definite_assignment(member);
        checker.finish()
    }

    /// The errors of a class apart from those in its members. With `names`, the rules between members are checked only
    /// for members of those names; a constructor has its class's name.
    pub fn errors_of_class(&self, class: Class<'p>, names: Option<&[&str]>) -> Vec<CompileError<'p>> {
        let mut checker = Checker::new(self);
        let Some(node) = class.node() else { return Vec::new() };
        checker.check_class(class, node, names);
        let header = [Field::Modifiers, Field::TypeParameters, Field::Parameters, Field::Superclass, Field::Interfaces];
        header.into_iter().filter_map(|field| node.get(field)).for_each(|part| checker.walk(part));
        checker.finish()
    }
}

struct Checker<'a, 'p> {
    program: &'a Program<'p>,
    errors: Vec<CompileError<'p>>,
    effectively_final: FxHashMap<Node<'p>, bool>,
}

impl<'a, 'p> Checker<'a, 'p> {
    fn new(program: &'a Program<'p>) -> Self {
        Checker { program, errors: Vec::new(), effectively_final: FxHashMap::default() }
    }

    fn walk(&mut self, root: Node<'p>) {
        let mut nodes = root.descendants();
        while let Some(node) = nodes.next() {
            let kind = node.kind();
            match kind {
                Kind::List | Kind::Text | Kind::Symbol => continue,
                Kind::Annotation => self.check_annotation(node),
                _ if kind.is_reference() => nodes.skip_children(),
                _ if kind.is_expression() || kind == Kind::EnumConstant => self.check_expression(node),
                _ if kind.is_statement() => self.check_statement(node),
                _ if kind.is_type() => self.check_type(node),
                _ if kind.is_pattern() => self.check_pattern(node),
                _ if kind.is_member() => self.check_member(node),
                _ => {}
            }
            self.check_declaration(node);
            self.check_exceptions(node);
            if let Some(class) = self.program.class_of(node) {
                self.check_class(class, node, None);
            }
        }
    }

    fn finish(mut self) -> Vec<CompileError<'p>> {
        let mut seen = FxHashSet::default();
        self.errors.retain(|error| seen.insert((error.node, error.message.clone())));
        self.errors
    }

    fn report(&mut self, kind: ErrorKind, node: Node<'p>, message: impl Into<String>) {
        self.errors.push(CompileError { kind, node, other: None, message: message.into() });
    }

    fn blame(&mut self, kind: ErrorKind, node: Node<'p>, other: Declaration<'p>, message: String) {
        self.errors.push(CompileError { kind, node, other: Some(other), message });
    }

    /// As in `fuel(int)`.
    fn describe(&self, method: Method<'p>) -> String {
        let name = if method.is_constructor() { method.owner().name() } else { method.name() };
        let parameters: Vec<_> = self.program.signature(method).parameters.iter().map(Type::to_string).collect();
        format!("{name}({})", parameters.join(", "))
    }

    /// As in `Car.fuel(int)`.
    fn describe_fully(&self, method: Method<'p>) -> String {
        match method.is_constructor() || method.owner().is_anonymous() {
            true => self.describe(method),
            false => format!("{}.{}", method.owner(), self.describe(method)),
        }
    }

    /// Whether enough is known of a type to say what it is not.
    fn is_certain(&self, type_: Type<'p>) -> bool {
        let bound = self.program.without_variables(type_);
        let is_known = |part: &Type<'p>| part.class().is_none_or(|class| self.program.is_hierarchy_known(class));
        bound.is_known() && bound.parts().iter().all(is_known)
    }
}
