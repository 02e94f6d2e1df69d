//! The project's JDK and classpath.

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
        self.libraries.named_entries.clone()
    }

    /// A warning for each library that was needed so far, but could not be read.
    pub fn library_problems(&self) -> Vec<Problem> {
        self.libraries.classpath.get().map(Classpath::problems).unwrap_or_default()
    }

    pub(super) fn older_api(&self) -> Option<&OlderApi> {
        self.libraries.older_api.get_or_init(|| self.jdk()?.older_api(self.options.release?)).as_ref()
    }

    pub(super) fn classpath(&self) -> &Classpath {
        self.libraries.classpath.get_or_init(|| {
            let release = self.options.release.or_else(|| self.jdk()?.version).unwrap_or(NEWEST_RELEASE);
            Classpath::open(&self.classpath_entries(), release)
        })
    }

    pub(super) fn library_has_package(&self, package: &str) -> bool {
        self.jdk().is_some_and(|jdk| jdk.has_package(package, self.older_api()))
            || self.classpath().has_package(&package.replace('.', "/"))
    }
}
