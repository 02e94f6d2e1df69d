//! Code that moves must not come to use what its part of the build lacks.

use crate::sandbox::Sandbox;

const BASE: &str =
    "package core; public class Base { public static int one() { return 1; } int two() { return one(); } }";
const KID: &str = "package app; public class Kid extends core.Base {
    int helped() { return Helper.help(); }
    int plain() { return one(); }
    java.sql.Date date() { return null; }
}";
const HELPER: &str = "package app; public class Helper { public static int help() { return 1; } }";
/// The class file of `public class lib.Mock`, without members.
const MOCK: &[u8] = b"\xca\xfe\xba\xbe\0\0\0\x34\0\x05\x01\0\x08lib/Mock\x07\0\x01\x01\0\x10java/lang/Object\x07\0\x03\
    \0\x21\0\x02\0\x04\0\0\0\0\0\0\0\0";

fn two_modules(more: &[(&str, &str)]) -> Sandbox {
    let sources = [
        ("core/src/main/java/core/Base.java", BASE),
        ("app/src/main/java/app/Kid.java", KID),
        ("app/src/main/java/app/Helper.java", HELPER),
    ];
    Sandbox::with(&[&sources, more].concat())
}

fn pom(name: &str, dependency: &str) -> String {
    let dependencies =
        format!("<dependencies><dependency><groupId>g</groupId>{dependency}</dependency></dependencies>");
    let dependencies = if dependency.is_empty() { "" } else { &dependencies };
    format!("<project><groupId>g</groupId><artifactId>{name}</artifactId><version>1</version>{dependencies}</project>")
}

#[track_caller]
fn assert_refused(sandbox: &Sandbox, words: &str, reason: &str) {
    let problem = &sandbox.json(words, 1)["problems"][0];
    assert_eq!(problem["code"], "unavailable-class", "{problem}");
    assert!(problem["message"].as_str().unwrap().contains(reason), "{problem}");
    sandbox.run(&format!("{words} --allow unavailable-class"), 0);
}

#[test]
fn a_module_does_not_come_to_use_one_that_depends_on_it() {
    let (core, app) = (pom("core", ""), pom("app", "<artifactId>core</artifactId><version>1</version>"));
    let maven = [("core/pom.xml", &*core), ("app/pom.xml", &*app)];
    let gradle = [
        ("settings.gradle", "include 'core', 'app'"),
        ("core/build.gradle", ""),
        ("app/build.gradle", "dependencies { implementation project(':core') }"),
    ];
    for sandbox in [two_modules(&maven), two_modules(&gradle)] {
        assert_refused(&sandbox, "pull-up Kid.helped", "does not depend on app/");
        assert_refused(&sandbox, "move Base.one --to Helper", "does not depend on app/");
        sandbox.run("pull-up Kid.plain", 0);
        sandbox.run("move Helper.help --to Base", 0);
    }
}

#[test]
fn main_code_does_not_come_to_use_the_tests() {
    let sandbox =
        two_modules(&[("app/src/test/java/app/Fixture.java", "package app; class Fixture { static void set() {} }")]);
    assert_refused(&sandbox, "move Helper.help --to Fixture", "it is test code");
    sandbox.run("move Fixture.set --to Helper", 0);
}

#[test]
fn main_code_does_not_come_to_use_a_library_of_the_tests() {
    let fixture = "package app; class Fixture { static void set(lib.Mock mock) {} }";
    let sandbox = two_modules(&[("app/src/test/java/app/Fixture.java", fixture)]);
    sandbox.save("../classes/lib/Mock.class", MOCK);
    for (configuration, is_available) in [("testImplementation", false), ("implementation", true)] {
        sandbox.save("app/build.gradle", format!("dependencies {{ {configuration} files('../../classes') }}"));
        match is_available {
            true => drop(sandbox.run("move Fixture.set --to Helper", 0)),
            false => assert_refused(&sandbox, "move Fixture.set --to Helper", "main code of app/build.gradle"),
        }
    }
}

#[test]
fn a_named_module_uses_only_what_it_reads_and_what_is_exported() {
    let sandbox = two_modules(&[
        ("core/src/main/java/module-info.java", "module core { exports core; }"),
        ("core/src/main/java/core/inner/Secret.java", "package core.inner; public class Secret {}"),
        ("app/src/main/java/module-info.java", "module app { requires core; requires java.sql; }"),
    ]);
    assert_refused(&sandbox, "pull-up Kid.helped", "`core` does not require `app`");
    assert_refused(&sandbox, "pull-up Kid.date", "`core` does not require `java.sql`");
    assert_refused(&sandbox, "move Helper.help --to Secret", "does not export `core.inner`");
    assert_eq!(sandbox.json("move Helper --to core", 1)["problems"][0]["code"], "split-package");
    sandbox.save("core/src/main/java/module-info.java", "module core { exports core; requires java.se; }");
    sandbox.run("pull-up Kid.date", 0);
}
