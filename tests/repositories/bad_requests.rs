//! The codes of requests that cannot be understood.

use crate::sandbox::{Sandbox, text};

const METER: (&str, &str) = ("Meter.java", "class Meter { void show() {} void set(int a) {} void set(long a) {} }");

#[test]
fn a_request_that_makes_no_sense_says_which_part_is_at_fault() {
    let sandbox = Sandbox::with(&[METER, ("../recipe", "undo\n"), ("../script", "file 0\n")]);
    for (words, code) in [
        ("rename Meter.hide cover", "no-such-target"),
        ("rename Meter.set put", "ambiguous-target"),
        ("rename Meter.show class", "invalid-name"),
        ("change-signature Meter.show --params level", "invalid-parameters"),
        ("change-signature Meter.show --params 'int level = 1 +'", "invalid-expression"),
        ("change-signature Meter.show --returns 'java.util.List<String, String>'", "invalid-type"),
        ("batch ../recipe .", "bad-recipe"),
        ("edit ../script", "bad-script"),
    ] {
        assert_eq!(sandbox.json(words, 2)["problems"][0]["code"], code, "{words}");
    }
}

#[test]
fn a_script_is_not_run_on_a_file_that_has_changed() {
    let sandbox = Sandbox::with(&[METER]);
    sandbox.save("../script", text(&sandbox.run("rename Meter.show print --explain", 0).stderr));
    sandbox.save("Meter.java", "class Meter { void hide() {} }");
    assert_eq!(sandbox.json("edit ../script", 2)["problems"][0]["code"], "stale-script");
}
