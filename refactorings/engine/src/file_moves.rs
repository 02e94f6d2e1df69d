//! The refactorings that a user means by renaming files and folders, or by dragging them elsewhere.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use jrefactor_java::{Field, FileId};
use jrefactor_problems::{Failure, with_slashes};
use jrefactor_project::Snapshot;
use jrefactor_semantics::is_type_declaration;

use crate::cursor::as_path;
use crate::recipe::{self, Step};

/// Both paths are relative to the project.
pub struct FileMove {
    pub old: PathBuf,
    pub new: PathBuf,
}

/// The steps that keep the code right. There are none for what is not Java, or goes where no sources lie.
pub fn recipe(project: &Snapshot, moves: &[FileMove]) -> Result<Vec<Step>, Failure> {
    let roots: Vec<&Path> = project.source_roots().into_keys().collect();
    let mut lines: Vec<Vec<String>> = Vec::new();
    // Types that go to one place go in one step, so that they keep what they share within a package.
    let mut moving: BTreeMap<(PathBuf, String, bool), Vec<String>> = BTreeMap::new();
    for FileMove { old, new } in moves {
        let Ok(file) = project.file_at(old) else {
            lines.extend(package_rename(project, &roots, old, new));
            continue;
        };
        let stem = new.file_stem().and_then(|it| it.to_str()).filter(|_| new.extension() == old.extension());
        let Some((stem, folder)) = stem.zip(new.parent()) else { continue };
        let destination = match old.parent() == Some(folder) {
            true => None,
            false if let Some(found) = package_at(project, &roots, folder) => Some(found),
            false => continue,
        };
        let (mut path, mut types) = (old.clone(), type_names(project, file)?);
        if let Some(own) = types.iter_mut().find(|name| old.file_stem() == Some(name.as_ref()) && **name != stem) {
            lines.push(vec!["rename".into(), "--".into(), type_in(old, own), stem.into()]);
            path.set_file_name(format!("{stem}.java"));
            *own = stem;
        }
        let Some((root, package)) = destination else { continue };
        let changes_root = root != project.source_root(file);
        if changes_root || project.package_of(file) != Some(&package) {
            let targets = types.iter().map(|name| type_in(&path, name));
            moving.entry((root, package, changes_root)).or_default().extend(targets);
        }
    }
    for ((root, package, changes_root), targets) in moving.into_iter().filter(|(_, targets)| !targets.is_empty()) {
        let root = changes_root.then(|| format!("--root={}", as_path(&with_slashes(&root))));
        lines.push(["move".into(), format!("--to=package:{package}")].into_iter().chain(root).chain(targets).collect());
    }
    lines.iter().map(|words| recipe::step(words)).collect()
}

fn type_in(path: &Path, name: &str) -> String {
    format!("type:{}#{name}", as_path(&with_slashes(path)))
}

fn type_names(project: &Snapshot, file: FileId) -> Result<Vec<&str>, Failure> {
    let members = project.document(file)?.ast().root().list(Field::Members);
    Ok(members.filter(|&member| is_type_declaration(member)).map(|member| member.name()).collect())
}

/// A folder takes its subfolders along, and so does its package.
fn package_rename(project: &Snapshot, roots: &[&Path], old: &Path, new: &Path) -> Option<Vec<String>> {
    project.files_below(&[old.into()]).ok()?;
    let ((_, old), (_, new)) = (package_at(project, roots, old)?, package_at(project, roots, new)?);
    let holds_roots = old.is_empty() || !project.has_package_folder(&old);
    let words = ["rename", "--subpackages", "--", &format!("package:{old}"), &new].map(String::from);
    (!holds_roots && old != new).then(|| words.into())
}

/// The source root that holds a folder, and the package that the folder stands for.
fn package_at(project: &Snapshot, roots: &[&Path], folder: &Path) -> Option<(PathBuf, String)> {
    let set = project.build().source_set_holding(&folder.join("package-info.java"));
    let of_build = set.iter().flat_map(|set| &set.folders).filter_map(|it| it.strip_prefix(project.root()).ok());
    let known: Vec<&Path> = of_build.chain(roots.iter().copied()).collect();
    let root = folder.ancestors().find(|above| known.contains(above))?;
    Some((root.into(), with_slashes(folder.strip_prefix(root).ok()?).replace('/', ".")))
}
