//! Locals that have lost their last use, or that a new statement gives a value just after they are declared.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::Declaration;
use rustc_hash::FxHashSet;

use super::{Comparison, Leftover};
use crate::steps::statements::scope_of;
use crate::steps::{annotations, suppressions};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// Those that a list of statements declares.
    pub(super) fn idle_locals(&self, list: Node<'n>) -> Vec<Leftover> {
        let statements = list.children().filter(|it| it.is(Kind::LocalVariables));
        let variables: Vec<Node<'n>> = statements.flat_map(|it| it.list(Field::Declarators)).collect();
        if variables.is_empty() {
            return Vec::new();
        }
        let used: FxHashSet<&str> = names_in_scope(list).map(Node::name).collect();
        let leftover = |variable: Node<'n>| match used.contains(variable.name()) {
            true => self.blank_local(variable),
            false => self.has_died(variable).then(|| Leftover::Dead(variable.into())),
        };
        variables.into_iter().filter_map(leftover).collect()
    }

    fn has_died(&self, variable: Node<'n>) -> bool {
        let Some(old) = self.origin(variable).filter(|&it| !self.edits.intents.kept.contains(&it.into())) else {
            return false;
        };
        let is_use = |&it: &Node<'o>| it.is(Kind::Name) && self.old.referent(it) == Some(Declaration::Local(old));
        // Another annotation may make the declaration do something, as Lombok's `@Cleanup` does.
        let is_inert =
            |it| !Node::is(it, Kind::Annotation) || suppressions::is_suppression(it) || annotations::says_nullable(it);
        old.parent()
            .and_then(Node::container)
            .map(scope_of)
            .is_some_and(|it| self.old.variables_named(it, old.name()).iter().any(is_use))
            && variable.parent().is_some_and(|it| it.list(Field::Modifiers).all(is_inert))
            && variable.get(Field::Initializer).is_none_or(|it| !self.new.effects_of_step(it, it).has_any())
    }

    fn blank_local(&self, variable: Node<'n>) -> Option<Leftover> {
        let is_blank = variable.get(Field::Initializer).is_none();
        let declaration = variable.parent().filter(|it| is_blank && it.list(Field::Declarators).len() == 1)?;
        let statement = declaration.container()?.child(declaration.index() + 1)?;
        let is_new = statement.is(Kind::ExpressionStatement) && self.origin(statement).is_none();
        let assignment = statement.get(Field::Value).filter(|it| is_new && it.is(Kind::Assign))?;
        let is_mention = |it: Node<'n>| it.is(Kind::Name) && it.name() == variable.name();
        // A `final` one must not become a constant.
        let value =
            assignment.get(Field::Value).filter(|it| it.is(Kind::Call) || !declaration.has_modifier(Kind::Final))?;
        (is_mention(assignment.get(Field::Target)?) && !value.descendants().any(is_mention))
            .then(|| Leftover::Blank { variable: variable.into(), statement: statement.into() })
    }
}

/// The scope of a local in a group of a switch runs on through the later groups.
fn names_in_scope(statements: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    scope_of(statements).descendants().filter(|it| it.is(Kind::Name))
}
