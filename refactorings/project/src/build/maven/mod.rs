//! Maven's POMs: as they are written, and as they take effect.

mod model;
mod pom;

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

pub(super) use self::model::{Managed, Model, manage};
use self::pom::Pom;
use super::{Dependency, Notes, Repository, folder_of};

/// How many parents one POM may have. It also ends a cycle.
const MOST_PARENTS: usize = 64;

/// Reads each POM once.
pub(super) struct Poms {
    pub repository: Repository,
    pub notes: Notes,
    jdk_version: Option<u32>,
    poms: Cache<Pom>,
    models: Cache<Model>,
}

type Cache<T> = Mutex<FxHashMap<PathBuf, Option<Arc<T>>>>;

/// The lock is not held while `load` runs, which may use the cache itself.
fn cached<T>(cache: &Cache<T>, path: &Path, load: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
    if let Some(known) = cache.lock().ok()?.get(path) {
        return known.clone();
    }
    let loaded = load().map(Arc::new);
    cache.lock().ok()?.entry(path.into()).or_insert(loaded).clone()
}

impl Poms {
    pub fn new(repository: Repository, jdk_version: Option<u32>) -> Poms {
        Poms { repository, jdk_version, notes: Notes::default(), poms: Cache::default(), models: Cache::default() }
    }

    /// The POM in a file, with its parents.
    pub fn model_at(&self, path: &Path) -> Option<Arc<Model>> {
        cached(&self.models, path, || {
            let chain = std::iter::successors(self.pom_at(path), |child| self.parent_of(child));
            Model::new(chain.take(MOST_PARENTS).collect())
        })
    }

    /// The POM of a library, from the repository.
    pub fn model_of(&self, library: &Dependency) -> Option<Arc<Model>> {
        self.model_at(&self.repository.find(&library.group, &library.artifact, &library.version, ".pom")?)
    }

    fn pom_at(&self, path: &Path) -> Option<Arc<Pom>> {
        cached(&self.poms, path, || {
            Pom::parse(path, &self.notes.read(path)?, self.jdk_version)
                .inspect_err(|fault| self.notes.add(path, fault))
                .ok()
        })
    }

    /// The POM at the relative path if that is the one asked for, and else the repository's.
    fn parent_of(&self, child: &Pom) -> Option<Arc<Pom>> {
        let wanted = child.parent.as_ref()?;
        let beside = folder_of(&child.path).join(&child.parent_path);
        let beside = dunce::canonicalize(if beside.is_dir() { beside.join("pom.xml") } else { beside }).ok();
        let is_wanted = |pom: &Arc<Pom>| {
            let is_open = wanted.version.is_empty() || wanted.version.contains("${") || pom.version.contains("${");
            pom.group == wanted.group && pom.artifact == wanted.artifact && (is_open || pom.version == wanted.version)
        };
        let local = beside.filter(|path| *path != child.path).and_then(|path| self.pom_at(&path)).filter(is_wanted);
        local
            .or_else(|| self.pom_at(&self.repository.find(&wanted.group, &wanted.artifact, &wanted.version, ".pom")?))
    }
}

/// The local repository, where `maven.repo.local` or `settings.xml` moves it.
pub(super) fn configured_repository(project: &Path, home: &Path) -> Option<PathBuf> {
    let in_options = |options: &str| {
        shlex::split(&options.replace('\\', "/"))?
            .iter()
            .rev()
            .find_map(|word| word.strip_prefix("-Dmaven.repo.local=").map(PathBuf::from))
    };
    let in_variable = |name| Some(project.join(in_options(&env::var(name).ok()?)?));
    let in_config = || {
        let top = project.ancestors().find(|folder| folder.join(".mvn").is_dir())?;
        Some(top.join(in_options(&crate::encoding::read_text(&top.join(".mvn").join("maven.config")).ok()?)?))
    };
    let in_settings = || {
        let folder = pom::local_repository(&crate::encoding::read_text(&home.join(".m2").join("settings.xml")).ok()?)?;
        Some(PathBuf::from(folder.replace("${user.home}", &home.to_string_lossy())))
    };
    in_variable("MAVEN_ARGS").or_else(in_config).or_else(|| in_variable("MAVEN_OPTS")).or_else(in_settings)
}
