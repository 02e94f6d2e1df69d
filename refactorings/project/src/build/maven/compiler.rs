//! The source sets of a Maven module, from the executions of its compiler plugin.

use std::collections::BTreeSet;

use super::Model;
use crate::build::source_set::Setting;
use crate::build::{MAIN, Notes, SourceSet, TEST, folder_of, java_release};

/// A parent POM that a fresh clone lacks, and what it sets in all its versions.
struct KnownParent {
    artifact: &'static str,
    /// The property from which it takes the release.
    release_property: &'static str,
    encoding: &'static str,
}

const KNOWN_PARENTS: &[KnownParent] =
    &[KnownParent { artifact: "spring-boot-starter-parent", release_property: "java.version", encoding: "UTF-8" }];

impl Model {
    pub(in crate::build) fn source_sets(&self, notes: &Notes) -> Vec<SourceSet> {
        let mut sets = Vec::new();
        for (name, execution, element) in
            [(MAIN, "default-compile", "sourceDirectory"), (TEST, "default-testCompile", "testSourceDirectory")]
        {
            let (mut set, usual) = (self.source_set(name, execution, name == TEST, notes), format!("src/{name}/java"));
            let named = |key| self.sections().flat_map(|it| &it.folders).filter(move |it| it.0 == key).map(|it| &it.1);
            for folder in [named(element).next().unwrap_or(&usual)].into_iter().chain(named(name)) {
                set.add_folder(&self.expand(folder));
            }
            sets.push(set);
        }
        // Further executions compile other folders, such as those of a multi-release jar.
        let executions = self.sections().flat_map(|section| &section.executions);
        let further = executions.filter(|it| !it.goals.is_empty() && !it.id.starts_with("default-"));
        for (id, is_test) in further.map(|it| (&it.id, it.goals[0] == "testCompile")).collect::<BTreeSet<_>>() {
            let set = self.source_set(&format!("{id}{}", if is_test { "Test" } else { "" }), id, is_test, notes);
            sets.extend((!set.folders.is_empty()).then_some(set));
        }
        sets
    }

    fn source_set(&self, name: &str, execution: &str, is_test: bool, notes: &Notes) -> SourceSet {
        let mut set = SourceSet::new(folder_of(self.path()), name);
        let configured = |name: &str| self.configured(execution, name);
        let property = |name: &str| self.property(name).map(|it| self.expand(&it));
        let value = |name: &str| {
            configured(name).or_else(|| property(&format!("maven.compiler.{name}"))).filter(|it| !it.is_empty())
        };
        let arguments = ["compilerArgs", "compilerArgument"].map(|name| configured(name).unwrap_or_default()).join(" ");
        let argument = |flag: &str| {
            let mut words = arguments.split([' ', '\n', '=']).skip_while(|word| *word != flag);
            words.nth(1).map(String::from)
        };
        let of_tests = |name| value(name).filter(|_| is_test);
        let release = of_tests("testRelease").or_else(|| value("release")).or_else(|| argument("--release"));
        let known =
            self.missing_parent().and_then(|parent| KNOWN_PARENTS.iter().find(|it| it.artifact == parent.artifact));
        set.limits_api = release.is_some();
        let encoding = argument("-encoding").or_else(|| configured("encoding")).or_else(|| property("encoding"));
        let encoding = encoding.or_else(|| property("project.build.sourceEncoding")).filter(|it| !it.is_empty());
        set.jdk_version = configured("jdkToolchain").and_then(|it| it.lines().find_map(java_release));
        let setting = |value: Option<String>| match (value, self.missing_parent()) {
            (Some(value), _) if value.contains("${") => Setting::computed(format!("`{value}` has no value")),
            (None, Some(parent)) => Setting::computed(format!("its parent {} is not on this machine", parent.name())),
            (value, _) => Setting { value, doubt: None },
        };
        let release = release.or_else(|| of_tests("testSource")).or_else(|| value("source"));
        set.set_release(setting(release.or_else(|| property(known?.release_property))));
        set.set_encoding(setting(encoding.or_else(|| Some(known?.encoding.into()))), self.path(), notes);
        configured("compileSourceRoots").unwrap_or_default().lines().for_each(|folder| set.add_folder(folder));
        set
    }

    /// An execution's value beats the plugin's, and a declared one beats a managed one.
    fn configured(&self, execution: &str, name: &str) -> Option<String> {
        let value = [(execution, false), (execution, true), ("", false), ("", true)].into_iter().find_map(|wanted| {
            let all = self.sections().flat_map(|section| &section.executions);
            all.filter(|it| (it.id.as_str(), it.is_managed) == wanted).find_map(|it| it.configuration.get(name))
        });
        Some(self.expand(value?))
    }
}
