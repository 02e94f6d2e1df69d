//! Gradle's build scripts, as far as they can be read without being run.

mod catalog;
mod declarations;
mod statements;

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use self::catalog::Catalog;
use self::statements::{Statement, Token};
use super::{Notes, Settings, folder_of, java_release};

/// All statements that apply to one module, with the variables and catalogs that they can use.
pub(super) struct Script {
    descriptor: PathBuf,
    /// The folder with the build's settings file.
    top: PathBuf,
    statements: Vec<Statement>,
    /// By the last part of the name, so that `ext.junit` and `versions.junit` are found as `junit`.
    variables: FxHashMap<String, String>,
    catalogs: FxHashMap<String, Catalog>,
    included: FxHashSet<PathBuf>,
}

impl Script {
    pub fn of_module(descriptor: &Path, notes: &Notes) -> Script {
        let own = folder_of(descriptor);
        let top = own.ancestors().find(|folder| script_in(folder, "settings").is_some()).unwrap_or(own);
        let mut script = Script {
            descriptor: descriptor.into(),
            top: top.into(),
            statements: Vec::new(),
            variables: FxHashMap::default(),
            catalogs: read_catalogs(&top.join("gradle"), notes),
            included: FxHashSet::default(),
        };
        let mut folders: Vec<_> = own.ancestors().take_while(|folder| folder.starts_with(top)).collect();
        folders.reverse();
        for folder in folders {
            let properties = crate::encoding::read_text(&folder.join("gradle.properties")).unwrap_or_default();
            for (name, value) in properties.lines().filter_map(|line| line.split_once(['=', ':'])) {
                script.variables.insert(name.trim().into(), value.trim().into());
            }
            if let Some(file) = script_in(folder, "build") {
                script.include(&file, folder, folder == own, notes);
            }
        }
        script
    }

    /// Takes in a script that is run for `folder`. Of one that is not the module's own, only the variables count, and
    /// what it says of the projects below it.
    fn include(&mut self, file: &Path, folder: &Path, is_own: bool, notes: &Notes) {
        if !dunce::canonicalize(file).is_ok_and(|file| self.included.insert(file)) {
            return;
        }
        for statement in statements::parse(&notes.read(file).unwrap_or_default()) {
            self.learn_variables(&statement.tokens);
            let applies =
                is_own || ["allprojects", "subprojects", "configure"].iter().any(|block| statement.is_in(block));
            if let Some(other) = self.applied_script(&statement, folder, applies) {
                jrefactor_java::deeper(|| self.include(&other, folder, applies, notes));
            }
            if applies || statement.is_in("plugins") {
                self.statements.push(statement);
            }
        }
    }

    /// The script of an `apply from`, or of a convention plugin in `buildSrc` or `build-logic`.
    fn applied_script(&self, statement: &Statement, folder: &Path, with_plugins: bool) -> Option<PathBuf> {
        let name = self.expand(texts(&statement.tokens).next()?);
        if statement.first_word() == "apply" && name.contains(".gradle") {
            return [folder, &self.top].map(|base| base.join(&name)).into_iter().find(|file| file.is_file());
        }
        let sources = ["buildSrc", "build-logic"].map(|logic| self.top.join(logic).join("src").join("main"));
        let mut folders = sources.iter().flat_map(|main| [main.join("groovy"), main.join("kotlin")]);
        (with_plugins && matches!(statement.first_word(), "id" | "apply"))
            .then(|| folders.find_map(|folder| script_in(&folder, &name)))?
    }

    /// Reads `name = 'text'`, `name: 'text'`, `set("name", "text")` and `extra["name"] = "text"`.
    fn learn_variables(&mut self, tokens: &[Token]) {
        use Token::{Mark, Text, Word};
        for start in 0..tokens.len() {
            let (name, value) = match &tokens[start..] {
                [Word(name) | Text(name), Mark('=' | ':'), Text(value), ..]
                | [Word(name), Mark(':'), Word(_), Mark('='), Text(value), ..]
                | [Text(name), Mark(']'), Mark('='), Text(value), ..] => (name, value),
                [Word(call), Mark('('), Text(name), Mark(','), Text(value), ..] if last_part(call) == "set" => {
                    (name, value)
                }
                [Word(name), Word(by), Word(_), Mark('('), Text(value), ..] if by == "by" => (name, value),
                _ => continue,
            };
            let value = self.expand(value);
            if value.len() <= 4096 {
                self.variables.insert(last_part(name).into(), value);
            }
        }
    }

    /// The value of a name such as `junitVersion`, `rootProject.ext.junit` or `libs.versions.junit.get()`.
    fn variable(&self, expression: &str) -> Option<String> {
        let name =
            expression.split(['"', '\'']).nth(1).unwrap_or_else(|| expression.split('(').next().unwrap_or_default());
        let name = name.strip_suffix(".get").unwrap_or(name);
        if matches!(last_part(name), "rootDir" | "projectDir") {
            let is_top = name.ends_with("rootDir") || name.starts_with("rootProject");
            return Some(if is_top { &self.top } else { folder_of(&self.descriptor) }.to_string_lossy().into());
        }
        let in_catalog =
            name.split_once(".versions.").and_then(|(catalog, alias)| self.catalogs.get(catalog)?.version(alias));
        in_catalog
            .or_else(|| self.variables.get(name).or(self.variables.get(last_part(name))).map(String::as_str))
            .map(String::from)
    }

    /// Fills in `$name` and `${name}`, as far as they are known.
    fn expand(&self, text: &str) -> String {
        let mut pieces = text.split('$');
        let mut expanded = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let bare = piece
                .find(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.'))
                .unwrap_or(piece.len());
            let (name, rest) =
                piece.strip_prefix('{').and_then(|inner| inner.split_once('}')).unwrap_or(piece.split_at(bare));
            match self.variable(name).filter(|_| expanded.len() <= 4096) {
                Some(value) => expanded.extend([&value, rest]),
                None => expanded.extend(["$", piece]),
            }
        }
        expanded
    }

    fn value(&self, token: &Token) -> Option<String> {
        match token {
            Token::Text(text) => Some(self.expand(text)),
            Token::Word(word) => self.variable(word),
            Token::Mark(_) => None,
        }
    }

    pub fn settings(&self, notes: &Notes) -> Settings {
        let level = |name: &str| {
            self.assignments(name).find_map(|tokens| {
                tokens.iter().find_map(|token| match token {
                    Token::Word(word) => java_release(word).or_else(|| java_release(&self.variable(word)?)),
                    _ => java_release(&self.value(token)?),
                })
            })
        };
        let encoding =
            self.assignments("encoding").find_map(|tokens| tokens.iter().find_map(|token| self.value(token)));
        Settings {
            release: level("release").or_else(|| level("sourceCompatibility")).or_else(|| level("languageVersion")),
            test_release: None,
            limits_api: level("release").is_some(),
            encoding: encoding.and_then(|name| notes.encoding(&self.descriptor, &name)),
        }
    }

    /// What follows each mention of a compiler's setting, the last statement first.
    fn assignments<'a>(&'a self, setting: &'a str) -> impl Iterator<Item = &'a [Token]> {
        let is_setting = move |token: &Token| matches!(token, Token::Word(word) if last_part(word.trim_end_matches(".set")) == setting && !word.contains("avadoc"));
        let statements = self
            .statements
            .iter()
            .rev()
            .filter(|statement| !statement.is_in("javadoc") && !statement.is_in("tasks.javadoc"));
        statements
            .filter_map(move |statement| Some(&statement.tokens[statement.tokens.iter().position(is_setting)? + 1..]))
    }
}

fn script_in(folder: &Path, name: &str) -> Option<PathBuf> {
    ["gradle", "gradle.kts"]
        .map(|ending| folder.join(format!("{name}.{ending}")))
        .into_iter()
        .find(|file| file.is_file())
}

/// Each `NAME.versions.toml` in a folder, by its name.
fn read_catalogs(folder: &Path, notes: &Notes) -> FxHashMap<String, Catalog> {
    let read = |file: PathBuf| {
        let name = file.file_name()?.to_str()?.strip_suffix(".versions.toml")?;
        Some((name.into(), Catalog::parse(&notes.read(&file)?).inspect_err(|fault| notes.add(&file, fault)).ok()?))
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| read(entry.path())).collect()
}

fn texts(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.iter().filter_map(|token| if let Token::Text(text) = token { Some(text.as_str()) } else { None })
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
