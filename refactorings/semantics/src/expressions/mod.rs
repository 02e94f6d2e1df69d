//! The types of expressions (JLS 15) and of variables.

pub(crate) mod calls;
pub(crate) mod constants;
pub(crate) mod functional;
pub(crate) mod implicit_calls;
pub(crate) mod literals;
pub(crate) mod method_references;
pub(crate) mod overloads;
mod specificity;
mod targets;

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use crate::declarations::Declaration;
use crate::expressions::functional::is_explicitly_typed;
use crate::program::Program;
use crate::types::{Primitive, Type};

impl<'p> Program<'p> {
    /// The type of an expression, a type node, a pattern, or a variable's or class's declaration.
    ///
    /// An expression's type is captured, unless it is being assigned to. A poly expression has the type that its target
    /// gives it. A name of a class has the raw class as its type. Any other node gives [`Type::Unknown`].
    pub fn type_of(&self, node: Node<'p>) -> Type<'p> {
        match node.kind() {
            Kind::True | Kind::False | Kind::InstanceOf | Kind::Matches => Type::BOOLEAN,
            Kind::Null => Type::Null,
            Kind::StringLiteral | Kind::TextBlock => self.string_type(),
            Kind::CharacterLiteral => Type::Primitive(Primitive::Char),
            Kind::IntegerLiteral | Kind::FloatLiteral => {
                Type::Primitive(crate::expressions::literals::number_type(node))
            }
            Kind::Declarator
            | Kind::Parameter
            | Kind::InferredParameter
            | Kind::ResourceVariable
            | Kind::TypePattern => self.variable_type(node),
            _ => self.bodies.types.get_or(node.reference(), || self.compute_type(node)),
        }
    }

    fn compute_type(&self, node: Node<'p>) -> Type<'p> {
        let as_value = |type_| if node.role() == Some(Field::Target) { type_ } else { self.capture(type_) };
        match node.syntax() {
            Syntax::Name { .. } | Syntax::FieldAccess { .. } => as_value(self.type_of_name(node)),
            Syntax::ArrayAccess { array, .. } => {
                as_value(self.without_variables(self.type_of(array)).component().unwrap_or(Type::Unknown))
            }
            Syntax::Call { .. } => self.invocation(node).map_or(Type::Unknown, |it| self.capture(it.result)),
            Syntax::New { type_, .. } => match self.class_of(node) {
                Some(anonymous) => self.raw_type(anonymous),
                None if !crate::names::type_names::is_diamond(type_) => self.type_of(type_),
                None => self
                    .invocation(node)
                    .map_or_else(|_| self.with_unknown_arguments(self.type_of(type_)), |it| it.result),
            },
            Syntax::NewArray { type_, sizes, .. } => {
                self.with_dimensions(sizes.children().fold(self.type_of(type_), |it, _| self.array_of(it)), node)
            }
            Syntax::This { .. } | Syntax::Super { .. } => self.type_of_instance(node),
            Syntax::ClassLiteral { type_ } => {
                let argument = match self.type_of(type_) {
                    Type::Void => self.lang_type("Void"),
                    named => self.boxed(self.erasure(named)),
                };
                self.parameterized(self.lang_class("Class"), &[argument])
            }
            Syntax::Lambda { .. } | Syntax::MethodReference { .. } | Syntax::ConstructorReference { .. } => {
                self.function_type(node).map_or(Type::Unknown, |function| function.interface)
            }
            Syntax::Unary { operator: UnaryOperator::Not, .. } => Type::BOOLEAN,
            Syntax::Unary {
                operator: UnaryOperator::Plus | UnaryOperator::Minus | UnaryOperator::Complement,
                operand,
            } => self.promoted(&[self.type_of(operand)]),
            Syntax::Binary { left, operator, right } => self.binary_type(left, operator, right),
            Syntax::Unary { operand: typed, .. }
            | Syntax::Cast { type_: typed, .. }
            | Syntax::Assign { target: typed, .. }
            | Syntax::CompoundAssign { target: typed, .. } => self.capture(self.type_of(typed)),
            Syntax::Conditional { .. } | Syntax::SwitchExpression { .. } => {
                let target = if self.is_primitive_conditional(node) { None } else { self.target_type(node) };
                self.capture(target.unwrap_or_else(|| self.standalone_type(node)))
            }
            Syntax::ArrayInitializer { .. } => self.target_type(node).unwrap_or(Type::Unknown),
            Syntax::ThisCall { .. } | Syntax::SuperCall { .. } => Type::Void,
            Syntax::TypeReceiver { type_ }
            | Syntax::Annotation { type_, .. }
            | Syntax::AnnotationValue { annotation: type_ } => self.type_of(type_),
            Syntax::RecordPattern { .. } => self.record_pattern_type(node),
            Syntax::AnyPattern => self.matched_type(node),
            Syntax::EnumConstant { .. } => {
                self.enclosing_class(node).map_or(Type::Unknown, |class| self.raw_type(class))
            }
            _ => self.class_of(node).map_or_else(|| self.written_type(node), |class| self.this_type(class)),
        }
    }

    fn type_of_name(&self, name: Node<'p>) -> Type<'p> {
        match self.meaning(name) {
            Some(Declaration::Local(variable)) => self.type_of(variable),
            Some(Declaration::Field(field)) if field.is_static() => self.field_type(field),
            Some(Declaration::Field(field)) => {
                let through = || self.expression_name(name).ok()?.through.map(|class| self.this_type(class));
                let site = name.get(Field::Receiver).map(|it| self.member_site(self.type_of(it))).or_else(through);
                site.map_or_else(|| self.field_type(field), |site| self.field_type_in(site, field))
            }
            Some(Declaration::ArrayLength) => Type::INT,
            Some(Declaration::Class(class)) => self.raw_type(class),
            Some(Declaration::TypeParameter(variable)) => Type::Variable(variable),
            _ => Type::Unknown,
        }
    }

    fn type_of_instance(&self, keyword: Node<'p>) -> Type<'p> {
        let found = self.instance_named_by(keyword);
        let Some(Declaration::Class(class)) = crate::names::Unresolved::best_guess(found) else { return Type::Unknown };
        if keyword.is(Kind::This) {
            return self.this_type(class);
        }
        let interface = keyword.get(Field::Qualifier).map(|it| self.class_named_by(it)).filter(|&it| it != class);
        let mut supertypes = self.direct_supertypes(class).iter().copied();
        supertypes.find(|it| interface.is_none() || it.class() == interface).unwrap_or(Type::Unknown)
    }

    /// Numeric promotion (JLS 5.6) of one or more operands; unknown if one is not numeric.
    pub fn promoted(&self, operands: &[Type<'p>]) -> Type<'p> {
        let numeric = |&it: &Type<'p>| self.unboxed(it).filter(|&it| it != Primitive::Boolean);
        let widest = operands.iter().try_fold(Primitive::Int, |widest, operand| Some(widest.max(numeric(operand)?)));
        widest.map_or(Type::Unknown, Type::Primitive)
    }

    fn binary_type(&self, left: Node<'p>, operator: BinaryOperator, right: Node<'p>) -> Type<'p> {
        use BinaryOperator::*;
        let is_string = |operand| self.erasure(self.type_of(operand)).is_lang("String");
        let is_boolean = |operand| self.unboxed(self.type_of(operand)) == Some(Primitive::Boolean);
        match operator {
            Less | Greater | LessOrEqual | GreaterOrEqual | Equal | NotEqual | And | Or => Type::BOOLEAN,
            ShiftLeft | ShiftRight | ShiftRightUnsigned => self.promoted(&[self.type_of(left)]),
            Add if is_string(right) || is_string(left) => self.string_type(),
            BitAnd | BitXor | BitOr if is_boolean(right) || is_boolean(left) => Type::BOOLEAN,
            _ => self.promoted(&[self.type_of(left), self.type_of(right)]),
        }
    }

    /// The type that a conditional or switch expression has by its results alone; of any other, [`Program::type_of`].
    pub fn standalone_type(&self, expression: Node<'p>) -> Type<'p> {
        if !matches!(expression.kind(), Kind::Conditional | Kind::SwitchExpression) {
            return self.type_of(expression);
        }
        let results = self.result_expressions(expression);
        let types: Vec<_> = results.iter().map(|&it| crate::program::deeper(|| self.standalone_type(it))).collect();
        let Some(&first) = types.first().filter(|_| !types.contains(&Type::Unknown)) else { return Type::Unknown };
        if types.iter().all(|&it| it == first) {
            return first;
        }
        let primitives: Option<Vec<_>> = types.iter().map(|&it| self.unboxed(it)).collect();
        if let Some(primitive) = primitives.and_then(|primitives| self.shared_primitive(&primitives, results)) {
            return Type::Primitive(primitive);
        }
        let boxed: Vec<_> = types.iter().map(|&it| self.boxed(it)).collect();
        let takes_all = |&wide: &Type<'p>| boxed.iter().all(|&it| it == wide || self.is_assignable(it, wide).is_yes());
        boxed.iter().copied().find(takes_all).unwrap_or_else(|| self.least_upper_bound(&boxed))
    }

    /// A narrow type takes in `int` constants that fit it. In `javac`, it then takes in no other constant.
    fn shared_primitive(&self, primitives: &[Primitive], results: &[Node<'p>]) -> Option<Primitive> {
        let takes_all = |&index: &usize| {
            let (narrow, own) = (primitives[index], results[index]);
            primitives.iter().zip(results).all(|(&other, &result)| match other {
                _ if result == own => true,
                Primitive::Int => self.narrows_as_constant(result, Type::Primitive(narrow)),
                _ => other == narrow && !self.is_constant(result) && !self.is_constant(own),
            })
        };
        let narrow = (0..primitives.len()).filter(|&index| primitives[index] < Primitive::Int).find(takes_all);
        let widest = || Primitive::ALL.into_iter().find(|&wide| primitives.iter().all(|it| it.widens_to(wide)));
        narrow.map(|index| primitives[index]).or_else(widest)
    }

    fn variable_type(&self, variable: Node<'p>) -> Type<'p> {
        if let Some(known) = self.bodies.types.get(&variable.reference()) {
            return known;
        }
        let Some(parent) = variable.parent() else { return Type::Unknown };
        if parent.is(Kind::Lambda) && !is_explicitly_typed(parent) {
            return self.lambda_parameter_types(parent).get(variable.index()).copied().unwrap_or(Type::Unknown);
        }
        let Some(written) = variable.get(Field::Type).or_else(|| parent.get(Field::Type)) else { return Type::Unknown };
        if !self.is_var(written) {
            return self
                .bodies
                .types
                .keep_first(variable.reference(), self.with_dimensions(self.type_of(written), variable));
        }
        self.settle_enclosing_lambdas(variable);
        self.bodies.types.get_or_guarded(variable.reference(), Type::Unknown, || {
            self.upward_projection(match (variable.get(Field::Initializer), parent.get(Field::Iterable)) {
                _ if variable.is(Kind::TypePattern) => self.matched_type(variable),
                (Some(initializer), _) if !initializer.is(Kind::ArrayInitializer) => self.type_of(initializer),
                (None, Some(iterable)) => self.element_type(self.type_of(iterable)),
                _ => Type::Unknown,
            })
        })
    }

    /// What an enhanced `for` over a value of this type yields (JLS 14.14.2).
    pub(crate) fn element_type(&self, iterable: Type<'p>) -> Type<'p> {
        let site = self.member_site(iterable);
        site.component().unwrap_or_else(|| {
            match self.as_super(site, self.lang_class("Iterable")).map(Type::arguments) {
                Some([Type::Wildcard(crate::types::Wildcard::Extends(bound))]) => *bound,
                Some([Type::Wildcard(_)] | []) => self.object_type(),
                Some([element]) => *element,
                _ => Type::Unknown,
            }
        })
    }
}
