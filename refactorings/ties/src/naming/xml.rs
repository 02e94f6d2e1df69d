//! Finds the attributes and texts in XML that a table knows.

use std::ops::Range;

use jrefactor_java::FileId;
use jrefactor_planning::Problem;
use jrefactor_problems::ProblemCode;
use jrefactor_project::xml;
use jrefactor_semantics::{Class, Declaration, Method};
use roxmltree::Node as Tag;

use super::snippet::Snippet;
use super::{Scope, paths};
use crate::Ties;
use crate::consequences::Text;
use crate::properties::{self, WRITTEN, property, subject_of};
use crate::tables::{File, Means, Names, Reference};
use crate::words::Words;

/// One file while it is read.
struct Reading<'a> {
    file: FileId,
    text: &'a str,
    words: &'a Words,
}

impl<'o> Ties<'_, 'o, '_> {
    /// Says whether the file is of a kind that a table knows.
    pub(crate) fn follow_in_xml(&mut self, file: FileId, text: &str, words: &Words, by_path: Option<&File>) -> bool {
        let document = match xml::parse(text) {
            Ok(document) => document,
            Err(fault) => {
                let mut roots = self.tables.file.iter().flat_map(|row| row.root.iter());
                if by_path.is_some() || roots.any(|root| text.contains(&format!("<{root}"))) {
                    let message = format!("the names in this file are not followed: {}", fault.cause);
                    let place = self.snapshot.place(file, fault.offset..fault.offset);
                    self.found.report([Problem::warning(ProblemCode::MalformedText, place, message)]);
                }
                return false;
            }
        };
        let root = document.root_element().tag_name().name();
        let Some(kind) = by_path.or(self.tables.file.iter().find(|row| row.root.has(root))) else { return false };
        let rows: Vec<&Reference> = self.tables.reference.iter().filter(|row| row.root.has(root)).collect();
        let reading = Reading { file, text, words };
        for tag in document.descendants().filter(Tag::is_element) {
            for row in rows.iter().filter(|row| row.tag.admits(tag.tag_name().name())) {
                self.read_tag(&reading, tag, row);
            }
        }
        if by_path.is_none() {
            // A language that is known by its root has its own names for attributes.
            let attributes =
                document.descendants().flat_map(|it| it.attributes()).filter(|it| it.namespace().is_none());
            let names = attributes.filter(|it| words.are_in(it.name())).map(|it| it.range_qname());
            names.for_each(|span| self.found.keep(Text::File(file), span));
        }
        self.follow_configuration(file, text, kind);
        document.descendants().filter(Tag::is_comment).for_each(|it| self.found.keep(Text::File(file), it.range()));
        true
    }

    fn read_tag(&mut self, reading: &Reading<'_>, tag: Tag<'_, '_>, row: &Reference) {
        let has_new_parameters = !self.delta.parameters.is_empty() || self.delta.changes.iter().any(|it| it.is_retyped);
        for spans in spans_in(reading.text, tag, row) {
            let snippet = Snippet::of_file(Text::File(reading.file), reading.text, spans);
            let may_matter = match row.means {
                Means::RelativeClass | Means::Alias => true,
                Means::Columns => !self.owners_of_lost_properties().is_empty(),
                Means::Statement | Means::Expression if has_new_parameters => true,
                _ => reading.words.are_in(&snippet.text),
            };
            if may_matter {
                let scope = self.scope_of_tag(reading, tag, row, &snippet);
                self.check_named_below(tag, row, &snippet, &scope);
                self.read(&snippet, row.means, &scope);
            }
        }
    }

    /// An attribute that `orm.xml` maps without a column gives its name to one.
    fn check_named_below(&mut self, tag: Tag<'_, '_>, row: &Reference, snippet: &Snippet, scope: &Scope<'o>) {
        let is_named = |it: Tag<'_, '_>| row.named_below.has(it.tag_name().name()) && it.has_attribute("name");
        if row.named_below.is_empty() || !self.keeps_outside_names || tag.children().any(is_named) {
            return;
        }
        let mut members = scope.classes.iter().filter_map(|&it| properties::field(self.old, it, snippet.text.trim()));
        let is_stored = !tag.has_attribute("mapped-by") && !tag.has_tag_name("transient");
        if is_stored && members.any(|it| self.change_of(it).is_some_and(|change| change.is_renamed)) {
            let site = self.site_of(snippet, snippet.all());
            site.into_iter().for_each(|site| self.refuse_outside_name(site, "the column", snippet.text.trim()));
        }
    }

    fn scope_of_tag(
        &mut self,
        reading: &Reading<'_>,
        tag: Tag<'_, '_>,
        row: &Reference,
        snippet: &Snippet,
    ) -> Scope<'o> {
        // The type on a tag that sets a property is that of the property.
        let start = if row.means == Means::Setter && row.prefix.is_empty() { tag.parent_element() } else { Some(tag) };
        let class = start.and_then(|start| self.class_at_tag(start, row));
        let mut scope = Scope { classes: class.into_iter().collect(), needs: row.needs, ..Scope::default() };
        scope.classes.extend(self.handlers(snippet.text.trim(), &row.takes));
        if let Some((class, name)) = class.zip(tag.ancestors().find_map(|it| value_of(it, &row.method_in))) {
            scope.method = properties::methods(self.old, class, name).first().copied();
            scope.method = scope.method.or_else(|| self.includer(tag, row, class, name));
        }
        let loops: Vec<Tag<'_, '_>> = tag.ancestors().filter(|_| scope.method.is_some()).collect();
        for above in loops.into_iter().rev() {
            let Some((item, items)) = above.attribute("item").zip(above.attribute_node("collection")) else { continue };
            let items = Snippet::of_file(Text::File(reading.file), reading.text, [items.range_value()]);
            let path = paths::read(&items.text, items.all()).ok().and_then(|paths| paths.into_iter().next());
            let class = path.and_then(|path| self.follow_from_parameters(&items, &path, &scope));
            scope.variables.extend(class.map(|class| (item.to_owned(), class)));
        }
        scope
    }

    /// The method whose parameters a fragment names, if all that include it are alike.
    fn includer(&self, tag: Tag<'_, '_>, row: &Reference, class: Class<'o>, fragment: &str) -> Option<Method<'o>> {
        let includes = tag.document().descendants().filter(|&it| value_of(it, &row.included_by) == Some(fragment));
        let method = |include: Tag<'_, '_>| {
            let name = include.ancestors().find_map(|it| value_of(it, &row.method_in))?;
            properties::methods(self.old, class, name).first().copied()
        };
        let methods: Vec<Method<'o>> = includes.map(method).collect::<Option<_>>()?;
        let (&first, others) = methods.split_first()?;
        let is_alike = |&other: &Method<'o>| {
            self.old.signature(other).parameters == self.old.signature(first).parameters
                && self.delta.parameters.iter().all(|it| it.method != other && it.method != first)
        };
        others.iter().all(is_alike).then_some(first)
    }

    /// The class that the nearest tag names. One on the way that names only a property leads to that property's class.
    fn class_at_tag(&self, tag: Tag<'_, '_>, row: &Reference) -> Option<Class<'o>> {
        let mut path = Vec::new();
        for above in tag.ancestors().filter(|_| !row.class_in.is_empty()) {
            let names = row.class_in.iter().filter_map(|attribute| above.attribute(attribute));
            let names: Vec<&str> = names.collect();
            if !names.is_empty() {
                let class = names.into_iter().find_map(|name| self.class_called(name))?;
                let step = |class, name| subject_of(self.old, property(self.old, class, name, &WRITTEN)?);
                return path.into_iter().rev().try_fold(class, step);
            }
            path.extend(above.attribute("property").filter(|_| row.means == Means::Setter));
        }
        None
    }

    /// The classes of the changed methods of a name that take one of some types.
    fn handlers(&self, name: &str, types: &Names) -> Vec<Class<'o>> {
        let handler = |changed: Declaration<'o>| {
            let mut parameters = jrefactor_semantics::formal_parameters(changed.node()?);
            let type_ = parameters.next()?.get(jrefactor_java::Field::Type)?;
            changed.owner().filter(|_| types.has(type_.name()) && parameters.next().is_none())
        };
        let changed = self.delta.changes.iter().filter_map(|change| change.old);
        changed.filter(|it| matches!(it, Declaration::Method(_)) && it.name() == name).filter_map(handler).collect()
    }
}

fn value_of<'a>(tag: Tag<'a, '_>, attributes: &Names) -> Option<&'a str> {
    attributes.iter().find_map(|attribute| tag.attribute(attribute))
}

/// The texts of a tag that a row is about, each in its pieces.
fn spans_in(text: &str, tag: Tag<'_, '_>, row: &Reference) -> Vec<Vec<Range<usize>>> {
    if !row.prefix.is_empty() {
        let attributes = tag.attributes().filter(|it| it.namespace().is_some_and(|it| row.prefix.has(it)));
        let name = |it: roxmltree::Attribute<'_, '_>| {
            let start = it.range_qname().end - it.name().len();
            std::iter::once(start..start + it.name().trim_end_matches("-ref").len()).collect()
        };
        return attributes.map(name).collect();
    }
    if !row.attribute.is_empty() {
        return tag.attributes().filter(|it| row.attribute.has(it.name())).map(|it| vec![it.range_value()]).collect();
    }
    // The parser joins text and CDATA, and knows the range of only the first, so a text ends where the next node starts.
    let end = text[..tag.range().end].rfind('<').unwrap_or_default();
    let span = |it: Tag<'_, '_>| it.range().start..it.next_sibling().map_or(end, |next| next.range().start);
    let pieces = tag.children().filter(Tag::is_text).map(span).filter(|span| span.start < span.end);
    vec![pieces.collect()]
}
