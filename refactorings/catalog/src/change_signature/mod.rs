//! Changes the parameters, name, result, exceptions or visibility of a method or constructor, or a record's components.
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
//!
//! Other refactorings that add or remove a parameter describe that as a [`Change`].

pub(crate) mod bundle;
pub(crate) mod calls;
mod declarations;
mod defaults;
mod exceptions;
mod forwarding;
mod functions;
pub(crate) mod hoisted;
mod offer;
mod parameter_list;
pub(crate) mod records;
mod result;
pub(crate) mod visibility;

use jrefactor_java::{Code, Kind, Node};
use jrefactor_planning::steps::delegates::{self, Delegation};
use jrefactor_planning::steps::names::{self, describe};
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::steps::{conversions, hierarchy, lambdas, ownership};
use jrefactor_planning::uses::Uses;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassKind, Declaration, Method, Program, Type, Visibility, formal_parameters};

pub(crate) use self::forwarding::DelegateOptions;
pub(crate) use self::parameter_list::{Parameter, Source};
use crate::options::VisibilityOption;
use crate::{Refactoring, Subject, Targets, rename};

/// Change a method's parameters, name, return type, exceptions or visibility, with its calls and overriders
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor change-signature Client.send --params 'body, url'                    reorder, and remove the rest
  jrefactor change-signature Client.send --params 'url, long n as count'         retype and rename
  jrefactor change-signature Client.send --params 'url, body, int retries=3'     add, and pass 3 at each call")]
pub struct Options {
    /// A method, a constructor or a record
    method: String,
    /// The whole new parameter list; $1 is the first of the old one
    #[arg(long, value_name = "LIST")]
    params: Option<String>,
    /// The new name
    #[arg(long, value_name = "N")]
    name: Option<String>,
    /// The new return type
    #[arg(long, value_name = "T")]
    returns: Option<String>,
    /// The whole new list of exceptions; '' for none
    #[arg(long, value_name = "LIST")]
    throws: Option<String>,
    /// The new visibility
    #[arg(long, value_enum)]
    visibility: Option<VisibilityOption>,
    #[command(flatten)]
    delegate: DelegateOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        understand(plan, self.method(targets)?, self)?.carry_out(plan)
    }
}

impl Options {
    pub fn method<'p>(&self, targets: &dyn Targets<'p>) -> Planned<Method<'p>> {
        let program = targets.program();
        let target = targets.target_preferring(&self.method, &|found| matches!(found, Declaration::Method(_)))?;
        let method = target.method(program).or_else(|| records::constructor_of(program, target.declaration));
        method.ok_or_else(|| target.misfit(program, "a method, a constructor or a record"))
    }

    /// `--params` with positions in place of the old names, which a jar may lack.
    pub fn parameters_by_position<'p>(&self, program: &Program<'p>, method: Method<'p>) -> Option<String> {
        parameter_list::by_position(records::record_of(program, method).or(method.node())?, self.params.as_deref()?)
    }

    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject {
            targets: std::slice::from_ref(&self.method),
            new_name: self.name.as_deref(),
            code: [&self.params, &self.returns, &self.throws].into_iter().filter_map(Option::as_deref).collect(),
            ..Subject::default()
        }
    }
}

/// A request that has been understood.
pub(crate) struct Change<'p> {
    pub method: Method<'p>,
    /// What declares the parameters: the method, or the record whose components they are.
    pub node: Node<'p>,
    /// The methods that keep one signature, `method` first.
    pub family: Vec<Method<'p>>,
    name: String,
    pub parameters: Vec<Parameter<'p>>,
    /// A parameter that goes, and whose arguments and reads the refactoring answers for.
    pub inlined: Option<usize>,
    result: Option<WrittenType<'p>>,
    thrown: Option<Vec<Type<'p>>>,
    visibility: Option<Visibility>,
    pub delegation: Option<Delegation>,
}

impl<'p> Change<'p> {
    /// The change that leaves a method as it is.
    pub fn of(program: &Program<'p>, method: Method<'p>) -> Planned<Self> {
        let node = ownership::source_of(program, Declaration::Method(method), None)?;
        if node.is(Kind::Parameter) {
            let name = describe(program, Declaration::Method(method));
            let problem = Problem::wrong_target(node, format!("`{name}` is the accessor of a record's component"));
            return Err(problem.hint("`rename` renames the component, and `change-signature` takes the record"));
        }
        Ok(Change::at(program, method, node))
    }

    /// The change that removes a parameter, and the position of that.
    pub fn without(program: &Program<'p>, parameter: Node<'p>) -> Planned<(Self, usize)> {
        let misfit = || Problem::wrong_target(parameter, format!("`{}` is no parameter of a method", parameter.name()));
        let mut change = match parameter.parent().and_then(|owner| Some((owner, program.declared_by(owner)?))) {
            Some((_, Declaration::Method(method))) => Change::of(program, method)?,
            Some((node, record)) => {
                Change::at(program, records::constructor_of(program, record).ok_or_else(misfit)?, node)
            }
            None => return Err(misfit()),
        };
        let position = formal_parameters(change.node).position(|it| it == parameter).ok_or_else(misfit)?;
        change.parameters.remove(position);
        Ok((change, position))
    }

    fn at(program: &Program<'p>, method: Method<'p>, node: Node<'p>) -> Self {
        Change {
            method,
            node,
            family: hierarchy::family(program, method),
            name: method.name().to_owned(),
            parameters: parameter_list::unchanged(node),
            inlined: None,
            result: None,
            thrown: None,
            visibility: None,
            delegation: None,
        }
    }

    /// Whether a parameter comes, goes or changes its place.
    fn rearranges(&self) -> bool {
        !self.parameters.iter().map(Parameter::old_position).eq((0..formal_parameters(self.node).count()).map(Some))
    }

    fn changes_parameter_types(&self) -> bool {
        self.rearranges() || self.parameters.iter().any(|parameter| parameter.type_.is_some())
    }

    fn keeps(&self, position: usize) -> bool {
        self.parameters.iter().any(|parameter| parameter.old_positions().contains(&position))
    }

    /// What has a list of the parameters. A record has one, and so may its canonical constructor.
    pub fn declarations(&self) -> impl Iterator<Item = (Method<'p>, Node<'p>)> {
        let written = self.family.iter().filter_map(|&member| Some((member, member.node()?)));
        let record = self.node.is(Kind::Record).then_some((self.method, self.node));
        record.into_iter().chain(written.filter(|(_, node)| !node.is(Kind::CompactConstructor)))
    }

    pub fn carry_out(&self, plan: &mut Plan<'_, 'p>) -> Planned {
        let program = plan.program();
        let is_reshaped = self.changes_parameter_types() || self.result.is_some();
        if is_reshaped {
            check_may_reshape(plan, self)?;
        }
        let mut implicit_callers = calls::implicit_callers(program, self.method);
        let delegates = forwarding::declare(plan, self, &implicit_callers)?;
        implicit_callers.retain(|&it| !delegates::serves(plan, it));
        let family: Vec<Declaration<'p>> = self.family.iter().copied().map(Declaration::Method).collect();
        let uses = if is_reshaped || self.visibility.is_some() { plan.uses_of(&family) } else { Uses::default() };
        let is_called = !uses.code.is_empty() || !implicit_callers.is_empty() || delegates.is_some();
        parameter_list::check_values(&self.parameters, is_called)?;
        if self.name != self.method.name() {
            rename::rename(plan, family[0], &self.name)?;
        }
        declarations::rename_parameters(plan, self)?;
        if let Some(wanted) = self.visibility {
            plan.asked_visibility = Some(wanted);
            visibility::change(plan, self, wanted, &uses.code, &implicit_callers);
        }
        exceptions::change(plan, self, &implicit_callers)?;
        if is_reshaped && !plan.is_refused() {
            let implementations = lambdas::implementations(program, &self.family);
            result::change(plan, self, &uses.code, &implementations);
            if self.changes_parameter_types() {
                calls::adapt_all(plan, self, &uses.code, &implicit_callers);
                functions::adapt_all(plan, self, &uses.code, &implementations);
                declarations::adapt_all(plan, self, &uses.docs);
                records::adapt(plan, self);
            }
        }
        if let Some(delegates) = delegates {
            forwarding::finish(plan, self, &delegates);
        }
        Ok(())
    }
}

fn understand<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, request: &Options) -> Planned<Change<'p>> {
    let program = plan.program();
    if let Options { params: None, name: None, returns: None, throws: None, visibility: None, .. } = request {
        let message = "give --params, --name, --returns, --throws or --visibility";
        return Err(Problem::bad_request(ProblemCode::Usage, message));
    }
    request.name.as_deref().map(names::check_name).transpose()?;
    let result = request
        .returns
        .as_deref()
        .map(Code::parse_type)
        .transpose()
        .map_err(|it| Problem::bad_request(ProblemCode::InvalidType, it.message))?;
    let is_of_components = request.params.is_some() && request.visibility.is_none() && request.throws.is_none();
    let mut change = match records::record_of(program, method).filter(|_| is_of_components) {
        Some(record) => Change::at(program, method, record),
        None => Change::of(program, method)?,
    };
    let node = change.node;
    if method.is_constructor() && (request.name.is_some() || result.is_some()) {
        let name = describe(program, Declaration::Method(method));
        let problem = Problem::wrong_target(node, format!("the constructor `{name}` has no name or result of its own"));
        return Err(problem.hint("`rename` renames the class"));
    }
    if let Some(list) = &request.params {
        change.parameters = parameter_list::read(plan, method, node, list)?;
    }
    let result = result.map(|code| WrittenType::of_result(plan, node, &code)).transpose()?;
    Ok(Change {
        name: request.name.as_deref().unwrap_or(method.name()).to_owned(),
        result: result.filter(|written| written.type_ != program.signature(method).result),
        thrown: request.throws.as_deref().map(|list| exceptions::read(plan, node, list)).transpose()?,
        visibility: request.visibility.map(Visibility::from),
        delegation: request.delegate.delegation(),
        ..change
    })
}

fn check_may_reshape<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>) -> Planned {
    let program = plan.program();
    for &member in change.family.iter().filter(|_| !change.node.is(Kind::Record)) {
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
