//! Tells of the declarations that a change opens to more code.

use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::{Declaration, Visibility};

use super::delta::{Change, Delta};
use crate::problem::Problem;
use crate::steps::names::describe;

impl<'o, 'n> Delta<'_, 'o, 'n> {
    /// One warning for all of them, but for those that get the visibility that the user `asked` for.
    pub fn widenings(&self, asked: Option<Visibility>) -> Option<Problem> {
        let widening = |change: &Change<'o, 'n>| -> Option<(Declaration<'o>, Visibility)> {
            let (old, now) = (change.old?, change.new?.modifiers()?.visibility);
            (old.node().is_some() && now > old.modifiers()?.visibility && Some(now) != asked).then_some((old, now))
        };
        let mut widened: Vec<_> = self.changes.iter().filter_map(widening).collect();
        // A member that is copied to several classes has a change for each.
        widened.dedup();
        let message = match widened[..] {
            [] => return None,
            [(only, _)] => format!("`{}` becomes more visible", describe(self.old, only)),
            _ => format!("{} declarations become more visible", widened.len()),
        };
        let problem = Problem::new(Severity::Warning, ProblemCode::VisibilityWidened, message);
        Some(widened.into_iter().fold(problem, |problem, (old, now)| problem.and_maybe_at(old.node(), label(now))))
    }
}

fn label(visibility: Visibility) -> &'static str {
    match visibility {
        Visibility::Public => "becomes public",
        Visibility::Protected => "becomes protected",
        Visibility::Package | Visibility::Private => "gets package access",
    }
}
