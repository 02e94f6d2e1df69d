use std::sync::Arc;

use jrefactor_java::{Code, Document, Draft, Field, FileId, Kind, Moment, Node};
use rustc_hash::FxHashSet;

use crate::syntax::EVERYTHING;

const HEADS: &str = "
/** {@link #a} */ class A<T> { A() {} @B A(int x) {} @a.B(1) A(long x) {} <U extends @B(1 < 2) C> A(U u) {} A A() { return null; }
  L<T> A(int x) { char c = '}'; String s = \"}\\\"\"; /* } */ // }
  } int[] b()[] throws E { } @B(x = {1}) <U> void record() {} native void c(); Runnable r = () -> { }, s = new R() { void d() {} };
  enum E { X { void e() {} }, Y(f()); E() {} /// Doc.
    void f() {} } record R<T>(int x) { R {} R() { this(1); } } @interface N { int[] v() default {1}; Class<?> w(); }
  interface I { default void \\u0067() {} void h(); } static { } ; }
void main() {}";

fn lazily(text: &str) -> Document {
    Document::parse_lazily(FileId(0), &Arc::new(text.to_owned())).unwrap()
}

fn listing(document: &Document) -> Vec<String> {
    let line = |node: Node<'_>| {
        let spans: Vec<_> = document.spans(node.id()).collect();
        format!("{:?} {} {} {spans:?} {:?}", node.kind(), node.name(), node.text(), node.role())
    };
    document.ast().nodes().map(line).chain(document.comments().map(|comment| format!("{comment:?}"))).collect()
}

/// Whether a text is Java. Either way, the lazy parser must agree.
fn agrees(text: &str) -> bool {
    let start = Moment::now();
    let lazy = Document::parse_lazily(FileId(0), &Arc::new(text.to_owned()));
    let found = lazy.as_ref().ok().map(listing).filter(|_| lazy.as_ref().unwrap().fault_met_since(start).is_none());
    let wanted = Document::parse(FileId(0), text).ok().map(|document| listing(&document));
    assert!(found == wanted, "{text}");
    found.is_some()
}

#[test]
fn deferred_methods_give_the_same_tree() {
    for text in [EVERYTHING, HEADS, &HEADS.replace('\n', "\r\n"), "\u{feff}void main() {}", ""] {
        assert!(agrees(text), "{text}");
    }
}

#[test]
fn a_file_with_a_gap_has_the_same_tree_or_a_fault() {
    for text in [EVERYTHING, HEADS] {
        let gaps = text.char_indices().step_by(text.len() / 800 + 1);
        let faulty = gaps.filter(|&(at, letter)| !agrees(&[&text[..at], &text[at + letter.len_utf8()..]].concat()));
        assert!(faulty.count() > 100);
    }
}

#[test]
fn a_half_typed_body_is_kept_and_matters_only_to_who_looks() {
    for typed in ["int x = fuel.", "if (fuel) {", "fuel(\"a", "} fuel(", "fuel #"] {
        let text =
            format!("class A {{\n  void a() {{\n    {typed} // why\n  }}\n\n  int b() {{\n    return 1;\n  }}\n}}\n");
        let (document, start) = (lazily(&text), Moment::now());
        let methods: Vec<_> =
            document.ast().root().list(Field::Members).flat_map(|it| it.list(Field::Members)).collect();
        let mut draft = Draft::new(&document);
        for method in &methods {
            draft.replace(method.get(Field::Name).unwrap(), Code::Text(method.name().repeat(2)));
        }
        assert_eq!(draft.rebuild().unwrap(), [text.replace("a()", "aa()").replace("b()", "bb()")], "{typed}");
        assert_eq!(document.ast().leaves_among(&FxHashSet::from_iter(["a", "b"])).count(), 2);
        assert_eq!(document.ast().nodes_of(|kind| kind == Kind::Lambda).count(), 0);
        assert_eq!(document.fault_met_since(start).is_some(), typed.contains("\"a"), "{typed}");

        let start = Moment::now();
        assert_eq!(document.ast().leaves_among(&FxHashSet::from_iter(["fuel"])).count(), 0);
        assert!(document.fault_met_since(start).is_some(), "{typed}");
        let start = Moment::now();
        assert_eq!(methods[0].list(Field::Body).count(), 0);
        assert!(document.fault_met_since(start).is_some(), "{typed}");
    }
}

#[test]
fn a_search_finds_what_a_walk_finds() {
    let local = "class A { void a() { new A(f(1)) /* ) */ { void b() {} }; } void c() { record B() { void b() {} } } }";
    for text in [EVERYTHING, HEADS, local] {
        let whole = lazily(text);
        for kind in whole.ast().nodes().map(Node::kind).collect::<FxHashSet<Kind>>() {
            let found = lazily(text).ast().nodes_of(|it| it == kind).count();
            assert_eq!(found, crate::all(&whole, kind).len(), "{kind:?}");
        }
    }
    assert_eq!(lazily(local).ast().methods_named("b").len(), 2);
    assert_eq!(lazily(HEADS).ast().leaves_among(&FxHashSet::from_iter(["g"])).count(), 1);
}
