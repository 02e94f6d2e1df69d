//! Whether a class that has changed still looks the same to the code that the edits leave alone.
//!
//! A method may have moved into a new superclass, or have its types spelt in another way. Every file with a word like its
//! name would then be compared for nothing.

use jrefactor_java::{Field, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration, Method, Program, Signature, Type, TypeKey};

use super::comparison::{Comparison, Wanted};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// Whether a call of this name on the class finds what it found. Nothing outside the edits can know a new class.
    pub fn has_same_methods(&self, class: NodeRef, name: &str) -> bool {
        let Some(now) = self.new.node(class).filter(|it| it.is_attached()) else { return false };
        let Some(before) = self.old.node(class) else { return self.origin(now).is_none() };
        let Some((old, new)) = self.old.class_of(before).zip(self.new.class_of(now)) else { return false };
        let (had, has) =
            (self.old.member_methods(old, self.old.text(name)), self.new.member_methods(new, self.new.text(name)));
        let stays = |&before: &Method<'o>| has.iter().any(|&now| self.is_same_member((old, before), (new, now)));
        has_same_header(now) && old.package() == new.package() && had.len() == has.len() && had.iter().all(stays)
    }

    fn is_same_member(&self, (old, before): (Class<'o>, Method<'o>), (new, now): (Class<'n>, Method<'n>)) -> bool {
        let traits = |it: Method<'_>| {
            (it.modifiers(), it.is_variable_arity(), it.owner().is_interface(), it.owner().package().to_owned())
        };
        let has_same_bounds = now.node().and_then(|it| it.slot(Field::TypeParameters)).is_none_or(Node::is_unedited);
        self.has_key(Declaration::Method(now), &before.key())
            && traits(before) == traits(now)
            && has_raw_form(self.old, before.owner()) == has_raw_form(self.new, now.owner())
            && has_same_bounds
            && types_of(self.old, old, before).is_some_and(|types| Some(types) == types_of(self.new, new, now))
    }

    /// Whether a class has become another kind, such as a record, or has gained or lost a raw form.
    pub fn has_other_values(&self, before: Class<'o>) -> bool {
        self.successors(&Wanted::Key(before.key())).into_iter().any(|now| match now {
            Declaration::Class(now) => {
                now.kind() != before.kind() || has_raw_form(self.new, now) != has_raw_form(self.old, before)
            }
            _ => false,
        })
    }

    /// The types that a class has gained as ancestors, if all are new and not generic, and it has lost or changed none.
    pub fn inserted_ancestors(&self, class: NodeRef) -> Option<Vec<NodeRef>> {
        let now = self.new.node(class).filter(|&it| it.is_attached() && has_same_header(it))?;
        let (old, new) = (self.old.class_of(self.old.node(class)?)?, self.new.class_of(now)?);
        let (before, after) = (supertypes_of(self.old, old), supertypes_of(self.new, new));
        let is_kept = |it: &&(Class<'n>, TypeKey)| before.iter().any(|(_, key)| *key == it.1);
        let is_fresh = |it: &Node<'n>| self.origin(*it).is_none() && it.list(Field::TypeParameters).len() == 0;
        let gained = after.iter().filter(|it| !is_kept(it)).map(|(it, _)| Some(it.node().filter(is_fresh)?.into()));
        let keeps_all = after.iter().filter(is_kept).count() == before.len() && old.package() == new.package();
        gained.collect::<Option<Vec<NodeRef>>>().filter(|_| keeps_all)
    }
}

/// Its supertypes aside.
fn has_same_header(class: Node<'_>) -> bool {
    let parts = [Field::Modifiers, Field::TypeParameters, Field::Parameters, Field::Permits];
    parts.into_iter().filter_map(|part| class.slot(part)).all(Node::is_unedited)
}

/// The members of a raw type are erased, but not those that it inherits from a class that is not generic (JLS 4.8).
fn has_raw_form<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let own = program.this_type(class);
    program.erasure(own) != own
}

fn supertypes_of<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<(Class<'p>, TypeKey)> {
    let seen = |ancestor| program.as_super(program.this_type(class), ancestor).unwrap_or(Type::Unknown);
    program.ancestors(class).iter().map(|&ancestor| (ancestor, program.type_key(seen(ancestor)))).collect()
}

/// The types in a method's signature, as a member of the class and erased. `None` if one is unknown.
fn types_of<'p>(program: &Program<'p>, class: Class<'p>, method: Method<'p>) -> Option<Vec<Vec<TypeKey>>> {
    let Signature { parameters, result, thrown, .. } = program.signature_in(program.this_type(class), method);
    let erased: Vec<Type<'p>> = program.signature(method).parameters.iter().map(|&it| program.erasure(it)).collect();
    let key = |&type_: &Type<'p>| (!type_.any(&mut |part| part == Type::Unknown)).then(|| program.type_key(type_));
    [parameters, &[result], thrown, &erased].into_iter().map(|types| types.iter().map(key).collect()).collect()
}
