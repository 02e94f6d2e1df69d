//! The edited program, as the semantics sees it.

use jrefactor_java::{Ast, Draft, DraftFile, Field, FileId, Kind};
use jrefactor_semantics::{Sources, dotted_name};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Overlay<'a> {
    base: &'a dyn Sources,
    draft: &'a Draft<'a>,
    /// The touched files that still exist, each with its package.
    touched: Vec<(FileId, String)>,
    /// For the name of a top-level type, the positions in `touched` of the files that declare one.
    by_type_name: FxHashMap<&'a str, Vec<usize>>,
    /// The packages of the touched files, and all above them.
    packages: FxHashSet<String>,
}

/// The package that a file declares.
pub(super) fn package_of(ast: &Ast) -> String {
    ast.root().get(Field::Package).and_then(|package| package.get(Field::Path)).map(dotted_name).unwrap_or_default()
}

impl<'a> Overlay<'a> {
    pub fn new(base: &'a dyn Sources, draft: &'a Draft<'a>) -> Self {
        let mut overlay = Overlay {
            base,
            draft,
            touched: Vec::new(),
            by_type_name: FxHashMap::default(),
            packages: FxHashSet::default(),
        };
        for (file, state) in draft.files().filter(|(_, state)| !state.is_deleted) {
            for member in state.ast.root().list(Field::Members) {
                overlay.by_type_name.entry(member.name()).or_default().push(overlay.touched.len());
            }
            let package = package_of(&state.ast);
            let above = package.match_indices('.').map(|(dot, _)| &package[..dot]);
            overlay.packages.extend(above.chain([package.as_str()]).map(String::from));
            overlay.touched.push((file, package));
        }
        overlay
    }

    /// An answer of the old program, with some of the touched files in place of those that it had.
    fn revised<'s>(&self, mut files: Vec<FileId>, touched: impl Iterator<Item = &'s (FileId, String)>) -> Vec<FileId> {
        files.retain(|&file| self.draft.file(file).is_none());
        files.extend(touched.map(|(file, _)| *file));
        files.sort_unstable();
        files.dedup();
        files
    }

    /// The parsed file that answers for a new one, or for one that goes to another source root.
    fn model(&self, file: FileId) -> FileId {
        let location = self.draft.file(file).and_then(|state| state.location.as_ref());
        let is_created = |other| self.draft.file(other).is_some_and(|state| state.is_created());
        location.map_or(file, |it| if is_created(it.beside) { self.model(it.beside) } else { it.beside })
    }
}

impl Sources for Overlay<'_> {
    fn files(&self) -> Vec<FileId> {
        self.revised(self.base.files(), self.touched.iter())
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
        self.revised(self.base.files_mentioning(words), self.touched.iter())
    }

    fn may_mention(&self, file: FileId, word: &str) -> bool {
        let has_gained_it = |state: &DraftFile| {
            state.is_created() || state.new_nodes().any(|node| node.is(Kind::Text) && node.text() == word)
        };
        self.draft.file(file).is_some_and(has_gained_it) || self.base.may_mention(file, word)
    }

    fn files_declaring(&self, package: &str, name: &str) -> Vec<FileId> {
        let declaring = self.by_type_name.get(name).into_iter().flatten().map(|&index| &self.touched[index]);
        self.revised(self.base.files_declaring(package, name), declaring.filter(|(_, own)| own == package))
    }

    fn may_have_public_type(&self, name: &str) -> bool {
        self.base.may_have_public_type(name) || self.by_type_name.contains_key(name)
    }

    fn files_in_package(&self, package: &str) -> Vec<FileId> {
        self.revised(self.base.files_in_package(package), self.touched.iter().filter(|(_, own)| own == package))
    }

    fn distance(&self, file: FileId, other: FileId) -> u32 {
        self.base.distance(self.model(file), self.model(other))
    }

    fn root_key(&self, file: FileId) -> u64 {
        self.base.root_key(self.model(file))
    }

    fn barrier_to_file(&self, file: FileId, other: FileId) -> Option<String> {
        self.base.barrier_to_file(self.model(file), self.model(other))
    }

    fn barrier_to_library(&self, file: FileId, binary_name: &str) -> Option<String> {
        self.base.barrier_to_library(self.model(file), binary_name)
    }

    fn is_generated(&self, file: FileId) -> bool {
        self.base.is_generated(self.model(file))
    }

    fn is_processor_output(&self, file: FileId) -> bool {
        self.base.is_processor_output(self.model(file))
    }

    fn is_lent(&self, file: FileId) -> bool {
        self.base.is_lent(self.model(file))
    }

    fn lent_files(&self) -> Vec<FileId> {
        self.revised(self.base.lent_files(), self.touched.iter().filter(|(file, _)| self.is_lent(*file)))
    }

    fn files_named(&self, name: &str) -> Vec<FileId> {
        self.base.files_named(name)
    }

    fn texts_above(&self, file: FileId, among: &[FileId]) -> Vec<&str> {
        self.base.texts_above(self.model(file), among)
    }

    fn has_package(&self, package: &str) -> bool {
        self.packages.contains(package) || self.base.has_package(package)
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

    fn module_of_library_class(&self, binary_name: &str) -> Option<String> {
        self.base.module_of_library_class(binary_name)
    }

    fn release_beyond_jdk(&self, file: FileId) -> Option<u32> {
        self.base.release_beyond_jdk(self.model(file))
    }

    fn release(&self, file: FileId) -> Option<u32> {
        self.base.release(self.model(file))
    }
}
