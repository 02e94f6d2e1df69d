//! Each test renames `x` in a small file, and compares the lines that it names.

use crate::{Document, Draft, FileId, LineLimit, LineRules, Wrapper};

fn renamed(text: &str, name: &str, limit: LineLimit) -> String {
    let document = Document::parse(FileId(0), text).unwrap();
    let mut draft = Draft::new(&document);
    let old = if text.contains("xxxxxxxxxxxxxxxx") { "xxxxxxxxxxxxxxxx" } else { "x" };
    for leaf in document.ast().nodes().filter(|node| node.text() == old) {
        draft.replace(leaf, name);
    }
    let rules = LineRules { limit, ..LineRules::default() };
    let (text, printed) = draft.rebuild_with(|it| it).unwrap().remove(0);
    Wrapper::new(&draft).apply(&printed, rules).map_or(text, |it| it.text().to_owned())
}

/// Members before and after, below others that show the file's habits. The limit is 50, and lines end in either way.
#[track_caller]
fn check(habits: &str, before: &str, name: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        let file = |members: &str| format!("class A {{{habits}{members}\n}}").replace('\n', ending);
        let result = renamed(&file(before), name, LineLimit::Columns(50));
        assert!(result == file(after), "{result}");
    }
}

const LONG: &str = "aMuchLongerName";

const FILLED: &str = "
    int filled = call(first(), second(), third(),
        fourth(), fifth());
    int sum = first() + second() + third() +
        fourth();";

const ALIGNED: &str = "
    int aligned = call(theFirst(),
                       theSecond(),
                       theThird());";

const OPENED: &str = "
    int opened =
        call(
            theFirst(),
            theSecond(),
            theThird());";

#[test]
fn arguments_are_broken_as_the_file_breaks_them() {
    let call = "\n    int n = x(theFirst(), theSecond(), aThird());";
    check(FILLED, call, LONG, "\n    int n = aMuchLongerName(theFirst(),\n        theSecond(), aThird());");
    let aligned = "
    int n = aMuchLongerName(theFirst(),
                            theSecond(),
                            aThird());";
    check(ALIGNED, call, LONG, aligned);
    check(
        OPENED,
        call,
        LONG,
        "\n    int n =\n        aMuchLongerName(\n            theFirst(), theSecond(), aThird());",
    );
}

#[test]
fn a_break_that_would_crowd_or_split_a_name_gives_way() {
    let crowded = "\n    int n = x(one, theSecondIsALongOne.field);";
    check(
        ALIGNED,
        crowded,
        LONG,
        "\n    int n = aMuchLongerName(\n            one,\n            theSecondIsALongOne.field);",
    );
    let lone = "\n    int x = this.owners.findById(ownerId);";
    check(FILLED, lone, LONG, "\n    int aMuchLongerName =\n        this.owners.findById(ownerId);");
}

#[test]
fn an_operator_stays_on_the_side_where_the_file_has_it() {
    let sum = "\n    int n = theFirst() * 2 + theSecond() + x;";
    check(FILLED, sum, LONG, "\n    int n = theFirst() * 2 + theSecond() +\n        aMuchLongerName;");
}

#[test]
fn headers_are_broken_at_parameters_and_clauses() {
    let method = "\n    void x(int one, int two) throws Failure {}";
    check(FILLED, method, LONG, "\n    void aMuchLongerName(int one, int two)\n        throws Failure {}");
    let class = "\n    class x extends Base implements Runnable {}";
    check(FILLED, class, LONG, "\n    class aMuchLongerName extends Base\n        implements Runnable {}");
}

#[test]
fn chains_and_conditionals_get_a_line_for_each_part() {
    let chain = "\n    X n = x.stream().map(A::size).limit(9).sum();";
    let parts = "\n    X n =\n        aMuchLongerName.stream()\n            .map(A::size)\n            .limit(9)\n            .sum();";
    check(OPENED, chain, LONG, parts);
    let choice = "\n    int n = x ? theFirst() : theSecondOne();";
    check(
        OPENED,
        choice,
        LONG,
        "\n    int n =\n        aMuchLongerName\n            ? theFirst()\n            : theSecondOne();",
    );
}

#[test]
fn a_lambda_moves_with_its_first_line_and_is_wrapped_there() {
    let before = "
    int n = x(theFirst(), theSecond(), () -> {
        return everything(one(), two(), three());
    });";
    let after = "
    int n = aMuchLongerName(theFirst(),
        theSecond(), () -> {
            return everything(one(), two(),
                three());
        });";
    check(FILLED, before, LONG, after);
}

#[test]
fn a_body_on_one_line_is_opened_and_a_row_of_constants_is_filled() {
    let getter = "\n    int size(int unit) { return x / unit; }";
    check(FILLED, getter, LONG, "\n    int size(int unit) {\n        return aMuchLongerName / unit;\n    }");
    let guard = "\n    {\n        if (isDone(one, two)) return x;\n    }";
    check(FILLED, guard, LONG, &guard.replace(" return x", "\n            return aMuchLongerName"));
    let row = "\n    enum E {\n        x, SECOND, THIRD, FOURTH, FIFTH, SIXTH;\n    }";
    check(FILLED, row, LONG, &row.replace('x', LONG).replace(" FIFTH", "\n        FIFTH"));
}

#[test]
fn line_breaks_of_the_author_stay() {
    let short = "\n    int n = call(x,\n        two);";
    check(FILLED, short, "y", &short.replace('x', "y"));
    let before = "\n    int n = call(one, // why\n        theSecond(), theThird(), aFourth(), x);";
    check(FILLED, before, LONG, &before.replace(" x", "\n        aMuchLongerName"));
}

#[test]
fn what_fits_is_joined_unless_it_holds_a_line_comment() {
    let before = "\n    int n = xxxxxxxxxxxxxxxx(\n        theFirst(), /* 2 */ two)\n        .size();";
    check(FILLED, before, "f", "\n    int n = f(theFirst(), /* 2 */ two).size();");
    let commented = "\n    int n = xxxxxxxxxxxxxxxx(theFirst(), // 1\n        theSecond());";
    check(FILLED, commented, "f", &commented.replace("xxxxxxxxxxxxxxxx", "f"));
}

#[test]
fn some_long_lines_stay() {
    for before in [
        "\n    int n = alreadyTooLong(theFirst(), theSecond(), x);",
        "\n    int n = call(\"text\", theSecondOne(), x); //$NON-NLS-1$",
        "\n    // @formatter:off\n    int n = call(theFirst(), theSecond(), x);\n    // @formatter:on",
    ] {
        check(FILLED, before, LONG, &before.replace(" x)", " aMuchLongerName)"));
    }
}

#[test]
fn lines_stay_below_operands_and_dots() {
    let before = "\n    int x = one\n          + two;\n    int n = x.one()\n             .two();";
    let after = "\n    int abc = one\n            + two;\n    int n = abc.one()\n               .two();";
    check(FILLED, before, "abc", after);
    let by_chance = "\n    {\n        x.f(one,\n            two);\n    }";
    check(FILLED, by_chance, "abc", &by_chance.replace('x', "abc"));
}

#[test]
fn comments_keep_their_column_while_there_is_room() {
    let before = "\n    int x;    // one\n    int two;  // two";
    check("", before, LONG, "\n    int aMuchLongerName; // one\n    int two;  // two");
    let all = "\n    int x;         // one\n    int y = x + x; // two";
    check("", all, "abc", "\n    int abc;           // one\n    int y = abc + abc; // two");
}

#[test]
fn a_doc_comment_is_broken_between_words_of_prose() {
    let line = "\n    /** Adds one to {@link #x} and returns it. */\n    int x;";
    let spread = "\n    /**\n     * Adds one to {@link #aMuchLongerName} and\n     * returns it.\n     */\n    int aMuchLongerName;";
    check("", line, LONG, spread);
    let before = "
    /**
     * <pre>
     * use({@link #x}, and, many, other, things)
     * </pre>
     * Is {@link #x} for any of my @Named beans.
     */
    int x;";
    let after = before.replace('x', LONG).replace(" my @Named", "\n     * my @Named");
    check("", before, LONG, &after);
}

#[test]
fn the_limit_is_the_round_one_that_twenty_lines_come_near() {
    let field = |width: usize| format!("    int n = call(x, {});\n", "y".repeat(width - 22));
    let is_wrapped = |near: usize, past: usize| {
        let others = field(75).repeat(near) + &field(90).repeat(past);
        let text = format!("class A {{\n{}{}}}", others.replace('x', "z"), field(80));
        renamed(&text, LONG, LineLimit::Unsaid).lines().count() > text.lines().count()
    };
    assert_eq!([is_wrapped(19, 0), is_wrapped(18, 0), is_wrapped(19, 5)], [true, false, false]);
}

#[test]
fn tabs_count_to_their_stop_and_indent_new_lines() {
    let text =
        "class A {\n\tint m = one\n\t\t\t+ two;\n\tint n = one\n\t\t\t+ two;\n\t{\n\t\treturn x + second;\n\t}\n}";
    let result = renamed(text, LONG, LineLimit::Columns(36));
    assert_eq!(result, text.replace("x + ", "aMuchLongerName\n\t\t\t\t+ "));
}

#[test]
fn what_a_formatter_has_laid_out_is_laid_out_again() {
    let formatted = "\n    int n =\n        call(theFirst(), theSecond(), aThird());".repeat(8);
    let before = "\n    int m =\n        xxxxxxxxxxxxxxxx(\n            theFirst(), theSecond(), aThird());";
    check(&formatted, before, "call", "\n    int m =\n        call(theFirst(), theSecond(), aThird());");
    check(OPENED, before, "abc", &before.replace("xxxxxxxxxxxxxxxx", "abc"));
}
