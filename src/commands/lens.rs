//! `jrefactor lens`: the lens language on any data.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, Subcommand};
use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, Severity, Status, with_slashes};
use jrefactor_project::limits;
use retentive_lens::{Error, LinkedView, Program, RetentiveLens};
use serde_json::{Value, json};

use super::read_text_within;
use crate::cli::{Format, Options};
use crate::review;

const EXAMPLES: &str = "\
Examples:
  jrefactor lens check arithmetic.lens
  jrefactor lens get arithmetic.lens sum.term --links
  jrefactor lens put arithmetic.lens sum.term --script swap.edits

Edits, one a line, with paths such as [] and [2,0]:
  replace PATH TERM, copy FROM TO, move FROM TO, swap A B, insert LIST INDEX TERM, delete LIST INDEX";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Check a .lens file: its types, the coverage and overlap of its rules, and its conversions
    Check(Choice),
    /// Print the view of a term
    Get(Get),
    /// Print the source for an edited view
    Put(Put),
}

/// Which lens to use.
#[derive(Debug, Args)]
struct Choice {
    /// A .lens file
    spec: PathBuf,
    /// The relation to use, such as 'Expr <---> Arith' [default: the file's first]
    #[arg(long, value_name = "HEAD")]
    relation: Option<String>,
    /// Go on with the first relation of this file whose source is the view so far; may be repeated
    #[arg(long, value_name = "SPEC2")]
    then: Vec<PathBuf>,
}

#[derive(Debug, Args)]
struct Get {
    #[command(flatten)]
    choice: Choice,
    /// A file that holds a term; - is stdin
    source: PathBuf,
    /// Also print the links, one a line
    #[arg(long)]
    links: bool,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("change").args(["script", "view"]).required(true))]
struct Put {
    #[command(flatten)]
    choice: Choice,
    /// A file that holds the old source; - is stdin
    source: PathBuf,
    /// A file of edits to make to the source's view
    #[arg(long, value_name = "EDITS")]
    script: Option<PathBuf>,
    /// A file that holds the new view
    #[arg(long)]
    view: Option<PathBuf>,
    /// With --view: a file of links, as `lens get --links` prints them [default: no links]
    #[arg(long, conflicts_with = "script")]
    links: Option<PathBuf>,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    if options.write {
        return Err(Failure::usage("`lens` prints its result and changes no file, so it takes no --write"));
    }
    let mut inputs = Inputs { dir: options.project.dir.as_deref(), warnings: Vec::new() };
    let output = match &arguments.action {
        Action::Check(choice) => {
            inputs.lens(choice)?;
            Output { warnings: inputs.warnings, ..Output::default() }
        }
        Action::Get(get) => {
            let (_, view) = inputs.get(&get.choice, &get.source)?;
            Output { term: Some(view.term().to_string()), links: get.links.then(|| view.links()), ..Output::default() }
        }
        Action::Put(put) => Output { term: Some(inputs.put(put)?), ..Output::default() },
    };
    output.show(options.format)?;
    Ok(Status::Success)
}

/// Reads the files of one command.
struct Inputs<'a> {
    dir: Option<&'a Path>,
    warnings: Vec<Problem>,
}

impl Inputs<'_> {
    fn read(&self, path: &Path, code: ProblemCode) -> Result<Input, Failure> {
        let full = self.dir.filter(|_| path != Path::new("-")).map_or(path.to_owned(), |dir| dir.join(path));
        Ok(Input { name: with_slashes(path), text: read_text_within(&full, limits::LENS_FILE)?, code })
    }

    fn program(&mut self, path: &Path) -> Result<Program, Failure> {
        let spec = self.read(path, ProblemCode::LensSpec)?;
        let program = spec.parse(Program::parse)?;
        let warning = |error: &Error| {
            spec.place(Problem::new(Severity::Warning, ProblemCode::LensPartial, error.message()), error)
        };
        self.warnings.extend(program.warnings().iter().map(warning));
        Ok(program)
    }

    fn lens(&mut self, choice: &Choice) -> Result<RetentiveLens, Failure> {
        let program = self.program(&choice.spec)?;
        let chosen = choice.relation.as_deref().map_or_else(|| Ok(program.lens()), |head| program.lens_named(head));
        let mut lens = chosen.map_err(|error| unplaced(ProblemCode::LensRelation, &choice.spec, &error))?;
        for path in &choice.then {
            let next = self.program(path)?;
            let composed = next.lenses().find_map(|candidate| lens.then(&candidate).ok());
            let composed = composed.map_or_else(|| lens.then(&next.lens()), Ok);
            lens = composed.map_err(|error| unplaced(ProblemCode::LensRelation, path, &error))?;
        }
        Ok(lens)
    }

    fn get(&mut self, choice: &Choice, source: &Path) -> Result<(RetentiveLens, LinkedView), Failure> {
        let lens = self.lens(choice)?;
        let view = self.read(source, ProblemCode::LensTerm)?.parse(|text| lens.get(&lens.read_source(text)?))?;
        Ok((lens, view))
    }

    fn put(&mut self, put: &Put) -> Result<String, Failure> {
        let (lens, mut view) = self.get(&put.choice, &put.source)?;
        if let Some(script) = &put.script {
            self.read(script, ProblemCode::LensScript)?.parse(|text| view.run_script(text))?;
        }
        if let Some(term) = &put.view {
            self.read(term, ProblemCode::LensTerm)?.parse(|text| view.replace(&[], &lens.read_view(text)?))?;
        }
        if let Some(links) = &put.links {
            self.read(links, ProblemCode::LensLink)?.parse(|text| view.set_links(text))?;
        }
        let no_source = |error| Problem::error(ProblemCode::LensPut, format!("the view has no source: {error}"));
        Ok(view.put().map_err(|error| Failure::bad_input(no_source(error)))?.to_string())
    }
}

fn unplaced(code: ProblemCode, path: &Path, error: &Error) -> Failure {
    Failure::bad_input(Problem::error(code, format!("{}: {error}", with_slashes(path))))
}

struct Input {
    name: String,
    text: String,
    /// That of a fault in this file.
    code: ProblemCode,
}

impl Input {
    fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T, Error>) -> Result<T, Failure> {
        let problem = |error: Error| self.place(Problem::error(self.code, error.message()), &error);
        parse(&self.text).map_err(|error| Failure::bad_input(problem(error)))
    }

    fn place(&self, problem: Problem, error: &Error) -> Problem {
        problem.at(Place::new(&self.name, &Lines::new(&self.text), error.span().unwrap_or_default()))
    }
}

#[derive(Default)]
struct Output {
    term: Option<String>,
    links: Option<String>,
    warnings: Vec<Problem>,
}

impl Output {
    fn show(self, format: Format) -> Result<(), Failure> {
        if format == Format::Diff {
            review::show_problems(&self.warnings);
            let term = self.term.map(|term| term + "\n").unwrap_or_default();
            return review::print(term + &self.links.unwrap_or_default());
        }
        let problems: Value = self.warnings.iter().map(review::problem_as_json).collect();
        let mut object = json!({"version": 1, "status": "previewed", "files": [], "problems": problems});
        if let Some(term) = self.term {
            object["term"] = term.into();
        }
        if let Some(links) = self.links {
            object["links"] = links.lines().collect();
        }
        review::print(format!("{object}\n"))
    }
}
