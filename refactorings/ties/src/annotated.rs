//! Recognises annotations, supertypes and calls of libraries by the imports, since the jars may be missing.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::modifiers::is_for_compiler;
use jrefactor_semantics::{Class, Constant, Declaration, Program, dotted_name, head_name};

use crate::tables::Names;

/// How many of the project's own annotations may lie between a declaration and a library's.
const DEEPEST_META_ANNOTATION: usize = 3;

/// An annotation that a table names.
#[derive(Clone)]
pub struct Annotation<'p> {
    pub node: Node<'p>,
    pub name: String,
}

/// The annotations that are written on a declaration.
pub fn written_on(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let holder = if declaration.is(Kind::Declarator) { declaration.parent() } else { Some(declaration) };
    holder.into_iter().flat_map(|it| it.list(Field::Modifiers)).filter(|it| it.is(Kind::Annotation))
}

/// Whether a declaration has an annotation that is not just for the compiler, as `@Override` is.
pub fn may_concern_library(declaration: Node<'_>) -> bool {
    written_on(declaration).filter_map(|it| it.get(Field::Type)).any(|type_| !is_for_compiler(type_.name()))
}

pub fn find<'p>(program: &Program<'p>, declaration: Node<'p>, names: &Names) -> Option<Annotation<'p>> {
    all(program, declaration, names).into_iter().next()
}

pub fn has<'p>(program: &Program<'p>, declaration: Option<Node<'p>>, names: &Names) -> bool {
    declaration.is_some_and(|node| find(program, node, names).is_some())
}

/// Those that are written on it come first.
pub fn all<'p>(program: &Program<'p>, declaration: Node<'p>, names: &Names) -> Vec<Annotation<'p>> {
    let (mut found, mut holders) = (Vec::new(), vec![declaration]);
    for _ in (0..=DEEPEST_META_ANNOTATION).filter(|_| !names.is_empty()) {
        for node in std::mem::take(&mut holders).into_iter().flat_map(written_on) {
            let Some(type_) = node.get(Field::Type) else { continue };
            match name_among(program, type_, names) {
                Some(name) => found.push(Annotation { node, name }),
                None => holders.extend(own_class(program, type_).filter(|it| !holders.contains(it))),
            }
        }
    }
    found
}

/// On a class or one of its members.
pub fn is_held<'p>(program: &Program<'p>, class: Class<'p>, names: &Names) -> bool {
    let parts = |node: Node<'p>| {
        node.list(Field::Members).chain(node.list(Field::Parameters)).chain(node.list(Field::Constants)).chain([node])
    };
    class.node().into_iter().flat_map(parts).any(|part| has(program, Some(part), names))
}

fn single_import(name: Node<'_>) -> Option<String> {
    let imports = name.ast().root().list(Field::Imports).filter(|import| import.is(Kind::TypeImport));
    imports.filter_map(|import| import.get(Field::Path)).find(|path| path.name() == name.name()).map(dotted_name)
}

/// The declaration of a type, if the project has it. An import spares the search of the jars.
fn own_class<'p>(program: &Program<'p>, type_: Node<'p>) -> Option<Node<'p>> {
    let is_foreign = |full: String| {
        let (package, name) = full.rsplit_once('.').unwrap_or_default();
        !package.contains(char::is_uppercase) && program.sources().files_declaring(package, name).is_empty()
    };
    if is_for_compiler(type_.name()) || single_import(type_).is_some_and(is_foreign) {
        None
    } else {
        program.referent(type_)?.node()
    }
}

/// The full name of a written type, if it is one of these.
pub fn name_among<'p>(program: &Program<'p>, type_: Node<'p>, names: &Names) -> Option<String> {
    let name = head_name(type_);
    if !names.simple().any(|simple| simple == name.name() || simple.contains('*')) {
        return None;
    }
    let written = if name.is(Kind::QualifiedType) { Some(dotted_name(name)) } else { single_import(name) };
    let resolved = || match program.referent(name)? {
        Declaration::Class(class) if !class.is_missing() => class.qualified_name(),
        _ => None,
    };
    if let Some(full) = written.or_else(resolved) {
        return names.has(&full).then_some(full);
    }
    let imports = name.ast().root().list(Field::Imports).filter(|import| import.is(Kind::OnDemandImport));
    let packages = imports.filter_map(|import| import.get(Field::Path)).map(dotted_name);
    packages.map(|package| format!("{package}.{}", name.name())).find(|full| names.has(full))
}

/// The written supertypes of a class and of its ancestors in the project.
pub fn supertypes<'p>(program: &Program<'p>, class: Class<'p>) -> impl Iterator<Item = Node<'p>> + use<'p> {
    let nodes = program.class_and_ancestors(class).filter_map(Class::node);
    nodes.flat_map(|node| node.get(Field::Superclass).into_iter().chain(node.list(Field::Interfaces)))
}

pub fn extends<'p>(program: &Program<'p>, class: Class<'p>, names: &Names) -> bool {
    !names.is_empty() && supertypes(program, class).any(|type_| name_among(program, type_, names).is_some())
}

/// Whether a `Call` or `New` is of one of these methods.
pub fn is_call_of<'p>(program: &Program<'p>, call: Node<'p>, methods: &Names) -> bool {
    let name = if call.is(Kind::New) { "new" } else { call.name() };
    if !methods.simple().any(|simple| simple == name) {
        return false;
    }
    let fits = |class: &str| methods.has(&format!("{class}.{name}"));
    let class = match call.get(Field::Type).or(call.get(Field::Receiver)) {
        Some(receiver) => match program.referent(receiver) {
            Some(Declaration::Class(class)) => Some(class),
            _ => program.erasure(program.type_of(if call.is(Kind::New) { call } else { receiver })).class(),
        },
        None => program.referent(call).and_then(Declaration::owner),
    };
    if let Some(class) = class.filter(|class| !class.is_missing()) {
        return program.class_and_ancestors(class).filter_map(Class::qualified_name).any(|class| fits(&class));
    }
    // Without the jar, the file must import a class that has the method.
    let is_imported = |import: Node<'p>| {
        let path = import.get(Field::Path).map(dotted_name).unwrap_or_default();
        match class {
            Some(class) if import.is(Kind::OnDemandImport) => fits(&format!("{path}.{}", class.name())),
            Some(class) => fits(&path) && path.rsplit('.').next() == Some(class.name()),
            None => fits(&path),
        }
    };
    call.ast().root().list(Field::Imports).any(is_imported)
}

/// The values that an annotation gives to some elements, with arrays taken apart.
pub fn values<'p>(annotation: Node<'p>, is_wanted: impl Fn(&str) -> bool) -> Vec<Node<'p>> {
    let given =
        annotation.list(Field::Elements).filter(|it| is_wanted(it.name())).filter_map(|it| it.get(Field::Value));
    given
        .flat_map(|it| if it.is(Kind::ArrayInitializer) { it.list(Field::Elements).collect() } else { vec![it] })
        .collect()
}

/// Whether one of the elements has a value other than `""` and `false`.
pub fn gives(annotation: Node<'_>, is_wanted: impl Fn(&str) -> bool) -> bool {
    values(annotation, is_wanted).into_iter().any(|value| !is_blank(value) && !value.is(Kind::False))
}

pub fn is_blank(value: Node<'_>) -> bool {
    value.is(Kind::StringLiteral) && value.child(0).is_some_and(|text| text.text() == "\"\"")
}

/// Whether an annotation has one of these words in it, as the name of a constant.
pub fn says(annotation: Node<'_>, words: &Names) -> bool {
    words.is_empty() || annotation.descendants().any(|node| node.is(Kind::Text) && words.has(node.text()))
}

pub fn string<'p>(program: &Program<'p>, value: Node<'p>) -> Option<String> {
    let Constant::String(text) = program.constant(value)? else { return None };
    Some(String::from_utf16_lossy(&text)).filter(|text| !text.is_empty())
}

/// The first string that an annotation gives to one of some elements.
pub fn string_in<'p>(program: &Program<'p>, annotation: Node<'p>, is_wanted: impl Fn(&str) -> bool) -> Option<String> {
    values(annotation, is_wanted).into_iter().find_map(|value| string(program, value))
}
