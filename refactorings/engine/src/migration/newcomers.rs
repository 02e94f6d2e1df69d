//! Classes that a line names, and that only the library's next version has.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use jrefactor_problems::Failure;
use jrefactor_project::lent;
use jrefactor_semantics::{Arena, Program};

use super::stub;
use crate::targets::Finder;

/// The files to lend for the names in some Java, from `--new-classpath`. A simple name is looked for in `package`.
pub(super) fn named_in(
    old: Finder<'_, '_>,
    code: &[&str],
    package: &str,
) -> Result<BTreeMap<PathBuf, String>, Failure> {
    let words = code.iter().flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && !"._$".contains(it)));
    let starts = words.flat_map(|word| word.match_indices('.').map(|(dot, _)| &word[..dot]).chain([word]));
    let names = starts.filter(|name| name.rsplit('.').next().is_some_and(|it| it.starts_with(char::is_uppercase)));
    let names = names.flat_map(|name| [name.to_owned(), format!("{package}.{name}")]);
    let unknown: Vec<String> = names.filter(|name| old.program.class_named(name).is_none()).collect();
    let newer = if unknown.is_empty() { None } else { old.project.with_new_classpath()? };
    let Some(project) = &newer else { return Ok(BTreeMap::new()) };
    let arena = Arena::default();
    let program = &Program::new(project, &arena);
    let classes = unknown.iter().filter_map(|name| program.class_named(name));
    classes
        .filter(|class| class.enclosing().is_none() && class.node().is_none())
        .map(|it| {
            Ok((lent::path(it.package(), it.name()), stub::write(Finder { project, program }, it, &HashSet::new())?))
        })
        .collect()
}
