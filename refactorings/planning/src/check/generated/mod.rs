//! Code that Lombok or another processor makes from the sources.
//!
//! The semantics knows Lombok's members, so their uses are compared like any others. What remains is to give those uses
//! their new names (`followers`, `processors`), to tell the check which members differ (`differences`), and to notice
//! changes to code that no file shows (`hazards`).

mod differences;
mod followers;
mod hazards;
mod processors;
mod respelling;

use jrefactor_java::{Ast, Kind};
use jrefactor_semantics::{Class, Declaration, Program};

use self::respelling::Respelling;
use super::comparison::{Comparison, Wanted};
use crate::plan::Plan;

/// Lets generated names, and the modifiers that Lombok implies, follow the edits.
pub(super) fn follow(plan: &mut Plan<'_, '_>) {
    let (mut respelling, keywords) = plan.with_comparison(|comparison| {
        let mut respelling = Respelling::default();
        comparison.follow_lombok(&mut respelling);
        comparison.follow_processors(&mut respelling);
        (respelling, comparison.lost_keywords())
    });
    respelling.apply(plan);
    for (member, keyword) in keywords {
        crate::steps::modifiers::add(plan, member, keyword);
    }
}

pub(super) fn uses_lombok(program: &Program<'_>, ast: &Ast) -> bool {
    program.sources().may_mention(ast.file(), "lombok")
        && ast.leaves_among(&std::iter::once("lombok").collect()).next().is_some()
}

/// The named classes of a file, if it uses Lombok.
fn lombok_classes<'p>(program: &Program<'p>, ast: Option<&'p Ast>) -> Vec<Class<'p>> {
    let is_class = |kind| matches!(kind, Kind::Class | Kind::Enum | Kind::Record | Kind::Interface);
    let nodes = ast.filter(|ast| uses_lombok(program, ast)).into_iter().flat_map(|ast| ast.nodes_of(is_class));
    nodes.filter(|node| node.is_attached()).filter_map(|node| program.class_of(node)).collect()
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The edited files as they were.
    fn edited_asts(&self) -> impl Iterator<Item = &'o Ast> {
        let files = self.edits.draft.files().filter(|(_, state)| !state.is_created());
        files.filter_map(|(file, _)| self.old.sources().ast(file))
    }

    fn old_lombok_classes(&self) -> Vec<Class<'o>> {
        self.edited_asts().flat_map(|ast| lombok_classes(self.old, Some(ast))).collect()
    }

    /// What Lombok generated in the edited files.
    pub fn old_generated(&self) -> Vec<Declaration<'o>> {
        self.old_lombok_classes().into_iter().flat_map(|class| self.old.generated_from(class)).collect()
    }

    fn successor(&self, old: Declaration<'o>) -> Option<Declaration<'n>> {
        self.successors(&Wanted::Key(old.key())).first().copied()
    }
}
