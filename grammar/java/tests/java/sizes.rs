//! Real Java is deep as well as long. These run on a test thread's small stack.

use jrefactor_java::{Code, Draft, Kind};

use crate::{all, parse};

fn survives_an_edit(text: &str) {
    let documents = parse(&[text]);
    documents[0].check_laws().unwrap();
    let mut draft = Draft::new(&documents);
    let names = all(&documents[0], Kind::Name);
    for name in [names[0], names[names.len() - 1]] {
        draft.replace(name, Code::name("changed"));
    }
    assert_eq!(draft.rebuild().unwrap()[0].matches("changed").count(), 2);
}

#[test]
fn a_concatenation_of_100_000_terms() {
    survives_an_edit(&format!("class A {{ String s = a{}; }}", " + a".repeat(100_000)));
}

#[test]
fn a_chain_of_5_000_else_ifs() {
    survives_an_edit(&format!("class A {{ void m() {{ {} f(a); }} }}", "if (a) f(); else\n".repeat(5_000)));
}

#[test]
fn a_class_of_50_000_members() {
    survives_an_edit(&format!("class A {{\n{}}}", "    // one\n    int f = a;\n".repeat(50_000)));
}

#[test]
fn parentheses_20_000_deep() {
    survives_an_edit(&format!("class A {{ int f = {}a{} + a; }}", "-(".repeat(20_000), ")".repeat(20_000)));
}
