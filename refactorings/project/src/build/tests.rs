use std::fs;

use tempfile::TempDir;

use super::*;
use crate::encoding::Encoding;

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
    build.classpath().iter().map(|jar| jar.file_stem().unwrap().to_string_lossy()).collect::<Vec<_>>().join(" ")
}

fn missing(build: &Build) -> Vec<&str> {
    build.missing().into_iter().map(|(_, name)| name.as_str()).collect()
}

fn set<'a>(build: &'a Build, folder: &str) -> &'a SourceSet {
    build.source_set_of(&Path::new(folder).join("A.java")).unwrap()
}

/// The release, the API and the encoding.
fn settings(build: &Build, folder: &str) -> (Option<u32>, Option<u32>, Option<Encoding>) {
    let set = set(build, folder);
    (set.release, set.api(), set.encoding)
}

fn sees(build: &Build, folder: &str) -> String {
    let seen = build.dependencies(set(build, folder)).sees.iter().filter(|id| id.name != "testFixtures");
    seen.map(|id| format!("{}:{}", id.module.file_name().unwrap().display(), id.name)).collect::<Vec<_>>().join(" ")
}

fn jars_of(build: &Build, folder: &str) -> String {
    let jars = build.dependencies(set(build, folder)).classpath.iter();
    jars.map(|jar| jar.file_stem().unwrap().to_string_lossy()).collect::<Vec<_>>().join(" ")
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
    assert_eq!(jars(&build), "b-1 r-1.10 c-1 d-1 old-1 e-1");
    assert!(build.classpath()[4].to_string_lossy().contains("ew"));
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
    assert_eq!(sees(&build, "web/src/main/java"), "core:main");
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
    assert_eq!(settings(&build, "src/main/java"), (Some(8), None, Some(Encoding::Latin1)));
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
        assert!(build.unreadable_files()[0].message.contains(fault), "{:?}", build.unreadable_files());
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
    assert_eq!(jars(&build), "local b-2 a-1 d-3 only-7 c-1");
    assert_eq!(missing(&build), ["`mystery()`, which only Gradle can work out"]);
    assert_eq!(sees(&build, "app/src/main/java"), "core-api:main");
    assert_eq!(settings(&build, "app/src/main/java"), (Some(8), None, Some(Encoding::Latin1)));
    assert_eq!(settings(&build, "core-api/src/main/java").1, Some(11));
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
    assert_eq!(jars(&build), "a-1 e-1 web-2 b-2 c-3");
    assert_eq!(build.release("app/A.java".as_ref()), Some(21));
}

#[test]
fn maven_gives_main_code_and_tests_their_own_folders_libraries_and_modules() {
    let mut machine = Machine::new();
    machine.install("g:outer:2", &needs(&["g:inner:1 <scope>runtime</scope>"]));
    machine.install("g:inner:1", "");
    let profile = format!("<activation><file><exists>proofs</exists></file></activation>{}", needs(&["g:core:1"]));
    machine.add("pom.xml", &pom("g:top:1", &format!("<profiles><profile>{profile}</profile></profiles>")));
    machine.add("core/pom.xml", &pom("g:core:1", ""));
    machine.add("app/proofs/A.java", "");
    let folders = "<parent/><build><testSourceDirectory>proofs</testSourceDirectory></build>";
    machine.add("app/pom.xml", &pom("g:app", &format!("{folders}{}", needs(&["g:outer:1", "g:outer:2"]))));
    let build = machine.build();
    assert_eq!([jars_of(&build, "app/src/main/java"), jars_of(&build, "app/proofs")], ["outer-2", "outer-2 inner-1"]);
    assert_eq!(sees(&build, "app/proofs"), "app:main core:main");
}

#[test]
fn gradle_passes_on_only_the_api_and_finds_projects_where_the_settings_put_them() {
    let mut machine = Machine::new();
    machine.install("junit:junit:4.1", "");
    machine
        .add("settings.gradle", "include 'a', 'b', 'c', 'd'\nproject(':c').projectDir = file('x/c')\nincludeBuild 'e'");
    machine.add("build.gradle", "project(':b') { dependencies { api project(':c'); implementation project(':d') } }");
    for file in ["b/B.java", "x/c/C.java", "d/D.java", "e/settings.gradle", "e/build.gradle"] {
        machine.add(file, "");
    }
    machine.add(
        "a/build.gradle",
        "dependencies { implementation project(':b'); testImplementation 'g:e:1'; if (x) implementation project(':d') }
        sourceSets { tool { java.srcDirs = ['tools']; compileClasspath += sourceSets.main.output } }
        testing { suites { smoke(JvmTestSuite) { useJUnit('4.1'); dependencies { implementation project(':d') } } } }",
    );
    let build = machine.build();
    assert_eq!(sees(&build, "a/src/main/java"), "b:main c:main");
    assert_eq!(sees(&build, "a/src/test/java"), "a:main b:main e:main c:main");
    assert_eq!(sees(&build, "a/tools"), "a:main");
    assert_eq!([sees(&build, "a/src/smoke/java"), jars_of(&build, "a/src/smoke/java")], ["d:main", "junit-4.1"]);
}

#[test]
fn gradle_gives_each_compile_task_its_settings_and_doubts_what_is_computed() {
    let mut machine = Machine::new();
    machine.add(
        "build.gradle.kts",
        r#"java { toolchain { languageVersion = JavaLanguageVersion.of(17) } }
        tasks.withType<JavaCompile>().configureEach { options.encoding = "ISO-8859-1" }
        tasks.withType<Javadoc> { options.encoding = "UTF-8" }
        tasks.named<JavaCompile>("compileTestJava") { options.release.set(11) }
        val tool by sourceSets.creating
        tasks.compileToolJava { options.release = if (old) 8 else 11 }"#,
    );
    let build = machine.build();
    assert_eq!(settings(&build, "src/main/java"), (Some(17), Some(17), Some(Encoding::Latin1)));
    assert_eq!(settings(&build, "src/test/java"), (Some(11), Some(11), Some(Encoding::Latin1)));
    assert_eq!(["src/main/java", "src/tool/java"].map(|it| set(&build, it).release_doubt.is_some()), [false, true]);
}
