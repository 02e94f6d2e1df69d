//! What an identifier is made of, and when two are the same (JLS 3.8).

use std::borrow::Cow;

use logos::Logos;
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::token::Token;

/// So many bytes are looked at together.
const CHUNK: usize = 256;

pub(crate) fn is_start(character: char) -> bool {
    use GeneralCategory::{ConnectorPunctuation, CurrencySymbol, LetterNumber};
    if character.is_ascii() {
        return character.is_ascii_alphabetic() || matches!(character, '_' | '$');
    }
    character.general_category_group() == GeneralCategoryGroup::Letter
        || matches!(character.general_category(), LetterNumber | CurrencySymbol | ConnectorPunctuation)
}

pub(crate) fn is_part(character: char) -> bool {
    use GeneralCategory::{DecimalNumber, NonspacingMark, SpacingMark};
    is_start(character)
        || character.is_ascii_digit()
        || is_ignorable(character)
        || (!character.is_ascii()
            && matches!(character.general_category(), DecimalNumber | SpacingMark | NonspacingMark))
}

fn is_ignorable(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0e'..='\x1b' | '\x7f'..='\u{9f}')
        || (may_be_format(character) && character.general_category() == GeneralCategory::Format)
}

/// Most scripts have no format characters, and the table of categories is slow.
fn may_be_format(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{600}'..='\u{8ff}' | '\u{180e}' | '\u{2000}'..='\u{20ff}' | '\u{feff}'..)
}

/// The name that a spelling stands for: escapes translated, ignorable characters left out.
#[inline]
pub fn identifier_value(spelling: &str) -> Cow<'_, str> {
    if spelling.bytes().all(|byte| matches!(byte, b'$'..=b'z') && byte != b'\\') {
        return Cow::Borrowed(spelling);
    }
    let text = crate::escapes::translate(spelling).map_or(Cow::Borrowed(spelling), |it| Cow::Owned(it.text));
    if has_ignorable(&text) { Cow::Owned(text.replace(is_ignorable, "")) } else { text }
}

fn has_ignorable(text: &str) -> bool {
    // Without an early exit the compiler turns this into vector instructions. Beyond ASCII, these are the first bytes of
    // all that `may_be_format` lets through.
    let may_begin_one = |byte: u8| !matches!(byte, 9..=13 | 28..=126 | 0x80..=0xc1 | 0xc3..=0xd7 | 0xe3..=0xee);
    let has_unusual = |chunk: &[u8]| chunk.iter().fold(false, |found, &byte| found | may_begin_one(byte));
    let is_one_at = |at: usize| text.get(at..).is_some_and(|rest| rest.starts_with(is_ignorable));
    let mut chunks = text.as_bytes().chunks(CHUNK).zip((0..).step_by(CHUNK));
    chunks.any(|(chunk, start)| has_unusual(chunk) && (start..start + chunk.len()).any(is_one_at))
}

/// Whether a text has a Unicode escape or an ignorable character, so that a search could miss a name in it.
pub fn may_be_spelt_otherwise(text: &str) -> bool {
    has_ignorable(text) || memchr::memchr_iter(b'\\', text.as_bytes()).any(|at| text[at..].starts_with("\\u"))
}

/// Whether a text is one identifier, plainly spelt, and no reserved word.
pub fn is_identifier(text: &str) -> bool {
    let is_word =
        text.starts_with(is_start) && text.chars().all(|character| is_part(character) && !is_ignorable(character));
    is_word && Token::lexer(text).next() == Some(Ok(Token::Identifier))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_miss_no_format_character() {
        let mut formats = ('\0'..=char::MAX).filter(|it| it.general_category() == GeneralCategory::Format);
        assert!(formats.all(|it| has_ignorable(&it.to_string())));
    }
}
