//! The user's state folder, which holds what one run leaves for the next.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use jrefactor_problems::{Failure, Problem, ProblemCode};
use sha2::{Digest, Sha256};

/// Where journals, locks and recorded builds are kept. It may not exist yet.
pub fn folder() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA").filter(|_| cfg!(windows)))
        .or_else(|| Some(env::home_dir()?.join(".local").join("state")));
    base.map(|base| base.join("jrefactor")).ok_or_else(|| {
        Failure::bad_input(
            Problem::error(ProblemCode::Io, "there is no folder for jrefactor's state").hint("set XDG_STATE_HOME"),
        )
    })
}

/// The SHA-256 of some bytes, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file name that stands for a folder.
pub fn name_for(folder: &Path) -> String {
    digest(folder.as_os_str().as_encoded_bytes())[..32].into()
}

/// Creates a folder that only its owner can enter: journals hold copies of source code.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}
