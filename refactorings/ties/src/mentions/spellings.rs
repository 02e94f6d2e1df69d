//! Names that escapes or a file's encoding hide from a search.

use jrefactor_java::FileId;
use jrefactor_planning::Problem;
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_project::Snapshot;
use jrefactor_project::encoding::raw_byte;

/// The endings of files that are text whatever bytes they have.
const TEXT: &str = "xml properties yaml yml json kt kts groovy gradle scala jsp xhtml fxml tld ftl vm";

/// Zero bytes hide any name, and other bytes that do not fit only one outside ASCII.
pub fn may_hide(snapshot: &Snapshot, file: FileId, text: &str, is_ascii: bool) -> bool {
    let is_text = snapshot.path(file).extension().is_some_and(|ending| TEXT.split(' ').any(|known| ending == known));
    is_text && (text.contains('\0') || (!is_ascii && text.contains(|letter| raw_byte(letter).is_some())))
}

/// A name as properties, JSON and XML can write it in ASCII.
pub fn escaped(name: &str) -> Vec<String> {
    if name.is_ascii() {
        return Vec::new();
    }
    let spelled = |escape: fn(u16) -> String| {
        let unit = |unit| u8::try_from(unit).ok().filter(u8::is_ascii).map_or(escape(unit), |it| char::from(it).into());
        name.encode_utf16().map(unit).collect()
    };
    vec![
        spelled(|unit| format!("\\u{unit:04x}")),
        spelled(|unit| format!("\\u{unit:04X}")),
        spelled(|unit| format!("&#{unit};")),
        spelled(|unit| format!("&#x{unit:x};")),
        spelled(|unit| format!("&#x{unit:X};")),
    ]
}

pub fn unsearched(snapshot: &Snapshot, file: FileId) -> Option<Problem> {
    let (at, how) = snapshot.misfit(file)?;
    let message = format!("{} could not be searched for the old name: {how}", snapshot.shown_path(file));
    let problem = Problem::new(Severity::Warning, ProblemCode::WrongEncoding, message);
    Some(problem.at(snapshot.place(file, at..at)).hint("look for the name there by hand"))
}
