//! Maven tells of its compile tasks to a forked compiler: a script that notes its arguments, and then runs `javac`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use walkdir::WalkDir;

use super::Task;
use super::run::{Run, Tool};
use crate::build::{MAIN, TEST};

pub(super) const TOOL: Tool = Tool {
    program: if cfg!(windows) { "mvn.cmd" } else { "mvn" },
    wrapper: if cfg!(windows) { "mvnw.cmd" } else { "mvnw" },
    prepare,
    parse: |text, run| Some(Task { jdk: run.jdk.clone(), ..parse(text)? }),
};

/// The name and the text of the script. It notes its folder, and then each argument on a line, those in `@FILE` too.
#[cfg(not(windows))]
const COMPILER: (&str, &str) = (
    "javac",
    r#"#!/bin/sh
{
    pwd
    for argument; do
        case $argument in
            @*) cat "${argument#@}" && echo ;;
            *) printf '%s\n' "$argument" ;;
        esac
    done
} > "${0%/*}/$$.task" && exec "$JREFACTOR_JAVAC" "$@"
"#,
);

#[cfg(windows)]
const COMPILER: (&str, &str) = (
    "javac.cmd",
    "@echo off\r\nset \"file=%~1\"\r\n(cd & type \"%file:~1%\") > \"%~dp0%RANDOM%-%RANDOM%.task\"\r\n\"%JREFACTOR_JAVAC%\" %*\r\n",
);

fn prepare(command: &mut Command, run: &Run<'_>) -> io::Result<()> {
    let script = run.scratch.join(COMPILER.0);
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o700);
    options.write(true).create_new(true).open(&script)?.write_all(COMPILER.1.as_bytes())?;
    let mut executable = OsString::from("-Dmaven.compiler.executable=");
    executable.push(script);
    command.args(["--batch-mode", "-Dmaven.compiler.fork=true"]).arg(executable);
    // Maven starts no compiler for a module that is up to date. This makes sources count as newer, by 24 days at most.
    command.arg(format!("-DlastModGranularityMs={}", i32::MIN)).arg("test-compile");
    command.env("JREFACTOR_JAVAC", run.jdk.as_ref().map_or("javac".into(), |home| home.join("bin").join("javac")));
    run.project.build().modules().iter().try_for_each(|module| forget_inputs(module.folder()))
}

/// Without its list of the last compile's sources, Maven takes all for new, however old they are.
fn forget_inputs(module: &Path) -> io::Result<()> {
    let files = WalkDir::new(module.join("target/maven-status/maven-compiler-plugin")).into_iter().flatten();
    files.filter(|file| file.file_name() == "inputFiles.lst").try_for_each(|file| fs::remove_file(file.path()))
}

fn parse(text: &str) -> Option<Task> {
    let mut lines = text.lines();
    let module = PathBuf::from(lines.next()?);
    let arguments: Vec<_> =
        lines.map(|line| line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line)).collect();
    let value = |names: &[&str]| arguments.windows(2).rfind(|pair| names.contains(&pair[0])).map(|pair| pair[1]);
    let paths = |names: &[&str]| -> Vec<_> {
        let entries = env::split_paths(value(names).unwrap_or_default());
        entries.filter(|path| !path.as_os_str().is_empty()).map(|path| module.join(path)).collect()
    };
    let output = module.join(value(&["-d"])?);
    let name = match output.file_name()?.to_str()? {
        "classes" => MAIN,
        "test-classes" => TEST,
        other => other,
    };
    let build_folder = output.parent().filter(|folder| !module.starts_with(folder)).map(PathBuf::from);
    Some(Task {
        name: name.into(),
        folders: [paths(&["-sourcepath", "--source-path"]), paths(&["-s"])].concat(),
        generated: build_folder.into_iter().chain(paths(&["-s"])).collect(),
        classpath: [paths(&["--module-path", "-p"]), paths(&["-classpath", "--class-path", "-cp"])].concat(),
        release: value(&["--release"]).map(String::from),
        source: value(&["-source", "--source"]).map(String::from),
        encoding: value(&["-encoding"]).map(String::from),
        jdk: None,
        outputs: vec![output],
        module,
    })
}
