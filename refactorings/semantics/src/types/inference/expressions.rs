//! Reduces the compatibility of an expression with a type (JLS 18.2.1), and of a call's result with its target (18.5.2.1).

use std::rc::Rc;

use jrefactor_java::{Kind, Node};

use super::{Phase, Relation, Solver, Variable};
use crate::expressions::overloads::Selection;
use crate::program::deeper;
use crate::types::{ClassType, Type, Wildcard};

impl<'p> Solver<'_, 'p> {
    pub fn compatible(&mut self, expression: Node<'p>, target: Type<'p>, phase: Phase) -> bool {
        let program = self.program;
        match expression.kind() {
            Kind::Lambda | Kind::MethodReference | Kind::ConstructorReference => {
                // What a function does inside does not make the call around it unchecked.
                let was_unchecked = self.is_unchecked;
                let holds = deeper(|| self.function_compatible(expression, target));
                self.is_unchecked = was_unchecked;
                return holds;
            }
            Kind::Conditional | Kind::SwitchExpression if !program.is_primitive_conditional(expression) => {
                let results = program.result_expressions(expression);
                return results.iter().all(|&result| deeper(|| self.compatible(result, target, phase)));
            }
            Kind::Call | Kind::New => match program.selection(expression) {
                Ok(selection) if selection.is_poly => {
                    return self.call_compatible(Some(expression), selection, target, phase);
                }
                _ => {}
            },
            _ => {}
        }
        let (type_, target) = (program.type_of(expression), self.shallow(target));
        (phase == Phase::Assignment && program.narrows_as_constant(expression, target))
            || self.value_compatible(type_, target, phase)
    }

    /// `javac` infers from the bound of an argument whose type is a captured variable.
    pub fn value_compatible(&mut self, mut type_: Type<'p>, target: Type<'p>, phase: Phase) -> bool {
        if phase != Phase::Assignment && self.free(self.shallow(target)).is_some() {
            while let Type::Variable(variable) = type_
                && variable.is_captured()
            {
                type_ = self.program.upper_bound(variable);
            }
        }
        self.convertible(type_, target, phase)
    }

    pub(super) fn call_compatible(
        &mut self,
        call: Option<Node<'p>>,
        selection: Rc<Selection<'p>>,
        target: Type<'p>,
        phase: Phase,
    ) -> bool {
        let target = self.current(target);
        if target.is_proper() {
            // The call has nothing to tell this inference, and is completed by itself later.
            let mut apart = Solver::resume(self.program, selection.bounds.clone());
            let holds = apart.result_compatible(selection.signature.result, target, phase);
            self.is_doubtful |= apart.is_doubtful;
            self.is_unchecked |= apart.is_unchecked;
            return holds;
        }
        let result = selection.signature.result;
        self.absorb(&selection.bounds);
        self.set.calls.extend(call.map(|call| (call, selection)));
        self.result_compatible(result, target, phase)
    }

    pub fn result_compatible(&mut self, result: Type<'p>, target: Type<'p>, phase: Phase) -> bool {
        let result = self.current(result);
        let resolved = match self.free(result) {
            Some(id) if self.must_resolve_first(id, target) => self.resolve(id),
            _ => true,
        };
        let captured = match self.current(result) {
            Type::Class(type_) if type_.has_wildcards() && !Type::Class(type_).is_proper() => {
                self.capture_open_type(type_)
            }
            // A variable's value is captured only where the rules resolve it first.
            result @ Type::Class(type_) if type_.has_wildcards() => self.program.capture(result),
            result => result,
        };
        resolved && self.convertible(captured, target, phase)
    }

    /// Whether the result may need unboxing, capture or unchecked conversion, which no bound can express.
    fn must_resolve_first(&self, id: u32, target: Type<'p>) -> bool {
        let program = self.program;
        if target.is_primitive() {
            return self.boxed_bound(Type::Inference(id)).is_some();
        }
        let variable = &self.set.variables[&id];
        let below: Vec<_> = variable
            .bounds(Relation::Equal)
            .chain(variable.bounds(Relation::Lower))
            .map(|it| self.current(it))
            .collect();
        let has_wildcards = |type_: &Type<'p>| type_.as_class_type().is_some_and(ClassType::has_wildcards);
        let disagree = |one: Type<'p>, other: Type<'p>| {
            let differs =
                |class| program.as_super(other, class).is_some_and(|it| Some(it) != program.as_super(one, class));
            one != other
                && one.is_proper()
                && other.is_proper()
                && program.erased_supertypes(one).into_iter().any(differs)
        };
        let is_raw_below = |wanted: &ClassType<'p>| {
            wanted.is_parameterized()
                && below.iter().any(|&it| program.as_super(it, wanted.class).is_some_and(|it| program.is_raw(it)))
        };
        let any_disagree =
            || below.iter().enumerate().any(|(index, &one)| below[..index].iter().any(|&it| disagree(one, it)));
        (!has_wildcards(&target) && (below.iter().any(has_wildcards) || any_disagree()))
            || target.as_class_type().is_some_and(is_raw_below)
    }

    /// Capture conversion of a type that mentions inference variables.
    fn capture_open_type(&mut self, type_: &'p ClassType<'p>) -> Type<'p> {
        let program = self.program;
        let arguments = program.collect(type_.arguments.iter().map(|&argument| match argument {
            Type::Wildcard(_) => self.new_variable(Variable { is_capture: true, ..Variable::default() }),
            _ => argument,
        }));
        let captured = program.alloc(ClassType { arguments, ..*type_ });
        let substitution = program.substitution_of(captured);
        for ((&written, &argument), &parameter) in
            type_.arguments.iter().zip(arguments).zip(program.type_parameters(type_.class))
        {
            let (Type::Wildcard(&wildcard), Type::Inference(id)) = (written, argument) else { continue };
            let bounds = &mut self.set.variables[&id].bounds;
            match wildcard {
                Wildcard::Extends(bound) => bounds.push((Relation::Upper, bound)),
                Wildcard::Super(bound) => bounds.push((Relation::Lower, bound)),
                Wildcard::Unbounded => {}
            }
            let declared = program.substitute(program.upper_bound(parameter), &substitution);
            bounds.extend((!declared.is_lang("Object")).then_some((Relation::Upper, declared)));
        }
        Type::Class(captured)
    }
}
