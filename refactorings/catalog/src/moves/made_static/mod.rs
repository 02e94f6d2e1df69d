//! Makes instance methods static, in their class or on their way to another. `convert to-static` lists the hazards.

mod calls;

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{modifiers, variable_names};
use jrefactor_planning::uses::Uses;
use jrefactor_semantics::{Declaration, Evaluation, Program, State, Substitution};

use super::destination::Destination;
use super::old_receiver::{self, Head, OldReceiver, is_call_of, selected_by};

/// Changes the methods where they are, and their `uses`. Calls between them need no object. If they are to move `to`
/// another class, the calls name that.
pub fn make_static<'p>(plan: &mut Plan<'_, 'p>, members: &[Member<'p>], uses: &Uses<'p>, to: Option<&Destination<'p>>) {
    let program = plan.program();
    let mut changes = Vec::new();
    for (member, method) in members.iter().filter_map(|it| Some((it, it.method()?))) {
        old_receiver::check_is_alone(plan, method, &format!("make `{}` static", member.describe(program)));
        let is_between =
            |this: Node<'p>| members.iter().filter_map(|it| it.method()).any(|it| is_call_of(program, this, it));
        let mut this_uses = old_receiver::uses_of_this(plan, method, &[], "a static method");
        let needs_object = method.modifiers().is_synchronized || this_uses.iter().any(|&it| !is_between(it));
        this_uses.retain(|&it| it.is(Kind::This) || !is_between(it));
        let is_taken = |name: &str| variable_names::is_taken_in(program, member.node, name);
        let old_receiver = needs_object.then(|| OldReceiver::new(plan, member.owner, is_taken));
        changes.push((Head { method, node: member.node, dropped: None, old_receiver }, this_uses));
    }
    if plan.is_refused() {
        return;
    }
    let mut may_get_null = false;
    for at in old_receiver::in_order(&uses.code) {
        let called = changes.iter().find(|it| program.referent(at) == Some(Declaration::Method(it.0.method)));
        let Some((head, _)) = called.or(changes.first()) else { continue };
        if head.old_receiver.is_some() {
            may_get_null = may_get_null || calls::receiver_may_be_null(program, at);
            calls::pass_receiver(plan, head, at);
        } else {
            calls::drop_receiver(plan, head, at, to);
        }
    }
    for (head, this_uses) in &changes {
        head.adapt_docs(plan, &uses.docs);
        adapt_method(plan, head, this_uses, may_get_null);
    }
}

fn adapt_method<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, this_uses: &[Node<'p>], may_get_null: bool) {
    let (program, method) = (plan.program(), head.node.reference());
    if let Some((parameter, body)) = head.old_receiver.as_ref().zip(head.node.get(Field::Body)) {
        parameter.stand_in(plan, method, this_uses);
        let fails_anyway =
            || head.node.has_modifier(Kind::Synchronized) || this_uses.iter().any(|&it| fails_first(program, body, it));
        if may_get_null && !fails_anyway() {
            let read = parameter.read(plan);
            let check = plan.null_check(read);
            plan.insert(Place::First(body.into()), Code::statement(check));
        }
    }
    head.adapt_parameters(plan, method, &Substitution::default());
    head.adapt_type_parameters(plan, method, &Substitution::default());
    old_receiver::write_outer_types(plan, method);
    head.rename_hidden_variables(plan, method);
    modifiers::remove(plan, method, Kind::Default);
    modifiers::add(plan, method, Kind::Static);
}

/// Whether a null in the place of this use of `this` makes the body throw before it has done anything else.
fn fails_first<'p>(program: &Program<'p>, body: Node<'p>, this: Node<'p>) -> bool {
    let Some((member, reference)) = selected_by(program, this) else { return false };
    let is_recursive = member.node().is_some_and(|it| it.contains(this));
    let value =
        reference.parent().filter(|_| reference.role() == Some(Field::Target)).and_then(|it| it.get(Field::Value));
    let route = program.route(body, reference);
    let is_unseen = |step: Node<'p>| {
        let effects = program.effects_of_step(step, body);
        !effects.throws && !effects.jumps && effects.writes.iter().all(|it| matches!(it, State::Local(_)))
    };
    !member.is_static()
        && !is_recursive
        && route.evaluation == Evaluation::Always
        && route.handler.is_none()
        && route.entered.iter().all(|&it| {
            !it.is(Kind::New)
                || program.referent(it).is_some_and(|made| program.effect_of_initializing(made, it).is_none())
        })
        && route.before.iter().copied().chain(reference.list(Field::Arguments)).chain(value).all(is_unseen)
}
