//! Whether what an initialiser does shows outside its class.

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use super::{Touch, touches};
use crate::declarations::{Class, Declaration, Method};
use crate::effects::is_assigned;
use crate::flow::enclosing_member;
use crate::program::Program;

/// How the names of those methods of libraries begin that change their receiver.
const VERBS: &str =
    "add append compute decrement getAnd increment merge next offer poll pop push put register remove set";

/// Where an object comes from, if it is not new.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// A static field of another class, or the system.
    Foreign,
    Parameter,
    This,
}

impl<'p> Touch<'p> {
    /// Whether it shows outside `class`: it changes a static field of another, or an object that such a field holds, or
    /// it is a call that is made for its effect on the system, as `System.loadLibrary(..)` is.
    pub fn is_outward(self, program: &Program<'p>, class: Class<'p>) -> bool {
        let tracer = Tracer { program, class };
        tracer.changes(self, Source::Foreign) || tracer.hands_over(self)
    }
}

pub(super) fn has_element_assigned(array: Node<'_>) -> bool {
    let access = |it: &Node<'_>| it.role() == Some(Field::Array);
    std::iter::successors(Some(array), |it| it.parent().filter(|_| access(it))).skip(1).any(is_assigned)
}

struct Tracer<'a, 'p> {
    program: &'a Program<'p>,
    class: Class<'p>,
}

impl<'p> Tracer<'_, 'p> {
    /// Whether the use itself changes an object from this source.
    fn changes(&self, Touch { declaration, at }: Touch<'p>, source: Source) -> bool {
        let program = self.program;
        let is_on_source = || match at.get(Field::Receiver) {
            Some(receiver) => self.comes_from(receiver, source),
            None => source == Source::This && !is_in_construction(at),
        };
        match declaration {
            _ if has_element_assigned(at) => self.comes_from(at, source),
            Declaration::Field(field) if is_assigned(at) => match field.is_static() {
                true => source == Source::Foreign && field.owner() != self.class,
                false => is_on_source(),
            },
            Declaration::Method(method) if at.is(Kind::Call) && method.is_static() => {
                let is_object = |it: &Node<'p>| it.is(Kind::Name) && !program.is_value(program.type_of(*it));
                let is_setter = method.owner().is_lang("System") && is_mutator(method);
                let mut objects = at.list(Field::Arguments).filter(is_object).peekable();
                is_opaque(method)
                    && (is_statement(at) || is_setter)
                    && !method.name().starts_with("require")
                    && (source == Source::Foreign || objects.peek().is_some())
                    && objects.all(|it| self.comes_from(it, source))
            }
            Declaration::Method(method) if at.is(Kind::Call) => {
                let is_for_effect = is_statement(at) && (source == Source::Foreign || is_opaque(method));
                (is_for_effect || is_mutator(method) || source == Source::Foreign && is_callback(method))
                    && is_on_source()
            }
            _ => false,
        }
    }

    /// Whether it is a call that gives a foreign object to code of the project that may change what it is given.
    fn hands_over(&self, Touch { declaration, at }: Touch<'p>) -> bool {
        let Declaration::Method(method) = declaration else { return false };
        let Some(callee) = method.node() else { return false };
        let is_foreign = |it: Node<'p>| self.comes_from(it, Source::Foreign);
        let changes_receiver = || {
            method.is_abstract()
                || touches(self.program, &[callee]).into_iter().any(|it| self.changes(it, Source::This))
        };
        let is_mutable = |it: &Node<'p>| !self.program.is_value(self.program.type_of(*it));
        let changes_parameter = || {
            let mut all = touches(self.program, &[callee]).into_iter();
            all.any(|it| callee.contains(it.at) && self.changes(it, Source::Parameter))
        };
        (!method.is_static() && at.get(Field::Receiver).is_some_and(is_foreign) && changes_receiver())
            || (at.list(Field::Arguments).filter(is_mutable).any(is_foreign) && changes_parameter())
    }

    /// Whether an object may be from the source, or be part of one that is, by way of variables and results.
    fn comes_from(&self, object: Node<'p>, source: Source) -> bool {
        let (mut pending, mut seen) = (vec![object], FxHashSet::default());
        while let Some(node) = pending.pop() {
            if seen.insert(node) && !self.program.is_inert(self.program.type_of(node)) {
                if self.source_of(node) == Some(source) {
                    return true;
                }
                pending.extend(self.inputs_of(node));
            }
        }
        false
    }

    fn source_of(&self, node: Node<'p>) -> Option<Source> {
        let is_system = |it: Class<'p>| ["System", "Runtime", "Thread"].iter().any(|name| it.is_lang(name));
        match self.program.referent(node)? {
            _ if node.is(Kind::This) => (!is_in_construction(node)).then_some(Source::This),
            Declaration::Field(field) if field.is_static() => (field.owner() != self.class).then_some(Source::Foreign),
            Declaration::Field(_) if node.is(Kind::Name) => (!is_in_construction(node)).then_some(Source::This),
            Declaration::Method(method) if method.is_static() && is_system(method.owner()) => Some(Source::Foreign),
            Declaration::Local(local) if local.kind().is_parameter() => Some(Source::Parameter),
            _ => None,
        }
    }

    /// The expressions that one may take its object from.
    fn inputs_of(&self, node: Node<'p>) -> Vec<Node<'p>> {
        let parts = [Field::Receiver, Field::Array, Field::Operand, Field::Then, Field::Otherwise];
        let mut inputs: Vec<Node<'p>> = parts.into_iter().filter_map(|part| node.get(part)).collect();
        match self.program.referent(node) {
            _ if node.kind().is_function() => inputs.clear(),
            Some(Declaration::Local(local)) => {
                let assigned = self.program.assignments_to(local).iter().filter_map(|it| it.parent());
                inputs.extend(assigned.filter_map(|it| it.get(Field::Value)).chain(local.get(Field::Initializer)));
                inputs.extend(local.parent().and_then(|it| it.get(Field::Iterable)));
            }
            Some(Declaration::Field(field)) => inputs.extend(field.node().and_then(|it| it.get(Field::Initializer))),
            Some(Declaration::Method(method)) if method.name() == "clone" => inputs.clear(),
            Some(Declaration::Method(method)) if node.is(Kind::Call) => {
                let returns = method.node().into_iter().flat_map(Node::descendants).filter(|it| it.is(Kind::Return));
                inputs.extend(returns.filter_map(|it| it.get(Field::Value)));
            }
            _ => {}
        }
        inputs
    }
}

fn is_opaque(method: Method<'_>) -> bool {
    method.node().is_none_or(|node| node.get(Field::Body).is_none())
}

fn is_mutator(method: Method<'_>) -> bool {
    method.node().is_none() && VERBS.split(' ').any(|verb| method.name().starts_with(verb))
}

/// Whether any lambda may answer a call of the method.
fn is_callback(method: Method<'_>) -> bool {
    method.is_abstract() && method.owner().package() == "java.util.function"
}

/// What a constructor or an initialiser does to `this`, it does to a new object.
fn is_in_construction(node: Node<'_>) -> bool {
    enclosing_member(node).is_some_and(|it| !it.is(Kind::Method))
}

fn is_statement(expression: Node<'_>) -> bool {
    expression.parent().is_some_and(|parent| parent.is(Kind::ExpressionStatement))
}
