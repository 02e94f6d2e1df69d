//! The private members that only deleted code used.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::{modifiers, serialization};
use jrefactor_planning::uses;
use jrefactor_semantics::{Declaration, Program, Visibility};
use rustc_hash::FxHashSet;

use super::removal::{Removal, Removals};
use super::users;

/// Annotations that do not hand a member to a framework.
const INERT_ANNOTATIONS: [&str; 7] =
    ["SuppressWarnings", "Deprecated", "SafeVarargs", "Nullable", "NonNull", "Nonnull", "CheckForNull"];

/// All that the targets reach is taken to go, and then given back while something that stays uses it. So members that
/// only use one another go too.
pub(super) fn extend<'p>(program: &Program<'p>, targets: Removals<'p>) -> Removals<'p> {
    let mut candidates = reached(program, &targets);
    loop {
        let all = Removals::new(targets.all.iter().chain(&candidates).cloned().collect());
        let count = candidates.len();
        candidates.retain(|it| users::is_unused(program, &all, it.declaration) && !is_last_constructor(&all, it.node));
        if candidates.len() == count {
            return all;
        }
    }
}

fn reached<'p>(program: &Program<'p>, targets: &Removals<'p>) -> Vec<Removal<'p>> {
    let mut pending: Vec<Node<'p>> = targets.all.iter().map(|it| it.node).collect();
    let (mut seen, mut found): (FxHashSet<Node<'p>>, _) = (pending.iter().copied().collect(), Vec::new());
    while let Some(code) = pending.pop() {
        let type_ = code.parent().filter(|_| code.is(Kind::Declarator)).and_then(|it| it.get(Field::Type));
        let nodes = type_.into_iter().chain([code]).flat_map(Node::descendants).filter(|&it| !uses::is_in_doc(it));
        for declaration in nodes.filter_map(|it| program.referent(it)) {
            let Some(node) = declaration.node().filter(|&it| it.file() == code.file() && seen.insert(it)) else {
                continue;
            };
            if !targets.take(node) && may_follow(program, declaration, node) {
                let removal = Removal::new(program, declaration, node);
                // A field whose initialiser has effects is better left than turned into a block.
                if removal.kept.as_ref().is_some_and(Vec::is_empty) {
                    pending.push(node);
                    found.push(removal);
                }
            }
        }
    }
    found
}

/// Whether it is a private member that nothing but code can rely on.
fn may_follow<'p>(program: &Program<'p>, member: Declaration<'p>, node: Node<'p>) -> bool {
    let holder = node.parent().filter(|_| node.is(Kind::Declarator)).unwrap_or(node);
    let is_inert = |it: Node<'p>| {
        !it.is(Kind::Annotation) || INERT_ANNOTATIONS.iter().any(|name| modifiers::is_annotation(it, name))
    };
    let is_known_to_lombok = matches!(member, Declaration::Field(field) if !field.is_static() && !program.generated_from(field.owner()).is_empty());
    holder.kind().is_member()
        && member.modifiers().is_some_and(|it| it.visibility == Visibility::Private)
        && holder.list(Field::Modifiers).all(is_inert)
        && !holder.has_modifier(Kind::Native)
        && !is_known_to_lombok
        && !serialization::is_serialization_hook(program, member, member.name())
}

/// A class that lost all its constructors would gain one that others can call.
fn is_last_constructor<'p>(removals: &Removals<'p>, node: Node<'p>) -> bool {
    let mut constructors = node.container().into_iter().flatten().filter(|it| it.is(Kind::Constructor));
    node.is(Kind::Constructor) && constructors.all(|it| removals.take(it))
}
