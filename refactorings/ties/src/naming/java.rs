//! Finds the strings in Java that a table knows: values of annotations, and arguments.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, Declaration, Method, formal_parameters};
use rustc_hash::FxHashSet;

use super::Scope;
use super::snippet::{Snippet, fixed_value};
use crate::Ties;
use crate::annotated::{self, is_call_of, name_among, written_on};
use crate::pinning::Writing;
use crate::properties::{self, declarations_in, nodes_in, subject, subject_of};
use crate::tables::{Means, Reference};

/// How many variables a class literal is followed through.
const MOST_VARIABLES: usize = 4;

impl<'o> Ties<'_, 'o, '_> {
    pub(crate) fn follow_in_java(&mut self, literals: &[Node<'o>]) {
        // A parameter may be named by its position, and a property by a `*`.
        let retyped = self.delta.changes.iter().filter(|change| change.is_retyped).filter_map(|it| it.old?.node());
        let methods = self.delta.parameters.iter().filter_map(|change| change.method.node());
        let methods = methods.chain(retyped).chain(self.selections());
        let annotations = methods.flat_map(written_on).flat_map(|it| it.list(Field::Elements));
        let values = literals.iter().flat_map(|&leaf| self.values_with(leaf));
        let mut values: Vec<Node<'o>> = values.chain(annotations.filter_map(|it| it.get(Field::Value))).collect();
        let mut seen = FxHashSet::default();
        values.retain(|&value| seen.insert(value));
        for value in values {
            match value.place() {
                Some((element, _)) if element.is(Kind::ElementValue) => self.read_element(element, value),
                Some((call, Field::Arguments)) => self.read_argument(call, value),
                _ => {}
            }
        }
        self.check_reflective_constructions();
        self.follow_namesakes();
    }

    /// The methods that may fill a changed property from a column.
    fn selections(&self) -> Vec<Node<'o>> {
        let rows = self.tables.reference.iter().filter(|row| row.means == Means::Columns);
        let annotations: Vec<&str> = rows.flat_map(|row| row.annotation.simple()).collect();
        let owners = self.owners_of_lost_properties();
        let files = self.files_with_both(&owners, &annotations);
        declarations_in(self.old, &files, |node| node.is(Kind::Method))
    }

    /// The whole expressions that a literal is part of, also by way of a variable in its file.
    fn values_with(&self, leaf: Node<'o>) -> Vec<Node<'o>> {
        let whole = |part: Node<'o>| {
            let joined = part.ancestors().take_while(|it| matches!(it.kind(), Kind::Binary | Kind::ArrayInitializer));
            joined.last().unwrap_or(part)
        };
        let Some(value) = leaf.parent().map(whole) else { return Vec::new() };
        match value.parent().filter(|parent| parent.is(Kind::Declarator)) {
            Some(variable) => {
                let names = leaf.ast().nodes_of(|kind| matches!(kind, Kind::Name | Kind::FieldAccess));
                names.filter(|name| name.name() == variable.name()).map(whole).collect()
            }
            None => vec![value],
        }
    }

    fn read_element(&mut self, element: Node<'o>, value: Node<'o>) {
        let Some((annotation, type_)) = element.parent().and_then(|it| Some((it, it.get(Field::Type)?))) else {
            return;
        };
        let is_holder =
            |it: &Node<'o>| it.kind().is_member() || matches!(it.kind(), Kind::Parameter | Kind::EnumConstant);
        let holder = annotation.ancestors().find(is_holder);
        for row in self.tables.reference.iter().filter(|row| row.elements.admits(element.name())) {
            if name_among(self.old, type_, &row.annotation).is_none()
                || annotated::gives(annotation, |name| row.unless_element.has(name))
                || annotated::has(self.old, holder, &row.unless)
            {
                continue;
            }
            let scope = self.scope_of_annotation(row, annotation, holder);
            let is_one_text =
                matches!(row.means, Means::Statement | Means::Columns) || !value.is(Kind::ArrayInitializer);
            for part in if is_one_text { vec![value] } else { value.list(Field::Elements).collect() } {
                self.read_value(part, row, &scope);
            }
            if row.means != Means::Columns {
                return;
            }
        }
    }

    fn read_value(&mut self, value: Node<'o>, row: &Reference, scope: &Scope<'o>) {
        // A constant with a member's bare name may serve other classes too.
        let through_constants = !matches!(row.means, Means::Method | Means::Field | Means::Attribute | Means::Nothing);
        self.read(&Snippet::of_expression(self.old, value, through_constants), row.means, scope);
    }

    fn scope_of_annotation(&self, row: &Reference, annotation: Node<'o>, holder: Option<Node<'o>>) -> Scope<'o> {
        let method = holder.and_then(|it| self.old.method_of(it));
        let own = holder.and_then(|it| self.old.class_of(it).or_else(|| self.old.enclosing_class(it)));
        let parameters: Vec<Node<'o>> = method.and_then(Method::node).into_iter().flat_map(formal_parameters).collect();
        let of_parameter = |it: Option<&Node<'o>>| subject_of(self.old, Declaration::Local(*it?));
        let class_at = |place: &str| match place {
            "own" => own,
            "entity" => self.entity_of_repository(own?),
            "class-value" => annotated::values(annotation, |_| true)
                .into_iter()
                .find_map(|it| self.class_in(Some(it).filter(|it| it.is(Kind::ClassLiteral))?)),
            "first-parameter" => of_parameter(parameters.first()),
            "last-parameter" => of_parameter(parameters.last()),
            "result" => {
                let declaration = holder?.list(Field::Declarators).next().or(holder)?;
                subject_of(self.old, self.old.declared_by(declaration)?)
            }
            _ => None,
        };
        let mut classes: Vec<Class<'o>> = row.of.iter().filter_map(class_at).collect();
        if row.of.is_empty() {
            classes.extend(own.into_iter().flat_map(Class::and_enclosing));
        }
        Scope { classes, method, needs: row.needs, ..Scope::default() }
    }

    fn read_argument(&mut self, call: Node<'o>, value: Node<'o>) {
        let is_it = |row: &&Reference| {
            (row.argument == value.index() || row.means == Means::Packages) && is_call_of(self.old, call, &row.call)
        };
        if let Some(row) = self.tables.reference.iter().find(is_it) {
            self.read_value(value, row, &self.scope_of_call(row, call, value.index() + 1));
        }
    }

    /// The class literals from the argument `types` on are a signature.
    fn scope_of_call(&self, row: &Reference, call: Node<'o>, types: usize) -> Scope<'o> {
        let holders = row.of.iter().filter_map(|place| match place {
            "receiver" => call.get(Field::Receiver),
            "first-argument" => call.list(Field::Arguments).next(),
            "last-argument" => call.list(Field::Arguments).next_back(),
            _ => None,
        });
        let erased = |literal: Node<'o>| {
            let written = literal.get(Field::Type).filter(|_| literal.is(Kind::ClassLiteral))?;
            Some(self.old.erasure(self.old.type_of(written)).to_string())
        };
        let signature = call.list(Field::Arguments).skip(types).map(erased).collect();
        let classes = holders.filter_map(|holder| self.class_in(holder)).collect();
        Scope { classes, signature, needs: row.needs, ..Scope::default() }
    }

    /// The class that an expression is, stands for, or is an instance of.
    fn class_in(&self, expression: Node<'o>) -> Option<Class<'o>> {
        let values = std::iter::successors(Some(expression), |&it| fixed_value(self.old, it));
        values.take(MOST_VARIABLES).find_map(|value| match self.old.referent(value) {
            Some(Declaration::Class(class)) => Some(class),
            _ if value.is(Kind::Call) && matches!(value.name(), "forName" | "loadClass") => {
                self.class_called(&annotated::string(self.old, value.list(Field::Arguments).next()?)?)
            }
            _ => subject(self.old, self.old.type_of(value)),
        })
    }

    fn check_reflective_constructions(&mut self) {
        let changed = self.delta.changes.iter().filter_map(|change| change.lost());
        let changed = changed.chain(self.delta.parameters.iter().map(|it| Declaration::Method(it.method)));
        let is_constructor =
            |it: &Declaration<'o>| matches!(it, Declaration::Method(method) if method.is_constructor());
        let owners: Vec<&str> = changed.filter(is_constructor).filter_map(|it| Some(it.owner()?.name())).collect();
        let rows = self.tables.reference.iter().filter(|row| row.means == Means::Constructor && !row.call.is_empty());
        for row in rows.filter(|_| !owners.is_empty()) {
            let files = self.files_with_both(&owners, &row.call.simple().collect::<Vec<_>>());
            for call in nodes_in(self.old, &files, |it| it.is(Kind::Call) && is_call_of(self.old, it, &row.call)) {
                self.check_constructors(call.into(), &self.scope_of_call(row, call, 0));
            }
        }
    }

    /// A bare `@MethodSource` means the namesake of its test, and must say its name once the two differ.
    fn follow_namesakes(&mut self) {
        for lost in self.delta.changes.iter().filter_map(|change| change.lost()) {
            let Some(class) = lost.owner() else { continue };
            for &test in self.old.declared_methods_named(class, lost.name()) {
                for row in self.tables.reference.iter().filter(|row| row.is_own_name_by_default) {
                    self.follow_namesake(test, row);
                }
            }
        }
    }

    fn follow_namesake(&mut self, test: Method<'o>, row: &Reference) -> Option<()> {
        let (class, annotation) = (test.owner(), annotated::find(self.old, test.node()?, &row.annotation)?);
        let others = properties::methods(self.old, class, test.name()).into_iter().filter(|&it| it != test);
        let source = match row.means {
            _ if annotated::gives(annotation.node, |_| true) => return None,
            Means::Field => properties::field(self.old, class, test.name())?,
            _ => Declaration::Method(others.min_by_key(|&it| self.old.signature(it).parameters.len())?),
        };
        let test_now = self.delta.now(Declaration::Method(test)).into_iter().next()?;
        match self.member_now(class, source) {
            Some(new) if new.name() == test_now.name() => {}
            Some(new) => {
                let writing = Writing::new(&annotation.name, row.elements.iter().next()?, new.name());
                self.pin(test_now.node()?, writing, "the source of the arguments");
            }
            None => {
                let message = format!("this looks for `{}`, which would no longer be found there", source.name());
                let code = jrefactor_problems::ProblemCode::NamedInText;
                self.found.report([jrefactor_planning::Problem::risk(code, annotation.node, message)]);
            }
        }
        None
    }
}
