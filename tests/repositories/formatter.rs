//! `--formatter`.

use crate::sandbox::Sandbox;

const TANK: (&str, &str) = ("Tank.java", "\u{feff}class Tank { // Steel.\n  int fuel = 1; }\n");
const PUMP: (&str, &str) = ("Pump.java", "class  Pump {}\n");

#[test]
fn only_changed_files_are_formatted_and_undo_takes_that_back() {
    let sandbox = Sandbox::with(&[TANK, PUMP]);
    let before = sandbox.tree();
    sandbox.run(r#"rename Tank Drum --write --formatter 'tr -s " "; echo "// $JREFACTOR_FILE"'"#, 0);
    assert_eq!(sandbox.read("Drum.java"), "\u{feff}class Drum { // Steel.\n int fuel = 1; }\n// Drum.java\n");
    assert_eq!(sandbox.read(PUMP.0), PUMP.1);
    sandbox.run("undo", 0);
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn a_formatter_that_fails_or_alters_the_program_is_a_refusal() {
    let sandbox = Sandbox::with(&[TANK]);
    let before = sandbox.tree();
    let formatters = [
        ("cat; exit 3", "exit status: 3"),
        ("yes", "without end"),
        ("true", "change this code"),
        ("echo {", "no Java"),
        ("tr 1 2", "change this code"),
        ("sed s/Steel//", "this comment"),
    ];
    for (formatter, cause) in formatters {
        let answer = sandbox.json(&format!("rename Tank.fuel oil --write --formatter '{formatter}'"), 1);
        let problem = &answer["problems"][0];
        assert_eq!([&problem["code"], &problem["path"]], ["formatter-failed", "Tank.java"]);
        assert!(problem["message"].as_str().unwrap().contains(cause), "{problem}");
        assert_eq!(sandbox.tree(), before);
    }
}
