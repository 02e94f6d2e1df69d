//! Errors in switch statements and expressions (JLS 14.11, 15.28).

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use super::{Checker, ErrorKind};
use crate::declarations::{Class, ClassField, ClassKind, Declaration};
use crate::expressions::constants::Value;
use crate::program::deeper;
use crate::types::conversions::Answer;
use crate::types::{Primitive, Type};

/// What the labels of a switch match.
#[derive(Default)]
struct Coverage<'p> {
    constants: FxHashSet<ClassField<'p>>,
    /// A record pattern is taken to match its whole record.
    types: Vec<Type<'p>>,
}

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_switch(&mut self, switch: Node<'p>) {
        let Some(selector) = switch.get(Field::Selector) else { return };
        let type_ = self.program.type_of(selector);
        if matches!(type_, Type::Primitive(it) if !it.widens_to(Primitive::Int)) {
            let message = format!("a switch could not select by a `{type_}`");
            return self.report(ErrorKind::TypeMismatch, selector, message);
        }
        self.check_case_bodies(switch);
        if !self.is_certain(type_) {
            return;
        }
        let coverage = self.check_labels(switch, type_);
        let mut cases = switch.list(Field::Cases);
        let is_default = |case: Node<'p>| {
            case.list(Field::Labels).len() == 0 || case.list(Field::Labels).any(|it| it.is(Kind::DefaultLabel))
        };
        if cases.clone().filter(|&it| is_default(it) || self.is_unconditional(it, type_)).count() > 1 {
            self.report(ErrorKind::TypeMismatch, selector, format!("two cases would each match every `{type_}`"));
        }
        self.check_dominance(switch);
        let must_cover = switch.is(Kind::SwitchExpression) || !coverage.types.is_empty();
        if must_cover && !cases.any(is_default) && !self.covers(&coverage, self.program.boxed(type_)) {
            self.report(ErrorKind::InvalidCode, switch, format!("the switch would not cover every `{type_}`"));
        }
    }

    fn is_unconditional(&self, case: Node<'p>, selector: Type<'p>) -> bool {
        self.unguarded_patterns(case).any(|it| self.matches_every(it, selector))
    }

    fn unguarded_patterns(&self, case: Node<'p>) -> impl Iterator<Item = Node<'p>> + use<'p> {
        let is_always = |guard: Node<'p>| matches!(self.program.value_of(guard), Some(Value::Boolean(true)));
        let is_unguarded = case.get(Field::When).is_none_or(is_always);
        case.list(Field::Labels).filter_map(|it| it.get(Field::Pattern)).filter(move |_| is_unguarded)
    }

    /// No label may follow a pattern that matches all that it does (JLS 14.11.1).
    fn check_dominance(&mut self, switch: Node<'p>) {
        let mut earlier: Vec<Node<'p>> = Vec::new();
        for case in switch.list(Field::Cases) {
            let labels = case.list(Field::Labels).filter_map(|it| it.get(Field::Pattern).or(it.get(Field::Value)));
            for label in labels.filter(|it| !it.is(Kind::Null)) {
                if earlier.iter().any(|&it| self.dominates(it, label)) {
                    self.report(ErrorKind::UnreachableCode, label, "an earlier case would match all that this does");
                }
            }
            earlier.extend(self.unguarded_patterns(case));
        }
    }

    fn dominates(&self, pattern: Node<'p>, label: Node<'p>) -> bool {
        let program = self.program;
        let type_ = program.type_of(label);
        match pattern.kind() {
            Kind::AnyPattern => true,
            _ if !self.is_certain(type_) => false,
            Kind::RecordPattern => {
                let mut parts = pattern.list(Field::Patterns).zip(label.list(Field::Patterns));
                label.is(Kind::RecordPattern)
                    && program.type_of(pattern).class() == type_.class()
                    && parts.all(|(one, other)| deeper(|| self.dominates(one, other)))
            }
            _ => program.type_of(pattern) == type_ || self.matches_every(pattern, type_),
        }
    }

    /// Whether a pattern is unconditional for a type (JLS 14.30.3).
    fn matches_every(&self, pattern: Node<'p>, type_: Type<'p>) -> bool {
        let (program, tested) = (self.program, self.program.type_of(pattern));
        pattern.is(Kind::TypePattern) && program.is_subtype(program.boxed(type_), program.erasure(tested)).is_yes()
    }

    fn check_case_bodies(&mut self, switch: Node<'p>) {
        let cases = switch.list(Field::Cases);
        for guard in cases.clone().filter_map(|case| case.get(Field::When)) {
            if matches!(self.program.value_of(guard), Some(Value::Boolean(false))) {
                self.report(ErrorKind::UnreachableCode, guard, "the guard would be the constant `false`");
            }
        }
        if switch.is(Kind::Switch) {
            return cases.filter_map(|case| case.get(Field::Value)).for_each(|value| self.expect_statement(value));
        }
        let count = cases.len();
        let ends = cases.filter(|it| it.is(Kind::StatementRule) || (it.is(Kind::Group) && it.index() + 1 == count));
        for case in ends.filter(|&case| self.program.can_complete_normally(case)).collect::<Vec<_>>() {
            self.report(ErrorKind::InvalidCode, case, "the switch expression could end without a value");
        }
    }

    fn check_labels(&mut self, switch: Node<'p>, selector: Type<'p>) -> Coverage<'p> {
        let program = self.program;
        let (mut coverage, mut values) = (Coverage::default(), FxHashSet::default());
        for label in switch.list(Field::Cases).flat_map(|case| case.list(Field::Labels)) {
            coverage.types.extend(label.get(Field::Pattern).map(|it| program.erasure(program.type_of(it))));
            let Some(value) = label.get(Field::Value).filter(|value| !value.is(Kind::Null)) else { continue };
            let is_new = match (program.referent(value), program.constant(value)) {
                (Some(Declaration::Field(field)), _) if field.is_enum_constant() => coverage.constants.insert(field),
                (_, Some(constant)) => values.insert(constant),
                _ => {
                    self.expect_constant(value, "a case label");
                    continue;
                }
            };
            if !is_new {
                self.report(ErrorKind::NameClash, value, "two cases of the switch would have the same label");
            } else if program.is_assignable_expression(value, program.erasure(selector)) == Answer::No {
                let message = format!("a label of type `{}` would not fit a `{selector}`", program.type_of(value));
                self.report(ErrorKind::TypeMismatch, value, message);
            }
        }
        coverage
    }

    fn covers(&self, coverage: &Coverage<'p>, selector: Type<'p>) -> bool {
        let classes = self.program.classes_of(selector);
        let is_matched = |&it: &Type<'p>| self.program.is_subtype(selector, it).is_possible();
        coverage.types.iter().any(is_matched) || classes.iter().any(|&it| self.covers_class(coverage, it, selector))
    }

    fn covers_class(&self, coverage: &Coverage<'p>, class: Class<'p>, selector: Type<'p>) -> bool {
        let program = self.program;
        let is_matched = |&it: &Type<'p>| program.is_subtype(program.raw_type(class), it).is_possible();
        if coverage.types.iter().any(is_matched) || !program.is_hierarchy_known(class) {
            return true;
        }
        if class.kind() == ClassKind::Enum {
            let mut constants = program.declared_fields(class).iter().filter(|field| field.is_enum_constant());
            return constants.all(|constant| coverage.constants.contains(constant));
        }
        let is_possible = |&it: &Class<'p>| {
            program.direct_superclasses(it).contains(&class)
                && program.is_castable(selector, program.this_type(it)).is_possible()
        };
        let mut subclasses = program.permitted_subclasses(class).into_iter().filter(is_possible);
        class.modifiers().is_sealed
            && class.modifiers().is_abstract
            && subclasses.all(|subclass| deeper(|| self.covers_class(coverage, subclass, selector)))
    }

    pub(super) fn expect_constant(&mut self, value: Node<'p>, place: &str) {
        let is_unresolved = |it: Node<'p>| self.program.resolve(it).is_some_and(|found| found.is_err());
        let depends_on_unknown = |it: Node<'p>| match self.program.referent(it) {
            Some(Declaration::Field(field)) => field.node().is_some_and(|it| it.descendants().any(is_unresolved)),
            _ => is_unresolved(it),
        };
        if !self.program.is_constant(value) && !value.descendants().any(depends_on_unknown) {
            self.report(ErrorKind::NotConstant, value, format!("{place} would not be a constant"));
        }
    }
}
