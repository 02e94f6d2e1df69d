//! Errors in annotations (JLS 9.6, 9.7).

use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::{Class, ClassKind, Declaration, Method, MethodOrigin};
use crate::types::Type;

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_annotation(&mut self, annotation: Node<'p>) {
        let program = self.program;
        let Some(class) = program.type_of(annotation).class().filter(|class| !class.is_missing()) else { return };
        if class.kind() != ClassKind::Annotation {
            let message = format!("`{class}` would be no annotation type");
            return self.blame(ErrorKind::InvalidType, annotation, Declaration::Class(class), message);
        }
        if class.is_lang("SafeVarargs") {
            self.check_safe_varargs(annotation);
        }
        if program.is_misplaced(annotation, class) {
            let message = format!("`@{class}` would not be allowed here");
            self.blame(ErrorKind::InvalidDeclaration, annotation, Declaration::Class(class), message);
        }
        let elements = annotation.list(Field::Elements);
        self.check_distinct(elements.clone(), |name| format!("the annotation would set `{name}` twice"));
        elements.clone().filter_map(|it| it.get(Field::Value)).for_each(|value| self.check_element_value(value));
        let is_required = |it: &Method<'p>| match it.0.origin {
            MethodOrigin::Source(node) => node.get(Field::DefaultValue).is_none(),
            MethodOrigin::Library(info) => it.is_abstract() && !info.has_default,
            _ => false,
        };
        for element in program.declared_methods(class).filter(is_required) {
            if !elements.clone().any(|it| it.name() == element.name()) {
                let message = format!("the annotation would lack a value for `{}`", element.name());
                self.blame(ErrorKind::InvalidCode, annotation, Declaration::Method(element), message);
            }
        }
    }

    /// Only what takes `...` and cannot be overridden may promise it (JLS 9.6.4.7).
    fn check_safe_varargs(&mut self, annotation: Node<'p>) {
        let Some(node) = annotation.parent().filter(|it| matches!(it.kind(), Kind::Method | Kind::Constructor)) else {
            return;
        };
        let Some(method) = self.program.method_of(node) else { return };
        let is_closed = [Kind::Static, Kind::Final, Kind::Private].into_iter().any(|it| node.has_modifier(it));
        if !method.is_variable_arity() || !(is_closed || method.is_constructor()) {
            let message = format!("`{}` could not be marked `@SafeVarargs`", self.describe(method));
            self.report(ErrorKind::MisplacedSafeVarargs, annotation, message);
        }
    }

    pub(super) fn check_element_value(&mut self, value: Node<'p>) {
        let program = self.program;
        let Some(target) = program.target_type(value).filter(|it| it.is_known()) else { return };
        let is_enum_constant = || match program.resolve(value) {
            Some(Ok(binding)) => matches!(binding.declaration, Declaration::Field(it) if it.is_enum_constant()),
            unresolved => unresolved.is_some(),
        };
        match value.kind() {
            Kind::ArrayInitializer => value.list(Field::Elements).for_each(|it| self.check_element_value(it)),
            Kind::AnnotationValue | Kind::ClassLiteral => {}
            _ if target.is_primitive() || target.is_lang("String") => {
                self.expect_constant(value, "the value in an annotation")
            }
            _ if is_enum_constant() => {}
            _ => self.report(ErrorKind::NotConstant, value, "the value in an annotation would not be a constant"),
        }
    }

    /// Whether a declaration has this annotation of `java.lang`.
    pub(super) fn has_annotation(&self, declaration: Node<'p>, name: &str) -> bool {
        let annotations = declaration.list(Field::Modifiers).filter(|it| it.is(Kind::Annotation));
        annotations.into_iter().any(|it| self.program.type_of(it).is_lang(name))
    }

    pub(super) fn check_functional_interface(&mut self, class: Class<'p>, node: Node<'p>) {
        if self.has_annotation(node, "FunctionalInterface")
            && self.program.is_hierarchy_known(class)
            && self.program.functional_method(class).is_none()
        {
            let message = format!("`{class}` is marked `@FunctionalInterface`, but would not have one abstract method");
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
    }

    pub(super) fn check_annotation_element(&mut self, element: Method<'p>, node: Node<'p>) {
        let program = self.program;
        let signature = program.signature(element);
        let is_allowed = match signature.result.component().unwrap_or(signature.result) {
            Type::Class(it) if matches!(it.class.kind(), ClassKind::Enum | ClassKind::Annotation) => true,
            it => it.is_primitive() || it.is_lang("String") || it.is_lang("Class") || !it.is_known(),
        };
        let is_plain = signature.parameters.is_empty() && signature.thrown.is_empty();
        if !is_allowed || !is_plain || !program.overridden_methods(element).is_empty() || self.is_of_object(element) {
            let message = format!("`{}` could not be an element of an annotation", self.describe(element));
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
        node.get(Field::DefaultValue).into_iter().for_each(|value| self.check_element_value(value));
        self.check_container(element, node);
    }

    /// The container of a repeatable annotation holds those in its `value` (JLS 9.6.3).
    fn check_container(&mut self, element: Method<'p>, node: Node<'p>) {
        let (program, container) = (self.program, element.owner());
        let Some(repeated) = program.signature(element).result.component().and_then(Type::class) else { return };
        let annotations = repeated.node().into_iter().flat_map(|it| it.list(Field::Modifiers));
        let repeatable = annotations.filter(|it| it.get(Field::Type).is_some_and(|it| it.name() == "Repeatable"));
        let mut named = repeatable
            .flat_map(Node::descendants)
            .filter(|it| it.is(Kind::ClassLiteral))
            .filter_map(|it| it.get(Field::Type));
        if named.any(|it| program.type_of(it).class() == Some(container))
            && program.declared_methods_named(container, "value").is_empty()
        {
            let message = format!("`{container}` would have no `value` to hold repetitions of `{repeated}`");
            self.blame(ErrorKind::InvalidDeclaration, node, Declaration::Class(repeated), message);
        }
    }

    /// Whether `Object` has a method with this name and no parameters.
    pub(super) fn is_of_object(&self, method: Method<'p>) -> bool {
        let names = ["clone", "finalize", "getClass", "hashCode", "notify", "notifyAll", "toString", "wait"];
        names.contains(&method.name())
    }
}
