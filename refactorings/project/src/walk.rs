//! Which files below a folder belong to the project.

use std::ffi::OsStr;
use std::fs::FileType;
use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use jrefactor_problems::Failure;
use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::build::{self, DESCRIPTORS};

pub const IGNORED: &str = "ignored by git";

/// The files that a walk found, relative to the project and in the order of their paths.
#[derive(Default)]
pub struct Found {
    pub sources: Vec<(PathBuf, Access)>,
    /// Everything that is not Java.
    pub others: Vec<PathBuf>,
    /// The build file of each module.
    pub descriptors: Vec<PathBuf>,
    /// What was left out, and why.
    pub skipped: Vec<(PathBuf, &'static str)>,
    /// Each symbolic link that leads into the project, with its target.
    pub links: Vec<(PathBuf, PathBuf)>,
}

impl Found {
    /// Adds the build file of the module that holds a path, if that is in the project.
    pub fn add_descriptor_around(&mut self, root: &Path, path: &Path) {
        let descriptor = build::nearest_descriptor(&root.join(path));
        self.descriptors.extend(descriptor.and_then(|file| file.strip_prefix(root).ok().map(PathBuf::from)));
    }
}

/// Whether a source file is ours to edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Editable,
    Generated,
    /// It lies outside the project, behind a link or a `--source-root`.
    Outside,
}

/// Walks `starts`, which are files and folders relative to the project `root`.
pub fn walk(root: &Path, starts: &[PathBuf], excludes: &[String]) -> Result<Found, Failure> {
    let mut walker = Walker {
        root,
        excludes: exclude_rules(root, excludes)?,
        ignores: Vec::new(),
        links: Vec::new(),
        found: Found::default(),
    };
    for start in starts {
        let access = if start.is_absolute() { Access::Outside } else { Access::Editable };
        if *start != Path::new("") {
            walker.found.add_descriptor_around(root, start);
        }
        if root.join(start).is_file() {
            walker.found.sources.push((start.clone(), access));
        } else {
            walker.ignores = inherited_rules(root, &root.join(start));
            walker.visit(start, access)?;
        }
    }
    walker.add_links();
    let mut found = walker.found;
    let mut seen = FxHashSet::default();
    found.descriptors.retain(|descriptor| seen.insert(descriptor.clone()));
    if starts.len() > 1 {
        found.sources.sort_by(|one, other| one.0.cmp(&other.0));
        found.sources.dedup_by(|one, other| one.0 == other.0);
    }
    Ok(found)
}

/// The git work tree that holds a folder.
pub fn work_tree(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|ancestor| ancestor.join(".git").exists())
}

struct Walker<'a> {
    root: &'a Path,
    excludes: Gitignore,
    /// The rules of the folders above, outermost first.
    ignores: Vec<Gitignore>,
    links: Vec<(PathBuf, Access)>,
    found: Found,
}

/// A folder on the way to the entry at hand.
struct Folder {
    path: PathBuf,
    has_build_file: bool,
    /// How many of the walker's `ignores` hold in it.
    rule_count: usize,
}

impl Walker<'_> {
    fn visit(&mut self, start: &Path, access: Access) -> Result<(), Failure> {
        let mut entries = entries_below(&self.root.join(start)).into_iter();
        let mut folders: Vec<Folder> = Vec::new();
        // A folder is opened at its first entry, which shows that it can be read.
        let mut latest = start.to_owned();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(cause) => {
                    self.pass_over(&latest, cause)?;
                    continue;
                }
            };
            folders.truncate(entry.depth());
            self.ignores.truncate(folders.last().map_or(usize::MAX, |folder| folder.rule_count));
            if folders.len() < entry.depth() {
                folders.push(self.open(latest.clone(), access));
            }
            let Some(folder) = folders.last() else { continue };
            match self.add(folder, &entry, access)? {
                Some(subfolder) => latest = subfolder,
                None if entry.file_type().is_dir() => entries.skip_current_dir(),
                None => {}
            }
        }
        Ok(())
    }

    /// What a user may not read is not part of that user's build. Often it is a database's volume.
    fn pass_over(&mut self, folder: &Path, cause: walkdir::Error) -> Result<(), Failure> {
        let cause = cause.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
        if cause.kind() != io::ErrorKind::PermissionDenied || folder == Path::new("") {
            return Err(Failure::io("list", &self.root.join(folder), cause));
        }
        self.found.skipped.push((folder.into(), "may not be read"));
        Ok(())
    }

    /// Notes a folder's build file and rules, which bear on all of its entries.
    fn open(&mut self, path: PathBuf, access: Access) -> Folder {
        let full_path = self.root.join(&path);
        let has = |name: &str| full_path.join(name).symlink_metadata().is_ok();
        let descriptor = DESCRIPTORS.into_iter().find(|name| access == Access::Editable && has(name));
        self.found.descriptors.extend(descriptor.map(|name| path.join(name)));
        if has(".gitignore") {
            self.ignores.push(Gitignore::new(full_path.join(".gitignore")).0);
        }
        Folder { path, has_build_file: descriptor.is_some() || has("build.xml"), rule_count: self.ignores.len() }
    }

    /// Notes an entry, and returns its path if it is a folder to walk.
    fn add(&mut self, folder: &Folder, entry: &DirEntry, access: Access) -> Result<Option<PathBuf>, Failure> {
        let (name, kind) = (entry.file_name(), entry.file_type());
        if name == ".git" || name == ".hg" || name == ".svn" {
            return Ok(None);
        }
        let path = folder.path.join(name);
        if kind.is_dir() && folder.has_build_file && (name == "target" || name == "build") {
            self.visit_build_output(path)?;
        } else if let Some(reason) = self.reason_to_skip(&path, kind) {
            self.found.skipped.extend((kind.is_dir() || is_java(name)).then_some((path, reason)));
        } else if kind.is_dir() {
            return Ok(Some(path));
        } else if kind.is_symlink() {
            self.links.push((path, access));
        } else if kind.is_file() && is_java(name) {
            self.found.sources.push((path, access));
        } else if kind.is_file() && access == Access::Editable {
            self.found.others.push(path);
        }
        Ok(None)
    }

    /// Generated sources are needed to understand the rest, although git ignores them.
    fn visit_build_output(&mut self, folder: PathBuf) -> Result<(), Failure> {
        let ignores = std::mem::take(&mut self.ignores);
        for entry in entries_below(&self.root.join(&folder)).max_depth(1).into_iter().flatten() {
            let (name, path) = (entry.file_name(), folder.join(entry.file_name()));
            let is_excluded = self.excludes.matched_path_or_any_parents(&path, true).is_ignore();
            if entry.file_type().is_dir() && name.as_encoded_bytes().starts_with(b"generated") && !is_excluded {
                self.ignores.clear();
                self.visit(&path, Access::Generated)?;
            }
        }
        self.ignores = ignores;
        self.found.skipped.push((folder, "build output"));
        Ok(())
    }

    fn reason_to_skip(&self, path: &Path, kind: FileType) -> Option<&'static str> {
        if self.excludes.matched(path, kind.is_dir()).is_ignore() {
            return Some("--exclude");
        }
        let is_ignored = !self.ignores.is_empty() && is_ignored(&self.ignores, &self.root.join(path), kind.is_dir());
        is_ignored.then_some(IGNORED)
    }

    /// A link to a Java file counts unless its target was found under its own name. Links to folders are not followed.
    fn add_links(&mut self) {
        for (link, access) in std::mem::take(&mut self.links) {
            let Ok(target) = dunce::canonicalize(self.root.join(&link)) else { continue };
            let inside = target.strip_prefix(self.root).ok();
            self.found.links.extend(inside.map(|target| (link.clone(), target.into())));
            if target.is_dir() {
                self.found.skipped.push((link, "a link to a folder"));
            } else if !target.is_file() || !is_java(link.as_os_str()) {
                self.found.others.extend(target.is_file().then_some(link));
            } else if self.found.sources.iter().all(|(path, _)| Some(path.as_path()) != inside) {
                self.found.sources.push((link, if inside.is_some() { access } else { Access::Outside }));
            }
        }
    }
}

pub fn is_java(name: &OsStr) -> bool {
    name.as_encoded_bytes().ends_with(b".java")
}

/// In the order of their names. Whole paths sort the same within a folder, and need not be taken apart.
fn entries_below(folder: &Path) -> WalkDir {
    WalkDir::new(folder).min_depth(1).sort_by(|one, other| one.path().as_os_str().cmp(other.path().as_os_str()))
}

/// The innermost file with a rule for the path decides.
fn is_ignored(ignores: &[Gitignore], path: &Path, is_folder: bool) -> bool {
    let mut verdicts = ignores.iter().rev().map(|rules| rules.matched(path, is_folder));
    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
}

/// The rules that reach `start` from above. A folder that they ignore, but that the user names, starts afresh.
fn inherited_rules(root: &Path, start: &Path) -> Vec<Gitignore> {
    let top = work_tree(start).unwrap_or(root);
    let mut folders: Vec<_> = start.ancestors().take_while(|folder| folder.starts_with(top)).collect();
    folders.reverse();
    let mut ignores = Vec::from_iter(rules_in(top, &top.join(".git").join("info").join("exclude")));
    for pair in folders.windows(2) {
        ignores.extend(rules_in(pair[0], &pair[0].join(".gitignore")));
        if is_ignored(&ignores, pair[1], true) {
            ignores.clear();
        }
    }
    ignores
}

fn rules_in(folder: &Path, file: &Path) -> Option<Gitignore> {
    let mut builder = GitignoreBuilder::new(folder);
    // Like git, pass over a missing file and a line that is no pattern.
    let _ = builder.add(file);
    builder.build().ok().filter(|rules| !rules.is_empty())
}

fn exclude_rules(root: &Path, globs: &[String]) -> Result<Gitignore, Failure> {
    let invalid = |cause| Failure::usage(format!("--exclude: {cause}"));
    let mut builder = GitignoreBuilder::new(root);
    for glob in globs {
        builder
            .add_line(None, glob.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(glob))
            .map_err(invalid)?;
    }
    builder.build().map_err(invalid)
}
