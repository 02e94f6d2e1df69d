//! Serialized objects in the project's files.

use crate::sandbox::{Sandbox, text};

/// A `shop.Cart.Item` with `int count = 1` and `String label = null`.
const STREAM: &[u8] = b"\xac\xed\0\x05sr\0\x0eshop.Cart$Item\0\0\0\0\0\0\0\x01\x02\0\x02\
    I\0\x05countL\0\x05labelt\0\x12Ljava/lang/String;xp\0\0\0\x01p";

fn shop() -> Sandbox {
    let item = "static class Item implements java.io.Serializable { int count; String label; long later; }";
    let sandbox = Sandbox::with(&[
        ("shop/Cart.java", &format!("package shop; class Cart {{ {item} }}")),
        ("shop/Car.java", "package shop; class Car {}"),
    ]);
    sandbox.save("item.ser", STREAM);
    sandbox.save("cut.ser", &STREAM[..20]);
    sandbox
}

#[test]
fn a_name_that_stored_objects_need_changes_only_if_allowed() {
    let sandbox = shop();
    for command in ["rename Cart Basket", "rename Item Line", "rename Item.label tag", "move Cart --to till"] {
        assert_eq!(sandbox.json(command, 1)["problems"][0]["code"], "stored-object", "{command}");
        assert!(text(&sandbox.run(&format!("{command} --allow stored-object"), 0).stderr).contains("item.ser"));
    }
    assert!(text(&sandbox.run("rename package:shop store", 0).stderr).contains("stored-object"));
}

#[test]
fn other_names_change_freely() {
    for command in ["rename Car Van", "rename Item.later soon"] {
        assert!(!text(&shop().run(command, 0).stderr).contains("stored-object"));
    }
}
