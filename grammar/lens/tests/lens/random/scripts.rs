//! Random well-typed edits.

use super::Tape;
use crate::paper::edits::View;
use crate::paper::{Path, Program, Tree};

/// Makes one edit to the oracle's view, and returns it as a line of a script.
pub fn edit(tape: &mut Tape, program: &Program, view_type: &Tree, view: &mut View) -> String {
    let typed = |path: Path| (program.type_at(view_type, &view.tree, &path), path);
    let places: Vec<(Tree, Path)> = view.tree.paths().into_iter().map(typed).collect();
    let (of, path) = tape.pick(&places);
    let twins: Vec<Path> = places.into_iter().filter(|(other, _)| *other == of).map(|(_, path)| path).collect();
    let other = tape.pick(&twins);
    match tape.below(6) {
        1 if other != path => {
            view.copy(&path, &other);
            format!("copy {path:?} {other:?}")
        }
        2 if !other.starts_with(&path) => {
            view.move_to(&path, &other);
            format!("move {path:?} {other:?}")
        }
        3 | 4 if !other.starts_with(&path) && !path.starts_with(&other) => {
            view.swap(&path, &other);
            format!("swap {path:?} {other:?}")
        }
        3 | 4 if of.label == "List" && view.length(&path) > 0 => {
            let index = tape.below(view.length(&path));
            let may_end = program.rules.iter().any(|rule| rule.types.1 == of && rule.vpat.label == "Nil");
            view.delete(&path, index, may_end);
            format!("delete {path:?} {index}")
        }
        2.. if of.label == "List" => {
            let (index, item) = (tape.below(view.length(&path) + 1), tape.term(program, &of.children[0], 2));
            view.insert(&path, index, item.clone());
            format!("insert {path:?} {index} {item}")
        }
        _ => {
            let term = tape.term(program, &of, 2);
            view.replace(&path, term.clone());
            format!("replace {path:?} {term}")
        }
    }
}
