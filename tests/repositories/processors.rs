//! The names that annotation processors derive, before a build and after one.

use crate::sandbox::Sandbox;

const USER: &str = "src/main/java/app/Use.java";
const OUTPUT: &str = "target/generated-sources/annotations/app/Order_.java";

fn project(code: &str) -> Sandbox {
    Sandbox::with(&[
        ("pom.xml", "<project><groupId>a</groupId><artifactId>a</artifactId><version>1</version></project>"),
        (
            "src/main/java/app/Order.java",
            "package app;\n@javax.persistence.Entity public class Order { private int netTotal; }",
        ),
        (
            "src/main/java/app/Item.java",
            "package app;\n@org.immutables.value.Value.Immutable interface Item { int getSize(); }",
        ),
        (USER, &format!("package app;\nclass Use {{ Object value = {code}; }}")),
    ])
}

#[test]
fn derived_names_follow_in_a_project_that_was_never_built() {
    let sandbox = project("Order_.NET_TOTAL + QOrder.order.netTotal");
    for command in ["rename Order.netTotal sum", "rename Order Sale", "move Sale --to shop"] {
        sandbox.run(&format!("{command} --write"), 0);
    }
    let user = sandbox.read(USER);
    assert!(user.contains("Sale_.SUM + QSale.sale.sum") && user.contains("import shop.QSale;"), "{user}");
}

#[test]
fn methods_that_are_named_after_an_attribute_follow() {
    let sandbox = project("ImmutableItem.builder().size(1).build().withSize(2)");
    sandbox.run("rename Item.getSize getCount --write", 0);
    assert!(sandbox.read(USER).contains("builder().count(1).build().withCount(2)"));
}

#[test]
fn the_output_of_a_build_is_read_and_not_written() {
    let (sandbox, output) = (project("Order_.netTotal"), "package app; public class Order_ { static Order netTotal; }");
    sandbox.save(OUTPUT, output);
    sandbox.run("rename Order Sale --write", 0);
    assert!(sandbox.read(USER).contains("Sale_.netTotal"));
    assert_eq!(sandbox.read(OUTPUT), output);
}

#[test]
fn a_field_follows_in_the_strings_of_lombok() {
    let sandbox = Sandbox::with(&[("Tag.java", r#"@lombok.ToString(exclude = {"secret"}) class Tag { int secret; }"#)]);
    sandbox.run("rename Tag.secret code --write", 0);
    assert!(sandbox.read("Tag.java").contains(r#"exclude = {"code"}"#));
}
