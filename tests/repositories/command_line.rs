//! Usage, help and the `project` command.

use clap::CommandFactory;
use serde_json::json;

use crate::sandbox::{Sandbox, text};

#[test]
fn every_example_in_the_help_is_a_valid_command_line() {
    let grammar = jrefactor::cli::Cli::command();
    let (mut commands, mut count) = (vec![grammar.clone()], 0);
    while let Some(command) = commands.pop() {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        for example in help.lines().filter(|line| line.starts_with("  jrefactor ")) {
            let words = shlex::split(example.trim().split("   ").next().unwrap()).unwrap();
            assert!(grammar.clone().try_get_matches_from(words).is_ok(), "{example}");
            count += 1;
        }
        commands.extend(command.get_subcommands().cloned());
    }
    assert!(count > 20);
}

#[test]
fn with_json_even_a_usage_error_is_json() {
    let sandbox = Sandbox::with(&[]);
    for (words, code) in [
        ("renam A B", "usage"),
        ("rename A B --release 7", "usage"),
        ("rename A B --verify true", "usage"),
        ("rename A B -C absent", "io"),
        ("undo", "nothing-to-undo"),
    ] {
        let report = sandbox.json(words, 2);
        assert_eq!([&report["version"], &report["status"], &report["files"]], [&json!(1), &json!("error"), &json!([])]);
        assert_eq!(report["problems"][0]["code"], code, "{words}");
    }
    assert!(sandbox.json("renam A B", 2)["problems"][0]["hint"].as_str().unwrap().contains("rename"));
}

#[test]
fn completions_name_the_commands() {
    assert!(text(&Sandbox::with(&[]).run("completions bash", 0).stdout).contains("change-signature"));
}

#[test]
fn project_names_what_is_missing_and_how_to_get_it() {
    let dependency = |name| {
        format!("<dependency><groupId>g</groupId><artifactId>{name}</artifactId><version>1</version></dependency>")
    };
    let sandbox = Sandbox::with(&[
        (
            "pom.xml",
            &format!("<project><dependencies>{}{}</dependencies></project>", dependency("here"), dependency("gone")),
        ),
        (".mvn/maven.config", "-Dmaven.repo.local=../repository"),
        ("../repository/g/here/1/here-1.jar", ""),
        ("src/p/A.java", "package p; import java.util.Map.Entry; import static p.A.*; import g.Gone; class A {}"),
    ]);
    let report = sandbox.json("project", 0);
    assert!(report["classpath"][0].as_str().unwrap().ends_with("here-1.jar"));
    assert_eq!(report["missing"], json!([{"name": "g:gone:1", "command": "mvn test-compile"}]));
    assert_eq!(report["source_roots"], json!([{"path": "src", "files": 1, "editable": true}]));
    assert_eq!(report["unresolved_imports"], json!([{"name": "g.Gone", "files": ["src/p/A.java"]}]));
    assert!(text(&sandbox.run("project", 0).stdout).contains("imports that do not resolve:\n  g.Gone: src/p/A.java\n"));
}

#[test]
fn a_source_file_past_a_limit_is_turned_down_by_its_name() {
    let sandbox = Sandbox::with(&[("A.java", &format!("class A {{ int a = {}", "(".repeat(100_000)))]);
    assert!(text(&sandbox.run("rename A B", 2).stderr).contains("100000 deep, the limit"));
    std::fs::File::create(sandbox.root.join("A.java")).unwrap().set_len(65 << 20).unwrap();
    assert!(text(&sandbox.run("rename A B", 2).stderr).contains("64 MiB, the limit"));
}

#[test]
fn check_reads_what_it_is_given_wherever_that_lies() {
    let sandbox = Sandbox::with(&[
        (".gitignore", "ignored/\n"),
        ("A.java", "class A {}"),
        ("ignored/B.java", "class B {}"),
        ("../beside/C.java", "class C {}"),
        ("../beside/D.java", "class D {"),
    ]);
    let summary = |words, status| text(&sandbox.run(words, status).stdout);
    assert_eq!(summary("check", 0), "1 files, 0 failed\n");
    assert_eq!(summary("check ignored A.java ./A.java", 0), "2 files, 0 failed\n");
    assert_eq!(summary("check ../beside", 1), "2 files, 1 failed\n");
    assert_eq!(summary("check ../beside/C.java", 0), "1 files, 0 failed\n");
    for words in ["check B.java", "bindings ../beside", "bindings ignored"] {
        assert_eq!(sandbox.json(words, 2)["problems"][0]["code"], "no-such-file", "{words}");
    }
    sandbox.run("check --source-root A.java", 2);
}
