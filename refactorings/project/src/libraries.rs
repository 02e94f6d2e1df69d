//! The project's JDK and classpath.

mod contents;
pub(crate) mod views;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity};

use crate::library::classpath::{self, Classpath};
use crate::library::jdk::{Jdk, OlderApi};
use crate::{NEWEST_RELEASE, ProjectOptions, Snapshot};

/// Whatever the user names is checked at once. The rest is found and opened when first needed.
pub(crate) struct Libraries {
    pub named_entries: Vec<PathBuf>,
    jdk: OnceLock<Option<Jdk>>,
    api_release: OnceLock<Option<u32>>,
    /// By release.
    older_apis: [OnceLock<Option<OlderApi>>; NEWEST_RELEASE as usize + 1],
    classpath: OnceLock<Classpath>,
    /// Whether any snapshot has been lent a file. The others need not look for one.
    pub has_lent: AtomicBool,
}

impl Libraries {
    pub fn new(options: &ProjectOptions) -> Result<Libraries, Failure> {
        let list = options.classpath.clone().or_else(|| std::env::var_os("CLASSPATH")).unwrap_or_default();
        let jdk = match &options.jdk {
            Some(home) => OnceLock::from(Some(Jdk::named(home)?)),
            None => OnceLock::new(),
        };
        let named_entries = classpath::expand(&list)?;
        let (api_release, older_apis, classpath, has_lent) = Default::default();
        Ok(Libraries { named_entries, jdk, api_release, older_apis, classpath, has_lent })
    }
}

impl Snapshot {
    /// The JDK, if the machine has one.
    pub fn jdk(&self) -> Option<&Jdk> {
        let recorded = || self.recording()?.jdk();
        self.setting.libraries.jdk.get_or_init(|| recorded().or_else(|| Jdk::find(self.root()))).as_ref()
    }

    /// A warning if the machine has no JDK.
    pub fn jdk_problem(&self) -> Option<Problem> {
        let message = "no JDK is found, so little is known of Java's own classes";
        let problem = || Problem::new(Severity::Warning, ProblemCode::NoJdk, message);
        self.jdk().is_none().then(|| problem().hint("set JAVA_HOME, or pass --jdk"))
    }

    /// The jars and class folders, in the order in which they are searched.
    pub fn classpath_entries(&self) -> Vec<PathBuf> {
        let of_build = if self.options().classpath.is_some() { &[][..] } else { self.build().classpath() };
        [&self.setting.libraries.named_entries, of_build].concat()
    }

    /// A warning for the libraries that are missing.
    pub fn build_problems(&self) -> Vec<Problem> {
        let mut problems = self.setting.build.get().map(|build| build.problems()).unwrap_or_default();
        problems.retain(|problem| problem.code != ProblemCode::MissingDependency || self.options().classpath.is_none());
        problems
    }

    /// The Java version whose API the code may use, where that is limited.
    pub fn api_release(&self) -> Option<u32> {
        let of_build = || *self.setting.libraries.api_release.get_or_init(|| self.build().api_release());
        self.options().release.or(self.trouble.view.api).or_else(of_build)
    }

    pub(crate) fn older_api(&self) -> Option<&OlderApi> {
        self.api_at(self.api_release()?)
    }

    pub(crate) fn api_at(&self, release: u32) -> Option<&OlderApi> {
        let api = self.setting.libraries.older_apis.get(release as usize)?;
        api.get_or_init(|| self.jdk()?.older_api(release)).as_ref()
    }

    pub(crate) fn class_on_classpath(&self, binary_name: &str) -> Option<Vec<u8>> {
        let newer = self.trouble.view.newer.as_ref().and_then(|it| it.class_bytes(binary_name, &[]));
        let bytes = newer.or_else(|| self.classpath().class_bytes(binary_name, &self.trouble.view.preferred))?;
        self.trouble.note_class_read(binary_name);
        bytes.map_err(|problem| self.trouble.warn(problem)).ok()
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
            || self.trouble.view.newer.as_ref().is_some_and(|it| it.has_package(&package.replace('.', "/")))
    }
}
