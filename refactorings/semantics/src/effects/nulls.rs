//! Which values are surely not null, and which have surely passed an `instanceof`.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use super::order::Evaluation;
use crate::declarations::{ClassField, ClassKind, Declaration, Method};
use crate::flow::completion::jump_target;
use crate::program::{Program, deeper};
use crate::types::Type;

/// How many earlier statements, and how many levels, are searched for a fact. It keeps huge methods linear.
const REACH: usize = 64;

/// Something that is known when execution gets to a place.
enum Fact<'p> {
    /// The condition had this value.
    Tested(Node<'p>, bool),
    /// The statement or expression completed normally.
    Ran(Node<'p>),
}

impl<'p> Program<'p> {
    /// Whether the expression is surely not null where it stands.
    pub fn is_non_null(&self, expression: Node<'p>) -> bool {
        self.is_non_null_in(expression, expression, expression)
    }

    /// Whether a part of `root` is not null if `root` runs just before `place`.
    pub(super) fn is_non_null_in(&self, value: Node<'p>, root: Node<'p>, place: Node<'p>) -> bool {
        if self.is_never_null(value) {
            return true;
        }
        self.is_fixed_path(value)
            && self.facts_in(value, root, place).into_iter().any(|fact| match fact {
                Fact::Tested(test, outcome) => {
                    self.tested_value(test, outcome).is_some_and(|it| self.is_same_expression(it, value))
                }
                Fact::Ran(code) => self.surely_dereferences(code, value),
            })
    }

    /// Whether a part of `root` is an instance of the type if `root` runs just before `place`.
    pub(super) fn is_instance_in(&self, value: Node<'p>, type_: Type<'p>, root: Node<'p>, place: Node<'p>) -> bool {
        self.is_fixed_path(value)
            && self.facts_in(value, root, place).into_iter().any(|fact| {
                let Fact::Tested(test, true) = fact else { return false };
                let Syntax::InstanceOf { operand, type_: tested } = test.syntax() else { return false };
                self.is_same_expression(operand, value)
                    && self.is_subtype(self.erasure(self.type_of(tested)), self.erasure(type_)).is_yes()
            })
    }

    fn is_never_null(&self, value: Node<'p>) -> bool {
        match value.syntax() {
            Syntax::Null => false,
            _ if self.type_of(value).is_primitive() => true,
            Syntax::Name { .. } | Syntax::FieldAccess { .. } => match self.referent(value) {
                Some(Declaration::Local(local)) => self.is_non_null_local(local),
                Some(Declaration::Field(field)) => self.is_non_null_field(field) && !self.may_be_unset(field, value),
                found => found.is_some(),
            },
            Syntax::Call { .. } => match self.referent(value) {
                Some(Declaration::Method(method)) => {
                    let is_non_null = |body| self.has_non_null_result(body);
                    self.body_run_by(value, method, &is_non_null).is_some_and(is_non_null)
                }
                _ => false,
            },
            Syntax::Cast { operand: inner, .. } | Syntax::Assign { value: inner, .. } => {
                deeper(|| self.is_never_null(inner))
            }
            Syntax::Conditional { then, otherwise, .. } => {
                deeper(|| self.is_never_null(then) && self.is_never_null(otherwise))
            }
            Syntax::ArrayAccess { .. } | Syntax::SwitchExpression { .. } => false,
            _ => true,
        }
    }

    fn is_non_null_local(&self, local: Node<'p>) -> bool {
        self.effects.non_null_variables.get_or_guarded(local, false, || {
            let is_given = match local.kind() {
                Kind::TypePattern => local.parent().is_some_and(|it| it.is(Kind::Matches)),
                Kind::Parameter => local.parent().is_some_and(|it| it.is(Kind::Catch)),
                _ => local.get(Field::Initializer).is_some_and(|it| self.is_non_null(it)),
            };
            is_given && !self.is_reassigned(local)
        })
    }

    /// Whether a field is not null once it has been set. A test for null shows that it is read sooner, if only by a library.
    fn is_non_null_field(&self, field: ClassField<'p>) -> bool {
        if !field.modifiers().is_final || field.is_enum_constant() {
            return field.is_enum_constant();
        }
        let Some(declaration) = field.node() else {
            return field.is_static() && field.owner().package().starts_with("java.");
        };
        self.effects.non_null_variables.get_or_guarded(declaration, false, || {
            let is_tested = |test: Node<'p>| {
                let value = self.tested_value(test, true).or_else(|| self.tested_value(test, false));
                value
                    .is_some_and(|it| it.name() == field.name() && self.referent(it) == Some(Declaration::Field(field)))
            };
            match declaration.get(Field::Initializer) {
                _ if declaration.ast().nodes_of(|kind| kind == Kind::Binary).any(is_tested) => false,
                Some(initializer) => self.is_non_null(initializer),
                None => {
                    let mut values = self.assignments(Declaration::Field(field), declaration.ast().root()).peekable();
                    declaration.is(Kind::Declarator)
                        && values.peek().is_some()
                        && values.all(|it| {
                            it.parent().and_then(|it| it.get(Field::Value)).is_some_and(|it| self.is_non_null(it))
                        })
                }
            }
        })
    }

    fn has_non_null_result(&self, method: Method<'p>) -> bool {
        let Some(declaration) = method.node() else {
            let is_of_enum = method.owner().kind() == ClassKind::Enum && matches!(method.name(), "values" | "valueOf");
            return is_of_enum && method.owner().node().is_some() || self.is_non_null_in_library(method);
        };
        self.effects.non_null_results.get_or_guarded(method, false, || {
            let returns =
                declaration.descendants().filter(|&it| it.is(Kind::Return) && jump_target(it) == Some(declaration));
            declaration.get(Field::Body).is_some()
                && returns.filter_map(|it| it.get(Field::Value)).all(|it| self.is_non_null(it))
        })
    }

    /// The value that is not null if a simple test has this outcome.
    fn tested_value(&self, test: Node<'p>, outcome: bool) -> Option<Node<'p>> {
        match test.syntax() {
            Syntax::InstanceOf { operand, .. } | Syntax::Matches { operand, .. } => outcome.then_some(operand),
            Syntax::Binary { left, operator, right } => {
                let differs = if outcome { BinaryOperator::NotEqual } else { BinaryOperator::Equal };
                let value = if left.is(Kind::Null) { Some(right) } else { right.is(Kind::Null).then_some(left) };
                value.filter(|_| operator == differs)
            }
            _ => None,
        }
    }

    /// Whether code throws if a variable is null, where that variable has one value wherever it stands.
    pub fn fails_without(&self, code: Node<'p>, variable: Node<'p>) -> bool {
        self.is_fixed_path(variable) && self.surely_dereferences(code, variable)
    }

    /// Whether the code cannot complete normally with a null value.
    fn surely_dereferences(&self, code: Node<'p>, value: Node<'p>) -> bool {
        let mut twins = code.descendants().filter(|&it| it.kind() == value.kind() && it.name() == value.name());
        twins.any(|twin| {
            self.is_dereferenced(twin) && self.is_same_expression(twin, value) && {
                let route = self.route(code, twin);
                route.evaluation == Evaluation::Always && route.handler.is_none()
            }
        })
    }

    /// Whether the expression around a value fails if it is null.
    pub fn is_dereferenced(&self, value: Node<'p>) -> bool {
        let Some((parent, role)) = value.place() else { return false };
        match (role, self.referent(parent)) {
            (Field::Array | Field::Iterable | Field::Lock | Field::Outer, _) => true,
            (Field::Selector, _) => !has_null_case(parent),
            (Field::Receiver, Some(member)) => !member.is_static(),
            (Field::Arguments, Some(Declaration::Method(method))) => {
                value.index() == 0 && matches!(method.name(), "requireNonNull" | "checkNotNull") && {
                    let owner = method.owner();
                    matches!(
                        (owner.package(), owner.name()),
                        ("java.util", "Objects") | ("com.google.common.base", "Preconditions")
                    )
                }
            }
            _ => false,
        }
    }

    fn facts_in(&self, value: Node<'p>, root: Node<'p>, place: Node<'p>) -> Vec<Fact<'p>> {
        let mut facts = Vec::new();
        self.add_facts(value, Some(root), &mut facts);
        self.add_facts(place, None, &mut facts);
        facts
    }

    /// What is known at a node from the code around it, up to `limit` or its member.
    fn add_facts(&self, mut node: Node<'p>, limit: Option<Node<'p>>, facts: &mut Vec<Fact<'p>>) {
        for _ in 0..REACH {
            let Some((parent, role)) = node.place().filter(|_| Some(node) != limit) else { return };
            let list = node.container().filter(|it| it.is(Kind::List) && !node.is(Kind::List));
            if let (Some(list), Field::Body | Field::Otherwise | Field::Finally) = (list, role) {
                for statement in list.children().take(node.index()).rev().take(REACH) {
                    self.add_facts_after(statement, facts);
                }
            }
            if role == Field::Members || list.is_some() && list == limit {
                return;
            }
            match (parent.syntax(), role) {
                (
                    Syntax::Binary { left, operator: operator @ (BinaryOperator::And | BinaryOperator::Or), .. },
                    Field::Right,
                ) => add_test(left, operator == BinaryOperator::And, facts),
                (Syntax::If { condition, .. } | Syntax::Conditional { condition, .. }, _)
                    if role != Field::Condition =>
                {
                    add_test(condition, role != Field::Otherwise, facts)
                }
                (Syntax::For { condition: Some(condition), .. }, Field::Body | Field::Updates) => {
                    add_test(condition, true, facts)
                }
                _ => {}
            }
            node = parent;
        }
    }

    fn add_facts_after(&self, statement: Node<'p>, facts: &mut Vec<Fact<'p>>) {
        match statement.syntax() {
            Syntax::If { condition, body, .. } if !self.can_complete_normally(body) => {
                add_test(condition, false, facts)
            }
            Syntax::If { condition: head, .. } | Syntax::ForEach { iterable: head, .. } => facts.push(Fact::Ran(head)),
            Syntax::ExpressionStatement { .. } | Syntax::LocalVariables { .. } => facts.push(Fact::Ran(statement)),
            _ => {}
        }
    }
}

/// Whether the node is a switch with a `case null`.
pub fn has_null_case(switch: Node<'_>) -> bool {
    let mut labels = switch.list(Field::Cases).flat_map(|case| case.list(Field::Labels));
    labels.any(|label| label.get(Field::Value).is_some_and(|it| it.is(Kind::Null)))
}

/// Takes a condition apart into the simple tests whose outcome follows from its own.
fn add_test<'p>(condition: Node<'p>, outcome: bool, facts: &mut Vec<Fact<'p>>) {
    let mut pending = vec![(condition, outcome)];
    for _ in 0..REACH {
        let Some((test, outcome)) = pending.pop() else { return };
        let joins = if outcome { BinaryOperator::And } else { BinaryOperator::Or };
        match test.syntax() {
            Syntax::Unary { operator: UnaryOperator::Not, operand } => pending.push((operand, !outcome)),
            Syntax::Binary { left, operator, right } if operator == joins => {
                pending.extend([(left, outcome), (right, outcome)])
            }
            _ => facts.extend([Fact::Tested(test, outcome), Fact::Ran(test)]),
        }
    }
}
