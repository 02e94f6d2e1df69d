//! One compile task of a build, whether it was read from the build files or recorded from a run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{Notes, java_release, normalized};
use crate::encoding::Encoding;

pub const MAIN: &str = "main";
pub const TEST: &str = "test";

/// What tells a source set from all others.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourceSetId {
    /// The absolute folder of its module.
    pub module: PathBuf,
    /// Such as `main`, `test` or `testFixtures`.
    pub name: String,
}

/// Sources that are compiled together.
#[derive(Clone, Debug, Default)]
pub struct SourceSet {
    pub id: SourceSetId,
    /// Absolute.
    pub folders: Vec<PathBuf>,
    pub release: Option<u32>,
    /// Whether the release also limits the JDK's API, as `--release` does and `-source` does not.
    pub limits_api: bool,
    pub encoding: Option<Encoding>,
    /// The home of the JDK that compiles it, where that is known.
    pub jdk: Option<PathBuf>,
    /// The version of that JDK, where only this is known.
    pub jdk_version: Option<u32>,
    /// Why the release may be another, if it may.
    pub release_doubt: Option<String>,
    pub encoding_doubt: Option<String>,
    /// Ask [`super::Build::dependencies`], which works them out unless they are given here.
    pub dependencies: OnceLock<Dependencies>,
}

/// What a source set is compiled against.
#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    /// Jars and class folders, in the order in which they are searched.
    pub classpath: Vec<PathBuf>,
    /// All other source sets whose classes it can use, directly or not.
    pub sees: BTreeSet<SourceSetId>,
    /// Those of the classpath that it has only under a condition that the build computes.
    pub doubtful: BTreeSet<PathBuf>,
    /// Whether the build computes dependencies, so that it may have more than these.
    pub may_have_more: bool,
    /// Libraries that are not on this machine, each with the command that would fetch it.
    pub missing: Vec<(&'static str, String)>,
}

/// A setting as far as a build file tells it, and why it may be otherwise.
#[derive(Clone, Default)]
pub(super) struct Setting {
    pub value: Option<String>,
    pub doubt: Option<String>,
}

impl Setting {
    pub fn computed(doubt: String) -> Setting {
        Setting { value: None, doubt: Some(doubt) }
    }
}

impl SourceSet {
    pub(super) fn new(module: &Path, name: &str) -> SourceSet {
        SourceSet { id: SourceSetId { module: module.into(), name: name.into() }, ..SourceSet::default() }
    }

    pub(super) fn add_folder(&mut self, written: &str) {
        self.folders.push(normalized(&self.id.module.join(written)));
    }

    pub(super) fn set_release(&mut self, Setting { value, doubt }: Setting) {
        self.release = value.as_deref().and_then(java_release);
        self.release_doubt =
            doubt.or(value.filter(|_| self.release.is_none()).map(|it| format!("`{it}` is no version")));
    }

    pub(super) fn set_encoding(&mut self, Setting { value, doubt }: Setting, file: &Path, notes: &Notes) {
        self.encoding = value.map(|name| {
            Encoding::named(&name).inspect_err(|fault| notes.add(file, fault)).unwrap_or(Encoding::Unknown)
        });
        self.encoding_doubt = doubt;
    }

    /// The Java version whose API it is compiled against, where the build fixes that.
    pub fn api(&self) -> Option<u32> {
        let of_jdk = || crate::library::jdk::read_version(self.jdk.as_ref()?);
        self.release.filter(|_| self.limits_api).or(self.jdk_version).or_else(of_jdk)
    }

    pub fn is_test(&self) -> bool {
        is_for_tests(&self.id.name)
    }
}

/// Goes by the name of a source set or of a folder, such as `test`, `tests` or `integrationTest`.
pub fn is_for_tests(name: &str) -> bool {
    matches!(name, "test" | "tests" | "testFixtures") || name.ends_with("Test")
}
