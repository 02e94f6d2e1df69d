//! Which variables keep their value.

pub use jrefactor_java::is_assigned;
use jrefactor_java::{Field, Kind, Node};

use crate::declarations::modifiers::Visibility;
use crate::declarations::{ClassField, Declaration};
use crate::program::Program;

/// The method, lambda, initialiser or field whose code holds the node.
fn frame_of(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|it| it.is(Kind::Lambda) || matches!(it.role(), Some(Field::Members | Field::Constants)))
}

impl<'p> Program<'p> {
    /// Whether no call can change the field of an object that exists: it is final, or the project assigns it only while
    /// its own object or class is being initialised.
    pub fn is_settled(&self, field: ClassField<'p>) -> bool {
        let modifiers = field.modifiers();
        if modifiers.is_final || modifiers.is_volatile {
            return modifiers.is_final;
        }
        let Some(declaration) = field.node() else { return false };
        self.effects.settled_fields.get_or(field, || {
            let is_settled_in =
                |root| self.assignments(Declaration::Field(field), root).all(|it| self.initializes(it, field));
            // An annotation may tell a framework to set the field.
            let is_annotated = declaration.parent().is_some_and(|it| it.has_modifier(Kind::Annotation));
            let has_setter = self.generated_for(declaration, crate::Role::Setter).is_some();
            if is_annotated || has_setter || !is_settled_in(declaration.ast().root()) {
                return false;
            }
            modifiers.visibility == Visibility::Private || {
                let files = self.sources.files_mentioning(&[field.name()]);
                files.into_iter().all(|file| self.sources.ast(file).is_some_and(|ast| is_settled_in(ast.root())))
            }
        })
    }

    /// The names below `root` that are assigned and denote the variable, or may.
    pub(super) fn assignments(&self, variable: Declaration<'p>, root: Node<'p>) -> impl Iterator<Item = Node<'p>> {
        let named = match root.is(Kind::Unit) {
            true => root.ast().nodes_named(variable.name()),
            false => root.descendants().filter(|it| it.name() == variable.name()).collect(),
        };
        let names = named.into_iter().filter(|it| matches!(it.kind(), Kind::Name | Kind::FieldAccess));
        names.filter(move |&it| is_assigned(it) && self.referent(it).is_none_or(|found| found == variable))
    }

    fn initializes(&self, target: Node<'p>, field: ClassField<'p>) -> bool {
        let is_own = target.get(Field::Receiver).is_none_or(|it| it.is(Kind::This));
        let frame = frame_of(target).filter(|it| is_own && it.parent() == field.owner().node());
        frame.is_some_and(|frame| {
            matches!(frame.kind(), Kind::Constructor | Kind::Initializer)
                && frame.has_modifier(Kind::Static) == field.is_static()
        })
    }

    /// Whether anything but its declaration gives a local a value.
    pub(super) fn is_reassigned(&self, local: Node<'p>) -> bool {
        !self.assignments_to(local).is_empty()
    }

    /// Whether an expression is a variable, or a path of fields, that has one value wherever it stands.
    pub(super) fn is_fixed_path(&self, mut path: Node<'p>) -> bool {
        loop {
            let is_fixed = match self.referent(path).filter(|_| matches!(path.kind(), Kind::Name | Kind::FieldAccess)) {
                Some(Declaration::Local(local)) => !self.is_reassigned(local),
                Some(Declaration::Field(field)) => field.modifiers().is_final,
                Some(_) => true,
                None => path.is(Kind::This),
            };
            match path.get(Field::Receiver) {
                Some(receiver) if is_fixed => path = receiver,
                _ => return is_fixed,
            }
        }
    }
}
