//! From a package or a type's name to files, reading as few of them as possible.

use std::ffi::{OsStr, OsString};
use std::hash::BuildHasher;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use jrefactor_java::FileId;
use jrefactor_semantics::Sources;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::Snapshot;
use crate::guesses::Guess;

/// Up to this many files, reading all of them takes too little time to be worth avoiding.
const FEW_FILES: usize = 500;

/// The type name under which a group lists the files that it cannot read.
const UNREADABLE: &str = "";

const CORE_CLASSES: [&str; 2] = ["Object", "String"];

/// The files by their names and folders, which costs no reading, and by their packages once that is needed.
pub(crate) struct Index {
    /// Sorted by the hash of the file's stem.
    by_stem: Vec<(u64, FileId)>,
    /// By the folder's last name.
    folders: FxHashMap<String, Vec<Group>>,
    /// The names of those folders and of all above them.
    folder_names: OnceLock<FxHashSet<OsString>>,
    packages: OnceLock<Packages>,
    /// The answers of [`Snapshot::has_package_folder`], which each qualified name asks for.
    package_folders: Mutex<FxHashMap<String, bool>>,
}

struct Packages {
    groups: FxHashMap<String, Group>,
    /// The packages, and all above them.
    prefixes: FxHashSet<String>,
    /// The files that could be in any package.
    unreadable: Vec<FileId>,
}

/// The files of one folder or of one package.
#[derive(Default)]
struct Group {
    files: Vec<FileId>,
    by_type_name: OnceLock<FxHashMap<Box<str>, Vec<FileId>>>,
    /// Whether a file of the package lies in a folder of another name.
    has_strays: OnceLock<bool>,
}

impl Snapshot {
    /// The files that may declare a top-level type: its namesakes, or else others of the package.
    pub(crate) fn find_type(&self, package: &str, name: &str) -> Vec<FileId> {
        let is_in_package = |file: &FileId| self.package_of(*file).is_none_or(|found| found == package);
        let mut found: Vec<_> = self.namesakes(name).filter(is_in_package).collect();
        if found.iter().any(|&file| self.content(file).is_ok_and(|content| content.may_declare(name))) {
            return found;
        }
        let is_subpackage = !self.is_thorough() && self.is_subpackage(package, name);
        let others = if !is_subpackage && self.may_be_astray(package, name) {
            Vec::from_iter(self.packages().groups.get(package))
        } else {
            self.trouble.note_guess(Guess::Type(package.into(), name.into()));
            self.folders_named_for(package).filter(|_| !is_subpackage).collect()
        };
        found.extend(others.into_iter().flat_map(|group| self.declaring_in(group, name)).filter(is_in_package));
        found.dedup();
        found
    }

    /// Whether a type lies where a guess does not look for it.
    pub(crate) fn has_hidden_type(&self, package: &str, name: &str) -> bool {
        let Some(group) = self.packages().groups.get(package) else { return false };
        let folder = package.replace('.', "/");
        let is_astray = |file: FileId| !self.file(file).folder().ends_with(&folder);
        let is_hidden = |file| is_astray(file) || self.is_subpackage(package, name);
        let may_have_one = name.starts_with(char::is_lowercase)
            || *group.has_strays.get_or_init(|| group.files.iter().copied().any(is_astray));
        may_have_one && self.declaring_in(group, name).into_iter().any(is_hidden)
    }

    pub(crate) fn has_read_packages(&self) -> bool {
        self.index.get().is_some_and(|index| index.packages.get().is_some())
    }

    /// Where the project is the JDK itself, parses the large classes that nearly all code needs beside some other work.
    pub fn with_core_classes_parsed<T>(&self, work: impl FnOnce() -> T) -> T {
        let is_core = |file: &FileId| self.file(*file).folder().ends_with("java/lang");
        let mut files = CORE_CLASSES.iter().flat_map(|name| self.namesakes(name)).filter(is_core).peekable();
        if files.peek().is_none() {
            return work();
        }
        let parse = move || files.for_each(|file| drop(self.document(file)));
        thread::scope(|scope| {
            // Without the thread, they are parsed when they are needed.
            let _ = thread::Builder::new().spawn_scoped(scope, parse);
            work()
        })
    }

    pub(crate) fn is_small(&self) -> bool {
        self.java_files().len() <= FEW_FILES
    }

    /// Each part of `java.util.List` is looked up as a type first. A package cannot have a type and a subpackage of one
    /// name (JLS 7.1), and a type called `java` would spoil every qualified name around it.
    fn is_subpackage(&self, package: &str, name: &str) -> bool {
        let exists = |package: &str| self.has_package_folder(package) || self.library_has_package(package);
        name.starts_with(char::is_lowercase) && (exists(name) || exists(&format!("{package}.{name}")))
    }

    /// Whether to look for a type that has no namesake file in all files, and not just in its package's folders.
    ///
    /// Most such lookups only rule out a package on the way to the name's real home, and must not read a large project.
    fn may_be_astray(&self, package: &str, name: &str) -> bool {
        let is_in_library = |file| self.package_of(file).is_some_and(|package| self.library_has_package(package));
        self.is_thorough()
            || package.is_empty()
            || !(name.starts_with(char::is_lowercase)
                || self.namesakes(name).any(is_in_library)
                || self.class_bytes(&format!("java/lang/{name}")).is_some()
                || self.library_has_package(package))
    }

    /// The files whose `package` line names this package.
    pub(crate) fn package_members(&self, package: &str) -> Vec<FileId> {
        self.packages().groups.get(package).map(|group| group.files.clone()).unwrap_or_default()
    }

    /// Whether some file surely lies in this package or below it, going by the folders alone.
    pub fn has_package_folder(&self, package: &str) -> bool {
        let answers = || self.index().package_folders.lock().unwrap_or_else(PoisonError::into_inner);
        let known = answers().get(package).copied();
        known.unwrap_or_else(|| {
            let answer = self.find_package_folder(package);
            answers().insert(package.into(), answer);
            answer
        })
    }

    fn find_package_folder(&self, package: &str) -> bool {
        let folder = package.replace('.', "/");
        let last_name = package.rsplit('.').next().unwrap_or(package);
        let names = self.index().folder_names.get_or_init(|| {
            let folders = self.index().folders.values().flatten().map(|group| self.folder_of(group));
            folders.flatten().collect::<FxHashSet<&OsStr>>().into_iter().map(OsString::from).collect()
        });
        if !package.is_empty() && !package.split('.').all(|name| names.contains(OsStr::new(name))) {
            return false;
        }
        let is_below = |path: &Path| {
            path.to_string_lossy().contains(last_name) && path.ancestors().any(|above| above.ends_with(&folder))
        };
        let mut likely = self.index().folders.values().flatten().filter(|group| is_below(self.folder_of(group)));
        let below =
            |found: &str| found.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        likely.next().is_some_and(|group| self.package_of(group.files[0]).is_some_and(below))
    }

    /// Whether some file lies in this package or below it, whatever its folder.
    ///
    /// Every class is checked for a package of its name, which must not read a large project.
    pub(crate) fn has_source_package(&self, package: &str) -> bool {
        let is_named_like_class = package.rsplit('.').next().is_some_and(|name| name.starts_with(char::is_uppercase));
        if is_named_like_class && !self.is_thorough() {
            self.trouble.note_guess(Guess::Package(package.into()));
            return false;
        }
        self.has_any_source_package(package)
    }

    pub(crate) fn has_any_source_package(&self, package: &str) -> bool {
        self.packages().prefixes.contains(package)
    }

    /// The package that a file declares, if it can be read.
    pub fn package_of(&self, file: FileId) -> Option<&str> {
        self.content(file).ok().map(|content| content.package())
    }

    /// The folder in which the file's package starts. If its folder does not match its package, that is the one like
    /// `src/main/java` above it, or else its own.
    pub fn source_root(&self, file: FileId) -> &Path {
        let folder = self.file(file).folder();
        let is_usual = |it: &&Path| it.ends_with("java") && it.iter().nth_back(2).is_some_and(|name| name == "src");
        let matching = without_package(folder, self.package_of(file).unwrap_or_default());
        matching.or_else(|| folder.ancestors().find(is_usual)).unwrap_or(folder)
    }

    pub(crate) fn namesakes(&self, name: &str) -> impl Iterator<Item = FileId> {
        let (by_stem, hash) = (&self.index().by_stem, FxBuildHasher.hash_one(name));
        let first = by_stem.partition_point(|&(other, _)| other < hash);
        let same_hash = by_stem[first..].iter().take_while(move |&&(other, _)| other == hash);
        same_hash.map(|&(_, file)| file).filter(move |&file| self.file(file).stem() == name)
    }

    fn folders_named_for(&self, package: &str) -> impl Iterator<Item = &Group> {
        let groups = self.index().folders.get(package.rsplit('.').next().unwrap_or_default());
        let folder = package.replace('.', "/");
        groups.into_iter().flatten().filter(move |group| self.folder_of(group).ends_with(&folder))
    }

    fn folder_of(&self, group: &Group) -> &Path {
        self.file(group.files[0]).folder()
    }

    fn declaring_in(&self, group: &Group, name: &str) -> Vec<FileId> {
        let by_type_name = group.by_type_name.get_or_init(|| {
            let names = jrefactor_workers::map(&group.files, 32, |&file| {
                self.content(file).map(|content| content.type_names())
            });
            let mut by_type_name = FxHashMap::<_, Vec<_>>::default();
            for (&file, names) in group.files.iter().zip(names) {
                for name in names.unwrap_or(&[UNREADABLE.into()]) {
                    by_type_name.entry(name.clone()).or_default().push(file);
                }
            }
            by_type_name
        });
        by_type_name.get(UNREADABLE).into_iter().flatten().for_each(|&file| self.trouble.note_file(file));
        by_type_name.get(name).cloned().unwrap_or_default()
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let files: Vec<_> = self.ids().collect();
            let mut by_stem: Vec<_> =
                files.iter().map(|&file| (FxBuildHasher.hash_one(self.file(file).stem()), file)).collect();
            by_stem.sort_unstable_by_key(|&(hash, file)| (hash, file.0));
            let mut folders = FxHashMap::<_, Vec<_>>::default();
            // A folder with subfolders makes several runs, and so several groups.
            for run in files.chunk_by(|&one, &next| self.file(one).has_folder_of(self.file(next))) {
                let name = self.file(run[0]).folder().file_name().unwrap_or_default().to_string_lossy().into_owned();
                folders.entry(name).or_default().push(Group { files: run.to_vec(), ..Group::default() });
            }
            Index {
                by_stem,
                folders,
                folder_names: OnceLock::new(),
                packages: OnceLock::new(),
                package_folders: Mutex::default(),
            }
        })
    }

    fn packages(&self) -> &Packages {
        let packages = self.index().packages.get_or_init(|| {
            let files: Vec<_> = self.ids().collect();
            let (mut groups, mut unreadable) = (FxHashMap::<String, Group>::default(), Vec::new());
            for (&file, package) in files.iter().zip(jrefactor_workers::map(&files, 32, |&file| self.package_of(file)))
            {
                match package {
                    Some(package) => groups.entry(package.into()).or_default().files.push(file),
                    None => unreadable.push(file),
                }
            }
            let prefixes = groups.keys().flat_map(|package| {
                package.match_indices('.').map(|(end, _)| &package[..end]).chain([package.as_str()]).map(String::from)
            });
            Packages { prefixes: prefixes.collect(), groups, unreadable }
        });
        packages.unreadable.iter().for_each(|&file| self.trouble.note_file(file));
        packages
    }
}

/// A folder without the names of a package at its end, if it has them.
pub(crate) fn without_package<'a>(folder: &'a Path, package: &str) -> Option<&'a Path> {
    let mut names = package.rsplit('.').filter(|name| !name.is_empty());
    names.try_fold(folder, |folder, name| folder.parent().filter(|_| folder.ends_with(name)))
}
