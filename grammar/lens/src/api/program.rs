//! A `.lens` file that has passed every check.

use std::sync::Arc;

use super::{Error, RetentiveLens};
use crate::lens::Lens;

/// The data types and relations of a `.lens` file. Each relation gives a [`RetentiveLens`].
#[derive(Clone, Debug)]
pub struct Program {
    lens: Arc<Lens>,
    /// For each relation, its head as it is written.
    heads: Vec<String>,
    warnings: Vec<Error>,
}

impl Program {
    /// Reads a program and checks its types and restrictions. The error is at the first fault.
    pub fn parse(text: &str) -> Result<Program, Error> {
        let place = |error| Error::in_text(text, error);
        let lens = Lens::parse(text).map_err(place)?;
        let warnings = lens.check().map_err(place)?.into_iter().map(place).collect();
        let heads = lens.written_relations().map(|(_, head)| text[head.clone()].to_owned()).collect();
        Ok(Program { lens: Arc::new(lens), heads, warnings })
    }

    /// The views that no rule covers and the conversions that are missing. `put` fails where it meets one.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The lens of the first relation.
    pub fn lens(&self) -> RetentiveLens {
        RetentiveLens::derived(&self.lens, self.lens.first_relation())
    }

    /// The lens of each relation, in the order of the file.
    pub fn lenses(&self) -> impl Iterator<Item = RetentiveLens> + '_ {
        self.lens.written_relations().map(|(relation, _)| RetentiveLens::derived(&self.lens, relation))
    }

    /// The lens of the relation with this head, such as `Expr <---> Arith`.
    pub fn lens_named(&self, head: &str) -> Result<RetentiveLens, Error> {
        let wanted = words(head);
        let mut candidates = self.lenses().zip(&self.heads);
        let found = candidates.find(|(lens, written)| words(written) == wanted || words(&lens.to_string()) == wanted);
        found.map(|(lens, _)| lens).ok_or_else(|| {
            let known: Vec<String> = self.lenses().map(|lens| format!("`{lens}`")).collect();
            Error::new(format!("there is no relation `{head}`; the program has {}", known.join(", ")))
        })
    }
}

/// A head without its spacing and parentheses. Every type has a fixed number of arguments, so nothing is lost.
fn words(head: &str) -> Vec<&str> {
    let is_gap = |character: char| character.is_whitespace() || "()".contains(character);
    head.split("<--->").flat_map(|side| side.split(is_gap)).filter(|word| !word.is_empty()).collect()
}
