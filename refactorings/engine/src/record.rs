//! A command as the line of a recipe that means the same in another project, or after other edits.

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches};
use jrefactor_catalog::{Command, Targets};
use jrefactor_problems::Failure;
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Declaration, Program};

use crate::migration;
use crate::queries::target_texts::TargetTexts;
use crate::recipe::{self, Step};
use crate::targets::Finder;

/// The arguments that name a declaration.
const TARGETS: [&str; 7] = ["target", "targets", "method", "field", "class", "constructor", "local"];
/// Those that name one if it is a class.
const CLASSES: [&str; 2] = ["to", "into"];

/// The line for a step, with its targets by full name. `matches` are those of its whole command line.
pub fn line(project: &Snapshot, step: &Step, mut matches: &ArgMatches) -> Result<String, Failure> {
    let lent = migration::first_view(project, step);
    let (project, arena) = (lent.as_ref().unwrap_or(project), Arena::default());
    let program = Program::new(project, &arena);
    let finder = Finder { project, program: &program };
    let (grammar, mut words) = (recipe::grammar(), Vec::new());
    let mut command = &grammar;
    while let Some((inner, rest)) =
        matches.subcommand().and_then(|(name, it)| Some((command.find_subcommand(name)?, it)))
    {
        words.push(inner.get_name().to_owned());
        (command, matches) = (inner, rest);
    }
    let (mut operands, mut options) = (Vec::new(), Vec::new());
    let is_given = |argument: &&Arg| matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine);
    for argument in command.get_arguments().chain(grammar.get_arguments()).filter(is_given) {
        let id = argument.get_id().as_str();
        let given = matches.get_raw(id).into_iter().flatten().map(|value| value.to_string_lossy());
        let values = given.map(|text| in_full(finder, &step.refactoring, id, &text).unwrap_or(text.into_owned()));
        match argument.get_long() {
            None => operands.extend(values),
            Some(long) if !argument.get_action().takes_values() => options.push(format!("--{long}")),
            Some(long) => options.extend(values.flat_map(|value| match value.starts_with('-') {
                true => vec![format!("--{long}={value}")],
                false => vec![format!("--{long}"), value],
            })),
        }
    }
    words.extend(match operands.iter().any(|operand| operand.starts_with('-')) {
        true => [options, vec!["--".to_owned()], operands].concat(),
        false => [operands, options].concat(),
    });
    if words.iter().any(|word| word.contains(['\n', '\r'])) {
        return Err(Failure::usage("--record: a line of a recipe cannot hold a line break"));
    }
    shlex::try_join(words.iter().map(String::as_str)).map_err(|error| Failure::usage(format!("--record: {error}")))
}

/// `None` for a value that stays as it is.
fn in_full(finder: Finder<'_, '_>, command: &Command, id: &str, text: &str) -> Option<String> {
    let declaration = match (command, id) {
        (Command::ChangeSignature(options), "params") => {
            return options.parameters_by_position(finder.program, options.method(&finder).ok()?);
        }
        (Command::ChangeSignature(options), "method") => Declaration::Method(options.method(&finder).ok()?),
        _ if CLASSES.contains(&id) && !text.contains(':') => Declaration::Class(finder.class(text).ok()?),
        _ if TARGETS.contains(&id) => {
            let target = finder.target(text).ok()?;
            // To the others, the place of a use may mean that use alone.
            let is_whole = target.reference.is_none() || matches!(command, Command::Rename(_) | Command::Move(_));
            is_whole.then_some(target.declaration)?
        }
        _ => return None,
    };
    full_name(finder, declaration)
}

fn full_name<'p>(finder: Finder<'_, 'p>, declaration: Declaration<'p>) -> Option<String> {
    if let Declaration::Package(name) = declaration {
        return Some(format!("package:{name}"));
    }
    let name = match declaration {
        Declaration::Local(_) | Declaration::TypeParameter(_) | Declaration::Label(_) => {
            let holder = declaration.node()?.ancestors().find(|above| above.kind().is_member())?;
            let holder = TargetTexts::new(finder).of(finder.program.declared_by(holder)?)?;
            format!("{}.{}", holder.trim_start_matches("method:"), declaration.name())
        }
        _ => TargetTexts::new(finder).of(declaration)?,
    };
    finder.target(&name).is_ok_and(|target| target.declaration == declaration).then_some(name)
}
