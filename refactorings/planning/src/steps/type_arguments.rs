//! Rewrites the types in code that has moved to where type parameters stand for something else.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Substitution, Type};

use super::types::type_code;
use crate::plan::Plan;
use crate::problem::{Planned, Problem};
use crate::uses::is_in_doc;

/// Writes type arguments for the type parameters that the old or copied code below `root` names.
pub fn substitute<'p>(plan: &mut Plan<'_, 'p>, root: NodeRef, substitution: &Substitution<'p>) -> Planned {
    replace_types(plan, root, |type_| match type_ {
        Type::Variable(variable) => substitution.get(variable).filter(|&argument| argument != type_),
        _ => None,
    })
}

/// Replaces each type that the old or copied code below `root` writes, and that has a replacement. The parts of a type
/// are looked at only if the whole has none. Fails if Java cannot spell a replacement.
pub fn replace_types<'p>(
    plan: &mut Plan<'_, 'p>,
    root: NodeRef,
    replacement: impl Fn(Type<'p>) -> Option<Type<'p>>,
) -> Planned {
    let program = plan.program();
    let Some(mut nodes) = plan.node(root).map(Node::descendants) else { return Ok(()) };
    let mut found = Vec::new();
    while let Some(node) = nodes.next() {
        let Some(old) = plan.origin(node).and_then(|origin| program.node(origin)) else { continue };
        if let Some(new) = written_type(program, old).and_then(&replacement) {
            found.push((node.reference(), old, new));
            nodes.skip_children();
        }
    }
    for (node, old, new) in found {
        match code_in_place_of(plan, old, new) {
            Some(code) => {
                let new = plan.replace(node, code);
                sink_annotations(plan, new);
            }
            None if is_in_doc(old) => {}
            None => {
                let message = format!("this type would become `{new}`, which Java cannot write");
                return Err(Problem::refusal(ProblemCode::UnnameableType, old, message));
            }
        }
    }
    Ok(())
}

/// Java annotates the name or the brackets of a type, and not the whole: `@A T` becomes `@A List<E>` or `String @A []`.
fn sink_annotations(plan: &mut Plan<'_, '_>, type_: NodeRef) {
    let Some(node) = plan.node(type_).filter(|node| !node.is(Kind::TypeName)) else { return };
    let Some(annotated) = node.parent().filter(|parent| parent.is(Kind::Annotated)) else { return };
    let annotations = Code::list(annotated.list(Field::Modifiers).map(Code::moved));
    let bearer = node.get(Field::Base).unwrap_or(node);
    let (place, code) = match bearer.slot(Field::Modifiers) {
        Some(list) => (list, annotations),
        None => (
            bearer,
            Code::of(Kind::Annotated).with(Field::Modifiers, annotations).with(Field::Base, Code::moved(bearer)),
        ),
    };
    let (place, annotated) = (place.reference(), annotated.reference());
    plan.replace(place, code);
    plan.replace(annotated, Code::moved(type_));
}

/// The type that a node spells, if it may be or hold a type variable.
pub fn written_type<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Type<'p>> {
    match node.kind() {
        Kind::TypeName | Kind::Name if node.is(Kind::TypeName) || is_before_colons(node) => {
            match program.referent(node)? {
                Declaration::TypeParameter(variable) => Some(Type::Variable(variable)),
                _ => None,
            }
        }
        Kind::Parameterized if node.list(Field::TypeArguments).len() == 0 => None,
        Kind::Parameterized | Kind::ArrayType => Some(program.type_of(node)),
        _ => None,
    }
}

/// A type as code. A library's type parameter is written as a plain name, for the new declaration that takes its place.
pub fn spell<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>) -> Option<Code> {
    type_code(type_, &mut |declaration, code| match declaration {
        Declaration::TypeParameter(variable) if variable.node().is_none() => code,
        _ => plan.denoting(declaration, code),
    })
}

fn is_before_colons(name: Node<'_>) -> bool {
    name.parent().is_some_and(|parent| parent.is(Kind::MethodReference))
}

fn code_in_place_of<'p>(plan: &mut Plan<'_, 'p>, old: Node<'p>, new: Type<'p>) -> Option<Code> {
    if is_in_doc(old) {
        // A doc comment names classes without their type arguments.
        return match new {
            Type::Class(type_) if !type_.class.is_anonymous() => Some(plan.class_name(type_.class)),
            Type::Variable(_) => spell(plan, new),
            _ => None,
        };
    }
    if !old.is(Kind::Name) {
        return spell(plan, new);
    }
    match new {
        Type::Variable(variable) if !variable.is_captured() => {
            Some(plan.denoting(Declaration::TypeParameter(variable), Code::name(variable.name())))
        }
        Type::Class(type_) if !type_.is_parameterized() && new.is_denotable() => Some(plan.class_receiver(type_.class)),
        _ => Some(Code::of(Kind::TypeReceiver).with(Field::Type, spell(plan, new)?)),
    }
}
