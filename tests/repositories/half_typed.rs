//! A method body that does not parse stops only what it can matter to.

use crate::sandbox::Sandbox;

fn meter(typed: &str) -> String {
    let read = "    int read(int scale) {\n        return level * scale + 1;\n    }\n";
    format!(
        "class Meter {{\n    int level;\n    int limit;\n\n    void show() {{\n        {typed}\n    }}\n\n{read}}}\n"
    )
}

const TYPED: [&str; 3] = ["int shown = limit.", "if (limit > 1) {", "System.out.println(limit + \"of"];

#[test]
fn the_rest_of_its_file_is_changed_as_if_it_were_whole() {
    let requests = [
        "rename Meter.level height",
        "rename Meter.show print",
        "rename Meter.java:9:18 factor",
        "extract variable Meter.java:10:16-10:29 --name scaled",
        "extract method Meter.java:10:16-10:29 --name scaled",
        "change-signature Meter.read --params 'scale, int step=1'",
        "encapsulate-field Meter.level",
    ];
    for request in requests {
        let result = |typed: &str| {
            let sandbox = Sandbox::with(&[("Meter.java", &meter(typed))]);
            sandbox.run(&format!("{request} --write"), 0);
            sandbox.read("Meter.java").replace(typed, "")
        };
        let whole = result("limit++;");
        TYPED.iter().for_each(|typed| assert_eq!(result(typed), whole, "{request}"));
    }
}

#[test]
fn a_change_that_it_may_notice_is_stopped_at_its_fault() {
    for typed in TYPED {
        let sandbox = Sandbox::with(&[("Meter.java", &meter(typed))]);
        for request in ["rename Meter.limit most", "delete Meter.limit", "references Meter.limit"] {
            let problem = &sandbox.json(request, 2)["problems"][0];
            assert_eq!((&problem["code"], &problem["path"]), (&"syntax-error".into(), &"Meter.java".into()));
        }
        sandbox.run("check", 1);
    }
}
