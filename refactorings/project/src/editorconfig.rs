//! What `.editorconfig` files say about the lines of a source file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ec4rs::{ConfigParser, Properties, PropertiesSource, Section};
use jrefactor_java::{LineLimit, LineRules};
use rustc_hash::FxHashMap;

use crate::limits;

/// The format has no such property. These are the names that IntelliJ IDEA reads and writes.
const CONTINUATION_INDENT: [&str; 3] =
    ["ij_java_continuation_indent_size", "ij_continuation_indent_size", "continuation_indent_size"];

/// No indentation or tab is wider.
const WIDEST_STEP: usize = 32;

/// The `.editorconfig` files that one request has read. The next request reads them again, and so sees any change.
#[derive(Default)]
pub struct EditorConfig {
    folders: Mutex<FxHashMap<PathBuf, Arc<ConfigFile>>>,
}

#[derive(Default)]
struct ConfigFile {
    is_root: bool,
    sections: Vec<Section>,
}

impl EditorConfig {
    /// The rules for a file, which need not exist, by its absolute path.
    pub fn line_rules(&self, path: &Path) -> LineRules {
        let properties = self.properties(path);
        let value = |key: &str| properties.get_raw_for_key(key).into_str();
        let step = |key: &str| value(key).parse().ok().filter(|step| (1..=WIDEST_STEP).contains(step));
        let limit = match value("max_line_length") {
            off if off.eq_ignore_ascii_case("off") => LineLimit::Off,
            number => number.parse().ok().filter(|&it| it > 0).map_or(LineLimit::Unsaid, LineLimit::Columns),
        };
        let continuation_indent = CONTINUATION_INDENT.into_iter().find_map(step);
        LineRules { limit, continuation_indent, tab_width: step("tab_width").or_else(|| step("indent_size")) }
    }

    /// Those of the folders above a file, up to one that says `root = true`. The nearest has the last word.
    fn properties(&self, path: &Path) -> Properties {
        let mut files: Vec<(&Path, Arc<ConfigFile>)> = Vec::new();
        for folder in path.ancestors().skip(1) {
            if files.last().is_some_and(|(_, file)| file.is_root) {
                break;
            }
            let mut known = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
            files.push((
                folder,
                known.entry(folder.into()).or_insert_with(|| read(folder).unwrap_or_default().into()).clone(),
            ));
        }
        let mut properties = Properties::new();
        for (folder, file) in files.iter().rev() {
            for section in &file.sections {
                // A section that is parsed already cannot fail.
                let _ = section.apply_to(&mut properties, path.strip_prefix(folder).unwrap_or(path));
            }
        }
        properties
    }
}

/// As editors do, it passes over the lines that it does not understand.
fn read(folder: &Path) -> Option<ConfigFile> {
    let bytes = limits::TEXT_FILE.read_file(&folder.join(".editorconfig")).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().filter(|line| ConfigParser::new(line.as_bytes()).is_ok()).collect();
    let text = lines.join("\n");
    let parser = ConfigParser::new(text.as_bytes()).ok()?;
    Some(ConfigFile { is_root: parser.is_root, sections: parser.map_while(Result::ok).collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rules(outer: &[u8], inner: &[u8]) -> LineRules {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("src")).unwrap();
        std::fs::write(folder.path().join(".editorconfig"), [b"root = true\n", outer].concat()).unwrap();
        std::fs::write(folder.path().join("src/.editorconfig"), inner).unwrap();
        EditorConfig::default().line_rules(&folder.path().join("src/shop/Cart.java"))
    }

    #[test]
    fn the_nearest_file_wins_and_a_root_ends_the_search() {
        let outer = b"[*]\nmax_line_length = 90\nij_continuation_indent_size = 6\n[*.md]\nmax_line_length = 70";
        assert_eq!(rules(outer, b"").limit, LineLimit::Columns(90));
        let inner = rules(outer, b"[shop/*.{java,kt}]\r\nmax_line_length = OFF\r\n");
        assert_eq!((inner.limit, inner.continuation_indent), (LineLimit::Off, Some(6)));
        assert_eq!(rules(outer, b"[*]\nmax_line_length = unset").limit, LineLimit::Unsaid);
        assert_eq!(rules(outer, b"root = true"), LineRules::default());
    }

    #[test]
    fn what_is_not_understood_is_passed_over() {
        let bad = b"\xef\xbb\xbf# caf\xe9\n[]\n[{a,[}]\n[*.java]\nwhat\ntab_width = 0\n=\nmax_line_length = 72\n[{1..99999999999999999999}]\n[[z-a]]\n[\\]";
        assert_eq!(rules(b"", bad), LineRules { limit: LineLimit::Columns(72), ..LineRules::default() });
        assert_eq!(rules(b"", b"[*]\nmax_line_length = -1"), LineRules::default());
    }
}
