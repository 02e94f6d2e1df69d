//! The options that say where a new or moved member goes, and who may use it. They act on the finished edits.

use clap::Args;
use jrefactor_java::{Field, Node, Place};
use jrefactor_planning::steps::arrivals;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration};

use crate::Targets;
use crate::options::{MemberList, VisibilityOption};

#[derive(Clone, Debug, PartialEq, Args)]
pub struct PlaceOptions {
    /// Put it before this member of its class
    #[arg(long, value_name = "MEMBER", conflicts_with = "after")]
    before: Option<String>,
    /// Put it after this member of its class
    #[arg(long, value_name = "MEMBER")]
    after: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Args)]
pub struct VisibilityOptions {
    /// Who may use it
    #[arg(long, value_name = "V")]
    visibility: Option<VisibilityOption>,
}

#[derive(Clone, Debug, PartialEq, Args)]
pub struct NewMemberOptions {
    #[command(flatten)]
    place: PlaceOptions,
    #[command(flatten)]
    visibility: VisibilityOptions,
}

impl PlaceOptions {
    pub fn apply<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let Some(text) = self.before.as_ref().or(self.after.as_ref()).filter(|_| !plan.is_refused()) else {
            return Ok(());
        };
        let hosts = arrivals::hosts(plan);
        let Some(first) = hosts.first() else {
            let message = "--before and --after place a member in a class that exists, and no such class gains one";
            return Err(Problem::bad_request(ProblemCode::Usage, message));
        };
        for &class in &hosts {
            let stays = |it: &Node<'p>| plan.node(*it).is_some_and(Node::is_attached);
            let anchors = members_named(targets, class, text).into_iter().filter(stays);
            let place = match self.before {
                Some(_) => anchors.min_by_key(|it| it.index()).map(|it| Place::Before(it.into())),
                None => anchors.max_by_key(|it| it.index()).map(|it| Place::After(it.into())),
            };
            if let Some(place) = place {
                arrivals::arrange(plan, class, place);
                return Ok(());
            }
        }
        let message = format!("`{first}` has no field, method or member type `{text}` to put it next to");
        Err(Problem::bad_request(ProblemCode::NoSuchTarget, message).and_maybe_at(first.node(), "it goes here"))
    }
}

/// The items of a class's body that a short name or a whole target stands for.
fn members_named<'p>(targets: &dyn Targets<'p>, class: Class<'p>, text: &str) -> Vec<Node<'p>> {
    let is_own = |found: Declaration<'p>| found.owner() == Some(class);
    let found = targets
        .members_of(class, &MemberList(vec![text.to_owned()]))
        .or_else(|_| targets.target_preferring(text, &is_own).map(|it| vec![it.declaration]));
    let item = |node: Node<'p>| if node.role() == Some(Field::Declarators) { node.parent() } else { Some(node) };
    let items = found.into_iter().flatten().filter_map(|it| item(it.node()?));
    items.filter(|it| it.role() == Some(Field::Members) && it.parent() == class.node()).collect()
}

impl VisibilityOptions {
    pub fn apply(&self, plan: &mut Plan<'_, '_>) -> Planned {
        match self.visibility.filter(|_| !plan.is_refused()) {
            Some(visibility) => arrivals::set_visibility(plan, visibility.into()),
            None => Ok(()),
        }
    }
}

impl NewMemberOptions {
    pub fn apply<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        self.visibility.apply(plan)?;
        self.place.apply(plan, targets)
    }
}
