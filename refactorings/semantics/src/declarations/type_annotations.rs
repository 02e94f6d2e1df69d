//! Annotations that stand among a declaration's modifiers, but annotate its type (JLS 9.7.4).

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::{Class, ClassOrigin};
use crate::program::Program;

impl<'p> Program<'p> {
    /// Whether a modifier is an annotation that applies to the type of its declaration, and not to the declaration.
    pub fn annotates_type_only(&self, modifier: Node<'p>) -> bool {
        let class = modifier.get(Field::Type).and_then(|written| self.type_of(written).class());
        let targets = class.map(targets_of).unwrap_or_default();
        let own: &[&str] = match modifier.parent().map(Node::kind) {
            Some(Kind::Method) => &["METHOD"],
            Some(Kind::Field) => &["FIELD"],
            Some(Kind::Parameter) => &["PARAMETER", "RECORD_COMPONENT"],
            _ => &["LOCAL_VARIABLE"],
        };
        targets.contains(&"TYPE_USE") && !own.iter().any(|target| targets.contains(target))
    }

    /// Whether an annotation may stand on a declaration of this `ElementType`. One that the classpath lacks is taken to suit
    /// members and parameters, as those for `null` all do.
    pub fn may_annotate(&self, annotation: Node<'p>, target: &str) -> bool {
        let class = annotation.get(Field::Type).and_then(|written| self.type_of(written).class());
        match class.map(targets_of).unwrap_or_default() {
            targets if targets.is_empty() => class.is_some_and(|it| !it.is_missing()) || target != "LOCAL_VARIABLE",
            targets => targets.contains(&"TYPE_USE") || targets.contains(&target),
        }
    }
}

fn targets_of<'p>(class: Class<'p>) -> Vec<&'p str> {
    match class.0.origin {
        ClassOrigin::Library { file, .. } => file.targets.iter().map(|target| &**target).collect(),
        ClassOrigin::Source(node) => {
            let is_target = |modifier: &Node<'p>| modifier.get(Field::Type).is_some_and(|it| it.name() == "Target");
            node.list(Field::Modifiers).filter(is_target).flat_map(Node::descendants).map(Node::name).collect()
        }
        ClassOrigin::Missing
            if matches!(class.package(), "org.jspecify.annotations" | "org.checkerframework.checker.nullness.qual") =>
        {
            vec!["TYPE_USE"]
        }
        ClassOrigin::Missing | ClassOrigin::Generated(_) => Vec::new(),
    }
}
