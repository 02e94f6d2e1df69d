use jrefactor_semantics::Nesting;

use crate::sources::{class, method, with_program};

#[test]
fn overriding_sees_through_type_arguments() {
    let text = "class A<T> { void m(T t) {} <U extends T> void g(U u) {} static void s() {} }
        class B extends A<String> { void m(String s) {} <V extends String> void g(V v) {} static void s() {} }
        class C extends A<String> { void m(Integer i) {} } class Raw extends A { void m(Object o) {} }";
    with_program(&[text], |program| {
        let overrides = |one, other| program.overrides(method(program, one), method(program, other));
        assert!(overrides("B.m", "A.m") && overrides("B.g", "A.g") && overrides("Raw.m", "A.m"));
        assert!(!overrides("C.m", "A.m") && !overrides("A.m", "B.m") && !overrides("B.s", "A.s"));
        assert!(program.hides(method(program, "B.s"), method(program, "A.s")));
    });
}

#[test]
fn a_package_private_method_is_overridden_from_its_package_or_through_it() {
    let texts = [
        "package p; public class A { void m() {} } public class Open extends A { public void m() {} }",
        "package q; class B extends p.A { void m() {} } class C extends p.Open { public void m() {} }",
    ];
    with_program(&texts, |program| {
        assert_eq!(program.overridden_methods(method(program, "q.B.m")), []);
        assert_eq!(
            program.overridden_methods(method(program, "q.C.m")),
            ["p.Open.m", "p.A.m"].map(|it| method(program, it))
        );
    });
}

#[test]
fn the_body_that_runs_may_come_from_an_unrelated_supertype() {
    let text = "interface I { void m(); boolean equals(Object o); } class A { public void m() {} } class B extends A implements I {}
        interface J extends I { default void m() {} } interface K extends I { default void m() {} }
        class C implements I, J {} class Clash implements J, K {}";
    with_program(&[text], |program| {
        let runs = |on, name| program.implementation(class(program, on), method(program, name));
        assert_eq!(runs("B", "I.m"), Some(method(program, "A.m")));
        assert_eq!(runs("C", "I.m"), Some(method(program, "J.m")));
        assert_eq!(runs("C", "I.equals"), Some(method(program, "java.lang.Object.equals")));
        assert_eq!(runs("Clash", "I.m"), None);
        assert_eq!(program.functional_method(class(program, "I")), Some(method(program, "I.m")));
    });
}

#[test]
fn subclasses_include_those_without_a_name() {
    let texts = [
        "package p; public interface I {} enum E implements I { A {}, B } class Own { I i = new I() {}; }",
        "package q; interface I {} class Other implements I { void m() { class Local implements p.I {} } }",
    ];
    with_program(&texts, |program| {
        let below =
            |name| program.direct_subclasses(class(program, name)).iter().map(|it| it.nesting()).collect::<Vec<_>>();
        assert_eq!(below("p.I"), [Nesting::TopLevel, Nesting::Anonymous, Nesting::Local]);
        assert_eq!(below("p.E"), [Nesting::Anonymous]);
    });
}

#[test]
fn a_written_canonical_constructor_replaces_the_implicit_one() {
    with_program(&["record A(int x) { A {} } record B(int x) { B() { this(1); } } class C {}"], |program| {
        let implicit =
            |name| program.constructors(class(program, name)).iter().map(|it| it.is_implicit()).collect::<Vec<_>>();
        assert_eq!(["A", "B", "C"].map(implicit), [vec![false], vec![false, true], vec![true]]);
    });
}
