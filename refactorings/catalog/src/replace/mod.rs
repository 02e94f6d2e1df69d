//! Replaces the code that matches one pattern by another.
//!
//! ```java
//! $c.size() == 0  =>  $c.isEmpty()            if (names.size() == 0)  =>  if (names.isEmpty())
//! ```
//!
//! That both sides mean the same is the user's claim. A match is left alone where the claim cannot hold:
//! - A hole's effects would be dropped, repeated or reordered: `square(next())` is not `next() * next()`.
//! - The new code would call the method that it is in: `square` cannot be `return square(n);`.
//! - It would not compile, or only with wider access or a cast that can fail.

mod effects;
mod hazards;
mod names;
mod rewrite;
mod timing;
mod trial;
mod writer;

use jrefactor_java::Node;
use jrefactor_planning::patterns::{Doubt, Match, Pattern};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;

use self::effects::Timings;
use self::names::Classes;
use self::rewrite::Rewrite;
use crate::{Cursor, Offer, Offering, Refactoring, Targets};

/// Replace the code that matches a pattern
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(
    after_help = "Example:\n  jrefactor replace '$c.size() == 0' '$c.isEmpty()' --where '$c: java.util.Collection'"
)]
pub struct Options {
    /// An expression, statements or an annotation, in which $name is one node and $$$name a run of them
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// What takes its place, with the same holes and with classes by their full names
    #[arg(allow_hyphen_values = true)]
    replacement: String,
    /// Bound the type of a hole, as in '$c: java.util.Collection'; may be repeated
    #[arg(long = "where", value_name = "HOLE: TYPE")]
    bounds: Vec<String>,
    /// A file or folder to search; may be repeated [default: the whole project]
    #[arg(long = "in", value_name = "PATH")]
    paths: Vec<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let (program, sources) = (plan.program(), plan.program().sources());
        let pattern = Pattern::read(&self.pattern, &self.bounds).map_err(planned)?;
        let replacement = pattern.template.replacement(&self.replacement).map_err(planned)?;
        pattern.check_bounds(program).map_err(planned)?;
        let files = targets.files_that_may_match(&pattern, &self.paths)?;
        let asts = files.into_iter().filter(|&file| !sources.is_generated(file)).filter_map(|file| sources.ast(file));
        let matches: Vec<Match<'p>> = asts.flat_map(|ast| pattern.matches(program, ast)).collect();
        if matches.is_empty() {
            return Err(Problem::error(ProblemCode::NoChange, "no code matches the pattern"));
        }
        replace(
            plan,
            &Rewrite::new(&pattern.template, &replacement),
            &Classes::named_in(&replacement, targets),
            &matches,
        )
    }
}

/// No cursor tells a pattern.
impl Offering for Options {
    fn offers(_: &Cursor<'_, '_>) -> Vec<Offer> {
        Vec::new()
    }
}

fn planned(problem: jrefactor_problems::Problem) -> Problem {
    problem.map_places(|place| Some(place.into()))
}

fn replace<'p>(
    plan: &mut Plan<'_, 'p>,
    rewrite: &Rewrite<'_>,
    classes: &Classes<'p>,
    matches: &[Match<'p>],
) -> Planned {
    if rewrite.pattern.root().same_syntax(rewrite.replacement.root()) {
        return Err(Problem::error(ProblemCode::NoChange, "the replacement is the pattern"));
    }
    let (program, timings) = (plan.program(), Timings::of(rewrite));
    let reason_to_leave = |found: &Match<'p>| {
        let doubt = found.doubt.filter(|&doubt| doubt != Doubt::Unknown || !plan.assumes_uses);
        let doubt = doubt.map(|doubt| doubt.message().to_owned());
        doubt.or_else(|| hazards::of(program, rewrite, found)).or_else(|| timings.hazard(program, found))
    };
    let reasons = matches.iter().map(reason_to_leave).collect();
    plan.is_verbatim = true;
    let reasons = trial::replace_what_holds(plan, rewrite, classes, matches, reasons);
    let left: Vec<(Node<'p>, String)> =
        matches.iter().zip(reasons).filter_map(|(found, reason)| Some((found.code[0], reason?))).collect();
    if plan.files().next().is_none() {
        let problem = Problem::error(ProblemCode::NoChange, "no match of the pattern can be replaced");
        return Err(left.into_iter().fold(problem, |problem, (code, reason)| problem.and_at(code, reason)));
    }
    for (code, reason) in left {
        plan.report(Problem::warning(ProblemCode::OccurrenceLeft, code, format!("this is left as it is: {reason}")));
    }
    Ok(())
}
