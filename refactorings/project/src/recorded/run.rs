//! The one place that runs a build.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};

use super::{Recording, Task, build_files, folders_around, gradle, maven, store};
use crate::build::DESCRIPTORS;
use crate::encoding::read_text;
use crate::library::jdk::Jdk;
use crate::{ProjectOptions, Snapshot, state};

/// Maven or Gradle.
pub(super) struct Tool {
    pub program: &'static str,
    pub wrapper: &'static str,
    /// Makes the command leave a file `*.task` in the scratch folder for each compile task.
    pub prepare: fn(&mut Command, &Run<'_>) -> io::Result<()>,
    pub parse: fn(&str, &Run<'_>) -> Option<Task>,
}

pub(super) struct Run<'a> {
    pub project: &'a Snapshot,
    pub scratch: &'a Path,
    /// The JDK with which the build is started.
    pub jdk: Option<PathBuf>,
}

/// Runs the project's build, and stores what it compiles. After a failure, what was stored before is still there.
pub fn record_build(options: &ProjectOptions) -> Result<(), Failure> {
    // Later commands may have other options, so none of these narrows what is recorded.
    let whole = ProjectOptions { dir: options.dir.clone(), ..ProjectOptions::default() };
    let project = Snapshot::open(&whole)?;
    let (root, store) = (project.root(), store()?);
    let tool = tool_in(root)?;
    let cannot_store = |cause| Failure::io("keep the build model in", &store, cause);
    let scratch =
        state::create_private_folder(&store).and_then(|()| tempfile::tempdir_in(&store)).map_err(cannot_store)?;
    let named_jdk = options.jdk.as_deref().map(Jdk::named).transpose()?;
    let jdk = named_jdk.or_else(|| Jdk::find(root)).and_then(|jdk| std::path::absolute(jdk.home).ok());
    let run = Run { project: &project, scratch: scratch.path(), jdk };

    let wrapper = folders_around(root).map(|folder| folder.join(tool.wrapper)).find(|file| file.is_file());
    let program = wrapper.unwrap_or(tool.program.into());
    let mut command = Command::new(&program);
    command.envs(run.jdk.iter().filter(|_| options.jdk.is_some()).map(|home| ("JAVA_HOME", home)));
    (tool.prepare)(&mut command, &run).map_err(|cause| Failure::io("prepare the build of", root, cause))?;
    let hashes_before = build_files::hashes(&project);
    let (status, output) = run.execute(command).map_err(|cause| Failure::io("run", &program, cause))?;
    let failed = |what: &str| {
        let message = format!("{} {what}\n{}", with_slashes(&program), output.trim_end());
        Failure::bad_input(Problem::error(ProblemCode::BuildFailed, message))
    };
    if !status.success() {
        return Err(failed(&format!("failed ({status})")));
    }
    let tasks = run.tasks(tool).filter(|tasks| !tasks.is_empty());
    let tasks = tasks.ok_or_else(|| failed("ran, but told of no Java sources that it compiles"))?;
    // A file that the build has made does not make the model stale; one that was edited while it ran does.
    let mut build_files = build_files::hashes(&Snapshot::open(&whole)?);
    build_files.extend(hashes_before);
    Recording::new(root.into(), build_files, tasks).save(&store).map_err(cannot_store)
}

fn tool_in(root: &Path) -> Result<&'static Tool, Failure> {
    match DESCRIPTORS.into_iter().find(|name| root.join(name).is_file()) {
        Some("pom.xml") => Ok(&maven::TOOL),
        Some(_) => Ok(&gradle::TOOL),
        None => Err(Failure::usage(format!("--from-build: {} has no Maven or Gradle build file", with_slashes(root)))),
    }
}

impl Run<'_> {
    /// The output goes to a file, since a daemon that the build leaves behind would keep a pipe open.
    fn execute(&self, mut command: Command) -> io::Result<(ExitStatus, String)> {
        let path = self.scratch.join("output");
        let output = File::create(&path)?;
        command.current_dir(self.project.root()).stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
        let status = command.status()?;
        Ok((status, read_text(&path).unwrap_or_else(|cause| format!("its output cannot be shown: {cause}"))))
    }

    fn tasks(&self, tool: &Tool) -> Option<Vec<Task>> {
        let files = fs::read_dir(self.scratch).ok()?.flatten().map(|entry| entry.path());
        let records = files.filter(|file| file.extension().is_some_and(|ending| ending == "task"));
        let mut tasks: Vec<_> =
            records.map(|file| (tool.parse)(&read_text(&file).ok()?, self)).collect::<Option<_>>()?;
        tasks.sort_by_cached_key(|task| (task.id(), task.folders.clone()));
        Some(tasks)
    }
}
