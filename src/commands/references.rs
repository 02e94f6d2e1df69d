//! `jrefactor references`: the uses of a declaration.

use jrefactor_catalog::uses;
use jrefactor_java::Node;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Arena, Program};
use serde_json::json;

use crate::cli::{Format, Options};
use crate::problem::{Failure, Place, Problem, Status};
use crate::project::Project;
use crate::refactor::place_of;
use crate::refactor::target::Finder;
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor references 'Vehicle.fuel(int)'")]
pub struct Arguments {
    /// A name, or a place such as src/Car.java:12:9
    pub target: String,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (project, arena) = (Project::open(&options.project)?, Arena::default());
    let program = Program::new(&project, &arena);
    let declaration = Finder { project: &project, program: &program }.target(&arguments.target)?.declaration;
    let uses = uses::find(&program, &[declaration]);
    let places = |nodes: &mut dyn Iterator<Item = &Node<'_>>| {
        nodes.filter_map(|&node| place_of(&project, node)).collect::<Vec<Place>>()
    };
    let mut found = places(&mut uses.code.iter().chain(&uses.static_imports).chain(&uses.docs));
    found.sort_by(|one, other| (&one.path, one.line, one.column).cmp(&(&other.path, other.line, other.column)));
    let lines = found.iter().map(|place| format!("{}:{}:{}", place.path, place.line, place.column));
    let doubt = |place: Place| {
        Problem::warning(ProblemCode::UnknownReference, "cannot tell whether this is a use too").at(place)
    };
    let (unusable, doubts) = (project.unusable_files(), places(&mut uses.doubtful.iter()));
    let status = if unusable.is_empty() { Status::Success } else { Status::BadInput };
    let problems: Vec<Problem> = unusable.into_iter().chain(doubts.into_iter().map(doubt)).collect();
    if options.format == Format::Json {
        let problems: Vec<_> = problems.iter().map(review::problem_as_json).collect();
        review::print(format!(
            "{}\n",
            json!({"version": 1, "references": lines.collect::<Vec<String>>(), "problems": problems})
        ))?;
    } else {
        review::print(lines.map(|line| format!("{}\n", review::printable(&line))).collect::<String>())?;
        review::show_problems(&problems);
    }
    Ok(status)
}
