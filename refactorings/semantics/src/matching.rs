//! Whether two pieces of code are alike: one walk over both, and a [`Matcher`] that says what counts as alike.

use jrefactor_java::{Kind, Node};

use crate::names::Binding;
use crate::program::Program;

/// What is particular to one way of comparing code. The walk itself demands the same syntax.
pub trait Matcher<'p> {
    /// Settles a pair and all below it, however it is written. `None` leaves it to the walk.
    fn decide(&mut self, _one: Node<'p>, _other: Node<'p>) -> Option<bool> {
        None
    }

    /// Whether two nodes that are written alike mean the same, apart from their children.
    fn agree(&mut self, one: Node<'p>, other: Node<'p>) -> bool;

    /// The children that count, in the order in which they are paired.
    fn children(&self, node: Node<'p>) -> impl DoubleEndedIterator<Item = Node<'p>> {
        node.children()
    }
}

/// Whether two runs of nodes are alike. The matcher sees parents first, in order, up to the first difference.
pub fn are_alike<'p>(
    matcher: &mut impl Matcher<'p>,
    ones: impl IntoIterator<Item = Node<'p>>,
    others: impl IntoIterator<Item = Node<'p>>,
) -> bool {
    let (mut ones, mut others) = (Vec::from_iter(ones), Vec::from_iter(others));
    ones.reverse();
    others.reverse();
    while ones.len() == others.len() {
        let Some((one, other)) = ones.pop().zip(others.pop()) else { return true };
        match matcher.decide(one, other) {
            Some(true) => {}
            None if is_written_alike(one, other) && matcher.agree(one, other) => {
                ones.extend(matcher.children(one).rev());
                others.extend(matcher.children(other).rev());
            }
            _ => return false,
        }
    }
    false
}

/// Apart from their children. Operators and primitive types are all of one kind, and have no text.
fn is_written_alike(one: Node<'_>, other: Node<'_>) -> bool {
    one.kind() == other.kind() && one.text() == other.text() && (!one.is(Kind::Symbol) || one.same_syntax(other))
}

impl<'p> Program<'p> {
    /// Whether two expressions are written alike, and their names denote the same things. What each declares for
    /// itself, such as a lambda's parameters, counts as the same.
    pub fn is_same_expression(&self, one: Node<'p>, other: Node<'p>) -> bool {
        // Most pairs differ in syntax, which shows without resolving a name.
        one.same_syntax(other) && are_alike(&mut SameBindings { program: self, roots: [one, other] }, [one], [other])
    }
}

struct SameBindings<'a, 'p> {
    program: &'a Program<'p>,
    roots: [Node<'p>; 2],
}

impl<'p> SameBindings<'_, 'p> {
    fn binding_outside(&self, root: Node<'p>, node: Node<'p>) -> Option<Binding<'p>> {
        let binding = self.program.resolve(node)?.ok()?;
        binding.declaration.node().is_none_or(|it| !root.contains(it)).then_some(binding)
    }
}

impl<'p> Matcher<'p> for SameBindings<'_, 'p> {
    fn agree(&mut self, one: Node<'p>, other: Node<'p>) -> bool {
        self.binding_outside(self.roots[0], one) == self.binding_outside(self.roots[1], other)
    }
}
