//! Which files below a folder belong to the project.

pub mod pipes;

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use jrefactor_problems::Failure;
use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::build::{self, DESCRIPTORS};
use crate::git;
use crate::ignores::{exclude_rules, inherited_rules, is_ignored, own_rules};

pub const IGNORED: &str = "ignored by git";
pub const LINKED: &str = "a link to a folder";
pub const RESOURCE: &str = "a resource";
pub const SPECIAL: &str = "a named pipe or a device";
pub const UNREADABLE: &str = "may not be read";

/// Maven and Gradle copy what lies here, and compile none of it.
const RESOURCES: [&str; 2] = ["src/main/resources", "src/test/resources"];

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
    let mut walker = Walker::new(root, excludes, FxHashSet::default())?;
    walker.visit_all(starts)?;
    // Rules do not bind what git tracks. Few projects have such files, and those are walked again.
    let tracked = git::tracked_among(root, &walker.ignored);
    if !tracked.is_empty() {
        walker = Walker::new(root, excludes, tracked)?;
        walker.visit_all(starts)?;
    }
    walker.add_links();
    let mut found = walker.found;
    found.skipped.extend(pipes::around(root).into_iter().map(|path| (path, SPECIAL)));
    found.others.sort();
    found.drop_generated_copies(root);
    let mut seen = FxHashSet::default();
    found.descriptors.retain(|descriptor| seen.insert(descriptor.clone()));
    if starts.len() > 1 {
        found.sources.sort_by(|one, other| one.0.cmp(&other.0));
        found.sources.dedup_by(|one, other| one.0 == other.0);
    }
    Ok(found)
}

struct Walker<'a> {
    root: &'a Path,
    excludes: Gitignore,
    /// The rules of the folders above, outermost first.
    ignores: Vec<Gitignore>,
    /// What they have left out.
    ignored: Vec<PathBuf>,
    /// What counts in spite of them.
    tracked: FxHashSet<PathBuf>,
    links: Vec<(PathBuf, Access)>,
    found: Found,
}

/// A folder on the way to the entry at hand.
struct Folder {
    path: PathBuf,
    has_descriptor: bool,
    /// It is ignored, and walked for its tracked files.
    is_ignored: bool,
    /// It is, or lies in, the `resources` of a module's main code or tests.
    has_resources: bool,
    /// How many of the walker's `ignores` hold in it.
    rule_count: usize,
}

impl<'a> Walker<'a> {
    fn new(root: &'a Path, excludes: &[String], tracked: FxHashSet<PathBuf>) -> Result<Walker<'a>, Failure> {
        let (ignores, ignored, links, found) = Default::default();
        Ok(Walker { root, excludes: exclude_rules(root, excludes)?, ignores, ignored, tracked, links, found })
    }

    fn visit_all(&mut self, starts: &[PathBuf]) -> Result<(), Failure> {
        for start in starts {
            let access = if start.is_absolute() { Access::Outside } else { Access::Editable };
            if *start != Path::new("") {
                self.found.add_descriptor_around(self.root, start);
            }
            if self.root.join(start).is_file() {
                self.found.sources.push((start.clone(), access));
            } else {
                self.ignores = inherited_rules(self.root, &self.root.join(start));
                self.visit(start, access)?;
            }
        }
        Ok(())
    }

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
                let is_marked = is_marker(&entry);
                if is_marked && !folders.is_empty() && git::is_second_work_tree(&self.root.join(&latest)) {
                    self.found.skipped.push((latest.clone(), "another work tree"));
                    entries.skip_current_dir();
                    continue;
                }
                folders.push(self.open(latest.clone(), is_marked, &folders, access));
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
        self.found.skipped.push((folder.into(), UNREADABLE));
        Ok(())
    }

    /// Notes a folder's build file and rules, which bear on all of its entries.
    fn open(&mut self, path: PathBuf, is_marked: bool, above: &[Folder], access: Access) -> Folder {
        let full_path = self.root.join(&path);
        let is_ignored = !self.tracked.is_empty() && above.last().is_some_and(|it| self.ignores(it, &path, true));
        let is_module = |folder: &Folder| folder.has_descriptor;
        let has_resources = above.last().is_some_and(|folder| folder.has_resources)
            || (RESOURCES.iter().any(|it| path.ends_with(it)) && above.iter().nth_back(2).is_some_and(is_module));
        let has = |name: &str| is_marked && full_path.join(name).symlink_metadata().is_ok();
        let descriptor = DESCRIPTORS.into_iter().find(|name| access == Access::Editable && !has_resources && has(name));
        self.found.descriptors.extend(descriptor.map(|name| path.join(name)));
        self.ignores.extend(is_marked.then(|| own_rules(&full_path)).flatten());
        Folder { path, has_descriptor: descriptor.is_some(), is_ignored, has_resources, rule_count: self.ignores.len() }
    }

    /// Notes an entry, and returns its path if it is a folder to walk.
    fn add(&mut self, folder: &Folder, entry: &DirEntry, access: Access) -> Result<Option<PathBuf>, Failure> {
        let (name, kind) = (entry.file_name(), entry.file_type());
        if name == ".git" || name == ".hg" || name == ".svn" {
            return Ok(None);
        }
        let path = folder.path.join(name);
        if kind.is_dir() && (name == "target" || name == "build") && self.is_build_output(folder, &path) {
            self.visit_build_output(path)?;
        } else if let Some(reason) = self.reason_to_skip(folder, &path, entry) {
            self.ignored.extend((reason == IGNORED).then(|| path.clone()));
            self.found.skipped.extend((kind.is_dir() || is_java(name)).then_some((path, reason)));
        } else if kind.is_dir() {
            return Ok(Some(path));
        } else if kind.is_symlink() {
            self.links.push((path, access));
        } else if kind.is_file() && is_java(name) {
            self.found.sources.push((path, access));
        } else if kind.is_file() && access == Access::Editable {
            self.found.others.push(path);
        } else if pipes::is_pipe_or_device(kind) {
            self.found.skipped.push((path, SPECIAL));
        }
        Ok(None)
    }

    /// A module may bear the name of a folder for output.
    fn is_build_output(&self, parent: &Folder, path: &Path) -> bool {
        let has = |name: &str| self.root.join(path).join(name).exists();
        let is_module = || has("src/main") || (path.ends_with("build") && DESCRIPTORS.into_iter().any(has));
        (parent.has_descriptor || has("../build.xml")) && !is_module()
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

    fn reason_to_skip(&self, folder: &Folder, path: &Path, entry: &DirEntry) -> Option<&'static str> {
        let is_folder = entry.file_type().is_dir();
        if self.excludes.matched(path, is_folder).is_ignore() {
            Some("--exclude")
        } else if self.leaves_out(folder, path, is_folder) {
            Some(IGNORED)
        } else {
            (folder.has_resources && !is_folder && is_java(entry.file_name())).then_some(RESOURCE)
        }
    }

    fn leaves_out(&self, parent: &Folder, path: &Path, is_folder: bool) -> bool {
        self.ignores(parent, path, is_folder) && !self.tracked.contains(path)
    }

    fn ignores(&self, parent: &Folder, path: &Path, is_folder: bool) -> bool {
        parent.is_ignored || (!self.ignores.is_empty() && is_ignored(&self.ignores, &self.root.join(path), is_folder))
    }

    /// A link to a Java file counts unless its target was found under its own name. Links to folders are not followed.
    fn add_links(&mut self) {
        let sources = self.found.sources.iter().filter(|_| !self.links.is_empty());
        let known: FxHashSet<PathBuf> = sources.map(|(path, _)| path.clone()).collect();
        for (link, access) in std::mem::take(&mut self.links) {
            let Ok(target) = dunce::canonicalize(self.root.join(&link)) else { continue };
            let inside = target.strip_prefix(self.root).ok();
            self.found.links.extend(inside.map(|target| (link.clone(), target.into())));
            if target.is_dir() {
                self.found.skipped.push((link, LINKED));
            } else if pipes::leads_to_one(&target) {
                self.found.skipped.push((link, SPECIAL));
            } else if !target.is_file() || !is_java(link.as_os_str()) {
                self.found.others.extend(target.is_file().then_some(link));
            } else if inside.is_none_or(|target| !known.contains(target)) {
                self.found.sources.push((link, if inside.is_some() { access } else { Access::Outside }));
            }
        }
    }
}

pub fn is_java(name: &OsStr) -> bool {
    name.as_encoded_bytes().ends_with(b".java")
}

/// Whether an entry bears on its whole folder.
fn is_marker(entry: &DirEntry) -> bool {
    let is_known = |name: &OsStr| name == ".git" || name == ".gitignore" || DESCRIPTORS.iter().any(|it| name == *it);
    !is_java(entry.path().as_os_str()) && is_known(entry.file_name())
}

/// Markers come first, so that the first entry tells whether there is any to look for. The rest is in the order of the
/// names: whole paths sort the same within a folder, and need not be taken apart.
fn entries_below(folder: &Path) -> WalkDir {
    WalkDir::new(folder).min_depth(1).sort_by(|one, other| {
        is_marker(other).cmp(&is_marker(one)).then_with(|| one.path().as_os_str().cmp(other.path().as_os_str()))
    })
}
