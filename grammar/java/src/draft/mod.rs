//! A project's ASTs under edit. Every change to a file is one of the operations here.

mod build;
mod comments;
mod locals;
mod numbering;
mod replay;
mod script;

use std::collections::BTreeMap;

use retentive_lens::{Forest, NodeId, SourceId, Tag, Tree, View};
use rustc_hash::FxHashMap;

use crate::Field;
use crate::ast::{Ast, FileId, NodeRef};
use crate::code::Code;
use crate::document::Document;
use crate::lens::LENS;
use crate::node::Node;
use comments::CommentEdits;
use locals::NewLocals;
pub use numbering::Numbering;
pub use replay::ScriptError;
use script::Script;

/// The parsed files that a draft starts from.
pub trait Documents: Sync {
    /// `None` if there is no such file, or if it cannot be parsed.
    fn document(&self, file: FileId) -> Option<&Document>;

    /// The lowest id that no file has, nor any above it.
    fn unused_file(&self) -> FileId;

    /// Other handwritten files, the nearest first, to read a project's habits from. One that is broken is passed over.
    fn neighbours(&self, _file: FileId) -> Box<dyn Iterator<Item = &Document> + '_> {
        Box::new(std::iter::empty())
    }
}

impl Documents for Vec<Document> {
    fn document(&self, file: FileId) -> Option<&Document> {
        self.get(file.0 as usize)
    }

    fn unused_file(&self) -> FileId {
        FileId(self.len() as u32)
    }
}

/// The concrete syntax trees that links point into.
pub(crate) struct Csts<'a>(pub &'a dyn Documents);

impl Forest for Csts<'_> {
    fn tree(&self, source: SourceId) -> Option<&Tree> {
        Some(&self.0.document(FileId(source.0))?.cst.tree)
    }
}

/// A place between the items of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Before(NodeRef),
    After(NodeRef),
    /// In the given list, which may be the slot of an optional field.
    First(NodeRef),
    Last(NodeRef),
}

/// Where a new or renamed file lies: in the source root of another, whose layout and licence header a new file takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub beside: FileId,
    pub package: String,
    /// The file's name without `.java`.
    pub stem: String,
}

/// What is known of a node that an edit made.
#[derive(Clone, Copy, Debug, Default)]
struct Provenance {
    origin: Option<NodeRef>,
    predecessor: Option<NodeRef>,
    mark: Option<u32>,
}

/// A file that edits have touched.
#[derive(Clone, Debug)]
pub struct DraftFile {
    pub ast: Ast,
    /// Set if the file is new or renamed.
    pub location: Option<Location>,
    pub is_deleted: bool,
    /// Nodes with lower ids are those of the parsed file.
    first_new: NodeId,
    provenance: Vec<Provenance>,
    /// For parsed nodes that were moved into another's place, or marked.
    overrides: FxHashMap<NodeId, Provenance>,
    locals: NewLocals,
}

impl DraftFile {
    fn new(ast: Ast, first_new: NodeId, location: Option<Location>) -> Self {
        DraftFile {
            ast,
            location,
            is_deleted: false,
            first_new,
            provenance: Vec::new(),
            overrides: FxHashMap::default(),
            locals: NewLocals::default(),
        }
    }

    pub fn is_created(&self) -> bool {
        self.first_new.index() == 0
    }

    /// The nodes that edits made, in place or not.
    pub fn new_nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.ast.tree().ids_since(self.first_new).map(|id| self.ast.node(id))
    }

    fn provenance(&self, node: NodeId) -> Provenance {
        match node.index().checked_sub(self.first_new.index()) {
            Some(index) => self.provenance.get(index).copied().unwrap_or_default(),
            None => self
                .overrides
                .get(&node)
                .copied()
                .unwrap_or(Provenance::original(NodeRef { file: self.ast.file(), node })),
        }
    }

    /// The parsed node in whose place a node was put, or else its origin.
    pub(crate) fn predecessor(&self, node: NodeId) -> Option<NodeRef> {
        self.provenance(node).predecessor
    }

    fn set_provenance(&mut self, node: NodeId, provenance: Provenance) {
        let Some(index) = node.index().checked_sub(self.first_new.index()) else {
            self.overrides.insert(node, provenance);
            return;
        };
        if self.provenance.len() <= index {
            self.provenance.resize(index + 1, Provenance::default());
        }
        self.provenance[index] = provenance;
    }
}

impl Provenance {
    fn original(node: NodeRef) -> Provenance {
        Provenance { origin: Some(node), predecessor: Some(node), mark: None }
    }
}

/// Edited copies of ASTs. Ids are stable: a node keeps its id until an edit takes it out, and stays readable after that.
///
/// An edit that cannot be made is a fault of its author. It is remembered, and makes printing fail.
#[derive(Clone)]
pub struct Draft<'a> {
    documents: &'a dyn Documents,
    files: BTreeMap<FileId, DraftFile>,
    comments: CommentEdits,
    script: Option<Script>,
    fault: Option<String>,
}

impl<'a> Draft<'a> {
    pub fn new(documents: &'a dyn Documents) -> Self {
        Draft { documents, files: BTreeMap::new(), comments: CommentEdits::default(), script: None, fault: None }
    }

    /// A draft that writes down its edits, for [`Draft::script`].
    pub fn recording(documents: &'a dyn Documents) -> Self {
        Draft { script: Some(Script::default()), ..Draft::new(documents) }
    }

    pub(crate) fn documents(&self) -> &'a dyn Documents {
        self.documents
    }

    pub(crate) fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// The files that edits have touched.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &DraftFile)> {
        self.files.iter().map(|(&file, state)| (file, state))
    }

    /// The state of a file, if edits have touched it.
    pub fn file(&self, file: FileId) -> Option<&DraftFile> {
        self.files.get(&file)
    }

    /// A file's AST as it is now.
    pub fn ast(&self, file: FileId) -> Option<&Ast> {
        self.files.get(&file).map(|state| &state.ast).or_else(|| Some(self.documents.document(file)?.ast()))
    }

    /// A node as it is now.
    pub fn node(&self, node: impl Into<NodeRef>) -> Option<Node<'_>> {
        let NodeRef { file, node } = node.into();
        self.ast(file).filter(|ast| ast.has(node)).map(|ast| ast.node(node))
    }

    fn provenance(&self, node: NodeRef) -> Provenance {
        self.files.get(&node.file).map_or(Provenance::original(node), |state| state.provenance(node.node))
    }

    /// The parsed node that this one is, or is a copy of.
    pub fn origin(&self, node: impl Into<NodeRef>) -> Option<NodeRef> {
        self.provenance(node.into()).origin
    }

    /// The parsed node in whose place this one was put by `replace`, or else its origin.
    pub fn predecessor(&self, node: impl Into<NodeRef>) -> Option<NodeRef> {
        self.provenance(node.into()).predecessor
    }

    /// The number from the [`Code::Marked`] that made this node, or the node that it is a copy of.
    pub fn mark(&self, node: impl Into<NodeRef>) -> Option<u32> {
        self.provenance(node.into()).mark
    }

    /// Words among which are all names that are written in a file as it is now. `None` if its text does not show them plainly.
    pub fn words(&self, file: FileId) -> Option<impl Iterator<Item = &str>> {
        let text = self.documents.document(file)?.text();
        let old = text.split(|letter: char| !letter.is_ascii_alphanumeric() && !matches!(letter, '_' | '$'));
        let new = self.file(file).into_iter().flat_map(DraftFile::new_nodes).map(Node::text);
        (text.is_ascii() && !crate::may_be_spelt_otherwise(text)).then(|| old.chain(new).filter(|it| !it.is_empty()))
    }

    /// Whether a parsed declaration, or the one that this is a copy of, has a doc comment.
    pub fn has_doc(&self, declaration: impl Into<NodeRef>) -> bool {
        let span = self.origin(declaration).and_then(|origin| {
            let document = self.documents.document(origin.file)?;
            document.span(document.ast().node(origin.node).get(crate::Field::Doc)?.id())
        });
        span.is_some_and(|span| !span.is_empty())
    }

    /// Whether a parsed node ends on the line on which a later one of its file starts.
    pub fn are_on_one_line(&self, first: Node<'_>, second: Node<'_>) -> bool {
        let between = self
            .documents
            .document(first.file())
            .and_then(|it| it.text().get(it.span(first.id())?.end..it.span(second.id())?.start));
        between.is_some_and(|text| !text.contains(['\n', '\r']))
    }

    /// How many comments lie in the text of a parsed node, its doc comment included.
    pub fn comments_in(&self, node: impl Into<NodeRef>) -> usize {
        let NodeRef { file, node } = node.into();
        let text = self.documents.document(file).and_then(|document| Some((document, document.span(node)?)));
        text.map_or(0, |(document, span)| crate::print::Source(document).comments_in(span).count())
    }

    /// Puts code in the place of a node, and returns it. The code may move the node itself, or parts of it.
    pub fn replace(&mut self, old: impl Into<NodeRef>, code: impl Into<Code>) -> NodeRef {
        let (old, code) = (old.into(), code.into());
        self.record(|script, draft| script.replace(draft, old, &code));
        let predecessor = self.predecessor(old);
        let new = self.put_in_place(old, &code);
        let provenance = self.provenance(new);
        if let Some(state) = self.files.get_mut(&new.file) {
            state.set_provenance(
                new.node,
                Provenance { predecessor: predecessor.or(provenance.predecessor), ..provenance },
            );
            state.note_new_variables();
        }
        new
    }

    /// Inserts code into a list, and returns it.
    pub fn insert(&mut self, place: Place, code: impl Into<Code>) -> NodeRef {
        let (Place::Before(anchor) | Place::After(anchor) | Place::First(anchor) | Place::Last(anchor)) = place;
        let position = self.node(anchor).and_then(|node| match place {
            Place::Before(_) => Some((node.container()?.reference(), node.index())),
            Place::After(_) => Some((node.container()?.reference(), node.index() + 1)),
            Place::First(_) => Some((anchor, 0)),
            Place::Last(_) => Some((anchor, node.len())),
        });
        let Some((list, index)) = position else { return self.fail(anchor, "is in no list to insert into") };
        self.insert_at(list, index, &code.into())
    }

    fn insert_at(&mut self, list: NodeRef, index: usize, code: &Code) -> NodeRef {
        self.record(|script, draft| script.insert(draft, list, index, code));
        // The code may move items of this list, so its place is held first.
        let Some(view) = self.view(list) else { return list };
        let placeholder = view.add(Tag::LIST, &[]);
        match LENS.insert(view, list.node, index, placeholder) {
            Ok(()) => {
                let item = self.put_in_place(NodeRef { file: list.file, node: placeholder }, code);
                // Commas set a new argument off well enough.
                if code.is_copy() && self.node(item).and_then(Node::role) == Some(Field::Arguments) {
                    self.drop_parentheses(item);
                }
                self.files.get_mut(&list.file).into_iter().for_each(DraftFile::note_new_variables);
                item
            }
            Err(error) => self.fail(list, &format!("takes no item: {error}")),
        }
    }

    /// Removes an item from its list, or the value of an optional field.
    pub fn delete(&mut self, item: impl Into<NodeRef>) {
        let item = item.into();
        self.record(|script, draft| script.delete(draft, item));
        if !self.remove_item(item) {
            self.fail(item, "is in no list to delete from");
        }
    }

    /// Exchanges two nodes of one file.
    pub fn swap(&mut self, first: impl Into<NodeRef>, second: impl Into<NodeRef>) {
        let (first, second) = (first.into(), second.into());
        self.record(|script, draft| script.swap(draft, first, second));
        if first.file != second.file || self.node(second).is_none() {
            self.fail(second, "is not in the file of the node to swap it with");
            return;
        }
        self.drop_needed_parentheses(first);
        self.drop_needed_parentheses(second);
        if let Some(Err(error)) = self.view(first).map(|view| LENS.swap(view, first.node, second.node)) {
            self.fail(first, &format!("cannot be swapped: {error}"));
        }
    }

    /// Makes a file from a `Unit`, and returns that.
    pub fn create_file(&mut self, location: Location, unit: Code) -> NodeRef {
        let after_last = self.files.keys().next_back().map(|last| FileId(last.0 + 1));
        let file = self.documents.unused_file().max(after_last.unwrap_or(FileId(0)));
        self.record(|script, draft| script.create_file(draft, file, &location, &unit));
        let mut tree = Tree::default();
        let node = tree.add(Tag::LIST, &[]);
        let ast = Ast::new(file, View::from(tree));
        self.files.insert(file, DraftFile::new(ast, node, Some(location)));
        self.put_in_place(NodeRef { file, node }, &unit)
    }

    /// Gives a file another name or folder. Its `package` line is not touched.
    pub fn rename_file(&mut self, file: FileId, location: Location) {
        self.record(|script, _| script.rename_file(file, &location));
        if let Some(state) = self.touch(file) {
            state.location = Some(location);
        }
    }

    pub fn delete_file(&mut self, file: FileId) {
        self.record(|script, _| script.delete_file(file));
        if let Some(state) = self.touch(file) {
            state.is_deleted = true;
        }
    }

    fn record(&mut self, write: impl FnOnce(&mut Script, &Draft<'a>)) {
        if let Some(mut script) = self.script.take() {
            write(&mut script, self);
            self.script = Some(script);
        }
    }

    fn fail(&mut self, node: NodeRef, cause: &str) -> NodeRef {
        let subject =
            self.node(node).map_or_else(|| "a node that does not exist".to_owned(), |node| format!("{node:?}"));
        self.fault.get_or_insert_with(|| format!("{subject} {cause}"));
        node
    }

    /// The editable state of a file, copied from the parsed one at first use.
    fn touch(&mut self, file: FileId) -> Option<&mut DraftFile> {
        if !self.files.contains_key(&file) {
            let Some(document) = self.documents.document(file) else {
                self.fault.get_or_insert_with(|| format!("file {} cannot be edited", file.0));
                return None;
            };
            let ast = document.ast().clone_for_edits();
            let first_new = ast.tree().next_id();
            self.files.insert(file, DraftFile::new(ast, first_new, None));
        }
        self.files.get_mut(&file)
    }

    /// The editable view that holds a node.
    fn view(&mut self, node: NodeRef) -> Option<&mut View> {
        if self.node(node).is_none() {
            self.fail(node, "cannot be edited");
            return None;
        }
        self.touch(node.file).map(|state| &mut state.ast.view)
    }
}
