//! A POM with its parents: inherited, with its properties filled in and its versions managed.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::pom::Pom;
use crate::build::{Dependency, Key, Notes, Settings, folder_of, java_release};

/// So many `${properties}` are filled in for one value. It also ends a cycle.
const MOST_SUBSTITUTIONS: usize = 64;

/// The entries of `dependencyManagement`.
pub type Managed = FxHashMap<Key, Dependency>;

pub struct Model {
    /// The POM, then its parent, and so on.
    chain: Vec<Arc<Pom>>,
    managed: Mutex<Option<Arc<Managed>>>,
}

impl Model {
    pub(super) fn new(chain: Vec<Arc<Pom>>) -> Option<Model> {
        (!chain.is_empty()).then(|| Model { chain, managed: Mutex::default() })
    }

    /// The group, artifact and version.
    pub fn coordinates(&self) -> Dependency {
        let own = &self.chain[0];
        let [group, artifact, version] = [&own.group, &own.artifact, &own.version].map(|text| self.expand(text));
        Dependency { group, artifact, version, ..Dependency::default() }
    }

    pub fn has_jar(&self) -> bool {
        self.chain[0].packaging != "pom"
    }

    /// The parent that could not be found, if there is one.
    pub fn missing_parent(&self) -> Option<&Dependency> {
        self.chain.last()?.parent.as_ref()
    }

    /// Where the library has moved to, if it has.
    pub fn relocated(&self, from: &Dependency) -> Option<Dependency> {
        let mut moved = self.expand_all(self.chain[0].relocation.as_ref()?);
        fill([&mut moved.group, &mut moved.artifact, &mut moved.version], [&from.group, &from.artifact, &from.version]);
        Some(Dependency { group: moved.group, artifact: moved.artifact, version: moved.version, ..from.clone() })
    }

    pub fn settings(&self, notes: &Notes) -> Settings {
        let value = |name: &str, property: &str| {
            let configured = self.chain.iter().find_map(|pom| pom.compiler.get(name)).cloned();
            Some(self.expand(&configured.or_else(|| self.property(property))?))
                .filter(|value| !value.is_empty() && !value.contains("${"))
        };
        let level = |name: &str| java_release(&value(name, &format!("maven.compiler.{name}"))?);
        let encoding = value("encoding", "project.build.sourceEncoding");
        Settings {
            release: level("release").or_else(|| level("source")),
            test_release: level("testRelease").or_else(|| level("testSource")),
            limits_api: level("release").is_some(),
            encoding: encoding.and_then(|name| notes.encoding(&self.chain[0].path, &name)),
        }
    }

    /// The declared dependencies, the POM's own before its parents'. Management is not applied yet.
    pub fn dependencies(&self) -> Vec<Dependency> {
        let mut seen = FxHashSet::default();
        let declared =
            self.chain.iter().flat_map(|pom| &pom.dependencies).map(|dependency| self.expand_all(dependency));
        declared.filter(|dependency| seen.insert(dependency.key())).collect()
    }

    /// The managed dependencies. Declared ones beat imported ones, and an earlier import beats a later one.
    pub fn managed(&self, find: &mut dyn FnMut(&Dependency) -> Option<Arc<Model>>) -> Arc<Managed> {
        let slot = || self.managed.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(known) = &*slot() {
            return known.clone();
        }
        // A BOM that imports itself, however indirectly, finds this.
        *slot() = Some(Arc::default());
        let (mut managed, mut imports) = (Managed::default(), Vec::<Dependency>::new());
        for entry in self.chain.iter().flat_map(|pom| &pom.managed).map(|entry| self.expand_all(entry)) {
            if entry.scope != "import" {
                managed.entry(entry.key()).or_insert(entry);
            } else if !imports.iter().any(|import| import.key() == entry.key()) {
                imports.push(entry);
            }
        }
        for import in imports {
            let Some(bom) = find(&import) else { continue };
            for (key, entry) in jrefactor_java::deeper(|| bom.managed(find)).iter() {
                managed.entry(key.clone()).or_insert_with(|| entry.clone());
            }
        }
        slot().insert(Arc::new(managed)).clone()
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
    fn expand(&self, text: &str) -> String {
        let mut text = text.to_string();
        for _ in 0..MOST_SUBSTITUTIONS {
            let Some((before, rest)) = text.split_once("${") else { break };
            let Some((name, after)) = rest.split_once('}') else { break };
            let Some(value) = self.property(name).filter(|value| value.len() <= 4096) else { break };
            text = format!("{before}{value}{after}");
        }
        text
    }

    fn property(&self, name: &str) -> Option<String> {
        let own = &self.chain[0];
        let of_model = |field: &str| match field {
            "groupId" => Some(own.group.clone()),
            "artifactId" => Some(own.artifact.clone()),
            "version" => Some(own.version.clone()),
            "parent.groupId" => Some(own.parent.as_ref()?.group.clone()),
            "parent.version" => Some(own.parent.as_ref()?.version.clone()),
            "basedir" => Some(folder_of(&own.path).to_string_lossy().into_owned()),
            _ => None,
        };
        let prefixed = name.strip_prefix("project.").or_else(|| name.strip_prefix("pom.")).and_then(of_model);
        prefixed
            .or_else(|| self.chain.iter().find_map(|pom| pom.properties.get(name)).cloned())
            .or_else(|| of_model(name))
    }
}

/// Gives a dependency what it leaves open and its managed entry says.
pub fn manage(dependency: &mut Dependency, managed: &Managed) {
    let Some(entry) = managed.get(&dependency.key()) else { return };
    fill(
        [&mut dependency.version, &mut dependency.scope, &mut dependency.system_path],
        [&entry.version, &entry.scope, &entry.system_path],
    );
    if dependency.exclusions.is_empty() {
        dependency.exclusions.clone_from(&entry.exclusions);
    }
}

fn fill(fields: [&mut String; 3], defaults: [&String; 3]) {
    for (field, default) in fields.into_iter().zip(defaults).filter(|(field, _)| field.is_empty()) {
        field.clone_from(default);
    }
}
