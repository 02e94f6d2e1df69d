//! What doc comments refer to. They are looser than code: access and static contexts do not matter.

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::members::formal_parameters;
use crate::declarations::{Class, Declaration, Method};
use crate::names::{Binding, Resolution, Unresolved};
use crate::program::Program;

impl<'p> Program<'p> {
    pub(crate) fn documented_parameter(&self, tag: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let is_named = |parameter: &Node<'p>| parameter.name() == tag.name();
        let found = tag.parent().and_then(|owner| match tag.kind() {
            Kind::TypeParameterTag => self.declared_by(owner.list(Field::TypeParameters).find(is_named)?),
            _ if owner.is(Kind::CompactConstructor) => formal_parameters(owner).find(is_named).map(Declaration::Local),
            _ => self.declared_by(formal_parameters(owner).find(is_named)?),
        });
        found.ok_or(Unresolved::NotFound)
    }

    pub(crate) fn linked_member(&self, link: Node<'p>) -> Resolution<'p, Binding<'p>> {
        let qualifier = link.get(Field::Qualifier);
        let start = match qualifier {
            Some(qualifier) => self.erasure(self.type_of(qualifier)).class(),
            None => self.enclosing_class(link),
        };
        let mut otherwise = Unresolved::NotFound;
        for class in start.into_iter().flat_map(Class::and_enclosing) {
            if let Some(declaration) = self.linked_member_of(class, link) {
                return Ok(Binding { declaration, through: qualifier.is_none().then_some(class) });
            }
            if !self.are_members_known(class) {
                otherwise = Unresolved::Unknown;
            }
        }
        Err(otherwise)
    }

    fn linked_member_of(&self, class: Class<'p>, link: Node<'p>) -> Option<Declaration<'p>> {
        let (name, signature) = (link.name(), link.get(Field::Signature));
        let field = self.class_and_ancestors(class).find_map(|owner| self.declared_field(owner, name));
        if let (Some(field), None) = (field, signature) {
            return Some(Declaration::Field(field));
        }
        let constructors = if name == class.name() { self.constructors(class) } else { &[] };
        let mut methods = constructors
            .iter()
            .chain(self.member_methods(class, name))
            .copied()
            .chain(self.methods_in_hierarchy(class, name));
        methods
            .find(|&method| signature.is_none_or(|it| self.has_linked_signature(class, method, it)))
            .map(Declaration::Method)
    }

    fn has_linked_signature(&self, class: Class<'p>, method: Method<'p>, written: Node<'p>) -> bool {
        let (declared, seen) =
            (self.signature(method).parameters, self.signature_in(self.this_type(class), method).parameters);
        declared.len() == written.len()
            && written.children().enumerate().all(|(index, node)| {
                // A link may use the name of the method's own type parameter, which is not in scope at the link.
                let (erased, spelt) = (self.erasure(self.type_of(node)), self.type_of(node).to_string());
                [declared[index], seen[index]]
                    .iter()
                    .any(|&it| self.erasure(it) == erased || (!erased.is_known() && it.to_string() == spelt))
            })
    }
}
