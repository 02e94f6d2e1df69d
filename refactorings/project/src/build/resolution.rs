//! From declared dependencies to jars.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jrefactor_problems::{Problem, ProblemCode, Severity, counted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::gradle::Script;
use super::maven::{Managed, Model, Poms, manage};
use super::{Dependency, Key, Module, version};

/// How often Gradle's graph is walked again because a higher version turned up.
const MOST_ROUNDS: usize = 16;

/// So many missing libraries are named in a warning.
const NAMES_SHOWN: usize = 8;

/// Which code of a module its libraries are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Main,
    MainAndTests,
}

/// The libraries of all modules.
#[derive(Default)]
pub struct Resolution {
    /// In the order of the modules, and within one the nearest first.
    pub jars: Vec<PathBuf>,
    /// For each module, its own of those.
    pub(super) jars_by_module: Vec<Vec<PathBuf>>,
    /// For each module, the other modules that it depends on: for Maven, indirectly too.
    pub uses: Vec<BTreeSet<usize>>,
    /// Libraries that are not on this machine, each with the command that would fetch it.
    pub missing: BTreeSet<(&'static str, String)>,
}

impl Resolution {
    /// A module, and those that it depends on, directly or not.
    pub fn closure(&self, module: usize) -> BTreeSet<usize> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![module]);
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(&self.uses[next]);
            }
        }
        reached
    }

    /// Whether a module may be compiled against a jar.
    pub fn gives(&self, module: usize, jar: &Path) -> bool {
        self.closure(module).into_iter().any(|used| self.jars_by_module[used].iter().any(|own| own == jar))
    }

    pub(super) fn problems(&self) -> Vec<Problem> {
        let missing: Vec<_> = self.missing.iter().collect();
        let problem = |group: &[&(&str, String)]| {
            let names: Vec<_> = group.iter().take(NAMES_SHOWN).map(|(_, name)| name.as_str()).collect();
            let more = if group.len() > NAMES_SHOWN { "\nand more, which `jrefactor project` lists" } else { "" };
            let message = format!(
                "{} that the build needs cannot be found:\n{}{more}",
                counted(group.len(), "artifact"),
                names.join("\n")
            );
            Problem::new(Severity::Warning, ProblemCode::MissingDependency, message)
                .hint(format!("run `{}` once, or pass --classpath", group[0].0))
        };
        missing.chunk_by(|one, next| one.0 == next.0).map(problem).collect()
    }
}

pub(super) fn resolve(modules: &[Module], poms: &Poms, scope: Scope) -> Resolution {
    let mut own = OwnModules::default();
    for (index, module) in modules.iter().enumerate().filter(|(_, module)| module.is_maven()) {
        if let Some(model) = poms.model_at(&module.descriptor) {
            let Dependency { group, artifact, .. } = model.coordinates();
            own.entry((group, artifact)).or_default().push((index, model));
        }
    }
    let mut all = Resolution::default();
    for module in modules {
        let mut resolver =
            Resolver { poms, scope, own: &own, jars: Vec::new(), uses: BTreeSet::new(), missing: Vec::new() };
        let command = if module.is_maven() {
            resolver.resolve_maven(module);
            "mvn test-compile"
        } else {
            resolver.resolve_gradle(module, modules);
            "gradle testClasses"
        };
        all.jars.extend_from_slice(&resolver.jars);
        all.jars_by_module.push(resolver.jars);
        all.uses.push(resolver.uses);
        all.missing.extend(resolver.missing.into_iter().map(|name| (command, name)));
    }
    let mut seen = FxHashSet::default();
    all.jars.retain(|jar| seen.insert(jar.clone()));
    all
}

/// The project's own Maven modules, by group and artifact.
type OwnModules = FxHashMap<(String, String), Vec<(usize, Arc<Model>)>>;

/// Finds the libraries of one module.
struct Resolver<'a> {
    poms: &'a Poms,
    scope: Scope,
    own: &'a OwnModules,
    jars: Vec<PathBuf>,
    uses: BTreeSet<usize>,
    missing: Vec<String>,
}

impl Resolver<'_> {
    /// Maven takes the version that is nearest to the module, and lets the module's management overrule all but its own.
    fn resolve_maven(&mut self, module: &Module) {
        let Some(model) = self.poms.model_at(&module.descriptor) else { return };
        self.missing.extend(model.missing_parent().map(name));
        let managed = self.managed(&model);
        let mut direct = model.dependencies();
        direct.iter_mut().for_each(|dependency| manage(dependency, &managed));
        direct.retain(|it| self.scope == Scope::MainAndTests || !matches!(it.scope.as_str(), "test" | "runtime"));
        self.walk(direct, |dependency, is_direct| {
            let Some(entry) = managed.get(&dependency.key()).filter(|_| !is_direct) else { return };
            dependency.exclusions.extend(entry.exclusions.iter().cloned());
            if !entry.version.is_empty() {
                dependency.version.clone_from(&entry.version);
            }
        });
    }

    /// Gradle takes the highest version that anyone asks for.
    fn resolve_gradle(&mut self, module: &Module, modules: &[Module]) {
        let declared = Script::of_module(&module.descriptor, &self.poms.notes).declarations(self.scope);
        let mut highest = FxHashMap::<Key, String>::default();
        for platform in &declared.platforms {
            let managed = self.bom(platform).map(|bom| self.managed(&bom)).unwrap_or_default();
            for (key, entry) in managed.iter() {
                raise(&mut highest, key.clone(), &entry.version);
            }
        }
        let (missing_platforms, repository) = (self.missing.len(), &self.poms.repository);
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            self.jars.clone_from(&declared.jars);
            self.missing.truncate(missing_platforms);
            self.walk(declared.libraries.clone(), |dependency, _| {
                if version::is_range(&dependency.version) {
                    return;
                }
                // Gradle downloads the jar of the winner alone, so one that is not here has lost to a rule that we miss.
                let Dependency { group, artifact, version, .. } = &*dependency;
                let is_here =
                    |version: &str| repository.find(group, artifact, version, &jar_ending(dependency)).is_some();
                if is_here(version) || !highest.get(&dependency.key()).is_some_and(|known| is_here(known)) {
                    is_settled &= !raise(&mut highest, dependency.key(), version);
                }
                dependency.version = highest
                    .get(&dependency.key())
                    .filter(|known| is_here(known) || !is_here(version))
                    .unwrap_or(version)
                    .clone();
            });
            if is_settled {
                break;
            }
        }
        self.missing.extend(declared.unknown);
        let is_used = |other: &Module| declared.projects.iter().any(|project| other.folder() == project);
        self.uses.extend((0..modules.len()).filter(|&index| is_used(&modules[index])));
    }

    /// Goes through the graph breadth first, and takes each library where it is first met. `decide` sees every
    /// request for one, and whether it is direct.
    fn walk(&mut self, direct: Vec<Dependency>, mut decide: impl FnMut(&mut Dependency, bool)) {
        let mut queue: VecDeque<_> = direct.into_iter().map(|dependency| (dependency, true)).collect();
        let mut taken = FxHashSet::default();
        while let Some((mut dependency, is_direct)) = queue.pop_front() {
            decide(&mut dependency, is_direct);
            if !taken.insert(dependency.key()) {
                continue;
            }
            for mut needed in self.take(&mut dependency) {
                let matches = |pattern: &str, name: &str| pattern == "*" || pattern == name;
                if !dependency
                    .exclusions
                    .iter()
                    .any(|(group, artifact)| matches(group, &needed.group) && matches(artifact, &needed.artifact))
                {
                    needed.exclusions.extend(dependency.exclusions.iter().cloned());
                    queue.push_back((needed, false));
                }
            }
        }
    }

    /// Adds one library, and gives those that it passes on to its users.
    fn take(&mut self, dependency: &mut Dependency) -> Vec<Dependency> {
        if !dependency.system_path.is_empty() {
            self.add_jar(Some(PathBuf::from(&dependency.system_path)).filter(|path| path.exists()), dependency);
            return Vec::new();
        }
        if let Some((index, model)) = self.own_module(dependency) {
            self.uses.insert(index);
            return self.passed_on(&model);
        }
        self.choose_version(dependency);
        let model = self.poms.model_of(dependency);
        if let Some(moved) =
            model.as_ref().and_then(|model| model.relocated(dependency)).filter(|moved| moved.key() != dependency.key())
        {
            return vec![moved];
        }
        let Dependency { group, artifact, version, kind, .. } = &*dependency;
        let jar = self.poms.repository.find(group, artifact, version, &jar_ending(dependency));
        let is_jar = !matches!(kind.as_str(), "pom" | "war" | "ear" | "zip" | "tar.gz")
            && model.as_ref().is_none_or(|model| model.has_jar());
        if jar.is_some() || is_jar || (kind == "pom" && model.is_none()) {
            self.add_jar(jar, dependency);
        }
        model.map(|model| self.passed_on(&model)).unwrap_or_default()
    }

    fn add_jar(&mut self, jar: Option<PathBuf>, dependency: &Dependency) {
        match jar {
            Some(jar) => self.jars.push(jar),
            None => self.missing.push(name(dependency)),
        }
    }

    /// A range gets the highest version that is here. A version that cannot be read gets the only one, if there is one.
    fn choose_version(&self, dependency: &mut Dependency) {
        let Dependency { group, artifact, version: wanted, .. } = &*dependency;
        let here = || self.poms.repository.versions(group, artifact, &jar_ending(dependency));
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

    fn passed_on(&mut self, model: &Model) -> Vec<Dependency> {
        let is_passed_on = |needed: &Dependency| {
            needed.optional != "true" && matches!(needed.scope.as_str(), "" | "compile" | "runtime")
        };
        let mut needed = model.dependencies();
        needed.retain(is_passed_on);
        if !needed.is_empty() {
            let managed = self.managed(model);
            needed.iter_mut().for_each(|dependency| manage(dependency, &managed));
        }
        needed.retain(is_passed_on);
        needed
    }

    fn managed(&mut self, model: &Model) -> Arc<Managed> {
        model.managed(&mut |import| self.bom(import))
    }

    fn bom(&mut self, import: &Dependency) -> Option<Arc<Model>> {
        let model = self.own_module(import).map(|(_, model)| model).or_else(|| self.poms.model_of(import));
        self.missing.extend(model.is_none().then(|| name(import)));
        model
    }

    /// Where several modules have one name, as in a repository with a twin for Android, the version tells them apart.
    fn own_module(&self, dependency: &Dependency) -> Option<(usize, Arc<Model>)> {
        let namesakes = self.own.get(&(dependency.group.clone(), dependency.artifact.clone()))?;
        namesakes
            .iter()
            .find(|(_, model)| model.coordinates().version == dependency.version)
            .or(namesakes.first())
            .cloned()
    }
}

/// Records a version if it is higher than the known one, and says whether it replaced one.
fn raise(highest: &mut FxHashMap<Key, String>, key: Key, version: &str) -> bool {
    let is_higher = highest.get(&key).is_none_or(|known| version::compare(version, known).is_gt());
    is_higher && !version.contains('$') && highest.insert(key, version.into()).is_some()
}

fn jar_ending(dependency: &Dependency) -> String {
    match (dependency.classifier.as_str(), dependency.kind.as_str()) {
        ("", "test-jar") => "-tests.jar".into(),
        ("", _) => ".jar".into(),
        (classifier, _) => format!("-{classifier}.jar"),
    }
}

fn name(dependency: &Dependency) -> String {
    let parts = [&dependency.group, &dependency.artifact, &dependency.version, &dependency.classifier];
    parts.into_iter().filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join(":")
}
