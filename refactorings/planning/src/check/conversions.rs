//! The third fact: values are converted as they were. An expression may have another type only where that cannot show.
//!
//! `double d = 1; d / 2` is not `1 / 2`, and `true ? 'a' : z` is 97 for a variable `z` but `a` for a constant.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Constant, Declaration, Primitive, Program, Type};

use super::comparison::Comparison;
use super::repair::{Finding, Repair, Tier};
use crate::problem::Problem;
use crate::steps::obstacles;

fn is_integral(primitive: Primitive) -> bool {
    (Primitive::Byte..=Primitive::Long).contains(&primitive)
}

/// The primitive type that all results of a switch have.
fn type_of_results<'p>(program: &Program<'p>, switch: Node<'p>) -> Option<Type<'p>> {
    let results = Some(switch).filter(|it| it.is(Kind::SwitchExpression)).map(|it| program.result_expressions(it))?;
    let first = program.type_of(*results.first()?);
    (first.is_primitive() && results.iter().all(|&it| program.type_of(it) == first)).then_some(first)
}

/// A switch has the type of its target, but one of numbers gives a number even where an `Object` is wanted.
fn type_of_value<'p>(program: &Program<'p>, expression: Node<'p>) -> Type<'p> {
    let own = program.type_of(expression);
    type_of_results(program, expression).filter(|_| !own.is_primitive()).unwrap_or(own)
}

/// An expression whose type is not what it was, at least one of the two being primitive.
#[derive(Clone, Copy)]
struct Retyped<'n> {
    node: Node<'n>,
    before: Type<'n>,
    now: Type<'n>,
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn conversion(&self, node: Node<'n>) -> Option<Finding> {
        if let Some(finding) =
            self.choice(node).or_else(|| self.new_constant(node)).or_else(|| self.unknown_receiver(node))
        {
            return Some(finding);
        }
        let old = self.value_before(node)?;
        let message = if self.changes_identity_test(node, old) {
            "whether these strings are the same object would change, as only constants are shared".to_owned()
        } else if self.keeps_result_apart(node, old) || self.is_type_harmless(node, old) {
            return None;
        } else {
            format!("this has type `{}`, but would have type `{}`", self.old.type_of(old), self.new.type_of(node))
        };
        // The innermost difference is the cause of those around it.
        let waits = match self.is_replacement(node) {
            true => self.has_inner_repair(node),
            false => jrefactor_java::deeper(|| self.inputs(node).any(|input| self.conversion(input).is_some())),
        };
        // A cast of the left operand may promote the right one too.
        let left = node.parent().filter(|_| node.role() == Some(Field::Right)).and_then(|it| it.get(Field::Left));
        let follows_cast = || {
            left.filter(|it| !it.is(Kind::Binary))
                .and_then(|it| self.conversion(it))
                .is_some_and(|it| it.repair.is_some())
        };
        let repair = if waits || follows_cast() { None } else { self.restore_type(node) };
        Some(Finding { problem: Some(Problem::refusal(ProblemCode::TypeChanged, node, message)), repair })
    }

    /// A conditional or a switch converts its results to its own type, which a new place can change while the type of
    /// that place hides it: `Object o = switch (n) { case 0 -> 1; default -> 2.0; }` is 1, and 1.0 in a concatenation.
    fn choice(&self, node: Node<'n>) -> Option<Finding> {
        let old = self.origin(node).filter(|_| matches!(node.kind(), Kind::Conditional | Kind::SwitchExpression))?;
        let (before, now @ Type::Primitive(primitive)) = (self.old.type_of(old), self.new.type_of(node)) else {
            return None;
        };
        let repair = match before {
            Type::Primitive(own) => {
                let is_boxed = !self.old.type_of(self.value_before(node)?).is_primitive();
                let mut repair = Repair::new(Tier::Types);
                self.cast(&mut repair, node, Some(Type::Primitive(own)).filter(|_| is_boxed && own != primitive)?)?;
                Some(repair)
            }
            _ if !before.is_known() => return None,
            _ if node.is(Kind::Conditional) => Some(self.keep_results_apart(node, before, now)?),
            _ if self.old.unboxed(before).is_some() || type_of_results(self.new, node) == Some(now) => return None,
            _ => None,
        };
        let message = format!("the results of this would become `{now}`, but they are `{before}`");
        Some(Finding { problem: Some(Problem::refusal(ProblemCode::TypeChanged, node, message)), repair })
    }

    /// Makes a conditional one between references again, if as one of numbers it would promote a result or unbox `null`.
    fn keep_results_apart(&self, node: Node<'n>, before: Type<'o>, now: Type<'n>) -> Option<Repair> {
        let results = self.new.result_expressions(node);
        let is_primitive = |result: &Node<'n>| self.new.type_of(*result).is_primitive();
        let is_unharmed = |result: &Node<'n>| {
            self.new.unboxed(self.new.type_of(*result)) == self.new.unboxed(now)
                && (is_primitive(result) || self.new.is_non_null(*result))
        };
        if results.iter().all(is_unharmed) {
            return None;
        }
        let wanted = self.type_at(self.old.erasure(before), node).unwrap_or(self.new.object_type());
        let are_boxes = !results.iter().any(is_primitive);
        let mut repair = Repair::new(Tier::Types);
        for &result in results.iter().filter(|it| is_primitive(it) || (are_boxes && Some(*it) == results.first())) {
            self.cast(&mut repair, result, wanted)?;
        }
        repair.finished()
    }

    /// Whether a node is such a cast, around a value of the type that the result had.
    fn keeps_result_apart(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let Some(operand) = node.get(Field::Operand).filter(|_| node.is(Kind::Cast)) else { return false };
        let is_of_references = |choice: Node<'n>| {
            choice.is(Kind::Conditional)
                && !self.new.type_of(choice).is_primitive()
                && self.origin(choice).is_some_and(|it| !self.old.type_of(it).is_primitive())
        };
        let before = self.old.unboxed(self.old.type_of(old));
        node.role() != Some(Field::Condition)
            && !self.new.type_of(node).is_primitive()
            && node.parent().is_some_and(is_of_references)
            && self.origin(node).is_none()
            && self.new.unboxed(self.new.type_of(operand)).is_some_and(|now| before.is_none_or(|it| it == now))
    }

    /// A field that becomes a constant has its value from the start, and no longer initialises its class when it is read.
    fn new_constant(&self, value: Node<'n>) -> Option<Finding> {
        let declarator = value.parent().filter(|_| value.role() == Some(Field::Initializer))?;
        let field = self.new.field_of(declarator).filter(|&it| self.new.field_constant(it).is_some())?;
        self.old.field_of(self.origin(declarator)?).filter(|&it| self.old.field_constant(it).is_none())?;
        let action = format!("make `{}` a constant", field.name());
        if let Some(read) = self.new.early_read(field) {
            let message = format!("cannot {action}: this may read it before it is initialised");
            let problem = Problem::risk(ProblemCode::ValueMayChange, read, message);
            return Some(Finding { problem: Some(problem), repair: None });
        }
        let effect = self.new.effect_of_loading(field.owner(), value.ast().root()).filter(|_| field.is_static())?;
        let problem = obstacles::initialization(value, effect, &action, "no longer", field.owner());
        Some(Finding { problem: Some(problem), repair: None })
    }

    /// The expressions that one takes its type from: its operands or results, or the initialiser of a `var`.
    fn inputs(&self, node: Node<'n>) -> impl Iterator<Item = Node<'n>> {
        let is_inferred =
            |local: &Node<'n>| local.parent().and_then(|it| it.get(Field::Type)).is_some_and(|it| self.new.is_var(it));
        let initializer = self.local_named(node).filter(is_inferred).and_then(|it| it.get(Field::Initializer));
        let results = node.is(Kind::SwitchExpression).then(|| self.new.result_expressions(node).to_vec());
        node.children()
            .filter(|child| child.kind().is_expression())
            .chain(results.into_iter().flatten())
            .chain(initializer.filter(|it| !it.contains(node)))
    }

    fn local_named(&self, name: Node<'n>) -> Option<Node<'n>> {
        match self.new.referent(name).filter(|_| name.is(Kind::Name))? {
            Declaration::Local(local) => Some(local),
            _ => None,
        }
    }

    pub fn has_inner_repair(&self, node: Node<'n>) -> bool {
        let is_mended =
            |input| self.conversion(input).is_some_and(|it| it.repair.is_some() || self.has_inner_repair(input));
        jrefactor_java::deeper(|| self.inputs(node).any(is_mended))
    }

    /// The old expression whose value a new one must give, if the value is used.
    pub fn value_before(&self, node: Node<'n>) -> Option<Node<'o>> {
        use Kind::{AnnotationValue, ArrayInitializer, LambdaBlock, Super, SuperCall, ThisCall, TypeReceiver};
        let is_value = |kind: Kind| {
            kind.is_expression()
                && !matches!(
                    kind,
                    AnnotationValue | ArrayInitializer | LambdaBlock | Super | SuperCall | ThisCall | TypeReceiver
                )
        };
        let old = self.predecessor(node).filter(|old| is_value(old.kind()) && is_value(node.kind()))?;
        let (parent, field) = node.place()?;
        let is_unused = parent.is(Kind::ExpressionStatement)
            || matches!(field, Field::Target | Field::Initializers | Field::Updates);
        let is_wrapped = parent.is(Kind::Cast) && self.predecessor(parent) == Some(old);
        // A cast that steers a receiver shows only in the member that is found.
        let steers = matches!(field, Field::Receiver | Field::Outer) && self.is_cast_of(node, old);
        let is_exempt = is_unused || is_wrapped || steers || self.edits.intents.retyped.contains(&node.into());
        (!is_exempt && !self.new.names_type_or_package(node) && !self.old.names_type_or_package(old)).then_some(old)
    }

    /// Whether a node is a new cast around an old expression.
    fn is_cast_of(&self, node: Node<'n>, old: Node<'o>) -> bool {
        node.is(Kind::Cast) && node.get(Field::Operand).is_some_and(|operand| self.origin(operand) == Some(old))
    }

    pub fn is_replacement(&self, node: Node<'n>) -> bool {
        self.edits.draft.predecessor(node) != self.edits.draft.origin(node)
    }

    fn changes_identity_test(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } = node.syntax()
        else {
            return false;
        };
        let value_of = |operand| self.local_named(operand).and_then(|it| it.get(Field::Initializer)).unwrap_or(operand);
        let is_built = |operand: Node<'n>| operand.is(Kind::Binary) && self.new.type_of(operand).is_lang("String");
        let differs = |operand: Node<'n>| {
            self.predecessor(operand)
                .is_some_and(|before| self.old.is_constant(before) != self.new.is_constant(operand))
        };
        old.is(Kind::Binary)
            && !left.is(Kind::Null)
            && !right.is(Kind::Null)
            && [left, right].into_iter().map(value_of).any(|operand| is_built(operand) && differs(operand))
    }

    fn is_type_harmless(&self, node: Node<'n>, old: Node<'o>) -> bool {
        let (old_type, now) = (type_of_value(self.old, old), type_of_value(self.new, node));

        if matches!(old_type, Type::Void | Type::Null) || !old_type.is_known() || now == Type::Void {
            return true;
        }
        if !old_type.is_primitive() && !now.is_primitive() {
            return !self.is_replacement(node) || self.is_reference_harmless(node, old_type, now);
        }
        let before = self.type_at(old_type, node).or_else(|| self.type_at(self.old.erasure(old_type), node));
        before.is_none_or(|before| {
            before == now
                || (now == Type::Unknown && !self.may_calculate_narrower(node, before))
                || (now != Type::Unknown && self.is_hidden_by_context(Retyped { node, before, now }))
        })
    }

    /// A subtype will do unless it changes a binding or fails to compile, and those are found for themselves.
    fn is_reference_harmless(&self, node: Node<'n>, old_type: Type<'o>, now: Type<'n>) -> bool {
        let is_printed = node.parent().is_some_and(|it| it.is(Kind::Binary) && self.new.type_of(it).is_lang("String"));
        if is_printed || self.new.target_type(node).is_some() {
            return true;
        }
        let is_dereferenced = matches!(
            node.role(),
            Some(Field::Receiver | Field::Array | Field::Iterable | Field::Selector | Field::Lock | Field::Initializer)
        );
        // Type arguments that cannot be named here are not worth a cast, unless something fails without them.
        let wanted = |it: Type<'n>| if self.new.is_type_accessible(it, node) { it } else { self.new.erasure(it) };
        let fits = |before: Type<'n>| now == Type::Unknown || self.new.is_assignable(now, wanted(before)).is_possible();
        let is_cast = node.parent().is_some_and(|parent| parent.is(Kind::Cast));
        !node.kind().is_function()
            && (is_cast || !(now == Type::Null && is_dereferenced) && self.type_at(old_type, node).is_none_or(fits))
    }

    /// Whether the new type holds the very value that the old one did.
    fn keeps_value(&self, change: Retyped<'n>) -> bool {
        let (Some(before), Some(now)) = (self.new.unboxed(change.before), self.new.unboxed(change.now)) else {
            return false;
        };
        let is_small =
            || matches!(self.new.constant(change.node), Some(Constant::Integer(value)) if value.abs() < 1 << 24);
        let is_exact = |from: Primitive, to: Primitive| {
            from.widens_to(to)
                && (!matches!(
                    (from, to),
                    (Primitive::Int | Primitive::Long, Primitive::Float) | (Primitive::Long, Primitive::Double)
                ) || is_small())
        };
        // Constants narrow on assignment, and a wider declaration still yields the values that it did.
        let narrows = is_integral(before) && is_integral(now) && self.new.is_constant(change.node);
        is_exact(now, before) || narrows || (!self.is_replacement(change.node) && is_exact(before, now))
    }

    fn is_hidden_by_context(&self, change: Retyped<'n>) -> bool {
        let Some((parent, field)) = change.node.place() else { return true };
        let is_same_value = self.new.unboxed(change.before).is_some()
            && self.new.unboxed(change.before) == self.new.unboxed(change.now);
        let is_result = self.new.result_expressions(parent).contains(&change.node) && parent.is(Kind::Conditional);
        match parent.syntax() {
            _ if is_result => self.keeps_value(change) && self.holds_results_alike(parent),
            Syntax::Binary { left, operator, right } => {
                self.is_operand_alike(change, parent, operator, if field == Field::Left { right } else { left })
            }
            Syntax::CompoundAssign { target, operator, .. } => self.is_operand_alike(change, parent, operator, target),
            Syntax::Unary { .. } => {
                is_same_value
                    || (self.keeps_value(change)
                        && self.new.promoted(&[change.before]) == self.new.promoted(&[change.now]))
            }
            Syntax::Cast { type_, .. } => self.is_converted_alike(change, self.new.type_of(type_)),
            _ if matches!(field, Field::Condition | Field::When | Field::Selector) => is_same_value,
            _ if field == Field::Index || parent.is(Kind::Size) => self.keeps_value(change),
            _ => self.new.target_type(change.node).is_some_and(|target| self.is_converted_alike(change, target)),
        }
    }

    /// A conditional that goes from one integral type to another rounds nothing, and answers for its own type.
    fn holds_results_alike(&self, node: Node<'n>) -> bool {
        let before = self.predecessor(node).map(|old| self.old.standalone_type(old));
        let (Some(Type::Primitive(before)), Type::Primitive(now)) = (before, self.new.standalone_type(node)) else {
            return false;
        };
        before == now || (is_integral(before) && is_integral(now))
    }

    fn is_converted_alike(&self, change: Retyped<'n>, target: Type<'n>) -> bool {
        match (target.is_primitive(), self.new.unboxed(change.before)) {
            (true, _) => self.keeps_value(change),
            // It was boxed already, and into the class that it will be.
            (false, None) => true,
            // Unboxing `null` throws, which passing it on does not.
            (false, before) => {
                let is_boxed_here = self.predecessor(change.node).is_some_and(|old| self.is_cast_of(change.node, old));
                match self.new.unboxed(change.now) {
                    None => is_boxed_here,
                    now => before == now && (change.now.is_primitive() || is_boxed_here),
                }
            }
        }
    }

    fn is_operand_alike(
        &self,
        change: Retyped<'n>,
        operation: Node<'n>,
        operator: BinaryOperator,
        other: Node<'n>,
    ) -> bool {
        use BinaryOperator::*;
        let (before, now, other_type) =
            (self.new.unboxed(change.before), self.new.unboxed(change.now), self.new.type_of(other));
        let are_integers = [before, now].into_iter().all(|type_| type_.is_some_and(is_integral));
        if self.new.type_of(operation).is_lang("String") {
            return before == now
                || before.is_none()
                || (are_integers && before != Some(Primitive::Char) && now != Some(Primitive::Char));
        }
        let promoted = |own: Type<'n>, other: Type<'n>| match operator {
            ShiftLeft | ShiftRight | ShiftRightUnsigned => self.new.promoted(&[own]),
            _ => self.new.promoted(&[own, other]),
        };
        // The other operand may have changed too.
        let other_before = self
            .predecessor(other)
            .and_then(|old| self.old.unboxed(self.old.type_of(old)))
            .map_or(other_type, Type::Primitive);
        let was_object = || self.predecessor(other).is_some_and(|old| !self.old.type_of(old).is_primitive());
        let is_exact_test = are_integers && self.new.unboxed(other_type).is_some_and(is_integral);
        match operator {
            Equal | NotEqual
                if (!other_type.is_primitive() || was_object())
                    && !(change.before.is_primitive() && change.now.is_primitive()) =>
            {
                false
            }
            _ if before.is_some() && before == now => true,
            ShiftLeft | ShiftRight | ShiftRightUnsigned if change.node.role() != Some(Field::Left) => are_integers,
            Equal | NotEqual | Less | Greater | LessOrEqual | GreaterOrEqual if is_exact_test => {
                self.keeps_value(change)
            }
            _ => self.keeps_value(change) && promoted(change.before, other_before) == promoted(change.now, other_type),
        }
    }
}
