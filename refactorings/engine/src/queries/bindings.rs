//! What each name refers to.

use std::fmt::Write;
use std::sync::OnceLock;

use jrefactor_java::{Document, Field, FileId, Kind, Node};
use jrefactor_problems::Lines;
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Declaration, Program, Sources};
use jrefactor_workers::cores;

/// One program serves this many files at most. More would hold more memory; fewer would read the same classes more often.
const FILES_PER_PROGRAM: usize = 200;

/// Hands `take` lines of a name's place, a tab and its declaration's place, for some files at a time. `show` writes a
/// path without tabs or line ends.
pub fn bindings<E>(
    project: &Snapshot,
    files: &[FileId],
    show: fn(&str) -> String,
    take: impl FnMut(String) -> Result<(), E>,
) -> Result<(), E> {
    let places = Places::new(project, show);
    let batches: Vec<_> = files.chunks(files.len().div_ceil(cores()).clamp(1, FILES_PER_PROGRAM)).collect();
    let rounds = batches.chunks(2 * cores());
    rounds.flat_map(|round| jrefactor_workers::map(round, 1, |files| places.list(files))).try_for_each(take)
}

/// Writes the places of names, counting each file's lines once.
struct Places<'a> {
    project: &'a Snapshot,
    show: fn(&str) -> String,
    files: Vec<OnceLock<Option<CountedFile<'a>>>>,
}

/// The path as it is shown, the parsed text and its lines.
type CountedFile<'a> = (String, &'a Document, Lines<'a>);

impl<'a> Places<'a> {
    fn new(project: &'a Snapshot, show: fn(&str) -> String) -> Self {
        let count = project.files().iter().map(|file| file.0 as usize + 1).max().unwrap_or_default();
        Places { project, show, files: (0..count).map(|_| OnceLock::new()).collect() }
    }

    fn list(&self, files: &[FileId]) -> String {
        let arena = Arena::default();
        let (mut program, mut listing) = (Program::new(self.project, &arena), String::new());
        for ast in files.iter().filter_map(|&file| self.project.ast(file)) {
            let mut walk = ast.root().descendants();
            while let Some(node) = walk.next() {
                match node.kind() {
                    Kind::TypeLink
                    | Kind::MemberLink
                    | Kind::ParameterTag
                    | Kind::TypeParameterTag
                    | Kind::ThrowsTag => {
                        walk.skip_children();
                    }
                    Kind::Text => _ = self.write_binding(&program, node, &mut listing),
                    _ => {}
                }
            }
            program.forget_bodies();
        }
        listing
    }

    fn write_binding<'p>(&self, program: &Program<'p>, name: Node<'p>, listing: &mut String) -> Option<()> {
        let (reference, field) = name.place()?;
        if field != Field::Name || reference.is(Kind::EnumConstant) {
            return None;
        }
        let declaration = program.resolve(reference)?.ok().map(|binding| binding.declaration);
        if matches!(declaration, Some(Declaration::Package(_) | Declaration::Module(_) | Declaration::ArrayLength)) {
            return None;
        }
        self.write_place(name, listing)?;
        listing.push('\t');
        // An enum's `values` and `valueOf` have no declaration but the enum's.
        let node = declaration.and_then(|it| it.node().or_else(|| it.owner()?.node().filter(|it| it.is(Kind::Enum))));
        if node.and_then(|node| self.write_place(node.get(Field::Name)?, listing)).is_none() {
            listing.push_str(if declaration.is_some() { "external" } else { "unknown" });
        }
        listing.push('\n');
        Some(())
    }

    /// Writes nothing for a name that is only implied, as the `value` of `@A(x)` is.
    fn write_place(&self, name: Node<'_>, listing: &mut String) -> Option<()> {
        let (project, file) = (self.project, name.file());
        let shown = || (self.show)(&project.shown_path(file));
        let load = || Some((shown(), project.document(file).ok()?, Lines::new(project.text(file).ok()?)));
        let (path, document, lines) = self.files.get(file.0 as usize)?.get_or_init(load).as_ref()?;
        let (line, column) = lines.position(document.span(name.id())?.start);
        write!(listing, "{path}:{line}:{column}").ok()
    }
}
