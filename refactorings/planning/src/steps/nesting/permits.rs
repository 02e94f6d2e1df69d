//! A sealed type without a `permits` clause permits only the classes of its own file (JLS 8.1.6).

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, is_type_declaration};

use crate::plan::Plan;
use crate::steps::{modifiers, new_types};

/// Writes the clause for each sealed type that is parted from a subtype when these types leave their files.
pub fn write_out<'p>(plan: &mut Plan<'_, 'p>, leaving: &[Node<'p>]) {
    let program = plan.program();
    let mut units: Vec<Node<'p>> = leaving.iter().map(|it| it.ast().root()).collect();
    units.sort_unstable_by_key(|unit| unit.file());
    units.dedup();
    let carrier = |node: Node<'p>| std::iter::once(node).chain(node.ancestors()).find(|it| leaving.contains(it));
    let lacks_clause =
        |it: &Node<'p>| is_type_declaration(*it) && it.has_modifier(Kind::Sealed) && it.list(Field::Permits).len() == 0;
    for sealed in units.into_iter().flat_map(Node::descendants).filter(lacks_clause) {
        let subtypes = program.class_of(sealed).map(|it| program.permitted_subclasses(it)).unwrap_or_default();
        if subtypes.iter().filter_map(|it| it.node()).any(|it| carrier(it) != carrier(sealed)) {
            for subtype in subtypes {
                // Before Java 24, the header of a top-level type cannot name what is private in it.
                let hidden =
                    subtype.and_enclosing().filter_map(Class::node).filter(|it| it.has_modifier(Kind::Private));
                for node in
                    hidden.filter(|&it| sealed.parent() == Some(sealed.ast().root()) && carrier(it) == carrier(sealed))
                {
                    modifiers::remove(plan, node, Kind::Private);
                }
                let name = plan.class_name(subtype);
                new_types::append(plan, sealed, Field::Permits, name);
            }
        }
    }
}
