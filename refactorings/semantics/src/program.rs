//! The state that every question shares: the sources, the arena and what has been worked out so far.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::Hash;
use std::rc::Rc;

use bumpalo::Bump;
use jrefactor_java::{FileId, Node, NodeRef};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::declarations::member_lookup::Lookup;
use crate::declarations::{Class, ClassField, Method};
use crate::expressions::calls::Invocation;
use crate::expressions::constants::Value;
use crate::expressions::functional::FunctionType;
use crate::expressions::overloads::Selection;
use crate::flow::MemberFlow;
use crate::libraries::class_file::ClassFile;
use crate::names::imports::FileScope;
use crate::names::mentions::Mentions;
use crate::names::patterns::{PatternScopes, PatternVariables};
use crate::names::scopes::Local;
use crate::names::{Binding, Resolution};
use crate::sources::Sources;
use crate::types::{Type, TypeVariable};

/// The memory that a [`Program`]'s types and declarations live in.
#[derive(Default)]
pub struct Arena {
    bump: Bump,
    class_files: typed_arena::Arena<ClassFile>,
}

/// A lazy view of a project's meaning, for one thread. It costs nothing until it is asked something.
pub struct Program<'p> {
    pub(crate) sources: &'p dyn Sources,
    arena: &'p Arena,
    pub(crate) declarations: DeclarationMemos<'p>,
    pub(crate) bodies: BodyMemos<'p>,
    pub(crate) effects: crate::effects::EffectMemos<'p>,
    /// How many classes are having their supertypes named. Until none is, a failed lookup may not be the last word.
    pub(crate) open_headers: Cell<u32>,
    pub(crate) inference_variables: Cell<u32>,
}

type ByRoot<'p> = FxHashMap<u64, Vec<Class<'p>>>;

#[derive(Default)]
pub(crate) struct DeclarationMemos<'p> {
    pub files: Memo<FileId, Rc<FileScope<'p>>>,
    pub source_classes: Memo<NodeRef, Class<'p>>,
    pub top_level: Memo<(&'p str, &'p str), &'p [Class<'p>]>,
    /// The classes of one name by the key of their source root.
    pub namesakes: Memo<(&'p str, &'p str), Rc<ByRoot<'p>>>,
    pub packages: Memo<&'p str, bool>,
    pub unreadable: Memo<(&'p str, &'p str), bool>,
    pub binary_names: Memo<&'p str, Class<'p>>,
    pub class_files: Memo<&'p str, Option<Class<'p>>>,
    pub lent: OnceCell<FxHashMap<&'p str, Node<'p>>>,
    pub missing: Memo<&'p str, Class<'p>>,
    pub module_files: OnceCell<Vec<FileId>>,
    pub module_exports: Memo<&'p str, Option<&'p [&'p str]>>,
    pub type_variables: Memo<NodeRef, TypeVariable<'p>>,
    pub member_classes: Memo<(Class<'p>, &'p str), Lookup<Class<'p>>>,
    pub member_fields: Memo<(Class<'p>, &'p str), Lookup<ClassField<'p>>>,
    pub member_methods: Memo<(Class<'p>, &'p str), &'p [Method<'p>]>,
    pub inherited_types: Memo<(Class<'p>, Class<'p>), Option<Type<'p>>>,
    pub ancestor_sets: Memo<Class<'p>, Rc<FxHashSet<Class<'p>>>>,
    pub subclasses: Memo<Class<'p>, &'p [Class<'p>]>,
    pub functional_methods: Memo<Class<'p>, Option<Method<'p>>>,
    pub lombok_classes: Memo<NodeRef, bool>,
    pub lombok_files: OnceCell<Vec<FileId>>,
    pub lombok_config_files: OnceCell<Vec<FileId>>,
    pub lombok_configs: Memo<FileId, Rc<crate::lombok::config::Config<'p>>>,
    pub generated: Memo<NodeRef, &'p [crate::Declaration<'p>]>,
    pub unmodelled: Memo<NodeRef, Option<Node<'p>>>,
    pub object: Cell<Option<Class<'p>>>,
    pub string: Cell<Option<Class<'p>>>,
}

#[derive(Default)]
pub(crate) struct BodyMemos<'p> {
    pub bindings: Memo<NodeRef, Resolution<'p, Binding<'p>>>,
    pub types: Memo<NodeRef, Type<'p>>,
    pub constants: Memo<NodeRef, Option<Value<'p>>>,
    pub selections: Memo<NodeRef, Resolution<'p, Rc<Selection<'p>>>>,
    /// `None` while a call's type arguments are being inferred.
    pub invocations: Memo<NodeRef, Option<&'p Invocation<'p>>>,
    pub function_types: Memo<NodeRef, Resolution<'p, FunctionType<'p>>>,
    pub lambda_parameters: Memo<NodeRef, &'p [Type<'p>]>,
    pub results: Memo<NodeRef, &'p [Node<'p>]>,
    pub locals: Memo<NodeRef, &'p [Local<'p>]>,
    pub parts: Memo<NodeRef, Node<'p>>,
    pub pattern_variables: Memo<NodeRef, Option<Rc<PatternVariables<'p>>>>,
    pub patterns: Memo<(NodeRef, &'p str), Rc<PatternScopes<'p>>>,
    pub chain_tops: Memo<NodeRef, Node<'p>>,
    pub targets: Memo<NodeRef, Option<Type<'p>>>,
    pub primitive_conditionals: Memo<NodeRef, bool>,
    pub completions: Memo<NodeRef, bool>,
    pub mentions: Memo<NodeRef, Rc<Mentions<'p>>>,
    pub assignments: Memo<NodeRef, &'p [Node<'p>]>,
    pub flows: Memo<NodeRef, Rc<MemberFlow<'p>>>,
}

impl<'p> Program<'p> {
    /// A program over these sources. All that it hands out lives as long as the arena.
    pub fn new(sources: &'p dyn Sources, arena: &'p Arena) -> Self {
        Program {
            sources,
            arena,
            declarations: DeclarationMemos::default(),
            bodies: BodyMemos::default(),
            effects: Default::default(),
            open_headers: Cell::new(0),
            inference_variables: Cell::new(0),
        }
    }

    /// The sources that the program reads.
    pub fn sources(&self) -> &'p dyn Sources {
        self.sources
    }

    /// The node with this id, if its file can be read and has it.
    pub fn node(&self, reference: NodeRef) -> Option<Node<'p>> {
        let ast = self.sources.ast(reference.file)?;
        ast.has(reference.node).then(|| ast.node(reference.node))
    }

    /// Drops what is known about expressions and statements, so that a walk over many files keeps its tables small.
    pub fn forget_bodies(&mut self) {
        self.bodies = BodyMemos::default();
    }

    /// Only for values that own no memory: the arena runs no destructors.
    pub(crate) fn alloc<T>(&self, value: T) -> &'p T {
        const { assert!(!std::mem::needs_drop::<T>()) };
        self.arena.bump.alloc(value)
    }

    pub(crate) fn slice<T: Copy>(&self, items: &[T]) -> &'p [T] {
        self.arena.bump.alloc_slice_copy(items)
    }

    pub(crate) fn collect<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &'p [T] {
        self.slice(&items.into_iter().collect::<smallvec::SmallVec<[T; 8]>>())
    }

    /// A copy of a name that lives as long as the program, to look up one that no source holds.
    pub fn text(&self, text: &str) -> &'p str {
        self.arena.bump.alloc_str(text)
    }

    pub(crate) fn keep_class_file(&self, file: ClassFile) -> &'p ClassFile {
        self.arena.class_files.alloc(file)
    }
}

/// Runs a recursive step, on a new piece of stack if little is left.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, step)
}

/// A table of answers that may be consulted while one of them is being worked out.
pub(crate) struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get(key).cloned()
    }

    pub fn set(&self, key: K, value: V) -> V {
        self.0.borrow_mut().insert(key, value.clone());
        value
    }

    /// Stores the value unless there is one already, and returns whichever stays.
    pub fn keep_first(&self, key: K, value: V) -> V {
        self.0.borrow_mut().entry(key).or_insert(value).clone()
    }

    /// A question inside a lambda leads to the call around it, which may ask and answer the same question. That inner
    /// answer stays, since others already rest on its captured variables.
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        match self.get(&key) {
            Some(value) => value,
            None => self.keep_first(key, deeper(compute)),
        }
    }

    /// For questions that wrong programs can make circular: the inner one is answered with `circular`.
    pub fn get_or_guarded(&self, key: K, circular: V, compute: impl FnOnce() -> V) -> V
    where
        K: Copy,
    {
        if let Some(value) = self.get(&key) {
            return value;
        }
        self.set(key, circular);
        self.set(key, deeper(compute))
    }
}

/// Looks a table up by a name that need not live as long as its keys.
impl<V: Clone> Memo<&str, V> {
    pub fn named(&self, name: &str) -> Option<V> {
        self.0.borrow().get(name).cloned()
    }
}

/// The value of a cell that is filled when first read. As in [`Memo::get_or`], the first value stays.
pub(crate) fn cached<T: Copy>(cell: &Cell<Option<T>>, compute: impl FnOnce() -> T) -> T {
    if let Some(value) = cell.get() {
        return value;
    }
    let computed = deeper(compute);
    let value = cell.get().unwrap_or(computed);
    cell.set(Some(value));
    value
}

/// Makes a handle to arena data equal only to itself.
macro_rules! compare_by_address {
    ($handle:ident) => {
        impl PartialEq for $handle<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::addr_eq(self.0, other.0)
            }
        }

        impl Eq for $handle<'_> {}

        impl std::hash::Hash for $handle<'_> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::ptr::hash(self.0, state);
            }
        }
    };
}
pub(crate) use compare_by_address;
