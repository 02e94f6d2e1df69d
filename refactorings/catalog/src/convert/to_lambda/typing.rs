//! How much a lambda must say of its type, for that to be the one that the class had.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::statements::fresh_local_name;
use jrefactor_planning::steps::temporaries::{local_type, name_for_type};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, Type, TypeVariable, formal_parameters, jump_target};

use super::Anonymous;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Typing {
    Implicit,
    ParameterTypes,
    Cast,
}

impl Typing {
    pub fn of<'p>(program: &Program<'p>, anonymous: &Anonymous<'p>) -> Planned<Typing> {
        let (creation, own) = (anonymous.creation, program.signature(anonymous.method));
        let promised = program.function_type_of(anonymous.interface).map_or(own.result, |it| it.descriptor.result);
        let converts =
            |it: Node<'p>| program.type_of(it).is_primitive() && program.boxed(program.type_of(it)) != own.result;
        if let Some(value) = results(anonymous).find(|&it| own.result != promised && converts(it)) {
            let message = format!("this is returned as `{}`, but would be as `{promised}`", own.result);
            return Err(Problem::refusal(ProblemCode::TypeChanged, value, message).hint("cast it first"));
        }
        let target = match creation.parent().filter(|it| it.is(Kind::Cast)) {
            Some(cast) => Some(program.type_of(cast)),
            None => program.target_type(creation),
        };
        let function = target.and_then(|it| program.function_type_of(it).ok());
        let fits = function.is_some_and(|it| {
            it.interface.class() == anonymous.interface.class() && {
                it.descriptor.parameters == own.parameters
                    && (it.descriptor.result == promised || gives(program, anonymous, promised))
            }
        });
        Ok(if fits { Self::under_inference(program, anonymous, promised) } else { Typing::Cast })
    }

    /// The class told a generic method its type arguments, and a lambda tells only what it writes or returns.
    fn under_inference<'p>(program: &Program<'p>, anonymous: &Anonymous<'p>, result: Type<'p>) -> Typing {
        let Some((declared, inferred)) = declared_parameter(program, anonymous.creation) else {
            return Typing::Implicit;
        };
        let is_inferred =
            |type_: Type<'p>| type_.any(&mut |it| matches!(it, Type::Variable(it) if inferred.contains(&it)));
        match program.function_type_of(declared).map(|it| it.descriptor) {
            _ if !is_inferred(declared) => Typing::Implicit,
            Ok(function)
                if declared.class().is_some()
                    && (!is_inferred(function.result) || gives(program, anonymous, result)) =>
            {
                let takes_inferred = function.parameters.iter().any(|&it| is_inferred(it));
                if takes_inferred { Typing::ParameterTypes } else { Typing::Implicit }
            }
            _ => Typing::Cast,
        }
    }

    pub fn parameters<'p>(self, plan: &mut Plan<'_, 'p>, anonymous: &Anonymous<'p>) -> Vec<Code> {
        let parameters = || formal_parameters(anonymous.declaration);
        let is_annotated = parameters().any(|it| it.list(Field::Modifiers).any(|it| it.is(Kind::Annotation)));
        if self == Typing::ParameterTypes || is_annotated {
            return parameters().map(Code::moved).collect();
        }
        let inferred = |old: Node<'p>| {
            let name = plan.node(old).map_or(old.name(), Node::name).to_owned();
            plan.standing_for(old, Code::of(Kind::InferredParameter).with(Field::Name, name))
        };
        parameters().map(inferred).collect()
    }

    pub fn put_in_place<'p>(self, plan: &mut Plan<'_, 'p>, anonymous: &Anonymous<'p>, lambda: Code) -> Planned {
        let (creation, interface) = (anonymous.creation, anonymous.interface);
        match creation.parent().filter(|it| it.is(Kind::ExpressionStatement)) {
            // `new` can stand as a statement, and a lambda cannot.
            Some(statement) => {
                let name = fresh_local_name(plan, statement, &name_for_type(interface), &[]);
                let type_ = local_type(plan, interface, creation)?;
                plan.replace(statement, Code::variable(Kind::LocalVariables, type_, name, Some(lambda)))
            }
            None if self == Typing::Cast => {
                let type_ = local_type(plan, interface, creation)?;
                plan.replace(creation, Code::cast(type_, lambda))
            }
            None => plan.replace(creation, lambda),
        };
        Ok(())
    }
}

fn results<'p>(anonymous: &Anonymous<'p>) -> impl Iterator<Item = Node<'p>> {
    let method = anonymous.declaration;
    let returns = method.descendants().filter(move |&it| it.is(Kind::Return) && jump_target(it) == Some(method));
    returns.filter_map(|it| it.get(Field::Value))
}

/// Whether the method returns values of just this type, whatever is asked of it.
fn gives<'p>(program: &Program<'p>, anonymous: &Anonymous<'p>, result: Type<'p>) -> bool {
    let is_exact = |it: Node<'p>| {
        let own = program.standalone_type(it);
        (it.is(Kind::Conditional) || !program.is_poly(it)) && program.boxed(own) == program.boxed(result)
    };
    results(anonymous).next().is_some() && results(anonymous).all(is_exact)
}

/// The type of the parameter that a value is passed for, and the type parameters that its call infers.
fn declared_parameter<'p>(program: &Program<'p>, value: Node<'p>) -> Option<(Type<'p>, Vec<TypeVariable<'p>>)> {
    let argument = std::iter::successors(Some(value), |it| it.parent().filter(|it| it.is(Kind::Conditional))).last()?;
    let call = argument.parent().filter(|_| argument.role() == Some(Field::Arguments))?;
    let invocation = program.invocation(call).ok()?;
    let signature = program.signature(invocation.method);
    let mut inferred = signature.type_parameters.to_vec();
    inferred.retain(|_| call.list(Field::TypeArguments).len() == 0);
    if call.get(Field::Type).is_some_and(|it| it.is(Kind::Parameterized) && it.list(Field::TypeArguments).len() == 0) {
        inferred.extend(program.type_parameters(invocation.method.owner()));
    }
    let declared = *signature.parameters.get(argument.index()).or(signature.parameters.last())?;
    Some((declared.component().unwrap_or(declared), inferred))
}
