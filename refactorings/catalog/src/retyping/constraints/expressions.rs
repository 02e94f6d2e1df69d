//! The terms of expressions, and the constraints that their places put on them.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, deeper};
use jrefactor_semantics::{Declaration, Type, is_assigned, jump_target};

use super::{Constraints, Goal, Relation, Term, as_value, variable_of};

impl<'p> Constraints<'_, 'p> {
    pub(super) fn visit(&mut self, node: Node<'p>) {
        match node.kind() {
            Kind::Declarator | Kind::Parameter | Kind::ResourceVariable | Kind::Method => _ = self.declared(node),
            Kind::ForEach => self.visit_loop(node),
            Kind::TypePattern | Kind::RecordPattern => _ = self.visit_pattern(node),
            Kind::Lambda => self.visit_lambda(node),
            Kind::MethodReference | Kind::ConstructorReference => _ = self.visit_reference(node),
            Kind::LambdaBlock => {}
            kind if kind.is_expression() => {
                let term = self.term(node);
                if let Some(target) = self.target(node).filter(|&it| !self.may_choose_overload(node, it)) {
                    self.flow(term, target, node);
                }
            }
            _ => {}
        }
    }

    fn visit_loop(&mut self, statement: Node<'p>) {
        let (Some(parameter), Some(iterable)) = (statement.get(Field::Parameter), statement.get(Field::Iterable))
        else {
            return;
        };
        let (variable, element) = (self.declared(parameter), self.element(statement));
        self.flow(element.unwrap_or(Type::Unknown), variable, iterable);
    }

    /// What an enhanced `for` gets.
    pub(super) fn element(&mut self, statement: Node<'p>) -> Option<Term<'p>> {
        let site = self.site(statement.get(Field::Iterable)?, statement);
        let shape = self.program.without_variables(self.shape(site));
        shape.component().or_else(|| {
            let iterable = self.program.as_super(shape, self.program.lang_class("Iterable"))?;
            Some(iterable.arguments().first().copied().unwrap_or(self.program.object_type()))
        })
    }

    fn visit_pattern(&mut self, pattern: Node<'p>) -> Option<()> {
        let (program, tested) = (self.program, self.program.type_of(pattern));
        let Some(record) = pattern.parent().filter(|it| it.is(Kind::RecordPattern)) else {
            let operand = pattern.ancestors().find_map(|it| it.get(Field::Operand).or(it.get(Field::Selector)))?;
            let operand = self.term(operand);
            self.cast(operand, tested, pattern);
            return Some(());
        };
        // A pattern that takes every value of its component must go on doing so.
        let component = program.record_components(program.type_of(record).class()?).get(pattern.index())?.node()?;
        let component = self.declared(component);
        self.flow(component, program.matched_type(pattern), pattern);
        Some(())
    }

    /// The term of an expression.
    pub fn term(&mut self, expression: Node<'p>) -> Term<'p> {
        if let Some(&term) = self.terms.get(&expression) {
            return term;
        }
        let program = self.program;
        let term = deeper(|| self.new_term(expression));
        let term =
            term.map_or_else(|| program.upward_projection(program.type_of(expression)), |it| as_value(program, it));
        self.terms.insert(expression, term);
        term
    }

    /// `None` if the expression's type cannot change.
    fn new_term(&mut self, node: Node<'p>) -> Option<Term<'p>> {
        let program = self.program;
        match node.syntax() {
            Syntax::Name { .. } | Syntax::FieldAccess { .. } => self.named(node),
            Syntax::Call { .. } | Syntax::New { .. } => self.result_of_call(node),
            Syntax::ArrayAccess { array, .. } => {
                let array = self.site(array, node);
                self.shape(array).component()
            }
            Syntax::NewArray { .. } if self.goal == Goal::Arguments => Some(self.fresh(program.type_of(node), None)),
            Syntax::ArrayInitializer { .. } if self.goal == Goal::Arguments => self.target(node),
            Syntax::Cast { type_, operand } => Some(self.cast_term(node, type_, operand)),
            Syntax::Assign { target, .. } => Some(self.term(target)),
            Syntax::CompoundAssign { target, value, .. } => {
                let (own, given) = (self.term(target), self.term(value));
                let old = program.type_of(target);
                if old.is_primitive() && program.is_assignable(program.type_of(value), old).is_yes() {
                    self.flow(given, own, value);
                }
                Some(own)
            }
            Syntax::Unary { operand, .. } if is_assigned(operand) => Some(self.term(operand)),
            Syntax::Unary { operand, .. } => self.promoted(node, &[operand]),
            Syntax::Binary { left, operator, .. } if is_shift(operator) => self.promoted(node, &[left]),
            Syntax::Binary { left, right, .. } => self.promoted(node, &[left, right]),
            Syntax::Conditional { .. } | Syntax::SwitchExpression { .. } => {
                let target =
                    self.target(node).filter(|_| program.is_poly(node) && !program.type_of(node).is_primitive());
                Some(target.unwrap_or_else(|| self.fresh(program.upward_projection(program.type_of(node)), None)))
            }
            _ => None,
        }
    }

    fn named(&mut self, name: Node<'p>) -> Option<Term<'p>> {
        let program = self.program;
        let site = self.site_of_member(name);
        match program.referent(name)? {
            Declaration::Local(variable) => Some(self.declared(variable)),
            member @ Declaration::Field(field) => {
                let term = field.node().map_or(program.field_type(field), |node| self.declared(node));
                Some(match self.arguments_in(site, member) {
                    Some(arguments) => self.instantiate(term, &arguments, name),
                    None => self.erased(term, program.type_of(name)),
                })
            }
            _ => None,
        }
    }

    /// The type that a reference finds its member in.
    pub(super) fn site_of_member(&mut self, reference: Node<'p>) -> Term<'p> {
        let program = self.program;
        match reference.get(Field::Receiver) {
            Some(receiver) if program.names_type_or_package(receiver) => program.type_of(receiver),
            Some(receiver) => self.site(receiver, reference),
            None => {
                let class = program.resolve(reference).and_then(|found| found.ok()?.through);
                class.map_or(Type::Unknown, |class| program.this_type(class))
            }
        }
    }

    /// The term of a value that `user` takes a member or an element from.
    fn site(&mut self, value: Node<'p>, user: Node<'p>) -> Term<'p> {
        let term = self.term(value);
        if self.as_open(term).is_some() {
            let site = self.fresh(self.program.upward_projection(self.program.type_of(value)), None);
            self.flow(term, site, value);
            self.terms.insert(value, site);
            return site;
        }
        if self.goal != Goal::Arguments && variable_of(term).is_some() && !user.is(Kind::Call) {
            self.add(Relation::Offers(term, Type::Void, user), user);
        }
        term
    }

    fn cast_term(&mut self, cast: Node<'p>, written: Node<'p>, operand: Node<'p>) -> Term<'p> {
        let (program, type_) = (self.program, self.program.type_of(written));
        if operand.kind().is_function() {
            return type_;
        }
        let is_safe = !type_.is_primitive() && program.is_subtype(program.type_of(operand), type_).is_yes();
        let own = if is_safe || self.goal == Goal::Arguments { self.place(cast, written, type_) } else { type_ };
        let operand = self.term(operand);
        if is_safe && self.goal == Goal::Change {
            self.flow(operand, own, cast);
        }
        self.cast(operand, own, cast);
        own
    }

    /// Arithmetic is as wide as its operands.
    fn promoted(&mut self, operation: Node<'p>, operands: &[Node<'p>]) -> Option<Term<'p>> {
        let type_ = self.program.type_of(operation);
        if self.goal != Goal::Change || !type_.is_primitive() || type_ == Type::BOOLEAN {
            return None;
        }
        let own = self.fresh(type_, None);
        for &operand in operands {
            let term = self.term(operand);
            self.flow(term, own, operand);
        }
        Some(own)
    }

    /// The term of what an expression is assigned to, passed as or returned as.
    pub(super) fn target(&mut self, expression: Node<'p>) -> Option<Term<'p>> {
        if let Some(&target) = self.targets.get(&expression) {
            return target;
        }
        let target = deeper(|| self.new_target(expression));
        self.targets.insert(expression, target);
        target
    }

    fn new_target(&mut self, expression: Node<'p>) -> Option<Term<'p>> {
        let (parent, field) = expression.place()?;
        match (parent.kind(), field) {
            (_, Field::Arguments) => Some(self.parameter_for(parent, expression.index()).unwrap_or(Type::Unknown)),
            (Kind::Declarator | Kind::ResourceVariable, Field::Initializer) => {
                // A `var` is its initialiser, unless it is to be written out.
                let place = self.terms.get(&parent).and_then(|&it| self.variables[variable_of(it)?].place);
                let is_written = place.is_some_and(|it| self.places[it].holder == parent);
                (is_written || self.program.target_type(expression).is_some()).then(|| self.declared(parent))
            }
            (Kind::NewArray, Field::Initializer) => Some(self.term(parent)),
            (Kind::ArrayInitializer, _) => {
                let array = self.term(parent);
                self.shape(array).component()
            }
            (Kind::Assign, Field::Value) => Some(self.term(parent.get(Field::Target)?)),
            (Kind::Conditional, Field::Then | Field::Otherwise) => Some(self.term(parent)),
            (Kind::ExpressionRule, Field::Value) => {
                Some(self.term(parent.parent().filter(|it| it.is(Kind::SwitchExpression))?))
            }
            (Kind::Yield, _) => Some(self.term(jump_target(parent)?)),
            (Kind::Lambda, Field::Value) => self.result_of_body(parent),
            (Kind::Return, _) => self.result_of_body(jump_target(parent)?),
            _ => self.program.target_type(expression),
        }
    }

    fn result_of_body(&mut self, owner: Node<'p>) -> Option<Term<'p>> {
        match owner.kind() {
            Kind::Lambda => Some(self.descriptor(owner).map_or(Type::Unknown, |it| it.result)),
            Kind::Method => Some(self.declared(owner)),
            _ => None,
        }
    }
}

fn is_shift(operator: BinaryOperator) -> bool {
    matches!(operator, BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight | BinaryOperator::ShiftRightUnsigned)
}
