//! What Java serialization stores, and which members it calls.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, Declaration, Nesting, Program};

use super::transfer::{class_of_this, member_used_by, own_instance};

const SERIALIZATION_METHODS: [(&str, usize); 5] =
    [("readObject", 1), ("writeObject", 1), ("readObjectNoData", 0), ("readResolve", 0), ("writeReplace", 0)];
const SERIALIZATION_FIELDS: [&str; 2] = ["serialVersionUID", "serialPersistentFields"];

/// Whether serialization stores the fields of a class.
pub fn is_serializable<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    class.node().is_some()
        && has_marker(program, class)
        && !program.ancestors(class).iter().any(|it| it.is_lang("Enum"))
}

/// Whether a class is a subtype of `Serializable`.
pub fn has_marker<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    program.class_and_ancestors(class).any(|it| (it.package(), it.name()) == ("java.io", "Serializable"))
}

/// Whether a node is a lambda, a method reference or an anonymous class that is stored with all that it captures.
pub fn is_serializable_closure<'p>(program: &Program<'p>, node: Node<'p>) -> bool {
    let is_closure = node.kind().is_function() || (node.is(Kind::New) && node.get(Field::Members).is_some());
    is_closure && program.type_of(node).parts().iter().filter_map(|it| it.class()).any(|it| has_marker(program, it))
}

/// Whether a closure holds on to the instance around it.
pub fn captures_this<'p>(program: &Program<'p>, closure: Node<'p>) -> bool {
    let is_outside = |class: Class<'p>| class.node().is_some_and(|it| !closure.contains(it));
    let needs_instance = |node: Node<'p>| match node.kind() {
        Kind::This | Kind::Super => class_of_this(program, node).is_some_and(is_outside),
        Kind::New if node.get(Field::Members).is_some() => true,
        Kind::New | Kind::ConstructorReference if node.get(Field::Outer).is_none() => {
            let class = program.referent(node).and_then(Declaration::owner);
            class.is_some_and(|it| it.nesting() != Nesting::TopLevel && !it.modifiers().is_static)
        }
        _ => {
            member_used_by(program, node).is_some_and(|it| !it.is_static())
                && own_instance(program, node).is_some_and(is_outside)
        }
    };
    !program.is_static_context(closure) && closure.descendants().any(needs_instance)
}

/// Whether the code is in a serializable lambda that does without `this`, and so must go on doing so.
pub fn must_avoid_this<'p>(program: &Program<'p>, code: Node<'p>) -> bool {
    let mut lambdas = code.ancestors().take_while(|it| !it.kind().is_member()).filter(|it| it.is(Kind::Lambda));
    lambdas.any(|it| is_serializable_closure(program, it) && !captures_this(program, it))
}

/// Whether serialization finds a member that has this name.
pub fn is_serialization_hook<'p>(program: &Program<'p>, member: Declaration<'p>, name: &str) -> bool {
    let Some(owner) = member.owner() else { return false };
    let is_named_so = match member {
        Declaration::Method(method) if method.is_constructor() => {
            return program.signature(method).parameters.is_empty() && is_built_when_read(program, owner);
        }
        Declaration::Method(method) => {
            let parameters = program.signature(method).parameters;
            let takes_stream = parameters
                .iter()
                .all(|parameter| parameter.class().is_some_and(|class| class.name().ends_with("putStream")));
            !method.is_static() && takes_stream && SERIALIZATION_METHODS.contains(&(name, parameters.len()))
        }
        Declaration::Field(field) => field.is_static() && SERIALIZATION_FIELDS.contains(&name),
        _ => false,
    };
    // A serializable subclass inherits `readResolve` and `writeReplace`.
    let is_inherited = matches!(name, "readResolve" | "writeReplace") && !owner.modifiers().is_final;
    is_named_so && (is_inherited || is_serializable(program, owner) || !program.is_hierarchy_known(owner))
}

/// Whether reading an object calls the plain constructor of this class.
fn is_built_when_read<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    match is_serializable(program, class) {
        true => program.ancestors(class).iter().any(|it| (it.package(), it.name()) == ("java.io", "Externalizable")),
        false => program.direct_subclasses(class).into_iter().any(|it| is_serializable(program, it)),
    }
}
