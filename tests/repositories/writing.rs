//! Writes by whole processes: verified, killed, and side by side.

use std::process::Stdio;

use crate::sandbox::{Sandbox, text};

#[test]
fn a_change_stays_only_if_it_is_verified() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let before = sandbox.tree();
    assert_eq!(
        sandbox.json("rename Car Auto --write --verify 'echo noise && exit 7'", 1)["problems"][0]["code"],
        "verify-failed"
    );
    assert_eq!(sandbox.tree(), before);
    assert_eq!(sandbox.json("rename Car Auto --write --verify 'echo noise'", 0)["status"], "applied");
    assert_ne!(sandbox.tree(), before);
}

#[cfg(unix)]
#[test]
fn the_verifying_command_can_preview_the_changed_project_but_not_write_to_it() {
    let (sandbox, tool) = (Sandbox::of_corpus("vehicles"), env!("CARGO_BIN_EXE_jrefactor"));
    sandbox.run(&format!("rename Car Auto --write --verify '\"{tool}\" rename Auto Van --write'"), 1);
    sandbox.run(&format!("rename Car Auto --write --verify '\"{tool}\" rename Auto Van'"), 0);
}

#[cfg(unix)]
#[test]
fn the_run_after_a_kill_takes_the_change_back_even_as_a_preview() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let before = sandbox.tree();
    let killed = sandbox.command("rename Car Auto --write --verify 'kill -9 $PPID'").output().unwrap();
    assert!(killed.status.code().is_none() && sandbox.tree() != before);
    assert_eq!(sandbox.json("rename Car Van", 0)["problems"][0]["code"], "interrupted-write");
    assert_eq!(sandbox.tree(), before);
}

#[cfg(unix)]
#[test]
fn so_does_a_run_in_a_folder_within_the_project_or_around_it() {
    for (killed_in, next_in) in [(".", "vehicles"), ("vehicles", ".")] {
        let sandbox = Sandbox::with(&[]);
        sandbox.copy_from_repository("corpus/vehicles", "vehicles");
        let before = sandbox.tree();
        sandbox.command(&format!("-C {killed_in} rename Car Auto -w --verify 'kill -9 $PPID'")).output().unwrap();
        assert_eq!(
            sandbox.json(&format!("-C {next_in} rename Car Van"), 0)["problems"][0]["code"],
            "interrupted-write"
        );
        assert_eq!(sandbox.tree(), before);
    }
}

#[cfg(unix)]
#[test]
fn a_signal_takes_the_change_back_and_then_ends_the_run() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let before = sandbox.tree();
    let ended = sandbox.command("rename Car Auto -w --verify 'kill -TERM $PPID; exec sleep 600'").output().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&ended.status), Some(15));
    assert!(text(&ended.stderr).contains("taken back"));
    assert_eq!(sandbox.tree(), before);
}

#[cfg(unix)]
#[test]
fn a_signal_that_is_ignored_stays_so() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let script = "trap '' HUP; jrefactor rename Car Auto -w --verify 'kill -HUP $PPID'";
    assert!(sandbox.shell(script).output().unwrap().status.success());
}

#[cfg(unix)]
#[test]
fn a_file_to_which_a_link_points_keeps_its_place() {
    let sandbox = Sandbox::with(&[("full/A.java", "class A { int a; }"), ("lite/notes", "")]);
    std::os::unix::fs::symlink("../full/A.java", sandbox.root.join("lite/A.java")).unwrap();
    assert!(text(&sandbox.run("rename A B --write", 1).stderr).contains("lite/A.java"));
    sandbox.run("rename A.a b --write", 0);
}

#[test]
fn runs_at_once_take_turns_and_lose_nothing() {
    let sandbox = Sandbox::with(&[("inner/A.java", "class A { int a0, a1, a2, a3, a4, a5; }")]);
    let start = |index: usize| {
        let dir = [".", "inner"][index % 2];
        sandbox
            .command(&format!("rename A.a{index} b{index} --write -C {dir}"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
    };
    for run in (0..6).map(start).collect::<Vec<_>>() {
        assert!(run.unwrap().wait().unwrap().success());
    }
    assert_eq!(sandbox.read("inner/A.java"), "class A { int b0, b1, b2, b3, b4, b5; }");
}

#[test]
fn the_script_of_explain_gives_the_same_bytes_again() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let explained = sandbox.run("rename Car Auto --explain", 0);
    sandbox.save("../script", format!("\u{feff}{}\n", text(&explained.stderr)).replace('\n', "\r\n"));
    assert_eq!(sandbox.run("edit ../script", 0).stdout, explained.stdout);
}

#[test]
fn all_that_a_batch_with_warnings_explains_is_one_script() {
    let sandbox = Sandbox::of_corpus("fleet");
    sandbox.save("../recipe", "rename Truck Lorry\nrename Lorry.fuel füllen");
    let explained = sandbox.run("batch ../recipe --explain", 0);
    assert!(text(&explained.stderr).contains("name-outside-java"));
    sandbox.save("../script", &explained.stderr);
    assert_eq!(sandbox.run("edit ../script", 0).stdout, explained.stdout);
}

#[test]
fn a_script_takes_a_text_as_ast_prints_it() {
    let sandbox = Sandbox::with(&[("A.java", "class A { int größe1; }\n"), ("B.java", "class B { int size; }\n")]);
    let [a, b] = ["ast A.java", "ast B.java"].map(|words| text(&sandbox.run(words, 0).stdout));
    let last_name = |ast: &str| {
        let (place, name) = ast.lines().filter_map(|line| line.split_once(" name: ")).next_back().unwrap();
        (place.to_owned(), name.to_owned())
    };
    let head: Vec<&str> = b.lines().take(2).collect();
    sandbox.save("../script", format!("{}\nreplace {} {}", head.join("\n"), last_name(&b).0, last_name(&a).1));
    sandbox.run("edit ../script --write", 0);
    assert_eq!(sandbox.read("B.java"), "class B { int größe1; }\n");
}
