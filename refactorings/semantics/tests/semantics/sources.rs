//! A project in memory.

use jrefactor_java::{Ast, Document, Field, FileId, Kind, Node};
use jrefactor_semantics::{Arena, Class, Method, Program, Sources, dotted_name};

pub struct InMemory(pub Vec<Document>);

impl InMemory {
    pub fn new(texts: &[&str]) -> Self {
        let parse = |(index, text): (usize, &&str)| Document::parse(FileId(index as u32), text).unwrap();
        InMemory(texts.iter().enumerate().map(parse).collect())
    }

    fn package(&self, file: FileId) -> String {
        let package = self.0[file.0 as usize].ast().root().get(Field::Package);
        package.and_then(|package| package.get(Field::Path)).map(dotted_name).unwrap_or_default()
    }
}

impl Sources for InMemory {
    fn files(&self) -> Vec<FileId> {
        (0..self.0.len() as u32).map(FileId).collect()
    }

    fn ast(&self, file: FileId) -> Option<&Ast> {
        self.0.get(file.0 as usize).map(Document::ast)
    }

    fn file_stem(&self, _: FileId) -> &str {
        "File"
    }

    fn files_mentioning(&self, words: &[&str]) -> Vec<FileId> {
        let mentions = |file: &FileId| words.iter().any(|word| self.0[file.0 as usize].text().contains(word));
        self.files().into_iter().filter(mentions).collect()
    }

    fn files_declaring(&self, package: &str, _: &str) -> Vec<FileId> {
        self.files_in_package(package)
    }

    fn files_in_package(&self, package: &str) -> Vec<FileId> {
        self.files().into_iter().filter(|&file| self.package(file) == package).collect()
    }

    fn distance(&self, file: FileId, other: FileId) -> u32 {
        file.0.abs_diff(other.0)
    }

    fn is_generated(&self, _: FileId) -> bool {
        false
    }

    /// It claims `java.lang`, so that a name that is nowhere counts as an error.
    fn has_package(&self, package: &str) -> bool {
        package == "java.lang"
            || self
                .files()
                .into_iter()
                .any(|file| format!("{}.", self.package(file)).starts_with(&format!("{package}.")))
    }

    fn class_bytes(&self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn module_bytes(&self, _: &str) -> Option<Vec<u8>> {
        None
    }

    fn module_of_package(&self, _: &str) -> Option<String> {
        None
    }

    fn release(&self, _: FileId) -> Option<u32> {
        None
    }
}

/// Runs a test on the program that these files make.
pub fn with_program(texts: &[&str], test: impl for<'p> FnOnce(&Program<'p>)) {
    let (sources, arena) = (InMemory::new(texts), Arena::default());
    test(&Program::new(&sources, &arena));
}

pub fn nodes<'p>(program: &Program<'p>, kind: Kind) -> impl Iterator<Item = Node<'p>> {
    let sources = program.sources();
    let all = sources.files().into_iter().flat_map(|file| sources.ast(file).unwrap().root().descendants());
    all.filter(move |node| node.is(kind))
}

pub fn class<'p>(program: &Program<'p>, name: &str) -> Class<'p> {
    program.class_named(name).unwrap()
}

/// The first method that `p.Class.name` names.
pub fn method<'p>(program: &Program<'p>, name: &str) -> Method<'p> {
    let (owner, name) = name.rsplit_once('.').unwrap();
    program.declared_methods_named(class(program, owner), name)[0]
}
