//! What a preview shows, and that it is what a write does.

use std::process::Stdio;

use crate::sandbox::{Sandbox, text};

/// In a subfolder of a git work tree, with CRLF files: `git apply` and `patch` of the preview give what `--write`
/// gives, and `undo` gives back what there was.
fn check_preview_write_and_undo(command: &str) {
    let sandbox = Sandbox::with(&[]);
    for (path, (bytes, _)) in Sandbox::of_corpus("vehicles").tree() {
        sandbox
            .save(&format!("my app/shed/{path}"), format!("package shed;\n\n{}", text(&bytes)).replace('\n', "\r\n"));
    }
    sandbox.other("git init -q");
    let before = sandbox.tree();
    let preview = sandbox.run(&format!("{command} -C 'my app' --exit-code"), 4).stdout;
    assert_eq!(sandbox.tree(), before);
    let patched = sandbox.patched(&preview);
    assert_eq!(sandbox.run(&format!("{command} -C 'my app' --write --exit-code"), 0).stdout, preview);
    assert_eq!(patched, [sandbox.tree(), sandbox.tree()]);
    sandbox.run("undo -C 'my app'", 0);
    assert_eq!(sandbox.tree(), before);
}

macro_rules! previews {
    ($($name:ident: $command:literal,)*) => {
        $(#[test]
        fn $name() {
            check_preview_write_and_undo($command);
        })*
    };
}

previews! {
    preview_of_renaming_a_method: "rename Vehicle.fuel refuel",
    preview_of_renaming_a_type: "rename Car CAR",
    preview_of_renaming_a_package: "rename package:shed barn.east",
    preview_of_extracting_a_variable: "extract variable shed/Garage.java --match 40 --name litres",
    preview_of_extracting_a_constant: "extract constant shed/Bus.java --match 300 --name CAPACITY",
    preview_of_extracting_a_method: "extract method shed/Garage.java:5-6 --name fill",
    preview_of_extracting_an_interface: "extract interface Vehicle --name Fuelled --members fuel",
    preview_of_extracting_a_superclass: "extract superclass Car Bus --name Motor",
    preview_of_pushing_down: "push-down Vehicle.fuel --into Car,Bus",
    preview_of_pulling_up: "pull-up Bicycle.capacity",
    preview_of_inlining: "inline Vehicle.fuel",
    preview_of_moving_a_type: "move Garage --to barn",
    preview_of_moving_a_method: "move Garage.service --to car",
    preview_of_changing_a_signature: "change-signature Vehicle.fuel --params 'litres, boolean fast=true'",
    preview_of_encapsulating_a_field: "encapsulate-field Vehicle.tank",
}

#[test]
fn stat_lists_the_files() {
    let output = Sandbox::of_corpus("vehicles").run("rename Car Auto --stat", 0);
    let expected = " Car.java => Auto.java | 2 +-\n Garage.java           | 2 +-\n 2 files changed, 2 insertions(+), 2 deletions(-)\n";
    assert_eq!(text(&output.stdout), expected);
}

#[test]
fn colour_is_for_terminals_and_for_those_who_ask() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let is_coloured = |variables: &[&str]| {
        let output =
            sandbox.command("rename Car Auto").envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        assert!(text(&output.stdout).contains("Auto"));
        output.stdout.contains(&0x1b)
    };
    assert_eq!(
        [is_coloured(&[]), is_coloured(&["CLICOLOR_FORCE"]), is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = sandbox.command("rename Car Auto --write").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""));
    assert!(sandbox.read("Auto.java").starts_with("class Auto"));
}

#[test]
fn a_syntax_error_counts_only_in_a_file_that_can_matter() {
    let sandbox = Sandbox::of_corpus("vehicles");
    sandbox.save("Broken.java", "class Broken { int wheels }");
    sandbox.run("rename Vehicle.fuel refuel", 0);
    sandbox.save("Broken.java", "class Broken { void f(Car car) { car.fuel(1) } }");
    let problem = &sandbox.json("rename Vehicle.fuel refuel", 2)["problems"][0];
    assert_eq!((&problem["code"], &problem["path"]), (&"syntax-error".into(), &"Broken.java".into()));
}

#[test]
fn a_new_name_is_one_identifier_and_is_shown_harmlessly() {
    let sandbox = Sandbox::of_corpus("vehicles");
    for name in ["../Evil", "A{}class B", "a\u{1b}[2Jb", "class"] {
        let output = sandbox.run(&format!("rename Car '{name}' --write"), 2);
        assert!(!output.stderr.contains(&0x1b));
    }
}

#[test]
fn a_name_in_another_encoding_asks_for_that_encoding() {
    let sandbox = Sandbox::with(&[]);
    sandbox.save("A.java", b"class A { int caf\xe9; }");
    assert!(sandbox.json("rename A B", 2)["problems"][0]["hint"].as_str().unwrap().contains("--encoding"));
    sandbox.run("rename A B --encoding Cp1252", 0);
}

#[cfg(target_os = "linux")]
#[test]
fn odd_file_names_survive_diffs_and_scripts_and_steer_no_terminal() {
    for folder in ["a\"b", "a\\b", "a\nb", "größe 車", "\u{1b}[2J"] {
        let sandbox = Sandbox::with(&[(&format!("{folder}/A.java"), "class A { A other; }\n")]);
        let (preview, uses) = (sandbox.run("rename A Ä --explain", 0), sandbox.run("references A", 0));
        assert!(![&preview.stdout, &preview.stderr, &uses.stdout].iter().any(|output| output.contains(&0x1b)));
        let patched = sandbox.patched(&preview.stdout);
        sandbox.save("../script", &preview.stderr);
        sandbox.run("edit ../script --write", 0);
        assert_eq!(patched, [sandbox.tree(), sandbox.tree()]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_jdk_the_example_runs_and_a_refusal_names_what_is_missing() {
    let sandbox = Sandbox::of_corpus("");
    let run = |words| sandbox.command(words).env_remove("JAVA_HOME").env("PATH", "").output().unwrap();
    let example = "-C vehicles push-down Vehicle.fuel --into Car,Bus";
    assert_eq!(run(example), sandbox.run(example, 0));
    assert!(text(&run("-C toll rename Vehicle.fuel refuel").stderr).contains("warning[no-jdk]"));
}

#[test]
fn change_type_without_a_type_lists_those_that_will_do() {
    let text = "class Shelf { java.util.List<String> books; int count() { return books.size(); } }";
    let report = Sandbox::with(&[("Shelf.java", text)]).json("generalize-type Shelf.books", 0);
    let notes = report["notes"].to_string();
    assert!(notes.contains("fitting-type") && notes.contains("`java.util.Collection<String>`"), "{report}");
    assert!(!notes.contains("Iterable") && !notes.contains("Object"), "{report}");
}
