//! Names that cannot be resolved: those of missing libraries, and of classes and members that the build generates.
//!
//! What they denote cannot be compared, so they must stay in sight of all that may give them their meaning.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::{Binding, Class, Declaration, Primitive, Resolution, Type, Unresolved, dotted_name};

use super::comparison::Comparison;
use super::imports::{imported_name, imports_singly, simple_name};
use super::references::shown;
use super::repair::Finding;
use crate::problem::Problem;
use crate::steps::modifiers::is_for_compiler;
use crate::steps::names::describe;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// What is not known is carried along as it is: with its imports, and never captured by something known.
    pub fn must_stay_unresolved(
        &self,
        node: Node<'n>,
        old: Node<'o>,
        reason: Unresolved<'o>,
        found: Resolution<'n, Binding<'n>>,
    ) -> Option<Finding> {
        if self.edits.intents.derived_names.contains(&old.reference()) {
            return None;
        }
        let is_unknown = reason == Unresolved::Unknown;
        let doubt = |why: &str| {
            let message = format!("cannot tell what `{}` refers to, and {why}", shown(node));
            let problem = Problem::risk(ProblemCode::UnknownReference, node, message);
            match is_unknown {
                true => problem.hint_at_classpath(),
                false => problem.hint("if the build generates it, build the project first"),
            }
        };
        if old.file() != node.file()
            && is_unknown
            && simple_name(old).is_some()
            && let Some(repair) = self.carry_imports(old, node)
        {
            return Some(Finding { problem: Some(doubt("it would need an import")), repair: Some(repair) });
        }
        let problem = match found {
            Ok(Binding { declaration: Declaration::Package(_), .. }) => return None,
            // The engine checks such names once their classes are back.
            Ok(_) if self.old.has_classes_set_aside() => return None,
            Ok(binding) => doubt(&format!("it would refer to `{}`", describe(self.new, binding.declaration))),
            Err(_) if old.ancestors().any(|it| it.kind().is_import()) => return None,
            Err(_) if self.has_other_import(node, old) => doubt("another import has that name where it goes"),
            Err(_) if self.leaves_holder(node, old, is_unknown) => {
                doubt("it may be a member of the class that it leaves")
            }
            Err(_) if self.leaves_package(node, old) => {
                let problem = doubt("it may be a class of a package that it would no longer see");
                // A missing library is by far the likelier source, and that stays in sight.
                if is_unknown { Problem { severity: Severity::Warning, ..problem } } else { problem }
            }
            Err(_) => return None,
        };
        Some(Finding { problem: Some(problem), repair: None })
    }

    fn has_other_import(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let Some(name) = simple_name(old).filter(|_| old.file() != node.file()) else { return false };
        let path_at = |at: Node<'_>| {
            let import = at.ast().root().list(Field::Imports).find(|&it| imported_name(it) == name);
            import.and_then(|it| it.get(Field::Path)).map(dotted_name)
        };
        path_at(node).is_some_and(|now| Some(now) != path_at(old))
    }

    /// Whether a name loses a class, or an object, that may have it as an inherited or generated member.
    fn leaves_holder(&self, node: Node<'n>, old: Node<'o>, is_unknown: bool) -> bool {
        if !is_on_this(old) || !is_on_this(node) || (is_unknown && old.is(Kind::TypeName)) {
            return false;
        }
        let may_hold = |&class: &Class<'o>| match is_unknown {
            true => !self.old.is_hierarchy_known(class),
            false => !may_be_type(old) || self.old.class_and_ancestors(class).any(is_annotated),
        };
        let Some(holder) = self.old.enclosing_class(old).and_then(|it| it.and_enclosing().find(may_hold)) else {
            return false;
        };
        let is_around = |wanted: Class<'o>| {
            let is_it = |class: Class<'n>| self.has_key(Declaration::Class(class), &wanted.key());
            // A generated member may be private, or be generated for the subclass too.
            let keeps = |class| if is_unknown { self.new.class_and_ancestors(class).any(is_it) } else { is_it(class) };
            self.new.enclosing_class(node).is_some_and(|it| it.and_enclosing().any(keeps))
        };
        let becomes_static = || !self.old.is_static_context(old) && self.new.is_static_context(node);
        !holder.and_enclosing().filter(may_hold).take(if is_unknown { 1 } else { usize::MAX }).all(is_around)
            || (!may_be_type(old) && !imports_singly(old.ast().root(), old.name()))
                && (self.loses_receiver(node, old) || (!is_unknown && becomes_static()))
    }

    /// Whether a name comes from the body of a method that is inlined for another object than `this`.
    fn loses_receiver(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let is_elsewhere = |call: Node<'o>| {
            let callee = self.old.referent(call).filter(|it| !it.is_static()).and_then(Declaration::node);
            !is_on_this(call) && callee.is_some_and(|it| it.contains(old))
        };
        let mut calls = self.edits.intents.inlined_calls.iter().filter_map(|&call| self.old.node(call));
        node.reference() != old.reference() && calls.any(is_elsewhere)
    }

    /// Whether the name of a class loses its own package, or one of the project that is imported on demand.
    fn leaves_package(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let (before, now) = (self.old.package_of(old), self.new.package_of(node));
        let has_travelled = old.file() != node.file() || self.package_now(before) != now;
        if !has_travelled || !may_be_type(old) || imports_singly(old.ast().root(), old.name()) {
            return false;
        }
        let in_sight = imported_packages(node);
        // No build generates an annotation, so it comes from a library that is still imported.
        let is_library = |package: &String| self.old.sources().files_in_package(package).is_empty();
        if old.parent().is_some_and(|it| it.is(Kind::Annotation))
            && in_sight.iter().any(|it| is_library(it) && imported_packages(old).contains(it))
        {
            return false;
        }
        let is_lost = |package: &str| package != now && !in_sight.iter().any(|it| it == package);
        let is_own = |package: &&String| !self.old.sources().files_in_package(package).is_empty();
        is_lost(self.package_now(before)) || imported_packages(old).iter().filter(is_own).any(|it| is_lost(it))
    }
}

fn imported_packages(at: Node<'_>) -> Vec<String> {
    let imports = at.ast().root().list(Field::Imports).filter(|it| it.is(Kind::OnDemandImport));
    imports.filter_map(|it| it.get(Field::Path)).map(dotted_name).collect()
}

/// Whether a reference is looked up in the classes around it.
fn is_on_this(node: Node<'_>) -> bool {
    simple_name(node).is_some()
        || node.get(Field::Receiver).is_some_and(|it| matches!(it.kind(), Kind::This | Kind::Super))
}

/// Before a dot, only the spelling tells a class from a variable or a package.
fn may_be_type(name: Node<'_>) -> bool {
    let is_before_dot = name.is(Kind::Name) && name.role() == Some(Field::Receiver);
    (name.is(Kind::TypeName) || is_before_dot) && name.name().starts_with(char::is_uppercase)
}

/// Whether a class or one of its members has an annotation that a processor may generate members for.
fn is_annotated(class: Class<'_>) -> bool {
    let declarations = class.node().into_iter().flat_map(|it| it.list(Field::Members).chain([it]));
    let mut types = declarations.flat_map(|it| it.list(Field::Modifiers)).filter_map(|it| it.get(Field::Type));
    types.any(|it| !is_for_compiler(it.name()))
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The name of the local or parameter whose place a value of unknown type has taken.
    pub fn replaced_variable(&self, value: Node<'n>) -> Option<Node<'o>> {
        let old = self.predecessor(value).filter(|old| old.is(Kind::Name) && self.is_replacement(value))?;
        let is_local = matches!(self.old.referent(old), Some(Declaration::Local(_)));
        (is_local && self.new.type_of(value) == Type::Unknown && self.old.type_of(old) != Type::Unknown).then_some(old)
    }

    /// A method such as `<T> T find(int id)` took its result from the variable, and before a dot has nothing to go by.
    pub fn unknown_receiver(&self, call: Node<'n>) -> Option<Finding> {
        let old =
            (call.is(Kind::Call) && call.role() == Some(Field::Receiver)).then(|| self.replaced_variable(call))??;
        let (name, type_) = (call.name(), self.old.type_of(old));
        let message = format!("the result of `{name}` is not known; if it is inferred, this needs a cast to `{type_}`");
        Some(Finding { problem: Some(Problem::warning(ProblemCode::UnknownType, old, message)), repair: None })
    }

    /// Whether a value of unknown type may be an `int` where its variable was wider, as in `double n = size(); n / 2`.
    pub fn may_calculate_narrower(&self, value: Node<'n>, before: Type<'n>) -> bool {
        use BinaryOperator::{Divide, Multiply};
        let is_wide = matches!(before, Type::Primitive(Primitive::Long | Primitive::Float | Primitive::Double));
        let is_operand =
            value.parent().is_some_and(|it| matches!(it.syntax(), Syntax::Binary { operator: Divide | Multiply, .. }));
        is_wide && is_operand && self.replaced_variable(value).is_some()
    }
}
