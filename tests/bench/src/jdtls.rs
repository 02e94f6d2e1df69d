//! The same rename in Eclipse's language server, on a copy of the sources and with no build to import.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::client::{self, Client, uri};
use crate::measure::{self, Cost};

pub const NEW_NAME: &str = "renamedByBenchmark";

/// The cost up to the first answer, and the time for a second.
pub fn rename(launcher: &Path, sources: &Path, place: &str) -> Result<(Cost, Duration)> {
    let (file, position) = client::place(place)?;
    let scratch = tempfile::tempdir()?;
    let project = scratch.path().join("project");
    write_eclipse_project(sources, &project)?;
    let request = json!({"textDocument": {"uri": uri(&project.join("src").join(file))}, "position": position, "newName": NEW_NAME});
    let start = Instant::now();
    let mut server = launch(launcher, scratch.path())?;
    let times = rename_twice(&mut server, &project, &request, start);
    server.process.kill()?;
    let (cold, both) = times?;
    Ok((Cost { wall: cold, ..measure::finish(&mut server.process, start)?.0 }, both - cold))
}

fn write_eclipse_project(sources: &Path, project: &Path) -> Result<()> {
    for path in crate::java_files(sources) {
        let copy = project.join("src").join(path.strip_prefix(sources)?);
        fs::create_dir_all(copy.parent().unwrap_or(project))?;
        fs::copy(&path, copy)?;
    }
    let mut entries = vec![("src", "src"), ("output", "classes")];
    // The JDK's own sources must not be compiled against a second copy of themselves.
    entries.extend(
        (!sources.join("java/lang/Object.java").exists()).then_some(("con", "org.eclipse.jdt.launching.JRE_CONTAINER")),
    );
    let entries: String =
        entries.iter().map(|(kind, path)| format!("<classpathentry kind='{kind}' path='{path}'/>")).collect();
    fs::write(project.join(".classpath"), format!("<classpath>{entries}</classpath>"))?;
    let nature = "<natures><nature>org.eclipse.jdt.core.javanature</nature></natures>";
    Ok(fs::write(
        project.join(".project"),
        format!("<projectDescription><name>bench</name>{nature}</projectDescription>"),
    )?)
}

fn launch(launcher: &Path, scratch: &Path) -> Result<Client> {
    // With no host names and a cached list of Gradle versions, it stays off the network.
    fs::create_dir_all(scratch.join("tooling/gradle"))?;
    fs::write(scratch.join("tooling/gradle/versions.json"), "[]")?;
    fs::write(scratch.join("hosts"), "")?;
    let mut command = Command::new(launcher);
    command.arg(format!("--jvm-arg=-Djdk.net.hosts.file={}", scratch.join("hosts").display()));
    command.arg(format!("--jvm-arg=-Duser.home={}", scratch.display()));
    // With a pool of one thread, an early rename and the indexer wait for each other.
    command.arg("--jvm-arg=-Djava.util.concurrent.ForkJoinPool.common.parallelism=4");
    command.arg("-configuration").arg(scratch.join("configuration")).arg("-data").arg(scratch.join("data"));
    Client::start(command.env("XDG_CACHE_HOME", scratch))
}

/// When each answer came.
fn rename_twice(server: &mut Client, project: &Path, request: &Value, start: Instant) -> Result<(Duration, Duration)> {
    let off = json!({"enabled": false});
    let settings = json!({"java": {"autobuild": off, "telemetry": off, "import": {"maven": off, "gradle": off}}});
    server.ask(
        1,
        "initialize",
        &json!({"rootUri": uri(project), "capabilities": {}, "initializationOptions": {"settings": settings}}),
    )?;
    server.notify("initialized", &json!({}))?;
    while server.receive()?["params"]["type"] != "ServiceReady" {}
    let mut rename = |id: u32| {
        let answer = server.ask(id, "textDocument/rename", request)?;
        ensure!(answer.to_string().contains(NEW_NAME), "jdtls renamed nothing: {answer}");
        Ok(start.elapsed())
    };
    Ok((rename(2)?, rename(3)?))
}
