//! Turns code that does what a method's body does into a call of that method.
//!
//! ```java
//! static int mean(int a, int b) { return (a + b) / 2; }
//! print((low + 10) / 2);                             =>    print(mean(low, 10));
//! ```
//!
//! The search is that of `extract method --all`. Its own hazards:
//! - A subclass overrides the method, so that a call may run another body.
//! - The method is `synchronized`, or its class has initialisers with effects, and a call would do more than the code.
//! - The code works on another object, which may be null: `count++; other.n = 0;` counts before it throws.

mod body;
mod offer;

use jrefactor_java::{Code, Field, FileId, Kind, Node};
use jrefactor_planning::steps::hierarchy::{is_virtual, subclasses};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::ownership;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program};

use self::body::Body;
use crate::extract::method::{Duplicate, Receiver};
use crate::{Refactoring, Targets};

/// Turn code that does what a method's body does into a call of it
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor replace-duplicates Texts.pad --in src/main/java")]
pub struct Options {
    /// A method with a body
    #[arg(value_name = "METHOD")]
    method: String,
    /// A file or folder to search; may be repeated [default: the method's own file]
    #[arg(long = "in", value_name = "PATH")]
    paths: Vec<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = targets.target_preferring(&self.method, &|it| matches!(it, Declaration::Method(_)))?;
        let method = target.method(plan.program()).filter(|it| !it.is_constructor());
        let method = method.ok_or_else(|| target.misfit(plan.program(), "a method"))?;
        let node = ownership::source_of(plan.program(), Declaration::Method(method), None)?;
        let mut files = self.paths.iter().map(|it| targets.files_under(it)).collect::<Planned<Vec<_>>>()?.concat();
        files.extend(self.paths.is_empty().then(|| node.file()));
        files.sort_unstable();
        files.dedup();
        replace_duplicates(plan, method, node, files)
    }
}

fn replace_duplicates<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, node: Node<'p>, files: Vec<FileId>) -> Planned {
    let program = plan.program();
    let name = describe(program, Declaration::Method(method));
    let body = Body::of(plan, method, node)?;
    let duplicates = body.duplicates(plan, &roots(program, node, files));
    let overriders = if duplicates.is_empty() { Vec::new() } else { overriders(program, method) };
    let overrider = |duplicate: &Duplicate<'p>| {
        let class = duplicate.receiver.as_ref()?.class(program)?;
        overriders.iter().copied().find(|&it| program.is_subclass(it, class))
    };
    let are_all_left = duplicates.iter().all(|it| overrider(it).is_some());
    for duplicate in &duplicates {
        let Some(class) = overrider(duplicate) else {
            let call = call_code(plan, method, duplicate);
            duplicate.replace(plan, call)?;
            continue;
        };
        let message = format!("a call of `{name}` here may run the method of `{class}`");
        let problem = match are_all_left {
            true => Problem::refusal(ProblemCode::Overridden, duplicate.first(), message),
            false => Problem::warning(ProblemCode::OccurrenceLeft, duplicate.first(), message),
        };
        plan.report(problem.and_maybe_at(class.node(), "it is overridden here"));
    }
    if duplicates.is_empty() {
        let problem = Problem::refusal(ProblemCode::NoChange, node, format!("no code can become a call of `{name}`"));
        return Err(problem.hint("--in names other files or folders to search"));
    }
    Ok(())
}

/// The files that may be edited and may call the method. Only those are parsed that have its longest member name.
fn roots<'p>(program: &Program<'p>, method: Node<'p>, mut files: Vec<FileId>) -> Vec<Node<'p>> {
    let sources = program.sources();
    let code = method.list(Field::Body).flat_map(Node::descendants);
    let word = code.filter(|it| it.is(Kind::Call)).map(Node::name).max_by_key(|it| it.len());
    if let Some(word) = word.filter(|_| files.len() > 1) {
        let mentioning: rustc_hash::FxHashSet<_> = sources.files_mentioning(&[word]).into_iter().collect();
        files.retain(|it| mentioning.contains(it));
    }
    files.retain(|&it| !sources.is_generated(it) && sources.barrier_to_file(it, method.file()).is_none());
    files.into_iter().filter_map(|it| Some(sources.ast(it)?.root())).collect()
}

/// The classes in which the method has another body.
fn overriders<'p>(program: &Program<'p>, method: Method<'p>) -> Vec<Class<'p>> {
    let may_be_overridden = is_virtual(method) && !method.modifiers().is_final;
    let mut classes = if may_be_overridden { subclasses(program, &[method.owner()]) } else { Vec::new() };
    classes.retain(|&class| program.implementation(class, method) != Some(method));
    classes
}

fn call_code<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, duplicate: &Duplicate<'p>) -> Code {
    let (program, owner) = (plan.program(), method.owner());
    let mut around = program.enclosing_class(duplicate.first()).into_iter().flat_map(Class::and_enclosing);
    let is_in_scope = around.any(|it| it == owner || !owner.is_interface() && program.is_subclass(it, owner));
    let receiver = match &duplicate.receiver {
        Some(Receiver::Value(uses)) => uses.first().map(|&it| Code::moved(it)),
        Some(Receiver::Own(_)) => None,
        None => (!is_in_scope).then(|| plan.class_receiver(owner)),
    };
    let call = Code::call(receiver, method.name(), duplicate.argument_codes(plan));
    plan.denoting(Declaration::Method(method), call)
}
