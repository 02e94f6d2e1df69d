//! One compile task of a build, whether it was read from the build files or recorded from a run.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;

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
    /// Libraries that are not on this machine, each with the command that would fetch it.
    pub missing: Vec<(&'static str, String)>,
}

impl SourceSet {
    pub fn is_test(&self) -> bool {
        is_for_tests(&self.id.name)
    }
}

/// Goes by the name of a source set or of a folder, such as `test`, `tests` or `integrationTest`.
pub fn is_for_tests(name: &str) -> bool {
    matches!(name, "test" | "tests" | "testFixtures") || name.ends_with("Test")
}
