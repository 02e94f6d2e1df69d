//! One `pom.xml`, with its active profiles merged in and its `${properties}` left as they are.

use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use crate::build::{Dependency, folder_of, version};
use crate::limits;

#[derive(Default)]
pub(super) struct Pom {
    pub path: PathBuf,
    /// The group and version may be the parent's.
    pub group: String,
    pub artifact: String,
    pub version: String,
    pub packaging: String,
    pub parent: Option<Dependency>,
    pub parent_path: String,
    /// Where the library has moved to. What is not given stays.
    pub relocation: Option<Dependency>,
    pub properties: FxHashMap<String, String>,
    pub dependencies: Vec<Dependency>,
    pub managed: Vec<Dependency>,
    /// The configuration of the compiler plugin.
    pub compiler: FxHashMap<String, String>,
}

impl Pom {
    pub fn parse(path: &Path, text: &str, jdk_version: Option<u32>) -> Result<Pom, String> {
        let text = without_html_entities(text);
        let document = parse_xml(&text)?;
        let project = document.root_element();
        let parent = child(project, "parent");
        let inherited = |name| child(project, name).or_else(|| child(parent?, name)).map(content).unwrap_or_default();
        let mut pom = Pom {
            path: path.into(),
            group: inherited("groupId"),
            artifact: text_of(project, "artifactId"),
            version: inherited("version"),
            packaging: text_of(project, "packaging"),
            parent: parent.map(dependency),
            parent_path: parent.and_then(|parent| child(parent, "relativePath")).map_or("..".into(), content),
            relocation: below(project, &["distributionManagement", "relocation"]).next().map(dependency),
            ..Pom::default()
        };
        pom.merge(project);
        for profile in active_profiles(project, folder_of(path), jdk_version) {
            pom.merge(profile);
        }
        Ok(pom)
    }

    /// Takes in the project's own section or a profile, which overrides what came before.
    fn merge(&mut self, section: Node) {
        self.properties.extend(below(section, &["properties", "*"]).map(name_and_content));
        for (list, path) in [
            (&mut self.dependencies, &["dependencies", "dependency"][..]),
            (&mut self.managed, &["dependencyManagement", "dependencies", "dependency"]),
        ] {
            let new: Vec<_> = below(section, path).map(dependency).collect();
            list.retain(|old| !new.iter().any(|new| new.artifact == old.artifact && new.key() == old.key()));
            list.extend(new);
        }
        let managed_plugins = below(section, &["build", "pluginManagement", "plugins", "plugin"]);
        for plugin in managed_plugins.chain(below(section, &["build", "plugins", "plugin"])) {
            if text_of(plugin, "artifactId") == "maven-compiler-plugin" {
                self.merge_compiler(plugin);
            }
        }
    }

    fn merge_compiler(&mut self, plugin: Node) {
        let configuration = |holder| below(holder, &["configuration", "*"]).map(name_and_content);
        self.compiler.extend(configuration(plugin));
        for execution in below(plugin, &["executions", "execution"]) {
            match text_of(execution, "id").as_str() {
                "default-compile" => self.compiler.extend(configuration(execution)),
                "default-testCompile" => {
                    self.compiler.extend(configuration(execution).filter_map(|(name, value)| match &*name {
                        "release" | "testRelease" => Some(("testRelease".into(), value)),
                        "source" | "testSource" => Some(("testSource".into(), value)),
                        _ => None,
                    }))
                }
                _ => {}
            }
        }
    }
}

/// The `localRepository` of a `settings.xml`.
pub(super) fn local_repository(settings: &str) -> Option<String> {
    Some(text_of(parse_xml(settings).ok()?.root_element(), "localRepository")).filter(|folder| !folder.is_empty())
}

/// Entities are never expanded: they are how a small file fills the memory, and Maven does not expand them either.
fn parse_xml(text: &str) -> Result<Document<'_>, String> {
    if text.contains("<!ENTITY") {
        return Err("it declares XML entities, and the limit for those is none".into());
    }
    if nesting(text) > limits::XML_DEPTH {
        return Err(format!("its elements are nested more than {} deep, the limit for XML", limits::XML_DEPTH));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text.trim_start(), options).map_err(|fault| fault.to_string())
}

/// How deep the elements go at most. The XML parser recurses, so this is asked first.
fn nesting(mut text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    while let Some((_, tag)) = text.split_once('<') {
        let end = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", ">")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        text = end.map_or(tag, |(start, end)| tag[start.len()..].split_once(end).map_or("", |(_, rest)| rest));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if end.is_none() && !is_empty_element(tag) {
            depth += 1;
            deepest = deepest.max(depth);
        }
    }
    deepest
}

/// Whether the tag that starts the text ends in `/>`.
fn is_empty_element(mut tag: &str) -> bool {
    while let Some(at) = tag.find(['>', '<', '"', '\'']) {
        let (mark, rest) = tag[at..].split_at(1);
        if mark == ">" || mark == "<" {
            return tag[..at].ends_with('/');
        }
        tag = rest.split_once(mark).map_or("", |(_, after)| after);
    }
    false
}

/// Maven lets HTML's entities pass, and old POMs have them in people's names. None is in a part that we read.
fn without_html_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let is_xml = ["amp;", "lt;", "gt;", "quot;", "apos;", "#"].iter().any(|name| piece.starts_with(name));
        plain.push(if is_xml { '&' } else { '?' });
        plain.push_str(piece);
    }
    plain
}

/// The profiles that Maven would choose with no option given.
fn active_profiles<'a, 'x>(project: Node<'a, 'x>, folder: &Path, jdk_version: Option<u32>) -> Vec<Node<'a, 'x>> {
    let profiles = || below(project, &["profiles", "profile"]);
    let is_chosen = |profile: &Node| {
        let mut conditions =
            below(*profile, &["activation", "*"]).filter(|node| !node.has_tag_name("activeByDefault")).peekable();
        conditions.peek().is_some() && conditions.all(|condition| holds(condition, folder, jdk_version))
    };
    let chosen: Vec<_> = profiles().filter(is_chosen).collect();
    if !chosen.is_empty() {
        return chosen;
    }
    profiles()
        .filter(|profile| below(*profile, &["activation", "activeByDefault"]).any(|node| content(node) == "true"))
        .collect()
}

fn holds(condition: Node, folder: &Path, jdk_version: Option<u32>) -> bool {
    let exists =
        |node| folder.join(content(node).replace("${basedir}", ".").replace("${project.basedir}", ".")).exists();
    match condition.tag_name().name() {
        "jdk" => jdk_version.is_some_and(|jdk| {
            let (wanted, jdk) =
                (content(condition), if jdk <= 8 { format!("1.{jdk}.0") } else { format!("{jdk}.0.1") });
            match wanted.strip_prefix('!') {
                Some(unwanted) => !jdk.starts_with(unwanted),
                None if version::is_range(&wanted) => version::is_within(&jdk, &wanted),
                None => jdk.starts_with(&wanted),
            }
        }),
        "property" => text_of(condition, "name").starts_with('!') || text_of(condition, "value").starts_with('!'),
        "file" => child(condition, "exists").is_none_or(exists) && !child(condition, "missing").is_some_and(exists),
        _ => false,
    }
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

/// The elements at a path of names, in which `*` is any name.
fn below<'a, 'x>(node: Node<'a, 'x>, path: &[&str]) -> impl Iterator<Item = Node<'a, 'x>> + use<'a, 'x> {
    let step = |nodes: Vec<Node<'a, 'x>>, name: &&str| {
        let children = nodes.into_iter().flat_map(|node| node.children());
        children.filter(|child| child.is_element() && (*name == "*" || child.tag_name().name() == *name)).collect()
    };
    path.iter().fold(vec![node], step).into_iter()
}

fn child<'a, 'x>(node: Node<'a, 'x>, name: &str) -> Option<Node<'a, 'x>> {
    node.children().find(|child| child.tag_name().name() == name)
}

fn text_of(node: Node, name: &str) -> String {
    child(node, name).map(content).unwrap_or_default()
}

fn content(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|text| text.text()).collect::<String>().trim().into()
}

fn name_and_content(node: Node) -> (String, String) {
    (node.tag_name().name().into(), content(node))
}
