//! Files in other encodings than UTF-8, and in other ones than they should have.

use jrefactor_project::Change;

use crate::sandbox::{Sandbox, text};

#[test]
fn an_edit_to_xml_keeps_the_encoding_that_it_declares() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let latin = |name: &[u8]| [b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<\xe4 b='", name, b"'/>"].concat();
    for (path, old, new) in [
        ("a.xml", wide("\u{feff}<a b='Car'/>"), wide("\u{feff}<a b='éλ'/>")),
        ("a.xml", latin(b"Car"), latin(b"\xe9&#x3bb;")),
        ("a.yml", b"\xef\xbb\xbf\xff: Car".to_vec(), b"\xef\xbb\xbf\xff: \xc3\xa9\xce\xbb".to_vec()),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.save(path, old);
        let project = sandbox.open();
        let text = project.text(project.other_files().next().unwrap()).unwrap().replace("Car", "éλ");
        let change = Change { old_path: Some(path.into()), new_path: Some(path.into()), text, document: None };
        assert_eq!(project.apply(vec![change]).unwrap().revisions().unwrap()[0].latest().bytes, new);
    }
}

#[test]
fn a_message_names_the_encoding_where_that_is_the_cause() {
    let wide: Vec<u8> = "class A { int size; }".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, options, cause) in [
        (&b"class A { int size; String s = \"\x95\\\"; }"[..], "", "\\x95 is not UTF-8"),
        (&wide, "", "zero byte"),
        (b"\xef\xbb\xbfclass A { int size; }", " --encoding ISO-8859-1", "byte order mark"),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.save("A.java", bytes);
        let said = text(&sandbox.run(&format!("rename A.size count{options}"), 2).stderr);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn only_ascii_is_added_to_a_file_whose_encoding_is_in_doubt() {
    for (script, comment) in [("", &b"// \xf6"[..]), ("compileJava.options.encoding = 'Cp850'", b"")] {
        let sandbox = Sandbox::with(&[("build.gradle", script)]);
        sandbox.save("src/main/java/A.java", [b"class A { int size; }", comment].concat());
        sandbox.run("rename A.size count", 0);
        assert!(text(&sandbox.run("rename A.size größe", 1).stderr).contains("error[wrong-encoding]"));
    }
}

#[test]
fn the_diff_in_json_is_decoded() {
    let sandbox = Sandbox::with(&[]);
    sandbox.save("A.java", b"class A { int size; } // caf\xe9\n");
    let answer = sandbox.json("rename A.size count --encoding ISO-8859-1", 0);
    assert!(answer["files"][0]["diff"].as_str().unwrap().ends_with("count; } // café\n"));
}

#[test]
fn an_escaped_name_is_found_and_a_file_that_cannot_be_searched_is_named() {
    let sandbox = Sandbox::with(&[("A.java", "class A { int größe; }"), ("a.properties", "x=gr\\u00f6\\u00dfe")]);
    sandbox.save("b.properties", b"x=gr\xf6\xdfe");
    let said = text(&sandbox.run("rename A.größe size", 0).stderr);
    assert!(said.contains("a.properties:1:3") && said.contains("b.properties could not be searched"), "{said}");
}
