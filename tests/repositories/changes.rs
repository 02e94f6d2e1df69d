//! From changes in memory to revisions and diffs.

use std::collections::BTreeMap;

use jrefactor::review::Report;
use jrefactor_project::encoding::Encoding;
use jrefactor_project::{Change, ProjectOptions, Snapshot};
use jrefactor_semantics::Sources;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::sandbox::{Sandbox, file, paths, text};

/// An empty path stands for none.
fn change(old: &str, new: &str, text: &str) -> Change {
    let path = |path: &str| (!path.is_empty()).then(|| path.into());
    Change { old_path: path(old), new_path: path(new), text: text.into(), document: None }
}

fn diff(project: &Snapshot) -> Vec<u8> {
    let mut report = Report::default();
    report.describe(project, &project.revisions().unwrap());
    report.files.into_iter().flat_map(|file| file.text).collect()
}

fn refusal(project: Snapshot, change: Change) -> &'static str {
    project.apply(vec![change]).and_then(|project| project.revisions()).unwrap_err().problems[0].code.name()
}

#[test]
fn a_diff_reads_as_git_writes_it_with_paths_from_the_top_of_the_work_tree() {
    let sandbox = Sandbox::with(&[("../.git/HEAD", ""), ("A.java", "1\n2\n3\n4\n5\n"), ("Gone.java", "x")]);
    let project = sandbox.open();
    let project = project
        .apply(vec![
            change("A.java", "p q/B.java", "1\n2\n3\n4\nfive\n"),
            change("Gone.java", "", ""),
            change("", "É.java", "y\n"),
        ])
        .unwrap();
    let expected = r#"diff --git a/project/Gone.java b/project/Gone.java
deleted file mode 100644
--- a/project/Gone.java
+++ /dev/null
@@ -1 +0,0 @@
-x
\ No newline at end of file
diff --git a/project/A.java b/project/p q/B.java
similarity index 80%
rename from project/A.java
rename to project/p q/B.java
--- a/project/A.java
+++ b/project/p q/B.java<TAB>
@@ -2,4 +2,4 @@
 2
 3
 4
-5
+five
diff --git "a/project/\303\211.java" "b/project/\303\211.java"
new file mode 100644
--- /dev/null
+++ "b/project/\303\211.java"
@@ -0,0 +1 @@
+y
"#;
    assert_eq!(text(&diff(&project)), expected.replace("<TAB>", "\t"));
}

#[test]
fn later_changes_build_on_earlier_ones_and_untouched_files_stay_parsed() {
    let sandbox = Sandbox::with(&[("A.java", "class A {}"), ("Z.java", "class Z {}")]);
    let project = sandbox.open();
    let parsed = std::ptr::from_ref(project.ast(file(&project, "Z.java")).unwrap());
    assert_eq!(project.files_declaring("", "A").len(), 1);
    let project = project
        .apply(vec![change("A.java", "p/B.java", "package p; class B {}"), change("", "C.java", "class C {}")])
        .unwrap();
    assert_eq!(paths(&project, project.files_declaring("p", "B")), ["p/B.java"]);
    assert!(project.files_declaring("", "A").is_empty() && project.files_mentioning(&["A"]).is_empty());
    assert!(std::ptr::eq(parsed, project.ast(file(&project, "Z.java")).unwrap()));
    let project = project.apply(vec![change("p/B.java", "A.java", "class A {}"), change("C.java", "", "")]).unwrap();
    assert_eq!(project.revisions().unwrap(), []);
}

#[test]
fn bytes_that_are_not_utf8_survive_and_those_that_an_encoding_would_lose_are_refused() {
    let sandbox = Sandbox::with(&[]);
    sandbox.save("A.java", b"\xef\xbb\xbfclass A {} // caf\xe9");
    let project = sandbox.open();
    let renamed = project.text(file(&project, "A.java")).unwrap().replace('A', "B");
    let project = project.apply(vec![change("A.java", "A.java", &renamed)]).unwrap();
    assert_eq!(project.revisions().unwrap()[0].latest().bytes, b"\xef\xbb\xbfclass B {} // caf\xe9");
    let project = Snapshot::open(&ProjectOptions { encoding: Encoding::named("Shift_JIS").ok(), ..sandbox.options() });
    assert_eq!(refusal(project.unwrap(), change("A.java", "A.java", "")), "wrong-encoding");
}

#[test]
fn nothing_is_written_over_another_file_into_generated_code_or_outside_the_project() {
    let files = [
        ("A.java", ""),
        ("B.java", ""),
        ("Ignored.java", ""),
        (".gitignore", "Ignored.java"),
        ("build.gradle", ""),
        ("build/generated/G.java", ""),
    ];
    let sandbox = Sandbox::with(&files);
    assert_eq!(refusal(sandbox.open(), change("A.java", "B.java", "")), "file-exists");
    assert_eq!(refusal(sandbox.open(), change("", "Ignored.java", "")), "file-exists");
    assert_eq!(refusal(sandbox.open(), change("A.java", "../A.java", "")), "not-editable");
    assert_eq!(
        refusal(sandbox.open(), change("build/generated/G.java", "build/generated/G.java", "x")),
        "not-editable"
    );
}

#[cfg(unix)]
#[test]
fn links_are_written_through_but_never_out_of_the_project() {
    let sandbox = Sandbox::with(&[("A.java", "a"), ("template.txt", "t"), ("../outside/O.java", "o")]);
    for (link, target) in [
        ("Alias.java", "A.java"),
        ("T.java", "template.txt"),
        ("O.java", "../outside/O.java"),
        ("out", "../outside"),
        ("loop", "."),
    ] {
        std::os::unix::fs::symlink(target, sandbox.root.join(link)).unwrap();
    }
    let project = sandbox.open();
    assert_eq!(paths(&project, project.files()), ["A.java", "O.java", "T.java"]);
    let project = project.apply(vec![change("T.java", "T.java", "changed")]).unwrap();
    assert_eq!(project.revisions().unwrap()[0].latest().path.to_str(), Some("template.txt"));
    for refused in
        [change("O.java", "O.java", "x"), change("A.java", "out/A.java", "a"), change("T.java", "U.java", "t")]
    {
        assert_eq!(refusal(sandbox.open(), refused), "not-editable");
    }
}

const NAMES: [&str; 5] = ["A.java", "p/B.java", "p q/C D.java", "é/Ü.java", "r/s/E.java"];

fn file_text() -> impl Strategy<Value = String> {
    let line = prop::sample::select(vec!["a\n", "b\n", "c\n", "d\r\n", "\n", "e\r", "-- f\n", "\u{feff}g"]);
    prop::collection::vec(line, 1..30).prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    /// Each file gets a random place and fate, so that swaps and chains of renames occur.
    #[test]
    fn git_and_patch_make_of_the_diff_what_the_changes_say(
        places in Just(NAMES).prop_shuffle(),
        fates in prop::array::uniform5((file_text(), file_text(), 0..5)),
    ) {
        let (sandbox, mut changes, mut expected) = (Sandbox::with(&[]), Vec::new(), BTreeMap::new());
        for ((old, new), (before, other, fate)) in NAMES.into_iter().zip(places).zip(fates) {
            let (old, new) = (if fate == 0 { "" } else { old }, if fate == 1 { "" } else { new });
            let after = if fate == 2 { before.clone() } else { before.replacen("a\n", &other, 2) };
            if !old.is_empty() {
                sandbox.save(old, before);
            }
            changes.push(change(old, new, &after));
            expected.extend((!new.is_empty()).then(|| (new.to_string(), after)));
        }
        let project = sandbox.open();
        let project = project.apply(changes).unwrap();
        let diff = diff(&project);
        prop_assume!(!diff.is_empty());
        for tree in sandbox.patched(&diff) {
            let texts: BTreeMap<_, _> = tree.into_iter().map(|(path, (bytes, _))| (path, text(&bytes))).collect();
            prop_assert_eq!(&texts, &expected);
        }
    }
}
