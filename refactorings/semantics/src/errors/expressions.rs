//! Errors in expressions and patterns (JLS 15, 14.30).

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use super::{Checker, ErrorKind};
use crate::declarations::{ClassKind, Declaration};
use crate::effects::is_assigned;
use crate::expressions::functional::{is_explicitly_typed, is_statement_expression};
use crate::types::conversions::Answer;
use crate::types::{Primitive, Type, Wildcard};

/// What an operator or a statement wants of a value.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Boolean,
    Number,
    Integral,
    Int,
    Object,
    Array,
}

/// Whether nothing is done with the expression's value, so that it need not have one.
fn may_be_void(expression: Node<'_>) -> bool {
    expression.place().is_none_or(|(parent, field)| match parent.kind() {
        Kind::ExpressionStatement | Kind::Lambda => true,
        Kind::For => field != Field::Condition,
        Kind::ExpressionRule => parent.parent().is_some_and(|switch| switch.is(Kind::Switch)),
        _ => false,
    })
}

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_expression(&mut self, node: Node<'p>) {
        self.check_target(node);
        if is_assigned(node) {
            self.check_assignment(node);
        }
        if matches!(node.role(), Some(Field::Condition | Field::When)) {
            self.expect(node, Wanted::Boolean);
        }
        if let Some(receiver) = node.get(Field::Receiver).filter(|&it| !self.program.names_type_or_package(it)) {
            self.expect(receiver, Wanted::Object);
        }
        match node.syntax() {
            Syntax::Name { .. } => self.check_name(node),
            Syntax::FieldAccess { .. } => self.check_enum_initialization(node),
            Syntax::Call { .. } | Syntax::ThisCall { .. } | Syntax::SuperCall { .. } | Syntax::EnumConstant { .. } => {
                self.check_invocation(node)
            }
            Syntax::New { type_, .. } => {
                self.check_invocation(node);
                self.check_creation(node, type_);
            }
            Syntax::ConstructorReference { type_, .. } => self.check_creation(node, type_),
            Syntax::MethodReference { receiver, .. } => self.check_super_reference(node, receiver),
            Syntax::NewArray { type_, sizes, .. } => {
                sizes.children().filter_map(|size| size.get(Field::Value)).for_each(|it| self.expect(it, Wanted::Int));
                self.check_array_creation(node, self.program.type_of(type_));
            }
            Syntax::ArrayInitializer { .. } => self.check_array_initializer(node),
            Syntax::ArrayAccess { array, index } => {
                self.expect(array, Wanted::Array);
                self.expect(index, Wanted::Int);
            }
            Syntax::ClassLiteral { type_ } => self.check_class_literal(node, type_),
            Syntax::Unary { operator: UnaryOperator::Not, operand } => self.expect(operand, Wanted::Boolean),
            Syntax::Unary { operator: UnaryOperator::Complement, operand } => self.expect(operand, Wanted::Integral),
            Syntax::Unary { operand, .. } => self.expect(operand, Wanted::Number),
            Syntax::Binary { left, operator, right } => self.check_operands(left, operator, right),
            Syntax::CompoundAssign { target, operator, value } => self.check_operands(target, operator, value),
            Syntax::Cast { type_, operand } => self.check_cast(operand, self.program.type_of(type_)),
            Syntax::InstanceOf { operand, type_ } => {
                self.check_type_test(operand, self.program.type_of(operand), self.program.type_of(type_))
            }
            Syntax::Matches { operand, pattern } => self.check_match_can_fail(operand, pattern),
            Syntax::Lambda { .. } => self.check_lambda_parameters(node),
            Syntax::SwitchExpression { .. } => self.check_switch(node),
            _ => {}
        }
    }

    fn check_target(&mut self, node: Node<'p>) {
        let program = self.program;
        if node.is(Kind::EnumConstant) || program.fits_target(node).is_possible() {
            return;
        }
        // A name that is not found may be that of a class which a missing supertype hands down.
        if program.target_type(node).is_some_and(|it| !it.is_known()) && !program.type_of(node).is_primitive() {
            return;
        }
        let what = match node.kind() {
            Kind::Lambda => "the lambda".to_owned(),
            Kind::MethodReference | Kind::ConstructorReference => "the method reference".to_owned(),
            Kind::ArrayInitializer => "the array initialiser".to_owned(),
            Kind::Call | Kind::New if program.invocation(node).is_err() => return,
            _ => format!("a value of type `{}`", program.type_of(node)),
        };
        let message = match program.target_type(node) {
            Some(target) => format!("{what} would not fit where `{target}` is needed"),
            None => format!("{what} would have no target type"),
        };
        self.report(ErrorKind::TypeMismatch, node, message);
    }

    pub(super) fn expect(&mut self, value: Node<'p>, wanted: Wanted) {
        let type_ = self.program.type_of(value);
        let primitive = self.program.unboxed(type_);
        let is_up_to = |widest| primitive.is_some_and(|it| it.widens_to(widest));
        let (fits, name) = match wanted {
            Wanted::Boolean => (primitive == Some(Primitive::Boolean), "a `boolean`"),
            Wanted::Number => (is_up_to(Primitive::Double), "a number"),
            Wanted::Integral => (is_up_to(Primitive::Long), "a whole number"),
            Wanted::Int => (is_up_to(Primitive::Int), "an `int`"),
            Wanted::Object => (!matches!(type_, Type::Primitive(_) | Type::Null), "an object"),
            Wanted::Array => (self.program.without_variables(type_).component().is_some(), "an array"),
        };
        if fits || type_ == Type::Void || !self.is_certain(type_) || self.is_inferred_from_place(value) {
            return;
        }
        let message = format!("a value of type `{type_}` would stand where {name} is needed");
        self.report(ErrorKind::TypeMismatch, value, message);
    }

    /// `javac` infers a generic call's type from a condition or an index, as it does from an assignment.
    fn is_inferred_from_place(&self, value: Node<'p>) -> bool {
        let place = value.place().map(|(parent, field)| (parent.kind(), field));
        matches!(place, Some((_, Field::Condition | Field::When | Field::Index) | (Kind::Size, _)))
            && value.is(Kind::Call)
            && self.program.has_poly_form(value)
    }

    fn check_operands(&mut self, left: Node<'p>, operator: BinaryOperator, right: Node<'p>) {
        use BinaryOperator::*;
        let program = self.program;
        let types = [program.type_of(left), program.type_of(right)];
        let is_text = |&it: &Type<'p>| !self.is_certain(it) || program.erasure(it).is_lang("String");
        let is_boolean = |&it: &Type<'p>| !self.is_certain(it) || program.unboxed(it) == Some(Primitive::Boolean);
        let wanted = match operator {
            Equal | NotEqual => return self.check_equality(left, right, types),
            Add if types.iter().any(is_text) => return,
            And | Or => Wanted::Boolean,
            BitAnd | BitXor | BitOr if !types.iter().all(|&it| self.is_certain(it)) => return,
            BitAnd | BitXor | BitOr if types.iter().any(is_boolean) => Wanted::Boolean,
            BitAnd | BitXor | BitOr | ShiftLeft | ShiftRight | ShiftRightUnsigned => Wanted::Integral,
            _ => Wanted::Number,
        };
        self.expect(left, wanted);
        self.expect(right, wanted);
    }

    fn check_equality(&mut self, left: Node<'p>, right: Node<'p>, [one, other]: [Type<'p>; 2]) {
        let program = self.program;
        let fits = match (program.unboxed(one), program.unboxed(other)) {
            (Some(a), Some(b)) if one.is_primitive() || other.is_primitive() => {
                (a == Primitive::Boolean) == (b == Primitive::Boolean)
            }
            _ if one == Type::Null || other == Type::Null => !one.is_primitive() && !other.is_primitive(),
            // Only a box is unboxed for a comparison, though an `Object` may be cast to a primitive type.
            _ if one.is_primitive() || other.is_primitive() => !self.is_certain(one) || !self.is_certain(other),
            _ => program.is_castable(one, other).max(program.is_castable(other, one)).is_possible(),
        };
        if !fits {
            let at = if other.is_primitive() && program.unboxed(one).is_none() { left } else { right };
            self.report(ErrorKind::TypeMismatch, at, format!("`{one}` could not be compared with `{other}`"));
        }
    }

    fn check_cast(&mut self, operand: Node<'p>, to: Type<'p>) {
        let from = self.program.type_of(operand);
        // A cast is no target for inference, so a generic call has the type that its arguments give it.
        let has_own_type = operand.is(Kind::Call) || to.is_primitive() || !self.program.has_poly_form(operand);
        if has_own_type && self.program.is_castable(from, to) == Answer::No {
            self.report(ErrorKind::TypeMismatch, operand, format!("`{from}` could not be cast to `{to}`"));
        }
    }

    pub(super) fn check_pattern(&mut self, pattern: Node<'p>) {
        let program = self.program;
        let (matched, tested) = (program.matched_type(pattern), program.type_of(pattern));
        if matched != tested {
            self.check_type_test(pattern, matched, tested);
        }
        let record = tested.class().filter(|class| pattern.is(Kind::RecordPattern) && !class.is_missing());
        if record.is_some_and(|it| program.record_components(it).len() != pattern.list(Field::Patterns).len()) {
            let message = format!("the pattern would not have the components of `{tested}`");
            self.report(ErrorKind::TypeMismatch, pattern, message);
        }
    }

    /// Before Java 21, `instanceof` takes no pattern that every value of the operand matches.
    fn check_match_can_fail(&mut self, operand: Node<'p>, pattern: Node<'p>) {
        let (type_, release) = (self.program.type_of(operand), self.program.sources.release(operand.file()));
        let is_subtype = self.program.is_subtype(type_, self.program.type_of(pattern)).is_yes();
        if release.is_none_or(|it| it < 21) && pattern.is(Kind::TypePattern) && self.is_certain(type_) && is_subtype {
            let message = format!("the pattern would match every `{type_}`, which takes Java 21");
            self.report(ErrorKind::TypeMismatch, operand, message);
        }
    }

    fn check_type_test(&mut self, node: Node<'p>, from: Type<'p>, to: Type<'p>) {
        let program = self.program;
        if !self.is_certain(from) || !self.is_certain(to) {
            return;
        }
        // Type arguments can be tested only if those of the operand imply them.
        let is_implied = || {
            let has_arguments = |it: Type<'p>| it.any(&mut |part| !part.arguments().is_empty());
            program.is_subtype(from, to).is_possible() || has_arguments(program.without_variables(from))
        };
        if from.is_primitive() || program.is_castable(from, to) == Answer::No {
            self.report(ErrorKind::TypeMismatch, node, format!("a value of type `{from}` could never be a `{to}`"));
        } else if !is_reifiable(to) && !is_implied() {
            self.report(ErrorKind::InvalidType, node, format!("`{to}` could not be tested for at run time"));
        }
    }

    fn check_invocation(&mut self, call: Node<'p>) {
        let Ok(invocation) = self.program.invocation(call) else { return };
        let method = Declaration::Method(invocation.method);
        if call.is(Kind::Call) && invocation.result == Type::Void && !may_be_void(call) {
            let message = format!("`{}` would give no value to use", self.describe(invocation.method));
            self.blame(ErrorKind::TypeMismatch, call, method, message);
        }
        if !invocation.is_well_typed && !self.program.is_poly(call) {
            let message = format!("no type arguments would fit the call of `{}`", self.describe(invocation.method));
            self.blame(ErrorKind::TypeMismatch, call, method, message);
        }
    }

    fn check_creation(&mut self, node: Node<'p>, written: Node<'p>) {
        let created = self.program.type_of(written);
        if created.component().is_some() {
            return self.check_array_creation(node, created);
        }
        let is_anonymous = node.get(Field::Members).is_some();
        match created.class() {
            None if matches!(created, Type::Variable(_)) => self.report(
                ErrorKind::InvalidType,
                node,
                format!("the type variable `{created}` would be instantiated"),
            ),
            Some(class) if class.kind() == ClassKind::Enum || (class.modifiers().is_abstract && !is_anonymous) => {
                let what = if class.kind() == ClassKind::Enum { "an enum" } else { "abstract" };
                let message = format!("`{class}` would be {what}, but is instantiated here");
                self.blame(ErrorKind::AbstractInstantiated, node, Declaration::Class(class), message);
            }
            _ if created.arguments().iter().any(|it| matches!(it, Type::Wildcard(_))) => {
                self.report(ErrorKind::InvalidType, node, format!("`{created}` could not be instantiated"))
            }
            _ => {}
        }
    }

    fn check_super_reference(&mut self, node: Node<'p>, receiver: Node<'p>) {
        let method = self.program.referent(node).filter(|_| receiver.is(Kind::Super));
        if let Some(method) = method.filter(|it| it.modifiers().is_some_and(|it| it.is_abstract)) {
            let message = format!("`super::{}` would refer to an abstract method", method.name());
            self.blame(ErrorKind::MissingImplementation, node, method, message);
        }
    }

    fn check_array_initializer(&mut self, node: Node<'p>) {
        match node.parent().map(Node::kind) {
            Some(Kind::Declarator) => self.check_array_creation(node, self.program.type_of(node)),
            Some(Kind::NewArray | Kind::ArrayInitializer | Kind::ElementValue | Kind::Method) => {}
            _ => self.report(ErrorKind::InvalidCode, node, "an array initialiser would stand without `new`"),
        }
    }

    fn check_array_creation(&mut self, node: Node<'p>, type_: Type<'p>) {
        if type_.is_known() && !is_reifiable(type_) {
            self.report(ErrorKind::InvalidType, node, format!("an array of the generic `{type_}` would be created"));
        }
    }

    fn check_class_literal(&mut self, node: Node<'p>, written: Node<'p>) {
        let type_ = self.program.type_of(written);
        let element = std::iter::successors(Some(type_), |it| it.component()).last().unwrap_or(type_);
        if matches!(element, Type::Variable(_)) || !element.arguments().is_empty() {
            self.report(ErrorKind::InvalidType, node, format!("`{type_}` would have no class literal"));
        }
    }

    fn check_lambda_parameters(&mut self, lambda: Node<'p>) {
        let program = self.program;
        let Some(function) = is_explicitly_typed(lambda).then(|| program.function_type(lambda).ok()).flatten() else {
            return;
        };
        let pairs = program.lambda_parameter_types(lambda).iter().zip(function.descriptor.parameters);
        for (&written, &wanted) in pairs.filter(|pair| program.is_same_type(*pair.0, *pair.1) == Answer::No) {
            let message = format!("the lambda would take `{written}` where it is given `{wanted}`");
            self.blame(ErrorKind::TypeMismatch, lambda, Declaration::Method(function.method), message);
        }
    }

    pub(super) fn expect_statement(&mut self, value: Node<'p>) {
        if !is_statement_expression(value) && !matches!(value.kind(), Kind::ThisCall | Kind::SuperCall) {
            self.report(ErrorKind::InvalidCode, value, "this expression could not stand as a statement");
        }
    }
}

/// JLS 4.7.
fn is_reifiable(type_: Type<'_>) -> bool {
    match type_ {
        Type::Array(component) => is_reifiable(*component),
        Type::Variable(_) => false,
        _ => type_.arguments().iter().all(|it| matches!(it, Type::Wildcard(Wildcard::Unbounded))),
    }
}
