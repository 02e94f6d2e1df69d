//! Programs on which an exponential algorithm would never end, and a recursive one would overflow the stack.

use crate::markers::check;

fn nested(depth: usize, innermost: &str, wrap: impl Fn(usize, String) -> String) -> String {
    (0..depth).fold(innermost.to_owned(), |inner, level| wrap(level, inner))
}

#[test]
fn overloaded_generic_calls_nest() {
    let call = nested(60, "\"\"", |_, inner| format!("id({inner})"));
    check(&[&format!(
        "class A {{ <T> T id(T t) {{}} <T> T id(T... ts) {{}} int id(A a, A b) {{}} {{ var /*:String*/v = {call}; }} }}"
    )]);
}

#[test]
fn overloaded_calls_with_lambdas_nest() {
    let call = nested(30, "/*:String*/x0", |level, inner| format!("f(x{level} -> f(() -> {inner}))"));
    check(&[&format!(
        "interface F<T> {{ T f(String s); }} interface G<T> {{ T g(); }} interface Run {{ void run(); }}
        class A {{ <T> T f(F<T> f) {{}} <T> T f(G<T> g) {{}} void f(Run r) {{}} {{ var /*:String*/v = {call}; }} }}"
    )]);
}

#[test]
fn a_concatenation_of_many_terms_has_a_type() {
    check(&[&format!("class A {{ void m(String s) {{ var /*:String*/v = s{}; }} }}", " + 1".repeat(50_000))]);
}

#[test]
fn endless_subtyping_is_given_up() {
    check(&["class N<Z> {} class X<Y> extends N<N<? super X<X<Y>>>> {
        void g(N<? super X<String>> n) {} void g(Object o) {} void f(X<String> x) { /*!Unknown*/g(x); } }"]);
}

#[test]
fn names_resolve_at_the_end_of_a_long_else_if_chain() {
    let chain = "if (s == null) { int t; } else ".repeat(5_000);
    check(&[&format!(
        "class A {{ A t; void m(String s) {{ {chain} {{ var /*:String*/v = s; var /*:A*/w = t; }} }} }}"
    )]);
}
