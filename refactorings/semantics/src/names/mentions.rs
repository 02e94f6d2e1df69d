//! The variables and local classes that some code names, found in one walk however often they are asked for.

use std::rc::Rc;

use jrefactor_java::{Kind, Node};
use rustc_hash::FxHashMap;

use crate::declarations::classes::is_type_declaration;
use crate::program::Program;

pub(crate) struct Mentions<'p> {
    variables: FxHashMap<&'p str, &'p [Node<'p>]>,
    types: &'p [Node<'p>],
}

/// Whether a node is a simple name, or declares a variable.
pub fn names_variable(node: Node<'_>) -> bool {
    node.kind().is_parameter()
        || matches!(node.kind(), Kind::Name | Kind::Declarator | Kind::ResourceVariable | Kind::TypePattern)
}

impl<'p> Program<'p> {
    /// The nodes in some code that use or declare a variable by this name, in the order of the source.
    pub fn variables_named(&self, code: Node<'p>, name: &str) -> &'p [Node<'p>] {
        self.mentions(code).variables.get(name).copied().unwrap_or_default()
    }

    /// The declarations of the named classes in some code.
    pub fn types_declared_in(&self, code: Node<'p>) -> &'p [Node<'p>] {
        self.mentions(code).types
    }

    fn mentions(&self, code: Node<'p>) -> Rc<Mentions<'p>> {
        self.bodies.mentions.get_or(code.reference(), || {
            let (mut variables, mut types) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
            for node in code.descendants() {
                if names_variable(node) {
                    variables.entry(node.name()).or_default().push(node);
                }
                types.extend(is_type_declaration(node).then_some(node));
            }
            let variables = variables.into_iter().map(|(name, nodes)| (name, self.slice(&nodes))).collect();
            Rc::new(Mentions { variables, types: self.slice(&types) })
        })
    }
}
