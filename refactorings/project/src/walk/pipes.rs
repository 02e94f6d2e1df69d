//! Named pipes and devices in the place of files. Whoever opens one may wait for ever.

use std::env;
use std::fs::FileType;
use std::path::{Path, PathBuf};

use crate::git;

/// A socket is none: nobody takes it for a file with a text.
pub fn is_pipe_or_device(kind: FileType) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_socket(&kind) {
        return false;
    }
    !kind.is_file() && !kind.is_dir()
}

/// A link to the null device does not count: it is a way to say that a file is empty.
pub fn leads_to_one(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| is_pipe_or_device(it.file_type()))
        && dunce::canonicalize(path).is_ok_and(|real| real != Path::new("/dev/null"))
}

/// Those in the place of a setting that bears on a project, and that no walk of it meets.
pub fn around(root: &Path) -> Vec<PathBuf> {
    let above = root.ancestors().skip(1).flat_map(|folder| [".gitignore", ".editorconfig"].map(|it| folder.join(it)));
    let top = git::work_tree(root);
    let excludes = top.map(|top| git::shared_folder(top).join("info").join("exclude"));
    above.chain(excludes).filter(|path| leads_to_one(path)).chain(top.into_iter().flat_map(in_way_of_git)).collect()
}

/// Those that git would open in a work tree.
pub fn in_way_of_git(top: &Path) -> Vec<PathBuf> {
    let home = env::home_dir();
    let settings = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).or_else(|| Some(home.as_ref()?.join(".config")));
    let users = [home.map(|home| home.join(".gitconfig")), settings.map(|folder| folder.join("git").join("config"))];
    let folder = git::own_folder(top);
    let own = ["HEAD", "index", "commondir"].map(|name| folder.join(name));
    let files = users.into_iter().flatten().chain(own).chain([git::shared_folder(top).join("config")]);
    files.filter(|path| leads_to_one(path)).collect()
}
