//! Calls that no name in the source stands for.

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::classes::is_type_declaration;
use crate::declarations::{ClassKind, Declaration};
use crate::expressions::calls::Invocation;
use crate::expressions::overloads::{Request, Selection};
use crate::lombok::{Arguments, Role};
use crate::names::{Resolution, Unresolved};
use crate::program::Program;
use crate::types::Type;

/// The `this(..)` or `super(..)` that a constructor's body holds.
pub fn constructor_call(constructor: Node<'_>) -> Option<Node<'_>> {
    let mut values = constructor.list(Field::Body).filter_map(|statement| statement.get(Field::Value));
    values.find(|value| value.is(Kind::ThisCall) || value.is(Kind::SuperCall))
}

impl<'p> Program<'p> {
    /// The call that the node makes without naming it; `None` if it makes none.
    ///
    /// | node | calls |
    /// | --- | --- |
    /// | a constructor without `this(..)` or `super(..)`, a class without a constructor | `super()` |
    /// | `ResourceVariable`, `ResourceValue`, variables with `@Cleanup` | `close()` |
    /// | `ForEach` over an `Iterable` | `iterator()` |
    /// | a pattern inside a `RecordPattern` | the component's accessor |
    pub fn implicit_call(&self, node: Node<'p>) -> Option<Resolution<'p, &'p Invocation<'p>>> {
        let selection = match node.kind() {
            Kind::Constructor | Kind::Class => self.implicit_super_call(node)?,
            Kind::ResourceVariable => self.call_without_arguments(node, self.type_of(node), "close"),
            Kind::ResourceValue => self.call_without_arguments(node, self.type_of(node.get(Field::Value)?), "close"),
            Kind::LocalVariables => {
                let name = self.cleanup_method(node)?;
                self.call_without_arguments(node, self.type_of(node.list(Field::Declarators).next()?), name)
            }
            Kind::ForEach => match self.member_site(self.type_of(node.get(Field::Iterable)?)) {
                Type::Array(_) => return None,
                iterable => self.call_without_arguments(node, iterable, "iterator"),
            },
            _ if node.role() == Some(Field::Patterns) => {
                let record = self.type_of(node.parent()?);
                match record.class().and_then(|class| self.record_components(class).get(node.index()).copied()) {
                    Some(component) => self.call_without_arguments(node, record, component.name()),
                    None => Err(if record.is_known() { Unresolved::NotFound } else { Unresolved::Unknown }),
                }
            }
            _ => return None,
        };
        Some(selection.and_then(|selection| selection.fault.map_or_else(|| Ok(self.complete(&selection, None)), Err)))
    }

    fn implicit_super_call(&self, node: Node<'p>) -> Option<Resolution<'p, Selection<'p>>> {
        let class = self.class_of(node).or_else(|| self.enclosing_class(node))?;
        let is_implicit = match is_type_declaration(node) {
            true => self.constructors(class).iter().any(|it| {
                it.is_implicit() && it.generated().is_none_or(|it| it.role != Role::Constructor(Arguments::Builder))
            }),
            false => constructor_call(node).is_none(),
        };
        let superclass = self.superclass(class).filter(|_| is_implicit && class.kind() == ClassKind::Class)?;
        // The list of members is inside the class, which access to a protected constructor needs.
        let inside = node.get(Field::Members).unwrap_or(node);
        Some(self.select_for_class(inside, class, true, &[]).map(|mut selection| {
            let holder = superclass.enclosing().filter(|_| superclass.is_inner_member());
            let provides = |owner| {
                class.and_enclosing().skip(1).any(|it| self.is_subclass(it, owner) && self.has_instance_of(it, inside))
            };
            if !holder.is_none_or(provides) {
                selection.fault.get_or_insert(Unresolved::StaticContext(Declaration::Method(selection.method())));
            }
            selection
        }))
    }

    fn call_without_arguments(
        &self,
        from: Node<'p>,
        receiver: Type<'p>,
        name: &'p str,
    ) -> Resolution<'p, Selection<'p>> {
        let request = self.method_request(from, receiver, &[]);
        self.choose(&Request { methods: self.methods_of_type(request.site, name), ..request })
    }
}
