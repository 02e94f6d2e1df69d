//! `jrefactor project`: what was found, and why.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_problems::{Failure, Problem, Status, counted, with_slashes};
use jrefactor_project::Snapshot;
use jrefactor_project::build::{Module, SourceSet};
use serde_json::{Value, json};

use crate::cli::{Format, Options};
use crate::review::{self, printable};

/// So many lines of a list are shown, where the list can be long and each line tells little. JSON has all.
const LINES_SHOWN: usize = 20;

/// One kind of finding: its heading, its key in JSON, and each item as a line and as JSON.
struct Section {
    heading: &'static str,
    key: &'static str,
    items: Vec<(String, Value)>,
    is_cut: bool,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let project = &Snapshot::open(&options.project)?;
    let section = |heading, key, items| Section { heading, key, items, is_cut: false };
    let sections = [
        section("modules", "modules", modules(project, options)),
        section("source sets", "source_sets", source_sets(project, options)),
        section("source roots", "source_roots", source_roots(project)),
        section("classpath", "classpath", classpath(project)),
        section("missing dependencies", "missing", missing(project, options)),
        Section { is_cut: true, ..section("left out", "skipped", skipped(project)) },
        Section {
            is_cut: true,
            ..section("declared more than once", "duplicates", by_name(project, project.duplicate_types()))
        },
        Section {
            is_cut: true,
            ..section(
                "imports that do not resolve",
                "unresolved_imports",
                by_name(project, project.unresolved_imports()),
            )
        },
    ];
    let problems = [
        Vec::from_iter(project.jdk_problem()),
        project.unusable_files(),
        project.library_problems(),
        project.build_problems(),
    ]
    .concat();
    match options.format {
        Format::Json => review::print(as_json(project, sections, &problems))?,
        Format::Diff => {
            review::print(as_text(project, options, &sections))?;
            review::show_problems(&problems);
        }
    }
    Ok(Status::Success)
}

fn as_text(project: &Snapshot, options: &Options, sections: &[Section]) -> String {
    let mut text = format!(
        "project: {}, {}\n",
        printable(&with_slashes(project.root())),
        counted(project.java_files().len(), "Java file")
    );
    if let Some(jdk) = project.jdk() {
        let version = jdk.version.map(|version| format!(" {version}")).unwrap_or_default();
        let _ = writeln!(text, "JDK{version}: {}, from {}", printable(&with_slashes(&jdk.home)), jdk.origin);
    }
    if let Some(release) = project.api_release() {
        let origin = if options.project.release.is_some() { "--release" } else { "the build files" };
        let _ = writeln!(text, "API: that of Java {release}, from {origin}");
    }
    for Section { heading, items, is_cut, .. } in sections.iter().filter(|section| !section.items.is_empty()) {
        let shown = if *is_cut { items.len().min(LINES_SHOWN) } else { items.len() };
        let _ = writeln!(text, "\n{heading}:");
        for (line, _) in &items[..shown] {
            let _ = writeln!(text, "  {}", printable(line));
        }
        if shown < items.len() {
            let _ = writeln!(text, "  and {} more, which --format json lists", items.len() - shown);
        }
    }
    text
}

fn as_json(project: &Snapshot, sections: impl IntoIterator<Item = Section>, problems: &[Problem]) -> String {
    let jdk =
        project.jdk().map(|jdk| json!({"home": with_slashes(&jdk.home), "version": jdk.version, "origin": jdk.origin}));
    let mut object =
        json!({"version": 1, "dir": with_slashes(project.root()), "jdk": jdk, "api_release": project.api_release()});
    for section in sections {
        object[section.key] = section.items.into_iter().map(|(_, item)| item).collect();
    }
    object["problems"] = problems.iter().map(review::problem_as_json).collect();
    format!("{object}\n")
}

fn shown(project: &Snapshot, path: &Path) -> String {
    Some(with_slashes(path.strip_prefix(project.root()).unwrap_or(path)))
        .filter(|text| !text.is_empty())
        .unwrap_or(".".into())
}

fn modules(project: &Snapshot, options: &Options) -> Vec<(String, Value)> {
    let build = project.build();
    let mut sets = BTreeMap::<_, Vec<_>>::new();
    build.source_sets().for_each(|set| sets.entry(&*set.id.module).or_default().push(set));
    let describe = |module: &Module| {
        let (file, sets) = (shown(project, &module.descriptor), sets.get(module.folder()).map_or(&[][..], |it| it));
        let (line, release, encoding) = settings(sets.first().copied(), options);
        let seen = sets.iter().flat_map(|set| &build.dependencies(set).sees).map(|id| &*id.module);
        let used: BTreeSet<_> = seen.filter(|folder| *folder != module.folder()).collect();
        let uses: Vec<_> = used.into_iter().map(|folder| shown(project, folder)).collect();
        let using = if uses.is_empty() { String::new() } else { format!(", uses {}", uses.join(", ")) };
        (
            format!("{file}: {line}{using}"),
            json!({"build_file": file, "release": release, "encoding": encoding, "uses": uses}),
        )
    };
    build.modules().iter().map(describe).collect()
}

/// The release and encoding in words, and each alone.
fn settings(set: Option<&SourceSet>, options: &Options) -> (String, Option<u32>, &'static str) {
    let release = options.project.release.or(set.and_then(|set| set.release));
    let encoding = options.project.encoding.or(set.and_then(|set| set.encoding)).unwrap_or_default().name();
    let java = release.map_or("any Java".into(), |release| format!("Java {release}"));
    (format!("{java}, {encoding}"), release, encoding)
}

fn source_sets(project: &Snapshot, options: &Options) -> Vec<(String, Value)> {
    let describe = |set: &SourceSet| {
        let (module, given) = (shown(project, &set.id.module), project.build().dependencies(set));
        let (line, release, encoding) = settings(Some(set), options);
        let doubts: Vec<_> = set.release_doubt.iter().chain(&set.encoding_doubt).collect();
        let paths = |paths: &[std::path::PathBuf]| Vec::from_iter(paths.iter().map(|path| shown(project, path)));
        let sees = given.sees.iter().map(|id| json!({"module": shown(project, &id.module), "name": id.name}));
        let item = json!({
            "module": module, "name": set.id.name, "folders": paths(&set.folders), "release": release,
            "encoding": encoding, "classpath": paths(&given.classpath), "sees": Vec::from_iter(sees), "doubts": doubts,
        });
        let doubts: String = doubts.iter().flat_map(|doubt| ["; ", doubt]).collect();
        (format!("{} of {module}: {line}, {}{doubts}", set.id.name, counted(given.classpath.len(), "jar")), item)
    };
    project.build().source_sets().filter(|set| set.folders.iter().any(|it| it.is_dir())).map(describe).collect()
}

fn source_roots(project: &Snapshot) -> Vec<(String, Value)> {
    let describe = |(root, files): (&Path, Vec<FileId>)| {
        let (path, is_editable) = (shown(project, root), files.iter().any(|&file| project.is_editable(file)));
        let line = format!(
            "{path}: {}{}",
            counted(files.len(), "file"),
            if is_editable { "" } else { ", read but never edited" }
        );
        (line, json!({"path": path, "files": files.len(), "editable": is_editable}))
    };
    project.source_roots().into_iter().map(describe).collect()
}

fn classpath(project: &Snapshot) -> Vec<(String, Value)> {
    project.classpath_entries().iter().map(|entry| (with_slashes(entry), with_slashes(entry).into())).collect()
}

fn missing(project: &Snapshot, options: &Options) -> Vec<(String, Value)> {
    let missing = project.build().missing().into_iter().filter(|_| options.project.classpath.is_none());
    missing.map(|(command, name)| (name.clone(), json!({"name": name, "command": command}))).collect()
}

fn skipped(project: &Snapshot) -> Vec<(String, Value)> {
    let describe = |path: String, reason| (format!("{path}: {reason}"), json!({"path": path, "reason": reason}));
    project.skipped().iter().map(|(path, reason)| describe(with_slashes(path), reason)).collect()
}

fn by_name(project: &Snapshot, names: BTreeMap<String, Vec<FileId>>) -> Vec<(String, Value)> {
    let describe = |(name, files): (String, Vec<FileId>)| {
        let paths: Vec<_> = files.iter().map(|&file| project.shown_path(file)).collect();
        let line = match paths.as_slice() {
            [first, _, _, ..] => format!("{name}: {first} and {} others", paths.len() - 1),
            _ => format!("{name}: {}", paths.join(", ")),
        };
        (line, json!({"name": name, "files": paths}))
    };
    names.into_iter().map(describe).collect()
}
