//! What a target of a request stands for.

mod library;
mod names;
mod roots;
mod selection;

use std::ops::Range;

use jrefactor_catalog::{MemberList, SelectionOptions, Target, Targets};
use jrefactor_java::{Document, Field, FileId, Kind, Node};
use jrefactor_planning::patterns::Pattern;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Planned, Problem, Selection};
use jrefactor_problems::ProblemCode;
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, Declaration, Program, Unresolved};

use self::names::Name;
use self::selection::{Spot, selected};

#[derive(Clone, Copy)]
pub struct Finder<'a, 'p> {
    pub project: &'p Snapshot,
    pub program: &'a Program<'p>,
}

impl<'p> Targets<'p> for Finder<'_, 'p> {
    fn program(&self) -> &Program<'p> {
        self.program
    }

    fn files_under(&self, path: &str) -> Planned<Vec<FileId>> {
        let files = self.project.files_below(&[path.into()]).ok();
        files.map_or_else(|| self.project.file_at(path.as_ref()).map(|it| vec![it]), Ok).map_err(crate::places::planned)
    }

    fn files_that_may_match(&self, pattern: &Pattern, paths: &[String]) -> Planned<Vec<FileId>> {
        let files = paths.iter().map(|path| self.files_under(path)).collect::<Planned<Vec<_>>>()?;
        let mut files = if paths.is_empty() { self.project.java_files().to_vec() } else { files.concat() };
        files.sort_unstable();
        files.dedup();
        Ok(crate::queries::find::files_with_shape(self.project, pattern, &files))
    }

    fn selection_among(
        &self,
        options: &SelectionOptions,
        stands_for: &dyn Fn(&Selection<'p>, &Selection<'p>) -> bool,
    ) -> Planned<Selection<'p>> {
        self.selected_among(options, stands_for)
    }

    fn target_preferring(&self, text: &str, fits: &dyn Fn(Declaration<'p>) -> bool) -> Planned<Target<'p>> {
        if let Some(spot) = Spot::parse(text) {
            let (document, range) = spot.find(self.project)?;
            return self.target_at(document, range);
        }
        let found = self.without_internals(self.named(&Name::parse(text)?)?);
        let fitting: Vec<Declaration<'p>> = found.iter().copied().filter(|&found| fits(found)).collect();
        self.only(text, if fitting.is_empty() { &found } else { &fitting }).map(Target::from)
    }

    fn selection(&self, options: &SelectionOptions) -> Planned<Selection<'p>> {
        self.selected_by(options)
    }

    fn code_at(&self, text: &str) -> Planned<Node<'p>> {
        let not_a_place = || Problem::bad_request(ProblemCode::Usage, format!("`{text}` is not FILE:LINE:COLUMN"));
        let (document, range) = Spot::parse(text).ok_or_else(not_a_place)?.find(self.project)?;
        let is_code = |kind: Kind| kind.is_expression() || kind.is_statement() || kind.is_member();
        let holds = |span: Range<usize>| span.contains(&range.start) && range.end <= span.end;
        let nodes = document.nodes_at(range.clone());
        nodes.filter(|node| is_code(node.kind()) && document.span(node.id()).is_some_and(holds)).last().ok_or_else(
            || {
                Problem::bad_request(ProblemCode::NoSuchTarget, "there is no code at this place")
                    .at(self.project.place(document.ast().file(), range.clone()))
            },
        )
    }

    fn members_of(&self, class: Class<'p>, list: &MemberList) -> Planned<Vec<Declaration<'p>>> {
        let mut members = Vec::new();
        for text in &list.0 {
            let found = self.within(class, &Name::parse(text)?.segments);
            if found.is_empty() {
                return Err(self.no_such_member(class, text));
            }
            members.extend(found.into_iter().filter(|member| !members.contains(member)).collect::<Vec<_>>());
        }
        Ok(members)
    }

    fn source_root(&self, folder: &std::path::Path) -> Planned<Node<'p>> {
        self.file_in_root(folder)
    }

    fn root_in_other_module(&self, file: FileId, other: FileId) -> Option<String> {
        let module = |file| self.project.build().module_of(self.project.path(file));
        (module(file)? != module(other)?).then(|| jrefactor_problems::with_slashes(self.project.source_root(other)))
    }
}

impl<'p> Finder<'_, 'p> {
    fn only(self, text: &str, found: &[Declaration<'p>]) -> Planned<Declaration<'p>> {
        if let [only] = found {
            return Ok(*only);
        }
        let mut problem = Problem::bad_request(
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
            match candidate.node() {
                Some(node) => problem = problem.and_at(node, name),
                None => problem.message += &format!(", among them {name}"),
            }
        }
        Err(problem.hint("name one of them in full, or give its FILE:LINE:COLUMN"))
    }

    /// What the name at a position declares or refers to. A selection stands for the name of what it selects.
    fn target_at(self, document: &'p Document, range: Range<usize>) -> Planned<Target<'p>> {
        let covering = |kinds: &[Kind], reach: usize| {
            let holds = |span: Range<usize>| {
                span.start <= range.start && range.start < span.end + reach && range.end <= span.end
            };
            document
                .nodes_at(range.clone())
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
        let nothing =
            || at(Problem::bad_request(ProblemCode::NoSuchTarget, "there is no name of a declaration at this place"));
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
                Err(at(problem).hint("if a type is missing, give its jar with --classpath"))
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
    document.nodes_at(range.clone()).filter(is_declaration).find(|node| node.get(Field::Name).is_some_and(is_inside))
}
