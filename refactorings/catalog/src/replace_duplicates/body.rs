//! A method's body as code to search for, and where a call of the method can stand.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::serialization::must_avoid_this;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Class, Declaration, Method, Program, formal_parameters, jumps_out_of};

use crate::extract::method::{Callable, Duplicate, Exit, Extraction, Fragment, Host, Model, Receiver, allowed_at};

pub(super) struct Body<'p> {
    method: Method<'p>,
    node: Node<'p>,
    /// The ways to read it, the one that takes in the most code first.
    models: Vec<Model<'p>>,
}

impl<'p> Body<'p> {
    pub fn of(plan: &Plan<'_, 'p>, method: Method<'p>, node: Node<'p>) -> Planned<Self> {
        let program = plan.program();
        let statements: Vec<_> = node.list(Field::Body).collect();
        let Some((&last, earlier)) = statements.split_last() else {
            return Err(Problem::wrong_target(node, format!("`{}` has no statements to search for", method.name())));
        };
        if node.has_modifier(Kind::Synchronized) || program.lock_annotation(node).is_some() {
            return Err(Problem::wrong_target(node, "a call of this method takes a lock, which its body does not"));
        }
        let result = last.get(Field::Value).filter(|_| last.is(Kind::Return) && jumps_out_of(earlier).is_empty());
        let is_local = |it: Node<'p>| matches!(program.referent(it), Some(Declaration::Local(_)));
        let mut readings = Vec::new();
        if result.is_none() || !earlier.is_empty() {
            readings.push((Vec::new(), Fragment::of_statements(plan, &statements)?));
        }
        match result {
            Some(value) if is_local(value) && earlier.is_empty() => {}
            Some(value) if is_local(value) => readings.push((Vec::new(), Fragment::Statements(earlier.to_vec()))),
            Some(value) => readings.push((earlier.to_vec(), Fragment::of_expression(plan, value)?)),
            None => {}
        }
        let host = Host::of(program, last)?;
        let model = |(prelude, fragment)| {
            let parameters = formal_parameters(node).collect();
            let code = Extraction { parameters, ..Extraction::of(program, fragment, &host) };
            Model { code, prelude, callable: Callable::Existing(method) }
        };
        let returns = |it: &Model<'p>| matches!(it.code.exit, Exit::FallsThrough | Exit::Delivers(_));
        Ok(Body { method, node, models: readings.into_iter().map(model).filter(returns).collect() })
    }

    pub fn duplicates(&self, plan: &Plan<'_, 'p>, roots: &[Node<'p>]) -> Vec<Duplicate<'p>> {
        let mut taken = self.node.descendants().collect();
        let mut found = Vec::new();
        for model in &self.models {
            for &root in roots {
                found.extend(model.duplicates(plan, root, &mut taken, &|it| self.reach(plan.program(), it)));
            }
        }
        found
    }

    /// Whether a call can stand in the duplicate's place. One that needs no particular object gets the nearest `this`.
    fn reach(&self, program: &Program<'p>, duplicate: &mut Duplicate<'p>) -> bool {
        let (place, owner) = (duplicate.first(), self.method.owner());
        let allowed = allowed_at(program, place);
        let is_handled = |&thrown| {
            !program.is_checked(thrown).is_yes() || allowed.iter().any(|&it| program.is_subtype(thrown, it).is_yes())
        };
        let is_named = owner.qualified_name().is_some() || owner.node().is_some_and(|it| it.contains(place));
        if !is_named || !program.signature(self.method).thrown.iter().all(is_handled) {
            return false;
        }
        if self.method.is_static() {
            return program.effect_of_loading(owner, place).is_none();
        }
        let mut around = program.enclosing_class(place).into_iter().flat_map(Class::and_enclosing);
        let nearest = around.find(|&it| program.is_subclass(it, owner));
        duplicate.receiver = duplicate.receiver.take().or(nearest.map(Receiver::Own));
        match &duplicate.receiver {
            Some(Receiver::Own(class)) => {
                Some(*class) == nearest && program.has_instance_of(*class, place) && !must_avoid_this(program, place)
            }
            Some(value) => value.class(program).is_some_and(|it| program.is_subclass(it, owner)),
            None => false,
        }
    }
}
