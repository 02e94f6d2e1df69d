//! A source root that the user names by its folder.

use std::path::Path;

use jrefactor_java::Node;
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::{ProblemCode, with_slashes};
use jrefactor_semantics::Sources;

use super::Finder;

impl<'p> Finder<'_, 'p> {
    /// The `Unit` of a file whose packages start in this folder.
    pub(super) fn file_in_root(self, folder: &Path) -> Planned<Node<'p>> {
        let project = self.project;
        let real = |path: &Path| project.root().join(path).canonicalize().unwrap_or_else(|_| project.root().join(path));
        let (wanted, roots) = (real(folder), project.source_roots());
        let files = roots.iter().find(|(root, _)| real(root) == wanted).into_iter().flat_map(|(_, files)| files);
        let mut editable = files.filter(|&&file| !project.is_generated(file));
        editable.find_map(|&file| Some(project.ast(file)?.root())).ok_or_else(|| {
            let known: Vec<String> = roots.keys().map(|root| with_slashes(root)).take(8).collect();
            let message = format!("{} is no source root that may be edited", with_slashes(folder));
            Problem::bad_request(ProblemCode::NoSuchFile, message)
                .hint(format!("name an empty folder, or one of {}", known.join(", ")))
        })
    }
}
