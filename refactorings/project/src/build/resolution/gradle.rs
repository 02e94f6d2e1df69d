//! Gradle compiles a source set against its configurations and what their projects pass on, in the highest version
//! that anyone asks for.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use ignore::overrides::OverrideBuilder;
use jrefactor_problems::with_slashes;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Taken, is_excluded};
use crate::build::gradle::{Project, Target, name_for, usual_parents};
use crate::build::{Dependencies, Dependency, Key, MAIN, Module, SourceSet, SourceSetId, TEST, version};

/// How often the graph is walked again because a higher version turned up.
const MOST_ROUNDS: usize = 16;

/// The ends of the names of the configurations that a plugin may compile code against.
const COMPILED_AGAINST: [&str; 4] = ["Implementation", "Api", "CompileOnly", "Compile"];

const FIXTURES: &str = "testFixtures";

/// The folders of the projects of included builds, by their name or by the `group:name` that they stand in for.
pub type IncludedProjects = FxHashMap<String, Vec<PathBuf>>;

/// What a source set and the projects that it uses ask for.
#[derive(Default)]
struct Requests<'a> {
    libraries: Vec<Dependency>,
    constraints: Vec<&'a Dependency>,
    platforms: Vec<&'a Dependency>,
    /// The source sets whose API is still to be taken in.
    projects: VecDeque<SourceSetId>,
    /// Whether one was passed over as uncertain.
    has_doubts: bool,
}

impl Resolver<'_> {
    pub(super) fn resolve_gradle(&mut self, module: &Module, set: &SourceSet) {
        if !self.resolve_requests(module, set, false) {
            return;
        }
        // What is uncertain helps to understand the code, but no new code may count on it.
        let certain = std::mem::take(&mut self.found);
        self.resolve_requests(module, set, true);
        let sure: FxHashSet<_> = certain.classpath.iter().collect();
        let doubtful = self.found.classpath.iter().filter(|jar| !sure.contains(jar)).cloned().collect();
        self.found =
            Dependencies { doubtful, sees: certain.sees, may_have_more: true, ..std::mem::take(&mut self.found) };
    }

    /// Tells whether something uncertain was passed over.
    fn resolve_requests(&mut self, module: &Module, set: &SourceSet, with_uncertain: bool) -> bool {
        let (project, mut requests) = (self.build.gradle_project(module), Requests::default());
        let mut start = vec![name_for(&set.id.name, "compileClasspath")];
        let own = |name: &str| SourceSetId { name: name.into(), ..set.id.clone() };
        match set.id.name.as_str() {
            MAIN => {}
            TEST => requests.projects.extend([MAIN, FIXTURES].map(own)),
            FIXTURES => requests.projects.push_back(own(MAIN)),
            name if project.declared_sets.contains(name) => {}
            // A plugin has made it, and those let it use the code beside it.
            name => {
                let beside = if set.is_test() { TEST } else { MAIN };
                start.extend([name.into(), name_for(beside, "compileClasspath")]);
                self.found.sees.extend([MAIN, beside].map(own));
            }
        }
        let configurations = closure(project, start);
        self.request(
            project,
            |name| {
                configurations.contains(name).then_some(true).or_else(|| is_of_plugin(project, name).then_some(false))
            },
            with_uncertain,
            &mut requests,
        );
        let mut seen = FxHashSet::default();
        while let Some(id) = requests.projects.pop_front() {
            let Some(other) = self.build.module_with(&id).filter(|it| !it.is_maven() && seen.insert(id.clone())) else {
                continue;
            };
            let other = self.build.gradle_project(other);
            let passed_on = closure(other, vec![name_for(&id.name, "apiElements")]);
            self.request(other, |name| passed_on.contains(name).then_some(true), with_uncertain, &mut requests);
            self.found.sees.insert(id);
        }
        let excluded =
            project.declarations.exclusions.iter().filter(|it| it.0 == "*" || configurations.contains(&it.0));
        let excluded: Vec<_> = excluded.map(|it| it.1.clone()).collect();
        requests.libraries.retain(|library| !is_excluded(library, &excluded));
        requests.libraries.iter_mut().for_each(|library| library.exclusions.extend_from_slice(&excluded));
        requests.platforms.extend(&project.declarations.platforms);
        self.settle_versions(&requests, &project.declarations.forced)
            .into_iter()
            .for_each(|(_, taken)| self.add(taken));
        requests.has_doubts
    }

    /// Takes in a project's declarations. `counts` tells of a configuration whether it counts, and whether for certain.
    fn request<'p>(
        &mut self,
        project: &'p Project,
        counts: impl Fn(&str) -> Option<bool>,
        with_uncertain: bool,
        requests: &mut Requests<'p>,
    ) {
        for declared in &project.declarations.declared {
            let Some(is_certain) = counts(&declared.configuration) else { continue };
            if !(with_uncertain || (is_certain && declared.is_certain)) {
                requests.has_doubts = true;
                continue;
            }
            match &declared.target {
                Target::Library(library) => match self.included_project(library) {
                    Some(module) => requests.projects.push_back(SourceSetId { module, name: MAIN.into() }),
                    None => requests.libraries.push(library.clone()),
                },
                Target::Constraint(library) => requests.constraints.push(library),
                Target::Platform(bom) => requests.platforms.push(bom),
                Target::Project(id) => requests.projects.push_back(id.clone()),
                Target::Output(id) => drop(self.found.sees.insert(id.clone())),
                Target::File(path) if path.exists() => self.found.classpath.push(path.clone()),
                Target::File(path) => self.miss([with_slashes(path)]),
                Target::Tree(folder, patterns) => self.found.classpath.extend(jars_below(folder, patterns)),
                Target::Unknown(what) => {
                    self.found.may_have_more = true;
                    self.miss([what.clone()]);
                }
            }
        }
    }

    fn settle_versions(&mut self, requests: &Requests, forced: &[Dependency]) -> Vec<(Key, Taken)> {
        let boms: Vec<_> =
            requests.platforms.iter().filter_map(|it| self.bom(it).map(|bom| self.managed(bom))).collect();
        let lookup = Resolver { found: Dependencies::default(), ..*self };
        let (mut highest, mut graph) = (FxHashMap::<Key, String>::default(), Vec::new());
        for _ in 0..MOST_ROUNDS {
            let mut is_settled = true;
            graph = self.walk(requests.libraries.clone(), |dependency, _| {
                let key = dependency.key();
                if let Some(fixed) = forced.iter().rfind(|it| it.key() == key) {
                    return dependency.version.clone_from(&fixed.version);
                }
                let constrained = requests.constraints.iter().filter(|it| it.key() == key).map(|it| it.version.clone());
                let wanted = boms.iter().filter_map(|bom| Some(bom.get(&key)?.version)).chain(constrained);
                lookup.choose_range(dependency);
                let known = highest.get(&key).cloned();
                let versions = wanted.chain([dependency.version.clone()]).chain(known.clone());
                // Gradle downloads the jar of the winner alone, so one that is not here has lost to a rule that we miss.
                let ranked = versions
                    .filter(|it| !it.is_empty() && !it.contains('$'))
                    .map(|it| (lookup.jar_of(dependency, &it).is_some(), it));
                if let Some((_, best)) =
                    ranked.max_by(|one, other| one.0.cmp(&other.0).then_with(|| version::compare(&one.1, &other.1)))
                {
                    is_settled &= known.is_none_or(|known| known == best);
                    dependency.version.clone_from(&best);
                    highest.insert(key, best);
                }
            });
            if is_settled {
                break;
            }
        }
        graph
    }

    fn choose_range(&self, dependency: &mut Dependency) {
        if version::is_range(&dependency.version) {
            self.choose_version(dependency);
        }
    }

    /// The folder of the project of an included build that stands in for a library.
    fn included_project(&self, library: &Dependency) -> Option<PathBuf> {
        let (build, projects) = (self.build, self.build.included_projects.get_or_init(|| self.included_projects()));
        let has_group = |folder: &&PathBuf| {
            let project = build.by_folder.get(*folder).map(|&index| build.gradle_project(&build.modules[index]));
            project.is_some_and(|it| it.group.as_ref().is_none_or(|group| *group == library.group))
        };
        let substitute = projects.get(&format!("{}:{}", library.group, library.artifact)).and_then(|it| it.first());
        substitute.or_else(|| projects.get(&library.artifact)?.iter().find(has_group)).cloned()
    }

    fn included_projects(&self) -> IncludedProjects {
        let layout_of = |folder: &Path| self.build.scripts.layout_around(folder, self.build.notes());
        let (mut projects, mut seen) = (IncludedProjects::default(), FxHashSet::default());
        let layouts = self.build.modules.iter().filter(|it| !it.is_maven()).map(|it| layout_of(&it.folder));
        for layout in layouts.filter(|layout| seen.insert(layout.top.clone())) {
            for (name, build, path) in &layout.substitutions {
                projects.entry(name.clone()).or_default().push(layout_of(build).folder_of(path, build));
            }
            for included in layout.builds.iter().map(|build| layout_of(build)) {
                included
                    .named_projects()
                    .for_each(|(name, it)| projects.entry(name.into()).or_default().push(it.clone()));
            }
        }
        projects
    }
}

/// Some configurations, and all that they take in.
fn closure(project: &Project, mut pending: Vec<String>) -> FxHashSet<String> {
    let usual: Vec<_> = project.source_sets.iter().flat_map(|set| usual_parents(&set.id.name)).collect();
    let mut reached = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if reached.insert(next.clone()) {
            let parents = usual.iter().chain(&project.declarations.extends).filter(|it| it.0 == next);
            pending.extend(parents.map(|it| it.1.clone()));
        }
    }
    reached
}

/// Whether code may be compiled against a configuration that belongs to no known source set.
fn is_of_plugin(project: &Project, configuration: &str) -> bool {
    let owner = COMPILED_AGAINST.iter().find_map(|end| configuration.strip_suffix(end));
    owner.is_some_and(|owner| {
        !owner.ends_with("ompileOnly")
            && owner != FIXTURES
            && project.source_sets.iter().all(|set| set.id.name != owner)
    })
}

fn jars_below(folder: &Path, patterns: &[String]) -> Vec<PathBuf> {
    // Of these rules the last wins, and for Gradle one that excludes.
    let (mut rules, mut patterns) = (OverrideBuilder::new(folder), patterns.to_vec());
    patterns.sort_by_key(|pattern| pattern.starts_with('!'));
    let rules =
        patterns.iter().try_fold(&mut rules, |rules, pattern| rules.add(pattern)).and_then(|rules| rules.build());
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false)
        .overrides(rules.unwrap_or_else(|_| ignore::overrides::Override::empty()))
        .sort_by_file_name(Ord::cmp);
    let files = walk.build().flatten().map(|entry| entry.into_path());
    files.filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar"))).collect()
}
