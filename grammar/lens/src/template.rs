//! The default text of constructors, for a printer to use where no old source gives any.

/// How many items a list may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// `*`
    Any,
    /// `?`
    AtMostOne,
    /// `+`
    AtLeastOne,
}

impl Count {
    #[inline]
    pub(crate) fn allows(self, length: usize) -> bool {
        match self {
            Count::Any => true,
            Count::AtMostOne => length <= 1,
            Count::AtLeastOne => length >= 1,
        }
    }
}

/// The tokens that a constructor declares.
#[derive(Clone, Debug)]
pub enum Template {
    /// The text before each field, and after the last.
    Fixed(Vec<String>),
    /// The constructor holds a list.
    Repeated(Repetition),
}

/// The tokens of a constructor declared as `Name "before" {"open" Item "close" / "separator"}* "after"`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repetition {
    /// Always comes first.
    pub before: String,
    /// Precedes the first item, if there is one.
    pub open: String,
    /// Stands between two items.
    pub separator: String,
    /// Follows the last item, if there is one.
    pub close: String,
    /// Always comes last.
    pub after: String,
    /// How many items there may be.
    pub count: Count,
}
