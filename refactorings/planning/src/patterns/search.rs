//! Matches a pattern at one place: the walk of [`are_alike`], and a search for the lengths of the runs.
//!
//! The walk puts off each list that has a run. Those lists are then matched item by item, and a run tries its lengths
//! from the shortest up. No state is entered twice, so the search is polynomial unless holes are repeated. With
//! repeated holes the problem is NP-complete, and the search gives up after a polynomial number of steps.

use jrefactor_java::{Ast, Field, Kind, Node, deeper};
use jrefactor_semantics::{Answer, Matcher, Program, are_alike, dotted_name};
use rustc_hash::FxHashSet;

use super::names::{self, plain_name};
use super::template::{Hole, Sort};
use super::{Doubt, Match, Pattern};

/// What a search may take beyond the steps that one without repeated holes can need.
const SPARE_STEPS: usize = 100_000;

/// Some code: one node, or neighbouring items of a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece<'p> {
    One(Node<'p>),
    Run { list: Node<'p>, start: usize, end: usize },
}

impl<'p> Piece<'p> {
    fn len(self) -> usize {
        if let Piece::Run { start, end, .. } = self { end - start } else { 1 }
    }

    fn nodes(self) -> impl Iterator<Item = Node<'p>> {
        (0..self.len()).filter_map(move |index| match self {
            Piece::One(node) => Some(node),
            Piece::Run { list, start, .. } => list.child(start + index),
        })
    }
}

/// The rest of a list of the pattern, which must match the rest of a list of the code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal<'a, 'p> {
    parts: Node<'a>,
    part: usize,
    items: Node<'p>,
    item: usize,
}

pub(super) struct Search<'a, 'p> {
    pattern: &'a Pattern,
    /// Without one, only the shape is compared.
    program: Option<&'a Program<'p>>,
    start: Node<'p>,
    /// The nodes of the pattern that have been matched so far.
    trail: Vec<(Node<'a>, Piece<'p>)>,
    /// What each repeated hole holds at its first place.
    bindings: Vec<(&'a str, Piece<'p>)>,
    is_doubtful: bool,
    /// The lists that the walk has put off.
    postponed: Vec<Goal<'a, 'p>>,
    entered: FxHashSet<(Vec<Goal<'a, 'p>>, Vec<Piece<'p>>)>,
    longest_list: usize,
    pub steps: usize,
}

impl<'a, 'p: 'a> Search<'a, 'p> {
    pub fn new(pattern: &'a Pattern, program: Option<&'a Program<'p>>, start: Node<'p>) -> Self {
        let (trail, bindings, postponed, entered) = Default::default();
        Search {
            pattern,
            program,
            start,
            trail,
            bindings,
            is_doubtful: false,
            postponed,
            entered,
            longest_list: 0,
            steps: 0,
        }
    }

    pub fn run(&mut self) -> Option<Match<'p>> {
        let (root, start) = (self.pattern.template.root(), self.start);
        let is_statements = self.pattern.template.sort == Sort::Statements;
        let list = start.container().filter(|it| it.is(Kind::List) && is_statements && start.kind().is_statement());
        let (code, is_match) = match list {
            Some(items) => {
                let is_match = self.solve(vec![Goal { parts: root, part: 0, items, item: start.index() }]);
                let own = self.trail.iter().filter(|(part, _)| part.container() == Some(root));
                (own.flat_map(|(_, piece)| piece.nodes()).collect(), is_match)
            }
            None => {
                let (part, code) = if is_statements { lone_statement(root, start)? } else { (root, start) };
                let is_match = self.may_be_whole(part, code) && self.walk(part, code) && self.solve(Vec::new());
                (vec![code], is_match)
            }
        };
        if self.has_given_up() {
            return Some(Match { code: vec![start], doubt: Some(Doubt::TooManyWays), parts: Default::default() });
        }
        (is_match && !code.is_empty()).then(|| Match {
            code,
            doubt: self.is_doubtful.then_some(Doubt::Unknown),
            parts: self.trail.iter().map(|(part, piece)| (part.id(), piece.nodes().collect())).collect(),
        })
    }

    /// A pattern that is only a hole matches values, and not all that the syntax counts as an expression.
    fn may_be_whole(&self, part: Node<'a>, code: Node<'p>) -> bool {
        use Kind::{AnnotationValue, ArrayInitializer, LambdaBlock, Super, SuperCall, ThisCall, TypeReceiver};
        let is_value = || {
            !matches!(
                code.kind(),
                AnnotationValue | ArrayInitializer | LambdaBlock | Super | SuperCall | ThisCall | TypeReceiver
            ) && !self.program.is_some_and(|program| program.names_type_or_package(code))
        };
        Hole::at(part).is_none() || is_value()
    }

    fn has_given_up(&self) -> bool {
        self.steps > SPARE_STEPS + 4 * self.pattern.size * self.longest_list
    }

    fn walk(&mut self, part: Node<'a>, code: Node<'p>) -> bool {
        are_alike(self, [part], [code])
    }

    /// Whether all goals can be met. The last comes first.
    fn solve(&mut self, mut goals: Vec<Goal<'a, 'p>>) -> bool {
        loop {
            goals.extend(self.postponed.drain(..).rev());
            let Some(goal) = goals.pop() else { return true };
            self.steps += 1;
            self.longest_list = self.longest_list.max(goal.items.len());
            let Some(part) = goal.parts.child(goal.part) else {
                if goal.item < goal.items.len() && !self.is_open(goal) {
                    return false;
                }
                continue;
            };
            if let Some(hole) = Hole::at(part).filter(|hole| hole.is_run()) {
                return deeper(|| self.solve_run(hole, goal, &goals));
            }
            if !goal.items.child(goal.item).is_some_and(|item| self.walk(part, item)) {
                return false;
            }
            goals.push(Goal { part: goal.part + 1, item: goal.item + 1, ..goal });
        }
    }

    /// The statements of the pattern itself need not reach the end of their block.
    fn is_open(&self, goal: Goal<'a, 'p>) -> bool {
        goal.parts == self.pattern.template.root()
    }

    fn solve_run(&mut self, hole: Hole<'a>, goal: Goal<'a, 'p>, later: &[Goal<'a, 'p>]) -> bool {
        let (is_repeated, last_end) = (self.pattern.repeated.contains(hole.name), goal.items.len());
        let ends = match self.bindings.iter().find(|(name, _)| *name == hole.name) {
            Some((_, first)) => goal.item + first.len()..=last_end.min(goal.item + first.len()),
            None if goal.part + 1 == goal.parts.len() => last_end..=last_end,
            None => goal.item..=last_end,
        };
        let (trail, bindings, mut is_doubtful, mut admitted) =
            (self.trail.len(), self.bindings.len(), self.is_doubtful, goal.item);
        for end in ends {
            self.trail.truncate(trail);
            self.bindings.truncate(bindings);
            self.postponed.clear();
            self.is_doubtful = is_doubtful;
            self.steps += 1;
            if self.has_given_up() || !self.admits(hole, Piece::Run { list: goal.items, start: admitted, end }) {
                return false;
            }
            (is_doubtful, admitted) = (self.is_doubtful, end);
            if !self.bind(hole, Piece::Run { list: goal.items, start: goal.item, end }) {
                continue;
            }
            let goals = [later, &[Goal { part: goal.part + 1, item: end, ..goal }]].concat();
            match self.entered.insert((goals.clone(), self.bindings.iter().map(|(_, piece)| *piece).collect())) {
                true if self.solve(goals) => return true,
                // An earlier start of this run has been through all the ends that are left.
                false if !is_repeated => return false,
                _ => {}
            }
        }
        false
    }

    fn note(&mut self, answer: Answer) -> bool {
        self.is_doubtful |= answer == Answer::Unknown;
        answer.is_possible()
    }

    /// Whether code is within the bounds of a hole.
    fn admits(&mut self, hole: Hole<'a>, piece: Piece<'p>) -> bool {
        let Some(program) = self.program else { return true };
        let mut bounds = self.pattern.bounds.iter().filter(|bound| bound.hole == hole.name);
        bounds.all(|bound| piece.nodes().all(|code| self.note(bound.admits(program, code))))
    }

    fn bind(&mut self, hole: Hole<'a>, piece: Piece<'p>) -> bool {
        self.trail.push((hole.node, piece));
        if let Some(&(_, first)) = self.bindings.iter().find(|(name, _)| *name == hole.name) {
            return first.len() == piece.len()
                && first.nodes().zip(piece.nodes()).all(|(one, other)| self.are_equal(one, other));
        }
        self.bindings.extend(self.pattern.repeated.contains(hole.name).then_some((hole.name, piece)));
        true
    }

    /// The name that declares a variable equals one that reads it, and a type equals the same name before a dot.
    fn are_equal(&mut self, one: Node<'p>, other: Node<'p>) -> bool {
        self.steps += 1;
        let spelled =
            |node: Node<'p>| if node.is(Kind::Text) { Some(node.text().to_owned()) } else { plain_name(node) };
        match self.program {
            _ if one.kind() != other.kind() => spelled(one).is_some_and(|name| Some(name) == spelled(other)),
            Some(program) => program.is_same_expression(one, other),
            None => one.same_syntax(other),
        }
    }

    /// The walk hands out nodes that live only as long as the pattern.
    fn code(&self, node: Node<'a>) -> Node<'p> {
        let ast: &'p Ast = self.start.ast();
        ast.node(node.id())
    }

    fn decide_name(&mut self, part: Node<'a>, code: Node<'p>) -> Option<bool> {
        let is_name = matches!(code.kind(), Kind::Name | Kind::FieldAccess | Kind::TypeName | Kind::QualifiedType);
        if !is_name || part.name() != code.name() {
            return Some(false);
        }
        let verdict = self.program.map_or(Some(true), |program| names::denotes(program, code, &dotted_name(part)));
        self.trail.extend((verdict == Some(true)).then_some((part, Piece::One(code))));
        verdict
    }

    /// The class before a method's name may be spelled as a subclass, or not at all.
    fn decide_owner(&mut self, slot: Node<'a>, code: Node<'p>) -> Option<bool> {
        let is_call = |node: &Node<'a>| matches!(node.kind(), Kind::Call | Kind::MethodReference);
        let owner = slot.container().filter(is_call)?.get(Field::Receiver)?;
        let (written, call) = (plain_name(owner)?, code.container()?);
        let Some(program) = self.program else { return Some(true) };
        // The name comes later in the walk, and is much cheaper to compare.
        if owner.parent().is_some_and(|it| !it.name().starts_with('$') && it.name() != call.name()) {
            return Some(false);
        }
        let answer = names::is_member_of(program, call, &written)?;
        self.trail.extend(slot.is(Kind::List).then_some((slot, Piece::One(code))));
        let is_same = |it: &Node<'p>| it.name() == owner.name() && names::denotes(program, *it, &written) == Some(true);
        self.trail.extend(call.get(Field::Receiver).filter(is_same).map(|receiver| (owner, Piece::One(receiver))));
        Some(self.note(answer))
    }
}

/// A statement that is in no list, as after a label or the arrow of a case, and the part of the pattern for it.
fn lone_statement<'a, 'p>(root: Node<'a>, start: Node<'p>) -> Option<(Node<'a>, Node<'p>)> {
    let part = root.child(0).filter(|&it| root.len() == 1 && Hole::at(it).is_none())?;
    match start.kind() {
        Kind::ExpressionRule if start.parent()?.is(Kind::Switch) => part.get(Field::Value).zip(start.get(Field::Value)),
        _ => Some((part, start)),
    }
}

fn has_run(list: Node<'_>) -> bool {
    list.children().any(|item| Hole::at(item).is_some_and(Hole::is_run))
}

impl<'a, 'p: 'a> Matcher<'a> for Search<'a, 'p> {
    fn decide(&mut self, part: Node<'a>, code: Node<'a>) -> Option<bool> {
        let code = self.code(code);
        if let Some(hole) = Hole::at(part) {
            return Some(self.bind(hole, Piece::One(code)) && self.admits(hole, Piece::One(code)));
        }
        let role = part.role();
        if let Some(verdict) = (role == Some(Field::Receiver)).then(|| self.decide_owner(part, code)).flatten() {
            return Some(verdict);
        }
        if !part.is(Kind::List) {
            return plain_name(part).and_then(|_| self.decide_name(part, code));
        }
        if has_run(part) {
            self.trail.push((part, Piece::One(code)));
            self.postponed.push(Goal { parts: part, part: 0, items: code, item: 0 });
            return Some(code.is(Kind::List));
        }
        // A call means the same method whether its type arguments are written or inferred.
        let is_inferred = role == Some(Field::TypeArguments) && part.is_empty() && part.parent()?.is(Kind::Call);
        (is_inferred || role == Some(Field::Doc)).then_some(true)
    }

    fn agree(&mut self, part: Node<'a>, code: Node<'a>) -> bool {
        let code = self.code(code);
        self.trail.push((part, Piece::One(code)));
        let is_call = matches!(part.kind(), Kind::Call | Kind::MethodReference);
        let receiver = part.get(Field::Receiver).filter(|_| is_call && part.name() == code.name()).and_then(Hole::at);
        let Some((program, hole)) = self.program.zip(receiver) else { return true };
        let mut bounds = self.pattern.bounds.iter().filter(|bound| bound.hole == hole.name);
        bounds.all(|bound| self.note(bound.has_method_of(program, code)))
    }

    /// The order of an annotation's elements means nothing.
    fn children(&self, node: Node<'a>) -> impl DoubleEndedIterator<Item = Node<'a>> {
        let mut children = Vec::from_iter(node.children());
        if children.first().is_some_and(|it| it.is(Kind::ElementValue)) {
            children.sort_by_key(|element| element.name());
        }
        children.into_iter()
    }
}
