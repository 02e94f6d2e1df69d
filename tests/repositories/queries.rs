//! What scripts and agents read: outlines, uses, and the counts in JSON.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, text};

const SHAPES: &str = "package p;
import java.util.List;
/** Documented. */
class Shapes<T> {
    int size, Part;
    Shapes(int size) {}
    int size() { return size; }
    void put(java.util.Date one) {}
    void put(java.sql.Date other) {}
    <U extends Number> void put(U one, List<T>[] some, T... more) {}
    void put(Missing one) { new Object() { int hidden() { return size(); } }; }
    class Part { long T; }
    enum Side { LEFT { void turn() {} }, RIGHT }
    record Pair(int left) { Pair {} public int left() { return left; } }
    @interface Mark { int value(); }
    static { new Shapes<String>(1).size(); }
}
";

fn sandbox() -> Sandbox {
    let twin = "package p; interface Twin { void run(); }";
    Sandbox::with(&[("p/Shapes.java", SHAPES), ("one/p/Twin.java", twin), ("two/p/Twin.java", twin)])
}

fn declarations(sandbox: &Sandbox, target: &str) -> Vec<Value> {
    sandbox.json(&format!("outline '{target}'"), 0)["declarations"].as_array().unwrap().clone()
}

#[test]
fn an_outline_lists_types_and_members_in_the_order_of_the_text() {
    let listing = text(&sandbox().run("outline p/Shapes.java", 0).stdout).replace("p/Shapes.java:", "");
    let expected = "3-17: class p.Shapes
5-5: field p.Shapes.size
5-5: field p.Shapes.Part
6-6: constructor p.Shapes.Shapes(int)
7-7: method p.Shapes.size()
8-8: method p.Shapes.put(java.util.Date)
9-9: method p.Shapes.put(java.sql.Date)
10-10: method p.Shapes.put(U,List[],T[])
11-11: method p.Shapes.put(Missing)
12-12: class p.Shapes.Part
12-12: field p.Shapes.Part.T
13-13: enum p.Shapes.Side
13-13: enum-constant p.Shapes.Side.LEFT
13-13: method 13:29
13-13: enum-constant p.Shapes.Side.RIGHT
14-14: record p.Shapes.Pair
14-14: field p.Shapes.Pair.left
14-14: constructor p.Shapes.Pair.Pair(int)
14-14: method p.Shapes.Pair.left()
15-15: annotation p.Shapes.Mark
15-15: method p.Shapes.Mark.value()
";
    assert_eq!(listing.replace("field:", "").replace("type:", ""), expected);
}

#[test]
fn each_target_of_an_outline_names_that_very_declaration() {
    let sandbox = sandbox();
    let all = declarations(&sandbox, "p");
    assert_eq!((all.len(), &all[1]["target"]), (25, &json!("one/p/Twin.java#Twin.run()")));
    for declaration in all {
        assert_eq!(declarations(&sandbox, declaration["target"].as_str().unwrap())[0], declaration);
    }
}

#[test]
fn an_outline_of_what_is_absent_or_broken_is_an_error() {
    let sandbox = sandbox();
    sandbox.save("p/Broken.java", "package p; class {");
    for (target, code) in [("Absent", "no-such-target"), ("Absent.java", "no-such-file"), ("p", "syntax-error")] {
        assert_eq!(sandbox.json(&format!("outline {target}"), 2)["problems"][0]["code"], code);
    }
}

#[test]
fn each_use_has_its_source_line_and_the_member_around_it() {
    let sandbox = sandbox();
    let answer = sandbox.json("references 'Shapes.size()'", 0);
    assert_eq!(answer["references"], json!(["p/Shapes.java:11:66", "p/Shapes.java:16:36"]));
    let expected = json!({
        "path": "p/Shapes.java", "line": 11, "column": 66, "end_line": 11, "end_column": 70,
        "source": SHAPES.lines().nth(10), "member": "p.Shapes.put(Missing)",
    });
    assert_eq!((&answer["uses"][0], &answer["uses"][1]["member"]), (&expected, &json!("p.Shapes")));
}

#[test]
fn files_have_line_counts_and_only_no_diff_leaves_their_diffs_out() {
    let sandbox =
        Sandbox::with(&[("A.java", "class A {\n    int f() { return 1; }\n    int g() { return f(); }\n}\n")]);
    let file = |options: &str| sandbox.json(&format!("inline A.f {options}"), 0)["files"][0].clone();
    assert_eq!(file("--no-diff"), json!({"path": "A.java", "change": "modified", "added": 1, "removed": 2}));
    assert!(file("--stat")["diff"].is_string());
}

const USERS: &str = "\u{feff}import java.util.*;\r
class Users {\r
    boolean none(List<String> é, Map<?, ?> map, Missing odd) {\r
        return map.size() == 0 || (é).size /* all */ () // so far\r
            == 0 || odd.size() == 0;\r
    }\r
}";

#[test]
fn find_lists_each_match_with_its_first_line_and_warns_of_doubts() {
    let other = "class Other { boolean none(java.util.Set<?> s) { return s.siz\\u0065() == 0; } }";
    let sandbox = Sandbox::with(&[("Users.java", USERS), ("b/Other.java", other), ("Broken.java", "class {")]);
    let command = "find '$c.size() == 0' --where '$c: java.util.Collection'";
    let output = sandbox.run(command, 0);
    let expected = "Users.java:4:35: (é).size /* all */ () // so far\nb/Other.java:1:57: s.siz\\u0065() == 0\n";
    assert_eq!(text(&output.stdout), expected);
    assert!(text(&output.stderr).contains("Users.java:5:21"));
    let matches = &sandbox.json(&format!("{command} --in b"), 0)["matches"];
    assert_eq!(matches.as_array().unwrap().len(), 1);
    assert_eq!((&matches[0]["member"], &matches[0]["end_column"]), (&json!("Other.none(Set)"), &json!(75)));
}

#[test]
fn find_is_silent_without_a_match_and_fails_for_what_it_cannot_read() {
    let sandbox = Sandbox::with(&[("Users.java", USERS), ("Broken.java", "class { int n = length(); }")]);
    let output = sandbox.run("find '$c.isEmpty()'", 0);
    assert!(output.stdout.is_empty() && output.stderr.is_empty());
    assert_eq!(sandbox.json("find 'length()'", 2)["problems"][0]["code"], "syntax-error");
    let fault = &sandbox.json("find '$c.size( == 0'", 2)["problems"][0];
    assert_eq!((&fault["code"], &fault["column"]), (&json!("bad-pattern"), &json!(8)));
    let command = "find '$c.size()' --where '$c: java.util.Colection'";
    assert_eq!(sandbox.json(command, 2)["problems"][0]["code"], "no-such-target");
}
