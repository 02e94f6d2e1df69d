//! `jrefactor lsp`, with Neovim as its client, and with a bare one that can also send what no editor would.

mod actions;
mod buffers;
mod editor;
mod files;
mod neovim;
mod protocol;

use crate::sandbox::Sandbox;

const CAR: &str = "package road;\n\npublic class Car {\n    int fuel;\n    int speed;\n}\n";
const GARAGE: &str =
    "package road;\n\nclass Garage {\n    int level(Car car) {\n        return /* 😀é */ car.fuel * 2;\n    }\n}\n";

fn road() -> Sandbox {
    Sandbox::with(&[("src/road/Car.java", CAR), ("src/road/Garage.java", GARAGE)])
}

/// Runs the command on a copy of a project, and gives that copy.
#[track_caller]
fn after_command(sandbox: &Sandbox, words: &str) -> Sandbox {
    let copy = Sandbox::with(&[]);
    for (path, (bytes, _)) in sandbox.tree() {
        copy.save(&path, bytes);
    }
    copy.run(&format!("{words} --write"), 0);
    copy
}

fn texts(sandbox: &Sandbox) -> Vec<(String, String)> {
    sandbox.tree().into_keys().map(|path| (path.clone(), sandbox.read(&path))).collect()
}
