//! One file, and what has been learned about it so far.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use jrefactor_java::{Document, FileId, SyntaxError};

use crate::change::Version;
use crate::encoding::{Encoding, Escape};
use crate::limits::{self, SizeLimit};
use crate::walk::{Access, is_java};
use crate::word_filter::WordFilter;
use crate::{outline, words};

pub(crate) struct File {
    /// Relative to the project.
    pub path: PathBuf,
    pub is_java: bool,
    pub access: Access,
    pub history: History,
    /// Boxed, as most files of a large project are never read.
    pub content: OnceLock<Result<Box<Content>, String>>,
}

/// How a file in memory relates to the disk.
pub(crate) enum History {
    Unchanged,
    /// It was changed or renamed, or with `None` created.
    Changed(Option<Box<Version>>),
    Deleted(Option<Box<Version>>),
}

pub(crate) struct Content {
    pub text: Arc<String>,
    pub encoding: Encoding,
    /// The bytes on disk, where encoding the text might not give them back.
    pub bytes: Option<Vec<u8>>,
    pub document: OnceLock<Result<Document, SyntaxError>>,
    plain_text: OnceLock<Option<String>>,
    words: OnceLock<WordFilter>,
    package: OnceLock<String>,
    first_type_name: OnceLock<Option<Box<str>>>,
    type_names: OnceLock<Vec<Box<str>>>,
}

impl File {
    pub fn java(path: PathBuf, access: Access) -> File {
        File { path, is_java: true, access, history: History::Unchanged, content: OnceLock::new() }
    }

    pub fn other(path: PathBuf) -> File {
        File { is_java: false, ..File::java(path, Access::Editable) }
    }

    /// An editable file of the kind that its name shows.
    pub fn at(path: PathBuf) -> File {
        File { is_java: is_java(path.as_os_str()), ..File::other(path) }
    }

    /// The same file, unchanged by any refactoring, with what has been read of it.
    pub fn with_content(&self, content: Result<Box<Content>, String>) -> File {
        File { is_java: self.is_java, content: content.into(), ..File::java(self.path.clone(), self.access) }
    }

    pub fn size_limit(&self) -> SizeLimit {
        if self.is_java { limits::SOURCE_FILE } else { limits::TEXT_FILE }
    }

    pub fn escape(&self) -> Escape {
        // No other format declares an encoding that lacks characters.
        if self.is_java { Escape::Java } else { Escape::Xml }
    }

    pub fn exists(&self) -> bool {
        !matches!(self.history, History::Deleted(_))
    }

    pub fn stem(&self) -> &str {
        let name = std::str::from_utf8(self.split_path().1).unwrap_or_default();
        name.strip_suffix(".java").unwrap_or(name)
    }

    pub fn has_folder_of(&self, other: &File) -> bool {
        self.split_path().0 == other.split_path().0
    }

    /// The bytes of the folder and of the name. `Path` takes ten times as long, and this is asked of every file.
    fn split_path(&self) -> (&[u8], &[u8]) {
        let bytes = self.path.as_os_str().as_encoded_bytes();
        bytes.split_at(bytes.iter().rposition(|&byte| std::path::is_separator(byte.into())).map_or(0, |at| at + 1))
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

impl Content {
    /// `encoding_of` gets the file's bytes.
    pub fn read(
        path: &Path,
        limit: SizeLimit,
        encoding_of: impl Fn(&[u8]) -> Encoding,
    ) -> Result<Box<Content>, String> {
        let bytes = limit.read_file(path).map_err(|cause| cause.to_string())?;
        let encoding = encoding_of(&bytes);
        let kept = (!encoding.is_lossless()).then(|| bytes.clone());
        let mut content = Content::new(encoding.decode(bytes), encoding);
        content.bytes = kept;
        Ok(content)
    }

    pub fn new(text: String, encoding: Encoding) -> Box<Content> {
        Box::new(Content {
            plain_text: OnceLock::new(),
            words: OnceLock::new(),
            text: Arc::new(text),
            encoding,
            bytes: None,
            document: OnceLock::new(),
            package: OnceLock::new(),
            first_type_name: OnceLock::new(),
            type_names: OnceLock::new(),
        })
    }

    pub fn is_same_as(&self, other: &Content) -> bool {
        (&self.text, self.encoding, &self.bytes) == (&other.text, other.encoding, &other.bytes)
    }

    pub fn parse(&self, file: FileId) -> &Result<Document, SyntaxError> {
        self.document.get_or_init(|| Document::parse_lazily(file, &self.text))
    }

    /// The text to search for names.
    pub fn plain_text(&self) -> &str {
        self.plain_text.get_or_init(|| words::as_compiler_reads(&self.text)).as_ref().unwrap_or(&self.text)
    }

    pub fn words(&self) -> &WordFilter {
        self.words.get_or_init(|| WordFilter::of(self.plain_text()))
    }

    pub fn package(&self) -> &str {
        self.package.get_or_init(|| outline::package(self.plain_text()))
    }

    /// Whether the file may have a top-level type of this name.
    pub fn may_declare(&self, name: &str) -> bool {
        // The first name comes within a few lines, where all names take a pass over the file.
        let first = self.first_type_name.get_or_init(|| outline::type_names(self.plain_text()).next().map(Box::from));
        first.as_deref() == Some(name) || self.type_names().iter().any(|declared| &**declared == name)
    }

    /// Whether the lookups of packages and types would find the two in the same places.
    pub fn has_outline_of(&self, other: &Content) -> bool {
        self.package() == other.package() && self.type_names() == other.type_names()
    }

    pub fn type_names(&self) -> &[Box<str>] {
        self.type_names.get_or_init(|| outline::type_names(self.plain_text()).map(Box::from).collect())
    }
}
