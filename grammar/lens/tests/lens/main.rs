//! Tests of the stable interface.

mod case_studies;
mod composition;
mod depth;
mod edits;
mod extensions;
mod links;
mod paper;
mod programs;
mod properties;
mod random;
mod terms;

use retentive_lens::{Error, LinkedView, Program, RetentiveLens};

const ARITHMETIC: &str = include_str!("../../examples/arithmetic/arithmetic.lens");
const POSTFIX: &str = include_str!("../../examples/arithmetic/postfix.lens");
const SUM: &str = include_str!("../../examples/arithmetic/sum.term");
const ADDRESS_BOOK: &str = include_str!("../../examples/address_book/address_book.lens");
const MIRROR: &str = include_str!("../../examples/appendix/mirror.lens");
const NAT_BOOL: &str = include_str!("../../examples/appendix/nat_bool.lens");
const SPINE: &str = include_str!("../../examples/appendix/spine.lens");

fn lens(program: &str) -> RetentiveLens {
    Program::parse(program).unwrap().lens()
}

fn get(lens: &RetentiveLens, source: &str) -> LinkedView {
    lens.get(&lens.read_source(source).unwrap()).unwrap()
}

/// The new source after `get`, a script and `put`.
fn edited(lens: &RetentiveLens, source: &str, script: &str) -> Result<String, Error> {
    let mut view = get(lens, source);
    view.run_script(script)?;
    Ok(view.put()?.to_string())
}

/// Checks the text that an error points at, and some words of its message.
#[track_caller]
fn assert_points(error: &Error, text: &str, culprit: &str, words: &str) {
    assert_eq!(&text[error.span().unwrap()], culprit, "{error}");
    assert!(error.message().contains(words), "{error}");
}
