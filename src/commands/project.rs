//! `jrefactor project`: what was found, and why.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_problems::{Failure, Problem, Status, counted, with_slashes};
use jrefactor_project::Snapshot;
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
    let describe = |index: usize| {
        let (file, settings) = (shown(project, &build.modules()[index].descriptor), build.settings(index));
        let release = options.project.release.or(settings.release);
        let encoding = options.project.encoding.or(settings.encoding).unwrap_or_default().name();
        let uses: Vec<_> =
            build.resolution().uses[index].iter().map(|&used| shown(project, build.modules()[used].folder())).collect();
        let java = release.map_or("any Java".into(), |release| format!("Java {release}"));
        let using = if uses.is_empty() { String::new() } else { format!(", uses {}", uses.join(", ")) };
        (
            format!("{file}: {java}, {encoding}{using}"),
            json!({"build_file": file, "release": release, "encoding": encoding, "uses": uses}),
        )
    };
    (0..build.modules().len()).map(describe).collect()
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
    let missing = project.build().resolution().missing.iter().filter(|_| options.project.classpath.is_none());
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
