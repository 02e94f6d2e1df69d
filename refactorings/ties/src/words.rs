//! Finds names in text that is not Java, where a `$` is no part of a word.

use std::collections::BTreeSet;
use std::ops::Range;

use aho_corasick::AhoCorasick;
use memchr::memmem::Finder;

/// Up to this many words, a pass for each is quicker than one for all.
const FEW_WORDS: usize = 6;

pub struct Words {
    few: Vec<Finder<'static>>,
    many: Option<AhoCorasick>,
}

pub fn is_word_part(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl Words {
    pub fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Words {
        let words: BTreeSet<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
        match words.len() <= FEW_WORDS {
            true => Words { few: words.into_iter().map(|word| Finder::new(word).into_owned()).collect(), many: None },
            false => Words { few: Vec::new(), many: AhoCorasick::new(words).ok() },
        }
    }

    /// In the order of the text.
    pub fn places(&self, text: &str) -> impl Iterator<Item = Range<usize>> + use<> {
        let mut places: Vec<Range<usize>> = self.find(text).collect();
        places.sort_by_key(|span| span.start);
        places.into_iter()
    }

    pub fn are_in(&self, text: &str) -> bool {
        self.find(text).next().is_some()
    }

    fn find<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let few =
            self.few.iter().flat_map(move |it| it.find_iter(text.as_bytes()).map(|at| at..at + it.needle().len()));
        let many = self.many.iter().flat_map(move |search| search.find_overlapping_iter(text)).map(|it| it.range());
        few.chain(many)
            .filter(|span| !text[..span.start].ends_with(is_word_part) && !text[span.end..].starts_with(is_word_part))
    }
}

/// The part of its line that stands before a place.
pub fn line_before(text: &str, at: usize) -> &str {
    text[..at].rsplit('\n').next().unwrap_or_default()
}

/// Whether a place may be within a string that starts on its line.
pub fn may_be_quoted(text: &str, at: usize) -> bool {
    let line = line_before(text, at);
    line.matches('"').count() % 2 == 1 || ["\\\"", "'\"", "*/"].iter().any(|mark| line.contains(mark))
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
