//! What a target on the command line stands for.

use std::ops::Range;

use jrefactor_catalog::Selection;
use jrefactor_catalog::steps::names::describe;
use jrefactor_java::{Document, Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, Unresolved};

use super::named_target::Name;
use super::problems::place_of;
use super::selection::{Spot, selected};
use crate::problem::{Failure, Problem};
use crate::project::Project;

#[derive(Clone, Copy)]
pub struct Target<'p> {
    pub declaration: Declaration<'p>,
    /// The use that the user pointed at, if it was not the declaration or a name.
    pub reference: Option<Node<'p>>,
}

#[derive(Clone, Copy)]
pub struct Finder<'a, 'p> {
    pub project: &'p Project,
    pub program: &'a Program<'p>,
}

impl<'p> Finder<'_, 'p> {
    pub fn target(self, text: &str) -> Result<Target<'p>, Failure> {
        self.target_preferring(text, |_| true)
    }

    /// Of several declarations with one name, only those count that the command can use, if there are such.
    pub(super) fn target_preferring(
        self,
        text: &str,
        fits: impl Fn(Declaration<'p>) -> bool,
    ) -> Result<Target<'p>, Failure> {
        if let Some(spot) = Spot::parse(text) {
            let (document, range) = spot.find(self.project)?;
            return self.target_at(document, range);
        }
        let found = self.named(&Name::parse(text)?)?;
        let fitting: Vec<Declaration<'p>> = found.iter().copied().filter(|&found| fits(found)).collect();
        Ok(Target {
            declaration: self.only(text, if fitting.is_empty() { &found } else { &fitting })?,
            reference: None,
        })
    }

    pub(super) fn declarations(self, texts: &[String]) -> Result<Vec<Declaration<'p>>, Failure> {
        let mut declarations = Vec::new();
        for text in texts {
            let declaration = self.target(text)?.declaration;
            declarations.extend((!declarations.contains(&declaration)).then_some(declaration));
        }
        Ok(declarations)
    }

    pub(super) fn class(self, text: &str) -> Result<Class<'p>, Failure> {
        self.class_preferring(text, |_| true)
    }

    pub(super) fn class_preferring(self, text: &str, fits: impl Fn(Class<'p>) -> bool) -> Result<Class<'p>, Failure> {
        let target = self.target_preferring(text, |found| matches!(found, Declaration::Class(class) if fits(class)))?;
        match target.declaration {
            Declaration::Class(class) => Ok(class),
            other => {
                let problem = Problem::error(
                    ProblemCode::WrongTarget,
                    format!("`{}` is not a type", describe(self.program, other)),
                );
                Err(Failure::refused(vec![
                    other.node().and_then(|node| place_of(self.project, node)).into_iter().fold(problem, Problem::at),
                ]))
            }
        }
    }

    /// A class by name, looked for among the ancestors of another first, since those may be in a library.
    pub(super) fn supertype(self, text: &str, below: Option<Class<'p>>) -> Result<Class<'p>, Failure> {
        let is_named = |class: &&Class<'p>| {
            class.qualified_name().is_some_and(|name| format!(".{name}").ends_with(&format!(".{text}")))
        };
        let ancestors = below.map_or(&[][..], |class| self.program.ancestors(class));
        match ancestors.iter().filter(is_named).collect::<Vec<_>>()[..] {
            [&only] => Ok(only),
            _ => self.class_preferring(text, |class| ancestors.contains(&class)),
        }
    }

    /// Members as in `--members size,put(String,int)`. A name without parentheses stands for all members that have it.
    pub(super) fn members_of(self, class: Class<'p>, names: &[String]) -> Result<Vec<Declaration<'p>>, Failure> {
        let mut members = Vec::new();
        for text in names {
            let found = self.within(class, &Name::parse(text)?.segments);
            if found.is_empty() {
                return Err(self.no_such_member(class, text));
            }
            members.extend(found.into_iter().filter(|member| !members.contains(member)).collect::<Vec<_>>());
        }
        Ok(members)
    }

    fn only(self, text: &str, found: &[Declaration<'p>]) -> Result<Declaration<'p>, Failure> {
        if let [only] = found {
            return Ok(*only);
        }
        let mut problem = Problem::error(
            ProblemCode::AmbiguousTarget,
            format!("`{text}` could be any of {} declarations", found.len()),
        );
        for &candidate in found {
            let name = match candidate {
                Declaration::Class(class) => format!("type:{}", class.qualified_name().unwrap_or_default()),
                Declaration::Field(_) => format!("field:{}", describe(self.program, candidate)),
                Declaration::Package(name) => format!("package:{name}"),
                _ => describe(self.program, candidate).replace(", ", ","),
            };
            match candidate.node().and_then(|node| place_of(self.project, node)) {
                Some(place) => problem = problem.labelled(place, name),
                None => problem.message += &format!(", among them {name}"),
            }
        }
        Err(Failure::bad_input(problem.with_hint("name one of them in full, or give its FILE:LINE:COLUMN")))
    }

    /// What the name at a position declares or refers to. A selection stands for the name of what it selects.
    fn target_at(self, document: &'p Document, range: Range<usize>) -> Result<Target<'p>, Failure> {
        let covering = |kinds: &[Kind], reach: usize| {
            let holds = |span: Range<usize>| {
                span.start <= range.start && range.start < span.end + reach && range.end <= span.end
            };
            document
                .ast()
                .root()
                .descendants()
                .filter(|node| kinds.contains(&node.kind()) && document.span(node.id()).is_some_and(holds))
                .last()
        };
        let name = covering(&[Kind::Text], 0).or_else(|| covering(&[Kind::Text], 1)).and_then(Node::parent);
        let whole = || selected(document, range.clone()).and_then(|selection| principal(&selection));
        let node = name
            .or_else(whole)
            .or_else(|| covering(&[Kind::ThisCall, Kind::SuperCall], 0))
            .or_else(|| declaration_at(document, &range));
        let at = |problem: Problem| problem.at(self.project.place(document.ast().file(), range.clone()));
        let nothing = || {
            Failure::bad_input(at(Problem::error(
                ProblemCode::NoSuchTarget,
                "there is no name of a declaration at this place",
            )))
        };
        let node = node.ok_or_else(nothing)?;
        let declared = self.program.declared_by(node).filter(|_| !node.is(Kind::New));
        if let Some(declaration) = declared {
            return Ok(Target { declaration, reference: None });
        }
        match self
            .program
            .resolve(node)
            .ok_or_else(nothing)?
            .map_or_else(Unresolved::declaration, |binding| Some(binding.declaration))
        {
            Some(declaration) => Ok(Target { declaration, reference: Some(node) }),
            None => {
                let problem = Problem::error(
                    ProblemCode::UnknownReference,
                    format!("cannot tell what `{}` refers to", node.name()),
                );
                Err(Failure::refused(vec![
                    at(problem).with_hint("if a type is missing, give its jar with --classpath"),
                ]))
            }
        }
    }
}

/// The node whose name a selection stands for.
fn principal<'p>(selection: &Selection<'p>) -> Option<Node<'p>> {
    match selection {
        Selection::Expression(expression) => Some(*expression),
        Selection::Statements(statements) if statements.len() == 1 => {
            statements[0].get(Field::Value).or_else(|| only_declarator(statements[0]))
        }
        _ => None,
    }
}

fn only_declarator(declaration: Node<'_>) -> Option<Node<'_>> {
    let mut declarators = declaration.list(Field::Declarators);
    declarators.next().filter(|_| declarators.len() == 0)
}

/// The declaration that a range takes in from its name on, as `x = 1` or a whole method does.
fn declaration_at<'p>(document: &'p Document, range: &Range<usize>) -> Option<Node<'p>> {
    let is_inside = |name: Node<'p>| {
        document.span(name.id()).is_some_and(|span| range.start <= span.start && span.end <= range.end)
    };
    let is_declaration =
        |node: &Node<'p>| node.kind().is_member() || node.kind().is_parameter() || node.is(Kind::Declarator);
    document.ast().root().descendants().filter(is_declaration).find(|node| node.get(Field::Name).is_some_and(is_inside))
}
