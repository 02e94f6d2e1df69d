//! A refactoring's edits, and what it says about their meaning.

use std::ops::{Deref, DerefMut};

use jrefactor_java::{Code, Draft, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration, Key, Program, Substitution, TypeKey, Visibility};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::Problem;

/// A declaration that the plan makes, so that new code can refer to it: see [`Plan::promise`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Promise(u32);

/// What a reference in the edited program must denote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// This declaration of the old program, a copy of it, or one that stands for it.
    Old(Key),
    New(Promise),
    /// What this reference of the old program denotes, on the same implicit `this`.
    Like(NodeRef),
    /// Anything, as long as it resolves.
    Any,
}

impl From<Declaration<'_>> for Meaning {
    fn from(declaration: Declaration<'_>) -> Meaning {
        Meaning::Old(declaration.key())
    }
}

impl From<Promise> for Meaning {
    fn from(promise: Promise) -> Meaning {
        Meaning::New(promise)
    }
}

/// What a mark on new code says.
#[derive(Clone, Debug)]
pub(crate) enum Intent {
    Denotes(Meaning),
    Declares(Promise),
    StandsFor(NodeRef),
}

/// Within a subtree, the instance of a class of the old program has become that of another class.
#[derive(Clone, Debug)]
pub(crate) struct Rehosting {
    pub root: NodeRef,
    pub old: Key,
    pub new: Key,
}

/// Within a subtree, code that was copied from `source` has type arguments for its type parameters.
#[derive(Clone, Debug)]
pub(crate) struct Instantiation {
    pub root: NodeRef,
    pub source: NodeRef,
    pub arguments: Vec<(Key, TypeKey)>,
}

/// All that a refactoring says about its edits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intents {
    /// By mark.
    pub marked: Vec<Intent>,
    pub meanings: FxHashMap<NodeRef, Meaning>,
    /// For a declaration of the new program, those of the old that it replaces besides its origin.
    pub stand_ins: FxHashMap<NodeRef, Vec<NodeRef>>,
    pub rehostings: Vec<Rehosting>,
    pub instantiations: Vec<Instantiation>,
    pub retyped: FxHashSet<NodeRef>,
    pub unoverridden: Vec<NodeRef>,
    pub inlined_calls: Vec<NodeRef>,
    pub kept: Vec<NodeRef>,
    /// The names in the old program of classes that a processor is yet to generate from a class that changes.
    pub derived_names: FxHashSet<NodeRef>,
    /// The canonical names by which such classes had to be imported.
    pub derived_imports: FxHashSet<String>,
    pub renamed_packages: Vec<(String, String)>,
}

impl Intents {
    pub fn mark(&mut self, code: Code, intent: Intent) -> Code {
        self.marked.push(intent);
        code.marked(self.marked.len() as u32 - 1)
    }
}

/// The edits of one refactoring. It dereferences to the [`Draft`] that takes them.
///
/// Unless it is told otherwise, the check holds each old, moved or copied reference to what its original denoted, where a
/// copy of a declaration counts as that declaration. A new reference that says nothing need only resolve.
#[derive(Clone)]
pub struct Plan<'a, 'p> {
    program: &'a Program<'p>,
    pub(crate) draft: Draft<'p>,
    pub(crate) intents: Intents,
    pub(crate) problems: Vec<Problem>,
    /// The declarations that the edits touch, as of the last check.
    pub(crate) touched: Vec<NodeRef>,
    /// Whether a doubtful use counts as a real one.
    pub assumes_uses: bool,
    /// Whether the user wrote the new code, so that it is not tidied.
    pub is_verbatim: bool,
    /// A declaration that is widened to this needs no warning.
    pub asked_visibility: Option<Visibility>,
    /// Whether the user has chosen the place of the new members.
    pub(crate) is_arranged: bool,
    pub(crate) assumed: FxHashMap<Node<'p>, Declaration<'p>>,
    promises: u32,
}

impl<'a, 'p> Plan<'a, 'p> {
    /// `draft` has no edits yet, and starts from the files of `program`.
    pub fn new(program: &'a Program<'p>, draft: Draft<'p>) -> Self {
        Plan {
            program,
            draft,
            intents: Intents::default(),
            problems: Vec::new(),
            touched: Vec::new(),
            assumes_uses: false,
            is_verbatim: false,
            asked_visibility: None,
            is_arranged: false,
            assumed: FxHashMap::default(),
            promises: 0,
        }
    }

    /// The program as it was before any edit.
    pub fn program(&self) -> &'a Program<'p> {
        self.program
    }

    /// Notes a problem. The refactoring goes on, so that the user hears of all problems at once.
    pub fn report(&mut self, problem: Problem) {
        self.problems.push(problem);
    }

    /// Whether a problem so far stops the refactoring, so that its edits need not be made.
    pub fn is_refused(&self) -> bool {
        self.problems.iter().any(Problem::is_fatal)
    }

    /// A name for a declaration still to be made: [`Plan::declaring`] makes it, [`Plan::denoting`] refers to it.
    pub fn promise(&mut self) -> Promise {
        self.promises += 1;
        Promise(self.promises)
    }

    /// Marks a new declaration: a type, `Method`, `Constructor`, `Declarator`, `Parameter` or `TypeParameter`.
    pub fn declaring(&mut self, promise: Promise, declaration: Code) -> Code {
        self.intents.mark(declaration, Intent::Declares(promise))
    }

    /// Marks a new reference: a `Name`, `FieldAccess`, `Call`, `New`, `TypeName` and so on. Write its simplest form; the
    /// check adds the import, qualifier or cast that it needs where it lands.
    pub fn denoting(&mut self, meaning: impl Into<Meaning>, reference: Code) -> Code {
        self.intents.mark(reference, Intent::Denotes(meaning.into()))
    }

    /// Says what a reference that is already in the draft must now denote.
    pub fn redirect(&mut self, reference: impl Into<NodeRef>, meaning: impl Into<Meaning>) {
        self.intents.meanings.insert(reference.into(), meaning.into());
    }

    /// Marks a new declaration that references to an old one may now denote, as a parameter does for a local.
    pub fn standing_for(&mut self, old: Node<'p>, declaration: Code) -> Code {
        self.intents.mark(declaration, Intent::StandsFor(old.reference()))
    }

    /// As [`Plan::standing_for`], for a declaration that is already in the draft: a pulled-up method stands for its twins.
    pub fn stand_in(&mut self, new: impl Into<NodeRef>, old: Node<'p>) {
        self.intents.stand_ins.entry(new.into()).or_default().push(old.reference());
    }

    /// Says that in a subtree of the draft, `this` of class `old`, written or implied, is now that of class `new`.
    /// A member that moves or is copied as a whole needs no such word.
    pub fn rehost(&mut self, root: impl Into<NodeRef>, old: Class<'p>, new: Class<'p>) {
        self.intents.rehostings.push(Rehosting { root: root.into(), old: old.key(), new: new.key() });
    }

    /// Says what type parameters stand for in the code that a subtree of the draft has from `source`, so that the check
    /// can write the types that its expressions had.
    pub fn instantiate(&mut self, root: impl Into<NodeRef>, source: Node<'p>, substitution: &Substitution<'p>) {
        let keys = |(variable, type_)| (Declaration::TypeParameter(variable).key(), self.program.type_key(type_));
        let arguments = substitution.pairs().map(keys).collect();
        self.intents.instantiations.push(Instantiation { root: root.into(), source: source.reference(), arguments });
    }

    /// Says that an expression of the draft need not have the type of the one whose place it took. By default the check
    /// casts it back wherever the difference could show.
    pub fn allow_other_type(&mut self, expression: impl Into<NodeRef>) {
        self.intents.retyped.insert(expression.into());
    }

    /// Says that every call of a method of the draft must run that very method.
    pub fn forbid_overriding(&mut self, method: impl Into<NodeRef>) {
        self.intents.unoverridden.push(method.into());
    }

    /// Says that a call of the old program is no longer made, although what it does is still done.
    pub fn inlining(&mut self, call: Node<'p>) {
        self.intents.inlined_calls.push(call.into());
    }

    /// Says that a local of the old program stays, even if the edits take its last use away.
    pub fn keep_unused(&mut self, variable: Node<'p>) {
        self.intents.kept.push(variable.into());
    }

    /// Says that references to one package now denote another.
    pub fn rename_package(&mut self, old: &str, new: &str) {
        self.intents.renamed_packages.push((old.to_owned(), new.to_owned()));
    }

    /// The copy of a node of the old program within a subtree of the draft, or the node itself if it was moved there.
    pub fn counterpart(&self, within: NodeRef, old: Node<'p>) -> Option<NodeRef> {
        self.node(within)?.descendants().map(NodeRef::from).find(|&node| self.origin(node) == Some(old.reference()))
    }

    /// For each node of the old program that a subtree of the draft holds or holds a copy of, that node or copy.
    pub fn counterparts(&self, within: NodeRef) -> FxHashMap<NodeRef, NodeRef> {
        let nodes = self.node(within).into_iter().flat_map(Node::descendants).map(NodeRef::from);
        nodes.filter_map(|node| Some((self.origin(node)?, node))).collect()
    }
}

impl<'p> Deref for Plan<'_, 'p> {
    type Target = Draft<'p>;

    fn deref(&self) -> &Draft<'p> {
        &self.draft
    }
}

impl<'p> DerefMut for Plan<'_, 'p> {
    fn deref_mut(&mut self) -> &mut Draft<'p> {
        &mut self.draft
    }
}
