//! Replaces the calls of a method with its body.
//!
//! ```java
//! int square(int side) { return side * side; }      int side = roll();
//! int area = square(roll());                    →   int area = side * side;
//! ```
//!
//! The hazards, and where each is handled:
//!
//! - Another body may run: `shape.area()` where a subclass overrides it (`dispatch`).
//! - Arguments run once, in order and before the body: `square(roll())` is not `roll() * roll()`. A null receiver
//!   throws, even if the body does not use it (`operands`).
//! - The body's statements must not overtake the caller's: in `log(next(), twice(x))`, `next()` runs first, and in
//!   `ok && twice(x) > 1` they may not run at all (`expansion`).
//! - `return` ends the method, not its caller (`form`, `exits`).
//! - The body's locals may clash with the caller's, or capture the names in an argument (`naming`).
//! - `super` and enclosing instances exist only in the method's own class (`site`).
//! - A `synchronized` method holds a lock (`statements`), and `a::f` evaluates `a` at once (`reference`).
//! - Parameters and results convert: with `double half(double d)`, `half(1)` is not `1 / 2`. That is left to the shared
//!   check, as are imports, qualifiers, access and overloads.

mod callee;
mod copy;
mod dispatch;
mod exits;
mod expansion;
mod form;
mod naming;
mod operands;
mod reference;
mod site;
mod statements;
mod supply;
mod writer;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::ownership::{check_record_patterns, source_of};
use jrefactor_planning::uses::Uses;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method};

use self::callee::Callee;
use self::dispatch::Overriders;
use self::naming::Names;
use self::operands::Call;
use self::site::Site;
use self::writer::{Progress, Writer};

/// `only` is the one use to inline, if the user pointed at one.
pub fn inline_method<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, only: Option<Node<'p>>, keep: bool) -> Planned {
    let program = plan.program();
    let callee = summarize(plan, method, only)?;
    check_recursion(plan, &callee)?;
    let only = only.filter(|it| matches!(it.kind(), Kind::Call | Kind::MethodReference));
    let mut uses = match only {
        Some(call) => Uses { code: vec![call], ..Uses::default() },
        None => all_uses(plan, &callee)?,
    };
    let overriders = Overriders::of(program, method);
    let mut progress = Progress::default();
    uses.code.sort();
    for &call in &uses.code {
        if let Err(problem) = inline_call(plan, &mut progress, &callee, &overriders, call) {
            plan.report(problem);
        }
    }
    if only.is_none() && !keep && !plan.is_refused() {
        remove(plan, &callee, &uses);
    }
    Ok(())
}

fn summarize<'p>(plan: &Plan<'_, 'p>, method: Method<'p>, at: Option<Node<'p>>) -> Planned<Callee<'p>> {
    let program = plan.program();
    let declaration = source_of(program, Declaration::Method(method), at)?;
    let name = describe(program, Declaration::Method(method));
    match declaration.get(Field::Body) {
        _ if method.is_constructor() => {
            Err(Problem::wrong_target(declaration, format!("`{name}` is a constructor, which cannot be inlined")))
        }
        None => Err(Problem::wrong_target(declaration, format!("`{name}` has no body to inline"))),
        Some(body) => Ok(Callee::new(program, method, declaration, body)),
    }
}

fn check_recursion<'p>(plan: &Plan<'_, 'p>, callee: &Callee<'p>) -> Planned {
    let is_own_call = |&it: &Node<'p>| plan.program().referent(it) == Some(Declaration::Method(callee.method));
    match callee
        .body
        .descendants()
        .filter(|it| matches!(it.kind(), Kind::Call | Kind::MethodReference))
        .find(is_own_call)
    {
        Some(call) => Err(Problem::refusal(
            ProblemCode::Recursive,
            call,
            format!("cannot inline `{}`: it calls itself", callee.name),
        )),
        None => Ok(()),
    }
}

fn all_uses<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'p>) -> Planned<Uses<'p>> {
    let uses = plan.uses_of(&[Declaration::Method(callee.method)]);
    if uses.code.is_empty() && uses.doubtful.is_empty() {
        return Err(Problem::refusal(
            ProblemCode::Unused,
            callee.declaration,
            format!("nothing in the project calls `{}`", callee.name),
        ));
    }
    Ok(uses)
}

fn inline_call<'p>(
    plan: &mut Plan<'_, 'p>,
    progress: &mut Progress<'p>,
    callee: &Callee<'p>,
    overriders: &Overriders<'p>,
    node: Node<'p>,
) -> Planned {
    let program = plan.program();
    let site = Site::new(plan, callee, node)?;
    if let Some(problem) =
        site.dispatching_class(program, callee).and_then(|class| overriders.problem(program, callee, node, class))
    {
        return Err(problem);
    }
    site.check_ties(program, callee)?;
    dispatch::check_initialization(plan, callee, node);
    plan.inlining(node);
    let call = Call { program, callee, site: &site, stored: &progress.stored };
    let (expansion, choice) = (call.expansion()?, call.choice());
    let declares = expansion.needs_statements(callee.body) || !callee.locals.is_empty() || site.function.is_some();
    let names = if declares { Names::new(plan, callee, node, &progress.introduced) } else { Names::none(node) };
    Writer {
        plan,
        progress,
        callee,
        site: &site,
        expansion: &expansion,
        names,
        local_names: Vec::new(),
        passed: Vec::new(),
        captured: None,
    }
    .write(choice)
}

fn remove<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'p>, uses: &Uses<'p>) {
    dispatch::check_removal(plan, callee);
    check_record_patterns(plan, callee.method);
    for &link in uses.docs.iter().filter(|&&link| !callee.declaration.contains(link)) {
        plan.report(Problem::warning(
            ProblemCode::DanglingLink,
            link,
            format!("this refers to `{}`, which is removed", callee.name),
        ));
    }
    plan.delete(callee.declaration);
}
