//! Generated inputs of one size and of ten times that.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::measure::row;

type Generator = fn(&Path, usize) -> std::io::Result<()>;

const RENAME: &[&str] = &["rename", "A.a", "renamed"];
const INPUTS: [(&str, usize, Generator); 4] = [
    ("files", 1_000, files),
    ("members", 5_000, |folder, count| {
        class(folder, &(0..count).map(|n| format!("    int m{n}() {{ return a + {n}; }}\n")).collect::<String>())
    }),
    ("terms", 10_000, |folder, count| {
        class(folder, &format!("    String s = \"\"{};\n", "\n        + a".repeat(count)))
    }),
    ("`else if`s", 500, |folder, count| {
        class(
            folder,
            &format!("    void m() {{\n{}        a++;\n    }}\n", "        if (a > 0) a--; else\n".repeat(count)),
        )
    }),
];

/// Refactorings that would take quadratic time, or worse, if each place were dealt with from scratch.
const REFACTORINGS: [(&str, usize, Generator, &[&str]); 11] = [
    ("terms on `this`", 10_000, terms, &["rename", "A.own", "renamed"]),
    ("calls in one chain", 100, chain, &["inline", "A.also"]),
    ("calls in one chain", 100, chain, &["change-signature", "A.also", "--params", "n, int more=0"]),
    ("statements", 500, statements, &["inline", "A.m(int).sum"]),
    ("statements", 500, statements, &["extract", "variable", "A.java", "--match", "n * n", "--name", "z", "--all"]),
    ("statements", 500, statements, &["extract", "method", "A.java", "--match", "use(n * n);", "--name", "z", "--all"]),
    ("new locals", 200, statements, &["change-signature", "A.pair", "--params", "second, first"]),
    ("levels of a hierarchy", 16, levels, &["rename", "B0.run", "go"]),
    ("files of a package", 1_000, package, &["rename", "package:a", "z"]),
    ("files", 1_000, files, &["encapsulate-field", "A.a"]),
    ("files", 1_000, files, &["references", "A.a"]),
];

pub fn run() -> Result<()> {
    for (unit, small, generate, arguments) in REFACTORINGS {
        for count in [small, 10 * small] {
            let folder = tempfile::tempdir()?;
            generate(folder.path(), count)?;
            row(&format!("`{}`, {count} {unit}", arguments.join(" ")), crate::jrefactor(folder.path(), arguments)?);
        }
    }
    for (unit, small, generate) in INPUTS {
        for count in [small, 10 * small] {
            let folder = tempfile::tempdir()?;
            generate(folder.path(), count)?;
            row(&format!("`check`, {count} {unit}"), crate::jrefactor(folder.path(), &["check"])?);
            row(&format!("`rename`, a use in each of {count} {unit}"), crate::jrefactor(folder.path(), RENAME)?);
        }
    }
    Ok(())
}

fn class(folder: &Path, members: &str) -> std::io::Result<()> {
    fs::write(folder.join("A.java"), format!("public class A {{\n    public static int a;\n{members}}}\n"))
}

fn terms(folder: &Path, count: usize) -> std::io::Result<()> {
    class(folder, &format!("    int own;\n    String s = \"\"{};\n", "\n        + own".repeat(count)))
}

fn chain(folder: &Path, count: usize) -> std::io::Result<()> {
    let methods = "    A add(int n) { return this; }\n    A also(int n) { return add(n); }\n";
    class(folder, &format!("{methods}    A m() {{ return new A(){}; }}\n", "\n        .also(1)".repeat(count)))
}

fn statements(folder: &Path, count: usize) -> std::io::Result<()> {
    let methods = "    void use(int n) {}\n    void pair(int first, int second) {}\n";
    let body = "        use(sum);\n        use(n * n);\n        pair(a++, a++);\n".repeat(count);
    class(folder, &format!("{methods}    void m(int n) {{\n        int sum = n + 1;\n{body}    }}\n"))
}

fn levels(folder: &Path, count: usize) -> std::io::Result<()> {
    fs::write(folder.join("B0.java"), "class B0 { void run() {} }\n")?;
    (1..count).try_for_each(|n| {
        let text = format!("class B{n} extends B{} {{ @Override void run() {{ super.run(); }} }}\n", n - 1);
        fs::write(folder.join(format!("B{n}.java")), text)
    })
}

fn package(folder: &Path, count: usize) -> std::io::Result<()> {
    fs::create_dir(folder.join("a"))?;
    (0..count)
        .try_for_each(|n| fs::write(folder.join(format!("a/B{n}.java")), format!("package a;\nclass B{n} {{}}\n")))
}

fn files(folder: &Path, count: usize) -> std::io::Result<()> {
    class(folder, "")?;
    (0..count).try_for_each(|n| {
        fs::write(
            folder.join(format!("B{n}.java")),
            format!("class B{n} {{\n    int m() {{\n        return A.a;\n    }}\n}}\n"),
        )
    })
}
