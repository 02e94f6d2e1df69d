//! A name in the files that a refactoring neither checks nor changes.

use jrefactor_problems::ProblemCode;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::Project;
use super::walk::IGNORED;
use super::words::WordSearch;
use crate::limits;
use crate::lines::Lines;
use crate::parallel::map_on_all_cores;
use crate::problem::{Place, Problem, with_slashes};

/// Configuration, templates and other JVM languages: where a Java name can have an effect.
const EXTENSIONS: [&str; 21] = [
    "xml",
    "properties",
    "yaml",
    "yml",
    "json",
    "kt",
    "kts",
    "groovy",
    "gradle",
    "scala",
    "clj",
    "aj",
    "jsp",
    "xhtml",
    "fxml",
    "tld",
    "ftl",
    "vm",
    "pro",
    "mf",
    "bnd",
];

/// So many places are shown for one file.
const PLACES_SHOWN: usize = 3;

impl Project {
    /// A warning for each file other than the sources that has one of these names, simple or qualified, as a whole word.
    pub fn mentions_outside_java(&self, names: &[&str]) -> Vec<Problem> {
        let search = WordSearch::new(names);
        let ignored = self.ignored_sources();
        let files: Vec<_> = self.other_files.iter().filter(|path| may_name_java(path)).chain(&ignored).collect();
        map_on_all_cores(&files, 32, |path| self.mentions_in(path, &search)).into_iter().flatten().collect()
    }

    /// The files other than Java in a package's folders, among the sources or the `resources`.
    pub fn resources_in(&self, package: &str) -> Vec<&Path> {
        let names: PathBuf = package.split('.').collect();
        let is_in_package = |path: &&Path| {
            let Some(folder) = path.parent().filter(|it| !package.is_empty() && it.ends_with(&names)) else {
                return false;
            };
            folder.ends_with(Path::new("resources").join(&names))
                || self.ids().any(|it| self.file(it).folder() == folder)
        };
        self.other_files.iter().map(PathBuf::as_path).filter(is_in_package).collect()
    }

    /// A file of `META-INF/services` that lists the class with this binary name.
    pub fn service_file_listing(&self, class: &str) -> Option<&Path> {
        let lists_it = |path: &Path| {
            let bytes = limits::TEXT_FILE.read_file(&self.root.join(path)).unwrap_or_default();
            String::from_utf8_lossy(&bytes).lines().any(|line| line.split('#').next().map(str::trim) == Some(class))
        };
        self.other_files.iter().map(PathBuf::as_path).find(|path| is_service_file(path) && lists_it(path))
    }

    /// The Java files that git ignores but that lie in a source root, where a compiler would find them.
    fn ignored_sources(&self) -> Vec<PathBuf> {
        let is_in_source_root = |path: &Path| {
            let folder = path.parent().unwrap_or(path);
            let neighbour = self.ids().find(|&file| self.path(file).starts_with(folder));
            neighbour.is_some_and(|file| folder.starts_with(self.source_root(file)))
        };
        let ignored = self.skipped.iter().filter(|(path, reason)| *reason == IGNORED && is_in_source_root(path));
        let entries =
            ignored.flat_map(|(path, _)| WalkBuilder::new(self.root.join(path)).standard_filters(false).build());
        let files = entries.flatten().filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
        let paths = files.filter_map(|entry| entry.path().strip_prefix(&self.root).ok().map(PathBuf::from));
        let mut sources: Vec<_> =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "java")).collect();
        sources.sort();
        sources
    }

    fn mentions_in(&self, path: &Path, search: &WordSearch) -> Option<Problem> {
        let bytes = limits::TEXT_FILE.read_file(&self.root.join(path)).ok()?;
        let (text, shown) = (String::from_utf8_lossy(&bytes), with_slashes(path));
        let mut spans: Vec<_> = search.find_all(&text);
        // A service is registered in a file that has the name of its interface.
        let file_name = path.file_name()?.to_str().filter(|_| is_service_file(path)).unwrap_or_default();
        let message = match (search.find_all(file_name).into_iter().next(), spans.as_slice()) {
            (Some(span), _) => format!("`{}` is in the name of {shown}, which is not renamed", &file_name[span]),
            (None, []) => return None,
            (None, [only]) => format!("`{}` appears in {shown}, which is not changed", &text[only.clone()]),
            (None, [first, ..]) => {
                format!("`{}` appears {} times in {shown}, which is not changed", &text[first.clone()], spans.len())
            }
        };
        if spans.is_empty() {
            spans.push(0..0);
        }
        let lines = Lines::new(&text);
        let places = spans.into_iter().take(PLACES_SHOWN).map(|span| Place::new(shown.clone(), &lines, span));
        let problem = Problem::warning(ProblemCode::NameOutsideJava, message);
        Some(places.fold(problem, Problem::at).with_hint("if it means the same thing there, change it by hand"))
    }
}

fn may_name_java(path: &Path) -> bool {
    let has_extension = |known: &&str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
    EXTENSIONS.iter().any(has_extension) || path.components().any(|part| part.as_os_str() == "META-INF")
}

fn is_service_file(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.ends_with("META-INF/services"))
}
