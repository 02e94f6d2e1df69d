//! The edits for one match. What both sides have in common stays or moves, and so keeps its comments and layout.

mod new_code;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place, deeper};
use jrefactor_planning::patterns::{Hole, Match, Sort, parts_of, plain_name};
use jrefactor_planning::steps::statements;
use jrefactor_planning::{Meaning, Plan};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Classes;
use super::rewrite::Rewrite;

/// What now stands in the place of the matches that have been replaced. The first of several statements stands for all.
pub type Results = FxHashMap<NodeRef, Vec<NodeRef>>;

/// What is to stand at a place.
#[derive(Clone, Copy, PartialEq)]
enum Wanted<'a> {
    /// Code of the match, which goes nowhere else.
    Kept(NodeRef),
    Copy(NodeRef),
    /// A part of the replacement.
    New(Node<'a>),
}

/// The items of a list apart from some at its start and its end, whatever edits do to them.
#[derive(Clone, Copy)]
struct Stretch {
    list: NodeRef,
    before: usize,
    after: usize,
}

pub struct Writer<'w, 'a, 'p> {
    plan: &'w mut Plan<'a, 'p>,
    rewrite: &'w Rewrite<'w>,
    classes: &'w Classes<'p>,
    found: &'w Match<'p>,
    results: &'w Results,
    kept: FxHashSet<NodeRef>,
    /// For the other code of the match, the part of the pattern that it stands for.
    parts: FxHashMap<NodeRef, Node<'w>>,
    /// The nodes that have been changed, or put in another's place.
    pub written: Vec<NodeRef>,
}

impl<'w, 'a, 'p> Writer<'w, 'a, 'p> {
    pub fn new(
        plan: &'w mut Plan<'a, 'p>,
        rewrite: &'w Rewrite<'w>,
        classes: &'w Classes<'p>,
        found: &'w Match<'p>,
        results: &'w Results,
    ) -> Self {
        let (kept, parts, written) = Default::default();
        let mut writer = Writer { plan, rewrite, classes, found, results, kept, parts, written };
        writer.kept = rewrite.sources().flat_map(|part| writer.code_of(part)).collect();
        let fixed = parts_of(rewrite.pattern.root()).filter(|&part| Hole::at(part).is_none());
        writer.parts = fixed.filter_map(|part| Some((found.code_of(part).first()?.reference(), part))).collect();
        writer
    }

    /// Replaces the match, and returns what stands in its place.
    pub fn write(&mut self) -> Vec<NodeRef> {
        let (site, root) = (self.found.code[0], self.rewrite.replacement.root());
        let roots = match self.rewrite.replacement.sort {
            Sort::Statements => self.write_statements(site, root),
            _ => vec![self.fill(site.into(), root)],
        };
        // An element of an annotation is that of its new annotation.
        for &node in &self.kept {
            if self.plan.node(node).is_some_and(|it| it.is(Kind::ElementValue)) {
                self.plan.redirect(node, Meaning::Any);
            }
        }
        // Only the whole has to give the value that it gave.
        for &node in self.written.iter().filter(|node| !roots.contains(node)) {
            self.plan.allow_other_type(node);
        }
        roots
    }

    fn write_statements(&mut self, site: Node<'p>, root: Node<'w>) -> Vec<NodeRef> {
        let wanted: Vec<Wanted<'w>> = root.children().flat_map(|part| self.wanted(part)).collect();
        let only =
            root.child(0).filter(|&part| root.len() == 1 && wanted.len() == 1 && self.rewrite.hole(part).is_none());
        let first = match (site.container().map(Node::kind), only) {
            (Some(Kind::List), _) => site.reference(),
            (Some(Kind::ExpressionRule), Some(only)) if only.is(Kind::ExpressionStatement) => {
                let value = self.fill(site.into(), only.get(Field::Value).unwrap_or(only));
                self.plan.allow_other_type(value);
                return vec![value];
            }
            (Some(Kind::ExpressionRule), _) => statements::statement_for(self.plan, site),
            (Some(Kind::Labeled), Some(only)) if !matches!(only.kind(), Kind::LocalVariables | Kind::LocalType) => {
                return vec![self.fill(site.into(), only)];
            }
            (_, Some(only)) if only.is(Kind::Throw) => return vec![self.fill(site.into(), only)],
            _ => return vec![self.put_block(site.into(), wanted)],
        };
        let place = self.plan.node(first).and_then(|first| Some((first.container()?, first.index())));
        let Some((list, before)) = place else { return Vec::new() };
        let stretch = Stretch { list: list.into(), before, after: list.len() - before - self.found.code.len() };
        self.arrange(stretch, wanted)
    }

    /// The code that a part of the pattern stands for, once the matches in it are replaced.
    fn code_of(&self, part: Node<'w>) -> Vec<NodeRef> {
        let now = |old: &Node<'p>| self.results.get(&old.reference()).cloned().unwrap_or_else(|| vec![old.reference()]);
        self.found.code_of(part).iter().flat_map(now).collect()
    }

    fn wanted(&self, part: Node<'w>) -> Vec<Wanted<'w>> {
        let hole = self.rewrite.hole(part);
        let source = self.rewrite.source(part).filter(|&it| hole.is_some() || !self.found.code_of(it).is_empty());
        match (source, hole.and_then(|hole| self.rewrite.model(hole))) {
            (Some(source), _) => self.code_of(source).into_iter().map(Wanted::Kept).collect(),
            (None, Some(model)) => self.code_of(model).into_iter().map(Wanted::Copy).collect(),
            (None, None) => vec![Wanted::New(part)],
        }
    }

    /// Gives a place that holds one node what a part of the replacement stands for.
    fn fill(&mut self, occupant: NodeRef, part: Node<'w>) -> NodeRef {
        let wanted = self.wanted(part);
        if let [only] = wanted[..] { self.put(occupant, only) } else { self.put_block(occupant, wanted) }
    }

    fn put_block(&mut self, occupant: NodeRef, statements: Vec<Wanted<'w>>) -> NodeRef {
        let block = self.block(statements);
        self.plan.replace(occupant, block)
    }

    fn put(&mut self, occupant: NodeRef, wanted: Wanted<'w>) -> NodeRef {
        let is_in_place = |node: NodeRef| self.plan.node(node).is_some_and(Node::is_attached);
        let node = match wanted {
            Wanted::Kept(node) if node == occupant => return node,
            Wanted::Kept(node) if self.kept.contains(&occupant) && is_in_place(node) => {
                self.plan.swap(occupant, node);
                return node;
            }
            Wanted::New(part) if part.is(Kind::List) && !self.kept.contains(&occupant) => {
                let items = self.items(part);
                self.arrange(Stretch { list: occupant, before: 0, after: 0 }, items);
                return occupant;
            }
            Wanted::New(part) if self.can_become(occupant, part) => deeper(|| self.change(occupant, part)),
            _ => {
                let code = self.code(wanted);
                self.plan.replace(occupant, code)
            }
        };
        self.written.push(node);
        node
    }

    /// Whether code of the match can be edited into a part of the replacement.
    fn can_become(&self, code: NodeRef, new: Node<'w>) -> bool {
        self.parts.get(&code).is_some_and(|old| {
            old.kind() == new.kind()
                && !self.kept.contains(&code)
                && !new.kind().is_type()
                && self.rewrite.hole(new).is_none()
                && [*old, new].into_iter().all(|part| plain_name(part).is_none())
                && (!is_declaration(new) || old.name() == new.name())
        })
    }

    /// Edits the children of a node. A reference then becomes a new node, so that it is not held to its old meaning.
    fn change(&mut self, code: NodeRef, new: Node<'w>) -> NodeRef {
        let old = self.parts[&code];
        let child =
            |plan: &Plan<'_, '_>, index| plan.node(code).and_then(|it| it.child(index)).map_or(code, NodeRef::from);
        for (index, (own, part)) in old.children().zip(new.children()).enumerate() {
            let keeps_type_arguments = part.role() == Some(Field::TypeArguments)
                && own.same_syntax(part)
                && old.name() == new.name()
                && !self.needs_no_receiver(new);
            if !is_leaf(part) && part.role() != Some(Field::Doc) && !keeps_type_arguments {
                self.fill(child(self.plan, index), part);
            }
        }
        let differs = |(own, part): (Node<'w>, Node<'w>)| is_leaf(part) && !own.same_syntax(part);
        if !is_reference(new) && is_while(old) == is_while(new) && !old.children().zip(new.children()).any(differs) {
            return code;
        }
        let children = old.children().zip(new.children()).enumerate().map(|(index, pair)| match differs(pair) {
            true => self.build(pair.1),
            false => Code::Move(child(self.plan, index)),
        });
        let mut rebuilt = with_children(new, children.collect());
        if let Some(&creation) = self.found.code_of(old).first().filter(|it| it.get(Field::Members).is_some()) {
            rebuilt = self.plan.standing_for(creation, rebuilt);
        }
        self.plan.replace(code, rebuilt)
    }

    fn items_in(&self, stretch: Stretch) -> Vec<NodeRef> {
        let items =
            self.plan.node(stretch.list).into_iter().flat_map(|list| list.children().take(list.len() - stretch.after));
        items.skip(stretch.before).map(NodeRef::from).collect()
    }

    /// Turns some items of a list into the wanted ones, and returns those. An edit may take an item away that comes
    /// later, so the list is read again at each step.
    fn arrange(&mut self, stretch: Stretch, mut wanted: Vec<Wanted<'w>>) -> Vec<NodeRef> {
        let mut staying: FxHashSet<NodeRef> = FxHashSet::default();
        for item in &mut wanted {
            if let Wanted::New(part) = *item
                && let Some(partner) =
                    self.items_in(stretch).into_iter().find(|&it| !staying.contains(&it) && self.can_become(it, part))
            {
                *item = Wanted::Kept(self.put(partner, *item));
            }
            staying.extend(if let Wanted::Kept(node) = *item { Some(node) } else { None });
        }
        for (index, &item) in wanted.iter().enumerate() {
            self.place_item(stretch, stretch.before + index, item, &staying);
        }
        let mut items = self.items_in(stretch);
        items.split_off(wanted.len().min(items.len())).into_iter().for_each(|item| self.plan.delete(item));
        items
    }

    fn place_item(&mut self, stretch: Stretch, index: usize, wanted: Wanted<'w>, staying: &FxHashSet<NodeRef>) {
        loop {
            let Some(list) = self.plan.node(stretch.list) else { return };
            let next = list.child(index).map(NodeRef::from);
            let occupant = next.filter(|_| index + stretch.after < list.len());
            let is_listed = |node: NodeRef| self.plan.node(node).and_then(Node::container) == Some(list);
            match (occupant, wanted) {
                (Some(occupant), Wanted::Kept(node)) if node == occupant => {}
                (Some(occupant), Wanted::Kept(node)) if is_listed(node) && staying.contains(&occupant) => {
                    self.plan.swap(occupant, node)
                }
                (Some(occupant), Wanted::Kept(node)) if is_listed(node) => {
                    self.plan.delete(occupant);
                    continue;
                }
                (Some(occupant), _) if !staying.contains(&occupant) => drop(self.put(occupant, wanted)),
                _ => {
                    let code = self.code(wanted);
                    self.plan.insert(next.map_or(Place::Last(stretch.list), Place::Before), code);
                }
            }
            return;
        }
    }

    /// What a list of the replacement is to hold.
    fn items(&self, list: Node<'w>) -> Vec<Wanted<'w>> {
        let is_dropped = match list.role() {
            Some(Field::Receiver) => list.parent().is_some_and(|call| self.needs_no_receiver(call)),
            role => role == Some(Field::Doc),
        };
        list.children().filter(|_| !is_dropped).flat_map(|part| self.wanted(part)).collect()
    }

    /// A class that the match has written before its own call stays.
    fn needs_no_receiver(&self, call: Node<'w>) -> bool {
        call.is(Kind::Call)
            && call.get(Field::Receiver).is_none_or(|receiver| {
                self.wanted(receiver) == [Wanted::New(receiver)]
                    && self.classes.is_in_scope(self.plan.program(), self.found.code[0], call)
            })
    }
}

fn with_children(model: Node<'_>, children: Vec<Code>) -> Code {
    match Code::of(model.kind()) {
        Code::Node(tag, _) => Code::Node(tag, children),
        other => other,
    }
}

fn is_leaf(part: Node<'_>) -> bool {
    matches!(part.kind(), Kind::Text | Kind::Symbol)
}

fn is_reference(part: Node<'_>) -> bool {
    use Kind::*;
    matches!(
        part.kind(),
        Break
            | Call
            | ConstructorReference
            | Continue
            | ElementValue
            | FieldAccess
            | MethodReference
            | New
            | Super
            | SuperCall
            | This
            | ThisCall
    )
}

fn is_declaration(part: Node<'_>) -> bool {
    use Kind::{Declarator, Labeled, ResourceVariable, TypePattern};
    part.kind().is_parameter() || matches!(part.kind(), Declarator | Labeled | ResourceVariable | TypePattern)
}

/// The abstract syntax has a `while` as a `for` with nothing but a condition.
fn is_while(part: Node<'_>) -> bool {
    let others = [Field::Variables, Field::Initializers, Field::Updates];
    part.is(Kind::For)
        && part.get(Field::Condition).is_some()
        && others.iter().all(|&it| part.slot(it).is_none_or(Node::is_empty))
}
