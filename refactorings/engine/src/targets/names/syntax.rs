//! How the name of a target is written: `method:src/Car.java#Car.fuel(int)`.

use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Declaration;

const KINDS: [&str; 4] = ["type", "field", "method", "package"];

/// One name of a target, and the parameter types after it if it has parentheses.
pub(crate) struct Segment<'t> {
    pub name: &'t str,
    pub parameters: Option<Vec<String>>,
}

pub(crate) struct Name<'t> {
    pub text: &'t str,
    kind: Option<&'t str>,
    pub file: Option<&'t str>,
    pub segments: Vec<Segment<'t>>,
}

impl<'t> Name<'t> {
    pub fn parse(text: &'t str) -> Planned<Name<'t>> {
        let (kind, rest) = text
            .split_once(':')
            .filter(|(kind, _)| KINDS.contains(kind))
            .map_or((None, text), |(kind, rest)| (Some(kind), rest));
        let (file, mut rest) = match rest.find(".java#") {
            Some(at) => (Some(&rest[..at + ".java".len()]), &rest[at + ".java#".len()..]),
            None if rest.ends_with(".java") && rest.contains(['/', '\\']) => (Some(rest), ""),
            None => (None, rest),
        };
        let malformed = || {
            Problem::bad_request(
                ProblemCode::Usage,
                format!("`{text}` is not a target; examples are `Car`, `Car.fuel(int)` and `src/Car.java:12:9`"),
            )
        };
        let mut segments = Vec::new();
        while !rest.is_empty() {
            let (name, after) = rest.split_at(rest.find(['.', '#', '(']).unwrap_or(rest.len()));
            let (parameters, after) = match after.strip_prefix('(') {
                Some(inside) => inside
                    .split_once(')')
                    .map(|(list, after)| (Some(parameter_types(list)), after))
                    .ok_or_else(malformed)?,
                None => (None, after),
            };
            segments.push(Segment {
                name: Some(name.trim()).filter(|name| !name.is_empty()).ok_or_else(malformed)?,
                parameters,
            });
            rest = if after.is_empty() { after } else { after.strip_prefix(['.', '#']).ok_or_else(malformed)? };
        }
        if segments.is_empty() && file.is_none() { Err(malformed()) } else { Ok(Name { text, kind, file, segments }) }
    }

    pub fn allows(&self, declaration: Declaration<'_>) -> bool {
        self.kind.is_none_or(|kind| match declaration {
            Declaration::Class(_) | Declaration::TypeParameter(_) => kind == "type",
            Declaration::Field(_) => kind == "field",
            Declaration::Method(_) => kind == "method",
            _ => kind == "package" && matches!(declaration, Declaration::Package(_)),
        })
    }
}

/// The types of a list without their type arguments, and with `[]` for `...`.
fn parameter_types(list: &str) -> Vec<String> {
    let mut depth = 0_i32;
    let is_outside = |&character: &char| {
        depth += i32::from(character == '<') - i32::from(character == '>');
        depth == 0 && character != '>' && !character.is_whitespace()
    };
    let erased = list.chars().filter(is_outside).collect::<String>().replace("...", "[]");
    erased.split(',').filter(|written| !written.is_empty()).map(str::to_owned).collect()
}

pub(super) fn dotted(segments: &[Segment<'_>]) -> Option<String> {
    let names = segments.iter().map(|segment| segment.parameters.is_none().then_some(segment.name));
    Some(names.collect::<Option<Vec<&str>>>()?.join("."))
}
