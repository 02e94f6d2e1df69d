//! What a run of the project's own build has told of its compile tasks.
//!
//! Only [`record_build`] runs a build. It stores a [`Recording`] in the state folder, which later snapshots read.

mod build_files;
mod gradle;
mod maven;
mod run;
mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::iter;
use std::path::{Path, PathBuf};

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity, with_slashes};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::build::{Dependencies, SourceSet, SourceSetId, java_release};
use crate::encoding::Encoding;
use crate::library::jdk::Jdk;
use crate::{Snapshot, state, work_tree};

pub use self::run::record_build;

/// The stored file has this line, and then JSON.
const FIRST_LINE: &[u8] = b"jrefactor build model 1\n";

/// All paths are absolute.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Recording {
    /// The folder in which the build ran.
    root: PathBuf,
    /// The SHA-256 of each.
    build_files: BTreeMap<PathBuf, String>,
    /// The entries of all classpaths, which share most of them.
    entries: Vec<PathBuf>,
    /// Their classpaths are positions in `entries`.
    tasks: Vec<Task<usize>>,
}

/// One run of the compiler.
#[derive(Default, Serialize, Deserialize)]
struct Task<Entry = PathBuf> {
    module: PathBuf,
    name: String,
    folders: Vec<PathBuf>,
    /// The folders that hold whatever the build makes, generated sources too.
    generated: Vec<PathBuf>,
    /// The class folders and jars under which other tasks know this one.
    outputs: Vec<PathBuf>,
    classpath: Vec<Entry>,
    /// The values of `--release` and `-source`.
    release: Option<String>,
    source: Option<String>,
    encoding: Option<String>,
    jdk: Option<PathBuf>,
}

impl Recording {
    fn new(root: PathBuf, build_files: BTreeMap<PathBuf, String>, tasks: Vec<Task>) -> Recording {
        let (mut entries, mut positions) = (Vec::new(), FxHashMap::default());
        let mut position_of = |entry| {
            *positions.entry(entry).or_insert_with_key(|entry: &PathBuf| {
                entries.push(entry.clone());
                entries.len() - 1
            })
        };
        let real = |path: PathBuf| dunce::canonicalize(&path).unwrap_or(path);
        let all_real = |paths: Vec<_>| Vec::from_iter(paths.into_iter().map(real).collect::<BTreeSet<_>>());
        let stored = |Task { module, name, folders, generated, outputs, classpath, release, source, encoding, jdk }| {
            let (module, folders, generated) = (real(module), all_real(folders), all_real(generated));
            let classpath = classpath.into_iter().map(&mut position_of).collect();
            Task { module, name, folders, generated, outputs, classpath, release, source, encoding, jdk }
        };
        let mut tasks: Vec<_> = tasks.into_iter().map(stored).collect();
        // Of two tasks with one folder the first counts, and code that suits the older Java suits both.
        tasks.sort_by_key(Task::java_release);
        Recording { root, build_files, entries, tasks }
    }

    /// The recording of a project, or of a build around it. One that cannot be read gives a warning.
    pub fn load(root: &Path) -> Result<Option<Recording>, Problem> {
        let Ok(folder) = store() else { return Ok(None) };
        let mut files = folders_around(root).map(|project| folder.join(state::name_for(project)));
        let Some(file) = files.find(|file| file.exists()) else { return Ok(None) };
        let parse = |bytes: Vec<u8>| serde_json::from_slice::<Recording>(bytes.strip_prefix(FIRST_LINE)?).ok();
        let is_whole =
            |it: &Recording| it.tasks.iter().flat_map(|task| &task.classpath).all(|&at| at < it.entries.len());
        let recording = crate::limits::read_regular(&file).ok().and_then(parse).filter(is_whole).ok_or_else(|| {
            stale(format!(
                "the build model {} is damaged or from a newer jrefactor, and is not used",
                with_slashes(&file)
            ))
        })?;
        let mut folders = recording.tasks.iter().flat_map(|task| &task.folders);
        let is_ours =
            recording.root == root || folders.any(|folder| folder.starts_with(root) || root.starts_with(folder));
        Ok(is_ours.then_some(recording))
    }

    /// Replaces the stored recording in one step.
    fn save(&self, folder: &Path) -> io::Result<()> {
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(&[FIRST_LINE, &serde_json::to_vec(self)?].concat())?;
        file.as_file().sync_all()?;
        file.persist(folder.join(state::name_for(&self.root))).map(drop).map_err(|failure| failure.error)
    }

    /// A task in the project is seen by its sources. Its class files would be out of date after the first change.
    pub fn source_sets(&self, root: &Path) -> Vec<SourceSet> {
        let mut makers: FxHashMap<&Path, Vec<&Task<usize>>> = FxHashMap::default();
        for (output, task) in self.tasks.iter().flat_map(|task| task.outputs.iter().zip(iter::repeat(task))) {
            makers.entry(output).or_default().push(task);
        }
        let makers: Vec<_> =
            self.entries.iter().map(|entry| makers.remove(entry.as_path()).unwrap_or_default()).collect();
        // A build also names folders that it has had no cause to make.
        let is_library = |(entry, makers): (&PathBuf, &Vec<&Task<usize>>)| {
            !makers.iter().any(|maker| maker.is_in(root))
                && (entry.extension() == Some("jar".as_ref()) || entry.exists())
        };
        let is_library: Vec<_> = self.entries.iter().zip(&makers).map(is_library).collect();
        let source_set = |task: &Task<usize>| {
            let libraries = task.classpath.iter().filter(|&&at| is_library[at]);
            let seen = task.classpath.iter().flat_map(|&at| &makers[at]).map(|maker| maker.id());
            let dependencies = Dependencies {
                classpath: libraries.map(|&at| self.entries[at].clone()).collect(),
                sees: seen.filter(|id| *id != task.id()).collect(),
                ..Dependencies::default()
            };
            SourceSet {
                id: task.id(),
                folders: task.folders.clone(),
                release: task.java_release(),
                limits_api: task.release.is_some(),
                encoding: task.encoding.as_deref().and_then(|name| Encoding::named(name).ok()),
                jdk: task.jdk.clone(),
                dependencies: dependencies.into(),
                ..SourceSet::default()
            }
        };
        self.tasks.iter().map(source_set).collect()
    }

    /// The newest of the JDKs that compile the project.
    pub fn jdk(&self) -> Option<Jdk> {
        let homes: BTreeSet<_> = self.tasks.iter().filter_map(|task| task.jdk.as_deref()).collect();
        let mut newest = homes.into_iter().filter_map(|home| Jdk::named(home).ok()).max_by_key(|jdk| jdk.version)?;
        newest.origin = "the build";
        Some(newest)
    }
}

impl<Entry> Task<Entry> {
    fn id(&self) -> SourceSetId {
        SourceSetId { module: self.module.clone(), name: self.name.clone() }
    }

    fn java_release(&self) -> Option<u32> {
        java_release(self.release.as_ref().or(self.source.as_ref())?)
    }

    fn is_in(&self, root: &Path) -> bool {
        self.module.starts_with(root)
    }
}

impl Snapshot {
    pub(crate) fn recording(&self) -> Option<&Recording> {
        self.loaded_recording().as_ref().ok()?.as_ref()
    }

    fn loaded_recording(&self) -> &Result<Option<Recording>, Problem> {
        self.setting.recording.get_or_init(|| Recording::load(self.root()))
    }

    /// A warning if the recorded build cannot be read, or a build file has changed since.
    pub fn recording_problem(&self) -> Option<Problem> {
        let recording = match self.loaded_recording() {
            Ok(recording) => recording.as_ref()?,
            Err(problem) => return Some(problem.clone()),
        };
        let changed = recording.changed_build_file(self)?;
        let shown = with_slashes(changed.strip_prefix(self.root()).unwrap_or(&changed));
        Some(stale(format!("{shown} has changed since the build model was recorded")))
    }
}

fn stale(message: String) -> Problem {
    Problem::new(Severity::Warning, ProblemCode::StaleBuildModel, message).hint("run `jrefactor project --from-build`")
}

fn store() -> Result<PathBuf, Failure> {
    Ok(state::folder()?.join("builds"))
}

/// A folder and those above it, within its git work tree.
fn folders_around(root: &Path) -> impl Iterator<Item = &Path> {
    let top = work_tree(root);
    root.ancestors().take_while(move |folder| top.is_none_or(|top| folder.starts_with(top)))
}
