//! A source root that has no Java file yet. A plan says where a file goes by naming a neighbour, so it is lent one.

use std::path::Path;

use jrefactor_project::{Change, Snapshot};

/// The name of the neighbour, which declares nothing and is never written.
const PLACEHOLDER: &str = "package-info.java";

/// The project with a neighbour in a folder, if that has no Java file, lies in no other root, and exists or is named by the
/// build.
pub fn with_placeholder(project: &Snapshot, folder: &Path) -> Option<Snapshot> {
    let whole = project.root().join(folder);
    let folder = whole.strip_prefix(project.root()).ok()?;
    let path = folder.join(PLACEHOLDER);
    let is_free = project.source_roots().keys().all(|root| !root.starts_with(folder) && !folder.starts_with(root));
    let is_meant = whole.is_dir() || project.build().source_set_holding(&path).is_some();
    let change = Change { old_path: None, new_path: Some(path), text: String::new(), document: None };
    (is_free && is_meant).then(|| project.apply(vec![change]).ok())?
}

/// The same, for a path in an edit script that may be that of such a neighbour.
pub fn with_file(project: &Snapshot, path: &Path) -> Option<Snapshot> {
    with_placeholder(project, path.parent().filter(|_| path.ends_with(PLACEHOLDER) && project.file_at(path).is_err())?)
}
