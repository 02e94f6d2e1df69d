//! What Java serialization stores, and which members it calls.

use jrefactor_semantics::{Class, Declaration, Program};

const SERIALIZATION_METHODS: [(&str, usize); 5] =
    [("readObject", 1), ("writeObject", 1), ("readObjectNoData", 0), ("readResolve", 0), ("writeReplace", 0)];
const SERIALIZATION_FIELDS: [&str; 2] = ["serialVersionUID", "serialPersistentFields"];

/// Whether serialization stores the fields of a class.
pub fn is_serializable<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let is_marker = |ancestor: &Class<'p>| (ancestor.package(), ancestor.name()) == ("java.io", "Serializable");
    let ancestors = program.ancestors(class);
    class.node().is_some() && ancestors.iter().any(is_marker) && !ancestors.iter().any(|it| it.is_lang("Enum"))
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
