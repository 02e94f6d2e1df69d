//! The declarations that go, and the edits that take them out.

use jrefactor_java::{Field, FileId, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_semantics::{Declaration, Program, is_type_declaration};
use rustc_hash::FxHashSet;

use super::effects;

#[derive(Clone)]
pub(super) struct Removal<'p> {
    pub declaration: Declaration<'p>,
    pub node: Node<'p>,
    /// The parts of its initialiser that stay for their effects; `None` if it has some that cannot stay.
    pub kept: Option<Vec<Node<'p>>>,
}

impl<'p> Removal<'p> {
    pub fn new(program: &Program<'p>, declaration: Declaration<'p>, node: Node<'p>) -> Self {
        Removal { declaration, node, kept: effects::to_keep(program, node) }
    }
}

pub(super) struct Removals<'p> {
    /// The variables of one declaration are in their order.
    pub all: Vec<Removal<'p>>,
    nodes: FxHashSet<Node<'p>>,
    kept: FxHashSet<Node<'p>>,
}

impl<'p> Removals<'p> {
    pub fn new(mut all: Vec<Removal<'p>>) -> Self {
        let mut nodes = FxHashSet::default();
        all.retain(|it| nodes.insert(it.node));
        all.sort_by_key(|it| it.node.index());
        let kept = all.iter().flat_map(|it| it.kept.iter().flatten().copied()).collect();
        // The type, annotations and doc comment of variables go with the last of them.
        let holders = all.iter().filter(|it| it.node.is(Kind::Declarator)).filter_map(|it| it.node.parent());
        let emptied: Vec<_> = holders.filter(|it| it.list(Field::Declarators).all(|it| nodes.contains(&it))).collect();
        nodes.extend(emptied);
        Removals { all, nodes, kept }
    }

    /// Whether a node goes, by itself or with what is around it.
    pub fn take(&self, node: Node<'p>) -> bool {
        let mut stays = false;
        for it in std::iter::once(node).chain(node.ancestors()) {
            stays |= self.kept.contains(&it);
            if self.nodes.contains(&it) && !stays {
                return true;
            }
            // What is kept of an initialiser outlives its own declaration only.
            stays &= !matches!(it.kind(), Kind::Field | Kind::LocalVariables);
        }
        false
    }

    /// Whether no type of a file is left.
    pub fn take_file(&self, unit: Node<'p>) -> bool {
        let mut types = unit.list(Field::Members).filter(|it| !it.is(Kind::EmptyMember)).peekable();
        types.peek().is_some() && types.all(|it| self.nodes.contains(&it) && is_type_declaration(it))
    }

    /// Those that do not go with another.
    pub fn outermost(&self) -> impl Iterator<Item = &Removal<'p>> {
        self.all.iter().filter(|it| {
            let around = it.node.ancestors().nth(usize::from(it.node.is(Kind::Declarator)));
            !around.is_some_and(|around| self.take(around))
        })
    }

    pub fn carry_out(&self, plan: &mut Plan<'_, 'p>) {
        let mut files: FxHashSet<FileId> = FxHashSet::default();
        for Removal { declaration, node, kept } in self.outermost() {
            match kept.as_deref() {
                _ if self.take_file(node.ast().root()) => {
                    if files.insert(node.file()) {
                        plan.discard_file(node.file());
                    }
                }
                Some(kept @ [_, ..]) => effects::keep(plan, *declaration, *node, kept),
                _ => discard(plan, *node),
            }
        }
    }
}

/// Takes out a declaration, and the field or statement that holds nothing else.
pub(super) fn discard<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>) {
    let is_spent = |holder: &Node<'_>| holder.is(Kind::LocalType) || holder.list(Field::Declarators).len() == 1;
    let item = plan.node(node).and_then(Node::parent).filter(is_spent).map_or(node.reference(), Node::reference);
    plan.discard(item);
}
