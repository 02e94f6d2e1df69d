//! A project over time: what is on disk, with an editor's open buffers in front of it.

use std::collections::BTreeMap;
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
    current: Snapshot,
}

impl Workspace {
    pub fn open(options: &ProjectOptions) -> Result<Workspace, Failure> {
        Ok(Workspace { buffers: BTreeMap::new(), current: Snapshot::open(options)? })
    }

    /// The project for one request, as of the last [`Workspace::refresh`] and with the buffers as they are now.
    pub fn snapshot(&self) -> Snapshot {
        self.current.for_request()
    }

    /// Lets a text count in place of a file's. The file need not exist yet.
    pub fn set_buffer(&mut self, path: &Path, text: String) -> Result<(), Failure> {
        let path = relative_to(self.current.root(), path);
        let position = self.current.files.iter().position(|file| file.path == path);
        self.buffers.insert(path, text);
        let Some(position) = position else { return self.refresh() };
        let mut files = self.current.files.to_vec();
        files[position] = self.latest(&self.current, &files[position], None);
        self.current = Snapshot::of(self.current.setting.clone(), files, Arc::default());
        Ok(())
    }

    pub fn close_buffer(&mut self, path: &Path) -> Result<(), Failure> {
        self.buffers.remove(&relative_to(self.current.root(), path));
        self.refresh()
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
