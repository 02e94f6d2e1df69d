//! Runs the fenced blocks that start with `$ `. `docs/testing.md` describes the two kinds.

use std::collections::BTreeMap;

use super::files;
use crate::sandbox::{Sandbox, text};

/// Checks each example in this language, and reports all that fail.
fn check_examples(language: &str, check: impl Fn(&str) -> Result<(), String>) {
    let (mut count, mut failures) = (0, Vec::new());
    for (page, text) in files("md") {
        let blocks = text.split("\n```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
        for block in blocks.filter(|block| block.starts_with("$ ")) {
            failures
                .extend(check(block).err().map(|found| format!("{}:\n{block}\n\ngives\n\n{found}", page.display())));
            count += 1;
        }
    }
    assert!(failures.is_empty() && count > 0, "{}", failures.join("\n\n"));
}

#[test]
fn each_refactoring_makes_the_change_that_its_page_shows() {
    check_examples("diff", |block| {
        let (command, diff) = block.split_once('\n').unwrap();
        let sandbox = Sandbox::with(&[]);
        side_of(diff, '-').iter().for_each(|(path, text)| _ = sandbox.save(path, text));
        let output = sandbox.command(command.strip_prefix("$ jrefactor ").unwrap()).arg("--write").output().unwrap();
        let result: BTreeMap<_, _> =
            sandbox.tree().into_iter().map(|(path, (bytes, _))| (path, text(&bytes))).collect();
        if result == side_of(diff, '+') { Ok(()) } else { Err(text(&output.stdout) + &text(&output.stderr)) }
    });
}

/// The files before (`-`) or after (`+`) a diff that shows them whole, each below a line `@@ PATH @@`.
fn side_of(diff: &str, sign: char) -> BTreeMap<String, String> {
    let (mut files, mut path) = (BTreeMap::<String, String>::new(), "");
    for line in diff.lines() {
        if let Some(heading) = line.strip_prefix("@@ ") {
            path = heading.trim_end_matches(" @@");
        } else if line.is_empty() || line.starts_with([' ', sign]) {
            *files.entry(path.into()).or_default() += &format!("{}\n", line.get(1..).unwrap_or_default());
        }
    }
    files
}

#[cfg(unix)]
#[test]
fn each_session_prints_what_its_page_shows() {
    check_examples("console", |block| {
        let sandbox = Sandbox::with(&[]);
        sandbox.copy_from_repository("corpus", "corpus");
        sandbox.copy_from_repository("grammar/lens/examples", "grammar/lens/examples");
        sandbox.other("git init -q");
        let mut script = String::from("exec 2>&1\n");
        for line in block.lines().filter(|line| line.starts_with("$ ")) {
            let command = line[2..].replace("cargo run -q --", "jrefactor");
            script += &format!("printf '%s\\n' {}\n{command}\n", shlex::try_quote(line).unwrap());
        }
        let printed = text(&sandbox.shell(&script).output().unwrap().stdout);
        let is_shown = fits(&block.lines().collect::<Vec<_>>(), &printed.lines().collect::<Vec<_>>());
        if is_shown { Ok(()) } else { Err(printed) }
    });
}

/// A line `...` stands for any lines of one command's output.
#[cfg(unix)]
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => {
            let most = printed.iter().take_while(|line| !line.starts_with("$ ")).count();
            (0..=most).any(|skipped| fits(rest, &printed[skipped..]))
        }
        [first, rest @ ..] => {
            printed.first().is_some_and(|line| line.trim_end() == first.trim_end()) && fits(rest, &printed[1..])
        }
    }
}
