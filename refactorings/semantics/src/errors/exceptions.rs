//! Checked exceptions that nothing handles, and catch clauses that nothing reaches (JLS 11.2.3).

use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::{Class, Declaration};
use crate::expressions::calls::Invocation;
use crate::types::Type;

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_exceptions(&mut self, node: Node<'p>) {
        let program = self.program;
        let invocation = match node.kind() {
            Kind::Call | Kind::New | Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant => {
                program.invocation(node).ok()
            }
            Kind::MethodReference | Kind::ConstructorReference => program.invocation(node).ok(),
            Kind::ResourceVariable | Kind::ResourceValue | Kind::LocalVariables | Kind::Constructor => {
                program.implicit_call(node).and_then(Result::ok)
            }
            Kind::Throw => return self.expect_handled(node, &program.checked_exceptions(node), None),
            _ => None,
        };
        if let Some(invocation) = invocation {
            self.expect_handled(node, invocation.thrown, Some(invocation));
        }
    }

    /// The constructor that a class gets when it declares none has no `throws`.
    pub(super) fn check_default_constructor(&mut self, class: Node<'p>) {
        if let Some(Ok(invocation)) = self.program.implicit_call(class).filter(|_| class.is(Kind::Class)) {
            self.expect_handled(class, invocation.thrown, Some(invocation));
        }
    }

    fn expect_handled(&mut self, site: Node<'p>, thrown: &[Type<'p>], invocation: Option<&Invocation<'p>>) {
        for &type_ in thrown {
            if self.program.is_checked(type_).is_yes() && !self.is_handled(site, type_) {
                let message = format!("`{type_}` would be neither caught nor declared");
                let other = invocation.map(|it| Declaration::Method(it.method));
                self.errors.push(super::CompileError {
                    kind: ErrorKind::UnhandledException,
                    node: site,
                    other,
                    message,
                });
            }
        }
    }

    fn is_handled(&self, site: Node<'p>, thrown: Type<'p>) -> bool {
        let program = self.program;
        let is_allowed_by =
            |function| program.function_type(function).map_or(true, |it| self.is_among(thrown, it.descriptor.thrown));
        if matches!(site.kind(), Kind::MethodReference | Kind::ConstructorReference) {
            return is_allowed_by(site);
        }
        let places = std::iter::successors(Some((site, Field::Body)), |(node, _)| node.place());
        for (node, field) in places {
            match node.kind() {
                Kind::Try if self.stops(node, field, thrown) => return true,
                Kind::Lambda => return is_allowed_by(node),
                Kind::Method | Kind::Constructor | Kind::CompactConstructor => {
                    let is_declared = |it| self.is_among(thrown, program.signature(it).thrown);
                    return program.method_of(node).is_none_or(is_declared)
                        || self.is_among(thrown, &program.sneakily_thrown(node));
                }
                Kind::Field | Kind::Initializer => match program.enclosing_class(node) {
                    _ if node.has_modifier(Kind::Static) => return false,
                    Some(class) if !class.is_anonymous() => return self.do_constructors_declare(class, thrown),
                    _ => {}
                },
                Kind::EnumConstant | Kind::Class => return false,
                _ => {}
            }
        }
        false
    }

    fn stops(&self, statement: Node<'p>, part: Field, thrown: Type<'p>) -> bool {
        let is_caught = |clause| self.is_among(thrown, &self.program.caught_types(clause));
        let is_discarded = || statement.get(Field::Finally).is_some_and(|it| !self.program.can_complete_normally(it));
        (matches!(part, Field::Body | Field::Resources) && statement.list(Field::Catches).any(is_caught))
            || (part != Field::Finally && is_discarded())
    }

    fn do_constructors_declare(&self, class: Class<'p>, thrown: Type<'p>) -> bool {
        let constructors = self.program.constructors(class);
        !constructors.is_empty()
            && constructors.iter().all(|&it| self.is_among(thrown, self.program.signature(it).thrown))
    }

    pub(super) fn is_among(&self, thrown: Type<'p>, handled: &[Type<'p>]) -> bool {
        handled.iter().any(|&it| self.program.is_subtype(thrown, it).is_possible())
    }

    pub(super) fn check_catches(&mut self, statement: Node<'p>) {
        let program = self.program;
        let parts = [Field::Resources, Field::Body].into_iter().filter_map(|field| statement.get(field));
        let thrown =
            std::cell::LazyCell::new(|| parts.flat_map(|it| program.checked_exceptions(it)).collect::<Vec<_>>());
        let mut earlier = Vec::new();
        for clause in statement.list(Field::Catches) {
            clause.get(Field::Parameter).into_iter().for_each(|it| self.expect_subtype(it, "Throwable"));
            for caught in program.caught_types(clause) {
                let is_related = |&it: &Type<'p>| self.is_among(it, &[caught]) || self.is_among(caught, &[it]);
                let is_general = caught.is_lang("Exception") || caught.is_lang("Throwable");
                if matches!(caught, Type::Variable(_)) {
                    self.report(
                        ErrorKind::InvalidType,
                        clause,
                        format!("the type variable `{caught}` would be caught"),
                    );
                } else if earlier.iter().any(|&it| program.is_subtype(caught, it).is_yes()) {
                    self.report(ErrorKind::UnreachableCode, clause, format!("`{caught}` would already be caught"));
                } else if program.is_checked(caught).is_yes() && !is_general && !thrown.iter().any(is_related) {
                    let message = format!("`{caught}` would be caught where it is never thrown");
                    self.report(ErrorKind::UnreachableCode, clause, message);
                }
                earlier.push(caught);
            }
        }
    }
}
