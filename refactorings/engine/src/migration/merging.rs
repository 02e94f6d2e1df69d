//! A library often has the new declaration already, beside the deprecated one. The uses then go to that.

use std::collections::HashMap;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::{Delta, Plan};
use jrefactor_problems::Failure;
use jrefactor_project::Snapshot;
use jrefactor_semantics::lent::SET_ASIDE;
use jrefactor_semantics::{Class, Declaration, Method, Program, Sources, is_type_declaration};

use super::loan::TypeName;
use super::resolution;

/// Lets each field or method that a lent class would have twice be the one that it had or inherited. The check then holds the uses to
/// the real type and exceptions of that.
pub(crate) fn merge_members(plan: &mut Plan<'_, '_>) {
    let old = plan.program();
    let is_as_it_was = |node: Node<'_>| {
        let owner = |node: Node<'_>| node.ancestors().find(|&it| is_type_declaration(it)).map(NodeRef::from);
        node.is_unedited() && old.node(node.into()).is_some_and(|before| owner(before) == owner(node))
    };
    let pairs: Vec<(NodeRef, NodeRef)> = plan.with_delta(|delta| {
        let sources = delta.new.sources();
        let lent = plan.files().filter(|&(file, _)| sources.is_lent(file)).filter_map(|(file, _)| sources.ast(file));
        let classes =
            lent.flat_map(|ast| ast.root().descendants()).filter(|&it| is_type_declaration(it) && !it.is_unedited());
        let classes = classes.filter_map(|node| delta.new.class_of(node));
        let twins = classes.flat_map(|class| [twins_in(delta.new, class), new_overrides(delta, class)].concat());
        let pairs = twins.filter(|&(arrival, rival)| !is_as_it_was(arrival) && is_as_it_was(rival));
        pairs.map(|(arrival, rival)| (arrival.into(), rival.into())).collect()
    });
    for (arrival, rival) in pairs {
        merge(plan, arrival, rival);
    }
}

/// The pairs of members that Java could not tell apart, both ways round.
fn twins_in<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<(Node<'p>, Node<'p>)> {
    let methods = program.declared_methods(class).chain(program.constructors(class).iter().copied());
    let fields = program.declared_fields(class).iter().map(|&field| Declaration::Field(field));
    let mut groups = HashMap::<_, Vec<Node<'p>>>::new();
    for member in methods.map(Declaration::Method).chain(fields) {
        let parameters = match member {
            Declaration::Method(it) => {
                Some(Vec::from_iter(program.signature(it).parameters.iter().map(|&it| program.erasure(it))))
            }
            _ => None,
        };
        groups.entry((member.name(), parameters)).or_default().extend(member.node());
    }
    let pairs = groups.into_values().filter_map(|nodes| <[_; 2]>::try_from(nodes).ok());
    let mut pairs: Vec<_> = pairs.flat_map(|[one, other]| [(one, other), (other, one)]).collect();
    pairs.sort_by_key(|(one, _)| one.reference());
    pairs
}

/// The edited methods of a class that have come to override a lent one, each with that.
fn new_overrides<'n>(delta: &Delta<'_, '_, 'n>, class: Class<'n>) -> Vec<(Node<'n>, Node<'n>)> {
    let pair = |method: Method<'n>| {
        let node = method.node().filter(|node| !node.is_unedited())?;
        let Declaration::Method(before) = delta.before(Declaration::Method(method))? else { return None };
        let rival = delta.new.overridden_methods(method).into_iter().find(|it| !it.is_abstract())?.node()?;
        let is_alone = twins_in(delta.new, class).iter().all(|(twin, _)| *twin != node);
        (is_alone && delta.old.overridden_methods(before).is_empty()).then_some((node, rival))
    };
    delta.new.declared_methods(class).filter_map(pair).collect()
}

/// A copy takes the place of both, so that the check looks at all that uses either.
fn merge(plan: &mut Plan<'_, '_>, arrival: NodeRef, rival: NodeRef) -> Option<()> {
    let whole = |node: NodeRef| {
        let node = plan.node(node).filter(|node| !node.is(Kind::Parameter))?;
        Some(if node.is(Kind::Declarator) { node.parent()? } else { node }.reference())
    };
    let (target, arrival, rival) = (plan.program().node(plan.origin(arrival)?)?, whole(arrival)?, whole(rival)?);
    let copy = plan.insert(jrefactor_java::Place::After(rival), Code::copy(rival));
    plan.delete(rival);
    plan.delete(arrival);
    let declared = plan.node(copy)?.list(Field::Declarators).next().map_or(copy, NodeRef::from);
    plan.stand_in(declared, target);
    Some(())
}

/// The project with the classes that were set aside, in place of the lent ones that have taken their names.
pub(super) fn with_rivals(project: &Snapshot, rivals: &[TypeName]) -> Result<Snapshot, Failure> {
    let is_superseded = |&file: &_| {
        let (package, stem) = (project.package_of(file).unwrap_or_default(), project.file_stem(file));
        stem == SET_ASIDE || rivals.iter().any(|rival| (rival.0.as_str(), rival.1.as_str()) == (package, stem))
    };
    let merged = project.take_back(&Vec::from_iter(project.lent_files().into_iter().filter(is_superseded)))?;
    resolution::check(project, &merged, "with the library's own class of the new name")?;
    Ok(merged)
}
