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
    assert!(said.contains("\n\nrental stopped at tidy.recipe:2: rename Vehicle.fuel refuel\n"), "{said}");
}

#[test]
fn git_applies_each_patch_in_its_project_and_gives_what_write_gives() {
    let sandbox = Sandbox::with(&[]);
    let projects = ["a/app", "b/app", "a+app", "../beside"];
    for (project, sample) in projects.iter().zip(["vehicles", "depot", "fleet", "vehicles"]) {
        sandbox.copy_from_repository(&format!("corpus/{sample}"), project);
    }
    ["a", "b/app"].iter().for_each(|top| sandbox.other(&format!("git init -q {top}")));
    let recipe =
        "rename Vehicle.fuel refuel\nextract interface Vehicle --name Tank --members refuel\nrename Vehicle Motor";
    sandbox.save("../recipe", recipe);
    let batch = format!("batch ../recipe {} --format json", projects.join(" "));
    let output = sandbox.run(&format!("{batch} --patches ../review/new"), 0);
    let folder = sandbox.root.with_file_name("review").join("new");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), projects.len());

    sandbox.run(&format!("{batch} --write"), 0);
    let written = (sandbox.tree(), sandbox.read("../beside/Motor.java"));
    for (project, report) in projects.iter().zip(text(&output.stdout).lines()) {
        sandbox.run(&format!("undo -C {project}"), 0);
        let patch = sandbox.root.join(serde_json::from_str::<Value>(report).unwrap()["patch"].as_str().unwrap());
        sandbox.other(&format!("git -C {project} apply '{}'", patch.display()));
    }
    assert_eq!((sandbox.tree(), sandbox.read("../beside/Motor.java")), written);

    sandbox.run(&format!("{batch} --patches ../review/new"), 2);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
}

#[cfg(unix)]
#[test]
fn a_link_in_the_place_of_a_patch_is_replaced_and_not_followed() {
    let sandbox = Sandbox::of_corpus("");
    sandbox.save("kept", "mine");
    sandbox.other("ln -s kept toll.patch");
    sandbox.run("batch tidy.recipe toll --patches .", 0);
    assert!(sandbox.read("kept") == "mine" && sandbox.read("toll.patch").starts_with("diff --git"));
}

/// The formatter holds the run up until the terminal has shown the progress.
#[cfg(target_os = "linux")]
#[test]
fn a_long_run_shows_its_progress_on_a_terminal() {
    let sandbox = Sandbox::of_corpus("");
    sandbox.save("hold", "for try in $(seq 300); do grep -q 2/2 ../screen && break; sleep 0.1; done; cat");
    let command = "stty cols 80 rows 24; jrefactor batch tidy.recipe toll --stat --formatter \"sh ../hold\"";
    let output = sandbox.shell(&format!("TERM=xterm script -qefc '{command}' screen")).output().unwrap();
    let screen = text(&output.stdout);
    assert!(output.status.success() && screen.contains("2/2 lines") && screen.contains("2 files changed"), "{screen}");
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
