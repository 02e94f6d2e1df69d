//! The check against a printer that goes wrong.

use super::{Inventory, check};
use crate::print::Excuses;
use crate::rebuild::read_back;
use crate::{Code, Document, Draft, Field, FileId, Kind, Node, Place};

const TEXT: &str = "class A {
    /** Counts sheep. */
    int count;

    /// Sleeps.
    /// Then wakes.
    void sleep() {
        /** Stray block. */
        count++;
        /// Stray line.
        count--;
    }

    /**
     * Adds to {@link #count the flock}.
     *
     * @param few some lambs
     * @param many some rams
     */
    void add(int few, int many) {}

    /// Takes from [#count].
    /// Never fails.
    ///
    /// @param few some ewes
    void take(int few) {}
}
";

fn member(document: &Document, index: usize) -> Node<'_> {
    let class = document.ast().root().descendants().find(|node| node.is(Kind::Class)).unwrap();
    class.list(Field::Members).nth(index).unwrap()
}

fn rename(draft: &mut Draft<'_>, document: &Document) {
    for leaf in document.ast().nodes().filter(|node| ["count", "few"].contains(&node.text())) {
        draft.replace(leaf, leaf.text().to_uppercase().as_str());
    }
}

/// The complaint if the text for an edit had `wrong` in the place of `right`.
fn complaint(edit: impl FnOnce(&mut Draft<'_>, &Document), right: &str, wrong: &str) -> String {
    let document = Document::parse(FileId(0), TEXT).unwrap();
    let mut draft = Draft::new(&document);
    edit(&mut draft, &document);
    let text = draft.rebuild().unwrap().remove(0);
    assert!(text.contains(right), "{text}");
    let (text, edited) = (text.replacen(right, wrong, 1), draft.ast(FileId(0)).unwrap());
    let inventory = Inventory::take(&draft, edited, &read_back(edited, &text).unwrap(), &text);
    inventory
        .and_then(|inventory| check(&draft, &[&document], vec![inventory], &Excuses::default()))
        .unwrap_err()
        .message
}

fn rebuilt(edit: impl FnOnce(&mut Draft<'_>, &Document)) -> Result<String, String> {
    let document = Document::parse(FileId(0), TEXT).unwrap();
    let mut draft = Draft::new(&document);
    edit(&mut draft, &document);
    draft.rebuild().map(|texts| texts.concat()).map_err(|error| error.message)
}

#[test]
fn a_dropped_or_altered_comment_is_found() {
    for (right, wrong) in [
        ("/** Counts sheep. */", ""),
        ("/** Counts sheep. */", "/** Counts goats. */"),
        ("/// Then wakes.", ""),
        ("/// Sleeps.", "/// Naps."),
        ("/** Stray block. */", "/** Another. */"),
        ("/// Stray line.", ""),
    ] {
        assert_eq!(complaint(rename, right, wrong), format!("a comment would be lost: {right}"));
    }
}

#[test]
fn altered_prose_beside_an_edited_reference_is_found() {
    for (right, wrong) in [
        ("Adds to", "Adds"),
        (" the flock", ""),
        ("some lambs", "some"),
        ("lambs\n     * @param many some rams", "rams\n     * @param many some lambs"),
        ("    /// Never fails.\n", ""),
        ("some ewes", "some cows"),
    ] {
        assert!(complaint(rename, right, wrong).starts_with("a doc comment would lose its wording"), "{right}");
    }
}

#[test]
fn each_copy_of_a_declaration_needs_the_doc_comment() {
    let copy = |draft: &mut Draft<'_>, document: &Document| {
        draft.insert(Place::After(member(document, 3).into()), Code::original(member(document, 0)));
    };
    assert_eq!(complaint(copy, "/** Counts sheep. */", ""), "a comment would be lost: /** Counts sheep. */");
}

#[test]
fn a_deleted_declaration_or_tag_takes_only_its_own_prose_along() {
    let delete = |draft: &mut Draft<'_>, document: &Document| {
        draft.delete(member(document, 0));
        draft.delete(member(document, 3).list(Field::Doc).next_back().unwrap());
    };
    let text = rebuilt(delete).unwrap();
    assert!(!text.contains("sheep") && !text.contains("ewes"), "{text}");
    assert!(complaint(delete, "Never fails.", "").starts_with("a doc comment would lose its wording"));
}

#[test]
fn a_declaration_that_is_replaced_or_moved_needs_its_doc_comment() {
    let lost = Err("a declaration would lose its doc comment: /** Counts sheep. */".to_owned());
    let replaced = rebuilt(|draft, document| _ = draft.replace(member(document, 0), Code::like(member(document, 0))));
    assert_eq!(replaced, lost);
    let moved = |fields: &[Field]| {
        rebuilt(|draft, document| {
            let old = member(document, 0);
            let with = |code: Code, &field: &Field| code.with(field, Code::original(old.get(field).unwrap()));
            draft.insert(Place::After(member(document, 3).into()), fields.iter().fold(Code::of(Kind::Field), with));
            draft.delete(old);
        })
    };
    assert_eq!(moved(&[Field::Type, Field::Declarators]), lost);
    assert!(moved(&[Field::Doc, Field::Type, Field::Declarators]).unwrap().contains("/** Counts sheep. */"));
}
