//! The method's result, type parameters and exceptions, and the types of variables as code.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::declarators::written_type;
use jrefactor_planning::steps::temporaries::nameable;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Type, TypeVariable, jump_target};

use super::exits::{Exit, result_type};
use super::extraction::Extraction;
use super::fragment::Fragment;
use super::host::Host;
use super::instances::Supply;

pub(super) struct Signature<'p> {
    pub type_parameters: Vec<TypeVariable<'p>>,
    pub parameters: Vec<Type<'p>>,
    pub result: Type<'p>,
    pub thrown: Vec<Type<'p>>,
}

impl<'p> Signature<'p> {
    pub fn of(
        program: &Program<'p>,
        extraction: &Extraction<'p>,
        host: &Host<'p>,
        supplies: &[Supply<'p>],
    ) -> Planned<Self> {
        let variables = extraction.parameters.iter().map(|&it| variable_type(program, it));
        let parameters: Vec<_> = supplies.iter().map(|it| it.type_).chain(variables).collect();
        let (result, thrown) = (result_of(program, extraction, host)?, thrown_by(program, extraction));
        let locals = extraction.locals().map(|it| variable_type(program, it.variable));
        let written = extraction.fragment.descendants().filter_map(|it| match program.referent(it) {
            Some(Declaration::TypeParameter(variable)) => Some(Type::Variable(variable)),
            _ => None,
        });
        let types = parameters.iter().chain(&thrown).copied().chain([result]).chain(locals).chain(written);
        let type_parameters = type_parameters_in(program, types.collect(), &extraction.fragment, host);
        Ok(Signature { type_parameters, parameters, result, thrown })
    }

    /// Whether the arguments say anything of an exception's type, if that is a type parameter.
    pub fn is_bounded_by_arguments(&self, thrown: Type<'p>) -> bool {
        !matches!(thrown, Type::Variable(it) if self.type_parameters.contains(&it))
            || self.parameters.iter().any(|parameter| parameter.any(&mut |part| part == thrown))
    }

    /// Whether the arguments alone decide what each type parameter in the type stands for.
    pub fn is_decided_by_arguments(&self, type_: Type<'p>) -> bool {
        !type_.any(&mut |part| {
            matches!(part, Type::Variable(it) if self.type_parameters.contains(&it))
                && !self.parameters.iter().any(|&parameter| fixes(parameter, part))
        })
    }
}

/// Whether an argument of this very type leaves one choice for the variable. Through a wildcard it does not.
fn fixes<'p>(parameter: Type<'p>, variable: Type<'p>) -> bool {
    parameter == variable
        || parameter.arguments().iter().copied().chain(parameter.component()).any(|it| fixes(it, variable))
}

pub(super) fn result_of<'p>(program: &Program<'p>, extraction: &Extraction<'p>, host: &Host<'p>) -> Planned<Type<'p>> {
    Ok(match (&extraction.fragment, extraction.exit) {
        (Fragment::Value(value), _) => {
            let own = value.declared_type(program, host.member)?;
            // Only a constant is narrowed without a cast.
            let conditional = value
                .node()
                .parent()
                .filter(|it| it.is(Kind::Conditional) && value.node().role() != Some(Field::Condition));
            let target = program.target_type(value.node()).or(conditional.map(|it| program.type_of(it)));
            let target = target.filter(|_| value.is_constant(program));
            target.filter(|&it| !program.is_assignable(own, it).is_possible()).unwrap_or(own)
        }
        (_, Exit::Delivers(target)) => nameable(program, result_type(program, target)),
        (_, Exit::MayJump(_)) => Type::BOOLEAN,
        (_, Exit::Throws) => match returned_exception(extraction).map(|it| program.type_of(it)) {
            None | Some(Type::Null) => program.lang_type("RuntimeException"),
            Some(thrown) => nameable(program, thrown),
        },
        _ => extraction.output.map_or(Type::Void, |variable| variable_type(program, variable)),
    })
}

/// The operand of a last `throw`, if the method returns it for the caller to throw.
pub(super) fn returned_exception<'p>(extraction: &Extraction<'p>) -> Option<Node<'p>> {
    let last = extraction.fragment.parts().pop().filter(|it| it.is(Kind::Throw));
    last.filter(|_| matches!(extraction.exit, Exit::Throws))?.get(Field::Value)
}

fn thrown_by<'p>(program: &Program<'p>, extraction: &Extraction<'p>) -> Vec<Type<'p>> {
    let mut parts = extraction.fragment.parts();
    if let Some(exception) = returned_exception(extraction) {
        parts.pop();
        parts.push(exception);
    }
    let mut all: Vec<_> = parts.iter().flat_map(|&part| program.checked_exceptions(part)).collect();
    if all.contains(&Type::Unknown) {
        all.extend(allowed_at(program, parts[0]).into_iter().filter(|&it| program.is_checked(it).is_possible()));
    }
    let mut thrown: Vec<Type<'p>> = Vec::new();
    for type_ in all.into_iter().filter(|&it| it != Type::Unknown).map(|it| nameable(program, it)) {
        if !thrown.iter().any(|&it| it == type_ || program.is_subtype(type_, it).is_yes()) {
            thrown.retain(|&it| !program.is_subtype(it, type_).is_yes());
            thrown.push(type_);
        }
    }
    thrown
}

/// The exceptions that code may throw at a place. A call that cannot be resolved throws no others.
pub(crate) fn allowed_at<'p>(program: &Program<'p>, code: Node<'p>) -> Vec<Type<'p>> {
    let mut allowed = Vec::new();
    for (parent, role) in std::iter::successors(code.place(), |(parent, _)| parent.place()) {
        if parent.is(Kind::Try) && matches!(role, Field::Body | Field::Resources) {
            allowed.extend(parent.list(Field::Catches).flat_map(|clause| program.caught_types(clause)));
        } else if parent.is(Kind::Lambda) {
            allowed.extend(program.function_type(parent).into_iter().flat_map(|it| it.descriptor.thrown));
            break;
        } else if parent.kind().is_member() {
            allowed.extend(parent.list(Field::Throws).map(|thrown| program.type_of(thrown)));
            break;
        }
    }
    allowed
}

/// The variables in the types, and in their bounds, that are out of scope in the new method, in the order of the source.
fn type_parameters_in<'p>(
    program: &Program<'p>,
    mut types: Vec<Type<'p>>,
    fragment: &Fragment<'p>,
    host: &Host<'p>,
) -> Vec<TypeVariable<'p>> {
    let is_lost = |node: Node<'p>| (host.is_static || host.member.contains(node)) && !fragment.contains(node);
    let mut found = Vec::new();
    while let Some(type_) = types.pop() {
        type_.any(&mut |part| {
            if let Type::Variable(variable) = part
                && variable.node().is_some_and(is_lost)
                && !found.contains(&variable)
            {
                found.push(variable);
                types.push(program.upper_bound(variable));
            }
            false
        });
    }
    found.sort_by_key(|it| it.node().map(|node| (node.ancestors().count(), node.index())));
    found
}

pub(super) fn variable_type<'p>(program: &Program<'p>, variable: Node<'p>) -> Type<'p> {
    nameable(program, program.type_of(variable))
}

/// A type as code; `of` is the variable or code that has it.
pub(super) fn type_code<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, of: Node<'p>) -> Planned<Code> {
    plan.type_code(type_).ok_or_else(|| {
        let problem =
            Problem::refusal(ProblemCode::UnknownType, of, "cannot tell the type that the method needs for this");
        problem.hint_at_classpath()
    })
}

/// A variable's type as its declaration spells it, or else as it is inferred.
pub(super) fn variable_type_code<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>) -> Planned<Code> {
    let program = plan.program();
    let written = variable.get(Field::Type).or_else(|| variable.parent()?.get(Field::Type));
    let is_spelt = written.is_some_and(|it| !it.is(Kind::UnionType) && !program.is_var(it));
    match written_type(variable).filter(|_| is_spelt) {
        Some(code) => Ok(unlinked(program, code)),
        None => type_code(plan, variable_type(program, variable), variable),
    }
}

/// The same syntax made anew. A copy would take along the comments in the type, and attract those around it.
fn unlinked(program: &Program<'_>, code: Code) -> Code {
    match code {
        Code::Original(node) => program.node(node).map_or(code, Code::like),
        Code::Node(tag, parts) => Code::Node(tag, parts.into_iter().map(|part| unlinked(program, part)).collect()),
        _ => code,
    }
}

/// The variable or method whose annotations say what the result may be.
pub(super) fn result_model<'p>(
    program: &Program<'p>,
    extraction: &Extraction<'p>,
    result: Type<'p>,
) -> Option<Node<'p>> {
    match (&extraction.fragment, extraction.exit) {
        (Fragment::Value(value), _) => annotations::nullable_model(program, value.node(), result),
        (_, Exit::Delivers(target)) => Some(target).filter(|it| it.is(Kind::Method)),
        _ => extraction.output,
    }
}

/// The result as code, spelt as the variable or method that it goes to spells it.
pub(super) fn result_code<'p>(plan: &mut Plan<'_, 'p>, extraction: &Extraction<'p>, result: Type<'p>) -> Planned<Code> {
    let returned_to = match &extraction.fragment {
        Fragment::Value(value) => value.node().parent().filter(|it| it.is(Kind::Return)).and_then(jump_target),
        _ => None,
    };
    let model = match extraction.exit {
        Exit::Delivers(target) => Some(target),
        _ => returned_to.filter(|&method| result_type(plan.program(), method) == result),
    };
    match (extraction.output, model.filter(|it| it.is(Kind::Method)).and_then(written_type)) {
        (Some(variable), _) => variable_type_code(plan, variable),
        (None, Some(code)) => Ok(code),
        (None, None) => type_code(plan, result, extraction.fragment.first()),
    }
}
