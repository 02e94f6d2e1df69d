//! Whether each object has a part of its own, from before the first use of a moved member and for good.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::construction::{self, Construction};
use jrefactor_planning::steps::{hierarchy, serialization};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, ClassField, ClassKind, Declaration, Program, Type, enclosing_member, is_assigned, jump_target,
};

use super::Part;
use crate::moves::instance_method::may_be_null;

/// Through how many locals and factories a new object is followed.
const DEPTH: u32 = 3;

pub fn class_of_part<'p>(
    part: &Part<'p>,
    field: ClassField<'p>,
    type_: Type<'p>,
    program: &Program<'p>,
) -> Planned<Class<'p>> {
    let owner = part.owner;
    let why = match type_.class() {
        _ if field.is_static() => "it is static, so all objects share it".to_owned(),
        Some(class) if class.kind() != ClassKind::Class => format!("`{class}` is not a plain class"),
        Some(class) if program.is_subclass(class, owner) || program.is_subclass(owner, class) => {
            format!("`{class}` and `{owner}` are of one hierarchy; use `pull-up` or `push-down`")
        }
        Some(class) => return Ok(class),
        None => format!("`{type_}` is not a class"),
    };
    let message = format!("members cannot move to `{}`: {why}", field.name());
    Err(Problem::refusal(ProblemCode::UnfitDestination, field.node().unwrap_or(part.members[0].node), message))
}

/// Reports where a field of the old program does not hold such a part, and notes the initialisers that stay behind.
pub fn check_existing<'p>(plan: &mut Plan<'_, 'p>, part: &mut Part<'p>, field: ClassField<'p>, class: Class<'p>) {
    let (program, name) = (plan.program(), field.name());
    let values = match values_of(program, field, part.members[0].node) {
        Ok(values) => values,
        Err(problem) => return plan.report(problem),
    };
    let subclasses = hierarchy::subclasses(program, &[part.owner]);
    let construction = Construction::new(program, part.owner, &subclasses);
    if part.fields().next().is_some() {
        if let Some(&value) = values.iter().find(|&&it| !is_fresh(program, it, DEPTH)) {
            let message = format!("`{name}` may get an object that others have too, and they would share the fields");
            let hint = "if each has its own, pass --allow shared-object";
            plan.report(Problem::risk(ProblemCode::SharedObject, value, message).hint(hint));
        }
        check_serialization(plan, part, field, class);
    } else if let Some(&value) = values.iter().find(|&&it| may_be_null(program, it)) {
        let message = format!("`{name}` may be null, and a receiver cannot be");
        plan.report(Problem::risk(ProblemCode::NullReceiver, value, message));
    }
    check_copies(plan, part, &subclasses);
    let until_set = code_until_set(program, &construction, field, &values);
    let before_owner = construction.code_before(part.owner);
    let own = construction::initializers(part.owner);
    for (member, value) in part.fields().filter_map(|it| Some((it, it.initializer()?))).collect::<Vec<_>>() {
        // It would run for every object of the part's class, and sooner.
        let effects = program.effects_of(value);
        let earlier = own.iter().take_while(|&&it| it != member.node);
        let is_awaited = before_owner.iter().chain(earlier).any(|&it| construction.contact(it, &[member]).is_some());
        if effects.has_any() || !effects.reads.is_empty() || !part.is_self_contained(program, value) || is_awaited {
            part.set_by_block.push(member);
        }
    }
    let block = part.set_by_block.iter().map(|it| it.node).find(|it| until_set.contains(it));
    let stays = |code: &&Node<'p>| part.members.iter().all(|it| it.node != **code || it.method().is_some());
    let contact = until_set.iter().filter(stays).find_map(|&it| construction.contact(it, &part.members));
    report_early_use(plan, block.or(contact), name);
}

pub fn report_early_use<'p>(plan: &mut Plan<'_, 'p>, contact: Option<Node<'p>>, holder: &str) {
    let Some(at) = contact else { return };
    let what = if at.is(Kind::This) { "hands the object out" } else { "may run" };
    let message = format!("this {what} before `{holder}` is set, and the members that move would need that");
    let hint = "if nothing uses them so early, pass --allow initialization-order";
    plan.report(Problem::risk(ProblemCode::InitializationOrder, at, message).hint(hint));
}

/// The values that the field is given: that of its initialiser, or one for each constructor.
fn values_of<'p>(program: &Program<'p>, field: ClassField<'p>, at: Node<'p>) -> Planned<Vec<Node<'p>>> {
    let (name, at) = (field.name(), field.node().unwrap_or(at));
    let initializer = field.node().and_then(|it| it.get(Field::Initializer));
    let settings = if initializer.is_some() { Some(Vec::new()) } else { construction::settings(program, field) };
    let is_setting = |target: &Node<'p>| settings.iter().flatten().any(|&it| target.parent() == Some(it));
    let uses = uses::find(program, &[Declaration::Field(field)]).code;
    let other = uses.into_iter().find(|it| is_assigned(*it) && !is_setting(it));
    let why = match &settings {
        None => "its initialiser, or a plain statement of each constructor, would have to set it",
        Some(_) if other.is_some() || !program.is_settled(field) => "it may come to hold another object",
        Some(settings) => {
            return Ok(settings.iter().filter_map(|it| it.get(Field::Value)).chain(initializer).collect());
        }
    };
    let problem =
        Problem::refusal(ProblemCode::UnfitDestination, at, format!("members cannot move to `{name}`: {why}"));
    Err(problem.and_maybe_at(other, "it is assigned here"))
}

/// Whether a value is an object that is made for the occasion.
fn is_fresh<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    value.is(Kind::New)
        || depth.checked_sub(1).is_some_and(|depth| match (value.kind(), program.referent(value)) {
            (Kind::Conditional, _) => [Field::Then, Field::Otherwise]
                .into_iter()
                .all(|branch| value.get(branch).is_some_and(|it| is_fresh(program, it, depth))),
            (Kind::Name, Some(Declaration::Local(local))) => {
                program.is_effectively_final(local)
                    && enclosing_member(local) == enclosing_member(value)
                    && local.get(Field::Initializer).is_some_and(|it| is_fresh(program, it, depth))
            }
            (Kind::Call, Some(Declaration::Method(method))) if !hierarchy::is_virtual(method) => {
                method.node().filter(|it| it.get(Field::Body).is_some()).is_some_and(|node| {
                    let returns = node.descendants().filter(|&it| it.is(Kind::Return) && jump_target(it) == Some(node));
                    returns.filter_map(|it| it.get(Field::Value)).all(|it| is_fresh(program, it, depth))
                })
            }
            _ => false,
        })
}

fn code_until_set<'p>(
    program: &Program<'p>,
    construction: &Construction<'_, 'p>,
    field: ClassField<'p>,
    values: &[Node<'p>],
) -> Vec<Node<'p>> {
    let mut code = construction.code_before(field.owner());
    code.extend(construction::initializers(field.owner()).into_iter().take_while(|&it| Some(it) != field.node()));
    let constructors = construction::leading_constructors(program, field.owner()).filter_map(|it| it.node());
    code.extend(values);
    for constructor in constructors.filter(|it| values.iter().any(|&value| it.contains(value))) {
        code.extend(
            construction::statements_of(constructor).take_while(|it| !values.iter().any(|&value| it.contains(value))),
        );
    }
    code
}

/// Reports the copies of an object that are made without a constructor: by `clone`, and by serialization.
pub fn check_copies<'p>(plan: &mut Plan<'_, 'p>, part: &Part<'p>, subclasses: &[Class<'p>]) {
    let program = plan.program();
    let is_cloneable = |&class: &Class<'p>| program.class_and_ancestors(class).any(|it| it.is_lang("Cloneable"));
    let variable = part.fields().find(|it| !it.item().has_modifier(Kind::Final));
    if let Some(member) = variable
        && let Some(class) = [part.owner].into_iter().chain(subclasses.iter().copied()).find(is_cloneable)
    {
        let message = format!("the clones of a `{class}` would share `{}`", member.describe(program));
        let hint = "pass --allow shared-object, and let `clone` copy the new part";
        plan.report(Problem::risk(ProblemCode::SharedObject, member.node, message).hint(hint));
    }
    if !serialization::is_serializable(program, part.owner) {
        return;
    }
    let reads_by_hand =
        |node: &Node<'p>| !node.descendants().any(|it| it.is(Kind::Call) && it.name() == "defaultReadObject");
    let mut readers = program.declared_methods_named(part.owner, "readObject").iter().filter_map(|it| it.node());
    let list = program.declared_field(part.owner, "serialPersistentFields").and_then(ClassField::node);
    if let Some(hook) = readers.find(reads_by_hand).or(list) {
        let message = "this says which fields are read back, and the part may not be among them";
        plan.report(Problem::risk(ProblemCode::NotSerialized, hook, message));
    }
}

fn check_serialization<'p>(plan: &mut Plan<'_, 'p>, part: &Part<'p>, field: ClassField<'p>, class: Class<'p>) {
    let program = plan.program();
    let is_transient = |node: Node<'p>| node.parent().is_some_and(|it| it.has_modifier(Kind::Transient));
    let stored = part.fields().find(|it| !is_transient(it.node)).map(|it| it.node);
    let (at, message) = match [part.owner, class].map(|it| serialization::is_serializable(program, it)) {
        [true, false] => (field.node(), format!("`{class}` is not serializable, so the fields would not be read back")),
        [true, true] => (
            field.node().filter(|&it| is_transient(it)),
            format!("`{}` is transient, so the fields would not be read back", field.name()),
        ),
        [false, true] => (stored, format!("this would come to be serialized with each `{class}`")),
        [false, false] => return,
    };
    if let Some(at) = at {
        plan.report(Problem::risk(ProblemCode::NotSerialized, at, message));
    }
}
