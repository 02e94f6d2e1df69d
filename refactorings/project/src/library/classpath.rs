//! Jars and class folders.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, Severity, with_slashes};
use jrefactor_semantics::class_file::ClassFile;
use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Archive;
use super::{automatic, package_of};
use crate::encoding::{Encoding, read_text};
use crate::limits;

const MANIFEST: &str = "META-INF/MANIFEST.MF";

/// The entries of a classpath as `javac` takes it: a list, in which `lib/*` is every jar in `lib`. `@FILE` is the list
/// in that file, where a line end separates too.
pub fn expand(list: &OsStr) -> Result<Vec<PathBuf>, Failure> {
    let mut entries = Vec::new();
    for entry in std::env::split_paths(list) {
        let Some(file) = entry.to_str().and_then(|entry| entry.strip_prefix('@')) else {
            entries.push(entry);
            continue;
        };
        let text = read_text(file.as_ref()).map_err(|cause| Failure::io("read", file.as_ref(), cause))?;
        entries.extend(text.lines().flat_map(|line| std::env::split_paths(line.trim())));
    }
    Ok(entries.into_iter().filter(|entry| !entry.as_os_str().is_empty()).flat_map(expand_wildcard).collect())
}

fn expand_wildcard(entry: PathBuf) -> Vec<PathBuf> {
    if entry.ends_with("*") { jars_in(&entry.with_file_name(".")) } else { vec![entry] }
}

/// The jars directly in a folder, sorted.
pub fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut jars: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar"))).collect();
    jars.sort();
    jars
}

/// An open classpath.
pub struct Classpath {
    entries: Vec<Entry>,
    unopened: Vec<Problem>,
    malformed: Vec<Problem>,
}

#[derive(Default)]
struct Entry {
    path: PathBuf,
    /// `None` for a folder.
    jar: Option<Archive>,
    /// What the manifest's `Class-Path` adds.
    linked: Vec<PathBuf>,
    /// Its name as a module, should it have no descriptor.
    module: String,
    /// The direct subtypes that it has of each class.
    children: OnceLock<FxHashMap<String, Vec<String>>>,
}

impl Classpath {
    /// Opens the entries. Of a multi-release jar, the versions up to `release` count.
    pub fn open(paths: &[PathBuf], release: u32) -> Classpath {
        let mut classpath = Classpath { entries: Vec::new(), unopened: Vec::new(), malformed: Vec::new() };
        classpath.add(paths, release, &mut FxHashSet::default());
        classpath
    }

    fn add(&mut self, paths: &[PathBuf], release: u32, seen: &mut FxHashSet<PathBuf>) {
        for (path, opened) in paths.iter().zip(jrefactor_workers::map(paths, 4, |path| Entry::open(path, release))) {
            match opened {
                Ok(mut entry) => {
                    let linked = std::mem::take(&mut entry.linked);
                    self.entries.push(entry);
                    // Manifests often name jars that are not there, and `javac` passes over them.
                    let present = linked.iter().filter_map(|path| dunce::canonicalize(path).ok());
                    let linked: Vec<_> = present.filter(|path| seen.insert(path.clone())).collect();
                    self.add(&linked, release, seen);
                }
                Err(cause) => {
                    self.unopened.push(unreadable(&with_slashes(path), &cause));
                    self.malformed.extend((cause.kind() != io::ErrorKind::NotFound).then(|| malformed(path, &cause)));
                }
            }
        }
    }

    /// A warning for each entry that could not be opened.
    pub fn unopened(&self) -> &[Problem] {
        &self.unopened
    }

    /// An error for each of those that exists.
    pub fn malformed(&self) -> &[Problem] {
        &self.malformed
    }

    /// The binary names that start with a folder such as `java/util/`.
    pub fn classes_below(&self, folder: &str) -> Vec<String> {
        self.entries.iter().flat_map(|entry| entry.classes_below(folder)).collect()
    }

    /// The subtypes that a class has in the entry that holds it.
    pub fn subclasses(&self, binary_name: &str, preferred: &[PathBuf]) -> Vec<String> {
        let Some(entry) = self.entry_with(&format!("{binary_name}.class"), preferred) else { return Vec::new() };
        let (mut pending, mut found) = (vec![binary_name], std::collections::BTreeSet::new());
        while let Some(class) = pending.pop() {
            let children = entry.children().get(class).into_iter().flatten().map(String::as_str);
            pending.extend(children.filter(|&child| found.insert(child)));
        }
        found.into_iter().map(String::from).collect()
    }

    /// The first class of this name, or a warning that it cannot be read. The `preferred` entries come first.
    pub fn class_bytes(&self, binary_name: &str, preferred: &[PathBuf]) -> Option<Result<Vec<u8>, Problem>> {
        let file = format!("{binary_name}.class");
        let entry = self.entry_with(&file, preferred)?;
        let read = entry.read(&file)?;
        Some(read.map_err(|cause| unreadable(&format!("{file} in {}", with_slashes(&entry.path)), &cause)))
    }

    /// The entry from which [`Classpath::class_bytes`] reads.
    pub fn holder(&self, binary_name: &str, preferred: &[PathBuf]) -> Option<&Path> {
        Some(&self.entry_with(&format!("{binary_name}.class"), preferred)?.path)
    }

    fn entry_with(&self, file: &str, preferred: &[PathBuf]) -> Option<&Entry> {
        let mut holders = self.entries.iter().filter(|entry| entry.has(file));
        if preferred.is_empty() {
            return holders.next();
        }
        holders.min_by_key(|entry| preferred.iter().position(|it| *it == entry.path).unwrap_or(usize::MAX))
    }

    /// The entries that have a class of this name.
    pub fn holders(&self, binary_name: &str) -> Vec<&Path> {
        let file = format!("{binary_name}.class");
        self.entries.iter().filter(|entry| entry.has(&file)).map(|entry| entry.path.as_path()).collect()
    }

    /// The descriptor of the module with this name.
    pub fn module_bytes(&self, module: &str) -> Option<Vec<u8>> {
        let mut descriptors = self.entries.iter().filter_map(|entry| entry.read("module-info.class")?.ok());
        let automatic = || {
            let entry = self.entries.iter().find(|it| it.module == module && !it.has("module-info.class"))?;
            automatic::descriptor(module, &entry.jar.as_ref()?.packages())
        };
        descriptors
            .find(|bytes| {
                ClassFile::parse(bytes).is_ok_and(|class| class.module.is_some_and(|found| &*found.name == module))
            })
            .or_else(automatic)
    }

    /// The name of the module that holds the first class of this name, if its entry has a descriptor.
    pub fn module_of_class(&self, binary_name: &str) -> Option<String> {
        let file = format!("{binary_name}.class");
        let descriptor = self.entries.iter().find(|entry| entry.read(&file).is_some())?.read("module-info.class")?;
        Some(ClassFile::parse(&descriptor.ok()?).ok()?.module?.name.to_string())
    }

    /// Whether there is a class in this package, given with slashes, or below it.
    pub fn has_package(&self, package: &str) -> bool {
        self.entries.iter().any(|entry| match &entry.jar {
            Some(jar) => jar.has_folder(package),
            None => is_plain(package) && entry.path.join(package).is_dir(),
        })
    }
}

impl Entry {
    fn open(path: &Path, release: u32) -> io::Result<Entry> {
        if path.is_dir() {
            return Ok(Entry { path: path.into(), ..Entry::default() });
        }
        let mut has_versions = false;
        let mut jar = Archive::open(path, |name| {
            choose_entry(name, release).inspect(|&(_, version)| has_versions |= version > 0)
        })?;
        let manifest = jar.read(MANIFEST).and_then(Result::ok).unwrap_or_default();
        let manifest = Encoding::Utf8.decode(manifest).replace("\r\n", "\n").replace("\n ", "");
        if has_versions && !attribute(&manifest, "Multi-Release").eq_ignore_ascii_case("true") {
            jar = Archive::open(path, |name| choose_entry(name, 8))?;
        }
        let links = attribute(&manifest, "Class-Path").split_whitespace();
        let linked = links.map(|link| path.with_file_name(path_in_url(link))).collect();
        let named = Some(attribute(&manifest, "Automatic-Module-Name")).filter(|name| !name.is_empty());
        let module = named.map_or_else(|| automatic::name_of(path), String::from);
        Ok(Entry { path: path.into(), jar: Some(jar), linked, module, children: OnceLock::new() })
    }

    fn classes_below(&self, folder: &str) -> Vec<String> {
        let class = |file: &str| file.strip_suffix(".class").filter(|it| it.starts_with(folder)).map(String::from);
        let Some(jar) = &self.jar else {
            let files = walkdir::WalkDir::new(self.path.join(folder)).into_iter().flatten();
            return files.filter_map(|it| class(&with_slashes(it.path().strip_prefix(&self.path).ok()?))).collect();
        };
        jar.keys().filter_map(class).collect()
    }

    fn children(&self) -> &FxHashMap<String, Vec<String>> {
        self.children.get_or_init(|| {
            let parents_of = |name: &String| {
                let class = ClassFile::parse(&self.read(&format!("{name}.class"))?.ok()?).ok()?;
                Some(Vec::from_iter(class.superclass.into_iter().chain(class.interfaces)))
            };
            let (names, mut children) = (self.classes_below(""), FxHashMap::<_, Vec<_>>::default());
            for (name, parents) in names.iter().zip(jrefactor_workers::map(&names, 64, parents_of)) {
                for parent in parents.into_iter().flatten() {
                    children.entry(parent.to_string()).or_default().push(name.clone());
                }
            }
            children
        })
    }

    fn has(&self, file: &str) -> bool {
        self.jar.as_ref().map_or_else(|| self.read(file).is_some(), |jar| jar.has(file))
    }

    fn read(&self, file: &str) -> Option<io::Result<Vec<u8>>> {
        if let Some(jar) = &self.jar {
            return jar.read(file);
        }
        let path = self.path.join(file);
        if !is_plain(file) || !path.is_file() {
            return None;
        }
        // On a disk that ignores case, `p/list.class` would find `p/List.class`.
        let bytes = limits::CLASS_FILE.read_file(&path);
        let is_another = |bytes: &Vec<u8>| {
            ClassFile::parse(bytes).is_ok_and(|class| Some(&*class.name) != file.strip_suffix(".class"))
        };
        (!bytes.as_ref().is_ok_and(is_another)).then_some(bytes)
    }
}

fn path_in_url(url: &str) -> String {
    let path = url.trim_start_matches("file://localhost").trim_start_matches("file://").trim_start_matches("file:");
    percent_encoding::percent_decode_str(path).decode_utf8_lossy().into()
}

fn unreadable(what: &str, cause: &io::Error) -> Problem {
    let message = format!("cannot read {what} on the classpath: {cause}");
    Problem::new(Severity::Warning, ProblemCode::UnreadableLibrary, message)
}

/// The error of a request that cannot do without a jar.
pub(crate) fn malformed(jar: &Path, cause: impl std::fmt::Display) -> Problem {
    let path = with_slashes(jar);
    let problem = Problem::bad_request(ProblemCode::Io, format!("cannot read {path}: {cause}"));
    problem.at(Place::new(path, &Lines::new(""), 0..0))
}

/// Whether a name from a class file stays below the folder that it is looked up in.
fn is_plain(name: &str) -> bool {
    !name.starts_with('/') && !package_of(name).contains('.') && !name.contains(['\\', ':']) && !name.ends_with('.')
}

fn choose_entry(name: &str, release: u32) -> Option<(&str, u32)> {
    if !name.ends_with(".class") {
        return (name == MANIFEST).then_some((name, 0));
    }
    let Some(versioned) = name.strip_prefix("META-INF/versions/") else { return Some((name, 0)) };
    let (version, name) = versioned.split_once('/')?;
    version.parse().ok().filter(|version| (9..=release).contains(version)).map(|version| (name, version))
}

/// A main attribute of a manifest whose lines are unfolded; empty if it is absent.
fn attribute<'a>(manifest: &'a str, name: &str) -> &'a str {
    let mut main = manifest.lines().take_while(|line| !line.is_empty()).filter_map(|line| line.split_once(':'));
    main.find(|(key, _)| key.eq_ignore_ascii_case(name)).map_or("", |(_, value)| value.trim())
}
