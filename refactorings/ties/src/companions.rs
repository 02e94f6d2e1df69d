//! Files that belong to a package or class by their name and place.

use std::path::{Path, PathBuf};

use jrefactor_java::FileId;
use jrefactor_planning::{Change, Problem, Site};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity, some_paths};
use jrefactor_semantics::{Class, Declaration, Nesting, Sources, Visibility};
use rustc_hash::FxHashSet;

use crate::consequences::Text;
use crate::words::{Words, is_word_part};
use crate::{Ties, as_class};

/// A resource that moves, with its old and new name on the classpath.
struct Move {
    file: FileId,
    old: String,
    new: String,
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn move_companions(&mut self) {
        let mut moves = Vec::new();
        for change in &self.delta.changes {
            match change.lost().filter(|&lost| !self.delta.follows_package(lost)).zip(Some(change.new)) {
                Some((Declaration::Package(old), Some(new))) => moves.extend(self.moves_of_package(old, new.name())),
                Some((lost, new)) => {
                    self.warn_of_twins(lost);
                    let class = as_class(lost).filter(|class| class.nesting() == Nesting::TopLevel);
                    moves.extend(
                        class.map(|it| self.moves_of_class(it, new.and_then(as_class), change)).unwrap_or_default(),
                    );
                }
                None => {}
            }
        }
        let message = match &moves[..] {
            [] => return,
            [only] => format!("this resource becomes `{}`", only.new),
            [first, ..] => format!("these resources move along, the first to `{}`", first.new),
        };
        self.follow_paths(&moves);
        self.warn_of_patterns(&moves);
        let note = Problem::new(Severity::Note, ProblemCode::NameFollowed, message);
        let note = moves.iter().filter_map(|it| self.move_resource(it)).fold(note, Problem::at);
        self.found.report([note]);
    }

    /// Folders within it go along, unless they are packages of their own.
    fn moves_of_package(&self, old: &str, new: &str) -> Vec<Move> {
        let folder: PathBuf = old.split('.').collect();
        let direct: FxHashSet<&Path> = self.snapshot.resources_in(old).into_iter().filter_map(Path::parent).collect();
        let is_own = |it: &&Path| direct.contains(it) || it.ends_with(Path::new("resources").join(&folder));
        let to_move = |file: FileId| {
            let path = self.snapshot.path(file);
            let tail =
                jrefactor_problems::with_slashes(path.strip_prefix(path.ancestors().skip(1).find(is_own)?).ok()?);
            let is_package =
                tail.split_once('/').is_some_and(|(below, _)| self.snapshot.has_package(&format!("{old}.{below}")));
            (!is_package).then(|| Move { file, old: on_classpath(old, &tail), new: on_classpath(new, &tail) })
        };
        self.snapshot.other_files().filter_map(to_move).collect()
    }

    /// What bears the class's name or is loaded by it goes to its new package, unless another class loads it too.
    fn moves_of_class(&mut self, class: Class<'o>, new: Option<Class<'n>>, change: &Change<'o, 'n>) -> Vec<Move> {
        let (snapshot, mut moves, mut left) = (self.snapshot, Vec::new(), Vec::new());
        let resources: FxHashSet<&Path> = snapshot.resources_in(class.package()).into_iter().collect();
        for file in
            snapshot.other_files().filter(|&file| !resources.is_empty() && resources.contains(snapshot.path(file)))
        {
            let name = snapshot.path(file).file_name().unwrap_or_default().to_string_lossy();
            let (quoted, own) = (format!("\"{name}\""), class.node().map(|node| node.file()));
            let loads = |&it: &FileId| snapshot.text(it).is_ok_and(|text| text.contains(&quoted));
            let is_namesake = name.split(['.', '_']).next() == Some(class.name());
            let is_left_by_loader = change.is_moved && own.iter().any(loads);
            if !is_namesake && !is_left_by_loader {
                continue;
            }
            let loaders: Vec<FileId> = snapshot.files_in_package(class.package()).into_iter().filter(loads).collect();
            // A mapper's XML names its class, and is found by that name.
            let is_sure = match change.is_renamed {
                true => loaders.is_empty() && self.found.is_edited(file),
                false => loaders.iter().all(|&it| Some(it) == own),
            };
            match new.filter(|new| is_sure && new.nesting() == Nesting::TopLevel) {
                Some(new) => {
                    let new = on_classpath(new.package(), &name.replacen(class.name(), new.name(), 1));
                    moves.push(Move { file, old: on_classpath(class.package(), &name), new });
                }
                None => left.push(snapshot.path(file)),
            }
        }
        let warning = warning(ProblemCode::ResourceLeftBehind, &left, "left in the old place");
        self.found.report(warning.map(|it| it.hint("if code finds it by its package or class, move it by hand")));
        moves
    }

    /// Gives its old place.
    fn move_resource(&mut self, Move { file, old, new }: &Move) -> Option<Place> {
        let root = self.snapshot.path(*file).ancestors().nth(old.split('/').count())?;
        self.found.move_file(*file, root.join(new));
        Some(Place::new(self.snapshot.shown_path(*file), &Lines::new(""), 0..0))
    }

    /// The full names of resources, and those of bundles, which lack the ending and may have dots.
    fn follow_paths(&mut self, moves: &[Move]) {
        let base = |name: &str| name.rsplit_once('.').map_or(name, |(base, _)| base).to_owned();
        let bundles =
            moves.iter().filter(|it| it.old.ends_with(".properties")).map(|it| (base(&it.old), base(&it.new)));
        let dotted = bundles.clone().map(|(old, new)| (old.replace('/', "."), new.replace('/', ".")));
        let patterns = moves.iter().filter_map(|it| Some((it.old.rsplit_once('/')?.0, it.new.rsplit_once('/')?.0)));
        let patterns = patterns.map(|(old, new)| (format!("{old}/*"), format!("{new}/*")));
        let names =
            moves.iter().map(|it| (it.old.clone(), it.new.clone())).chain(bundles).chain(dotted).chain(patterns);
        let names: std::collections::BTreeMap<String, String> = names.collect();
        let words = Words::new(names.keys().map(String::as_str));
        let folders: Vec<&str> =
            moves.iter().filter_map(|it| it.old.rsplit('/').nth(1)).filter(|it| it.chars().all(is_word_part)).collect();
        let (literals, files) = (self.literals_with(&folders, &words), self.files_with(&words, false));
        let literals = literals.iter().map(|&leaf| (Text::Literal(leaf.into()), leaf.text()));
        for (source, text) in literals.chain(files.iter().map(|hit| (Text::File(hit.file), hit.text.as_str()))) {
            let mut spans: Vec<_> = words.places(text).collect();
            spans.sort_by_key(|span| std::cmp::Reverse(span.len()));
            for span in spans {
                let before = text[..span.start].trim_end_matches('/');
                let is_pattern = text[span.clone()].ends_with('*') && !before.ends_with(':');
                if before.ends_with(['"', '\'', ':', '=', '>']) && !is_pattern {
                    self.found.replace(source, span.clone(), names[&text[span]].clone());
                }
            }
        }
    }

    /// A pattern such as `com/**/mapper/*.xml` may find other files too, so it cannot follow.
    fn warn_of_patterns(&mut self, moves: &[Move]) {
        let tail = |path: &str| path.rsplit('/').nth(1).map(|folder| format!("**/{folder}"));
        let tails: Vec<String> =
            moves.iter().filter(|it| tail(&it.old) != tail(&it.new)).filter_map(|it| tail(&it.old)).collect();
        let words = Words::new(tails.iter().map(String::as_str));
        let hits = if tails.is_empty() { Vec::new() } else { self.files_with(&words, false) };
        let in_files =
            hits.iter().flat_map(|hit| words.places(&hit.text).map(|span| self.snapshot.place(hit.file, span).into()));
        let in_java = self.literals_with(&tails.iter().map(String::as_str).collect::<Vec<_>>(), &words);
        let sites: Vec<Site> = in_files.chain(in_java.into_iter().map(Site::from)).collect();
        if !sites.is_empty() {
            let message = "this pattern may no longer find the resources that move";
            let warning = Problem::new(Severity::Warning, ProblemCode::NameOutsideJava, message);
            self.found.report([sites.into_iter().fold(warning, Problem::at).hint("change it by hand")]);
        }
    }

    /// Other versions of a class in its own module, as for a multi-release jar.
    fn warn_of_twins(&mut self, lost: Declaration<'o>) -> Option<()> {
        let is_shown = lost.modifiers()?.visibility > Visibility::Private;
        let class = lost.owner().or(as_class(lost)).filter(|_| is_shown)?.outermost();
        let (snapshot, file) = (self.snapshot, class.node()?.file());
        let module = |file: FileId| snapshot.build().module_of(snapshot.path(file));
        let others = snapshot.files_declaring(class.package(), class.name()).into_iter().filter(|&other| other != file);
        let twins: Vec<&Path> =
            others.filter(|&other| module(other) == module(file)).map(|it| snapshot.path(it)).collect();
        let warning = warning(ProblemCode::DeclaredTwice, &twins, "left with another version of the class")?;
        self.found.report([warning.hint("if it stands in for this one, change it alike")]);
        Some(())
    }
}

fn on_classpath(package: &str, name: &str) -> String {
    format!("{}/{name}", package.replace('.', "/")).trim_start_matches('/').to_owned()
}

fn warning(code: ProblemCode, paths: &[&Path], state: &str) -> Option<Problem> {
    let verb = if paths.len() == 1 { "is" } else { "are" };
    (!paths.is_empty()).then(|| Problem::new(Severity::Warning, code, format!("{} {verb} {state}", some_paths(paths))))
}
