//! The edits of a draft, written down so that they can be read and run again.
//!
//! A place is `FILE:[path]` in the tree that the line before left. A node that an earlier line took out is
//! `FILE@[path]`, by its path in the parsed file, or else `FILE#id`.

use std::collections::BTreeSet;
use std::fmt::Write;

use retentive_lens::Tag;
use retentive_lens::strings::quoted;

use super::{Draft, Location};
use crate::ast::{Ast, FileId, NodeRef};
use crate::code::Code;
use crate::lens::LENS;

#[derive(Clone, Default)]
pub(super) struct Script {
    text: String,
    files: BTreeSet<FileId>,
}

impl Draft<'_> {
    /// The edits of a [`Draft::recording`], one a line, and the parsed files that they name by number.
    pub fn script(&self) -> Option<(&str, Vec<FileId>)> {
        let is_parsed = |file: &FileId| *file < self.documents.unused_file();
        self.script.as_ref().map(|script| (&*script.text, script.files.iter().copied().filter(is_parsed).collect()))
    }
}

impl Script {
    pub fn replace(&mut self, draft: &Draft<'_>, old: NodeRef, code: &Code) {
        let place = self.place(draft, old);
        self.line(draft, "replace", &place, code);
    }

    pub fn insert(&mut self, draft: &Draft<'_>, list: NodeRef, index: usize, code: &Code) {
        let place = format!("{} {index}", self.place(draft, list));
        self.line(draft, "insert", &place, code);
    }

    pub fn delete(&mut self, draft: &Draft<'_>, item: NodeRef) {
        let Some((list, index)) = draft.node(item).and_then(|item| Some((item.container()?, item.index()))) else {
            return;
        };
        let list = self.place(draft, list.reference());
        let _ = writeln!(self.text, "delete {list} {index}");
    }

    pub fn swap(&mut self, draft: &Draft<'_>, first: NodeRef, second: NodeRef) {
        let (first, second) = (self.place(draft, first), self.place(draft, second));
        let _ = writeln!(self.text, "swap {first} {second}");
    }

    pub fn create_file(&mut self, draft: &Draft<'_>, file: FileId, location: &Location, unit: &Code) {
        let (location, unit) = (self.location(location), self.term(draft, unit));
        let _ = writeln!(self.text, "insert file {} {location} {unit}", file.0);
    }

    pub fn rename_file(&mut self, file: FileId, location: &Location) {
        self.files.insert(file);
        let location = self.location(location);
        let _ = writeln!(self.text, "replace file {} {location}", file.0);
    }

    pub fn delete_file(&mut self, file: FileId) {
        self.files.insert(file);
        let _ = writeln!(self.text, "delete file {}", file.0);
    }

    /// Ends the line of a deletion with the words that let its comments go.
    pub fn add_with_comments(&mut self) {
        self.text.pop();
        self.text.push_str(" with comments\n");
    }

    pub fn reword(&mut self, old: &str, new: &str) {
        let _ = writeln!(self.text, "replace comments {} {}", quoted(old), quoted(new));
    }

    fn location(&mut self, location: &Location) -> String {
        self.files.insert(location.beside);
        format!("beside {} {} {}", location.beside.0, quoted(&location.package), quoted(&location.stem))
    }

    /// Code that is one hole is written as the operation `copy` or `move`.
    fn line(&mut self, draft: &Draft<'_>, operation: &str, place: &str, code: &Code) {
        let _ = match self.hole(draft, code) {
            Some(hole) => writeln!(self.text, "{hole} {place}"),
            None => {
                let term = self.term(draft, code);
                writeln!(self.text, "{operation} {place} {term}")
            }
        };
    }

    fn hole(&mut self, draft: &Draft<'_>, code: &Code) -> Option<String> {
        match *code {
            Code::Copy(node) => Some(format!("copy {}", self.place(draft, node))),
            Code::Move(node) => Some(format!("move {}", self.place(draft, node))),
            Code::Original(node) if draft.file(node.file).is_none() => {
                Some(format!("copy {}", self.place(draft, node)))
            }
            Code::Original(node) => Some(format!("copy original {}", self.parsed_place(draft, node))),
            Code::Marked(_, ref inner) => self.hole(draft, inner),
            Code::Node(..) | Code::Text(_) => None,
        }
    }

    fn term(&mut self, draft: &Draft<'_>, code: &Code) -> String {
        match code {
            Code::Text(text) => quoted(text),
            Code::Marked(_, inner) => self.term(draft, inner),
            Code::Node(tag, children) => {
                let terms: Vec<String> =
                    children.iter().map(|child| crate::deeper(|| self.term(draft, child))).collect();
                match LENS.constructor(*tag).filter(|_| *tag != Tag::LIST) {
                    None => format!("[{}]", terms.join(",")),
                    Some(constructor) if terms.is_empty() => constructor.name.clone(),
                    Some(constructor) => format!("({} {})", constructor.name, terms.join(" ")),
                }
            }
            hole => format!("({})", self.hole(draft, hole).unwrap_or_default()),
        }
    }

    fn place(&mut self, draft: &Draft<'_>, node: NodeRef) -> String {
        self.files.insert(node.file);
        match draft.node(node) {
            Some(current) if current.is_attached() => format!("{}:{}", node.file.0, path(current.ast(), node)),
            _ if draft.origin(node) == Some(node) => self.parsed_place(draft, node),
            _ => {
                let number = draft.ast(node.file).and_then(|ast| ast.tree().ids().position(|id| id == node.node));
                format!("{}#{}", node.file.0, number.unwrap_or(usize::MAX))
            }
        }
    }

    fn parsed_place(&mut self, draft: &Draft<'_>, node: NodeRef) -> String {
        self.files.insert(node.file);
        let ast = draft.documents.document(node.file).map(|document| document.ast());
        let path = ast.filter(|ast| ast.has(node.node)).map(|ast| path(ast, node));
        format!("{}@{}", node.file.0, path.unwrap_or_default())
    }
}

fn path(ast: &Ast, node: NodeRef) -> String {
    let steps: Vec<String> = ast.tree().path(node.node).iter().map(usize::to_string).collect();
    format!("[{}]", steps.join(","))
}
