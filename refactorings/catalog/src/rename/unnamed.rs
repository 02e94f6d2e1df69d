//! `_` as the new name of a variable that nothing uses (JLS 6.1).

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::{Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

const FIRST_RELEASE: u32 = 22;

pub(super) fn check<'p>(program: &Program<'p>, variable: Node<'p>) -> Planned {
    let invalid = |why: &str| Problem::bad_request(ProblemCode::InvalidName, format!("`_` {why}"));
    if program.sources().release(variable.file()).is_none_or(|release| release < FIRST_RELEASE) {
        return Err(invalid("is a name only from Java 22 on").hint("pass --release if the sources are newer"));
    }
    let is_of_member = variable.parent().is_some_and(|it| it.kind().is_member());
    let is_blank = variable.is(Kind::Declarator) && variable.get(Field::Initializer).is_none();
    if is_of_member || is_blank || variable.list(Field::Dimensions).len() > 0 {
        return Err(invalid(
            "is not for the parameter of a method, nor for a variable with brackets or without a value",
        ));
    }
    let found = uses::find(program, &[Declaration::Local(variable)]);
    match found.code.into_iter().chain(found.doubtful).next() {
        Some(used) => {
            let message = format!("`{}` is used here, and `_` cannot be", variable.name());
            Err(Problem::refusal(ProblemCode::StillUsed, used, message))
        }
        None => Ok(()),
    }
}
