//! Repairs to the header of a method or class that no longer suits its place.

use jrefactor_java::{Code, Field, Kind, Node};

use super::comparison::Comparison;
use super::repair::{Edit, Repair, Tier};

impl<'n> Comparison<'_, '_, 'n> {
    /// A method that promises `@SafeVarargs` stays closed to overriding where it can, and gives up the promise otherwise.
    pub fn keep_varargs_safe(&self, annotation: Node<'n>) -> Option<Repair> {
        let node = annotation.parent()?;
        let method = self.new.method_of(node)?;
        let may_be_final = method.is_variable_arity() && !method.is_abstract() && !method.owner().is_interface();
        let edit = if may_be_final { Edit::MakeFinal(node.into()) } else { Edit::Delete(annotation.into()) };
        Some(Repair::new(Tier::Types).with(edit))
    }

    /// A receiver parameter has the type of its method's class. Where that has no name, it goes.
    pub fn retype_receiver(&self, receiver: Node<'n>) -> Option<Repair> {
        let (method, mut repair) = (self.new.method_of(receiver.parent()?)?, Repair::new(Tier::Types));
        let edit = match method.is_static() || method.owner().is_anonymous() {
            true => Edit::Delete(receiver.into()),
            false => {
                Edit::Replace(receiver.get(Field::Type)?.into(), repair.type_code(self.new.this_type(method.owner()))?)
            }
        };
        Some(repair.with(edit))
    }

    /// An anonymous class may have a method that overrides nothing once its `<>` is written out.
    pub fn fill_diamond(&self, method: Node<'n>) -> Option<Repair> {
        let created = method.parent().filter(|it| it.is(Kind::New))?;
        let diamond = created.get(Field::Type)?.get(Field::TypeArguments).filter(|list| list.is_empty())?;
        let (inferred, mut repair) = (self.new.invocation(created).ok()?.result.arguments(), Repair::new(Tier::Types));
        let written = inferred.iter().map(|&it| repair.type_code(it)).collect::<Option<Vec<Code>>>()?;
        (!written.is_empty()).then(|| repair.with(Edit::Replace(diamond.into(), Code::list(written))))
    }
}
