//! Recipes: one refactoring a line, quoted as in a shell.

use std::num::NonZeroUsize;

use clap::{Args, ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum};
use jrefactor_catalog::Command;
use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, Status};

/// What may be said for all steps on the command line, and for one on its line of a recipe.
#[derive(Clone, Debug, Default, Args)]
pub struct StepOptions {
    /// Go on despite problems with these codes, which become warnings
    #[arg(long, global = true, value_name = "CODE,...", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Whether URLs, columns, JSON keys and the like stay as they are [default: keep]
    #[arg(long, global = true, value_enum, value_name = "WHAT")]
    pub outside_names: Option<OutsideNames>,
    /// Take each use that depends on a missing class for a real one, and list them
    #[arg(long, global = true)]
    pub assume_uses: bool,
    /// Follow a change in a library: the target is in a jar or the JDK, and only its uses change
    #[arg(long, global = true)]
    pub uses_only: bool,
    /// Do nothing where the target is absent or unused
    #[arg(long, global = true)]
    pub skip_missing: bool,
    /// Wrap the lines that a change pushes past this column [default: as .editorconfig or the code has it]
    #[arg(long, global = true, value_name = "N")]
    pub line_width: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OutsideNames {
    Keep,
    Change,
}

impl StepOptions {
    /// These options, and where they are silent those of the command line.
    pub(crate) fn or(&self, general: &StepOptions) -> StepOptions {
        StepOptions {
            allow: [&general.allow[..], &self.allow].concat(),
            outside_names: self.outside_names.or(general.outside_names),
            assume_uses: self.assume_uses || general.assume_uses,
            uses_only: self.uses_only || general.uses_only,
            skip_missing: self.skip_missing || general.skip_missing,
            line_width: self.line_width.or(general.line_width),
        }
    }
}

/// One line of a recipe.
#[derive(Debug)]
pub struct Step {
    pub refactoring: Command,
    pub options: StepOptions,
    /// `None` if it is from no file.
    pub place: Option<Place>,
}

impl From<Command> for Step {
    fn from(refactoring: Command) -> Step {
        Step { refactoring, options: StepOptions::default(), place: None }
    }
}

impl Step {
    /// Adds the step's line to each problem.
    pub(crate) fn blame(&self, failure: Failure) -> Failure {
        let blame = |problem: Problem| problem.and_maybe_at(self.place.clone(), "in this line of the recipe");
        Failure { problems: failure.problems.into_iter().map(blame).collect(), ..failure }
    }
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true, color = ColorChoice::Never)]
struct Line {
    #[command(subcommand)]
    refactoring: Command,
    #[command(flatten)]
    options: StepOptions,
}

/// What a line may hold.
pub(crate) fn grammar() -> clap::Command {
    Line::command()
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
            Ok(Some(Line { refactoring, options })) => steps.push(Step { refactoring, options, place: Some(place()) }),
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
    (!words.is_empty()).then(|| parse_words(grammar, &words)).transpose()
}

fn parse_words(grammar: &mut clap::Command, words: &[String]) -> Result<Line, Failure> {
    let line = grammar.try_get_matches_from_mut(words).and_then(|matches| Line::from_arg_matches(&matches));
    line.map_err(|error| usage_failure(&error))
}

/// A step that is given as its words, which need no quotes.
pub fn step(words: &[String]) -> Result<Step, Failure> {
    let Line { refactoring, options } = parse_words(&mut Line::command(), words)?;
    Ok(Step { refactoring, options, place: None })
}

/// What is wrong with the words of a command line or recipe.
pub fn usage_failure(error: &clap::Error) -> Failure {
    let text = error.render().to_string();
    let mut paragraphs = text.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    let problem =
        Problem::error(ProblemCode::Usage, paragraphs.next().unwrap_or_default().trim_start_matches("error: "));
    let hint = paragraphs.find_map(|paragraph| paragraph.strip_prefix("tip: ").map(String::from));
    Failure::bad_input(Problem { hint, ..problem })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_quotes_comments_and_any_line_end() {
        let text = "\u{feff}# tidy up\r\n\r\nrename A#b 'c' # why\rextract interface A --name I --members 'f(int,long), g' --allow x,y";
        let steps = parse("recipe", text).unwrap();
        let read = format!("{steps:?}");
        assert!(read.contains(r#"target: "A#b", new_name: "c""#) && read.contains(r#"["f(int,long)", "g"]"#), "{read}");
        assert_eq!(
            (steps.len(), steps[1].place.as_ref().unwrap().line, &steps[1].options.allow[..]),
            (2, 4, &["x".into(), "y".into()][..])
        );
    }

    #[test]
    fn reports_each_faulty_line() {
        let failure = parse("recipe", "rename A\nrename A B\nundo\nrename 'A B\nrename A B --write").unwrap_err();
        let lines: Vec<_> = failure.problems.iter().map(|problem| problem.labels[0].place.line).collect();
        assert_eq!(lines, [1, 3, 4, 5]);
    }
}
