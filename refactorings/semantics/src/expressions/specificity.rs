//! The most specific of several applicable methods (JLS 15.12.2.5, 18.5.4).

use jrefactor_java::{Kind, Node};

use crate::expressions::functional::is_explicitly_typed;
use crate::expressions::overloads::{Argument, Candidate, Selection, parameter_at};
use crate::names::{Resolution, Unresolved};
use crate::program::{Program, deeper};
use crate::types::Type;
use crate::types::conversions::Answer;
use crate::types::inference::Solver;

impl<'p> Program<'p> {
    /// The index of the method to call.
    pub(crate) fn most_specific(
        &self,
        applicable: &[Selection<'p>],
        arguments: &[Argument<'p>],
    ) -> Resolution<'p, usize> {
        if applicable.len() == 1 {
            return Ok(0);
        }
        let beats_all = |one: &Selection<'p>| {
            let others = applicable.iter().filter(|other| other.method() != one.method());
            let mut answers = others.map(|other| self.is_more_specific(one, other.candidate, arguments));
            answers.try_fold(Answer::Yes, |worst, it| it.is_possible().then_some(worst.min(it))).unwrap_or(Answer::No)
        };
        let answers: Vec<_> = applicable.iter().map(beats_all).collect();
        let best: Vec<_> = (0..applicable.len()).filter(|&index| answers[index].is_yes()).collect();
        match best.as_slice() {
            [only] => Ok(*only),
            [] if answers.contains(&Answer::Unknown) => Err(Unresolved::Unknown),
            _ => {
                let candidates: Vec<_> = best.iter().map(|&index| applicable[index].candidate).collect();
                self.preferred(&candidates).map(|index| best[index]).ok_or(Unresolved::Ambiguous)
            }
        }
    }

    /// Of methods with equivalent signatures, the one that stands for all: the concrete one, or else an abstract one
    /// with the most specific result.
    pub(crate) fn preferred(&self, candidates: &[Candidate<'p>]) -> Option<usize> {
        let first = candidates.first()?;
        if !candidates.iter().all(|it| self.is_override_equivalent(it.signature, first.signature)) {
            return None;
        }
        let is_concrete = |it: &Candidate<'p>| {
            !it.method.is_abstract() && (it.method.is_static() || !it.method.owner().is_interface())
        };
        match candidates.iter().filter(|it| is_concrete(it)).count() {
            0 => {}
            1 => return candidates.iter().position(is_concrete),
            _ => return None,
        }
        let covers = |one: &Candidate<'p>, exactly: bool| {
            candidates.iter().all(|other| {
                let (one, other) = (one.signature, other.signature);
                let is_exact = || {
                    !one.type_parameters.is_empty()
                        || one.result == Type::Void
                        || self.is_subtype(one.result, other.result).is_possible()
                };
                self.is_subsignature(one, other) && self.is_return_substitutable(one, other) && (!exactly || is_exact())
            })
        };
        candidates.iter().position(|it| covers(it, true)).or_else(|| candidates.iter().position(|it| covers(it, false)))
    }

    fn is_more_specific(&self, one: &Selection<'p>, other: Candidate<'p>, arguments: &[Argument<'p>]) -> Answer {
        self.judge(|solver| {
            let own = one.candidate.signature.parameters;
            let variables = solver.add_variables(other.signature.type_parameters);
            let others = self.instantiate(other.signature, variables).parameters;
            (0..arguments.len().max(own.len()).max(others.len())).all(|index| {
                let [own, other] = [own, others].map(|it| parameter_at(it, index, one.is_variable_arity));
                match arguments.get(index) {
                    Some(&Argument::Expression(argument)) => self.suits_better(solver, own, other, argument),
                    _ => solver.subtype(own, other),
                }
            })
        })
    }

    fn suits_better(&self, solver: &mut Solver<'_, 'p>, one: Type<'p>, other: Type<'p>, argument: Node<'p>) -> bool {
        if !self.is_self_typed_function(argument) || !self.are_unrelated_functional_interfaces(one, other) {
            return solver.subtype(one, other);
        }
        let (Ok(own), Ok(others)) = (self.function_type_of(self.capture(one)), self.function_type_of(other)) else {
            return false;
        };
        let plain = self.function_type_of(one).map_or(&[][..], |it| it.descriptor.parameters);
        plain.len() == others.descriptor.parameters.len()
            && plain.iter().zip(others.descriptor.parameters).all(|(&a, &b)| solver.equal(a, b))
            && self.result_suits_better(solver, own.descriptor.result, others.descriptor.result, argument)
    }

    fn is_self_typed_function(&self, expression: Node<'p>) -> bool {
        match expression.kind() {
            Kind::Lambda => is_explicitly_typed(expression),
            Kind::MethodReference | Kind::ConstructorReference => self.exact_method(expression).is_some(),
            Kind::Conditional | Kind::SwitchExpression => {
                self.result_expressions(expression).iter().all(|&it| deeper(|| self.is_self_typed_function(it)))
            }
            _ => false,
        }
    }

    fn are_unrelated_functional_interfaces(&self, one: Type<'p>, other: Type<'p>) -> bool {
        let (Some(one), Some(other)) = (one.class(), other.class()) else { return false };
        self.functional_method(one).is_some()
            && self.functional_method(other).is_some()
            && !self.is_subclass(one, other)
            && !self.is_subclass(other, one)
    }

    fn result_suits_better(
        &self,
        solver: &mut Solver<'_, 'p>,
        one: Type<'p>,
        other: Type<'p>,
        function: Node<'p>,
    ) -> bool {
        if one == Type::Void || other == Type::Void {
            return other == Type::Void;
        }
        let results = self.result_expressions(function);
        let needs_boxing = one.is_primitive() != other.is_primitive();
        match function.kind() {
            Kind::Conditional | Kind::SwitchExpression => {
                results.iter().all(|&it| deeper(|| self.result_suits_better(solver, one, other, it)))
            }
            Kind::Lambda if results.is_empty() => solver.subtype(one, other),
            Kind::Lambda => results.iter().all(|&result| match needs_boxing {
                true => one.is_primitive() == (!self.has_poly_form(result) && self.type_of(result).is_primitive()),
                false => deeper(|| self.suits_better(solver, one, other, result)),
            }),
            _ if needs_boxing => {
                self.exact_method(function).is_some_and(|it| it.signature.result.is_primitive() == one.is_primitive())
            }
            _ => solver.subtype(one, other),
        }
    }
}
