//! Finding words in text without parsing it.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use jrefactor_java::{identifier_value, may_be_spelt_otherwise};
use memchr::memmem;

/// Up to this many words, a pass for each is quicker than one for all.
const FEW_WORDS: usize = 6;

/// A search for any of some words. An identifier matches only as a whole.
pub enum WordSearch {
    Few(Vec<memmem::Finder<'static>>),
    Many(AhoCorasick),
}

impl WordSearch {
    pub fn new(words: &[&str]) -> WordSearch {
        if words.len() <= FEW_WORDS {
            return WordSearch::Few(words.iter().map(|word| memmem::Finder::new(word).into_owned()).collect());
        }
        let automaton = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(words);
        WordSearch::Many(automaton.expect("the words of a program fit an automaton"))
    }

    /// The places of the words, in order.
    pub fn find_all(&self, text: &str) -> Vec<Range<usize>> {
        let mut places: Vec<Range<usize>> = self.places(text).collect();
        places.sort_unstable_by_key(|place| place.start);
        places.dedup_by_key(|place| place.start);
        places
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.places(text).next().is_some()
    }

    fn places<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let found: Box<dyn Iterator<Item = Range<usize>>> = match self {
            WordSearch::Few(finders) => Box::new(finders.iter().flat_map(|finder| {
                finder.find_iter(text.as_bytes()).map(|start| start..start + finder.needle().len())
            })),
            WordSearch::Many(automaton) => Box::new(automaton.find_iter(text).map(|found| found.range())),
        };
        found.filter(|range| is_whole(text, range))
    }
}

fn is_whole(text: &str, range: &Range<usize>) -> bool {
    let Some(word) = text.get(range.clone()) else { return false };
    let goes_on_before = word.starts_with(is_word_part) && text[..range.start].ends_with(is_word_part);
    let goes_on_after = word.ends_with(is_word_part) && text[range.end..].starts_with(is_word_part);
    !goes_on_before && !goes_on_after
}

/// Java allows a few more characters in names. Taking those for boundaries only finds too much.
fn is_word_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

/// The text as the compiler reads names in it, if that differs: escapes decoded, ignorable characters dropped.
pub fn as_compiler_reads(text: &str) -> Option<String> {
    may_be_spelt_otherwise(text).then(|| identifier_value(text).into_owned()).filter(|plain| plain != text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_match_whole_and_operators_anywhere() {
        for words in [&["fuel"][..], &["fuel", "fue", "->"], &["fuel", "fue", "->", "a", "b", "c", "d"]] {
            let search = WordSearch::new(words);
            assert!(search.is_in("refuel(this.fuel)") && search.is_in("fuel"));
            assert!(!search.is_in("refuel fuels fuel_ $fuel fuelé"));
        }
        assert!(WordSearch::new(&["->", "::"]).is_in("x->y"));
        assert!(!WordSearch::new(&[]).is_in("x"));
    }

    #[test]
    fn escapes_are_decoded_and_ignorable_characters_dropped() {
        assert_eq!(as_compiler_reads("plain é"), None);
        assert_eq!(as_compiler_reads("f\\uu0075e\u{200b}l\\u00ad \\ud801\\udc00").unwrap(), "fuel 𐐀");
        assert_eq!(as_compiler_reads("\\\\u0041 \\u12 \\u0041").unwrap(), "\\\\u0041 \\u12 A");
    }
}
