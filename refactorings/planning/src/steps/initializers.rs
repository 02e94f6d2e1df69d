//! A variable's initialiser in the place of a use.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_semantics::{Declaration, Type, enclosing_member};

use super::statements::anchor_of;
use super::variable_names;
use crate::Plan;

/// Puts a copy of the value of a variable of this type in the place of each use: `{1, 2}` becomes `new int[] {1, 2}`.
/// The check adds the cast or the type arguments that the declaration had made needless.
pub fn put_at<'p>(plan: &mut Plan<'_, 'p>, uses: &[Node<'p>], value: Node<'p>, type_: Type<'p>) {
    let mut given = Vec::new();
    for (index, &place) in uses.iter().enumerate() {
        let mut code = Code::original(value);
        if value.is(Kind::ArrayInitializer) {
            code = new_array(plan, type_, code);
        }
        let copy = plan.replace(place, code);
        for variable in value.descendants().filter(|&it| clashes(plan, it, place, &uses[..index])).collect::<Vec<_>>() {
            let around = enclosing_member(place).unwrap_or(place);
            let is_taken = |name: &str| {
                given.iter().any(|it| it == name)
                    || [around, value].iter().any(|&code| variable_names::is_taken_in(plan.program(), code, name))
            };
            let name = variable_names::unused(variable.name(), is_taken);
            rename(plan, copy, value, variable, &name);
            given.push(name);
        }
    }
}

/// Whether a node of the value declares a variable whose name is taken at a use, if only by an earlier copy.
fn clashes<'p>(plan: &Plan<'_, 'p>, variable: Node<'p>, place: Node<'p>, earlier: &[Node<'p>]) -> bool {
    let program = plan.program();
    let is_visible = || {
        let found = program.lookup_variable(place, variable.name()).map(|it| it.declaration);
        matches!(found, Ok(Declaration::Local(other)) if other != variable)
    };
    let follows_copy = || earlier.iter().any(|&it| anchor_of(it).is_some_and(|anchor| anchor.contains(place)));
    matches!(program.declared_by(variable), Some(Declaration::Local(_)))
        && variable.name() != "_"
        && (is_visible() || variable.is(Kind::TypePattern) && follows_copy())
}

fn rename<'p>(plan: &mut Plan<'_, 'p>, copy: NodeRef, value: Node<'p>, variable: Node<'p>, name: &str) {
    let (program, counterparts) = (plan.program(), plan.counterparts(copy));
    let mentions =
        value.descendants().filter(|&it| it == variable || program.referent(it) == Some(Declaration::Local(variable)));
    for word in mentions.filter_map(|it| counterparts.get(&it.get(Field::Name)?.reference())) {
        plan.replace(*word, name);
    }
}

/// `new int[] {1, 2}`, from an array type and an `ArrayInitializer`.
pub fn new_array<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, initializer: Code) -> Code {
    let levels: Vec<_> = std::iter::successors(Some(type_), |it| it.component()).collect();
    let dimensions = levels[1..].iter().map(|_| Code::of(Kind::Dimension));
    Code::of(Kind::NewArray)
        .with_optional(Field::Type, plan.type_code(levels[levels.len() - 1]))
        .with(Field::Dimensions, Code::list(dimensions))
        .with(Field::Initializer, initializer)
}
