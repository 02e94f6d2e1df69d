//! A new top-level type in a file of its own, beside a class.

use jrefactor_java::{Code, Field, Kind, Location, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Program, Type, TypeVariable, Visibility};

use super::names;
use super::type_arguments::{spell, written_type};
use crate::plan::{Plan, Promise};
use crate::problem::{Planned, Problem};

/// Checks that the package of a class can take a type of this name.
pub fn check_name<'p>(program: &Program<'p>, name: &str, neighbour: Node<'p>) -> Planned {
    names::check_type_name(name)?;
    let (package, sources) = (program.package_of(neighbour), program.sources());
    let units = sources.files_declaring(package, name).into_iter().filter_map(|file| sources.ast(file));
    let rival = units.flat_map(|ast| ast.root().list(Field::Members)).find(|declaration| declaration.name() == name);
    match rival {
        Some(rival) => {
            let problem =
                Problem::refusal(ProblemCode::NameClash, rival, format!("the package has a type `{name}` already"));
            Err(problem.hint("choose another name"))
        }
        None => Ok(()),
    }
}

/// Makes a file for a `Class` or `Interface` with this name, and returns the declaration.
pub fn create<'p>(plan: &mut Plan<'_, 'p>, name: &str, neighbour: Node<'p>, declaration: Code) -> NodeRef {
    let package = plan.program().package_of(neighbour).to_owned();
    create_at(plan, Location { beside: neighbour.file(), package, stem: name.to_owned() }, declaration)
}

/// As [`create`], in any package.
pub fn create_at(plan: &mut Plan<'_, '_>, location: Location, declaration: Code) -> NodeRef {
    let package = &location.package;
    let line = (!package.is_empty()).then(|| Code::of(Kind::Package).with(Field::Path, Code::dotted_type(package)));
    let unit = Code::of(Kind::Unit).with_optional(Field::Package, line).with(Field::Members, vec![declaration]);
    let unit = plan.create_file(location, unit);
    plan.node(unit).and_then(|unit| unit.list(Field::Members).next()).map_or(unit, NodeRef::from)
}

/// Whether code in other packages can name a class.
pub fn is_exported(class: Class<'_>) -> bool {
    class.and_enclosing().all(|it| it.modifiers().visibility >= Visibility::Protected)
}

/// The type parameters that a supertype takes over from a class: its own, after those of the classes and methods
/// around it that they or the code name.
pub fn carried_parameters<'p>(program: &Program<'p>, class: Class<'p>, code: &[Node<'p>]) -> Vec<TypeVariable<'p>> {
    let own = program.type_parameters(class);
    let mut pending: Vec<Node<'p>> = code.iter().copied().chain(own.iter().filter_map(|it| it.node())).collect();
    let mut outer: Vec<TypeVariable<'p>> = Vec::new();
    while let Some(root) = pending.pop() {
        for type_ in root.descendants().filter_map(|node| written_type(program, node)) {
            if let Type::Variable(variable) = type_
                && let Some((declaration, inner)) = variable.node().zip(class.node())
                && !inner.contains(declaration)
                && !outer.contains(&variable)
            {
                outer.push(variable);
                pending.push(declaration);
            }
        }
    }
    outer.sort_by_key(|variable| variable.node().map(|node| (node.ancestors().count(), node.index())));
    outer.into_iter().chain(own.iter().copied()).collect()
}

/// Declarations of type parameters like these, which references to them may denote.
pub fn type_parameters<'p>(plan: &mut Plan<'_, 'p>, variables: &[TypeVariable<'p>]) -> Code {
    Code::list(
        variables.iter().map(|&variable| variable.node().map_or_else(|| rewritten(plan, variable), Code::original)),
    )
}

/// The declaration of a type parameter, written from its bounds.
pub fn rewritten<'p>(plan: &mut Plan<'_, 'p>, variable: TypeVariable<'p>) -> Code {
    let bound = plan.program().upper_bound(variable);
    let bounds = bound.parts().iter().filter(|part| !part.is_lang("Object")).filter_map(|&part| spell(plan, part));
    let code = Code::of(Kind::TypeParameter).with(Field::Name, variable.name()).with(Field::Bounds, Code::list(bounds));
    match variable.node() {
        Some(node) => plan.standing_for(node, code),
        None => code,
    }
}

/// A mention of the new type with these type arguments.
pub fn mention<'p>(plan: &mut Plan<'_, 'p>, promise: Promise, name: &str, arguments: &[Type<'p>]) -> Code {
    let base = plan.denoting(promise, Code::type_name(None, name));
    if arguments.is_empty() {
        return base;
    }
    let arguments = Code::list(arguments.iter().filter_map(|&argument| plan.type_code(argument)));
    Code::of(Kind::Parameterized).with(Field::Base, base).with(Field::TypeArguments, arguments)
}

/// Adds an item to a list of a declaration, or gives an optional field its value.
pub fn append(plan: &mut Plan<'_, '_>, declaration: impl Into<NodeRef>, field: Field, code: Code) {
    if let Some(slot) = plan.node(declaration).and_then(|node| node.slot(field)).map(NodeRef::from) {
        plan.insert(Place::Last(slot), code);
    }
}
