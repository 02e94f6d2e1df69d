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
