use std::collections::BTreeMap;
use std::fs;

use jrefactor_problems::{ProblemCode, Status};
use jrefactor_project::Version;
use tempfile::TempDir;

use super::*;

/// A project on disk, and a write that modifies, renames, deletes and creates.
struct Scene {
    project: TempDir,
    state: TempDir,
    revisions: Vec<Revision>,
}

/// Every folder, and every file with its text and mode.
type Tree = BTreeMap<String, Option<(String, u32)>>;

impl Scene {
    fn new() -> Scene {
        let version = |path: &str, text: &str| Some(Version { path: path.into(), bytes: text.into() });
        let revisions = vec![
            Revision { old: version("A.java", "a"), new: version("A.java", "a2") },
            Revision { old: version("p/q/B.java", "b"), new: version("r/s/B.java", "b2") },
            Revision { old: version("p/C.java", "c"), new: None },
            Revision { old: None, new: version("r/D.java", "d") },
            Revision { old: version("Foo.java", "foo"), new: version("FOO.java", "foo") },
        ];
        let scene = Scene { project: TempDir::new().unwrap(), state: TempDir::new().unwrap(), revisions };
        for old in scene.revisions.iter().filter_map(|revision| revision.old.as_ref()) {
            let path = scene.root().join(&old.path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &old.bytes).unwrap();
            #[cfg(unix)]
            fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o750)).unwrap();
        }
        scene
    }

    fn root(&self) -> &Path {
        self.project.path()
    }

    fn writer(&self) -> Writer {
        Writer::lock_in(self.state.path(), self.root(), |_| {}).unwrap()
    }

    /// Does what a process does that is killed after `count` steps. Says whether there were that many.
    fn write_until_killed(&self, count: usize) -> bool {
        let (writer, entry) = (self.writer(), Entry::plan(self.root(), &self.revisions).unwrap());
        writer.journal.begin(&entry).unwrap();
        let steps = steps::plan(&entry, &self.revisions);
        steps.iter().take(count).for_each(|step| step.run(self.root()).unwrap());
        count <= steps.len()
    }

    fn tree(&self) -> Tree {
        let (mut tree, mut folders) = (Tree::new(), vec![self.root().to_path_buf()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                let file =
                    path.is_file().then(|| (fs::read_to_string(&path).unwrap(), mode_of(&path.metadata().unwrap())));
                tree.insert(with_slashes(path.strip_prefix(self.root()).unwrap()), file);
                folders.extend(path.is_dir().then_some(path));
            }
        }
        tree
    }
}

#[test]
fn a_write_keeps_modes_and_undo_gives_everything_back() {
    let scene = Scene::new();
    let before = scene.tree();
    scene.writer().write(&scene.revisions, None).unwrap();
    let after = scene.tree();
    assert_eq!(after.keys().collect::<Vec<_>>(), ["A.java", "FOO.java", "r", "r/D.java", "r/s", "r/s/B.java"]);
    let mode = before["A.java"].as_ref().unwrap().1;
    assert_eq!([&after["A.java"], &after["r/s/B.java"]], [&Some(("a2".into(), mode)), &Some(("b2".into(), mode))]);

    let second = Revision { old: scene.revisions[0].new.clone(), new: None };
    scene.writer().write(&[second], None).unwrap();
    scene.writer().undo().unwrap();
    assert_eq!(scene.tree(), after);
    scene.writer().undo().unwrap();
    assert_eq!(scene.tree(), before);
    assert_eq!(scene.writer().undo().unwrap_err().problems[0].code, ProblemCode::NothingToUndo);
}

#[test]
fn a_write_that_is_killed_at_any_step_is_taken_back() {
    for count in 0.. {
        let scene = Scene::new();
        let before = scene.tree();
        if !scene.write_until_killed(count) {
            return assert!(count > 10);
        }
        assert_eq!(scene.writer().recover().unwrap().len(), 1);
        assert_eq!(scene.tree(), before, "after {count} steps");
        assert!(scene.writer().recover().unwrap().is_empty());
    }
}

#[test]
fn a_write_that_fails_at_any_file_is_taken_back() {
    let scene = Scene::new();
    let before = scene.tree();
    for new in Entry::plan(scene.root(), &scene.revisions).unwrap().new_files() {
        fs::write(scene.root().join(&new.staged), "in the way").unwrap();
        assert_eq!(scene.writer().write(&scene.revisions, None).unwrap_err().problems[0].code, ProblemCode::Io);
        assert_eq!(scene.tree(), before, "{:?}", new.path);
        assert!(scene.writer().recover().unwrap().is_empty());
    }
}

#[test]
fn a_file_that_changed_since_it_was_read_is_not_overwritten() {
    for path in ["A.java", "p/C.java", "r/D.java"] {
        let scene = Scene::new();
        fs::create_dir(scene.root().join("r")).unwrap();
        fs::write(scene.root().join(path), "theirs").unwrap();
        let before = scene.tree();
        let failure = scene.writer().write(&scene.revisions, None).unwrap_err();
        assert_eq!((failure.status, failure.problems[0].code), (Status::Refused, ProblemCode::FileChanged));
        assert_eq!(scene.tree(), before, "{path}");
    }
}

#[test]
fn undo_refuses_after_any_later_change() {
    for path in ["A.java", "r/D.java", "p/C.java"] {
        let scene = Scene::new();
        scene.writer().write(&scene.revisions, None).unwrap();
        fs::create_dir(scene.root().join("p")).unwrap();
        fs::write(scene.root().join(path), "theirs").unwrap();
        let before = scene.tree();
        assert_eq!(scene.writer().undo().unwrap_err().status, Status::Refused);
        assert_eq!(scene.tree(), before, "{path}");
    }
}

#[test]
fn an_edit_after_a_kill_stays_and_the_old_text_is_kept() {
    let scene = Scene::new();
    scene.write_until_killed(usize::MAX);
    fs::write(scene.root().join("A.java"), "theirs").unwrap();
    let warnings = scene.writer().recover().unwrap();
    let copy = warnings[1].hint.as_ref().unwrap().split(" is in ").nth(1).unwrap();
    assert_eq!(fs::read_to_string(copy).unwrap(), "a");
    assert_eq!(fs::read_to_string(scene.root().join("A.java")).unwrap(), "theirs");
    assert_eq!(fs::read_to_string(scene.root().join("p/C.java")).unwrap(), "c");
}

#[test]
fn a_failed_verification_takes_the_change_back() {
    let scene = Scene::new();
    let before = scene.tree();
    let failure = scene.writer().write(&scene.revisions, Some("cd p")).unwrap_err();
    assert_eq!((failure.status, failure.problems[0].code), (Status::Refused, ProblemCode::VerifyFailed));
    assert_eq!(scene.tree(), before);
    scene.writer().write(&scene.revisions, Some("cd r")).unwrap();
    assert_ne!(scene.tree(), before);
}

#[test]
fn a_journal_entry_of_version_1_stays_readable_and_a_newer_one_is_left_alone() {
    let scene = Scene::new();
    let folder = scene.state.path().join("journals").join(state::name_for(scene.root()));
    fs::create_dir_all(&folder).unwrap();
    let header =
        r#"{"files":[{"old":{"path":"Z.java","mode":420,"owner":null,"size":1},"new":null}],"new_folders":[]}"#;
    for damaged in [
        format!("jrefactor journal 2\n{header}\nz"),
        format!("jrefactor journal 1\n{}\nz", header.replace("Z.", "../Z.")),
    ] {
        fs::write(folder.join("1"), damaged).unwrap();
        assert_eq!(scene.writer().undo().unwrap_err().problems[0].code, ProblemCode::BadJournal);
    }
    fs::write(folder.join("1"), format!("jrefactor journal 1\n{header}\nz")).unwrap();
    scene.writer().undo().unwrap();
    assert_eq!(scene.tree()["Z.java"], Some(("z".into(), 0o644)));
}
