//! What `apply` and `undo` write, and where.

use serde_json::json;

use super::{Peer, code};
use crate::sandbox::Sandbox;

const TANK: &str = "package a;\npublic class Tank { public void fill() {} }\n";

#[test]
fn apply_refuses_once_a_file_that_bears_on_the_change_has_changed() {
    let user = "package a; class User { { new Tank().fill(); } }";
    for (path, text) in [("a/Tank.java", &*format!("{TANK}// New.\n")), ("a/Tank.java", ""), ("a/User.java", user)] {
        let sandbox = Sandbox::with(&[("a/Tank.java", TANK)]);
        let mut server = Peer::server(&sandbox, "");
        let preview = server.preview(json!({"recipe": "rename Tank.fill top"}));
        sandbox.save(path, text);
        let before = sandbox.tree();
        assert_eq!(code(server.call("apply", preview)), "file-changed");
        assert_eq!(sandbox.tree(), before);
    }
}

#[test]
fn changes_on_disk_are_noticed_and_the_journal_is_that_of_the_command_line() {
    let sandbox = Sandbox::with(&[("one/a/Tank.java", TANK)]);
    let mut server = Peer::server(&sandbox, "");
    let preview = server.preview(json!({"project": "one", "recipe": "rename Tank.fill top"}));
    sandbox.save("one/a/Other.java", "package a; class Other {}");
    let before = sandbox.tree();
    server.call("apply", preview.clone()).unwrap();
    assert_eq!(code(server.call("apply", preview.clone())), "file-changed");
    server.call("references", json!({"project": "one", "target": "Tank.top"})).unwrap();
    server.call("undo", json!({})).unwrap();
    assert_eq!(sandbox.tree(), before);
    server.call("apply", preview).unwrap();
    sandbox.run("undo -C one", 0);
    server.call("references", json!({"project": "one", "target": "Tank.fill"})).unwrap();
    assert_eq!(code(server.call("apply", json!({"id": "absent"}))), "usage");
}

#[test]
fn nothing_leads_a_write_out_of_the_folder_or_runs_a_command() {
    let sandbox =
        Sandbox::with(&[("in/a/Tank.java", TANK), ("out/a/Tank.java", TANK), ("out/Far.java", "class Far {}")]);
    sandbox.run("rename Tank.fill top -C out --write", 0);
    ["../out in/link", "../out/Far.java in/Far.java"].iter().for_each(|link| sandbox.other(&format!("ln -s {link}")));
    let (before, mut server) = (sandbox.tree(), Peer::server(&sandbox, "-C in"));
    for project in ["..", "../out", "link", "link/a", sandbox.root.join("out").to_str().unwrap()] {
        assert_eq!(code(server.call("preview", json!({"project": project, "recipe": "rename Tank Vat"}))), "usage");
        assert_eq!(code(server.call("undo", json!({"project": project}))), "usage");
    }
    for recipe in
        ["rename Far Near", "move Tank --to link.b", "move Tank --to b --root ../out", "move Tank --to b --root link"]
    {
        server.call("preview", json!({"recipe": recipe})).expect_err(recipe);
    }
    for option in ["--verify true", "--formatter cat", "--record ../out/recipe", "-C ../out", "--from-build", "--write"]
    {
        let recipe = format!("rename Tank Vat {option}");
        assert_eq!(code(server.call("preview", json!({"recipe": recipe}))), "bad-recipe");
    }
    assert_eq!(code(server.call("preview", json!({"recipe": "rename Tank Vat", "formatter": "cat"}))), "usage");

    let preview = server.preview(json!({"recipe": "move Tank --to b"}));
    sandbox.other("ln -s ../out in/b");
    assert_eq!(code(server.call("apply", preview)), "file-changed");
    sandbox.other("rm in/b");
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn a_link_that_takes_the_place_of_the_project_after_the_preview_is_not_followed() {
    let sandbox = Sandbox::with(&[("in/one/a/Tank.java", TANK)]);
    let mut server = Peer::server(&sandbox, "-C in");
    let preview = server.preview(json!({"project": "one", "recipe": "rename Tank.fill top"}));
    sandbox.other("mv in/one out");
    sandbox.other("ln -s ../out in/one");
    assert_eq!(code(server.call("apply", preview)), "usage");
    assert_eq!(sandbox.read("out/a/Tank.java"), TANK);
}
