//! Class files from folders, jars and the JDK.

use std::io::Write;
use std::path::PathBuf;

use jrefactor_project::{ProjectOptions, Snapshot};
use jrefactor_semantics::Sources;
use jrefactor_semantics::class_file::ClassFile;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::sandbox::{Sandbox, text};

fn jar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for &(name, bytes) in entries {
        let (mut entry, config) =
            archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().unwrap();
        let mut counter = config.wrap(std::io::sink());
        counter.write_all(bytes).unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(bytes, 1)).unwrap();
        entry.finish(counter.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap()
}

fn open(sandbox: &Sandbox, classpath: &[&str], release: Option<u32>) -> Snapshot {
    let classpath = std::env::join_paths(classpath.iter().map(|entry| sandbox.root.join(entry))).ok();
    Snapshot::open(&ProjectOptions { classpath, release, ..sandbox.options() }).unwrap()
}

fn class(project: &Snapshot, name: &str) -> String {
    text(&project.class_bytes(name).unwrap_or_default())
}

#[test]
fn the_first_entry_wins_through_folders_wildcards_manifests_and_list_files() {
    let sandbox = Sandbox::with(&[("classes/p/A.class", "folder")]);
    let manifest = b"Manifest-Version: 1.0\r\nClass-Path: absent.jar ../more/li\r\n nked.jar one.jar\r\n";
    sandbox.save(
        "lib/one.jar",
        jar(&[("META-INF/MANIFEST.MF", manifest), ("p/A.class", b"one"), ("p/q/r/B.class", b"one")]),
    );
    sandbox.save("lib/two.JAR", jar(&[("p/q/r/B.class", b"two"), ("C.class", b"two")]));
    sandbox.save("more/linked.jar", jar(&[("s/D.class", b"linked")]));
    let project = open(&sandbox, &["classes", "lib/*"], None);
    assert_eq!(
        ["p/A", "p/q/r/B", "C", "s/D", "p/E", "../classes/p/A"].map(|name| class(&project, name)),
        ["folder", "one", "two", "linked", "", ""]
    );
    assert_eq!(["p.q", "p.r"].map(|name| project.has_package(name)), [true, false]);
    assert_eq!(project.library_problems(), []);

    let list = sandbox.save("list", format!("\u{feff}{}\r\n\r\n", sandbox.root.join("lib/two.JAR").display()));
    let project =
        Snapshot::open(&ProjectOptions { classpath: Some(format!("@{}", list.display()).into()), ..sandbox.options() });
    assert_eq!(class(&project.unwrap(), "p/q/r/B"), "two");
}

#[test]
fn versions_in_a_jar_count_up_to_the_release_if_its_manifest_says_so() {
    for (manifest, release, expected) in [
        ("Multi-Release: true", 8, "base"),
        ("Multi-Release: true", 12, "11"),
        ("Multi-Release: true", 17, "17"),
        ("", 17, "base"),
    ] {
        let sandbox = Sandbox::with(&[]);
        let versions: [(&str, &[u8]); 4] = [
            ("META-INF/MANIFEST.MF", manifest.as_bytes()),
            ("META-INF/versions/17/p/A.class", b"17"),
            ("p/A.class", b"base"),
            ("META-INF/versions/11/p/A.class", b"11"),
        ];
        sandbox.save("a.jar", jar(&versions));
        assert_eq!(class(&open(&sandbox, &["a.jar"], Some(release)), "p/A"), expected);
    }
}

#[test]
fn a_missing_damaged_or_oversized_library_is_named_and_the_rest_still_works() {
    let sandbox = Sandbox::with(&[("damaged.jar", "PK no archive"), ("empty.jar", "")]);
    sandbox.save("good.jar", jar(&[("p/A.class", b"a"), ("p/Huge.class", &vec![0; (32 << 20) + 1])]));
    let project = open(&sandbox, &["missing.jar", "damaged.jar", "empty.jar", "good.jar"], None);
    assert_eq!([class(&project, "p/A"), class(&project, "p/Huge")], ["a", ""]);
    let problems = project.library_problems();
    assert_eq!(problems.len(), 4);
    for (problem, words) in problems.iter().zip(["missing.jar", "damaged.jar", "empty.jar", "larger than 32 MiB"]) {
        assert!(problem.message.contains(words), "{}", problem.message);
    }
}

#[test]
fn the_jdk_gives_its_own_api_and_that_of_an_older_release() {
    let sandbox = Sandbox::with(&[]);
    let has_is_blank = |project: &Snapshot| {
        let string = ClassFile::parse(&project.class_bytes("java/lang/String").expect("a JDK, 11 or later")).unwrap();
        string.methods.iter().any(|method| &*method.name == "isBlank")
    };
    let (own, older) = (open(&sandbox, &[], None), open(&sandbox, &[], Some(9)));
    assert!(has_is_blank(&own) && !has_is_blank(&older));
    assert!(
        own.class_bytes("java/net/http/HttpClient").is_some()
            && older.class_bytes("java/net/http/HttpClient").is_none()
    );
    for project in [own, older] {
        assert!(
            project.class_bytes("java/util/Map$Entry").is_some() && project.class_bytes("sun/misc/Unsafe").is_some()
        );
        assert!(project.class_bytes("java/util/Nothing").is_none());
        assert_eq!(
            ["java", "com.sun", "java.util", "java.nothing"].map(|name| project.has_package(name)),
            [true, true, true, false]
        );
        assert_eq!(
            [project.module_of_package("java.sql"), project.module_of_package("java")],
            [Some("java.sql".into()), None]
        );
        let module = ClassFile::parse(&project.module_bytes("java.sql").unwrap()).unwrap().module.unwrap();
        assert!(module.exports.iter().any(|exports| &*exports.package == "javax/sql"));
    }
}

#[test]
fn a_jdk_8_is_read_from_its_jars_and_a_folder_that_is_no_jdk_is_an_error() {
    let sandbox = Sandbox::with(&[("broken/lib/modules", "no image")]);
    sandbox.save("jdk8/jre/lib/rt.jar", jar(&[("java/lang/Object.class", b"rt")]));
    sandbox.save("jdk8/jre/lib/jce.jar", jar(&[("javax/crypto/Cipher.class", b"jce")]));
    let open = |jdk: PathBuf| Snapshot::open(&ProjectOptions { jdk: Some(jdk), ..sandbox.options() });
    let project = open(sandbox.root.join("jdk8")).unwrap();
    assert_eq!([class(&project, "java/lang/Object"), class(&project, "javax/crypto/Cipher")], ["rt", "jce"]);
    for folder in ["broken", "absent"] {
        assert_eq!(open(sandbox.root.join(folder)).err().unwrap().problems[0].code.name(), "no-jdk");
    }
}

#[test]
fn only_a_known_check_for_null_is_trusted_to_throw() {
    let javac = std::env::var_os("JAVA_HOME").map_or("javac".into(), |home| PathBuf::from(home).join("bin/javac"));
    let javac = shlex::try_quote(javac.to_str().unwrap()).unwrap();
    for (package, status, code) in [("com.google.common.base", 0, None), ("lenient", 1, Some("null-receiver"))] {
        let library = format!(
            "package {package}; public class Preconditions {{ public static void checkNotNull(Object it) {{}} }}"
        );
        let shop = format!(
            "class Shop {{ void sell(Item item) {{ {package}.Preconditions.checkNotNull(item); }}
                void sellFirst(Item[] items) {{ sell(items[0]); }} }}"
        );
        let sandbox =
            Sandbox::with(&[("Shop.java", &shop), ("Item.java", "class Item {}"), ("../Preconditions.java", &library)]);
        sandbox.other(&format!("{javac} -d ../library ../Preconditions.java"));
        let report = sandbox.json("move Shop.sell --to item --classpath ../library", status);
        assert_eq!(report["problems"][0]["code"].as_str(), code, "{report}");
    }
}
