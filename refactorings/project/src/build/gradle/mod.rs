//! Gradle's build scripts, as far as they can be read without being run.

mod catalog;
mod compiler;
mod declarations;
mod layout;
pub(super) mod metadata;
mod statements;
mod variables;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::compiler::usual_parents;
pub(super) use self::declarations::{Declarations, Target};
pub(super) use self::layout::Layout;
use self::statements::{Statement, Token, first_word, names, written};
use super::reading::Cache;
use super::{Notes, SourceSet};

/// Reads each script once.
#[derive(Default)]
pub(super) struct Scripts {
    files: Cache<Vec<Statement>>,
    layouts: Cache<Layout>,
}

/// What the scripts say of one module.
pub(super) struct Project {
    pub group: Option<String>,
    pub source_sets: Vec<SourceSet>,
    /// The names of those that the scripts declare, which have only what they are given.
    pub declared_sets: BTreeSet<String>,
    pub declarations: Declarations,
}

/// All statements that apply to one module, with the variables and catalogs that they can use.
#[derive(Default)]
struct Script {
    folder: PathBuf,
    layout: Arc<Layout>,
    /// Each with whether it is certain to apply.
    statements: Vec<(Statement, bool)>,
    /// By the last part of the name, so that `ext.junit` and `versions.junit` are found as `junit`.
    variables: FxHashMap<String, String>,
    included: FxHashSet<(PathBuf, Applies)>,
    /// A script or a plugin of the build's own that is applied and cannot be read.
    unread: Option<String>,
}

/// Whether a statement is about the module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Applies {
    No,
    Maybe,
    Yes,
}

impl Scripts {
    /// The build that a folder lies in.
    pub fn layout_around(&self, folder: &Path, notes: &Notes) -> Arc<Layout> {
        let top = folder.ancestors().find(|folder| script_in(folder, "settings").is_some()).unwrap_or(folder);
        self.layouts.get(top, || Some(Layout::read(top, notes))).unwrap_or_default()
    }

    pub fn project(&self, own: &Path, descriptor: &Path, notes: &Notes) -> Project {
        let layout = self.layout_around(own, notes);
        let mut script = Script { folder: own.into(), layout: layout.clone(), ..Script::default() };
        let folders: Vec<_> = own.ancestors().take_while(|folder| folder.starts_with(&layout.top)).collect();
        for folder in folders.into_iter().rev() {
            let properties = notes.read_if_present(&folder.join("gradle.properties"));
            for (name, value) in properties.lines().filter_map(|line| line.split_once(['=', ':'])) {
                script.variables.insert(name.trim().into(), value.trim().into());
            }
            if let Some(file) = build_script_in(folder) {
                script.include(&file, folder, if folder == own { Applies::Yes } else { Applies::No }, self, notes);
            }
        }
        let source_sets = script.source_sets(descriptor, notes);
        Project {
            group: script.group(),
            declared_sets: script.declared_sets(),
            declarations: script.declarations(),
            source_sets,
        }
    }
}

impl Script {
    /// Takes in a script that is run for `folder`. Of one that is not the module's own, only the variables count, and
    /// what it says of other projects.
    fn include(&mut self, file: &Path, folder: &Path, outside_blocks: Applies, scripts: &Scripts, notes: &Notes) {
        let Ok(file) = dunce::canonicalize(file) else { return };
        if !self.included.insert((file.clone(), outside_blocks)) {
            return;
        }
        for statement in
            scripts.files.get(&file, || Some(statements::parse(&notes.read(&file)?))).unwrap_or_default().iter()
        {
            let selected = statement.blocks.iter().rev().find_map(|header| self.selects(header, folder));
            if selected == Some(Applies::No) {
                continue;
            }
            self.learn_variables(statement);
            let applies = selected.unwrap_or(outside_blocks);
            let applies = if statement.is_conditional() { applies.min(Applies::Maybe) } else { applies };
            if let Some(other) = self.applied_script(statement, folder, applies != Applies::No) {
                jrefactor_java::deeper(|| self.include(&other, folder, applies, scripts, notes));
            }
            if applies != Applies::No || statement.is_in("plugins") {
                self.statements.push((statement.clone(), applies == Applies::Yes));
            }
        }
    }

    /// Whether a block such as `subprojects` or `project(':app')` in the script of `folder` is about the module.
    fn selects(&self, header: &[Token], folder: &Path) -> Option<Applies> {
        let start = first_word(header).trim_start_matches("rootProject.").split('.').next()?;
        let is_call = header.get(1) == Some(&Token::Mark('('));
        if !(matches!(start, "allprojects" | "subprojects") || (is_call && matches!(start, "project" | "configure"))) {
            return None;
        }
        let (names, yes_if) = (names(header), |is_so| if is_so { Applies::Yes } else { Applies::No });
        let is_plain = |name: &&str| {
            matches!(
                *name,
                "allprojects" | "subprojects" | "rootProject" | "project" | "configure" | "listOf" | "each" | "forEach"
            ) || texts(header).any(|text| text == *name && !text.contains('$'))
        };
        let is_below = self.folder != folder;
        let is_named = || texts(header).any(|path| self.layout.folder_of(path, folder) == self.folder);
        Some(match () {
            () if names.contains(&"tasks") => return None,
            () if names.contains(&"subprojects") && !is_below => Applies::No,
            () if !names.iter().all(is_plain) => Applies::Maybe,
            () if texts(header).next().is_none() => Applies::Yes,
            () if header.contains(&Token::Mark('-')) => yes_if(!is_named()),
            () => yes_if(is_named()),
        })
    }

    /// The script of an `apply from`, or of a convention plugin.
    fn applied_script(&mut self, statement: &Statement, folder: &Path, applies: bool) -> Option<PathBuf> {
        let is_applied = statement.first_word() == "apply";
        let is_plugin = applies && statement.is_in("plugins");
        if !is_applied && !is_plugin {
            return None;
        }
        let name = self.expand(
            texts(&statement.tokens)
                .last()
                .filter(|_| is_applied)
                .or(texts(&statement.tokens).next())
                .unwrap_or_default(),
        );
        let (script, is_needed) = if names(&statement.tokens).contains(&"from") {
            let mut files = [folder, &self.layout.top]
                .into_iter()
                .flat_map(|base| [base.join(&name), base.join(name.trim_start_matches('/'))]);
            (files.find(|file| file.is_file()), true)
        } else {
            (self.layout.convention(&name).filter(|_| applies), self.layout.own_plugins.contains(&name))
        };
        if applies && is_needed && script.is_none() {
            self.unread = Some(format!("`{}` cannot be read", written(&statement.tokens)));
        }
        script
    }

    fn group(&self) -> Option<String> {
        let is_group = |it: &&Statement| {
            it.first_word() == "group" && it.blocks.iter().all(|it| first_word(it).ends_with("projects"))
        };
        self.evaluate(&self.statements.iter().map(|it| &it.0).rfind(is_group)?.tokens[1..])
    }
}

/// Large builds often call a script after its folder.
pub(super) fn build_script_in(folder: &Path) -> Option<PathBuf> {
    script_in(folder, "build").or_else(|| script_in(folder, folder.file_name()?.to_str()?))
}

pub(super) fn script_in(folder: &Path, name: &str) -> Option<PathBuf> {
    ["gradle", "gradle.kts"]
        .map(|ending| folder.join(format!("{name}.{ending}")))
        .into_iter()
        .find(|file| file.is_file())
}

fn texts(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.iter().filter_map(|token| if let Token::Text(text) = token { Some(text.as_str()) } else { None })
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The member of a container such as `sourceSets` that some names are about, or `*` for all, and the names after it.
fn member_of<'a, 'n>(container: &str, names: &'a [&'n str]) -> Option<(&'n str, &'a [&'n str])> {
    const ACCESSORS: [&str; 11] = [
        "create",
        "maybeCreate",
        "register",
        "named",
        "getByName",
        "get",
        "it",
        "JvmTestSuite",
        "SourceSet",
        "val",
        "def",
    ];
    let rest = &names[names.iter().position(|name| *name == container)? + 1..];
    let at = rest.iter().position(|name| !ACCESSORS.contains(name))?;
    let is_for_all = matches!(rest[at], "all" | "each" | "forEach" | "configureEach" | "withType" | "matching");
    Some((if is_for_all { "*" } else { rest[at] }, &rest[at + 1..]))
}

/// Gradle's name for something of a source set: `implementation`, but `testImplementation`.
pub(super) fn name_for(set: &str, name: &str) -> String {
    if set == super::MAIN { name.into() } else { format!("{set}{}", capitalized(name)) }
}

fn capitalized(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}
