//! Taking in the results of refactorings, and summing them up for the disk.

use std::cell::LazyCell;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use jrefactor_java::FileId;
use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Snapshot;
use crate::change::{Change, Revision, Version};
use crate::file::{Content, File, History};
use crate::walk::Access;

impl Snapshot {
    /// The project after some changes in memory. It shares all other files, read and parsed, with this one.
    pub fn apply(&self, changes: Vec<Change>) -> Result<Snapshot, Failure> {
        let by_path: FxHashMap<_, _> = self.all_ids().map(|file| (self.path(file).as_os_str(), file)).collect();
        let find = |path: &PathBuf| by_path.get(path.as_os_str()).copied().ok_or_else(|| self.no_such_file(path));
        let (mut files, mut arrivals, mut keeps_index) = (self.files.to_vec(), Vec::new(), true);
        for change in changes {
            let old = change.old_path.as_ref().map(find).transpose()?;
            let stays = change.new_path == change.old_path;
            let revised = Arc::new(self.revised(old, change)?);
            keeps_index = keeps_index && stays && !old.is_some_and(|old| self.may_outdate_index(old, &revised));
            arrivals.extend((!stays && revised.exists()).then_some(old.unwrap_or(FileId(files.len() as u32))));
            match old {
                Some(old) => files[old.0 as usize] = revised,
                None => files.push(revised),
            }
        }
        let index = if keeps_index { self.index.clone() } else { Arc::default() };
        let next = Snapshot::of(self.setting.clone(), files, index);
        next.check_arrivals(&arrivals).map(|()| next)
    }

    fn revised(&self, old: Option<FileId>, change: Change) -> Result<File, Failure> {
        let original = old.map(|old| self.original(old)).transpose()?.flatten();
        let history = if change.new_path.is_some() { History::Changed(original) } else { History::Deleted(original) };
        let path = change.new_path.or(change.old_path).unwrap_or_default();
        let file = File::at(path);
        let encoding = old.and_then(|old| Some(self.content(old).ok()?.encoding));
        let encoding = encoding.unwrap_or_else(|| self.encoding_of(&file, change.text.as_bytes()));
        let content = Content::new(change.text, encoding);
        if let Some(document) = change.document.filter(|document| Some(document.ast().file()) == old) {
            content.document.get_or_init(|| Ok(document));
        }
        Ok(File { history, content: OnceLock::from(Ok(content)), ..file })
    }

    /// After a change so large that it kept no documents, a new index costs less than a look at each outline.
    fn may_outdate_index(&self, file: FileId, new: &File) -> bool {
        let Some(Ok(content)) = new.content.get().filter(|_| new.is_java) else { return false };
        let has_changed = || self.content(file).ok().is_none_or(|old| !old.has_outline_of(content));
        // An index that is not made yet must not be shared either: the two snapshots would fill it differently.
        self.index.get().is_none() || content.document.get().is_none() || has_changed()
    }

    /// The Java files that changes have made, moved or given another text.
    pub fn changed_java_files(&self) -> Vec<FileId> {
        let is_changed = |&id: &FileId| match (&self.file(id).history, self.text(id)) {
            (History::Changed(Some(old)), Ok(text)) => old.path != self.path(id) || old.bytes != self.encode(id, text),
            (history, _) => matches!(history, History::Changed(_)),
        };
        self.java_files().iter().copied().filter(is_changed).collect()
    }

    /// The file as it is on disk, if it may be edited.
    fn original(&self, id: FileId) -> Result<Option<Box<Version>>, Failure> {
        let file = self.file(id);
        if let History::Changed(original) | History::Deleted(original) = &file.history {
            return Ok(original.clone());
        }
        let refuse = |code, why: &str| {
            let problem = Problem::error(code, format!("cannot change {}: {why}", self.shown_path(id)));
            Err(Failure::refused(vec![problem.at(self.place(id, 0..0))]))
        };
        let content = self.content(id).map_err(|cause| Failure::bad_input(self.unreadable(id, cause)))?;
        let bytes = content.encoding.encode(&content.text);
        match file.access {
            Access::Generated => refuse(ProblemCode::NotEditable, "it is generated"),
            Access::Outside => refuse(ProblemCode::NotEditable, "it lies outside the project"),
            Access::Editable if content.bytes.as_ref().is_some_and(|stored| *stored != bytes) => refuse(
                ProblemCode::WrongEncoding,
                &format!("some of its bytes would not survive as {}", content.encoding.name()),
            ),
            Access::Editable => Ok(Some(Box::new(Version { path: file.path.clone(), bytes }))),
        }
    }

    /// A file that is created or renamed needs a free place in the project.
    fn check_arrivals(&self, arrivals: &[FileId]) -> Result<(), Failure> {
        if arrivals.is_empty() {
            return Ok(());
        }
        let mut occupants: FxHashMap<&Path, usize> = arrivals.iter().map(|&file| (self.path(file), 0)).collect();
        self.all_ids().for_each(|file| occupants.get_mut(self.path(file)).into_iter().for_each(|count| *count += 1));
        let vacated = LazyCell::new(|| self.former_paths());
        for &file in arrivals {
            let path = self.path(file);
            if !path.components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(outside(path));
            }
            // What is on disk may be a file that has been taken over, perhaps under a name in another case.
            let is_same =
                |old: &&Path| same_file::is_same_file(self.root().join(old), self.root().join(path)).unwrap_or(false);
            let is_vacated = || vacated.get(&with_slashes(path).to_lowercase()).into_iter().flatten().any(is_same);
            if occupants[path] > 1 || (self.root().join(path).symlink_metadata().is_ok() && !is_vacated()) {
                let problem = Problem::error(ProblemCode::FileExists, format!("{} exists already", with_slashes(path)));
                return Err(Failure::refused(vec![problem.at(self.place(file, 0..0))]));
            }
        }
        Ok(())
    }

    /// Where the changed and deleted files lie on disk, by their paths in lower case.
    fn former_paths(&self) -> FxHashMap<String, Vec<&Path>> {
        let mut paths = FxHashMap::<_, Vec<_>>::default();
        for file in self.files.iter() {
            if let History::Changed(Some(original)) | History::Deleted(Some(original)) = &file.history {
                paths.entry(with_slashes(&original.path).to_lowercase()).or_default().push(original.path.as_path());
            }
        }
        paths
    }

    /// What all changes so far do to the disk, in the order of the paths.
    pub fn revisions(&self) -> Result<Vec<Revision>, Failure> {
        let mut revisions = Vec::new();
        for file in self.files.iter() {
            let (History::Changed(old) | History::Deleted(old)) = &file.history else { continue };
            let content = file.content.get().and_then(|content| content.as_ref().ok()).filter(|_| file.exists());
            let new = content.map(|content| {
                let was = old.as_ref().filter(|_| !content.encoding.is_lossless());
                let was = was.map(|old| content.encoding.decode(old.bytes.clone())).unwrap_or_default();
                let bytes = content.encoding.encode_in_place_of(&content.text, &was, file.escape());
                Version { path: file.path.clone(), bytes }
            });
            let revision = Revision { old: old.as_deref().cloned(), new };
            revisions.push(self.through_no_link(revision)?);
        }
        let mut revisions = without_chains(revisions);
        revisions.retain(|revision| revision.old != revision.new);
        revisions.sort_by(|one, other| one.latest().path.cmp(&other.latest().path));
        self.check_links(&revisions).map(|()| revisions)
    }

    /// A link to a file that goes away would lead nowhere, and whatever shares the file through it would lose it.
    fn check_links(&self, revisions: &[Revision]) -> Result<(), Failure> {
        let leaving = revisions.iter().filter(|revision| revision.new.is_none() || revision.renamed_from().is_some());
        let gone: FxHashSet<_> = leaving.filter_map(|revision| Some(&revision.old.as_ref()?.path)).collect();
        let refusal = |(link, target): &(PathBuf, PathBuf)| {
            let message =
                format!("cannot move or delete {}: {} is a link to it", with_slashes(target), with_slashes(link));
            Problem::error(ProblemCode::NotEditable, message).hint("remove the link, and make it anew afterwards")
        };
        let problems: Vec<_> =
            self.setting.links.iter().filter(|(_, target)| gone.contains(target)).map(refusal).collect();
        if problems.is_empty() { Ok(()) } else { Err(Failure::refused(problems)) }
    }

    /// A change to a link is one to its target, which must lie in the project.
    fn through_no_link(&self, mut revision: Revision) -> Result<Revision, Failure> {
        let stays = revision.new.is_some() && revision.renamed_from().is_none();
        if let Some(old) = revision.old.as_ref().filter(|old| !stays && self.root().join(&old.path).is_symlink()) {
            let message = format!("cannot move or delete {}: it is a symbolic link", with_slashes(&old.path));
            return Err(Failure::refused(vec![Problem::error(ProblemCode::NotEditable, message)]));
        }
        for version in revision.old.iter_mut().chain(&mut revision.new) {
            version.path = real_path(self.root(), &version.path).ok_or_else(|| outside(&version.path))?;
        }
        Ok(revision)
    }
}

/// Where one file takes the place that another leaves, says instead that the file at that place is modified. Then the
/// revisions can be carried out in any order, by us or by `patch`.
fn without_chains(mut revisions: Vec<Revision>) -> Vec<Revision> {
    let old_paths =
        revisions.iter().enumerate().filter_map(|(index, revision)| Some((revision.old.as_ref()?.path.clone(), index)));
    let by_old_path: FxHashMap<_, _> = old_paths.collect();
    let mut modified = Vec::new();
    for index in 0..revisions.len() {
        if let Some(&leaver) = revisions[index].new.as_ref().and_then(|new| by_old_path.get(&new.path)) {
            modified.push(Revision { old: revisions[leaver].old.take(), new: revisions[index].new.take() });
        }
    }
    revisions.extend(modified);
    revisions
}

/// Resolves links and nothing else: on a disk that ignores case, the spelling must stay the new one.
fn real_path(root: &Path, path: &Path) -> Option<PathBuf> {
    let mut real = root.to_path_buf();
    for part in path.components() {
        real.push(part);
        if real.is_symlink() {
            real = dunce::canonicalize(&real).ok()?;
        }
    }
    real.strip_prefix(root).ok().map(PathBuf::from)
}

fn outside(path: &Path) -> Failure {
    let message = format!("cannot write {}: that leads out of the project", with_slashes(path));
    Failure::refused(vec![Problem::error(ProblemCode::NotEditable, message)])
}
