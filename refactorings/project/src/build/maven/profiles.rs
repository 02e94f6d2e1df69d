//! Which profiles Maven chooses.

use std::env::consts::{ARCH, FAMILY, OS};
use std::path::Path;
use std::sync::Arc;

use roxmltree::Node;

use super::Options;
use super::model::expand;
use super::pom::Section;
use super::xml::{below, content, text_of};
use crate::build::version;

pub(super) struct Activation {
    id: String,
    is_default: bool,
    /// All must hold.
    conditions: Vec<Condition>,
}

enum Condition {
    Jdk(String),
    Property {
        name: String,
        value: String,
    },
    File {
        path: String,
        exists: bool,
    },
    /// One that does not depend on the project.
    Settled(bool),
}

/// The sections of the active profiles. `folder` is that of the module, also for a parent's profiles; a library has none.
pub(super) fn active(
    profiles: &[(Activation, Arc<Section>)],
    folder: Option<&Path>,
    options: &Options,
) -> Vec<Arc<Section>> {
    let named = |it: &Activation| options.profiles.get(&it.id).copied().filter(|_| folder.is_some());
    let holds = |it: &Activation| !it.conditions.is_empty() && it.conditions.iter().all(|it| it.holds(folder, options));
    let those = |is_active: &dyn Fn(&Activation) -> bool| -> Vec<_> {
        profiles.iter().filter(|(it, _)| named(it).unwrap_or_else(|| is_active(it))).map(|it| it.1.clone()).collect()
    };
    Some(those(&holds)).filter(|chosen| !chosen.is_empty()).unwrap_or_else(|| those(&|it| it.is_default))
}

impl Activation {
    pub fn read(profile: Node) -> Activation {
        let mut activation = Activation { id: text_of(profile, "id"), is_default: false, conditions: Vec::new() };
        for node in below(profile, &["activation", "*"]) {
            let (conditions, parts) = (&mut activation.conditions, below(node, &["*"]));
            match node.tag_name().name() {
                "activeByDefault" => activation.is_default = content(node) == "true",
                "jdk" => conditions.push(Condition::Jdk(content(node))),
                "property" => {
                    conditions.push(Condition::Property { name: text_of(node, "name"), value: text_of(node, "value") })
                }
                "file" => conditions
                    .extend(parts.map(|it| Condition::File { path: content(it), exists: it.has_tag_name("exists") })),
                "os" => conditions.extend(parts.map(|it| Condition::Settled(is_this_system(it)))),
                _ => conditions.push(Condition::Settled(false)),
            }
        }
        activation
    }
}

impl Condition {
    fn holds(&self, folder: Option<&Path>, options: &Options) -> bool {
        match self {
            Condition::Jdk(wanted) => options.jdk_version.is_some_and(|jdk| {
                let jdk = if jdk <= 8 { format!("1.{jdk}.0") } else { format!("{jdk}.0.1") };
                unless_negated(wanted, |it| {
                    if version::is_range(it) { version::is_within(&jdk, it) } else { jdk.starts_with(it) }
                })
            }),
            Condition::Property { name, value } if value.is_empty() => {
                unless_negated(name, |name| options.property(name).is_some_and(|it| !it.is_empty()))
            }
            Condition::Property { name, value } => {
                unless_negated(value, |value| options.property(name.trim_start_matches('!')).as_deref() == Some(value))
            }
            Condition::File { path, exists } => folder.is_some_and(|folder| {
                let property =
                    |name: &str| if name.ends_with("basedir") { Some(".".into()) } else { options.property(name) };
                folder.join(expand(path, property)).exists() == *exists
            }),
            Condition::Settled(holds) => *holds,
        }
    }
}

fn unless_negated(text: &str, test: impl Fn(&str) -> bool) -> bool {
    text.strip_prefix('!').map_or_else(|| test(text), |rest| !test(rest))
}

/// Compares with the names that a JVM has for this machine.
fn is_this_system(part: Node) -> bool {
    let name = if OS == "macos" { "mac os x" } else { OS };
    let architecture = if ARCH == "x86_64" && OS != "macos" { "amd64" } else { ARCH };
    unless_negated(&content(part).to_lowercase(), |wanted| match part.tag_name().name() {
        "family" => wanted == FAMILY || name.contains(wanted),
        "name" => wanted.starts_with(name),
        "arch" => wanted == architecture,
        _ => false,
    })
}
