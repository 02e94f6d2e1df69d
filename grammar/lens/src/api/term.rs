//! Values of the data types that a program declares.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::Error;
use super::reader::Reader;
use crate::syntax::strings;
use crate::tree::Tag;

/// A source or a view. It parses from, and displays as, the text that Haskell's `show` gives.
///
/// A term may be of any depth: nothing here overflows the stack, not even dropping it.
///
/// ```
/// use retentive_lens::Term;
///
/// let term = Term::node("Lit", [Term::from("minus one"), Term::from(-1)]);
/// assert_eq!(term.to_string(), r#"Lit "minus one" (-1)"#);
/// assert_eq!(term.to_string().parse(), Ok(term));
/// ```
#[non_exhaustive]
pub enum Term {
    /// A `String`.
    Text(String),
    /// An `Int`.
    Int(i64),
    /// A value of a built-in list type, such as `[T]`.
    List(Vec<Term>),
    /// A constructor and its fields.
    Node(String, Vec<Term>),
}

impl Term {
    /// A constructor applied to its fields.
    pub fn node(constructor: &str, fields: impl IntoIterator<Item = Term>) -> Term {
        Term::Node(constructor.to_owned(), fields.into_iter().collect())
    }

    /// The fields of a constructor or the items of a list. Each step of a path is a position among them.
    pub fn children(&self) -> &[Term] {
        match self {
            Term::List(children) | Term::Node(_, children) => children,
            Term::Text(_) | Term::Int(_) => &[],
        }
    }

    pub(crate) fn leaf(tag: Tag, text: &str) -> Term {
        let value = if tag == Tag::INT { text.parse().ok() } else { None };
        value.map_or_else(|| Term::from(text), Term::Int)
    }

    /// In the pattern of a region: a subtree that is left out.
    pub(crate) fn wildcard() -> Term {
        Term::node("_", [])
    }

    /// In the pattern of a region: all the items of a list, however many.
    pub(crate) fn all_items() -> Term {
        Term::node("_..", [])
    }

    /// Whether two terms are the same apart from their children.
    pub(crate) fn same_top(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Text(left), Term::Text(right)) | (Term::Node(left, _), Term::Node(right, _)) => left == right,
            (Term::Int(left), Term::Int(right)) => left == right,
            (Term::List(_), Term::List(_)) => true,
            _ => false,
        }
    }

    fn needs_parentheses(&self) -> bool {
        match self {
            Term::Int(value) => *value < 0,
            Term::Node(_, fields) => !fields.is_empty(),
            Term::Text(_) | Term::List(_) => false,
        }
    }
}

impl From<&str> for Term {
    fn from(text: &str) -> Term {
        Term::Text(text.to_owned())
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term::Int(value)
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Term, Error> {
        Reader::read(text, |reader| Ok(reader.whole_term()?.term))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Text(text) => strings::write(text, formatter),
            Term::Int(value) => write!(formatter, "{value}"),
            Term::List(items) => {
                formatter.write_char('[')?;
                for (index, item) in items.iter().enumerate() {
                    formatter.write_str(if index > 0 { "," } else { "" })?;
                    crate::deeper(|| fmt::Display::fmt(item, formatter))?;
                }
                formatter.write_char(']')
            }
            Term::Node(name, fields) => {
                formatter.write_str(name)?;
                for field in fields {
                    let (before, after) = if field.needs_parentheses() { (" (", ")") } else { (" ", "") };
                    formatter.write_str(before)?;
                    crate::deeper(|| fmt::Display::fmt(field, formatter))?;
                    formatter.write_str(after)?;
                }
                Ok(())
            }
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Clone for Term {
    fn clone(&self) -> Term {
        crate::deeper(|| match self {
            Term::Text(text) => Term::Text(text.clone()),
            Term::Int(value) => Term::Int(*value),
            Term::List(items) => Term::List(items.clone()),
            Term::Node(name, fields) => Term::Node(name.clone(), fields.clone()),
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.same_top(other) && crate::deeper(|| self.children() == other.children())
    }
}

impl Eq for Term {}

impl Drop for Term {
    fn drop(&mut self) {
        let (Term::List(pending) | Term::Node(_, pending)) = self else { return };
        while let Some(mut term) = pending.pop() {
            if let Term::List(children) | Term::Node(_, children) = &mut term {
                pending.append(children);
            }
        }
    }
}
