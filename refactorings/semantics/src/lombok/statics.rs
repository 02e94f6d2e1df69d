//! The loggers and `@FieldNameConstants`.

use jrefactor_java::{Kind, Node};

use super::annotations::{access, flag, text};
use super::{Expansion, Role, holder, variables};
use crate::declarations::ClassKind;
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::program::Program;

/// An annotation, and the class of its logger. That of `@CustomLog` is in `lombok.config`.
const LOGGERS: [(&str, &str); 9] = [
    ("Slf4j", "org.slf4j.Logger"),
    ("XSlf4j", "org.slf4j.ext.XLogger"),
    ("Log", "java.util.logging.Logger"),
    ("Log4j", "org.apache.log4j.Logger"),
    ("Log4j2", "org.apache.logging.log4j.Logger"),
    ("CommonsLog", "org.apache.commons.logging.Log"),
    ("JBossLog", "org.jboss.logging.Logger"),
    ("Flogger", "com.google.common.flogger.FluentLogger"),
    ("CustomLog", ""),
];

fn constant(visibility: Visibility) -> Modifiers {
    Modifiers { is_static: true, is_final: true, ..Modifiers::with_visibility(visibility) }
}

impl<'p> Expansion<'_, 'p> {
    pub(super) fn add_statics(&mut self, class: Node<'p>) {
        if self.program.logger_class(class).is_some() {
            let config = self.program.lombok_config(class);
            let is_static = config.flag("lombok.log.fieldIsStatic").unwrap_or(true);
            let name = config.text("lombok.log.fieldName").unwrap_or("log");
            let modifiers = Modifiers { is_static, ..constant(Visibility::Private) };
            self.add_field(name, modifiers, self.origin(Role::Logger, class, &[]));
        }
        if let Some((annotation, name)) = self.program.names_class(class)
            && let Some(visibility) = access(annotation, "level")
        {
            let kind = if flag(annotation, "asEnum") == Some(true) { ClassKind::Enum } else { ClassKind::Class };
            self.add_class(name, kind, constant(visibility), self.origin(Role::NamesClass, class, &[]));
        }
    }

    pub(super) fn fill_names_class(&mut self, host: Node<'p>) {
        let program = self.program;
        let Some((annotation, _)) = program.names_class(host).filter(|it| it.1 == self.owner.name()) else { return };
        let is_explicit = flag(annotation, "onlyExplicitlyIncluded") == Some(true);
        let is_uppercase = program.lombok_config(host).is_set("lombok.fieldNameConstants.uppercase");
        for variable in variables(host) {
            let has = |mark| program.lombok_annotation(variable, mark).is_some();
            let is_state =
                !program.is_declared_static(holder(variable)) && !holder(variable).has_modifier(Kind::Transient);
            if !has("FieldNameConstants.Exclude") && (has("FieldNameConstants.Include") || (is_state && !is_explicit)) {
                let name = if is_uppercase { constant_name(variable.name()) } else { variable.name().to_owned() };
                self.add_field(&name, constant(Visibility::Public), self.origin(Role::NameConstant, variable, &[]));
            }
        }
    }
}

/// `lastName` gives `LAST_NAME`.
pub fn constant_name(name: &str) -> String {
    let mut constant = String::new();
    for letter in name.chars() {
        constant.extend((letter.is_uppercase() && !constant.is_empty()).then_some('_'));
        constant.extend(letter.to_uppercase());
    }
    constant
}

impl<'p> Program<'p> {
    /// The canonical name of the class of the logger that a class gets.
    pub(super) fn logger_class(&self, class: Node<'p>) -> Option<&'p str> {
        let &(_, name) = LOGGERS.iter().find(|row| self.lombok_annotation(class, row.0).is_some())?;
        if !name.is_empty() {
            return Some(name);
        }
        // `a.Logger a.Factory.create(NAME)`, or `a.Logger.create(NAME)` where the two are one.
        let declaration = self.lombok_config(class).text("lombok.log.custom.declaration")?.split('(').next()?;
        declaration.split_once(' ').or(declaration.rsplit_once('.')).map(|parts| parts.0)
    }

    fn names_class(&self, class: Node<'p>) -> Option<(Node<'p>, &'p str)> {
        let annotation = self.lombok_annotation(class, "FieldNameConstants")?;
        let configured = || self.lombok_config(class).text("lombok.fieldNameConstants.innerTypeName");
        Some((annotation, text(annotation, "innerTypeName").or_else(configured).unwrap_or("Fields")))
    }
}
