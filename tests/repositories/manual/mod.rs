//! The README and the manual are true: their examples run, their links lead somewhere, and no problem code is missing.

mod codes;
mod examples;
mod links;

use std::fs;
use std::path::{Path, PathBuf};

fn top() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The path and text of each file with this extension in the repository.
fn files(extension: &str) -> Vec<(PathBuf, String)> {
    let paths = ignore::WalkBuilder::new(top()).require_git(false).build().map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
    paths.filter(|path| path.extension().is_some_and(|it| it == extension)).map(read).collect()
}
