//! Random terms, scripts and programs. All are drawn from a tape of numbers, which `proptest` seeds and shrinks.

mod programs;
mod scripts;

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

pub use self::programs::{program, program_pair};
pub use self::scripts::edit;
use crate::paper::{Program, Tree};

pub struct Tape(std::vec::IntoIter<u16>);

/// Runs a property on some tapes. It says whether a case reached its point, and a quarter of them must.
pub fn for_tapes(cases: u32, property: impl Fn(&mut Tape) -> bool) {
    let cases = cases * std::env::var("LENS_CASES_FACTOR").map_or(1, |factor| factor.parse().unwrap());
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 500, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let reached = Cell::new(0);
    let outcome = runner.run(&vec(any::<u16>(), 1000), |numbers| {
        reached.set(reached.get() + u32::from(property(&mut Tape(numbers.into_iter()))));
        Ok(())
    });
    outcome.unwrap();
    assert!(reached.get() * 4 >= cases, "only {} of {cases} cases tested anything", reached.get());
}

impl Tape {
    pub fn below(&mut self, limit: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % limit
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for index in 0..items.len() {
            items.swap(index, index + self.below(items.len() - index));
        }
    }

    /// Integers are few, so that literal patterns match; strings are many, so that regions can be told apart.
    pub fn term(&mut self, program: &Program, of: &Tree, depth: usize) -> Tree {
        match &*of.label {
            "Int" => Tree::leaf(self.pick(&[0, 0, 1, 2, -3])),
            "String" => Tree::leaf(format!("\"s{}\"", self.below(1000))),
            _ if depth == 0 => program.default_value(of),
            _ => {
                let constructors = program.constructors(of);
                let candidates = [self.pick(&constructors), self.pick(&constructors)];
                let chosen = candidates.iter().max_by_key(|constructor| constructor.children.len()).unwrap();
                Tree::new(
                    &chosen.label,
                    chosen.children.iter().map(|field| self.term(program, field, depth - 1)).collect(),
                )
            }
        }
    }
}
