//! What a settings script says: where the projects of a build lie, and which other builds it takes in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::Catalog;
use super::statements::{self, Statement, Token, names};
use super::{Script, build_script_in, member_of, script_in, texts};
use crate::build::{Notes, normalized};

#[derive(Default)]
pub struct Layout {
    /// The folder with the settings script.
    pub top: PathBuf,
    /// The folders by paths such as `:core:api`. That of the root project is empty.
    pub projects: BTreeMap<String, PathBuf>,
    root_name: String,
    /// The folders of the builds that it includes.
    pub builds: Vec<PathBuf>,
    /// Each `group:name` that a project of an included build stands in for, with the build and the project's path.
    pub substitutions: Vec<(String, PathBuf, String)>,
    pub(super) catalogs: FxHashMap<String, Catalog>,
    /// The folders that hold convention scripts.
    conventions: Vec<PathBuf>,
    /// The ids of plugins that the build has as classes.
    pub(super) own_plugins: FxHashSet<String>,
    by_accessor: OnceLock<FxHashMap<String, PathBuf>>,
}

impl Layout {
    pub(super) fn read(top: &Path, notes: &Notes) -> Layout {
        let mut layout = Layout::of_settings(top, notes);
        for file in fs::read_dir(top.join("gradle")).into_iter().flatten().flatten().map(|entry| entry.path()) {
            if let Some(name) = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".versions.toml")) {
                layout.catalogs.extend(notes.parse(&file, Catalog::parse).map(|catalog| (name.into(), catalog)));
            }
        }
        let logic = ["buildSrc", "build-logic"].map(|name| top.join(name)).into_iter().chain(layout.builds.clone());
        for folder in
            logic.filter(|it| it.is_dir()).flat_map(|it| Layout::of_settings(&it, notes).projects.into_values())
        {
            layout.conventions.extend(
                ["groovy", "kotlin"].map(|it| folder.join("src/main").join(it)).into_iter().filter(|it| it.is_dir()),
            );
            let declared = parse(build_script_in(&folder), notes).into_iter().filter(|it| it.is_in("gradlePlugin"));
            let ids = declared
                .filter(|it| it.first_word() == "id")
                .filter_map(|it| texts(&it.tokens).next().map(String::from));
            layout.own_plugins.extend(ids);
        }
        layout
    }

    fn of_settings(top: &Path, notes: &Notes) -> Layout {
        let empty = || Layout { top: top.into(), ..Layout::default() };
        let mut script = Script { folder: top.into(), layout: Arc::new(empty()), ..Script::default() };
        let mut layout = empty();
        layout.root_name = top.file_name().unwrap_or_default().to_string_lossy().into();
        layout.projects.insert(String::new(), top.into());
        for statement in parse(script_in(top, "settings"), notes) {
            script.learn_variables(&statement);
            layout.take(&statement, texts(&statement.tokens).map(|text| script.expand(text)).collect(), notes);
        }
        layout
    }

    fn take(&mut self, statement: &Statement, texts: Vec<String>, notes: &Notes) {
        let top = self.top.clone();
        let folder = |text: &str| normalized(&top.join(text));
        let is_assigned = statement.tokens.contains(&Token::Mark('='));
        match (&names(&statement.tokens)[..], &texts[..]) {
            (["include", ..], _) => {
                self.projects.extend(texts.iter().map(|it| (absolute(it), self.usual_folder(it))).collect::<Vec<_>>())
            }
            (["includeFlat", ..], _) => {
                self.projects.extend(texts.iter().map(|it| (absolute(it), folder(&format!("../{it}")))))
            }
            (["includeBuild", ..], [build, ..]) => self.builds.push(folder(build)),
            (["rootProject", "name", ..], [name]) => self.root_name.clone_from(name),
            (["project" | "findProject", _, "projectDir", ..], [path, parts @ ..])
                if is_assigned && !parts.is_empty() =>
            {
                self.projects.insert(absolute(path), folder(&parts.join("/")));
            }
            (["project" | "findProject", _, "name", ..], [path, name]) if is_assigned => {
                let path = absolute(path);
                let parent = path.rsplit_once(':').map_or("", |it| it.0);
                if let Some(folder) = self.projects.remove(&path) {
                    self.projects.insert(format!("{parent}:{name}"), folder);
                }
            }
            (["substitute", ..], [module, path]) => {
                self.substitutions.extend(self.builds.last().map(|build| (module.clone(), build.clone(), path.clone())))
            }
            (["from", "files", ..], [file]) => {
                let name = member_of("versionCatalogs", &statement.names()).map(|it| it.0.to_string());
                self.catalogs.extend(name.and_then(|name| Some((name, notes.parse(&folder(file), Catalog::parse)?))));
            }
            _ => {}
        }
    }

    fn usual_folder(&self, path: &str) -> PathBuf {
        path.split(':').filter(|name| !name.is_empty()).fold(self.top.clone(), |folder, name| folder.join(name))
    }

    /// The folder of a project that the script in `from` names.
    pub fn folder_of(&self, path: &str, from: &Path) -> PathBuf {
        if !path.starts_with(':') && from != self.top {
            return from.join(path.replace(':', "/"));
        }
        self.projects.get(&absolute(path)).cloned().unwrap_or_else(|| self.usual_folder(path))
    }

    /// An accessor has `coreApi` for the project `core-api`.
    pub(super) fn folder_of_accessor(&self, accessor: &str) -> PathBuf {
        let plain = |path: &str| path.replace(['-', '_'], "").to_lowercase();
        let all =
            self.by_accessor.get_or_init(|| self.projects.iter().map(|(path, it)| (plain(path), it.clone())).collect());
        let path = format!(":{}", accessor.replace('.', ":"));
        let dashed = |letter: char| letter.is_uppercase().then_some('-').into_iter().chain(letter.to_lowercase());
        all.get(&plain(&path))
            .cloned()
            .unwrap_or_else(|| self.usual_folder(&path.chars().flat_map(dashed).collect::<String>()))
    }

    /// The name and folder of each project.
    pub fn named_projects(&self) -> impl Iterator<Item = (&str, &PathBuf)> {
        self.projects.iter().map(|(path, folder)| (path.rsplit_once(':').map_or(&*self.root_name, |it| it.1), folder))
    }

    /// The convention script of a plugin. One in a Kotlin package has that in its id.
    pub(super) fn convention(&self, id: &str) -> Option<PathBuf> {
        let mut scripts = self.conventions.iter();
        scripts.find_map(|folder| script_in(folder, id).or_else(|| script_in(folder, &id.replace('.', "/"))))
    }
}

fn absolute(path: &str) -> String {
    path.split(':').filter(|name| !name.is_empty()).flat_map(|name| [":", name]).collect()
}

fn parse(file: Option<PathBuf>, notes: &Notes) -> Vec<Statement> {
    statements::parse(&file.and_then(|file| notes.read(&file)).unwrap_or_default())
}
