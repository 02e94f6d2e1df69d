//! Runs the lines of an edit script on a draft.

use std::collections::HashMap;

use retentive_lens::{Tag, strings};

use super::{Draft, Location, Numbering};
use crate::ast::{FileId, NodeRef};
use crate::code::Code;
use crate::generated::tag_named;

/// `Code` is dropped by plain recursion.
const DEEPEST_TERM: usize = 2000;

/// Why a line of a script cannot be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScriptError {
    /// The byte in the line.
    pub offset: usize,
    pub message: String,
}

impl Draft<'_> {
    /// Runs one line. `files` says which file each number of the script means, and learns those that it creates.
    pub fn run_line(&mut self, line: &str, files: &mut HashMap<u32, FileId>) -> Result<(), ScriptError> {
        self.run_line_in(Numbering::Current, line, files)
    }

    /// As [`Draft::run_line`], for a script of any version.
    pub fn run_line_in(
        &mut self,
        numbering: Numbering,
        line: &str,
        files: &mut HashMap<u32, FileId>,
    ) -> Result<(), ScriptError> {
        let mut reader = Reader { draft: self, numbering, files, line, rest: line };
        reader.operation()?;
        if !reader.rest.trim().is_empty() {
            return reader.fail("expected the end of the line");
        }
        self.fault.take().map_or(Ok(()), |message| Err(ScriptError { offset: 0, message }))
    }
}

struct Reader<'r, 'a> {
    draft: &'r mut Draft<'a>,
    numbering: Numbering,
    files: &'r mut HashMap<u32, FileId>,
    line: &'r str,
    rest: &'r str,
}

type Read<T> = Result<T, ScriptError>;

impl<'r> Reader<'r, '_> {
    fn fail<T>(&self, message: &str) -> Read<T> {
        Err(ScriptError { offset: self.line.len() - self.rest.trim_start().len(), message: message.to_owned() })
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { self.fail(&format!("expected `{token}`")) }
    }

    fn peek_word(&self) -> &'r str {
        let rest = self.rest.trim_start();
        &rest[..rest.bytes().take_while(u8::is_ascii_alphanumeric).count()]
    }

    fn number(&mut self) -> Read<u32> {
        let word = self.peek_word();
        let number = word.parse().or_else(|_| self.fail("expected a number"))?;
        self.eat(word);
        Ok(number)
    }

    fn operation(&mut self) -> Read<()> {
        let operation = self.peek_word();
        if let "copy" | "move" = operation {
            let (code, place) = (self.hole()?, self.place()?);
            let index = if self.peek_word().is_empty() { None } else { Some(self.number()?) };
            self.put(place, index, code);
            return Ok(());
        }
        if !matches!(operation, "replace" | "insert" | "delete" | "swap") {
            return self.fail("expected `replace`, `copy`, `move`, `swap`, `insert` or `delete`");
        }
        self.eat(operation);
        if operation != "swap" && self.eat("file") {
            return self.file_operation(operation);
        }
        if operation == "replace" && self.eat("comments") {
            let (old, new) = (self.text()?, self.text()?);
            self.draft.reword(&old, &new);
            return Ok(());
        }
        let place = self.place()?;
        match operation {
            "swap" => self.place().map(|other| self.draft.swap(place, other)),
            "delete" => {
                let index = self.number()? as usize;
                let item = self
                    .draft
                    .node(place)
                    .and_then(|list| self.numbering.child(self.draft, list, index))
                    .map(NodeRef::from);
                let item = item.map_or(self.fail("the list has no such item"), Ok)?;
                if self.eat("with comments") {
                    self.draft.discard(item)
                } else {
                    self.draft.delete(item)
                }
                Ok(())
            }
            _ => {
                let index = if operation == "insert" { Some(self.number()?) } else { None };
                self.term(0).map(|code| self.put(place, index, code))
            }
        }
    }

    fn put(&mut self, place: NodeRef, index: Option<u32>, code: Code) {
        let position =
            |index| self.draft.node(place).map_or(index, |list| self.numbering.position(self.draft, list, index));
        match index.map(|index| position(index as usize)) {
            Some(index) => self.draft.insert_at(place, index, &code),
            None => self.draft.replace(place, code),
        };
    }

    fn file_operation(&mut self, operation: &str) -> Read<()> {
        if operation == "insert" {
            let (number, location, unit) = (self.number()?, self.location()?, self.term(0)?);
            self.files.insert(number, self.draft.create_file(location, unit).file);
            return Ok(());
        }
        let file = self.file()?;
        match operation {
            "replace" => self.location().map(|location| self.draft.rename_file(file, location)),
            _ => {
                if self.eat("with comments") {
                    self.draft.discard_file(file)
                } else {
                    self.draft.delete_file(file)
                }
                Ok(())
            }
        }
    }

    fn location(&mut self) -> Read<Location> {
        self.expect("beside")?;
        let location = Location { beside: self.file()?, package: self.text()?, stem: self.text()? };
        let is_package = location.package.is_empty() || location.package.split('.').all(crate::is_identifier);
        let is_stem = location.stem.split('-').all(|word| crate::is_identifier(word) || word == "package");
        if is_package && is_stem {
            Ok(location)
        } else {
            self.fail("expected the names of a package and a type before this")
        }
    }

    fn file(&mut self) -> Read<FileId> {
        let unknown = self.fail("the script names no file with this number");
        let number = self.number()?;
        self.files.get(&number).map_or(unknown, |&file| Ok(file))
    }

    fn place(&mut self) -> Read<NodeRef> {
        let missing = self.fail("there is no node at this place");
        let file = self.file()?;
        let node = if self.eat("#") {
            let index = self.number()? as usize;
            let nodes = self.draft.ast(file).into_iter().flat_map(|ast| ast.tree().ids().map(|id| ast.node(id)));
            nodes.filter(|&node| self.numbering.counts(self.draft, node)).nth(index)
        } else {
            let is_parsed = self.eat("@") || self.expect(":").map(|()| false)?;
            let path = self.list(|reader| Ok(reader.number()? as usize))?;
            let parsed = || Some(self.draft.documents.document(file)?.ast());
            let ast = if is_parsed { parsed() } else { self.draft.ast(file) };
            ast.and_then(|ast| {
                path.iter().try_fold(ast.root(), |node, &index| self.numbering.child(self.draft, node, index))
            })
        };
        node.map_or(missing, |node| Ok(node.into()))
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        self.expect("[")?;
        let mut items = Vec::new();
        while !self.eat("]") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn hole(&mut self) -> Read<Code> {
        if self.eat("move") {
            return self.place().map(Code::Move);
        }
        self.expect("copy")?;
        if self.eat("original") { self.place().map(Code::Original) } else { self.place().map(Code::Copy) }
    }

    fn term(&mut self, depth: usize) -> Read<Code> {
        if depth > DEEPEST_TERM {
            return self.fail(&format!("the term is nested more than {DEEPEST_TERM} deep"));
        }
        match self.rest.trim_start().chars().next() {
            Some('"') => return self.text().map(Code::Text),
            Some('[') => return self.list(|reader| crate::deeper(|| reader.term(depth + 1))).map(Code::list),
            Some('(') => self.eat("("),
            _ => return Ok(Code::Node(self.constructor()?, Vec::new())),
        };
        if let "copy" | "move" = self.peek_word() {
            let hole = self.hole()?;
            return self.expect(")").map(|()| hole);
        }
        let (tag, mut children) = (self.constructor()?, Vec::new());
        while !self.eat(")") {
            children.push(crate::deeper(|| self.term(depth + 1))?);
        }
        Ok(Code::Node(tag, children))
    }

    fn constructor(&mut self) -> Read<Tag> {
        let name = self.peek_word();
        let tag = tag_named(name).map_or_else(|| self.fail("expected a constructor of Java's abstract syntax"), Ok)?;
        self.eat(name);
        Ok(tag)
    }

    fn text(&mut self) -> Read<String> {
        self.expect("\"")?;
        strings::read(&mut self.rest).or_else(|fault| self.fail(fault))
    }
}
