//! `jrefactor batch`: one recipe on many projects.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::thread;

use jrefactor_engine::Work;
use jrefactor_engine::recipe::{self, Step};
use jrefactor_problems::{Failure, Problem, Severity, Status, with_slashes};
use jrefactor_workers::{STACK_SIZE, cores};

use super::refactoring::change_project;
use crate::cli::{Format, Options};
use crate::review::{Patches, Report, Tally, progress};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  jrefactor batch tidy.recipe services/* --write
  jrefactor batch tidy.recipe services/* --patches review
  printf 'rename Car Automobile\\ninline Automobile.MAX\\n' | jrefactor batch -")]
pub struct Arguments {
    /// A file with one refactoring a line; - is stdin
    pub recipe: PathBuf,
    /// The projects [default: the one that -C names]
    #[arg(value_name = "DIR")]
    pub dirs: Vec<PathBuf>,
    /// Also save each project's diff in this folder, as a patch that `git apply` takes in the project
    #[arg(long, value_name = "DIR")]
    pub patches: Option<PathBuf>,
}

/// How many projects may be finished and waiting behind a slow one, for each thread. It bounds the memory.
const BACKLOG: usize = 16;

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let steps = recipe::parse(&with_slashes(&arguments.recipe), &super::read_text(&arguments.recipe)?)?;
    let dirs = match (&options.project.dir, arguments.dirs.as_slice()) {
        (base, []) => vec![base.clone().unwrap_or(".".into())],
        (Some(base), dirs) => dirs.iter().map(|dir| base.join(dir)).collect(),
        (None, dirs) => dirs.to_vec(),
    };
    let patches = arguments.patches.as_deref().map(Patches::create).transpose()?;
    let mut tally = Tally::new(&steps);
    let show = |dir: &Path, mut report: Report| {
        if let Some(patches) = &patches {
            save_patch(patches, dir, &mut report);
        }
        let name = with_slashes(dir);
        tally.count(&name, &report, options);
        progress::advance();
        report.show_as_one_of(dirs.len(), &name, options)
    };
    let shown = progress::during(|| {
        let after_step = if dirs.len() > 1 { || {} } else { progress::advance };
        if dirs.len() > 1 {
            progress::count(dirs.len(), "projects")
        } else {
            progress::count(steps.len(), "lines")
        }
        in_order(&dirs, |dir| run_recipe(options, &steps, dir, after_step), show)
    });
    if options.format == Format::Diff && dirs.len() > 1 {
        tally.show();
    }
    shown.map(|()| tally.status())
}

fn save_patch(patches: &Patches, dir: &Path, report: &mut Report) {
    match patches.save(dir, &report.files) {
        Ok(patch) => report.patch = patch,
        // A failure would tell a script that nothing was written.
        Err(failure) if report.is_applied => {
            let warning = |problem| Problem { severity: Severity::Warning, ..problem };
            report.problems.extend(failure.problems.into_iter().map(warning));
        }
        Err(failure) => report.fail(failure),
    }
}

fn run_recipe(options: &Options, steps: &[Step], dir: &Path, after_step: fn()) -> Report {
    let mut options = options.clone();
    options.project.dir = Some(dir.into());
    change_project(&options, Work::Recipe(steps), after_step, drop)
}

/// Does `work` on all cores, and hands the reports to `show` in the order of `dirs`.
///
/// A report is shown as soon as those before it are, so this cannot wait for all of them as a map does.
fn in_order(
    dirs: &[PathBuf],
    work: impl Fn(&Path) -> Report + Sync,
    mut show: impl FnMut(&Path, Report) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let threads = cores().min(dirs.len());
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
