//! The head of the changed method: its parameters and type parameters, and the doc comments about them.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::parameter_docs::{self, Documented};
use jrefactor_planning::steps::{monitors, type_arguments, variable_names};
use jrefactor_planning::{Plan, uses};
use jrefactor_semantics::{Class, Declaration, Method, Program, Substitution, Type, TypeVariable, formal_parameters};

use super::OldReceiver;

pub struct Head<'p> {
    pub method: Method<'p>,
    pub node: Node<'p>,
    /// The position of a parameter that goes. The old receiver takes its place, and else comes first.
    pub dropped: Option<usize>,
    pub old_receiver: Option<OldReceiver>,
}

impl<'p> Head<'p> {
    /// An old parameter by its position, or `None` for the old receiver.
    fn new_parameters(&self) -> Vec<Option<usize>> {
        let mut parameters: Vec<Option<usize>> = (0..formal_parameters(self.node).count()).map(Some).collect();
        let replaced = self.dropped.map_or(0..0, |position| position..position + 1);
        parameters.splice(replaced, self.old_receiver.is_some().then_some(None));
        parameters
    }

    /// Comes before the move, since links to the method may lie in it.
    pub fn adapt_docs(&self, plan: &mut Plan<'_, 'p>, links: &[Node<'p>]) {
        let (program, parameters) = (plan.program(), self.new_parameters());
        let name = self.old_receiver.as_ref().map_or("", |it| it.name.as_str());
        let documented: Vec<Documented<'_>> =
            parameters.iter().map(|it| it.map_or(Documented::New(name), Documented::Old)).collect();
        parameter_docs::arrange_tags(plan, self.node, &documented);
        let own = links.iter().filter(|&&link| program.referent(link) == Some(Declaration::Method(self.method)));
        for list in own.filter_map(|link| link.get(Field::Signature)) {
            let old: Vec<NodeRef> = list.children().map(NodeRef::from).collect();
            let item = |position: &Option<usize>| match *position {
                Some(position) => old.get(position).copied().map(Item::Old),
                None => Some(Item::New(plan.class_name(self.method.owner()))),
            };
            let items = parameters.iter().filter_map(item).collect();
            lists::rearrange(plan, list, &old, items);
        }
    }

    /// Gives the method of the draft its new parameters, and keeps its lock.
    pub fn adapt_parameters(&self, plan: &mut Plan<'_, 'p>, method: NodeRef, substitution: &Substitution<'p>) {
        let program = plan.program();
        let Some(list) = plan.node(method).and_then(|it| it.get(Field::Parameters)) else { return };
        // A receiver parameter is about the old class.
        let (skipped, list, old) = (
            list.children().filter(|it| it.is(Kind::ReceiverParameter)).count(),
            list.reference(),
            list.children().map(NodeRef::from).collect::<Vec<_>>(),
        );
        let type_ = program.substitute(program.this_type(self.method.owner()), substitution);
        let item = |position: Option<usize>| match position {
            Some(position) => old.get(skipped + position).copied().map(Item::Old),
            None => {
                let (receiver, type_) = (self.old_receiver.as_ref()?, plan.type_code(type_)?);
                let parameter = Code::parameter(type_, receiver.name.as_str());
                Some(Item::New(plan.declaring(receiver.promise, parameter)))
            }
        };
        let items = self.new_parameters().into_iter().filter_map(item).collect();
        lists::rearrange(plan, list, &old, items);
        if self.node.has_modifier(Kind::Synchronized) {
            let lock = match &self.old_receiver {
                Some(receiver) => receiver.read(plan),
                None => Code::of(Kind::ClassLiteral).with(Field::Type, plan.class_name(self.method.owner())),
            };
            monitors::lock_explicitly(plan, method, lock);
        }
    }

    /// The type parameters of the old class, and of those around it, that the method needs.
    pub fn borrowed_variables(&self, program: &Program<'p>) -> Vec<TypeVariable<'p>> {
        borrowed_variables(program, self.method.owner(), &[self.node], self.old_receiver.is_some())
    }

    /// The type parameters of the old class become the method's, and those of the method that its new class has go.
    pub fn adapt_type_parameters(&self, plan: &mut Plan<'_, 'p>, method: NodeRef, substitution: &Substitution<'p>) {
        let program = plan.program();
        let Some(list) = plan.node(method).and_then(|it| it.get(Field::TypeParameters)).map(NodeRef::from) else {
            return;
        };
        let is_replaced = |node: Node<'p>| matches!(program.declared_by(node), Some(Declaration::TypeParameter(it)) if substitution.get(it).is_some());
        let tags = self
            .node
            .list(Field::Doc)
            .filter(|tag| program.referent(*tag).and_then(Declaration::node).is_some_and(is_replaced));
        for old in self.node.list(Field::TypeParameters).filter(|&it| is_replaced(it)).chain(tags) {
            if let Some(node) = plan.counterpart(method, old) {
                plan.delete(node);
            }
        }
        let borrowed = self.borrowed_variables(program).into_iter().filter(|&it| substitution.get(it).is_none());
        for node in borrowed.rev().filter_map(TypeVariable::node) {
            plan.insert(Place::First(list), Code::original(node));
        }
    }

    /// The class's `T` becomes `T2` in a method of the draft that has a `T` of its own.
    pub fn rename_hidden_variables(&self, plan: &mut Plan<'_, 'p>, method: NodeRef) {
        let program = plan.program();
        let borrowed = self.borrowed_variables(program);
        let is_own = |name: &str| self.node.list(Field::TypeParameters).any(|it| it.name() == name);
        for &variable in borrowed.iter().filter(|it| is_own(it.name())) {
            let is_taken = |name: &str| {
                borrowed.iter().any(|it| it.name() == name) || self.node.descendants().any(|it| it.name() == name)
            };
            let name = variable_names::unused(variable.name(), is_taken);
            // The method's old code cannot name the hidden one.
            let is_old_code = |node: Node<'_>| {
                plan.origin(node).and_then(|it| program.node(it)).is_some_and(|it| self.node.contains(it))
            };
            let nodes = plan.node(method).into_iter().flat_map(Node::descendants);
            let mentions = nodes.filter(|it| matches!(it.kind(), Kind::TypeName | Kind::TypeParameter));
            let mentions = mentions.filter(|&it| it.name() == variable.name() && !is_old_code(it));
            for word in mentions.filter_map(|it| it.get(Field::Name)).map(NodeRef::from).collect::<Vec<_>>() {
                plan.replace(word, name.as_str());
            }
        }
    }
}

/// In `Box<T>`, the `E` of a variable of type `Box<E>` is called `T`.
pub fn own_variables<'p>(program: &Program<'p>, type_: Type<'p>) -> Substitution<'p> {
    let arguments = type_.arguments();
    let pairs = arguments.iter().zip(type_.class().map_or(&[][..], |class| program.type_parameters(class)));
    let renamed = pairs.filter_map(|(&argument, &parameter)| match argument {
        Type::Variable(variable) if arguments.iter().filter(|&&it| it == argument).count() == 1 => {
            Some((variable, Type::Variable(parameter)))
        }
        _ => None,
    });
    renamed.collect()
}

/// The type parameters of a class, and of those around it, that some of its code needs: all, if it gets the object.
pub fn borrowed_variables<'p>(
    program: &Program<'p>,
    class: Class<'p>,
    code: &[Node<'p>],
    gets_object: bool,
) -> Vec<TypeVariable<'p>> {
    let this = program.this_type(class).as_class_type().into_iter().flat_map(|it| it.all_arguments());
    let all: Vec<TypeVariable<'p>> =
        this.filter_map(|it| if let Type::Variable(variable) = it { Some(variable) } else { None }).collect();
    if gets_object || all.is_empty() {
        return all;
    }
    let (mut needed, mut pending) = (Vec::new(), code.to_vec());
    while let Some(code) = pending.pop() {
        let types = code
            .descendants()
            .filter_map(|node| type_arguments::written_type(program, node).or_else(|| implied_outer(program, node)));
        for type_ in types {
            let arguments = type_.as_class_type().into_iter().flat_map(|it| it.all_arguments());
            for part in arguments.chain([type_]) {
                if let Type::Variable(variable) = part
                    && all.contains(&variable)
                    && !needed.contains(&variable)
                {
                    needed.push(variable);
                    pending.extend(variable.node());
                }
            }
        }
    }
    all.into_iter().filter(|variable| needed.contains(variable)).collect()
}

/// Inside `Tree<K>`, a plain `Node` is `Tree<K>.Node`.
fn implied_outer<'p>(program: &Program<'p>, name: Node<'p>) -> Option<Type<'p>> {
    let Declaration::Class(class) = program.referent(Some(name).filter(|it| it.is(Kind::TypeName))?)? else {
        return None;
    };
    let whole = name.parent().filter(|it| it.is(Kind::Parameterized) && name.role() == Some(Field::Base));
    let whole = whole.unwrap_or(name);
    let is_bare = matches!(whole.parent()?.kind(), Kind::New | Kind::ClassLiteral | Kind::This | Kind::Super);
    if !class.is_inner_member() || is_bare || uses::is_in_doc(name) {
        return None;
    }
    program.type_of(whole).as_class_type()?.outer.filter(|it| it.is_parameterized()).map(Type::Class)
}

/// Writes the outer types that a subtree of the draft implied, as a static member of a generic class must.
pub fn write_outer_types(plan: &mut Plan<'_, '_>, root: NodeRef) {
    let program = plan.program();
    let names = plan.node(root).into_iter().flat_map(Node::descendants).filter(|it| it.is(Kind::TypeName));
    let found = names.filter_map(|name| {
        let old = program.node(plan.origin(name)?)?;
        Some((name.reference(), program.referent(old)?, implied_outer(program, old)?))
    });
    for (name, class, outer) in found.collect::<Vec<_>>() {
        if let Some(outer) = plan.type_code(outer) {
            let qualified = plan.denoting(class, Code::type_name(Some(outer), class.name()));
            plan.replace(name, qualified);
        }
    }
}
