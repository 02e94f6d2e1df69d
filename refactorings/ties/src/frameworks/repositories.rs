//! Queries that are derived from the names of methods, such as `findByAddressCity`.

use jrefactor_java::Field;
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method};

use crate::properties::{capitalized, classes_in, decapitalized, property, property_of, subject_of};
use crate::tables::Repository;
use crate::words::line_before;
use crate::{Ties, annotated, as_class};

const HINT: &str = "give the method a `@Query` first";

/// What a name says about a query: what it does, its limits, and all after `By`.
fn query_of<'a>(row: &'a Repository, name: &'a str) -> Option<(&'a str, Vec<&'a str>, &'a str)> {
    let (subject, criteria) = name.split_once("By")?;
    let verb = row.verbs.iter().find(|verb| subject.starts_with(verb))?;
    let action = match verb {
        "count" | "exists" => verb,
        "delete" | "remove" => "delete",
        _ => "find",
    };
    let limits =
        ["Distinct", "First", "Top"].into_iter().filter_map(|word| subject.find(word).map(|at| &subject[at..]));
    Some((action, limits.collect(), criteria))
}

impl<'a, 'o, 'n> Ties<'a, 'o, 'n> {
    pub(crate) fn entity_of_repository(&self, repository: Class<'o>) -> Option<Class<'o>> {
        let mut arguments =
            annotated::supertypes(self.old, repository).filter_map(|it| it.list(Field::TypeArguments).next());
        arguments.find_map(|it| as_class(self.old.referent(it)?))
    }

    /// The row by which a method's name is its query.
    fn deriving(&self, method: Method<'o>) -> Option<&'a Repository> {
        let is_derived = |row: &&Repository| {
            query_of(row, method.name()).is_some()
                && annotated::extends(self.old, method.owner(), &row.extends)
                && !annotated::has(self.old, method.node(), &row.query)
        };
        self.tables.repository.iter().filter(|_| method.is_abstract() && method.owner().is_interface()).find(is_derived)
    }

    pub(super) fn changed_derived_query(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let (Declaration::Method(method), new) = change.lost().zip(change.new)? else { return None };
        let row = self.deriving(method)?;
        let differs = query_of(row, method.name()) != query_of(row, new.name()) || self.has_other_parameters(method);
        derived_from_name(method).filter(|_| differs)
    }

    pub(super) fn displaced_in_derived_queries(&self) -> Vec<Problem> {
        let methods = self.delta.parameters.iter().filter(|it| it.is_displaced()).map(|it| it.method);
        methods.filter(|&it| self.deriving(it).is_some()).filter_map(derived_from_name).collect()
    }

    pub(super) fn queries_derived_from(&self, change: &Change<'o, 'n>) -> Vec<Problem> {
        let Some((member, (_, name))) = change.lost().and_then(|it| Some((it, property_of(it)?))) else {
            return Vec::new();
        };
        let is_kept = |owner| self.property_now(owner, member, &name).as_ref() == Some(&name);
        if member.owner().is_none_or(|owner| {
            is_kept(owner) || owner.node().is_none_or(|it| annotated::written_on(it).next().is_none())
        }) {
            return Vec::new();
        }
        let (word, mut files) = (capitalized(&name), self.files_mentioning(&["interface"]));
        let has_it = |text: &str| text.match_indices(&word).any(|(at, _)| line_before(text, at).contains("By"));
        files.retain(|&file| self.snapshot.text(file).is_ok_and(has_it));
        let methods = classes_in(self.old, &files).into_iter().flat_map(|class| self.old.declared_methods(class));
        let problem = |method: Method<'o>| {
            let (_, _, criteria) = query_of(self.deriving(method)?, method.name())?;
            let named = self.members_in(criteria, self.entity_of_repository(method.owner())?);
            let message = format!("the query is made from the name of this method, which has `{name}` in it");
            named
                .contains(&member)
                .then(|| Some(Problem::risk(ProblemCode::DerivedQuery, method.node()?, message).hint(HINT)))?
        };
        methods.filter(|method| method.name().contains(&word)).filter_map(problem).collect()
    }

    /// The longest property counts at each place. A word that is none, such as `And`, leads back to the entity.
    fn members_in(&self, criteria: &str, entity: Class<'o>) -> Vec<Declaration<'o>> {
        let starts = criteria.match_indices(|letter: char| letter.is_uppercase() || letter == '_').map(|(at, _)| at);
        let bounds: Vec<usize> = starts.chain([criteria.len()]).collect();
        let (mut members, mut class, mut index) = (Vec::new(), entity, 0);
        while index + 1 < bounds.len() {
            let member = |end: usize| {
                property(
                    self.old,
                    class,
                    &decapitalized(&criteria[bounds[index]..bounds[end]]),
                    self.stored_access(class),
                )
            };
            match (index + 1..bounds.len()).rev().find_map(|end| Some((end, member(end)?))) {
                Some((end, member)) => {
                    members.push(member);
                    (class, index) = (subject_of(self.old, member).unwrap_or(entity), end);
                }
                None if criteria[bounds[index]..].starts_with('_') => index += 1,
                None => (class, index) = (entity, index + 1),
            }
        }
        members
    }
}

fn derived_from_name(method: Method<'_>) -> Option<Problem> {
    let message = format!("the query is made from the name `{}` and its parameters, in their order", method.name());
    Some(Problem::risk(ProblemCode::DerivedQuery, method.node()?, message).hint(HINT))
}
