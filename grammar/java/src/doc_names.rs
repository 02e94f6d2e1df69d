//! In the doc comment of its own declaration, `{@code n}` names the parameter `n`, and follows it when that is renamed.

use std::ops::Range;

use crate::document::Document;
use crate::draft::{Draft, DraftFile};
use crate::generated::{Field, Kind};
use crate::node::Node;

/// The places in `result`, which was printed from `file`, that still have the old name of a parameter, with its new one.
pub(crate) fn stale<'a>(draft: &Draft<'_>, file: &'a DraftFile, result: &Document) -> Vec<(Range<usize>, &'a str)> {
    let mut found = Vec::new();
    for name in file.new_nodes().filter(|it| it.is(Kind::Text)) {
        let Some((doc, old)) = doc_of_parameter(name, result).zip(former_text(draft, name)) else { continue };
        let text = &result.text()[doc.clone()];
        for code in code_spans(text) {
            let mentions = mentions(&text[code.clone()], old).map(|at| doc.start + code.start + at);
            found.extend(mentions.map(|at| (at..at + old.len(), name.text())));
        }
    }
    found
}

fn doc_of_parameter(name: Node<'_>, result: &Document) -> Option<Range<usize>> {
    let parameter = name.parent().filter(|it| matches!(it.kind(), Kind::Parameter | Kind::TypeParameter))?;
    let doc = parameter.parent()?.get(Field::Doc).filter(|it| it.is_attached())?;
    let tree = result.ast().tree();
    result.span(tree.follow(tree.root(), &doc.ast().tree().path(doc.id()))?)
}

fn former_text<'d>(draft: &Draft<'d>, name: Node<'_>) -> Option<&'d str> {
    let old = draft.predecessor(name)?;
    let text = draft.documents().document(old.file)?.ast().node(old.node).text();
    Some(text).filter(|&text| !text.is_empty() && text != name.text())
}

/// The code within the sentences of a doc comment. An example has variables of its own, and is left out.
fn code_spans(doc: &str) -> Vec<Range<usize>> {
    let quotes = doc.starts_with("///").then_some(("`", "`"));
    let mut spans = Vec::new();
    for (open, close) in [("{@code", "}"), ("<code>", "</code>")].into_iter().chain(quotes) {
        let mut from = 0;
        while let Some(start) = doc[from..].find(open).map(|at| from + at + open.len())
            && let Some(end) = doc[start..].find(close).map(|at| start + at)
        {
            let before = &doc[..start];
            let is_example = before.rfind("<pre") > before.rfind("</pre>") || before.matches("```").count() % 2 == 1;
            spans.extend((!is_example && !doc[start..end].contains([';', '{'])).then_some(start..end));
            from = end + close.len();
        }
    }
    spans
}

/// Where some code has a variable of this name, and not a member, a method or a word in a string.
fn mentions<'a>(code: &'a str, name: &'a str) -> impl Iterator<Item = usize> + 'a {
    let is_part = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    code.match_indices(name).map(|(at, _)| at).filter(move |&at| {
        let (before, after) = (&code[..at], &code[at + name.len()..]);
        !before.ends_with(|letter| is_part(letter) || matches!(letter, '.' | '#' | '@' | '\\' | '\''))
            && !after.starts_with(|letter| is_part(letter) || letter == '(')
            && before.matches('"').count() % 2 == 0
    })
}
