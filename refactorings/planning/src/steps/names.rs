//! Names that a user gives, and names in messages.

use jrefactor_java::is_identifier;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

use crate::problem::{Planned, Problem};

/// Checks a name for a variable, method or label.
pub fn check_name(name: &str) -> Planned {
    // `_` is a keyword from Java 9 on.
    if is_identifier(name) && name != "_" { Ok(()) } else { Err(invalid(name, "a Java identifier")) }
}

/// Checks a name for a class, an interface or a type parameter (JLS 3.8).
pub fn check_type_name(name: &str) -> Planned {
    check_name(name)?;
    let is_restricted = matches!(name, "var" | "yield" | "record" | "sealed" | "permits");
    if is_restricted { Err(invalid(name, "allowed as the name of a type")) } else { Ok(()) }
}

pub fn check_package_name(name: &str) -> Planned {
    name.split('.').try_for_each(check_name).map_err(|_| invalid(name, "the name of a package"))
}

fn invalid(name: &str, what: &str) -> Problem {
    Problem::bad_request(ProblemCode::InvalidName, format!("`{name}` is not {what}"))
}

/// A declaration as messages name it: `Car`, `Car.speed`, `Car.fuel(int)`.
pub fn describe<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> String {
    match declaration {
        Declaration::Class(class) => class.to_string(),
        Declaration::Field(field) => format!("{}.{}", field.owner(), field.name()),
        Declaration::Method(method) => {
            let types: Vec<String> = program.signature(method).parameters.iter().map(ToString::to_string).collect();
            let name = if method.is_constructor() { String::new() } else { format!(".{}", method.name()) };
            format!("{}{name}({})", method.owner(), types.join(", "))
        }
        _ => declaration.name().to_owned(),
    }
}
