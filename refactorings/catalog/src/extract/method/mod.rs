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

mod call;
mod constants;
mod declaration;
mod duplicates;
mod exits;
mod extraction;
mod fragment;
mod host;
mod signature;

use jrefactor_planning::steps::names::check_name;
use jrefactor_planning::{Plan, Planned, Selection};

use self::call::Callee;
use self::extraction::Extraction;
use self::fragment::Fragment;
use self::host::Host;
use self::signature::Signature;
use crate::options::SelectionOptions;
use crate::{Refactoring, Targets};

/// Turn statements or an expression into a method
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract method src/Car.java:12-14 --name checkTyres")]
pub struct Options {
    #[command(flatten)]
    selection: SelectionOptions,
    /// The method's name
    #[arg(long, value_name = "N")]
    name: String,
    /// Also replace duplicates in the class
    #[arg(long)]
    all: bool,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        extract_method(plan, &targets.selection(&self.selection)?, &self.name, self.all)
    }
}

/// With `all`, code elsewhere in the class that differs only in the names of its locals becomes a call too.
fn extract_method<'p>(plan: &mut Plan<'_, 'p>, selection: &Selection<'p>, name: &str, all: bool) -> Planned {
    check_name(name)?;
    let program = plan.program();
    let fragment = Fragment::selected(plan, selection)?;
    let host = Host::of(program, fragment.first())?;
    let extraction = Extraction::of(program, fragment, &host);
    extraction.problems.iter().for_each(|problem| plan.report(problem.clone()));
    if plan.is_refused() {
        return Ok(());
    }
    let signature = Signature::of(program, &extraction, &host)?;
    let duplicates = if all { duplicates::find(plan, &extraction, &signature, &host) } else { Vec::new() };
    let callee = Callee { name, promise: plan.promise(), signature: &signature, host: &host };
    call::write(plan, &callee, &extraction)?;
    declaration::write(plan, &callee, &extraction)?;
    for duplicate in &duplicates {
        call::write(plan, &callee, duplicate)?;
        if let Fragment::Statements(statements) = &duplicate.fragment {
            statements[1..].iter().for_each(|&statement| plan.delete(statement));
        }
    }
    Ok(())
}
