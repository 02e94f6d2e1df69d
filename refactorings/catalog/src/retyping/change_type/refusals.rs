//! Says why a declaration cannot have a type.

use jrefactor_java::{Field, Kind};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Objection, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Type;

use super::Subject;
use crate::retyping::constraints::{Relation, variable_of};
use crate::retyping::solver::{Conflict, Solver};

fn message(subject: &Subject<'_>, new: Type<'_>, why: &str) -> String {
    format!("`{}` cannot have the type `{new}`: {why}", subject.name)
}

pub fn of_conflict<'p>(
    solver: &Solver<'_, 'p>,
    subject: &Subject<'p>,
    new: Type<'p>,
    conflict: Conflict<'p>,
) -> Problem {
    let (program, type_) = (solver.constraints.program, conflict.type_);
    let Some(constraint) = conflict.constraint else {
        return Problem::refusal(
            ProblemCode::TypeMismatch,
            subject.node,
            message(subject, new, "a part of it must stay"),
        );
    };
    let ([one, other], at) = (constraint.relation.sides(), constraint.at);
    let fixed = if conflict.is_source { other } else { one };
    let kept = solver.resolve(fixed);
    let refusal =
        |code, why: &str| Problem::refusal(code, at, message(subject, new, why)).and_at(subject.node, "declared here");
    let why = match constraint.relation {
        Relation::Offers(..) => {
            let member = program.referent(at).map(|it| format!("`{}`", describe(program, it)));
            format!("`{type_}` has no {}", member.as_deref().unwrap_or("elements"))
        }
        _ if !kept.is_known() => {
            return refusal(ProblemCode::UnknownReference, "this depends on a class that is missing")
                .hint_at_classpath();
        }
        _ if at.is(Kind::Method) && variable_of(fixed).is_none() => {
            return refusal(ProblemCode::NotEditable, &format!("this overrides a method that needs `{kept}`"));
        }
        Relation::Flow(..) if conflict.is_source => {
            format!("this would have the type `{type_}`, and must have `{kept}`")
        }
        _ => format!("this has `{kept}` where `{type_}` would be needed"),
    };
    refusal(ProblemCode::TypeMismatch, &why)
}

/// The first objection of each kind. The later ones mostly follow from it.
pub fn of_objections<'p>(subject: &Subject<'p>, new: Type<'p>, objections: Vec<Objection<'p>>) -> Vec<Problem> {
    let mut problems: Vec<Problem> = Vec::new();
    for Objection { at, problem } in objections {
        let is_overload = problem.code == ProblemCode::NameCapture && at.get(Field::Arguments).is_some();
        let code = if is_overload { ProblemCode::OverloadChanged } else { problem.code };
        if problems.iter().all(|it| it.code != code) {
            problems.push(Problem { code, message: message(subject, new, &problem.message), hint: None, ..problem });
        }
    }
    problems
}
