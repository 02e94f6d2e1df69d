//! The checked exceptions that code can throw (JLS 11.2).

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::Declaration;
use crate::expressions::calls::Invocation;
use crate::expressions::overloads::Selection;
use crate::names::Resolution;
use crate::program::{Program, deeper};
use crate::types::Type;
use crate::types::conversions::Answer;

/// A lambda whose results are still part of an inference, and the calls in that inference.
type OpenLambda<'a, 'p> = Option<(Node<'p>, &'a [(Node<'p>, Rc<Selection<'p>>)])>;

impl<'p> Program<'p> {
    /// Whether a throwable type is a checked exception.
    pub fn is_checked(&self, type_: Type<'p>) -> Answer {
        let extends = |name| self.as_super(type_, self.lang_class(name)).is_some();
        match type_ {
            _ if type_ == Type::Null || extends("RuntimeException") || extends("Error") => Answer::No,
            _ if extends("Throwable") => Answer::Yes,
            _ => Answer::Unknown,
        }
    }

    /// The checked exceptions that an expression, a statement or a list of them can throw, each once, in the order of
    /// the source. An unresolved call adds [`Type::Unknown`]. Creating a lambda throws nothing: ask about its body.
    pub fn checked_exceptions(&self, code: Node<'p>) -> Vec<Type<'p>> {
        self.exceptions_of(code, None)
    }

    pub(crate) fn exceptions_in_open_lambda(
        &self,
        lambda: Node<'p>,
        calls: &[(Node<'p>, Rc<Selection<'p>>)],
    ) -> Vec<Type<'p>> {
        lambda.get(Field::Value).map_or_else(Vec::new, |body| self.exceptions_of(body, Some((lambda, calls))))
    }

    fn exceptions_of(&self, code: Node<'p>, open: OpenLambda<'_, 'p>) -> Vec<Type<'p>> {
        let (mut found, mut walk) = (Vec::new(), code.descendants());
        while let Some(node) = walk.next() {
            let thrown = match node.kind() {
                Kind::Call | Kind::New | Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant => {
                    self.thrown_by_call(node, open)
                }
                Kind::ResourceVariable | Kind::ResourceValue => {
                    self.implicit_call(node).map_or_else(Vec::new, thrown_by)
                }
                Kind::Throw => node.get(Field::Value).map_or_else(Vec::new, |value| self.thrown_by_throw(value, open)),
                Kind::Try => {
                    walk.skip_children();
                    deeper(|| self.thrown_by_try(node, open))
                }
                // What is left of an anonymous class are its initialisers, which its creation runs.
                Kind::Lambda | Kind::LocalType | Kind::Method => {
                    walk.skip_children();
                    continue;
                }
                _ if crate::declarations::classes::is_type_declaration(node) => {
                    walk.skip_children();
                    continue;
                }
                _ => continue,
            };
            for type_ in thrown {
                if !found.contains(&type_) && self.is_checked(type_).is_possible() {
                    found.push(type_);
                }
            }
        }
        found
    }

    fn thrown_by_call(&self, call: Node<'p>, open: OpenLambda<'_, 'p>) -> Vec<Type<'p>> {
        let Ok(selection) = self.selection(call) else { return vec![Type::Unknown] };
        let declared = selection.signature.thrown;
        match open {
            _ if declared.iter().all(|it| it.is_proper()) && !selection.is_unchecked => declared.to_vec(),
            Some((_, calls)) if calls.iter().any(|it| it.0 == call) => declared.to_vec(),
            // Its target is not known before the inference is over.
            Some((lambda, _))
                if selection.is_poly && self.result_expressions(lambda).iter().any(|it| it.contains(call)) =>
            {
                self.complete_apart(&selection).to_vec()
            }
            _ => thrown_by(self.invocation(call)),
        }
    }

    /// The thrown types that a call's arguments alone imply. It records nothing, so the call can be completed again.
    fn complete_apart(&self, selection: &Selection<'p>) -> &'p [Type<'p>] {
        let mut solver = crate::types::inference::Solver::resume(self, selection.bounds.clone());
        solver.resolve_all();
        self.collect(selection.signature.thrown.iter().map(|&it| solver.current(it)))
    }

    fn thrown_by_try(&self, statement: Node<'p>, open: OpenLambda<'_, 'p>) -> Vec<Type<'p>> {
        let of = |field| statement.get(field).map_or_else(Vec::new, |part| self.exceptions_of(part, open));
        let mut thrown = Vec::new();
        if statement.get(Field::Finally).is_none_or(|block| self.can_complete_normally(block)) {
            thrown = self.uncaught(statement, statement.list(Field::Catches).len(), open);
            thrown.extend(of(Field::Catches));
        }
        thrown.extend(of(Field::Finally));
        thrown
    }

    /// What a `try` block and its resources throw past the first `count` catch clauses.
    fn uncaught(&self, statement: Node<'p>, count: usize, open: OpenLambda<'_, 'p>) -> Vec<Type<'p>> {
        let caught: Vec<_> = statement.list(Field::Catches).take(count).flat_map(|it| self.caught_types(it)).collect();
        let catches_all = caught.iter().any(|it| it.is_lang("Throwable"));
        let parts = [Field::Resources, Field::Body].into_iter().filter_map(|field| statement.get(field));
        let thrown = parts.filter(|_| !catches_all).flat_map(|part| self.exceptions_of(part, open));
        thrown.filter(|&it| !caught.iter().any(|&caught| self.is_subtype(it, caught).is_yes())).collect()
    }

    /// The types that a `Catch` names.
    pub fn caught_types(&self, clause: Node<'p>) -> Vec<Type<'p>> {
        match clause.get(Field::Parameter).and_then(|parameter| parameter.get(Field::Type)) {
            Some(union) if union.is(Kind::UnionType) => {
                union.list(Field::Alternatives).map(|it| self.type_of(it)).collect()
            }
            written => written.map(|it| self.type_of(it)).into_iter().collect(),
        }
    }

    /// Rethrowing a catch parameter that is never assigned throws only what the `try` block can (JLS 11.2.2).
    fn thrown_by_throw(&self, value: Node<'p>, open: OpenLambda<'_, 'p>) -> Vec<Type<'p>> {
        let Some((clause, statement)) = self.rethrown_clause(value).and_then(|it| Some((it, it.parent()?))) else {
            return vec![self.upward_projection(self.type_of(value))];
        };
        let caught = self.caught_types(clause);
        let narrower = |thrown: Type<'p>, caught: Type<'p>| match self.is_subtype(thrown, caught).is_possible() {
            true => Some(thrown),
            false => self.is_subtype(caught, thrown).is_possible().then_some(caught),
        };
        let arriving = deeper(|| self.uncaught(statement, clause.index(), open));
        arriving.into_iter().flat_map(|thrown| caught.iter().filter_map(move |&it| narrower(thrown, it))).collect()
    }

    fn rethrown_clause(&self, value: Node<'p>) -> Option<Node<'p>> {
        let local @ Declaration::Local(parameter) = self.referent(value).filter(|_| value.is(Kind::Name))? else {
            return None;
        };
        let clause = parameter.parent().filter(|parent| parent.is(Kind::Catch))?;
        let mut targets = clause.descendants().filter_map(|node| node.get(Field::Target));
        (!targets.any(|it| it.is(Kind::Name) && self.referent(it) == Some(local))).then_some(clause)
    }
}

fn thrown_by<'p>(invocation: Resolution<'p, &Invocation<'p>>) -> Vec<Type<'p>> {
    invocation.map_or_else(|_| vec![Type::Unknown], |invocation| invocation.thrown.to_vec())
}
