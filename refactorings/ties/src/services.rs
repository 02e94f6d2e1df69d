//! The files of `META-INF/services`, which bear the binary name of a service and list those of its providers.

use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_planning::{Delta, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_project::Snapshot;
use jrefactor_semantics::Declaration;

use crate::binary_name;
use crate::consequences::{Consequences, Text};

pub fn is_service_file(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.ends_with("META-INF/services"))
}

pub fn follow(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>, found: &mut Consequences) {
    let names = delta.changes.iter().filter_map(|change| match (change.lost()?, change.new?) {
        (Declaration::Class(old), Declaration::Class(new)) => binary_name(old).zip(binary_name(new)),
        _ => None,
    });
    let names: Vec<(String, String)> = names.collect();
    let new_name = |name: &str| {
        names.iter().find_map(|(old, new)| {
            let nested = name.strip_prefix(old.as_str()).filter(|rest| rest.is_empty() || rest.starts_with('$'))?;
            Some(format!("{new}{nested}"))
        })
    };
    if !names.is_empty() {
        for file in snapshot.other_files().filter(|&file| is_service_file(snapshot.path(file))) {
            follow_in(snapshot, file, &new_name, found);
        }
    }
}

fn follow_in(snapshot: &Snapshot, file: FileId, new_name: &dyn Fn(&str) -> Option<String>, found: &mut Consequences) {
    let (path, Ok(text)) = (snapshot.path(file), snapshot.text(file)) else { return };
    if let Some(new) = path.file_name().and_then(|name| new_name(name.to_str()?)) {
        let message = format!("this file bears the name of its service, which becomes `{new}`");
        found.report([Problem::note(ProblemCode::NameFollowed, snapshot.place(file, 0..0), message)]);
        found.move_file(file, path.with_file_name(new));
    }
    let mut line_start = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        let name = line.split('#').next().unwrap_or(line).trim_start_matches('\u{feff}').trim();
        let start = line_start + line.find(name).unwrap_or_default();
        line_start += line.len();
        let (span, Some(new)) = (start..start + name.len(), new_name(name)) else { continue };
        let message = format!("the provider `{name}` becomes `{new}`");
        found.report([Problem::note(ProblemCode::NameFollowed, snapshot.place(file, span.clone()), message)]);
        found.replace(Text::File(file), span, new);
    }
}
