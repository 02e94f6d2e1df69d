//! Errors in written types (JLS 4.4, 4.5).

use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::Declaration;
use crate::names::type_names::{head_name, is_diamond};
use crate::types::conversions::Answer;
use crate::types::{Type, Wildcard};

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_type(&mut self, node: Node<'p>) {
        let program = self.program;
        let allows_void = |parent: Node<'p>| parent.is(Kind::Method) || parent.is(Kind::ClassLiteral);
        match (node.kind(), node.role()) {
            (Kind::Primitive, Some(Field::TypeArguments | Field::Bound | Field::Bounds)) => {
                let message = format!("the primitive `{}` would be a type argument or bound", program.type_of(node));
                self.report(ErrorKind::InvalidType, node, message);
            }
            (Kind::Primitive, _) if program.type_of(node) == Type::Void && !node.parent().is_some_and(allows_void) => {
                self.report(ErrorKind::InvalidType, node, "a value would have the type `void`");
            }
            (Kind::Parameterized, _) => self.check_type_arguments(node),
            (Kind::QualifiedType, _) if node.role() != Some(Field::Base) => self.check_inner_is_not_raw(node),
            (Kind::VarargsType, _) => {
                let is_last = |it: Node<'p>| it.container().is_some_and(|list| it.index() + 1 == list.len());
                if !node.parent().is_none_or(|it| it.is(Kind::Annotated) || is_last(it)) {
                    self.report(ErrorKind::InvalidDeclaration, node, "a parameter with `...` would not be the last");
                }
            }
            _ => {}
        }
        if node.role() == Some(Field::Throws) {
            self.expect_subtype(node, "Throwable");
        }
    }

    fn check_type_arguments(&mut self, node: Node<'p>) {
        let program = self.program;
        let Some(declaration) = program.referent(head_name(node)) else { return };
        let parameters = match declaration {
            Declaration::Class(class) => program.type_parameters(class),
            _ => &[],
        };
        let count = node.list(Field::TypeArguments).len();
        if parameters.is_empty() || (count != parameters.len() && !is_diamond(node)) {
            let message = format!("`{}` would take {} type arguments", declaration.name(), parameters.len());
            return self.blame(ErrorKind::InvalidType, node, declaration, message);
        }
        let Some(type_) = program.type_of(node).as_class_type() else { return };
        if type_.outer.is_none() && program.this_class_type(type_.class).outer.is_some() && !is_diamond(node) {
            let message = format!("`{}` would have type arguments, and the class around it none", declaration.name());
            return self.blame(ErrorKind::InvalidType, node, declaration, message);
        }
        let substitution = program.substitution_of(type_);
        for (&argument, &parameter) in type_.arguments.iter().zip(parameters) {
            let bound = program.substitute(program.upper_bound(parameter), &substitution);
            if !self.is_within_bound(argument, bound, type_.has_wildcards()) {
                let message = format!("`{argument}` would not be within the bound `{bound}` of `{}`", parameter.name());
                self.blame(ErrorKind::InvalidType, node, Declaration::TypeParameter(parameter), message);
            }
        }
    }

    fn check_inner_is_not_raw(&mut self, name: Node<'p>) {
        let Some(declaration @ Declaration::Class(class)) = self.program.referent(name) else { return };
        let has_generic_outer = name.get(Field::Qualifier).is_some_and(|it| it.is(Kind::Parameterized));
        if has_generic_outer && !self.program.type_parameters(class).is_empty() {
            let message = format!("`{}` would have no type arguments, though the class around it has", class.name());
            self.blame(ErrorKind::InvalidType, name, declaration, message);
        }
    }

    /// Beside a wildcard, only the classes are compared.
    fn is_within_bound(&self, argument: Type<'p>, bound: Type<'p>, has_wildcards: bool) -> bool {
        let program = self.program;
        let answer = match argument {
            _ if matches!(bound, Type::Wildcard(_)) || argument.is_primitive() => Answer::Unknown,
            Type::Wildcard(&Wildcard::Extends(upper)) => {
                program.is_castable(program.erasure(upper), program.erasure(bound))
            }
            Type::Wildcard(_) => Answer::Unknown,
            _ if has_wildcards => program.is_subtype(argument, program.erasure(bound)),
            _ => program.is_subtype(argument, bound),
        };
        answer.is_possible()
    }
}
