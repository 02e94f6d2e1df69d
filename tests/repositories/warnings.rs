//! Warnings that need more than a case can hold: a build, a library, or sources that are not compiled together.

use crate::sandbox::Sandbox;

const DIAL: (&str, &str) = ("Dial.java", "class Dial extends g.Gone { void show() {} }");

#[track_caller]
fn check_warning(files: &[(&str, &str)], words: &str, code: &str) {
    let report = Sandbox::with(files).json(words, 0);
    assert_eq!([&report["problems"][0]["severity"], &report["problems"][0]["code"]], ["warning", code], "{report}");
}

#[test]
fn a_damaged_build_file_is_passed_over() {
    check_warning(&[DIAL, ("pom.xml", "<project><oops></project>")], "project", "unreadable-build-file");
}

#[test]
fn a_dependency_is_not_on_the_machine() {
    let dependency = "<dependency><groupId>g</groupId><artifactId>gone</artifactId><version>1</version></dependency>";
    let pom = format!("<project><dependencies>{dependency}</dependencies></project>");
    check_warning(&[DIAL, ("pom.xml", &pom)], "project", "missing-dependency");
}

#[test]
fn a_damaged_jar_is_passed_over() {
    let files = [DIAL, ("../broken.jar", "no archive")];
    check_warning(&files, "rename Dial.show print --classpath ../broken.jar", "unreadable-library");
}

#[test]
fn a_recipe_gives_the_same_warning_once() {
    let recipe = "rename Dial.show print\nrename Dial.hide close";
    let files =
        [("Dial.java", "class Dial { void show() {} void hide() {} }"), ("data.json", "{\0}"), ("../recipe", recipe)];
    let report = Sandbox::with(&files).json("batch ../recipe", 0);
    let codes: Vec<_> = report["problems"].as_array().unwrap().iter().map(|it| &it["code"]).collect();
    assert_eq!(codes, ["wrong-encoding"], "{report}");
}

#[test]
fn the_version_of_a_class_for_a_later_release_keeps_its_name() {
    let files = [("src/main/java/Clock.java", "class Clock {}"), ("src/main/java11/Clock.java", "class Clock {}")];
    check_warning(&files, "rename src/main/java/Clock.java:1:7 Timer", "declared-twice");
}
