//! Writes the call that takes a fragment's place.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::annotations;
use jrefactor_planning::{Plan, Planned, Promise};
use jrefactor_semantics::{Declaration, Type};

use super::duplicates::{Callable, Duplicate, Model};
use super::exits::Exit;
use super::extraction::Extraction;
use super::fragment::Fragment;
use super::host::Host;
use super::instances::Supply;
use super::signature::{Signature, type_code, variable_type_code};

/// The new method.
pub(super) struct Callee<'a, 'p> {
    pub name: &'a str,
    pub promise: Promise,
    pub signature: &'a Signature<'p>,
    pub host: &'a Host<'p>,
    /// Its first parameters.
    pub supplies: Vec<Supply<'p>>,
}

impl<'p> Callee<'_, 'p> {
    /// The other code in the class that can call it.
    pub fn duplicates(&self, plan: &Plan<'_, 'p>, code: &Extraction<'p>) -> Vec<Duplicate<'p>> {
        let program = plan.program();
        let Some(class) = self.host.member.parent() else { return Vec::new() };
        let (parameters, result) = (self.signature.parameters[self.supplies.len()..].to_vec(), self.signature.result);
        let model = Model { code: code.clone(), prelude: Vec::new(), callable: Callable::New { parameters, result } };
        let can_call = |duplicate: &mut Duplicate<'p>| {
            // The fields are read before the other arguments.
            let is_quiet = || duplicate.arguments.iter().all(|&it| program.effects_of(it).writes.is_empty());
            let place = duplicate.first();
            let is_at_hand =
                |it: &Supply<'p>| program.has_instance_of(it.class, place) && (it.field.is_none() || is_quiet());
            self.host.can_be_called_at(program, place) && self.supplies.iter().all(is_at_hand)
        };
        model.duplicates(plan, class, &mut code.fragment.descendants().collect(), &can_call)
    }

    pub fn call(&self, plan: &mut Plan<'_, 'p>, site: &Extraction<'p>, arguments: Vec<Code>) -> Planned<Code> {
        let (host, place) = (self.host, site.fragment.first());
        let supplied: Vec<_> = self.supplies.iter().map(|it| it.argument(plan, place)).collect();
        let is_inside = host.class.node().is_some_and(|it| it.contains(place));
        let receiver = (!is_inside).then(|| plan.class_receiver(host.class));
        let mut call = Code::call(receiver, self.name, [supplied, arguments].concat());
        if needs_type_arguments(plan, self.signature, site) {
            let types = self.signature.type_parameters.iter().map(|&it| type_code(plan, Type::Variable(it), place));
            let types = types.collect::<Planned<Vec<_>>>()?;
            let receiver = if host.is_static { plan.class_receiver(host.class) } else { Code::this() };
            call = call.with(Field::Receiver, receiver).with(Field::TypeArguments, types);
        }
        Ok(plan.denoting(self.promise, call))
    }
}

/// Puts the call in the fragment's place. What it replaces can still be moved into the method.
pub(super) fn write<'p>(plan: &mut Plan<'_, 'p>, site: &Extraction<'p>, call: Code) -> Planned {
    match &site.fragment {
        Fragment::Value(value) => value.replace(plan, call),
        Fragment::Step(expression) => {
            let step = assigning(plan, site.output, call);
            let new = plan.replace(*expression, step);
            plan.allow_other_type(new);
        }
        Fragment::Statements(_) => {
            let mut previous = None;
            for statement in statements_around(plan, site, call)? {
                previous = Some(match previous {
                    None => plan.replace(site.place, statement),
                    Some(previous) => plan.insert(Place::After(previous), statement),
                });
            }
        }
    }
    Ok(())
}

pub(super) fn name_of<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>) -> Code {
    plan.denoting(Declaration::Local(variable), Code::name(variable.name()))
}

/// Whether inference could give the result or an exception another type than the code had.
fn needs_type_arguments<'p>(plan: &Plan<'_, 'p>, signature: &Signature<'p>, site: &Extraction<'p>) -> bool {
    let program = plan.program();
    let has_own_target = match &site.fragment {
        Fragment::Value(value) => program.target_type(value.node()).is_some(),
        _ if matches!(site.exit, Exit::Throws) => false,
        _ => !site.redeclared().any(|it| Some(it) == site.output && is_inferred(plan, it)),
    };
    !signature.thrown.iter().all(|&it| signature.is_bounded_by_arguments(it))
        || (!has_own_target && !signature.is_decided_by_arguments(signature.result))
}

fn is_inferred<'p>(plan: &Plan<'_, 'p>, variable: Node<'p>) -> bool {
    let declaration = variable.parent().filter(|it| it.is(Kind::LocalVariables));
    declaration.and_then(|it| it.get(Field::Type)).is_some_and(|written| plan.program().is_var(written))
}

fn assigning<'p>(plan: &mut Plan<'_, 'p>, output: Option<Node<'p>>, call: Code) -> Code {
    match output {
        Some(variable) => Code::assign(name_of(plan, variable), call),
        None => call,
    }
}

fn statements_around<'p>(plan: &mut Plan<'_, 'p>, site: &Extraction<'p>, call: Code) -> Planned<Vec<Code>> {
    let others = site.redeclared().filter(|&it| Some(it) != site.output);
    let mut statements = others.map(|it| redeclaration(plan, it, None)).collect::<Planned<Vec<_>>>()?;
    statements.push(match (site.exit, site.redeclared().find(|&it| Some(it) == site.output)) {
        (Exit::MayJump(jump), _) => {
            Code::of(Kind::If).with(Field::Condition, call).with(Field::Body, vec![Code::like(jump)])
        }
        (Exit::Delivers(to), _) if to.is(Kind::SwitchExpression) => Code::of(Kind::Yield).with(Field::Value, call),
        (Exit::Delivers(_), _) => Code::returning(Some(call)),
        (Exit::Throws, _) => Code::of(Kind::Throw).with(Field::Value, call),
        (_, Some(variable)) => redeclaration(plan, variable, Some(call))?,
        (_, None) => Code::statement(assigning(plan, site.output, call)),
    });
    if let Exit::Jumps(jump) = site.exit {
        statements.push(Code::like(jump));
    }
    Ok(statements)
}

/// Declares a variable again for the caller, as it was declared.
fn redeclaration<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>, value: Option<Code>) -> Planned<Code> {
    let holder = variable.parent().filter(|_| variable.is(Kind::Declarator)).unwrap_or(variable);
    let type_ = match value.is_some() && is_inferred(plan, variable) {
        true => Code::type_name(None, "var"),
        false => variable_type_code(plan, variable)?,
    };
    let modifiers = Code::list(holder.list(Field::Modifiers).map(Code::like));
    Ok(declaration(plan, variable, type_, value).with(Field::Modifiers, modifiers))
}

/// A new local that stands for an old variable.
pub(super) fn declaration<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>, type_: Code, value: Option<Code>) -> Code {
    let declarator =
        Code::of(Kind::Declarator).with(Field::Name, variable.name()).with_optional(Field::Initializer, value);
    let declarator = plan.standing_for(variable, declarator);
    Code::of(Kind::LocalVariables)
        .with(Field::Modifiers, annotations::modifiers_like(plan.program(), Some(variable), "LOCAL_VARIABLE", None))
        .with(Field::Type, type_)
        .with(Field::Declarators, vec![declarator])
}
