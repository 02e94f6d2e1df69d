//! The error for a name that stands for nothing, with what may have been meant.

use jrefactor_planning::Problem;
use jrefactor_planning::steps::names::describe;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Sources};

use super::Name;
use crate::targets::Finder;

impl<'p> Finder<'_, 'p> {
    pub(super) fn not_found(self, name: &Name<'_>, classes: &[(Class<'p>, usize)]) -> Problem {
        if let Some(&(class, used)) =
            classes.iter().filter(|&&(_, used)| used < name.segments.len()).max_by_key(|&&(_, used)| used)
        {
            let rest = name.text.rfind(name.segments[used].name).map_or(name.text, |at| &name.text[at..]);
            return self.no_such_member(class, rest);
        }
        let stems: Vec<&str> = self.project.files().into_iter().map(|file| self.project.file_stem(file)).collect();
        let near = name.segments.iter().flat_map(|segment| nearest(segment.name, stems.iter().copied())).collect();
        no_such_target(format!("the project has no `{}`", name.text), near)
    }

    pub(in crate::targets) fn no_such_member(self, class: Class<'p>, text: &str) -> Problem {
        let program = self.program;
        let fields = program.declared_fields(class).iter().map(|&field| Declaration::Field(field));
        let methods =
            program.declared_methods(class).chain(program.constructors(class).iter().copied()).map(Declaration::Method);
        let members: Vec<Declaration<'p>> =
            fields.chain(methods).chain(program.declared_classes(class).into_iter().map(Declaration::Class)).collect();
        let names = nearest(text.split(['(', '.']).next().unwrap_or(text), members.iter().map(|member| member.name()));
        let near = members.iter().filter(|member| names.iter().any(|name| name == member.name()));
        no_such_target(format!("`{class}` has no `{text}`"), near.map(|&member| describe(program, member)).collect())
    }
}

/// The names that a slip of the hand could have turned into this one.
fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<String> {
    let distance = |other: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
    let mut near: Vec<(usize, &str)> = candidates
        .map(|other| (distance(other), other))
        .filter(|&(distance, _)| distance <= name.len().div_ceil(4) && distance < name.len())
        .collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter().take(3).map(|(_, other)| other.to_owned()).collect()
}

fn no_such_target(message: String, near: Vec<String>) -> Problem {
    let is_first = |&(index, name): &(usize, &String)| !near[..index].contains(name);
    let near: Vec<String> =
        near.iter().enumerate().filter(is_first).take(8).map(|(_, name)| format!("`{name}`")).collect();
    let problem = Problem::bad_request(ProblemCode::NoSuchTarget, message);
    if near.is_empty() { problem } else { problem.hint(format!("did you mean {}?", near.join(" or "))) }
}
