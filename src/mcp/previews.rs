//! The previews that may still be applied.
//!
//! A preview keeps no file's text, only its recipe and a digest of each file's change. To apply it, the recipe runs again and must
//! give the same change. Writing the old result would miss a new use in a file that the change did not touch.

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;

use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, with_slashes};
use jrefactor_project::state::digest;
use jrefactor_project::{Revision, Version};

const PREVIEWS_KEPT: usize = 100;

/// Older previews are forgotten once all hold more.
const BYTES_KEPT: usize = 32 << 20;

#[derive(Clone)]
pub(super) struct Preview {
    pub root: PathBuf,
    pub recipe: String,
    /// The path that each file has before the change, if it has one, and the digest of what becomes of it.
    files: BTreeSet<(String, String)>,
}

impl Preview {
    pub fn new(root: PathBuf, recipe: String, revisions: &[Revision]) -> Preview {
        Preview { root, recipe, files: digests(revisions) }
    }

    /// Lets the result of a second run pass if it is the change that was shown.
    pub fn confirm(&self, revisions: &[Revision]) -> Result<(), Failure> {
        let files = digests(revisions);
        let paths: BTreeSet<_> = self.files.symmetric_difference(&files).map(|(path, _)| path).collect();
        if paths.is_empty() {
            return Ok(());
        }
        let problem = changed("the project has changed since the preview, so the change to these files would differ");
        let places = paths.into_iter().map(|path| Place::new(path, &Lines::new(""), 0..0));
        Err(places.fold(problem, |problem, place| problem.at(place)).into())
    }

    /// The same change has the same id, so an id from an earlier run of the server cannot stand for another.
    fn id(&self) -> String {
        digest(format!("{:?}", (&self.root, &self.recipe, &self.files)).as_bytes())[..16].into()
    }

    fn size(&self) -> usize {
        self.recipe.len() + self.files.iter().map(|(path, digest)| path.len() + digest.len()).sum::<usize>()
    }
}

/// The refusal to apply a preview whose recipe has failed in its second run.
pub(super) fn outdated(failure: Failure) -> Failure {
    let problem = changed("the project has changed since the preview, and the recipe does not work on it");
    Failure::refused([vec![problem], failure.problems].concat())
}

fn changed(message: &str) -> Problem {
    Problem::error(ProblemCode::FileChanged, message).hint("preview the recipe again")
}

fn digests(revisions: &[Revision]) -> BTreeSet<(String, String)> {
    let of_version = |version: &Version| format!("{:?} {}", version.path, digest(&version.bytes));
    let of_revision = |revision: &Revision| {
        let sides = [&revision.old, &revision.new].map(|side| side.as_ref().map(of_version).unwrap_or_default());
        (with_slashes(&revision.old.as_ref().unwrap_or(revision.latest()).path), digest(sides.join("\n").as_bytes()))
    };
    revisions.iter().map(of_revision).collect()
}

/// By their ids, the newest last.
#[derive(Default)]
pub(super) struct Previews(VecDeque<(String, Preview)>);

impl Previews {
    /// Gives the id.
    pub fn keep(&mut self, preview: Preview) -> String {
        let id = preview.id();
        self.0.retain(|(other, _)| *other != id);
        let mut size = preview.size() + self.0.iter().map(|(_, kept)| kept.size()).sum::<usize>();
        while (self.0.len() >= PREVIEWS_KEPT || size > BYTES_KEPT)
            && let Some((_, oldest)) = self.0.pop_front()
        {
            size -= oldest.size();
        }
        self.0.push_back((id.clone(), preview));
        id
    }

    pub fn get(&self, id: &str) -> Result<Preview, Failure> {
        let found = self.0.iter().find(|(other, _)| other == id).map(|(_, preview)| preview.clone());
        found.ok_or_else(|| {
            let problem = Problem::error(ProblemCode::Usage, format!("there is no preview with the id `{id}`"));
            Failure::bad_input(problem.hint("only the latest previews are kept; preview the recipe again"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_previews_are_forgotten_but_never_the_newest() {
        let mut previews = Previews::default();
        let preview = |recipe| Preview::new(PathBuf::new(), recipe, &[]);
        let ids: Vec<_> = (0..=PREVIEWS_KEPT).map(|number| previews.keep(preview(number.to_string()))).collect();
        assert!(previews.get(&ids[0]).is_err() && previews.get(&ids[1]).is_ok());
        let large = previews.keep(preview("a".repeat(BYTES_KEPT + 1)));
        assert!(previews.0.len() == 1 && previews.get(&large).is_ok());
    }
}
