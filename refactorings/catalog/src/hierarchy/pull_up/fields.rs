//! When the pulled fields are initialised, and for which objects.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::abstraction;
use jrefactor_planning::steps::construction::{self, Construction};
use jrefactor_planning::steps::serialization::is_serializable;
use jrefactor_planning::steps::transfer::{Member, member_used_by, own_instance};
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, State, constructor_call, is_assigned};

use super::Pull;

/// Where a constructor sets a final field.
pub struct Assignment<'p> {
    pub constructor: Node<'p>,
    pub statement: Node<'p>,
    pub value: Node<'p>,
}

/// Whether a member is a final field that constructors set.
pub fn is_blank_final(member: Member<'_>) -> bool {
    member.field().is_some_and(|field| field.modifiers().is_final && !field.is_static())
        && member.initializer().is_none()
}

/// The problem if a field, or a twin of one, cannot get its value as early as the supertype would give it.
pub fn problem_of_order<'p>(program: &Program<'p>, pull: &Pull<'p>, field: Member<'p>) -> Option<Problem> {
    if is_blank_final(field) {
        return assignments(program, pull, field).err();
    }
    let value = field.initializer().filter(|_| !field.is_static())?;
    let mut crossed = construction::initializers(field.owner);
    crossed.truncate(crossed.iter().position(|&code| code == field.node)?);
    crossed.retain(|&code| !goes_before(program, pull, code, field));
    for &class in pull.to.way_from(program, field.owner).iter().skip(1) {
        crossed.extend(construction::initializers(class));
        crossed.extend(construction::constructor_statements(program, class));
    }
    if !pull.to.is_new() {
        let own = construction::initializers(pull.to.base);
        crossed.extend(own.into_iter().rev().take_while(|code| code.is(Kind::Initializer)));
        crossed.extend(construction::constructor_statements(program, pull.to.base));
    }
    Construction::new(program, pull.to.base, &pull.below).check_crossing(field, value, &crossed)
}

/// Whether a `Declarator` goes up too, and stays before the field.
fn goes_before<'p>(program: &Program<'p>, pull: &Pull<'p>, declarator: Node<'p>, field: Member<'p>) -> bool {
    let position = |declaration: Declaration<'p>| pull.member_for(declaration).map(Member::position);
    let own = program.declared_by(declarator).and_then(position);
    own.is_some() && own < position(field.declaration)
}

/// The problem if objects that do not have a field today are the worse for it, or those that do cannot store it.
pub fn problem_for_others<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>) -> Option<Problem> {
    member.field().filter(|field| !field.is_static())?;
    let name = member.describe(program);
    let owners: Vec<Class<'p>> = pull.versions_of(member).map(|version| version.owner).collect();
    if let Some(class) = owners.iter().find(|&&class| is_serializable(program, class))
        && !member.item().has_modifier(Kind::Transient)
        && !keeps_fields_stored(program, pull)
    {
        let message =
            format!("`{class}` is serializable and `{}` is not, so `{name}` would not be stored", pull.to.name);
        return Some(
            Problem::risk(ProblemCode::NotSerialized, member.node, message).hint("make the superclass serializable"),
        );
    }
    let lacks_it = |class: &&Class<'p>| !owners.iter().any(|&owner| program.is_subclass(**class, owner));
    let other = || {
        let concrete = pull.below.iter().filter(lacks_it).find(|class| !class.modifiers().is_abstract);
        let plain = || abstraction::instantiations(program, pull.to.base).first().copied();
        concrete.and_then(|class| class.node()).or_else(|| (!pull.to.is_new()).then(plain)?)
    };
    if is_blank_final(member) {
        let message = format!("`{name}` is final, and not every class has a value for it");
        let other = other().filter(|_| pull.to.is_new())?;
        return Some(
            Problem::refusal(ProblemCode::FinalAssignment, member.node, message).and_at(other, "this has none"),
        );
    }
    let value = member.initializer()?;
    let other = (program.has_effects(value) || pull.needs_cast(program, member)).then(other)??;
    let message = format!("the initialiser of `{name}` may have effects or fail, and would run for more objects");
    Some(Problem::risk(ProblemCode::InitializerEffects, value, message).and_at(other, "such as these"))
}

/// A new class becomes serializable if all its subclasses are.
fn keeps_fields_stored<'p>(program: &Program<'p>, pull: &Pull<'p>) -> bool {
    pull.to.is_serializable(program)
        || (pull.to.is_new() && pull.to.heirs.iter().all(|heir| is_serializable(program, heir.0)))
}

/// How the constructors set a blank final field, if each can hand the value to a new superclass instead.
pub fn assignments<'p>(program: &Program<'p>, pull: &Pull<'p>, field: Member<'p>) -> Planned<Vec<Assignment<'p>>> {
    let message = format!("`{}` is final, so only `{}` could set it", field.describe(program), pull.to.name);
    let problem = Problem::refusal(ProblemCode::FinalAssignment, field.node, message);
    let constructors = program.constructors(field.owner).iter().filter_map(|constructor| constructor.node());
    let constructors = constructors.filter(|&it| !constructor_call(it).is_some_and(|call| call.is(Kind::ThisCall)));
    let mut found = Vec::new();
    for constructor in constructors {
        let assignment = construction::statements_of(constructor).find_map(|statement| {
            let (target, value) = assignment_in(program, statement)?;
            (target == field.declaration).then_some(Assignment { constructor, statement, value })
        });
        match assignment {
            Some(it) if pull.to.is_new() && can_hand_over(program, pull, field, &it) => found.push(it),
            Some(it) => return Err(problem.and_at(it.statement, "but it is set here")),
            None => return Err(problem.and_at(constructor, "but this has no plain assignment to hand over")),
        }
    }
    if found.is_empty() { Err(problem) } else { Ok(found) }
}

fn assignment_in<'p>(program: &Program<'p>, statement: Node<'p>) -> Option<(Declaration<'p>, Node<'p>)> {
    let assign =
        statement.get(Field::Value).filter(|it| statement.is(Kind::ExpressionStatement) && it.is(Kind::Assign))?;
    Some((member_used_by(program, assign.get(Field::Target)?)?, assign.get(Field::Value)?))
}

/// Whether the value is the same as an argument of `super(..)`, where there is no `this` and nothing has run yet.
fn can_hand_over<'p>(program: &Program<'p>, pull: &Pull<'p>, field: Member<'p>, assignment: &Assignment<'p>) -> bool {
    let &Assignment { constructor, statement, value } = assignment;
    let is_early = |node: Node<'p>| match program.referent(node) {
        Some(Declaration::Local(local)) if !value.contains(local) => {
            let changes = |it: Node<'p>| is_assigned(it) && program.referent(it) == Some(Declaration::Local(local));
            local.parent() == Some(constructor) && !constructor.descendants().any(changes)
        }
        Some(Declaration::Class(class)) if matches!(node.kind(), Kind::This | Kind::Super) => class != field.owner,
        Some(used) if node.is(Kind::New) => used.owner().is_none_or(|class| !class.is_inner_member()),
        Some(used @ (Declaration::Field(_) | Declaration::Method(_))) => {
            used.is_static() || own_instance(program, node) != Some(field.owner)
        }
        _ => true,
    };
    let effects = program.effects_of(value);
    let is_inert = !effects.has_any() && effects.reads.iter().all(|state| matches!(state, State::Local(_)));
    let is_handed_earlier = |code: Node<'p>| {
        let target = assignment_in(program, code).and_then(|(target, _)| Member::of(target));
        target.is_some_and(|it| is_blank_final(it) && goes_before(program, pull, it.node, field))
    };
    let earlier = construction::statements_of(constructor).take_while(|&code| code != statement);
    let mut crossed = construction::initializers(field.owner);
    crossed.extend(earlier.filter(|&code| !is_handed_earlier(code)));
    value.descendants().all(is_early)
        && (is_inert || pull.to.base.is_lang("Object"))
        && Construction::new(program, pull.to.base, &pull.below).check_crossing(field, value, &crossed).is_none()
}
