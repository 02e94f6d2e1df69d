//! `--uses-only`: projects that follow a change in a library or the JDK.

use serde_json::Value;

use crate::sandbox::{Sandbox, text};

const INLINE_ME: (&str, &str) = (
    "com/google/errorprone/annotations/InlineMe.java",
    "package com.google.errorprone.annotations; public @interface InlineMe { String replacement(); String[] imports() default {}; }",
);

/// A project with one class `Main`, beside which `old.jar` has the types of the package `acme`, without parameter names.
fn user_of(types: &[&str], main: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("Main.java", main)]);
    make_jar(&sandbox, "old", types);
    sandbox
}

fn make_jar(sandbox: &Sandbox, name: &str, types: &[&str]) {
    let source = |text: &&str| {
        let mut words =
            text.split([' ', '<', '(']).skip_while(|it| !["class", "interface", "enum", "record"].contains(it));
        (
            format!("acme/{}.java", words.nth(1).unwrap()),
            format!("package acme; import com.google.errorprone.annotations.*;\n{text}"),
        )
    };
    let files = types.iter().map(source).chain([(INLINE_ME.0.into(), INLINE_ME.1.into())]);
    let paths: Vec<_> = files.map(|(path, text)| (sandbox.save(&format!("../{name}/{path}"), text), path).1).collect();
    let paths: String = paths.iter().map(|path| format!(" ../{name}/{path}")).collect();
    sandbox.other(&format!("javac -d ../{name}-classes{paths}"));
    sandbox.other(&format!("jar cf ../{name}.jar -C ../{name}-classes ."));
}

#[track_caller]
fn migrate(sandbox: &Sandbox, recipe: &str, options: &str, status: i32) -> Value {
    sandbox.save("../recipe", recipe);
    sandbox.json(&format!("batch ../recipe --uses-only --classpath ../old.jar --write {options}"), status)
}

#[track_caller]
fn assert_main_has(sandbox: &Sandbox, parts: &[&str]) {
    let main = sandbox.read("Main.java");
    assert!(parts.iter().all(|part| main.contains(part)), "{main}");
    assert_eq!(sandbox.tree().len(), 1);
}

fn first_code(report: &Value) -> &str {
    report["problems"][0]["code"].as_str().unwrap()
}

#[test]
fn other_classes_of_the_library_see_what_earlier_lines_did() {
    let sandbox = user_of(
        &[
            "public class Job { public enum Mode { FAST } public int step(int a, String b) { return a; } }",
            "public class Middle extends Job {}",
            "public class Backup extends Middle { public int step(int a, String b) { return 2; } }",
            "public class Jobs { public static Job next() { return null; } public static Job.Mode mode() { return null; } }",
        ],
        "import acme.*;\nclass Main extends Middle {\n    public int step(int x, String y) { return x; }\n    \
         int n = Jobs.next().step(1, \"a\") + new Backup().step(2, \"b\");\n    Job.Mode mode = Jobs.mode();\n}\n",
    );
    let recipe = "rename acme.Job Task\nmove acme.Task --to acme.work\nrename acme.work.Task.Mode Pace\n\
                  change-signature acme.work.Task.step --name run --params '$2, $1'";
    migrate(&sandbox, recipe, "", 0);
    let calls = "Jobs.next().run(\"a\", 1) + new Backup().run(\"b\", 2)";
    assert_main_has(
        &sandbox,
        &["import acme.*;", "import acme.work.Task;", "run(String y, int x)", calls, "Task.Pace mode"],
    );
    assert_eq!(migrate(&sandbox, recipe, "--skip-missing --exit-code", 0)["status"], "unchanged");
}

#[test]
fn a_method_that_also_serves_another_interface_is_refused() {
    let types = ["public interface Task { void run(); }", "public interface Chore { void run(); }"];
    let sandbox = user_of(&types, "class Main implements acme.Task, acme.Chore { public void run() {} }");
    assert_eq!(first_code(&migrate(&sandbox, "rename acme.Task.run go", "--skip-missing", 1)), "not-editable");
    assert_eq!(first_code(&migrate(&sandbox, "rename Main Other", "", 1)), "wrong-target");
    assert_eq!(first_code(&migrate(&sandbox, "rename acme.Absent Other", "", 2)), "no-such-target");
}

#[test]
fn uses_go_to_what_the_jdk_has_under_the_new_name() {
    let main = "import java.util.Vector;\nclass Main {\n    StringBuilder kept = new StringBuilder();\n    \
                String first(Vector<String> all) { return new StringBuffer(all.elementAt(0)).append(all.get(1)).toString(); }\n}\n";
    let sandbox = Sandbox::with(&[("Main.java", main)]);
    assert_eq!(text(&sandbox.run("references java.util.Vector.elementAt", 0).stdout), "Main.java:4:68\n");
    assert_eq!(
        first_code(&sandbox.json("rename java.util.Vector.elementAt ensureCapacity --uses-only", 1)),
        "unresolved-name"
    );
    sandbox.run("rename Vector.elementAt get --uses-only --write", 0);
    sandbox.run("rename java.lang.StringBuffer StringBuilder --uses-only --write", 0);
    assert_main_has(&sandbox, &["new StringBuilder(all.get(0)).append(all.get(1))"]);

    sandbox.save("Main.java", "class Main extends java.util.Stack<String> { boolean is = empty(); }");
    sandbox.run("rename java.util.Stack.empty isEmpty --uses-only --write", 0);
    assert_main_has(&sandbox, &["is = isEmpty();"]);

    sandbox.save("Main.java", "class Main { StringBuffer text = new java.io.StringWriter().getBuffer(); }");
    assert_eq!(
        first_code(&sandbox.json("rename java.lang.StringBuffer StringBuilder --uses-only", 1)),
        "type-mismatch"
    );
}

#[test]
fn bodies_come_from_annotations_class_files_and_sources() {
    let old = "public class Old {\n    public static final char TAB = '\\t';\n    private static int secret;\n    \
        public static long of(long high, int low) { return high; }\n    \
        @InlineMe(replacement = \"Old.of(high, low)\", imports = \"acme.Old\")\n    \
        public static long between(int low, String unused, long high) { return Old.of(high, low); }\n    \
        public static int twice(int n) { return Math.addExact(n, n); }\n    public static int peek() { return secret; }\n}";
    let main =
        "import acme.Old;\nclass Main { long n = Old.between(1, \"\", 9L) + Old.twice(4) + Old.TAB + Old.peek(); }\n";
    let sandbox = user_of(&[old], main);
    assert_eq!(first_code(&migrate(&sandbox, "inline acme.Old.twice", "", 1)), "wrong-target");
    assert_eq!(first_code(&migrate(&sandbox, "inline acme.Old.peek", "--library-sources ../old", 1)), "inaccessible");
    sandbox.other("jar cf ../old-sources.jar -C ../old .");
    let recipe = "rename acme.Old.of span\nrename acme.Old.twice doubled\ninline acme.Old.between\ninline acme.Old.doubled\ninline acme.Old.TAB";
    migrate(&sandbox, recipe, "", 0);
    assert_main_has(&sandbox, &["Old.span(9L, 1) + Math.addExact(4, 4) + '\\t'"]);
}

#[test]
fn the_next_version_must_have_what_the_result_uses() {
    let main = "class Main extends acme.Queue {\n    int n = take() + depth();\n    public void done() {}\n}\n";
    let sandbox = user_of(
        &[
            "public class Queue { public int take() { return 1; } public int depth() { return 1; } public void done() {} }",
        ],
        main,
    );
    make_jar(&sandbox, "new", &["public class Queue { public int poll() { return 1; } }"]);
    let report = migrate(&sandbox, "rename acme.Queue.take poll", "--new-classpath ../new.jar", 1);
    let found = report["problems"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (it["code"].as_str().unwrap(), it["line"].as_u64().unwrap()));
    assert_eq!(found.collect::<Vec<_>>(), [("unresolved-name", 2), ("dispatch-changed", 3)]);

    sandbox.save("../new.jar", "no zip");
    assert_eq!(
        migrate(&sandbox, "rename acme.Queue.take poll", "--new-classpath ../new.jar", 2)["problems"][0]["path"],
        "../new.jar"
    );
    sandbox.save("../old.jar", "no zip");
    assert_eq!(
        migrate(&sandbox, "rename acme.Queue.take poll", "--skip-missing", 2)["problems"][1]["path"],
        "../old.jar"
    );
    assert_eq!(sandbox.json("references acme.Queue --classpath ../old.jar", 2)["problems"][0]["path"], "../old.jar");
    assert_eq!(sandbox.read("Main.java"), main);
}

#[test]
fn a_new_parameter_may_be_of_a_class_that_only_the_next_version_has() {
    let sandbox =
        user_of(&["public class Pump { public void run() {} }"], "class Main { { new acme.Pump().run(); } }\n");
    make_jar(&sandbox, "new", &["public class Pump { public void run(Mode mode) {} }", "public enum Mode { FAST }"]);
    migrate(&sandbox, "change-signature acme.Pump.run --params 'Mode mode=Mode.FAST'", "--new-classpath ../new.jar", 0);
    assert_main_has(&sandbox, &["import acme.Mode;", "run(Mode.FAST)"]);
}

#[test]
fn the_project_keeps_its_own_packages_and_its_script_replays() {
    let sandbox = user_of(
        &["public class Tool { public static final int SIZE = 3; }"],
        "package acme.app;\nclass Main { int n = acme.Tool.SIZE; acme.Tool tool; }\n",
    );
    sandbox.save("../recipe", "inline acme.Tool.SIZE\nrename package:acme org.acme --subpackages");
    let preview = sandbox.run("batch ../recipe --uses-only --classpath ../old.jar --explain", 0);
    sandbox.save("../script", &preview.stderr);
    assert_eq!(text(&sandbox.run("edit ../script --write", 0).stdout), text(&preview.stdout));
    assert_main_has(&sandbox, &["package acme.app;", "int n = 3; org.acme.Tool tool;"]);
}

#[test]
fn a_recorded_line_names_its_targets_in_full() {
    let sandbox = Sandbox::with(&[(
        "p/A.java",
        "package p;\npublic class A { static int f(int a, long b) { return a; } }\nclass B {}\n",
    )]);
    sandbox.save("../recipe", "# no line end");
    sandbox.run("rename A.f g --record ../recipe", 2);
    sandbox.run("rename A.f int --record ../recipe --write", 2);
    sandbox.run("rename p/A.java:2:35 count --record ../recipe --write --stat", 0);
    sandbox.run(
        "change-signature A.f --params 'b, count as n, int more=-1' --record ../recipe -w --allow native-method",
        0,
    );
    sandbox.run("move A.f --to B --record ../recipe --write", 0);
    let expected = "# no line end\nrename 'p.A.f(int,long).a' count\n\
        change-signature 'p.A.f(int,long)' --params '$2, $1 as n, int more=-1' --allow native-method\n\
        move 'p.A.f(long,int,int)' --to p.B\n";
    assert_eq!(sandbox.read("../recipe"), expected);
}
