//! Code that has left a `@SuppressWarnings` behind, and still gives the warning.

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_semantics::{Program, Type, Wildcard};

use super::Comparison;
use crate::steps::suppressions::keys_of;
use crate::uses::is_in_doc;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The declarations that must now suppress a warning, each with its key as a literal.
    pub(super) fn exposed_warnings(&self) -> Vec<(NodeRef, String)> {
        let mut found = Vec::new();
        for mut nodes in self.edited_units().map(Node::descendants) {
            while let Some(node) = nodes.next() {
                if node.is_unedited() {
                    nodes.skip_children();
                }
                let old = self.origin(node).filter(|_| self.is_graft(node) && !node.kind().is_import());
                for (holder, key) in old.into_iter().flat_map(suppressed_at).filter(|it| !is_suppressed(node, it.1)) {
                    let exposed = node.descendants().filter(|&it| self.is_exposed(it, holder, key));
                    found.extend(exposed.filter_map(|it| Some((self.place_for(it, holder)?.into(), key.to_owned()))));
                }
            }
        }
        found.dedup();
        found
    }

    fn is_exposed(&self, node: Node<'n>, holder: Node<'o>, key: &str) -> bool {
        let gives = |it: Node<'n>| gives_warning(self.new, it, key.trim_matches('"'), holder.is(Kind::LocalVariables));
        let is_in_new_cast =
            || node.parent().is_some_and(|it| it.is(Kind::Cast) && self.origin(it).is_none() && gives(it));
        self.origin(node).is_some_and(|old| holder.contains(old))
            && (gives(node) || is_in_new_cast())
            && !is_suppressed(node, key)
            && !is_in_doc(node)
    }

    /// The nearest declaration around a node. A local that has only come along is left as it was written.
    fn place_for(&self, node: Node<'n>, holder: Node<'o>) -> Option<Node<'n>> {
        std::iter::once(node).chain(node.ancestors()).find(|&it| match it.kind() {
            Kind::LocalVariables => self.origin(it).is_none_or(|old| !holder.contains(old)),
            Kind::Initializer => false,
            kind => kind.is_member() || kind == Kind::EnumConstant,
        })
    }
}

/// The keys that are in force at a node, each with the declaration that has it.
fn suppressed_at(node: Node<'_>) -> impl Iterator<Item = (Node<'_>, &str)> {
    std::iter::once(node).chain(node.ancestors()).flat_map(|holder| keys_of(holder).map(move |key| (holder, key)))
}

fn is_suppressed(node: Node<'_>, key: &str) -> bool {
    suppressed_at(node).any(|(_, other)| other == key || other == "\"all\"")
}

/// What another tool warns of is not known. Its key is kept only from a local, where it can be about little but the value.
fn gives_warning<'p>(program: &Program<'p>, node: Node<'p>, key: &str, is_from_local: bool) -> bool {
    let is_deprecated = || program.referent(node).is_some_and(|it| program.is_deprecated_at(it, node));
    match key {
        "unchecked" => node.kind().is_expression() && is_unchecked(program, node),
        "rawtypes" => is_raw_name(program, node),
        "deprecation" | "removal" => is_deprecated(),
        "fallthrough" => falls_through(program, node),
        "all" => ["unchecked", "rawtypes", "deprecation"].iter().any(|key| gives_warning(program, node, key, false)),
        "unused" => false,
        _ => is_from_local && node.kind().is_expression() && !program.is_constant(node),
    }
}

fn is_raw<'p>(program: &Program<'p>, type_: Type<'p>) -> bool {
    match type_.component() {
        Some(component) => is_raw(program, component),
        None => type_.arguments().is_empty() && type_.class().is_some_and(|it| !program.type_parameters(it).is_empty()),
    }
}

fn is_reifiable(type_: Type<'_>) -> bool {
    let is_open = |it: &Type<'_>| matches!(it, Type::Wildcard(Wildcard::Unbounded));
    match type_.component() {
        Some(component) => is_reifiable(component),
        None => !matches!(type_, Type::Variable(_)) && type_.arguments().iter().all(is_open),
    }
}

fn is_unchecked<'p>(program: &Program<'p>, expression: Node<'p>) -> bool {
    let own = program.type_of(expression);
    let is_converted = is_raw(program, own) && program.target_type(expression).is_some_and(|it| !is_reifiable(it));
    is_converted
        || match expression.get(Field::Operand).filter(|_| expression.is(Kind::Cast)) {
            Some(operand) => !is_reifiable(own) && !program.is_subtype(program.type_of(operand), own).is_yes(),
            None => {
                expression.get(Field::Arguments).and_then(|_| program.invocation(expression).ok()).is_some_and(|call| {
                    let (declared, site) =
                        (program.signature(call.method), expression.get(Field::Receiver).unwrap_or(expression));
                    let is_on_raw = !call.method.is_static() && is_raw(program, program.type_of(site));
                    let makes_generic_array =
                        call.is_variable_arity && call.parameters.last().is_some_and(|&it| !is_reifiable(it));
                    call.is_unchecked
                        || makes_generic_array
                        || is_on_raw && declared.parameters.iter().any(|&it| it != program.erasure(it))
                })
            }
        }
}

/// `javac` lets a raw type pass in a cast, a test and a class literal.
fn is_raw_name<'p>(program: &Program<'p>, name: Node<'p>) -> bool {
    let is_exempt = |it: Node<'p>| matches!(it.kind(), Kind::Cast | Kind::InstanceOf | Kind::ClassLiteral | Kind::This);
    matches!(name.kind(), Kind::TypeName | Kind::QualifiedType)
        && !name.parent().is_some_and(|it| it.is(Kind::Parameterized) && name.role() == Some(Field::Base))
        && name.role() != Some(Field::Qualifier)
        && !name.ancestors().find(|it| !it.kind().is_type()).is_some_and(is_exempt)
        && is_raw(program, program.type_of(name))
}

fn falls_through<'p>(program: &Program<'p>, group: Node<'p>) -> bool {
    let has_next = || group.container().is_some_and(|it| group.index() + 1 < it.len());
    let last = group.list(Field::Body).next_back().filter(|_| group.is(Kind::Group));
    last.is_some_and(|it| has_next() && program.can_complete_normally(it))
}
