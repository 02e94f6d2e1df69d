//! For a static method: the instances that the code uses, which reach it as parameters, whole or as their fields' values.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::temporaries::nameable;
use jrefactor_planning::steps::variable_names;
use jrefactor_planning::{Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Program, Type, is_assigned};

use super::fragment::Fragment;
use crate::moves::old_receiver::{instance_used_by, present, qualify};

/// A parameter that stands for `this` of a class, or for a field of that.
pub(super) struct Supply<'p> {
    pub class: Class<'p>,
    pub field: Option<ClassField<'p>>,
    pub type_: Type<'p>,
    name: String,
    promise: Promise,
    /// The reads of the field, or else the nodes that are or imply `this`.
    uses: Vec<Node<'p>>,
}

pub(super) fn supplies<'p>(plan: &mut Plan<'_, 'p>, fragment: &Fragment<'p>) -> Planned<Vec<Supply<'p>>> {
    let program = plan.program();
    let is_outside = |class: &Class<'p>| !class.node().is_some_and(|it| fragment.contains(it));
    let uses = fragment.descendants().filter_map(|it| Some((it, instance_used_by(program, it).filter(is_outside)?)));
    let uses: Vec<_> = uses.map(|(node, class)| (node, class, steady_read(program, fragment, node))).collect();
    let needed_whole: Vec<_> = uses.iter().filter(|it| it.2.is_none()).map(|it| it.1).collect();
    let mut supplies: Vec<Supply<'p>> = Vec::new();
    for (node, class, read) in uses {
        let read = read.filter(|_| !needed_whole.contains(&class));
        let (node, field) = read.map_or((node, None), |(node, field)| (node, Some(field)));
        if field.is_none() {
            check_use(node, class)?;
        }
        match supplies.iter_mut().find(|it| it.class == class && it.field == field) {
            Some(supply) => supply.uses.push(node),
            None => {
                let type_ = field.map_or(program.this_type(class), |_| nameable(program, program.type_of(node)));
                let name = field.map_or_else(|| variable_names::for_class(class), |it| it.name().to_owned());
                supplies.push(Supply { class, field, type_, name, promise: plan.promise(), uses: vec![node] });
            }
        }
    }
    for index in 0..supplies.len() {
        let is_other =
            |it: Node<'p>| !it.is(Kind::FieldAccess) && !it.is(Kind::Call) && !supplies[index].uses.contains(&it);
        let is_taken = |name: &str| {
            supplies[..index].iter().any(|it| it.name == name)
                || fragment.descendants().any(|it| it.name() == name && is_other(it))
        };
        supplies[index].name = variable_names::unused(&supplies[index].name, is_taken);
    }
    Ok(supplies)
}

/// The read of a field that a use of `this` is part of, if the field has the same value before the fragment.
fn steady_read<'p>(
    program: &Program<'p>,
    fragment: &Fragment<'p>,
    node: Node<'p>,
) -> Option<(Node<'p>, ClassField<'p>)> {
    let is_receiver = |it: &Node<'p>| it.is(Kind::FieldAccess) && node.is(Kind::This) && fragment.contains(*it);
    let read = if node.is(Kind::Name) { node } else { node.parent().filter(is_receiver)? };
    let Declaration::Field(field) = program.referent(read)? else { return None };
    let is_steady = !is_assigned(read)
        && !field.is_static()
        && !field.modifiers().is_volatile
        && !program.is_constant(read)
        && program.change_on(read, &program.route(fragment.first(), read)).is_none();
    is_steady.then_some((read, field))
}

fn check_use<'p>(node: Node<'p>, class: Class<'p>) -> Planned {
    let (code, message) = match node.kind() {
        Kind::Super => (ProblemCode::SuperReference, "a static method cannot use `super`".to_owned()),
        _ if class.is_anonymous() => {
            (ProblemCode::UnnameableType, "this needs an anonymous class, which no parameter can have".to_owned())
        }
        Kind::This | Kind::Name | Kind::Call | Kind::New => return Ok(()),
        _ => (ProblemCode::OuterInstance, format!("this needs `this` of `{class}` as its enclosing instance")),
    };
    Err(Problem::refusal(code, node, message).hint("leave it out of the selection"))
}

impl<'p> Supply<'p> {
    pub fn parameter(&self, plan: &mut Plan<'_, 'p>, type_: Code) -> Code {
        let parameter =
            annotations::parameter_like(plan.program(), self.field.and_then(ClassField::node), type_, &self.name);
        plan.declaring(self.promise, parameter)
    }

    pub fn argument(&self, plan: &mut Plan<'_, 'p>, place: Node<'p>) -> Code {
        let is_nested = plan.program().enclosing_class(place) != Some(self.class);
        let qualifier = (is_nested && !self.class.is_anonymous()).then(|| plan.class_name(self.class));
        let Some(field) = self.field else {
            return plan
                .denoting(Declaration::Class(self.class), Code::this().with_optional(Field::Qualifier, qualifier));
        };
        let read = match qualifier {
            Some(outer) => Code::field_access(Code::this().with(Field::Qualifier, outer), field.name()),
            None => Code::name(field.name()),
        };
        plan.denoting(Declaration::Field(field), read)
    }

    /// Makes the code in the new method use the parameter.
    pub fn rewrite(&self, plan: &mut Plan<'_, 'p>, method: NodeRef) {
        for (node, old) in present(plan, method, &self.uses) {
            let read = plan.denoting(self.promise, Code::name(self.name.as_str()));
            if self.field.is_some() || old.is(Kind::This) {
                plan.replace(node, read);
            } else {
                qualify(plan, node, old, read);
            }
        }
    }
}
