//! Java that is no part of the project, although a compiler may see it together with the project.

use std::path::{Path, PathBuf};

use jrefactor_java::FileId;
use jrefactor_problems::{Problem, ProblemCode, Severity, with_slashes};
use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

use crate::file::{Content, File};
use crate::walk::{self, Access, IGNORED, LINKED, RESOURCE, UNREADABLE, is_java};
use crate::{Revision, Snapshot, build, git, ignores};

/// Some Java that is left out for one reason.
pub struct LeftOut {
    /// Relative to the project. They are its files, or the places whose content cannot be known.
    pub paths: Vec<PathBuf>,
    pub is_readable: bool,
    pub reason: &'static str,
    /// How the user can take it in.
    pub remedy: String,
}

impl Snapshot {
    /// What may use the declarations of `file` and is left out, unless the user asked for that. Folders are walked.
    pub fn left_out(&self, file: FileId) -> Vec<LeftOut> {
        let skipped = self.skipped_among_sources();
        let of = |wanted| skipped.iter().filter(move |(_, reason)| *reason == wanted).map(|(path, _)| path);
        let readable = |reason, remedy: &str| {
            let paths = of(reason).flat_map(|path| self.java_below(path)).collect();
            LeftOut { paths, is_readable: true, reason, remedy: remedy.into() }
        };
        let unknown =
            |paths, reason, remedy: &str| LeftOut { paths, is_readable: false, reason, remedy: remedy.into() };
        let top = self.top_of_build(file);
        let mut absent = git::not_checked_out(top.as_deref().unwrap_or(self.root()));
        absent.retain(|path| is_java(path.as_os_str()));
        let mut all = vec![
            readable(IGNORED, "`git add --force` takes it in"),
            readable(LINKED, "run in a folder that holds both"),
            readable(RESOURCE, "`--source-root` takes it in"),
            unknown(of(UNREADABLE).cloned().collect(), UNREADABLE, "allow reading it, or `--exclude` it"),
            unknown(absent, "outside the sparse checkout", "`git sparse-checkout add` fetches it"),
        ];
        all.extend(top.map(|top| self.rest_of(&top)));
        all.retain(|left_out| !left_out.paths.is_empty());
        all
    }

    /// The text of a Java file that is left out.
    pub fn read_left_out(&self, path: &Path) -> Result<Box<str>, String> {
        let content: Box<Content> = self.read(&File::java(path.into(), Access::Outside))?;
        Ok(content.plain_text().into())
    }

    /// A warning if git would ignore a file that is created or renamed.
    pub fn ignored_arrivals(&self, revisions: &[Revision]) -> Option<Problem> {
        let arrivals = revisions.iter().filter(|it| it.old.is_none() || it.renamed_from().is_some());
        let mut paths = arrivals.map(|it| it.latest().path.as_path()).peekable();
        paths.peek()?;
        let inherited = ignores::inherited_rules(self.root(), self.root());
        // Rules are nearly always for whole folders, and reading them for each file of a package would be slow.
        let mut folders = FxHashSet::default();
        let path =
            paths.find(|path| folders.insert(path.parent()) && ignores::would_ignore(self.root(), &inherited, path))?;
        let message = format!("git ignores {}, so it would be neither committed nor seen again", with_slashes(path));
        let problem = Problem::new(Severity::Warning, ProblemCode::IgnoredByGit, message);
        Some(problem.hint("add it with `git add --force`, or change the rule that ignores it"))
    }

    /// What was skipped in a source root or in `src`, and the modules behind links.
    fn skipped_among_sources(&self) -> Vec<&(PathBuf, &'static str)> {
        let reasons = [IGNORED, LINKED, RESOURCE, UNREADABLE];
        let mut skipped: Vec<_> = self.skipped().iter().filter(|(_, reason)| reasons.contains(reason)).collect();
        if skipped.is_empty() {
            return skipped;
        }
        let mut first_below = FxHashMap::default();
        for run in self.java_files().chunk_by(|&one, &next| self.file(one).has_folder_of(self.file(next))) {
            self.file(run[0]).folder().ancestors().for_each(|folder| _ = first_below.entry(folder).or_insert(run[0]));
        }
        skipped.retain(|(path, reason)| {
            let folder = path.parent().unwrap_or(path);
            first_below.get(folder).is_some_and(|&file| folder.starts_with(self.source_root(file)))
                || path.iter().any(|name| name == "src")
                || (*reason == LINKED && self.root().join(path).join("src").is_dir())
        });
        skipped
    }

    fn java_below(&self, path: &Path) -> Vec<PathBuf> {
        let start = self.root().join(path);
        if start.is_symlink() && dunce::canonicalize(&start).is_ok_and(|real| self.is_walked(&real)) {
            return Vec::new();
        }
        let may_hold_sources =
            |it: &DirEntry| it.file_name() != "node_modules" && !it.file_name().as_encoded_bytes().starts_with(b".");
        let entries = WalkDir::new(start).sort_by_file_name().into_iter().filter_entry(may_hold_sources).flatten();
        let files = entries.filter(|entry| !entry.file_type().is_dir() && is_java(entry.file_name()));
        files.filter_map(|entry| entry.path().strip_prefix(self.root()).ok().map(PathBuf::from)).collect()
    }

    /// Whether a link leads to what the project has anyway, or to a folder around it.
    fn is_walked(&self, real: &Path) -> bool {
        let has = |folder: &Path| self.ids().any(|file| self.path(file).starts_with(folder));
        self.root().starts_with(real) || real.strip_prefix(self.root()).is_ok_and(has)
    }

    /// The folder of the whole build, or else the file's source root, if that lies above the project.
    fn top_of_build(&self, file: FileId) -> Option<PathBuf> {
        let is_top = |folder: &Path| {
            [".git", "settings.gradle", "settings.gradle.kts"].iter().any(|name| folder.join(name).exists())
        };
        let above = |folder: &PathBuf| {
            build::nearest_descriptor(folder.parent().filter(|_| !is_top(folder))?)?.parent().map(PathBuf::from)
        };
        let of_build = std::iter::successors(Some(self.root().to_owned()), above).skip(1).last();
        of_build.or_else(|| {
            let folder = self.root().join(self.file(file).folder());
            let top = crate::lookup::without_package(&folder, self.package_of(file)?)?;
            (!top.starts_with(self.root()) && self.root().starts_with(top) && !is_top(self.root())).then(|| top.into())
        })
    }

    fn rest_of(&self, top: &Path) -> LeftOut {
        let own = self.root().strip_prefix(top).unwrap_or(top);
        let up: PathBuf = own.iter().map(|_| "..").collect();
        let sources = walk::walk(top, &[PathBuf::new()], &[]).map(|found| found.sources).unwrap_or_default();
        let paths = sources.into_iter().filter(|(path, _)| !path.starts_with(own)).map(|(path, _)| up.join(path));
        let remedy = format!("run at the top, with `-C {}`", with_slashes(top));
        LeftOut { paths: paths.collect(), is_readable: true, reason: "outside the project's folder", remedy }
    }
}
