//! What the user says of a project.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use jrefactor_problems::Failure;

use crate::encoding::Encoding;

/// The newest version of Java that is understood.
pub const NEWEST_RELEASE: u32 = 25;

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "The project")]
pub struct ProjectOptions {
    /// The project's folder, to which paths in targets and messages are relative [default: .]
    #[arg(short = 'C', global = true, value_name = "DIR")]
    pub dir: Option<PathBuf>,
    /// Jars and class folders; `lib/*` and @FILE too [default: CLASSPATH, and what the build files say]
    #[arg(long, global = true, value_name = "PATH")]
    pub classpath: Option<OsString>,
    /// The result must also resolve against these jars, put before the others
    #[arg(long, global = true, value_name = "PATH")]
    pub new_classpath: Option<OsString>,
    /// Jars and folders with the sources of libraries, for `inline --uses-only` [default: beside each jar]
    #[arg(long, global = true, value_name = "PATH")]
    pub library_sources: Option<OsString>,
    /// The JDK whose class library is read [default: JAVA_HOME, then the javac or java on PATH]
    #[arg(long, global = true, value_name = "DIR")]
    pub jdk: Option<PathBuf>,
    /// The Java version of the sources, from 8 to 25 [default: what the build files say]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(8..=NEWEST_RELEASE as i64))]
    pub release: Option<u32>,
    /// Look for sources in this folder alone; may be repeated
    #[arg(long = "source-root", global = true, value_name = "DIR")]
    pub source_roots: Vec<PathBuf>,
    /// Leave out what matches, written as in .gitignore; may be repeated
    #[arg(long = "exclude", global = true, value_name = "GLOB")]
    pub excludes: Vec<String>,
    /// For sources that are not UTF-8 [default: what the build files say]
    #[arg(long, global = true, value_name = "NAME", value_parser = Encoding::named)]
    pub encoding: Option<Encoding>,
}

impl ProjectOptions {
    /// The project's folder: absolute, and through no link.
    pub fn root(&self) -> Result<PathBuf, Failure> {
        let dir = self.dir.as_deref().unwrap_or(".".as_ref());
        let root = dunce::canonicalize(dir).map_err(|cause| Failure::io("open the project", dir, cause))?;
        if root.is_dir() { Ok(root) } else { Err(Failure::io("open the project", dir, "it is not a folder")) }
    }
}
