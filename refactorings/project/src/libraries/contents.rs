//! What a library holds beyond the class that a name finds: its packages, its subclasses, its sources, its next version.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jrefactor_problems::{Failure, Problem, ProblemCode, Status, with_slashes};
use jrefactor_semantics::Sources;
use jrefactor_semantics::class_file::ClassFile;

use crate::library::classpath::{self, Classpath};
use crate::library::sources;
use crate::{NEWEST_RELEASE, Snapshot};

impl Snapshot {
    /// The binary names of the classes in a dotted package and below it, sorted.
    pub fn library_classes_below(&self, package: &str) -> Vec<String> {
        let folder = format!("{}/", package.replace('.', "/"));
        let jdk = self.jdk().filter(|jdk| jdk.has_package(package, self.older_api()));
        let mut names = jdk.map(|jdk| jdk.classes_below(&folder, self.older_api())).unwrap_or_default();
        names.extend(self.classpath().classes_below(&folder));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The binary names of all subtypes that a class has in its own jar or folder.
    pub fn library_subclasses(&self, binary_name: &str) -> Vec<String> {
        self.classpath().subclasses(binary_name, &self.trouble.view.preferred)
    }

    /// A class file, for a request that cannot do without it. `None` if there is no such class.
    pub fn library_class_file(&self, binary_name: &str) -> Result<Option<(ClassFile, Vec<u8>)>, Problem> {
        let Some(bytes) = self.class_bytes(binary_name) else {
            return match self.holder_of(binary_name).filter(|_| !binary_name.starts_with("java/")) {
                Some(_) => Err(self.damaged_class(binary_name, "its data cannot be unpacked")),
                None => Ok(None),
            };
        };
        let class = ClassFile::parse(&bytes).map_err(|cause| self.damaged_class(binary_name, cause))?;
        Ok(Some((class, bytes)))
    }

    pub fn damaged_class(&self, binary_name: &str, cause: impl std::fmt::Display) -> Problem {
        let holder = self.holder_of(binary_name).unwrap_or("the JDK".as_ref());
        classpath::malformed(holder, format!("{binary_name}.class: {cause}"))
    }

    fn holder_of(&self, binary_name: &str) -> Option<&Path> {
        let newer = self.trouble.view.newer.as_ref().and_then(|it| it.holder(binary_name, &[]));
        newer.or_else(|| self.classpath().holder(binary_name, &self.trouble.view.preferred))
    }

    /// The classes that have been read from the jars of `--new-classpath`.
    pub fn new_classes_read(&self) -> Vec<String> {
        let is_new = |name: &String| self.trouble.view.newer.as_ref().is_some_and(|it| it.holder(name, &[]).is_some());
        self.trouble.classes_read().into_iter().filter(is_new).collect()
    }

    /// An error for each entry of the classpath that is there, but is no jar.
    pub fn malformed_libraries(&self) -> &[Problem] {
        self.classpath().malformed()
    }

    /// The path and text of a top-level class's source file, from `--library-sources` or from beside its jar.
    pub fn library_source(&self, binary_name: &str) -> Result<Option<(String, String)>, Failure> {
        let named = classpath::expand(&self.options().library_sources.clone().unwrap_or_default())?;
        let beside = match self.holder_of(binary_name) {
            Some(jar) => sources::beside(jar),
            None => self.jdk().map(|jdk| jdk.home.join("lib").join("src.zip")).filter(|zip| zip.is_file()),
        };
        let file = format!("{binary_name}.java");
        for holder in named.iter().chain(&beside) {
            if let Some(text) = sources::read(holder, &file).map_err(|cause| classpath::malformed(holder, cause))? {
                return Ok(Some((format!("{}!/{file}", with_slashes(holder)), text)));
            }
        }
        Ok(None)
    }

    /// The project with the jars of `--new-classpath` before its own, if that is given.
    pub fn with_new_classpath(&self) -> Result<Option<Snapshot>, Failure> {
        let Some(list) = &self.options().new_classpath else { return Ok(None) };
        let entries: Vec<PathBuf> = classpath::expand(list)?;
        if let Some(absent) = entries.iter().map(PathBuf::as_path).find(|it| !Path::exists(it)) {
            let message = format!("--new-classpath: there is no {}", with_slashes(absent));
            return Err(Problem::bad_request(ProblemCode::Io, message).into());
        }
        let newer = Classpath::open(&entries, self.api_release().unwrap_or(NEWEST_RELEASE));
        if !newer.malformed().is_empty() {
            return Err(Failure { status: Status::BadInput, problems: newer.malformed().to_vec() });
        }
        let mut project = self.for_request();
        project.trouble.view.newer = Some(Arc::new(newer));
        Ok(Some(project))
    }
}
