//! What Maven's and Gradle's files say: modules, their settings and their jars. Nothing is run or downloaded.

mod gradle;
mod maven;
mod repository;
mod resolution;
mod source_set;
#[cfg(test)]
mod tests;
mod version;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use jrefactor_problems::{Problem, ProblemCode, Severity, with_slashes};
use rustc_hash::FxHashMap;

use self::maven::Poms;
use crate::NEWEST_RELEASE;
use crate::encoding::Encoding;

pub use self::repository::Repository;
pub use self::resolution::{Resolution, Scope};
pub use self::source_set::{Dependencies, MAIN, SourceSet, SourceSetId, TEST, is_for_tests};

/// The files that make a folder a module. Of several in one folder, the first counts.
pub const DESCRIPTORS: [&str; 5] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];

/// The modules of a project. Each build file is read when something in it is first needed.
pub struct Build {
    root: PathBuf,
    modules: Vec<Module>,
    by_folder: FxHashMap<PathBuf, usize>,
    /// The module around the project, if the project's folder is none itself.
    enclosing: Option<usize>,
    poms: Poms,
    /// These count in place of what the build files say.
    recorded: Vec<SourceSet>,
    recorded_by_folder: FxHashMap<PathBuf, usize>,
    resolution: OnceLock<Resolution>,
    main_resolution: OnceLock<Resolution>,
}

/// A folder with a build file.
pub struct Module {
    /// Absolute.
    pub descriptor: PathBuf,
    settings: OnceLock<Settings>,
    source_sets: OnceLock<Vec<SourceSet>>,
}

/// How a module is compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    pub release: Option<u32>,
    pub test_release: Option<u32>,
    /// Whether the release also limits the JDK's API, as `--release` does and `-source` does not.
    pub limits_api: bool,
    pub encoding: Option<Encoding>,
}

/// A library as a build file asks for it. What is not given is empty.
#[derive(Clone, Debug, Default, PartialEq)]
struct Dependency {
    group: String,
    artifact: String,
    version: String,
    classifier: String,
    /// Maven's `type`; empty for a jar.
    kind: String,
    scope: String,
    optional: String,
    system_path: String,
    /// Groups and artifacts; either may be `*`.
    exclusions: Vec<(String, String)>,
}

/// What makes two dependencies the same library: group, artifact, kind and classifier.
type Key = [String; 4];

impl Dependency {
    fn key(&self) -> Key {
        [&self.group, &self.artifact, &self.kind, &self.classifier].map(String::clone)
    }
}

impl Build {
    /// `descriptors` are relative to `root`. `jdk_version` decides on Maven's profiles.
    pub fn new(root: &Path, descriptors: &[PathBuf], repository: Repository, jdk_version: Option<u32>) -> Build {
        let (mut modules, mut by_folder) = (Vec::new(), FxHashMap::default());
        let mut add = |descriptor: PathBuf| {
            modules.push(Module { descriptor, settings: OnceLock::new(), source_sets: OnceLock::new() });
            modules.len() - 1
        };
        let has_own = descriptors.iter().any(|descriptor| descriptor.parent() == Some("".as_ref()));
        let enclosing = if has_own { None } else { nearest_descriptor(root).map(&mut add) };
        for descriptor in descriptors {
            by_folder.insert(folder_of(descriptor).to_path_buf(), add(root.join(descriptor)));
        }
        let poms = Poms::new(repository, jdk_version);
        let (resolution, main_resolution, recorded, recorded_by_folder) = Default::default();
        Build {
            root: root.into(),
            modules,
            by_folder,
            enclosing,
            poms,
            recorded,
            recorded_by_folder,
            resolution,
            main_resolution,
        }
    }

    /// Lets the source sets of a run of the build count, each with its `dependencies` given. The build files still
    /// speak for a file in none of their folders.
    pub fn with_recorded(mut self, recorded: Vec<SourceSet>) -> Build {
        for (index, set) in recorded.iter().enumerate() {
            for folder in &set.folders {
                self.recorded_by_folder.entry(folder.clone()).or_insert(index);
            }
        }
        Build { recorded, ..self }
    }

    /// The source set that compiles a file, whose path is relative to the project.
    pub fn source_set_of(&self, path: &Path) -> Option<&SourceSet> {
        let file = self.root.join(path);
        if let Some(&index) = file.ancestors().find_map(|folder| self.recorded_by_folder.get(folder)) {
            return Some(&self.recorded[index]);
        }
        let sets = self.source_sets_in(self.module_of(path)?);
        sets.iter().find(|set| set.folders.iter().any(|folder| file.starts_with(folder))).or(sets.first())
    }

    fn source_sets_in(&self, module: usize) -> &[SourceSet] {
        self.modules[module].source_sets.get_or_init(|| {
            let (Settings { release, test_release, limits_api, encoding }, folder) =
                (self.settings(module), self.modules[module].folder());
            let set = |(name, release): (&str, _)| SourceSet {
                id: SourceSetId { module: folder.into(), name: name.into() },
                folders: vec![folder.join("src").join(name)],
                release,
                limits_api,
                encoding,
                ..SourceSet::default()
            };
            [(MAIN, release), (TEST, test_release.or(release))].map(set).into()
        })
    }

    /// What a source set is compiled against.
    pub fn dependencies<'a>(&self, set: &'a SourceSet) -> &'a Dependencies {
        set.dependencies.get_or_init(|| {
            let resolution = self.resolution_for(if set.is_test() { Scope::MainAndTests } else { Scope::Main });
            let own = self.modules.iter().position(|module| module.folder() == set.id.module);
            let used = own.map(|own| resolution.closure(own)).unwrap_or_default();
            let seen = used.iter().flat_map(|&module| self.source_sets_in(module));
            Dependencies {
                classpath: used.iter().flat_map(|&module| resolution.jars_by_module[module].clone()).collect(),
                sees: seen
                    .filter(|it| it.id != set.id && (set.is_test() || !it.is_test()))
                    .map(|it| it.id.clone())
                    .collect(),
                missing: Vec::new(),
            }
        })
    }

    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The index of the innermost module around a file, whose path is relative to the project.
    pub fn module_of(&self, path: &Path) -> Option<usize> {
        if self.by_folder.is_empty() {
            return self.enclosing;
        }
        path.ancestors().skip(1).find_map(|folder| self.by_folder.get(folder).copied()).or(self.enclosing)
    }

    pub fn settings(&self, module: usize) -> Settings {
        let Module { descriptor, settings, .. } = &self.modules[module];
        *settings.get_or_init(|| match self.modules[module].is_maven() {
            true => self.poms.model_at(descriptor).map(|model| model.settings(&self.poms.notes)).unwrap_or_default(),
            false => gradle::Script::of_module(descriptor, &self.poms.notes).settings(&self.poms.notes),
        })
    }

    /// The Java version of a file.
    pub fn release(&self, path: &Path) -> Option<u32> {
        self.source_set_of(path)?.release
    }

    /// The newest API that any module may use, if every module that names a release also limits its API.
    pub fn api_release(&self) -> Option<u32> {
        let settings =
            (0..self.modules.len()).map(|module| self.settings(module)).filter(|settings| settings.release.is_some());
        let limits: Option<Vec<_>> =
            settings.map(|found| found.release.max(found.test_release).filter(|_| found.limits_api)).collect();
        limits?.into_iter().max()
    }

    /// The jars of all modules, and how the modules depend on each other.
    pub fn resolution(&self) -> &Resolution {
        self.resolution_for(Scope::MainAndTests)
    }

    pub fn resolution_for(&self, scope: Scope) -> &Resolution {
        let cell = if scope == Scope::Main { &self.main_resolution } else { &self.resolution };
        cell.get_or_init(|| resolution::resolve(&self.modules, &self.poms, scope))
    }

    /// A warning for each build file that could not be used so far, and for the dependencies that are missing.
    pub fn problems(&self) -> Vec<Problem> {
        let missing = self.resolution.get().into_iter().flat_map(Resolution::problems);
        self.poms.notes.all().into_iter().chain(missing).collect()
    }
}

impl Module {
    pub fn is_maven(&self) -> bool {
        self.descriptor.ends_with("pom.xml")
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.descriptor)
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or("".as_ref())
}

/// The build file in a folder or in the nearest one above it, within its git work tree.
pub fn nearest_descriptor(start: &Path) -> Option<PathBuf> {
    for folder in start.ancestors() {
        let descriptor = descriptor_in(folder);
        if descriptor.is_some() || folder.join(".git").exists() {
            return descriptor;
        }
    }
    None
}

fn descriptor_in(folder: &Path) -> Option<PathBuf> {
    DESCRIPTORS.iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

/// A Java version as build files write it: `1.8`, `17`, `JavaVersion.VERSION_1_8`. One before 8 counts as 8.
fn java_release(text: &str) -> Option<u32> {
    let text = text.rsplit("VERSION_").next()?.trim().replace('_', ".");
    let release: u32 = text.strip_prefix("1.").unwrap_or(&text).split('.').next()?.parse().ok()?;
    Some(release.clamp(8, NEWEST_RELEASE))
}

/// What was wrong with the build files that were read.
#[derive(Default)]
struct Notes(Mutex<Vec<Problem>>);

impl Notes {
    fn add(&self, file: &Path, fault: impl std::fmt::Display) {
        let problem = Problem::new(
            Severity::Warning,
            ProblemCode::UnreadableBuildFile,
            format!("{}: {fault}", with_slashes(file)),
        );
        let mut notes = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if !notes.contains(&problem) {
            notes.push(problem);
        }
    }

    fn all(&self) -> Vec<Problem> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).clone()
    }

    /// The text of a build file.
    fn read(&self, file: &Path) -> Option<String> {
        crate::encoding::read_text(file).inspect_err(|cause| self.add(file, cause)).ok()
    }

    fn encoding(&self, file: &Path, name: &str) -> Option<Encoding> {
        Encoding::named(name).inspect_err(|fault| self.add(file, fault)).ok().or(Some(Encoding::Unknown))
    }
}
