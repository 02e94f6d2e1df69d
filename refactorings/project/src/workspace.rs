//! A project over time: what is on disk, with an editor's open buffers in front of it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jrefactor_problems::Failure;

use crate::file::{Content, File};
use crate::paths::relative_to;
use crate::walk::{Access, Found, is_java};
use crate::{ProjectOptions, Snapshot};

/// Hands out snapshots that share every file that has not changed, with its syntax tree.
pub struct Workspace {
    /// By their paths in the project.
    buffers: BTreeMap<PathBuf, String>,
    /// The paths of the files that `current` may be wrong about.
    outdated: BTreeSet<PathBuf>,
    current: Snapshot,
}

impl Workspace {
    pub fn open(options: &ProjectOptions) -> Result<Workspace, Failure> {
        Ok(Workspace { buffers: BTreeMap::new(), outdated: BTreeSet::new(), current: Snapshot::open(options)? })
    }

    /// The project for one request, as of the last refresh.
    pub fn snapshot(&self) -> Snapshot {
        self.current.for_request()
    }

    /// Lets a text count in place of a file's, which need not exist yet, or with `None` ends that. It holds from the next
    /// refresh of either kind.
    pub fn note_buffer(&mut self, path: &Path, text: Option<String>) {
        let path = relative_to(self.current.root(), path);
        match text {
            Some(text) => self.buffers.insert(path.clone(), text),
            None => self.buffers.remove(&path),
        };
        self.outdated.insert(path);
    }

    /// Takes in one file and the buffers. The rest of the disk is looked at only if one of these has come or gone.
    pub fn refresh_file(&mut self, path: &Path) -> Result<(), Failure> {
        self.outdated.insert(relative_to(self.current.root(), path));
        let (mut files, mut has_changed) = (self.current.files.to_vec(), false);
        for path in &self.outdated {
            let exists = self.buffers.contains_key(path) || self.current.root().join(path).exists();
            match files.iter_mut().find(|file| file.path.as_os_str() == path.as_os_str()) {
                Some(file) if exists => {
                    let latest = self.latest(&self.current, file, Some(file));
                    has_changed |= !Arc::ptr_eq(file, &latest);
                    *file = latest;
                }
                _ => return self.refresh(),
            }
        }
        if has_changed {
            self.current = Snapshot::of(self.current.setting.clone(), files, Arc::default());
        }
        self.outdated.clear();
        Ok(())
    }

    /// Takes in all changes on disk. Ids are positions in the new listing, so that answers come in the order of a fresh run.
    pub fn refresh(&mut self) -> Result<(), Failure> {
        let (root, options) = (self.current.root(), self.current.options());
        let mut found = Snapshot::list(root, options)?;
        self.buffers.keys().for_each(|path| add_unsaved(&mut found, root, path));
        let listed = Snapshot::new(root.into(), options, found)?;
        let numbered: Vec<(usize, &Arc<File>)> = listed.files.iter().enumerate().collect();
        let files = jrefactor_workers::map(&numbered, 64, |&(position, file)| {
            let earlier = self.current.files.get(position);
            self.latest(&listed, file, earlier.filter(|it| (&it.path, it.access) == (&file.path, file.access)))
        });
        self.current = Snapshot::of(listed.setting.clone(), files, Arc::default());
        self.outdated.clear();
        Ok(())
    }

    /// A listed file as it is now. Times of change are too coarse to trust, so a file that was read is compared whole.
    fn latest(&self, listed: &Snapshot, file: &Arc<File>, earlier: Option<&Arc<File>>) -> Arc<File> {
        let known = earlier.and_then(|earlier| Some((earlier, earlier.content.get()?.as_ref().ok()?)));
        let content = match self.buffers.get(&file.path) {
            Some(text) => Ok(Content::new(text.clone(), listed.encoding_of(file, text.as_bytes()))),
            None if known.is_some() => listed.read(file),
            None => return file.clone(),
        };
        match (known, &content) {
            (Some((earlier, known)), Ok(content)) if known.is_same_as(content) => earlier.clone(),
            _ => Arc::new(file.with_content(content)),
        }
    }
}

/// Lists a Java file that exists only as a buffer, where the walk would have found it.
fn add_unsaved(found: &mut Found, root: &Path, path: &Path) {
    let is_left_out = path.is_absolute() || found.skipped.iter().any(|(skipped, _)| path.starts_with(skipped));
    if is_java(path.as_os_str()) && !is_left_out && !root.join(path).exists() {
        let position = found.sources.partition_point(|(other, _)| other.as_path() < path);
        found.sources.insert(position, (path.into(), Access::Editable));
    }
}
