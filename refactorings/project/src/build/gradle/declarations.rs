//! The dependencies of a Gradle module, and the configurations that they stand in.

use std::path::PathBuf;

use super::statements::{Statement, Token, names, written};
use super::{Script, member_of, name_for, texts};
use crate::build::{Dependency, MAIN, SourceSetId, TEST, normalized};

const SPRING_BOOT: &str = "org.springframework.boot";

/// What a test suite's call brings, and its versions if none is given, which depend on Gradle's own.
const FRAMEWORKS: [(&str, &str, &str); 4] = [
    ("useJUnitJupiter", "org.junit.jupiter:junit-jupiter", "[5,)"),
    ("useJUnit", "junit:junit", "4.13.2"),
    ("useTestNG", "org.testng:testng", "7.+"),
    ("useSpock", "org.spockframework:spock-core", "2.+"),
];

#[derive(Default)]
pub struct Declarations {
    pub declared: Vec<Declared>,
    /// Each configuration with one that it takes in.
    pub extends: Vec<(String, String)>,
    /// Each configuration, or `*`, with a group and an artifact that it leaves out.
    pub exclusions: Vec<(String, (String, String))>,
    /// BOMs for all configurations.
    pub platforms: Vec<Dependency>,
    /// Versions that beat all others.
    pub forced: Vec<Dependency>,
}

pub struct Declared {
    pub configuration: String,
    pub target: Target,
    /// Whether it stands under no condition.
    pub is_certain: bool,
}

pub enum Target {
    Library(Dependency),
    /// A version for a library that something else asks for.
    Constraint(Dependency),
    /// A BOM.
    Platform(Dependency),
    /// A source set with what it passes on.
    Project(SourceSetId),
    /// The classes of a source set alone.
    Output(SourceSetId),
    File(PathBuf),
    /// The files below a folder, with Ant's patterns. One that excludes starts with `!`.
    Tree(PathBuf, Vec<String>),
    /// What only running the script would explain.
    Unknown(String),
}

impl Script {
    pub(super) fn declarations(&self) -> Declarations {
        // Where the targets of the latest declaration start, to which a block after it applies.
        let (mut found, mut latest) = (Declarations::default(), 0);
        for (statement, is_certain) in self.statements.iter().filter(|it| !it.0.is_in("buildscript")) {
            let (name, arguments) = (statement.first_word(), statement.tokens.get(1..).unwrap_or_default());
            let depth = statement.blocks.iter().rposition(|header| super::first_word(header) == "dependencies");
            let is_declaration = |header: &[Token]| {
                !matches!(super::first_word(header), "if" | "else" | "when" | "switch" | "for" | "constraints")
                    && !names(header).iter().any(|it| matches!(*it, "each" | "forEach"))
            };
            let (configuration, targets) = if name == "mavenBom" {
                found.platforms.extend(self.libraries(arguments));
                continue;
            } else if statement.is_in("plugins") {
                found.platforms.extend(self.spring_boot_bom(statement));
                continue;
            } else if depth.is_some_and(|at| statement.blocks[at + 1..].iter().any(|it| is_declaration(it))) {
                found.declared[latest..].iter_mut().for_each(|it| self.refine(&mut it.target, statement));
                continue;
            } else if depth.is_some() || name == "dependencies.add" {
                self.declaration(statement)
            } else {
                let Some(more) = self.configure(statement, &mut found) else { continue };
                more
            };
            latest = found.declared.len();
            let declared = |target| Declared { configuration: configuration.clone(), target, is_certain: *is_certain };
            found.declared.extend(targets.into_iter().map(declared));
        }
        let unread = self.unread.iter().map(|it| Target::Unknown(format!("whatever the build adds where {it}")));
        found.declared.extend(unread.map(|target| Declared {
            configuration: "implementation".into(),
            target,
            is_certain: false,
        }));
        found
    }

    fn declaration(&self, statement: &Statement) -> (String, Vec<Target>) {
        let start = if statement.first_word().ends_with("add") { 2 } else { 0 };
        let tokens = statement.tokens.get(start..).unwrap_or_default();
        let (name, arguments) = (super::first_word(tokens), tokens.get(1..).unwrap_or_default());
        let configuration = suite_of(statement).map_or(name.into(), |suite| name_for(suite, name));
        if statement.is_in("constraints") {
            return (configuration, self.libraries(arguments).into_iter().map(Target::Constraint).collect());
        }
        (configuration, self.targets(arguments))
    }

    /// Reads what is said of configurations outside `dependencies`, and gives what it adds to one.
    fn configure(&self, statement: &Statement, found: &mut Declarations) -> Option<(String, Vec<Target>)> {
        let (all, own) = (statement.names(), names(&statement.tokens));
        if let Some((_, module, usual)) =
            FRAMEWORKS.iter().find(|it| own.last() == Some(&it.0) || own.first() == Some(&it.0))
        {
            let version = self.evaluate(&statement.tokens[1..]).unwrap_or(usual.to_string());
            let framework = Target::Library(library(&format!("{module}:{version}"))?);
            return Some((name_for(suite_of(statement)?, "implementation"), vec![framework]));
        }
        if own.contains(&"force") && all.contains(&"resolutionStrategy") {
            found.forced.extend(self.libraries(&statement.tokens[1..]));
        } else if let Some((set, ["compileClasspath", added @ ..])) = member_of("sourceSets", &all) {
            let configuration = name_for(set, "compileClasspath");
            let mut targets = Vec::new();
            let added: Vec<_> =
                added.iter().copied().filter(|it| !matches!(*it, "get" | "getByName" | "named")).collect();
            for (before, name) in added.iter().zip(added.iter().skip(1)) {
                let taken = match (*before, *name) {
                    ("configurations", _) => name
                        .replace("RuntimeClasspath", "CompileClasspath")
                        .replace("runtimeClasspath", "compileClasspath"),
                    (_, "compileClasspath" | "runtimeClasspath") => name_for(before, "compileClasspath"),
                    _ => String::new(),
                };
                found.extends.push((configuration.clone(), taken));
                targets
                    .extend(matches!(*name, "output" | "runtimeClasspath").then(|| Target::Output(self.own(before))));
            }
            if own.iter().any(|it| matches!(*it, "files" | "fileTree")) {
                targets.extend(self.targets(&statement.tokens[1..]));
            }
            return Some((configuration, targets));
        } else if let Some(at) = all.iter().position(|it| matches!(*it, "extendsFrom" | "exclude")) {
            let mut before = all[..at].iter().copied().filter(|it| *it != "get");
            let name = member_of("configurations", &all)
                .map(|it| it.0)
                .or(before.next_back().filter(|_| all[at] != "exclude"))?;
            match all[at] {
                "exclude" => found.exclusions.push((name.into(), self.exclusion(&statement.tokens))),
                _ => found.extends.extend(all[at + 1..].iter().map(|taken| (name.into(), taken.to_string()))),
            }
        }
        None
    }

    fn own(&self, set: &str) -> SourceSetId {
        SourceSetId { module: self.folder.clone(), name: set.into() }
    }

    fn targets(&self, arguments: &[Token]) -> Vec<Target> {
        let names = names(arguments);
        let calls = |name: &str| names.contains(&name) && texts(arguments).all(|text| text != name);
        let path = |text: &str| {
            normalized(&if calls("rootProject") { &self.layout.top } else { &self.folder }.join(self.expand(text)))
        };
        let set = member_of("sourceSets", &names).map(|it| it.0);
        let accessor = arguments
            .iter()
            .find_map(|it| if let Token::Word(word) = it { word.strip_prefix("projects.") } else { None });
        let targets = if calls("project") || accessor.is_some() || set.is_some() {
            let named =
                texts(arguments).find(|it| it.starts_with(':')).or(texts(arguments).next().filter(|_| set.is_none()));
            let module = match (accessor, named.filter(|_| calls("project"))) {
                (Some(accessor), _) => self.layout.folder_of_accessor(accessor),
                (_, Some(named)) => self.layout.folder_of(&self.expand(named), &self.folder),
                _ => self.folder.clone(),
            };
            let of_tests = self.named(arguments, "configuration").is_some_and(|it| it.starts_with("test"));
            let id = |name: &str| SourceSetId { module: module.clone(), name: name.into() };
            match set {
                _ if !module.is_dir() => Vec::new(),
                Some(set) => vec![Target::Output(id(set))],
                None if calls("testFixtures") => vec![Target::Project(id("testFixtures")), Target::Project(id(MAIN))],
                None if of_tests => vec![Target::Output(id(TEST))],
                None => vec![Target::Project(id(MAIN))],
            }
        } else if calls("fileTree") {
            let folder = texts(arguments).map(path).find(|folder| folder.is_dir());
            Vec::from_iter(folder.map(|folder| Target::Tree(folder, patterns(arguments))))
        } else if calls("files") {
            texts(arguments).map(path).map(Target::File).collect()
        } else {
            let is_platform = calls("platform") || calls("enforcedPlatform");
            self.libraries(arguments)
                .into_iter()
                .map(if is_platform { Target::Platform } else { Target::Library })
                .collect()
        };
        if targets.is_empty() {
            return vec![Target::Unknown(format!("`{}`, which only Gradle can work out", written(arguments)))];
        }
        targets
    }

    /// Takes in a statement from the block after a declaration.
    fn refine(&self, target: &mut Target, statement: &Statement) {
        match (target, &names(&statement.tokens)[..]) {
            (Target::Tree(_, known), _) => known.extend(patterns(&statement.tokens)),
            (Target::Library(library), ["exclude", ..]) => library.exclusions.push(self.exclusion(&statement.tokens)),
            (Target::Library(library), ["transitive" | "isTransitive", "false"]) => {
                library.exclusions.push(("*".into(), "*".into()))
            }
            (Target::Library(library) | Target::Constraint(library), ["strictly" | "require" | "prefer", ..]) => {
                library.version = self.evaluate(&statement.tokens[1..]).unwrap_or_default()
            }
            _ => {}
        }
    }

    fn exclusion(&self, tokens: &[Token]) -> (String, String) {
        match ["group", "module"].map(|key| self.named(tokens, key)) {
            [None, None] => {
                (texts(tokens).next().unwrap_or_default().into(), texts(tokens).nth(1).unwrap_or("*").into())
            }
            parts => parts.map(|part| part.unwrap_or("*".into())).into(),
        }
    }

    fn named(&self, arguments: &[Token], key: &str) -> Option<String> {
        arguments.windows(3).find_map(|window| match window {
            [Token::Word(name), Token::Mark(':' | '='), value] if name == key => self.value(value),
            _ => None,
        })
    }

    /// Reads `'group:name:version'`, `group: 'g', name: 'n'`, variables that hold such a text, and catalog accessors.
    fn libraries(&self, arguments: &[Token]) -> Vec<Dependency> {
        let named = |key| self.named(arguments, key);
        if let (Some(group), Some(artifact)) = (named("group"), named("name")) {
            let [version, classifier] = ["version", "classifier"].map(|key| named(key).unwrap_or_default());
            return vec![Dependency { group, artifact, version, classifier, ..Dependency::default() }];
        }
        let of_catalog = |token: &Token| {
            let Token::Word(word) = token else { return None };
            let (catalog, accessor) = word.trim_start_matches("rootProject.").split_once('.')?;
            self.layout
                .catalogs
                .get(catalog)?
                .libraries(accessor.trim_end_matches(".get").trim_end_matches(".asProvider"))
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
                self.layout
                    .catalogs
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

/// The test suite whose block a statement stands in.
fn suite_of(statement: &Statement) -> Option<&str> {
    member_of("suites", &statement.names()).map(|(name, _)| if name == "*" { TEST } else { name })
}

/// The strings after `include` and `exclude`.
fn patterns(tokens: &[Token]) -> Vec<String> {
    let (mut patterns, mut sign) = (Vec::new(), None);
    for token in tokens {
        match token {
            Token::Word(key) | Token::Text(key)
                if matches!(key.trim_end_matches('s'), "include" | "exclude" | "dir") =>
            {
                sign = (key != "dir").then_some(if key.starts_with("ex") { "!" } else { "" })
            }
            Token::Text(pattern) => patterns.extend(sign.map(|sign| format!("{sign}/{pattern}"))),
            _ => {}
        }
    }
    patterns
}
