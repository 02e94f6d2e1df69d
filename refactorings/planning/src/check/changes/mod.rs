//! What a draft's edits can affect. A file can break without being edited, so this is derived from the declarations
//! that change, and from nothing that a refactoring says.

mod edits;
mod reach;

use jrefactor_java::{Field, FileId, Kind, Node, NodeRef};
use jrefactor_semantics::{Sources, is_type_declaration};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::Comparison;

/// The words that stand for references without a name: in a constructor's call, and in a lambda.
pub(super) const NAMELESS_CALL: &str = "";
pub(super) const FUNCTIONS: [&str; 2] = ["->", "::"];

#[derive(Default)]
pub(super) struct Changes {
    /// References with these names are compared, in all files.
    pub words: FxHashSet<String>,
    /// The same, for names that only references to methods can notice.
    pub method_names: FxHashSet<String>,
    /// Those of them that only the edited files can notice.
    confined_names: FxHashSet<String>,
    pub files: FxHashMap<FileId, FileChanges>,
    /// Declarations whose type or nature changes: a member that refers to one is compared whole.
    pub reshaped: FxHashSet<NodeRef>,
    pub classes: FxHashMap<NodeRef, ClassChanges>,
    /// The classes and members of either program that may have changed, with repeats.
    pub declarations: Vec<NodeRef>,
}

#[derive(Default)]
pub(super) struct FileChanges {
    /// References with these names are compared.
    pub words: FxHashSet<String>,
    /// Subtrees that are compared whole.
    pub dirty: FxHashSet<NodeRef>,
    /// References that were given another name.
    pub renamed: FxHashSet<NodeRef>,
}

#[derive(Clone, Default)]
pub(super) struct ClassChanges {
    /// The names of the members that changed; `None` if the change is to the class as a whole.
    pub names: Option<Vec<String>>,
    pub reaches_subclasses: bool,
}

impl Changes {
    pub fn of(comparison: &Comparison<'_, '_, '_>) -> Changes {
        let mut finder =
            Finder { comparison, changes: Changes::default(), methods: Default::default(), heirs: Vec::new() };
        for (file, state) in comparison.edits.draft.files() {
            finder.file(file, state);
        }
        finder.values_changed();
        finder.finish()
    }

    pub fn everything(comparison: &Comparison<'_, '_, '_>) -> Changes {
        let mut changes = Changes::of(comparison);
        for ast in comparison.new.sources().files().into_iter().filter_map(|file| comparison.new.sources().ast(file)) {
            changes.files.entry(ast.file()).or_default().dirty.insert(ast.root().into());
            let classes = ast.root().descendants().filter(|&node| is_class(node));
            changes.classes.extend(classes.map(|class| (class.into(), ClassChanges::default())));
        }
        changes
    }

    /// The one function that says which files must be compared besides those that have changes of their own.
    pub fn other_files_to_check(&self, sources: &dyn Sources) -> Vec<FileId> {
        let words = self.words.iter().chain(self.method_names.difference(&self.confined_names));
        let words: Vec<&str> = words.map(String::as_str).filter(|&word| word != NAMELESS_CALL).collect();
        let mut files = if words.is_empty() { Vec::new() } else { sources.files_mentioning(&words) };
        files.retain(|file| !self.files.contains_key(file));
        files
    }
}

pub(super) fn is_class(node: Node<'_>) -> bool {
    is_type_declaration(node)
        || (matches!(node.kind(), Kind::New | Kind::EnumConstant) && node.get(Field::Members).is_some())
}

/// The outermost method, field, initialiser or enum constant around a node, or that node.
pub(super) fn body_around(node: Node<'_>) -> Option<Node<'_>> {
    std::iter::once(node).chain(node.ancestors()).filter(|&node| is_body(node)).last()
}

pub(super) fn is_body(node: Node<'_>) -> bool {
    node.is(Kind::EnumConstant) || (node.kind().is_member() && !is_type_declaration(node) && !node.is(Kind::Module))
}

/// How much of a declaration changes.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// Its name or visibility, which only the references with that name can notice.
    Name,
    Shape,
}

/// Gathers the changes: `edits` finds what differs in a file, and `reach` says who can notice that.
struct Finder<'f, 'c, 'o, 'n> {
    comparison: &'f Comparison<'c, 'o, 'n>,
    changes: Changes,
    /// By name, the classes that may have other methods of that name.
    methods: FxHashMap<String, Vec<NodeRef>>,
    /// The classes whose supertypes are edited.
    heirs: Vec<NodeRef>,
}

impl<'n> Finder<'_, '_, '_, 'n> {
    /// Leaves out of the search what the rest of the project cannot notice.
    fn finish(self) -> Changes {
        let Finder { comparison, mut changes, methods, heirs } = self;
        let is_confined = |name: &String, classes: &[NodeRef]| {
            !changes.method_names.contains(name) && classes.iter().all(|&it| comparison.has_same_methods(it, name))
        };
        let confined = methods.iter().filter(|(name, classes)| is_confined(name, classes));
        changes.confined_names = confined.map(|(name, _)| name.clone()).collect();
        let inserted = if let [heir] = heirs[..] { comparison.inserted_ancestors(heir) } else { None };
        match inserted.filter(|_| changes.confined_names.len() == methods.len()) {
            Some(inserted) => {
                for class in inserted.iter().chain(&heirs) {
                    changes.classes.entry(*class).or_default().reaches_subclasses = false;
                }
            }
            None => {
                let names = heirs.iter().filter_map(|&heir| comparison.new.node(heir)).map(Node::name);
                changes.words.extend(names.map(str::to_owned));
            }
        }
        changes.method_names.extend(methods.into_keys());
        changes
    }

    fn method_changed(&mut self, class: NodeRef, name: &str) {
        let classes = self.methods.entry(name.to_owned()).or_default();
        classes.extend((classes.last() != Some(&class)).then_some(class));
    }

    fn in_file(&mut self, file: FileId) -> &mut FileChanges {
        self.changes.files.entry(file).or_default()
    }

    fn mark_dirty(&mut self, node: Node<'n>) {
        self.in_file(node.file()).dirty.insert(node.into());
    }

    fn class_changed(&mut self, class: NodeRef, name: Option<&str>, reaches_subclasses: bool) {
        let changes =
            self.changes.classes.entry(class).or_insert(ClassChanges { names: Some(Vec::new()), reaches_subclasses });
        changes.reaches_subclasses |= reaches_subclasses;
        match (&mut changes.names, name) {
            (Some(names), Some(name)) if !names.iter().any(|known| known == name) => names.push(name.to_owned()),
            (names, None) => *names = None,
            _ => {}
        }
    }
}

/// For a node that names a member of a class or file, the node that holds its modifiers.
fn member_of(node: Node<'_>) -> Option<Node<'_>> {
    match node.kind() {
        Kind::Declarator => node.parent().filter(|parent| parent.is(Kind::Field)),
        Kind::Parameter => node.parent().filter(|parent| parent.is(Kind::Record)).map(|_| node),
        Kind::Method | Kind::Constructor | Kind::CompactConstructor | Kind::EnumConstant => Some(node),
        _ => (is_type_declaration(node) && node.role() == Some(Field::Members)).then_some(node),
    }
}
