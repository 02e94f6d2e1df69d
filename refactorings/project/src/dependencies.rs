//! What the build keeps a file from using, although the project or its classpath has it.

use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_problems::with_slashes;

use crate::Snapshot;
use crate::build::Scope;

impl Snapshot {
    pub(crate) fn why_not_file(&self, file: FileId, other: FileId) -> Option<String> {
        if self.is_test(other) && !self.is_test(file) {
            return Some(format!("it is test code, and {} is not", self.shown_path(file)));
        }
        let build = self.build();
        let (own, theirs) = (build.module_of(self.path(file))?, build.module_of(self.path(other))?);
        let is_used = own == theirs || build.resolution_for(self.scope(file)).closure(own).contains(&theirs);
        (!is_used).then(|| format!("{} does not depend on {}", self.shown_part(file, own), self.shown_module(theirs)))
    }

    /// Only the jars that build files name are known to be for some code and not for the rest.
    pub(crate) fn why_not_library(&self, file: FileId, binary_name: &str) -> Option<String> {
        let build = self.build();
        let own = build.module_of(self.path(file)).filter(|_| self.options().classpath.is_none())?;
        let jars = self.classpath().holders(binary_name);
        let is_withheld = |&jar: &&Path| {
            build.resolution().jars.iter().any(|it| it == jar)
                && !build.resolution_for(self.scope(file)).gives(own, jar)
        };
        let jar = jars.first()?.file_name()?.to_string_lossy();
        jars.iter().all(is_withheld).then(|| format!("{} does not depend on {jar}", self.shown_part(file, own)))
    }

    /// Goes by the source root, such as `src/test/java`, `tests` or `src/integrationTest/java`.
    fn is_test(&self, file: FileId) -> bool {
        let is_for_tests = |name: &str| matches!(name, "test" | "tests" | "testFixtures") || name.ends_with("Test");
        let root = Some(self.source_root(file)).filter(|root| root.is_relative());
        let names = root.into_iter().flatten().rev().filter_map(|name| name.to_str());
        names.take_while(|&name| name != "main").any(is_for_tests)
    }

    fn scope(&self, file: FileId) -> Scope {
        if self.is_test(file) { Scope::MainAndTests } else { Scope::Main }
    }

    fn shown_part(&self, file: FileId, module: usize) -> String {
        format!("the {} code of {}", if self.is_test(file) { "test" } else { "main" }, self.shown_module(module))
    }

    fn shown_module(&self, module: usize) -> String {
        let descriptor = &self.build().modules()[module].descriptor;
        with_slashes(descriptor.strip_prefix(self.root()).unwrap_or(descriptor))
    }
}
