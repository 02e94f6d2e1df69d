//! Gradle tells of its compile tasks through an init script.

use std::process::Command;
use std::{fs, io};

use super::run::{Run, Tool};

pub(super) const TOOL: Tool = Tool {
    program: if cfg!(windows) { "gradle.bat" } else { "gradle" },
    wrapper: if cfg!(windows) { "gradlew.bat" } else { "gradlew" },
    prepare,
    parse: |text, _| serde_json::from_str(text).ok(),
};

fn prepare(command: &mut Command, run: &Run<'_>) -> io::Result<()> {
    let script = run.scratch.join("record.gradle");
    // As properties, since older versions reject the options that they do not know.
    let switches = ["configuration-cache", "configureondemand", "unsafe.isolated-projects"];
    command.args(switches.map(|name| format!("-Dorg.gradle.{name}=false")));
    command.arg("--console=plain").arg("--init-script").arg(&script).arg("jrefactorRecord");
    fs::write(script, include_str!("record.gradle"))
}
