//! Finds names in text that is not Java, where a `$` is no part of a word.

use std::ops::Range;

use aho_corasick::AhoCorasick;

pub struct Words(Option<AhoCorasick>);

pub fn is_word_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl Words {
    pub fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Words {
        Words(AhoCorasick::new(words.into_iter().filter(|word| !word.is_empty())).ok())
    }

    pub fn places<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let found = self.0.iter().flat_map(move |search| search.find_overlapping_iter(text)).map(|it| it.range());
        found.filter(|span| !text[..span.start].ends_with(is_word_part) && !text[span.end..].starts_with(is_word_part))
    }

    pub fn are_in(&self, text: &str) -> bool {
        self.places(text).next().is_some()
    }
}

/// The longest stretches of a span whose letters are all of some kind.
pub fn runs(text: &str, span: Range<usize>, is_part: impl Fn(char) -> bool) -> Vec<Range<usize>> {
    let start_of = |run: &str| run.as_ptr() as usize - text.as_ptr() as usize;
    let runs = text[span].split(|letter| !is_part(letter)).filter(|run| !run.is_empty());
    runs.map(|run| start_of(run)..start_of(run) + run.len()).collect()
}

/// Such as `java.util.Map$Entry` or `Tests#factory`.
pub fn dotted_names(text: &str, span: Range<usize>) -> Vec<Range<usize>> {
    runs(text, span, |letter| is_word_part(letter) || matches!(letter, '.' | '$' | '#'))
}
