//! What git, links and the folder of a run keep from the project, and how the user learns of it.

use crate::sandbox::{Sandbox, paths, text};

const TANK: (&str, &str) = ("src/a/Tank.java", "package a; public class Tank { public void fill(int x, int y) {} }");
const PUMP: (&str, &str) = ("src/b/Pump.java", "package b; class Pump { void run(a.Tank t) { t.fill(1, 2); } }");

fn committed(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    for words in ["git init -q", "git add .", "git -c user.name=Test -c user.email=test@example.com commit -qm one"] {
        sandbox.other(words);
    }
    sandbox
}

fn sources(sandbox: &Sandbox) -> Vec<String> {
    let project = sandbox.open();
    paths(&project, project.java_files().to_vec())
}

#[track_caller]
fn assert_says(sandbox: &Sandbox, words: &str, expected: &str) {
    let said = text(&sandbox.run(words, 0).stderr);
    assert!(said.contains(expected), "{said}");
}

#[test]
fn tracked_files_count_whatever_the_rules_say_and_another_work_tree_does_not() {
    let sandbox = committed(&[TANK, PUMP]);
    sandbox.save(".gitignore", "b/\n{a,c}/");
    sandbox.save("src/b/Scratch.java", "");
    sandbox.other("git worktree add -q topic");
    for form in ["--index-version 2", "--split-index", "--no-split-index --index-version 4"] {
        sandbox.other(&format!("git update-index {form}"));
        assert_eq!(sources(&sandbox), [TANK.0, PUMP.0], "{form}");
    }
}

#[test]
fn a_module_called_build_counts_and_resources_and_generated_copies_do_not() {
    let sandbox = Sandbox::with(&[
        ("pom.xml", "<project/>"),
        ("build/pom.xml", "<project/>"),
        ("build/Tool.java", ""),
        ("src/main/resources/App.java", "package ${name};"),
        TANK,
        ("target/generated-sources/delombok/a/Tank.java", TANK.1),
        ("target/generated-sources/other/z/a/Tank.java", "package z.a;"),
    ]);
    assert_eq!(sources(&sandbox), ["build/Tool.java", TANK.0, "target/generated-sources/other/z/a/Tank.java"]);
}

#[test]
fn a_caller_that_is_left_out_is_named() {
    let ignoring = Sandbox::with(&[TANK, PUMP, (".gitignore", "b/")]);
    assert_says(&ignoring, "change-signature Tank.fill --params y,x", "src/b/Pump.java, which is left out");
    assert_says(&ignoring, "move Tank --to a.b", "warning[ignored-by-git]");
    let sandbox = committed(&[TANK, PUMP]);
    assert_says(&sandbox, "-C src/a rename Tank.fill top", "../b/Pump.java");
    sandbox.other("git sparse-checkout set src/a");
    assert_says(&sandbox, "rename Tank.fill top", "warning[unseen-code]: src/b/Pump.java");
    assert_eq!(text(&sandbox.run("rename Tank.fill.x z", 0).stderr), "");
}

#[test]
fn a_type_in_the_wrong_folder_of_a_large_project_keeps_its_meaning() {
    let sandbox = Sandbox::with(&[
        ("p/Main.java", "package p; class Main { int size = Math.abs(1); }"),
        ("q/Stuff.java", "package p; class Math { static int abs(int x) { return x; } }"),
    ]);
    for index in 0..600 {
        sandbox.save(&format!("f/F{index}.java"), format!("package f; class F{index} {{}}"));
    }
    assert!(text(&sandbox.run("rename q/Stuff.java#Math.abs plain", 0).stdout).contains("Math.plain(1)"));
}

#[cfg(unix)]
#[test]
fn named_pipes_are_not_waited_for() {
    let sandbox = Sandbox::with(&[TANK]);
    sandbox.other("mkfifo .gitignore pom.xml src/a/Pipe.java beans.xml recipe lib.jar");
    sandbox.other("mkfifo .editorconfig lombok.config");
    let said = text(&sandbox.run("rename Tank.fill top --classpath lib.jar", 0).stderr);
    assert!(said.contains("warning[io]: named pipes and devices are passed over: .gitignore, pom.xml"), "{said}");
    let piped = sandbox.shell("echo rename Tank.fill top | jrefactor batch /dev/fd/0").output().unwrap();
    assert!(text(&piped.stdout).contains("top("));
    assert!(text(&sandbox.run("batch recipe", 2).stderr).contains("not a regular file"));
}

#[cfg(unix)]
#[test]
fn a_pipe_in_the_place_of_a_setting_around_the_project_is_a_warning() {
    for file in ["../.editorconfig", "../home/.gitconfig", ".git/config", ".git/info/exclude"] {
        let sandbox = Sandbox::with(&[TANK, (".gitignore", "kept"), ("kept", "")]);
        let script = format!("git init -q && git add -f kept && mkdir ../home && rm -f {file} && mkfifo {file}");
        assert!(sandbox.shell(&script).status().unwrap().success());
        assert_says(&sandbox, "rename Tank.fill top", "named pipes and devices are passed over");
    }
}

#[cfg(unix)]
#[test]
fn undo_waits_for_no_pipe_in_the_place_of_a_written_file_or_of_the_journal() {
    for file in ["Port.java", "../state/jrefactor/journals/*/1"] {
        let sandbox = Sandbox::with(&[("Port.java", "class Port { void open() {} }")]);
        sandbox.run("rename Port.open start --write", 0);
        assert!(sandbox.shell(&format!("set -- {file}; rm $1 && mkfifo $1")).status().unwrap().success());
        assert!(text(&sandbox.run("undo", 2).stderr).contains("not a regular file"));
    }
}

#[test]
fn an_unknown_code_to_allow_is_a_warning() {
    let sandbox = Sandbox::with(&[("Port.java", "class Port { native void open(); }")]);
    assert_says(&sandbox, "rename Port.open start --allow 'lombk, native-method'", "no problem has the code `lombk`");
}
