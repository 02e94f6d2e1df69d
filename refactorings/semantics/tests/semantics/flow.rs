use jrefactor_java::{Field, Kind};

use crate::sources::{nodes, with_program};

fn assert_completes(body: &str, expected: bool) {
    with_program(&[&format!("class A {{ void m(int i) {{ final boolean yes = true; {body} }} }}")], |program| {
        let body = nodes(program, Kind::Method).next().unwrap().get(Field::Body).unwrap();
        assert_eq!(program.can_complete_normally(body), expected, "{body:?}");
    });
}

#[test]
fn completion_follows_jumps_and_constants() {
    assert_completes("while (yes) {}", false);
    assert_completes("while (yes) { if (i > 0) break; }", true);
    assert_completes("for (;;) { try { break; } finally { return; } }", false);
    assert_completes("a: { for (;;) break a; }", true);
    assert_completes("do { if (i > 0) continue; return; } while (i > 1);", true);
    assert_completes("switch (i) { case 1: return; }", true);
    assert_completes("switch (i) { case 1: default: return; }", false);
    assert_completes("switch (i) { case 1 -> i++; default -> throw null; }", true);
}

fn assert_throws(body: &str, expected: &[&str]) {
    let text = format!(
        "class A {{ void m() {{ {body} }} void x() throws X {{}} <E extends Exception> void run(Risky<E> r) throws E {{}} }}
        class X extends Exception {{}} class Y extends X {{}} interface Risky<E extends Exception> {{ void run() throws E; }}
        class R implements AutoCloseable {{ public void close() throws Y {{}} }}"
    );
    with_program(&[&text], |program| {
        let thrown = program.checked_exceptions(nodes(program, Kind::Method).next().unwrap().get(Field::Body).unwrap());
        assert_eq!(thrown.iter().map(ToString::to_string).collect::<Vec<_>>(), expected, "{body}");
    });
}

#[test]
fn checked_exceptions_are_caught_rethrown_and_inferred() {
    assert_throws("x(); throw new RuntimeException();", &["X"]);
    assert_throws("try { x(); } catch (X e) {}", &[]);
    assert_throws("try { x(); } catch (Y e) {}", &["X"]);
    assert_throws("try { x(); } finally { return; }", &[]);
    assert_throws("try (R r = new R()) {}", &["Y"]);
    assert_throws("try { x(); } catch (Exception e) { throw e; }", &["X"]);
    assert_throws("try { x(); } catch (Exception e) { e = null; throw e; }", &["Exception"]);
    assert_throws("run(() -> {}); Risky<X> later = () -> x();", &[]);
    assert_throws("run(() -> x());", &["X"]);
    assert_throws("run(new R()::close);", &["Y"]);
    assert_throws("new Object() { { x(); } };", &["X"]);
    assert_throws("gone();", &["(unknown)"]);
}
