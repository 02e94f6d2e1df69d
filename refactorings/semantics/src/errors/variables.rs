//! Errors in the declaration and use of local names and fields (JLS 6.4, 8.3.3, 14.4, 16).

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use rustc_hash::FxHashMap;

use super::{Checker, CompileError, ErrorKind};
use crate::declarations::classes::is_type_declaration;
use crate::declarations::members::formal_parameters;
use crate::declarations::{ClassField, ClassKind, Declaration, Nesting};
use crate::flow::completion::is_own_body;
use crate::flow::{Misuse, enclosing_member};
use crate::names::patterns::tests_matching;

/// The lambda or member that the node is directly in.
fn body_around(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|&it| is_own_body(it) || it.is(Kind::EnumConstant))
}

fn is_static_initializer(member: Node<'_>) -> bool {
    let is_in_interface = member.parent().is_some_and(|it| it.is(Kind::Interface) || it.is(Kind::AnnotationType));
    member.is(Kind::EnumConstant) || member.has_modifier(Kind::Static) || is_in_interface
}

/// A key that orders the constants, declarators and initialisers of one class as the source does.
fn position(node: Node<'_>) -> Option<(bool, usize, usize)> {
    let member = enclosing_member(node)?;
    let declarator = member.list(Field::Declarators).position(|it| it.contains(node)).unwrap_or(0);
    Some((!member.is(Kind::EnumConstant), member.index(), declarator))
}

impl<'p> Checker<'_, 'p> {
    /// Checks whatever local names the node declares.
    pub(super) fn check_declaration(&mut self, node: Node<'p>) {
        match node.kind() {
            Kind::Method | Kind::Constructor | Kind::Lambda => {
                self.check_distinct(formal_parameters(node), |name| format!("two parameters would be named `{name}`"));
                self.check_type_parameters(node);
            }
            Kind::LocalVariables | Kind::ForVariables => self.check_inferred_variables(node),
            Kind::Declarator
            | Kind::Parameter
            | Kind::InferredParameter
            | Kind::ResourceVariable
            | Kind::TypePattern => self.check_redeclaration(node),
            Kind::Labeled => {
                let mut around = node.ancestors().take_while(|&it| !is_own_body(it));
                if let Some(other) = around.find(|it| it.is(Kind::Labeled) && it.name() == node.name()) {
                    let message = format!("the label `{}` would be inside another of that name", node.name());
                    self.blame(ErrorKind::NameClash, node, Declaration::Label(other), message);
                }
            }
            Kind::LocalType => node.get(Field::Declaration).into_iter().for_each(|it| self.check_local_class(node, it)),
            _ => {}
        }
    }

    pub(super) fn check_type_parameters(&mut self, node: Node<'p>) {
        self.check_distinct(node.list(Field::TypeParameters), |name| {
            format!("two type parameters would be named `{name}`")
        });
    }

    pub(super) fn check_distinct(&mut self, nodes: impl Iterator<Item = Node<'p>>, message: impl Fn(&str) -> String) {
        let mut seen = FxHashMap::default();
        for node in nodes.filter(|node| node.name() != "_") {
            let first = *seen.entry(node.name()).or_insert(node);
            if first != node {
                let (other, message) = (self.program.declared_by(first), message(node.name()));
                self.errors.push(CompileError { kind: ErrorKind::NameClash, node, other, message });
            }
        }
    }

    fn check_redeclaration(&mut self, variable: Node<'p>) {
        let (program, name) = (self.program, variable.name());
        let Some(parent) = variable.parent().filter(|it| !it.kind().is_member() && name != "_") else { return };
        // A declarator or resource is in scope in itself, so the search starts at what stands before it.
        let list =
            variable.container().filter(|_| matches!(variable.kind(), Kind::Declarator | Kind::ResourceVariable));
        let at = match list {
            Some(list) => variable.index().checked_sub(1).and_then(|index| list.child(index)).unwrap_or(parent),
            None => variable,
        };
        let in_scope = match program.lookup_variable(at, name).map(|binding| binding.declaration) {
            Ok(Declaration::Local(other)) if other != variable => Some(other),
            _ => None,
        };
        let member = enclosing_member(variable);
        let is_compact = member.is_some_and(|it| it.is(Kind::CompactConstructor));
        let in_same_member =
            in_scope.filter(|&it| enclosing_member(it) == member || is_compact && it.is(Kind::Parameter));
        if let Some(other) =
            in_same_member.or_else(|| namesake_in_pattern(variable)).or_else(|| namesake_in_test(variable))
        {
            let message = format!("a variable named `{name}` would already be in scope");
            self.blame(ErrorKind::NameClash, variable, Declaration::Local(other), message);
        }
    }

    fn check_local_class(&mut self, statement: Node<'p>, class: Node<'p>) {
        let previous = statement.index().checked_sub(1).and_then(|index| statement.container()?.child(index));
        let Some(at) = previous.or_else(|| statement.container()) else { return };
        let Ok(found) = self.program.lookup_type(at, class.name()) else { return };
        let Declaration::Class(other) = found.declaration else { return };
        if other.nesting() == Nesting::Local && other.node().and_then(enclosing_member) == enclosing_member(statement) {
            let message = format!("a local class named `{}` would already be in scope", class.name());
            self.blame(ErrorKind::NameClash, class, found.declaration, message);
        }
    }

    fn check_inferred_variables(&mut self, node: Node<'p>) {
        if !node.get(Field::Type).is_some_and(|written| self.program.is_var(written)) {
            return;
        }
        for variable in node.list(Field::Declarators) {
            let has_type = variable.get(Field::Initializer).is_some_and(|it| {
                !it.is(Kind::ArrayInitializer) && self.program.standalone_type(it) != crate::types::Type::Null
            });
            if !has_type || variable.index() > 0 || variable.list(Field::Dimensions).len() > 0 {
                let message = format!("the type of `var {}` could not be inferred", variable.name());
                self.report(ErrorKind::InvalidType, variable, message);
            }
        }
    }

    pub(super) fn check_name(&mut self, name: Node<'p>) {
        match self.program.referent(name) {
            Some(local @ Declaration::Local(variable)) => {
                if let Some(place) = capturing_place(name, variable) {
                    self.expect_effectively_final(name, local, place);
                }
            }
            Some(Declaration::Field(field)) => {
                self.check_forward_reference(name, field);
                self.check_enum_initialization(name);
            }
            _ => {}
        }
    }

    pub(super) fn expect_effectively_final(&mut self, name: Node<'p>, variable: Declaration<'p>, place: &str) {
        let program = self.program;
        let is_final = match variable {
            Declaration::Local(it) => {
                *self.effectively_final.entry(it).or_insert_with(|| program.is_effectively_final(it))
            }
            _ => variable.modifiers().is_none_or(|modifiers| modifiers.is_final),
        };
        if !is_final {
            let message = format!("`{}` would be used {place}, but not be effectively final", variable.name());
            self.blame(ErrorKind::NotEffectivelyFinal, name, variable, message);
        }
    }

    fn check_forward_reference(&mut self, name: Node<'p>, field: ClassField<'p>) {
        let Some(declaration) = field.node().filter(|it| it.file() == name.file() && !it.is(Kind::Parameter)) else {
            return;
        };
        let Some(member) = enclosing_member(name).filter(|it| it.parent() == field.owner().node()) else { return };
        let is_assigned = name.place().is_some_and(|(parent, role)| parent.is(Kind::Assign) && role == Field::Target);
        if matches!(member.kind(), Kind::Field | Kind::Initializer | Kind::EnumConstant)
            && is_static_initializer(member) == field.is_static()
            && position(name) <= position(declaration)
            && !is_assigned
            && !name
                .ancestors()
                .any(|it| it.is(Kind::Annotation) || it.is(Kind::ConstantLabel) && field.is_enum_constant())
        {
            let message = format!("`{}` would be read before its declaration", field.name());
            self.blame(ErrorKind::ForwardReference, name, Declaration::Field(field), message);
        }
    }

    /// An enum's constants are created before its other static fields have values (JLS 8.9.2).
    pub(super) fn check_enum_initialization(&mut self, name: Node<'p>) {
        let Some(Declaration::Field(field)) = self.program.referent(name) else { return };
        if field.owner().kind() != ClassKind::Enum || !field.is_static() || self.program.is_constant(name) {
            return;
        }
        let Some(member) = enclosing_member(name) else { return };
        let is_of_enum =
            |it: Node<'p>| field.owner().node() == if it.is(Kind::EnumConstant) { it.parent() } else { Some(it) };
        if matches!(member.kind(), Kind::Constructor | Kind::Field | Kind::Initializer)
            && !member.has_modifier(Kind::Static)
            && member.parent().is_some_and(is_of_enum)
            && !name.parent().is_some_and(|it| it.is(Kind::ConstantLabel))
        {
            let message = format!("the static `{}` would be used while the enum's constants are created", field.name());
            self.blame(ErrorKind::ForwardReference, name, Declaration::Field(field), message);
        }
    }

    pub(super) fn check_assignment(&mut self, target: Node<'p>) {
        if !matches!(target.kind(), Kind::Name | Kind::FieldAccess | Kind::ArrayAccess) {
            return self.report(ErrorKind::InvalidCode, target, "what is assigned here would be no variable");
        }
        let Some(variable) = self.program.referent(target) else { return };
        if let Declaration::Field(field) = variable {
            self.check_early_assignment(target, field);
        }
        let is_allowed = match variable {
            Declaration::Local(it) if it.is(Kind::Declarator) => {
                !it.parent().is_some_and(|it| it.has_modifier(Kind::Final))
                    || (it.get(Field::Initializer).is_none() && body_around(it) == body_around(target))
            }
            Declaration::Local(it) => {
                let is_union = it.get(Field::Type).is_some_and(|it| it.is(Kind::UnionType));
                !it.has_modifier(Kind::Final) && !it.is(Kind::ResourceVariable) && !is_union
            }
            Declaration::Field(field) => !field.modifiers().is_final || self.may_initialize(target, field),
            _ => false,
        };
        if !is_allowed {
            let message = format!("`{}` is final, and could not be assigned here", variable.name());
            self.blame(ErrorKind::FinalAssigned, target, variable, message);
        }
    }

    /// Before its `super(..)`, a constructor may assign only its class's own fields that have no initialiser (JLS 6.5.6.1).
    fn check_early_assignment(&mut self, target: Node<'p>, field: ClassField<'p>) {
        let program = self.program;
        let instance = match target.get(Field::Receiver) {
            Some(receiver) => receiver.is(Kind::This).then(|| program.type_of(receiver).class()).flatten(),
            None => program.resolve(target).and_then(|found| found.ok()?.through),
        };
        let Some(class) = instance.filter(|&it| !field.is_static() && !program.has_instance_of(it, target)) else {
            return;
        };
        if field.owner() != class || field.node().is_some_and(|it| it.get(Field::Initializer).is_some()) {
            let message = format!("`{}` could not be assigned before `super(..)` has run", field.name());
            self.blame(ErrorKind::InvalidCode, target, Declaration::Field(field), message);
        }
    }

    fn may_initialize(&self, target: Node<'p>, field: ClassField<'p>) -> bool {
        let is_this = |it: Node<'p>| it.is(Kind::This) && it.get(Field::Qualifier).is_none() && !field.is_static();
        let is_initializer = |member: Node<'p>| {
            matches!(member.kind(), Kind::Constructor | Kind::Initializer | Kind::Field)
                && member.parent() == field.owner().node()
                && self.program.is_declared_static(member) == field.is_static()
        };
        self.program.is_blank_final(field)
            && target.get(Field::Receiver).is_none_or(is_this)
            && body_around(target).is_some_and(is_initializer)
    }

    pub(super) fn check_definite_assignment(&mut self, member: Node<'p>) {
        if !is_type_declaration(member) {
            self.program.misused_locals(member).into_iter().for_each(|misuse| self.report_misuse(misuse));
        }
    }

    /// Checks how a constructor or initialiser uses the blank final fields of its class.
    pub(super) fn check_use_of_blank_finals(&mut self, member: Node<'p>) {
        let is_plain_field =
            member.is(Kind::Field) && member.list(Field::Declarators).all(|it| it.get(Field::Initializer).is_none());
        let Some(class) = self.program.enclosing_class(member).filter(|_| !is_plain_field) else { return };
        let is_blank_final = |it: Node<'p>| {
            matches!(it.kind(), Kind::Name | Kind::FieldAccess)
                && matches!(self.program.referent(it), Some(Declaration::Field(it)) if self.program.is_blank_final(it))
        };
        if !member.descendants().any(is_blank_final) {
            return;
        }
        let constructor = member.is(Kind::Constructor).then_some(member);
        for misuse in self.program.initialize_blank_finals(class, is_static_initializer(member), constructor).misuses {
            let (Misuse::ReadUnassigned(_, name) | Misuse::AssignedAgain(_, name)) = misuse;
            if member.contains(name) {
                self.report_misuse(misuse);
            }
        }
    }

    fn report_misuse(&mut self, misuse: Misuse<'p>) {
        match misuse {
            Misuse::ReadUnassigned(variable, name) => {
                let message = format!("`{}` could be read before it is assigned", variable.name());
                self.blame(ErrorKind::UnassignedVariable, name, variable, message);
            }
            Misuse::AssignedAgain(variable, name) => {
                let message = format!("`{}` is final, and could be assigned twice", variable.name());
                self.blame(ErrorKind::FinalAssigned, name, variable, message);
            }
        }
    }
}

/// What stands between a local's declaration and its use that allows only effectively final ones.
fn capturing_place(name: Node<'_>, variable: Node<'_>) -> Option<&'static str> {
    let places = std::iter::successors(name.place(), |(parent, _)| parent.place());
    let mut inner = name;
    for (parent, field) in places {
        let place = match (parent.kind(), field) {
            (Kind::Lambda, _) => "in a lambda",
            (_, Field::When) if !inner.contains(variable) => return Some("in a guard"),
            (_, Field::Members) => "in an inner class",
            _ => {
                inner = parent;
                continue;
            }
        };
        return (!parent.contains(variable)).then_some(place);
    }
    None
}

/// An earlier variable of the same name in the record pattern that holds this one.
fn namesake_in_pattern(variable: Node<'_>) -> Option<Node<'_>> {
    let pattern = variable.ancestors().take_while(|it| it.is(Kind::RecordPattern)).last()?;
    let mut earlier = pattern.descendants().take_while(|&it| it != variable);
    earlier.find(|it| it.is(Kind::TypePattern) && it.name() == variable.name())
}

/// An earlier pattern variable of the same name on the other side of `&&` or `||`, if the same outcome of either side
/// brings its variable into scope (JLS 6.3.1).
fn namesake_in_test(variable: Node<'_>) -> Option<Node<'_>> {
    let is_joint = |it: &Node<'_>| {
        matches!(it.syntax(), Syntax::Binary { operator: BinaryOperator::And | BinaryOperator::Or, .. })
    };
    tests_matching(variable).filter(|(test, _)| test.role() == Some(Field::Right)).find_map(|(test, when)| {
        let left = test.parent().filter(is_joint)?.get(Field::Left)?;
        let mut namesakes = left.descendants().filter(|it| it.is(Kind::TypePattern) && it.name() == variable.name());
        namesakes.find(|&other| tests_matching(other).any(|it| it == (left, when)))
    })
}
