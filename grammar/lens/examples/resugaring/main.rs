//! Resugaring: each step of evaluating a core term is printed in the surface syntax.
//!
//! The evaluator knows only `Add`, `Sub` and `Num`, and its terms carry no tags. Each step is a `replace` on the view,
//! so everything outside the reduced subterm keeps its links, and with them its negations, parentheses and notes.

use retentive_lens::{Error, Program, Term};

/// `(1 + 2) - -(10 - (3 + 4))`, with three notes.
const SOURCE: &str = r#"
    Minus "balance"
      (FromT "" (Paren "" (Plus "" (FromT "" (Lit "" 1)) (Lit "" 2))))
      (Neg "refund" (Paren "" (Minus ""
        (FromT "" (Lit "price" 10))
        (Paren "" (Plus "" (FromT "" (Lit "" 3)) (Lit "" 4))))))"#;

pub fn run() -> Result<Vec<String>, Error> {
    let lens = Program::parse(include_str!("../arithmetic/arithmetic.lens"))?.lens();
    let mut view = lens.get(&lens.read_source(SOURCE)?)?;
    let mut steps = vec![surface(&view.put()?)];
    while let Some((path, value)) = next_step(&view.term()) {
        view.replace(&path, &Term::node("Num", [Term::Int(value)]))?;
        steps.push(surface(&view.put()?));
    }
    Ok(steps)
}

/// The path of the leftmost operation on two numbers, and its value.
fn next_step(core: &Term) -> Option<(Vec<usize>, i64)> {
    let (Term::Node(operator, _), [left, right]) = (core, core.children()) else { return None };
    if let ([Term::Int(left)], [Term::Int(right)]) = (left.children(), right.children()) {
        return Some((Vec::new(), if operator == "Add" { left + right } else { left - right }));
    }
    let (index, (path, value)) = (0..).zip([left, right]).find_map(|(index, term)| Some((index, next_step(term)?)))?;
    Some(([vec![index], path].concat(), value))
}

/// The usual notation, with each note in braces after its operator or number.
fn surface(term: &Term) -> String {
    let (Term::Node(name, _), [Term::Text(note), fields @ ..]) = (term, term.children()) else {
        return term.to_string();
    };
    let note = if note.is_empty() { String::new() } else { format!("{{{note}}}") };
    let fields: Vec<String> = fields.iter().map(surface).collect();
    match name.as_str() {
        "Plus" => fields.join(&format!(" +{note} ")),
        "Minus" => fields.join(&format!(" -{note} ")),
        "Neg" => format!("-{note}{}", fields.concat()),
        "Paren" => format!("({}){note}", fields.concat()),
        _ => fields.concat() + &note,
    }
}

fn main() -> Result<(), Error> {
    run().map(|steps| println!("    {}", steps.join("\n--> ")))
}
