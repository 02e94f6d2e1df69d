//! `!!a`, `!(a == b)`, `a ? true : b` and `a && (b && c)`.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, NodeRef, Syntax, UnaryOperator};
use jrefactor_semantics::Type;

use super::{Comparison, Leftover};
use crate::plan::Plan;
use crate::steps::conditions;

/// `a && (b && c)`, where `first` is `b`.
pub(super) struct Nested {
    outer: NodeRef,
    first: NodeRef,
}

impl Nested {
    /// Each operator keeps the white space and the comments around it.
    pub fn flatten(self, plan: &mut Plan<'_, '_>) -> Option<()> {
        let outer = plan.node(self.outer)?;
        let Syntax::Binary { left, operator, right } = outer.syntax() else { return None };
        // Its parentheses would go along into the chain.
        let joint = match outer.is_parenthesized() {
            true => Code::binary(Code::moved(left), operator, Code::of(Kind::Null)),
            false => Code::moved(outer),
        };
        let chain = Code::moved(right);
        plan.replace(self.outer, chain);
        let joint = plan.replace(self.first, joint);
        plan.allow_other_type(joint);
        let vacancy = plan.node(joint)?.get(Field::Right)?.reference();
        plan.replace(vacancy, Code::Move(self.first));
        Some(())
    }
}

impl<'n> Comparison<'_, '_, 'n> {
    pub(super) fn clumsy_operator(&self, node: Node<'n>) -> Option<Leftover> {
        let plainer = match node.syntax() {
            Syntax::Unary { operator: UnaryOperator::Not, operand } if self.is_graft(operand) => {
                // `!!boxed` unboxes.
                let may_go = operand.get(Field::Operand).is_none_or(|it| self.is_boolean(it) || is_tested(node));
                conditions::opposite(operand, conditions::is_ordered(self.new, operand)).filter(|_| may_go)?
            }
            Syntax::Conditional { condition, then, otherwise } if self.origin(node).is_none() => {
                self.without_choice(condition, then, otherwise)?
            }
            Syntax::Binary { left, operator, right } if is_link(right, operator) && self.is_graft(right) => {
                let first = self.start_of_chain(left, operator, right)?;
                return Some(Leftover::Nested(Nested { outer: node.into(), first: first.into() }));
            }
            _ => return None,
        };
        Some(Leftover::Clumsy(node.into(), plainer))
    }

    fn is_boolean(&self, expression: Node<'n>) -> bool {
        self.new.type_of(expression) == Type::BOOLEAN
    }

    /// A new conditional of which `true` or `false` is a result, with `&&` or `||`.
    fn without_choice(&self, condition: Node<'n>, then: Node<'n>, otherwise: Node<'n>) -> Option<Code> {
        let literal =
            |it: Node<'n>| self.origin(it).map(Node::kind).filter(|it| matches!(it, Kind::True | Kind::False));
        let literals = Some((literal(then), literal(otherwise))).filter(|&it| it != (None, None))?;
        if ![condition, then, otherwise].into_iter().all(|it| self.is_boolean(it)) {
            return None;
        }
        let (holds, fails) =
            (Code::moved(condition), conditions::negation(condition, conditions::is_ordered(self.new, condition)));
        Some(match literals {
            (Some(Kind::True), Some(Kind::False)) => holds,
            (Some(Kind::False), Some(Kind::True)) => fails,
            (Some(Kind::True), None) => Code::binary(holds, BinaryOperator::Or, Code::moved(otherwise)),
            (Some(Kind::False), None) => Code::binary(fails, BinaryOperator::And, Code::moved(otherwise)),
            (None, Some(Kind::True)) => Code::binary(fails, BinaryOperator::Or, Code::moved(then)),
            (None, Some(Kind::False)) => Code::binary(holds, BinaryOperator::And, Code::moved(then)),
            _ => return None,
        })
    }

    /// The first operand of a chain, if `left` can be joined to that as well as to the whole.
    fn start_of_chain(&self, left: Node<'n>, operator: BinaryOperator, chain: Node<'n>) -> Option<Node<'n>> {
        use BinaryOperator::{Add, And, BitAnd, BitOr, BitXor, Or};
        let is_text = |it: Node<'n>| self.new.type_of(it).is_lang("String");
        let goes_on = |&it: &Node<'n>| is_link(it, operator) && (operator != Add || is_text(it));
        let first = std::iter::successors(Some(chain), |it| it.get(Field::Left)).find(|it| !goes_on(it))?;
        let is_associative = match operator {
            And | Or => true,
            BitAnd | BitOr | BitXor => self.new.type_of(left) == self.new.type_of(first),
            // Compilers differ in when they ask an object for its text.
            Add => {
                (is_text(left) || is_text(first))
                    && [left, first].iter().all(|&it| self.new.is_value(self.new.type_of(it)))
            }
            _ => false,
        };
        (is_associative && first != chain).then_some(first)
    }
}

/// Whether a node has this operator, and no parentheses that its author chose.
fn is_link(node: Node<'_>, wanted: BinaryOperator) -> bool {
    matches!(node.syntax(), Syntax::Binary { operator, .. } if operator == wanted) && !node.is_parenthesized()
}

fn is_tested(expression: Node<'_>) -> bool {
    expression.role() == Some(Field::Condition)
}
