//! Constant expressions (JLS 15.29).

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use crate::declarations::{ClassField, Declaration, FieldOrigin};
use crate::expressions::literals;
use crate::libraries::class_file::ConstantValue;
use crate::program::{Program, deeper};
use crate::types::{Primitive, Type};

/// The value of a constant expression. Its exact type is that of the expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Boolean(bool),
    /// A `byte`, `short`, `char`, `int` or `long`.
    Integer(i64),
    /// A `float` or `double`, as the bits of an `f64`.
    Floating(u64),
    /// In UTF-16.
    String(Vec<u16>),
}

#[derive(Clone, Copy)]
pub(crate) enum Value<'p> {
    Boolean(bool),
    Integer(Primitive, i64),
    Floating(Primitive, f64),
    Text(&'p [u16]),
    /// Joining is put off, or every prefix of a long concatenation would be stored.
    Joined(&'p (Value<'p>, Value<'p>)),
}

/// A class file cannot hold a longer constant, and doubling could otherwise fill the memory.
const LONGEST_STRING: usize = 1 << 24;

impl Value<'_> {
    fn is_string(self) -> bool {
        matches!(self, Value::Text(_) | Value::Joined(_))
    }

    fn converted(self, to: Primitive) -> Option<Self> {
        let bits = match (self, to) {
            (Value::Boolean(_), Primitive::Boolean) => return Some(self),
            (_, Primitive::Boolean) => return None,
            (Value::Integer(_, value), Primitive::Float) => return Some(Value::Floating(to, f64::from(value as f32))),
            (Value::Integer(_, value), Primitive::Double) => return Some(Value::Floating(to, value as f64)),
            (Value::Floating(_, value), Primitive::Float) => return Some(Value::Floating(to, f64::from(value as f32))),
            (Value::Floating(_, value), Primitive::Double) => return Some(Value::Floating(to, value)),
            (Value::Floating(_, value), Primitive::Long) => value as i64,
            (Value::Floating(_, value), _) => i64::from(value as i32),
            (Value::Integer(_, value), _) => value,
            _ => return None,
        };
        Some(Value::Integer(
            to,
            match to {
                Primitive::Byte => i64::from(bits as i8),
                Primitive::Short => i64::from(bits as i16),
                Primitive::Char => i64::from(bits as u16),
                Primitive::Int => i64::from(bits as i32),
                _ => bits,
            },
        ))
    }

    fn numeric_type(self) -> Option<Primitive> {
        match self {
            Value::Integer(type_, _) | Value::Floating(type_, _) => Some(type_.max(Primitive::Int)),
            _ => None,
        }
    }

    /// String conversion.
    fn text(self) -> Option<Vec<u16>> {
        let (mut units, mut pending) = (Vec::new(), vec![self]);
        for _ in 0..LONGEST_STRING {
            let Some(value) = pending.pop() else { return Some(units) };
            match value {
                Value::Joined(&(left, right)) => pending.extend([right, left]),
                Value::Text(text) if units.len() < LONGEST_STRING => units.extend(text),
                Value::Text(_) => return None,
                Value::Integer(Primitive::Char, unit) => units.push(unit as u16),
                Value::Integer(_, number) => units.extend(number.to_string().encode_utf16()),
                Value::Boolean(truth) => units.extend(truth.to_string().encode_utf16()),
                Value::Floating(type_, number) => {
                    let digits =
                        if type_ == Primitive::Float { format!("{:e}", number as f32) } else { format!("{number:e}") };
                    units.extend(literals::java_floating_text(&digits).encode_utf16());
                }
            }
        }
        None
    }

    fn to_constant(self) -> Option<Constant> {
        Some(match self {
            Value::Boolean(truth) => Constant::Boolean(truth),
            Value::Integer(_, number) => Constant::Integer(number),
            Value::Floating(_, number) => Constant::Floating(number.to_bits()),
            Value::Text(_) | Value::Joined(_) => Constant::String(self.text()?),
        })
    }
}

impl<'p> Program<'p> {
    /// The value of a constant expression, or of the constant variable that a `Declarator` declares.
    pub fn constant(&self, expression: Node<'p>) -> Option<Constant> {
        self.value_of(expression)?.to_constant()
    }

    /// Whether there is a [`Program::constant`]. It is cheaper, as strings are not joined.
    pub fn is_constant(&self, expression: Node<'p>) -> bool {
        self.value_of(expression).is_some()
    }

    /// The value of a field that is a constant variable.
    pub fn field_constant(&self, field: ClassField<'p>) -> Option<Constant> {
        self.value_of_field(field)?.to_constant()
    }

    /// Whether it is a constant that assignment narrows to the type (JLS 5.2).
    pub(crate) fn narrows_as_constant(&self, expression: Node<'p>, to: Type<'p>) -> bool {
        let Some(narrow @ (Primitive::Byte | Primitive::Short | Primitive::Char)) = self.unboxed(to) else {
            return false;
        };
        match self.value_of(expression) {
            Some(value @ Value::Integer(own, number)) if own <= Primitive::Int => {
                matches!(value.converted(narrow), Some(Value::Integer(_, narrowed)) if narrowed == number)
            }
            _ => false,
        }
    }

    pub(crate) fn value_of(&self, expression: Node<'p>) -> Option<Value<'p>> {
        let text = || literals::text_of(expression);
        let quoted = || literals::unescaped(text().get(1..text().len().checked_sub(1)?)?);
        match expression.kind() {
            Kind::True | Kind::False => Some(Value::Boolean(expression.is(Kind::True))),
            Kind::IntegerLiteral => {
                Value::Integer(Primitive::Long, literals::integer(text())?).converted(literals::number_type(expression))
            }
            Kind::FloatLiteral => {
                let type_ = literals::number_type(expression);
                Value::Floating(type_, literals::floating(text(), type_)?).converted(type_)
            }
            Kind::CharacterLiteral => Some(Value::Integer(Primitive::Char, i64::from(*quoted()?.first()?))),
            Kind::StringLiteral => Some(Value::Text(self.slice(&quoted()?))),
            Kind::TextBlock => Some(Value::Text(self.slice(&literals::unescaped(text())?))),
            Kind::Name | Kind::FieldAccess => self.value_of_name(expression),
            Kind::Declarator => self.constant_of_variable(expression),
            Kind::Unary | Kind::Binary | Kind::Cast | Kind::Conditional => {
                self.bodies.constants.get_or(expression.reference(), || self.value_of_operation(expression))
            }
            _ => None,
        }
    }

    fn value_of_name(&self, name: Node<'p>) -> Option<Value<'p>> {
        if !name.get(Field::Receiver).is_none_or(|receiver| self.is_qualified_type_name(receiver)) {
            return None;
        }
        match self.meaning(name)? {
            Declaration::Local(variable) => self.constant_of_variable(variable),
            Declaration::Field(field) => self.value_of_field(field),
            _ => None,
        }
    }

    /// Looks from the left, so that no variable's type is needed: a lambda's shape is asked before its parameters have any.
    fn is_qualified_type_name(&self, name: Node<'p>) -> bool {
        matches!(name.kind(), Kind::Name | Kind::FieldAccess)
            && name.get(Field::Receiver).is_none_or(|receiver| deeper(|| self.is_qualified_type_name(receiver)))
            && self.names_known_type_or_package(name)
    }

    fn value_of_field(&self, field: ClassField<'p>) -> Option<Value<'p>> {
        let info = match field.0.origin {
            FieldOrigin::Source(node) => return self.constant_of_variable(node),
            FieldOrigin::Library(info) => info,
            FieldOrigin::Generated(generated) => {
                let is_text = generated.role == crate::Role::NameConstant && !field.is_enum_constant();
                return is_text.then(|| Value::Text(self.collect(generated.source.name().encode_utf16())));
            }
        };
        let type_ = self.field_type(field);
        let value = match info.constant.as_ref().filter(|_| field.modifiers().is_final)? {
            &ConstantValue::Int(number) if type_ == Type::BOOLEAN => Value::Boolean(number != 0),
            &ConstantValue::Int(number) => Value::Integer(Primitive::Int, number.into()),
            &ConstantValue::Long(number) => Value::Integer(Primitive::Long, number),
            &ConstantValue::Float(number) => Value::Floating(Primitive::Float, number.into()),
            &ConstantValue::Double(number) => Value::Floating(Primitive::Double, number),
            ConstantValue::String(text) => Value::Text(self.collect(text.encode_utf16())),
        };
        cast(value, type_)
    }

    pub(crate) fn constant_of_variable(&self, variable: Node<'p>) -> Option<Value<'p>> {
        let (initializer, declaration) = (variable.get(Field::Initializer)?, variable.parent()?);
        let is_final =
            declaration.has_modifier(Kind::Final) || self.field_of(variable).is_some_and(|it| it.modifiers().is_final);
        is_final.then_some(())?;
        self.bodies
            .constants
            .get_or_guarded(variable.reference(), None, || cast(self.value_of(initializer)?, self.type_of(variable)))
    }

    fn value_of_operation(&self, expression: Node<'p>) -> Option<Value<'p>> {
        match expression.syntax() {
            Syntax::Cast { type_, operand } => cast(self.value_of(operand)?, self.type_of(type_)),
            Syntax::Unary { operator, operand } => unary(operator, self.value_of(operand)?),
            Syntax::Binary { left, operator, right } => match (self.value_of(right)?, self.value_of(left)?) {
                (right, left) if operator == BinaryOperator::Add && (left.is_string() || right.is_string()) => {
                    Some(Value::Joined(self.alloc((left, right))))
                }
                (right, left) => binary(left, operator, right),
            },
            Syntax::Conditional { condition, then, otherwise } => {
                let Value::Boolean(truth) = self.value_of(condition)? else { return None };
                let (then, otherwise) = (self.value_of(then)?, self.value_of(otherwise)?);
                cast(if truth { then } else { otherwise }, self.standalone_type(expression))
            }
            _ => None,
        }
    }
}

fn cast<'p>(value: Value<'p>, to: Type<'p>) -> Option<Value<'p>> {
    match to {
        Type::Primitive(primitive) => value.converted(primitive),
        _ => (value.is_string() && to.is_lang("String")).then_some(value),
    }
}

fn unary(operator: UnaryOperator, operand: Value<'_>) -> Option<Value<'_>> {
    let result = match (operator, operand) {
        (UnaryOperator::Not, Value::Boolean(truth)) => return Some(Value::Boolean(!truth)),
        (UnaryOperator::Plus, _) => operand,
        (UnaryOperator::Minus, Value::Integer(type_, number)) => Value::Integer(type_, number.wrapping_neg()),
        (UnaryOperator::Minus, Value::Floating(type_, number)) => Value::Floating(type_, -number),
        (UnaryOperator::Complement, Value::Integer(type_, number)) => Value::Integer(type_, !number),
        _ => return None,
    };
    result.converted(operand.numeric_type()?)
}

fn binary<'p>(left: Value<'p>, operator: BinaryOperator, right: Value<'p>) -> Option<Value<'p>> {
    use BinaryOperator::*;
    match (left, operator, right) {
        (Value::Boolean(a), And | BitAnd, Value::Boolean(b)) => return Some(Value::Boolean(a && b)),
        (Value::Boolean(a), Or | BitOr, Value::Boolean(b)) => return Some(Value::Boolean(a || b)),
        (Value::Boolean(a), BitXor, Value::Boolean(b)) => return Some(Value::Boolean(a != b)),
        (Value::Boolean(a), _, Value::Boolean(b)) => return compare(a, operator, b),
        _ if left.is_string() && right.is_string() => return compare(left.text()?, operator, right.text()?),
        _ => {}
    }
    let is_shift = matches!(operator, ShiftLeft | ShiftRight | ShiftRightUnsigned);
    let type_ = left.numeric_type()?.max(if is_shift { Primitive::Int } else { right.numeric_type()? });
    let result = match (left.converted(type_)?, right.converted(type_)?) {
        (Value::Integer(_, a), Value::Integer(_, b)) => match integer_operation(a, operator, b, type_) {
            Some(number) => Value::Integer(type_, number),
            None => return compare(a, operator, b),
        },
        (Value::Floating(_, a), Value::Floating(_, b)) => Value::Floating(
            type_,
            match operator {
                Multiply => a * b,
                Divide => a / b,
                Remainder => a % b,
                Add => a + b,
                Subtract => a - b,
                _ => return compare(a, operator, b),
            },
        ),
        _ => return None,
    };
    result.converted(type_)
}

fn integer_operation(a: i64, operator: BinaryOperator, b: i64, type_: Primitive) -> Option<i64> {
    let (distance, unsigned) =
        if type_ == Primitive::Long { (b & 63, a as u64) } else { (b & 31, u64::from(a as u32)) };
    Some(match operator {
        BinaryOperator::Multiply => a.wrapping_mul(b),
        BinaryOperator::Divide if b != 0 => a.wrapping_div(b),
        BinaryOperator::Remainder if b != 0 => a.wrapping_rem(b),
        BinaryOperator::Add => a.wrapping_add(b),
        BinaryOperator::Subtract => a.wrapping_sub(b),
        BinaryOperator::ShiftLeft => a << distance,
        BinaryOperator::ShiftRight => a >> distance,
        BinaryOperator::ShiftRightUnsigned => (unsigned >> distance) as i64,
        BinaryOperator::BitAnd => a & b,
        BinaryOperator::BitXor => a ^ b,
        BinaryOperator::BitOr => a | b,
        _ => return None,
    })
}

fn compare<'p, T: PartialOrd>(a: T, operator: BinaryOperator, b: T) -> Option<Value<'p>> {
    Some(Value::Boolean(match operator {
        BinaryOperator::Less => a < b,
        BinaryOperator::Greater => a > b,
        BinaryOperator::LessOrEqual => a <= b,
        BinaryOperator::GreaterOrEqual => a >= b,
        BinaryOperator::Equal => a == b,
        BinaryOperator::NotEqual => a != b,
        _ => return None,
    }))
}
