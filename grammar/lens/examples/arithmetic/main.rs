//! The running example: `1 - 2 + -3` has its operands swapped in the abstract syntax.
//!
//! With links, the negation and all notes move along, and `put` adds the parentheses that the right operand now needs.
//! Without links the view is the same, but they are gone.

use retentive_lens::{Error, Program};

pub fn run() -> Result<Vec<String>, Error> {
    let lens = Program::parse(include_str!("arithmetic.lens"))?.lens();
    let source = lens.read_source(include_str!("sum.term"))?;
    let mut view = lens.get(&source)?;
    let mut lines = vec![format!("source:        {source}"), format!("view:          {}", view.term())];

    view.run_script(include_str!("swap.edits"))?;
    lines.push(format!("edited view:   {}", view.term()));
    lines.push(format!("with links:    {}", view.put()?));

    view.set_links("")?;
    lines.push(format!("without links: {}", view.put()?));
    Ok(lines)
}

fn main() -> Result<(), Error> {
    run().map(|lines| println!("{}", lines.join("\n")))
}
