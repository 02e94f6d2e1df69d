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

pub fn run() -> Result<()> {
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

fn files(folder: &Path, count: usize) -> std::io::Result<()> {
    class(folder, "")?;
    (0..count).try_for_each(|n| {
        fs::write(
            folder.join(format!("B{n}.java")),
            format!("class B{n} {{\n    int m() {{\n        return A.a;\n    }}\n}}\n"),
        )
    })
}
