//! Uses that depend on a missing class: which of them can be ruled out, and what becomes of the rest.

use jrefactor_java::{Field, Kind, Node, deeper};
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::{Class, Declaration, Invocation, Program, Type};

use crate::steps::delegates;
use crate::steps::names::describe;
use crate::uses::{self, Uses};
use crate::{Plan, Problem};

impl<'p> Plan<'_, 'p> {
    /// The uses of some declarations that are to change. Doubtful ones are a risk, unless the user takes them for real.
    /// Those that are left to a delegate are not among them.
    pub fn uses_of(&mut self, declarations: &[Declaration<'p>]) -> Uses<'p> {
        let mut uses = uses::find(self.program(), declarations);
        for list in [&mut uses.code, &mut uses.docs, &mut uses.static_imports] {
            list.retain(|&node| !delegates::serves(self, node));
        }
        let Some(&first) = declarations.first().filter(|_| !uses.doubtful.is_empty()) else { return uses };
        let name = describe(self.program(), first);
        let problem = match self.assumes_uses {
            true => Problem::new(
                Severity::Warning,
                ProblemCode::UnknownReference,
                format!("these are taken for uses of `{name}`"),
            ),
            false => {
                let message = format!("cannot tell whether this refers to `{name}`");
                let hint = "--assume-uses takes each of these for a use, and `--allow unknown-reference` for none";
                Problem::new(Severity::Risk, ProblemCode::UnknownReference, message).hint(hint).hint_at_classpath()
            }
        };
        self.report(uses.doubtful.iter().copied().fold(problem, Problem::at));
        if self.assumes_uses {
            self.assumed.extend(uses.doubtful.iter().map(|&node| (node, first)));
            uses.code.append(&mut uses.doubtful);
            uses.code.sort_unstable_by_key(|node| node.reference());
        }
        uses
    }

    /// How a call passes its arguments, also if it is only assumed to be a use.
    pub fn invocation(&self, call: Node<'p>) -> Option<Invocation<'p>> {
        match self.assumed.get(&call) {
            Some(&Declaration::Method(method)) => Invocation::assumed(self.program(), call, method),
            _ => self.program().invocation(call).ok().copied(),
        }
    }
}

/// Whether a receiver of unknown type could have a member of the project.
pub(crate) fn may_lead_to<'p>(program: &Program<'p>, receiver: Node<'p>, member: Declaration<'p>) -> bool {
    let Some(owner) = member.owner() else { return true };
    let mut names =
        std::iter::successors(Some(receiver), |it| it.get(Field::Receiver).filter(|_| it.is(Kind::FieldAccess)));
    // As in `R.id.header`: what a missing class holds in static fields is no object of the project.
    let is_constant = matches!(member, Declaration::Field(_)) && names.any(|it| program.names_missing_type(it));
    !is_constant && Project { program, package: owner.package() }.may_flow_from(receiver)
}

/// A library knows no type of the project, and can hand out only those that it is given.
struct Project<'a, 'p> {
    program: &'a Program<'p>,
    package: &'p str,
}

impl<'p> Project<'_, 'p> {
    fn may_flow_from(&self, expression: Node<'p>) -> bool {
        let program = self.program;
        if program.names_missing_type(expression) {
            return program.missing_type_named(expression).is_none_or(|name| self.is_near(&name));
        }
        let type_ = program.type_of(expression);
        if type_ != Type::Unknown || !matches!(expression.kind(), Kind::Call | Kind::FieldAccess) {
            return self.is_in(type_);
        }
        let from_receiver = expression.get(Field::Receiver).is_none_or(|it| deeper(|| self.may_flow_from(it)));
        let mut inputs = expression.list(Field::Arguments).chain(expression.list(Field::TypeArguments));
        from_receiver || inputs.any(|it| it.kind().is_function() || deeper(|| self.may_flow_from(it)))
    }

    fn is_in(&self, type_: Type<'p>) -> bool {
        type_.any(&mut |part| match part {
            Type::Class(it) => self.may_know_it(it.class),
            Type::Unknown | Type::Variable(_) => true,
            _ => false,
        })
    }

    fn may_know_it(&self, class: Class<'p>) -> bool {
        class.node().is_some() || (class.is_missing() && self.is_near(&class.qualified_name().unwrap_or_default()))
    }

    /// Whether a missing class may be the project's own after all: generated, or written in another language. Its name
    /// then starts as the project's do, unless its package is not known.
    fn is_near(&self, name: &str) -> bool {
        !name.contains('.')
            || name.split('.').zip(self.package.split('.')).take(2).all(|(one, other)| one == other)
            || self.package.is_empty()
    }
}
