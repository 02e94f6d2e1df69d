//! The rules of `.gitignore` files and of `--exclude`.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder, gitconfig_excludes_path};
use jrefactor_problems::Failure;

use crate::encoding::read_text;
use crate::git::{self, work_tree};
use crate::walk::pipes;

/// The innermost file with a rule for the path decides.
pub fn is_ignored(ignores: &[Gitignore], path: &Path, is_folder: bool) -> bool {
    let mut verdicts = ignores.iter().rev().map(|rules| rules.matched(path, is_folder));
    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
}

/// The rules that reach `start` from above. A folder that they ignore, but that the user names, starts afresh.
pub fn inherited_rules(root: &Path, start: &Path) -> Vec<Gitignore> {
    let top = work_tree(start);
    let mut ignores = top.map(repository_rules).unwrap_or_default();
    let mut folders: Vec<_> = start.ancestors().take_while(|folder| folder.starts_with(top.unwrap_or(root))).collect();
    folders.reverse();
    for pair in folders.windows(2) {
        ignores.extend(own_rules(pair[0]));
        if is_ignored(&ignores, pair[1], true) {
            ignores.clear();
        }
    }
    ignores
}

/// Whether a new file would be ignored. `inherited` are the rules that reach `root`.
pub fn would_ignore(root: &Path, inherited: &[Gitignore], path: &Path) -> bool {
    let (mut ignores, mut place, file) = (inherited.to_vec(), root.to_owned(), root.join(path));
    path.iter().any(|name| {
        ignores.extend(own_rules(&place));
        place.push(name);
        is_ignored(&ignores, &place, place != file)
    })
}

/// The user's rules for all repositories, and those for this one.
fn repository_rules(top: &Path) -> Vec<Gitignore> {
    let users = pipes::in_way_of_git(top).is_empty().then(gitconfig_excludes_path).flatten();
    let files = users.into_iter().chain([git::shared_folder(top).join("info").join("exclude")]);
    files.filter_map(|file| rules_in(top, &file)).collect()
}

pub fn own_rules(folder: &Path) -> Option<Gitignore> {
    rules_in(folder, &folder.join(".gitignore"))
}

/// Like git, it passes over a missing file and a line that is no pattern.
fn rules_in(folder: &Path, file: &Path) -> Option<Gitignore> {
    let (text, mut builder) = (read_text(file).ok()?, GitignoreBuilder::new(folder));
    for line in text.lines() {
        let _ = builder.add_line(None, &with_plain_braces(line));
    }
    builder.build().ok().filter(|rules| !rules.is_empty())
}

/// The matcher takes braces for alternatives, and git does not.
fn with_plain_braces(line: &str) -> String {
    let (mut plain, mut is_escaped) = (String::new(), false);
    for letter in line.chars() {
        plain.extend((matches!(letter, '{' | '}') && !is_escaped).then_some('\\'));
        plain.push(letter);
        is_escaped = letter == '\\' && !is_escaped;
    }
    plain
}

pub fn exclude_rules(root: &Path, globs: &[String]) -> Result<Gitignore, Failure> {
    let invalid = |cause| Failure::usage(format!("--exclude: {cause}"));
    let mut builder = GitignoreBuilder::new(root);
    for glob in globs {
        builder
            .add_line(None, glob.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(glob))
            .map_err(invalid)?;
    }
    builder.build().map_err(invalid)
}
