//! A project at one moment. Its files and libraries are each read when first asked for.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jrefactor_java::{Document, Documents, FileId, NodeRef, SyntaxError};
use jrefactor_problems::{Failure, LineIndex, Lines, Place, Problem, ProblemCode, with_slashes};
use rustc_hash::FxHashMap;

use crate::ProjectOptions;
use crate::build::{Build, Repository};
use crate::change::Version;
use crate::encoding::Encoding;
use crate::file::{Content, File};
use crate::libraries::Libraries;
use crate::lookup::Index;
use crate::paths::{real_paths, relative_to};
use crate::recorded::Recording;
use crate::trouble::Trouble;
use crate::walk::{self, Access, Found};

/// The files below a folder. It is the `Sources` of the semantics, and all threads may share it.
///
/// It never changes: [`Snapshot::apply`] gives another, which shares all that is the same.
pub struct Snapshot {
    pub(crate) setting: Arc<Setting>,
    /// Indexed by `FileId`. A file keeps its id when it is changed or renamed, and a deleted file's id is not reused.
    pub(crate) files: Arc<Vec<Arc<File>>>,
    /// The Java files that exist.
    java_files: Arc<[FileId]>,
    pub(crate) index: Arc<OnceLock<Index>>,
    pub(crate) trouble: Trouble,
    /// Of the files in which a place has been asked for.
    lines: Mutex<FxHashMap<FileId, Arc<LineIndex>>>,
}

/// What no refactoring changes.
pub(crate) struct Setting {
    root: PathBuf,
    options: ProjectOptions,
    skipped: Vec<(PathBuf, &'static str)>,
    pub links: Vec<(PathBuf, PathBuf)>,
    descriptors: Vec<PathBuf>,
    pub build: OnceLock<Build>,
    pub recording: OnceLock<Result<Option<Recording>, Problem>>,
    pub libraries: Libraries,
    /// How often all files were searched for words.
    pub searches: AtomicUsize,
    /// Whether a lookup has guessed wrong.
    pub has_misled: AtomicBool,
}

impl Snapshot {
    /// Lists the project's files, and reads none of them.
    pub fn open(options: &ProjectOptions) -> Result<Snapshot, Failure> {
        let root = options.root()?;
        let found = Snapshot::list(&root, options)?;
        Snapshot::new(root, options, found)
    }

    pub(crate) fn list(root: &Path, options: &ProjectOptions) -> Result<Found, Failure> {
        if let Some(file) = options.source_roots.iter().find(|path| root.join(path).is_file()) {
            return Err(Failure::usage(format!("--source-root: {} is not a folder", with_slashes(file))));
        }
        let mut starts = real_paths(root, &options.source_roots)?;
        if starts.is_empty() {
            starts.push(PathBuf::new());
        }
        let mut found = walk::walk(root, &starts, &options.excludes)?;
        if let (Ok(Some(recording)), []) = (Recording::load(root), options.source_roots.as_slice()) {
            recording.add_sources(&mut found, root, &options.excludes)?;
        }
        Ok(found)
    }

    /// A project of one file, for commands that need no other: nothing is walked.
    pub fn of_file(options: &ProjectOptions, path: &Path) -> Result<(Snapshot, FileId), Failure> {
        let root = options.root()?;
        let mut found = Found::default();
        found.add_descriptor_around(&root, path);
        found.sources.push((relative_to(&root, path), Access::Editable));
        Ok((Snapshot::new(root, options, found)?, FileId(0)))
    }

    /// A project of which only the folder and the encoding are known.
    pub fn without_files(options: &ProjectOptions) -> Result<Snapshot, Failure> {
        let options = ProjectOptions { dir: options.dir.clone(), encoding: options.encoding, ..Default::default() };
        Snapshot::new(options.root()?, &options, Found::default())
    }

    /// A project of these files and folders, wherever they lie; with none, the whole project.
    pub fn of_paths(options: &ProjectOptions, paths: &[PathBuf]) -> Result<Snapshot, Failure> {
        if paths.is_empty() {
            return Snapshot::open(options);
        }
        let root = options.root()?;
        if let Some(missing) = paths.iter().find(|path| !root.join(path).exists()) {
            return Err(Snapshot::open(options)?.no_such_file(missing).into());
        }
        let found = walk::walk(&root, &real_paths(&root, paths)?, &options.excludes)?;
        Snapshot::new(root, options, found)
    }

    pub(crate) fn new(root: PathBuf, options: &ProjectOptions, found: Found) -> Result<Snapshot, Failure> {
        let Found { sources, others, descriptors, skipped, links } = found;
        let sources = sources.into_iter().map(|(path, access)| File::java(path, access));
        let files = sources.chain(others.into_iter().map(File::other)).map(Arc::new).collect();
        let (libraries, build, searches) = (Libraries::new(options)?, OnceLock::new(), AtomicUsize::new(0));
        let has_misled = AtomicBool::new(false);
        let setting = Setting {
            root,
            options: options.clone(),
            skipped,
            links,
            descriptors,
            build,
            libraries,
            searches,
            has_misled,
            recording: OnceLock::new(),
        };
        Ok(Snapshot::of(Arc::new(setting), files, Arc::default()))
    }

    pub(crate) fn of(setting: Arc<Setting>, files: Vec<Arc<File>>, index: Arc<OnceLock<Index>>) -> Snapshot {
        let java = (0..).zip(&files).filter(|(_, file)| file.is_java && file.exists());
        let java_files = java.map(|(id, _)| FileId(id)).collect();
        Snapshot {
            setting,
            files: Arc::new(files),
            java_files,
            index,
            trouble: Trouble::default(),
            lines: Mutex::default(),
        }
    }

    /// The same snapshot for another request, which is not blamed for the files that this one could not use.
    pub fn for_request(&self) -> Snapshot {
        Snapshot {
            setting: self.setting.clone(),
            files: self.files.clone(),
            java_files: self.java_files.clone(),
            index: self.index.clone(),
            trouble: Trouble::default(),
            lines: Mutex::default(),
        }
    }

    /// The project's folder: absolute, and through no link.
    pub fn root(&self) -> &Path {
        &self.setting.root
    }

    pub fn options(&self) -> &ProjectOptions {
        &self.setting.options
    }

    /// What the build files say, or a recorded run of the build.
    pub fn build(&self) -> &Build {
        self.setting.build.get_or_init(|| {
            let jdk_version = self.jdk().and_then(|jdk| jdk.version);
            Build::new(self.root(), &self.setting.descriptors, Repository::for_project(self.root()), jdk_version)
                .with_recorded(self.recording().map(|it| it.source_sets(self.root())).unwrap_or_default())
        })
    }

    /// The folders and Java files that are left out, each with the reason.
    pub fn skipped(&self) -> &[(PathBuf, &'static str)] {
        &self.setting.skipped
    }

    pub fn java_files(&self) -> &[FileId] {
        &self.java_files
    }

    /// Whether a file is neither generated nor outside the project.
    pub fn is_editable(&self, file: FileId) -> bool {
        self.file(file).access == Access::Editable
    }

    /// A file's path, relative to the project.
    pub fn path(&self, file: FileId) -> &Path {
        &self.file(file).path
    }

    /// A file's path as messages show it.
    pub fn shown_path(&self, file: FileId) -> String {
        with_slashes(self.path(file))
    }

    /// A file's decoded text.
    pub fn text(&self, file: FileId) -> Result<&str, Problem> {
        self.content(file).map(|content| content.text.as_str()).map_err(|cause| self.unreadable(file, cause))
    }

    /// As [`Snapshot::text`], for a single pass over many files: one that has not been read yet is not kept.
    pub fn read_once(&self, file: FileId) -> Result<Arc<String>, Problem> {
        let text = match self.file(file).content.get() {
            Some(content) => content.as_ref().map(|content| content.text.clone()).map_err(String::clone),
            None => self.read(self.file(file)).map(|content| content.text),
        };
        text.map_err(|cause| self.unreadable(file, &cause))
    }

    /// The bytes that `text` would have as the content of this file.
    pub fn encode(&self, file: FileId, text: &str) -> Vec<u8> {
        self.content(file).map_or(Encoding::Utf8, |content| content.encoding).encode(text)
    }

    /// A Java file, parsed once.
    pub fn document(&self, file: FileId) -> Result<&Document, Problem> {
        let content = self.content(file).map_err(|cause| self.unreadable(file, cause))?;
        self.parse(file, content).map_err(|error| self.syntax_error(file, error))
    }

    /// A Java file with all its methods parsed. It is not kept.
    pub fn whole_document(&self, file: FileId) -> Result<Document, Problem> {
        Document::parse_shared(file, &self.read_once(file)?).map_err(|error| self.syntax_error(file, &error))
    }

    pub(crate) fn parse<'a>(&self, file: FileId, content: &'a Content) -> Result<&'a Document, &'a SyntaxError> {
        content.parse(file).as_ref().inspect_err(|_| self.trouble.note_file(file))
    }

    pub fn syntax_error(&self, file: FileId, error: &SyntaxError) -> Problem {
        let problem = Problem::bad_request(ProblemCode::SyntaxError, error.message.clone());
        self.with_misfit(file, problem.at(self.place(file, error.span.clone())), error.span.start)
    }

    /// The place of a range of bytes in a file.
    pub fn place(&self, file: FileId, span: Range<usize>) -> Place {
        let text = self.text(file).unwrap_or_default();
        let mut known = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        let index = known.entry(file).or_insert_with(|| LineIndex::of(text)).clone();
        Place::new(self.shown_path(file), &Lines::with_index(text, index), span)
    }

    /// The place of a node, if it has one in the text.
    pub fn place_of(&self, node: NodeRef) -> Option<Place> {
        Some(self.place(node.file, self.document(node.file).ok()?.span(node.node)?))
    }

    pub(crate) fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FileId> {
        self.java_files.iter().copied()
    }

    pub(crate) fn content(&self, id: FileId) -> Result<&Content, &str> {
        let file = self.file(id);
        let content = file.content.get_or_init(|| self.read(file));
        content.as_deref().map_err(String::as_str).inspect_err(|_| {
            if file.is_java {
                self.trouble.note_file(id);
            }
        })
    }

    pub(crate) fn read(&self, file: &File) -> Result<Box<Content>, String> {
        Content::read(&self.root().join(&file.path), file.size_limit(), |bytes| self.encoding_of(file, bytes))
    }

    /// The encoding that is declared for a file, whether it exists or not.
    pub fn encoding_of_version(&self, version: &Version) -> Encoding {
        self.encoding_of(&File::at(version.path.clone()), &version.bytes)
    }

    pub(crate) fn encoding_of(&self, file: &File, bytes: &[u8]) -> Encoding {
        match file.is_java {
            true => self.source_encoding(file).for_bytes(bytes),
            false => Encoding::of_other_file(&file.path, bytes),
        }
    }

    fn source_encoding(&self, file: &File) -> Encoding {
        let of_module = || self.build().source_set_of(&file.path)?.encoding;
        self.options().encoding.or_else(of_module).unwrap_or_default()
    }

    pub(crate) fn unreadable(&self, file: FileId, cause: &str) -> Problem {
        Problem::bad_request(ProblemCode::Io, format!("cannot read {}: {cause}", self.shown_path(file)))
    }
}

impl Documents for Snapshot {
    fn document(&self, file: FileId) -> Option<&Document> {
        self.files.get(file.0 as usize).filter(|file| file.is_java)?;
        self.parse(file, self.content(file).ok()?).ok()
    }

    fn unused_file(&self) -> FileId {
        FileId(self.files.len() as u32)
    }

    fn neighbours(&self, file: FileId) -> Box<dyn Iterator<Item = &Document> + '_> {
        // Files are listed in the order of their paths. The far ones are the same for all, so few are parsed in all.
        let (files, at) = (&self.java_files, self.java_files.partition_point(|&it| it < file));
        let near = at.saturating_sub(2)..at + 3;
        let stride = files.len() / 8 + 1;
        let far = (0..files.len()).step_by(stride).filter(move |it| !near.contains(it));
        let around =
            move |steps: Range<usize>| steps.flat_map(move |step| [at.checked_sub(step), Some(at + step)]).flatten();
        let positions = around(1..3).chain(far).chain(around(3..files.len()).filter(move |it| it % stride != 0));
        Box::new(positions.filter_map(|at| files.get(at)).filter(|&&id| self.is_editable(id)).filter_map(|&id| {
            let other = self.file(id);
            other.content.get_or_init(|| self.read(other)).as_ref().ok()?.parse(id).as_ref().ok()
        }))
    }
}
