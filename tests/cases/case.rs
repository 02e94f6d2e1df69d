//! The `.case` format.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::sandbox::{Sandbox, Tree};

const HEADERS: &str = "why run expect code warns notes needs jars repairs release has lacks gone drops match eol bom final-newline encoding";

#[derive(Default)]
pub struct Case {
    headers: Vec<(String, String)>,
    files: BTreeMap<String, String>,
}

impl Case {
    pub fn read(path: &Path) -> Case {
        let (mut case, mut current) = (Case::default(), None);
        for line in std::fs::read_to_string(path).unwrap().lines() {
            match (line.strip_prefix("-- ").and_then(|rest| rest.strip_suffix(" --")), &current) {
                (Some(name), _) => current = Some(name.to_owned()),
                (None, Some(name)) => case.files.entry(name.clone()).or_default().extend([line, "\n"]),
                (None, None) => case
                    .headers
                    .extend(line.split_once(':').map(|(key, value)| (key.to_owned(), value.trim().to_owned()))),
            }
        }
        for (name, _) in &case.headers {
            assert!(HEADERS.split(' ').any(|known| known == name), "no header is called `{name}`");
        }
        case
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.headers.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn header<'a>(&'a self, name: &'a str) -> &'a str {
        self.all(name).next().unwrap_or("")
    }

    pub fn encoding(&self) -> &str {
        self.all("encoding").next().unwrap_or("UTF-8")
    }

    /// The oldest JDK that compiles the case.
    pub fn release(&self) -> u32 {
        self.all("release").next().map_or(17, |release| release.parse().unwrap())
    }

    /// The jars that the case is compiled and run with.
    pub fn jars(&self) -> Vec<PathBuf> {
        crate::frameworks::jars(self.all("needs").flat_map(str::split_whitespace))
    }

    /// The option that gives the tool those jars.
    pub fn classpath(&self) -> String {
        let jars = std::env::join_paths(self.jars()).unwrap();
        let is_given = !jars.is_empty() && self.header("jars") != "no";
        if is_given { format!(" --classpath {}", jars.display()) } else { String::new() }
    }

    /// Each file that `notes:` names must have a note.
    pub fn check_notes(&self, answer: &serde_json::Value) {
        for file in self.all("notes") {
            let is_noted = answer["notes"].to_string().contains(&format!("\"{file}:"));
            assert!(is_noted, "no note is about {file}:\n{:#}", answer["notes"]);
        }
    }

    /// A header must name just the codes that an answer has with this severity.
    pub fn check_codes(&self, header: &str, answer: &serde_json::Value, severity: &str) {
        let problems = answer["problems"].as_array().unwrap().iter().filter(|it| it["severity"] == severity);
        let found: BTreeSet<&str> = problems.map(|problem| problem["code"].as_str().unwrap()).collect();
        let wanted: BTreeSet<&str> = self.all(header).flat_map(str::split_whitespace).collect();
        assert_eq!(found, wanted, "the codes are not those of `{header}:`\n{:#}", answer["problems"]);
    }

    fn inputs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.files.iter().filter(|(name, _)| !name.starts_with("want/") && !name.starts_with("lib/"))
    }

    pub fn project(&self) -> Sandbox {
        let sandbox = Sandbox::with(&[]);
        for (name, text) in self.inputs() {
            sandbox.save(name, self.saved(text));
        }
        for (name, text) in self.files.iter().filter(|(name, _)| name.starts_with("lib/")) {
            sandbox.save(&format!("../{name}"), text);
        }
        sandbox
    }

    /// The arguments, with the marked place for `@`.
    pub fn command(&self) -> String {
        let place = self.inputs().find_map(|(name, text)| {
            let position = |mark: char| {
                let before = text[..text.find(mark)?].replace('«', "");
                Some(format!("{}:{}", before.split('\n').count(), before.rsplit('\n').next()?.chars().count() + 1))
            };
            Some(format!("{name}:{}{}", position('«')?, position('»').map(|end| format!("-{end}")).unwrap_or_default()))
        });
        let words = shlex::split(self.header("run")).unwrap();
        shlex::try_join(words.iter().map(|word| if word == "@" { place.as_deref().unwrap() } else { word })).unwrap()
            + &self.classpath()
    }

    fn saved(&self, text: &str) -> Vec<u8> {
        let mut text = text.replace(['«', '»'], "");
        if self.header("final-newline") == "no" {
            text.truncate(text.trim_end().len());
        }
        if self.header("eol") == "crlf" {
            text = text.replace('\n', "\r\n");
        }
        if self.header("bom") == "yes" {
            text.insert(0, '\u{feff}');
        }
        self.codec().encode(&text).0.into_owned()
    }

    pub fn decode(&self, bytes: &[u8]) -> String {
        self.codec().decode(bytes).0.into_owned()
    }

    fn codec(&self) -> &'static encoding_rs::Encoding {
        encoding_rs::Encoding::for_label(self.encoding().as_bytes()).unwrap()
    }

    pub fn check_claims(&self, result: &Tree) {
        let text_of = |name: &str| result.get(name).map(|(bytes, _)| self.decode(bytes)).unwrap_or_default();
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        for (header, is_wanted) in [("has", true), ("lacks", false)] {
            for (name, part) in self.all(header).map(|claim| claim.split_once(':').unwrap()) {
                assert_eq!(
                    squeezed(&text_of(name)).contains(&squeezed(part)),
                    is_wanted,
                    "{name} {header}{part}\n{}",
                    text_of(name)
                );
            }
        }
        for name in self.all("gone") {
            assert!(!result.contains_key(name), "{name} is still there");
        }
        if self.header("match") == "exact" {
            let changed = self.files.iter().filter_map(|(name, text)| Some((name.strip_prefix("want/")?, text)));
            let kept = self
                .inputs()
                .map(|(name, text)| (name.as_str(), text))
                .filter(|(name, _)| !self.all("gone").any(|gone| gone == *name));
            let wanted: BTreeMap<&str, &String> = kept.chain(changed).collect();
            assert_eq!(wanted.keys().copied().collect::<Vec<_>>(), result.keys().collect::<Vec<_>>());
            for (name, text) in wanted {
                assert!(result[name].0 == self.saved(text), "{name} is not as wanted:\n{}", text_of(name));
            }
        }
    }
}
