//! Runs the lines of a recipe, of which some may follow a change in a library.
//!
//! `--uses-only` is no second implementation. The library's classes are lent to the project as source files, the
//! usual refactoring changes those and the project together, and at the end they are taken back.

mod bodies;
mod family;
mod loan;
pub(crate) mod merging;
mod newcomers;
mod resolution;
mod stub;

use std::collections::HashSet;

use jrefactor_catalog::{Subject, is_used_by_project};
use jrefactor_problems::{Failure, Problem, ProblemCode, Status};
use jrefactor_project::{Snapshot, lent};
use jrefactor_semantics::{Answer as Usage, Arena, Program, Sources};

use self::loan::Loan;
use crate::recipe::{Step, StepOptions};
use crate::targets::Finder;
use crate::{Answer, views};

/// A recipe under way.
pub(crate) struct Migration<'a> {
    steps: &'a [Step],
    options: &'a StepOptions,
    explain: bool,
    /// The names of the methods that are lent with their bodies, as the library has them.
    bodies: HashSet<&'a str>,
}

impl<'a> Migration<'a> {
    pub fn new(steps: &'a [Step], options: &'a StepOptions, explain: bool) -> Self {
        let mut bodies = HashSet::new();
        for subject in steps.iter().rev().filter_map(|step| subject_of(step, options)) {
            let is_needed = subject.is_inlined
                || subject.destination.is_some()
                || subject.new_name.is_some_and(|name| bodies.contains(name));
            bodies.extend(subject.targets.iter().filter(|_| is_needed).map(|target| member_name(target)));
        }
        Migration { steps, options, explain, bodies }
    }

    pub fn run(&self, answer: &mut Answer, after_step: fn()) -> Result<(), Failure> {
        self.lend_bodies(answer);
        for step in self.steps {
            self.step(step, answer).map_err(|failure| step.blame(failure))?;
            after_step();
        }
        self.finish(answer)
    }

    /// A body must be there from the start, to follow what earlier lines do to the names in it.
    fn lend_bodies(&self, answer: &mut Answer) {
        let later = self.steps.iter().skip(1).filter_map(|step| subject_of(step, self.options));
        for subject in later.filter(|subject| subject.is_inlined) {
            // What is wrong with the line shows when its turn comes.
            if let Ok(Some(loan)) = Loan::take(&answer.snapshot, &subject, &self.bodies) {
                answer.go_on_with(loan.project);
            }
        }
    }

    fn step(&self, step: &Step, answer: &mut Answer) -> Result<(), Failure> {
        let options = step.options.or(self.options);
        let result = match subject_of(step, self.options) {
            Some(subject) => self.follow_library(step, &subject, &options, answer),
            None if step.options.uses_only || (options.uses_only && step.place.is_none()) => {
                Err(Failure::usage("--uses-only is for `rename`, `move`, `change-signature` and `inline`"))
            }
            None => self.change_project(step, &options, answer),
        };
        result.or_else(|failure| if options.skip_missing && lacks_target(&failure) { Ok(()) } else { Err(failure) })
    }

    fn change_project(&self, step: &Step, options: &StepOptions, answer: &mut Answer) -> Result<(), Failure> {
        let options = StepOptions { uses_only: false, ..options.clone() };
        let outcome = views::run(&answer.snapshot, &step.refactoring, &options, self.explain)?;
        let mut paths = outcome.changes.iter().filter_map(|change| change.old_path.as_ref());
        if step.refactoring.subject().is_some() && paths.any(|path| lent::is_lent(path)) {
            let problem = Problem::error(ProblemCode::NotEditable, "this line would change a library");
            return Err(problem.hint("--uses-only follows a change in a library").into());
        }
        answer.accept(outcome, &options.allow)
    }

    fn follow_library(
        &self,
        step: &Step,
        subject: &Subject<'_>,
        options: &StepOptions,
        answer: &mut Answer,
    ) -> Result<(), Failure> {
        let Some(loan) = Loan::take(&answer.snapshot, subject, &self.bodies)? else { return Ok(()) };
        let before = answer.snapshot.for_request();
        answer.go_on_with(loan.project.for_request());
        let result = bodies::check(&loan.project, subject)
            .and_then(|()| views::run(&answer.snapshot, &step.refactoring, options, self.explain))
            .and_then(|outcome| answer.accept(outcome, &options.allow));
        if result.as_ref().is_err_and(is_about_uses) && options.skip_missing && !is_used(&loan.project, subject) {
            answer.go_on_with(before);
            return Ok(());
        }
        result?;
        if !loan.rivals.is_empty() {
            answer.go_on_with(merging::with_rivals(&answer.snapshot, &loan.rivals)?);
        }
        Ok(())
    }

    fn finish(&self, answer: &mut Answer) -> Result<(), Failure> {
        let (with_lent, lent) = (answer.snapshot.for_request(), answer.snapshot.lent_files());
        if !lent.is_empty() {
            answer.go_on_with(with_lent.take_back(&lent)?);
        }
        if let Some(newer) = answer.snapshot.with_new_classpath()? {
            resolution::check(&with_lent, &newer, "with --new-classpath")?;
        }
        let is_strict = |step: &Step| !step.options.or(self.options).skip_missing;
        let follows_library = |step: &Step| subject_of(step, self.options).is_some() && is_strict(step);
        if self.steps.iter().any(follows_library) && answer.snapshot.revisions()?.is_empty() {
            let problem = Problem::error(ProblemCode::NoChange, "nothing in the project has to follow the library");
            return Err(problem.hint("--skip-missing lets that pass").into());
        }
        Ok(())
    }
}

/// The project as the first line of a recipe sees it, with what that needs of a library.
pub(crate) fn first_view(project: &Snapshot, step: &Step) -> Option<Snapshot> {
    let subject = subject_of(step, &StepOptions::default())?;
    Loan::take(project, &subject, &HashSet::new()).ok()?.map(|loan| loan.project)
}

/// `None` unless the line follows a change in a library.
fn subject_of<'a>(step: &'a Step, general: &StepOptions) -> Option<Subject<'a>> {
    step.refactoring.subject().filter(|_| step.options.uses_only || general.uses_only)
}

/// The `fetch` of `acme.Client.fetch(String)`.
fn member_name(target: &str) -> &str {
    target.split('(').next().and_then(|head| head.rsplit(['.', '#']).next()).unwrap_or(target)
}

/// A line that is wrong in itself, as with an invalid name, is so in any project.
fn is_about_uses(failure: &Failure) -> bool {
    failure.status == Status::Refused
}

fn lacks_target(failure: &Failure) -> bool {
    use ProblemCode::{NoChange, NoSuchFile, NoSuchTarget, Unused};
    let mut errors = failure.problems.iter().filter(|problem| problem.is_error());
    failure.status != Status::InternalError
        && errors.all(|error| matches!(error.code, NoSuchTarget | NoSuchFile | Unused | NoChange))
}

/// In doubt it is. But code that has been migrated already may be unknown only for want of the library's next version.
fn is_used(project: &Snapshot, subject: &Subject<'_>) -> bool {
    match usage(project, subject) {
        Usage::Unknown => !matches!(project.with_new_classpath(), Ok(Some(it)) if usage(&it, subject) == Usage::No),
        usage => usage == Usage::Yes,
    }
}

fn usage(project: &Snapshot, subject: &Subject<'_>) -> Usage {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let finder = Finder { project, program: &program };
    let targets = subject.targets.iter().filter_map(|text| finder.candidates(text).ok()).flatten();
    let answers: Vec<Usage> = targets.map(|target| is_used_by_project(&program, target)).collect();
    let unreadable = (!project.unusable_files().is_empty()).then_some(Usage::Yes);
    unreadable.or([Usage::Yes, Usage::Unknown].into_iter().find(|it| answers.contains(it))).unwrap_or(Usage::No)
}
