//! Writes the declarations of a class file as Java. Types have their full names, as earlier lines have left them.
//!
//! The text need not compile: methods lack their bodies, and the check does not hold a library to its errors.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use jrefactor_java::{Document, FileId, is_identifier};
use jrefactor_problems::Failure;
use jrefactor_semantics::class_file::details::MethodDetails;
use jrefactor_semantics::class_file::{ClassFile, ConstantValue, FieldInfo};
use jrefactor_semantics::lent::origin_mark;
use jrefactor_semantics::{
    Class, ClassField, ClassKind, ClassType, Key, Method, Modifiers, Nesting, Program, Type, TypeVariable, Visibility,
    Wildcard,
};

use super::bodies::{Body, Source};
use crate::targets::Finder;

/// The source file of a top-level class. The methods that `bodies` names get theirs, where those are to be had.
pub(super) fn write<'p>(finder: Finder<'_, 'p>, class: Class<'p>, bodies: &HashSet<&str>) -> Result<String, Failure> {
    let mut stub = Stub { finder, bodies, source: None, imports: BTreeSet::new(), text: String::new() };
    stub.class(class)?;
    let imports: String = stub.imports.iter().map(|import| format!("{import}\n")).collect();
    let text = package_line(class.package()) + &imports + &stub.text;
    let name = finder.program.class_file_name(class).unwrap_or_default();
    let not_java = |error: jrefactor_java::SyntaxError| {
        finder.project.damaged_class(name, format!("Java cannot declare it: {}", error.message))
    };
    Document::parse(FileId(0), &text).map_err(not_java)?;
    Ok(text)
}

pub(super) fn package_line(package: &str) -> String {
    if package.is_empty() { String::new() } else { format!("package {package};\n") }
}

struct Stub<'a, 'p> {
    finder: Finder<'a, 'p>,
    bodies: &'a HashSet<&'a str>,
    /// The class's real source file, once it has been looked for.
    source: Option<Option<Source>>,
    imports: BTreeSet<String>,
    text: String,
}

impl<'p> Stub<'_, 'p> {
    fn class(&mut self, class: Class<'p>) -> Result<(), Failure> {
        let Finder { project, program } = self.finder;
        let name = program.class_file_name(class).unwrap_or_default();
        let Some((file, bytes)) = project.library_class_file(name)? else { return Ok(()) };
        let details = MethodDetails::parse_all(&bytes).map_err(|cause| project.damaged_class(name, cause))?;
        let _ = writeln!(self.text, "{}{}\n{} {{", origin_mark(name), targets(&file), header(program, class, &file));
        let components = program.record_components(class);
        let fields = program.declared_fields(class).iter().copied().filter(|it| is_identifier(it.name()));
        let (constants, fields): (Vec<_>, Vec<_>) = fields.partition(|field| field.is_enum_constant());
        if class.kind() == ClassKind::Enum {
            let _ = writeln!(self.text, "    {};", listed(constants.iter().map(|it| it.name().to_owned())));
        }
        for field in fields.into_iter().filter(|field| !components.contains(field)) {
            self.field(field, file.fields.iter().find(|info| &*info.name == field.name()));
        }
        let methods = program.constructors(class).iter().copied().chain(program.declared_methods(class));
        for method in methods.filter(|&method| is_written(program, method, &components)) {
            let Key::NamedMethod { name, descriptor, .. } = method.key() else { continue };
            let index = details.iter().position(|it| *it.name == name && *it.descriptor == descriptor);
            if let Some((info, details)) = index.and_then(|index| file.methods.get(index).zip(details.get(index))) {
                self.method(method, details, info.has_default)?;
            }
        }
        // A malformed file may list a class around it among its members.
        let is_member = |it: &Class<'p>| it.enclosing() == Some(class) && is_identifier(it.name());
        for member in program.declared_classes(class).into_iter().filter(is_member) {
            jrefactor_java::deeper(|| self.class(member))?;
        }
        self.text += "}\n";
        Ok(())
    }

    fn field(&mut self, field: ClassField<'p>, info: Option<&FieldInfo>) {
        let type_ = written(self.finder.program.field_type(field));
        let value = info.and_then(literal).map(|value| format!(" = {value}")).unwrap_or_default();
        let _ = writeln!(self.text, "    {}{type_} {}{value};", keywords(field.modifiers()), field.name());
    }

    fn method(&mut self, method: Method<'p>, details: &MethodDetails, has_default: bool) -> Result<(), Failure> {
        let (program, signature) = (self.finder.program, self.finder.program.signature(method));
        // The descriptor of an inner class's constructor starts with the outer instance.
        let known =
            &details.parameter_names[details.parameter_names.len().saturating_sub(signature.parameters.len())..];
        let name = |index: usize| match known.get(index) {
            Some(Some(name)) if is_identifier(name) => name.to_string(),
            _ => format!("arg{}", index + 1),
        };
        let mut names: Vec<String> = (0..signature.parameters.len()).map(name).collect();
        let body = match self.body(method, details)? {
            Some(body) => {
                names.iter_mut().zip(body.names).for_each(|(name, used)| *name = used.unwrap_or(name.clone()));
                self.imports.extend(body.imports);
                format!(" {}", body.text)
            }
            None if method.is_constructor() => " {}".to_owned(),
            None if has_default => " default {};".to_owned(),
            None => ";".to_owned(),
        };
        let parameter = |(index, (&type_, name)): (usize, (&Type<'p>, &String))| match type_.component() {
            Some(element) if method.is_variable_arity() && index + 1 == names.len() => {
                format!("{}... {name}", written(element))
            }
            _ => format!("{} {name}", written(type_)),
        };
        let parameters = listed(signature.parameters.iter().zip(&names).enumerate().map(parameter));
        let is_default = method.owner().is_interface()
            && !method.is_abstract()
            && !method.is_static()
            && method.visibility() == Visibility::Public;
        let head = match method.is_constructor() {
            true => method.owner().name().to_owned(),
            false => format!("{} {}", written(signature.result), method.name()),
        };
        let _ = writeln!(
            self.text,
            "    {}{}{}{head}({parameters}){}{body}",
            keywords(method.modifiers()),
            if is_default { "default " } else { "" },
            type_parameters(program, signature.type_parameters),
            clause("throws", signature.thrown.iter().copied()),
        );
        Ok(())
    }

    fn body(&mut self, method: Method<'p>, details: &MethodDetails) -> Result<Option<Body>, Failure> {
        if !self.bodies.contains(method.name()) {
            return Ok(None);
        }
        if let Some(body) = Body::of_replacement(self.finder.program, method, details) {
            return Ok(Some(body));
        }
        if self.source.is_none() {
            self.source = Some(Source::of(self.finder, method.owner().outermost())?);
        }
        Ok(self.source.iter().flatten().find_map(|source| source.body(self.finder.program, method)))
    }
}

/// What the language adds to an enum or a record is left to it.
fn is_written<'p>(program: &Program<'p>, method: Method<'p>, components: &[ClassField<'p>]) -> bool {
    let parameters = program.signature(method).parameters;
    let is_implied = match method.owner().kind() {
        ClassKind::Enum if method.is_static() => match parameters {
            [] => method.name() == "values",
            [only] => method.name() == "valueOf" && only.is_lang("String"),
            _ => false,
        },
        ClassKind::Enum => method.is_constructor(),
        ClassKind::Record if method.is_constructor() => {
            parameters.iter().copied().eq(components.iter().map(|&component| program.field_type(component)))
        }
        ClassKind::Record => parameters.is_empty() && components.iter().any(|it| it.name() == method.name()),
        _ => false,
    };
    !is_implied && (method.is_constructor() || is_identifier(method.name()))
}

fn header<'p>(program: &Program<'p>, class: Class<'p>, file: &ClassFile) -> String {
    let supertypes = program.direct_supertypes(class).iter().copied();
    let (classes, interfaces): (Vec<_>, Vec<_>) = supertypes.partition(|it| is_superclass(program, *it, file));
    let modifiers = class.modifiers();
    let plain = Modifiers { visibility: modifiers.visibility, ..Modifiers::default() };
    let (name, variables) = (class.name(), type_parameters(program, program.type_parameters(class)));
    let implements = clause("implements", interfaces.iter().copied());
    let permitted = file.permitted_subclasses.iter().map(|name| program.raw_type(program.class_by_binary_name(name)));
    let permits = clause("permits", permitted);
    match class.kind() {
        ClassKind::Annotation => format!("{}@interface {name}", keywords(plain)),
        ClassKind::Enum => format!("{}enum {name}{implements}", keywords(plain)),
        ClassKind::Record => {
            let component = |it: ClassField<'p>| format!("{} {}", written(program.field_type(it)), it.name());
            let components = listed(program.record_components(class).into_iter().map(component));
            format!("{}record {name}{variables}({components}){implements}", keywords(plain))
        }
        ClassKind::Interface => {
            let keywords = keywords(Modifiers { is_sealed: modifiers.is_sealed, ..plain });
            format!("{keywords}interface {name}{variables}{}{permits}", clause("extends", interfaces.into_iter()))
        }
        ClassKind::Class => {
            let extends = clause("extends", classes.into_iter().filter(|it| !it.is_lang("Object")));
            format!("{}class {name}{variables}{extends}{implements}{permits}", keywords(modifiers))
        }
    }
}

/// It goes by the class file, since nothing is known of a missing class.
fn is_superclass<'p>(program: &Program<'p>, supertype: Type<'p>, file: &ClassFile) -> bool {
    supertype.class() == file.superclass.as_ref().map(|name| program.class_by_binary_name(name))
}

fn targets(file: &ClassFile) -> String {
    let constants = listed(file.targets.iter().map(|name| format!("java.lang.annotation.ElementType.{name}")));
    if constants.is_empty() { constants } else { format!(" @java.lang.annotation.Target({{{constants}}})") }
}

fn keywords(modifiers: Modifiers) -> String {
    let all = [
        (modifiers.visibility == Visibility::Public, "public "),
        (modifiers.visibility == Visibility::Protected, "protected "),
        (modifiers.visibility == Visibility::Private, "private "),
        (modifiers.is_abstract, "abstract "),
        (modifiers.is_static, "static "),
        (modifiers.is_final, "final "),
        (modifiers.is_sealed, "sealed "),
        (modifiers.is_synchronized, "synchronized "),
        (modifiers.is_volatile, "volatile "),
    ];
    all.iter().filter(|(has_it, _)| *has_it).map(|(_, keyword)| *keyword).collect()
}

fn type_parameters<'p>(program: &Program<'p>, variables: &[TypeVariable<'p>]) -> String {
    let declared = |&variable: &TypeVariable<'p>| {
        let bound = Some(program.upper_bound(variable)).filter(|bound| !bound.is_lang("Object"));
        format!("{}{}", variable.name(), clause("extends", bound.into_iter()))
    };
    if variables.is_empty() { String::new() } else { format!("<{}> ", listed(variables.iter().map(declared))) }
}

fn clause<'p>(keyword: &str, types: impl Iterator<Item = Type<'p>>) -> String {
    let list = listed(types.map(written));
    if list.is_empty() { list } else { format!(" {keyword} {list}") }
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn written(type_: Type<'_>) -> String {
    jrefactor_java::deeper(|| match type_ {
        Type::Primitive(primitive) => primitive.name().to_owned(),
        Type::Void => "void".to_owned(),
        Type::Class(class) if class.class.qualified_name().is_some() => class_type(class),
        Type::Array(&component) => written(component) + "[]",
        Type::Variable(variable) => variable.name().to_owned(),
        Type::Wildcard(Wildcard::Unbounded) => "?".to_owned(),
        Type::Wildcard(&Wildcard::Extends(bound)) => format!("? extends {}", written(bound)),
        Type::Wildcard(&Wildcard::Super(bound)) => format!("? super {}", written(bound)),
        Type::Intersection(parts) => parts.iter().copied().map(written).collect::<Vec<_>>().join(" & "),
        _ => "java.lang.Object".to_owned(),
    })
}

fn class_type(type_: &ClassType<'_>) -> String {
    let name = match type_.outer.filter(|_| type_.class.nesting() == Nesting::Member) {
        Some(outer) => format!("{}.{}", class_type(outer), type_.class.name()),
        None => type_.class.qualified_name().unwrap_or_default(),
    };
    let arguments = listed(type_.arguments.iter().copied().map(written));
    if arguments.is_empty() { name } else { format!("{name}<{arguments}>") }
}

/// A constant's value, in ASCII, which any source file can hold.
fn literal(field: &FieldInfo) -> Option<String> {
    Some(match (field.constant.as_ref()?, &*field.descriptor) {
        (ConstantValue::Int(value), "Z") => (*value != 0).to_string(),
        (ConstantValue::Int(value), "C") => format!("'{}'", escaped(*value as u16, '\'')),
        (ConstantValue::Int(value), _) => value.to_string(),
        (ConstantValue::Long(value), _) => format!("{value}L"),
        (ConstantValue::Float(value), _) => fraction(f64::from(*value), format!("{value:?}"), "f"),
        (ConstantValue::Double(value), _) => fraction(*value, format!("{value:?}"), ""),
        // It may have been half of a surrogate pair.
        (ConstantValue::String(text), _) if text.contains(char::REPLACEMENT_CHARACTER) => return None,
        (ConstantValue::String(text), _) => {
            format!("\"{}\"", text.encode_utf16().map(|unit| escaped(unit, '"')).collect::<String>())
        }
    })
}

fn fraction(value: f64, digits: String, suffix: &str) -> String {
    let dividend = if value.is_nan() { 0.0 } else { value.signum() };
    if value.is_finite() { digits + suffix } else { format!("{dividend:?}{suffix} / 0.0{suffix}") }
}

fn escaped(unit: u16, quote: char) -> String {
    match char::from_u32(unit.into()) {
        Some(letter @ ('\n' | '\r' | '\t' | '\\')) => letter.escape_default().to_string(),
        Some(letter) if letter == quote => format!("\\{quote}"),
        Some(letter @ ' '..='~') => letter.to_string(),
        _ => format!("\\u{unit:04x}"),
    }
}
