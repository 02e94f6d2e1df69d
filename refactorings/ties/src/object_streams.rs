//! The classes that the project's serialized objects are made of (Java Object Serialization Specification, 6.4).

use std::path::Path;

use jrefactor_project::{Snapshot, limits};

const STREAM_START: [u8; 4] = [0xac, 0xed, 0, 5];
const CLASS_DESCRIPTION: u8 = 0x72;
const BACK_REFERENCE: u8 = 0x71;
/// How the extensions of such files begin. Opening every file of a large repository would take too long.
const EXTENSIONS: [&str; 4] = ["ser", "obj", "bin", "dat"];

/// A class as a stream describes it.
#[derive(Debug, PartialEq, Eq)]
pub struct StoredClass {
    /// Such as `java.util.Map$Entry`.
    pub name: String,
    pub fields: Vec<String>,
}

/// The files that hold serialized objects, each with the classes that it describes.
pub fn stored_classes(snapshot: &Snapshot) -> Vec<(&Path, Vec<StoredClass>)> {
    let has_extension = |path: &&Path| {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        EXTENSIONS.iter().any(|start| extension.starts_with(start))
    };
    let classes_of = |path: &Path| {
        let bytes = limits::TEXT_FILE.read_file(&snapshot.root().join(path)).ok()?;
        bytes.strip_prefix(&STREAM_START).map(classes_in)
    };
    let candidates = snapshot.other_files().map(|file| snapshot.path(file)).filter(has_extension);
    candidates.filter_map(|path| Some((path, classes_of(path)?))).collect()
}

/// Only the classes' own code could read a stream from start to end, so this takes whatever looks like a description.
fn classes_in(stream: &[u8]) -> Vec<StoredClass> {
    memchr::memchr_iter(CLASS_DESCRIPTION, stream).filter_map(|at| Reader(&stream[at + 1..]).class()).collect()
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn class(&mut self) -> Option<StoredClass> {
        let name = self.name()?;
        let element = name.trim_start_matches('[').strip_prefix('L').and_then(|rest| rest.strip_suffix(';'));
        // The `serialVersionUID` and the flags.
        self.take(9)?;
        let fields = (0..self.length()?).map(|_| self.field()).collect::<Option<_>>()?;
        Some(StoredClass { name: element.unwrap_or(name).to_owned(), fields })
    }

    fn field(&mut self) -> Option<String> {
        let (kind, name) = (self.take(1)?, self.name()?);
        if matches!(kind, b"L" | b"[") {
            let length = if self.take(1)? == [BACK_REFERENCE] { 4 } else { self.length()? };
            self.take(length)?;
        }
        Some(name.to_owned())
    }

    fn name(&mut self) -> Option<&'a str> {
        const LONGEST: usize = 1000;
        let length = self.length().filter(|length| (1..LONGEST).contains(length))?;
        std::str::from_utf8(self.take(length)?).ok()
    }

    fn length(&mut self) -> Option<usize> {
        Some(u16::from_be_bytes(self.take(2)?.try_into().ok()?).into())
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }
}
