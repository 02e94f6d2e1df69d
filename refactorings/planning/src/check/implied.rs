//! The part of the first fact that no name stands for: implicit calls, and the classes that code uses without a word.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Unresolved};

use super::comparison::{Comparison, Wanted};
use super::repair::Finding;
use crate::plan::Meaning;
use crate::problem::Problem;
use crate::steps::names::describe;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn implicit_call(&self, node: Node<'n>) -> Option<Finding> {
        self.implicit_callee(node).or_else(|| self.implied_class(node))
    }

    /// `javac` writes the class that the source leaves out, so that must be accessible.
    fn implied_class(&self, node: Node<'n>) -> Option<Finding> {
        let class = hidden_class(self.new, node)?;
        self.origin(node).and_then(|old| hidden_class(self.old, old)).is_none().then(|| {
            let problem =
                Problem::refusal(ProblemCode::Inaccessible, node, format!("`{class}` would not be accessible here"));
            Finding { problem: Some(problem), repair: self.widen(node, Declaration::Class(class)) }
        })
    }

    fn implicit_callee(&self, node: Node<'n>) -> Option<Finding> {
        let found = self.new.implicit_call(node)?;
        let before = self.origin(node).and_then(|old| self.old.implicit_call(old));
        let message = match (found, before) {
            (Err(Unresolved::Unknown), _) | (Err(_), Some(Err(_))) => return None,
            (Err(reason), _) => format!("{} {}", callee_name(node), self.failure(reason)),
            (Ok(call), Some(Ok(old))) if self.is_other_callee(node, call.method, old.method) => {
                format!("{} would be `{}`", callee_name(node), describe(self.new, Declaration::Method(call.method)))
            }
            (Ok(_), _) => return None,
        };
        let inside = node.get(Field::Members).unwrap_or(node);
        let repair =
            found.err().and_then(Unresolved::declaration).and_then(|declaration| self.widen(inside, declaration));
        Some(Finding { problem: Some(Problem::refusal(ProblemCode::UnresolvedName, node, message)), repair })
    }

    /// A class that has a new superclass calls that one's constructor.
    fn is_other_callee(&self, node: Node<'n>, now: Method<'n>, before: Method<'o>) -> bool {
        if let Meaning::New(delegate) = self.edits.meaning(node.into()) {
            return !self.is(Declaration::Method(now), &Wanted::Promise(delegate));
        }
        let has_new_superclass =
            now.is_constructor() && !self.has_key(Declaration::Class(now.owner()), &before.owner().key());
        !has_new_superclass && !self.denotes(node, Declaration::Method(now), &Wanted::Key(before.key()))
    }
}

/// A class out of reach that a loop or a resource calls a method of, that a function implements, takes or gives, or
/// that a call makes an array of.
fn hidden_class<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Class<'p>> {
    let types = match node.kind() {
        Kind::ForEach => vec![program.type_of(node.get(Field::Iterable)?)]
            .into_iter()
            .filter(|it| it.component().is_none())
            .collect(),
        Kind::ResourceVariable => vec![program.type_of(node)],
        Kind::ResourceValue => vec![program.type_of(node.get(Field::Value)?)],
        Kind::Lambda | Kind::MethodReference | Kind::ConstructorReference => {
            let function = program.function_type(node).ok()?;
            [&[function.interface, function.descriptor.result], function.descriptor.parameters].concat()
        }
        Kind::Call | Kind::New => {
            let call = program.invocation(node).ok().filter(|call| call.is_variable_arity)?;
            vec![call.parameters.last()?.component()?]
        }
        _ => return None,
    };
    let mut classes = types.into_iter().filter_map(|type_| type_.class()).filter(|it| it.qualified_name().is_some());
    classes.find(|&class| !program.is_accessible(Declaration::Class(class), node, None))
}

fn callee_name(node: Node<'_>) -> &'static str {
    match node.kind() {
        Kind::Constructor | Kind::Class => "the implicit `super()`",
        Kind::ForEach => "the implicit `iterator()`",
        Kind::ResourceVariable | Kind::ResourceValue => "the implicit `close()`",
        Kind::LocalVariables => "the method that `@Cleanup` calls",
        _ => "the record's accessor",
    }
}
