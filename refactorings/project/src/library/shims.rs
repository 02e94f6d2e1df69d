//! The JDKs of a version manager such as asdf, mise or jenv, whose programs on `PATH` are only scripts.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::encoding::read_text;

/// The one that is chosen for a project, or else all that are installed.
pub(super) fn managed_homes(project: &Path) -> Vec<PathBuf> {
    let folders = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
    let shims = folders.iter().find(|it| it.join("java").exists()).filter(|it| it.ends_with("shims"));
    let Some(manager) = shims.and_then(|shims| shims.parent()) else { return Vec::new() };
    let installed = ["installs/java", "versions"].iter().flat_map(|it| fs::read_dir(manager.join(it))).flatten();
    let homes: Vec<_> = installed.flatten().map(|entry| entry.path()).collect();
    let home = env::home_dir().unwrap_or_default();
    let names = [".tool-versions", ".java-version", "mise.toml", ".mise.toml"];
    let files = project.ancestors().chain([&*home]).flat_map(|folder| names.map(|name| folder.join(name)));
    let chosen = files.chain([manager.join("version")]).find_map(|file| version_in(&file));
    chosen.and_then(|name| homes.iter().find(|it| it.ends_with(&name))).map(|it| vec![it.clone()]).unwrap_or(homes)
}

/// Reads `java 17`, `java = "17"` and, in a file for Java alone, `17`.
fn version_in(file: &Path) -> Option<String> {
    let text = read_text(file).ok()?;
    text.lines().find_map(|line| {
        let mut words = line.split([' ', '\t', '=', '"']).filter(|word| !word.is_empty());
        let is_for_java = file.to_string_lossy().ends_with("version") || words.next()? == "java";
        words.next().filter(|_| is_for_java).map(String::from)
    })
}
