//! Code may use only what its part of the build is compiled against: not the tests, and no module that it lacks.

use jrefactor_java::{Field, FileId, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, dotted_name};

use super::comparison::Comparison;
use super::references::Reference;
use super::repair::Finding;
use crate::problem::Problem;
use crate::steps::packages::path_of;

/// The top-level class that is or holds a declaration.
fn holder(declaration: Declaration<'_>) -> Option<Class<'_>> {
    let class = if let Declaration::Class(class) = declaration { class } else { declaration.owner()? };
    Some(class.outermost())
}

fn home(class: Class<'_>) -> Option<FileId> {
    class.node().map(Node::file)
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn dependency(&self, reference: &Reference<'o, 'n>, found: Declaration<'n>) -> Option<Finding> {
        let (node, class) = (reference.node, holder(found)?);
        let is_local = home(class).is_some_and(|home| self.share_root(node.file(), home));
        if is_local || class.is_missing() || !self.is_new_dependency(reference, class) {
            return None;
        }
        let sources = self.new.sources();
        let of_build = match home(class) {
            Some(home) => sources.barrier_to_file(node.file(), home),
            None => sources.barrier_to_library(node.file(), &class.qualified_name()?.replace('.', "/")),
        };
        let barrier = of_build.or_else(|| self.module_barrier(node.file(), class))?;
        let problem =
            Problem::risk(ProblemCode::UnavailableClass, node, format!("`{class}` would be out of reach: {barrier}"));
        let problem = match barrier.split_once(" does not depend on ") {
            Some((part, lack)) => problem.hint(format!("let {part} depend on {}", lack.split(", ").next()?)),
            None => problem,
        };
        Some(Finding { problem: Some(problem.and_maybe_at(class.node(), "it is declared here")), repair: None })
    }

    /// Whether a parsed file goes to another source root.
    pub fn changes_root(&self, file: FileId) -> bool {
        let location = self.edits.draft.file(file).filter(|it| !it.is_created()).and_then(|it| it.location.as_ref());
        location.is_some_and(|it| it.beside != file && self.old.sources().distance(file, it.beside) > 0)
    }

    fn share_root(&self, file: FileId, other: FileId) -> bool {
        file == other || self.new.sources().distance(file, other) == 0
    }

    /// Whether a reference, or what it denotes, has come from another source root.
    fn is_new_dependency(&self, reference: &Reference<'o, 'n>, class: Class<'n>) -> bool {
        let node = reference.node;
        let Some(old) = reference.old else {
            // An import or a qualifier is there for another reference, which speaks for it.
            let is_helper =
                node.role() == Some(Field::Receiver) || node.parent().is_some_and(|it| it.kind().is_import());
            return home(class).is_some() && !is_helper;
        };
        let homes = || self.old.referent(old).and_then(holder).and_then(home).zip(home(class));
        let has_moved = |(before, now)| !self.share_root(before, now) || self.changes_root(before);
        has_moved((old.file(), node.file())) || homes().is_some_and(has_moved)
    }

    /// Why the `module-info.java` files keep a file from a class of the project, the JDK or a modular jar.
    fn module_barrier(&self, file: FileId, class: Class<'n>) -> Option<String> {
        let own = self.new.module_of(file)?;
        let own_name = path_of(own);
        let theirs = home(class).and_then(|home| self.new.module_of(home));
        let name = match home(class) {
            Some(_) => path_of(theirs?),
            None => self.new.sources().module_of_library_class(&class.qualified_name()?.replace('.', "/"))?,
        };
        let is_for_us = |directive: Node<'n>| {
            let mut friends = directive.list(Field::Modules);
            friends.len() == 0 || friends.any(|it| dotted_name(it) == own_name)
        };
        let exports_it = |it: Node<'n>| it.is(Kind::Exports) && path_of(it) == class.package() && is_for_us(it);
        if own_name == name {
            return None;
        }
        if !self.new.reads(own, &name) {
            return Some(format!("the module `{own_name}` does not require `{name}`"));
        }
        (!theirs?.list(Field::Directives).any(exports_it))
            .then(|| format!("the module `{name}` does not export `{}` to `{own_name}`", class.package()))
    }
}
