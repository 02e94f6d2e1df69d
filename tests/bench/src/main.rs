//! Measures a release build of jrefactor on any Java folder, beside its peers, and prints a Markdown table.

mod client;
mod editor;
mod jdtls;
mod measure;
mod scaling;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::Parser;

use measure::{Cost, row};

#[derive(Parser)]
#[command(about)]
struct Arguments {
    /// A source root
    folder: PathBuf,
    /// Also time a rename of what is declared here, as FILE:LINE:COLUMN, in `jrefactor lsp` too; beside Eclipse's language server if JDTLS names it
    #[arg(long, value_name = "PLACE")]
    rename: Vec<String>,
    /// Also time the code actions for FILE:LINE:COLUMN-LINE:COLUMN beside `extract method`, and see if edits there cost memory
    #[arg(long, value_name = "SELECTION")]
    actions: Vec<String>,
    /// Also time any other command of jrefactor, its words separated by spaces
    #[arg(long, value_name = "WORDS")]
    command: Vec<String>,
    /// Also time generated projects and files of two sizes
    #[arg(long)]
    scaling: bool,
    /// Only parse the folder with tree-sitter-java: the peer of `check`, which needs a process of its own
    #[arg(long, hide = true)]
    tree_sitter: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let folder = arguments.folder.canonicalize().context("cannot open the folder")?;
    if arguments.tree_sitter {
        return parse_with_tree_sitter(&folder);
    }
    println!("| work | wall time | CPU time | peak memory |\n| --- | --- | --- | --- |");
    row("`check`", jrefactor(&folder, &["check"])?);
    row(
        "tree-sitter-java, parsing only",
        measure::best(Command::new(std::env::current_exe()?).arg(&folder).arg("--tree-sitter"))?,
    );
    for place in &arguments.rename {
        row(&format!("`rename {place}`"), jrefactor(&folder, &["rename", place, jdtls::NEW_NAME])?);
        editor::rename(&folder, place)?;
        if let Some(server) = std::env::var_os("JDTLS") {
            let (cold, warm) = jdtls::rename(Path::new(&server), &folder, place)?;
            row("jdtls, from its start", cold);
            measure::time_row("jdtls, asked again", warm);
        }
    }
    for selection in &arguments.actions {
        let words = ["extract", "method", selection, "--name", jdtls::NEW_NAME];
        row(&format!("`extract method {selection}`"), jrefactor(&folder, &words)?);
        editor::actions(&folder, selection)?;
    }
    for words in &arguments.command {
        row(&format!("`{words}`"), jrefactor(&folder, &words.split(' ').collect::<Vec<&str>>())?);
    }
    if arguments.scaling { scaling::run() } else { Ok(()) }
}

/// The jrefactor that was built beside this program.
fn program() -> Result<Command> {
    Ok(Command::new(std::env::current_exe()?.with_file_name(format!("jrefactor{}", std::env::consts::EXE_SUFFIX))))
}

fn jrefactor(folder: &Path, words: &[&str]) -> Result<Cost> {
    measure::best(program()?.args(words).arg("-C").arg(folder))
}

fn java_files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let paths = ignore::Walk::new(folder).flatten().map(ignore::DirEntry::into_path);
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "java"))
}

fn parse_with_tree_sitter(folder: &Path) -> Result<()> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
    for path in java_files(folder) {
        parser
            .parse(std::fs::read(&path)?, None)
            .with_context(|| format!("tree-sitter gave up on {}", path.display()))?;
    }
    Ok(())
}
