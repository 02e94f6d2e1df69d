//! What Maven is told besides the POMs: `.mvn`, its variables and `settings.xml`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use rustc_hash::FxHashMap;

use super::xml::{below, content, read_xml, text_of};
use super::{pom, profiles};
use crate::build::Notes;

#[derive(Default)]
pub struct Options {
    /// From `-D`, and from the active profiles of the settings.
    pub properties: FxHashMap<String, String>,
    /// The profiles that are turned on or off by name.
    pub profiles: FxHashMap<String, bool>,
    pub jdk_version: Option<u32>,
    /// Each holds `GROUP/AS/FOLDERS/ARTIFACT/VERSION/FILE`.
    pub repositories: Vec<PathBuf>,
    /// The folder with `.mvn`.
    pub top: PathBuf,
}

impl Options {
    pub(in crate::build) fn read(project: &Path, jdk_version: Option<u32>, notes: &Notes) -> Options {
        let top = project.ancestors().find(|folder| folder.join(".mvn").is_dir()).unwrap_or(project);
        let mut options = Options { jdk_version, top: top.into(), ..Options::default() };
        let home = env::home_dir().unwrap_or_default().join(".m2");
        let mut settings = [Some(home.join("settings.xml")), installation().map(|it| it.join("conf/settings.xml"))];
        let in_file = |name| notes.read_if_present(&top.join(".mvn").join(name));
        let in_variable = |name| env::var(name).unwrap_or_default();
        for text in
            [in_file("jvm.config"), in_variable("MAVEN_OPTS"), in_file("maven.config"), in_variable("MAVEN_ARGS")]
        {
            options.take_arguments(&text, &mut settings);
        }
        let files = settings.iter().flatten().filter(|file| file.is_file());
        let configured: Vec<_> = files.filter_map(|file| options.take_settings(file, notes)).collect();
        let named = options.properties.get("maven.repo.local").or(configured.first());
        options.repositories = options.parts_of(named.map_or(home.join("repository"), |it| options.path(it)));
        options
    }

    /// `settings` are the user's and the installation's.
    fn take_arguments(&mut self, text: &str, settings: &mut [Option<PathBuf>; 2]) {
        let mut words = shlex::split(&text.replace('\\', "/").replace('\r', "")).unwrap_or_default().into_iter();
        while let Some(word) = words.next() {
            let flags = ["-D", "--define", "-P", "--activate-profiles", "-s", "--settings", "-gs", "--global-settings"];
            let Some(flag) = flags.into_iter().find(|flag| word.starts_with(flag)) else { continue };
            let attached = Some(word[flag.len()..].trim_start_matches('=').to_string()).filter(|it| !it.is_empty());
            let value = attached.or_else(|| words.next()).unwrap_or_default();
            match flag {
                "-D" | "--define" => {
                    let (name, value) = value.split_once('=').unwrap_or((&value, "true"));
                    self.properties.insert(name.into(), value.into());
                }
                "-P" | "--activate-profiles" => {
                    self.profiles.extend(value.split(',').map(|name| {
                        (name.trim_start_matches(['!', '-', '+', '?']).into(), !name.starts_with(['!', '-']))
                    }))
                }
                "-s" | "--settings" => settings[0] = Some(self.path(&value)),
                _ => settings[1] = Some(self.path(&value)),
            }
        }
    }

    /// Takes in the profiles of a `settings.xml`, and gives its `localRepository`.
    fn take_settings(&mut self, file: &Path, notes: &Notes) -> Option<String> {
        let take = |top: roxmltree::Node| {
            for name in below(top, &["activeProfiles", "activeProfile"]).map(content) {
                self.profiles.entry(name).or_insert(true);
            }
            for section in profiles::active(&pom::profiles(top), Some(&self.top), self).iter().rev() {
                for (name, value) in &section.properties {
                    self.properties.entry(name.clone()).or_insert_with(|| value.clone());
                }
            }
            text_of(top, "localRepository")
        };
        notes.parse(file, |text| read_xml(text, take)).filter(|folder| !folder.is_empty())
    }

    /// A repository, the parts into which it is split, and those that are chained to it.
    fn parts_of(&self, repository: PathBuf) -> Vec<PathBuf> {
        let of_resolver = || self.properties.iter().filter(|(name, _)| name.starts_with("aether."));
        let prefix = |key, usual| of_resolver().find(|(name, _)| name.ends_with(key)).map_or(usual, |it| it.1.as_str());
        let mut level = [prefix(".localPrefix", "installed"), prefix(".remotePrefix", "cached")]
            .map(|it| repository.join(it))
            .to_vec();
        let mut parts = level.clone();
        // Each of these puts in one more folder, such as `releases` or `central`.
        let splits = [".splitLocal", ".splitRemote", ".splitRemoteRepository"];
        for _ in of_resolver().filter(|(name, value)| *value == "true" && splits.iter().any(|it| name.ends_with(it))) {
            level = level.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path()).collect();
            level.sort();
            parts.extend_from_slice(&level);
        }
        parts.push(repository);
        let chained = self.properties.get("maven.repo.local.tail").into_iter().flat_map(|list| list.split(','));
        parts.into_iter().chain(chained.map(|it| self.path(it))).filter(|folder| folder.is_dir()).collect()
    }

    /// A property that no POM defines.
    pub fn property(&self, name: &str) -> Option<String> {
        self.properties.get(name).cloned().or_else(|| match name {
            "user.home" => Some(env::home_dir()?.to_string_lossy().into()),
            "maven.multiModuleProjectDirectory" | "session.rootDirectory" | "project.rootDirectory" => {
                Some(self.top.to_string_lossy().into())
            }
            _ => env::var(name.strip_prefix("env.")?).ok(),
        })
    }

    fn path(&self, written: &str) -> PathBuf {
        self.top.join(super::model::expand(written, |name| self.property(name)))
    }
}

/// The folder of the `mvn` on `PATH`, or else the one that a variable names.
fn installation() -> Option<PathBuf> {
    let folders = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
    let program = folders.iter().find_map(|folder| dunce::canonicalize(folder.join("mvn")).ok());
    let on_path = program.and_then(|program| Some(program.parent()?.parent()?.to_path_buf()));
    let named = ["MAVEN_HOME", "M2_HOME"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    on_path.into_iter().chain(named).find(|home| home.join("conf").is_dir())
}
