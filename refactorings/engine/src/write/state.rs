//! The user's state folder, and the locks in it.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::{env, io};

use jrefactor_problems::{Failure, Problem, ProblemCode};
use sha2::{Digest, Sha256};

use super::OnWait;

/// Where journals and locks are kept. It may not exist yet.
pub(super) fn folder() -> Result<PathBuf, Failure> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA").filter(|_| cfg!(windows)))
        .or_else(|| Some(env::home_dir()?.join(".local").join("state")));
    base.map(|base| base.join("jrefactor")).ok_or_else(|| {
        Failure::bad_input(
            Problem::error(ProblemCode::Io, "there is no folder for the undo journal").hint("set XDG_STATE_HOME"),
        )
    })
}

/// The SHA-256 of some bytes, in hexadecimal.
pub(super) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file name that stands for a folder.
pub(super) fn name_for(folder: &Path) -> String {
    digest(folder.as_os_str().as_encoded_bytes())[..32].into()
}

/// Creates a folder that only its owner can enter: journals hold copies of source code.
pub(super) fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Locks `root` for this run alone, and shares a lock on each folder above it. So projects side by side are written at
/// once, and projects within one another in turn. The system frees the locks when the process ends, however it ends.
pub(super) fn lock(state: &Path, root: &Path, on_wait: OnWait) -> io::Result<Vec<File>> {
    let locks = state.join("locks");
    create_private_folder(&locks)?;
    let mut folders: Vec<_> = root.ancestors().collect();
    // Always from the top, or two runs could wait for each other.
    folders.reverse();
    let take = |folder: &Path| {
        let file = File::options().read(true).append(true).create(true).open(locks.join(name_for(folder)))?;
        match if folder == root { file.try_lock() } else { file.try_lock_shared() } {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(cause)) => return Err(cause),
            Err(TryLockError::WouldBlock) => on_wait(folder),
        }
        if folder == root { file.lock() } else { file.lock_shared() }.map(|()| file)
    };
    folders.into_iter().map(take).collect()
}
