//! Patterns: Java code with holes, and the code of a program that matches them.
//!
//! ```java
//! $c.size() == 0        where $c: java.util.Collection        matches        names.size() == 0
//! ```
//!
//! A match has two stages. Its shape needs one file's syntax alone, so most files are ruled out without a name being
//! resolved. Only where the shape fits are names and types compared.

mod bounds;
mod names;
mod search;
mod template;
#[cfg(test)]
mod tests;

use jrefactor_java::{Ast, Field, Kind, Node, NodeId};
use jrefactor_problems::Problem;
use jrefactor_semantics::Program;
use rustc_hash::{FxHashMap, FxHashSet};

use self::bounds::Bound;
use self::search::Search;

pub use self::names::{class_written, plain_name};
pub use self::template::{Hole, Sort, Template, parts_of};
/// What to look for.
pub struct Pattern {
    pub template: Template,
    bounds: Vec<Bound>,
    /// The holes that are there more than once.
    repeated: FxHashSet<String>,
    /// The number of its nodes.
    size: usize,
}

/// A name that every match has.
pub struct Word<'a> {
    pub text: &'a str,
    /// Whether arguments follow it.
    pub is_called: bool,
}

/// Why code may match, or may not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// A name or type depends on a missing class.
    Unknown,
    /// The search for a way to fill the runs was given up.
    TooManyWays,
}

/// Code that matches a pattern.
pub struct Match<'p> {
    /// An expression, an annotation, or at least one statement.
    pub code: Vec<Node<'p>>,
    pub doubt: Option<Doubt>,
    parts: FxHashMap<NodeId, Vec<Node<'p>>>,
}

impl<'p> Match<'p> {
    /// The code that a node of the pattern stands for. A name that the code spells in another way has none for its parts.
    pub fn code_of(&self, part: Node<'_>) -> &[Node<'p>] {
        self.parts.get(&part.id()).map_or(&[], Vec::as_slice)
    }
}

impl Doubt {
    pub fn message(self) -> &'static str {
        match self {
            Doubt::Unknown => "cannot tell whether this matches, since a name or type in it is not known",
            Doubt::TooManyWays => "cannot tell whether this matches, since there are too many ways to fill the runs",
        }
    }
}

impl Pattern {
    /// Reads a pattern and its bounds, such as `$c: java.util.Collection`.
    pub fn read(text: &str, bounds: &[String]) -> Result<Pattern, Problem> {
        let template = Template::of_pattern(text)?;
        let bounds = bounds.iter().map(|text| Bound::read(text, &template)).collect::<Result<_, _>>()?;
        let mut seen = FxHashSet::default();
        let repeated = template.holes().filter(|hole| !seen.insert(hole.name)).map(|hole| hole.name.into()).collect();
        let size = parts_of(template.root()).count();
        Ok(Pattern { template, bounds, repeated, size })
    }

    /// Fails if a bound names a class that the program has never heard of.
    pub fn check_bounds(&self, program: &Program<'_>) -> Result<(), Problem> {
        self.bounds.iter().try_for_each(|bound| bound.check(program))
    }

    /// Words that every file with a match has. Qualifiers are not among them, since an import may stand for those.
    pub fn words(&self) -> Vec<Word<'_>> {
        let is_needed = |node: &Node<'_>| {
            let may_be_implied = matches!(node.role(), Some(Field::Receiver | Field::Qualifier));
            !(node.is(Kind::ElementValue) || Hole::at(*node).is_some() || may_be_implied && plain_name(*node).is_some())
        };
        let names = parts_of(self.template.root()).filter(is_needed);
        let words = names.map(|node| Word { text: node.name(), is_called: node.is(Kind::Call) });
        words.filter(|word| !word.text.is_empty() && !word.text.starts_with('$')).collect()
    }

    /// Whether a file has code of the pattern's shape.
    pub fn may_match_in(&self, ast: &Ast) -> bool {
        self.starts(ast).any(|start| Search::new(self, None, start).run().is_some())
    }

    /// The matches in a file, each after those inside it. Of two runs of statements that overlap, the first counts.
    pub fn matches<'p>(&self, program: &Program<'p>, ast: &'p Ast) -> Vec<Match<'p>> {
        let has_shape = |start: &Node<'p>| Search::new(self, None, *start).run().is_some();
        let mut starts: Vec<Node<'p>> = self.starts(ast).filter(has_shape).collect();
        starts.sort();
        let (mut matches, mut taken) = (Vec::<Match<'p>>::new(), FxHashSet::default());
        for start in starts {
            let found = if taken.contains(&start) { None } else { Search::new(self, Some(program), start).run() };
            taken.extend(found.iter().flat_map(|found| found.code.iter().copied()));
            matches.extend(found);
        }
        matches.sort_by_cached_key(|found| found.code.last().copied());
        matches
    }

    /// The nodes at which a match may start, going by their kinds and names.
    fn starts<'p>(&self, ast: &'p Ast) -> impl Iterator<Item = Node<'p>> {
        let (root, sort) = (self.template.root(), self.template.sort);
        let first = if sort == Sort::Statements { root.child(0).unwrap_or(root) } else { root };
        let (is_hole, is_name) = (Hole::at(first).is_some(), plain_name(first).is_some());
        let name = Some(first.name()).filter(|name| !name.starts_with('$'));
        let fits = move |node: &Node<'p>| match node.kind() {
            kind if is_hole => {
                (sort == Sort::Statements && kind.is_statement()) || (sort == Sort::Expression && kind.is_expression())
            }
            Kind::ExpressionRule => first.is(Kind::ExpressionStatement),
            Kind::Name | Kind::FieldAccess if is_name => node.name() == first.name(),
            kind => kind == first.kind() && name.is_none_or(|name| name == node.name()),
        };
        self.nodes_near_word(ast).into_iter().filter(fits)
    }

    /// The nodes above the pattern's longest word, and the statements beside those. Other methods are not even parsed.
    fn nodes_near_word<'p>(&self, ast: &'p Ast) -> Vec<Node<'p>> {
        let Some(word) = self.words().into_iter().max_by_key(|word| word.text.len()) else {
            return ast.nodes().collect();
        };
        let mut above = FxHashSet::default();
        for leaf in ast.leaves_among(&FxHashSet::from_iter([word.text])) {
            let mut lineage = std::iter::successors(leaf.container(), |node| node.container());
            while lineage.next().is_some_and(|node| above.insert(node)) {}
        }
        let lists = above.iter().filter(|node| self.template.sort == Sort::Statements && node.is(Kind::List));
        let beside = lists.flat_map(|list| list.children()).filter(|node| !above.contains(node));
        beside.chain(above.iter().copied()).collect()
    }
}
