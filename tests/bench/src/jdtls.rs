//! The same rename in Eclipse's language server, on a copy of the sources and with no build to import.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use crate::measure::{self, Cost};

pub const NEW_NAME: &str = "renamedByBenchmark";

/// The cost up to the first answer, and the time for a second.
pub fn rename(launcher: &Path, sources: &Path, place: &str) -> Result<(Cost, Duration)> {
    let [column, line, file] = place.rsplitn(3, ':').collect::<Vec<&str>>()[..] else {
        bail!("`{place}` is not FILE:LINE:COLUMN")
    };
    let scratch = tempfile::tempdir()?;
    let project = scratch.path().join("project");
    write_eclipse_project(sources, &project)?;
    let position =
        json!({"line": line.parse::<u32>()?.saturating_sub(1), "character": column.parse::<u32>()?.saturating_sub(1)});
    let request = json!({"textDocument": {"uri": uri(&project.join("src").join(file))}, "position": position, "newName": NEW_NAME});
    let start = Instant::now();
    let mut server = Server::start(launcher, scratch.path())?;
    let times = server.rename_twice(&project, &request, start);
    server.process.kill()?;
    let (cold, both) = times?;
    Ok((Cost { wall: cold, ..measure::finish(&mut server.process, start)?.0 }, both - cold))
}

fn uri(path: &Path) -> String {
    format!("file:///{}", path.display().to_string().replace('\\', "/").trim_start_matches('/').replace(' ', "%20"))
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

struct Server {
    process: Child,
    messages: BufReader<ChildStdout>,
}

impl Server {
    fn start(launcher: &Path, scratch: &Path) -> Result<Server> {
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
        command.env("XDG_CACHE_HOME", scratch).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().with_context(|| format!("cannot start {}", launcher.display()))?;
        let messages = BufReader::new(process.stdout.take().context("jdtls has no output")?);
        Ok(Server { process, messages })
    }

    /// When each answer came.
    fn rename_twice(&mut self, project: &Path, request: &Value, start: Instant) -> Result<(Duration, Duration)> {
        let off = json!({"enabled": false});
        let settings = json!({"java": {"autobuild": off, "telemetry": off, "import": {"maven": off, "gradle": off}}});
        self.ask(
            1,
            "initialize",
            &json!({"rootUri": uri(project), "capabilities": {}, "initializationOptions": {"settings": settings}}),
        )?;
        self.send(&json!({"jsonrpc": "2.0", "method": "initialized", "params": {}}))?;
        while self.receive()?["params"]["type"] != "ServiceReady" {}
        let mut rename = |id: u32| {
            let answer = self.ask(id, "textDocument/rename", request)?;
            ensure!(answer.to_string().contains(NEW_NAME), "jdtls renamed nothing: {answer}");
            Ok(start.elapsed())
        };
        Ok((rename(2)?, rename(3)?))
    }

    fn ask(&mut self, id: u32, method: &str, parameters: &Value) -> Result<Value> {
        self.send(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": parameters}))?;
        loop {
            let message = self.receive()?;
            if message["id"] == id && message["method"].is_null() {
                return Ok(message);
            }
        }
    }

    fn send(&mut self, message: &Value) -> Result<()> {
        let (body, input) = (message.to_string(), self.process.stdin.as_mut().context("jdtls has no input")?);
        Ok(input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// The next message. If it is a request, it has been answered with nothing.
    fn receive(&mut self) -> Result<Value> {
        let (mut length, mut header) = (None, String::new());
        while length.is_none() || !header.trim().is_empty() {
            header.clear();
            ensure!(self.messages.read_line(&mut header)? > 0, "jdtls ended");
            length =
                header.strip_prefix("Content-Length:").and_then(|number| number.trim().parse::<u64>().ok()).or(length);
        }
        let message: Value = serde_json::from_reader((&mut self.messages).take(length.unwrap_or(0)))?;
        if !message["id"].is_null() && !message["method"].is_null() {
            self.send(&json!({"jsonrpc": "2.0", "id": message["id"], "result": null}))?;
        }
        Ok(message)
    }
}
