//! Which words a text surely lacks, for projects that are searched many times.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// One bit for this many bytes of text leaves about one in twenty set.
const BYTES_PER_BIT: usize = 2;

/// A Bloom filter over a text's runs of ASCII letters and digits.
pub struct WordFilter(Box<[u64]>);

impl WordFilter {
    pub fn of(text: &str) -> WordFilter {
        let mut filter = WordFilter(vec![0; (text.len() / BYTES_PER_BIT / 64).next_power_of_two()].into());
        for run in runs(text) {
            let (index, bit) = filter.place_of(run);
            filter.0[index] |= bit;
        }
        filter
    }

    /// Never false for a word that the text has as a whole.
    pub fn may_have(&self, word: &str) -> bool {
        runs(word).map(|run| self.place_of(run)).all(|(index, bit)| self.0[index] & bit != 0)
    }

    fn place_of(&self, run: &[u8]) -> (usize, u64) {
        let hash = FxBuildHasher.hash_one(run);
        ((hash >> 6) as usize & (self.0.len() - 1), 1 << (hash & 63))
    }
}

fn runs(text: &str) -> impl Iterator<Item = &[u8]> {
    text.as_bytes().split(|byte| !byte.is_ascii_alphanumeric()).filter(|run| !run.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_every_word_and_rules_out_most_others() {
        let filter = WordFilter::of(&"int fuel_level = café$1 -> x;\n".repeat(50));
        assert!(["int", "fuel_level", "café$1", "->", "x"].iter().all(|word| filter.may_have(word)));
        assert!((0..100).filter(|number| filter.may_have(&format!("other{number}"))).count() < 10);
    }
}
