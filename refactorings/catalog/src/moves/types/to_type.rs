//! Moves member types to a type. An inner class becomes static first, since its outer instance stays behind.

use jrefactor_java::{Code, Kind, Node};
use jrefactor_planning::steps::nesting::{self, permits};
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{members, modifiers, ownership, statics};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Class, Declaration, Nesting, Program, Visibility};

pub fn move_to_type<'p>(plan: &mut Plan<'_, 'p>, classes: &[Class<'p>], to: Class<'p>) -> Planned {
    let program = plan.program();
    let destination = ownership::source_of(program, Declaration::Class(to), classes.iter().find_map(|it| it.node()))?;
    let moving = classes.iter().map(|&class| movable(program, class, to)).collect::<Planned<Vec<Member<'p>>>>()?;
    moving.iter().for_each(|member| statics::check_destination(plan, member, to, &moving));
    if plan.is_refused() {
        return Ok(());
    }
    classes.iter().for_each(|&class| nesting::make_static(plan, class, None));
    let leaving: Vec<Node<'p>> = moving.iter().map(|it| it.node).filter(|it| it.file() != destination.file()).collect();
    permits::write_out(plan, &leaving);
    for member in moving {
        adapt_modifiers(plan, member, to);
        nesting::keep_suppression(plan, member.node, member.node.into(), destination);
        let place = members::end_of(plan, destination);
        plan.insert(place, Code::moved(member.node));
    }
    Ok(())
}

fn movable<'p>(program: &Program<'p>, class: Class<'p>, to: Class<'p>) -> Planned<Member<'p>> {
    let declaration = Declaration::Class(class);
    let node = ownership::source_of(program, declaration, None)?;
    match class.enclosing().filter(|_| class.nesting() == Nesting::Member) {
        Some(owner) if owner == to => Err(Problem::wrong_target(node, format!("`{class}` is already in `{to}`"))),
        Some(owner) => Ok(Member { declaration, node, owner }),
        None => {
            Err(Problem::wrong_target(node, format!("`{class}` is not a member type, so it cannot move to a type")))
        }
    }
}

/// An interface implies that its types are public and static.
fn adapt_modifiers<'p>(plan: &mut Plan<'_, 'p>, member: Member<'p>, to: Class<'p>) {
    match (member.owner.is_interface(), to.is_interface()) {
        (true, false) => {
            modifiers::add(plan, member.node, Kind::Public);
            if member.node.is(Kind::Class) {
                modifiers::add(plan, member.node, Kind::Static);
            }
        }
        (false, true) if !member.node.has_modifier(Kind::Public) => {
            modifiers::set_visibility(plan, member.node, Visibility::Package);
        }
        _ => {}
    }
}
