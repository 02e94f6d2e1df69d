//! Targets that are given by name, such as `com.acme.Vehicle.fuel(int).litres`.

mod suggestions;
mod syntax;

use std::path::Path;

use jrefactor_java::{FileId, Kind, Node};
use jrefactor_planning::Planned;
use jrefactor_semantics::{Class, Declaration, Method, Sources, Type, is_type_declaration};

pub(super) use self::syntax::Name;
use self::syntax::{Segment, dotted};
use super::Finder;
use crate::places::planned;

fn has_suffix(name: &str, suffix: &str) -> bool {
    name.strip_suffix(suffix).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

impl<'p> Finder<'_, 'p> {
    /// Every declaration that a name may stand for; at least one.
    pub(super) fn named(self, name: &Name<'_>) -> Planned<Vec<Declaration<'p>>> {
        let members = |classes: &[(Class<'p>, usize)]| {
            let mut found: Vec<Declaration<'p>> = Vec::new();
            for declaration in classes.iter().flat_map(|&(class, used)| self.within(class, &name.segments[used..])) {
                found.extend((name.allows(declaration) && !found.contains(&declaration)).then_some(declaration));
            }
            found
        };
        let mut classes = match name.file {
            Some(path) => self.classes_of_file(self.project.file_at(Path::new(path)).map_err(planned)?, name),
            None => self.classes_named_exactly(name),
        };
        let mut found = members(&classes);
        // Only a look into every file could find a package that lies in no folder of its name.
        let has_folder = || dotted(&name.segments).is_some_and(|dotted| self.project.has_package_folder(&dotted));
        if found.is_empty() || has_folder() {
            found.extend(self.package(name).filter(|&package| name.allows(package)));
        }
        if found.is_empty() && name.file.is_none() {
            classes.extend(self.classes_with_suffix(name));
            found = members(&classes);
        }
        if found.is_empty() && name.file.is_none() && has_folder() {
            // A package that only holds others.
            let holder = dotted(&name.segments).filter(|dotted| self.project.has_package(dotted));
            found.extend(holder.map(|it| Declaration::Package(self.program.text(&it))).filter(|&it| name.allows(it)));
        }
        if found.is_empty() { Err(self.not_found(name, &classes)) } else { Ok(found) }
    }

    fn package(self, name: &Name<'_>) -> Option<Declaration<'p>> {
        let dotted = dotted(&name.segments).filter(|dotted| name.file.is_none() && self.project.has_package(dotted))?;
        let file = *self.project.files_in_package(&dotted).first()?;
        Some(Declaration::Package(self.project.package_of(file)?))
    }

    /// The ways to read the start of a name as a top-level class, each with the number of segments that it takes.
    fn classes_named_exactly(self, name: &Name<'_>) -> Vec<(Class<'p>, usize)> {
        let declared = |index: usize| {
            let package = dotted(&name.segments[..index]).filter(|_| name.segments[index].parameters.is_none())?;
            let files = self.project.files_declaring(&package, name.segments[index].name);
            let types = files.into_iter().flat_map(move |file| {
                self.types_in(file).filter(move |node| node.parent().is_some_and(|parent| parent.is(Kind::Unit)))
            });
            let named = types.filter(move |node| node.name() == name.segments[index].name);
            Some(named.filter_map(move |node| Some((self.program.class_of(node)?, index + 1))))
        };
        let compact = self
            .project
            .files_declaring("", name.segments[0].name)
            .into_iter()
            .filter(|&file| self.project.file_stem(file) == name.segments[0].name);
        let compact = compact.filter_map(|file| Some((self.compact_class(file)?, 1)));
        (0..name.segments.len()).filter_map(declared).flatten().chain(compact).collect()
    }

    /// The class that a compact source file declares without a word.
    fn compact_class(self, file: FileId) -> Option<Class<'p>> {
        self.program.class_of(self.project.ast(file)?.root())
    }

    fn classes_with_suffix(self, name: &Name<'_>) -> Vec<(Class<'p>, usize)> {
        // After the class come at most a member and one of its variables.
        let ends = name.segments.len().saturating_sub(2).max(1)..=name.segments.len();
        let suffixes: Vec<(String, usize)> =
            ends.filter_map(|end| Some((dotted(&name.segments[..end])?, end))).collect();
        let names: Vec<&str> = suffixes.iter().map(|&(_, end)| name.segments[end - 1].name).collect();
        let may_declare = |&file: &FileId| {
            self.project.text(file).is_ok_and(|text| names.iter().any(|name| may_declare_type(text, name)))
        };
        let files = self.project.files_mentioning(&names).into_iter().filter(may_declare);
        let classes = files
            .flat_map(|file| self.types_in(file))
            .filter(|node| names.contains(&node.name()))
            .filter_map(|node| self.program.class_of(node));
        let matches = |class: Class<'p>| {
            let full = class.qualified_name().unwrap_or_else(|| class.to_string());
            suffixes.iter().filter(move |(suffix, _)| has_suffix(&full, suffix)).map(move |&(_, end)| (class, end))
        };
        classes.flat_map(matches).collect()
    }

    fn classes_of_file(self, file: FileId, name: &Name<'_>) -> Vec<(Class<'p>, usize)> {
        let top_level = self.types_in(file).filter(|node| node.parent().is_some_and(|parent| parent.is(Kind::Unit)));
        let classes: Vec<Class<'p>> = self
            .compact_class(file)
            .into_iter()
            .chain(top_level.filter_map(|node| self.program.class_of(node)))
            .collect();
        let own = classes.iter().find(|class| class.name() == self.project.file_stem(file)).or(classes.first());
        let named = classes.iter().filter(|class| {
            name.segments.first().is_some_and(|first| first.name == class.name() && first.parameters.is_none())
        });
        let named: Vec<(Class<'p>, usize)> = named.map(|&class| (class, 1)).collect();
        if named.is_empty() { own.map(|&class| (class, 0)).into_iter().collect() } else { named }
    }

    fn types_in(self, file: FileId) -> impl Iterator<Item = Node<'p>> {
        self.project.ast(file).into_iter().flat_map(|ast| ast.declarations()).filter(|&node| is_type_declaration(node))
    }

    /// What some segments name in a class; with none, the class.
    pub(super) fn within(self, class: Class<'p>, segments: &[Segment<'_>]) -> Vec<Declaration<'p>> {
        let Some((first, rest)) = segments.split_first() else { return vec![Declaration::Class(class)] };
        let mut own = self.members_named(class, first);
        if own.is_empty() {
            let inherited = self.program.ancestors(class).iter().filter(|ancestor| ancestor.name() != first.name);
            own = inherited
                .map(|&ancestor| self.members_named(ancestor, first))
                .find(|found| !found.is_empty())
                .unwrap_or_default();
        }
        own.into_iter().flat_map(|member| self.within_member(member, rest)).collect()
    }

    fn within_member(self, member: Declaration<'p>, segments: &[Segment<'_>]) -> Vec<Declaration<'p>> {
        match (member, segments.split_first()) {
            (_, None) => vec![member],
            (Declaration::Class(class), _) => self.within(class, segments),
            (_, Some((first, rest))) => {
                let inner = member
                    .node()
                    .into_iter()
                    .flat_map(|node| node.descendants().skip(1))
                    .filter(|node| node.name() == first.name);
                let declared: Vec<Declaration<'p>> = inner.filter_map(|node| self.program.declared_by(node)).collect();
                let is_parameter = |found: &&Declaration<'p>| found.node().and_then(Node::parent) == member.node();
                let chosen = declared.iter().find(is_parameter).map_or(declared.clone(), |&parameter| vec![parameter]);
                chosen.into_iter().flat_map(|found| self.within_member(found, rest)).collect()
            }
        }
    }

    fn members_named(self, class: Class<'p>, segment: &Segment<'_>) -> Vec<Declaration<'p>> {
        let (program, name) = (self.program, segment.name);
        let constructors = if name == class.name() { program.constructors(class) } else { &[] };
        let methods = program.declared_methods_named(class, name).iter().chain(constructors).copied();
        if let Some(written) = &segment.parameters {
            let by = |erased: bool| {
                methods.clone().filter(move |&method| self.takes(method, written, erased)).map(Declaration::Method)
            };
            return Some(by(false).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
                .unwrap_or_else(|| by(true).collect());
        }
        let field = program.declared_field(class, name);
        // A record's component is one thing, though it is a field and a method.
        let is_accessor = |method: Method<'p>| {
            field.and_then(|field| field.node()).is_some_and(|node| node.is(Kind::Parameter))
                && program.signature(method).parameters.is_empty()
        };
        let parameter = program
            .type_parameters(class)
            .iter()
            .find(|parameter| parameter.name() == name)
            .map(|&it| Declaration::TypeParameter(it));
        let others = field
            .map(Declaration::Field)
            .into_iter()
            .chain(program.declared_class(class, name).map(Declaration::Class))
            .chain(parameter);
        others.chain(methods.filter(|&method| !is_accessor(method)).map(Declaration::Method)).collect()
    }

    /// A type variable may be written by its name or by its erasure.
    fn takes(self, method: Method<'p>, written: &[String], is_erased: bool) -> bool {
        let parameters = self.program.signature(method).parameters;
        let is_written = |(&type_, written): (&Type<'p>, &String)| {
            has_suffix(&spelling(if is_erased { self.program.erasure(type_) } else { type_ }), written)
        };
        parameters.len() == written.len() && parameters.iter().zip(written).all(is_written)
    }
}

/// A type as a target writes it, with the whole name of its class.
fn spelling(type_: Type<'_>) -> String {
    match (type_.component(), type_.class()) {
        (Some(component), _) => spelling(component) + "[]",
        (_, Some(class)) => class.qualified_name().unwrap_or_else(|| class.name().to_owned()),
        _ => type_.to_string(),
    }
}

/// Whether a name follows a keyword that declares a type, or something that would take a parser to see through.
fn may_declare_type(text: &str, name: &str) -> bool {
    let follows_keyword = |at: usize| {
        let before = text[..at].trim_end();
        let follows_comment = || {
            text[before.len()..at].contains(['\n', '\r'])
                && before.rsplit(['\n', '\r']).next().is_some_and(|it| it.contains("//"))
        };
        ["class", "interface", "enum", "record", "*/"].iter().any(|keyword| before.ends_with(keyword))
            || follows_comment()
    };
    let mut places = memchr::memmem::find_iter(text.as_bytes(), name).peekable();
    places.peek().is_none() && text.contains("\\u") || places.any(follows_keyword)
}
