//! Gives a member type, or a second type of a file, a file of its own.
//!
//! ```text
//! class Bank {                                 class Teller {
//!     int fee;                                     private final Bank bank;
//!     class Teller {                      →        Teller(Bank bank) { this.bank = bank; }
//!         int quote() { return fee; }              int quote() { return bank.fee; }
//!     }                                        }
//! }
//! ```
//!
//! Names, imports and visibility follow through the shared check. The other hazards are those of
//! [`jrefactor_planning::steps::nesting`]:
//!
//! - The outer instance is there before the initialisers and the superclass's constructor run, and a field is not.
//! - `outer.new Teller()` fails at once for null.
//! - The type parameters of the outer class are part of the type.
//! - A sealed type may permit its subtypes only by sharing their file.

use jrefactor_java::{Code, Field, Location, Node};
use jrefactor_planning::steps::nesting::{self, permits};
use jrefactor_planning::steps::{names, new_types, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};

use crate::{Refactoring, Targets};

/// Give a member type, or a second type of a file, a file of its own
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-top-level Bank.Teller --outer bank")]
pub struct Options {
    /// The type
    #[arg(value_name = "TYPE")]
    target: String,
    /// The name for the outer instance, if the class uses it [default: after the outer class]
    #[arg(long, value_name = "NAME")]
    outer: Option<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        self.outer.as_deref().map(names::check_name).transpose()?;
        let class = targets.class_preferring(&self.target, &|it| it.nesting() == Nesting::Member)?;
        let node = named_type(program, class)?;
        let location = Location { beside: node.file(), package: class.package().to_owned(), stem: node.name().into() };
        if class.nesting() == Nesting::Member {
            new_types::check_name(program, class.name(), node).map_err(|it| it.hint("rename one of them first"))?;
        } else if program.sources().file_stem(node.file()) == class.name() {
            return Err(Problem::refusal(ProblemCode::NoChange, node, format!("`{class}` has its own file already")));
        } else if node.ast().root().list(Field::Members).all(|it| it == node || !is_type_declaration(it)) {
            plan.rename_file(node.file(), location);
            return Ok(());
        }
        nesting::make_top_level(plan, class, self.outer.as_deref());
        permits::write_out(plan, &[node]);
        new_types::create_at(plan, location, Code::moved(node));
        Ok(())
    }
}

/// The declaration of a type of the project that has a full name.
pub(crate) fn named_type<'p>(program: &Program<'p>, class: Class<'p>) -> Planned<Node<'p>> {
    let node = ownership::source_of(program, Declaration::Class(class), None)?;
    if class.and_enclosing().any(|it| matches!(it.nesting(), Nesting::Local | Nesting::Anonymous)) {
        let problem = Problem::wrong_target(node, format!("`{class}` is, or lies in, a local or anonymous class"));
        return Err(problem.hint("make that class a member first, with `convert to-nested`"));
    }
    if !class.outermost().node().is_some_and(is_type_declaration) {
        return Err(Problem::wrong_target(node, format!("`{class}` belongs to a compact source file")));
    }
    Ok(node)
}
