//! Functional interfaces and function types (JLS 9.8, 9.9), and the lambdas that implement them (15.27).

use jrefactor_java::{Field, Kind, Node, Syntax, UnaryOperator};

use crate::declarations::modifiers::Visibility;
use crate::declarations::{Class, ClassKind, Method, Signature};
use crate::expressions::overloads::Candidate;
use crate::flow::completion::{jump_target, own_nodes};
use crate::names::type_names::head_name;
use crate::names::{Resolution, Unresolved};
use crate::program::Program;
use crate::types::inference::Solver;
use crate::types::substitution::Substitution;
use crate::types::{ClassType, Type, Wildcard};

/// What a lambda or method reference implements.
#[derive(Clone, Copy, Debug)]
pub struct FunctionType<'p> {
    /// The target type without its wildcards: the type of the expression.
    pub interface: Type<'p>,
    /// The abstract method.
    pub method: Method<'p>,
    /// The method's type as a member of the interface.
    pub descriptor: Signature<'p>,
}

/// Whether a lambda writes the types of its parameters, as one without any does.
pub(crate) fn is_explicitly_typed(lambda: Node<'_>) -> bool {
    lambda.list(Field::Parameters).all(|it| it.get(Field::Type).is_some_and(|it| head_name(it).name() != "var"))
}

/// Whether the expression may stand as a statement (JLS 14.8).
pub fn is_statement_expression(expression: Node<'_>) -> bool {
    use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
    matches!(
        expression.syntax(),
        Syntax::Call { .. }
            | Syntax::New { .. }
            | Syntax::Assign { .. }
            | Syntax::CompoundAssign { .. }
            | Syntax::Unary { operator: PreIncrement | PreDecrement | PostIncrement | PostDecrement, .. }
    )
}

impl<'p> Program<'p> {
    /// The one abstract method of a functional interface; `None` for any other class.
    pub fn functional_method(&self, interface: Class<'p>) -> Option<Method<'p>> {
        if interface.kind() != ClassKind::Interface || interface.modifiers().is_sealed {
            return None;
        }
        self.declarations.functional_methods.get_or(interface, || {
            let site = self.this_type(interface);
            let candidate = |method| Candidate { method, signature: self.signature_in(site, method) };
            let methods = self.class_and_ancestors(interface).flat_map(|class| self.declared_methods(class));
            let left =
                methods.filter(|&it| it.is_abstract() && self.member_methods(interface, it.name()).contains(&it));
            let candidates: Vec<_> = left.filter(|&it| !self.redeclares_method_of_object(it)).map(candidate).collect();
            let is_one_name = candidates.iter().all(|it| it.method.name() == candidates[0].method.name());
            self.preferred(&candidates).filter(|_| is_one_name).map(|index| candidates[index].method)
        })
    }

    fn redeclares_method_of_object(&self, method: Method<'p>) -> bool {
        self.declared_methods_named(self.object_class(), method.name()).iter().any(|&it| {
            it.visibility() == Visibility::Public && self.is_subsignature(self.signature(method), self.signature(it))
        })
    }

    /// The function type of a functional interface type, or of an intersection with one.
    pub fn function_type_of(&self, target: Type<'p>) -> Resolution<'p, FunctionType<'p>> {
        let parts = target.parts();
        if parts.iter().any(|&it| it == Type::Unknown || it.class().is_some_and(|it| it.is_missing())) {
            return Err(Unresolved::Unknown);
        }
        let is_known = || parts.iter().filter_map(|part| part.class()).all(|class| self.is_hierarchy_known(class));
        let functional =
            parts.iter().find_map(|&part| Some((part.as_class_type()?, self.functional_method(part.class()?)?)));
        let (type_, method) =
            functional.ok_or_else(|| if is_known() { Unresolved::NotApplicable } else { Unresolved::Unknown })?;
        let ground = self.without_wildcards(type_);
        let interface = if parts.len() == 1 { ground } else { target };
        Ok(FunctionType { interface, method, descriptor: self.signature_in(ground, method) })
    }

    fn without_wildcards(&self, type_: &'p ClassType<'p>) -> Type<'p> {
        if !type_.has_wildcards() {
            return Type::Class(type_);
        }
        let parameters = self.type_parameters(type_.class);
        let ground = |(&argument, &parameter)| {
            let Type::Wildcard(&wildcard) = argument else { return argument };
            let declared = self.upper_bound(parameter);
            let is_recursive = declared.any(&mut |part| matches!(part, Type::Variable(it) if parameters.contains(&it)));
            match wildcard {
                Wildcard::Extends(bound) if bound.is_proper() && !is_recursive => {
                    self.greatest_lower_bound(&[bound, declared])
                }
                Wildcard::Extends(bound) | Wildcard::Super(bound) => bound,
                Wildcard::Unbounded if is_recursive => self.erasure(declared),
                Wildcard::Unbounded => declared,
            }
        };
        Type::Class(
            self.alloc(ClassType {
                arguments: self.collect(type_.arguments.iter().zip(parameters).map(ground)),
                ..*type_
            }),
        )
    }

    /// What a lambda or a method or constructor reference implements where it stands.
    pub fn function_type(&self, expression: Node<'p>) -> Resolution<'p, FunctionType<'p>> {
        self.bodies.function_types.get_or(expression.reference(), || {
            self.function_type_for(expression, self.target_type(expression).ok_or(Unresolved::NotApplicable)?)
        })
    }

    /// A lambda's written parameter types decide the wildcards of its target (JLS 18.5.3).
    pub(crate) fn function_type_for(&self, expression: Node<'p>, target: Type<'p>) -> Resolution<'p, FunctionType<'p>> {
        let plain = self.function_type_of(target)?;
        let has_written_types = expression.list(Field::Parameters).len() > 0 && is_explicitly_typed(expression);
        let Some(type_) = target.as_class_type().filter(|it| has_written_types && it.has_wildcards()) else {
            return Ok(plain);
        };
        let (mut solver, parameters) = (Solver::new(self), self.type_parameters(type_.class));
        let variables = solver.add_variables(parameters);
        let generic = self.signature_in(self.this_type(type_.class), plain.method).parameters;
        for (&written, &wanted) in self.lambda_parameter_types(expression).iter().zip(generic) {
            solver.equal(written, self.substitute(wanted, &Substitution::new(parameters, variables)));
        }
        let argument = |(&given, &variable)| match (given, solver.current(variable)) {
            (Type::Wildcard(_), inferred) if inferred.is_proper() => inferred,
            _ => given,
        };
        let arguments = self.collect(type_.arguments.iter().zip(variables).map(argument));
        self.function_type_of(Type::Class(self.alloc(ClassType { arguments, ..*type_ })))
    }

    /// The types of a lambda's parameters, written or inferred.
    pub(crate) fn lambda_parameter_types(&self, lambda: Node<'p>) -> &'p [Type<'p>] {
        self.bodies.lambda_parameters.get_or(lambda.reference(), || match is_explicitly_typed(lambda) {
            true => self.collect(lambda.list(Field::Parameters).map(|parameter| self.type_of(parameter))),
            false => self.function_type(lambda).map_or(&[], |function| function.descriptor.parameters),
        })
    }

    /// Gives the lambdas around a node their parameter types. A question that may not be asked twice at once does this
    /// first, since completing the call around a lambda asks about the lambda's body.
    pub(crate) fn settle_enclosing_lambdas(&self, node: Node<'p>) {
        let lambdas: Vec<_> = self.edges_above(node).map(|edge| edge.parent).filter(|it| it.is(Kind::Lambda)).collect();
        for lambda in lambdas.into_iter().rev() {
            self.lambda_parameter_types(lambda);
        }
    }

    /// The expressions that give a lambda, a switch expression or a conditional its value.
    pub fn result_expressions(&self, expression: Node<'p>) -> &'p [Node<'p>] {
        self.bodies.results.get_or(expression.reference(), || {
            let values_of = |kind| {
                let jumps = own_nodes(expression, kind).filter(move |&jump| jump_target(jump) == Some(expression));
                jumps.filter_map(|jump| jump.get(Field::Value))
            };
            match expression.syntax() {
                Syntax::Conditional { then, otherwise, .. } => self.slice(&[then, otherwise]),
                Syntax::Lambda { value, .. } if value.is(Kind::LambdaBlock) => self.collect(values_of(Kind::Return)),
                Syntax::Lambda { value, .. } => self.slice(&[value]),
                Syntax::SwitchExpression { cases, .. } => self
                    .collect(cases.children().filter_map(|case| case.get(Field::Value)).chain(values_of(Kind::Yield))),
                _ => &[],
            }
        })
    }

    /// Potential compatibility (JLS 15.12.2.1): the number of parameters, and whether there is a result.
    pub(crate) fn has_shape_for(&self, expression: Node<'p>, descriptor: Signature<'p>) -> bool {
        let Syntax::Lambda { parameters, value } = expression.syntax() else {
            return self.may_refer_with_arity(expression, descriptor.parameters.len());
        };
        parameters.len() == descriptor.parameters.len()
            && descriptor.type_parameters.is_empty()
            && match (value.is(Kind::LambdaBlock), descriptor.result) {
                (true, Type::Void) => self.result_expressions(expression).is_empty(),
                (true, _) => {
                    let is_bare = |it: Node<'p>| it.get(Field::Value).is_none();
                    !self.can_complete_normally(value) && !own_nodes(value, Kind::Return).any(is_bare)
                }
                (false, Type::Void) => is_statement_expression(value),
                (false, _) => true,
            }
    }
}
