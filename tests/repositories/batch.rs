//! Recipes on the sample projects.

use serde_json::Value;

use crate::sandbox::{Sandbox, text};

#[test]
fn each_project_is_applied_or_left_alone_by_itself_and_reported_in_order() {
    let sandbox = Sandbox::of_corpus("");
    let before = sandbox.tree();
    let output = sandbox.run("batch tidy.recipe vehicles rental absent fleet toll depot --write --format json", 2);
    let reports: Vec<Value> = text(&output.stdout).lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let outcomes: Vec<_> =
        reports.iter().map(|report| format!("{} {}", report["dir"], report["status"]).replace('"', "")).collect();
    assert_eq!(
        outcomes,
        ["vehicles applied", "rental refused", "absent error", "fleet applied", "toll applied", "depot applied"]
    );
    assert!(sandbox.read("vehicles/Vehicle.java").contains("void refuel(int amount) {"));
    assert!(
        sandbox
            .read("depot/old code/Vehicle.java")
            .contains("void refuel( int amount )\r\n\t{\r\n\t\tr\u{fffd}servoir += amount;")
    );
    assert_eq!(reports[3]["problems"][0]["path"], "dispatch/src/main/resources/schedule.xml");
    for project in ["vehicles", "fleet", "toll", "depot"] {
        sandbox.run(&format!("undo -C {project}"), 0);
    }
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn a_table_closes_a_run_on_several_projects() {
    let output = Sandbox::of_corpus("").run("batch tidy.recipe vehicles rental toll", 1);
    let said = text(&output.stderr);
    assert!(said.contains("\npreviewed     2  4 files\nrefused       1  rental ("), "{said}");
}

#[test]
fn a_line_that_fails_takes_the_earlier_ones_with_it_and_is_named() {
    let sandbox = Sandbox::of_corpus("vehicles");
    sandbox.save("../recipe", "\u{feff}rename Car Auto\r\n\r\nrename Car.capacity room\r\n");
    let before = sandbox.tree();
    let report = sandbox.json("batch ../recipe --write", 2);
    let line = report["problems"][0]["places"].as_array().unwrap().last().unwrap();
    assert_eq!(line, "../recipe:3:1: in this line of the recipe");
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn the_diff_is_the_net_result_even_when_files_swap_names() {
    let sandbox = Sandbox::of_corpus("vehicles");
    sandbox.save(
        "../recipe",
        "rename Car Spare\nrename Bus Car\nrename Spare Bus\nrename Bicycle Bike\nrename Bike Bicycle",
    );
    let patched = sandbox.patched(&sandbox.run("batch ../recipe", 0).stdout);
    assert_eq!(sandbox.json("batch ../recipe --write", 0)["files"].as_array().unwrap().len(), 3);
    assert!(sandbox.read("Car.java").contains("return 300;"));
    assert_eq!(patched, [sandbox.tree(), sandbox.tree()]);
}
