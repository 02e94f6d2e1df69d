//! The names of a member class whose outer class is no longer part of its type.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration};

use crate::plan::Plan;

#[derive(Clone, Copy, PartialEq)]
pub enum Becomes {
    Static,
    TopLevel,
}

/// Drops what no longer belongs before a name, and returns that as it is now. The check adds what it then lacks.
pub fn respell<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, mention: Node<'p>, becomes: Becomes) -> NodeRef {
    let program = plan.program();
    let before = |it: &Node<'p>| it.get(Field::Qualifier).or(it.get(Field::Receiver)).or(it.get(Field::Base));
    let qualifiers: Vec<Node<'p>> = std::iter::successors(before(&mention), before).collect();
    let is_generic = qualifiers.iter().any(|it| it.is(Kind::Parameterized));
    let is_in_full = qualifiers.last().is_some_and(|&it| matches!(program.referent(it), Some(Declaration::Package(_))));
    let is_anew = match qualifiers.is_empty() {
        // The check would keep the type arguments that the outer class had here.
        true => {
            class.is_inner_member() && program.this_type(class).as_class_type().is_some_and(|it| it.outer.is_some())
        }
        false => becomes == Becomes::TopLevel && (is_generic || !is_in_full),
    };
    let is_imported = mention.ancestors().any(|it| it.kind().is_import());
    if is_anew && !is_imported && mention.list(Field::Modifiers).len() == 0 {
        let name = if mention.kind().is_type() { plan.class_name(class) } else { plan.class_receiver(class) };
        return plan.replace(mention, name);
    }
    for whole in qualifiers.into_iter().filter(|it| it.is(Kind::Parameterized)) {
        if let Some(base) = whole.get(Field::Base) {
            plan.replace(whole, Code::moved(base));
        }
    }
    mention.into()
}
