//! An initialiser that only holds on to an object, as `unmodifiableList(NAMES)` does, does not see what state that is in.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::reach::Touch;
use jrefactor_semantics::{Declaration, Program, formal_parameters, is_assigned};

use crate::steps::hierarchy::is_virtual;
use crate::uses;

/// Through how many calls a value is followed.
const DEPTH: u32 = 4;

/// Whether nothing looks into a value while the initialiser that makes these `touches` runs.
pub fn is_only_held<'p>(program: &Program<'p>, value: Node<'p>, touches: &[Touch<'p>]) -> bool {
    Holding { program, touches }.holds(value, DEPTH)
}

struct Holding<'a, 'p> {
    program: &'a Program<'p>,
    touches: &'a [Touch<'p>],
}

impl<'p> Holding<'_, 'p> {
    /// What a method returns is followed from its call, so a `return` ends the search only below the first level.
    fn holds(&self, value: Node<'p>, depth: u32) -> bool {
        let Some((parent, role)) = value.place() else { return false };
        let field = match (parent.kind(), role) {
            (Kind::Return, _) => return depth < DEPTH,
            (Kind::Call | Kind::New, Field::Arguments) => {
                return parent.get(Field::Members).is_none()
                    && self.is_held_by_callee(parent, value.index(), depth)
                    && self.holds(parent, depth);
            }
            (Kind::Declarator, _) => self.program.declared_by(parent),
            (Kind::Assign, Field::Value) if parent.parent().is_some_and(|it| it.is(Kind::ExpressionStatement)) => {
                parent.get(Field::Target).and_then(|it| self.program.referent(it))
            }
            _ => None,
        };
        let is_read = |field| self.touches.iter().any(|it| it.declaration == field && !is_assigned(it.at));
        field.is_some_and(|it| matches!(it, Declaration::Field(_)) && !is_read(it))
    }

    fn is_held_by_callee(&self, call: Node<'p>, position: usize, depth: u32) -> bool {
        let Some(Declaration::Method(method)) = self.program.referent(call) else { return false };
        let (owner, name) = (method.owner(), method.name());
        if (owner.package(), owner.name()) == ("java.util", "Collections") {
            return name.starts_with("unmodifiable") || name.starts_with("synchronized");
        }
        let is_plain = depth > 0 && !method.is_variable_arity() && (method.is_constructor() || !is_virtual(method));
        let header = method.node().filter(|it| is_plain && it.get(Field::Body).is_some());
        let Some((header, parameter)) = header.and_then(|it| Some((it, formal_parameters(it).nth(position)?))) else {
            return false;
        };
        let reads = uses::find(self.program, &[Declaration::Local(parameter)]).code;
        reads.into_iter().all(|it| self.closure_around(it, header).is_some_and(|it| self.holds(it, depth - 1)))
    }

    /// The outermost lambda or anonymous object that captures a read, or else the read. None if making it may run code.
    fn closure_around(&self, read: Node<'p>, method: Node<'p>) -> Option<Node<'p>> {
        let around = read.ancestors().take_while(|&it| it != method);
        match around.filter(|it| it.is(Kind::Lambda) || it.get(Field::Members).is_some()).last() {
            Some(object) if !object.is(Kind::Lambda) => {
                let base = self.program.type_of(object.get(Field::Type)?).class()?;
                (base.is_interface() && object.list(Field::Members).all(|it| it.is(Kind::Method))).then_some(object)
            }
            lambda => lambda.or(Some(read)),
        }
    }
}
