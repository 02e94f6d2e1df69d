//! One workspace through a day of an editor's: every answer is that of a fresh run.

use std::path::Path;

use jrefactor_engine::{Request, Work, recipe};
use jrefactor_problems::{Failure, Problem, ProblemCode};
use jrefactor_project::{Revision, Snapshot, Workspace};
use jrefactor_workers::{Cancellation, Cancelled};

use crate::sandbox::{Sandbox, file, text};

const CAR: &str = "class Car { int fuel; int speed; }";
const GARAGE: &str = "class Garage { int level(Car car) { return car.fuel; } }";
const ROAD: &str = "class Road { int lanes; }";

fn ask(snapshot: Snapshot, line: &str) -> (Result<Vec<Revision>, Failure>, Vec<Problem>) {
    let steps = recipe::parse("recipe", line).unwrap();
    let answer = Request { work: Work::Recipe(&steps), options: &Default::default(), explain: false, formatter: None }
        .run(snapshot);
    (answer.result, answer.warnings)
}

/// The new texts or the first code, which must be what a fresh run says where the files are saved like this.
#[track_caller]
fn answer(workspace: &Workspace, files: &[(&str, &str)], line: &str) -> Result<String, ProblemCode> {
    let (kept, saved) = (ask(workspace.snapshot(), line), Sandbox::with(files));
    assert_eq!(kept, ask(saved.open(), line));
    let revisions = kept.0.map_err(|failure| failure.problems[0].code)?;
    Ok(revisions.iter().map(|revision| text(&revision.latest().bytes)).collect())
}

fn type_in(workspace: &mut Workspace, path: &Path, text: &str) {
    workspace.note_buffer(path, Some(text.into()));
    workspace.refresh_file(path).unwrap();
}

#[test]
fn unsaved_edits_errors_refusals_and_cancellations_leave_no_trace() {
    let mut files = [("Car.java", CAR), ("Garage.java", GARAGE), ("Road.java", ROAD)];
    let sandbox = Sandbox::with(&files);
    let mut workspace = Workspace::open(&sandbox.options()).unwrap();
    assert!(answer(&workspace, &files, "rename Car.fuel tank").unwrap().contains("car.tank;"));

    files[1].1 = "class Garage { int level(Car car) { return car.fuel * car.fuel; } }";
    type_in(&mut workspace, "Garage.java".as_ref(), files[1].1);
    assert!(answer(&workspace, &files, "rename Car.fuel tank").unwrap().contains("car.tank * car.tank"));

    files[1].1 = "class Garage { int level(Car car) { return car.fuel * ; } }";
    type_in(&mut workspace, "Garage.java".as_ref(), files[1].1);
    assert_eq!(answer(&workspace, &files, "rename Car.fuel tank"), Err(ProblemCode::SyntaxError));
    assert!(answer(&workspace, &files, "rename Road.lanes width").unwrap().contains("int width"));

    files[1].1 = GARAGE;
    workspace.note_buffer("Garage.java".as_ref(), None);
    workspace.refresh().unwrap();
    assert_eq!(answer(&workspace, &files, "rename Car.fuel speed"), Err(ProblemCode::NameClash));

    let cancellation = Cancellation::default();
    cancellation.cancel();
    assert_eq!(cancellation.run(|| ask(workspace.snapshot(), "rename Car.fuel tank")), Err(Cancelled));
    assert!(answer(&workspace, &files, "rename Car.fuel tank").unwrap().contains("car.tank;"));
}

#[test]
fn changes_on_disk_and_new_buffers_are_taken_in_and_the_rest_stays_parsed() {
    let sandbox = Sandbox::with(&[("Car.java", CAR), ("Garage.java", GARAGE), ("Road.java", ROAD)]);
    let mut workspace = Workspace::open(&sandbox.options()).unwrap();
    let before = workspace.snapshot();
    let tree = |snapshot: &Snapshot| std::ptr::from_ref(snapshot.document(file(snapshot, "Car.java")).unwrap());
    ask(workspace.snapshot(), "rename Car.fuel tank").0.unwrap();

    let (garage, pump) = (GARAGE.replace("level", "gauge"), "class Pump { int left = new Car().fuel; }");
    sandbox.save("Garage.java", &garage);
    sandbox.save("beans.xml", "<property name='fuel'/>");
    std::fs::remove_file(sandbox.root.join("Road.java")).unwrap();
    type_in(&mut workspace, &sandbox.root.join("Pump.java"), pump);

    let files =
        [("Car.java", CAR), ("Garage.java", &garage), ("Pump.java", pump), ("beans.xml", "<property name='fuel'/>")];
    let result = answer(&workspace, &files, "rename Car.fuel tank").unwrap();
    assert!(result.contains("gauge") && result.contains("Car().tank"), "{result}");
    assert_eq!(tree(&before), tree(&workspace.snapshot()));
    assert_eq!(before.text(file(&before, "Garage.java")), Ok(GARAGE));
}
