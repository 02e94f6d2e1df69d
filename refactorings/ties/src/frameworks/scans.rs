//! Frameworks that look for classes in some packages and those below them.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Problem;
use jrefactor_problems::ProblemCode;
use jrefactor_project::xml;
use jrefactor_semantics::{Class, Declaration};

use crate::properties::{classes_in, nodes_in, subject};
use crate::tables::Scan;
use crate::words::Words;
use crate::{Ties, annotated, as_class};

/// A package that is scanned, before and after the change.
struct Root {
    old: String,
    new: String,
}

fn is_within(package: &str, root: &str) -> bool {
    root.is_empty() || package.strip_prefix(root).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl<'o> Ties<'_, 'o, '_> {
    pub(super) fn changed_scans(&self) -> Vec<Problem> {
        let moved =
            self.delta.changes.iter().filter(|change| change.is_moved).filter_map(|change| as_class(change.old?));
        let moved: Vec<Class<'o>> = moved.collect();
        let is_marked = |class: &Class<'o>| {
            class.is_interface() || class.node().into_iter().flat_map(annotated::written_on).next().is_some()
        };
        let rows = self.tables.scan.iter().filter(|_| moved.iter().any(is_marked));
        rows.filter_map(|row| self.changed_scan(row, &moved)).collect()
    }

    fn changed_scan(&self, row: &Scan, moved: &[Class<'o>]) -> Option<Problem> {
        let roots = self.roots(row);
        let classes = match roots.iter().any(|root| root.old != root.new) {
            true => classes_in(self.old, self.snapshot.java_files()),
            false => moved.to_vec(),
        };
        let differs = |class: Class<'o>| {
            let package = self.class_now(class)?.package();
            let was_found = roots.iter().any(|root| is_within(class.package(), &root.old));
            let is_sought = || {
                annotated::has(self.old, class.node(), &row.finds)
                    || annotated::extends(self.old, class, &row.finds_subtypes_of)
            };
            (was_found != roots.iter().any(|root| is_within(package, &root.new)) && is_sought())
                .then_some((class, was_found))
        };
        let found: Vec<(Class<'o>, bool)> = classes.into_iter().filter_map(differs).collect();
        let &(first, was_found) = found.first()?;
        let message = format!(
            "`{}` would {} the packages that are scanned",
            first.name(),
            if was_found { "leave" } else { "enter" }
        );
        let problem = Problem::risk(ProblemCode::ComponentScan, first.node()?, message);
        Some(
            found[1..]
                .iter()
                .take(9)
                .fold(problem, |problem, (class, _)| problem.and_maybe_at(class.node(), "and so would this")),
        )
    }

    fn roots(&self, row: &Scan) -> Vec<Root> {
        let callees = row.call.iter().filter_map(|call| call.rsplit('.').nth(1));
        let files = self.files_mentioning(&row.annotation.simple().chain(callees).collect::<Vec<_>>());
        let mut roots = Vec::new();
        for class in classes_in(self.old, &files) {
            for annotation in class.node().into_iter().flat_map(|it| annotated::all(self.old, it, &row.annotation)) {
                let values = annotated::values(annotation.node, |element| row.elements.has(element));
                roots.extend(values.iter().flat_map(|&value| self.roots_in(value)));
                roots.extend(values.is_empty().then(|| self.root_at(class)));
            }
        }
        let is_call = |it: Node<'o>| {
            matches!(it.kind(), Kind::Call | Kind::New) && annotated::is_call_of(self.old, it, &row.call)
        };
        let arguments = nodes_in(self.old, &files, is_call).into_iter().flat_map(|call| call.list(Field::Arguments));
        roots.extend(arguments.filter(|it| !it.is(Kind::ClassLiteral)).flat_map(|it| self.roots_in(it)));
        for hit in if row.tag.is_empty() { Vec::new() } else { self.files_with(&Words::new(row.tag.iter()), true) } {
            let Ok(document) = xml::parse(&hit.text) else { continue };
            let tags = document.descendants().filter(|it| row.tag.has(it.tag_name().name()));
            let values = tags.flat_map(|it| it.attributes()).filter(|it| row.attribute.has(it.name()));
            roots.extend(values.flat_map(|it| self.roots_named(it.value())));
        }
        roots
    }

    fn roots_in(&self, value: Node<'o>) -> Vec<Root> {
        match annotated::string(self.old, value) {
            Some(text) => self.roots_named(&text),
            None => subject(self.old, self.old.type_of(value)).map(|class| self.root_at(class)).into_iter().collect(),
        }
    }

    fn roots_named(&self, text: &str) -> Vec<Root> {
        let names =
            text.split([',', ';', ' ']).map(|name| name.trim_end_matches(['*', '.'])).filter(|it| !it.is_empty());
        names
            .map(|old| Root { old: old.to_owned(), new: self.renames.package(old).unwrap_or(old).to_owned() })
            .collect()
    }

    fn root_at(&self, class: Class<'o>) -> Root {
        let new = self.delta.now(Declaration::Class(class)).into_iter().find_map(as_class).map(Class::package);
        Root { old: class.package().to_owned(), new: new.unwrap_or(class.package()).to_owned() }
    }
}
