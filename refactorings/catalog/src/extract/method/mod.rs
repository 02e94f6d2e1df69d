//! Turns statements, or an expression, into a method.
//!
//! ```java
//! int total = 0;                                   int total = sum(prices);
//! for (int price : prices) total += price;   =>    print(total);
//! print(total);
//! ```
//!
//! Its own hazards:
//! - A method has one result: `a++; b++;` cannot move if both are read afterwards, if only in a loop's next round.
//! - It has none when it throws: in `try { «n = 1; run(); n = 2;» } finally { log(n); }` the `1` would be lost.
//! - A jump cannot leave it: `if (done) return 0;` would end only the new method.
//! - A call is no constant: a field that it initialises is no longer compiled into its users.
//! - An argument is evaluated first, and once: `next() * next()` is no duplicate of `side * side`.
//! - Several selections pass the statements between them, which may see what they do.

mod arguments;
mod call;
mod constants;
mod declaration;
mod duplicates;
mod exits;
mod extraction;
mod fragment;
mod host;
mod instances;
mod likeness;
mod runs;
mod signature;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::check_name;
use jrefactor_planning::steps::statements;
use jrefactor_planning::{Plan, Planned, Selection};
use jrefactor_semantics::{Class, Declaration, Program};

use self::call::Callee;
pub(crate) use self::duplicates::{Callable, Duplicate, Model};
pub(crate) use self::exits::Exit;
pub(crate) use self::extraction::Extraction;
pub(crate) use self::fragment::Fragment;
pub(crate) use self::host::Host;
pub(crate) use self::likeness::Receiver;
use self::signature::Signature;
pub(crate) use self::signature::allowed_at;
use crate::arrangement::NewMemberOptions;
use crate::options::SelectionOptions;
use crate::{Refactoring, Targets};

/// Turn statements or an expression into a method
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract method src/Car.java:12-14 --name checkTyres")]
pub struct Options {
    #[command(flatten)]
    selection: SelectionOptions,
    /// More statements of the same block
    #[arg(value_name = "SELECTION", conflicts_with = "matching")]
    more: Vec<String>,
    /// The method's name
    #[arg(long, value_name = "N")]
    name: String,
    /// Also replace duplicates in the class
    #[arg(long)]
    all: bool,
    /// Make the method static; it takes `this`, or the values of its fields, if it needs them
    #[arg(long = "static")]
    is_static: bool,
    /// Make it a static method of this class
    #[arg(long = "in", value_name = "TYPE")]
    class: Option<String>,
    #[command(flatten)]
    member: NewMemberOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let selections = self.selections(program, targets)?;
        let class = self.class.as_ref().map(|it| targets.class(it)).transpose()?;
        check_name(&self.name)?;
        let fragment = match &selections[..] {
            [only] => Fragment::selected(plan, only)?,
            several => Fragment::of_statements(plan, &runs::statements_of(several)?)?,
        };
        self.extract(plan, fragment, class)?;
        if let [only] = &selections[..]
            && !plan.is_refused()
            && is_whole_block(program, only)
        {
            statements::unwrap_block(plan, only.first().into());
        }
        self.member.apply(plan, targets)
    }
}

impl Options {
    fn selections<'p>(&self, program: &Program<'p>, targets: &dyn Targets<'p>) -> Planned<Vec<Selection<'p>>> {
        let first = targets.selection_among(&self.selection, &|first, other| {
            let class = program.enclosing_class(first.first()).and_then(Class::node);
            self.all && class.is_some_and(|it| it.contains(other.first()))
        });
        let at =
            |place: &String| targets.selection(&SelectionOptions { place: place.clone(), ..self.selection.clone() });
        std::iter::once(first).chain(self.more.iter().map(at)).collect()
    }

    fn extract<'p>(&self, plan: &mut Plan<'_, 'p>, fragment: Fragment<'p>, class: Option<Class<'p>>) -> Planned {
        let program = plan.program();
        let (mut host, mut supplies) = (Host::of(program, fragment.first())?, Vec::new());
        if self.is_static || class.is_some() {
            host = host.into_static(plan, class, fragment.first())?;
            supplies = instances::supplies(plan, &fragment)?;
        }
        let extraction = Extraction::of(program, fragment, &host);
        extraction.problems.iter().for_each(|problem| plan.report(problem.clone()));
        if plan.is_refused() {
            return Ok(());
        }
        let signature = Signature::of(program, &extraction, &host, &supplies)?;
        let callee = Callee { name: &self.name, promise: plan.promise(), signature: &signature, host: &host, supplies };
        let duplicates = if self.all { callee.duplicates(plan, &extraction) } else { Vec::new() };
        let arguments = extraction.parameters.iter().map(|&it| call::name_of(plan, it)).collect();
        let code = callee.call(plan, &extraction, arguments)?;
        call::write(plan, &extraction, code)?;
        declaration::write(plan, &callee, &extraction)?;
        for duplicate in &duplicates {
            let arguments = duplicate.argument_codes(plan);
            let code = callee.call(plan, &duplicate.site, arguments)?;
            duplicate.replace(plan, code)?;
        }
        Ok(())
    }
}

/// Whether a selection is a block with its braces, which the call then replaces. The braces of a lambda may say which
/// overload takes it.
fn is_whole_block<'p>(program: &Program<'p>, selection: &Selection<'p>) -> bool {
    let is_overloaded = |call: Node<'p>| match program.referent(call) {
        Some(Declaration::Method(it)) if it.is_constructor() => program.constructors(it.owner()).len() > 1,
        Some(Declaration::Method(it)) => program.member_methods(it.owner(), it.name()).len() > 1,
        _ => true,
    };
    let block = selection.first();
    match block.kind() {
        _ if matches!(selection, Selection::Statements(all) if all.len() > 1) => false,
        Kind::LambdaBlock => {
            !matches!(block.parent().and_then(Node::place), Some((call, Field::Arguments)) if is_overloaded(call))
        }
        kind => kind == Kind::Block,
    }
}
