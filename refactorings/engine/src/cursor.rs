//! Questions about a position or a selection in an editor. None of them searches the project.

use std::ops::Range;

use jrefactor_catalog::{Command, Cursor, Offer, Offering, SelectionOptions, Target, Targets};
use jrefactor_java::{Document, Draft, Field, FileId, Kind, Node, is_identifier};
use jrefactor_planning::Selection;
use jrefactor_planning::steps::ownership;
use jrefactor_problems::{Failure, Place, Problem, ProblemCode};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Declaration, Program, Sources};

use crate::places::{located, place_of};
use crate::targets::Finder;

/// A range of bytes in a Java file.
#[derive(Clone)]
pub struct At<'p> {
    pub project: &'p Snapshot,
    pub file: FileId,
    pub span: Range<usize>,
}

/// The name at a cursor.
pub struct Name {
    /// The bytes that a new name replaces. For a package those are all of its full name.
    pub span: Range<usize>,
    /// The name in the declaration, if the project has that.
    pub definition: Option<Place>,
    /// Why it cannot be renamed.
    pub obstacle: Option<Problem>,
}

pub struct Offers {
    pub list: Vec<Offer>,
    /// The name at the cursor does not resolve, so there may be more once the project has been read again.
    pub is_doubtful: bool,
}

impl<'p> At<'p> {
    pub fn place(&self) -> Place {
        self.project.place(self.file, self.span.clone())
    }

    /// As a request has it.
    pub fn target(&self) -> String {
        as_target(&self.place())
    }

    /// Fails if there is a name, but no telling what it means.
    pub fn name(&self) -> Result<Option<Name>, Failure> {
        self.project.with_guesses_checked(|| self.find_name())
    }

    fn find_name(&self) -> Result<Option<Name>, Failure> {
        let (project, arena) = (self.project, Arena::default());
        let (document, program) = (project.document(self.file)?, Program::new(project, &arena));
        let locate = |problem| located(project, &Draft::new(project), problem);
        let Target { declaration, reference } = match (Finder { project, program: &program }).target(&self.target()) {
            Err(problem) if problem.code == ProblemCode::NoSuchTarget => return Ok(None),
            found => found.map_err(locate)?,
        };
        let Some(node) = reference.or(declaration.node()) else { return Ok(None) };
        let is_package = matches!(declaration, Declaration::Package(_));
        let name = if is_package { Some(node) } else { node.get(Field::Name).or(node.get(Field::Label)) };
        let Some(span) = name.and_then(|name| document.span(name.id())) else { return Ok(None) };
        // What the language or Lombok declares is shown where it comes from.
        let source = declaration.node().or(declaration.generated().map(|it| it.source));
        let definition = source.or_else(|| declaration.owner()?.node()).and_then(|it| place_of(project, it));
        let obstacle = ownership::source_of(&program, declaration, reference).err().filter(|_| !is_package);
        Ok(Some(Name { span, definition, obstacle: obstacle.map(locate) }))
    }

    /// What the refactorings offer here.
    pub fn offers(&self) -> Offers {
        let (project, arena) = (self.project, Arena::default());
        let document = project.document(self.file).ok().filter(|_| !project.is_generated(self.file));
        if !document.is_some_and(|document| self.touches_code(document)) {
            return Offers { list: Vec::new(), is_doubtful: false };
        }
        let program = &Program::new(project, &arena);
        let (finder, place) = (Finder { project, program }, self.target());
        let (target, code) = (finder.target(&place), finder.code_at(&place).ok());
        let is_doubtful = target.as_ref().is_err_and(|problem| problem.code == ProblemCode::UnknownReference);
        let target = target.ok();
        let options = SelectionOptions { place: place.clone(), matching: None, nth: None, within: None };
        let selected = (!self.span.is_empty()).then(|| finder.selection(&options).ok()).flatten();
        let pointed_at = || self.widened(program, code.filter(|_| self.is_point())?, target.is_some());
        let selection = selected.map(|selection| (selection, place.clone())).or_else(pointed_at);
        let cursor = Cursor {
            program,
            file: &as_path(&project.shown_path(self.file)),
            place: &place,
            target: target.filter(|_| selection.as_ref().is_none_or(|(it, _)| stands_for_a_name(it))),
            code,
            selection,
            place_of: &|node| place_of(project, node).as_ref().map(as_target),
        };
        Offers { list: Command::offers(&cursor), is_doubtful }
    }

    /// Whether it is a bare cursor. In some editors that is one character wide, and a double click selects a word.
    fn is_point(&self) -> bool {
        let text = self.project.text(self.file).ok().and_then(|text| text.get(self.span.clone())).unwrap_or_default();
        text.chars().nth(1).is_none() || is_identifier(text)
    }

    /// A bare cursor between blanks or in a comment points at nothing.
    fn touches_code(&self, document: &Document) -> bool {
        let (before, after) = document.text().split_at_checked(self.span.start).unwrap_or_default();
        let is_visible = |letter: char| !letter.is_whitespace();
        let is_in_comment = || document.comments().any(|it| it.start < self.span.start && self.span.start < it.end);
        !self.is_point() || ((before.ends_with(is_visible) || after.starts_with(is_visible)) && !is_in_comment())
    }

    /// What a bare cursor selects: the smallest expression that is more than a name, or the statement whose keyword it is on.
    fn widened<'a>(&self, program: &Program<'a>, code: Node<'a>, is_on_name: bool) -> Option<(Selection<'a>, String)> {
        let is_worthwhile = |&node: &Node<'a>| {
            !matches!(node.kind(), Kind::Name | Kind::This | Kind::Super | Kind::TypeReceiver)
                && !program.names_type_or_package(node)
        };
        let lineage = std::iter::once(code).chain(code.ancestors());
        let mut expressions = lineage.take_while(|it| it.kind().is_expression() && !it.is(Kind::LambdaBlock));
        let selection = match expressions.find(is_worthwhile) {
            Some(expression) => Selection::Expression(expression),
            None if code.kind().is_statement() && !is_on_name => Selection::Statements(vec![code]),
            None => return None,
        };
        let place = self.project.place_of(selection.first().into())?;
        Some((selection, as_target(&place)))
    }
}

/// Statements that merely hold a declaration somewhere do not.
fn stands_for_a_name(selection: &Selection<'_>) -> bool {
    match selection {
        Selection::Statements(all) => {
            matches!(all[..], [only] if only.is(Kind::LocalVariables) || only.is(Kind::ExpressionStatement))
        }
        _ => true,
    }
}

fn as_target(place: &Place) -> String {
    format!("{}:{}:{}-{}:{}", as_path(&place.path), place.line, place.column, place.end_line, place.end_column)
}

/// A path that cannot be taken for an option or for a name.
pub(crate) fn as_path(path: &str) -> String {
    if std::path::Path::new(path).is_absolute() { path.into() } else { format!("./{path}") }
}
