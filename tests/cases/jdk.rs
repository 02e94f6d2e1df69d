//! Compiles and runs projects with the JDK: the one in `JAVA_HOME`, or else that on the `PATH`.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::case::Case;
use crate::sandbox::Sandbox;

/// The JDK's release, and what `Main` prints or why the project does not compile.
pub struct Behaviour {
    release: u32,
    output: Result<String, String>,
}

thread_local! {
    /// Starting a JVM takes ten times as long as compiling a case in a warm one. It ends with its input.
    static RUNNER: RefCell<Child> = RefCell::new(start());
}

fn start() -> Child {
    let java =
        std::env::var_os("JAVA_HOME").map_or_else(|| PathBuf::from("java"), |home| Path::new(&home).join("bin/java"));
    let runner = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/Runner.java");
    let mut command = Command::new(java);
    command.arg("-XX:TieredStopAtLevel=1").arg(runner).stdin(Stdio::piped()).stdout(Stdio::piped());
    command.spawn().expect("the cases need a JDK, 17 or newer")
}

pub fn behaviour(sandbox: &Sandbox, case: &Case) -> Behaviour {
    let (project, encoding, jars) = (&sandbox.root, case.encoding(), case.jars());
    if !jars.is_empty() {
        return Behaviour { release: 17, output: crate::frameworks::output(sandbox, &jars) };
    }
    let mut answer = String::new();
    RUNNER.with_borrow_mut(|runner| {
        writeln!(runner.stdin.as_mut().unwrap(), "{encoding} {}", project.display()).unwrap();
        BufReader::new(runner.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
    });
    let [release, verdict, text] = answer.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("the runner ended") };
    let text = text.replace('\u{1}', "\n");
    Behaviour { release: release.parse().unwrap(), output: if verdict == "ran" { Ok(text) } else { Err(text) } }
}

pub fn check_same_behaviour(before: &Behaviour, after: &Behaviour, needed_release: u32) {
    match (&before.output, &after.output) {
        (Err(_), _) if before.release < needed_release => {
            eprintln!("not compiled: the case needs a JDK newer than {}", before.release)
        }
        (Err(errors), _) => panic!("the case itself does not compile:\n{errors}"),
        (_, Err(errors)) => panic!("the result does not compile:\n{errors}"),
        (Ok(before), Ok(after)) => assert_eq!(before, after, "the result prints something else"),
    }
}
