//! `jrefactor bindings`, with the class library of the machine's JDK.

use crate::sandbox::{Sandbox, text};

const STREAMS: &str = r#"import static java.util.stream.Collectors.*;
import java.util.*;
import java.util.concurrent.CompletableFuture;
class Pet { String kind() { return ""; } }
class Person {
    String name() { return ""; }
    List<Pet> pets() { return null; }
    static void all(List<Person> people, Map<String, ? extends List<? extends Pet>> owned) {
        people.stream().collect(groupingBy(Person::name, TreeMap::new, mapping(p -> p.pets(), toList())))
            .firstEntry().getValue().get(0).get(0).kind();
        owned.entrySet().stream().sorted(Map.Entry.comparingByKey(Comparator.reverseOrder()))
            .map(Map.Entry::getValue).flatMap(List::stream).map(Pet::kind);
        people.sort(Comparator.comparing(p -> p.name(), Comparator.nullsFirst(Comparator.naturalOrder())));
        CompletableFuture.supplyAsync(() -> people).thenCompose(l -> CompletableFuture.completedFuture(l.get(0)))
            .handle((person, failure) -> person.pets()).join().get(0).kind();
    }
}
"#;

#[test]
fn chains_of_streams_and_collectors_resolve() {
    let listing = text(&Sandbox::with(&[("Person.java", STREAMS)]).run("bindings", 0).stdout);
    assert!(!listing.contains("unknown"), "{listing}");
    assert_eq!(listing.matches("\tPerson.java:4:20\n").count(), 3, "the uses of `kind`\n{listing}");
}

#[test]
fn names_are_declared_here_external_or_unknown() {
    let sandbox = Sandbox::with(&[
        (
            "p/A.java",
            "package p;\n/** {@link B} */\n@SuppressWarnings(\"\")\nclass A { B b; lib.Gone g; int n = b.all.length; }",
        ),
        ("p/B.java", "package p;\nclass B { A[] all; }"),
    ]);
    let expected = [
        "p/A.java:3:2\texternal",
        "p/A.java:4:11\tp/B.java:2:7",
        "p/A.java:4:16\tunknown",
        "p/A.java:4:20\tunknown",
        "p/A.java:4:36\tp/A.java:4:13",
        "p/A.java:4:38\tp/B.java:2:15",
    ];
    assert_eq!(text(&sandbox.run("bindings p/A.java", 0).stdout).lines().collect::<Vec<_>>(), expected);
    let json = sandbox.json("bindings p/B.java", 0);
    assert_eq!(json["bindings"], serde_json::json!([{"name": "p/B.java:2:11", "declaration": "p/A.java:4:7"}]));
}

#[test]
fn a_syntax_error_is_reported_and_the_other_files_are_listed() {
    let output = Sandbox::with(&[("A.java", "class A { B b; A a; }"), ("B.java", "class B {")]).run("bindings", 2);
    assert_eq!(text(&output.stdout), "A.java:1:11\tunknown\nA.java:1:16\tA.java:1:7\n");
    assert!(text(&output.stderr).contains("syntax-error"));
}
