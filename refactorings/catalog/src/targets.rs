//! From what the user wrote to declarations and code. Reading text for that is the engine's part.

use jrefactor_java::{Field, FileId, Kind, Node};
use jrefactor_planning::patterns::Pattern;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Planned, Problem, Selection};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, head_name};

use crate::options::{MemberList, SelectionOptions};

#[derive(Clone, Copy)]
pub struct Target<'p> {
    pub declaration: Declaration<'p>,
    /// The use that the user pointed at, if it was not the declaration or a name.
    pub reference: Option<Node<'p>>,
}

impl<'p> From<Declaration<'p>> for Target<'p> {
    fn from(declaration: Declaration<'p>) -> Self {
        Target { declaration, reference: None }
    }
}

impl<'p> Target<'p> {
    /// The method or constructor. The name in `new Car(..)` refers to the class, but here it means the constructor.
    pub(crate) fn method(self, program: &Program<'p>) -> Option<Method<'p>> {
        let creates = |node: &Node<'p>| node.is(Kind::New) && node.get(Field::Type).map(head_name) == self.reference;
        let creation = self.reference.and_then(|name| name.ancestors().find(creates));
        match creation.and_then(|creation| program.referent(creation)).unwrap_or(self.declaration) {
            Declaration::Method(method) => Some(method),
            _ => None,
        }
    }

    /// The refusal of a target that is not what is `wanted`, such as "a field".
    pub(crate) fn misfit(self, program: &Program<'p>, wanted: &str) -> Problem {
        let message = format!("`{}` is not {wanted}", describe(program, self.declaration));
        Problem::error(ProblemCode::WrongTarget, message).and_maybe_at(self.reference.or(self.declaration.node()), "")
    }
}

/// Finds what the words of a request stand for.
pub trait Targets<'p> {
    fn program(&self) -> &Program<'p>;

    /// The Java file at a path, or those in the folder.
    fn files_under(&self, path: &str) -> Planned<Vec<FileId>>;

    /// The files at or below some paths, or else of the whole project, that have code of a pattern's shape.
    fn files_that_may_match(&self, pattern: &Pattern, paths: &[String]) -> Planned<Vec<FileId>>;

    /// As [`Targets::selection`], but of several matches the first will do, if it `stands_for` each of the others.
    fn selection_among(
        &self,
        options: &SelectionOptions,
        stands_for: &dyn Fn(&Selection<'p>, &Selection<'p>) -> bool,
    ) -> Planned<Selection<'p>>;

    /// A name or a place. Of several declarations with one name, only those count that fit, if there are such.
    fn target_preferring(&self, text: &str, fits: &dyn Fn(Declaration<'p>) -> bool) -> Planned<Target<'p>>;

    fn selection(&self, options: &SelectionOptions) -> Planned<Selection<'p>>;

    /// The innermost expression, statement or member at a place, for code that has no name, such as a lambda.
    fn code_at(&self, text: &str) -> Planned<Node<'p>>;

    /// Members as in `--members size,put(String,int)`. A name without parentheses stands for all members that have it.
    fn members_of(&self, class: Class<'p>, list: &MemberList) -> Planned<Vec<Declaration<'p>>>;

    /// The `Unit` of a file that has this source root.
    fn source_root(&self, folder: &std::path::Path) -> Planned<Node<'p>>;

    /// The source root of `other`, if the build has it in another module than `file`.
    fn root_in_other_module(&self, file: FileId, other: FileId) -> Option<String>;

    fn target(&self, text: &str) -> Planned<Target<'p>> {
        self.target_preferring(text, &|_| true)
    }

    /// Each once, in the order given.
    fn declarations(&self, texts: &[String]) -> Planned<Vec<Declaration<'p>>> {
        let mut declarations = Vec::new();
        for text in texts {
            let declaration = self.target(text)?.declaration;
            declarations.extend((!declarations.contains(&declaration)).then_some(declaration));
        }
        Ok(declarations)
    }

    fn class(&self, text: &str) -> Planned<Class<'p>> {
        self.class_preferring(text, &|_| true)
    }

    fn class_preferring(&self, text: &str, fits: &dyn Fn(Class<'p>) -> bool) -> Planned<Class<'p>> {
        let target =
            self.target_preferring(text, &|found| matches!(found, Declaration::Class(class) if fits(class)))?;
        match target.declaration {
            Declaration::Class(class) => Ok(class),
            _ => Err(target.misfit(self.program(), "a type")),
        }
    }

    /// A class by name, looked for among the ancestors of another first, since those may be in a library.
    fn supertype(&self, text: &str, below: Option<Class<'p>>) -> Planned<Class<'p>> {
        let is_named = |class: &&Class<'p>| {
            class.qualified_name().is_some_and(|name| format!(".{name}").ends_with(&format!(".{text}")))
        };
        let ancestors = below.map_or(&[][..], |class| self.program().ancestors(class));
        match ancestors.iter().filter(is_named).collect::<Vec<_>>()[..] {
            [&only] => Ok(only),
            _ => self.class_preferring(text, &|class| ancestors.contains(&class)),
        }
    }
}
