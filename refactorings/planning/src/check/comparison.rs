//! Which parts of the edited program correspond to which of the old one.

use std::sync::Mutex;

use jrefactor_java::{Draft, Kind, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration, Key, Program, Type, enclosing_member, is_type_declaration};
use rustc_hash::FxHashMap;

use crate::plan::{Intent, Intents, Meaning, Promise};

/// The edits and what was said about them, indexed once for all threads.
pub(super) struct Edits<'a> {
    pub draft: &'a Draft<'a>,
    pub intents: &'a Intents,
    /// For an old declaration, its copies and stand-ins, whether they are in place or not.
    successors: FxHashMap<NodeRef, Vec<NodeRef>>,
    promised: FxHashMap<Promise, Vec<NodeRef>>,
    /// For a node of the draft, the positions of the instantiations and rehostings that have it as their root.
    instantiated: Roots,
    rehosted: Roots,
    /// Whether a package of the old program is left without types, as far as that has been asked.
    pub emptied_packages: Mutex<FxHashMap<String, bool>>,
}

struct Roots(FxHashMap<NodeRef, Vec<usize>>);

impl Roots {
    fn new(roots: impl Iterator<Item = NodeRef>) -> Self {
        let mut positions = FxHashMap::<_, Vec<_>>::default();
        roots.enumerate().for_each(|(position, root)| positions.entry(root).or_default().push(position));
        Roots(positions)
    }

    fn around(&self, node: Node<'_>) -> impl Iterator<Item = usize> {
        let lineage = std::iter::successors(Some(node).filter(|_| !self.0.is_empty()), |it| it.container());
        lineage.filter_map(|it| self.0.get(&it.reference())).flatten().copied()
    }
}

impl<'a> Edits<'a> {
    pub fn new(draft: &'a Draft<'a>, intents: &'a Intents) -> Self {
        let mut edits = Edits {
            draft,
            intents,
            successors: FxHashMap::default(),
            promised: FxHashMap::default(),
            instantiated: Roots::new(intents.instantiations.iter().map(|it| it.root)),
            rehosted: Roots::new(intents.rehostings.iter().map(|it| it.root)),
            emptied_packages: Mutex::default(),
        };
        let made = draft.files().flat_map(|(_, state)| state.new_nodes()).filter(|&node| is_declaration(node));
        for node in made.map(NodeRef::from).chain(intents.stand_ins.keys().copied()) {
            for old in edits.identities(node).collect::<Vec<NodeRef>>() {
                edits.successors.entry(old).or_default().push(node);
            }
            if let Some(&Intent::Declares(promise)) = edits.intent(node) {
                edits.promised.entry(promise).or_default().push(node);
            }
        }
        edits
    }

    pub fn intent(&self, node: NodeRef) -> Option<&'a Intent> {
        self.intents.marked.get(self.draft.mark(node)? as usize)
    }

    /// What a reference must denote.
    pub fn meaning(&self, node: NodeRef) -> Meaning {
        match (self.intents.meanings.get(&node), self.intent(node)) {
            (Some(meaning), _) | (None, Some(Intent::Denotes(meaning))) => meaning.clone(),
            _ => self.draft.origin(node).map_or(Meaning::Any, Meaning::Like),
        }
    }

    /// The old declarations that a new one counts as.
    fn identities(&self, node: NodeRef) -> impl Iterator<Item = NodeRef> {
        let marked = if let Some(&Intent::StandsFor(old)) = self.intent(node) { Some(old) } else { None };
        self.draft
            .origin(node)
            .into_iter()
            .chain(marked)
            .chain(self.intents.stand_ins.get(&node).into_iter().flatten().copied())
    }
}

fn is_declaration(node: Node<'_>) -> bool {
    use Kind::{Declarator, EnumConstant, Labeled, New, ResourceVariable, TypeParameter, TypePattern};
    let kind = node.kind();
    kind.is_member()
        || kind.is_parameter()
        || matches!(kind, Declarator | EnumConstant | Labeled | New | ResourceVariable | TypeParameter | TypePattern)
}

fn node_of(key: &Key) -> Option<NodeRef> {
    match *key {
        Key::Class(node)
        | Key::TypeParameter(node)
        | Key::Field(node)
        | Key::Method(node)
        | Key::Generated(node, _)
        | Key::Local(node)
        | Key::Label(node) => Some(node),
        _ => None,
    }
}

/// What a reference must denote, once its meaning is worked out.
#[derive(Clone, Debug)]
pub(super) enum Wanted {
    Key(Key),
    Promise(Promise),
}

/// The two programs, on one thread.
pub(super) struct Comparison<'c, 'o, 'n> {
    pub old: &'c Program<'o>,
    pub new: &'c Program<'n>,
    pub edits: &'c Edits<'c>,
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The old node that a new one is, or is a copy of.
    pub fn origin(&self, node: Node<'n>) -> Option<Node<'o>> {
        self.old.node(self.edits.draft.origin(node)?)
    }

    /// The old node in whose place a new one stands.
    pub fn predecessor(&self, node: Node<'n>) -> Option<Node<'o>> {
        self.old.node(self.edits.draft.predecessor(node)?)
    }

    /// Whether a declaration of the new program is, or counts as, the wanted one.
    pub fn is(&self, declaration: Declaration<'n>, wanted: &Wanted) -> bool {
        match (wanted, declaration.node().map(NodeRef::from)) {
            (Wanted::Key(key), _) => self.has_key(declaration, key),
            (Wanted::Promise(promise), Some(node)) => {
                matches!(self.edits.intent(node), Some(Intent::Declares(made)) if made == promise)
            }
            (Wanted::Promise(_), None) => false,
        }
    }

    pub fn has_key(&self, declaration: Declaration<'n>, key: &Key) -> bool {
        if let Key::Generated(old, role) = *key {
            return declaration.generated().is_some_and(|it| it.role == role && self.counts_as(it.source, old));
        }
        if let (Some(node), Some(old)) = (declaration.node(), node_of(key)) {
            return self.counts_as(node, old);
        }
        match (declaration, key) {
            // The constructor that the language added is as good as one that is written out, and the other way round.
            (Declaration::Method(method), Key::NamedMethod { owner, name, descriptor }) if descriptor.is_empty() => {
                method.name() == name && self.has_key(Declaration::Class(method.owner()), owner)
            }
            (Declaration::Package(name), Key::Package(old)) => name == self.package_now(old),
            _ => declaration.key() == *key,
        }
    }

    /// Whether a declaring node is an old one, a copy of it, or stands for it.
    pub fn counts_as(&self, node: Node<'n>, old: NodeRef) -> bool {
        node.reference() == old || self.edits.identities(node.into()).any(|identity| identity == old)
    }

    pub fn package_now<'s>(&'s self, old: &'s str) -> &'s str {
        self.edits.intents.renamed_packages.iter().find(|(from, _)| from == old).map_or(old, |(_, to)| to)
    }

    /// The declarations of the new program that count as the wanted one.
    pub fn successors(&self, wanted: &Wanted) -> Vec<Declaration<'n>> {
        let (own, nodes) = match wanted {
            Wanted::Key(key) => {
                (self.new.declaration(key), node_of(key).and_then(|old| self.edits.successors.get(&old)))
            }
            Wanted::Promise(promise) => (None, self.edits.promised.get(promise)),
        };
        let nodes =
            nodes.into_iter().flatten().filter_map(|&node| self.new.node(node)).filter(|node| node.is_attached());
        let declared = nodes.filter_map(|node| match wanted {
            Wanted::Key(Key::Method(_)) => self.new.method_of(node).map(Declaration::Method),
            Wanted::Key(Key::Generated(_, role)) => self.new.generated_for(node, *role),
            _ => self.new.declared_by(node),
        });
        own.into_iter().chain(declared.filter(|&other| Some(other) != own)).collect()
    }

    /// The old class that a new one is, or is a copy of.
    pub fn old_class(&self, class: Class<'n>) -> Option<Class<'o>> {
        self.old.class_of(self.origin(class.node()?)?)
    }

    /// Whether a member of the new program was in another class.
    pub fn has_moved(&self, member: Declaration<'n>) -> bool {
        let before = member.node().and_then(|node| self.old.declared_by(self.origin(node)?)?.owner());
        before.is_some() && before != member.owner().and_then(|owner| self.old_class(owner))
    }

    /// An old type in the new program, if it can be written at a place there.
    pub fn type_at(&self, old: Type<'o>, at: Node<'n>) -> Option<Type<'n>> {
        let first = (!old.is_primitive()).then(|| self.edits.instantiated.around(at).min()).flatten();
        let Some(instantiation) = first.map(|position| &self.edits.intents.instantiations[position]) else {
            return self.same_type_at(old, at);
        };
        let pairs = instantiation.arguments.iter().filter_map(|(key, argument)| match self.old.declaration(key)? {
            Declaration::TypeParameter(variable) => Some((variable, self.old.type_by_key(argument))),
            _ => None,
        });
        let instance = || self.same_type_at(self.old.substitute(old, &pairs.collect()), at);
        // The subtree may also hold code from elsewhere, whose type parameters are still its own.
        let source = self.old.node(instantiation.source)?;
        if self.predecessor(at).is_some_and(|before| source.contains(before)) {
            return instance();
        }
        self.same_type_at(old, at).or_else(instance)
    }

    fn same_type_at(&self, old: Type<'o>, at: Node<'n>) -> Option<Type<'n>> {
        let mut key = self.old.type_key(self.old.upward_projection(old));
        key.map_nodes(&|node| self.successor_around(node, at));
        let type_ = self.new.type_by_key(&key);
        let is_out_of_scope = |part: Type<'n>| match part {
            Type::Variable(variable) => !self
                .new
                .lookup_type(at, variable.name())
                .is_ok_and(|found| found.declaration == Declaration::TypeParameter(variable)),
            other => other == Type::Unknown,
        };
        (type_.is_denotable() && !type_.any(&mut |part| is_out_of_scope(part))).then_some(type_)
    }

    /// Of the copies of a class or type parameter, the one that came along with the code at `at`.
    fn successor_around(&self, old: NodeRef, at: Node<'n>) -> NodeRef {
        let copies = self.edits.successors.get(&old).into_iter().flatten().filter_map(|&node| self.new.node(node));
        let copies: Vec<Node<'n>> = copies.filter(|copy| copy.is_attached()).collect();
        let near = copies.iter().find(|copy| {
            copy.ancestors().find(|owner| owner.kind().is_member()).is_some_and(|owner| owner.contains(at))
        });
        let is_gone = || !self.new.node(old).is_some_and(Node::is_attached);
        near.or(copies.first().filter(|copy| is_type_declaration(**copy) && is_gone()))
            .map_or(old, |copy| copy.reference())
    }

    /// The class of the new program whose instance must stand in for that of `class` around `old`.
    pub fn host(&self, node: Node<'n>, old: Node<'o>, class: Class<'o>) -> Option<Class<'n>> {
        let key = class.key();
        let around = |key: &Key| {
            self.new.enclosing_class(node)?.and_enclosing().find(|&outer| self.has_key(Declaration::Class(outer), key))
        };
        let rehostings = &self.edits.intents.rehostings;
        if let Some(last) = self.edits.rehosted.around(node).filter(|&it| rehostings[it].old == key).max() {
            return around(&rehostings[last].new);
        }
        // Most code stays in its class, which is quick to find even from deep in a chain.
        let stays = node.reference() == old.reference() && self.old.enclosing_class(old) == Some(class);
        if let Some(same) = self.new.enclosing_class(node).filter(|it| stays && it.key() == key) {
            return Some(same);
        }
        let moved_member = || {
            let member = old.ancestors().find(|member| member.kind().is_member() && member.parent() == class.node())?;
            let is_part =
                |part: Node<'o>| part == member || (part.is(Kind::Declarator) && part.parent() == Some(member));
            let moved = node.ancestors().find(|&ancestor| self.origin(ancestor).is_some_and(is_part))?;
            enclosing_member(moved)?.parent().and_then(|owner| self.new.class_of(owner))
        };
        moved_member().or_else(|| around(&key))
    }
}
