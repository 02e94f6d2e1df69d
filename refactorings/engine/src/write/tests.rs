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

    fn journal_folder(&self) -> PathBuf {
        self.state.path().join("journals").join(state::name_for(self.root()))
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
    scene.writer().write(&scene.revisions, None, |_| {}).unwrap();
    let after = scene.tree();
    assert_eq!(after.keys().collect::<Vec<_>>(), ["A.java", "FOO.java", "r", "r/D.java", "r/s", "r/s/B.java"]);
    let mode = before["A.java"].as_ref().unwrap().1;
    assert_eq!([&after["A.java"], &after["r/s/B.java"]], [&Some(("a2".into(), mode)), &Some(("b2".into(), mode))]);

    let second = Revision { old: scene.revisions[0].new.clone(), new: None };
    scene.writer().write(&[second], None, |_| {}).unwrap();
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
        assert_eq!(scene.writer().write(&scene.revisions, None, |_| {}).unwrap_err().problems[0].code, ProblemCode::Io);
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
        let failure = scene.writer().write(&scene.revisions, None, |_| {}).unwrap_err();
        assert_eq!((failure.status, failure.problems[0].code), (Status::Refused, ProblemCode::FileChanged));
        assert_eq!(scene.tree(), before, "{path}");
    }
}

#[test]
fn undo_refuses_after_any_later_change() {
    for path in ["A.java", "r/D.java", "p/C.java"] {
        let scene = Scene::new();
        scene.writer().write(&scene.revisions, None, |_| {}).unwrap();
        fs::create_dir(scene.root().join("p")).unwrap();
        fs::write(scene.root().join(path), "theirs").unwrap();
        let before = scene.tree();
        assert_eq!(scene.writer().undo().unwrap_err().status, Status::Refused);
        assert_eq!(scene.tree(), before, "{path}");
    }
}

#[test]
fn a_write_stays_whole_if_it_is_edited_after_a_kill_and_the_old_text_is_kept() {
    let scene = Scene::new();
    scene.write_until_killed(usize::MAX);
    fs::write(scene.root().join("A.java"), "theirs").unwrap();
    let edited = scene.tree();
    let warnings = scene.writer().recover().unwrap();
    assert_eq!((warnings[0].code, scene.tree()), (ProblemCode::WriteKept, edited));
    let copy = warnings[0].hint.as_ref().unwrap().split(" is in ").nth(1).unwrap();
    assert_eq!(fs::read_to_string(copy).unwrap(), "a");
}

#[test]
fn an_edit_to_a_file_that_a_killed_write_had_not_reached_stays_and_the_rest_is_taken_back() {
    let scene = Scene::new();
    scene.write_until_killed(6);
    assert!(!scene.root().join("p/C.java").exists());
    fs::write(scene.root().join("A.java"), "theirs").unwrap();
    assert_eq!(scene.writer().recover().unwrap()[1].code, ProblemCode::FileChanged);
    assert_eq!(fs::read_to_string(scene.root().join("A.java")).unwrap(), "theirs");
    assert_eq!(fs::read_to_string(scene.root().join("p/C.java")).unwrap(), "c");
}

#[test]
fn an_undo_that_fails_changes_nothing_and_one_that_is_killed_is_finished() {
    for count in 0.. {
        let scene = Scene::new();
        let (before, writer) = (scene.tree(), scene.writer());
        writer.write(&scene.revisions, None, |_| {}).unwrap();
        let after = scene.tree();
        let (number, undone) = writer.journal.last().unwrap().unwrap();
        let revisions = restore::reversal(scene.root(), &undone).unwrap();
        let entry = Entry::plan(scene.root(), &revisions).unwrap().undoing(number, &undone);
        if let Some(new) = entry.new_files().nth(count) {
            fs::write(scene.root().join(&new.staged), "in the way").unwrap();
            assert_eq!((writer.undo().unwrap_err().status, scene.tree()), (Status::BadInput, after));
        }
        writer.journal.begin(&entry).unwrap();
        let steps = steps::plan(&entry, &revisions);
        steps.iter().take(count).for_each(|step| step.run(scene.root()).unwrap());
        assert_eq!((writer.recover().unwrap().len(), scene.tree()), (1, before), "after {count} steps");
        assert!(writer.journal.last().unwrap().is_none());
        if count == steps.len() {
            return;
        }
    }
}

#[test]
fn undo_gets_past_what_has_been_taken_back_by_other_means() {
    let scene = Scene::new();
    let (before, writer) = (scene.tree(), scene.writer());
    writer.write(&scene.revisions, None, |_| {}).unwrap();
    writer.write(&[Revision { old: scene.revisions[0].new.clone(), new: None }], None, |_| {}).unwrap();
    fs::write(scene.root().join("A.java"), "a2").unwrap();
    assert_eq!(writer.undo().unwrap_err().problems[0].code, ProblemCode::NothingToUndo);
    fs::remove_file(scene.root().join("r/D.java")).unwrap();
    writer.undo().unwrap();
    assert_eq!(scene.tree(), before);
}

#[test]
fn a_name_that_is_too_long_changes_nothing() {
    let mut scene = Scene::new();
    let before = scene.tree();
    scene.revisions[4].new.as_mut().unwrap().path = "A".repeat(300).into();
    assert_eq!(scene.writer().write(&scene.revisions, None, |_| {}).unwrap_err().status, Status::BadInput);
    assert_eq!(scene.tree(), before);
    assert!(scene.writer().recover().unwrap().is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn access_lists_survive_and_a_folder_comes_back_with_its_mode() {
    let scene = Scene::new();
    let (file, folder, name) = (scene.root().join("A.java"), scene.root().join("p/q"), "system.posix_acl_access");
    // The owner, user 12345, the group, the mask and all others, with their rights.
    let rights: [[u32; 2]; 5] = [[0x6_0001, !0], [0x6_0002, 12345], [4, !0], [0x6_0010, !0], [0x20, !0]];
    let list: Vec<u8> = [2].iter().chain(rights.as_flattened()).flat_map(|word| word.to_le_bytes()).collect();
    xattr::set(&file, name, &list).expect("the temporary folder must be on a disk with access control lists");
    fs::set_permissions(&folder, std::os::unix::fs::PermissionsExt::from_mode(0o700)).unwrap();
    scene.writer().write(&scene.revisions, None, |_| {}).unwrap();
    assert_eq!(xattr::get(&file, name).unwrap().as_ref(), Some(&list));
    scene.writer().undo().unwrap();
    assert_eq!((xattr::get(&file, name).unwrap(), mode_of(&folder.metadata().unwrap())), (Some(list), 0o700));
}

#[test]
fn a_failed_verification_takes_the_change_back() {
    let scene = Scene::new();
    let before = scene.tree();
    let failure = scene.writer().write(&scene.revisions, Some("cd p"), |_| {}).unwrap_err();
    assert_eq!((failure.status, failure.problems[0].code), (Status::Refused, ProblemCode::VerifyFailed));
    assert_eq!(scene.tree(), before);
    scene.writer().write(&scene.revisions, Some("cd r"), |_| {}).unwrap();
    assert_ne!(scene.tree(), before);
}

#[test]
fn an_entry_with_any_damaged_byte_is_refused() {
    let scene = Scene::new();
    scene.writer().write(&scene.revisions, None, |_| {}).unwrap();
    let bytes = fs::read(scene.journal_folder().join("1")).unwrap();
    assert!(Entry::parse(&bytes).is_some());
    for index in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[index] ^= 3;
        assert!(Entry::parse(&damaged).is_none() && Entry::parse(&bytes[..index]).is_none(), "at {index}");
    }
}

#[test]
fn an_entry_that_the_first_release_wrote_is_undone_and_a_newer_one_is_left_alone() {
    // Of `rename A B --write`.
    let entry = include_str!("version-1.entry");
    let scene = Scene::new();
    fs::remove_file(scene.root().join("A.java")).unwrap();
    fs::write(scene.root().join("B.java"), "class B {}").unwrap();
    fs::create_dir_all(scene.journal_folder()).unwrap();
    for unusable in [entry.replace("journal 1", "journal 3"), entry.replace("A.java", "../A.java")] {
        fs::write(scene.journal_folder().join("1"), unusable).unwrap();
        assert_eq!(scene.writer().undo().unwrap_err().problems[0].code, ProblemCode::BadJournal);
    }
    fs::write(scene.journal_folder().join("1"), entry).unwrap();
    scene.writer().undo().unwrap();
    assert_eq!(scene.tree()["A.java"], Some(("class A {}".into(), 0o644)));
    assert!(!scene.root().join("B.java").exists());
}
