//! The type that an expression's context wants (JLS 5.2, 5.3), and which expressions depend on it (15.2).

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::Declaration;
use crate::flow::completion::jump_target;
use crate::program::Program;
use crate::types::Type;
use crate::types::conversions::Answer;
use crate::types::inference::Phase;

impl<'p> Program<'p> {
    /// The type that the expression is assigned to, passed as or returned as; for a lambda or method reference, also the
    /// type of a cast. `None` in any other context.
    pub fn target_type(&self, expression: Node<'p>) -> Option<Type<'p>> {
        self.bodies.targets.get_or(expression.reference(), || self.compute_target(expression))
    }

    fn compute_target(&self, expression: Node<'p>) -> Option<Type<'p>> {
        let (parent, field) = expression.place()?;
        match (parent.kind(), field) {
            (_, Field::Arguments) => {
                Some(self.invocation(parent).map_or(Type::Unknown, |it| it.parameter_for(expression.index())))
            }
            (Kind::Declarator | Kind::ResourceVariable, Field::Initializer) => {
                let written = parent.get(Field::Type).or_else(|| parent.parent()?.get(Field::Type))?;
                (!self.is_var(written)).then(|| self.type_of(parent))
            }
            (Kind::NewArray, Field::Initializer) => Some(self.type_of(parent)),
            (Kind::ArrayInitializer, _) => Some(self.type_of(parent).component().unwrap_or(Type::Unknown)),
            (Kind::Assign, Field::Value) => Some(self.type_of(parent.get(Field::Target)?)),
            (Kind::Cast, Field::Operand) if expression.kind().is_function() => {
                Some(self.type_of(parent.get(Field::Type)?))
            }
            (Kind::Conditional, Field::Then | Field::Otherwise) if !self.is_primitive_conditional(parent) => {
                self.target_type(parent)
            }
            (Kind::ExpressionRule, Field::Value) => {
                self.target_type(parent.parent().filter(|it| it.is(Kind::SwitchExpression))?)
            }
            (Kind::Yield, _) => self.target_type(jump_target(parent)?),
            (Kind::Lambda, Field::Value) => self.result_type(parent),
            (Kind::Return, _) => self.result_type(jump_target(parent)?),
            (Kind::ElementValue, Field::Value) | (Kind::Method, Field::DefaultValue) => {
                let Some(Declaration::Method(element)) = self.declared_by(parent).or_else(|| self.referent(parent))
                else {
                    return Some(Type::Unknown);
                };
                let type_ = self.signature(element).result;
                Some(type_.component().filter(|_| !expression.is(Kind::ArrayInitializer)).unwrap_or(type_))
            }
            _ => None,
        }
    }

    /// What a lambda or method returns, if anything.
    fn result_type(&self, body: Node<'p>) -> Option<Type<'p>> {
        let result = match body.kind() {
            Kind::Lambda => self.function_type(body).map_or(Type::Unknown, |function| function.descriptor.result),
            _ => self.signature(self.method_of(body)?).result,
        };
        (result != Type::Void).then_some(result)
    }

    /// Whether the expression would be a poly expression in an assignment or invocation context, so that its type can
    /// change if it moves.
    pub fn has_poly_form(&self, expression: Node<'p>) -> bool {
        match expression.kind() {
            Kind::Call | Kind::New => self.selection(expression).is_ok_and(|selection| selection.is_poly),
            Kind::Conditional | Kind::SwitchExpression => !self.is_primitive_conditional(expression),
            _ => expression.kind().is_function(),
        }
    }

    /// Whether the expression's type depends on its target where it stands.
    pub fn is_poly(&self, expression: Node<'p>) -> bool {
        expression.kind().is_function() || (self.has_poly_form(expression) && self.target_type(expression).is_some())
    }

    /// Whether it is a boolean or numeric conditional (JLS 15.25). As in `javac`, `null` counts as either.
    pub(crate) fn is_primitive_conditional(&self, expression: Node<'p>) -> bool {
        let classify = || self.result_expressions(expression).iter().all(|&it| self.is_primitive_operand(it));
        expression.is(Kind::Conditional) && self.bodies.primitive_conditionals.get_or(expression.reference(), classify)
    }

    /// For `javac`, a switch expression is a number or a boolean if its results are.
    fn is_primitive_operand(&self, operand: Node<'p>) -> bool {
        match operand.kind() {
            Kind::Null => true,
            Kind::Conditional => self.is_primitive_conditional(operand),
            Kind::SwitchExpression => {
                let is_value =
                    |&it: &Node<'p>| !it.is(Kind::Null) && crate::program::deeper(|| self.is_primitive_operand(it));
                self.result_expressions(operand).iter().all(is_value)
            }
            _ if self.has_poly_form(operand) => false,
            _ => {
                matches!(self.type_of(operand), type_ @ (Type::Primitive(_) | Type::Class(_)) if self.unboxed(type_).is_some())
            }
        }
    }

    /// Whether the expression is compatible with its [`Program::target_type`]; yes if it has none. The results of a
    /// lambda, a conditional or a switch have targets of their own, and answer for themselves.
    pub fn fits_target(&self, expression: Node<'p>) -> Answer {
        let Some(target) = self.target_type(expression).filter(|_| !expression.is(Kind::LambdaBlock)) else {
            return (!expression.kind().is_function()).into();
        };
        let unless_unknown = |holds: bool| if holds && !target.is_known() { Answer::Unknown } else { holds.into() };
        match expression.kind() {
            _ if target == Type::Unknown => Answer::Unknown,
            Kind::ArrayInitializer => target.component().is_some().into(),
            Kind::Lambda => match self.function_type(expression) {
                Ok(function) => unless_unknown(self.has_shape_for(expression, function.descriptor)),
                Err(reason) => reason.answer(),
            },
            Kind::MethodReference | Kind::ConstructorReference => self.reference_fits_target(expression),
            Kind::Call | Kind::New if self.has_poly_form(expression) => {
                self.invocation(expression).map_or_else(|reason| reason.answer(), |it| unless_unknown(it.is_well_typed))
            }
            _ if self.has_poly_form(expression) => Answer::Yes,
            // Overload resolution has checked it, with captures of its own that a second check could not match.
            _ if expression.role() == Some(Field::Arguments) && self.type_of(expression).is_known() => {
                unless_unknown(true)
            }
            _ => self.judge(|solver| solver.compatible(expression, target, Phase::Assignment)),
        }
    }

    fn reference_fits_target(&self, reference: Node<'p>) -> Answer {
        let descriptor = match self.function_type(reference) {
            Ok(function) => function.descriptor,
            Err(reason) => return reason.answer(),
        };
        match self.invocation(reference) {
            Ok(invocation) if !invocation.is_well_typed => Answer::No,
            Ok(_) if descriptor.result == Type::Void => Answer::Yes,
            Ok(invocation) if !invocation.type_arguments.is_empty() => Answer::Yes,
            // Each capture is a type of its own, and the target may hold one made during inference.
            Ok(invocation) => self.is_assignable(invocation.result, self.upward_projection(descriptor.result)),
            Err(_) if self.resolve(reference).is_none() => {
                self.is_assignable_expression(reference, self.type_of(reference))
            }
            Err(reason) => reason.answer(),
        }
    }
}
