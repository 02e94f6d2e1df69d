//! Gathers parameters into one, of a new record or class.
//!
//! ```java
//! int nights(int from, int to) { return to - from; }    →    int nights(Stay stay) { return stay.to() - stay.from(); }
//! nights(3, 5);                                              nights(new Stay(3, 5));
//! ```
//!
//! Overriders, lambdas, references and the order of arguments are those of any change of signature. The hazards of its own:
//!
//! - A parameter is assigned, and a component cannot be: it lives on as a local.
//! - A record may have no component called `wait` or `toString`.
//! - An annotation tells a framework what to pass for the parameter.

mod class;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::abstraction::speaks_to_callers;
use jrefactor_planning::steps::written_type::{WrittenType, is_variable_arity};
use jrefactor_planning::steps::{modifiers, names, variable_names};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program, Type, TypeVariable, formal_parameters};

use crate::arrangement::NewMemberOptions;
use crate::change_signature::bundle::Bundle;
use crate::change_signature::{Change, DelegateOptions, Parameter, Source};
use crate::options::MemberList;
use crate::{Refactoring, Targets};

const FIRST_RELEASE_WITH_RECORDS: u32 = 16;

/// JLS 8.10.1.
const NO_COMPONENT_NAMES: [&str; 8] =
    ["clone", "finalize", "getClass", "hashCode", "notify", "notifyAll", "toString", "wait"];

/// Gather parameters into one, of a new record or class
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor introduce parameter-object Inn.book --name Stay --params from,to")]
pub struct Options {
    /// A method or constructor
    method: String,
    /// The name of the class
    #[arg(long, value_name = "N")]
    name: String,
    /// The parameters to gather [default: all]
    #[arg(long, value_name = "LIST", value_parser = MemberList::parse)]
    params: Option<MemberList>,
    /// The name of the new parameter [default: after the class]
    #[arg(long = "as", value_name = "NAME")]
    parameter: Option<String>,
    /// Make it a member of the method's class, and no file of its own
    #[arg(long)]
    nested: bool,
    #[command(flatten)]
    delegate: DelegateOptions,
    #[command(flatten)]
    member: NewMemberOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        names::check_type_name(&self.name)?;
        self.parameter.as_deref().map(names::check_name).transpose()?;
        let program = plan.program();
        let target = targets.target_preferring(&self.method, &|found| matches!(found, Declaration::Method(_)))?;
        let method = target.method(program).ok_or_else(|| target.misfit(program, "a method or constructor"))?;
        let mut change = Change::of(program, method)?;
        let positions: Vec<usize> = self.chosen(change.node)?.into_iter().map(|it| it.0).collect();
        if let Some(general) = most_general(program, &change, &positions) {
            change = Change::of(program, general)?;
        }
        let chosen: Vec<Node<'p>> = positions.iter().filter_map(|&it| formal_parameters(change.node).nth(it)).collect();
        chosen.iter().for_each(|&it| check_annotations(plan, it));
        let variables = type_variables(program, &chosen);
        let has_records = program.sources().release(change.node.file()) >= Some(FIRST_RELEASE_WITH_RECORDS);
        let bundle = Bundle {
            names: chosen.iter().map(|it| it.name().to_owned()).collect(),
            class: plan.promise(),
            class_name: self.name.clone(),
            is_record: has_records && !chosen.iter().any(|it| NO_COMPONENT_NAMES.contains(&it.name())),
            variables: variables.iter().filter_map(|&it| WrittenType::of_type(plan, Type::Variable(it))).collect(),
            positions,
        };
        class::declare(plan, &change, &bundle, &chosen, &variables, method.owner(), self.nested)?;
        let place = bundle.positions.iter().copied().min().unwrap_or(0);
        change.parameters.retain(|it| it.old_position().is_some_and(|it| !bundle.positions.contains(&it)));
        let name = self.parameter.clone().unwrap_or_else(|| {
            let is_taken = |name: &str| variable_names::is_taken_in(program, change.node, name);
            variable_names::unused(&variable_names::for_class_name(&self.name), is_taken)
        });
        let parameter = Parameter { source: Source::Bundle(bundle), name, type_: None, modifiers: Vec::new() };
        change.parameters.insert(place, parameter);
        change.delegation = self.delegate.delegation();
        change.carry_out(plan)?;
        self.member.apply(plan, targets)
    }
}

impl Options {
    /// The parameters with their positions, in the order given, but one with `...` last.
    fn chosen<'p>(&self, method: Node<'p>) -> Planned<Vec<(usize, Node<'p>)>> {
        let all: Vec<(usize, Node<'p>)> = formal_parameters(method).enumerate().collect();
        let invalid = |message: String| Problem::bad_request(ProblemCode::InvalidParameters, message);
        let mut chosen = if self.params.is_none() { all.clone() } else { Vec::new() };
        for name in self.params.iter().flat_map(|list| &list.0) {
            let Some(&found) = all.iter().find(|it| it.1.name() == name) else {
                let present: Vec<&str> = all.iter().map(|it| it.1.name()).collect();
                return Err(invalid(format!("`{}({})` has no parameter `{name}`", method.name(), present.join(", "))));
            };
            if chosen.contains(&found) {
                return Err(invalid(format!("`{name}` is listed twice")));
            }
            chosen.push(found);
        }
        if chosen.is_empty() {
            return Err(Problem::wrong_target(method, "there is no parameter to put into an object"));
        }
        chosen.sort_by_key(|it| is_variable_arity(it.1));
        Ok(chosen)
    }
}

/// The overridden method that has a type parameter where this one has a fixed type or a narrower bound. The class must
/// serve its other overriders too.
fn most_general<'p>(program: &Program<'p>, change: &Change<'p>, positions: &[usize]) -> Option<Method<'p>> {
    let own = program.this_type(change.method.owner());
    let is_more_general = |&above: &Method<'p>| {
        let parameters = above.node().into_iter().flat_map(formal_parameters).enumerate();
        let parameters: Vec<Node<'p>> = parameters.filter(|it| positions.contains(&it.0)).map(|it| it.1).collect();
        let seen = program.as_super(own, above.owner()).and_then(Type::as_class_type);
        seen.map(|it| program.substitution_of(it)).is_some_and(|arguments| {
            let is_fixed = |it: TypeVariable<'p>| match arguments.get(it) {
                Some(Type::Variable(own)) => {
                    program.erasure(Type::Variable(own)) != program.erasure(Type::Variable(it))
                }
                other => other.is_some(),
            };
            type_variables(program, &parameters).into_iter().any(is_fixed)
        })
    };
    let candidates = program.overridden_methods(change.method).into_iter().filter(is_more_general);
    candidates.min_by_key(|it| program.ancestors(it.owner()).len())
}

fn check_annotations<'p>(plan: &mut Plan<'_, 'p>, parameter: Node<'p>) {
    let is_inert = |it: Node<'p>| {
        !it.is(Kind::Annotation)
            || speaks_to_callers(it)
            || modifiers::is_annotation(it, "SuppressWarnings")
            || plan.program().annotates_type_only(it)
    };
    if let Some(annotation) = parameter.list(Field::Modifiers).find(|&it| !is_inert(it)) {
        let message =
            "this goes into the new class, where a framework that reads the method's parameters will not find it";
        plan.report(Problem::warning(ProblemCode::BoundByName, annotation, message));
    }
}

/// Those in the types of the parameters, and in their bounds, in the order of their declarations.
fn type_variables<'p>(program: &Program<'p>, parameters: &[Node<'p>]) -> Vec<TypeVariable<'p>> {
    let mut pending: Vec<Type<'p>> = parameters.iter().map(|&it| program.type_of(it)).collect();
    let mut found = Vec::new();
    while let Some(type_) = pending.pop() {
        type_.any(&mut |part| {
            if let Type::Variable(variable) = part
                && !found.contains(&variable)
            {
                found.push(variable);
                pending.push(program.upper_bound(variable));
            }
            false
        });
    }
    found.sort_by_key(|variable| variable.node().map(|node| (node.ancestors().count(), node.index())));
    found
}
