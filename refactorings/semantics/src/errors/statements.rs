//! Errors in statements: their operands, jumps, and reachability (JLS 14).

use jrefactor_java::{Field, Kind, Node, Syntax};

use super::expressions::Wanted;
use super::{Checker, ErrorKind};
use crate::expressions::constants::Value;
use crate::expressions::implicit_calls::constructor_call;
use crate::flow::completion::{jump_target, labeled_statement};
use crate::types::Type;
use crate::types::conversions::Answer;

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_statement(&mut self, node: Node<'p>) {
        self.check_reachable(node);
        match node.syntax() {
            Syntax::ExpressionStatement { value } => {
                self.expect_statement(value);
                self.check_constructor_call(node, value);
            }
            Syntax::For { initializers, condition, updates, body, .. } => {
                initializers.children().chain(updates.children()).for_each(|it| self.expect_statement(it));
                if matches!(condition.and_then(|it| self.program.value_of(it)), Some(Value::Boolean(false))) {
                    let first = body.child(0).unwrap_or(node);
                    self.report(ErrorKind::UnreachableCode, first, "the body of the loop could never run");
                }
            }
            Syntax::ForEach { parameter, iterable, .. } => self.check_enhanced_loop(parameter, iterable),
            Syntax::Switch { .. } => self.check_switch(node),
            Syntax::Try { resources, .. } => {
                resources.children().for_each(|resource| self.check_resource(resource));
                self.check_catches(node);
            }
            Syntax::SynchronizedBlock { lock, .. } => self.expect(lock, Wanted::Object),
            Syntax::Throw { value } => self.expect_subtype(value, "Throwable"),
            Syntax::Return { value } => self.check_return(node, value),
            Syntax::Break { .. } | Syntax::Continue { .. } => self.check_jump(node),
            Syntax::Yield { value } => self.check_yield(node, value),
            _ => {}
        }
    }

    fn check_reachable(&mut self, statement: Node<'p>) {
        let list = statement.container().filter(|list| list.is(Kind::List));
        let previous = list.and_then(|list| list.child(statement.index().checked_sub(1)?));
        if previous.is_some_and(|previous| !self.program.can_complete_normally(previous)) {
            self.report(ErrorKind::UnreachableCode, statement, "this statement could never be reached");
        }
    }

    /// Whether the end of a member's body may be reached, and must.
    pub(super) fn check_end_of_body(&mut self, member: Node<'p>) {
        let Some(body) = member.get(Field::Body) else { return };
        let completes = self.program.can_complete_normally(body);
        if member.is(Kind::Initializer) && !completes {
            self.report(ErrorKind::UnreachableCode, member, "the initialiser could never complete");
        } else if completes && self.result_of(member) != Type::Void {
            let message = format!("`{}` could end without returning a value", member.name());
            self.report(ErrorKind::InvalidCode, member, message);
        }
    }

    fn result_of(&self, member: Node<'p>) -> Type<'p> {
        self.program.method_of(member).map_or(Type::Void, |method| self.program.signature(method).result)
    }

    fn check_constructor_call(&mut self, statement: Node<'p>, call: Node<'p>) {
        if !matches!(call.kind(), Kind::ThisCall | Kind::SuperCall) {
            return;
        }
        let is_own =
            statement.parent().is_some_and(|it| it.is(Kind::Constructor) && constructor_call(it) == Some(call));
        let is_too_late = statement.index() > 0 && self.program.sources.release(call.file()).is_some_and(|it| it < 25);
        if !is_own || is_too_late {
            let message = "a call of `this(..)` or `super(..)` would not be the first statement of a constructor";
            self.report(ErrorKind::InvalidCode, call, message);
        }
    }

    fn check_enhanced_loop(&mut self, parameter: Node<'p>, iterable: Node<'p>) {
        let program = self.program;
        let iterated = program.type_of(iterable);
        if program.without_variables(iterated).component().is_none() {
            self.expect_subtype(iterable, "Iterable");
        }
        let (element, declared) = (program.element_type(iterated), program.type_of(parameter));
        if declared.is_known() && program.is_assignable(element, declared) == Answer::No {
            let message = format!("elements of type `{element}` would not fit where `{declared}` is needed");
            self.report(ErrorKind::TypeMismatch, iterable, message);
        }
    }

    fn check_resource(&mut self, resource: Node<'p>) {
        let value = resource.get(Field::Value);
        self.expect_subtype(value.unwrap_or(resource), "AutoCloseable");
        let Some(value) = value.filter(|value| !value.is(Kind::This)) else { return };
        match self.program.resolve(value).filter(|_| matches!(value.kind(), Kind::Name | Kind::FieldAccess)) {
            Some(Ok(binding)) => self.expect_effectively_final(value, binding.declaration, "as a resource"),
            Some(Err(_)) => {}
            None => self.report(ErrorKind::InvalidCode, value, "a resource would be no variable"),
        }
    }

    /// The class is one of `java.lang`.
    pub(super) fn expect_subtype(&mut self, node: Node<'p>, class: &'static str) {
        let (type_, wanted) = (self.program.type_of(node), self.program.lang_type(class));
        let may_be_inferred = node.is(Kind::Call) && self.program.has_poly_form(node) && class == "Throwable";
        if self.is_certain(wanted) && !may_be_inferred && self.program.is_subtype(type_, wanted) == Answer::No {
            self.report(ErrorKind::TypeMismatch, node, format!("`{type_}` would stand where `{class}` is needed"));
        }
    }

    fn check_return(&mut self, node: Node<'p>, value: Option<Node<'p>>) {
        self.check_jump(node);
        let Some(member) = jump_target(node).filter(|it| !it.is(Kind::Lambda)) else { return };
        match (value, self.result_of(member)) {
            _ if !matches!(member.kind(), Kind::Method | Kind::Constructor) => {
                self.report(ErrorKind::InvalidCode, node, "`return` would stand outside a method")
            }
            (Some(_), Type::Void) => {
                let message = format!("`{}` would return a value though it has no result", member.name());
                self.report(ErrorKind::InvalidCode, node, message)
            }
            (None, result) if result != Type::Void => {
                self.report(ErrorKind::InvalidCode, node, format!("`return` would lack a value of type `{result}`"))
            }
            _ => {}
        }
    }

    /// `javac` takes `yield (new int[] {1, 2})[0]` for a call, because of the comma within the parentheses.
    fn check_yield(&mut self, node: Node<'p>, value: Node<'p>) {
        self.check_jump(node);
        let first_operand =
            |it: &Node<'p>| [Field::Left, Field::Array, Field::Receiver].into_iter().find_map(|field| it.get(field));
        let elements = std::iter::successors(Some(value), first_operand)
            .find(|it| it.is(Kind::NewArray) && it.role() == Some(Field::Array))
            .and_then(|array| array.get(Field::Initializer));
        if elements.is_some_and(|it| it.list(Field::Elements).len() > 1) {
            self.report(ErrorKind::InvalidCode, node, "`javac` would take this `yield` for a call");
        }
    }

    fn check_jump(&mut self, jump: Node<'p>) {
        let is_unresolved = jump.get(Field::Label).is_some() && labeled_statement(jump).is_none();
        match jump_target(jump) {
            None if is_unresolved => {}
            None => self.report(ErrorKind::InvalidCode, jump, "this jump would have nowhere to go"),
            Some(target) if jump.ancestors().take_while(|&it| it != target).any(|it| it.is(Kind::SwitchExpression)) => {
                self.report(ErrorKind::InvalidCode, jump, "this jump would leave a switch expression")
            }
            Some(_) => {}
        }
    }
}
