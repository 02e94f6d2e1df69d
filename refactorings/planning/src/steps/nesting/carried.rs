//! The type parameters that a class takes along: `Reel<T>.Cursor` becomes `Cursor<T>`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, ClassType, Declaration, Nesting, Program, Type, TypeVariable, head_name};

use super::constructors::is_creation;
use super::outer::code_of;
use crate::plan::Plan;
use crate::steps::type_arguments::written_type;
use crate::steps::{types, variable_names};
use crate::uses::is_in_doc;

pub struct Carried<'p> {
    class: Class<'p>,
    /// Each with its name in the class, which is a new one if a type parameter of the class hides it.
    variables: Vec<(TypeVariable<'p>, String)>,
}

impl<'p> Carried<'p> {
    /// Those that the class's code or the `given` types need, and that are declared within `left`.
    pub fn of(program: &Program<'p>, class: Class<'p>, given: &[Type<'p>], left: Node<'p>) -> Self {
        let is_left = |it: Node<'p>| left.contains(it) && !class.node().is_some_and(|own| own.contains(it));
        let written = code_of(class).filter(|&it| matches!(it.kind(), Kind::TypeName | Kind::Name)).filter_map(|it| {
            let variable = written_type(program, it).filter(|_| !is_in_doc(it));
            variable.or_else(|| implied_outer_type(program, class, it).map(Type::Class))
        });
        let (mut pending, mut found): (Vec<Type<'p>>, Vec<TypeVariable<'p>>) = (written.collect(), Vec::new());
        pending.extend(given);
        while let Some(type_) = pending.pop() {
            type_.any(&mut |part| {
                if let Type::Variable(variable) = part
                    && variable.node().is_some_and(is_left)
                    && !found.contains(&variable)
                {
                    found.push(variable);
                    pending.push(program.upper_bound(variable));
                }
                false
            });
        }
        found.sort_by_key(|it| it.node().map(|node| (node.ancestors().count(), node.index())));
        let mut names: Vec<String> = program.type_parameters(class).iter().map(|it| it.name().to_owned()).collect();
        let mut variables = Vec::new();
        for variable in found.into_iter().rev() {
            let name = variable_names::unused(variable.name(), |name| names.iter().any(|it| it == name));
            names.push(name.clone());
            variables.insert(0, (variable, name));
        }
        Carried { class, variables }
    }

    /// A type as the class writes it, with the outer types that Java implied.
    pub fn spell(&self, plan: &mut Plan<'_, 'p>, type_: Type<'p>) -> Option<Code> {
        if let Type::Class(&ClassType { class, arguments, outer: Some(outer) }) = type_
            && self.is_in(outer)
        {
            let qualifier = self.spell(plan, Type::Class(outer))?;
            let name = plan.denoting(Declaration::Class(class), Code::type_name(Some(qualifier), class.name()));
            let arguments = arguments.iter().map(|&it| self.spell(plan, it)).collect::<Option<Vec<Code>>>()?;
            return Some(if arguments.is_empty() { name } else { parameterized(name, arguments) });
        }
        types::type_code(type_, &mut |declaration, code| {
            let own = self.variables.iter().find(|it| Declaration::TypeParameter(it.0) == declaration);
            plan.denoting(declaration, own.map_or(code, |it| Code::type_name(None, it.1.as_str())))
        })
    }

    /// Whether a type has one of the variables.
    pub fn is_in(&self, type_: &'p ClassType<'p>) -> bool {
        Type::Class(type_).any(&mut |part| self.variables.iter().any(|it| part == Type::Variable(it.0)))
    }

    /// The variables as the type arguments of a new mention.
    pub fn arguments(&self, plan: &mut Plan<'_, 'p>) -> Vec<Code> {
        self.variables.iter().filter_map(|it| plan.type_code(Type::Variable(it.0))).collect()
    }

    /// Declares them in the draft, before the class's own, and lets the inner classes that it names have them.
    pub fn declare(&self, plan: &mut Plan<'_, 'p>, declaration: NodeRef) {
        let list = plan.node(declaration).and_then(|it| it.slot(Field::TypeParameters)).map(NodeRef::from);
        let Some(list) = list.filter(|_| !self.variables.is_empty()) else { return };
        for (node, name) in self.variables.iter().rev().filter_map(|it| Some((it.0.node()?, it.1.as_str()))) {
            let copy = plan.insert(Place::First(list), Code::original(node));
            let leaf = plan.node(copy).and_then(|it| it.get(Field::Name)).map(NodeRef::from);
            if let Some(leaf) = leaf.filter(|_| name != node.name()) {
                plan.replace(leaf, name);
            }
        }
        let program = plan.program();
        for name in code_of(self.class) {
            let outer = implied_outer_type(program, self.class, name).filter(|&it| self.is_in(it));
            let Some((outer, inner)) = outer.zip(outer.and_then(|_| program.referent(name))) else { continue };
            let qualifier = self.spell(plan, Type::Class(outer));
            let qualified = plan.denoting(inner, Code::type_name(qualifier, name.name()));
            plan.replace(name, qualified);
        }
    }

    /// Gives type arguments to a mention of the class, which is `current` in the draft. `infers` says that the
    /// arguments of a constructor determine them.
    pub fn pass(&self, plan: &mut Plan<'_, 'p>, mention: Node<'p>, current: NodeRef, infers: bool) {
        let program = plan.program();
        let Some(types) = self.arguments_at(program, mention) else { return };
        let Some(now) = plan.node(current).map(whole_type) else { return };
        let own = now.slot(Field::TypeArguments).map(|it| (it.reference(), it.is_empty()));
        let place = now.place().filter(|it| it.1 == Field::Type).map(|it| it.0);
        let is_plain_creation = place.is_some_and(|it| it.is(Kind::New) && it.get(Field::Members).is_none());
        let is_raw = own.is_none() && !program.type_parameters(self.class).is_empty();
        if is_raw || own.is_some_and(|it| it.1) || place.is_some_and(|it| it.is(Kind::ConstructorReference)) {
            return;
        }
        let (now, is_inside) = (now.reference(), self.class.node().is_some_and(|it| it.contains(mention)));
        let spell = |type_| if is_inside { self.spell(plan, type_) } else { plan.type_code(type_) };
        let arguments: Option<Vec<Code>> = types.into_iter().map(spell).collect();
        match (own, arguments) {
            (Some((list, _)), Some(arguments)) => {
                for argument in arguments.into_iter().rev() {
                    plan.insert(Place::First(list), argument);
                }
            }
            (Some((list, _)), None) => {
                plan.replace(list, Code::list([]));
            }
            (None, arguments) => {
                let arguments = arguments.filter(|_| !(infers && is_plain_creation)).unwrap_or_default();
                plan.replace(now, parameterized(Code::moved(now), arguments));
            }
        }
    }

    /// What the variables stand for at a mention; `None` where it takes no type arguments.
    fn arguments_at(&self, program: &Program<'p>, mention: Node<'p>) -> Option<Vec<Type<'p>>> {
        if self.variables.is_empty() || !may_have_arguments(program, mention) {
            return None;
        }
        if self.class.nesting() == Nesting::Local {
            let is_tested = holder_of(mention).is_some_and(|it| matches!(it.kind(), Kind::InstanceOf | Kind::NewArray));
            return (!is_tested).then(|| self.variables.iter().map(|it| Type::Variable(it.0)).collect());
        }
        let created = creation_at(mention).and_then(|it| program.invocation(it).ok()).map(|it| it.result);
        let type_ = created.unwrap_or_else(|| program.type_of(whole_type(mention)));
        let substitution = program.substitution_of(type_.as_class_type()?.outer?);
        self.variables.iter().map(|it| substitution.get(it.0)).collect()
    }
}

fn parameterized(base: Code, arguments: Vec<Code>) -> Code {
    Code::of(Kind::Parameterized).with(Field::Base, base).with(Field::TypeArguments, arguments)
}

/// A name with its annotations and type arguments.
fn whole_type(name: Node<'_>) -> Node<'_> {
    let wholes = std::iter::successors(Some(name), |it| it.parent().filter(|_| it.role() == Some(Field::Base)));
    wholes.last().unwrap_or(name)
}

/// What writes the type that a name is the head of, or the element of.
fn holder_of(name: Node<'_>) -> Option<Node<'_>> {
    let mut lineage = std::iter::successors(Some(name), |it| it.parent());
    lineage.find(|it| !matches!(it.role(), Some(Field::Base | Field::Element)))?.parent()
}

fn creation_at(name: Node<'_>) -> Option<Node<'_>> {
    holder_of(name).filter(|&it| is_creation(it) && it.get(Field::Type).map(head_name) == Some(name))
}

fn may_have_arguments<'p>(program: &Program<'p>, name: Node<'p>) -> bool {
    let is_for_values = |holder: Node<'p>| match holder.kind() {
        Kind::QualifiedType => {
            program.type_of(holder).class().is_some_and(Class::is_inner_member) && may_have_arguments(program, holder)
        }
        Kind::ClassLiteral | Kind::This | Kind::Super => false,
        kind => !kind.is_import() && name.role() != Some(Field::Permits),
    };
    name.kind().is_type() && !is_in_doc(name) && holder_of(name).is_some_and(is_for_values)
}

/// Inside `Tree<K>`, a plain `Node` is `Tree<K>.Node`. A class that comes along with `moving` does not count.
fn implied_outer_type<'p>(program: &Program<'p>, moving: Class<'p>, name: Node<'p>) -> Option<&'p ClassType<'p>> {
    if !name.is(Kind::TypeName) || creation_at(name).is_some() || !may_have_arguments(program, name) {
        return None;
    }
    let type_ = program.type_of(whole_type(name)).as_class_type()?;
    type_.outer.filter(|_| !type_.class.and_enclosing().any(|it| it == moving))
}
