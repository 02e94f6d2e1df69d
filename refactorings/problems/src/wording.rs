//! Paths and numbers in messages.

use std::path::{Component, Path};

/// A path as messages, diffs and JSON show it on every system.
pub fn with_slashes(path: &Path) -> String {
    let mut text = String::with_capacity(path.as_os_str().len());
    for component in path.components() {
        if component == Component::RootDir || !(text.is_empty() || text.ends_with('/')) {
            text.push('/');
        }
        if component != Component::RootDir {
            text.push_str(&component.as_os_str().to_string_lossy());
        }
    }
    text
}

/// The first few of some paths, and how many more there are.
pub fn some_paths(paths: &[impl AsRef<Path>]) -> String {
    const SHOWN: usize = 3;
    let mut shown: Vec<String> = paths.iter().take(SHOWN).map(|path| with_slashes(path.as_ref())).collect();
    shown.extend((paths.len() > SHOWN).then(|| format!("{} more", paths.len() - SHOWN)));
    shown.join(", ")
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
