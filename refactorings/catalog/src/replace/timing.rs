//! When, and how often, the holes of a pattern or a replacement run. That follows from its syntax alone.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::patterns::{Hole, parts_of};
use jrefactor_semantics::{Evaluation, Route};
use rustc_hash::{FxHashMap, FxHashSet};

/// As the most runs of a hole: any number.
pub const MANY: usize = usize::MAX;

/// How one hole runs, taking all its places together.
pub struct Runs<'a> {
    /// Whether it runs on every way through the code.
    pub is_sure: bool,
    /// The most runs on one way through the code.
    pub most: usize,
    /// Whether it is in a lambda or a class.
    pub is_deferred: bool,
    /// The holes that may run before one of its places.
    pub after: FxHashSet<&'a str>,
    /// Those that may run before its first place.
    pub first_after: FxHashSet<&'a str>,
    /// The code that may run before its first place.
    steps_before: Vec<Node<'a>>,
    /// For each place, whether a loop, a switch and a lambda or class lie around it. Those catch jumps.
    pub catchers: FxHashSet<[bool; 3]>,
}

/// The runs of each hole that is an expression or a statement.
pub fn runs_in<'a>(root: Node<'a>, holes: impl Iterator<Item = Hole<'a>>) -> FxHashMap<&'a str, Runs<'a>> {
    let holes: Vec<Hole<'a>> = holes.filter(|hole| hole.is_statement() || hole.node.kind().is_expression()).collect();
    let (mut all, mut longest_chains) = (FxHashMap::<&str, Runs<'a>>::default(), Vec::new());
    for hole in &holes {
        let route = Route::within(root, hole.node);
        let earlier: Vec<usize> =
            (0..holes.len()).filter(|&it| runs_before(holes[it].node, hole.node, &route)).collect();
        let own = earlier.iter().filter(|&&it| holes[it].name == hole.name).filter_map(|&it| longest_chains.get(it));
        let chain: usize = own.max().map_or(1, |longest| longest + 1);
        longest_chains.push(chain);
        let names = || earlier.iter().map(|&it| holes[it].name);
        let runs = all.entry(hole.name).or_insert_with(|| Runs {
            is_sure: is_sure(root, &Vec::from_iter(holes.iter().filter(|it| it.name == hole.name).map(|it| it.node))),
            most: 0,
            is_deferred: false,
            after: FxHashSet::default(),
            first_after: names().collect(),
            steps_before: route.before.clone(),
            catchers: FxHashSet::default(),
        });
        runs.most = runs.most.max(if route.evaluation >= Evaluation::Repeatedly { MANY } else { chain });
        runs.is_deferred |= route.evaluation == Evaluation::Later;
        runs.after.extend(names());
        runs.catchers.insert(catchers(root, hole.node));
    }
    all
}

impl<'a> Runs<'a> {
    /// The statements other than holes that are run for their effects before the hole here, and not on the other side.
    pub fn statements_only_before(&self, other: &Runs<'a>) -> Vec<Node<'a>> {
        let is_shared =
            |value: Node<'a>| other.steps_before.iter().flat_map(|&it| parts_of(it)).any(|it| it.same_syntax(value));
        let statements =
            self.steps_before.iter().copied().filter(|&it| it.is(Kind::ExpressionStatement) && Hole::at(it).is_none());
        statements.filter(|it| !it.get(Field::Value).is_some_and(is_shared)).collect()
    }
}

/// Whether `one` may run before `other`, to which the route leads.
fn runs_before(one: Node<'_>, other: Node<'_>, route: &Route<'_>) -> bool {
    let leaves = || {
        one.ancestors().any(|it| {
            matches!(it.kind(), Kind::Return | Kind::Throw) && !it.contains(other) && !is_in_lambda_or_try(it, other)
        })
    };
    // A route has only the parts of what is assigned, and a hole has no parts.
    let is_target =
        one.role() == Some(Field::Target) && one != other && one.parent().is_some_and(|it| it.contains(other));
    is_target || (route.before.iter().any(|step| step.contains(one)) && !leaves())
}

/// Whether a `return` or `throw` may be followed by other code all the same.
fn is_in_lambda_or_try(exit: Node<'_>, other: Node<'_>) -> bool {
    let mut around = exit.ancestors().take_while(|it| !it.contains(other) || it.is(Kind::Try));
    around.any(|it| matches!(it.kind(), Kind::Lambda | Kind::Method | Kind::Try))
}

/// Whether every way through some code reaches one of the places.
fn is_sure<'a>(code: Node<'a>, places: &[Node<'a>]) -> bool {
    let routes: Vec<Route<'a>> =
        places.iter().filter(|it| code.contains(**it)).map(|&it| Route::within(code, it)).collect();
    let guards: FxHashSet<Node<'a>> = routes.iter().filter_map(|route| route.guard).collect();
    let is_in_both_branches = |choice: &Node<'a>| {
        let branches = [choice.get(Field::Then).or(choice.get(Field::Body)), choice.get(Field::Otherwise)];
        branches.into_iter().all(|branch| branch.is_some_and(|branch| is_sure(branch, places)))
    };
    routes.iter().any(|route| route.guard.is_none()) || guards.iter().any(is_in_both_branches)
}

fn catchers(root: Node<'_>, place: Node<'_>) -> [bool; 3] {
    use Kind::{Do, For, ForEach, Lambda, Method, Switch, SwitchExpression};
    let is_around =
        |kinds: &[Kind]| place.ancestors().take_while(|&it| root.contains(it)).any(|it| kinds.contains(&it.kind()));
    [is_around(&[For, ForEach, Do]), is_around(&[Switch, SwitchExpression]), is_around(&[Lambda, Method])]
}
