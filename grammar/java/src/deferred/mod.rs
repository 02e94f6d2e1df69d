//! The methods and constructors of a file that are parsed only when they are looked at.
//!
//! Nothing above this needs to know: the children of such a node are there as soon as they are asked for. A search of the
//! whole file goes by the text, and passes over the members that cannot have what it looks for.
//!
//! A body that turns out not to parse is kept as an empty one with all its text. Each look into it, and each search that
//! it might answer, is noted, so that a request is stopped only if the body can matter to it.

mod clues;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

pub(crate) use clues::Clues;
use jrefactor_parser::{Cst, Deferred, Fault, Parsed, SyntaxError, identifier_value, may_be_spelt_otherwise};
use retentive_lens::{Alarm, NodeId, Tree};

use crate::ast::{Ast, FileId};
use crate::document::retag;
use crate::generated::Field;
use crate::lens::LENS;

/// Counts the uses of members that do not parse. Trees are shared among requests, so each remembers when it began.
static CLOCK: AtomicU64 = AtomicU64::new(0);

/// A point in time, from which on to ask for [`crate::Document::fault_met_since`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment(u64);

impl Moment {
    /// It stays the same as long as no fault is met.
    pub fn now() -> Moment {
        Moment(CLOCK.load(Ordering::Relaxed))
    }
}

impl Default for Moment {
    fn default() -> Self {
        Moment::now()
    }
}

#[derive(Debug)]
pub(crate) struct Members {
    text: Arc<String>,
    /// By the number of the branch.
    all: Vec<Member>,
}

#[derive(Debug)]
struct Member {
    place: Deferred,
    /// Where its node begins, which is at its doc comment.
    start: u32,
    /// Whether names in it are spelt as they are read.
    is_plain: bool,
    has_class: OnceLock<bool>,
    broken: OnceLock<Box<Broken>>,
}

#[derive(Debug)]
struct Broken {
    error: SyntaxError,
    is_in_body: bool,
    last_met: AtomicU64,
}

impl Members {
    pub fn new(cst: &Cst, places: Vec<Deferred>) -> Members {
        let text = cst.tree.buffer().clone();
        let member = |(branch, place): (usize, Deferred)| {
            let start = cst.span(cst.tree.node_above(branch)).start;
            let is_plain = !may_be_spelt_otherwise(&text[start..place.text.range().end]);
            Member { place, start: start as u32, is_plain, has_class: OnceLock::new(), broken: OnceLock::new() }
        };
        let all = places.into_iter().enumerate().map(member).collect();
        Members { text, all }
    }

    pub fn grow_source(&self, branch: usize, empty: Tree) -> Tree {
        let member = &self.all[branch];
        let Parsed { mut tree, fault } = jrefactor_parser::parse_member(&member.place, empty);
        if let Some(Fault { error, is_in_body }) = fault {
            member.broken.get_or_init(|| Box::new(Broken { error, is_in_body, last_met: AtomicU64::new(0) }));
        }
        retag(&mut tree);
        tree
    }

    pub fn grow_view(self: &Arc<Self>, file: FileId, cst: &Cst, branch: usize) -> Tree {
        static RELATION: OnceLock<Option<retentive_lens::Relation>> = OnceLock::new();
        let source = cst.tree.branch(branch);
        let relation = RELATION.get_or_init(|| LENS.relation_of(source.tag(source.root())));
        let view = relation.and_then(|relation| LENS.get(relation, source, file.into()).ok());
        let ast = Ast::new(file, view.expect("java.lens has a view for each member"));
        let unread = self.all[branch].broken.get().map(|broken| unread_part(&ast, broken.is_in_body));
        let mut tree = ast.view.into_branch();
        if let Some(node) = unread {
            let members = self.clone();
            tree.seal(node, Alarm(Box::new(move || members.meet_fault(branch))));
        }
        tree
    }

    fn meet_fault(&self, branch: usize) {
        if let Some(broken) = self.all[branch].broken.get() {
            broken.last_met.fetch_max(CLOCK.fetch_add(1, Ordering::Relaxed) + 1, Ordering::Relaxed);
        }
    }

    pub fn fault_met_since(&self, moment: Moment) -> Option<&SyntaxError> {
        let mut broken = self.all.iter().filter_map(|member| member.broken.get());
        broken.find(|broken| broken.last_met.load(Ordering::Relaxed) > moment.0).map(|broken| &broken.error)
    }

    pub fn name(&self, branch: usize) -> Option<&str> {
        let name = &self.text[self.all[branch].place.name.range()];
        (self.all[branch].is_plain || !may_be_spelt_otherwise(name)).then_some(name)
    }

    pub fn text(&self, branch: usize) -> &str {
        &self.text[self.all[branch].start as usize..self.all[branch].place.text.range().end]
    }

    pub fn body(&self, branch: usize) -> &str {
        &self.text[self.body_range(branch)]
    }

    pub fn body_range(&self, branch: usize) -> Range<usize> {
        self.all[branch].place.body.range()
    }

    /// Whether a member parses. Asking does not count as meeting its fault.
    pub fn is_sound(&self, tree: &Tree, branch: usize) -> bool {
        tree.branch(branch);
        self.all[branch].broken.get().is_none()
    }

    /// Whether a member has one of the clues. If it does not parse there, the search has met that fault.
    pub fn may_have(&self, tree: &Tree, branch: usize, clues: &Clues<'_>) -> bool {
        let member = &self.all[branch];
        let has_class =
            || *member.has_class.get_or_init(|| jrefactor_parser::may_have_class(&self.text, &member.place));
        let has_clue = |range: Range<usize>| {
            let text = &self.text[range];
            let text = if member.is_plain { Cow::Borrowed(text) } else { identifier_value(text) };
            clues.are_in(&text, &has_class)
        };
        if !has_clue(member.start as usize..member.place.text.range().end) {
            return tree.has_edited(branch);
        }
        tree.branch(branch);
        if member.broken.get().is_some_and(|broken| !broken.is_in_body || has_clue(member.place.body.range())) {
            self.meet_fault(branch);
        }
        true
    }
}

/// The node that stands for what did not parse of a member, which is the root of `ast`.
fn unread_part(ast: &Ast, is_in_body: bool) -> NodeId {
    ast.root().get(Field::Body).filter(|_| is_in_body).unwrap_or(ast.root()).id()
}
