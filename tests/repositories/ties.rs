//! What relies on a declaration from outside the sources.

use crate::sandbox::Sandbox;

fn warned_places(sandbox: &Sandbox, command: &str) -> Vec<String> {
    let answer = sandbox.json(command, 0);
    answer["problems"].as_array().unwrap().iter().map(|it| it["places"][0].as_str().unwrap().to_owned()).collect()
}

#[test]
fn names_are_found_in_configuration() {
    let sandbox = Sandbox::with(&[
        ("beans.xml", "<a/>\n<bean class='p.Car'/>"),
        ("Main.kt", "val cargo: Cargo"),
        ("notes.md", "Car"),
        ("p/Car.java", "package p; class Car {}"),
    ]);
    assert_eq!(warned_places(&sandbox, "rename Car Auto"), ["beans.xml:2:16"]);
}

#[test]
fn names_are_found_in_ignored_java_files_within_a_source_root() {
    let sandbox = Sandbox::with(&[
        (".gitignore", "build/"),
        ("build/Copy.java", "class Copy extends p.Car {}"),
        ("src/p/Car.java", "package p; public class Car {}"),
        ("src/p/build/Step.java", "package p.build; class Step extends p.Car {}"),
    ]);
    assert_eq!(warned_places(&sandbox, "rename Car Auto"), ["src/p/build/Step.java:1:39"]);
}

#[test]
fn resources_and_other_versions_that_stay_behind_are_named() {
    let form = "package shop; public class Form { int size; Object icon = Form.class.getResource(\"icon.png\"); }";
    let sandbox = Sandbox::with(&[
        ("src/main/java/shop/Form.java", form),
        ("src/main/java/shop/Cart.java", "package shop; class Cart { int size; }"),
        ("src/main/java11/shop/Cart.java", "package shop; class Cart { int size; }"),
        ("src/main/resources/shop/Form_de.properties", ""),
        ("src/main/resources/shop/icon.png", ""),
        ("src/main/resources/shop/logo.png", ""),
        ("docs/shop/guide.txt", ""),
    ]);
    let named = |words| {
        let messages = sandbox.json(words, 0)["problems"].to_string();
        ["Form_de", "icon", "logo", "guide", "java11"]
            .into_iter()
            .filter(|it| messages.contains(it))
            .collect::<Vec<_>>()
    };
    assert_eq!(named("rename package:shop store"), ["Form_de", "icon", "logo"]);
    assert_eq!(named("move Form --to store"), ["Form_de", "icon"]);
    assert_eq!(named("rename Form Sheet"), ["Form_de"]);
    assert_eq!(named("rename Form.size length"), [""; 0]);
    assert_eq!(named("rename 'src/main/java/shop/Cart.java#size' length"), ["java11"]);
}
