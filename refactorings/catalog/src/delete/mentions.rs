//! What names a declaration without using it: imports, `permits` and doc comments.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::uses::{self, Uses};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};
use rustc_hash::FxHashSet;

use super::removal::{Removal, Removals};

/// The import that a name is part of.
pub(super) fn import_of(name: Node<'_>) -> Option<Node<'_>> {
    name.ancestors().find(|it| !it.kind().is_type()).filter(|it| it.kind().is_import())
}

/// The import or the entry of `permits` that a name is part of, which goes with what it names.
pub(super) fn item_of(name: Node<'_>) -> Option<Node<'_>> {
    let mut types = std::iter::once(name).chain(name.ancestors()).take_while(|it| it.kind().is_type());
    import_of(name).or_else(|| types.find(|it| it.role() == Some(Field::Permits)))
}

pub(super) fn remove<'p>(plan: &mut Plan<'_, 'p>, removals: &Removals<'p>, removal: &Removal<'p>, uses: &Uses<'p>) {
    let program = plan.program();
    // One that also brings in an overload stays.
    let is_spent = |&import: &Node<'p>| {
        let is_gone = |member: &Declaration<'p>| member.node().is_some_and(|it| removals.take(it));
        program.imported_members(import).is_ok_and(|members| members.iter().all(is_gone))
    };
    let items = uses.code.iter().filter_map(|&it| item_of(it));
    for item in items.chain(uses.static_imports.iter().copied().filter(is_spent)) {
        delete_once(plan, removals, item);
    }
    let name = describe(program, removal.declaration);
    for &link in uses.docs.iter().filter(|&&it| !removals.take(it) && !removals.take_file(it.ast().root())) {
        let message = format!("this doc comment refers to `{name}`, which goes");
        plan.report(Problem::warning(ProblemCode::DanglingLink, link, message));
    }
}

/// A package without a type cannot be imported or exported.
pub(super) fn leave_empty_packages<'p>(plan: &mut Plan<'_, 'p>, removals: &Removals<'p>) {
    let program = plan.program();
    let units = removals.outermost().map(|it| it.node.ast().root()).filter(|&it| removals.take_file(it));
    let mut seen = FxHashSet::default();
    let packages = units.map(|it| program.package_of(it)).filter(|&it| !it.is_empty() && seen.insert(it));
    for package in packages.filter(|it| is_emptied(program, removals, it)) {
        for line in uses::find(program, &[Declaration::Package(package)]).code.into_iter().filter_map(Node::parent) {
            match line.kind() {
                Kind::OnDemandImport => delete_once(plan, removals, line),
                Kind::Exports => {
                    let message = format!("the package `{package}` would be empty, and is exported here");
                    plan.report(Problem::refusal(ProblemCode::StillUsed, line, message));
                }
                _ => {}
            }
        }
    }
}

fn is_emptied<'p>(program: &Program<'p>, removals: &Removals<'p>, package: &str) -> bool {
    let sources = program.sources();
    let is_empty = |unit: Node<'p>| unit.list(Field::Members).len() == 0 || removals.take_file(unit);
    sources.files_in_package(package).into_iter().all(|file| sources.ast(file).is_some_and(|it| is_empty(it.root())))
}

fn delete_once<'p>(plan: &mut Plan<'_, 'p>, removals: &Removals<'p>, item: Node<'p>) {
    let goes_anyway = removals.take(item) || removals.take_file(item.ast().root());
    if !goes_anyway && plan.node(item).is_some_and(Node::is_attached) {
        plan.delete(item);
    }
}
