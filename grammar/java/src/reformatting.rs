//! Whether another tool's version of a file is still the same program, with the same comments.
//!
//! Beyond layout, a formatter may order imports and modifiers, drop unused imports, and wrap comments and string literals.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{BinaryOperator, Document, Field, Kind, Node, Syntax, deeper};

/// What a formatter has done beyond that.
pub struct Alteration {
    /// In the text that it was given.
    pub span: Range<usize>,
    pub what: &'static str,
}

/// The first alteration. `is_in_package` tells whether the file's own package has a type of some name.
pub fn alteration(before: &Document, after: &Document, is_in_package: &dyn Fn(&str) -> bool) -> Option<Alteration> {
    let (old, new) = (before.ast().root(), after.ast().root());
    let at = |node: Node<'_>, what| {
        let span = std::iter::once(node).chain(node.ancestors()).find_map(|it| before.span(it.id()));
        Alteration { span: span.unwrap_or_default(), what }
    };
    let code = difference(old, new).map(|node| at(node, "change this code"));
    code.or_else(|| has_new_import(old, new).then_some(Alteration { span: 0..0, what: "add an import" }))
        .or_else(|| lost_import(old, new, is_in_package).map(|node| at(node, "drop this import")))
        .or_else(|| lost_comment(before, after).map(|span| Alteration { span, what: "lose words of this comment" }))
}

/// The old node at which two trees part, imports and doc comments aside.
fn difference<'a>(old: Node<'a>, new: Node<'_>) -> Option<Node<'a>> {
    if old.same_syntax(new) || matches!(old.role(), Some(Field::Imports | Field::Doc)) {
        return None;
    }
    if is_sum(old) || is_sum(new) {
        let (old_terms, new_terms) = (terms(old), terms(new));
        let mut pairs = old_terms.iter().zip(&new_terms);
        let differing = pairs.find_map(|pair| match pair {
            (Term::Other(one), Term::Other(other)) => deeper(|| difference(*one, *other)),
            (Term::Text(one), Term::Text(other)) if one == other => None,
            _ => Some(old),
        });
        return differing.or((old_terms.len() != new_terms.len()).then_some(old));
    }
    if old.kind() != new.kind() || old.len() != new.len() || old.is_empty() {
        return Some(old);
    }
    ordered_children(old).into_iter().zip(ordered_children(new)).find_map(|(old, new)| deeper(|| difference(old, new)))
}

/// Keywords come in a fixed order. Annotations keep theirs, which reflection shows.
fn ordered_children(node: Node<'_>) -> Vec<Node<'_>> {
    let mut children: Vec<Node<'_>> = node.children().collect();
    if node.is(Kind::List) && node.role() == Some(Field::Modifiers) {
        children.sort_by_key(|it| it.kind() as usize);
    }
    children
}

enum Term<'a> {
    /// The content of string literals that follow one another.
    Text(String),
    Other(Node<'a>),
}

fn is_sum(node: Node<'_>) -> bool {
    node.is(Kind::Binary) && matches!(node.syntax(), Syntax::Binary { operator: BinaryOperator::Add, .. })
}

fn terms(sum: Node<'_>) -> Vec<Term<'_>> {
    let spine: Vec<Node<'_>> =
        std::iter::successors(Some(sum), |&it| it.get(Field::Left).filter(|_| is_sum(it))).collect();
    let mut terms = Vec::new();
    for operand in spine.into_iter().rev().filter_map(|it| if is_sum(it) { it.get(Field::Right) } else { Some(it) }) {
        match (content(operand), terms.last_mut()) {
            (Some(more), Some(Term::Text(text))) if !splits_escape(text, more) => text.push_str(more),
            (Some(text), _) => terms.push(Term::Text(text.to_owned())),
            (None, _) => terms.push(Term::Other(operand)),
        }
    }
    terms
}

fn content(literal: Node<'_>) -> Option<&str> {
    literal.is(Kind::StringLiteral).then(|| literal.child(0)?.text().strip_prefix('"')?.strip_suffix('"'))?
}

/// `"\1" + "2"` is not `"\12"`.
fn splits_escape(first: &str, second: &str) -> bool {
    let is_octal = |letter: char| letter.is_digit(8);
    let stem = first.trim_end_matches(is_octal);
    stem.ends_with('\\') && (1..3).contains(&(first.len() - stem.len())) && second.starts_with(is_octal)
}

/// The kind of an import, and its names.
fn spelling(import: Node<'_>) -> (Kind, Vec<&str>) {
    (import.kind(), import.descendants().filter(|it| it.is(Kind::Text)).map(Node::text).collect())
}

fn has_new_import(old: Node<'_>, new: Node<'_>) -> bool {
    let known: FxHashSet<_> = old.list(Field::Imports).map(spelling).collect();
    new.list(Field::Imports).any(|it| !known.contains(&spelling(it)))
}

fn lost_import<'a>(old: Node<'a>, new: Node<'_>, is_in_package: &dyn Fn(&str) -> bool) -> Option<Node<'a>> {
    let kept: FxHashSet<_> = new.list(Field::Imports).map(spelling).collect();
    let package = old.get(Field::Package).and_then(|it| it.get(Field::Path)).map(|it| spelling(it).1);
    let has_wildcard = kept.iter().any(|(kind, _)| matches!(kind, Kind::OnDemandImport | Kind::StaticOnDemandImport));
    let is_needed = |import: Node<'a>| match (import.kind(), spelling(import).1.split_last()) {
        (Kind::TypeImport, Some((_, path))) if package.as_deref() == Some(path) => false,
        (Kind::TypeImport, Some((name, ["java", "lang"]))) if !has_wildcard && !is_in_package(name) => false,
        (Kind::TypeImport | Kind::StaticImport, Some((name, _))) => has_simple_name(old, name),
        _ => true,
    };
    old.list(Field::Imports).find(|&import| !kept.contains(&spelling(import)) && is_needed(import))
}

fn has_simple_name(unit: Node<'_>, name: &str) -> bool {
    let names = unit.ast().nodes_of(|kind| matches!(kind, Kind::Name | Kind::TypeName | Kind::Call));
    let mut simple = names.filter(|it| it.name() == name && it.get(Field::Receiver).is_none());
    simple.any(|it| !it.ancestors().any(|above| above.kind().is_import()))
}

fn lost_comment(before: &Document, after: &Document) -> Option<Range<usize>> {
    let mut left: FxHashMap<&str, usize> = FxHashMap::default();
    after.comments().flat_map(|span| words(&after.text()[span])).for_each(|word| *left.entry(word).or_default() += 1);
    let mut take = |word: &str| left.get_mut(word).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    before.comments().find(|span| !words(&before.text()[span.clone()]).all(&mut take))
}

/// Without the names of HTML elements, since formatters add and drop the likes of `</p>`.
fn words(comment: &str) -> impl Iterator<Item = &str> {
    comment.split('<').enumerate().flat_map(|(index, part)| {
        let is_name = |name: &str| name.trim_matches('/').chars().all(|letter| letter.is_ascii_alphanumeric());
        let text = part.split_once('>').filter(|(name, _)| index > 0 && is_name(name)).map_or(part, |(_, rest)| rest);
        text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use crate::{Document, FileId};

    fn verdict(before: &str, after: &str) -> Option<&'static str> {
        let [before, after] = [before, after].map(|text| Document::parse(FileId(0), text).unwrap());
        super::alteration(&before, &after, &|name| name == "Process").map(|it| it.what)
    }

    fn value(before: &str, after: &str) -> Option<&'static str> {
        verdict(&format!("class A {{ Object o = {before}; }}"), &format!("class A {{ Object o = {after}; }}"))
    }

    #[test]
    fn literals_may_be_wrapped_but_keep_their_value() {
        assert_eq!(value(r#""one two""#, r#""one " + "two""#), None);
        assert_eq!(value(r#"1 + f("ab") + "cd""#, r#"1 + f("a" + "b") + "c" + "d""#), None);
        for (before, after) in
            [(r#""ab""#, r#""a" + "c""#), (r#""\12""#, r#""\1" + "2""#), ("1 + 2", "1 + 2 + 3"), ("1", "2")]
        {
            assert_eq!(value(before, after), Some("change this code"), "{after}");
        }
    }

    #[test]
    fn keywords_may_be_ordered_but_not_dropped() {
        assert_eq!(verdict("final @B public class A {}", "@B public final class A {}"), None);
        assert_eq!(verdict("public final class A {}", "public class A {}"), Some("change this code"));
    }

    #[test]
    fn only_needless_imports_may_go() {
        let unit = |imports: &str| format!("package p; {imports} class A {{ B b; C c; String s; Process d = e.f(); }}");
        let change = |before: &str, after: &str| verdict(&unit(before), &unit(after));
        assert_eq!(change("import q.C; import q.B; import q.B;", "import q.B; import q.C;"), None);
        assert_eq!(change("import q.Z; import p.B; import java.lang.String; import static q.Z.f;", ""), None);
        for needed in ["import q.B;", "import q.*;", "import static q.Z.e;", "import java.lang.Process;"] {
            assert_eq!(change(needed, ""), Some("drop this import"), "{needed}");
        }
        assert_eq!(change("", "import q.B;"), Some("add an import"));
    }

    #[test]
    fn comments_may_be_wrapped_but_not_cut() {
        assert_eq!(
            verdict("// one two\n/** <p>Three</p> */ class A {}", "// one\n// two\n/** Three */ class A {}"),
            None
        );
        assert_eq!(verdict("// one two\nclass A {}", "// one\nclass A {}"), Some("lose words of this comment"));
    }
}
