//! Maven's POMs: as they are written, and as they take effect.

mod compiler;
mod model;
mod options;
mod pom;
mod profiles;
mod xml;

use std::path::Path;
use std::sync::Arc;

pub(super) use self::model::{Managed, Model};
pub(super) use self::options::Options;
use self::pom::Pom;
use super::reading::Cache;
use super::{Dependency, Repository, folder_of};

/// How many parents one POM may have. It also ends a cycle.
const MOST_PARENTS: usize = 64;

/// Reads each POM once.
pub(super) struct Poms {
    pub repository: Repository,
    poms: Cache<Pom>,
    models: Cache<Model>,
}

impl Poms {
    pub fn new(repository: Repository) -> Poms {
        Poms { repository, poms: Cache::default(), models: Cache::default() }
    }

    /// The POM of a module, with its parents.
    pub fn model_at(&self, path: &Path) -> Option<Arc<Model>> {
        self.model(path, true)
    }

    /// The POM of a library, from the repository.
    pub fn model_of(&self, library: &Dependency) -> Option<Arc<Model>> {
        self.model(&self.repository.find(&library.group, &library.artifact, &library.version, ".pom")?, false)
    }

    fn model(&self, path: &Path, is_local: bool) -> Option<Arc<Model>> {
        self.models.get(path, || {
            let chain = std::iter::successors(self.pom_at(path), |child| self.parent_of(child));
            Model::new(chain.take(MOST_PARENTS).collect(), self.repository.options().clone(), is_local)
        })
    }

    fn pom_at(&self, path: &Path) -> Option<Arc<Pom>> {
        self.poms
            .get(path, || self.repository.notes.parse(path, |text| xml::read_xml(text, |top| Pom::read(path, top))))
    }

    /// The POM at the relative path if that is the one asked for, and else the repository's.
    fn parent_of(&self, child: &Pom) -> Option<Arc<Pom>> {
        let wanted = child.parent.as_ref()?;
        let beside = folder_of(&child.path).join(&child.parent_path);
        let beside = dunce::canonicalize(if beside.is_dir() { beside.join("pom.xml") } else { beside }).ok();
        let is_wanted = |pom: &Arc<Pom>| {
            // Maven 4 infers what is left out.
            let fits = |one: &str, other: &str| {
                one == other || [one, other].iter().any(|it| it.is_empty() || it.contains("${"))
            };
            fits(&pom.group, &wanted.group)
                && fits(&pom.artifact, &wanted.artifact)
                && fits(&pom.version, &wanted.version)
        };
        let local = beside.filter(|path| *path != child.path).and_then(|path| self.pom_at(&path)).filter(is_wanted);
        local
            .or_else(|| self.pom_at(&self.repository.find(&wanted.group, &wanted.artifact, &wanted.version, ".pom")?))
    }
}
