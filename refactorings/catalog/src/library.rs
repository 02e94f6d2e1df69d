//! The refactorings that a library's users can follow, and what each needs to have of the library.

use jrefactor_java::Node;
use jrefactor_planning::steps::{hierarchy, lambdas};
use jrefactor_planning::uses;
use jrefactor_semantics::{Answer, Declaration, Program, Unresolved};

use crate::Command;
use crate::change_signature::calls;

/// What a request says of the declarations that it changes.
#[derive(Default)]
pub struct Subject<'a> {
    pub targets: &'a [String],
    pub new_name: Option<&'a str>,
    /// A package, type or variable that exists, or is taken to.
    pub destination: Option<&'a str>,
    /// Java that may name classes, such as a list of parameters.
    pub code: Vec<&'a str>,
    pub has_subpackages: bool,
    pub is_inlined: bool,
}

impl Command {
    /// `None` for a refactoring that does not take `--uses-only`.
    pub fn subject(&self) -> Option<Subject<'_>> {
        match self {
            Command::Rename(options) => Some(options.subject()),
            Command::Move(options) => Some(options.subject()),
            Command::ChangeSignature(options) => Some(options.subject()),
            Command::Inline(options) => Some(options.subject()),
            _ => None,
        }
    }
}

/// Whether the project's own code uses, overrides or implements a declaration of a library.
pub fn is_used_by_project<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Answer {
    let (mut declarations, mut users) = (vec![declaration], Vec::new());
    if let Declaration::Method(method) = declaration {
        let family = hierarchy::family(program, method);
        users.extend(family.iter().filter_map(|member| member.node()));
        users.extend(calls::implicit_callers(program, method));
        users.extend(lambdas::implementations(program, &family));
        declarations = family.into_iter().map(Declaration::Method).collect();
    }
    let uses = uses::find(program, &declarations);
    let is_own = |node: &Node<'p>| !program.sources().is_lent(node.file());
    // A call that is known not to fit has been migrated already.
    let is_unknown = |node: &Node<'p>| program.resolve(*node) == Some(Err(Unresolved::Unknown));
    match () {
        () if users.iter().chain(&uses.code).any(is_own) => Answer::Yes,
        () if uses.doubtful.iter().any(|node| is_own(node) && is_unknown(node)) => Answer::Unknown,
        () => Answer::No,
    }
}
