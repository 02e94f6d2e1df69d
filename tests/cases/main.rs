//! Runs every `.case` file below this folder: a small project, one command, and what must hold afterwards.
//! docs/testing.md describes the format.

mod case;
mod frameworks;
mod jdk;
#[allow(dead_code, reason = "the other test program uses the rest")]
#[path = "../repositories/sandbox.rs"]
mod sandbox;

use std::path::Path;
use std::process::Output;

use case::Case;
use jrefactor_java::{Document, FileId};
use libtest_mimic::{Arguments, Trial};
use sandbox::{Sandbox, Tree, text};

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let entries = |folder: &Path| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries(&root).flat_map(|folder| entries(&folder)).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "case"));
    paths.sort();
    let trial = |path: std::path::PathBuf| {
        let name = jrefactor_problems::with_slashes(&path.strip_prefix(&root).unwrap().with_extension(""));
        Trial::test(name, move || {
            run(&Case::read(&path));
            Ok(())
        })
    };
    libtest_mimic::run(&Arguments::from_args(), paths.into_iter().map(trial).collect()).exit();
}

fn run(case: &Case) {
    let (sandbox, command) = (case.project(), case.command());
    let before = sandbox.tree();
    let preview = sandbox.command(&format!("{command} --explain")).output().unwrap();
    let status = preview.status.code();
    let expected: &[i32] = match case.header("expect") {
        "apply" => &[0],
        "refuse" => &[1],
        _ => &[0, 1],
    };
    assert!(status.is_some_and(|status| expected.contains(&status)), "exit {status:?}\n{}", text(&preview.stderr));
    assert_eq!(sandbox.tree(), before, "a preview writes nothing");

    let thorough = sandbox.command(&command).env("JREFACTOR_CHECK", "everything").output().unwrap();
    assert_eq!(
        (thorough.status.code(), text(&thorough.stdout)),
        (status, text(&preview.stdout)),
        "checking all files gives another result:\n{}",
        text(&thorough.stderr)
    );

    check_without_repairs(case, &sandbox, &preview);

    if status == Some(1) {
        let refusal = sandbox.json(&format!("{command} --write"), 1);
        case.check_codes("code", &refusal, "error");
        assert!(refusal["problems"][0]["line"].is_number(), "a refusal has a place: {refusal}");
        return assert_eq!(sandbox.tree(), before, "a refusal writes nothing");
    }
    let (patched, behaviour) = (sandbox.patched(&preview.stdout), jdk::behaviour(&sandbox, case));
    let answer = sandbox.json(&format!("{command} --write"), 0);
    case.check_codes("warns", &answer, "warning");
    case.check_notes(&answer);
    let after = sandbox.tree();
    assert_ne!(after, before);
    case.check_claims(&after);
    check_comments(case, &before, &after);
    jdk::check_same_behaviour(&behaviour, &jdk::behaviour(&sandbox, case), case.release());
    assert!(patched.iter().all(|tree| *tree == after), "`git apply` and `patch` give what --write does");

    sandbox.run("undo", 0);
    assert_eq!(sandbox.tree(), before, "undo gives everything back");
    replay(case, &sandbox, &text(&preview.stderr));
    let java = |tree: Tree| tree.into_iter().filter(|(path, _)| path.ends_with(".java")).collect::<Tree>();
    assert_eq!(java(sandbox.tree()), java(after), "the script gives the same Java again");
}

/// The check alone stops whatever a repair would mend.
fn check_without_repairs(case: &Case, sandbox: &Sandbox, preview: &Output) {
    let bare = sandbox.command(&case.command()).env("JREFACTOR_CHECK", "without-repairs").output().unwrap();
    let (is_refused, messages) = (bare.status.code() == Some(1), text(&bare.stderr));
    assert!(
        is_refused || (bare.status, &bare.stdout) == (preview.status, &preview.stdout),
        "without repairs:\n{messages}"
    );
    let code = case.header("repairs");
    assert!(code.is_empty() || (is_refused && messages.contains(&format!("error[{code}]"))), "no {code}:\n{messages}");
}

fn replay(case: &Case, sandbox: &Sandbox, explanation: &str) {
    sandbox.save("../script", explanation);
    sandbox.run(&format!("edit ../script --write --encoding {}", case.encoding()), 0);
}

fn check_comments(case: &Case, before: &Tree, after: &Tree) {
    let comments = |tree: &Tree| -> Vec<String> {
        let sources = tree.iter().filter(|(path, _)| path.ends_with(".java"));
        let documents = sources.map(|(_, (bytes, _))| Document::parse(FileId(0), &case.decode(bytes)).unwrap());
        let of = |document: Document| {
            document.comments().map(|span| document.text()[span].split_whitespace().collect()).collect::<Vec<String>>()
        };
        documents.flat_map(of).filter(|comment| !comment.starts_with("/**") && !comment.starts_with("///")).collect()
    };
    let kept = comments(after);
    let dropped: Vec<String> = case.all("drops").map(|comment| comment.split_whitespace().collect()).collect();
    for comment in comments(before) {
        assert_eq!(kept.contains(&comment), !dropped.contains(&comment), "whether this comment is kept: {comment}");
    }
}
