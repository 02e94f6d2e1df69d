//! Which files make a project, and how they are found by name.

use jrefactor_project::{ProjectOptions, Snapshot};
use jrefactor_semantics::Sources;

use crate::sandbox::{Sandbox, file, paths};

#[test]
fn ignored_files_and_build_output_are_left_out_but_generated_sources_are_read() {
    let sandbox = Sandbox::with(&[
        ("pom.xml", "<project/>"),
        (".gitignore", "target/\n*.tmp.java\n/old\n"),
        ("old/Old.java", ""),
        ("src/.gitignore", "!Kept.tmp.java"),
        ("src/Kept.tmp.java", ""),
        ("src/Scratch.tmp.java", ""),
        ("src/p/build/Step.java", ""),
        ("src/old/Young.java", ""),
        ("target/classes/Copy.java", ""),
        ("target/generated-sources/antlr/Parser.java", ""),
        (".git/Hidden.java", ""),
    ]);
    let project = sandbox.open();
    let expected = [
        "src/Kept.tmp.java",
        "src/old/Young.java",
        "src/p/build/Step.java",
        "target/generated-sources/antlr/Parser.java",
    ];
    assert_eq!(paths(&project, project.files()), expected);
    assert_eq!(
        project.files().into_iter().map(|file| project.is_generated(file)).collect::<Vec<_>>(),
        [false, false, false, true]
    );
    let failure = project.file_at("old/Old.java".as_ref()).unwrap_err();
    assert_eq!(failure.hint.as_deref(), Some("old is left out: ignored by git"));
}

#[test]
fn rules_from_above_the_project_hold_unless_they_ignore_the_project_itself() {
    let sandbox = Sandbox::with(&[
        ("../.git/info/exclude", "B.java"),
        ("../.gitignore", "C.java"),
        ("A.java", ""),
        ("B.java", ""),
        ("C.java", ""),
    ]);
    assert_eq!(sandbox.open().files().len(), 1);
    sandbox.save("../.gitignore", "*");
    assert_eq!(sandbox.open().files().len(), 3);
}

#[test]
fn source_roots_and_excludes_override_what_is_found() {
    let sandbox = Sandbox::with(&[("a/A.java", ""), ("a/x/X.java", ""), ("b/B.java", ""), ("../shared/S.java", "")]);
    let source_roots = vec!["a".into(), "a/x".into(), "../shared".into()];
    let project = Snapshot::open(&ProjectOptions { source_roots, ..sandbox.options() }).unwrap();
    let found: Vec<_> =
        project.files().into_iter().map(|file| (project.file_stem(file), project.is_generated(file))).collect();
    assert_eq!(found, [("S", true), ("A", false), ("X", false)]);
    let project =
        Snapshot::open(&ProjectOptions { excludes: vec!["x/".into(), "./b/*.java".into()], ..sandbox.options() })
            .unwrap();
    assert_eq!(paths(&project, project.files()), ["a/A.java"]);
}

#[test]
fn types_are_found_in_any_file_and_any_folder_of_a_small_or_a_large_project() {
    for filler in [0, 600] {
        let sandbox = Sandbox::with(&[
            ("src/p/q/A.java", "package p.q; class A {} class Second {}"),
            ("elsewhere/B.java", "package p.q; class B { class Nested {} } enum Astray {}"),
            ("src/r/A.java", "package r; class A {}"),
            ("Plain.java", "interface Other {}"),
        ]);
        for index in 0..filler {
            sandbox.save(&format!("src/f/F{index}.java"), format!("package f; class F{index} {{}}"));
        }
        let project = sandbox.open();
        let declaring = |package, name| paths(&project, project.files_declaring(package, name)).join(" ");
        assert_eq!([declaring("p.q", "A"), declaring("p.q", "Second")], ["src/p/q/A.java"; 2]);
        assert_eq!([declaring("p.q", "B"), declaring("p.q", "Astray")], ["elsewhere/B.java"; 2]);
        assert_eq!([declaring("", "Other"), declaring("p.q", "Nested"), declaring("p", "A")], ["Plain.java", "", ""]);
        assert_eq!(paths(&project, project.files_in_package("p.q")), ["elsewhere/B.java", "src/p/q/A.java"]);
        assert_eq!(
            ["p", "p.q", "q", "src", "elsewhere"].map(|name| project.has_package(name)),
            [true, true, false, false, false]
        );
    }
}

#[test]
fn a_search_sees_through_escapes_and_only_needed_files_are_reported_as_broken() {
    let sandbox = Sandbox::with(&[
        ("A.java", "class A { int \\u0066u\u{ad}el; }"),
        ("B.java", "class B { int refuel; oops }"),
        ("C.java", "class C {\r\n  int fuel }"),
    ]);
    let project = sandbox.open();
    let found = project.files_mentioning(&["fuel"]);
    assert_eq!(found.iter().map(|&file| project.ast(file).is_some()).collect::<Vec<_>>(), [true, false]);
    let broken = project.unusable_files();
    let place = &broken[0].labels[0].place;
    assert_eq!((broken.len(), place.path.as_str(), place.line), (1, "C.java", 2));
}

#[test]
fn of_two_classes_with_one_name_a_module_sees_its_own_and_then_its_dependency() {
    let pom = |name: &str, more: &str| {
        format!("<project><groupId>g</groupId><artifactId>{name}</artifactId>{more}</project>")
    };
    let dependency =
        "<dependencies><dependency><groupId>g</groupId><artifactId>core</artifactId></dependency></dependencies>";
    let sandbox = Sandbox::with(&[
        ("app/pom.xml", &pom("app", dependency)),
        ("far/away/pom.xml", &pom("core", "")),
        ("twin/pom.xml", &pom("twin", "")),
    ]);
    let nearest_first = ["app/test/p/A.java", "app/src/p/A.java", "far/away/src/p/A.java", "twin/src/p/A.java"];
    for path in nearest_first {
        sandbox.save(path, "package p; class A {}");
    }
    let project = sandbox.open();
    let mut twins = project.files_declaring("p", "A");
    twins.sort_by_key(|&twin| project.distance(file(&project, nearest_first[0]), twin));
    assert_eq!(paths(&project, twins), nearest_first);
}

#[test]
fn the_build_file_gives_the_encoding_and_release_even_for_a_single_file() {
    let sandbox =
        Sandbox::with(&[("m/build.gradle", "sourceCompatibility = 11\ncompileJava.options.encoding = 'Cp1252'")]);
    sandbox.save("m/src/A.java", b"// \x80");
    let (project, file) = Snapshot::of_file(&sandbox.options(), "m/src/A.java".as_ref()).unwrap();
    assert_eq!((project.text(file), project.release(file)), (Ok("// €"), Some(11)));
}

#[test]
fn a_source_past_the_size_limit_is_not_read() {
    let sandbox = Sandbox::with(&[]);
    std::fs::File::create(sandbox.root.join("Huge.java")).unwrap().set_len((64 << 20) + 1).unwrap();
    let project = sandbox.open();
    assert!(
        project.text(file(&project, "Huge.java")).unwrap_err().message.ends_with("64 MiB, the limit for a source file")
    );
}
