//! Classes that are stored in a database.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Type};

use crate::properties::{self, Access, READ, STORED, classes_in, declarations_in, property_of};
use crate::{Ties, annotated};

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn entity_name(&self, class: Class<'o>) -> Option<String> {
        self.tables.entity.iter().find_map(|row| {
            let annotation = annotated::find(self.old, class.node()?, &row.annotation)?;
            annotated::string_in(self.old, annotation.node, |it| it == row.element).or(Some(class.name().to_owned()))
        })
    }

    /// The members that are marked as an entity's key.
    fn keys(&self, class: Class<'o>) -> Vec<Node<'o>> {
        let members =
            self.old.class_and_ancestors(class).filter_map(Class::node).flat_map(|it| it.list(Field::Members));
        members
            .filter(|&it| self.tables.entity.iter().any(|row| annotated::has(self.old, Some(it), &row.key)))
            .collect()
    }

    /// Getters are stored if the key is one, and otherwise fields.
    pub(crate) fn stored_access(&self, class: Class<'o>) -> &'static [Access] {
        if self.keys(class).iter().any(|key| key.is(Kind::Method)) { &READ } else { &STORED }
    }

    pub(super) fn key_column(&self, class: Class<'o>) -> Option<String> {
        let [key] = self.keys(class)[..] else { return None };
        let member = self.old.declared_by(key.list(Field::Declarators).next().unwrap_or(key))?;
        let named = self.tables.entity.iter().find_map(|row| {
            annotated::string_in(self.old, annotated::find(self.old, key, &row.column)?.node, |it| it == row.element)
        });
        named.or(property_of(member).filter(|_| properties::subject_of(self.old, member).is_none()).map(|it| it.1))
    }

    pub(super) fn stored_constant(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let Declaration::Field(constant) = change.lost().filter(|_| self.keeps_outside_names)? else { return None };
        let class = Some(constant.owner()).filter(|_| constant.is_enum_constant())?;
        let annotation = self.tables.stored_enum.iter().find_map(|row| {
            let files = self.files_with_both(&[class.name()], &row.annotation.simple().collect::<Vec<_>>());
            declarations_in(self.old, &files, |it| matches!(it.kind(), Kind::Declarator | Kind::Method))
                .into_iter()
                .find_map(|node| {
                    let annotation = annotated::find(self.old, node, &row.annotation)?;
                    let type_ = properties::type_of(self.old, self.old.declared_by(node)?);
                    let holds_it = type_.any(&mut |part: Type<'o>| part.class() == Some(class));
                    (holds_it && annotated::says(annotation.node, &row.saying)).then_some(annotation.node)
                })
        })?;
        let message = format!("stored rows hold the name `{}`", constant.name());
        let problem = Problem::risk(ProblemCode::OutsideName, constant.node()?, message);
        Some(
            problem
                .and_at(annotation, "because of this")
                .hint("if you convert the rows, pass `--outside-names change`"),
        )
    }

    /// With `@IdClass(Key.class)`, two classes must have fields of the same names.
    pub(super) fn parted_twin(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let Declaration::Field(field) =
            change.lost().filter(|it| !it.is_static() && (change.is_renamed || change.new.is_none()))?
        else {
            return None;
        };
        let annotation = self.tables.twin.iter().find_map(|row| {
            let files = self.files_with_both(&[field.owner().name()], &row.annotation.simple().collect::<Vec<_>>());
            classes_in(self.old, &files).into_iter().find_map(|class| {
                let annotation = annotated::find(self.old, class.node()?, &row.annotation)?.node;
                let twin =
                    properties::subject(self.old, self.old.type_of(*annotated::values(annotation, |_| true).first()?))?;
                let fields = [class, twin].map(|it| properties::field(self.old, it, field.name()));
                (fields.iter().all(Option::is_some) && fields.contains(&Some(Declaration::Field(field))))
                    .then_some(annotation)
            })
        })?;
        let message = format!("an entity and the class of its key must both have `{}`", field.name());
        let problem =
            Problem::risk(ProblemCode::NamedInText, field.node()?, message).and_at(annotation, "because of this");
        Some(problem.hint("rename it in both, with `--allow named-in-text` for the first"))
    }
}
