//! What the semantics asks of the outside world.

use jrefactor_java::{Ast, FileId};

/// A project's files and libraries, loaded when first asked for and shared by all threads.
///
/// Packages are dotted (`java.util`; the unnamed one is empty). Binary names have slashes (`java/util/Map$Entry`).
pub trait Sources: Sync {
    /// Every source file.
    fn files(&self) -> Vec<FileId>;

    /// The file's AST, or `None` if it cannot be read or has a syntax error.
    fn ast(&self, file: FileId) -> Option<&Ast>;

    /// The name of the file without folder and `.java`.
    fn file_stem(&self, file: FileId) -> &str;

    /// The files whose text, comments included, holds any of these words (identifiers, keywords, `->` or `::`).
    fn files_mentioning(&self, words: &[&str]) -> Vec<FileId>;

    /// A quick test that spares a look at the file's tree where it says no.
    fn may_mention(&self, _file: FileId, _word: &str) -> bool {
        true
    }

    /// The files of a package that may declare a top-level type of this name. Only their ASTs can tell for sure.
    fn files_declaring(&self, package: &str, name: &str) -> Vec<FileId>;

    /// Whether a source file may declare a public top-level type of this name, which would have to be its own.
    fn may_have_public_type(&self, _name: &str) -> bool {
        true
    }

    /// The files whose `package` line names this package.
    fn files_in_package(&self, package: &str) -> Vec<FileId>;

    /// How far `other` is from `file`'s own module. Of two classes with one name, a file sees the nearer.
    fn distance(&self, file: FileId, other: FileId) -> u32;

    /// A number that is the same for files whose distance is 0, and seldom for others.
    fn root_key(&self, _file: FileId) -> u64 {
        0
    }

    /// Why the build does not let `file` use the classes of `other`, where that can be told.
    fn barrier_to_file(&self, _file: FileId, _other: FileId) -> Option<String> {
        None
    }

    /// The same for a class of a library.
    fn barrier_to_library(&self, _file: FileId, _binary_name: &str) -> Option<String> {
        None
    }

    /// Whether the file is generated, and so may be read but never edited.
    fn is_generated(&self, file: FileId) -> bool;

    /// Whether an annotation processor made the file, so that the next build makes it again from the sources.
    fn is_processor_output(&self, _file: FileId) -> bool {
        false
    }

    /// Whether the file stands in for a library's class, and exists only in memory.
    fn is_lent(&self, _file: FileId) -> bool {
        false
    }

    /// All such files.
    fn lent_files(&self) -> Vec<FileId> {
        Vec::new()
    }

    /// The files other than Java that have this name.
    fn files_named(&self, _name: &str) -> Vec<FileId> {
        Vec::new()
    }

    /// The texts of those of some files that lie in the folder of `file` or in one above it, the outermost first.
    fn texts_above(&self, _file: FileId, _among: &[FileId]) -> Vec<&str> {
        Vec::new()
    }

    /// Whether a source file or a library has a type in this package or in one below it.
    fn has_package(&self, package: &str) -> bool;

    /// A class file from the JDK or the classpath.
    fn class_bytes(&self, binary_name: &str) -> Option<Vec<u8>>;

    /// The `module-info.class` of a module of the JDK or the classpath.
    fn module_bytes(&self, module: &str) -> Option<Vec<u8>>;

    /// The JDK module that holds a package, if one does.
    fn module_of_package(&self, package: &str) -> Option<String>;

    /// The module that holds a class of the JDK, or of a jar with a module descriptor.
    fn module_of_library_class(&self, _binary_name: &str) -> Option<String> {
        None
    }

    /// The file's Java version, if the JDK is too old to describe its API.
    fn release_beyond_jdk(&self, _file: FileId) -> Option<u32> {
        None
    }

    /// The Java version that the file is written in, where an option or a build file says so.
    fn release(&self, file: FileId) -> Option<u32>;
}
