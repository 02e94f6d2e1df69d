//! One `pom.xml` as it is written: no profile is chosen, and its `${properties}` are left as they are.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::profiles::Activation;
use super::xml::{below, child, content, name_and_content, text_of};
use crate::build::Dependency;

pub(super) struct Pom {
    pub path: PathBuf,
    /// The group and version are empty if they are a parent's that is named without them.
    pub group: String,
    pub artifact: String,
    pub version: String,
    pub packaging: String,
    pub parent: Option<Dependency>,
    pub parent_path: String,
    /// Where the library has moved to. What is not given stays.
    pub relocation: Option<Dependency>,
    pub main: Arc<Section>,
    pub profiles: Vec<(Activation, Arc<Section>)>,
}

/// What a POM says outside its profiles, or in one of them.
#[derive(Default)]
pub(super) struct Section {
    pub properties: FxHashMap<String, String>,
    pub dependencies: Vec<Dependency>,
    /// By artifact. Those whose artifact is a property are under the empty name.
    pub managed: FxHashMap<String, Vec<Dependency>>,
    /// BOMs.
    pub imports: Vec<Dependency>,
    /// Source folders, each after the element that names it or, for added ones, the scope.
    pub folders: Vec<(String, String)>,
    /// Of the compiler plugin.
    pub executions: Vec<Execution>,
}

/// One run of a plugin or, with an empty id, what holds for all.
pub(super) struct Execution {
    pub id: String,
    pub goals: Vec<String>,
    /// Whether it stands in `pluginManagement`.
    pub is_managed: bool,
    /// A list has an item on each line.
    pub configuration: FxHashMap<String, String>,
}

impl Pom {
    pub fn read(path: &Path, project: Node) -> Pom {
        let parent = child(project, "parent");
        let inherited = |name| child(project, name).or_else(|| child(parent?, name)).map(content).unwrap_or_default();
        Pom {
            path: path.into(),
            group: inherited("groupId"),
            artifact: text_of(project, "artifactId"),
            version: inherited("version"),
            packaging: text_of(project, "packaging"),
            parent: parent.map(dependency),
            parent_path: parent.and_then(|parent| child(parent, "relativePath")).map_or("..".into(), content),
            relocation: below(project, &["distributionManagement", "relocation"]).next().map(dependency),
            main: Section::read(project),
            profiles: profiles(project),
        }
    }
}

/// Those of a POM or of a `settings.xml`.
pub(super) fn profiles(top: Node) -> Vec<(Activation, Arc<Section>)> {
    below(top, &["profiles", "profile"]).map(|it| (Activation::read(it), Section::read(it))).collect()
}

impl Section {
    fn read(node: Node) -> Arc<Section> {
        let mut section = Section {
            properties: below(node, &["properties", "*"]).map(name_and_content).collect(),
            dependencies: below(node, &["dependencies", "dependency"]).map(dependency).collect(),
            folders: source_folders(node),
            ..Section::default()
        };
        for entry in below(node, &["dependencyManagement", "dependencies", "dependency"]).map(dependency) {
            if entry.scope == "import" {
                section.imports.push(entry);
            } else {
                let name = if entry.artifact.contains("${") { "" } else { &entry.artifact };
                section.managed.entry(name.into()).or_default().push(entry);
            }
        }
        for (holder, is_managed) in [(&["build"][..], false), (&["build", "pluginManagement"], true)] {
            section.executions.extend(executions(node, holder, "maven-compiler-plugin", is_managed));
        }
        Arc::new(section)
    }
}

fn source_folders(node: Node) -> Vec<(String, String)> {
    let named = below(node, &["build", "*"]).map(name_and_content);
    let mut folders: Vec<_> = named.filter(|(name, _)| name.ends_with("ourceDirectory")).collect();
    for source in below(node, &["build", "sources", "source"]).filter(|it| child(*it, "directory").is_some()) {
        let scope = child(source, "scope").map_or("main".into(), content);
        folders.push((scope, text_of(source, "directory")));
    }
    for execution in executions(node, &["build"], "build-helper-maven-plugin", false) {
        for (goal, scope) in [("add-source", "main"), ("add-test-source", "test")] {
            let sources =
                execution.configuration.get("sources").filter(|_| execution.goals.iter().any(|it| it == goal));
            folders.extend(sources.into_iter().flat_map(|list| list.lines()).map(|it| (scope.into(), it.into())));
        }
    }
    folders
}

fn executions(node: Node, holder: &[&str], artifact: &str, is_managed: bool) -> Vec<Execution> {
    let value = |node: Node| {
        let items: Vec<_> = below(node, &["*"]).map(content).collect();
        (node.tag_name().name().into(), if items.is_empty() { content(node) } else { items.join("\n") })
    };
    let execution = |node: Node| Execution {
        id: child(node, "id").map_or(if node.has_tag_name("plugin") { "" } else { "default" }.into(), content),
        goals: below(node, &["goals", "goal"]).map(content).collect(),
        is_managed,
        configuration: below(node, &["configuration", "*"]).map(value).collect(),
    };
    let plugins = below(node, &[holder, &["plugins", "plugin"]].concat());
    let plugins = plugins.filter(|plugin| text_of(*plugin, "artifactId") == artifact);
    plugins.flat_map(|plugin| below(plugin, &["executions", "execution"]).chain([plugin])).map(execution).collect()
}

fn dependency(node: Node) -> Dependency {
    let exclusion = |node| (text_of(node, "groupId"), text_of(node, "artifactId"));
    Dependency {
        group: text_of(node, "groupId"),
        artifact: text_of(node, "artifactId"),
        version: text_of(node, "version"),
        classifier: text_of(node, "classifier"),
        kind: Some(text_of(node, "type")).filter(|kind| kind != "jar").unwrap_or_default(),
        scope: text_of(node, "scope"),
        optional: text_of(node, "optional"),
        system_path: text_of(node, "systemPath"),
        exclusions: below(node, &["exclusions", "exclusion"]).map(exclusion).collect(),
    }
}
