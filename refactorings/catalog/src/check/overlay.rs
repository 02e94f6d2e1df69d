//! The edited program, as the semantics sees it.

use jrefactor_java::{Ast, Draft, Field, FileId};
use jrefactor_semantics::{Sources, dotted_name};

pub(super) struct Overlay<'a> {
    base: &'a dyn Sources,
    draft: &'a Draft<'a>,
    /// The touched files that still exist, each with its package.
    touched: Vec<(FileId, String)>,
}

/// The package that a file declares.
pub(super) fn package_of(ast: &Ast) -> String {
    ast.root().get(Field::Package).and_then(|package| package.get(Field::Path)).map(dotted_name).unwrap_or_default()
}

impl<'a> Overlay<'a> {
    pub fn new(base: &'a dyn Sources, draft: &'a Draft<'a>) -> Self {
        let existing = draft.files().filter(|(_, state)| !state.is_deleted);
        Overlay { base, draft, touched: existing.map(|(file, state)| (file, package_of(&state.ast))).collect() }
    }

    /// An answer of the old program, with the touched files that `belongs` picks in place of those that it had.
    fn revised(&self, mut files: Vec<FileId>, belongs: impl Fn(FileId, &str) -> bool) -> Vec<FileId> {
        files.retain(|&file| self.draft.file(file).is_none());
        files.extend(self.touched.iter().filter(|(file, package)| belongs(*file, package)).map(|(file, _)| *file));
        files.sort_unstable();
        files
    }

    /// The parsed file that answers for a new one.
    fn model(&self, file: FileId) -> FileId {
        let created = self.draft.file(file).filter(|state| state.is_created());
        created.and_then(|state| state.location.as_ref()).map_or(file, |location| self.model(location.beside))
    }
}

impl Sources for Overlay<'_> {
    fn files(&self) -> Vec<FileId> {
        self.revised(self.base.files(), |_, _| true)
    }

    fn ast(&self, file: FileId) -> Option<&Ast> {
        match self.draft.file(file) {
            Some(state) => (!state.is_deleted).then_some(&state.ast),
            None => self.base.ast(file),
        }
    }

    fn file_stem(&self, file: FileId) -> &str {
        let location = self.draft.file(file).and_then(|state| state.location.as_ref());
        location.map_or_else(|| self.base.file_stem(file), |location| &location.stem)
    }

    /// A touched file may mention anything.
    fn files_mentioning(&self, words: &[&str]) -> Vec<FileId> {
        self.revised(self.base.files_mentioning(words), |_, _| true)
    }

    fn files_declaring(&self, package: &str, name: &str) -> Vec<FileId> {
        let declares = |file: FileId| {
            self.ast(file).is_some_and(|ast| ast.root().list(Field::Members).any(|member| member.name() == name))
        };
        self.revised(self.base.files_declaring(package, name), |file, own| own == package && declares(file))
    }

    fn files_in_package(&self, package: &str) -> Vec<FileId> {
        self.revised(self.base.files_in_package(package), |_, own| own == package)
    }

    fn distance(&self, file: FileId, other: FileId) -> u32 {
        self.base.distance(self.model(file), self.model(other))
    }

    fn is_generated(&self, file: FileId) -> bool {
        self.base.is_generated(self.model(file))
    }

    fn has_package(&self, package: &str) -> bool {
        let is_within =
            |own: &str| own.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        self.touched.iter().any(|(_, own)| is_within(own)) || self.base.has_package(package)
    }

    fn class_bytes(&self, binary_name: &str) -> Option<Vec<u8>> {
        self.base.class_bytes(binary_name)
    }

    fn module_bytes(&self, module: &str) -> Option<Vec<u8>> {
        self.base.module_bytes(module)
    }

    fn module_of_package(&self, package: &str) -> Option<String> {
        self.base.module_of_package(package)
    }

    fn release(&self, file: FileId) -> Option<u32> {
        self.base.release(self.model(file))
    }
}
