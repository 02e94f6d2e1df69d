//! Annotations that stand among a declaration's modifiers, but annotate its type (JLS 9.7.4).

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::{Class, ClassOrigin};
use crate::program::Program;
use crate::types::Type;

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

    /// Whether the `@Target` of an annotation's class rules out its place (JLS 9.6.4.1).
    pub(crate) fn is_misplaced(&self, annotation: Node<'p>, class: Class<'p>) -> bool {
        let Some(owner) = annotation.parent() else { return false };
        let (holder, is_void) = (owner.parent().map(Node::kind), |it: Node<'p>| self.type_of(it) == Type::Void);
        let own: &[&str] = match owner.kind() {
            Kind::AnnotationType => &["TYPE", "ANNOTATION_TYPE"],
            Kind::Class | Kind::Interface | Kind::Enum | Kind::Record => &["TYPE"],
            Kind::Method => &["METHOD"],
            Kind::Constructor | Kind::CompactConstructor => &["CONSTRUCTOR"],
            Kind::Field | Kind::EnumConstant => &["FIELD"],
            Kind::Parameter if holder == Some(Kind::Record) => &["RECORD_COMPONENT", "FIELD", "METHOD", "PARAMETER"],
            Kind::Parameter if holder != Some(Kind::ForEach) => &["PARAMETER"],
            Kind::Parameter | Kind::LocalVariables | Kind::ForVariables => &["LOCAL_VARIABLE"],
            Kind::ResourceVariable | Kind::TypePattern => &["LOCAL_VARIABLE"],
            Kind::TypeParameter => &["TYPE_PARAMETER"],
            Kind::AnnotationValue | Kind::Package | Kind::Module => return false,
            _ => &[],
        };
        let targets = targets_of(class);
        let has_type = || !owner.get(Field::Type).is_some_and(|it| self.is_var(it) || is_void(it));
        // Without a `@Target`, it suits every declaration and no type.
        let is_allowed = if targets.is_empty() { !own.is_empty() } else { own.iter().any(|it| targets.contains(it)) };
        !(is_allowed || targets.contains(&"TYPE_USE") && has_type())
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
