//! The files on which a recording rests.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Recording, folders_around};
use crate::build::DESCRIPTORS;
use crate::{Snapshot, state};

/// These count in the project's folder and above it, even if git ignores them or they do not exist yet.
const SETTINGS: [&str; 4] =
    ["gradle.properties", "gradle/libs.versions.toml", ".mvn/maven.config", ".mvn/extensions.xml"];

const ENDINGS: [&str; 6] =
    [".gradle", ".gradle.kts", ".versions.toml", ".lockfile", "gradle.properties", "gradle-wrapper.properties"];

/// The hash of each build file of a project.
pub(super) fn hashes(project: &Snapshot) -> BTreeMap<PathBuf, String> {
    let around = folders_around(project.root())
        .flat_map(|folder| DESCRIPTORS.iter().chain(&SETTINGS).map(|name| folder.join(name)));
    listed_in(project).chain(around).map(|file| (file.clone(), hash_of(&file))).collect()
}

impl Recording {
    /// A build file that has been edited, removed or added since.
    pub(super) fn changed_build_file(&self, project: &Snapshot) -> Option<PathBuf> {
        let edited = self.build_files.iter().find(|(file, hash)| hash_of(file) != **hash);
        edited
            .map(|(file, _)| file.clone())
            .or_else(|| listed_in(project).find(|it| !self.build_files.contains_key(it)))
    }
}

/// Empty for a file that is not there.
fn hash_of(file: &Path) -> String {
    crate::limits::read_regular(file).map(|bytes| state::digest(&bytes)).unwrap_or_default()
}

fn listed_in(project: &Snapshot) -> impl Iterator<Item = PathBuf> {
    let files = project.all_ids().filter(|&file| is_build_file(project.path(file)) && project.is_editable(file));
    files.map(|file| project.root().join(project.path(file)))
}

fn is_build_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name == b"pom.xml"
        || ENDINGS.iter().any(|ending| name.ends_with(ending.as_bytes()))
        || ["buildSrc/src", "build-logic/src"].iter().any(|folder| path.starts_with(folder))
}
