//! A view, the source that it came from, and the links between them.

use std::fmt;
use std::sync::Arc;

use super::composition::{Translation, carry_links};
use super::retentive_lens::Stage;
use super::{Error, RetentiveLens, Term};
use crate::error::PutError;
use crate::lens::Side;
use crate::put::PutMode;
use crate::rebuilt::Rebuilt;
use crate::tree::Tree;
use crate::view::View;

/// What [`RetentiveLens::get`] gives: a view, with links to the regions of its source that [`put`](Self::put) retains.
///
/// Edits keep the view well typed and its links valid; one that fails changes nothing. A path lists positions among
/// [`Term::children`], from the root down. An edit inside a region of several nodes drops that region's link.
#[derive(Clone)]
pub struct LinkedView {
    /// The lenses before the last, in a composition.
    pub(super) earlier: Arc<[Step]>,
    pub(super) stage: Stage,
    /// The source of the last lens.
    pub(super) source: Arc<Tree>,
    pub(super) view: View,
}

/// One run of `get`. The source of the next has the same node ids as this view.
pub(super) struct Step {
    pub stage: Stage,
    pub source: Tree,
    pub view: View,
}

impl LinkedView {
    pub(super) fn new(lens: &RetentiveLens, mut source: Tree) -> Result<LinkedView, Error> {
        let mut earlier = Vec::new();
        for (stage, next) in lens.earlier.iter().zip(lens.earlier.iter().skip(1).chain([&lens.last])) {
            let view = stage.get(&source)?;
            let next_source = Translation::new(&stage.lens, &next.lens).tree(view.tree().clone());
            earlier.push(Step { stage: stage.clone(), source: std::mem::replace(&mut source, next_source), view });
        }
        let view = lens.last.get(&source)?;
        Ok(LinkedView { earlier: earlier.into(), stage: lens.last.clone(), source: Arc::new(source), view })
    }

    /// The view as it is now.
    pub fn term(&self) -> Term {
        self.stage.term(self.view.tree())
    }

    /// A source that has this view, and every linked region of the old source.
    ///
    /// It fails on a view that no rule covers, and on a region that no rules convert to the type of its new place.
    pub fn put(&self) -> Result<Term, Error> {
        let mut result = put(&self.stage, &self.source, &self.view)?;
        let (mut stage, mut source) = (&self.stage, &*self.source);
        for step in self.earlier.iter().rev() {
            let translation = Translation::new(&stage.lens, &step.stage.lens);
            let view = match result {
                NewSource::Linked(rebuilt) => carry_links(&rebuilt, &translation, step),
                NewSource::Plain(tree) if tree.same_term(tree.root(), source, source.root()) => step.view.clone(),
                NewSource::Plain(tree) => View::from(translation.tree(tree)),
            };
            (stage, source) = (&step.stage, &step.source);
            let name = stage.lens.relation_name(stage.relation);
            result =
                put(stage, source, &view).map_err(|error| Error::new(format!("in the view of `{name}`, {error}")))?;
        }
        Ok(stage.term(&match result {
            NewSource::Linked(rebuilt) => rebuilt.to_tree(source),
            NewSource::Plain(tree) => tree,
        }))
    }
}

impl fmt::Debug for LinkedView {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("LinkedView").field(&self.term()).finish()
    }
}

enum NewSource {
    Linked(Rebuilt),
    /// From a lifted lens, which cannot say where its parts came from.
    Plain(Tree),
}

fn put(stage: &Stage, source: &Tree, view: &View) -> Result<NewSource, Error> {
    let Some(lifted) = &stage.lifted else {
        return put_by_rules(stage, source, view).map(NewSource::Linked).map_err(Error::of_put);
    };
    stage.result(&(lifted.put)(&stage.term(source), &stage.term(view.tree())), Side::Source).map(NewSource::Plain)
}

pub(super) fn put_by_rules(stage: &Stage, source: &Tree, view: &View) -> Result<Rebuilt, PutError> {
    stage.lens.put(stage.relation, source, view, PutMode::Strict)
}
