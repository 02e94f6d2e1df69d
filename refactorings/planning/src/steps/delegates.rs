//! An old method or constant that stays, and forwards to what has become of it.
//!
//! ```java
//! int area() { return 9; }    →    int area() { return surface(); }
//!                                  int surface() { return 9; }
//! ```
//!
//! The old declaration is the one that changes, so that overriders and lambdas follow it as ever. The delegate is new.
//! [`Delegates::declare`] comes before the refactoring, and [`Delegates::finish`] after it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, ClassKind, Declaration, Method, Program, Type, formal_parameters};

use super::abstraction::speaks_to_callers;
use super::lists::{self, Item};
use super::names::describe;
use super::{declarators, hierarchy, modifiers, new_types, overriding, ownership};
use crate::plan::{Meaning, Plan, Promise};
use crate::problem::{Planned, Problem};
use crate::uses;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delegation {
    /// The project goes on using the delegate.
    Kept,
    /// The project uses the new declaration, and the delegate says that others should too.
    Deprecated,
}

/// Where the target of a delegate has moved.
#[derive(Clone, Copy)]
pub enum Forwarding<'a> {
    /// To a class, or to the parameter or field of this name.
    To(&'a str),
    ToNewField(&'a str, Promise),
}

pub struct Delegate<'p> {
    pub of: Declaration<'p>,
    /// The declaration of the old program that it is modelled on.
    pub model: Node<'p>,
    /// The new `Method`, `Constructor` or `Field`.
    node: NodeRef,
    /// The call or name in it. A call starts out with the old name and the old parameters, as any other call would.
    pub forwarding: NodeRef,
}

pub struct Delegates<'p> {
    pub all: Vec<Delegate<'p>>,
    /// What each of them declares.
    pub promise: Promise,
    delegation: Delegation,
}

/// Whether a use of the old program is left to a delegate.
pub fn serves(plan: &Plan<'_, '_>, reference: Node<'_>) -> bool {
    matches!(plan.intents.meanings.get(&reference.reference()), Some(Meaning::New(_)))
}

/// Some uses of declarations, and those that are left to their delegates. What these pass still reaches the new one.
pub fn with_served<'p>(plan: &Plan<'_, 'p>, declarations: &[Declaration<'p>], uses: &[Node<'p>]) -> Vec<Node<'p>> {
    let program = plan.program();
    let is_served = |&it: &Node<'p>| {
        it.kind().is_expression()
            && serves(plan, it)
            && program.referent(it).is_some_and(|it| declarations.contains(&it))
    };
    let mut served: Vec<Node<'p>> =
        plan.intents.meanings.keys().filter_map(|&it| program.node(it)).filter(is_served).collect();
    served.sort_unstable_by_key(|it| it.reference());
    [uses, &served].concat()
}

impl<'p> Delegates<'p> {
    /// Writes the delegates for a method and its family, or for a constant. A use that `must_follow` is not left to them.
    pub fn declare(
        plan: &mut Plan<'_, 'p>,
        target: Declaration<'p>,
        delegation: Delegation,
        must_follow: &dyn Fn(Node<'p>) -> bool,
    ) -> Planned<Self> {
        let (program, promise) = (plan.program(), plan.promise());
        let family = match target {
            Declaration::Method(method) => hierarchy::family(program, method),
            _ => Vec::new(),
        };
        let mut called = Vec::new();
        if delegation == Delegation::Kept {
            let all: Vec<_> = family.iter().skip(1).copied().map(Declaration::Method).chain([target]).collect();
            let found = uses::find(program, &all);
            // Through `super`, the delegate would call the overrider again.
            let stays = |&it: &Node<'p>| !must_follow(it) && (target.is_static() || overriding::super_of(it).is_none());
            for reference in [found.code, found.docs, found.static_imports].into_iter().flatten().filter(stays) {
                plan.redirect(reference, promise);
                called.extend(program.referent(reference).filter(|it| !called.contains(it)));
            }
        }
        let all = match target {
            Declaration::Field(field) => vec![for_constant(plan, field, promise)?],
            Declaration::Method(_) => {
                let needs_one = |&&member: &&Method<'p>| {
                    let above = || family.iter().filter(|&&it| it != member && program.overrides(member, it));
                    let is_called = called.contains(&Declaration::Method(member));
                    above().next().is_none() || (is_called && above().any(|&it| promises_more(program, member, it)))
                };
                family.iter().filter(needs_one).map(|&it| for_method(plan, it, promise)).collect::<Planned<_>>()?
            }
            _ => return Err(unfit(program, target)),
        };
        Ok(Delegates { all, promise, delegation })
    }

    /// As [`Delegates::finish`], after a move.
    pub fn finish_move(&self, plan: &mut Plan<'_, 'p>, forwarding: Forwarding<'_>) -> Planned {
        self.all.iter().try_for_each(|it| it.follow_move(plan, forwarding))?;
        self.finish(plan);
        Ok(())
    }

    /// Gives each forwarding the name that its target has now, and deprecates the delegates if that was asked for.
    pub fn finish(&self, plan: &mut Plan<'_, 'p>) {
        for delegate in &self.all {
            let Some(successor) = delegate.successor(plan) else { continue };
            let (name, link) = (successor.name().to_owned(), link_to(successor));
            let leaf = plan.node(delegate.forwarding).and_then(|it| it.get(Field::Name));
            if let Some(leaf) = leaf.filter(|leaf| leaf.text() != name).map(NodeRef::from) {
                plan.replace(leaf, name);
            }
            if self.delegation == Delegation::Deprecated {
                delegate.deprecate(plan, link);
            }
        }
    }
}

impl<'p> Delegate<'p> {
    /// The old declaration as and where it is in the draft.
    pub fn successor<'d>(&self, plan: &'d Plan<'_, 'p>) -> Option<Node<'d>> {
        let copies = plan.files().flat_map(|(_, file)| file.new_nodes());
        let mut candidates = plan.node(self.model).into_iter().chain(copies);
        candidates.find(|&it| plan.origin(it) == Some(self.model.reference()) && it.is_attached())
    }

    pub fn arguments(&self, plan: &Plan<'_, 'p>) -> Vec<NodeRef> {
        plan.node(self.forwarding).into_iter().flat_map(|it| it.list(Field::Arguments)).map(NodeRef::from).collect()
    }

    /// Lets the call suit a method that has moved.
    fn follow_move(&self, plan: &mut Plan<'_, 'p>, forwarding: Forwarding<'_>) -> Planned {
        let program = plan.program();
        let (Declaration::Method(method), Some(successor)) = (self.of, self.successor(plan)) else { return Ok(()) };
        let (old, arguments) = (formal_parameters(self.model).collect::<Vec<_>>(), self.arguments(plan));
        let position_of = |new: Node<'_>| old.iter().position(|it| plan.origin(new) == Some(it.reference()));
        let item = |new| position_of(new).map_or(Item::New(Code::this()), |it| Item::Old(arguments[it]));
        let items: Vec<Item> = formal_parameters(successor).map(item).collect();
        let (holder, field) = match forwarding {
            Forwarding::To(name) => {
                let field = program.member_field(method.owner(), program.text(name));
                (name, field.ok().map(|it| Meaning::from(Declaration::Field(it))))
            }
            Forwarding::ToNewField(name, promise) => (name, Some(promise.into())),
        };
        // A parameter that is still passed only happens to have the field's name.
        let is_gone = |&position: &usize| formal_parameters(successor).all(|it| position_of(it) != Some(position));
        let receiver = match (old.iter().position(|it| it.name() == holder).filter(is_gone), field) {
            _ if successor.has_modifier(Kind::Static) => None,
            (Some(position), _) => Some(Code::Copy(arguments[position])),
            (None, Some(field)) => Some(plan.denoting(field, Code::name(holder))),
            (None, None) => {
                let message = format!("a delegate would have no `{holder}` to call `{}` on", method.name());
                let problem = Problem::refusal(ProblemCode::UnfitDestination, self.model, message);
                return Err(problem.hint("move it to a parameter or a field, or make it static first"));
            }
        };
        if let Some(receiver) = receiver {
            new_types::append(plan, self.forwarding, Field::Receiver, receiver);
        }
        if let Some(list) = plan.node(self.forwarding).and_then(|it| it.get(Field::Arguments)).map(NodeRef::from) {
            lists::rearrange(plan, list, &arguments, items);
        }
        Ok(())
    }

    fn deprecate(&self, plan: &mut Plan<'_, 'p>, link: Code) {
        let Some(node) = plan.node(self.node) else { return };
        let is_annotated = node.list(Field::Modifiers).any(|it| modifiers::is_annotation(it, "Deprecated"));
        let is_tagged = node.list(Field::Doc).any(|it| it.is(Kind::DeprecatedTag));
        if let Some(list) = node.get(Field::Modifiers).filter(|_| !is_annotated).map(NodeRef::from) {
            let name = plan.class_name(plan.program().lang_class("Deprecated"));
            plan.insert(Place::First(list), Code::of(Kind::Annotation).with(Field::Type, name));
        }
        if !is_tagged {
            let tag = Code::of(Kind::DeprecatedTag).with(Field::References, vec![plan.denoting(self.of, link)]);
            new_types::append(plan, self.node, Field::Doc, tag);
        }
    }
}

/// Whether callers of an overrider can count on more than the method above it gives: its result, access or exceptions.
fn promises_more<'p>(program: &Program<'p>, member: Method<'p>, above: Method<'p>) -> bool {
    let (own, inherited) = (program.signature(member), program.signature_in(program.this_type(member.owner()), above));
    program.erasure(own.result) != program.erasure(inherited.result)
        || member.visibility() > above.visibility()
        || inherited.thrown.iter().any(|it| !own.thrown.contains(it))
}

fn unfit<'p>(program: &Program<'p>, target: Declaration<'p>) -> Problem {
    let message = format!("`{}` can have no delegate", describe(program, target));
    let problem = Problem::error(ProblemCode::WrongTarget, message).and_maybe_at(target.node(), "");
    problem.hint("a delegate stands for a written method or constructor, or for a `static final` field with a value")
}

/// Any other annotation may tell a framework to do something, and the rest of the keywords are about the body.
fn modifiers_of(model: Node<'_>) -> Vec<Code> {
    use Kind::{Final, Private, Protected, Public, Static};
    let is_kept = |&it: &Node<'_>| {
        matches!(it.kind(), Public | Protected | Private | Static | Final)
            || speaks_to_callers(it)
            || modifiers::is_annotation(it, "SafeVarargs")
    };
    model.list(Field::Modifiers).filter(is_kept).map(Code::original).collect()
}

fn with_parts(code: Code, model: Node<'_>, parts: &[Field]) -> Code {
    parts.iter().fold(code, |code, &part| code.with_optional(part, model.get(part).map(Code::original)))
}

fn for_constant<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, promise: Promise) -> Planned<Delegate<'p>> {
    let of = Declaration::Field(field);
    let model = ownership::source_of(plan.program(), of, None)?;
    let is_constant = field.is_static() && field.modifiers().is_final && model.get(Field::Initializer).is_some();
    let Some((declaration, type_)) = model.parent().zip(declarators::written_type(model)).filter(|_| is_constant)
    else {
        return Err(unfit(plan.program(), of));
    };
    let value = plan.denoting(of, Code::name(field.name()));
    let declarator = Code::of(Kind::Declarator).with(Field::Name, field.name()).with(Field::Initializer, value);
    let code = with_parts(Code::of(Kind::Field), declaration, &[Field::Doc])
        .with(Field::Modifiers, modifiers_of(declaration))
        .with(Field::Type, type_)
        .with(Field::Declarators, vec![plan.declaring(promise, declarator)]);
    let place = Place::After(declarators::isolate(plan, model));
    let node = plan.insert(place, code);
    let value = plan.node(node).and_then(|it| it.list(Field::Declarators).next()?.get(Field::Initializer));
    Ok(Delegate { of, model, node, forwarding: value.map_or(node, NodeRef::from) })
}

fn for_method<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, promise: Promise) -> Planned<Delegate<'p>> {
    let (program, of, owner) = (plan.program(), Declaration::Method(method), method.owner());
    let has_header = method.node().is_some_and(|it| !it.is(Kind::CompactConstructor));
    let model = match owner.node().filter(|it| it.is(Kind::Record) && method.is_constructor() && !has_header) {
        Some(record) => record,
        None => ownership::source_of(program, of, None)?,
    };
    if model.is(Kind::Parameter) || owner.kind() == ClassKind::Annotation {
        return Err(unfit(program, of));
    }
    if !model.is(Kind::Record) {
        check_annotations(plan, model);
    }
    let (parameters, reads): (Vec<Code>, Vec<Code>) = formal_parameters(model).map(|it| parameter(plan, it)).unzip();
    let call = match method.is_constructor() {
        true => Code::of(Kind::ThisCall).with(Field::Arguments, reads),
        false => Code::call(None, method.name(), reads),
    };
    let call = plan.denoting(of, call);
    let gives_value = !method.is_constructor() && program.signature(method).result != Type::Void;
    let body = vec![if gives_value { Code::returning(Some(call)) } else { Code::statement(call) }];
    let code = header(method, model).with(Field::Parameters, parameters).with(Field::Body, body);
    let code = plan.declaring(promise, code);
    let place = match model.get(Field::Members) {
        Some(members) => method.node().map_or(Place::First(members.into()), |it| Place::After(it.into())),
        None => Place::Before(model.into()),
    };
    let node = plan.insert(place, code);
    if owner.is_interface() && hierarchy::is_virtual(method) {
        modifiers::add(plan, node, Kind::Default);
    }
    let call = plan.node(node).and_then(|it| it.list(Field::Body).next()?.get(Field::Value));
    Ok(Delegate { of, model, node, forwarding: call.map_or(node, NodeRef::from) })
}

fn check_annotations(plan: &mut Plan<'_, '_>, model: Node<'_>) {
    let is_inert = |it: Node<'_>| {
        let is_for_compiler =
            ["Override", "SuppressWarnings", "SafeVarargs"].iter().any(|name| modifiers::is_annotation(it, name));
        !it.is(Kind::Annotation) || speaks_to_callers(it) || is_for_compiler
    };
    if let Some(annotation) = model.list(Field::Modifiers).find(|&it| !is_inert(it)) {
        let message = "the delegate does not get this, and no proxy sees the call that it forwards on `this`";
        let hint = "if a framework acts on the annotation, see whether the delegate needs it too";
        plan.report(Problem::warning(ProblemCode::BoundByName, annotation, message).hint(hint));
    }
}

fn header(method: Method<'_>, model: Node<'_>) -> Code {
    use Field::{Dimensions, Doc, Throws, Type, TypeParameters};
    let code = Code::of(if method.is_constructor() { Kind::Constructor } else { Kind::Method });
    let code = code.with(Field::Name, model.name());
    match model.is(Kind::Record) {
        true => code.with(Field::Modifiers, Code::keywords(modifiers::keyword(method.visibility()))),
        false => with_parts(code, model, &[Doc, TypeParameters, Type, Dimensions, Throws])
            .with(Field::Modifiers, modifiers_of(model)),
    }
}

/// A parameter like an old one, and a read of it.
fn parameter(plan: &mut Plan<'_, '_>, old: Node<'_>) -> (Code, Code) {
    let code = with_parts(Code::of(Kind::Parameter), old, &[Field::Type, Field::Dimensions]);
    let code = code.with(Field::Modifiers, modifiers_of(old)).with(Field::Name, old.name());
    let promise = plan.promise();
    (plan.declaring(promise, code), plan.denoting(promise, Code::name(old.name())))
}

/// A link to a declaration of the draft. The check adds its class where that is another.
fn link_to(declaration: Node<'_>) -> Code {
    let type_of = |parameter: Node<'_>| {
        let base = link_type(parameter.get(Field::Type)?);
        let array_of = |element, _| Code::of(Kind::ArrayType).with(Field::Element, element);
        Some(parameter.list(Field::Dimensions).fold(base, array_of))
    };
    let types = Code::list(formal_parameters(declaration).filter_map(type_of));
    let signature = declaration.get(Field::Parameters).map(|_| types);
    Code::of(Kind::MemberLink).with(Field::Name, declaration.name()).with_optional(Field::Signature, signature)
}

/// A written type without its arguments and annotations.
fn link_type(written: Node<'_>) -> Code {
    match (written.get(Field::Base), written.get(Field::Element), written.get(Field::Qualifier)) {
        (Some(base), ..) => link_type(base),
        (_, Some(element), _) => Code::of(written.kind()).with(Field::Element, link_type(element)),
        (.., Some(qualifier)) => Code::type_name(Some(link_type(qualifier)), written.name()),
        _ => Code::like(written),
    }
}
