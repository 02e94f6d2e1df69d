//! The `dependencies` blocks of a Gradle module.

use std::path::PathBuf;

use super::statements::{Statement, Token};
use super::{Script, texts};
use crate::build::{Dependency, Scope, folder_of};
use crate::library::classpath::jars_in;

/// The ends of the names of the configurations that code is compiled against.
const COMPILED_AGAINST: [&str; 5] = ["implementation", "api", "compileonly", "compile", "provided"];

const SPRING_BOOT: &str = "org.springframework.boot";

#[derive(Default)]
pub struct Declarations {
    pub libraries: Vec<Dependency>,
    /// BOMs.
    pub platforms: Vec<Dependency>,
    /// The folders of other modules.
    pub projects: Vec<PathBuf>,
    /// Named by their paths.
    pub jars: Vec<PathBuf>,
    /// Declarations that only running the script would explain.
    pub unknown: Vec<String>,
}

impl Script {
    pub fn declarations(&self, scope: Scope) -> Declarations {
        let mut found = Declarations::default();
        for statement in self.statements.iter().filter(|statement| !statement.is_in("buildscript")) {
            let (name, arguments) = (statement.first_word(), statement.tokens.get(1..).unwrap_or_default());
            let configuration = name.to_ascii_lowercase();
            let is_compiled_against = COMPILED_AGAINST.iter().any(|end| configuration.ends_with(end))
                && (scope == Scope::MainAndTests || !configuration.contains("test"));
            if name == "mavenBom" {
                found.platforms.extend(self.libraries(arguments));
            } else if statement.is_in("plugins") {
                found.platforms.extend(self.spring_boot_bom(statement));
            } else if is_compiled_against && statement.is_in("dependencies") && !statement.is_in("constraints") {
                self.declare(arguments, &mut found);
            }
        }
        found
    }

    fn declare(&self, arguments: &[Token], found: &mut Declarations) {
        let words = || {
            arguments.iter().filter_map(|token| if let Token::Word(word) = token { Some(word.as_str()) } else { None })
        };
        let calls = |names: &[&str]| words().any(|word| names.contains(&word));
        let mut paths = texts(arguments).map(|path| folder_of(&self.descriptor).join(self.expand(path)));
        if calls(&["project"]) {
            found.projects.extend(texts(arguments).next().map(|path| self.project_folder(path.split(':'))));
        } else if let Some(accessor) = words().find_map(|word| word.strip_prefix("projects.")) {
            found.projects.push(self.project_folder(accessor.split('.')));
        } else if calls(&["files"]) {
            found.jars.extend(paths.filter(|path| path.exists()));
        } else if calls(&["fileTree"]) {
            found.jars.extend(paths.find(|path| path.is_dir()).map(|folder| jars_in(&folder)).unwrap_or_default());
        } else {
            let libraries = self.libraries(arguments);
            if libraries.is_empty() {
                let written = words().chain(texts(arguments)).collect::<Vec<_>>().join(" ");
                found.unknown.push(format!("`{written}`, which only Gradle can work out"));
            }
            if calls(&["platform", "enforcedPlatform"]) { &mut found.platforms } else { &mut found.libraries }
                .extend(libraries);
        }
    }

    /// An accessor has `coreApi` for the folder `core-api`.
    fn project_folder<'a>(&self, names: impl Iterator<Item = &'a str>) -> PathBuf {
        let dashed = |letter: char| letter.is_uppercase().then_some('-').into_iter().chain(letter.to_lowercase());
        names.filter(|name| !name.is_empty()).fold(self.top.clone(), |folder, name| {
            Some(folder.join(name))
                .filter(|exact| exact.is_dir())
                .unwrap_or_else(|| folder.join(name.chars().flat_map(dashed).collect::<String>()))
        })
    }

    /// Reads `'group:name:version'`, `group: 'g', name: 'n'`, variables that hold such a text, and catalog accessors.
    fn libraries(&self, arguments: &[Token]) -> Vec<Dependency> {
        let named = |key: &str| {
            arguments.windows(3).find_map(|window| match window {
                [Token::Word(name), Token::Mark(':' | '='), value] if name == key => self.value(value),
                _ => None,
            })
        };
        if let (Some(group), Some(artifact)) = (named("group"), named("name")) {
            let [version, classifier] = ["version", "classifier"].map(|key| named(key).unwrap_or_default());
            return vec![Dependency { group, artifact, version, classifier, ..Dependency::default() }];
        }
        let of_catalog = |token: &Token| {
            let Token::Word(word) = token else { return None };
            let (catalog, accessor) = word.trim_start_matches("rootProject.").split_once('.')?;
            self.catalogs.get(catalog)?.libraries(accessor.trim_end_matches(".get").trim_end_matches(".asProvider"))
        };
        let terms = arguments.chunk_by(|one, next| [one, next].contains(&&Token::Mark('+')));
        let of_term = |term: &[Token]| {
            of_catalog(&term[0]).unwrap_or_else(|| {
                Vec::from_iter(library(&term.iter().filter_map(|token| self.value(token)).collect::<String>()))
            })
        };
        terms.flat_map(of_term).collect()
    }

    /// Spring Boot's plugin brings a BOM of its own version, which is why such builds name no others.
    fn spring_boot_bom(&self, statement: &Statement) -> Option<Dependency> {
        let version = statement.tokens.iter().enumerate().find_map(|(index, token)| match token {
            Token::Text(id) if id == SPRING_BOOT => {
                self.value(statement.tokens[index + 1..].iter().find(|token| matches!(token, Token::Text(_)))?)
            }
            Token::Word(word) => {
                let (catalog, alias) = word.split_once(".plugins.")?;
                self.catalogs
                    .get(catalog)?
                    .plugin(alias)
                    .filter(|(id, _)| *id == SPRING_BOOT)
                    .map(|(_, version)| version.into())
            }
            _ => None,
        });
        library(&format!("{SPRING_BOOT}:spring-boot-dependencies:{}", version?))
    }
}

/// Reads `group:name[:version[:classifier]][@extension]`.
pub(super) fn library(text: &str) -> Option<Dependency> {
    let mut parts = text.split('@').next()?.split(':').map(|part| part.trim_end_matches("!!").to_string());
    let (group, artifact) = (parts.next()?, parts.next()?);
    let (version, classifier) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    (!group.is_empty()).then(|| Dependency { group, artifact, version, classifier, ..Dependency::default() })
}
