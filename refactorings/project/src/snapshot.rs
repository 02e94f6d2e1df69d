//! A project: its source files and libraries, each read when first asked for.

mod dependencies;
pub mod encoding;
mod file;
mod libraries;
mod lookup;
mod mentions;
pub mod outline;
mod revise;
mod serialized;
mod sources;
mod survey;
mod walk;
mod word_filter;
pub mod words;

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use jrefactor_java::{Document, FileId, NodeRef, SyntaxError};
use jrefactor_problems::ProblemCode;

use self::encoding::Encoding;
use self::file::{Content, SourceFile};
use self::libraries::Libraries;
use self::lookup::Index;
pub use self::serialized::StoredClass;
pub use self::walk::work_tree;
use self::walk::{Access, Found};
use crate::build::{Build, Repository};
use crate::cli::ProjectOptions;
use crate::lines::Lines;
use crate::problem::{Failure, Place, Problem, with_slashes};

/// The Java files below a folder. It is the `Sources` of the semantics, and all threads may share it.
pub struct Project {
    root: PathBuf,
    options: ProjectOptions,
    /// Indexed by `FileId`. A file keeps its id when it is changed or renamed, and a deleted file's id is not reused.
    files: Vec<SourceFile>,
    other_files: Vec<PathBuf>,
    skipped: Vec<(PathBuf, &'static str)>,
    index: OnceLock<Index>,
    /// How often all files were searched for words.
    searches: AtomicUsize,
    libraries: Libraries,
    descriptors: Vec<PathBuf>,
    build: OnceLock<Build>,
}

impl Project {
    /// Lists the project's files, and reads none of them.
    pub fn open(options: &ProjectOptions) -> Result<Project, Failure> {
        let root = options.root()?;
        if let Some(file) = options.source_roots.iter().find(|path| root.join(path).is_file()) {
            return Err(Failure::usage(format!("--source-root: {} is not a folder", with_slashes(file))));
        }
        let mut starts = real_paths(&root, &options.source_roots)?;
        if starts.is_empty() {
            starts.push(PathBuf::new());
        }
        let found = walk::walk(&root, &starts, &options.excludes)?;
        Project::new(root, options, found)
    }

    /// A project of one file, for commands that need no other: nothing is walked.
    pub fn of_file(options: &ProjectOptions, path: &Path) -> Result<(Project, FileId), Failure> {
        let root = options.root()?;
        let mut found = Found::default();
        found.add_descriptor_around(&root, path);
        found.sources.push((relative_to(&root, path), Access::Editable));
        Ok((Project::new(root, options, found)?, FileId(0)))
    }

    /// A project of these files and folders, wherever they lie; with none, the whole project.
    pub fn of_paths(options: &ProjectOptions, paths: &[PathBuf]) -> Result<Project, Failure> {
        if paths.is_empty() {
            return Project::open(options);
        }
        let root = options.root()?;
        if let Some(missing) = paths.iter().find(|path| !root.join(path).exists()) {
            return Err(Project::open(options)?.no_such_file(missing));
        }
        let found = walk::walk(&root, &real_paths(&root, paths)?, &options.excludes)?;
        Project::new(root, options, found)
    }

    fn new(root: PathBuf, options: &ProjectOptions, found: Found) -> Result<Project, Failure> {
        Ok(Project {
            libraries: Libraries::new(options)?,
            options: options.clone(),
            files: found.sources.into_iter().map(|(path, access)| SourceFile::new(path, access)).collect(),
            other_files: found.others,
            skipped: found.skipped,
            index: OnceLock::new(),
            searches: AtomicUsize::new(0),
            descriptors: found.descriptors,
            build: OnceLock::new(),
            root,
        })
    }

    /// The project's folder: absolute, and through no link.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// What the build files say.
    pub fn build(&self) -> &Build {
        self.build.get_or_init(|| {
            let jdk_version = self.jdk().and_then(|jdk| jdk.version);
            Build::new(&self.root, &self.descriptors, Repository::for_project(&self.root), jdk_version)
        })
    }

    /// The folders and Java files that are left out, each with the reason.
    pub fn skipped(&self) -> &[(PathBuf, &'static str)] {
        &self.skipped
    }

    /// A file's path, relative to the project.
    pub fn path(&self, file: FileId) -> &Path {
        &self.file(file).path
    }

    /// A file's path as messages show it.
    pub fn shown_path(&self, file: FileId) -> String {
        with_slashes(self.path(file))
    }

    /// The file at a path that the user gave: relative to the project, or absolute.
    pub fn file_at(&self, path: &Path) -> Result<FileId, Failure> {
        let found =
            self.files_at(path, |file, wanted| file.path.file_name() == wanted.file_name() && file.path == wanted);
        found.first().copied().ok_or_else(|| self.no_such_file(path))
    }

    /// The files at or below paths that the user gave; all files if there are none.
    pub fn files_below(&self, paths: &[PathBuf]) -> Result<Vec<FileId>, Failure> {
        if paths.is_empty() {
            return Ok(self.ids().collect());
        }
        let mut files = Vec::new();
        for path in paths {
            let below = self.files_at(path, |file, wanted| file.path.starts_with(wanted));
            if below.is_empty() {
                return Err(self.no_such_file(path));
            }
            files.extend(below);
        }
        files.sort_unstable_by_key(|file| file.0);
        files.dedup();
        Ok(files)
    }

    /// Tries the path as it is written, and then the place that it leads to.
    fn files_at(&self, path: &Path, matches: impl Fn(&SourceFile, &Path) -> bool) -> Vec<FileId> {
        let matching = |path: &Path| {
            let wanted = relative_to(&self.root, path);
            self.ids().filter(|&file| matches(self.file(file), &wanted)).collect::<Vec<_>>()
        };
        let written = matching(path);
        if !written.is_empty() {
            return written;
        }
        dunce::canonicalize(self.root.join(path)).map(|real| matching(&real)).unwrap_or_default()
    }

    fn no_such_file(&self, path: &Path) -> Failure {
        let problem =
            Problem::error(ProblemCode::NoSuchFile, format!("the project has no Java file {}", with_slashes(path)));
        let wanted = relative_to(&self.root, path);
        let namesake = self.ids().find(|&file| self.path(file).file_name() == path.file_name());
        Failure::bad_input(match (self.skipped.iter().find(|(skipped, _)| wanted.starts_with(skipped)), namesake) {
            (Some((skipped, reason)), _) => {
                problem.with_hint(format!("{} is left out: {reason}", with_slashes(skipped)))
            }
            (None, Some(file)) => problem.with_hint(format!("did you mean {}?", self.shown_path(file))),
            (None, None) => problem.with_hint(format!("paths are relative to {}", with_slashes(&self.root))),
        })
    }

    /// A file's decoded text.
    pub fn text(&self, file: FileId) -> Result<&str, Problem> {
        self.content(file).map(|content| content.text.as_str()).map_err(|cause| self.unreadable(file, cause))
    }

    /// A file's decoded text as it is on disk, which the project does not keep: for a single pass over many files.
    pub fn read_once(&self, file: FileId) -> Result<String, Problem> {
        let bytes = crate::limits::SOURCE_FILE.read_file(&self.root.join(self.path(file)));
        let bytes = bytes.map_err(|cause| self.unreadable(file, &cause.to_string()))?;
        Ok(self.encoding_at(self.path(file)).for_bytes(&bytes).decode(bytes))
    }

    /// The bytes that `text` would have as the content of this file.
    pub fn encode(&self, file: FileId, text: &str) -> Vec<u8> {
        self.content(file).map_or(Encoding::Utf8, |content| content.encoding).encode(text)
    }

    /// A file, parsed once.
    pub fn document(&self, file: FileId) -> Result<&Document, Problem> {
        let content = self.content(file).map_err(|cause| self.unreadable(file, cause))?;
        content.parse(file).as_ref().map_err(|error| self.syntax_error(file, error))
    }

    pub fn syntax_error(&self, file: FileId, error: &SyntaxError) -> Problem {
        let first = self.text(file).ok().and_then(|text| text.get(error.span.start..)?.chars().next());
        let raw = first.and_then(encoding::raw_byte);
        let message = raw.map_or(error.message.clone(), |byte| format!("the byte \\x{byte:02x} is not UTF-8"));
        let hint = raw.map(|_| "name the encoding, as in `--encoding Cp1252` or `--encoding UTF-16`".into());
        Problem { hint, ..Problem::error(ProblemCode::SyntaxError, message) }.at(self.place(file, error.span.clone()))
    }

    /// An error for each file that was needed so far, but could not be read or parsed.
    pub fn unusable_files(&self) -> Vec<Problem> {
        let has_failed = |file: &FileId| match self.file(*file).content.get() {
            Some(Ok(content)) => content.document.get().is_some_and(Result::is_err),
            Some(Err(_)) => true,
            None => false,
        };
        self.ids().filter(has_failed).filter_map(|file| self.document(file).err()).collect()
    }

    /// The place of a range of bytes in a file.
    pub fn place(&self, file: FileId, span: Range<usize>) -> Place {
        Place::new(self.shown_path(file), &Lines::new(self.text(file).unwrap_or_default()), span)
    }

    /// The place of a node, if it has one in the text.
    pub fn place_of(&self, node: NodeRef) -> Option<Place> {
        Some(self.place(node.file, self.document(node.file).ok()?.span(node.node)?))
    }

    /// The id that the next new file gets.
    pub fn next_id(&self) -> FileId {
        FileId(self.files.len() as u32)
    }

    fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    fn ids(&self) -> impl Iterator<Item = FileId> {
        (0..).zip(&self.files).filter(|(_, file)| file.exists()).map(|(id, _)| FileId(id))
    }

    fn content(&self, file: FileId) -> Result<&Content, &str> {
        let file = self.file(file);
        let content =
            file.content.get_or_init(|| Content::read(&self.root.join(&file.path), self.encoding_at(&file.path)));
        content.as_deref().map_err(String::as_str)
    }

    fn encoding_at(&self, path: &Path) -> Encoding {
        let of_module = || self.build().settings(self.build().module_of(path)?).encoding;
        self.options.encoding.or_else(of_module).unwrap_or_default()
    }

    fn unreadable(&self, file: FileId, cause: &str) -> Problem {
        Problem::error(ProblemCode::Io, format!("cannot read {}: {cause}", self.shown_path(file)))
    }
}

/// Where paths lead: relative to the project if that is inside it, and absolute otherwise.
fn real_paths(root: &Path, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let real_path = |path: &PathBuf| {
        let real = dunce::canonicalize(root.join(path)).map_err(|cause| Failure::io("open", path, cause))?;
        Ok(real.strip_prefix(root).unwrap_or(&real).to_path_buf())
    };
    paths.iter().map(real_path).collect()
}

/// A path without `.`, and relative to `root` if it lies below it.
fn relative_to(root: &Path, path: &Path) -> PathBuf {
    path.strip_prefix(root).unwrap_or(path).components().filter(|part| *part != Component::CurDir).collect()
}
