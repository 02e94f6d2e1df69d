//! The habits of a file, which new code in it follows.
//!
//! A [`Style`] is what all printing needs, and is read at once. A [`Habit`] is read when first asked for: from the file,
//! or from a few others if that does not show it. So are the [`LineHabits`], which say how long lines get and where they break.

mod breaks;
mod lines;
mod style;
mod votes;
mod widths;

use std::cell::RefCell;

use crate::ast::{FileId, NodeRef};
use crate::draft::{Documents, Draft, DraftFile};
use crate::print::{Source, line_breaks};
pub(crate) use breaks::Breaking;
pub(crate) use lines::{LineHabits, Surroundings};
pub use lines::{LineLimit, LineRules};
pub(crate) use style::Style;

/// How many places of a file are looked at. Habits show early, and files can be long.
const SAMPLE: usize = 40;

/// How many other files are asked about a habit that a file does not show.
const NEIGHBOURS: usize = 12;

/// A choice that a project makes in one way throughout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Habit {
    /// `final` on the locals that keep their value.
    FinalLocals,
    /// `final` on such parameters of methods and constructors.
    FinalParameters,
    /// Static fields before instance fields.
    ConstantsFirst,
    /// Member types after the methods.
    TypesLast,
    /// `call( a )`
    PaddedArguments,
    /// `void method( int a )`
    PaddedParameters,
    /// `if ( a )`
    PaddedHeaders,
    /// `( a + b ) * c`
    PaddedOperands,
    /// `{}` on one line.
    TightEmptyBodies,
    /// A blank line between any two fields.
    FieldsApart,
    /// One between a static field and an instance field.
    ConstantsApart,
    /// One after a field that has a doc comment or an annotation above it.
    DocumentedFieldsApart,
    /// One between static imports and the others.
    StaticImportsApart,
    /// One between the JDK's imports and the others.
    JdkImportsApart,
    /// One between other imports that begin with different names.
    ImportRootsApart,
    StaticImportsLast,
    /// `java` before `com`.
    JdkImportsFirst,
    /// `java` after `org`.
    JdkImportsLast,
}

impl Habit {
    /// How often it must be seen. A single `final` or `{}` may have a reason of its own.
    fn quorum(self) -> usize {
        match self {
            Habit::FinalLocals | Habit::FinalParameters => 2,
            Habit::TightEmptyBodies => 3,
            _ => 1,
        }
    }

    /// Whether it is assumed where nothing shows it.
    fn is_usual(self) -> bool {
        self == Habit::StaticImportsApart
    }
}

/// The habits of one file, as it was before any edit.
pub struct Habits<'a> {
    documents: &'a dyn Documents,
    file: Option<FileId>,
    known: RefCell<Vec<(Habit, bool)>>,
}

impl<'a> Habits<'a> {
    pub(crate) fn of(documents: &'a dyn Documents, file: Option<FileId>) -> Self {
        Habits { documents, file, known: RefCell::default() }
    }

    pub fn has(&self, habit: Habit) -> bool {
        let known = self.known.borrow().iter().find(|it| it.0 == habit).map(|it| it.1);
        known.unwrap_or_else(|| {
            let verdict = self.read(habit).unwrap_or(habit.is_usual());
            self.known.borrow_mut().push((habit, verdict));
            verdict
        })
    }

    /// The unit of indentation of the first file that shows one.
    pub(crate) fn unit(&self) -> Option<String> {
        self.files().find_map(|source| Style::of(source).unit)
    }

    /// The file, and then those near it. None is read before it is needed.
    fn files(&self) -> impl Iterator<Item = Source<'a>> {
        let documents = self.documents;
        let own = self.file.and_then(|file| documents.document(file));
        let others = own.into_iter().flat_map(move |own| documents.neighbours(own.ast().file())).take(NEIGHBOURS);
        own.into_iter().chain(others).map(Source)
    }

    /// The first files that show the choice decide. It is a habit if it is made over twice as often as not.
    fn read(&self, habit: Habit) -> Option<bool> {
        let (mut kept, mut broken) = (0, 0);
        self.files().find_map(|source| {
            for vote in votes::on(habit, source).take(SAMPLE) {
                *(if vote { &mut kept } else { &mut broken }) += 1;
            }
            (broken > 0 || kept >= habit.quorum()).then_some(kept > 2 * broken)
        })
    }
}

impl DraftFile {
    /// The file whose habits this one has: itself, or for a new one that which it came from.
    pub fn model(&self) -> FileId {
        self.location.as_ref().filter(|_| self.is_created()).map_or(self.ast.file(), |location| location.beside)
    }
}

impl<'a> Draft<'a> {
    pub fn habits(&self, file: FileId) -> Habits<'a> {
        Habits::of(self.documents(), Some(self.file(file).map_or(file, DraftFile::model)))
    }

    /// Whether a blank line stands somewhere between two parsed nodes of one file.
    pub fn are_apart(&self, first: NodeRef, second: NodeRef) -> bool {
        let between = self.documents().document(first.file).and_then(|document| {
            document.text().get(document.span(first.node)?.end..document.span(second.node)?.start)
        });
        between.is_some_and(has_blank_line)
    }
}

fn has_blank_line(text: &str) -> bool {
    text.split(|character: char| !character.is_ascii_whitespace()).any(|space| line_breaks(space) > 1)
}

/// Whether imports that begin with this name are the JDK's.
pub fn is_jdk_root(root: &str) -> bool {
    matches!(root, "java" | "javax")
}
