//! The source folders that a build names, and that a walk of the project does not enter.

use std::collections::BTreeSet;
use std::path::Path;

use jrefactor_problems::Failure;
use rustc_hash::FxHashSet;

use super::Recording;
use crate::ignores;
use crate::walk::{self, Access, Found};

impl Recording {
    /// Adds their files to what a walk has found. They are only read, like all that the build makes.
    pub(crate) fn add_sources(&self, found: &mut Found, root: &Path, excludes: &[String]) -> Result<(), Failure> {
        let tasks = self.tasks.iter().filter(|task| task.is_in(root));
        let generated: FxHashSet<_> =
            tasks.clone().flat_map(|task| &task.generated).map(|it| within(root, it)).collect();
        let skipped: FxHashSet<_> = found.skipped.iter().map(|(path, _)| path.as_path()).collect();
        let exclude_rules = ignores::exclude_rules(root, excludes)?;
        let is_missed = |folder: &&Path| {
            folder.is_absolute()
                || (folder.ancestors().any(|above| skipped.contains(above))
                    && !exclude_rules.matched_path_or_any_parents(folder, true).is_ignore())
        };
        let folders =
            tasks.flat_map(|task| &task.folders).filter(|folder| folder.is_dir() && !root.starts_with(folder));
        let missed: BTreeSet<_> =
            folders.map(|folder| within(root, folder)).filter(is_missed).map(Into::into).collect();
        let more = walk::walk(root, &Vec::from_iter(missed), excludes)?.sources;
        let read_only = |access| if access == Access::Editable { Access::Generated } else { access };
        for (path, access) in &mut found.sources {
            if path.ancestors().any(|folder| generated.contains(folder)) {
                *access = read_only(*access);
            }
        }
        if !more.is_empty() {
            found.sources.extend(more.into_iter().map(|(path, access)| (path, read_only(access))));
            found.sources.sort_by(|one, other| one.0.cmp(&other.0));
            found.sources.dedup_by(|one, other| one.0 == other.0);
        }
        Ok(())
    }
}

fn within<'a>(root: &Path, path: &'a Path) -> &'a Path {
    path.strip_prefix(root).unwrap_or(path)
}
