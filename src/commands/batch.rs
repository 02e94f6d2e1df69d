//! `jrefactor batch`: one recipe on many projects.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};

use super::refactoring::{accept, change_project};
use crate::cli::{Format, Options};
use crate::problem::{Failure, Status, with_slashes};
use crate::project::Project;
use crate::recipe::{self, Step};
use crate::review::{Report, Tally};
use crate::{parallel, refactor};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  jrefactor batch tidy.recipe services/* --write
  printf 'rename Car Automobile\\ninline Automobile.MAX\\n' | jrefactor batch -")]
pub struct Arguments {
    /// A file with one refactoring a line; - is stdin
    pub recipe: PathBuf,
    /// The projects [default: the one that -C names]
    #[arg(value_name = "DIR")]
    pub dirs: Vec<PathBuf>,
}

/// How many projects may be finished and waiting behind a slow one, for each thread. It bounds the memory.
const BACKLOG: usize = 16;

/// As much stack as the main thread has on common systems.
const STACK_SIZE: usize = 8 << 20;

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let steps = recipe::parse(&with_slashes(&arguments.recipe), &super::read_text(&arguments.recipe)?)?;
    let dirs = match (&options.project.dir, arguments.dirs.as_slice()) {
        (base, []) => vec![base.clone().unwrap_or(".".into())],
        (Some(base), dirs) => dirs.iter().map(|dir| base.join(dir)).collect(),
        (None, dirs) => dirs.to_vec(),
    };
    let progress = if dirs.len() > 1 { ProgressBar::new(dirs.len() as u64) } else { ProgressBar::hidden() };
    progress.set_style(ProgressStyle::with_template("{wide_bar} {pos}/{len} projects").unwrap_or(progress.style()));
    let mut tally = Tally::default();
    let shown = in_order(
        &dirs,
        |dir| run_recipe(options, &steps, dir),
        |dir, report| {
            let name = with_slashes(dir);
            tally.count(&name, &report, options);
            progress.inc(1);
            progress.suspend(|| report.show_as_one_of(dirs.len(), &name, options))
        },
    );
    progress.finish_and_clear();
    if options.format == Format::Diff && dirs.len() > 1 {
        tally.show();
    }
    shown.map(|()| tally.status())
}

fn run_recipe(options: &Options, steps: &[Step], dir: &Path) -> Report {
    let mut options = options.clone();
    options.project.dir = Some(dir.into());
    change_project(&options, &mut None, |project, report| {
        steps
            .iter()
            .try_for_each(|step| run_step(&options, step, project, report).map_err(|failure| blame(failure, step)))
    })
}

fn run_step(options: &Options, step: &Step, project: &mut Project, report: &mut Report) -> Result<(), Failure> {
    let outcome = refactor::run(project, &step.refactoring, options.explain)?;
    accept(project, outcome, &[&options.allow[..], &step.allow].concat(), report)
}

fn blame(failure: Failure, step: &Step) -> Failure {
    let problems =
        failure.problems.into_iter().map(|problem| problem.labelled(step.place.clone(), "in this line of the recipe"));
    Failure { problems: problems.collect(), ..failure }
}

/// Does `work` on all cores, and hands the reports to `show` in the order of `dirs`.
///
/// The threads are not rayon's: one that waits for a project's lock must not hold up the work within other projects.
fn in_order(
    dirs: &[PathBuf],
    work: impl Fn(&Path) -> Report + Sync,
    mut show: impl FnMut(&Path, Report) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let threads = parallel::cores().min(dirs.len());
    let (queue, reports) = mpsc::sync_channel(threads * BACKLOG);
    let waiting = Mutex::new(dirs.iter());
    // Taking a project and queueing the channel for its report are one step, which keeps the order.
    let take = |queue: &mpsc::SyncSender<_>| {
        let mut waiting = waiting.lock().ok()?;
        let (dir, (sender, receiver)) = (waiting.next()?, mpsc::channel());
        queue.send((dir, receiver)).ok().map(|()| (dir, sender))
    };
    thread::scope(|scope| {
        for queue in std::iter::repeat_n(queue, threads) {
            let (take, work) = (&take, &work);
            let worker = move || {
                while let Some((dir, sender)) = take(&queue) {
                    let _ = sender.send(work(dir));
                }
            };
            let started = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, worker);
            started.map_err(|cause| Failure::io("start a thread for", &dirs[0], cause))?;
        }
        let reports = reports;
        reports.into_iter().try_for_each(|(dir, report)| report.recv().map_or(Ok(()), |report| show(dir, report)))
    })
}
