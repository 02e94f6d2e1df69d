//! What the text of a method must have if a search is to find something below it.

use memchr::memmem::Finder;
use rustc_hash::FxHashSet;

use crate::generated::Kind;

/// Up to this many words, a pass for each is quicker than a look at every word of the text.
const FEW_WORDS: usize = 8;

pub(crate) enum Clues<'a> {
    /// Every text may have it.
    None,
    /// The body of a class.
    Class,
    Few(Vec<Finder<'a>>),
    Many(FxHashSet<&'a str>),
    Passing(&'a dyn Fn(&str) -> bool),
    Both(Box<[Clues<'a>; 2]>),
}

impl<'a> Clues<'a> {
    /// For the leaves that spell one of some words.
    pub fn for_words(words: &FxHashSet<&'a str>) -> Self {
        // Only names are leaves among the words that refactorings look for.
        let names = words.iter().copied().filter(|word| word.bytes().any(is_word_part));
        match names.clone().count() <= FEW_WORDS || !names.clone().all(|name| name.bytes().all(is_word_part)) {
            true => Clues::Few(names.map(Finder::new).collect()),
            false => Clues::Many(names.collect()),
        }
    }

    /// For the nodes of some kinds.
    pub fn for_kinds(is_wanted: impl Fn(Kind) -> bool) -> Self {
        let wanted = Kind::ALL.iter().filter(|&&kind| is_wanted(kind));
        if wanted.clone().all(|&kind| kind.is_member() || matches!(kind, Kind::EnumConstant | Kind::Package)) {
            return Clues::Class;
        }
        let Some(tokens) = wanted.map(|&kind| tokens_of(kind)).collect::<Option<Vec<_>>>() else { return Clues::None };
        let mut tokens = tokens.concat();
        tokens.sort_unstable();
        tokens.dedup();
        Clues::Few(tokens.into_iter().map(Finder::new).collect())
    }

    /// `has_class` says whether the method may hold one.
    pub fn are_in(&self, text: &str, has_class: &dyn Fn() -> bool) -> bool {
        let bytes = text.as_bytes();
        match self {
            Clues::None => true,
            Clues::Passing(test) => test(text),
            Clues::Class => has_class(),
            Clues::Both(both) => both.iter().all(|clues| clues.are_in(text, has_class)),
            Clues::Few(finders) => finders.iter().any(|finder| {
                let needle = finder.needle();
                let joins = |edge: Option<&u8>, next: Option<&u8>| {
                    edge.zip(next).is_some_and(|(&edge, &next)| is_word_part(edge) && next.is_ascii_alphanumeric())
                };
                finder.find_iter(bytes).any(|at| {
                    !joins(needle.first(), bytes[..at].last()) && !joins(needle.last(), bytes.get(at + needle.len()))
                })
            }),
            Clues::Many(words) => {
                let mut runs = text.split(|letter: char| !is_word_part(letter as u8)).filter(|run| !run.is_empty());
                !text.is_ascii() || runs.any(|run| words.contains(run))
            }
        }
    }
}

fn is_word_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// Tokens of which a method has one if it holds a node of this kind; `None` if there is no such short list.
fn tokens_of(kind: Kind) -> Option<&'static [&'static str]> {
    Some(match kind {
        Kind::Lambda => &["->"],
        Kind::MethodReference | Kind::ConstructorReference => &["::"],
        Kind::ThisCall => &["this"],
        Kind::SuperCall => &["super"],
        Kind::ResourceVariable | Kind::ResourceValue | Kind::Try => &["try"],
        Kind::ForEach => &["for"],
        Kind::TypePattern => &["instanceof", "case"],
        Kind::StringLiteral | Kind::TextBlock => &["\""],
        Kind::Annotation => &["@"],
        Kind::New => &["new"],
        Kind::Class => &["class"],
        Kind::EnumConstant => &["enum"],
        _ => return None,
    })
}
