//! Lambdas and method references in inference (JLS 18.2.1, 18.2.5), and the order they are taken in (18.5.2.2).

use jrefactor_java::{Kind, Node};

use super::{Pending, Phase, Solver, Thrower};
use crate::declarations::Signature;
use crate::expressions::functional::is_explicitly_typed;
use crate::expressions::method_references::ExactMethod;
use crate::names::Unresolved;
use crate::types::Type;

impl<'p> Solver<'_, 'p> {
    pub(super) fn function_compatible(&mut self, expression: Node<'p>, target: Type<'p>) -> bool {
        let (program, target) = (self.program, self.current(target));
        if self.free(target).is_some() {
            self.set.pending.push(Pending { expression, target });
            return true;
        }
        let function = match program.function_type_for(expression, target) {
            Ok(function) => function,
            Err(reason) => return reason == Unresolved::Unknown && self.doubt(target, target),
        };
        let descriptor = function.descriptor;
        if !program.has_shape_for(expression, descriptor) {
            return false;
        }
        if !self.is_self_typed(expression) {
            if target.is_proper() {
                return true;
            }
            if !self.is_completing || !descriptor.parameters.iter().all(|it| it.is_proper()) {
                self.set.pending.push(Pending { expression, target });
                return true;
            }
        }
        match expression.kind() {
            Kind::Lambda => self.lambda_compatible(expression, descriptor) && self.subtype(function.interface, target),
            _ => match program.exact_method(expression) {
                Some(exact) => self.exact_reference_compatible(exact, descriptor),
                None => self.reference_compatible(expression, descriptor),
            },
        }
    }

    /// Whether the expression says what its parameter types are, without help from a target.
    fn is_self_typed(&self, expression: Node<'p>) -> bool {
        if expression.is(Kind::Lambda) {
            is_explicitly_typed(expression)
        } else {
            self.program.exact_method(expression).is_some()
        }
    }

    fn lambda_compatible(&mut self, lambda: Node<'p>, descriptor: Signature<'p>) -> bool {
        let program = self.program;
        if is_explicitly_typed(lambda) {
            let declared = program.lambda_parameter_types(lambda);
            if !declared.iter().zip(descriptor.parameters).all(|(&own, &wanted)| self.equal(own, wanted)) {
                return false;
            }
        } else {
            program.bodies.lambda_parameters.keep_first(lambda.reference(), descriptor.parameters);
        }
        self.expect_thrown(Thrower::Lambda(lambda), descriptor);
        descriptor.result == Type::Void
            || program
                .result_expressions(lambda)
                .iter()
                .all(|&it| self.compatible(it, descriptor.result, Phase::Assignment))
    }

    fn exact_reference_compatible(&mut self, exact: ExactMethod<'p>, descriptor: Signature<'p>) -> bool {
        let mut parameters = descriptor.parameters;
        if let Some(receiver) = exact.unbound_receiver {
            let Some((&first, rest)) = parameters.split_first() else { return false };
            parameters = rest;
            if !self.convertible(first, receiver, Phase::Strict) {
                return false;
            }
        }
        self.expect_thrown(Thrower::Method(exact.signature.thrown), descriptor);
        parameters.len() == exact.signature.parameters.len()
            && parameters
                .iter()
                .zip(exact.signature.parameters)
                .all(|(&given, &wanted)| self.convertible(given, wanted, Phase::Loose))
            && self.returns(exact.signature.result, descriptor)
    }

    fn reference_compatible(&mut self, reference: Node<'p>, descriptor: Signature<'p>) -> bool {
        let selection = match self.program.search_reference(reference, descriptor.parameters) {
            Ok(selection) => selection,
            Err(reason) => return self.doubt(descriptor.result, Type::Unknown) && reason == Unresolved::Unknown,
        };
        if selection.is_poly && descriptor.result != Type::Void {
            let thrown = selection.signature.thrown.iter().copied().filter(|it| it.is_proper());
            self.expect_thrown(Thrower::Method(self.program.collect(thrown)), descriptor);
            return self.call_compatible(None, selection, descriptor.result, Phase::Assignment);
        }
        let invocation = self.program.complete(&selection, None);
        self.expect_thrown(Thrower::Method(invocation.thrown), descriptor);
        self.returns(invocation.result, descriptor)
    }

    fn returns(&mut self, result: Type<'p>, descriptor: Signature<'p>) -> bool {
        descriptor.result == Type::Void
            || self.convertible(self.program.capture(result), descriptor.result, Phase::Loose)
    }

    fn expect_thrown(&mut self, thrower: Thrower<'p>, descriptor: Signature<'p>) {
        if !descriptor.thrown.iter().all(|it| it.is_proper()) {
            self.set.throwers.push((thrower, descriptor.thrown));
        }
    }

    /// Takes in all that overload resolution left out, and gives every variable a value.
    pub fn complete(&mut self) -> bool {
        self.is_completing = true;
        let mut holds = true;
        while !self.set.pending.is_empty() {
            let index = self.next_pending();
            let pending = self.set.pending[index];
            match self.input_variables(pending).first() {
                Some(&input) => holds &= self.resolve(input),
                None => {
                    self.set.pending.remove(index);
                    holds &= self.compatible(pending.expression, pending.target, Phase::Loose);
                }
            }
        }
        for (thrower, allowed) in std::mem::take(&mut self.set.throwers) {
            holds &= self.exceptions_compatible(thrower, allowed);
        }
        self.resolve_all() && holds
    }

    /// The first that needs no variable; else the first whose inputs no other could influence; else simply the first.
    fn next_pending(&self) -> usize {
        let pending = &self.set.pending;
        let is_independent = |&index: &usize| {
            let needed = self.closure(self.input_variables(pending[index]));
            let mut others = pending.iter().enumerate().filter(|other| other.0 != index);
            others.all(|(_, &other)| !self.output_variables(other).iter().any(|output| needed.contains(output)))
        };
        if pending.len() == 1 {
            return 0;
        }
        let ready = pending.iter().position(|&it| self.input_variables(it).is_empty());
        ready.or_else(|| (0..pending.len()).find(is_independent)).unwrap_or(0)
    }

    fn input_variables(&self, Pending { expression, target }: Pending<'p>) -> Vec<u32> {
        let (target, mut inputs) = (self.current(target), Vec::new());
        if let Some(id) = self.free(target) {
            inputs.push(id);
        } else if !self.is_self_typed(expression)
            && let Ok(function) = self.program.function_type_for(expression, target)
        {
            function.descriptor.parameters.iter().for_each(|&it| self.collect_variables(it, &mut inputs));
        }
        inputs
    }

    fn output_variables(&self, Pending { expression, target }: Pending<'p>) -> Vec<u32> {
        let mut outputs = Vec::new();
        if let Ok(function) = self.program.function_type_for(expression, self.current(target)) {
            self.collect_variables(function.descriptor.result, &mut outputs);
        }
        outputs
    }

    fn exceptions_compatible(&mut self, thrower: Thrower<'p>, allowed: &'p [Type<'p>]) -> bool {
        let program = self.program;
        let (fixed, open): (Vec<_>, Vec<_>) = allowed.iter().map(|&it| self.current(it)).partition(|it| it.is_proper());
        if open.is_empty() {
            return true;
        }
        self.mark_thrown(&open);
        let thrown = match thrower {
            Thrower::Method(thrown) => thrown.to_vec(),
            Thrower::Lambda(lambda) => program.exceptions_in_open_lambda(lambda, &self.set.calls),
        };
        let is_left = |&it: &Type<'p>| {
            !it.is_proper()
                || (program.is_checked(it).is_possible()
                    && !fixed.iter().any(|&fixed| program.is_subtype(it, fixed).is_yes()))
        };
        thrown.into_iter().filter(is_left).all(|thrown| open.iter().all(|&variable| self.subtype(thrown, variable)))
    }
}
