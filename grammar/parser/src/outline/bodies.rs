//! Where the body of a method ends, found without reading its tokens.

use crate::Span;
use crate::lexer::Lexed;
use crate::token::{block_comment_length, line_length, quoted_length, text_block_length};

/// What tells where a body ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    Braces,
    /// For a file whose braces do not match, as while a method is being typed.
    Indentation,
}

impl Ends {
    /// The end of the body that opens at `brace`, in a member that begins at `start`. It notes the comments on the way.
    pub(super) fn pass_over(self, text: &str, start: usize, brace: usize, lexed: &mut Lexed) -> Option<usize> {
        let before = (lexed.comments.len(), lexed.text_blocks.len());
        let forget = |lexed: &mut Lexed| {
            lexed.comments.truncate(before.0);
            lexed.text_blocks.truncate(before.1);
        };
        let end = scan(text.as_bytes(), brace, lexed, true);
        let is_in_line =
            |end: usize| !text[brace..end].contains(['\n', '\r']) || indent_at(text, end - 1) == indent_at(text, start);
        if end.is_some_and(|end| self == Ends::Braces || is_in_line(end)) {
            return end;
        }
        forget(lexed);
        let end = (self == Ends::Indentation).then(|| end_by_indentation(text, indent_at(text, start), brace))?;
        scan(&text.as_bytes()[..end], brace, lexed, false);
        Some(end)
    }
}

/// Notes the comments and text blocks from an opening brace on, up to the end of the text or else of its partner.
fn scan(text: &[u8], brace: usize, lexed: &mut Lexed, stops_at_partner: bool) -> Option<usize> {
    const MATTERS: [bool; 256] = {
        let mut matters = [false; 256];
        (matters[b'{' as usize], matters[b'}' as usize], matters[b'/' as usize]) = (true, true, true);
        (matters[b'"' as usize], matters[b'\'' as usize]) = (true, true);
        matters
    };
    let (mut at, mut depth) = (brace, 0_isize);
    loop {
        at += text[at..].iter().position(|&byte| MATTERS[usize::from(byte)])?;
        let mut note = |spans: fn(&mut Lexed) -> &mut Vec<Span>, length: usize| {
            spans(lexed).push(Span::new(at..at + length));
            length
        };
        // What is not closed is left for the parser to report.
        at += match &text[at..] {
            [b'/', b'/', rest @ ..] => note(|it| &mut it.comments, 2 + line_length(rest)),
            [b'/', b'*', rest @ ..] => block_comment_length(rest).map_or(2, |n| note(|it| &mut it.comments, 2 + n)),
            [b'"', b'"', b'"', rest @ ..] => {
                text_block_length(rest).map_or(3, |length| note(|it| &mut it.text_blocks, 3 + length))
            }
            [quote @ (b'"' | b'\''), rest @ ..] => 1 + quoted_length(rest, *quote).unwrap_or(0),
            [b'}', ..] if depth == 1 && stops_at_partner => return Some(at + 1),
            other => {
                depth += isize::from(other[0] == b'{') - isize::from(other[0] == b'}');
                1
            }
        };
    }
}

/// How many blanks begin the line that a position is on.
fn indent_at(text: &str, position: usize) -> usize {
    let line = &text[text[..position].rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The first closing brace that is no deeper than the member's header. If other code comes first, the body has none,
/// and ends with its last line.
fn end_by_indentation(text: &str, indent: usize, brace: usize) -> usize {
    let mut lines = text[brace..].split_inclusive(['\n', '\r']);
    let mut position = brace + lines.next().map_or(0, str::len);
    let mut end = position;
    for line in lines {
        let code = line.trim_start_matches([' ', '\t']);
        let own_indent = line.len() - code.len();
        if own_indent == indent && code.starts_with('}') {
            return position + indent + 1;
        }
        position += line.len();
        if own_indent > indent && !code.trim_ascii().is_empty() {
            end = position;
        } else if !code.trim_ascii().is_empty() && !code.starts_with("//") {
            break;
        }
    }
    end + usize::from(text[..end].ends_with('\r') && text[end..].starts_with('\n'))
}
