//! What the build keeps a file from using, although the project or its classpath has it.

use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_problems::with_slashes;

use crate::Snapshot;
use crate::build::{MAIN, SourceSet, SourceSetId, is_for_tests};

impl Snapshot {
    pub(crate) fn source_set(&self, file: FileId) -> Option<&SourceSet> {
        self.build().source_set_of(&self.files.get(file.0 as usize)?.path)
    }

    pub(crate) fn why_not_file(&self, file: FileId, other: FileId) -> Option<String> {
        let sets = self.source_set(file).zip(self.source_set(other));
        let is_seen =
            sets.map(|(own, theirs)| own.id != theirs.id && self.build().dependencies(own).sees.contains(&theirs.id));
        if is_seen != Some(true) && self.is_test(other) && !self.is_test(file) {
            return Some(format!("it is test code, and {} is not", self.shown_path(file)));
        }
        let (own, theirs) = sets.filter(|(own, theirs)| own.id != theirs.id && is_seen == Some(false))?;
        let is_main = theirs.id.name == MAIN && theirs.id.module != own.id.module;
        Some(self.lack(own, &if is_main { self.shown_module(&theirs.id) } else { self.shown_set(&theirs.id) }))
    }

    /// Only the jars that build files name are known to be for some code and not for the rest.
    pub(crate) fn why_not_library(&self, file: FileId, binary_name: &str) -> Option<String> {
        let (build, own) = (self.build(), self.source_set(file)?);
        if let Some(jdk) = self.jdk().filter(|jdk| jdk.class_bytes(binary_name, None).is_some()) {
            let release = self.options().release.or_else(|| own.api())?;
            let is_too_new = jdk.class_bytes(binary_name, self.api_at(release)).is_none();
            return is_too_new.then(|| format!("{} is compiled against Java {release}", self.shown_set(&own.id)));
        }
        self.options().classpath.is_none().then_some(())?;
        let (jars, given) = (self.classpath().holders(binary_name), build.dependencies(own));
        let is_withheld = |&jar: &&Path| {
            let is_given = given.classpath.iter().any(|it| it == jar) && !given.doubtful.contains(jar);
            !is_given && build.classpath().iter().any(|it| it == jar)
        };
        let jar = jars.first()?.file_name()?.to_string_lossy();
        jars.iter().all(is_withheld).then(|| self.lack(own, &jar))
    }

    /// Where the build does not name the folder, this goes by the source root, such as `tests` or `src/smokeTest/java`.
    fn is_test(&self, file: FileId) -> bool {
        if let Some(set) = self.build().source_set_holding(self.path(file)) {
            return set.is_test();
        }
        let root = Some(self.source_root(file)).filter(|root| root.is_relative());
        let names = root.into_iter().flatten().rev().filter_map(|name| name.to_str());
        names.take_while(|&name| name != MAIN).any(is_for_tests)
    }

    fn lack(&self, set: &SourceSet, what: &str) -> String {
        let is_open = self.build().dependencies(set).may_have_more;
        let caveat = if is_open { ", as far as can be told without running the build" } else { "" };
        format!("{} does not depend on {what}{caveat}", self.shown_set(&set.id))
    }

    pub(crate) fn shown_set(&self, set: &SourceSetId) -> String {
        format!("the {} code of {}", set.name, self.shown_module(set))
    }

    fn shown_module(&self, set: &SourceSetId) -> String {
        let descriptor = self.build().module_with(set).map(|module| &module.descriptor);
        let path = descriptor.filter(|it| it.starts_with(&set.module)).unwrap_or(&set.module);
        with_slashes(path.strip_prefix(self.root()).unwrap_or(path))
    }
}
