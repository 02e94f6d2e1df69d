//! What the server keeps between calls, and the calls that change it.

use std::path::{Path, PathBuf};

use jrefactor_engine::write::{self, Writer};
use jrefactor_engine::{Request, Work, recipe};
use jrefactor_problems::{Failure, Problem, with_slashes};
use jrefactor_project::{ProjectOptions, Revision, Snapshot, Workspace};

use super::previews::{Preview, Previews, outdated};
use crate::cli::Options;
use crate::commands::refactoring::may_skip;
use crate::commands::undo;
use crate::review::{self, Report};

/// So many projects stay parsed in memory.
const WORKSPACES_KEPT: usize = 3;

pub(super) struct Session {
    /// Those that the server was started with. No call adds to them, so none can name a command or another file to write.
    options: Options,
    /// The folder that all projects lie in: absolute, and through no link.
    top: PathBuf,
    /// By their folders, the latest last.
    workspaces: Vec<(PathBuf, Workspace)>,
    previews: Previews,
    /// The project of each write that is not undone, the latest last.
    written: Vec<PathBuf>,
}

impl Session {
    pub fn new(options: &Options) -> Result<Session, Failure> {
        let (workspaces, previews, written) = Default::default();
        Ok(Session { options: options.clone(), top: options.project.root()?, workspaces, previews, written })
    }

    /// A project as it is on disk now.
    pub fn read(&mut self, project: Option<&str>) -> Result<Snapshot, Failure> {
        let (snapshot, warnings) = self.settled(project)?;
        review::show_problems(&warnings);
        Ok(snapshot)
    }

    /// The same, with the warnings of taking back an interrupted write.
    fn settled(&mut self, project: Option<&str>) -> Result<(Snapshot, Vec<Problem>), Failure> {
        let root = self.root(project.unwrap_or_default().as_ref())?;
        let warnings = write::settle(&root, review::say_waiting)?;
        Ok((self.snapshot(&root)?, warnings))
    }

    /// Gives the id of the preview too.
    pub fn preview(&mut self, project: Option<&str>, recipe: &str) -> Result<(String, Report), Failure> {
        let (snapshot, settled) = self.settled(project)?;
        let root = snapshot.root().into();
        let (revisions, report) = self.run(recipe, snapshot, settled)?;
        Ok((self.previews.keep(Preview::new(root, recipe.into(), &revisions)), report))
    }

    pub fn apply(&mut self, project: Option<&str>, id: &str) -> Result<Report, Failure> {
        let preview = self.previews.get(id)?;
        // A link may have taken the place of the folder since.
        let root = self.root(project.map_or(&preview.root, Path::new))?;
        if root != preview.root {
            return Err(Failure::usage(format!(
                "the preview `{id}` is of another project, {}",
                with_slashes(&preview.root)
            )));
        }
        let (writer, settled) = Writer::begin(&root, review::say_waiting)?;
        let snapshot = self.snapshot(&root)?;
        let (revisions, report) = self.run(&preview.recipe, snapshot, settled).map_err(outdated)?;
        preview.confirm(&revisions)?;
        writer.write(&revisions, None, review::show_problems)?;
        self.written.extend((!revisions.is_empty()).then_some(root));
        Ok(Report { is_applied: true, ..report })
    }

    pub fn undo(&mut self, project: Option<&str>) -> Result<Report, Failure> {
        let folder = project.map(PathBuf::from).or_else(|| self.written.last().cloned());
        let root = self.root(&folder.unwrap_or_default())?;
        let report = undo::take_back(&Options { project: self.options_for(&root), ..self.options.clone() })?;
        if let Some(last) = self.written.iter().rposition(|written| *written == root) {
            self.written.remove(last);
        }
        Ok(report)
    }

    /// Where a project's folder really is. The engine writes nothing outside of that.
    fn root(&self, folder: &Path) -> Result<PathBuf, Failure> {
        let root = self.options_for(&self.top.join(folder)).root()?;
        if root.starts_with(&self.top) {
            return Ok(root);
        }
        let (folder, top) = (with_slashes(folder), with_slashes(&self.top));
        Err(Failure::usage(format!("the project {folder} lies outside {top}, where the server was started")))
    }

    fn options_for(&self, folder: &Path) -> ProjectOptions {
        ProjectOptions { dir: Some(folder.into()), ..self.options.project.clone() }
    }

    fn snapshot(&mut self, root: &Path) -> Result<Snapshot, Failure> {
        let known = self.workspaces.iter().position(|(folder, _)| folder == root);
        let workspace = match known.map(|position| self.workspaces.remove(position)) {
            Some((_, mut workspace)) => workspace.refresh().map(|()| workspace)?,
            None => Workspace::open(&self.options_for(root))?,
        };
        let snapshot = workspace.snapshot();
        if self.workspaces.len() == WORKSPACES_KEPT {
            self.workspaces.remove(0);
        }
        self.workspaces.push((root.into(), workspace));
        Ok(snapshot)
    }

    /// `earlier` are warnings that the report or the failure starts with.
    fn run(&self, recipe: &str, snapshot: Snapshot, earlier: Vec<Problem>) -> Result<(Vec<Revision>, Report), Failure> {
        let steps = recipe::parse("recipe", recipe)?;
        let (work, options, formatter) = (Work::Recipe(&steps), &self.options.step, self.options.formatter.as_deref());
        let answer = Request { work, options, explain: false, formatter }.run(snapshot);
        let problems = [earlier, answer.warnings].concat();
        let with_warnings = |it: Failure| Failure { problems: [problems.clone(), it.problems].concat(), ..it };
        let revisions = answer.result.map_err(with_warnings)?;
        let is_unchanged = may_skip(&self.options, work) && revisions.is_empty();
        let mut report = Report { problems, is_unchanged, ..Report::default() };
        report.describe(&answer.snapshot, &revisions);
        Ok((revisions, report))
    }
}
