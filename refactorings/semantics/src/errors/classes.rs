//! Errors of a class as a whole: its name, and members that cannot stand side by side (JLS 8, 9).

use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::classes::is_type_declaration;
use crate::declarations::modifiers::Visibility;
use crate::declarations::{Class, ClassKind, Declaration, Method, Nesting};

/// Words that can name anything but a type (JLS 3.8).
const RESTRICTED_NAMES: [&str; 5] = ["permits", "record", "sealed", "var", "yield"];

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_class(&mut self, class: Class<'p>, node: Node<'p>, names: Option<&[&str]>) {
        let is_wanted = |name: &str| names.is_none_or(|names| names.contains(&name));
        if is_type_declaration(node) {
            self.check_class_modifiers(class, node);
            self.check_class_name(class, node);
            self.check_type_parameters(node);
            self.check_functional_interface(class, node);
            self.check_default_constructor(node);
        }
        if self.program.ancestors(class).contains(&class) {
            return self.report(ErrorKind::InvalidDeclaration, node, format!("`{class}` would inherit from itself"));
        }
        self.check_supertypes(class, node);
        self.check_duplicates(class, node, &is_wanted);
        self.check_inheritance(class, node, &is_wanted);
        self.check_blank_finals(class, node, &is_wanted);
        if let Some(message) = self.program.lombok_error(class) {
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
        if class.kind() == ClassKind::Record {
            self.check_record(class);
        }
        if class.kind() == ClassKind::Annotation {
            for element in self.program.declared_methods(class).filter(|it| is_wanted(it.name())) {
                self.check_annotation_element(element, element.node().unwrap_or(node));
            }
        }
    }

    fn check_class_name(&mut self, class: Class<'p>, node: Node<'p>) {
        let (program, name) = (self.program, class.name());
        if RESTRICTED_NAMES.contains(&name) && program.sources.release(node.file()).is_none_or(|it| it >= 17) {
            self.report(ErrorKind::InvalidDeclaration, node, format!("a type could not be named `{name}`"));
        }
        if let Some(outer) = class.and_enclosing().skip(1).find(|outer| outer.name() == name) {
            let message = format!("`{name}` would have the name of a type around it");
            self.blame(ErrorKind::NameClash, node, Declaration::Class(outer), message);
        }
        if let Some(other) = self.binary_namesake(class) {
            let message = format!("`{class}` would have the class file of `{other}`");
            self.blame(ErrorKind::NameClash, node, Declaration::Class(other), message);
        }
        if class.nesting() != Nesting::TopLevel {
            return;
        }
        if !class.package().is_empty() && program.sources.has_package(&format!("{}.{name}", class.package())) {
            self.report(ErrorKind::NameClash, node, format!("`{name}` would have the name of a package beside it"));
        }
        let in_file = node.container().into_iter().flatten().filter(|it| it.name() == name);
        let in_package = program.top_level_classes_beside(class.package(), name, node.file());
        let is_rival = |it: &Class<'p>| *it != class;
        if let Some(other) = in_file.filter_map(|it| program.class_of(it)).chain(in_package).find(is_rival) {
            let message = format!("the package would have two types named `{name}`");
            self.blame(ErrorKind::NameClash, node, Declaration::Class(other), message);
        }
    }

    /// A class `A$B` has the binary name of the member `B` of a class `A` beside it (JLS 13.1).
    fn binary_namesake(&self, class: Class<'p>) -> Option<Class<'p>> {
        let (program, (first, rest)) = (self.program, class.name().split_once('$')?);
        let outer = match class.nesting() {
            Nesting::TopLevel => program.top_level_classes(class.package(), first).first().copied(),
            Nesting::Member => program.declared_class(class.enclosing()?, first),
            _ => None,
        };
        rest.split('$').try_fold(outer?, |outer, name| program.declared_class(outer, name))
    }

    fn check_duplicates(&mut self, class: Class<'p>, node: Node<'p>, is_wanted: &impl Fn(&str) -> bool) {
        let program = self.program;
        let fields = program.declared_fields(class).iter().filter(|it| is_wanted(it.name())).filter_map(|it| it.node());
        self.check_distinct(fields, |name| format!("`{class}` would have two fields named `{name}`"));
        let classes = node.list(Field::Members).filter(|&it| is_type_declaration(it) && is_wanted(it.name()));
        self.check_distinct(classes, |name| format!("`{class}` would have two member types named `{name}`"));
        if is_wanted(class.name()) {
            let constructors = program.constructors(class);
            constructors.iter().for_each(|&it| self.check_overloads(it, constructors));
        }
        for method in program.declared_methods(class).filter(|it| is_wanted(it.name())) {
            self.check_overloads(method, program.declared_methods_named(class, method.name()));
        }
    }

    fn check_overloads(&mut self, method: Method<'p>, overloads: &[Method<'p>]) {
        let program = self.program;
        let signature = || program.signature(method);
        let mut earlier = overloads.iter().copied().take_while(|&it| it != method);
        let clash = earlier.find(|&it| program.same_erasure(program.signature(it), signature()));
        let Some(other) = clash.filter(|_| signature().parameters.iter().all(|&it| it != crate::types::Type::Unknown))
        else {
            return;
        };
        let (written, other) = if method.is_implicit() { (other, method) } else { (method, other) };
        let what = if method.is_constructor() { "constructors" } else { "methods" };
        let (class, one, another) = (method.owner(), self.describe(written), self.describe(other));
        let message = match one == another {
            true => format!("`{class}` would have two {what} `{one}`"),
            false => format!("`{class}` would have {what} `{one}` and `{another}` with the same erasure"),
        };
        if let Some(node) = written.node().or(written.generated().map(|it| it.source)) {
            self.blame(ErrorKind::NameClash, node, Declaration::Method(other), message);
        }
    }

    fn check_blank_finals(&mut self, class: Class<'p>, node: Node<'p>, is_wanted: &impl Fn(&str) -> bool) {
        let program = self.program;
        let is_wanted = |name: &str| is_wanted(name) || is_wanted(class.name());
        let mut fields = program.declared_fields(class).iter();
        if class.is_interface() || !fields.any(|&it| is_wanted(it.name()) && program.is_blank_final(it)) {
            return;
        }
        let mut ways: Vec<_> = node.list(Field::Members).filter(|it| it.is(Kind::Constructor)).map(Some).collect();
        let implicit: Vec<_> = program.constructors(class).iter().filter(|it| it.is_implicit()).collect();
        if (ways.is_empty() || !implicit.is_empty()) && class.kind() != ClassKind::Record {
            ways.push(None);
        }
        let is_set_by_lombok = |field: Node<'p>| {
            !implicit.is_empty()
                && implicit.iter().all(|it| it.generated().is_some_and(|it| it.inputs.contains(&field)))
        };
        for (is_static, constructor) in ways.into_iter().map(|it| (false, it)).chain([(true, None)]) {
            for field in program.initialize_blank_finals(class, is_static, constructor).unassigned {
                if constructor.is_none() && field.node().is_some_and(is_set_by_lombok) {
                    continue;
                }
                let message = format!("the final field `{}` could stay unassigned", field.name());
                let place = constructor.or(field.node()).unwrap_or(node);
                self.blame(ErrorKind::UnassignedVariable, place, Declaration::Field(field), message);
            }
        }
    }

    fn check_record(&mut self, record: Class<'p>) {
        let program = self.program;
        for component in program.record_components(record) {
            let methods = program.declared_methods_named(record, component.name()).iter().copied();
            for accessor in methods.filter(|&it| program.signature(it).parameters.is_empty()) {
                let signature = program.signature(accessor);
                let is_sound = accessor.visibility() == Visibility::Public
                    && !accessor.is_static()
                    && signature.thrown.is_empty()
                    && program.is_same_type(signature.result, program.field_type(component)).is_possible();
                if let Some(node) = accessor.node().filter(|_| !is_sound || self.is_of_object(accessor)) {
                    let message = format!("`{}` could not be the accessor of a component", self.describe(accessor));
                    self.blame(ErrorKind::InvalidDeclaration, node, Declaration::Field(component), message);
                }
            }
        }
        self.check_record_constructors(record);
    }

    /// The canonical constructor has the components' names, and every other calls `this(..)` (JLS 8.10.4).
    fn check_record_constructors(&mut self, record: Class<'p>) {
        let program = self.program;
        let components = program.record_components(record);
        for &constructor in program.constructors(record) {
            let Some(node) = constructor.node().filter(|it| it.is(Kind::Constructor)) else { continue };
            let erased = program.signature(constructor).parameters.iter().map(|&it| program.erasure(it));
            let is_canonical = erased.eq(components.iter().map(|&it| program.erasure(program.field_type(it))));
            let has_names = crate::formal_parameters(node).map(Node::name).eq(components.iter().map(|it| it.name()));
            let delegates = crate::constructor_call(node).is_some_and(|call| call.is(Kind::ThisCall));
            let fault = match is_canonical {
                true if !has_names => "not name its parameters as the components are named",
                true if delegates => "be the canonical constructor, and call another",
                false if !delegates => "be neither the canonical constructor nor call another",
                _ => continue,
            };
            self.report(ErrorKind::InvalidDeclaration, node, format!("`{}` would {fault}", self.describe(constructor)));
        }
    }
}
