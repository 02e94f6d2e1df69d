//! Mappers that copy each property to its namesake, and must be told once the two names differ.

use jrefactor_java::Node;
use jrefactor_planning::Change;
use jrefactor_semantics::{Declaration, Method, formal_parameters};

use crate::pinning::Writing;
use crate::properties::{READ, WRITTEN, classes_in, property, property_of, subject};
use crate::tables::Mapper;
use crate::{Ties, annotated};

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(super) fn keep_mappings(&mut self, change: &Change<'o, 'n>) {
        let Some(member) = change.old.filter(|_| change.is_renamed) else { return };
        let Some(((_, name), owner)) = property_of(member).zip(member.owner()) else { return };
        for row in &self.tables.mapper {
            let files = self.files_with_both(&[owner.name()], &row.annotation.simple().collect::<Vec<_>>());
            let mut mappers = classes_in(self.old, &files);
            mappers.retain(|it| annotated::has(self.old, it.node(), &row.annotation));
            for method in mappers.into_iter().flat_map(|it| self.old.declared_methods(it)).filter(|it| it.is_abstract())
            {
                self.keep_mapping(row, method, &name);
            }
        }
    }

    fn keep_mapping(&mut self, row: &Mapper, method: Method<'o>, name: &str) -> Option<()> {
        let (signature, node) = (self.old.signature(method), method.node()?);
        let (from, to) = match signature.parameters {
            [from] if from.arguments().is_empty() => (*from, signature.result),
            [from, to] if annotated::written_on(formal_parameters(node).nth(1)?).next().is_some() => (*from, *to),
            _ => return None,
        };
        let now = |type_, order: &[_]| {
            let class = subject(self.old, type_)?;
            self.property_now(class, property(self.old, class, name, order)?, name)
        };
        let (source, target) = (now(from, &READ)?, now(to, &WRITTEN)?);
        let names_it =
            |it: Node<'o>| annotated::string_in(self.old, it, |it| it == row.target).as_deref() == Some(name);
        if source != target && !node.descendants().filter(|it| it.is(jrefactor_java::Kind::Annotation)).any(names_it) {
            let writing = Writing::new(&row.write, &row.source, &source).and(&row.target, &target).repeated();
            let node = self.delta.now(Declaration::Method(method)).first()?.node()?;
            self.pin(node, writing, "the mapping of the property");
        }
        Some(())
    }
}
