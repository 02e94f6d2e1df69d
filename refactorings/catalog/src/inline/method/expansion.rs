//! Settles how one call is inlined: its form, its operands, and the room for the statements that this takes.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::statements::{anchor_of, may_precede};
use jrefactor_planning::steps::temporaries;
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Effects, Route};

use super::form::Form;
use super::operands::{Call, Locals, Operands, Passing};

/// A way to inline a call that has passed all checks.
pub(super) struct Expansion<'p> {
    pub form: Form<'p>,
    pub operands: Operands<'p>,
    /// The results of the body that are left out.
    pub dropped: Vec<Node<'p>>,
    /// What the caller's statement evaluates before the call, and must now store in locals to keep that order.
    pub spills: Vec<Node<'p>>,
}

impl<'p> Expansion<'p> {
    /// The body's statements that run before what is left in the call's place.
    fn statements(&self, body: Node<'p>) -> impl Iterator<Item = Node<'p>> + use<'p> {
        body.children().take(match self.form {
            Form::Expression(_) => body.len().saturating_sub(1),
            Form::Conditional => 0,
            Form::Statements(_) => body.len(),
        })
    }

    pub fn needs_statements(&self, body: Node<'p>) -> bool {
        matches!(self.form, Form::Statements(_))
            || self.statements(body).next().is_some()
            || self.operands.checks_null
            || self.operands.list.iter().any(|operand| operand.is_in_prelude())
    }
}

/// Where the evaluation of the caller's statement starts, as far as the call is concerned. A later variable of a
/// declaration can be given a statement of its own.
pub(super) fn start_of<'p>(call: Node<'p>, anchor: Node<'p>) -> Node<'p> {
    let mut later = anchor.list(Field::Declarators).skip(1);
    later.find(|declarator| declarator.contains(call)).unwrap_or(anchor)
}

impl<'p> Call<'_, 'p> {
    /// The first way that needs no spills, or else the first that works at all.
    pub fn expansion(&self) -> Planned<Expansion<'p>> {
        let mut best: Option<Planned<Expansion<'p>>> = None;
        for form in self.forms() {
            for locals in [Locals::WhereClearer, Locals::OnlyWhereNeeded] {
                let dropped = self.dropped_results(form);
                let mut expansion =
                    Expansion { form, operands: self.operands(&dropped, locals), dropped, spills: Vec::new() };
                match self.find_room(&expansion, locals) {
                    Ok(spills) if spills.is_empty() => return Ok(expansion),
                    _ if matches!(best, Some(Ok(_))) => {}
                    Ok(spills) => {
                        expansion.spills = spills;
                        best = Some(Ok(expansion));
                    }
                    Err(problem) => best = Some(Err(problem)),
                }
            }
        }
        best.unwrap_or_else(|| Err(self.no_room("it has no form that fits")))
    }

    /// Checks that the new statements can go before the caller's, and returns the spills that this takes.
    fn find_room(&self, expansion: &Expansion<'p>, locals: Locals) -> Planned<Vec<Node<'p>>> {
        let call = self.site.node;
        if self.site.function.is_some() || !expansion.needs_statements(self.callee.body) {
            return Ok(Vec::new());
        }
        let anchor = anchor_of(call).ok_or_else(|| self.no_room("none fits into the initialiser of a field"))?;
        if !may_precede(self.program, anchor) {
            return Err(self.no_room("before Java 25, none fits before `this(..)` or `super(..)`"));
        }
        let start = start_of(call, anchor);
        let route = self.program.route(start, call);
        let moved = self.moved_effects(expansion, &route, start);
        self.check_route(expansion, &route, &moved, locals)?;

        temporaries::spills(self.program, moved, &route, start, self.stored).map_err(|step| {
            let message = format!("cannot inline `{}` here: its statements would run too early", self.callee.name);
            Problem::refusal(ProblemCode::OrderOfEffects, call, message).and_at(step, "they must run after this")
        })
    }

    fn check_route(
        &self,
        expansion: &Expansion<'p>,
        route: &Route<'p>,
        moved: &Effects<'p>,
        locals: Locals,
    ) -> Planned {
        let loops = |it: Node<'p>| it.descendants().any(|it| matches!(it.kind(), Kind::For | Kind::Do));
        let may_always_run =
            locals == Locals::OnlyWhereNeeded && !moved.has_any() && !expansion.statements(self.callee.body).any(loops);
        let (reason, culprit) = match (route.repetition, route.guard, route.handler) {
            (Some(culprit), ..) => ("they would not run in each round of the loop", culprit),
            (_, Some(culprit), _) if !may_always_run => ("they would run even where the call is skipped", culprit),
            (.., Some(culprit)) if moved.may_throw() => ("the `try` would not see their exceptions", culprit),
            _ => return Ok(()),
        };
        Err(self.no_room(reason).and_at(culprit, "because of this").hint("give the call a statement of its own first"))
    }

    /// All that the new statements do.
    fn moved_effects(&self, expansion: &Expansion<'p>, route: &Route<'p>, start: Node<'p>) -> Effects<'p> {
        let statements: Vec<Node<'p>> = expansion.statements(self.callee.body).collect();
        let mut moved = Effects::default();
        statements.iter().for_each(|&statement| moved.include(&self.program.effects_of(statement)));
        moved.reads.retain(|state| !self.is_callees(state));
        moved.writes.retain(|state| !self.is_callees(state));
        (moved.jumps, moved.declares) = (false, Vec::new());
        if self.callee.is_synchronized() {
            moved.include(&self.program.effects_of(self.site.node));
        }
        for operand in &expansion.operands.list {
            let is_early =
                |&it: &Node<'p>| it == self.callee.body || statements.iter().any(|statement| statement.contains(it));
            let is_used_early = operand.passing == Passing::Substituted && operand.uses.iter().any(is_early);
            if operand.is_in_prelude() || is_used_early {
                moved.include(&self.effects(operand, start));
            }
            let may_be_null = |it: &Node<'p>| route.guard.is_some() || !self.program.is_non_null(*it);
            if operand.parameter.is_none() && operand.uses.iter().any(is_early) {
                moved.dereferences.extend(operand.written().filter(may_be_null));
            }
        }
        moved
    }

    fn no_room(&self, reason: &str) -> Problem {
        let message = format!("cannot inline `{}` here: that takes statements, and {reason}", self.callee.name);
        Problem::refusal(ProblemCode::NoRoom, self.site.node, message)
    }
}
