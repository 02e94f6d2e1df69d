//! Gradle's `.module` files, which count in place of a library's POM.

use serde_json::Value;

use crate::build::Dependency;

/// What a compiler for the JVM gets of a library.
#[derive(Default)]
pub struct Variant {
    /// The names that each jar has in Gradle's cache and in a Maven repository.
    pub files: Vec<[String; 2]>,
    pub dependencies: Vec<Dependency>,
}

impl Variant {
    /// `None` if the library has no variant for that.
    pub fn parse(text: &str) -> Result<Option<Variant>, String> {
        let module: Value = serde_json::from_str(text).map_err(|fault| fault.to_string())?;
        let fitting =
            items(&module["variants"]).filter_map(|variant| Some((distance(&variant["attributes"])?, variant)));
        Ok(fitting.min_by_key(|it| it.0).map(|(_, variant)| Variant {
            files: items(&variant["files"]).map(|file| ["name", "url"].map(|key| text_of(&file[key]))).collect(),
            dependencies: variant
                .get("available-at")
                .into_iter()
                .chain(items(&variant["dependencies"]))
                .map(dependency)
                .collect(),
        }))
    }
}

/// How far a variant is from the wanted one, if it will do at all.
fn distance(attributes: &Value) -> Option<[bool; 3]> {
    let is = |key: &str, wanted: &str| attributes[key].as_str().is_none_or(|value| value == wanted);
    let usage = attributes["org.gradle.usage"].as_str()?;
    (usage.starts_with("java-") && is("org.gradle.category", "library")).then(|| {
        let is_for_jvm =
            is("org.gradle.jvm.environment", "standard-jvm") && is("org.jetbrains.kotlin.platform.type", "jvm");
        [!is_for_jvm, !usage.starts_with("java-api"), !is("org.gradle.dependency.bundling", "external")]
    })
}

fn dependency(entry: &Value) -> Dependency {
    let version = ["strictly", "requires", "prefers"].iter().find_map(|key| entry["version"].get(key));
    let is_platform = text_of(&entry["attributes"]["org.gradle.category"]).ends_with("platform");
    Dependency {
        group: text_of(&entry["group"]),
        artifact: text_of(&entry["module"]),
        version: text_of(version.unwrap_or(&entry["version"])),
        classifier: text_of(&entry["thirdPartyCompatibility"]["artifactSelector"]["classifier"]),
        kind: if is_platform { "pom" } else { "" }.into(),
        exclusions: items(&entry["excludes"]).map(|it| (text_of(&it["group"]), text_of(&it["module"]))).collect(),
        ..Dependency::default()
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text_of(value: &Value) -> String {
    value.as_str().unwrap_or_default().into()
}
