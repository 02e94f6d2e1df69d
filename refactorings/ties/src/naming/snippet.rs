//! One text that a framework reads, and where its parts are written.

use std::ops::Range;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Declaration, Program};

use crate::consequences::Text;

/// A constant may be made of others, and doubling would fill the memory.
const MOST_PARTS: usize = 1000;

/// Escapes are padded with blanks, so that offsets within a piece are those of its source.
#[derive(Default)]
pub struct Snippet {
    pub text: String,
    pieces: Vec<Piece>,
    /// Some of it is computed at run time.
    pub is_partial: bool,
}

struct Piece {
    span: Range<usize>,
    source: Text,
    offset: usize,
}

const JAVA_ESCAPES: [(&str, &str); 6] =
    [("\\\\", "  "), ("\\\"", " \""), ("\\'", " '"), ("\\n", "  "), ("\\t", "  "), ("\\r", "  ")];
const XML_ESCAPES: [(&str, &str); 5] =
    [("&lt;", "<   "), ("&gt;", ">   "), ("&quot;", "\"     "), ("&apos;", "'     "), ("&amp;", "&    ")];

impl Snippet {
    pub fn of_file(source: Text, text: &str, spans: impl IntoIterator<Item = Range<usize>>) -> Snippet {
        let mut snippet = Snippet::default();
        for span in spans {
            snippet.push(source, text, span, &XML_ESCAPES);
            snippet.text.push(' ');
        }
        snippet
    }

    /// The literals that an expression joins. Those of constants count only `through_constants`.
    pub fn of_expression<'p>(program: &Program<'p>, expression: Node<'p>, through_constants: bool) -> Snippet {
        let (mut snippet, mut open) = (Snippet::default(), vec![expression]);
        for _ in 0..MOST_PARTS {
            let Some(node) = open.pop() else { return snippet };
            match (node.kind(), node.child(0)) {
                (Kind::StringLiteral | Kind::TextBlock, Some(leaf)) => {
                    let quote = usize::from(node.is(Kind::StringLiteral));
                    let span = quote..leaf.text().len() - quote;
                    snippet.push(Text::Literal(leaf.into()), leaf.text(), span, &JAVA_ESCAPES);
                }
                (Kind::Binary, _) => open.extend(node.get(Field::Right).into_iter().chain(node.get(Field::Left))),
                (Kind::ArrayInitializer, _) => open.extend(node.list(Field::Elements).rev()),
                _ => match fixed_value(program, node).filter(|_| through_constants) {
                    Some(value) => open.push(value),
                    None => {
                        snippet.text.push('\0');
                        snippet.is_partial = true;
                    }
                },
            }
            if node.parent().is_some_and(|parent| parent.is(Kind::ArrayInitializer)) {
                snippet.text.push(' ');
            }
        }
        Snippet { is_partial: true, ..snippet }
    }

    fn push(&mut self, source: Text, text: &str, span: Range<usize>, escapes: &[(&str, &str)]) {
        let start = self.text.len();
        let plain = escapes.iter().fold(text[span.clone()].to_owned(), |text, (from, to)| text.replace(from, to));
        self.text.push_str(&plain);
        self.pieces.push(Piece { span: start..self.text.len(), source, offset: span.start });
    }

    /// All of it but the blanks around.
    pub fn all(&self) -> Range<usize> {
        let end = self.text.trim_end().len();
        end - self.text.trim().len()..end
    }

    /// Where the parts of a span are written.
    pub fn sources(&self, span: Range<usize>) -> impl Iterator<Item = (Text, Range<usize>)> {
        let first = self.pieces.partition_point(|piece| piece.span.end <= span.start);
        self.pieces[first..].iter().take_while(move |piece| piece.span.start < span.end).map(move |piece| {
            let shifted = |at: usize| at.clamp(piece.span.start, piece.span.end) - piece.span.start + piece.offset;
            (piece.source, shifted(span.start)..shifted(span.end))
        })
    }
}

/// The initialiser of the variable that an expression names, if that is its only value.
pub fn fixed_value<'p>(program: &Program<'p>, name: Node<'p>) -> Option<Node<'p>> {
    let variable = program.referent(name).filter(|_| matches!(name.kind(), Kind::Name | Kind::FieldAccess))?;
    let is_fixed = match variable {
        Declaration::Field(field) => field.modifiers().is_final,
        Declaration::Local(node) => program.is_effectively_final(node),
        _ => false,
    };
    variable.node().filter(|_| is_fixed)?.get(Field::Initializer)
}
