//! Cases that run on real libraries, from Debian's packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::sandbox::{Sandbox, text};

/// The jars of the libraries that `frameworks.tsv` names so.
pub fn jars<'a>(names: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let jars_of = |name: &str| {
        let mut rows = include_str!("frameworks.tsv").lines().map(|row| row.split('\t').collect::<Vec<_>>());
        let row = rows.find(|row| row[0] == name).unwrap_or_else(|| panic!("no library is called `{name}`"));
        let jars: Vec<PathBuf> = row[2].split(' ').map(|jar| format!("/usr/share/java/{jar}.jar").into()).collect();
        assert!(jars.iter().all(|jar| jar.exists()), "this case needs `apt-get install {}`", row[1]);
        jars
    };
    names.flat_map(jars_of).collect()
}

/// Debian's Lombok and Spring work on no later JDK than 17.
fn tool(name: &str) -> Command {
    let mut homes = std::fs::read_dir("/usr/lib/jvm").into_iter().flatten().map(|entry| entry.unwrap().path());
    let debian = homes.find(|home| home.to_string_lossy().contains("java-17-") && home.join("bin/javac").exists());
    let home = std::env::var_os("JAVA17_HOME").map(PathBuf::from).or(debian);
    Command::new(home.expect("this case needs openjdk-17-jdk-headless, or JAVA17_HOME").join("bin").join(name))
}

/// What `Main` prints, or why the project does not compile. Annotation processors run.
pub fn output(sandbox: &Sandbox, jars: &[PathBuf]) -> Result<String, String> {
    let (root, classes) = (&sandbox.root, tempfile::tempdir().unwrap());
    let classpath =
        std::env::join_paths([classes.path()].into_iter().chain(jars.iter().map(PathBuf::as_path))).unwrap();
    let (sources, resources): (Vec<String>, _) = sandbox.tree().into_keys().partition(|path| path.ends_with(".java"));
    // JPA looks for entities beside their `persistence.xml`.
    for resource in resources {
        let copy = classes.path().join(resource.trim_start_matches("src/main/resources/"));
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(root.join(&resource), copy).unwrap();
    }
    let mut javac = tool("javac");
    for package in "code comp file jvm main model parser processing tree util".split(' ') {
        javac.arg(format!("-J--add-opens=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED"));
    }
    javac.args(["-J-XX:TieredStopAtLevel=1", "-parameters", "-nowarn", "-encoding", "UTF-8", "-cp"]).arg(&classpath);
    if jars.iter().any(|jar| jar.ends_with("cglib.jar")) {
        javac.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/AsmApi.java"));
    }
    let compiled = javac.arg("-d").arg(classes.path()).args(&sources).current_dir(root).output().unwrap();
    if !compiled.status.success() {
        return Err(text(&compiled.stderr));
    }
    let Some(main) = sources.iter().find(|path| Path::new(path).ends_with("Main.java")) else {
        return Ok(String::new());
    };
    let class = main.rsplit("java/").next().unwrap().trim_end_matches(".java").replace('/', ".");
    let mut java = tool("java");
    // The proxies of Debian's Spring do not pass the verifier.
    java.args(["-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote"]);
    java.args(["-XX:TieredStopAtLevel=1", "--add-opens=java.base/java.lang=ALL-UNNAMED", "-cp"]).arg(&classpath);
    let run = java.arg(class).current_dir(root).output().unwrap();
    if run.status.success() { Ok(text(&run.stdout)) } else { Err(text(&run.stderr)) }
}
