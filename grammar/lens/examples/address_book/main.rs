//! XML synchronisation: an address book is regrouped through a view that has only the names.
//!
//! The script reorders the groups, moves Alice to the other one and adds a third. Her e-mail and telephone are not in
//! the view, but they follow her link. Give the paths of an XML file and of a script to use your own.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use retentive_lens::{Program, Term};
use xmltree::{Element, EmitterConfig, XMLNode};

const DETAILS: [&str; 3] = ["name", "email", "tel"];

pub fn run(book: &Path, script: &Path) -> Result<String, Box<dyn Error>> {
    let lens = Program::parse(include_str!("address_book.lens"))?.lens();
    let mut view = lens.get(&book_term(&Element::parse(&*fs::read(book)?)?))?;
    view.run_script(&fs::read_to_string(script)?)?;

    let mut xml = Vec::new();
    book_element(&view.put()?).write_with_config(&mut xml, EmitterConfig::new().perform_indent(true))?;
    Ok(String::from_utf8(xml)?)
}

fn book_term(book: &Element) -> Term {
    let person = |person: &Element| {
        let detail = |name| Term::from(&*person.get_child(name).and_then(Element::get_text).unwrap_or_default());
        Term::node("Person", [Term::node("Triple", DETAILS.map(detail))])
    };
    let group = |group: &Element| {
        let name = group.attributes.get("name").map_or("", String::as_str);
        Term::node("AddrGroup", [Term::from(name), list(group, person)])
    };
    Term::node("AddrBook", [list(book, group)])
}

fn list(parent: &Element, item: impl Fn(&Element) -> Term) -> Term {
    let elements = parent.children.iter().filter_map(XMLNode::as_element);
    elements.rfold(Term::node("Nil", []), |rest, element| Term::node("Cons", [item(element), rest]))
}

/// `put` returns a well-typed term, so each constructor has its fields.
fn book_element(book: &Term) -> Element {
    let person = |person: &Term| {
        let details = DETAILS.iter().zip(person.children()[0].children());
        parent(
            "person",
            details.map(|(name, value)| Element { children: vec![XMLNode::Text(text(value))], ..Element::new(name) }),
        )
    };
    let group = |group: &Term| {
        let mut element = parent("group", items(&group.children()[1]).map(person));
        element.attributes.insert("name".to_owned(), text(&group.children()[0]));
        element
    };
    parent("addrbook", items(&book.children()[0]).map(group))
}

fn parent(name: &str, children: impl Iterator<Item = Element>) -> Element {
    Element { children: children.map(XMLNode::Element).collect(), ..Element::new(name) }
}

fn items(list: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(list), |cell| cell.children().get(1)).filter_map(|cell| cell.children().first())
}

fn text(term: &Term) -> String {
    if let Term::Text(text) = term { text.clone() } else { term.to_string() }
}

fn main() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/address_book");
    let argument = |position, default| std::env::args_os().nth(position).map_or(here.join(default), PathBuf::from);
    run(&argument(1, "book.xml"), &argument(2, "regroup.edits")).map(|xml| println!("{xml}"))
}
