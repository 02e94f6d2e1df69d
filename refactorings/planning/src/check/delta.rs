//! What the edits do to declarations, for whatever relies on one without the compiler knowing.

use jrefactor_java::{Kind, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration, Method, Modifiers, Program, Role, Type, formal_parameters};
use rustc_hash::FxHashSet;

use super::changes::is_class;
use super::comparison::{Comparison, Wanted};

/// The two programs, and how their declarations differ.
pub struct Delta<'a, 'o, 'n> {
    pub old: &'a Program<'o>,
    pub new: &'a Program<'n>,
    /// A member that only goes along with its class is not among them. Lombok's getters, setters, constructors and builder
    /// classes are, but have no node: see [`Declaration::generated`].
    pub changes: Vec<Change<'o, 'n>>,
    /// The calls and method references of the old program that a body has taken the place of.
    pub inlined_calls: Vec<Node<'o>>,
    /// The classes, lambdas and method references that hold an edit, as they were and as they are.
    pub rewritten: Vec<(Node<'o>, Node<'n>)>,
    pub parameters: Vec<ParameterChange<'o, 'n>>,
    comparison: Comparison<'a, 'o, 'n>,
}

/// A parameter of a method that stays, which is renamed, removed or put at another position.
pub struct ParameterChange<'o, 'n> {
    pub method: Method<'o>,
    pub old: Node<'o>,
    pub new: Option<Node<'n>>,
}

impl ParameterChange<'_, '_> {
    pub fn is_displaced(&self) -> bool {
        self.new.is_none_or(|new| new.index() != self.old.index())
    }
}

/// A package, class or member that is added, removed or changed. One that is copied to several classes has a change
/// for each.
#[derive(Clone, Copy, Default)]
pub struct Change<'o, 'n> {
    /// `None` if it is added.
    pub old: Option<Declaration<'o>>,
    /// `None` if it is removed.
    pub new: Option<Declaration<'n>>,
    pub is_renamed: bool,
    /// It has another class or package around it.
    pub is_moved: bool,
    /// The erasure of its type, its result or its parameters differs.
    pub is_retyped: bool,
    pub has_other_visibility: bool,
    pub is_made_static: bool,
    pub is_made_final: bool,
}

impl<'o> Change<'o, '_> {
    /// The old declaration, if what looks for it by its place, name and types would no longer find it.
    pub fn lost(&self) -> Option<Declaration<'o>> {
        self.old.filter(|_| self.new.is_none() || self.is_renamed || self.is_moved || self.is_retyped)
    }

    /// Whether less code may use it.
    pub fn is_narrowed(&self) -> bool {
        let visibility = |it: Option<Declaration<'_>>| Some(it?.modifiers()?.visibility);
        visibility(self.old).zip(visibility(self.new)).is_some_and(|(before, now)| now < before)
    }
}

impl<'o, 'n> Delta<'_, 'o, 'n> {
    /// The classes that hold an edit, as they were and as they are.
    pub fn rewritten_classes(&self) -> impl Iterator<Item = (Class<'o>, Class<'n>)> {
        let classes = self.rewritten.iter().filter(|(old, new)| is_class(*old) && is_class(*new));
        classes.filter_map(|&(old, new)| self.old.class_of(old).zip(self.new.class_of(new)))
    }

    /// What a declaration of the old program has become, whether it changed or not.
    pub fn now(&self, old: Declaration<'o>) -> Vec<Declaration<'n>> {
        self.comparison.successors(&Wanted::Key(old.key()))
    }

    /// What a declaration of the new program was, or is a copy of.
    pub fn before(&self, new: Declaration<'n>) -> Option<Declaration<'o>> {
        self.old.declared_by(self.comparison.origin(new.node()?)?)
    }

    /// Whether the user wants old names replaced in text too, whatever it means.
    pub fn edits_text(&self) -> bool {
        !self.comparison.edits.draft.rewordings().is_empty()
    }

    /// Whether a declaration of the old program only goes along with its package.
    pub fn follows_package(&self, declaration: Declaration<'_>) -> bool {
        let Declaration::Class(class) = declaration else { return false };
        self.changes
            .iter()
            .any(|change| matches!(change.old, Some(Declaration::Package(name)) if name == class.package()))
    }
}

impl<'c, 'o, 'n> Comparison<'c, 'o, 'n> {
    pub fn delta(&self, touched: &[NodeRef]) -> Delta<'c, 'o, 'n> {
        let mut seen = FxHashSet::default();
        let touched: Vec<NodeRef> = touched.iter().copied().filter(|&node| seen.insert(node)).collect();
        let old = touched.iter().filter_map(|&node| self.old.declared_by(self.old.node(node)?));
        let old = old.chain(self.old_generated().into_iter().filter(|&it| is_known_outside(it)));
        let mut changes: Vec<Change<'o, 'n>> =
            self.renamed_packages().chain(old.flat_map(|it| self.fate(it))).collect();
        let heirs: FxHashSet<Node<'n>> = changes.iter().filter_map(|change| change.new?.node()).collect();
        let new = touched.iter().filter_map(|&node| self.new.node(node));
        let added = new.filter(|node| node.is_attached() && !heirs.contains(node));
        changes.retain(|it| it.lost().is_some() || it.has_other_visibility || it.is_made_static || it.is_made_final);
        changes.extend(
            added.filter_map(|node| Some(Change { new: Some(self.new.declared_by(node)?), ..Change::default() })),
        );
        let inlined_calls = self.edits.intents.inlined_calls.iter().filter_map(|&call| self.old.node(call)).collect();
        let (parameters, comparison) = (self.parameter_changes(&touched), Comparison { ..*self });
        Delta {
            old: self.old,
            new: self.new,
            changes,
            inlined_calls,
            rewritten: self.rewritten(),
            parameters,
            comparison,
        }
    }

    fn parameter_changes(&self, touched: &[NodeRef]) -> Vec<ParameterChange<'o, 'n>> {
        let made = self.edits.draft.files().flat_map(|(_, file)| file.new_nodes());
        let renamed = made.filter_map(|leaf| leaf.parent().filter(|it| it.is(Kind::Parameter))?.parent());
        let mut seen = FxHashSet::default();
        let nodes = touched.iter().copied().chain(renamed.map(NodeRef::from)).filter(|&node| seen.insert(node));
        let nodes = nodes.filter_map(|node| self.new.node(node)).filter(|node| node.is_attached());
        let mut changes = Vec::new();
        for now in nodes.filter(|node| matches!(node.kind(), Kind::Method | Kind::Constructor)) {
            let Some(before) = self.origin(now) else { continue };
            let Some(method) = self.old.method_of(before) else { continue };
            let change = |old: Node<'o>| {
                let new = formal_parameters(now).find(|&new| self.origin(new).or(self.predecessor(new)) == Some(old));
                ParameterChange { method, old, new }
            };
            let differs =
                |it: &ParameterChange<'o, 'n>| it.is_displaced() || it.new.map(Node::name) != Some(it.old.name());
            changes.extend(formal_parameters(before).map(change).filter(differs));
        }
        changes
    }

    fn rewritten(&self) -> Vec<(Node<'o>, Node<'n>)> {
        let has_body = |node: Node<'_>| node.kind().is_function() || is_class(node);
        let mut pairs = Vec::new();
        for ast in self.edits.draft.files().filter_map(|(file, _)| self.new.sources().ast(file)) {
            let mut nodes = ast.root().descendants();
            while let Some(node) = nodes.next() {
                if node.is_unedited() {
                    nodes.skip_children();
                } else if has_body(node) {
                    let old = self.origin(node).or_else(|| self.predecessor(node));
                    pairs.extend(old.filter(|&old| has_body(old)).map(|old| (old, node)));
                }
            }
        }
        pairs
    }

    fn renamed_packages(&self) -> impl Iterator<Item = Change<'o, 'n>> {
        self.edits.intents.renamed_packages.iter().map(|(old, new)| Change {
            old: Some(Declaration::Package(self.old.text(old))),
            new: Some(Declaration::Package(self.new.text(new))),
            is_renamed: true,
            ..Change::default()
        })
    }

    /// What becomes of an old declaration. If it stays in its class, its copies elsewhere count as added.
    fn fate(&self, old: Declaration<'o>) -> Vec<Change<'o, 'n>> {
        let successors = self.successors(&Wanted::Key(old.key()));
        let changes: Vec<Change<'o, 'n>> = successors.into_iter().map(|new| self.difference(old, new)).collect();
        match changes.iter().find(|change| !change.is_moved) {
            Some(&staying) => vec![staying],
            None if changes.is_empty() => vec![Change { old: Some(old), ..Change::default() }],
            None => changes,
        }
    }

    fn difference(&self, old: Declaration<'o>, new: Declaration<'n>) -> Change<'o, 'n> {
        let is_moved = match (old.owner(), new.owner(), old, new) {
            (Some(before), Some(now), ..) => !self.has_key(Declaration::Class(now), &before.key()),
            (None, None, Declaration::Class(before), Declaration::Class(now)) => before.package() != now.package(),
            _ => true,
        };
        let (before, now) = (erased_types(self.old, old), erased_types(self.new, new));
        let is_final = |it: Option<Modifiers>| it.is_some_and(|it| it.is_final);
        Change {
            is_made_static: new.is_static() && !old.is_static(),
            is_made_final: is_final(new.modifiers()) && !is_final(old.modifiers()),
            old: Some(old),
            new: Some(new),
            is_renamed: old.name() != new.name(),
            is_moved,
            is_retyped: before.len() != now.len()
                || !before.into_iter().zip(now).all(|(it, now)| self.is_same(it, now)),
            has_other_visibility: old.modifiers().map(|it| it.visibility) != new.modifiers().map(|it| it.visibility),
        }
    }

    pub fn is_same_erasure(&self, old: Type<'o>, new: Type<'n>) -> bool {
        self.is_same(self.old.erasure(old), self.new.erasure(new))
    }

    fn is_same(&self, old: Type<'o>, new: Type<'n>) -> bool {
        match (old, new) {
            (Type::Array(&old), Type::Array(&new)) => self.is_same(old, new),
            (Type::Class(old), Type::Class(new)) => self.has_key(Declaration::Class(new.class), &old.class.key()),
            _ => self.old.type_key(old) == self.new.type_key(new),
        }
    }
}

/// Of what Lombok generates, the members that frameworks look for.
fn is_known_outside(member: Declaration<'_>) -> bool {
    let role = member.generated().map(|it| it.role);
    matches!(role, Some(Role::Getter | Role::Setter | Role::Constructor(_) | Role::BuilderClass))
}

/// The type of a field, or the result and parameters of a method.
fn erased_types<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Vec<Type<'p>> {
    let types = match declaration {
        Declaration::Field(field) => vec![program.field_type(field)],
        Declaration::Method(method) => {
            [&[program.signature(method).result], program.signature(method).parameters].concat()
        }
        _ => Vec::new(),
    };
    types.into_iter().map(|type_| program.erasure(type_)).collect()
}
