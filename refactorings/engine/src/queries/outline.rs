//! The declarations of a type, file or package.

use jrefactor_catalog::Targets;
use jrefactor_java::{Draft, Field, FileId, Kind, Node};
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::{Failure, Lines, ProblemCode};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, ClassKind, Declaration, Program, Sources};

use super::target_texts::TargetTexts;
use crate::places::{located, planned};
use crate::targets::Finder;

/// A type or a member, as it is written in the project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineItem {
    /// `class`, `interface`, `enum`, `record`, `annotation`, `constructor`, `method`, `field` or `enum-constant`.
    pub kind: &'static str,
    pub name: String,
    /// Names it, and nothing else, as a target.
    pub target: String,
    pub path: String,
    /// The first line, which is that of its doc comment if it has one.
    pub line: usize,
    pub end_line: usize,
}

/// In the order of the text, so each type comes before its members. What is declared in a body is left out.
pub fn outline(project: &Snapshot, target: &str) -> Result<Vec<OutlineItem>, Failure> {
    project.with_guesses_checked(|| {
        let arena = Arena::default();
        let program = Program::new(project, &arena);
        let tops = tops(Finder { project, program: &program }, target);
        let tops = tops.map_err(|problem| located(project, &Draft::new(project), problem))?;
        // A broken file that is read only to spell a parameter's type takes nothing from the answer.
        let (aside, arena) = (project.for_request(), Arena::default());
        let program = Program::new(&aside, &arena);
        Ok(tops.into_iter().flat_map(|top| items(Finder { project: &aside, program: &program }, top)).collect())
    })
}

/// The nodes at and below which the declarations are.
fn tops<'p>(finder: Finder<'_, 'p>, text: &str) -> Planned<Vec<Node<'p>>> {
    let units = |mut files: Vec<FileId>| {
        files.sort_by_key(|&file| finder.project.path(file));
        files.into_iter().filter_map(|file| Some(finder.project.ast(file)?.root())).collect()
    };
    // The name of a package may end in `.java` too.
    if text.ends_with(".java") && !finder.project.has_package(text) {
        let document = finder.project.file_at(text.as_ref()).and_then(|file| finder.project.document(file));
        return Ok(vec![document.map_err(planned)?.ast().root()]);
    }
    let target = finder.target_preferring(text, &|found| matches!(found, Declaration::Class(_)))?;
    match (target.declaration, target.declaration.node()) {
        (Declaration::Package(name), _) => Ok(units(finder.project.files_in_package(name))),
        (Declaration::Class(_) | Declaration::Field(_) | Declaration::Method(_), Some(node)) => Ok(vec![node]),
        _ => Err(Problem::bad_request(
            ProblemCode::WrongTarget,
            format!("`{text}` is no type, file or package of the project"),
        )),
    }
}

fn items<'p>(finder: Finder<'_, 'p>, top: Node<'p>) -> Vec<OutlineItem> {
    let Ok(document) = finder.project.document(top.file()) else { return Vec::new() };
    let (path, lines) = (finder.project.shown_path(top.file()), Lines::new(document.text()));
    let (mut texts, mut items, mut waiting) = (TargetTexts::new(finder), Vec::new(), vec![top]);
    while let Some(node) = waiting.pop() {
        let mut item = || {
            let declaration = finder.program.declared_by(node)?;
            let span = document.span(node.parent().filter(|it| it.is(Kind::Field)).unwrap_or(node).id())?;
            let (line, end_line) = (lines.position(span.start).0, lines.position(span.end.saturating_sub(1)).0);
            let name = if node.is(Kind::Unit) { declaration.name() } else { node.name() }.to_owned();
            let (kind, target) = (kind_of(declaration)?, texts.of(declaration)?);
            Some(OutlineItem { kind, name, target, path: path.clone(), line, end_line })
        };
        items.extend(item());
        let parts = [Field::Parameters, Field::Constants, Field::Members, Field::Declarators];
        let parts: Vec<_> = parts.into_iter().flat_map(|field| node.list(field)).collect();
        waiting.extend(parts.into_iter().rev());
    }
    items
}

fn kind_of(declaration: Declaration<'_>) -> Option<&'static str> {
    Some(match declaration {
        Declaration::Class(class) => match class.kind() {
            ClassKind::Class => "class",
            ClassKind::Interface => "interface",
            ClassKind::Enum => "enum",
            ClassKind::Record => "record",
            ClassKind::Annotation => "annotation",
        },
        Declaration::Method(method) if method.is_constructor() => "constructor",
        Declaration::Method(_) => "method",
        Declaration::Field(field) if field.is_enum_constant() => "enum-constant",
        Declaration::Field(_) => "field",
        _ => return None,
    })
}
