//! Generic values that may not be of their type (JLS 4.12.2), so that a cast which the compiler adds can fail.

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::Declaration;
use crate::flow::enclosing_member;
use crate::program::{Program, deeper};
use crate::types::{Type, Wildcard};

impl<'p> Program<'p> {
    /// The unchecked conversion that puts in doubt the type of a call's result or of a field, if the compiler casts that.
    pub fn pollution_of(&self, value: Node<'p>) -> Option<Node<'p>> {
        let member = self.referent(value).filter(|_| matches!(value.kind(), Kind::Call | Kind::FieldAccess))?;
        let declared = match member {
            Declaration::Method(method) => self.signature(method).result,
            Declaration::Field(field) => self.field_type(field),
            _ => return None,
        };
        let Type::Variable(variable) = declared else { return None };
        if self.erasure(declared) == self.erasure(self.type_of(value)) {
            return None;
        }
        // A class may well keep its own elements as objects, but `<T> T get()` returns whatever its caller wishes.
        let is_own = variable.node().zip(member.node()).is_some_and(|(it, method)| method.contains(it));
        is_own.then(|| self.unchecked_use(member)).flatten().or_else(|| {
            let mut operands = value.get(Field::Receiver).into_iter().chain(value.list(Field::Arguments));
            operands.find_map(|it| self.unchecked_source(it))
        })
    }

    /// An unchecked conversion on the way of a generic object.
    fn unchecked_source(&self, value: Node<'p>) -> Option<Node<'p>> {
        if self.type_of(value).arguments().is_empty() {
            return None;
        }
        if let Some(operand) = value.get(Field::Operand).filter(|_| value.is(Kind::Cast)) {
            return self.is_unchecked(operand, self.type_of(value)).then_some(value);
        }
        let own = self.referent(value).and_then(|it| self.unchecked_use(it));
        own.or_else(|| deeper(|| self.unchecked_source(value.get(Field::Receiver)?)))
    }

    /// A value that a variable is given or a method returns unchecked, or a use of the variable as a raw type.
    fn unchecked_use(&self, declaration: Declaration<'p>) -> Option<Node<'p>> {
        let node = declaration.node()?;
        self.effects.pollution.get_or_guarded(node, None, || {
            let given = |value: Node<'p>| {
                let is_converted = self.is_raw(self.type_of(value)) && self.target_type(value).is_some_and(is_specific);
                let is_cast = value.is(Kind::Cast)
                    && value.get(Field::Operand).is_some_and(|it| self.is_unchecked(it, self.type_of(value)));
                (is_converted || is_cast).then_some(value).or_else(|| self.unchecked_source(value))
            };
            let scope = match declaration {
                Declaration::Method(_) => {
                    let returns = node.descendants().filter(|it| it.is(Kind::Return));
                    return returns.filter_map(|it| it.get(Field::Value)).find_map(given);
                }
                Declaration::Local(_) => enclosing_member(node)?,
                Declaration::Field(_) => node.ast().root(),
                _ => return None,
            };
            let names = scope.descendants().filter(|it| matches!(it.kind(), Kind::Name | Kind::FieldAccess));
            let mut uses = names.filter(|&it| it.name() == node.name() && self.referent(it) == Some(declaration));
            node.get(Field::Initializer).and_then(given).or_else(|| {
                uses.find_map(|name| match name.place()? {
                    (assignment, Field::Target) => given(assignment.get(Field::Value)?),
                    (cast, Field::Operand) if cast.is(Kind::Cast) => {
                        (self.is_raw(self.type_of(cast)) || self.is_unchecked(name, self.type_of(cast))).then_some(cast)
                    }
                    _ => self.target_type(name).filter(|&it| self.is_raw(it)).map(|_| name),
                })
            })
        })
    }

    fn is_unchecked(&self, operand: Node<'p>, target: Type<'p>) -> bool {
        let own = self.type_of(operand);
        is_specific(target) && !self.is_subtype(own, target).is_possible()
    }
}

/// Whether a type says more than a cast can check.
fn is_specific(type_: Type<'_>) -> bool {
    matches!(type_, Type::Variable(_))
        || type_.arguments().iter().any(|it| !matches!(it, Type::Wildcard(Wildcard::Unbounded)))
}
