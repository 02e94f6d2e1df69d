//! Options that several refactorings take.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use jrefactor_semantics::Visibility;

/// A stretch of code.
#[derive(Clone, Debug, PartialEq, Args)]
pub struct SelectionOptions {
    /// FILE:LINE:COLUMN-LINE:COLUMN, FILE:LINE-LINE, or FILE with --match
    #[arg(value_name = "SELECTION")]
    pub place: String,
    /// Select the code that has these tokens
    #[arg(long = "match", value_name = "CODE", allow_hyphen_values = true)]
    pub matching: Option<String>,
    /// Which of several matches, counting from 1
    #[arg(long, value_name = "N", requires = "matching")]
    pub nth: Option<NonZeroUsize>,
    /// Look for the match only in this member
    #[arg(long, value_name = "MEMBER", requires = "matching")]
    pub within: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum VisibilityOption {
    Public,
    Protected,
    Package,
    Private,
}

impl From<VisibilityOption> for Visibility {
    fn from(option: VisibilityOption) -> Visibility {
        match option {
            VisibilityOption::Public => Visibility::Public,
            VisibilityOption::Protected => Visibility::Protected,
            VisibilityOption::Package => Visibility::Package,
            VisibilityOption::Private => Visibility::Private,
        }
    }
}

/// Members as in `size,put(String,int)`. The list may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct MemberList(pub Vec<String>);

impl MemberList {
    pub(crate) fn parse(text: &str) -> Result<MemberList, &'static str> {
        let mut depth = 0;
        let members = text.split(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ',' && depth == 0
        });
        let members = members.map(str::trim).filter(|member| !member.is_empty()).map(String::from).collect();
        if depth == 0 { Ok(MemberList(members)) } else { Err("its parentheses do not match") }
    }
}
