//! `format(text, new Object[] {a, b})`, where the array stands for a variable-arity parameter that was only handed on.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Declaration, Method, Type};

use super::{Comparison, Leftover};
use crate::steps::written_type::is_variable_arity;

impl<'n> Comparison<'_, '_, 'n> {
    pub(super) fn needless_array(&self, array: Node<'n>) -> Option<Leftover> {
        let former = self.predecessor(Some(array).filter(|&it| it.is(Kind::NewArray) && self.origin(it).is_none())?)?;
        let (Declaration::Local(parameter), (call, Field::Arguments)) = (self.old.referent(former)?, array.place()?)
        else {
            return None;
        };
        let invocation = self.new.invocation(call).ok().filter(|it| !it.is_variable_arity && !it.is_unchecked)?;
        let (method, own) = (invocation.method, self.new.type_of(array));
        let elements: Vec<Type<'n>> =
            array.get(Field::Initializer)?.list(Field::Elements).map(|it| self.new.type_of(it)).collect();
        let declared = *self.new.signature(method).parameters.last()?;
        let makes_same_array = match declared.any(&mut |part| matches!(part, Type::Variable(_))) {
            true => {
                invocation.parameters.last() == Some(&own)
                    && !elements.is_empty()
                    && elements.iter().all(|&it| Some(self.new.boxed(it)) == own.component())
            }
            false => declared == own,
        };
        let may_be_the_array = matches!(elements[..], [Type::Null | Type::Array(_) | Type::Unknown]);
        let is_handed_on = is_variable_arity(parameter)
            && method.is_variable_arity()
            && array.index() + 1 == invocation.parameters.len()
            // A method handle takes its signature from the call.
            && method.owner().package() != "java.lang.invoke";
        (is_handed_on
            && makes_same_array
            && !may_be_the_array
            && !self.has_rival(call, method, array.index() + elements.len()))
        .then(|| Leftover::Packed(array.into()))
    }

    /// Whether an overload may take the call, once its last argument is spread and it has `count` in all.
    fn has_rival(&self, call: Node<'n>, method: Method<'n>, count: usize) -> bool {
        let site = call.get(Field::Receiver).and_then(|it| self.new.erasure(self.new.type_of(it)).class());
        let namesakes = match method.is_constructor() {
            true => self.new.constructors(method.owner()),
            false => self.new.member_methods(site.unwrap_or(method.owner()), method.name()),
        };
        namesakes.iter().filter(|&&other| other != method).any(|&other| {
            let parameters = self.new.signature(other).parameters;
            let fixed = &parameters[..parameters.len() - usize::from(other.is_variable_arity())];
            let leading = call.list(Field::Arguments).take(call.list(Field::Arguments).len() - 1);
            let fits = |(argument, &type_): (Node<'n>, &Type<'n>)| {
                self.new.is_assignable_expression(argument, self.new.erasure(type_)).is_possible()
            };
            (count == fixed.len() || other.is_variable_arity() && count > fixed.len()) && leading.zip(fixed).all(fits)
        })
    }
}
