//! Turns a method reference into a lambda, for the body to be inlined into.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::obstacles;
use jrefactor_planning::steps::statements::{anchor_of, insert_before};
use jrefactor_planning::steps::temporaries::{local_type, name_for_type};
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Signature, Type};

use super::site::Value;
use super::writer::{Spot, Writer};

impl<'p> Writer<'_, '_, 'p> {
    /// Replaces the reference with a lambda whose body is a stand-in for the call.
    pub fn open_lambda(&mut self, function: Signature<'p>) -> Planned<Spot> {
        if let Some(Value::Captured(receiver)) = self.site.receiver {
            self.capture(receiver)?;
        }
        let parameters = self.lambda_parameters(function)?;
        let call = Code::of(Kind::Null);
        let needs_statements = self.expansion.needs_statements(self.callee.body);
        let body = match (needs_statements, self.site.is_discarded) {
            (false, _) => call,
            (true, true) => Code::of(Kind::LambdaBlock).with(Field::Body, vec![Code::statement(call)]),
            (true, false) => Code::of(Kind::LambdaBlock).with(Field::Body, vec![Code::returning(Some(call))]),
        };
        let lambda = Code::of(Kind::Lambda).with(Field::Parameters, parameters).with(Field::Value, body);
        let lambda = self.plan.replace(self.site.node, lambda);
        self.progress.replaced.insert(self.site.node, lambda);
        let call = self.plan.node(lambda).and_then(|it| it.descendants().find(|it| it.is(Kind::Null)));
        let statement = call.and_then(Node::parent).filter(|_| needs_statements).map(Node::reference);
        Ok(Spot { call: call.map_or(lambda, Node::reference), statement })
    }

    fn lambda_parameters(&mut self, function: Signature<'p>) -> Planned<Vec<Code>> {
        let is_typed = types_matter(self.plan.program(), self.site.node);
        let mut parameters = Vec::new();
        for (index, &type_) in function.parameters.iter().enumerate() {
            let receives = |values: &[Value<'p>]| values.contains(&Value::Passed(index, type_));
            let operand = self.expansion.operands.list.iter().find(|it| receives(&it.values) && !it.is_packed);
            let wanted =
                operand.and_then(|it| it.parameter).map_or_else(|| name_for_type(type_), |it| it.name().to_owned());
            let name = self.names.for_parameter(self.plan, &wanted);
            parameters.push(match is_typed {
                true => Code::parameter(local_type(self.plan, type_, self.site.node)?, &*name),
                false => Code::of(Kind::InferredParameter).with(Field::Name, &*name),
            });
            self.passed.push(name);
        }
        Ok(parameters)
    }

    /// A reference evaluates its receiver once and checks it for null at once, but a lambda would do so at each call.
    fn capture(&mut self, receiver: Node<'p>) -> Planned {
        let program = self.plan.program();
        let is_fixed = match program.referent(receiver).filter(|_| receiver.is(Kind::Name)) {
            Some(Declaration::Local(local)) => program.is_effectively_final(local),
            Some(Declaration::Field(field)) => field.modifiers().is_final,
            _ => false,
        };
        let may_be_null = !program.is_non_null(receiver);
        if is_fixed && !may_be_null {
            return Ok(());
        }
        let action = format!("inline `{}` here", self.callee.name);
        let Some(anchor) = anchor_of(receiver) else {
            let message =
                format!("cannot {action}: the receiver needs a local, and none fits into the initialiser of a field");
            return Err(Problem::refusal(ProblemCode::NoRoom, receiver, message));
        };
        if let Some(obstacle) = program.obstacle(self.site.node, anchor) {
            self.plan.report(obstacles::problem(program, self.site.node, obstacle, &action));
        }
        let mut value = Code::copy(self.progress.current(receiver));
        if may_be_null {
            value = self.plan.null_check(value);
        }
        if is_fixed {
            insert_before(self.plan, anchor, Code::statement(value));
            return Ok(());
        }
        let type_ = program.type_of(receiver);
        let name = self.names.for_local(self.plan, &name_for_type(type_));
        let local = self.local(type_, &name, Some(value))?;
        insert_before(self.plan, anchor, local);
        self.captured = Some(name);
        Ok(())
    }
}

/// Whether the call around a reference may learn from it which overload or which type arguments are meant. A lambda
/// tells as much only if it writes its parameters' types.
fn types_matter<'p>(program: &Program<'p>, reference: Node<'p>) -> bool {
    let Some(call) = reference.parent().filter(|_| reference.role() == Some(Field::Arguments)) else { return false };
    let Ok(invocation) = program.invocation(call) else { return true };
    let (method, signature) = (invocation.method, program.signature(invocation.method));
    let has_same_arity =
        |&other: &_| other != method && program.signature(other).parameters.len() == signature.parameters.len();
    let namesakes = if method.is_constructor() {
        program.constructors(method.owner())
    } else {
        program.member_methods(method.owner(), method.name())
    };
    let takes_function = |other: &_| {
        let parameter = program.signature(*other).parameters.get(reference.index()).and_then(|it| it.class());
        parameter.is_some_and(|class| program.functional_method(class).is_some())
    };
    let is_inferred = |part: Type<'p>| matches!(part, Type::Variable(it) if method.is_constructor() || signature.type_parameters.contains(&it));
    let formal = signature.parameters.get(reference.index()).or(signature.parameters.last());
    let function = formal.and_then(|&formal| program.function_type_of(formal).ok());
    namesakes.iter().any(|other| has_same_arity(other) && takes_function(other))
        || function.is_none_or(|it| it.descriptor.parameters.iter().any(|it| it.any(&mut |part| is_inferred(part))))
}
