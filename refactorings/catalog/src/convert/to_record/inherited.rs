//! A record cannot call `Object`'s own `equals`, `hashCode` and `toString`, so what they do is written out.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::statements::is_discarded;

/// Replaces each `super.toString()` and the like in the code of a class.
pub(super) fn write_out<'p>(plan: &mut Plan<'_, 'p>, class: Node<'p>) {
    let program = plan.program();
    let is_on_object = |call: &Node<'p>| {
        let receiver = call.get(Field::Receiver).filter(|it| it.is(Kind::Super) && it.get(Field::Qualifier).is_none());
        call.is(Kind::Call) && receiver.is_some() && program.enclosing_class(*call) == program.class_of(class)
    };
    let mut calls: Vec<Node<'p>> = class.descendants().filter(is_on_object).collect();
    calls.sort();
    for call in calls {
        if let Some(code) = meaning_of(plan, call).filter(|_| !is_discarded(plan, call)) {
            plan.replace(call, code);
        }
    }
}

fn meaning_of<'p>(plan: &mut Plan<'_, 'p>, call: Node<'p>) -> Option<Code> {
    let program = plan.program();
    let on_this = |name: &str| Code::call(None, name, Vec::new());
    let mut of_class = |class: &'static str, name: &str, argument: Code| {
        Code::call(Some(plan.class_receiver(program.lang_class(class))), name, vec![argument])
    };
    match call.name() {
        "hashCode" => Some(of_class("System", "identityHashCode", Code::this())),
        "toString" => {
            let class = Code::call(Some(on_this("getClass")), "getName", Vec::new());
            let start = Code::binary(class, BinaryOperator::Add, Code::parse_expression("\"@\"").ok()?);
            Some(Code::binary(start, BinaryOperator::Add, of_class("Integer", "toHexString", on_this("hashCode"))))
        }
        "equals" => {
            let other = plan.node(call)?.list(Field::Arguments).next()?;
            Some(Code::binary(Code::this(), BinaryOperator::Equal, Code::moved(other)))
        }
        _ => None,
    }
}
