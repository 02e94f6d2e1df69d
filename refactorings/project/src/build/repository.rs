//! The jars and POMs that Maven and Gradle have downloaded to this machine.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use super::{maven, version};

/// Maven's local repository and Gradle's cache. Either tool's projects may use both.
pub struct Repository {
    project: PathBuf,
    folders: OnceLock<Folders>,
}

struct Folders {
    /// `GROUP/AS/FOLDERS/ARTIFACT/VERSION/FILE`
    maven: PathBuf,
    /// `GROUP/ARTIFACT/VERSION/CHECKSUM/FILE`
    gradle: PathBuf,
}

impl Repository {
    /// The folders that the tools would use for a project.
    pub fn for_project(root: &Path) -> Repository {
        Repository { project: root.into(), folders: OnceLock::new() }
    }

    #[cfg(test)]
    pub(super) fn in_folders(maven: PathBuf, gradle: PathBuf) -> Repository {
        Repository { project: PathBuf::new(), folders: Folders { maven, gradle }.into() }
    }

    fn folders(&self) -> &Folders {
        self.folders.get_or_init(|| {
            let home = env::home_dir().unwrap_or_default();
            let gradle = env::var_os("GRADLE_USER_HOME").map_or_else(|| home.join(".gradle"), PathBuf::from);
            Folders {
                maven: maven::configured_repository(&self.project, &home)
                    .unwrap_or_else(|| home.join(".m2").join("repository")),
                gradle: gradle.join("caches").join("modules-2").join("files-2.1"),
            }
        })
    }

    /// An artifact's folders in the two layouts.
    fn artifact_folders(&self, group: &str, artifact: &str) -> Option<[PathBuf; 2]> {
        let Folders { maven, gradle } = self.folders();
        let in_maven = group.split('.').fold(maven.clone(), |folder, name| folder.join(name));
        (is_one_name(group) && is_one_name(artifact))
            .then(|| [in_maven.join(artifact), gradle.join(group).join(artifact)])
    }

    /// A file of one version of an artifact. `ending` is what follows the version, such as `.pom` or `-tests.jar`.
    pub(super) fn find(&self, group: &str, artifact: &str, version: &str, ending: &str) -> Option<PathBuf> {
        let [maven, gradle] =
            self.artifact_folders(group, artifact).filter(|_| is_one_name(version) && is_one_name(ending))?;
        let name = format!("{artifact}-{version}{ending}");
        let in_gradle = || {
            fs::read_dir(gradle.join(version))
                .ok()?
                .flatten()
                .map(|entry| entry.path().join(&name))
                .find(|path| path.is_file())
        };
        Some(maven.join(version).join(&name)).filter(|path| path.is_file()).or_else(in_gradle)
    }

    /// The versions of an artifact that have such a file here, oldest first.
    pub(super) fn versions(&self, group: &str, artifact: &str, ending: &str) -> Vec<String> {
        let folders = self.artifact_folders(group, artifact).into_iter().flatten();
        let names =
            folders.flat_map(fs::read_dir).flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
        let mut versions: Vec<_> =
            names.filter(|version| self.find(group, artifact, version, ending).is_some()).collect();
        versions.sort_by(|one, other| version::compare(one, other).then_with(|| one.cmp(other)));
        versions.dedup();
        versions
    }
}

fn is_one_name(text: &str) -> bool {
    !matches!(text, "" | "." | "..") && !text.contains(['/', '\\', ':'])
}
