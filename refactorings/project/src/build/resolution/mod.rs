//! From declared dependencies to jars and source sets.

mod gradle;
mod maven;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(super) use self::gradle::IncludedProjects;
pub(super) use self::maven::OwnModules;
use super::gradle::metadata::Variant;
use super::maven::{Managed, Model};
use super::{Build, Dependencies, Dependency, Key, MAIN, Module, SourceSet, SourceSetId, TEST, folder_of, version};

pub(super) fn resolve(build: &Build, module: &Module, set: &SourceSet) -> Dependencies {
    let mut resolver = Resolver { build, is_maven: module.is_maven(), found: Dependencies::default() };
    if resolver.is_maven {
        resolver.resolve_maven(module, set)
    } else {
        resolver.resolve_gradle(module, set)
    }
    resolver.found.sees.remove(&set.id);
    resolver.found
}

/// Finds what one source set is compiled against.
struct Resolver<'a> {
    build: &'a Build,
    is_maven: bool,
    found: Dependencies,
}

/// One library in the graph of dependencies.
#[derive(Default)]
struct Taken {
    jars: Vec<PathBuf>,
    /// If it is a module of the project.
    source_set: Option<SourceSetId>,
    missing: Option<String>,
    /// What it passes on to its users.
    needs: Vec<Dependency>,
}

impl Resolver<'_> {
    /// Goes through the graph breadth first, and takes each library where it is first met. `decide` sees every
    /// request for one, and whether it is direct.
    fn walk(&mut self, direct: Vec<Dependency>, mut decide: impl FnMut(&mut Dependency, bool)) -> Vec<(Key, Taken)> {
        let mut queue: VecDeque<_> = direct.into_iter().map(|dependency| (dependency, true)).collect();
        let (mut graph, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((mut dependency, is_direct)) = queue.pop_front() {
            decide(&mut dependency, is_direct);
            if !seen.insert(dependency.key()) {
                continue;
            }
            let mut taken = self.take(&mut dependency);
            taken.needs.retain(|needed| !is_excluded(needed, &dependency.exclusions));
            for mut needed in taken.needs.iter().cloned() {
                needed.exclusions.extend(dependency.exclusions.iter().cloned());
                queue.push_back((needed, false));
            }
            graph.push((dependency.key(), taken));
        }
        graph
    }

    fn add(&mut self, taken: Taken) {
        self.found.classpath.extend(taken.jars);
        self.found.sees.extend(taken.source_set);
        self.miss(taken.missing);
    }

    fn miss(&mut self, names: impl IntoIterator<Item = String>) {
        let command = if self.is_maven { "mvn test-compile" } else { "gradle testClasses" };
        self.found.missing.extend(names.into_iter().map(|name| (command, name)));
    }

    fn take(&mut self, dependency: &mut Dependency) -> Taken {
        if !dependency.system_path.is_empty() {
            return Taken::jar(Some(PathBuf::from(&dependency.system_path)).filter(|path| path.exists()), dependency);
        }
        if let Some(model) = self.own_module(dependency) {
            let name = if jar_ending(dependency) == "-tests.jar" { TEST } else { MAIN };
            let source_set = Some(SourceSetId { module: folder_of(model.path()).into(), name: name.into() });
            return Taken { source_set, needs: self.passed_on(model), ..Taken::default() };
        }
        self.choose_version(dependency);
        if let Some(taken) = self.take_variant(dependency) {
            return taken;
        }
        let mut model = self.build.poms.model_of(dependency);
        if let Some(moved) = model.as_ref().and_then(|model| model.relocated(dependency)) {
            if moved.key() != dependency.key() {
                return Taken { needs: vec![Dependency { scope: String::new(), ..moved }], ..Taken::default() };
            }
            model = self.build.poms.model_of(&moved);
            *dependency = moved;
        }
        let (jar, kind) = (self.jar_of(dependency, &dependency.version), dependency.kind.as_str());
        let is_jar =
            !matches!(kind, "pom" | "war" | "ear" | "zip" | "tar.gz") && model.as_ref().is_none_or(|it| it.has_jar());
        let is_needed = jar.is_some() || is_jar || (kind == "pom" && model.is_none());
        let taken = if is_needed { Taken::jar(jar, dependency) } else { Taken::default() };
        Taken { needs: model.map(|model| self.passed_on(model)).unwrap_or_default(), ..taken }
    }

    /// What Gradle makes of a library that has a `.module` file.
    fn take_variant(&self, dependency: &Dependency) -> Option<Taken> {
        let (Dependency { group, artifact, version, .. }, repository) = (dependency, &self.build.poms.repository);
        if self.is_maven || !dependency.classifier.is_empty() {
            return None;
        }
        let file = repository.find(group, artifact, version, ".module")?;
        let variant = self.build.variants.get(&file, || repository.notes.parse(&file, Variant::parse)?)?;
        let find =
            |names: &[String; 2]| names.iter().find_map(|name| repository.find_named(group, artifact, version, name));
        let jars: Vec<_> = variant.files.iter().filter_map(find).collect();
        let missing = (jars.len() < variant.files.len()).then(|| dependency.name());
        Some(Taken { jars, missing, needs: variant.dependencies.clone(), source_set: None })
    }

    fn jar_of(&self, dependency: &Dependency, version: &str) -> Option<PathBuf> {
        self.build.poms.repository.find(&dependency.group, &dependency.artifact, version, &jar_ending(dependency))
    }

    /// A range gets the highest version that is here. A version that cannot be read gets the only one, if there is one.
    fn choose_version(&self, dependency: &mut Dependency) {
        let Dependency { group, artifact, version: wanted, .. } = &*dependency;
        let here = || self.build.poms.repository.versions(group, artifact, &jar_ending(dependency));
        let chosen = if version::is_range(wanted) {
            here().into_iter().rfind(|version| version::is_within(version, wanted))
        } else if wanted.is_empty() || wanted.contains('$') {
            <[String; 1]>::try_from(here()).ok().map(|[only]| only)
        } else {
            None
        };
        if let Some(chosen) = chosen {
            dependency.version = chosen;
        }
    }

    /// Gradle compiles against no library's `runtime` dependencies, and does not fetch them for that.
    fn passed_on(&mut self, model: Arc<Model>) -> Vec<Dependency> {
        let is_maven = self.is_maven;
        let is_passed_on = |needed: &Dependency| {
            needed.optional != "true"
                && (matches!(needed.scope.as_str(), "" | "compile") || (is_maven && needed.scope == "runtime"))
        };
        let mut needed = model.dependencies();
        needed.retain(is_passed_on);
        if !needed.is_empty() {
            let managed = self.managed(model);
            needed.iter_mut().for_each(|dependency| managed.complete(dependency));
        }
        needed.retain(is_passed_on);
        needed
    }

    fn managed(&mut self, model: Arc<Model>) -> Managed {
        Managed::of(model, &mut |import| self.bom(import))
    }

    fn bom(&mut self, import: &Dependency) -> Option<Arc<Model>> {
        let model = self.own_module(import).or_else(|| self.build.poms.model_of(import));
        self.miss(model.is_none().then(|| import.name()));
        model
    }
}

impl Taken {
    fn jar(jar: Option<PathBuf>, dependency: &Dependency) -> Taken {
        Taken { missing: jar.is_none().then(|| dependency.name()), jars: Vec::from_iter(jar), ..Taken::default() }
    }
}

fn is_excluded(library: &Dependency, exclusions: &[(String, String)]) -> bool {
    let matches = |pattern: &str, name: &str| pattern == "*" || pattern == name;
    exclusions.iter().any(|(group, artifact)| matches(group, &library.group) && matches(artifact, &library.artifact))
}

fn jar_ending(dependency: &Dependency) -> String {
    match (dependency.classifier.as_str(), dependency.kind.as_str()) {
        ("", "test-jar") => "-tests.jar".into(),
        ("", _) => ".jar".into(),
        (classifier, _) => format!("-{classifier}.jar"),
    }
}
