use std::fs;

use tempfile::TempDir;

use super::*;

/// A project, beside a Maven repository and a Gradle cache.
struct Machine {
    folder: TempDir,
    descriptors: Vec<PathBuf>,
}

/// Expands `g:a:v` to the elements that a POM has for it.
fn coordinates(text: &str) -> String {
    let elements = ["groupId", "artifactId", "version"].into_iter().zip(text.split(':'));
    elements.map(|(name, value)| format!("<{name}>{value}</{name}>")).collect()
}

/// `<dependencies>`, each written as `g:a[:v]` and then any further elements.
fn needs(libraries: &[&str]) -> String {
    let one = |library: &&str| {
        let (name, more) = library.split_once(' ').unwrap_or((library, ""));
        format!("<dependency>{}{more}</dependency>", coordinates(name))
    };
    format!("<dependencies>{}</dependencies>", libraries.iter().map(one).collect::<String>())
}

fn manages(libraries: &[&str]) -> String {
    format!("<dependencyManagement>{}</dependencyManagement>", needs(libraries))
}

fn pom(name: &str, body: &str) -> String {
    format!("<?xml version='1.0'?>\n<project xmlns='urn:pom'>{}{body}</project>", coordinates(name))
}

impl Machine {
    fn new() -> Machine {
        Machine { folder: TempDir::new().unwrap(), descriptors: Vec::new() }
    }

    fn save(&self, path: &str, text: &str) {
        let path = self.folder.path().join(path);
        fs::create_dir_all(folder_of(&path)).unwrap();
        fs::write(path, text).unwrap();
    }

    fn add(&mut self, path: &str, text: &str) {
        self.save(&format!("project/{path}"), text);
        if DESCRIPTORS[..3].iter().any(|name| Path::new(path).ends_with(name)) {
            self.descriptors.push(path.into());
        }
    }

    fn install(&self, name: &str, body: &str) {
        let [group, artifact, version] = name.split(':').collect::<Vec<_>>()[..] else { panic!("{name}") };
        for (ending, text) in [("pom", pom(name, body)), ("jar", String::new())] {
            // Gradle keeps each file in a folder named for its checksum.
            let folder = match group {
                "cached" => format!("gradle/{group}/{artifact}/{version}/{ending}-checksum"),
                _ => format!("maven/{}/{artifact}/{version}", group.replace('.', "/")),
            };
            self.save(&format!("{folder}/{artifact}-{version}.{ending}"), &text);
        }
    }

    fn build(&self) -> Build {
        let top = dunce::canonicalize(self.folder.path()).unwrap();
        Build::new(
            &top.join("project"),
            &self.descriptors,
            Repository::in_folders(top.join("maven"), top.join("gradle")),
            Some(17),
        )
    }
}

fn jars(build: &Build) -> String {
    build.resolution().jars.iter().map(|jar| jar.file_stem().unwrap().to_string_lossy()).collect::<Vec<_>>().join(" ")
}

fn missing(build: &Build) -> Vec<&str> {
    build.resolution().missing.iter().map(|(_, name)| name.as_str()).collect()
}

#[test]
fn maven_takes_the_nearest_version_and_heeds_scopes_and_exclusions() {
    let mut machine = Machine::new();
    let hidden = [
        "g:test:1 <scope>test</scope>",
        "g:provided:1 <scope>provided</scope>",
        "g:optional:1 <optional>true</optional>",
    ];
    machine.install("g:b:1", &needs(&[&hidden[..], &["g:c:1"]].concat()));
    machine.install("g:c:1", &needs(&["g:d:2", "g:unwanted:1", "g:b:1"]));
    machine.install("g:e:1", &needs(&["g:d:1 <scope>runtime</scope>"]));
    machine.install(
        "g:old:1",
        &format!("<distributionManagement><relocation>{}</relocation></distributionManagement>", coordinates("n.ew")),
    );
    for name in ["g:d:1", "g:d:2", "g:r:1.9", "g:r:1.10", "g:r:2", "n.ew:old:1"] {
        machine.install(name, "<name>&oslash;</name>");
    }
    let b = format!("g:b:1 <exclusions><exclusion>{}</exclusion></exclusions>", coordinates("*:unwanted"));
    machine.add(
        "pom.xml",
        &pom(
            "g:app:1",
            &needs(&[&b, "g:e:1 <scope>test</scope>", "g:r:[1,2)", "g:old:1", "g:d:9 <classifier>x</classifier>"]),
        ),
    );
    let build = machine.build();
    assert_eq!(jars(&build), "b-1 e-1 r-1.10 c-1 d-1 old-1");
    assert!(build.resolution().jars[5].to_string_lossy().contains("ew"));
    assert_eq!(missing(&build), ["g:d:9:x"]);
    assert_eq!(build.problems()[0].hint.as_deref(), Some("run `mvn test-compile` once, or pass --classpath"));
}

#[test]
fn maven_inherits_properties_and_managed_versions_and_imports_boms() {
    let mut machine = Machine::new();
    let import = "g:bom:1 <type>pom</type><scope>import</scope>";
    machine.install("g:bom:1", &manages(&["g:a:9", "g:b:${project.version}", "g:c:2", import]));
    machine.install(
        "g:company:1",
        &format!("<properties><a>1</a><loop>${{loop}}</loop></properties>{}", manages(&[import, "g:a:${a}"])),
    );
    machine.install("g:b:1", &needs(&["g:c:1"]));
    for name in ["g:a:1", "g:a:2", "g:a:9", "g:b:2", "g:c:1", "g:c:2"] {
        machine.install(name, "");
    }
    let parent = |name| format!("<parent>{}</parent>", coordinates(name));
    machine.add("pom.xml", &pom("g:top:1", &format!("{}<properties><a>2</a></properties>", parent("g:company:1"))));
    machine.add(
        "core/pom.xml",
        &pom("g:core", &(parent("g:top:1") + &needs(&["g:a", "g:b", "g:c:${loop} <classifier>x</classifier>"]))),
    );
    machine.add(
        "web/pom.xml",
        &pom("g:web", &(parent("g:top:1") + &needs(&["${project.groupId}:core:${project.version}"]))),
    );
    machine.add("lost/pom.xml", &pom("g:lost", &parent("g:gone:1")));
    let build = machine.build();
    assert_eq!(jars(&build), "a-2 b-1 c-2");
    assert_eq!(build.resolution().uses[2], [1].into());
    assert_eq!(missing(&build), ["g:c:${loop}:x", "g:gone:1"]);
}

#[test]
fn maven_settings_come_from_properties_the_plugin_and_active_profiles() {
    let mut machine = Machine::new();
    let profile = |activation, release| {
        format!(
            "<profile><activation>{activation}</activation><properties><level>{release}</level></properties></profile>"
        )
    };
    let profiles = [
        profile("<jdk>[9,)</jdk>", 11),
        profile("<jdk>1.8</jdk>", 8),
        profile("<activeByDefault>true</activeByDefault>", 21),
    ];
    let plugin = "<build><plugins><plugin><artifactId>maven-compiler-plugin</artifactId><configuration>\
        <release>${level}</release><testRelease>17</testRelease></configuration></plugin></plugins></build>";
    machine.add("new/pom.xml", &pom("g:new:1", &format!("{plugin}<profiles>{}</profiles>", profiles.concat())));
    let build = machine.build();
    assert_eq!(build.release("new/src/main/java/A.java".as_ref()), Some(11));
    assert_eq!(build.release("new/src/test/java/A.java".as_ref()), Some(17));
    assert_eq!(build.api_release(), Some(17));

    let properties = "<maven.compiler.source>1.7</maven.compiler.source><project.build.sourceEncoding>ISO-8859-1</project.build.sourceEncoding>";
    machine.add("pom.xml", &pom("g:old:1", &format!("<properties>{properties}</properties>")));
    let build = machine.build();
    assert_eq!(
        build.settings(1),
        Settings { release: Some(8), encoding: Some(Encoding::Latin1), ..Settings::default() }
    );
    assert_eq!(build.api_release(), None);
}

#[test]
fn a_pom_past_a_limit_or_not_xml_is_named_and_passed_over() {
    let entities = "<!DOCTYPE project [<!ENTITY a 'aaaa'>]><project>&a;</project>";
    for (text, fault) in [(entities, "entities"), (&"<a>".repeat(100_000), "256 deep"), ("<project>", "never closed")] {
        let mut machine = Machine::new();
        machine.add("pom.xml", text);
        let build = machine.build();
        assert_eq!(jars(&build), "");
        assert!(build.problems()[0].message.contains(fault), "{:?}", build.problems());
    }
}

#[test]
fn gradle_reads_plain_groovy_and_takes_the_highest_version() {
    let mut machine = Machine::new();
    machine.install("cached:a:1", &needs(&["cached:b:2"]));
    machine.install("g:bom:1", &manages(&["g:d:3"]));
    for name in ["cached:b:1", "cached:b:2", "g:c:1", "g:c:2", "g:d:3", "g:d:4", "g:only:7", "g:plugin:1"] {
        machine.install(name, "");
    }
    machine.add("settings.gradle", "include 'app', 'core-api'");
    machine.add("gradle.properties", "cVersion = 1");
    machine.add("app/libs/local.jar", "");
    machine.add(
        "build.gradle",
        "buildscript { dependencies { classpath 'g:plugin:1' } }
        ext { versions = [a: '1',
                          z: '2'] }
        subprojects { sourceCompatibility = JavaVersion.VERSION_1_8; compileJava.options.encoding = 'ISO-8859-1' }",
    );
    machine.add("core-api/build.gradle", "tasks.withType(JavaCompile) { options.release = 11 }");
    machine.add(
        "app/build.gradle",
        r#"dependencies { // implementation 'g:commented:1'
            implementation 'cached:b:1', "cached:a:${versions.a}"
            testImplementation(group: 'g', name: 'c', version: cVersion) { exclude group: 'x' }
            api platform('g:bom:1'); compileOnly 'g:d'
            implementation "g:only:${computed()}"
            implementation project(':core-api')
            implementation fileTree(include: ['*.jar'], dir: 'libs')
            implementation mystery()
        }"#,
    );
    let build = machine.build();
    assert_eq!(jars(&build), "local b-2 a-1 c-1 d-3 only-7");
    assert_eq!(missing(&build), ["`mystery`, which only Gradle can work out"]);
    assert_eq!(build.resolution().uses[2], [1].into());
    assert_eq!(
        build.settings(2),
        Settings { release: Some(8), encoding: Some(Encoding::Latin1), ..Settings::default() }
    );
    assert_eq!((build.settings(1).release, build.settings(1).limits_api), (Some(11), true));
}

#[test]
fn gradle_reads_kotlin_with_catalogs_and_convention_plugins() {
    let mut machine = Machine::new();
    machine.install("org.springframework.boot:spring-boot-dependencies:3", &manages(&["g:web:2"]));
    for name in ["g:a:1", "g:a:5", "g:b:2", "g:c:3", "g:e:1", "g:e:4", "g:web:1", "g:web:2"] {
        machine.install(name, "");
    }
    machine.add("settings.gradle.kts", "");
    machine.add(
        "gradle/libs.versions.toml",
        r#"versions = { one = "1", java = "21" }
        bundles.both = ["b_lib", "c"]
        [libraries]
        a-core = { module = "g:a", version.ref = "one" }
        b_lib = { group = "g", name = "b", version = { strictly = "[1,3[", prefer = "2" } }
        c = "g:c:3""#,
    );
    let conventions = "java { toolchain { languageVersion.set(JavaLanguageVersion.of(libs.versions.java.get())) } }";
    machine.add("buildSrc/src/main/kotlin/conventions.gradle.kts", conventions);
    machine.add(
        "app/build.gradle.kts",
        r#"plugins { id("conventions"); id("org.springframework.boot") version "3" }
        val eVersion: String = "1"
        dependencies {
            implementation(libs.a.core)
            testImplementation(libs.bundles.both)
            "customImplementation"("g:e:" + eVersion)
            implementation("g:web")
        }"#,
    );
    let build = machine.build();
    assert_eq!(jars(&build), "a-1 b-2 c-3 e-1 web-2");
    assert_eq!(build.release("app/A.java".as_ref()), Some(21));
}
