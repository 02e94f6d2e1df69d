//! A lens between two types: one relation of a program, a lifted pair of functions, or several of these in a row.

use std::fmt;
use std::sync::Arc;

use super::composition::same_type;
use super::reader::Reader;
use super::{Error, LinkedView, Term};
use crate::error::TextError;
use crate::lens::{Lens, Relation, Side, TypeId};
use crate::tree::{SourceId, Tree};
use crate::view::View;

/// A lens that obeys Hippocraticness, Correctness and Retentiveness. It displays as `S <---> V`.
///
/// [`get`](RetentiveLens::get) gives a [`LinkedView`], whose [`put`](LinkedView::put) is the way back.
#[derive(Clone)]
pub struct RetentiveLens {
    pub(super) earlier: Vec<Stage>,
    pub(super) last: Stage,
}

/// One lens of a composition.
#[derive(Clone)]
pub(super) struct Stage {
    pub lens: Arc<Lens>,
    pub relation: Relation,
    /// With these, the relation only gives the two types.
    pub lifted: Option<Arc<Lifted>>,
}

type Get = dyn Fn(&Term) -> Term + Send + Sync;
type Put = dyn Fn(&Term, &Term) -> Term + Send + Sync;

pub(super) struct Lifted {
    get: Box<Get>,
    pub put: Box<Put>,
}

impl RetentiveLens {
    pub(super) fn derived(lens: &Arc<Lens>, relation: Relation) -> Self {
        RetentiveLens { earlier: Vec::new(), last: Stage { lens: Arc::clone(lens), relation, lifted: None } }
    }

    /// Makes a retentive lens, without any links, of a well-behaved one: a `get`, and a `put` that takes the old
    /// source and the new view. `types` declares their types, and ends with a head `S <---> V` that has no rules.
    ///
    /// ```
    /// use retentive_lens::{RetentiveLens, Term};
    ///
    /// let first = RetentiveLens::lift(
    ///     "data Pair = Pair Int String; Pair <---> Int",
    ///     |pair| pair.children()[0].clone(),
    ///     |pair, number| Term::node("Pair", [number.clone(), pair.children()[1].clone()]),
    /// )?;
    /// let mut view = first.get(&r#"Pair 1 "kept""#.parse()?)?;
    /// view.replace(&[], &Term::Int(2))?;
    /// assert_eq!(view.put()?.to_string(), r#"Pair 2 "kept""#);
    /// # Ok::<(), retentive_lens::Error>(())
    /// ```
    pub fn lift(
        types: &str,
        get: impl Fn(&Term) -> Term + Send + Sync + 'static,
        put: impl Fn(&Term, &Term) -> Term + Send + Sync + 'static,
    ) -> Result<RetentiveLens, Error> {
        let lens = Lens::parse(types).map_err(|error| Error::in_text(types, error))?;
        if let Some(rule) = lens.rules.last() {
            return Err(Error::in_text(types, TextError::new(&rule.span, "a lifted lens has no rules")));
        }
        let (relation, lifted) = (lens.first_relation(), Lifted { get: Box::new(get), put: Box::new(put) });
        let last = Stage { lens: Arc::new(lens), relation, lifted: Some(Arc::new(lifted)) };
        Ok(RetentiveLens { earlier: Vec::new(), last })
    }

    /// This lens followed by another, whose source type must be declared just as this one's view type is.
    pub fn then(&self, next: &RetentiveLens) -> Result<RetentiveLens, Error> {
        same_type(&self.last, next.first())
            .map_err(|reason| Error::new(format!("`{next}` cannot follow `{self}`: {reason}")))?;
        let earlier = self.earlier.iter().chain([&self.last]).chain(&next.earlier).cloned().collect();
        Ok(RetentiveLens { earlier, last: next.last.clone() })
    }

    /// The view of a source, linked to it. It fails if the source is not of the lens's source type.
    pub fn get(&self, source: &Term) -> Result<LinkedView, Error> {
        LinkedView::new(self, self.first().tree(source, Side::Source)?)
    }

    /// Parses a term, and checks that it is a source of this lens. An error has its place in the text.
    pub fn read_source(&self, text: &str) -> Result<Term, Error> {
        self.first().read(text, Side::Source)
    }

    /// Parses a term, and checks that it is a view of this lens. An error has its place in the text.
    pub fn read_view(&self, text: &str) -> Result<Term, Error> {
        self.last.read(text, Side::View)
    }

    fn first(&self) -> &Stage {
        self.earlier.first().unwrap_or(&self.last)
    }
}

impl fmt::Display for RetentiveLens {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} <---> {}", self.first().type_name(Side::Source), self.last.type_name(Side::View))
    }
}

impl fmt::Debug for RetentiveLens {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Stage {
    pub fn type_on(&self, side: Side) -> TypeId {
        self.lens.type_on(self.relation, side)
    }

    fn type_name(&self, side: Side) -> &str {
        &self.lens.type_data(self.type_on(side)).name
    }

    pub fn term(&self, tree: &Tree) -> Term {
        self.lens.term(tree, tree.root())
    }

    fn tree(&self, term: &Term, side: Side) -> Result<Tree, Error> {
        self.lens.tree(term, self.type_on(side))
    }

    /// The tree of what a lifted function returned.
    pub fn result(&self, term: &Term, side: Side) -> Result<Tree, Error> {
        let wrong = |error| Error::new(format!("a lifted function gave no `{}`: {error}", self.type_name(side)));
        self.tree(term, side).map_err(wrong)
    }

    pub fn get(&self, source: &Tree) -> Result<View, Error> {
        match &self.lifted {
            Some(lifted) => self.result(&(lifted.get)(&self.term(source)), Side::View).map(View::from),
            None => self.lens.get(self.relation, source, SourceId::default()).map_err(Error::of_put),
        }
    }

    fn read(&self, text: &str, side: Side) -> Result<Term, Error> {
        Reader::read(text, |reader| {
            let written = reader.whole_term()?;
            self.tree(&written.term, side).map_err(|error| written.place(&error))?;
            Ok(written.term)
        })
    }
}
