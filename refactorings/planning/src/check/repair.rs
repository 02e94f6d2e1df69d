//! What the comparison finds, and the edits that mend it.

use jrefactor_java::{Code, Kind, NodeRef, Place};
use jrefactor_semantics::{Declaration, Type, Visibility};

use super::imports::{self, Import};
use crate::plan::{Intent, Meaning, Plan};
use crate::problem::Problem;
use crate::steps::{declarators, modifiers, types};

/// A fact that does not hold. One in a doc comment has no problem, since it is never a cause of refusal.
pub(super) struct Finding {
    pub problem: Option<Problem>,
    pub repair: Option<Repair>,
}

/// Repairs of a later tier wait for those of an earlier one, whose findings may be their only cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    /// Until a file knows its types, it knows nothing that they hand down.
    Imports,
    /// While the name of a class finds another, so do the uses of its members.
    Classes,
    Names,
    Types,
    LastResort,
}

pub(super) enum Edit {
    Replace(NodeRef, Code),
    Insert(Place, Code),
    Delete(NodeRef),
    Import(Import),
    /// Gives an import another path.
    Reimport(NodeRef, Import),
    /// Of a class, method or declarator.
    Widen(NodeRef, Visibility),
    MakeFinal(NodeRef),
}

/// Edits to make together. It is built on any thread, so its marks count from zero until it is applied.
pub(super) struct Repair {
    pub tier: Tier,
    edits: Vec<Edit>,
    marks: Vec<Meaning>,
}

impl Repair {
    pub fn new(tier: Tier) -> Repair {
        Repair { tier, edits: Vec::new(), marks: Vec::new() }
    }

    pub fn with(mut self, edit: Edit) -> Repair {
        self.edits.push(edit);
        self
    }

    pub fn at_tier(self, tier: Tier) -> Repair {
        Repair { tier, ..self }
    }

    pub fn push(&mut self, edit: Edit) {
        self.edits.push(edit);
    }

    pub fn changes_declaration(&self) -> bool {
        self.edits.iter().any(|edit| matches!(edit, Edit::Widen(..) | Edit::MakeFinal(_)))
    }

    /// The repair, unless it has no edit.
    pub fn finished(self) -> Option<Repair> {
        (!self.edits.is_empty()).then_some(self)
    }

    pub fn denoting(&mut self, meaning: impl Into<Meaning>, code: Code) -> Code {
        self.marks.push(meaning.into());
        code.marked(self.marks.len() as u32 - 1)
    }

    pub fn type_code<'n>(&mut self, type_: Type<'n>) -> Option<Code> {
        types::type_code(type_, &mut |declaration: Declaration<'n>, code| self.denoting(declaration, code))
    }
}

/// Outer nodes come first, and keep the ids of what they move, so repairs within them still find their places.
pub(super) fn apply(plan: &mut Plan<'_, '_>, repairs: impl Iterator<Item = Repair>) {
    let mut done = rustc_hash::FxHashSet::default();
    for repair in repairs {
        let first_mark = plan.intents.marked.len() as u32;
        plan.intents.marked.extend(repair.marks.into_iter().map(Intent::Denotes));
        for edit in repair.edits {
            match edit {
                // Two findings may call for the same repair.
                Edit::Replace(node, _)
                | Edit::Delete(node)
                | Edit::Reimport(node, _)
                | Edit::Insert(Place::First(node) | Place::Last(node), _)
                    if !done.insert(node) => {}
                Edit::Replace(node, code) => drop(plan.replace(node, renumbered(code, first_mark))),
                Edit::Insert(place, code) => drop(plan.insert(place, renumbered(code, first_mark))),
                Edit::Delete(node) => plan.delete(node),
                Edit::Import(import) => imports::add(plan, &import),
                Edit::Reimport(node, import) => imports::redirect(plan, node, &import),
                Edit::Widen(node, visibility) => widen(plan, node, visibility),
                Edit::MakeFinal(node) => modifiers::add(plan, node, Kind::Final),
            }
        }
    }
}

fn widen(plan: &mut Plan<'_, '_>, node: NodeRef, visibility: Visibility) {
    let declaration = declarators::isolate(plan, node);
    let is_wider = |wider: Visibility| {
        modifiers::keyword(wider)
            .is_some_and(|keyword| plan.node(declaration).is_some_and(|node| node.has_modifier(keyword)))
    };
    if ![Visibility::Protected, Visibility::Public].into_iter().any(|wider| wider >= visibility && is_wider(wider)) {
        modifiers::set_visibility(plan, declaration, visibility);
    }
}

fn renumbered(code: Code, first_mark: u32) -> Code {
    match code {
        Code::Node(tag, children) => {
            Code::Node(tag, children.into_iter().map(|child| renumbered(child, first_mark)).collect())
        }
        Code::Marked(mark, inner) => renumbered(*inner, first_mark).marked(first_mark + mark),
        other => other,
    }
}
