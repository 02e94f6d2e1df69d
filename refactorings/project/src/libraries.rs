//! The project's JDK and classpath.

use std::path::PathBuf;
use std::sync::OnceLock;

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity};

use crate::library::classpath::{self, Classpath};
use crate::library::jdk::{Jdk, OlderApi};
use crate::{NEWEST_RELEASE, ProjectOptions, Snapshot};

/// Whatever the user names is checked at once. The rest is found and opened when first needed.
pub(crate) struct Libraries {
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

impl Snapshot {
    /// The JDK, if the machine has one.
    pub fn jdk(&self) -> Option<&Jdk> {
        self.setting.libraries.jdk.get_or_init(Jdk::find).as_ref()
    }

    /// A warning if the machine has no JDK.
    pub fn jdk_problem(&self) -> Option<Problem> {
        let message = "no JDK is found, so little is known of Java's own classes";
        let problem = || Problem::new(Severity::Warning, ProblemCode::NoJdk, message);
        self.jdk().is_none().then(|| problem().hint("set JAVA_HOME, or pass --jdk"))
    }

    /// The jars and class folders, in the order in which they are searched.
    pub fn classpath_entries(&self) -> Vec<PathBuf> {
        let of_build = if self.options().classpath.is_some() { &[][..] } else { &self.build().resolution().jars };
        [&self.setting.libraries.named_entries, of_build].concat()
    }

    /// A warning for each build file that was needed so far but could not be used, and for libraries that are missing.
    pub fn build_problems(&self) -> Vec<Problem> {
        let mut problems = self.setting.build.get().map(|build| build.problems()).unwrap_or_default();
        problems.retain(|problem| problem.code != ProblemCode::MissingDependency || self.options().classpath.is_none());
        problems
    }

    /// The Java version whose API the code may use, where that is limited.
    pub fn api_release(&self) -> Option<u32> {
        self.options().release.or_else(|| self.build().api_release())
    }

    pub(crate) fn older_api(&self) -> Option<&OlderApi> {
        self.setting.libraries.older_api.get_or_init(|| self.jdk()?.older_api(self.api_release()?)).as_ref()
    }

    pub(crate) fn class_on_classpath(&self, binary_name: &str) -> Option<Vec<u8>> {
        self.classpath().class_bytes(binary_name)?.map_err(|problem| self.trouble.note_class(problem)).ok()
    }

    pub(crate) fn classpath(&self) -> &Classpath {
        self.trouble.note_use_of_classpath();
        self.setting.libraries.classpath.get_or_init(|| {
            let release = self.api_release().or_else(|| self.jdk()?.version).unwrap_or(NEWEST_RELEASE);
            Classpath::open(&self.classpath_entries(), release)
        })
    }

    pub(crate) fn library_has_package(&self, package: &str) -> bool {
        self.jdk().is_some_and(|jdk| jdk.has_package(package, self.older_api()))
            || self.classpath().has_package(&package.replace('.', "/"))
    }
}
