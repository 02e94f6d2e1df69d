//! Times `get`, 1,000 edits and `put` on terms of 100,000 and 1,000,000 nodes: `cargo bench -p retentive-lens`.

use std::time::{Duration, Instant};

use retentive_lens::{Error, LinkedView, Program, RetentiveLens, Term};

const EDITS: usize = 1000;
const RUNS: usize = 5;

const PROGRAM: &str = "
data Tree = Leaf String Int | Fork String Tree Tree
data Shape = Tip Int | Node Shape Shape
data List a = Nil | Cons a (List a)
data Entry = Entry String Int

Tree <---> Shape
  Leaf _ i ~ Tip i
  Fork _ x y ~ Node x y

List Entry <---> List Int
  Nil ~ Nil
  Cons x xs ~ Cons x xs

Entry <---> Int
  Entry _ i ~ i
";

/// Makes the edit with this number, at a place that is spread over a term with this many items.
type Edit = fn(&mut LinkedView, usize, usize) -> Result<(), Error>;

/// Five nodes for each item.
fn balanced(items: usize) -> Term {
    if items == 1 {
        return Term::node("Leaf", [Term::from("note"), Term::Int(1)]);
    }
    Term::node("Fork", [Term::from("note"), balanced(items / 2), balanced(items - items / 2)])
}

/// Four nodes for each item.
fn chain(items: usize) -> Term {
    let entry = || Term::node("Entry", [Term::from("note"), Term::Int(1)]);
    (0..items).fold(Term::node("Nil", []), |rest, _| Term::node("Cons", [entry(), rest]))
}

fn scattered(number: usize, items: usize) -> usize {
    (number * 617 % EDITS) * items / EDITS
}

fn edit_tree(view: &mut LinkedView, number: usize, items: usize) -> Result<(), Error> {
    let path = |number| (0..items.ilog2()).map(|bit| scattered(number, items) >> bit & 1).collect::<Vec<usize>>();
    match number % 3 {
        0 => view.replace(&path(number), &Term::node("Tip", [Term::Int(2)])),
        1 => view.swap(&path(number), &path(number + 1)),
        _ => view.move_to(&path(number), &path(number + 1)),
    }
}

fn edit_items(view: &mut LinkedView, number: usize, items: usize) -> Result<(), Error> {
    let path = |number| [vec![1; scattered(number, items)], vec![0]].concat();
    if number.is_multiple_of(2) { view.replace(&path(number), &Term::Int(2)) } else { view.swap(&path(number), &[0]) }
}

fn edit_length(view: &mut LinkedView, number: usize, items: usize) -> Result<(), Error> {
    let index = scattered(number, items);
    if number.is_multiple_of(2) { view.insert(&[], index, &Term::Int(2)) } else { view.delete(&[], index) }
}

fn best_time(lens: &RetentiveLens, build: fn(usize) -> Term, items: usize, edit: Edit) -> Result<Duration, Error> {
    let source = build(items);
    let mut best = Duration::MAX;
    for _ in 0..RUNS {
        let start = Instant::now();
        let mut view = lens.get(&source)?;
        (0..EDITS).try_for_each(|number| edit(&mut view, number, items))?;
        let result = std::hint::black_box(view.put()?);
        best = best.min(start.elapsed());
        drop(result);
    }
    Ok(best)
}

fn main() -> Result<(), Error> {
    let program = Program::parse(PROGRAM)?;
    let (trees, lists) = (program.lens(), program.lens_named("List Entry <---> List Int")?);
    let row = |name: &str, lens, build, nodes_per_item: usize, edit: Edit| {
        let small = best_time(lens, build, 100_000 / nodes_per_item, edit)?;
        let large = best_time(lens, build, 1_000_000 / nodes_per_item, edit)?;
        println!("{name:<32}{small:>12.1?}{large:>12.1?}{:>8.1}", large.div_duration_f64(small));
        Ok(())
    };
    println!("{:<32}{:>12}{:>12}{:>8}", "nodes", "100,000", "1,000,000", "ratio");
    row("balanced: replace, swap, move", &trees, balanced as fn(usize) -> Term, 5, edit_tree)?;
    row("chain: replace, swap", &lists, chain, 4, edit_items)?;
    row("chain: insert, delete", &lists, chain, 4, edit_length)
}
