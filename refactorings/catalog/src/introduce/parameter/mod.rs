//! Turns an expression into a parameter, whose value each call passes.
//!
//! ```java
//! int outer(int inner) { return inner + 4; }    →    int outer(int inner, int margin) { return inner + margin; }
//! frame.outer(30);                                   frame.outer(30, 4);
//! ```
//!
//! Overriders, lambdas, references and tags follow as for any change of signature. The expression now runs once, before
//! the call, so these are refused:
//!
//! - It uses a local, `super` or an outer instance, which no caller has.
//! - The method changes what it reads before it gets there, or reaches it only sometimes and it has effects.
//! - It has effects, and a call may run an overrider that never evaluated it.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::occurrences::{Occurrence, is_in_annotation};
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::steps::{annotations, names, obstacles, statements, transfer};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, enclosing_member, formal_parameters, is_assigned};

use crate::change_signature::hoisted::{Hoisted, entry_problem};
use crate::change_signature::{Change, DelegateOptions, Parameter, Source};
use crate::extract::variable::must_stay_constant;
use crate::options::SelectionOptions;
use crate::{Refactoring, Targets};

/// Turn an expression into a parameter, whose value each call passes
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor introduce parameter src/Kettle.java --match 100 --name degrees")]
pub struct Options {
    #[command(flatten)]
    selection: SelectionOptions,
    /// The parameter's name
    #[arg(long, value_name = "N")]
    name: String,
    /// Replace each occurrence in the method that is sure to have the same value
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    delegate: DelegateOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        names::check_name(&self.name)?;
        let program = plan.program();
        let selection = targets.selection_among(&self.selection, &|first, other| {
            self.all
                && enclosing_member(first.first()).is_some_and(|it| Occurrence::are_twins(program, first, other, it))
        })?;
        let value = Occurrence::selected(program, &selection)?;
        let (mut change, start) = method_around(plan, value.node())?;
        let hoisted = understand(plan, &change, &value, start)?;
        let occurrences = if self.all { twins(plan, &change, &value, start) } else { vec![value.clone()] };
        check_motion(plan, &change, &hoisted, &occurrences, start);
        let (type_, promise) = (value.declared_type(program, start)?, hoisted.parameter);
        let parameter = Parameter {
            source: Source::Hoisted(hoisted),
            name: self.name.clone(),
            type_: WrittenType::of_type(plan, type_),
            modifiers: annotations::modifiers_like(
                program,
                annotations::nullable_model(program, value.node(), type_),
                "PARAMETER",
                None,
            ),
        };
        let position = change.parameters.len().saturating_sub(usize::from(change.method.is_variable_arity()));
        change.parameters.insert(position, parameter);
        change.delegation = self.delegate.delegation();
        change.carry_out(plan)?;
        for occurrence in occurrences {
            match occurrence.node().parent().filter(|it| it.is(Kind::ExpressionStatement)) {
                Some(statement) => plan.delete(statement),
                None => {
                    let read = plan.denoting(promise, Code::name(self.name.as_str()));
                    occurrence.replace(plan, read);
                }
            }
        }
        Ok(())
    }
}

/// The method whose body holds the expression, and its first statement.
fn method_around<'p>(plan: &Plan<'_, 'p>, expression: Node<'p>) -> Planned<(Change<'p>, Node<'p>)> {
    let member =
        enclosing_member(expression).filter(|it| it.get(Field::Body).is_some_and(|it| it.contains(expression)));
    let found = member.and_then(|it| plan.program().method_of(it).zip(it.list(Field::Body).next()));
    let Some((method, start)) = found.filter(|_| !is_in_annotation(expression)) else {
        return Err(Problem::wrong_target(expression, "the expression is not in the body of a method or constructor"));
    };
    if statements::is_discarded(plan, expression)
        && !expression.parent().is_some_and(|it| it.is(Kind::ExpressionStatement))
    {
        return Err(Problem::wrong_target(expression, "the value of the expression is not used"));
    }
    Ok((Change::of(plan.program(), method)?, start))
}

/// Finds what the value needs of its method.
fn understand<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    value: &Occurrence<'p>,
    start: Node<'p>,
) -> Planned<Hoisted<'p>> {
    let program = plan.program();
    let (mut reads, mut instance_uses) = (Vec::new(), Vec::new());
    for node in value.descendants().filter(|it| it.kind().is_expression() || it.is(Kind::TypeName)) {
        let out_of_reach = |what: &str| {
            let problem = Problem::refusal(ProblemCode::OutOfScope, node, format!("the callers cannot use {what}"));
            Err(problem.hint("the expression may use the method's parameters and `this`"))
        };
        let Some(used) = program.referent(node) else { continue };
        let is_own = |declaration: Option<Node<'p>>| declaration.is_some_and(|it| value.contains(it));
        let instance = match (node.kind(), used) {
            (Kind::This | Kind::Super, _) => transfer::class_of_this(program, node),
            _ if is_own(used.node()) => None,
            (_, Declaration::Method(method)) if change.family.contains(&method) => {
                let message = "the expression calls its own method, so each call would need another";
                return Err(Problem::refusal(ProblemCode::Recursive, node, message));
            }
            (_, Declaration::Local(local)) => {
                match formal_parameters(change.node).position(|it| it == local) {
                    Some(position) if !is_assigned(node) => reads.push((node, position)),
                    _ => return out_of_reach(&format!("the variable `{}`", local.name())),
                }
                None
            }
            (Kind::Name | Kind::Call, Declaration::Field(_) | Declaration::Method(_)) if !used.is_static() => {
                transfer::own_instance(program, node).filter(|_| node.get(Field::Receiver).is_none())
            }
            (Kind::New, Declaration::Method(constructor))
                if constructor.owner().is_inner_member() && node.get(Field::Outer).is_none() =>
            {
                return out_of_reach("the outer instance of this new object");
            }
            _ => None,
        };
        match instance.filter(|it| !is_own(it.node())) {
            Some(_) if node.is(Kind::Super) => return out_of_reach("`super`"),
            Some(_) if change.method.is_constructor() => return out_of_reach("an object that is yet to be made"),
            Some(class) if class != change.method.owner() => return out_of_reach("the outer instance"),
            Some(_) => instance_uses.push(node),
            None => {}
        }
    }
    let effects = value.effects_at(program, start);
    Ok(Hoisted { value: value.clone(), effects, reads, instance_uses, parameter: plan.promise() })
}

/// The occurrences that the parameter can stand for. Those left alone get a warning.
fn twins<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    value: &Occurrence<'p>,
    start: Node<'p>,
) -> Vec<Occurrence<'p>> {
    let program = plan.program();
    let mut all = value.with_twins(program, change.node.get(Field::Body).unwrap_or(change.node));
    all.retain(|it| it == value || !is_in_annotation(it.node()) && !statements::is_discarded(plan, it.node()));
    let may_vary = |twin: &Occurrence<'p>| !twin.is_constant(program) || !must_stay_constant(program, twin);
    let fits = |twin: &Occurrence<'p>| {
        twin == value || value.is_repeatable(program) && may_vary(twin) && keeps_value(program, twin, start)
    };
    let (taken, left): (Vec<_>, Vec<_>) = all.into_iter().partition(fits);
    for twin in left {
        let message = "this occurrence stays: it must be a constant, or is not sure to have the same value";
        plan.report(Problem::warning(ProblemCode::OccurrenceLeft, twin.first(), message));
    }
    taken
}

fn keeps_value<'p>(program: &Program<'p>, occurrence: &Occurrence<'p>, start: Node<'p>) -> bool {
    let route = program.route(start, occurrence.first());
    program.change_to(&occurrence.effects_at(program, start), &route, start).is_none()
}

fn check_motion<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    hoisted: &Hoisted<'p>,
    occurrences: &[Occurrence<'p>],
    start: Node<'p>,
) {
    let (program, value) = (plan.program(), &hoisted.value);
    // Once an earlier occurrence can go, the selected one need only have the same value.
    let has_pioneer = || occurrences.iter().any(|it| it.obstacle(program, start).is_none());
    let obstacle = value.obstacle(program, start).filter(|_| !(keeps_value(program, value, start) && has_pioneer()));
    let by_overrider = || {
        let other = change.family.get(1).filter(|_| hoisted.effects.has_any())?;
        let message = "this may have effects or throw, and a call may run another body, which never evaluated it";
        let problem = Problem::risk(ProblemCode::OrderOfEffects, value.first(), message);
        Some(problem.and_maybe_at(other.node(), "such as this"))
    };
    let problem = obstacle
        .map(|it| obstacles::problem(program, value.first(), it, "evaluate this before the call"))
        .or_else(by_overrider)
        .or_else(|| entry_problem(program, change.method, value.first(), &hoisted.effects));
    problem.into_iter().for_each(|it| plan.report(it));
}
