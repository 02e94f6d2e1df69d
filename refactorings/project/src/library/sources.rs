//! The source files of libraries, in jars and folders.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::archive::Archive;
use crate::encoding::{Encoding, read_text};

/// The sources jar that belongs to a jar. Gradle's cache has each of the two in a folder of its own.
pub(crate) fn beside(jar: &Path) -> Option<PathBuf> {
    let name = format!("{}-sources.jar", jar.file_stem()?.to_str()?);
    let is_cached = jar.iter().any(|part| part == "files-2.1");
    let version = jar.ancestors().nth(2).filter(|_| is_cached);
    let cached = version.into_iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path().join(&name));
    std::iter::once(jar.with_file_name(&name)).chain(cached).find(|path| path.is_file())
}

/// The text of a file such as `acme/Client.java`, if a jar or folder has it.
pub(crate) fn read(holder: &Path, file: &str) -> io::Result<Option<String>> {
    if holder.is_dir() {
        let path = holder.join(file);
        return path.is_file().then(|| read_text(&path)).transpose();
    }
    // The JDK's `src.zip` has a folder for each module.
    let is_in_module =
        |name: &str| name.split_once('/').is_some_and(|(module, rest)| module.contains('.') && rest == file);
    let archive = Archive::open(holder, |name| (name == file || is_in_module(name)).then_some(("", 0)))?;
    Ok(archive.read("").transpose()?.map(|bytes| Encoding::Utf8.decode(bytes)))
}
