//! The libraries as one source set has them. A request sees one version of each class, so where source sets disagree on
//! a class that it has read, it is run again in their views.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jrefactor_problems::{Problem, ProblemCode, Severity};

use crate::build::SourceSet;
use crate::library::classpath::Classpath;
use crate::{Change, Snapshot};

#[derive(Clone, Default)]
pub(crate) struct View {
    /// The entries of the classpath that are searched first.
    pub preferred: Vec<PathBuf>,
    /// In place of the project's.
    pub api: Option<u32>,
    /// The next versions of some libraries, which come before all of the classpath.
    pub newer: Option<Arc<Classpath>>,
}

impl Snapshot {
    /// A snapshot for each way in which these files' source sets have the library classes that were read so far. `None`
    /// is the way of this one. With `lower_api`, they have only the API of the newest Java among the files.
    pub fn views_for(&self, paths: &[&Path], lower_api: bool) -> Vec<Option<Snapshot>> {
        let sets: BTreeMap<_, _> = self.sets_of(paths.iter().copied()).map(|set| (&set.id, set)).collect();
        let is_open = lower_api && self.options().release.is_none();
        let own_api = || self.api_release().or_else(|| self.jdk()?.version);
        let api = sets.values().map(|set| set.api().or_else(|| self.jdk()?.version)).max().flatten();
        let api = api.filter(|_| is_open && api != own_api());
        let read = if self.options().classpath.is_none() { self.trouble.classes_read() } else { Vec::new() };
        let contested: Vec<_> = read.iter().filter(|name| self.classpath().holders(name).len() > 1).collect();
        let choices =
            |view: &View| Vec::from_iter(contested.iter().map(|it| self.classpath().holder(it, &view.preferred)));
        let mut views = BTreeMap::new();
        for set in sets.into_values() {
            let own = if contested.is_empty() { &[][..] } else { &self.build().dependencies(set).classpath };
            let view = View { preferred: [&self.setting.libraries.named_entries, own].concat(), api, newer: None };
            views.entry(choices(&view)).or_insert(view);
        }
        let own = choices(&self.trouble.view);
        let differing = |(choices, view): (_, View)| {
            let mut other = (choices != own || view.api.is_some()).then(|| self.for_request())?;
            other.trouble.view = view;
            Some(other)
        };
        views.into_iter().map(differing).collect()
    }

    fn sets_of<'a>(&self, paths: impl Iterator<Item = &'a Path>) -> impl Iterator<Item = &SourceSet> {
        paths.filter_map(|path| self.build().source_set_of(path))
    }

    /// Warns where a change writes other characters than ASCII in an encoding that the build computes.
    pub fn encoding_doubts(&self, changes: &[Change]) -> Vec<Problem> {
        let doubt = |change: &Change| {
            let set = self
                .build()
                .source_set_of(change.new_path.as_ref().filter(|it| it.extension() == Some("java".as_ref()))?)?;
            let doubt = set.encoding_doubt.as_ref().filter(|_| self.options().encoding.is_none())?;
            let old = change.old_path.as_ref().and_then(|path| self.text(self.file_at(path).ok()?).ok());
            let is_new = |letter: char| !letter.is_ascii() && !old.is_some_and(|old| old.contains(letter));
            change.text.contains(is_new).then(|| self.doubt(set, "encoding", doubt))
        };
        let mut problems: Vec<_> = changes.iter().filter(|it| !it.text.is_ascii()).filter_map(doubt).collect();
        problems.dedup();
        problems
    }

    /// `option` names the setting.
    pub(crate) fn doubt(&self, set: &SourceSet, option: &str, cause: &str) -> Problem {
        let message = format!("the {option} of {} is not certain: {cause}", self.shown_set(&set.id));
        Problem::new(Severity::Warning, ProblemCode::UnreadableBuildFile, message)
            .hint(format!("run `jrefactor project --from-build`, or pass --{option}"))
    }
}
