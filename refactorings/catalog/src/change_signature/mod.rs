//! Changes the parameters, name, result or visibility of a method or constructor.
//!
//! ```text
//! void log(int level, String tag) { … }    →    void log(String tag, int level, boolean loud) { … }
//! log(1, "io");                                 log("io", 1, false);
//! ```
//!
//! Overloading and hidden names are left to the shared check. The hazards of its own:
//!
//! - Arguments run in another order, or not at all: `entry(words.next(), words.next())`.
//! - A method reference or a lambda still compiles, but takes the values the old way round: `Main::minus`.
//! - A removed parameter is read, perhaps only in an overriding method.
//! - A constructor is called without a word: by `super()`, or by a default constructor.
//! - A value does not survive a new type: an `int` as a `float`, `null` as an `int`.
//! - Less visibility would shut a caller or an overriding method out.

mod calls;
mod conversions;
mod declarations;
mod defaults;
mod functions;
mod parameter_list;
mod result;
mod visibility;

use jrefactor_java::{Code, Kind, Node};
use jrefactor_planning::steps::names::{self, describe};
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::steps::{hierarchy, ownership};
use jrefactor_planning::uses::Uses;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassKind, Declaration, Method, Program, formal_parameters};

use self::parameter_list::Parameter;
use crate::options::VisibilityOption;
use crate::{Refactoring, Targets, rename};

/// Change a method's parameters, name, return type or visibility, with its calls and overriders
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor change-signature Client.send --params 'body, url'                    reorder, and remove the rest
  jrefactor change-signature Client.send --params 'url, long n as count'         retype and rename
  jrefactor change-signature Client.send --params 'url, body, int retries=3'     add, and pass 3 at each call")]
pub struct Options {
    /// A method or constructor
    method: String,
    /// The whole new parameter list
    #[arg(long, value_name = "LIST")]
    params: Option<String>,
    /// The new name
    #[arg(long, value_name = "N")]
    name: Option<String>,
    /// The new return type
    #[arg(long, value_name = "T")]
    returns: Option<String>,
    /// The new visibility
    #[arg(long, value_enum)]
    visibility: Option<VisibilityOption>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let target = targets.target_preferring(&self.method, &|found| matches!(found, Declaration::Method(_)))?;
        let method = target.method(program).ok_or_else(|| target.misfit(program, "a method or constructor"))?;
        change_signature(plan, method, self)
    }
}

/// A request that has been understood.
struct Change<'p> {
    method: Method<'p>,
    node: Node<'p>,
    /// The methods that keep one signature, `method` first.
    family: Vec<Method<'p>>,
    name: String,
    parameters: Vec<Parameter<'p>>,
    result: Option<WrittenType<'p>>,
}

impl<'p> Change<'p> {
    /// Whether a parameter comes, goes or changes its place.
    fn rearranges(&self) -> bool {
        !self.parameters.iter().map(Parameter::old_position).eq((0..formal_parameters(self.node).count()).map(Some))
    }

    fn changes_parameter_types(&self) -> bool {
        self.rearranges() || self.parameters.iter().any(|parameter| parameter.type_.is_some())
    }

    fn keeps(&self, position: usize) -> bool {
        self.parameters.iter().any(|parameter| parameter.old_position() == Some(position))
    }

    fn declarations(&self) -> impl Iterator<Item = (Method<'p>, Node<'p>)> {
        self.family.iter().filter_map(|&member| Some((member, member.node()?)))
    }
}

fn change_signature<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, request: &Options) -> Planned {
    let program = plan.program();
    let change = understand(plan, method, request)?;
    let is_renamed = change.name != method.name();
    let is_reshaped = change.changes_parameter_types() || change.result.is_some();
    if is_reshaped {
        check_may_reshape(plan, &change)?;
    }
    let family: Vec<Declaration<'p>> = change.family.iter().copied().map(Declaration::Method).collect();
    let uses = if is_reshaped || request.visibility.is_some() { plan.uses_of(&family) } else { Uses::default() };
    if is_renamed {
        rename::rename(plan, family[0], &change.name)?;
    }
    declarations::rename_parameters(plan, &change)?;
    let implicit_callers = calls::implicit_callers(program, method);
    if let Some(wanted) = request.visibility {
        visibility::change(plan, &change, wanted.into(), &uses.code, &implicit_callers);
    }
    if !is_reshaped || plan.is_refused() {
        return Ok(());
    }
    let implementations = functions::implementations(program, &change.family);
    result::change(plan, &change, &uses.code, &implementations);
    if change.changes_parameter_types() {
        calls::adapt_all(plan, &change, &uses.code, &implicit_callers);
        functions::adapt_all(plan, &change, &uses.code, &implementations);
        declarations::adapt_all(plan, &change, &uses.docs);
    }
    Ok(())
}

fn understand<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, request: &Options) -> Planned<Change<'p>> {
    let program = plan.program();
    if let Options { params: None, name: None, returns: None, visibility: None, .. } = request {
        return Err(Problem::bad_request(ProblemCode::Usage, "give --params, --name, --returns or --visibility"));
    }
    request.name.as_deref().map(names::check_name).transpose()?;
    let result = request
        .returns
        .as_deref()
        .map(Code::parse_type)
        .transpose()
        .map_err(|it| Problem::bad_request(ProblemCode::InvalidType, it.message))?;
    let node = ownership::source_of(program, Declaration::Method(method), None)?;
    let name = describe(program, Declaration::Method(method));
    if node.is(Kind::Parameter) {
        let problem = Problem::wrong_target(node, format!("`{name}` is the accessor of a record's component"));
        return Err(problem.hint("`rename` renames the component"));
    }
    if method.is_constructor() && (request.name.is_some() || result.is_some()) {
        let problem = Problem::wrong_target(node, format!("the constructor `{name}` has no name or result of its own"));
        return Err(problem.hint("`rename` renames the class"));
    }
    let parameters = match &request.params {
        Some(list) => parameter_list::read(plan, method, node, list)?,
        None => parameter_list::unchanged(node),
    };
    let result = result.map(|code| WrittenType::of_result(plan, node, &code)).transpose()?;
    Ok(Change {
        method,
        node,
        family: hierarchy::family(program, method),
        name: request.name.as_deref().unwrap_or(method.name()).to_owned(),
        parameters,
        result: result.filter(|written| written.type_ != program.signature(method).result),
    })
}

fn check_may_reshape<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>) -> Planned {
    let program = plan.program();
    for &member in &change.family {
        // An overriding method may narrow its result without the others.
        if member != change.method && !change.changes_parameter_types() && !result::follows(program, change, member) {
            continue;
        }
        let node = ownership::source_of(program, Declaration::Method(member), Some(change.node))?;
        let why = match member.owner().kind() {
            ClassKind::Record if is_tied_to_components(program, member) => "follows the components of its record",
            ClassKind::Annotation if change.changes_parameter_types() => {
                "is an annotation's element, which has no parameters"
            }
            _ => continue,
        };
        return Err(Problem::wrong_target(node, format!("`{}` {why}", describe(program, Declaration::Method(member)))));
    }
    Ok(())
}

/// The canonical constructor, or an accessor.
fn is_tied_to_components<'p>(program: &Program<'p>, method: Method<'p>) -> bool {
    let (components, parameters) = (program.record_components(method.owner()), program.signature(method).parameters);
    if method.is_constructor() {
        let types = components.iter().map(|&component| program.erasure(program.field_type(component)));
        return types.eq(parameters.iter().map(|&parameter| program.erasure(parameter)));
    }
    parameters.is_empty() && components.iter().any(|component| component.name() == method.name())
}
