//! Parentheses that Java does not need and a reader does: `h & (n - 1)`, `a || (b && c)`.

use jrefactor_parser::Kind as CstKind;

use super::piece::{Old, Piece};
use super::printer::{Context, Printer};
use crate::habits::Habit;

/// Operators whose order among each other every reader knows.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Arithmetic,
    Shift,
    Comparison,
    Bitwise,
    And,
    Or,
}

fn family(kind: CstKind) -> Option<Family> {
    Some(match kind {
        CstKind::Multiply | CstKind::Divide | CstKind::Remainder | CstKind::Add | CstKind::Subtract => {
            Family::Arithmetic
        }
        CstKind::ShiftLeft | CstKind::ShiftRight | CstKind::ShiftRightUnsigned => Family::Shift,
        CstKind::Less | CstKind::Greater | CstKind::LessOrEqual | CstKind::GreaterOrEqual => Family::Comparison,
        CstKind::Equal | CstKind::NotEqual | CstKind::InstanceOf | CstKind::Matches => Family::Comparison,
        CstKind::BitAnd | CstKind::BitXor | CstKind::BitOr => Family::Bitwise,
        CstKind::And => Family::And,
        CstKind::Or => Family::Or,
        _ => return None,
    })
}

fn is_unclear(outer: CstKind, inner: CstKind) -> bool {
    match family(outer).zip(family(inner)) {
        Some((Family::Bitwise, _)) => inner != outer,
        Some(pair) => matches!(
            pair,
            (Family::Shift, Family::Arithmetic)
                | (Family::Comparison, Family::Shift | Family::Comparison)
                | (Family::And | Family::Or, Family::Bitwise)
                | (Family::Or, Family::And)
        ),
        None => false,
    }
}

impl<'a> Printer<'a> {
    /// Whether an operand would be easy to misread here. One that its author wrote bare in such a place stays so.
    #[inline]
    pub fn needs_clarity(&self, operand: Piece<'a>, context: &Context) -> bool {
        let Some((outer, inner)) = context.owner.zip(operand.kind()) else { return false };
        let is_middle_choice =
            || [outer, inner] == [CstKind::Conditional; 2] && self.output.printed.text.trim_end().ends_with('?');
        let former_outer = |old: Old<'a>| old.source.kind(old.source.0.cst.tree.parent(old.node)?);
        (is_unclear(outer, inner) || is_middle_choice()) && operand.origin.and_then(former_outer) != Some(outer)
    }

    pub fn place_in_parentheses(&mut self, operand: Piece<'a>, former: Option<Old<'a>>, context: &Context) {
        let is_padded = Habit::of_parentheses(CstKind::Parenthesized).is_some_and(|habit| self.habits.has(habit));
        self.output.write(if is_padded { "( " } else { "(" });
        self.place(operand, former, &Context { owner: Some(CstKind::Parenthesized), ..context.clone() });
        self.output.write(if is_padded { " )" } else { ")" });
    }
}
