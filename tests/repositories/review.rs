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
