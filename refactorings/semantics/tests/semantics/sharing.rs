//! What a piece of code shares with the code around it.

use jrefactor_java::{Field, Kind};

use crate::sources::{nodes, with_program};

/// What is true of `x` for the statements in the block labelled `it`.
fn facts(body: &str) -> String {
    let mut found = String::new();
    with_program(&[&format!("class A {{ native void f(int n); void m(boolean c) {{ {body} }} }}")], |program| {
        let labeled = nodes(program, Kind::Labeled).find(|it| it.name() == "it").unwrap();
        let code: Vec<_> = labeled.get(Field::Statement).unwrap().list(Field::Body).collect();
        let x = program.shared_variables(&code).into_iter().find(|it| it.variable.name() == "x").unwrap();
        let facts = [
            (x.is_assigned_before, "assigned"),
            (x.is_read_first, "read"),
            (x.may_stay_unchanged, "kept"),
            (x.is_live_after, "live"),
            (x.is_live_after_throw, "caught"),
        ];
        found = facts.iter().filter(|it| it.0).map(|it| it.1).collect::<Vec<_>>().join(" ");
    });
    found
}

#[test]
fn a_value_is_live_until_it_is_overwritten() {
    assert_eq!(facts("int x = 0; it: { x = 1; } f(x);"), "assigned live");
    assert_eq!(facts("int x = 0; it: { x++; } x = 2; f(x);"), "assigned read");
    assert_eq!(facts("int x; it: { if (c) x = 1; else x = 2; } f(x);"), "live");
    assert_eq!(facts("int x = 0; it: { if (c) x = 1; } f(x);"), "assigned kept live");
}

#[test]
fn the_next_round_reads_what_was_declared_outside_the_loop() {
    assert_eq!(facts("int x = 0; while (c) it: { f(x++); }"), "assigned read live");
    assert_eq!(facts("while (c) { int x = 0; it: { f(x++); } }"), "assigned read");
    assert_eq!(facts("int x = 0; it: { while (c) f(x++); }"), "assigned read kept");
}

#[test]
fn a_handler_sees_only_what_was_assigned_before_something_threw() {
    assert_eq!(facts("int x = 0; try { it: { x = 1; f(0); } } catch (Error e) { f(x); }"), "assigned live caught");
    assert_eq!(facts("int x = 0; try { it: { f(0); x = 1; } } finally { f(x); }"), "assigned live");
    assert_eq!(facts("int x = 0; it: { try { x = 1; return; } finally { x = 2; } }"), "assigned");
}

#[test]
fn a_branch_that_a_constant_rules_out_still_reads() {
    assert_eq!(facts("int x = 0; it: { x = 1; } if (false) f(x);"), "assigned live");
}

#[test]
fn nested_finally_blocks_do_not_multiply_without_end() {
    let nested = "try { if (c) return; } finally { ".repeat(40) + "f(x);" + &"}".repeat(40);
    assert_eq!(facts(&format!("int x = 0; it: {{ x = 1; }} {nested}")), "assigned live");
}
