//! What relies on a declaration from outside the sources.

use crate::sandbox::Sandbox;

fn warned_places(sandbox: &Sandbox, command: &str) -> Vec<String> {
    let answer = sandbox.json(command, 0);
    answer["problems"].as_array().unwrap().iter().map(|it| it["places"][0].as_str().unwrap().to_owned()).collect()
}

#[test]
fn names_are_found_in_configuration() {
    let sandbox = Sandbox::with(&[
        ("beans.xml", "<a>\n<bean class='p.Car'/></a>"),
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
fn resources_move_along_or_are_named_as_other_versions_are() {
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
    let moved = |words| {
        let notes = sandbox.json(words, 0)["notes"].to_string();
        ["Form_de", "icon", "logo", "guide"].into_iter().filter(|it| notes.contains(it)).collect::<Vec<_>>()
    };
    assert_eq!(moved("rename package:shop store"), ["Form_de", "icon", "logo"]);
    assert_eq!(moved("move Form --to store"), ["Form_de", "icon"]);
    assert_eq!(named("rename Form Sheet"), ["Form_de"]);
    assert_eq!(named("rename Form.size length"), [""; 0]);
    assert_eq!(named("rename 'src/main/java/shop/Cart.java#size' length"), ["java11"]);
}

#[test]
fn a_malformed_table_is_reported_at_its_place() {
    let sandbox = Sandbox::with(&[("jrefactor.toml", "[[pin]]\ncommand = 'x'"), ("Car.java", "class Car {}")]);
    let problem = &sandbox.json("rename Car Auto", 2)["problems"][0];
    assert_eq!((&problem["code"], &problem["line"]), (&"bad-configuration".into(), &2.into()));
}

#[test]
fn text_shows_ten_guesses_and_json_all_with_the_likeliest_first() {
    let notes = "Car\n".repeat(12);
    let sandbox = Sandbox::with(&[("a.txt", &notes), ("b.conf", "type = Car"), ("Car.java", "class Car {}")]);
    let answer = sandbox.json("rename Car Auto", 0);
    let places = answer["problems"][0]["places"].as_array().unwrap();
    assert_eq!((places.len(), places[0].as_str()), (13, Some("b.conf:1:8")));
    assert_eq!(crate::sandbox::text(&sandbox.run("rename Car Auto", 0).stderr).matches("a.txt:").count(), 9);
}

#[test]
fn a_line_of_a_recipe_can_let_outside_names_change() {
    let source = "import jakarta.persistence.Entity; @Entity class Car { int seats; int doors; }";
    let recipe = "rename Car.seats places --outside-names change\nrename Car.doors hatches";
    let sandbox = Sandbox::with(&[("Car.java", source), ("../recipe", recipe)]);
    let diff = crate::sandbox::text(&sandbox.run("batch ../recipe", 0).stdout);
    assert!(diff.contains("name = \"doors\"") && !diff.contains("\"seats\""), "{diff}");
}
