//! What a rename does when the classpath lacks the type of a receiver.

use crate::sandbox::{Sandbox, text};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/refactorings/semantics/src/libraries/class_file/samples");

/// `Pair.name()` is in a library, and gives a `String`.
fn project() -> Sandbox {
    let label = "class Label { int length() { return 0; } String name() { return \"\"; } }";
    let user = "import p.Sample; class User { int size(Sample.Pair pair) { return pair.name().length(); } }";
    let sandbox = Sandbox::with(&[("Label.java", label), ("User.java", user)]);
    for (sample, name) in [("Sample", "Sample"), ("Pair", "Sample$Pair")] {
        sandbox
            .save(&format!("../library/p/{name}.class"), std::fs::read(format!("{SAMPLES}/{sample}.class")).unwrap());
    }
    sandbox
}

#[test]
fn a_rename_that_a_missing_class_may_concern_is_refused_until_the_classpath_has_it() {
    let sandbox = project();
    let problem = &sandbox.json("rename Label.length width", 1)["problems"][0];
    assert_eq!([&problem["code"], &problem["path"]], ["unknown-reference", "User.java"]);
    assert!(problem["hint"].as_str().unwrap().contains("--classpath"), "{problem}");

    let diff = text(&sandbox.run("rename Label.length width --classpath ../library", 0).stdout);
    assert!(diff.contains("int width()") && !diff.contains("User.java"), "{diff}");
}

#[test]
fn a_rename_that_a_missing_class_cannot_concern_is_applied() {
    let diff = text(&project().run("rename Label.name title", 0).stdout);
    assert!(diff.contains("String title()") && !diff.contains("User.java"), "{diff}");
}
