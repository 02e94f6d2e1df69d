//! What Maven's and Gradle's files say: modules, their settings and their jars. Nothing is run or downloaded.

mod gradle;
mod maven;
mod reading;
mod repository;
mod resolution;
mod source_set;
#[cfg(test)]
mod tests;
mod version;

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use jrefactor_problems::{Problem, ProblemCode, Severity, counted};
use rustc_hash::{FxHashMap, FxHashSet};

use self::maven::Poms;
use self::reading::{Cache, Notes};
use crate::NEWEST_RELEASE;

pub use self::repository::Repository;
pub use self::source_set::{Dependencies, MAIN, SourceSet, SourceSetId, TEST, is_for_tests};

/// The files that make a folder a module. Of several in one folder, the first counts.
pub const DESCRIPTORS: [&str; 5] =
    ["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];

/// So many missing libraries are named in a warning.
const NAMES_SHOWN: usize = 8;

/// The modules of a project. Each build file is read when something in it is first needed.
pub struct Build {
    root: PathBuf,
    modules: Vec<Module>,
    /// By their absolute folders.
    by_folder: FxHashMap<PathBuf, usize>,
    /// These count in place of what the build files say.
    recorded: Vec<SourceSet>,
    recorded_by_folder: FxHashMap<PathBuf, usize>,
    /// The source folders that lie outside their module, each with that.
    borrowed_folders: OnceLock<FxHashMap<PathBuf, usize>>,
    poms: Poms,
    scripts: gradle::Scripts,
    variants: Cache<gradle::metadata::Variant>,
    own_modules: OnceLock<resolution::OwnModules>,
    included_projects: OnceLock<resolution::IncludedProjects>,
    classpath: OnceLock<Vec<PathBuf>>,
}

/// A folder with a build file, or one that Gradle's settings name.
pub struct Module {
    /// Absolute.
    pub descriptor: PathBuf,
    folder: PathBuf,
    of_maven: OnceLock<Vec<SourceSet>>,
    of_gradle: OnceLock<gradle::Project>,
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

    fn name(&self) -> String {
        let parts = [&self.group, &self.artifact, &self.version, &self.classifier];
        parts.into_iter().filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join(":")
    }
}

impl Build {
    /// `descriptors` are relative to `root`. `jdk_version` decides on Maven's profiles.
    pub fn new(root: &Path, descriptors: &[PathBuf], mut repository: Repository, jdk_version: Option<u32>) -> Build {
        repository.jdk_version = jdk_version;
        let mut build = Build {
            root: root.into(),
            modules: Vec::new(),
            by_folder: FxHashMap::default(),
            recorded: Vec::new(),
            recorded_by_folder: FxHashMap::default(),
            borrowed_folders: OnceLock::new(),
            poms: Poms::new(repository),
            scripts: gradle::Scripts::default(),
            variants: Cache::default(),
            own_modules: OnceLock::new(),
            included_projects: OnceLock::new(),
            classpath: OnceLock::new(),
        };
        let has_own = descriptors.iter().any(|descriptor| descriptor.parent() == Some("".as_ref()));
        let enclosing = if has_own { None } else { nearest_descriptor(root) };
        for descriptor in enclosing.into_iter().chain(descriptors.iter().map(|it| root.join(it))) {
            build.add_module(folder_of(&descriptor), &descriptor);
        }
        build.add_included_modules();
        build
    }

    fn add_module(&mut self, folder: &Path, descriptor: &Path) {
        self.by_folder.entry(folder.into()).or_insert_with(|| {
            let (of_maven, of_gradle) = Default::default();
            self.modules.push(Module { descriptor: descriptor.into(), folder: folder.into(), of_maven, of_gradle });
            self.modules.len() - 1
        });
    }

    /// A Gradle project needs no script of its own.
    fn add_included_modules(&mut self) {
        let of_gradle = self.modules.iter().filter(|module| !module.is_maven());
        for settings in of_gradle.filter_map(|it| gradle::script_in(&it.folder, "settings")).collect::<Vec<_>>() {
            let layout = self.scripts.layout_around(folder_of(&settings), self.notes());
            for folder in layout.projects.values().filter(|folder| folder.is_dir()) {
                self.add_module(folder, &gradle::build_script_in(folder).unwrap_or(settings.clone()));
            }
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

    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The index of the innermost module around a file, whose path is relative to the project.
    pub fn module_of(&self, path: &Path) -> Option<usize> {
        if self.modules.is_empty() {
            return None;
        }
        self.root.join(path).ancestors().skip(1).find_map(|folder| self.by_folder.get(folder).copied())
    }

    pub fn module_with(&self, set: &SourceSetId) -> Option<&Module> {
        self.by_folder.get(&set.module).map(|&index| &self.modules[index])
    }

    /// The source set that compiles a file, whose path is relative to the project. One in no source folder counts as
    /// its module's main code or, by the names of its first folders, as its tests.
    pub fn source_set_of(&self, path: &Path) -> Option<&SourceSet> {
        self.source_set_holding(path).or_else(|| {
            let (module, file) = (&self.modules[self.module_of(path)?], self.root.join(path));
            let names = folder_of(file.strip_prefix(&module.folder).ok()?).iter().take(2).filter_map(|it| it.to_str());
            let is_test = names
                .take_while(|name| *name != MAIN)
                .any(|name| is_for_tests(name) || name == "generated-test-sources");
            self.source_sets_in(module).get(usize::from(is_test))
        })
    }

    /// The source set that has the file in one of its folders.
    pub fn source_set_holding(&self, path: &Path) -> Option<&SourceSet> {
        if self.modules.is_empty() && self.recorded.is_empty() {
            return None;
        }
        let file = self.root.join(path);
        if let Some(&index) = file.ancestors().find_map(|folder| self.recorded_by_folder.get(folder)) {
            return Some(&self.recorded[index]);
        }
        let in_module = |module: usize| {
            let sets = self.source_sets_in(&self.modules[module]);
            file.ancestors().find_map(|folder| sets.iter().find(|set| set.folders.iter().any(|it| it == folder)))
        };
        let borrower = || file.ancestors().find_map(|folder| self.borrowed_folders().get(folder).copied());
        self.module_of(path).and_then(in_module).or_else(|| in_module(borrower()?))
    }

    fn borrowed_folders(&self) -> &FxHashMap<PathBuf, usize> {
        self.borrowed_folders.get_or_init(|| {
            let mut folders = FxHashMap::default();
            for (index, module) in self.modules.iter().enumerate().rev() {
                let own = self.source_sets_in(module).iter().flat_map(|set| &set.folders);
                folders.extend(own.filter(|it| !it.starts_with(&module.folder)).map(|it| (it.clone(), index)));
            }
            folders
        })
    }

    /// As the build files have them: `main`, `test`, and then any others. A POM that cannot be read has none.
    fn source_sets_in<'a>(&self, module: &'a Module) -> &'a [SourceSet] {
        if !module.is_maven() {
            return &self.gradle_project(module).source_sets;
        }
        let read = || Some(self.poms.model_at(&module.descriptor)?.source_sets(self.notes()));
        module.of_maven.get_or_init(|| read().unwrap_or_default())
    }

    fn gradle_project<'a>(&self, module: &'a Module) -> &'a gradle::Project {
        module.of_gradle.get_or_init(|| self.scripts.project(&module.folder, &module.descriptor, self.notes()))
    }

    /// The recorded source sets, and those of the modules of which none is recorded.
    pub fn source_sets(&self) -> impl Iterator<Item = &SourceSet> {
        let recorded: FxHashSet<_> = self.recorded.iter().map(|set| &set.id.module).collect();
        let read = self.modules.iter().filter(move |module| !recorded.contains(&module.folder));
        self.recorded.iter().chain(read.flat_map(|module| self.source_sets_in(module)))
    }

    /// What a source set is compiled against.
    pub fn dependencies<'a>(&self, set: &'a SourceSet) -> &'a Dependencies {
        let resolve = || Some(resolution::resolve(self, self.module_with(&set.id)?, set));
        set.dependencies.get_or_init(|| resolve().unwrap_or_default())
    }

    /// The Java version of a file.
    pub fn release(&self, path: &Path) -> Option<u32> {
        self.source_set_of(path)?.release
    }

    /// The newest API that any code may use, if all that names a release also limits its API.
    pub fn api_release(&self) -> Option<u32> {
        let limits = self.source_sets().filter(|set| set.release.is_some() || set.release_doubt.is_some());
        limits.map(SourceSet::api).collect::<Option<Vec<_>>>()?.into_iter().max()
    }

    /// The libraries of all source sets.
    pub fn classpath(&self) -> &[PathBuf] {
        self.classpath.get_or_init(|| {
            let (all, mut seen) =
                (self.source_sets().flat_map(|set| &self.dependencies(set).classpath), FxHashSet::default());
            all.filter(|jar| seen.insert(*jar)).cloned().collect()
        })
    }

    /// The libraries that are not on this machine, each with the command that would fetch it.
    pub fn missing(&self) -> BTreeSet<&(&'static str, String)> {
        self.source_sets().flat_map(|set| &self.dependencies(set).missing).collect()
    }

    fn notes(&self) -> &Notes {
        &self.poms.repository.notes
    }

    /// A warning for each build file that could not be used so far.
    pub fn unreadable_files(&self) -> Vec<Problem> {
        self.notes().all()
    }

    /// Once the classpath was needed, a warning for the dependencies that are missing.
    pub fn problems(&self) -> Vec<Problem> {
        let missing = Vec::from_iter(self.classpath.get().into_iter().flat_map(|_| self.missing()));
        missing.chunk_by(|one, next| one.0 == next.0).map(missing_problem).collect()
    }
}

fn missing_problem(group: &[&(&str, String)]) -> Problem {
    let names: Vec<_> = group.iter().take(NAMES_SHOWN).map(|(_, name)| name.as_str()).collect();
    let more = if group.len() > NAMES_SHOWN { "\nand more, which `jrefactor project` lists" } else { "" };
    let count = counted(group.len(), "artifact");
    let message = format!("{count} that the build needs cannot be found:\n{}{more}", names.join("\n"));
    Problem::new(Severity::Warning, ProblemCode::MissingDependency, message)
        .hint(format!("run `{}` once, or pass --classpath", group[0].0))
}

impl Module {
    pub fn is_maven(&self) -> bool {
        self.descriptor.ends_with("pom.xml")
    }

    pub fn folder(&self) -> &Path {
        &self.folder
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
pub(crate) fn java_release(text: &str) -> Option<u32> {
    let text = text.rsplit("VERSION_").next()?.trim().replace('_', ".");
    let release: u32 = text.strip_prefix("1.").unwrap_or(&text).split('.').next()?.parse().ok()?;
    Some(release.clamp(8, NEWEST_RELEASE))
}

/// An absolute path without `.` and `..`.
fn normalized(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
        plain
    })
}
