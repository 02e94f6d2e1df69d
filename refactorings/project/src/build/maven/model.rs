//! A POM with its parents: inherited, with its properties filled in and its versions managed.

use std::collections::hash_map::Entry;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::pom::{Pom, Section};
use super::profiles::active;
use crate::build::{Dependency, Key, folder_of};

/// So many `${properties}` are filled in for one value. It also ends a cycle.
const MOST_SUBSTITUTIONS: usize = 64;

pub struct Model {
    /// The POM, then its parent, and so on, each with its active sections. Of those, a later one overrides.
    chain: Vec<(Arc<Pom>, Vec<Arc<Section>>)>,
    options: Arc<Options>,
    /// Whether it is a module's rather than a library's.
    is_local: bool,
    imports: OnceLock<Vec<Arc<Model>>>,
}

/// The `dependencyManagement` of some POMs, of which an earlier one wins. Modules share their parent's entries.
#[derive(Default)]
pub struct Managed(Vec<Arc<Model>>);

impl Model {
    pub(super) fn new(chain: Vec<Arc<Pom>>, options: Arc<Options>, is_local: bool) -> Option<Model> {
        let folder = Some(folder_of(&chain.first()?.path)).filter(|_| is_local);
        let sections = |pom: &Pom| [vec![pom.main.clone()], active(&pom.profiles, folder, &options)].concat();
        let chain = chain.iter().map(|pom| (pom.clone(), sections(pom))).collect();
        Some(Model { chain, options, is_local, imports: OnceLock::new() })
    }

    fn own(&self) -> &Pom {
        &self.chain[0].0
    }

    pub fn path(&self) -> &Path {
        &self.own().path
    }

    /// The one that overrides comes first.
    pub(super) fn sections(&self) -> impl Iterator<Item = &Section> {
        self.chain.iter().flat_map(|(_, sections)| sections.iter().rev().map(|section| &**section))
    }

    /// The first POM's value from `start` up that is not empty.
    fn inherited(&self, start: usize, field: fn(&Pom) -> &String) -> Option<String> {
        self.chain.iter().skip(start).map(|(pom, _)| field(pom)).find(|text| !text.is_empty()).cloned()
    }

    /// The group, artifact and version.
    pub fn coordinates(&self) -> Dependency {
        let [group, artifact, version] = ["project.groupId", "project.artifactId", "project.version"]
            .map(|name| self.expand(&self.property(name).unwrap_or_default()));
        Dependency { group, artifact, version, ..Dependency::default() }
    }

    pub fn has_jar(&self) -> bool {
        self.own().packaging != "pom"
    }

    /// The parent that could not be found, if there is one.
    pub fn missing_parent(&self) -> Option<&Dependency> {
        self.chain.last()?.0.parent.as_ref()
    }

    /// Where the library has moved to, if it has.
    pub fn relocated(&self, from: &Dependency) -> Option<Dependency> {
        let mut moved = self.expand_all(self.own().relocation.as_ref()?);
        fill([&mut moved.group, &mut moved.artifact, &mut moved.version], [&from.group, &from.artifact, &from.version]);
        Some(Dependency { group: moved.group, artifact: moved.artifact, version: moved.version, ..from.clone() })
    }

    /// The declared dependencies, the POM's own before its parents'. Management is not applied yet.
    pub fn dependencies(&self) -> Vec<Dependency> {
        let (mut all, mut positions) = (Vec::new(), FxHashMap::default());
        for (_, sections) in &self.chain {
            let start = all.len();
            for mut dependency in sections.iter().flat_map(|it| &it.dependencies).map(|raw| self.expand_all(raw)) {
                if dependency.group.is_empty() {
                    dependency.group = self.coordinates().group;
                }
                match positions.entry(dependency.key()) {
                    Entry::Occupied(known) if *known.get() >= start => all[*known.get()] = dependency,
                    Entry::Occupied(_) => {}
                    Entry::Vacant(position) => {
                        position.insert(all.len());
                        all.push(dependency);
                    }
                }
            }
        }
        all
    }

    fn imports(&self, find: &mut dyn FnMut(&Dependency) -> Option<Arc<Model>>) -> &[Arc<Model>] {
        self.imports.get_or_init(|| {
            let mut seen = FxHashSet::default();
            let imports = self.sections().flat_map(|section| &section.imports).map(|raw| self.expand_all(raw));
            imports.filter(|import| seen.insert(import.key())).filter_map(|import| find(&import)).collect()
        })
    }

    fn managed_entry(&self, key: &Key) -> Option<Dependency> {
        let lists = self.sections().flat_map(|section| [&key[1], ""].map(|name| section.managed.get(name))).flatten();
        let namesakes = lists.flat_map(|list| list.iter().rev()).filter(|raw| self.expand(&raw.artifact) == key[1]);
        namesakes.map(|raw| self.expand_all(raw)).find(|entry| entry.key() == *key)
    }

    fn expand_all(&self, raw: &Dependency) -> Dependency {
        Dependency {
            group: self.expand(&raw.group),
            artifact: self.expand(&raw.artifact),
            version: self.expand(&raw.version),
            classifier: self.expand(&raw.classifier),
            kind: self.expand(&raw.kind),
            scope: self.expand(&raw.scope),
            optional: self.expand(&raw.optional),
            system_path: self.expand(&raw.system_path),
            exclusions: raw
                .exclusions
                .iter()
                .map(|(group, artifact)| (self.expand(group), self.expand(artifact)))
                .collect(),
        }
    }

    /// Fills in properties, as far as they are known. A child's value also holds in what it inherits.
    pub(super) fn expand(&self, text: &str) -> String {
        expand(text, |name| self.property(name))
    }

    /// What `-D` gives overrides a module's properties, and not a library's.
    pub(super) fn property(&self, name: &str) -> Option<String> {
        let (own, given) = (self.own(), || self.options.properties.get(name).cloned());
        let of_parent = |written: &String, field| {
            Some(written.clone()).filter(|it| !it.is_empty()).or_else(|| self.inherited(1, field))
        };
        let of_model = |field: &str| match field {
            "groupId" => self.inherited(0, |pom| &pom.group),
            "artifactId" => Some(own.artifact.clone()),
            "version" => self.inherited(0, |pom| &pom.version),
            "parent.groupId" => of_parent(&own.parent.as_ref()?.group, |pom| &pom.group),
            "parent.version" => of_parent(&own.parent.as_ref()?.version, |pom| &pom.version),
            "basedir" => Some(folder_of(&own.path).to_string_lossy().into_owned()),
            "build.directory" => Some("${project.basedir}/target".into()),
            _ => None,
        };
        let prefixed = name.strip_prefix("project.").or_else(|| name.strip_prefix("pom.")).and_then(of_model);
        prefixed
            .or_else(|| given().filter(|_| self.is_local))
            .or_else(|| self.sections().find_map(|section| section.properties.get(name)).cloned())
            .or_else(|| self.options.property(name))
            .or_else(|| of_model(name))
    }
}

impl Managed {
    /// Declared entries beat imported ones, and an earlier import beats a later one.
    pub fn of(model: Arc<Model>, find: &mut dyn FnMut(&Dependency) -> Option<Arc<Model>>) -> Managed {
        let (mut models, mut pending, mut seen) = (Vec::new(), vec![model], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if seen.insert(Arc::as_ptr(&next)) {
                pending.extend(next.imports(find).iter().rev().cloned());
                models.push(next);
            }
        }
        Managed(models)
    }

    pub fn get(&self, key: &Key) -> Option<Dependency> {
        self.0.iter().find_map(|model| model.managed_entry(key))
    }

    /// Gives a dependency what it leaves open and its entry says.
    pub fn complete(&self, dependency: &mut Dependency) {
        let Some(entry) = self.get(&dependency.key()) else { return };
        fill(
            [&mut dependency.version, &mut dependency.scope, &mut dependency.system_path],
            [&entry.version, &entry.scope, &entry.system_path],
        );
        if dependency.exclusions.is_empty() {
            dependency.exclusions = entry.exclusions;
        }
    }
}

fn fill(fields: [&mut String; 3], defaults: [&String; 3]) {
    for (field, default) in fields.into_iter().zip(defaults).filter(|(field, _)| field.is_empty()) {
        field.clone_from(default);
    }
}

pub(super) fn expand(text: &str, property: impl Fn(&str) -> Option<String>) -> String {
    let mut text = text.to_string();
    for _ in 0..MOST_SUBSTITUTIONS {
        let Some((before, rest)) = text.split_once("${") else { break };
        let Some((name, after)) = rest.split_once('}') else { break };
        let Some(value) = property(name).filter(|value| value.len() <= 4096) else { break };
        text = format!("{before}{value}{after}");
    }
    text
}
