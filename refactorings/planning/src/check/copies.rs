//! A local or anonymous class that is copied becomes several classes, which shows in `equals` and in static state.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Program};

use super::comparison::{Comparison, Wanted};
use super::repair::Finding;
use crate::problem::Problem;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn copied_class(&self, node: Node<'n>) -> Option<Finding> {
        let old = self.origin(node).filter(|old| old.reference() != node.reference())?;
        let class = self.old.class_of(old).filter(|it| it.qualified_name().is_none())?;
        let problem = if has_static_state(self.old, class) {
            Problem::refusal(ProblemCode::SharedState, old, "each copy of this class would have its own static state")
        } else if minds_its_class(self.old, class) {
            let message = "this class would be copied, and its objects can tell that they are of different classes";
            Problem::risk(ProblemCode::SharedObject, old, message)
        } else {
            return None;
        };
        (self.successors(&Wanted::Key(class.key())).len() > 1)
            .then(|| Finding { problem: Some(problem.hint("make it a member class first")), repair: None })
    }
}

fn has_static_state<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let mut members = class.node().into_iter().flat_map(|it| it.list(Field::Members));
    program.declared_fields(class).iter().any(|&it| it.is_static() && program.field_constant(it).is_none())
        || members.any(|it| it.is(Kind::Initializer) && it.has_modifier(Kind::Static))
}

/// Whether it is a record, inherits or has code that asks for its class, or is tested for by name.
fn minds_its_class<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let asks = |it: Node<'p>| {
        it.is(Kind::Call) && it.name() == "getClass" && it.get(Field::Receiver).is_none_or(|it| it.is(Kind::This))
    };
    let tests = |it: Node<'p>| {
        matches!(it.kind(), Kind::InstanceOf | Kind::TypePattern | Kind::Cast | Kind::ClassLiteral)
            && it.get(Field::Type).is_some_and(|written| program.type_of(written).class() == Some(class))
    };
    let scope = class.node().filter(|_| !class.is_anonymous()).and_then(|it| it.parent()?.parent());
    class.kind() == ClassKind::Record
        || program.class_and_ancestors(class).filter_map(Class::node).any(|it| it.descendants().any(asks))
        || scope.is_some_and(|it| it.descendants().any(tests))
}
