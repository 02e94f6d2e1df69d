//! Whether an object can still be serialized, and is the same as before when it is read back.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::serialization::{captures_this, has_marker, is_serializable, is_serializable_closure};
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, Type, Visibility};

pub fn problems(delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let fields = delta.changes.iter().filter_map(|change| transient_field(delta, change));
    let classes = delta.rewritten_classes().filter_map(|(old, new)| unreadable_class(delta, old, new));
    let closures = delta.rewritten.iter().filter_map(|&(old, new)| new_capture(delta, old, new));
    fields.chain(classes).chain(closures).collect()
}

/// Reading an object runs the initialisers of those of its classes that are not serializable, and no others.
fn transient_field<'o, 'n>(delta: &Delta<'_, 'o, 'n>, change: &Change<'o, 'n>) -> Option<Problem> {
    let (Declaration::Field(old), Declaration::Field(new)) = change.old.zip(change.new)? else { return None };
    let node = old.node().filter(|_| change.is_moved && !old.is_static())?;
    node.parent().filter(|it| it.has_modifier(Kind::Transient))?;
    node.get(Field::Initializer).filter(|it| !matches!(it.kind(), Kind::Null | Kind::False))?;
    let when = match (is_serializable(delta.old, old.owner()), is_serializable(delta.new, new.owner())) {
        (true, false) => "come to",
        (false, true) => "no longer",
        _ => return None,
    };
    let name = describe(delta.old, Declaration::Field(old));
    let message = format!("the initialiser of `{name}` would {when} run when a serialized object is read back");
    Some(Problem::risk(ProblemCode::NotSerialized, node, message))
}

fn unreadable_class<'o, 'n>(delta: &Delta<'_, 'o, 'n>, old: Class<'o>, new: Class<'n>) -> Option<Problem> {
    let base = base_without_constructor(delta.new, new)?;
    let node = old.node().filter(|_| base_without_constructor(delta.old, old).is_none())?;
    let message =
        format!("a serialized `{old}` could not be read back: `{base}` needs a constructor without parameters");
    Some(Problem::risk(ProblemCode::SerializationHook, node, message))
}

/// The first superclass that is not serializable, if it lacks the constructor that reading an object calls.
fn base_without_constructor<'p>(program: &Program<'p>, class: Class<'p>) -> Option<Class<'p>> {
    let base = program.superclass(class).filter(|&it| is_serializable(program, class) && !has_marker(program, it))?;
    let has_one = program.constructors(base).iter().any(|&it| {
        let is_near = it.visibility() == Visibility::Package && base.package() == class.package();
        program.signature(it).parameters.is_empty() && (is_near || it.visibility() > Visibility::Package)
    });
    (!has_one && base.node().is_some()).then_some(base)
}

/// A closure is stored with all that it captures.
fn new_capture<'o, 'n>(delta: &Delta<'_, 'o, 'n>, old: Node<'o>, new: Node<'n>) -> Option<Problem> {
    if !is_serializable_closure(delta.new, new) {
        return None;
    }
    let captured = if captures_this(delta.new, new) && !captures_this(delta.old, old) {
        "`this`".to_owned()
    } else {
        let before = captured_types(delta.old, old);
        // A class that is renamed keeps its key, and one that moves its name.
        let is_same = |one: Type<'o>, other: Type<'n>| {
            delta.old.type_key(one) == delta.new.type_key(other)
                || one.class().zip(other.class()).is_some_and(|(one, other)| one.name() == other.name())
        };
        let is_new = |&it: &Type<'n>| !is_storable(delta.new, it) && !before.iter().any(|&old| is_same(old, it));
        format!("a `{}`", captured_types(delta.new, new).into_iter().find(is_new)?)
    };
    let message = format!("this is serializable, and would capture {captured}, which would have to be stored with it");
    let problem = Problem::risk(ProblemCode::NotSerialized, old, message);
    Some(problem.hint("if it is never serialized, pass --allow not-serialized"))
}

/// The erased types of the locals that a closure takes along, or of the receiver that it is bound to.
fn captured_types<'p>(program: &Program<'p>, closure: Node<'p>) -> Vec<Type<'p>> {
    let is_captured =
        |&it: &Node<'p>| matches!(program.referent(it), Some(Declaration::Local(local)) if !closure.contains(local));
    let values: Vec<Node<'p>> = match closure.get(Field::Receiver) {
        Some(receiver) => Vec::from_iter((!program.names_type_or_package(receiver)).then_some(receiver)),
        None => {
            let body = closure.get(Field::Members).unwrap_or(closure);
            body.descendants().filter(|it| it.is(Kind::Name)).filter(is_captured).collect()
        }
    };
    values.into_iter().map(|it| program.erasure(program.type_of(it))).collect()
}

fn is_storable<'p>(program: &Program<'p>, type_: Type<'p>) -> bool {
    match type_.component() {
        Some(element) => is_storable(program, element),
        None => type_.is_primitive() || type_.class().is_some_and(|it| has_marker(program, it)),
    }
}
