//! The project's JDK and classpath.

use jrefactor_problems::ProblemCode;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::Project;
use crate::cli::{NEWEST_RELEASE, ProjectOptions};
use crate::library::classpath::{self, Classpath};
use crate::library::jdk::{Jdk, OlderApi};
use crate::problem::{Failure, Problem};

/// Whatever the user names is checked at once. The rest is found and opened when first needed.
pub(super) struct Libraries {
    named_entries: Vec<PathBuf>,
    jdk: OnceLock<Option<Jdk>>,
    older_api: OnceLock<Option<OlderApi>>,
    classpath: OnceLock<Classpath>,
}

impl Libraries {
    pub fn new(options: &ProjectOptions) -> Result<Libraries, Failure> {
        let list = options.classpath.clone().or_else(|| std::env::var_os("CLASSPATH")).unwrap_or_default();
        let jdk = match &options.jdk {
            Some(home) => OnceLock::from(Some(Jdk::named(home)?)),
            None => OnceLock::new(),
        };
        let named_entries = classpath::expand(&list)?;
        Ok(Libraries { named_entries, jdk, older_api: OnceLock::new(), classpath: OnceLock::new() })
    }
}

impl Project {
    /// The JDK, if the machine has one.
    pub fn jdk(&self) -> Option<&Jdk> {
        self.libraries.jdk.get_or_init(Jdk::find).as_ref()
    }

    /// The jars and class folders, in the order in which they are searched.
    pub fn classpath_entries(&self) -> Vec<PathBuf> {
        let of_build = if self.options.classpath.is_some() { &[][..] } else { &self.build().resolution().jars };
        [&self.libraries.named_entries, of_build].concat()
    }

    /// A warning for each library that was needed so far, but could not be read.
    pub fn library_problems(&self) -> Vec<Problem> {
        self.libraries.classpath.get().map(Classpath::problems).unwrap_or_default()
    }

    /// A warning for each build file that was needed so far but could not be used, and for libraries that are missing.
    pub fn build_problems(&self) -> Vec<Problem> {
        let mut problems = self.build.get().map(|build| build.problems()).unwrap_or_default();
        problems.retain(|problem| problem.code != ProblemCode::MissingDependency || self.options.classpath.is_none());
        problems
    }

    /// The Java version whose API the code may use, where that is limited.
    pub fn api_release(&self) -> Option<u32> {
        self.options.release.or_else(|| self.build().api_release())
    }

    pub(super) fn older_api(&self) -> Option<&OlderApi> {
        self.libraries.older_api.get_or_init(|| self.jdk()?.older_api(self.api_release()?)).as_ref()
    }

    pub(super) fn classpath(&self) -> &Classpath {
        self.libraries.classpath.get_or_init(|| {
            let release = self.api_release().or_else(|| self.jdk()?.version).unwrap_or(NEWEST_RELEASE);
            Classpath::open(&self.classpath_entries(), release)
        })
    }

    pub(super) fn library_has_package(&self, package: &str) -> bool {
        self.jdk().is_some_and(|jdk| jdk.has_package(package, self.older_api()))
            || self.classpath().has_package(&package.replace('.', "/"))
    }
}
