//! The reader, and the cost of the search. What names and types match is tested by the cases of `replace`.

use jrefactor_java::{Document, FileId};

use super::search::Search;
use super::{Doubt, Pattern};

/// The title, column and message of the fault.
fn fault(pattern: &str, replacement: &str, bounds: &[&str]) -> String {
    let bounds: Vec<String> = bounds.iter().map(|&it| it.into()).collect();
    let problem = Pattern::read(pattern, &bounds).and_then(|it| it.template.replacement(replacement)).err().unwrap();
    let place = &problem.labels[0].place;
    format!("{}:{}: {}", place.path, place.column, problem.message)
}

#[test]
fn a_fault_has_its_column_in_the_text_that_the_user_wrote() {
    let faults = [
        (fault("f($a", "", &[]), "pattern:2: this `(` is not closed"),
        (fault("a(); } void n() { b();", "", &[]), "pattern:6: this `}` closes nothing"),
        (fault("$a +", "", &[]), "pattern:5: expected an expression, found the end of the pattern"),
        (fault("$a; $$$b; é(1 + );", "", &[]), "pattern:17: expected an expression, found `)`"),
        (fault("f($$a)", "", &[]), "pattern:3: a hole is written"),
        (fault("1 + $$$a", "", &[]), "pattern:5: `$$$a` is a run"),
        (fault(" ", "", &[]), "pattern:1: the pattern is empty"),
        (fault(&"-".repeat(4000), "", &[]), "pattern:2001: the pattern has more than"),
        (fault("f($a)", "g($a, $b)", &[]), "replacement:7: the pattern has no hole `$b`"),
        (fault("f($a)", "g($a);", &[]), "replacement:1: the replacement must be one expression"),
        (fault("f($a)", "", &[]), "replacement:1: the replacement must be one expression"),
        (fault("f(); $$$a;", "g($$$a);", &[]), "replacement:3: `$$$a` holds statements"),
        (fault("f($a)", "$a", &["$a int"]), "--where:1: expected a hole, a colon and a type"),
        (fault("f($a)", "$a", &["$b: int"]), "--where:1: the pattern has no hole `$b`"),
        (fault("f($a)", "$a", &["$a: int x; int"]), "--where:5: `int x; int` is not the type"),
        (fault("f(); $a;", "$a;", &["$a: int"]), "--where:1: what `$a` holds has no type"),
    ];
    for (found, wanted) in faults {
        assert!(found.starts_with(wanted), "{found}");
    }
}

/// The steps that it takes to look for a pattern at each place of a statement, and the doubts of the matches.
fn search(pattern: &str, statement: &str) -> (usize, Vec<Option<Doubt>>) {
    let pattern = Pattern::read(pattern, &[]).unwrap();
    let document = Document::parse(FileId(0), &format!("class A {{ void m() {{ {statement} }} }}")).unwrap();
    let (mut steps, mut doubts) = (0, Vec::new());
    for start in pattern.starts(document.ast()) {
        let mut search = Search::new(&pattern, None, start);
        doubts.extend(search.run().map(|found| found.doubt));
        steps += search.steps;
    }
    (steps, doubts)
}

fn runs(count: usize) -> String {
    (0..count).map(|index| format!("$$$r{index}, ")).collect()
}

#[test]
fn many_runs_take_steps_in_proportion_to_the_runs_and_the_items() {
    let call = format!("f({}0);", "0, ".repeat(1000));
    let (steps, matches) = search(&format!("f({}1)", runs(30)), &call);
    assert!(matches.is_empty() && steps < 4 * 30 * 1000, "{steps}");
    assert_eq!(search(&format!("f({}0)", runs(30)), &call).1, [None]);
}

#[test]
fn runs_in_several_lists_do_not_multiply() {
    let calls: String = (0..20).map(|index| format!("g($$$a{index}, 0, $$$b{index}), ")).collect();
    let code = format!("f({}g(0));", format!("g({}0), ", "0, ".repeat(50)).repeat(20));
    let (steps, matches) = search(&format!("f({calls}g($$$c, 1))"), &code);
    assert!(matches.is_empty() && steps < 10 * 20 * 50, "{steps}");
}

#[test]
fn a_repeated_hole_is_sought_across_lists() {
    let pattern = "f($$$a, $x, $$$b) + f($$$c, $x, $$$d)";
    assert_eq!(search(pattern, "int n = f(1, 2, 3) + f(4, 3);").1, [None]);
    assert_eq!(search(pattern, "int n = f(1, 2, 3) + f(4, 5);").1, []);
}

#[test]
fn the_search_for_many_repeated_runs_is_given_up_and_says_so() {
    let (steps, matches) = search(&format!("f({0}{0}1)", runs(12)), &format!("f({}0);", "0, ".repeat(200)));
    assert!(steps < 200_000, "{steps}");
    assert_eq!(matches, [Some(Doubt::TooManyWays)]);
}
