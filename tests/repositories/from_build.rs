//! `project --from-build`: once with the real Gradle and Maven, and otherwise with a wrapper that stands in for them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, text};

const INSTALL: &str = "`tests/run` installs it";

fn save_wrapper(sandbox: &Sandbox, path: &str, script: &str) {
    let path = sandbox.save(path, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

fn codes(report: &Value) -> Vec<&str> {
    report["problems"].as_array().unwrap().iter().map(|problem| problem["code"].as_str().unwrap()).collect()
}

fn is_editable(project: &Value, source_root: &str) -> Option<bool> {
    project["source_roots"].as_array().unwrap().iter().find(|it| it["path"] == source_root)?["editable"].as_bool()
}

/// A library with the class `lib.Gauge`, beside the project.
fn add_library(sandbox: &Sandbox) {
    sandbox.save("../Gauge.java", "package lib; public class Gauge { public void show(int n) {} }");
    sandbox.other("javac -source 8 -target 8 -d ../library ../Gauge.java");
}

/// Renaming this method is safe only with the library at hand, and the field needs the right encoding.
const DIAL: &[u8] =
    b"package app; class Dial extends lib.Gauge { void turn(core.Tank t) { t.fill(); } int gr\xf6\xdfe; }";
const TANK: &str = "package core; public class Tank { public void fill() {} }";

#[test]
fn gradle_tells_what_its_scripts_compute() {
    let cache = std::env::var_os("XDG_CACHE_HOME").map_or(std::env::home_dir().unwrap().join(".cache"), PathBuf::from);
    let gradle = Some(cache.join("jrefactor-tests/bin/gradle")).filter(|it| it.exists()).unwrap_or("gradle".into());
    let is_found = gradle.is_absolute() || Command::new(&gradle).arg("--version").output().is_ok();
    assert!(is_found, "this test needs Gradle; {INSTALL}");
    let script = r#"
        subprojects { apply plugin: 'java' }
        project(':app') {
            def made = file('build/made')
            def make = tasks.create('make') {
                doLast { made.mkdirs(); new File(made, 'Made.java').text = 'class Made { core.Tank tank; }' }
            }
            sourceSets.main.java.srcDirs = ['edoc'.reverse(), made]
            compileJava.dependsOn(make)
            compileJava.options.encoding = ['ISO', 8859, 1].join('-')
            dependencies { implementation project(':core'); implementation files('../../' + 'yrarbil'.reverse()) }
        }"#;
    let sandbox = Sandbox::with(&[
        ("settings.gradle", "include 'core', 'app'"),
        ("build.gradle", script),
        ("app/build.gradle", ""),
        ("core/src/main/java/core/Tank.java", TANK),
    ]);
    sandbox.save("app/code/app/Dial.java", DIAL);
    add_library(&sandbox);
    let program = shlex::try_quote(gradle.to_str().unwrap()).unwrap();
    let home = "--gradle-user-home ../home/.gradle";
    save_wrapper(&sandbox, "gradlew", &format!("exec {program} --offline --no-daemon {home} \"$@\""));

    let project = sandbox.json("project --from-build", 0);
    assert_eq!(is_editable(&project, "app/build/made"), Some(false), "{project}");
    assert_eq!((&project["unresolved_imports"], codes(&project)), (&json!([]), vec![]), "{project}");
    assert_eq!(codes(&sandbox.json("rename Dial.turn spin", 0)), [""; 0]);
    sandbox.run("rename Dial.größe size", 0);
    assert_eq!(codes(&sandbox.json("rename Tank Vat", 1)), ["not-editable"]);
    assert_eq!(codes(&sandbox.json("rename Tank.fill top", 0)), [""; 0]);
}

#[test]
fn maven_tells_its_compiler_even_of_modules_that_are_up_to_date() {
    let repository = Path::new("/usr/share/maven-repo");
    let plugin = |name: &str| {
        let versions = fs::read_dir(repository.join(format!("org/apache/maven/plugins/maven-{name}-plugin")));
        let versions = versions.unwrap_or_else(|_| panic!("this test needs libmaven-{name}-plugin-java; {INSTALL}"));
        // The other versions only point to this one.
        let version = versions
            .flatten()
            .find(|it| it.path().join(format!("maven-{name}-plugin-{}.jar", it.file_name().display())).exists());
        let version = version.unwrap().file_name().into_string().unwrap();
        format!("<plugin><artifactId>maven-{name}-plugin</artifactId><version>{version}</version></plugin>")
    };
    assert!(Command::new("mvn").arg("--version").output().is_ok(), "this test needs Maven; {INSTALL}");
    let id = |name: &str| format!("<groupId>g</groupId><artifactId>{name}</artifactId><version>1</version>");
    let pom =
        |name: &str, rest: &str| format!("<project><modelVersion>4.0.0</modelVersion>{}{rest}</project>", id(name));
    let parent = format!("<parent>{}</parent>", id("top"));
    let top = format!(
        "<packaging>pom</packaging><modules><module>core</module><module>the app's</module></modules>
         <build><plugins>{}{}</plugins></build>",
        plugin("compiler"),
        plugin("resources")
    );
    let app = format!("{parent}<dependencies><dependency>{}</dependency></dependencies>", id("core"));
    let sandbox = Sandbox::with(&[
        ("pom.xml", &pom("top", &top)),
        ("core/pom.xml", &pom("core", &parent)),
        ("core/src/main/java/core/Tank.java", TANK),
        ("core/src/test/java/core/TankTest.java", "package core; class TankTest { Tank tank; }"),
        ("the app's/pom.xml", &pom("app", &app)),
    ]);
    sandbox.save(
        "the app's/src/main/java/app/Dial.java",
        b"package app; class Dial extends core.Tank { int gr\xf6\xdfe; }",
    );
    // Only the wrapper knows the release and the encoding.
    let options = "-Dmaven.compiler.source=11 -Dmaven.compiler.target=11 -Dproject.build.sourceEncoding=ISO-8859-1";
    sandbox.other(&format!("cp -rs {} ../repository", repository.display()));
    save_wrapper(&sandbox, "mvnw", &format!("exec mvn --offline -Dmaven.repo.local=../repository {options} \"$@\""));
    sandbox.other("./mvnw -q test-compile");
    sandbox.other("find . -name *.java -exec touch -t 200001010000 {} +");

    let project = sandbox.json("project --from-build", 0);
    let describe = |set: &Value| json!([set["module"], set["name"], set["release"], set["encoding"], set["classpath"]]);
    let sets: Vec<_> = project["source_sets"].as_array().unwrap().iter().map(describe).collect();
    let wanted = [("core", "main"), ("core", "test"), ("the app's", "main")];
    assert_eq!(sets, wanted.map(|(module, name)| json!([module, name, 11, "ISO-8859-1", []])));
    sandbox.run("rename Dial.größe size", 0);
    assert_eq!(project["source_sets"][2]["sees"], json!([{"module": "core", "name": "main"}]), "{project}");
}

/// A project in an awkward folder, whose wrapper calls the forked compiler as Maven would, and counts its runs.
fn faked() -> Sandbox {
    let mut sandbox = Sandbox::with(&[]);
    add_library(&sandbox);
    sandbox.root.set_file_name("it's \"a\" $project");
    sandbox.save("pom.xml", "<project/>");
    sandbox.save(".gitignore", "made here/");
    sandbox.save("made here/core/Tank.java", TANK);
    sandbox.save("code/app/Dial.java", DIAL);
    let script = r#"
        echo run >> ../runs
        [ ! -e ../broken ] || { echo 'no such plugin'; echo 'giving up' >&2; exit 1; }
        for argument; do case $argument in -Dmaven.compiler.executable=*) compiler=${argument#*=};; esac; done
        printf '"%s"\n' -d "$PWD/target/classes" -classpath "$PWD/../library:" -sourcepath "$PWD/code:$PWD/made here:" \
            --release 11 -encoding ISO-8859-1 > ../arguments
        JREFACTOR_JAVAC=true "$compiler" @../arguments"#;
    save_wrapper(&sandbox, "mvnw", script);
    sandbox
}

#[test]
fn later_commands_use_the_model_and_run_no_build() {
    let sandbox = faked();
    sandbox.run("rename Dial.turn spin", 2);
    let project = sandbox.json("project --from-build", 0);
    assert_eq!(["code", "made here"].map(|root| is_editable(&project, root)), [Some(true), Some(false)]);
    assert_eq!(project["api_release"], 11);
    assert_eq!(is_editable(&sandbox.json("project --exclude 'made here'", 0), "made here"), None);
    assert_eq!(codes(&sandbox.json("rename Dial.turn spin --write", 0)), [""; 0]);
    sandbox.run("-C code rename Dial.größe size", 0);
    assert_eq!(sandbox.read("../runs"), "run\n");
}

#[test]
fn a_build_that_fails_shows_its_output_and_keeps_the_old_model() {
    let sandbox = faked();
    let project = sandbox.json("project --from-build", 0);
    sandbox.save("../broken", "");
    let said = text(&sandbox.run("project --from-build", 2).stderr);
    assert!(said.contains("build-failed") && said.contains("no such plugin\n") && said.contains("giving up"), "{said}");
    save_wrapper(&sandbox, "mvnw", "echo 'nothing to do'");
    assert_eq!(codes(&sandbox.json("project --from-build", 2)), ["build-failed"]);
    assert_eq!(sandbox.json("project", 0), project);
    assert_eq!(codes(&Sandbox::with(&[]).json("project --from-build", 2)), ["usage"]);
}

#[test]
fn a_build_file_that_is_edited_or_added_makes_the_model_stale() {
    let sandbox = faked();
    for file in ["pom.xml", "more/pom.xml", ".mvn/maven.config"] {
        assert_eq!(codes(&sandbox.json("project --from-build", 0)), [""; 0]);
        sandbox.save(file, "<project></project>");
        for command in ["project", "rename Dial.turn spin", "references Dial"] {
            let said = text(&sandbox.run(command, 0).stderr);
            assert!(said.matches("stale-build-model").count() == 1 && said.contains(file), "{command}: {said}");
        }
    }
}

#[test]
fn a_model_that_is_newer_or_damaged_is_told_of_and_not_used() {
    let sandbox = faked();
    sandbox.run("project --from-build", 0);
    let file = fs::read_dir(sandbox.root.join("../state/jrefactor/builds")).unwrap().next().unwrap().unwrap().path();
    let model = fs::read_to_string(&file).unwrap();
    for unusable in [model.replace("model 1", "model 2"), model.replace("[0]", "[9]"), model[..60].into()] {
        fs::write(&file, &unusable).unwrap();
        let project = sandbox.json("project", 0);
        assert!(codes(&project).contains(&"stale-build-model") && is_editable(&project, "made here").is_none());
        assert_eq!(fs::read_to_string(&file).unwrap(), unusable);
    }
}
