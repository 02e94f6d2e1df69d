//! Places in the code, with enough around them that a reader need not open the file.

use std::collections::HashMap;
use std::ops::Range;

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_problems::{Lines, Place};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Declaration, Program};

use super::target_texts::TargetTexts;
use crate::targets::Finder;

/// Of a line with more bytes, only the part around the place is given.
const LONGEST_LINE: usize = 1000;

/// One program serves so many places, which bounds its memory.
const PLACES_PER_PROGRAM: usize = 2000;

/// A use of a declaration, or a match of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub place: Place,
    /// The line in which it starts.
    pub source: String,
    /// The target text of the method, field or class around it. Local and anonymous classes are part of their member.
    /// `None` outside of all classes, as in an import.
    pub member: Option<String>,
}

/// Describes ranges of bytes, each given with a node that lies there. They come in the order of their paths and lines.
pub fn occurrences(project: &Snapshot, found: &[(NodeRef, Range<usize>)]) -> Vec<Occurrence> {
    let mut found = found.to_vec();
    found.sort_by_key(|(node, span)| (node.file.0, span.start));
    // A broken file that is read only to spell a parameter's type takes nothing from the answer.
    let project = &project.for_request();
    let batches: Vec<_> = found.chunks(PLACES_PER_PROGRAM).collect();
    let described = jrefactor_workers::map(&batches, 1, |batch| describe(project, batch));
    let mut described: Vec<_> = described.into_iter().flatten().collect();
    described.sort_by(|one, other| one.place.path.cmp(&other.place.path));
    described
}

fn describe(project: &Snapshot, found: &[(NodeRef, Range<usize>)]) -> Vec<Occurrence> {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let (mut texts, mut members) = (TargetTexts::new(Finder { project, program: &program }), HashMap::new());
    let mut described = Vec::new();
    for in_file in found.chunk_by(|(one, _), (next, _)| one.file == next.file) {
        let file = in_file[0].0.file;
        let Ok(document) = project.document(file) else { continue };
        let (path, lines) = (project.shown_path(file), Lines::new(document.text()));
        for (node, span) in in_file {
            let place = Place::new(&path, &lines, span.clone());
            let line = lines.line(place.line).filter(|line| line.len() <= LONGEST_LINE);
            let source = line.unwrap_or(&place.excerpt.text).to_owned();
            let member = member_around(&program, document.ast().node(node.node));
            let member = member.and_then(|member| members.entry(member).or_insert_with(|| texts.of(member)).clone());
            described.push(Occurrence { place, source, member });
        }
    }
    described
}

fn member_around<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Declaration<'p>> {
    let declared = |node: Node<'p>| {
        program.declared_by(if node.is(Kind::Field) { node.list(Field::Declarators).next()? } else { node })
    };
    let has_full_name = |declaration: &Declaration<'p>| match *declaration {
        Declaration::Class(class) => class.qualified_name().is_some(),
        member => member.owner().is_some_and(|owner| owner.qualified_name().is_some()),
    };
    std::iter::once(node).chain(node.ancestors()).filter_map(declared).find(has_full_name)
}
