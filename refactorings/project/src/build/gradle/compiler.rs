//! The source sets of a Gradle module, and the settings of their compile tasks.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::statements::{Statement, Token, names, written};
use super::{Script, capitalized, member_of, name_for, texts};
use crate::build::source_set::Setting;
use crate::build::{MAIN, Notes, SourceSet, TEST, java_release};

/// Parts of the names of tasks and blocks whose settings have the names of the Java compiler's.
const OTHER_TOOLS: [&str; 7] =
    ["javadoc", "groovy", "scala", "kotlincompile", "compileroptions", "launcher", "eclipse"];

impl Script {
    /// Those that are declared, and those that a plugin may have made of a folder in `src`.
    pub(super) fn source_sets(&self, descriptor: &Path, notes: &Notes) -> Vec<SourceSet> {
        let folders = fs::read_dir(self.folder.join("src")).into_iter().flatten().flatten();
        let found =
            folders.filter(|it| it.path().join("java").is_dir()).filter_map(|it| it.file_name().into_string().ok());
        let mut further: BTreeSet<_> = found.chain(self.declared_sets()).collect();
        further.retain(|name| name != MAIN && name != TEST);
        let all = [MAIN, TEST].into_iter().chain(further.iter().map(String::as_str));
        all.map(|name| self.source_set(name, descriptor, notes)).collect()
    }

    pub(super) fn declared_sets(&self) -> BTreeSet<String> {
        let is_declaring = |it: &&Statement| {
            it.is_in("sourceSets")
                || it.is_in("suites")
                || it.first_word().starts_with("sourceSets")
                || it.first_word() == "val"
        };
        let declared = self.statements.iter().map(|it| &it.0).filter(is_declaring).filter_map(|statement| {
            let names = statement.names();
            ["sourceSets", "suites"].iter().find_map(|it| member_of(it, &names)).map(|it| it.0.to_string())
        });
        declared.filter(|name| name != "*").collect()
    }

    fn source_set(&self, name: &str, descriptor: &Path, notes: &Notes) -> SourceSet {
        let mut set = SourceSet::new(&self.folder, name);
        set.add_folder(&format!("src/{name}/java"));
        self.statements.iter().for_each(|(statement, _)| self.take_folders(statement, &mut set));
        let task = format!("compile{}Java", if name == MAIN { String::new() } else { capitalized(name) });
        let given = |keys: &[&str]| self.setting(keys, &task);
        let (release, toolchain) = (given(&["release", "--release"]), given(&["languageVersion", "jvmToolchain"]));
        set.limits_api = release.is_some();
        set.jdk_version = toolchain.as_ref().and_then(|it| java_release(it.value.as_ref()?));
        let unread = || Setting { value: None, doubt: self.unread.clone() };
        set.set_release(release.or_else(|| given(&["sourceCompatibility"])).or(toolchain).unwrap_or_else(unread));
        set.set_encoding(given(&["encoding", "-encoding"]).unwrap_or_else(unread), descriptor, notes);
        set
    }

    fn take_folders(&self, statement: &Statement, set: &mut SourceSet) {
        let names = statement.names();
        let Some((name, rest)) = member_of("sourceSets", &names).or_else(|| member_of("suites", &names)) else {
            return;
        };
        let Some(at) = rest.iter().position(|it| matches!(*it, "srcDir" | "srcDirs" | "setSrcDirs")) else { return };
        if name != set.id.name || !rest[..at].contains(&"java") {
            return;
        }
        let has = |mark| statement.tokens.contains(&Token::Mark(mark));
        if rest[at] == "setSrcDirs" || (has('=') && !has('+')) {
            set.folders.clear();
        }
        for folder in texts(&statement.tokens).filter(|text| rest[at..].contains(text)) {
            set.add_folder(&self.expand(folder));
        }
    }

    /// What a compile task ends up with. The last statement wins, but one about tasks beats one about the project.
    fn setting(&self, keys: &[&str], task: &str) -> Option<Setting> {
        let mut found = [None, None::<Setting>];
        for (statement, is_certain) in &self.statements {
            let Some((key, value)) = assignment(&statement.tokens, keys) else { continue };
            let all = statement.names();
            let about = &all[..all.len() - names(value).len().min(all.len())];
            let Some((is_of_task, is_plain)) = reach(about, key, task) else { continue };
            let value = self.evaluate(value).filter(|it| !it.contains('$'));
            let slot = &mut found[usize::from(is_of_task)];
            let doubt = Some(format!("only Gradle can work out `{}`", written(&statement.tokens)));
            *slot = Some(match slot.take() {
                _ if value.is_none() => Setting { value, doubt },
                _ if *is_certain && is_plain => Setting { value, doubt: None },
                Some(earlier) if earlier.value == value => earlier,
                // The older of two releases is the safer one.
                Some(earlier) => {
                    Setting { value: earlier.value.into_iter().chain(value).min_by_key(|it| java_release(it)), doubt }
                }
                None => Setting { value, doubt },
            });
        }
        let [of_project, of_task] = found;
        of_task.or(of_project)
    }
}

/// The key that a statement sets, and its value. A key with a dash is an argument of the compiler.
fn assignment<'a, 'k>(tokens: &'a [Token], keys: &[&'k str]) -> Option<(&'k str, &'a [Token])> {
    tokens.iter().enumerate().find_map(|(at, token)| match (token, &tokens[at + 1..]) {
        (Token::Text(flag), rest) if flag.starts_with('-') => {
            let value = rest.iter().position(|it| !matches!(it, Token::Mark(_)))?;
            Some((*keys.iter().find(|key| *key == flag)?, &rest[value..=value]))
        }
        (Token::Word(word), rest @ [next, ..]) => {
            let name = super::last_part(word.trim_end_matches(".set").trim_end_matches(".convention"));
            let is_set = matches!(next, Token::Mark('=' | '(') | Token::Text(_) | Token::Word(_));
            let is_variable = matches!(super::first_word(tokens), "def" | "val" | "var");
            Some((*keys.iter().find(|key| **key == name && is_set && !is_variable)?, rest))
        }
        _ => None,
    })
}

/// If a setting under these names may hold for a task: whether it is set on tasks, and whether it surely holds.
fn reach(names: &[&str], key: &str, task: &str) -> Option<(bool, bool)> {
    let has = |wanted: &[&str]| names.iter().any(|name| wanted.contains(name));
    let is_of_other_tool = |name: &&str| OTHER_TOOLS.iter().any(|tool| name.to_lowercase().contains(tool));
    let mut tasks = names.iter().filter(|name| name.starts_with("compile") && name.ends_with("Java")).peekable();
    if tasks.peek().is_some() {
        return tasks.any(|name| *name == task).then_some((true, true));
    }
    if has(&["JavaCompile", "AbstractCompile"]) {
        return Some((true, !has(&["matching", "named", "register", "create", "task"])));
    }
    if has(&["ext"]) || names.iter().filter(|name| !name.contains('.')).any(is_of_other_tool) {
        return None;
    }
    match key {
        "sourceCompatibility" | "jvmToolchain" => Some((false, true)),
        "languageVersion" => has(&["toolchain", "jvmToolchain"]).then_some((false, true)),
        "encoding" if has(&["compileOptions"]) => Some((false, true)),
        _ => has(&["options"]).then_some((true, false)),
    }
}

/// What Gradle's own plugins make a configuration of a source set take in.
pub(in crate::build) fn usual_parents(set: &str) -> Vec<(String, String)> {
    let own = [
        ("compileClasspath", "implementation"),
        ("compileClasspath", "compileOnly"),
        ("compileOnly", "compileOnlyApi"),
        ("implementation", "api"),
        ("api", "compile"),
        ("apiElements", "api"),
        ("apiElements", "compileOnlyApi"),
    ];
    let more: &[_] = match set {
        MAIN => &[("implementation", "providedCompile"), ("implementation", "provided"), ("compileOnly", "shadow")],
        TEST => &[("testImplementation", "implementation"), ("testCompileOnly", "compileOnlyApi")],
        _ => &[],
    };
    let own = own.into_iter().map(|(one, other)| (name_for(set, one), name_for(set, other)));
    own.chain(more.iter().map(|&(one, other)| (one.into(), other.into()))).collect()
}
