//! The jars and POMs that Maven and Gradle have downloaded to this machine.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, fs};

use super::maven::Options;
use super::{Notes, version};

/// Maven's local repository and Gradle's cache. Either tool's projects may use both.
pub struct Repository {
    project: PathBuf,
    pub(super) jdk_version: Option<u32>,
    pub(super) notes: Notes,
    options: OnceLock<Arc<Options>>,
    /// `GROUP/ARTIFACT/VERSION/CHECKSUM/FILE`
    gradle: PathBuf,
}

impl Repository {
    /// The folders that the tools would use for a project.
    pub fn for_project(root: &Path) -> Repository {
        let usual = || env::home_dir().unwrap_or_default().join(".gradle");
        let gradle = env::var_os("GRADLE_USER_HOME").map_or_else(usual, PathBuf::from);
        let gradle = gradle.join("caches").join("modules-2").join("files-2.1");
        Repository {
            project: root.into(),
            jdk_version: None,
            notes: Notes::default(),
            options: OnceLock::new(),
            gradle,
        }
    }

    #[cfg(test)]
    pub(super) fn in_folders(maven: PathBuf, gradle: PathBuf) -> Repository {
        let options = Arc::new(Options { repositories: vec![maven], jdk_version: Some(17), ..Options::default() });
        Repository { options: options.into(), gradle, ..Repository::for_project("".as_ref()) }
    }

    pub(super) fn options(&self) -> &Arc<Options> {
        self.options.get_or_init(|| Arc::new(Options::read(&self.project, self.jdk_version, &self.notes)))
    }

    /// An artifact's folders in Maven's layout and in Gradle's.
    fn artifact_folders(&self, group: &str, artifact: &str) -> Option<(Vec<PathBuf>, PathBuf)> {
        let in_maven =
            |top: &PathBuf| group.split('.').fold(top.clone(), |folder, name| folder.join(name)).join(artifact);
        (is_one_name(group) && is_one_name(artifact)).then(|| {
            (self.options().repositories.iter().map(in_maven).collect(), self.gradle.join(group).join(artifact))
        })
    }

    /// A file of one version of an artifact. `ending` is what follows the version, such as `.pom` or `-tests.jar`.
    pub(super) fn find(&self, group: &str, artifact: &str, version: &str, ending: &str) -> Option<PathBuf> {
        self.find_named(group, artifact, version, &format!("{artifact}-{version}{ending}"))
    }

    pub(super) fn find_named(&self, group: &str, artifact: &str, version: &str, name: &str) -> Option<PathBuf> {
        let (maven, gradle) =
            self.artifact_folders(group, artifact).filter(|_| is_one_name(version) && is_one_name(name))?;
        let in_gradle = || {
            fs::read_dir(gradle.join(version))
                .ok()?
                .flatten()
                .map(|entry| entry.path().join(name))
                .find(|path| path.is_file())
        };
        maven.iter().map(|folder| folder.join(version).join(name)).find(|path| path.is_file()).or_else(in_gradle)
    }

    /// The versions of an artifact that have such a file here, oldest first.
    pub(super) fn versions(&self, group: &str, artifact: &str, ending: &str) -> Vec<String> {
        let folders = self
            .artifact_folders(group, artifact)
            .into_iter()
            .flat_map(|(maven, gradle)| maven.into_iter().chain([gradle]));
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
