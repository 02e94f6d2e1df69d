//! The lambdas and method references that implement a method, and so use it without naming it.

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_semantics::{Key, Method, Program};

use super::hierarchy;
use crate::uses;

/// The lambdas and references that implement one of the methods.
pub fn implementations<'p>(program: &Program<'p>, family: &[Method<'p>]) -> Vec<Node<'p>> {
    let abstract_ones = family.iter().filter(|member| member.is_abstract() && member.owner().is_interface());
    let owners: Vec<_> = abstract_ones.map(|member| member.owner()).collect();
    let is_functional = |&class: &_| program.functional_method(class).is_some_and(|it| family.contains(&it));
    if !owners.iter().any(is_functional) && !hierarchy::subclasses(program, &owners).iter().any(is_functional) {
        return Vec::new();
    }
    let keys: Vec<Key> = family.iter().map(|member| member.key()).collect();
    let arity = program.signature(family[0]).parameters.len();
    let files = program.sources().files_mentioning(&["->", "::"]);
    let mut found = uses::search_files(program, &files, |program, unit| search(program, unit, &keys, arity));
    found.sort_unstable();
    found.into_iter().filter_map(|node| program.node(node)).collect()
}

fn search<'p>(program: &Program<'p>, unit: Node<'p>, family: &[Key], arity: usize) -> Vec<NodeRef> {
    let nodes = unit.ast().nodes_of(Kind::is_function);
    let functions = nodes.filter(|node| !node.is(Kind::Lambda) || node.list(Field::Parameters).len() == arity);
    functions
        .filter(|&node| program.function_type(node).is_ok_and(|it| family.contains(&it.method.key())))
        .map(NodeRef::from)
        .collect()
}
