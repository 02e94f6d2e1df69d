//! Three small lenses that are not about syntax.
//!
//! - **Mirror:** a leaf that is added on the left of the view appears on the right of the source.
//! - **`Nat <---> Bool`:** a `True` that moves takes its number along, and a new `True` is the smallest one.
//! - **Spine:** the view is the leftmost path of a rose tree, and the branches beside it survive its edits.

use retentive_lens::{Error, Program};

const STUDIES: [[&str; 3]; 3] = [
    [include_str!("mirror.lens"), "Node 1 (Node 2 Tip Tip) Tip", "replace [1] Node 3 Tip Tip"],
    [
        include_str!("nat_bool.lens"),
        "Node (Succ (Succ (Succ Zero))) (Node Zero Tip Tip) Tip",
        "swap [0] [1,0]\nreplace [2] Node True Tip Tip",
    ],
    [
        include_str!("spine.lens"),
        "RNode 1 (Cons (RNode 2 Nil) (Cons (RNode 7 Nil) Nil))",
        "replace [0] 10\ninsert [] 2 3",
    ],
];

pub fn run() -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    for [program, source, script] in STUDIES {
        let lens = Program::parse(program)?.lens();
        let mut view = lens.get(&lens.read_source(source)?)?;
        lines.extend([lens.to_string(), format!("  source:      {source}"), format!("  view:        {}", view.term())]);
        view.run_script(script)?;
        lines.extend([format!("  edited view: {}", view.term()), format!("  new source:  {}", view.put()?)]);
    }
    Ok(lines)
}

fn main() -> Result<(), Error> {
    run().map(|lines| println!("{}", lines.join("\n")))
}
