//! What a change leaves behind that no person would write. It is mended only where the edits made it.
//!
//! The tidier program is compared with the old one once more, and is given up if anything is found.

mod arrays;
mod flags;
mod locals;
mod operators;
mod qualifiers;
mod warnings;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};

use super::comparison::Comparison;
use super::{Checking, MOST_ROUNDS};
use crate::plan::{Meaning, Plan};
use crate::problem::Problem;
use crate::steps::{declarators, suppressions};

enum Leftover {
    /// An expression, and a plainer one that means the same.
    Clumsy(NodeRef, Code),
    Nested(operators::Nested),
    /// An `if`, and the statements of the branch that it always takes.
    Settled(NodeRef, Vec<Code>),
    /// An array whose elements can be the arguments.
    Packed(NodeRef),
    /// A use of a static member that needs no class before it.
    Qualified(NodeRef, Meaning),
    /// A declarator.
    Dead(NodeRef),
    /// A declarator without a value, and the statement after it, which gives it one.
    Blank {
        variable: NodeRef,
        statement: NodeRef,
    },
}

impl Plan<'_, '_> {
    pub(super) fn tidy(&mut self, checking: Checking) {
        let (mut leftovers, mut exposed) = self.with_comparison(|it| (it.leftovers(), it.exposed_warnings()));
        if !leftovers.is_empty() && !self.is_verbatim {
            let mut tidier = self.clone();
            for _ in 0..MOST_ROUNDS {
                leftovers.into_iter().for_each(|leftover| _ = leftover.mend(&mut tidier));
                leftovers = tidier.with_comparison(|it| it.leftovers());
                if leftovers.is_empty() {
                    break;
                }
            }
            let (findings, changes) = tidier.compare(checking);
            let is_new = |problem: &Problem| problem.is_error() && !self.problems.contains(problem);
            if !findings.iter().filter_map(|it| it.problem.as_ref()).any(is_new) {
                *self = tidier;
                self.touched = changes.declarations;
                exposed = self.with_comparison(|it| it.exposed_warnings());
            }
        }
        for (declaration, key) in exposed {
            suppressions::add(self, declaration, &key);
        }
    }
}

impl Leftover {
    fn mend(self, plan: &mut Plan<'_, '_>) -> Option<()> {
        match self {
            Leftover::Clumsy(node, code) => _ = plan.replace(node, code),
            Leftover::Nested(nested) => nested.flatten(plan)?,
            Leftover::Settled(choice, statements) => {
                statements.into_iter().for_each(|statement| _ = plan.insert(Place::Before(choice), statement));
                plan.delete(choice);
            }
            Leftover::Packed(array) => {
                let elements = plan.node(array)?.get(Field::Initializer)?.list(Field::Elements);
                for element in elements.map(Code::moved).collect::<Vec<_>>() {
                    plan.insert(Place::Before(array), element);
                }
                plan.delete(array);
            }
            Leftover::Qualified(access, meaning) => {
                let node = plan.node(access)?;
                let (qualifier, name) = (node.get(Field::Receiver)?.reference(), Code::name(node.name()));
                if node.is(Kind::Call) {
                    plan.delete(qualifier);
                } else {
                    let name = plan.denoting(meaning, name);
                    plan.replace(access, name);
                }
            }
            Leftover::Dead(variable) => declarators::delete(plan, variable),
            Leftover::Blank { variable, statement } => {
                let value = Code::moved(plan.node(statement)?.get(Field::Value)?.get(Field::Value)?);
                let slot = plan.node(variable)?.slot(Field::Initializer)?.reference();
                plan.insert(Place::Last(slot), value);
                plan.delete(statement);
            }
        }
        Some(())
    }
}

impl<'n> Comparison<'_, '_, 'n> {
    fn edited_units(&self) -> impl Iterator<Item = Node<'n>> {
        let files = self.edits.draft.files().filter(|(_, file)| !file.is_deleted);
        files.filter_map(|(_, file)| self.new.node(file.ast.root().reference()))
    }

    /// Of expressions within each other only the outermost, as mending it may change the others.
    fn leftovers(&self) -> Vec<Leftover> {
        let mut found = Vec::new();
        for mut nodes in self.edited_units().map(Node::descendants) {
            while let Some(node) = nodes.next() {
                if node.is_unedited() {
                    nodes.skip_children();
                } else if let Some(leftover) = self
                    .settled_choice(node)
                    .or_else(|| self.clumsy_operator(node))
                    .or_else(|| self.needless_array(node))
                {
                    found.push(leftover);
                    nodes.skip_children();
                } else {
                    found.extend(self.idle_locals(node));
                }
            }
        }
        found.extend(self.own_qualifiers());
        found
    }

    /// Whether the edits have put a node below another, one of the two being old. What is all new is as it was asked for.
    fn is_graft(&self, node: Node<'n>) -> bool {
        match (self.origin(node), node.parent().and_then(|it| self.origin(it))) {
            (Some(old), Some(parent)) => old.parent() != Some(parent),
            (old, parent) => old.is_some() || parent.is_some(),
        }
    }
}
