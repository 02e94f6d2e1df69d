//! `true && a` and `if (false)`, where the literal has taken the place of a parameter.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, Syntax};
use jrefactor_semantics::{Declaration, Type};

use super::{Comparison, Leftover};

impl<'n> Comparison<'_, '_, 'n> {
    pub(super) fn settled_choice(&self, node: Node<'n>) -> Option<Leftover> {
        let (kept, dropped) = match node.syntax() {
            Syntax::If { condition, body, otherwise } => {
                let (kept, dropped) =
                    if self.flag(condition)? { (Some(body), otherwise) } else { (otherwise, Some(body)) };
                return (dropped.is_none_or(|it| self.may_vanish(it)) && self.may_stand_for(kept, node))
                    .then(|| Leftover::Settled(node.into(), kept.into_iter().flatten().map(Code::moved).collect()));
            }
            Syntax::Conditional { condition, then, otherwise } => {
                if self.flag(condition)? {
                    (then, otherwise)
                } else {
                    (otherwise, then)
                }
            }
            Syntax::Binary { left, operator: operator @ (BinaryOperator::And | BinaryOperator::Or), right } => {
                let neutral = operator == BinaryOperator::And;
                match self.flag(left) {
                    Some(value) if value == neutral => (right, left),
                    Some(_) => (left, right),
                    None => self.flag(right).filter(|&value| value == neutral).map(|_| (left, right))?,
                }
            }
            _ => return None,
        };
        let (own, whole) = (self.new.type_of(kept), self.new.type_of(node));
        let converts = own != whole && (own.is_primitive() || whole.is_primitive() || own == Type::Null);
        (!converts && self.may_vanish(dropped)).then(|| Leftover::Clumsy(node.into(), Code::moved(kept)))
    }

    /// The value of a literal that was an argument, or that stands for a negated parameter.
    fn flag(&self, node: Node<'n>) -> Option<bool> {
        let value = matches!(node.kind(), Kind::True | Kind::False).then(|| node.is(Kind::True))?;
        let was_passed = match self.origin(node) {
            Some(old) => old.role() == Some(Field::Arguments),
            None => {
                let negated = self.predecessor(node)?.get(Field::Operand)?;
                matches!(self.old.referent(negated)?, Declaration::Local(local) if local.is(Kind::Parameter))
            }
        };
        was_passed.then_some(value)
    }

    /// A comment would have no code left to speak of.
    fn may_vanish(&self, code: Node<'n>) -> bool {
        self.origin(code).is_none_or(|old| self.edits.draft.comments_in(old) == 0)
    }

    /// Whether a branch can take the place of its `if` without a name clashing, or code becoming unreachable or empty.
    fn may_stand_for(&self, branch: Option<Node<'n>>, choice: Node<'n>) -> bool {
        let Some(list) = choice.container().filter(|it| it.is(Kind::List)) else { return false };
        let Some(branch) = branch.filter(|it| !it.is_empty()) else { return list.len() > 1 };
        let ends_member = choice.index() + 1 == list.len() && choice.parent().is_some_and(|it| it.is(Kind::Method));
        !branch.children().any(|it| it.is(Kind::LocalVariables) || it.get(Field::Declaration).is_some())
            && (ends_member || self.new.can_complete_normally(branch))
    }
}
