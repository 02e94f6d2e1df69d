//! Reads a pattern or a replacement. `$name` is a name to Java, so the Java parser does the work.

use std::ops::Range;

use jrefactor_java::{Document, Field, FileId, Kind, Node, NodeId, SyntaxError, identifier_value, token_spans};
use jrefactor_problems::{Lines, Place, Problem, ProblemCode};

/// This bounds the depth of every walk over a pattern.
const MOST_TOKENS: usize = 1000;

/// `$name;` is no statement, so it is parsed as `$name$();`. No hole that a user writes ends in `$`.
const PADDING: &str = "$()";

/// After these tokens, a name before a semicolon is an expression or a statement, and so may be padded.
const BEFORE_STATEMENT: [&str; 8] = ["{", "}", ";", ")", ":", "->", "else", "do"];

/// What a pattern is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Expression,
    Statements,
    Annotation,
}

impl Sort {
    /// The text before and after code of this sort that makes a file of it.
    fn frame(self) -> (&'static str, &'static str) {
        match self {
            Sort::Expression => ("class C { void m() { throw ", "\n; } }"),
            Sort::Statements => ("class C { void m() { ", "\n} }"),
            Sort::Annotation => ("class C { ", "\nvoid m() {} }"),
        }
    }

    fn root_in(self, unit: Node<'_>) -> Option<Node<'_>> {
        let method = only(only(unit, Field::Members)?, Field::Members)?;
        match self {
            Sort::Expression => only(method, Field::Body)?.get(Field::Value),
            Sort::Statements => method.get(Field::Body),
            Sort::Annotation => only(method, Field::Modifiers).filter(|modifier| modifier.is(Kind::Annotation)),
        }
    }

    fn in_words(self) -> &'static str {
        match self {
            Sort::Expression => "one expression",
            Sort::Statements => "statements",
            Sort::Annotation => "one annotation",
        }
    }
}

pub(super) fn only(node: Node<'_>, field: Field) -> Option<Node<'_>> {
    node.list(field).next().filter(|_| node.list(field).len() == 1)
}

/// `$name` or `$$$name`, at one of its places.
#[derive(Clone, Copy, Debug)]
pub struct Hole<'a> {
    /// With its dollar signs.
    pub name: &'a str,
    /// An expression, a statement, a type, the leaf of a name, or for a run the element of an annotation.
    pub node: Node<'a>,
}

impl<'a> Hole<'a> {
    /// The hole that a node of a template is.
    pub fn at(node: Node<'a>) -> Option<Hole<'a>> {
        let inner = || Hole::at(node.get(Field::Value)?);
        let name = match node.kind() {
            Kind::Name | Kind::TypeName => node.name(),
            Kind::Text if node.role() != Some(Field::Text) => node.text(),
            Kind::Call => node.name().strip_suffix('$')?,
            Kind::ExpressionStatement => inner()?.name,
            Kind::ElementValue if node.name() == "value" => inner().filter(|hole| hole.is_run())?.name,
            _ => return None,
        };
        name.starts_with('$').then_some(Hole { name, node })
    }

    pub fn is_run(self) -> bool {
        self.name.starts_with("$$$")
    }

    pub fn is_statement(self) -> bool {
        self.node.kind().is_statement()
    }

    fn in_words(self) -> &'static str {
        match (self.is_statement(), self.is_run()) {
            (true, true) => "statements",
            (true, false) => "a statement",
            (false, true) if self.node.is(Kind::ElementValue) => "the elements of an annotation",
            (false, true) => "expressions",
            (false, false) => "an expression, a type or a name",
        }
    }
}

/// A node of a template and those below it, parents first. Holes have no parts, and doc comments do not count.
pub fn parts_of(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut walk = root.descendants();
    std::iter::from_fn(move || {
        let node = walk.next()?;
        if Hole::at(node).is_some() || node.role() == Some(Field::Doc) {
            walk.skip_children();
        }
        Some(node)
    })
}

/// Parsed code with holes.
pub struct Template {
    pub sort: Sort,
    document: Document,
    root: NodeId,
    source: Source,
}

/// What the user wrote.
struct Source {
    /// What messages call it.
    title: &'static str,
    text: String,
    tokens: Vec<Range<usize>>,
    /// Where [`PADDING`] goes, in order.
    paddings: Vec<usize>,
}

impl Template {
    pub(super) fn of_pattern(text: &str) -> Result<Template, Problem> {
        let source = Source::read("pattern", text)?;
        let sorts: &[Sort] = match source.tokens.first().map(|token| &text[token.clone()]) {
            None => return Err(source.fault(0..text.len(), "the pattern is empty")),
            Some("@") => &[Sort::Annotation, Sort::Statements],
            Some("switch") => &[Sort::Statements, Sort::Expression],
            Some(_) => &[Sort::Expression, Sort::Statements],
        };
        let template = source.parse_as_any(sorts, FileId(u32::MAX))?;
        template.check_holes(&template)?;
        Ok(template)
    }

    /// Reads what is to take this pattern's place. Nothing at all may take that of statements or an annotation.
    pub fn replacement(&self, text: &str) -> Result<Template, Problem> {
        let source = Source::read("replacement", text)?;
        let is_deletion = source.tokens.is_empty() && self.sort != Sort::Expression;
        let sorts = [if is_deletion { Sort::Statements } else { self.sort }, Sort::Expression, Sort::Statements];
        let template = source.parse_as_any(&sorts, FileId(u32::MAX - 1))?;
        if template.sort != sorts[0] {
            let message = format!("the replacement must be {}, as the pattern is", self.sort.in_words());
            let hint = "a statement ends in `;`, and an expression does not";
            return Err(template.source.fault(0..text.len(), &message).hint(hint));
        }
        template.check_holes(self)?;
        Ok(template)
    }

    /// The expression, the annotation, or the list of statements.
    pub fn root(&self) -> Node<'_> {
        self.document.ast().node(self.root)
    }

    /// In the order of the text.
    pub fn holes(&self) -> impl Iterator<Item = Hole<'_>> {
        parts_of(self.root()).filter_map(Hole::at)
    }

    /// The first place of a hole.
    pub fn hole(&self, name: &str) -> Option<Hole<'_>> {
        self.holes().find(|hole| hole.name == name)
    }

    /// Each hole must stand where what it holds in the pattern can stand.
    fn check_holes(&self, pattern: &Template) -> Result<(), Problem> {
        for hole in self.holes() {
            let name = hole.name;
            let takes_run = hole.node.container().is_some_and(|it| it.is(Kind::List))
                && (hole.is_statement() || matches!(hole.node.role(), Some(Field::Arguments | Field::Elements)));
            let is_one_expression = |first: Hole<'_>| !first.is_run() && first.node.kind().is_expression();
            let message = match pattern.hole(name) {
                None => format!("the pattern has no hole `{name}`"),
                Some(_) if hole.is_run() && !takes_run => {
                    format!("`{name}` is a run, which stands among arguments or, as `{name};`, among statements")
                }
                Some(first) if first.in_words() != hole.in_words() && !is_one_expression(first) => {
                    format!("`{name}` holds {}, which cannot stand here", first.in_words())
                }
                Some(_) => continue,
            };
            let span = self.document.span(hole.node.id()).unwrap_or_default();
            let start = self.source.position(self.sort, span.start);
            return Err(self.source.fault(start..self.source.position(self.sort, span.start + name.len()), &message));
        }
        Ok(())
    }
}

impl Source {
    fn read(title: &'static str, text: &str) -> Result<Source, Problem> {
        let mut source = Source { title, text: text.to_owned(), tokens: Vec::new(), paddings: Vec::new() };
        source.tokens = token_spans(text).map_err(|error| source.fault(error.span, &error.message))?;
        if let Some(token) = source.tokens.get(MOST_TOKENS) {
            return Err(source.fault(token.clone(), &format!("the {title} has more than {MOST_TOKENS} tokens")));
        }
        let words: Vec<_> = source.tokens.iter().map(|token| identifier_value(&text[token.clone()])).collect();
        let words: Vec<&str> = words.iter().map(|word| &**word).collect();
        source.check_brackets(&words)?;
        for (index, word) in words.iter().enumerate().filter(|(_, word)| word.starts_with('$')) {
            let name = word.strip_prefix("$$$").unwrap_or(&word[1..]);
            if name.is_empty() || name.contains('$') {
                return Err(source.fault(source.tokens[index].clone(), "a hole is written `$name` or `$$$name`"));
            }
            if words.get(index + 1) == Some(&";") && (index == 0 || BEFORE_STATEMENT.contains(&words[index - 1])) {
                source.paddings.push(source.tokens[index].end);
            }
        }
        Ok(source)
    }

    /// The parser would pair a stray bracket with one of the frame, and blame another place.
    fn check_brackets(&self, words: &[&str]) -> Result<(), Problem> {
        let mut open = Vec::new();
        for (&word, token) in words.iter().zip(&self.tokens) {
            match word {
                "(" | "[" | "{" => open.push((word, token)),
                ")" | "]" | "}" => match (open.pop(), word) {
                    (Some(("(", _)), ")") | (Some(("[", _)), "]") | (Some(("{", _)), "}") => {}
                    (None, _) => return Err(self.fault(token.clone(), &format!("this `{word}` closes nothing"))),
                    (Some((other, _)), _) => {
                        return Err(self.fault(token.clone(), &format!("this `{word}` cannot close a `{other}`")));
                    }
                },
                _ => {}
            }
        }
        open.pop()
            .map_or(Ok(()), |(word, token)| Err(self.fault(token.clone(), &format!("this `{word}` is not closed"))))
    }

    /// If it is of none of the sorts, the error is that of the first one that gets furthest.
    fn parse_as_any(self, sorts: &[Sort], file: FileId) -> Result<Template, Problem> {
        let mut errors = Vec::new();
        for &sort in sorts {
            match self.parse_as(sort, file) {
                Ok((document, root)) => return Ok(Template { sort, document, root, source: self }),
                Err(error) => errors.push(error),
            }
        }
        let furthest = errors.into_iter().rev().max_by_key(|error| error.span.start);
        let SyntaxError { span, message } = furthest.unwrap_or(SyntaxError { span: 0..0, message: String::new() });
        Err(self.fault(span, &message))
    }

    fn parse_as(&self, sort: Sort, file: FileId) -> Result<(Document, NodeId), SyntaxError> {
        let (before, after) = sort.frame();
        let mut padded = self.text.clone();
        self.paddings.iter().rev().for_each(|&at| padded.insert_str(at, PADDING));
        let document = Document::parse(file, &format!("{before}{padded}{after}")).map_err(|error| {
            let span = self.position(sort, error.span.start)..self.position(sort, error.span.end);
            let message = match error.message.split_once(", found ") {
                Some((wanted, _)) if span.is_empty() => format!("{wanted}, found the end of the {}", self.title),
                _ => error.message.replace("$`", "`"),
            };
            SyntaxError { span, message }
        })?;
        let root = sort.root_in(document.ast().root()).map(Node::id);
        let misfit = || SyntaxError { span: 0..self.text.len(), message: format!("expected {}", sort.in_words()) };
        Ok((document, root.ok_or_else(misfit)?))
    }

    /// The byte of the user's text for one of the framed and padded text.
    fn position(&self, sort: Sort, framed: usize) -> usize {
        let unpad =
            |at: usize, &padding: &usize| if at > padding { padding.max(at.saturating_sub(PADDING.len())) } else { at };
        self.paddings.iter().fold(framed.saturating_sub(sort.frame().0.len()), unpad).min(self.text.len())
    }

    fn fault(&self, span: Range<usize>, message: &str) -> Problem {
        Problem::bad_request(ProblemCode::BadPattern, message).at(Place::new(self.title, &Lines::new(&self.text), span))
    }
}
