//! Recipes: one refactoring a line, quoted as in a shell.

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser};
use jrefactor_problems::ProblemCode;

use crate::lines::Lines;
use crate::problem::{Failure, Place, Problem, Status};
use crate::request::Refactoring;

/// One line of a recipe.
#[derive(Debug)]
pub struct Step {
    pub refactoring: Refactoring,
    /// The codes that this line allows, besides those of the command line.
    pub allow: Vec<String>,
    pub place: Place,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true, color = ColorChoice::Never)]
struct Line {
    #[command(subcommand)]
    refactoring: Refactoring,
    #[arg(long, global = true, value_delimiter = ',')]
    allow: Vec<String>,
}

/// So many faulty lines are reported: a file with more is no recipe.
const FAULTS_SHOWN: usize = 20;

/// Reads a whole recipe, so that a mistake in its last line is found before the first one runs.
pub fn parse(name: &str, text: &str) -> Result<Vec<Step>, Failure> {
    let lines = Lines::new(text);
    let mut grammar = Line::command();
    let (mut steps, mut faults) = (Vec::new(), Vec::new());
    for (number, text) in (1..).map_while(|number| Some((number, lines.line(number)?))) {
        let start = lines.offset(number, 1).unwrap_or_default();
        let place = || Place::new(name, &lines, start..start + text.len());
        match parse_line(&mut grammar, text) {
            Ok(Some(Line { refactoring, allow })) => steps.push(Step { refactoring, allow, place: place() }),
            Ok(None) => {}
            Err(failure) => faults.extend(failure.problems.into_iter().map(|problem| problem.at(place()))),
        }
        if faults.len() >= FAULTS_SHOWN {
            break;
        }
    }
    let problems: Vec<_> = faults.into_iter().map(|fault| Problem { code: ProblemCode::BadRecipe, ..fault }).collect();
    if problems.is_empty() { Ok(steps) } else { Err(Failure { status: Status::BadInput, problems }) }
}

fn parse_line(grammar: &mut clap::Command, text: &str) -> Result<Option<Line>, Failure> {
    let words =
        shlex::split(text).ok_or_else(|| Failure::usage("a quote is not closed, or the line ends in a backslash"))?;
    if words.is_empty() {
        return Ok(None);
    }
    Ok(Some(Line::from_arg_matches(&grammar.try_get_matches_from_mut(words)?)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::{Extraction, MemberList};

    #[test]
    fn reads_quotes_comments_and_any_line_end() {
        let text = "\u{feff}# tidy up\r\n\r\nrename A#b 'c' # why\rextract interface A --name I --members 'f(int,long), g' --allow x,y";
        let steps = parse("recipe", text).unwrap();
        assert_eq!(steps[0].refactoring, Refactoring::Rename { target: "A#b".into(), new_name: "c".into() });
        let members = Some(MemberList(vec!["f(int,long)".into(), "g".into()]));
        let extraction = Extraction::Interface { target: "A".into(), name: "I".into(), members };
        assert_eq!(steps[1].refactoring, Refactoring::Extract(extraction));
        assert_eq!((steps.len(), steps[1].place.line, &steps[1].allow[..]), (2, 4, &["x".into(), "y".into()][..]));
    }

    #[test]
    fn reports_each_faulty_line() {
        let failure = parse("recipe", "rename A\nrename A B\nundo\nrename 'A B\nrename A B --write").unwrap_err();
        let lines: Vec<_> = failure.problems.iter().map(|problem| problem.labels[0].place.line).collect();
        assert_eq!(lines, [1, 3, 4, 5]);
    }
}
