//! Headless Neovim as the client. Each step is taken after an emoji, in a buffer with CRLF and with an unsaved change.

use std::path::{Path, PathBuf};

use super::{CAR, after_command, texts};
use crate::sandbox::{Sandbox, text};

const GARAGE: &str = "package road;\r\n\r\nclass Garage {\r\n    int level(Car car) {\r\n        \
    return /* 😀é */ car.fuel * 2 + new Car().speed;\r\n    }\r\n}\r\n";

/// It is typed before the `return`, and not saved until the step is done.
const TYPED: &str = "/* 🚗 */ ";

const RECIPE: &str = "encapsulate-field Car.fuel\nextract interface Car --name Tank\nrename Car Auto";

fn neovim() -> PathBuf {
    let cache = std::env::var_os("XDG_CACHE_HOME").map_or(std::env::home_dir().unwrap().join(".cache"), PathBuf::from);
    Some(cache.join("jrefactor-tests-nvim/bin/nvim")).filter(|it| it.exists()).unwrap_or("nvim".into())
}

fn project(garage: &str) -> Sandbox {
    Sandbox::with(&[("src/road/Car.java", CAR), ("src/road/Garage.java", garage)])
}

fn after_step(step: &str, encoding: &str) -> Sandbox {
    let sandbox = project(GARAGE);
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/repositories/lsp/neovim.lua");
    let mut shell = sandbox.shell(r#"exec "$NEOVIM" --headless --clean -n -c 'lua dofile(vim.env.SCRIPT)'"#);
    shell.env("NEOVIM", neovim()).env("SCRIPT", script);
    shell.envs([("STEP", step), ("ENCODING", encoding), ("TYPED", TYPED), ("RECIPE", RECIPE)]);
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{}\n`tests/run` installs Neovim", text(&output.stderr));
    sandbox
}

fn gives_what_the_command_gives(step: &str, recipe: &str) {
    let typed = GARAGE.replace("return", &format!("{TYPED}return"));
    let saved = project(&typed);
    let expected = after_command(&saved, &format!("batch {}", saved.save("../recipe", recipe).display()));
    // The first leaves the choice to Neovim.
    for encoding in ["", "utf-16"] {
        assert_eq!(texts(&after_step(step, encoding)), texts(&expected));
    }
    let javac = std::env::var_os("JAVA_HOME").map_or("javac".into(), |home| Path::new(&home).join("bin/javac"));
    let files = expected.tree().into_keys().collect::<Vec<_>>().join(" ");
    expected.other(&format!(
        "{} -encoding UTF-8 -d ../classes {files}",
        shlex::try_quote(javac.to_str().unwrap()).unwrap()
    ));
}

#[test]
fn renames_a_class_with_its_file() {
    gives_what_the_command_gives("rename", "rename Car Auto");
}

#[test]
fn extracts_a_method() {
    gives_what_the_command_gives(
        "extract",
        "extract method src/road/Garage.java --match 'car.fuel * 2' --name extracted",
    );
}

#[test]
fn applies_a_recipe() {
    gives_what_the_command_gives("recipe", RECIPE);
}

#[test]
fn renames_a_class_whose_file_was_never_saved() {
    let sandbox = after_step("rename_unsaved", "");
    assert_eq!(sandbox.read("src/road/Well.java"), "package road;\nclass Well { }\n");
    assert!(!sandbox.root.join("src/road/Pump.java").exists());
}
