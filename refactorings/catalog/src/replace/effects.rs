//! Whether a replacement would drop, repeat or reorder the effects of what the holes hold.

use std::cell::OnceCell;
use std::cmp::Ordering;

use jrefactor_java::Node;
use jrefactor_planning::patterns::Match;
use jrefactor_semantics::{Effects, Program, is_assigned};
use rustc_hash::FxHashMap;

use super::rewrite::Rewrite;
use super::timing::{MANY, Runs, runs_in};

/// How the holes run on both sides.
pub struct Timings<'a> {
    rewrite: &'a Rewrite<'a>,
    /// In the order of the pattern.
    names: Vec<&'a str>,
    old: FxHashMap<&'a str, Runs<'a>>,
    new: FxHashMap<&'a str, Runs<'a>>,
}

/// What a hole holds in one match.
struct Filling<'p> {
    effects: Effects<'p>,
    is_repeatable: bool,
    is_statement: bool,
}

impl<'a> Timings<'a> {
    pub fn of(rewrite: &'a Rewrite<'a>) -> Self {
        let old = runs_in(rewrite.pattern.root(), rewrite.pattern.holes());
        let new = runs_in(rewrite.replacement.root(), rewrite.new_places());
        let mut names = Vec::new();
        for hole in rewrite.pattern.holes().filter(|hole| old.contains_key(hole.name)) {
            names.extend((!names.contains(&hole.name)).then_some(hole.name));
        }
        Timings { rewrite, names, old, new }
    }

    /// Why a match must be left as it is.
    pub fn hazard<'p>(&self, program: &Program<'p>, found: &Match<'p>) -> Option<String> {
        let case =
            Case { timings: self, program, found, fillings: self.names.iter().map(|_| Default::default()).collect() };
        let holes = || 0..self.names.len();
        let own = holes().find_map(|hole| Some(format!("`{}` {}", self.names[hole], case.hazard_of(hole)?)));
        own.or_else(|| {
            let (one, other) = holes()
                .flat_map(|one| holes().map(move |other| (one, other)))
                .find(|&(one, other)| case.clash(one, other))?;
            Some(format!(
                "`{}` and `{}` would run in the other order, which may show",
                self.names[one], self.names[other]
            ))
        })
    }
}

/// One match. Effects are costly to work out, and most replacements raise no question about them.
struct Case<'c, 'a, 'p> {
    timings: &'c Timings<'a>,
    program: &'c Program<'p>,
    found: &'c Match<'p>,
    fillings: Vec<OnceCell<Filling<'p>>>,
}

impl<'a, 'p> Case<'_, 'a, 'p> {
    fn filling(&self, hole: usize) -> &Filling<'p> {
        self.fillings[hole].get_or_init(|| {
            let places = self.timings.rewrite.places(self.timings.names[hole]).map(|it| self.found.code_of(it.node));
            let is_code = |node: &Node<'p>| node.kind().is_expression() || node.kind().is_statement();
            let code = places
                .filter(|code| code.iter().all(is_code))
                .min_by_key(|code| code.iter().any(|&it| is_assigned(it)));
            // The assignment is the pattern's, and only finding the variable is the hole's.
            let parts = |&node: &Node<'p>| {
                if is_assigned(node) { node.children().filter(is_code).collect() } else { vec![node] }
            };
            let code: Vec<Node<'p>> = code.unwrap_or_default().iter().flat_map(parts).collect();
            let effects = self.effects_of(&code);
            let is_statement = code.iter().any(|it| it.kind().is_statement());
            let is_repeatable =
                if is_statement { !effects.has_any() } else { code.iter().all(|&it| self.program.is_repeatable(it)) };
            Filling { effects, is_repeatable, is_statement }
        })
    }

    /// What one hole has found out about `null` does not count for the next, which may come to run without it.
    fn effects_of(&self, code: &[Node<'p>]) -> Effects<'p> {
        let mut effects = Effects::default();
        code.iter().for_each(|&node| effects.include(&self.program.effects_at(node, self.found.code[0])));
        effects
    }

    fn hazard_of(&self, hole: usize) -> Option<&'static str> {
        let name = self.timings.names[hole];
        let (old, filling) = (&self.timings.old[name], || self.filling(hole));
        let has_effects = || filling().effects.has_any();
        let Some(new) = self.timings.new.get(name) else {
            // Unboxing, or turning it into a string, goes with it.
            let mut code = self.timings.rewrite.places(name).flat_map(|it| self.found.code_of(it.node));
            let converts =
                |&it: &Node<'p>| !is_assigned(it) && self.program.effects_of_step(it, self.found.code[0]).has_any();
            return (has_effects() || code.any(converts)).then_some("may have effects, and would no longer run");
        };
        // When a loop runs its body is the very thing that the two sides differ in.
        let stays_a_body = || old.most == MANY && new.most == MANY && filling().is_statement;
        if old.is_sure && !new.is_sure && has_effects() && !stays_a_body() {
            Some("may have effects, and would not always run")
        } else if new.is_sure && !old.is_sure && !filling().is_statement && has_effects() {
            Some("may have effects, and would run where it does not")
        } else if new.most > old.most && !filling().is_repeatable {
            Some("would run more than once, which may not be the same")
        } else if new.most < old.most && !filling().is_repeatable {
            Some("would run less often, which may not be the same")
        } else if (new.most == MANY) != (old.most == MANY)
            && self.may_change_meanwhile(hole, old.is_deferred || new.is_deferred)
        {
            Some("would run at another moment, when it may have another value")
        } else if new.catchers != old.catchers && filling().effects.jumps {
            Some("has a jump that might go elsewhere")
        } else {
            self.passes_statement(hole, old, new).then_some("would change places with a statement, which may show")
        }
    }

    fn may_change_meanwhile(&self, hole: usize, is_deferred: bool) -> bool {
        let changes_it = |writer: &Effects<'p>| self.program.may_change(writer, &self.filling(hole).effects);
        let mut others = (0..self.fillings.len()).filter(|&other| other != hole);
        (is_deferred && changes_it(&Effects::unknown())) || others.any(|other| changes_it(&self.filling(other).effects))
    }

    /// `list.clear(); list.add(list.size());` is not `reset(list, list.size());`. Where statements go among the other
    /// statements is what the user has asked for.
    fn passes_statement(&self, hole: usize, old: &Runs<'a>, new: &Runs<'a>) -> bool {
        let (gone, come) = (old.statements_only_before(new), new.statements_only_before(old));
        let passed = match come.len().cmp(&gone.len()) {
            Ordering::Equal => return false,
            Ordering::Greater => Effects::unknown(),
            Ordering::Less => {
                self.effects_of(&Vec::from_iter(gone.into_iter().flat_map(|it| self.found.code_of(it)).copied()))
            }
        };
        let filling = self.filling(hole);
        !filling.is_statement && !self.program.may_swap(&passed, &filling.effects, self.found.code[0])
    }

    /// Whether `one` runs before `other` in the pattern and after it in the replacement, and that can show.
    fn clash(&self, one: usize, other: usize) -> bool {
        let Timings { names, old, new, .. } = self.timings;
        let (first, second) = (names[one], names[other]);
        let Some((new_first, new_second)) = new.get(first).zip(new.get(second)).filter(|_| one != other) else {
            return false;
        };
        let goes_both_ways = old[first].after.contains(second) && new_second.after.contains(first);
        if !old[second].after.contains(first) || !new_first.after.contains(second) {
            return false;
        }
        let (earlier, later) = (&self.filling(one).effects, &self.filling(other).effects);
        if !old[second].first_after.contains(first) || !new_first.first_after.contains(second) {
            // Only a further run moves, and that does nothing but read.
            return !goes_both_ways
                && (self.program.may_change(earlier, later) || self.program.may_change(later, earlier));
        }
        // One may be the condition under which the other runs.
        let is_guarded = |name: &str, effects: &Effects<'p>| effects.has_any() && !old[name].is_sure;
        is_guarded(first, earlier)
            || is_guarded(second, later)
            || !self.program.may_swap(earlier, later, self.found.code[0])
    }
}
