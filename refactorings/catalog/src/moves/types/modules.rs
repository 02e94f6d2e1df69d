//! The `exports` and `opens` lines of the module that types move in.

use jrefactor_java::{Code, Field, FileId, Kind, Node, Place};
use jrefactor_planning::steps::packages::{path_of, reaches_as_many};
use jrefactor_planning::{Plan, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

use super::{Destination, types_of};

/// Keeps the types within reach of the modules that could reach them, and drops the lines of a package left empty.
pub fn follow<'p>(plan: &mut Plan<'_, 'p>, types: &[Node<'p>], to: Destination<'_, 'p>) {
    let program = plan.program();
    let mut modules: Vec<Node<'p>> = types.iter().filter_map(|node| program.module_of(node.file())).collect();
    modules.sort_unstable_by_key(|module| module.file());
    modules.dedup();
    let other = to.root.map(|root| program.module_of(root.file()));
    for kind in [Kind::Exports, Kind::Opens] {
        for &module in &modules {
            match other.filter(|&it| it != Some(module)) {
                Some(other) => change_module(plan, module, other, kind, types, to.package),
                None => follow_directives(plan, module, kind, types, to.package),
            }
        }
    }
}

/// The new module makes the types available as the old one did, and to the old one too.
fn change_module<'p>(
    plan: &mut Plan<'_, 'p>,
    old: Node<'p>,
    new: Option<Node<'p>>,
    kind: Kind,
    types: &[Node<'p>],
    package: &str,
) {
    let program = plan.program();
    let is_theirs = |it: &Node<'p>| it.is(kind) && types.iter().any(|&node| program.package_of(node) == path_of(*it));
    let directives: Vec<Node<'p>> = old.list(Field::Directives).filter(is_theirs).collect();
    let is_needed = !directives.is_empty() || (kind == Kind::Exports && is_used_by_those_who_stay(program, types));
    let list = new.and_then(|it| plan.node(it)?.get(Field::Directives)).filter(|_| is_needed);
    let lacking = list.filter(|list| !list.children().any(|it| it.is(kind) && path_of(it) == package));
    if let Some(list) = lacking.map(Node::reference) {
        let name = plan.denoting(jrefactor_planning::Meaning::Any, Code::dotted_type(package));
        plan.insert(Place::Last(list), Code::of(kind).with(Field::Path, name));
    }
    directives
        .into_iter()
        .filter(|&it| is_left_empty(program, old, &path_of(it), types))
        .for_each(|it| plan.delete(it));
}

fn is_used_by_those_who_stay<'p>(program: &Program<'p>, types: &[Node<'p>]) -> bool {
    uses_of(program, types).into_iter().any(|it| types.iter().all(|node| node.file() != it.file()))
}

fn uses_of<'p>(program: &Program<'p>, types: &[Node<'p>]) -> Vec<Node<'p>> {
    let classes: Vec<_> = types.iter().filter_map(|&node| program.class_of(node)).map(Declaration::Class).collect();
    uses::find(program, &classes).code
}

fn follow_directives<'p>(plan: &mut Plan<'_, 'p>, module: Node<'p>, kind: Kind, types: &[Node<'p>], package: &str) {
    let program = plan.program();
    let directives = || module.list(Field::Directives).filter(move |directive| directive.is(kind));
    let present = directives().find(|&directive| path_of(directive) == package);
    let mut model = present;
    for directive in directives() {
        let old = path_of(directive);
        let leaving: Vec<Node<'p>> = types.iter().copied().filter(|&node| program.package_of(node) == old).collect();
        if leaving.is_empty() {
            continue;
        }
        let is_needed = kind == Kind::Opens || leaving.iter().any(|node| node.has_modifier(Kind::Public));
        let is_emptied = is_left_empty(program, module, &old, types);
        if is_needed && model.is_none() {
            model = Some(directive);
            let line = if is_emptied {
                directive.into()
            } else {
                plan.insert(Place::After(directive.into()), Code::like(directive))
            };
            if let Some(path) = plan.node(line).and_then(|line| line.get(Field::Path)).map(Node::reference) {
                let name = plan.denoting(jrefactor_planning::Meaning::Any, Code::dotted_type(package));
                plan.replace(path, name);
            }
            continue;
        }
        if let Some(model) = model.filter(|&model| is_needed && !reaches_as_many(model, directive)) {
            let message = format!("`{package}` is available to fewer modules than `{old}`");
            let problem = if kind == Kind::Exports && is_used_by_other_module(program, &leaving) {
                Problem::risk
            } else {
                Problem::warning
            };
            plan.report(
                problem(ProblemCode::ModuleAccess, model, message).and_at(directive, "the types come from here"),
            );
        }
        if is_emptied {
            plan.delete(directive);
        }
    }
}

fn is_used_by_other_module<'p>(program: &Program<'p>, types: &[Node<'p>]) -> bool {
    uses_of(program, types).iter().any(|it| program.sources().distance(types[0].file(), it.file()) > 0)
}

fn is_left_empty<'p>(program: &Program<'p>, module: Node<'p>, package: &str, leaving: &[Node<'p>]) -> bool {
    let sources = program.sources();
    // A module's classes may lie in other source roots than its declaration, as for a multi-release jar.
    let is_ours = |&file: &FileId| {
        sources.distance(module.file(), file) == 0
            || (program.module_of(file).is_none_or(|it| it == module)
                && sources.barrier_to_file(module.file(), file).is_none())
    };
    let mut files = sources.files_in_package(package).into_iter().filter(is_ours);
    files.all(|file| sources.ast(file).is_some_and(|ast| types_of(ast.root()).all(|node| leaving.contains(&node))))
}
