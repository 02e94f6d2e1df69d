//! What Lombok adds to the code of a method: `val`, `@SneakyThrows`, `@Cleanup`, `@NonNull` and locks.

use jrefactor_java::{Field, Node};

use super::annotations::{elements, text};
use crate::declarations::Method;
use crate::formal_parameters;
use crate::program::Program;
use crate::types::Type;

impl<'p> Program<'p> {
    /// Whether a type's name is Lombok's `val` or `var`.
    pub(crate) fn is_lombok_var(&self, name: Node<'p>) -> bool {
        match name.name() {
            "val" => self.is_of_lombok(name, "val"),
            "var" => ["lombok.var", "lombok.experimental.var"].iter().any(|it| self.is_written_name_of(name, it)),
            _ => false,
        }
    }

    /// The exceptions that a method or constructor may throw without declaring them.
    pub(crate) fn sneakily_thrown(&self, method: Node<'p>) -> Vec<Type<'p>> {
        let Some(annotation) = self.lombok_annotation(method, "SneakyThrows") else { return Vec::new() };
        match elements(annotation, "value") {
            Some(literals) => literals.iter().filter_map(|it| it.get(Field::Type)).map(|it| self.type_of(it)).collect(),
            None => vec![self.lang_type("Throwable")],
        }
    }

    /// The method that is called on a `@Cleanup` variable at the end of its block.
    pub fn cleanup_method(&self, statement: Node<'p>) -> Option<&'p str> {
        Some(text(self.lombok_annotation(statement, "Cleanup")?, "value").unwrap_or("close"))
    }

    /// The annotation that makes a method hold a lock.
    pub fn lock_annotation(&self, method: Node<'p>) -> Option<Node<'p>> {
        ["Synchronized", "Locked", "Locked.Read", "Locked.Write"]
            .iter()
            .find_map(|it| self.lombok_annotation(method, it))
    }

    /// Whether a call does more than the written body, or a constructor's assignments, would show.
    pub(crate) fn has_hidden_code(&self, method: Method<'p>) -> bool {
        let is_checked = |it: Node<'p>| self.lombok_annotation(it, "NonNull").is_some();
        match (method.node(), method.generated()) {
            (Some(node), _) => {
                self.lock_annotation(node).is_some()
                    || formal_parameters(node).any(is_checked)
                    || node.list(Field::Body).any(|it| self.cleanup_method(it).is_some())
            }
            (_, Some(generated)) if method.is_constructor() => {
                generated.role == super::Role::Constructor(super::Arguments::Builder)
                    || generated.inputs.iter().copied().any(is_checked)
            }
            (_, Some(generated)) => generated.role != super::Role::Getter || self.is_lazy(generated.source),
            _ => false,
        }
    }
}
