//! Edit scripts as files: a head that pins the tool's version and each file's content, and then the edits.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};

use jrefactor_java::{Draft, FileId, Numbering};
use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode};
use jrefactor_project::{Snapshot, lent};
use jrefactor_semantics::Sources;
use retentive_lens::strings;
use sha2::{Digest, Sha256};

use crate::empty_roots;
use crate::refactor::{self, Outcome};

/// The constructors and paths of Java's AST are no stable interface, so a script names the version that wrote it.
const HEAD: &str = concat!("jrefactor ", env!("CARGO_PKG_VERSION"));

/// How the script that begins with this line counts nodes, if it is the head of one that can be read.
fn numbering_of(line: &str) -> Option<Numbering> {
    match line.trim() {
        HEAD => Some(Numbering::Current),
        "jrefactor 0.1.0" => Some(Numbering::First),
        _ => None,
    }
}

/// The first lines of a script for these files.
pub fn head(project: &Snapshot, files: &[FileId]) -> String {
    // A library's class is in no file, so the script brings its text.
    let lent = files.iter().filter(|&&file| project.is_lent(file)).map(|&file| {
        let [path, text] = [&project.shown_path(file), project.text(file).unwrap_or_default()].map(strings::quoted);
        format!("library {path} {text}\n")
    });
    let lines =
        files.iter().map(|&file| format!("file {} {} {}\n", file.0, digest(project, file), spelled(project, file)));
    format!("{HEAD}\n{}", lent.chain(lines).collect::<String>())
}

/// A path is the rest of its line, and is quoted only if that would not give it back.
fn spelled(project: &Snapshot, file: FileId) -> String {
    let path = project.shown_path(file);
    if path.starts_with('"') || path.contains(char::is_control) { strings::quoted(&path) } else { path }
}

pub(crate) fn write(project: &Snapshot, draft: &Draft<'_>, line_width: Option<NonZeroUsize>) -> Option<String> {
    let (edits, files) = draft.script()?;
    let width = line_width.map(|width| format!("width {width}\n"));
    Some(head(project, &files) + &width.unwrap_or_default() + edits)
}

fn digest(project: &Snapshot, file: FileId) -> String {
    Sha256::digest(project.text(file).unwrap_or_default()).iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

/// The numbers of the lines of each script in a text: `batch --explain` prints one for each line of its recipe.
pub(crate) fn parts(lines: &Lines) -> Vec<Range<usize>> {
    let numbered = (1..).map_while(|number| Some((number, lines.line(number)?)));
    let later_heads = numbered.filter(|(_, line)| numbering_of(line).is_some()).map(|(number, _)| number).skip(1);
    let bounds: Vec<usize> = std::iter::once(1).chain(later_heads).chain([usize::MAX]).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Runs a script. Its result is checked to be Java with no comment lost; what it means is up to its author.
pub(crate) fn run(
    project: &Snapshot,
    name: &str,
    lines: &Lines,
    part: Range<usize>,
    mut line_width: Option<NonZeroUsize>,
) -> Result<Outcome, Failure> {
    let classes = part.clone().map_while(|number| lines.line(number)).filter_map(lent_file).collect();
    let project = &project.lend(classes)?;
    let pins = part.clone().map_while(|number| lines.line(number)).filter_map(|line| line.strip_prefix("file "));
    let mut paths = pins.filter_map(|pin| pin.trim().splitn(3, ' ').nth(2));
    let lent = paths.find_map(|path| empty_roots::with_file(project, Path::new(path)));
    let project = lent.as_ref().unwrap_or(project);
    let (mut draft, mut files) = (Draft::new(project), HashMap::new());
    let mut numbering = None;
    for (number, line) in part.map_while(|number| Some((number, lines.line(number)?))) {
        let start = lines.offset(number, 1).unwrap_or(0);
        let fail = |code: ProblemCode, offset: usize, message: String| {
            Failure::bad_input(Problem::error(code, message).at(Place::new(
                name,
                lines,
                start + offset..start + line.len(),
            )))
        };
        match line.trim() {
            text if text.is_empty() || text.starts_with('#') => {}
            text if numbering.is_none() && numbering_of(text).is_some() => numbering = numbering_of(text),
            _ if numbering.is_none() => {
                return Err(fail(
                    ProblemCode::BadScript,
                    0,
                    format!(
                        "expected `{HEAD}`: a script begins with the version that wrote it, this or an earlier one"
                    ),
                ));
            }
            text if lent_file(text).is_some() => {}
            text if text.starts_with("width ") => {
                let malformed =
                    |_| fail(ProblemCode::BadScript, 0, "expected `width COLUMNS`, with a number above 0".to_owned());
                line_width = Some(text["width ".len()..].trim().parse().map_err(malformed)?);
            }
            text if text.starts_with("file ") => {
                let (number, file) = pinned_file(project, text).map_err(|(code, message)| fail(code, 0, message))?;
                files.insert(number, file);
            }
            _ => draft
                .run_line_in(numbering.unwrap_or(Numbering::Current), line, &mut files)
                .map_err(|error| fail(ProblemCode::BadScript, error.offset, error.message))?,
        }
    }
    let mut changes = refactor::changes(project, &draft, line_width).map_err(|error| {
        Failure::bad_input(refactor::rebuild_problem(project, &draft, ProblemCode::BadScript, &error))
    })?;
    changes.retain(|change| !change.old_path.iter().chain(&change.new_path).any(|path| lent::is_lent(path)));
    Ok(Outcome { changes, ..Outcome::default() })
}

/// Reads `library "PATH" "TEXT"`.
fn lent_file(line: &str) -> Option<(PathBuf, String)> {
    let mut rest = line.strip_prefix("library \"")?;
    let path = PathBuf::from(strings::read(&mut rest).ok()?);
    let text = strings::read(&mut rest.strip_prefix(" \"")?).ok()?;
    lent::is_lent(&path).then_some((path, text))
}

/// Reads `file NUMBER HASH PATH`.
fn pinned_file(project: &Snapshot, line: &str) -> Result<(u32, FileId), (ProblemCode, String)> {
    let malformed = || (ProblemCode::BadScript, "expected `file NUMBER HASH PATH`".to_owned());
    let [_, number, hash, path] = line.splitn(4, ' ').collect::<Vec<&str>>()[..] else { return Err(malformed()) };
    let path = match path.strip_prefix('"') {
        Some(mut rest) => strings::read(&mut rest).map_err(|_| malformed())?,
        None => path.to_owned(),
    };
    let file = project
        .file_at(Path::new(&path))
        .map_err(|_| (ProblemCode::NoSuchFile, format!("the project has no Java file {path}")))?;
    if digest(project, file) != hash {
        return Err((ProblemCode::StaleScript, format!("{path} has changed since the script was written")));
    }
    Ok((number.parse().map_err(|_| malformed())?, file))
}
