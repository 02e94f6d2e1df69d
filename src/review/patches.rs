//! `batch --patches`: each project's diff in a file of its own.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use jrefactor_problems::Failure;
use jrefactor_project::state;

use super::FileDiff;

/// In bytes, without `.patch`. Common file systems allow 255.
const LONGEST_NAME: usize = 240;

/// The folder that the patches go to.
pub struct Patches<'a>(&'a Path);

impl<'a> Patches<'a> {
    pub fn create(folder: &'a Path) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map(|()| Patches(folder)).map_err(|cause| Failure::io("create", folder, cause))
    }

    /// Gives the patch's path. Without files there is no patch, and that of an earlier run goes too.
    pub fn save(&self, project: &Path, files: &[FileDiff]) -> Result<Option<PathBuf>, Failure> {
        let path = self.0.join(name_for(project) + ".patch");
        // Removing comes first, so that no link in its place is followed.
        match fs::remove_file(&path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(Failure::io("replace", &path, cause)),
            _ if files.is_empty() => return Ok(None),
            _ => {}
        }
        let mut patch = File::create_new(&path).map_err(|cause| Failure::io("write", &path, cause))?;
        if let Err(cause) = files.iter().try_for_each(|file| patch.write_all(&file.text)) {
            // `git apply` might take the first half.
            let _ = fs::remove_file(&path);
            return Err(Failure::io("write", &path, cause));
        }
        Ok(Some(path))
    }
}

/// The path with `+` for each separator. No two paths get the same name.
fn name_for(project: &Path) -> String {
    let given: PathBuf = project.components().filter(|part| *part != Component::CurDir).collect();
    let is_plain = given.file_name().is_some() && given.components().all(|part| part != Component::ParentDir);
    let path = if is_plain { given } else { dunce::canonicalize(project).unwrap_or(given) };
    let parts = path.components().map(|part| match part {
        Component::RootDir => String::new(),
        part => escaped(part.as_os_str().as_encoded_bytes()),
    });
    let name = parts.collect::<Vec<_>>().join("+");
    // A hidden file would be missed by `*.patch`.
    let name = name.strip_prefix('.').map_or(name.clone(), |rest| format!("%2E{rest}"));
    if name.len() <= LONGEST_NAME {
        return name;
    }
    let start = format!("%%{}", state::name_for(&path));
    let end = (name.len() + start.len() - LONGEST_NAME..).find_map(|at| name.get(at..));
    start + end.unwrap_or_default()
}

/// As in a URL, for `+`, `%`, and what some system does not allow in a name.
fn escaped(name: &[u8]) -> String {
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter.is_ascii_control() || r#"+%\:*?"<>|"#.contains(letter) {
                true => text += &format!("%{:02X}", letter as u8),
                false => text.push(letter),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_paths_get_different_plain_names() {
        let names =
            ["a/app", "./a/app/", "/a/app", "a+app", "a%2Bapp", ".a", "../absent"].map(|it| name_for(it.as_ref()));
        assert_eq!(names, ["a+app", "a+app", "+a+app", "a%2Bapp", "a%252Bapp", "%2Ea", "%2E.+absent"]);
        let [one, other] = ["a", "b"].map(|top| name_for(format!("{top}/{}app", "é/".repeat(200)).as_ref()));
        assert!(one != other && one.len() <= LONGEST_NAME && one.ends_with("+app"), "{one}");
    }
}
