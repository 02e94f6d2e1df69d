//! What refactorings do when a class is missing from the classpath, or is yet to be generated.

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

/// The severity and code of each problem.
fn problems(files: &[(&str, &str)], command: &str, status: i32) -> Vec<String> {
    let answer = Sandbox::with(files).json(command, status);
    let shown = |it: &serde_json::Value| format!("{} {}", it["severity"], it["code"]).replace('"', "");
    answer["problems"].as_array().unwrap().iter().map(shown).collect()
}

const REFUSED: [&str; 1] = ["error unknown-reference"];
const WARNED: [&str; 1] = ["warning unknown-reference"];

#[test]
fn a_method_that_overrides_one_of_a_missing_class_keeps_its_name_and_place() {
    let job = "class Job extends lib.Task { public int size; @Override public void perform() {} public void finish() {} \
               private void rest() {} } class Chore extends Job {}";
    let files = [("Job.java", job)];
    assert_eq!(problems(&files, "rename Job.perform work", 1)[..1], REFUSED);
    assert_eq!(problems(&files, "push-down Job.perform", 1)[..1], REFUSED);
    assert_eq!(problems(&files, "rename Job.finish end", 0), WARNED);
    assert_eq!(problems(&files, "encapsulate-field Job.size", 0), [WARNED, WARNED].concat());
    assert!(problems(&files, "rename Job.rest pause", 0).is_empty());
}

#[test]
fn a_name_that_the_build_generates_stays_in_sight_of_its_class_and_package() {
    let guest = "package a; class Guest { String badge() { return getName(); } \
                 String both(Guest other) { return other.badge(); } }";
    let finder = "package a; class Finder { static String query() { return QGuest.TABLE; } }";
    let files = [("a/Guest.java", guest), ("a/Finder.java", finder)];
    assert_eq!(problems(&files, "inline Guest.badge", 1)[..1], REFUSED);
    assert_eq!(problems(&files, "move Finder --to b", 1)[..1], REFUSED);
    assert!(problems(&files, "move Finder.query --to Guest", 0).is_empty());
}

#[test]
fn a_spring_boot_project_has_its_release_without_the_parent() {
    let pom = "<project><parent><groupId>org.springframework.boot</groupId><version>99</version>\
               <artifactId>spring-boot-starter-parent</artifactId></parent><artifactId>shop</artifactId>\
               <properties><java.version>17</java.version></properties></project>";
    let front = "class Front { void show(kit.Finder finder) { kit.Log.write(finder.first()); } }";
    let sandbox = Sandbox::with(&[("pom.xml", pom), ("src/main/java/Front.java", front)]);
    let done = sandbox.run("extract variable src/main/java/Front.java --match 'finder.first()' --name found", 0);
    assert!(text(&done.stdout).contains("var found = finder.first();"), "{}", text(&done.stdout));
}
