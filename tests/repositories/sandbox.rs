//! A project in a temporary folder, with a home and a journal of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use jrefactor_java::FileId;
use jrefactor_problems::with_slashes;
use jrefactor_project::{ProjectOptions, Snapshot};
use tempfile::TempDir;

pub struct Sandbox {
    _folder: TempDir,
    pub root: PathBuf,
}

/// The bytes and the mode of every file.
pub type Tree = BTreeMap<String, (Vec<u8>, u32)>;

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let folder = TempDir::new().unwrap();
        let sandbox = Sandbox { root: dunce::canonicalize(folder.path()).unwrap().join("project"), _folder: folder };
        fs::create_dir(&sandbox.root).unwrap();
        for (path, text) in files {
            sandbox.save(path, text);
        }
        sandbox
    }

    /// A copy of a folder of `corpus/`, or of all of it.
    pub fn of_corpus(folder: &str) -> Sandbox {
        let sandbox = Sandbox::with(&[]);
        sandbox.copy_from_repository(&format!("corpus/{folder}"), ".");
        sandbox
    }

    pub fn copy_from_repository(&self, from: &str, to: &str) {
        for (path, (bytes, _)) in tree_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join(from)) {
            self.save(&format!("{to}/{path}"), bytes);
        }
    }

    pub fn read(&self, path: &str) -> String {
        text(&fs::read(self.root.join(path)).unwrap())
    }

    /// Saves a file; `../` leads beside the project.
    pub fn save(&self, path: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub fn options(&self) -> ProjectOptions {
        ProjectOptions { dir: Some(self.root.clone()), classpath: Some("".into()), ..ProjectOptions::default() }
    }

    pub fn open(&self) -> Snapshot {
        Snapshot::open(&self.options()).unwrap()
    }

    /// The command, with words quoted as in a shell, to be run in the project.
    pub fn command(&self, words: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_jrefactor"), shlex::split(words).unwrap())
    }

    /// A shell script, in which `jrefactor` is the command.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_jrefactor")).parent().unwrap();
        let mut shell = self.program("sh", vec!["-c".into(), script.into()]);
        shell.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        shell
    }

    fn program(&self, program: &str, arguments: Vec<String>) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.root);
        command.env("XDG_STATE_HOME", self.root.with_file_name("state")).env("HOME", self.root.with_file_name("home"));
        for name in ["CLASSPATH", "MAVEN_OPTS", "MAVEN_ARGS", "GRADLE_USER_HOME", "NO_COLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command
    }

    /// Runs the command, which must end with this status.
    #[track_caller]
    pub fn run(&self, words: &str, status: i32) -> Output {
        let output = self.command(words).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{words}\n{}{}", text(&output.stdout), text(&output.stderr));
        output
    }

    #[track_caller]
    pub fn json(&self, words: &str, status: i32) -> serde_json::Value {
        serde_json::from_slice(&self.run(&format!("{words} --format json"), status).stdout).unwrap()
    }

    /// Runs another program at the top of the sandbox's project, which must succeed.
    #[track_caller]
    pub fn other(&self, words: &str) {
        let words = shlex::split(words).unwrap();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(&self.root).env("HOME", self.root.with_file_name("home"));
        let output = command.env("GIT_CONFIG_NOSYSTEM", "1").output();
        let output = output.unwrap_or_else(|cause| panic!("cannot run {}: {cause}; `tests/run` installs it", words[0]));
        assert!(output.status.success(), "{words:?}\n{}{}", text(&output.stdout), text(&output.stderr));
    }

    /// Applies a diff with `git apply` and with `patch`, each time to a copy of the project, and gives both results.
    #[track_caller]
    pub fn patched(&self, diff: &[u8]) -> [Tree; 2] {
        ["git apply ../diff", "patch -p1 --batch -i ../diff"].map(|program| {
            let copy = Sandbox::with(&[]);
            for path in self.tree().keys() {
                fs::copy(self.root.join(path), copy.save(path, "")).unwrap();
            }
            copy.save("../diff", diff);
            copy.other("git init -q");
            copy.other(program);
            copy.tree()
        })
    }

    pub fn tree(&self) -> Tree {
        tree_of(&self.root)
    }
}

fn tree_of(root: &Path) -> Tree {
    let (mut tree, mut folders) = (Tree::new(), vec![root.to_path_buf()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_file() {
                let file = (fs::read(&path).unwrap(), jrefactor_engine::write::mode_of(&path.metadata().unwrap()));
                tree.insert(with_slashes(path.strip_prefix(root).unwrap()), file);
            } else if !path.ends_with(".git") {
                folders.push(path);
            }
        }
    }
    tree
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub fn paths(project: &Snapshot, files: Vec<FileId>) -> Vec<String> {
    files.into_iter().map(|file| project.shown_path(file)).collect()
}

pub fn file(project: &Snapshot, path: &str) -> FileId {
    project.file_at(Path::new(path)).unwrap()
}
