//! Where the limit for a line comes from.

use jrefactor_engine::{Request, Work, recipe};
use jrefactor_project::Workspace;

use crate::sandbox::{Sandbox, text};

const TANK: (&str, &str) =
    ("Tank.java", "class Tank {\n    int fuel;\n\n    int twice() {\n        return fuel + fuel;\n    }\n}\n");

#[test]
fn a_workspace_sees_each_change_to_editorconfig() {
    let sandbox = Sandbox::with(&[TANK]);
    let workspace = Workspace::open(&sandbox.options()).unwrap();
    let steps = recipe::parse("recipe", "rename Tank.fuel litresOfFuel").unwrap();
    let request = Request { work: Work::Recipe(&steps), options: &Default::default(), explain: false, formatter: None };
    for (limit, is_wrapped) in [("36", true), ("80", false), ("36", true), ("off", false)] {
        sandbox.save(".editorconfig", format!("root = true\n[*]\nmax_line_length = {limit}\n"));
        let result = text(&request.run(workspace.snapshot()).result.unwrap()[0].latest().bytes);
        assert_eq!(result.contains("litresOfFuel\n                + litresOfFuel"), is_wrapped, "{limit}: {result}");
    }
}

#[test]
fn a_small_file_keeps_the_limit_and_the_indent_of_its_neighbours() {
    let field = |number: usize| format!("    int field{number} = {}1\n      + 1;\n", "1 + ".repeat(14));
    let neighbour = format!("class Depot {{\n{}}}\n", (10..30).map(field).collect::<String>());
    let sandbox = Sandbox::with(&[
        TANK,
        ("Depot.java", &neighbour),
        ("Broken.java", "class {"),
        ("Half.java", "class Half { void f() { g(1,\n2) } }"),
    ]);
    let name = "litresOfFuel".repeat(3);
    sandbox.run(&format!("rename Tank.fuel {name} --write"), 0);
    assert!(sandbox.read(TANK.0).contains(&format!("return {name}\n          + {name};")), "{}", sandbox.read(TANK.0));
}
