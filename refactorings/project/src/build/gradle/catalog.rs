//! A version catalog, such as `gradle/libs.versions.toml`.

use toml::{Table, Value};

use super::declarations::library;
use crate::build::Dependency;

pub(super) struct Catalog(Table);

impl Catalog {
    pub fn parse(text: &str) -> Result<Catalog, String> {
        text.parse().map(Catalog).map_err(|fault: toml::de::Error| fault.message().into())
    }

    /// What an accessor such as `junit.api` or `bundles.testing` stands for.
    pub fn libraries(&self, accessor: &str) -> Option<Vec<Dependency>> {
        let Some(bundle) = accessor.strip_prefix("bundles.") else { return Some(vec![self.library(accessor)?]) };
        self.entry("bundles", bundle)?.as_array()?.iter().map(|alias| self.library(alias.as_str()?)).collect()
    }

    /// The version with this alias.
    pub fn version(&self, alias: &str) -> Option<&str> {
        plain_version(self.entry("versions", alias)?)
    }

    /// The id and version of the plugin with this alias.
    pub fn plugin(&self, alias: &str) -> Option<(&str, &str)> {
        match self.entry("plugins", alias)? {
            Value::String(text) => text.split_once(':'),
            entry => Some((entry.get("id")?.as_str()?, self.version_of(entry)?)),
        }
    }

    fn library(&self, alias: &str) -> Option<Dependency> {
        let entry = self.entry("libraries", alias)?;
        let text = |key| entry.get(key)?.as_str();
        let module = text("module").map(String::from).or_else(|| Some(format!("{}:{}", text("group")?, text("name")?)));
        match module {
            Some(module) => library(&format!("{module}:{}", self.version_of(entry).unwrap_or_default())),
            None => library(entry.as_str()?),
        }
    }

    fn version_of<'a>(&'a self, entry: &'a Value) -> Option<&'a str> {
        let version = entry.get("version")?;
        version.get("ref").map_or_else(|| plain_version(version), |alias| self.version(alias.as_str()?))
    }

    /// In an alias, `-`, `_` and `.` are the same.
    fn entry(&self, section: &str, alias: &str) -> Option<&Value> {
        let is_alias = |name: &str| name.split(['-', '_', '.']).eq(alias.split(['-', '_', '.']));
        self.0.get(section)?.as_table()?.iter().find(|(name, _)| is_alias(name)).map(|(_, entry)| entry)
    }
}

fn plain_version(version: &Value) -> Option<&str> {
    version.as_str().or_else(|| ["prefer", "strictly", "require"].iter().find_map(|key| version.get(key)?.as_str()))
}
