//! Bounds on what is parsed of one file. They keep its trees, and the walks over those, within a few gigabytes.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::SyntaxError;

#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub tokens: usize,
    subject: &'static str,
}

/// One method or field can nest as deeply as it is long, which costs over a kilobyte of stack for each token.
pub(crate) const MEMBER: Limit = Limit { tokens: 1_000_000, subject: "this method" };
pub(crate) const OUTLINE: Limit = Limit { subject: "the code outside methods", ..MEMBER };
pub(crate) const FILE: Limit = Limit { tokens: 4_000_000, subject: "the code that is needed of this file" };
/// For tokens that no tree is made of.
pub(crate) const NONE: Limit = Limit { tokens: usize::MAX, ..FILE };

impl Limit {
    pub fn error(self, span: Range<usize>) -> SyntaxError {
        let Limit { tokens, subject } = self;
        SyntaxError::new(
            span,
            format!("{subject} has more than {} million tokens, which is the limit", tokens / 1_000_000),
        )
    }
}

/// Counts the tokens of the methods of one file as they are parsed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally(Arc<AtomicUsize>);

impl Tally {
    pub fn add(&self, tokens: usize, span: Range<usize>) -> Result<(), SyntaxError> {
        let total = self.0.fetch_add(tokens, Ordering::Relaxed).saturating_add(tokens);
        if total > FILE.tokens { Err(FILE.error(span)) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use retentive_lens::Tree;

    use super::*;
    use crate::{parse, parse_member, parse_outline};

    #[test]
    fn turns_down_a_giant_method_and_a_giant_field() {
        let filling = ";".repeat(MEMBER.tokens);
        let method = parse(&format!("class A {{ void m() {{ {filling} }} }}")).unwrap_err();
        assert_eq!(method.message, "this method has more than 1 million tokens, which is the limit");
        let field = parse(&format!("class A {{ Runnable r = () -> {{ {filling} }}; }}")).unwrap_err();
        assert!(field.message.starts_with("the code outside methods has more than 1 million"));
    }

    #[test]
    fn the_methods_of_a_file_share_one_limit() {
        let text = Arc::new("class A { void m() { a(); } void n() { b(); } }".to_owned());
        let (_, members) = parse_outline(&text).unwrap();
        members[0].tally.add(FILE.tokens - 15, 0..0).unwrap();
        let faults: Vec<_> = members.iter().map(|it| parse_member(it, Tree::over(text.clone(), 0)).fault).collect();
        assert!(faults[0].is_none());
        assert!(faults[1].as_ref().unwrap().error.message.contains("4 million tokens"));
    }
}
