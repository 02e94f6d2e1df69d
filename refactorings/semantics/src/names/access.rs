//! Access control (JLS 6.6).

use jrefactor_java::{Field, Node};

use crate::declarations::modifiers::Visibility;
use crate::declarations::{Class, Declaration};
use crate::names::Unresolved;
use crate::program::Program;
use crate::types::Type;

impl<'p> Program<'p> {
    /// Whether code at `from` may use the declaration.
    ///
    /// `receiver` is the type of the expression before the dot, or the class being instantiated. It is `None` for a
    /// simple name, after `super`, and for the superclass constructor of an anonymous class.
    pub fn is_accessible(&self, declaration: Declaration<'p>, from: Node<'p>, receiver: Option<Type<'p>>) -> bool {
        declaration.modifiers().is_none_or(|modifiers| {
            modifiers.visibility == Visibility::Public
                || modifiers.visibility >= self.visibility_needed(declaration, from, receiver)
        })
    }

    /// The least visibility with which code at `from` could use the declaration.
    pub fn visibility_needed(
        &self,
        declaration: Declaration<'p>,
        from: Node<'p>,
        receiver: Option<Type<'p>>,
    ) -> Visibility {
        let home = match declaration {
            Declaration::Class(class) => Some(class),
            _ => declaration.owner(),
        };
        let Some(home) = home else { return Visibility::Private };
        if home
            .outermost()
            .node()
            .is_some_and(|top| top.file() == from.file() && self.outermost_declaration(from) == Some(top))
        {
            return Visibility::Private;
        }
        if home.package() == self.package_of(from) {
            return Visibility::Package;
        }
        let Some(owner) = declaration.owner() else { return Visibility::Public };
        let is_free = declaration.is_static() || matches!(declaration, Declaration::Class(_));
        let grants = |class: Class<'p>| {
            let is_own =
                |receiver| self.as_super(receiver, class).is_some() || !self.are_members_of_type_known(receiver);
            let is_constructor = matches!(declaration, Declaration::Method(method) if method.is_constructor());
            (self.is_subclass(class, owner) || !self.is_hierarchy_known(class))
                && (is_free || receiver.is_none_or(|receiver| !is_constructor && is_own(receiver)))
        };
        let is_anonymous_constructor = receiver.is_none() && crate::declarations::classes::has_anonymous_body(from);
        match is_anonymous_constructor || self.enclosing_class(from).is_some_and(|it| it.and_enclosing().any(grants)) {
            true => Visibility::Protected,
            false => Visibility::Public,
        }
    }

    /// The top-level class whose private members the node may use. Its header may not.
    fn outermost_declaration(&self, node: Node<'p>) -> Option<Node<'p>> {
        let unit = node.ast().root();
        match self.file_scope(node).is_compact {
            true => Some(unit),
            false => {
                let top = self.edges_above(node).last()?.child;
                let header = [Field::Modifiers, Field::TypeParameters, Field::Superclass, Field::Interfaces];
                (!header.into_iter().filter_map(|field| top.get(field)).any(|part| part.contains(node))).then_some(top)
            }
        }
    }

    /// The members of a class that is out of reach are out of reach too, even public ones.
    pub(crate) fn inaccessible_receiver(&self, receiver: Type<'p>, from: Node<'p>) -> Option<Unresolved<'p>> {
        let class = Declaration::Class(self.without_variables(receiver).class()?);
        (!self.is_accessible(class, from, None)).then_some(Unresolved::Inaccessible(class))
    }

    /// Whether code at `from` may name every class that the type mentions.
    pub fn is_type_accessible(&self, type_: Type<'p>, from: Node<'p>) -> bool {
        !type_.any(&mut |part| {
            part.class().is_some_and(|class| !self.is_accessible(Declaration::Class(class), from, None))
        })
    }
}
