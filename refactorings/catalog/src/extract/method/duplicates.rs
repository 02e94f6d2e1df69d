//! Finds the code in the class that a call of the new method can replace too.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_semantics::{Declaration, Matcher, Program, are_alike, jumps_out_of};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::is_needed_as_constant;
use super::exits::Exit;
use super::extraction::Extraction;
use super::fragment::Fragment;
use super::host::Host;
use super::signature::{Signature, result_of};

/// For each local of the selection, the one in its place in a duplicate.
type Renaming<'p> = FxHashMap<Node<'p>, Node<'p>>;

/// Each duplicate has the method's parameters, in their order.
pub(super) fn find<'p>(
    plan: &Plan<'_, 'p>,
    model: &Extraction<'p>,
    signature: &Signature<'p>,
    host: &Host<'p>,
) -> Vec<Extraction<'p>> {
    let program = plan.program();
    let Some(class) = host.class.node() else { return Vec::new() };
    let mut taken: FxHashSet<_> = model.fragment.descendants().collect();
    let mut found = Vec::new();
    for (fragment, renaming) in look_alikes(plan, model, class) {
        let is_free = fragment.descendants().all(|it| !taken.contains(&it));
        let is_in_reach = host.can_be_called_at(program, fragment.first());
        let Some(own_host) = Host::of(program, fragment.first()).ok().filter(|_| is_free && is_in_reach) else {
            continue;
        };
        // What a local class captures is an argument like any other here.
        let mut site = Extraction::of(program, fragment, &Host { is_static: true, ..own_host });
        let same_result =
            || result_of(program, &site, host).is_ok_and(|it| program.is_same_type(it, signature.result).is_yes());
        let needs_result = site.output.is_some()
            || !matches!(
                (&site.fragment, site.exit),
                (Fragment::Statements(_) | Fragment::Step(_), Exit::FallsThrough)
            );
        if site.problems.is_empty() && (!needs_result || same_result()) && fits(program, model, &site, &renaming) {
            site.parameters = model.parameters.iter().map(|it| *renaming.get(it).unwrap_or(it)).collect();
            taken.extend(site.fragment.descendants());
            found.push(site);
        }
    }
    found
}

fn look_alikes<'p>(plan: &Plan<'_, 'p>, model: &Extraction<'p>, class: Node<'p>) -> Vec<(Fragment<'p>, Renaming<'p>)> {
    let (program, parts) = (plan.program(), model.fragment.parts());
    let mut found = Vec::new();
    if let Fragment::Value(value) = &model.fragment {
        let twins = value.with_twins(program, class).into_iter();
        found.extend(twins.map(|twin| (Fragment::Value(twin), Renaming::default())));
    }
    if matches!(model.fragment, Fragment::Value(Occurrence::Operands(_))) {
        return found;
    }
    for first in class.descendants().filter(|it| it.kind() == parts[0].kind()) {
        let run: Vec<_> = match first.container().filter(|it| it.is(Kind::List)) {
            Some(list) => list.children().skip(first.index()).take(parts.len()).collect(),
            None if first.kind().is_statement() => continue,
            None => vec![first],
        };
        let Some(renaming) = renaming(program, &parts, &run) else { continue };
        let fragment = match model.fragment {
            Fragment::Statements(_) => Some(Fragment::Statements(run)),
            _ => Fragment::of_expression(plan, first).ok(),
        };
        found.extend(fragment.map(|fragment| (fragment, renaming)));
    }
    found
}

/// The pairs of locals, if the two are written alike but for those, and all else that they name is the same.
fn renaming<'p>(program: &Program<'p>, model: &[Node<'p>], other: &[Node<'p>]) -> Option<Renaming<'p>> {
    let mut renamer = Renamer { program, forth: Renaming::default(), back: Renaming::default() };
    are_alike(&mut renamer, model.iter().copied(), other.iter().copied()).then_some(renamer.forth)
}

/// Pairs the locals of two pieces of code one to one.
struct Renamer<'a, 'p> {
    program: &'a Program<'p>,
    forth: Renaming<'p>,
    back: Renaming<'p>,
}

impl<'p> Matcher<'p> for Renamer<'_, 'p> {
    fn agree(&mut self, one: Node<'p>, other: Node<'p>) -> bool {
        let program = self.program;
        match (local_of(program, one), local_of(program, other)) {
            (Some(a), Some(b)) => {
                let is_consistent = *self.forth.entry(a).or_insert(b) == b && *self.back.entry(b).or_insert(a) == a;
                is_consistent && program.is_same_type(program.type_of(a), program.type_of(b)).is_yes()
            }
            (None, None) => program.resolve(one) == program.resolve(other) || is_label(program, one),
            _ => false,
        }
    }

    /// The name of a local does not count.
    fn children(&self, node: Node<'p>) -> impl DoubleEndedIterator<Item = Node<'p>> {
        node.children().filter(move |child| !child.is(Kind::Text) || local_of(self.program, node).is_none())
    }
}

/// The local that a node names or declares.
fn local_of<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Node<'p>> {
    match if node.is(Kind::Name) { program.referent(node) } else { program.declared_by(node) } {
        Some(Declaration::Local(variable)) => Some(variable),
        _ => None,
    }
}

/// Labels are compared by their names.
fn is_label<'p>(program: &Program<'p>, node: Node<'p>) -> bool {
    matches!(program.referent(node), Some(Declaration::Label(_)))
}

/// Whether the method has all that the duplicate needs, and the duplicate can give it all that it takes.
fn fits<'p>(program: &Program<'p>, model: &Extraction<'p>, site: &Extraction<'p>, renaming: &Renaming<'p>) -> bool {
    let renamed = |variable: Node<'p>| *renaming.get(&variable).unwrap_or(&variable);
    let arguments: Vec<_> = model.parameters.iter().map(|&it| renamed(it)).collect();
    // The method sees what its class captures, so that cannot be another variable in the duplicate.
    let is_captured = |variable: Node<'p>| {
        !model.fragment.contains(variable) && model.shared.iter().all(|it| it.variable != variable)
    };
    let has_value =
        |&variable: &Node<'p>| site.shared.iter().any(|it| it.variable == variable && it.is_assigned_before);
    let is_same_exit = match (model.exit, site.exit) {
        (Exit::Jumps(_) | Exit::FallsThrough, Exit::Jumps(_) | Exit::FallsThrough) => true,
        (one, other) => std::mem::discriminant(&one) == std::mem::discriminant(&other),
    };
    let jumps = |it: &Extraction<'p>| jumps_out_of(&it.fragment.parts()).len();
    let is_value = |it: &Extraction<'p>| matches!(it.fragment, Fragment::Value(_));
    is_same_exit
        && jumps(model) == jumps(site)
        && is_value(model) == is_value(site)
        && site.output.is_none_or(|output| model.output.map(renamed) == Some(output))
        && site.parameters.iter().all(|&it| {
            arguments.contains(&it)
                || is_captured(it) && model.fragment.descendants().any(|node| local_of(program, node) == Some(it))
        })
        && renaming.iter().all(|(&from, &to)| from == to || !is_captured(from))
        && renaming.iter().all(|(&from, &to)| from == to || model.fragment.contains(from) == site.fragment.contains(to))
        && arguments.iter().all(has_value)
        && site.constants == model.constants
        && !relies_on_constant(program, &site.fragment)
}

fn relies_on_constant<'p>(program: &Program<'p>, fragment: &Fragment<'p>) -> bool {
    match fragment {
        Fragment::Value(value) => is_needed_as_constant(program, value.node()),
        _ => fragment.parts().iter().flat_map(|it| it.list(Field::Declarators)).any(|it| program.is_constant(it)),
    }
}
