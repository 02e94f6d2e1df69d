//! The three laws, and agreement with the paper, on random terms, scripts and programs.
//!
//! The laws are judged by the oracle's `get` and edits, so that the engine is never its own witness.

use std::collections::BTreeSet;

use retentive_lens::{LinkedView, RetentiveLens};

use crate::paper::edits::View;
use crate::paper::{Link, Links, Program, Tree, Types, compose};
use crate::random::{self, Tape, for_tapes};
use crate::{ADDRESS_BOOK, ARITHMETIC, MIRROR, NAT_BOOL, POSTFIX, SPINE, get, lens};

/// One lens or a composition, as the engine and as the oracle have it, with a random source.
struct Case {
    texts: Vec<String>,
    lens: RetentiveLens,
    programs: Vec<Program>,
    source: Tree,
}

impl Case {
    fn new(tape: &mut Tape, texts: Vec<String>) -> Case {
        let lens = texts.iter().map(|text| lens(text)).reduce(|first, second| first.then(&second).unwrap()).unwrap();
        let programs: Vec<Program> = texts.iter().map(|text| Program::parse(text)).collect();
        let depth = if programs[0].rules.len() > 6 { 4 } else { 5 } + usize::from(texts[0] == ADDRESS_BOOK) * 4;
        let source = tape.term(&programs[0], &programs[0].relations[0].0, depth);
        Case { texts, lens, programs, source }
    }

    fn last(&self) -> (&Program, &Types) {
        let program = self.programs.last().unwrap();
        (program, &program.relations[0])
    }

    /// The paper's `get`, composed as the paper does.
    fn paper_get(&self, source: &Tree) -> View {
        let (tree, links) = self.programs[0].get(&self.programs[0].relations[0], source);
        self.programs[1..].iter().fold(View { tree, links }, |middle, program| {
            let (tree, links) = program.get(&program.relations[0], &middle.tree);
            View { tree, links: compose(&middle.links, &links) }
        })
    }

    /// The engine's view and the oracle's after the same random script, and a description for when they disagree.
    fn edited(&self, tape: &mut Tape) -> (LinkedView, View, String) {
        let (mut view, mut expected) = (get(&self.lens, &self.source.to_string()), self.paper_get(&self.source));
        let (program, types) = self.last();
        let lines: Vec<String> =
            (0..1 + tape.below(4)).map(|_| random::edit(tape, program, &types.1, &mut expected)).collect();
        let context = format!("\n{}\n{}\n{}", self.texts.join("\n"), self.source, lines.join("\n"));
        view.run_script(&lines.join("\n")).unwrap_or_else(|error| panic!("{error}{context}"));
        (view, expected, context)
    }

    /// What the paper's `put` gives, if its `check` holds.
    fn paper_put(&self, view: &View) -> Option<String> {
        let (program, types) = self.last();
        let holds = program.check(types, &self.source, &view.tree, &view.links);
        holds.then(|| program.put(types, &self.source, &view.tree, &view.links).to_string())
    }
}

fn hippocraticness(_: &mut Tape, case: &Case) -> bool {
    let mut view = get(&case.lens, &case.source.to_string());
    assert_eq!(view.put().unwrap().to_string(), case.source.to_string(), "{}", case.texts.join("\n"));
    // Links that are read back make `put` rebuild each region, and not just keep the unedited whole.
    view.set_links(&view.links()).unwrap();
    assert_eq!(view.put().unwrap().to_string(), case.source.to_string(), "{}", case.texts.join("\n"));
    true
}

fn correctness(tape: &mut Tape, case: &Case) -> bool {
    let (view, expected, context) = case.edited(tape);
    let result = match view.put() {
        Ok(result) => result,
        Err(error) => {
            let warns = |text: &String| !retentive_lens::Program::parse(text).unwrap().warnings().is_empty();
            assert!(case.texts.iter().any(warns) || is_unforeseen(error.message()), "{error}{context}");
            return false;
        }
    };
    case.lens.get(&result).unwrap_or_else(|error| panic!("{result} is ill typed: {error}{context}"));
    assert_eq!(case.paper_get(&Tree::parse(&result.to_string())).tree, expected.tree, "{context}");
    true
}

/// The failures of `put` that no restriction rules out: a link is swallowed, or has moved to where only identity relates.
fn is_unforeseen(message: &str) -> bool {
    let wanted = message.split('`').nth_back(1).and_then(|relation| relation.split_once(" <---> "));
    message.contains("swallow") || message.contains("convert") && wanted.is_some_and(|(source, view)| source == view)
}

fn retentiveness(tape: &mut Tape, case: &Case) -> bool {
    let (view, expected, context) = case.edited(tape);
    let Ok(result) = view.put() else { return false };
    let without_source_paths =
        |links: Links| -> BTreeSet<Link> { links.into_iter().map(|link| Link { spath: Vec::new(), ..link }).collect() };
    let after = without_source_paths(case.paper_get(&Tree::parse(&result.to_string())).links);
    let before = without_source_paths(expected.links);
    assert_eq!(before.difference(&after).next(), None, "{result}{context}");
    !before.is_empty()
}

fn agreement(tape: &mut Tape, case: &Case) -> bool {
    let (view, expected, context) = case.edited(tape);
    assert_eq!(view.term().to_string(), expected.tree.to_string(), "{context}");
    let links: BTreeSet<String> = view.links().lines().map(String::from).collect();
    let result = case.paper_put(&expected);
    assert_eq!(links, expected.links.iter().map(Link::to_string).collect(), "{context}");
    assert_eq!(view.put().ok().map(|source| source.to_string()), result, "{context}");
    result.is_some()
}

/// Links that are dropped, repeated elsewhere or mixed up are refused exactly where the paper's `check` fails.
fn agreement_on_arbitrary_links(tape: &mut Tape, case: &Case) -> bool {
    let (mut view, mut expected, context) = case.edited(tape);
    let all = case.paper_get(&case.source).links;
    expected.links.retain(|_| !tape.one_in(3));
    for _ in 0..tape.below(3) {
        let mut link = tape.pick(&all);
        let fitting =
            expected.tree.paths().into_iter().filter(|path| link.vpat.is_match(expected.tree.sel(path).unwrap()));
        link.vpath = tape.pick(&fitting.chain([link.vpath.clone()]).collect::<Vec<_>>());
        match tape.below(12) {
            1 => link.spath = tape.pick(&case.source.paths()),
            2 => link.vpat = tape.pick(&all).vpat,
            _ => {}
        }
        expected.links.push(link);
    }
    tape.shuffle(&mut expected.links);
    let text: String = expected.links.iter().map(|link| format!("{link}\n")).collect();
    let result = view.set_links(&text).and_then(|()| view.put()).map(|source| source.to_string());
    assert_eq!(result.as_ref().ok(), case.paper_put(&expected).as_ref(), "{result:?}{context}\n{text}");
    result.is_ok()
}

macro_rules! properties {
    ($module:ident, $cases:literal, $texts:expr, [$($property:ident),*]) => {
        mod $module {
            use super::*;
            $(#[test]
            fn $property() {
                let texts: fn(&mut Tape) -> Vec<String> = $texts;
                for_tapes($cases, |tape| {
                    let texts = texts(tape);
                    let case = Case::new(tape, texts);
                    super::$property(tape, &case)
                });
            })*
        }
    };
    ($module:ident, $cases:literal, $texts:expr) => {
        properties!($module, $cases, $texts, [hippocraticness, correctness, retentiveness, agreement, agreement_on_arbitrary_links]);
    };
}

properties!(arithmetic, 100, |_| vec![ARITHMETIC.into()]);
properties!(address_book, 100, |_| vec![ADDRESS_BOOK.into()]);
properties!(mirror, 60, |_| vec![MIRROR.into()]);
properties!(nat_bool, 60, |_| vec![NAT_BOOL.into()]);
properties!(spine, 100, |_| vec![SPINE.into()]);
properties!(random_programs, 200, |tape| vec![random::program(tape)]);
properties!(postfix, 100, |_| vec![ARITHMETIC.into(), POSTFIX.into()], [hippocraticness, correctness, retentiveness]);
properties!(three_mirrors, 40, |_| vec![MIRROR.into(); 3], [hippocraticness, correctness, retentiveness]);
properties!(random_pairs, 200, |tape| random::program_pair(tape).into(), [hippocraticness, correctness, retentiveness]);
