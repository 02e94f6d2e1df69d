//! The classes whose objects a library binds by their properties, as far as the project shows.

use jrefactor_java::{Field, FileId, Kind, Node};
use jrefactor_semantics::{Class, Declaration, Type};
use rustc_hash::FxHashSet;

use crate::Ties;
use crate::annotated::{self, Annotation, is_call_of};
use crate::properties::{self, nodes_in};
use crate::tables::{Binder, Pin};
use crate::words::{Words, line_before};

/// How many classes may lie between one that is known to be bound and one that it holds.
const DEEPEST_HOLDER: usize = 2;

impl<'o> Ties<'_, 'o, '_> {
    /// Each level of holders costs one search of the project.
    pub(super) fn is_bound(&self, row: &Binder, class: Class<'o>) -> bool {
        let mut classes = vec![class];
        for depth in 0..=DEEPEST_HOLDER {
            let mut family = classes.iter().flat_map(|&it| self.old.class_and_ancestors(it));
            if family.any(|it| annotated::is_held(self.old, it, &row.annotation))
                || self.are_passed(row, &classes, depth)
            {
                return true;
            }
            classes = if depth < DEEPEST_HOLDER { self.holders(row, &classes, depth + 1) } else { Vec::new() };
            if classes.is_empty() {
                break;
            }
        }
        false
    }

    fn holds(&self, type_: Type<'o>, classes: &[Class<'o>]) -> bool {
        let is_one =
            |it: Class<'o>| it.node().is_some() && classes.iter().any(|&class| self.old.is_subclass(it, class));
        type_.any(&mut |it: Type<'o>| it.class().is_some_and(is_one))
    }

    /// Whether one of the classes is given to a call of the library, or passes through a handler.
    fn are_passed(&self, row: &Binder, classes: &[Class<'o>], depth: usize) -> bool {
        let is_declared_with =
            |node| self.old.declared_by(node).is_some_and(|it| self.holds(properties::type_of(self.old, it), classes));
        let binds = |node: Node<'o>| match node.kind() {
            Kind::Call => {
                is_call_of(self.old, node, &row.call)
                    && node.list(Field::Arguments).any(|it| self.holds(self.old.type_of(it), classes))
            }
            Kind::Method | Kind::Parameter => {
                let class =
                    node.parent().filter(|_| node.is(Kind::Method) && annotated::written_on(node).next().is_some());
                [Some(node), class].into_iter().any(|it| annotated::has(self.old, it, &row.handlers))
                    && is_declared_with(node)
                    && self.has_library(row)
            }
            _ => false,
        };
        // Of the two searches, the one that is needed anyway comes first.
        let files = match depth < DEEPEST_HOLDER {
            true => self.files_with_both(&names(classes), &passing_words(row)),
            false => self.files_with_both(&passing_words(row), &names(classes)),
        };
        files.into_iter().any(|it| !nodes_in(self.old, &[it], binds).is_empty())
    }

    /// The other classes with an instance field for one of these.
    fn holders(&self, row: &Binder, classes: &[Class<'o>], depth: usize) -> Vec<Class<'o>> {
        let words = Words::new(names(classes));
        let may_hold = |text: &str| words.places(text).any(|span| may_be_in_field(text, span.start));
        let mut files: Vec<FileId> = self.files_mentioning(&names(classes));
        files.retain(|&file| self.snapshot.text(file).is_ok_and(may_hold));
        if files.is_empty() || !self.is_in_use(row) {
            return Vec::new();
        }
        if depth == DEEPEST_HOLDER {
            files = self.near_library(row, files);
        }
        let is_field = |node: Node<'o>| {
            node.parent().is_some_and(|it| it.is(Kind::Field) || (it.is(Kind::Record) && node.is(Kind::Parameter)))
        };
        let fields = nodes_in(self.old, &files, is_field).into_iter().filter_map(|node| self.old.field_of(node));
        let holding = fields.filter(|&it| !it.is_static() && self.holds(self.old.field_type(it), classes));
        let mut holders: Vec<Class<'o>> = holding.map(|it| it.owner()).filter(|it| !classes.contains(it)).collect();
        holders.dedup();
        holders
    }

    /// Those of some files that name the library, or are named where it is called.
    fn near_library(&self, row: &Binder, mut files: Vec<FileId>) -> Vec<FileId> {
        let (stem, text) =
            (|file| self.old.sources().file_stem(file), |file| self.snapshot.text(file).unwrap_or_default());
        let (stems, library) = (Words::new(files.iter().map(|&it| stem(it))), Words::new(packages(row)));
        let callers = self.files_mentioning(&passing_words(row)).into_iter().map(text);
        let named: FxHashSet<&str> = callers.flat_map(|text| stems.places(text).map(|span| &text[span])).collect();
        files.retain(|&file| named.contains(stem(file)) || library.are_in(text(file)));
        files
    }

    /// Whether any file names the library's package or a handler.
    fn is_in_use(&self, row: &Binder) -> bool {
        let calls = row.call.simple().filter(|_| row.annotation.is_empty());
        !self.files_mentioning(&packages(row).chain(calls).chain(row.handlers.simple()).collect::<Vec<_>>()).is_empty()
    }

    /// The annotation of a handler that has a parameter of a class filled from the request.
    pub(crate) fn handler_filling(&self, row: &Pin, class: Class<'o>) -> Option<Annotation<'o>> {
        let handlers: Vec<&str> = row.passed_to.iter().filter_map(|it| Some(it.rsplit_once('.')?.0)).collect();
        self.files_mentioning(&handlers).first()?;
        let classes: Vec<Class<'o>> = self.old.direct_subclasses(class).into_iter().chain([class]).collect();
        let files = self.files_with_both(&handlers, &names(&classes));
        nodes_in(self.old, &files, |it| it.is(Kind::Parameter)).into_iter().find_map(|parameter| {
            let handler = annotated::find(self.old, parameter.parent()?, &row.passed_to)?;
            let own = properties::type_of(self.old, Declaration::Local(parameter)).class()?;
            let is_filled = !annotated::has(self.old, Some(parameter), &row.unless_passed_with);
            (is_filled && self.old.is_subclass(own, class)).then_some(handler)
        })
    }

    /// Whether the library's annotations would compile.
    fn has_library(&self, row: &Binder) -> bool {
        let is_build_file = |file: &_| {
            self.snapshot
                .path(*file)
                .file_name()
                .is_some_and(|it| it == "pom.xml" || it.to_string_lossy().starts_with("build.gradle"))
        };
        let names_it = |text: &str| row.libraries.iter().any(|word| text.contains(word));
        self.old.class_named(&row.write).is_some_and(|it| !it.is_missing())
            || self
                .snapshot
                .other_files()
                .filter(is_build_file)
                .any(|file| self.snapshot.text(file).is_ok_and(names_it))
    }
}

fn passing_words(row: &Binder) -> Vec<&str> {
    row.call.simple().chain(row.handlers.simple()).collect()
}

/// The last words of the packages of its annotations.
fn packages(row: &Binder) -> impl Iterator<Item = &str> {
    row.annotation.iter().filter_map(|it| it.rsplit('.').find(|it| !["*", "annotations"].contains(it)))
}

fn names<'p>(classes: &[Class<'p>]) -> Vec<&'p str> {
    classes.iter().map(|class| class.name()).collect()
}

/// Whether the name of a type may be in a field or a record's header. It spares the parsing of most files that use it.
fn may_be_in_field(text: &str, at: usize) -> bool {
    let before = line_before(text, at);
    let is_deep = before.starts_with("        ") || before.starts_with("\t\t");
    let has_visibility = ["private ", "protected ", "public "].iter().any(|word| before.contains(word));
    match text[at..].chars().find(|letter| "=;(){.".contains(*letter)) {
        Some(';') => !before.starts_with("import "),
        Some('=') => has_visibility || !is_deep,
        Some('.') => has_visibility,
        _ => text[..at].rsplit(['{', '}', ';']).next().is_some_and(|header| header.contains("record ")),
    }
}
