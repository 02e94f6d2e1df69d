//! What git knows of a project's files. It is started only where its own files leave that open.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use aho_corasick::AhoCorasick;
use jrefactor_problems::with_slashes;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::encoding::{Encoding, read_text};
use crate::limits;
use crate::walk::pipes;

/// The git work tree that holds a folder.
pub fn work_tree(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|ancestor| ancestor.join(".git").exists())
}

/// The folder with a work tree's index. In a submodule or a linked work tree, `.git` is a file that names it.
pub fn own_folder(top: &Path) -> PathBuf {
    let entry = top.join(".git");
    let named = || Some(top.join(read_text(&entry).ok()?.strip_prefix("gitdir:")?.trim()));
    if entry.is_file() { named().unwrap_or(entry) } else { entry }
}

/// The folder that all work trees of a repository share.
pub fn shared_folder(top: &Path) -> PathBuf {
    let own = own_folder(top);
    read_text(&own.join("commondir")).map(|path| own.join(path.trim())).unwrap_or(own)
}

/// Whether a folder is another checkout of the repository around it, which a submodule is not.
pub fn is_second_work_tree(folder: &Path) -> bool {
    let is_same = |top| same_file::is_same_file(shared_folder(top), shared_folder(folder)).unwrap_or(false);
    folder.join(".git").is_file() && folder.parent().and_then(work_tree).is_some_and(is_same)
}

/// The tracked files at or below some paths, with the folders on the way to them. All are relative to `root`.
pub fn tracked_among(root: &Path, paths: &[PathBuf]) -> FxHashSet<PathBuf> {
    let mut by_top = FxHashMap::<PathBuf, FxHashSet<PathBuf>>::default();
    for run in paths.chunk_by(|one, next| one.parent() == next.parent()) {
        let Some(top) = root.join(&run[0]).parent().and_then(work_tree).map(PathBuf::from) else { continue };
        let within = run.iter().filter_map(|path| root.join(path).strip_prefix(&top).ok().map(PathBuf::from));
        by_top.entry(top.clone()).or_default().extend(within);
    }
    let mut tracked = FxHashSet::default();
    for (top, wanted) in by_top.iter().filter(|(top, wanted)| may_track(top, wanted)) {
        for (_, file) in index_entries(top).iter().filter(|(_, it)| it.ancestors().any(|it| wanted.contains(it))) {
            let file = top.join(file);
            tracked.extend(file.strip_prefix(root).unwrap_or(&file).ancestors().map(PathBuf::from));
        }
    }
    tracked
}

/// Up to version 3, an index that is not split has each path whole.
fn may_track(top: &Path, paths: &FxHashSet<PathBuf>) -> bool {
    let folder = own_folder(top);
    let index = match limits::SOURCE_FILE.read_file(&folder.join("index")) {
        Ok(index) => index,
        Err(cause) => return cause.kind() == std::io::ErrorKind::FileTooLarge,
    };
    let is_part = |entry: fs::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b"sharedindex.");
    let entries = paths.iter().map(|path| with_slashes(path)).flat_map(|path| [format!("{path}/"), path + "\0"]);
    !matches!(index.get(..8), Some(b"DIRC\0\0\0\x02" | b"DIRC\0\0\0\x03"))
        || AhoCorasick::new(entries).ok().is_none_or(|search| search.is_match(&index))
        || fs::read_dir(folder).is_ok_and(|entries| entries.flatten().any(is_part))
}

/// The tracked files below a folder that a sparse checkout keeps off the disk, relative to that folder.
pub fn not_checked_out(folder: &Path) -> Vec<PathBuf> {
    if !work_tree(folder).is_some_and(|top| own_folder(top).join("info").join("sparse-checkout").is_file()) {
        return Vec::new();
    }
    let skipped = index_entries(folder).into_iter().filter(|(tag, path)| *tag == 'S' && !folder.join(path).exists());
    skipped.map(|(_, path)| path).collect()
}

/// The tracked files below a folder, each with the tag of `git ls-files -t`. Without git there are none.
fn index_entries(folder: &Path) -> Vec<(char, PathBuf)> {
    if work_tree(folder).is_some_and(|top| !pipes::in_way_of_git(top).is_empty()) {
        return Vec::new();
    }
    let mut git = Command::new("git");
    // A repository must not get its monitor run, and a hook's variables would lead to another repository.
    git.args(["-c", "core.fsmonitor=", "ls-files", "-t", "-z"]).current_dir(folder).stdin(Stdio::null());
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    let listing = Encoding::Utf8.decode(git.output().map(|output| output.stdout).unwrap_or_default());
    listing.split('\0').filter_map(|entry| Some((entry.chars().next()?, entry.get(2..)?.into()))).collect()
}
