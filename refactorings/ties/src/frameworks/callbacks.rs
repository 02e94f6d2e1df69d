//! Methods that a framework calls because of their annotations or their names.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Visibility, formal_parameters};

use crate::annotated::{self, Annotation};
use crate::properties::{self, declarations_in};
use crate::tables::Hook;
use crate::{Ties, as_class};

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(super) fn lost_callback(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let old = change.lost().or(change.old.filter(|_| change.is_made_static));
        let old = old.filter(|it| matches!(it, Declaration::Method(_) | Declaration::Field(_)))?;
        let mut rows = self.tables.callback.iter();
        let (row, annotation) =
            rows.find_map(|row| Some((row, annotated::find(self.old, old.node()?, &row.annotation)?)))?;
        let count = |node: Option<Node<'_>>| node.map_or(0, |node| formal_parameters(node).count());
        let fate = match change.new {
            None if matches!(old, Declaration::Method(_)) => "which would be gone",
            Some(_) if change.is_made_static => "but may not once it is static",
            Some(new) if change.is_moved && !row.anywhere && !self.stays_in_family(old, new) => {
                "but would not in its new class"
            }
            Some(new) if count(new.node()) > count(old.node()) && !is_constructor(old) => {
                "and knows nothing of a new parameter"
            }
            _ => return None,
        };
        let message = format!("a framework uses `{}`, {fate}", describe(self.old, old));
        Some(
            Problem::risk(ProblemCode::CalledByFramework, old.node()?, message)
                .and_at(annotation.node, "because of this"),
        )
    }

    /// A bean, an entity and an entity's column are in use though no code names them.
    pub(super) fn removed_from_framework(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let old = change.old.filter(|_| change.new.is_none())?;
        let annotation = match old {
            Declaration::Class(class) => self
                .bean_annotation(class.node()?)
                .map(|(annotation, _)| annotation)
                .or_else(|| self.entity_annotation(class)),
            Declaration::Field(field) if !field.is_static() => self.entity_annotation(field.owner()),
            _ => None,
        }?;
        let message = format!("a framework uses `{}`, which would be gone", describe(self.old, old));
        Some(
            Problem::risk(ProblemCode::CalledByFramework, old.node()?, message)
                .and_at(annotation.node, "because of this"),
        )
    }

    pub(super) fn entity_annotation(&self, class: Class<'o>) -> Option<Annotation<'o>> {
        self.tables.entity.iter().find_map(|row| annotated::find(self.old, class.node()?, &row.annotation))
    }

    /// Whether a member has moved up or down.
    pub(super) fn stays_in_family(&self, old: Declaration<'o>, new: Declaration<'n>) -> bool {
        let classes = old.owner().and_then(|it| self.class_now(it)).zip(new.owner());
        classes.is_some_and(|(from, to)| self.new.is_subclass(from, to) || self.new.is_subclass(to, from))
    }

    pub(super) fn changed_hook(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        self.tables.hook.iter().find_map(|row| {
            let (was, is) = (change.old.and_then(|it| as_hook(row, it)), change.new.and_then(|it| as_hook(row, it)));
            let (node, owner, verb) = match (was, is) {
                (Some(old), None) => (old.node()?, old.owner(), "would no longer be"),
                (None, Some(new)) => {
                    (new.node()?, as_class(self.delta.before(Declaration::Class(new.owner()))?)?, "would be")
                }
                _ => return None,
            };
            let message = format!("this method {verb} called by a framework, because of its name");
            self.has_hooks(row, owner).then(|| Problem::risk(ProblemCode::CalledByFramework, node, message))
        })
    }

    /// Only a warning, as the build may be told of other names in places that are not read.
    pub(super) fn unrun_test(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let (old, new) = (as_class(change.old.filter(|_| change.is_renamed)?)?, as_class(change.new?)?);
        let row = self.tables.runner.iter().find(|row| row.classes.has(old.name()) && !row.classes.has(new.name()))?;
        let node = old.node().filter(|it| old.enclosing().is_none() && !it.has_modifier(Kind::Abstract))?;
        self.old.class_and_ancestors(old).find(|&it| annotated::is_held(self.old, it, &row.holds))?;
        let folders: Vec<_> = self.snapshot.path(node.file()).ancestors().map(|it| it.join(&row.build_file)).collect();
        let builds =
            self.snapshot.other_files().filter(|&file| folders.iter().any(|it| it == self.snapshot.path(file)));
        let texts: Vec<&str> = builds.filter_map(|file| self.snapshot.text(file).ok()).collect();
        let is_told = texts.iter().any(|text| row.unless_saying.iter().any(|word| text.contains(word)));
        let message = format!("the build would no longer run the tests of `{}`", new.name());
        let hint = format!("it looks for the names {}", row.classes.iter().collect::<Vec<_>>().join(", "));
        (!texts.is_empty() && !is_told)
            .then(|| Problem::warning(ProblemCode::CalledByFramework, node, message).hint(hint))
    }

    fn has_hooks(&self, row: &Hook, class: Class<'o>) -> bool {
        let makes_it = |node: Node<'o>| {
            let annotation = annotated::find(self.old, node, &row.returned_by)?;
            let result = properties::type_of(self.old, self.old.declared_by(node)?).class()?;
            let is_stated = !annotated::values(annotation.node, |it| row.unless_element.has(it)).is_empty();
            Some(
                !is_stated
                    && (self.old.is_subclass(result, class) || self.old.is_subclass(class, result))
                    && !result.is_lang("Object"),
            )
        };
        let files = || self.files_with_both(&[class.name()], &row.returned_by.simple().collect::<Vec<_>>());
        annotated::extends(self.old, class, &row.extends)
            || (!row.returned_by.is_empty()
                && declarations_in(self.old, &files(), |it| it.is(Kind::Method))
                    .into_iter()
                    .any(|it| makes_it(it) == Some(true)))
    }
}

fn is_constructor(declaration: Declaration<'_>) -> bool {
    matches!(declaration, Declaration::Method(method) if method.is_constructor())
}

fn as_hook<'p>(row: &Hook, declaration: Declaration<'p>) -> Option<Method<'p>> {
    let Declaration::Method(method) = declaration else { return None };
    let is_plain = method.visibility() == Visibility::Public && formal_parameters(method.node()?).next().is_none();
    (is_plain && row.methods.has(method.name())).then_some(method)
}
