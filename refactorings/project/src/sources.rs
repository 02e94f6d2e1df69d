//! The project, as the semantics sees it.

use std::path::Path;
use std::sync::atomic::Ordering;

use jrefactor_java::{Ast, Document, Documents, FileId};
use jrefactor_semantics::Sources;
use memchr::memmem;

use crate::Snapshot;
use crate::file::Content;
use crate::walk::Access;
use crate::words::WordSearch;

/// Making the files' word filters takes about as long as this many searches. Recipes need more, most refactorings fewer.
const SEARCHES_WITHOUT_FILTERS: usize = 12;

/// Where Maven and Gradle put what annotation processors generate. Other generators read files that are not Java.
const PROCESSOR_FOLDERS: [&str; 6] =
    ["annotations", "test-annotations", "annotationProcessor", "ap_generated_sources", "apt", "kapt"];

impl Sources for Snapshot {
    fn files(&self) -> Vec<FileId> {
        self.java_files().to_vec()
    }

    fn ast(&self, file: FileId) -> Option<&Ast> {
        Documents::document(self, file).map(Document::ast)
    }

    fn file_stem(&self, file: FileId) -> &str {
        self.file(file).stem()
    }

    fn files_mentioning(&self, words: &[&str]) -> Vec<FileId> {
        let (files, search) = (self.files(), WordSearch::new(words));
        let searches = self.setting.searches.fetch_add(1, Ordering::Relaxed);
        let has_one = |content: &Content| {
            (searches < SEARCHES_WITHOUT_FILTERS || words.iter().any(|word| content.words().may_have(word)))
                && search.is_in(content.plain_text())
        };
        // A file that cannot be read might mention anything.
        let mentions = |&file: &FileId| self.content(file).ok().is_none_or(has_one).then_some(file);
        let files_per_thread = if searches > SEARCHES_WITHOUT_FILTERS { 4096 } else { 64 };
        jrefactor_workers::map(&files, files_per_thread, mentions).into_iter().flatten().collect()
    }

    fn may_mention(&self, file: FileId, word: &str) -> bool {
        self.content(file)
            .ok()
            .is_none_or(|content| memmem::find(content.plain_text().as_bytes(), word.as_bytes()).is_some())
    }

    fn files_declaring(&self, package: &str, name: &str) -> Vec<FileId> {
        self.find_type(package, name)
    }

    fn may_have_public_type(&self, name: &str) -> bool {
        self.is_small() || self.namesakes(name).next().is_some()
    }

    fn files_in_package(&self, package: &str) -> Vec<FileId> {
        self.package_members(package)
    }

    fn distance(&self, file: FileId, other: FileId) -> u32 {
        // Each rank outweighs any number of folders.
        const RANK: u32 = 1000;
        let (build, steps) = (self.build(), steps_between(self.source_root(file), self.source_root(other)));
        let rank = match (self.source_set(file), self.source_set(other)) {
            _ if steps == 0 => 0,
            (None, None) => 0,
            (Some(own), Some(theirs)) if own.id == theirs.id => 0,
            (Some(own), Some(theirs)) => {
                let is_seen = build.dependencies(own).sees.contains(&theirs.id);
                2 * u32::from(!is_seen) + u32::from(own.id.module != theirs.id.module) + 1
            }
            _ => 4,
        };
        rank * RANK + steps
    }

    fn root_key(&self, file: FileId) -> u64 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, self.source_root(file))
    }

    fn barrier_to_file(&self, file: FileId, other: FileId) -> Option<String> {
        self.why_not_file(file, other).filter(|_| !self.is_lent(file) && !self.is_lent(other))
    }

    fn barrier_to_library(&self, file: FileId, binary_name: &str) -> Option<String> {
        self.why_not_library(file, binary_name)
    }

    fn is_generated(&self, file: FileId) -> bool {
        self.files.get(file.0 as usize).is_some_and(|file| file.access != Access::Editable)
    }

    fn is_processor_output(&self, file: FileId) -> bool {
        let is_theirs = |folder: &std::ffi::OsStr| PROCESSOR_FOLDERS.iter().any(|it| folder == *it);
        self.files.get(file.0 as usize).is_some_and(|it| it.access == Access::Generated)
            && self.source_root(file).iter().any(is_theirs)
    }

    fn is_lent(&self, file: FileId) -> bool {
        self.is_lent_file(file)
    }

    fn lent_files(&self) -> Vec<FileId> {
        self.all_lent_files()
    }

    fn files_named(&self, name: &str) -> Vec<FileId> {
        self.other_files().filter(|&file| self.path(file).ends_with(name)).collect()
    }

    fn texts_above(&self, file: FileId, among: &[FileId]) -> Vec<&str> {
        let mut above = among.to_vec();
        above.retain(|&other| self.path(file).starts_with(self.file(other).folder()));
        above.sort_by_key(|&other| self.path(other).as_os_str().len());
        above.into_iter().filter_map(|other| self.text(other).ok()).collect()
    }

    fn has_package(&self, package: &str) -> bool {
        self.has_package_folder(package) || self.library_has_package(package) || self.has_source_package(package)
    }

    fn class_bytes(&self, binary_name: &str) -> Option<Vec<u8>> {
        let Some(jdk) = self.jdk() else { return self.class_on_classpath(binary_name) };
        let bytes = jdk.class_bytes(binary_name, self.older_api());
        // Only the JDK may define `java.*`, so these lookups open no jar.
        if bytes.is_some() || binary_name.starts_with("java/") {
            return bytes;
        }
        self.class_on_classpath(binary_name)
    }

    fn module_bytes(&self, module: &str) -> Option<Vec<u8>> {
        let in_jdk = self.jdk().and_then(|jdk| jdk.module_bytes(module, self.older_api()));
        in_jdk.or_else(|| self.classpath().module_bytes(module))
    }

    fn module_of_package(&self, package: &str) -> Option<String> {
        self.jdk()?.module_of_package(package).map(String::from)
    }

    fn module_of_library_class(&self, binary_name: &str) -> Option<String> {
        let package = binary_name.rsplit_once('/')?.0.replace('/', ".");
        self.module_of_package(&package).or_else(|| self.classpath().module_of_class(binary_name))
    }

    fn release_beyond_jdk(&self, file: FileId) -> Option<u32> {
        let version = self.jdk()?.version?;
        self.options().release.or_else(|| self.source_set(file)?.release).filter(|&release| release > version)
    }

    fn release(&self, file: FileId) -> Option<u32> {
        self.options().release.or_else(|| {
            let set = self.source_set(file)?;
            set.release_doubt.iter().for_each(|cause| self.trouble.warn(self.doubt(set, "release", cause)));
            set.release
        })
    }
}

/// How many folders one goes up and then down from one folder to another.
fn steps_between(from: &Path, to: &Path) -> u32 {
    let shared = from.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    (from.components().count() + to.components().count() - 2 * shared) as u32
}
