//! The one mechanism that keeps every refactoring safe: the facts of the program are compared before and after.
//!
//! 1. What each reference denotes, on which instance, and that it is accessible (`references`).
//! 2. For each affected class, which body each signature runs (`dispatch`).
//! 3. In each changed member, the conversions that values undergo (`conversions`), and all else that `javac` checks.
//!
//! Where a fact would change, `spelling`, `casts`, `overloads` and `headers` propose a repair. Repairs are edits like any
//! other, so the comparison runs again until it finds nothing, or nothing that it can repair.

mod appearance;
mod casts;
mod changes;
mod comparison;
mod conversions;
mod copies;
pub(crate) mod delta;
mod dependencies;
mod dispatch;
mod files;
mod generated;
mod getters;
mod headers;
mod implied;
mod import_order;
mod imports;
mod leftovers;
mod overlay;
mod overloads;
mod references;
pub(crate) mod rehearsal;
mod repair;
mod run_time_types;
mod services;
mod spelling;
mod unresolved;
mod unseen;
mod unused_imports;
mod widened;
mod widening;

use ::jrefactor_workers;
use jrefactor_java::{Draft, FileId};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Arena, Program};
use jrefactor_workers::Queue;

use self::changes::Changes;
use self::comparison::{Comparison, Edits};
use self::delta::Delta;
use self::overlay::Overlay;
use self::repair::{Finding, Tier};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::steps::{annotations, habits};
use crate::{FILES_PER_THREAD, MOST_FILES_REMEMBERED};

/// A repair can call for another, as a qualifier does for an import. Real chains are half as long as this.
const MOST_ROUNDS: usize = 16;

/// Ways to make the check stricter, for testing it. There is none to make it laxer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Checking {
    #[default]
    Normal,
    /// Whatever would need a repair is refused.
    WithoutRepairs,
    /// Every reference, member and class of the project is compared, not only those that the edits can affect.
    Everything,
}

/// A plan after its check. The draft may be used only if no problem is fatal.
pub struct Finished<'p> {
    pub draft: Draft<'p>,
    pub problems: Vec<Problem>,
}

impl<'p> Plan<'_, 'p> {
    /// Fits the edits to the habits of their files, checks and repairs them, and tidies the imports that they affect.
    pub fn check(&mut self, checking: Checking) {
        self.check_with_delta(checking, |_| ());
    }

    /// As [`Plan::check`]. Unless the plan is refused, `read` then sees what the edits do to declarations.
    pub fn check_with_delta<T>(&mut self, checking: Checking, read: impl FnOnce(&Delta<'_, 'p, '_>) -> T) -> Option<T> {
        if self.is_refused() {
            return None;
        }
        generated::follow(self);
        habits::follow(self);
        self.check_files_are_editable();
        annotations::follow_types(self);
        unused_imports::remove(self);
        self.check_and_repair(checking);
        if !self.is_refused() {
            self.tidy(checking);
        }
        unused_imports::remove(self);
        import_order::restore(self);
        if self.is_refused() {
            return None;
        }
        let (risks, result) = self.with_comparison(|comparison| {
            let delta = comparison.delta(&self.touched);
            (comparison.lombok_hazards(&delta), read(&delta))
        });
        self.problems.extend(risks);
        Some(result)
    }

    /// Lets `read` see what the edits do to declarations, as of the last check.
    pub fn with_delta<T>(&self, read: impl FnOnce(&Delta<'_, 'p, '_>) -> T) -> T {
        self.with_comparison(|comparison| read(&comparison.delta(&self.touched)))
    }

    fn with_comparison<T>(&self, read: impl FnOnce(&Comparison<'_, 'p, '_>) -> T) -> T {
        let overlay = Overlay::new(self.program().sources(), &self.draft);
        let (edits, arena) = (Edits::new(&self.draft, &self.intents), Arena::default());
        let new = Program::new(&overlay, &arena);
        read(&Comparison { old: self.program(), new: &new, edits: &edits })
    }

    pub fn finish(mut self) -> Finished<'p> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.problems.retain(|problem| seen.insert(problem.clone()));
        Finished { draft: self.draft, problems: self.problems }
    }

    fn check_and_repair(&mut self, checking: Checking) {
        for round in 1..=MOST_ROUNDS {
            let may_repair = checking != Checking::WithoutRepairs && round < MOST_ROUNDS;
            let (findings, changes) = self.compare_in_stages(checking, may_repair);
            self.touched = changes.declarations;
            let tier = findings.iter().filter_map(|finding| Some(finding.repair.as_ref()?.tier)).min();
            match tier.filter(|_| may_repair) {
                Some(tier) => repair::apply(
                    self,
                    findings.into_iter().filter_map(|finding| finding.repair).filter(|repair| repair.tier == tier),
                ),
                None => return self.report_findings(findings),
            }
        }
    }

    fn report_findings(&mut self, findings: Vec<Finding>) {
        let mut problems: Vec<Problem> = findings.into_iter().filter_map(|finding| finding.problem).collect();
        let sources = self.program().sources();
        let place = |problem: &Problem| problem.labels.first()?.place.node();
        problems.retain(|problem| !place(problem).is_some_and(|it| sources.is_processor_output(it.file)));
        // What has become unknown only follows from what is broken.
        if problems.iter().any(Problem::is_fatal) {
            problems.retain(Problem::is_fatal);
        }
        // A clash is the cause of the captures that come with it, and those are of all else.
        problems
            .sort_by_key(|problem| (problem.code != ProblemCode::NameClash, problem.code != ProblemCode::NameCapture));
        self.problems.extend(problems);
    }

    fn check_files_are_editable(&mut self) {
        let sources = self.program().sources();
        let generated: Vec<_> = self
            .files()
            .filter(|&(file, _)| sources.is_generated(file) && !sources.is_processor_output(file))
            .map(|(_, state)| state.ast.root().reference())
            .collect();
        for root in generated {
            let message = "the change would reach this file, which is generated or lies outside the project";
            let hint = "if the build generates it again, leave it out with --exclude";
            self.report(Problem::refusal(ProblemCode::NotEditable, root, message).hint(hint));
        }
    }

    fn compare(&self, checking: Checking) -> (Vec<Finding>, Changes) {
        self.compare_in_stages(checking, false)
    }

    /// Until a file has its imports, and a new one the names of its classes, all that uses it would be compared for nothing.
    fn lacks_types(&self, file: FileId, findings: &[Finding]) -> bool {
        let last = if self.file(file).is_some_and(|it| it.is_created()) { Tier::Classes } else { Tier::Imports };
        findings.iter().filter_map(|finding| finding.repair.as_ref()).any(|repair| repair.tier <= last)
    }

    /// With `may_stop_early`, the findings are only those of the edited files if one of them [`Plan::lacks_types`].
    fn compare_in_stages(&self, checking: Checking, may_stop_early: bool) -> (Vec<Finding>, Changes) {
        let (old, overlay) = (self.program(), Overlay::new(self.program().sources(), &self.draft));
        let (edits, arena) = (Edits::new(&self.draft, &self.intents), Arena::default());
        let new = Program::new(&overlay, &arena);
        let here = Comparison { old, new: &new, edits: &edits };
        let changes = if checking == Checking::Everything { Changes::everything(&here) } else { Changes::of(&here) };
        let sources = old.sources();
        let elsewhere = |queue: &Queue<'_, FileId>| {
            let arenas = (Arena::default(), Arena::default());
            let (mut old, mut new) = (Program::new(sources, &arenas.0), Program::new(&overlay, &arenas.1));
            let mut findings = Vec::new();
            for &file in queue.take() {
                findings.extend(Comparison { old: &old, new: &new, edits: &edits }.files([file].iter(), &changes));
                old.forget_bodies();
                new.forget_bodies();
            }
            findings
        };
        let compare_all = |files: &[FileId]| match files.len() > MOST_FILES_REMEMBERED {
            true => jrefactor_workers::share(files, FILES_PER_THREAD, elsewhere, elsewhere),
            false => {
                jrefactor_workers::share(files, FILES_PER_THREAD, |queue| here.files(queue.take(), &changes), elsewhere)
            }
        };
        let mut by_file = compare_all(&changes.files.keys().copied().collect::<Vec<FileId>>());
        let is_early = may_stop_early && by_file.iter().any(|(file, findings)| self.lacks_types(*file, findings));
        by_file.extend(if is_early { Vec::new() } else { compare_all(&changes.other_files_to_check(&overlay)) });
        by_file.sort_by_key(|(file, _)| *file);
        let mut findings = if is_early { Vec::new() } else { here.classes(&changes) };
        findings.extend(by_file.into_iter().flat_map(|(_, findings)| findings));
        (findings, changes)
    }
}
