//! Finding words in text without parsing it.

use std::ops::Range;

use aho_corasick::{AhoCorasick, MatchKind};
use memchr::memmem;

/// A search for any of some words. An identifier matches only as a whole.
pub enum WordSearch {
    One(Box<memmem::Finder<'static>>),
    Several(AhoCorasick),
}

impl WordSearch {
    pub fn new(words: &[&str]) -> WordSearch {
        if let [word] = words {
            return WordSearch::One(Box::new(memmem::Finder::new(word).into_owned()));
        }
        let automaton = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(words);
        WordSearch::Several(automaton.expect("the words of a program fit an automaton"))
    }

    /// The places of the words, in order.
    pub fn find_all<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let found: Box<dyn Iterator<Item = Range<usize>>> = match self {
            WordSearch::One(finder) => {
                Box::new(finder.find_iter(text.as_bytes()).map(|start| start..start + finder.needle().len()))
            }
            WordSearch::Several(automaton) => Box::new(automaton.find_iter(text).map(|found| found.range())),
        };
        found.filter(|range| is_whole(text, range))
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.find_all(text).next().is_some()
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
    // Without an early exit the compiler turns this into vector instructions.
    let has_unusual =
        |chunk: &[u8]| chunk.iter().fold(false, |found, &byte| found | !matches!(byte, 9..=13 | 28..=126));
    let has_escapes = memmem::find(text.as_bytes(), b"\\u").is_some();
    let has_ignorable = || text.as_bytes().chunks(4096).any(has_unusual) && text.contains(is_ignorable);
    if !has_escapes && !has_ignorable() {
        return None;
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|byte| byte == b'\\' || !matches!(byte, 9..=13 | 28..=126)) {
        plain.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some(after) = rest.strip_prefix("\\\\") {
            plain.push_str("\\\\");
            rest = after;
            continue;
        }
        let (letter, after) = escaped_letter(rest).or_else(|| first_letter(rest))?;
        plain.extend(Some(letter).filter(|&letter| !is_ignorable(letter)));
        rest = after;
    }
    plain.push_str(rest);
    Some(plain)
}

fn first_letter(text: &str) -> Option<(char, &str)> {
    let mut letters = text.chars();
    Some((letters.next()?, letters.as_str()))
}

fn escaped_letter(text: &str) -> Option<(char, &str)> {
    let (first, rest) = escaped_unit(text)?;
    if let Some(letter) = char::from_u32(first.into()) {
        return Some((letter, rest));
    }
    let (second, rest) = escaped_unit(rest)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, rest))
}

fn escaped_unit(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.strip_prefix("\\u")?.trim_start_matches('u').split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}

/// `Character.isIdentifierIgnorable`: controls that are not white space, and Unicode's format characters.
fn is_ignorable(letter: char) -> bool {
    matches!(u32::from(letter),
        0..=8 | 0xe..=0x1b | 0x7f..=0x9f | 0xad | 0x600..=0x605 | 0x61c | 0x6dd | 0x70f | 0x890..=0x891 | 0x8e2 | 0x180e
        | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x2064 | 0x2066..=0x206f | 0xfeff | 0xfff9..=0xfffb | 0x110bd
        | 0x110cd | 0x13430..=0x1343f | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0001 | 0xe0020..=0xe007f)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_match_whole_and_operators_anywhere() {
        for words in [&["fuel"][..], &["fuel", "fue", "->"]] {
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
        assert_eq!(as_compiler_reads("\\\\u0041 \\u12 \\ud800 \\").unwrap(), "\\\\u0041 \\u12 \\ud800 \\");
    }
}
