//! What a simple name means at a place (JLS 6.3, 6.4), found by walking outwards from there.

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::classes::is_type_declaration;
use crate::declarations::member_lookup::Lookup;
use crate::declarations::members::{formal_parameters, order, with_name};
use crate::declarations::{Class, Declaration, Method};
use crate::names::{Binding, Resolution, Unresolved};
use crate::program::Program;

/// A step outwards: `child` is the value of `parent`'s `field`, or an item of it.
#[derive(Clone, Copy)]
pub(crate) struct Edge<'p> {
    pub parent: Node<'p>,
    pub field: Field,
    pub child: Node<'p>,
}

impl<'p> Edge<'p> {
    pub fn above(child: Node<'p>) -> Option<Self> {
        child.place().map(|(parent, field)| Edge { parent, field, child })
    }

    /// The list of statements that the child is one of.
    pub fn statements(self) -> Option<Node<'p>> {
        let is_body = matches!(self.field, Field::Body | Field::Otherwise | Field::Finally);
        self.child.container().filter(|list| is_body && list.is(Kind::List) && !self.child.is(Kind::List))
    }
}

/// A variable or class that a block, or a switch's earlier case, declares.
#[derive(Clone, Copy)]
pub(crate) struct Local<'p> {
    name: &'p str,
    /// The first item of the list that has it wholly in scope.
    from: usize,
    node: Node<'p>,
}

/// The methods that a call without a receiver chooses from.
#[derive(Clone, Copy, Debug)]
pub struct MethodsInScope<'p> {
    pub methods: &'p [Method<'p>],
    /// The enclosing class that has them as members; `None` if they are imported.
    pub through: Option<Class<'p>>,
    /// Whether there is an instance of that class to call them on.
    pub has_instance: bool,
    /// Whether no class that is missing from the classpath could add an overload.
    pub is_complete: bool,
}

/// What a walk has left behind that cuts it off from instances, type parameters and locals.
#[derive(Default)]
struct Barriers {
    is_static: bool,
    /// In the arguments of `this(..)` or `super(..)`, which lack only the instance under construction.
    is_early: bool,
}

impl Barriers {
    fn has_instance(&self) -> bool {
        !self.is_static && !self.is_early
    }

    /// Call it after looking at what the edge's parent declares.
    fn cross<'p>(&mut self, program: &Program<'p>, edge: Edge<'p>, class: Option<Class<'p>>) {
        let parent = edge.parent;
        if let Some(class) = class {
            self.is_early = false;
            self.is_static |= class.modifiers().is_static;
        }
        match parent.kind() {
            _ if edge.field == Field::Doc => {}
            Kind::Method | Kind::Initializer => self.is_static |= program.is_declared_static(parent),
            Kind::Field => {
                let in_interface =
                    parent.parent().is_some_and(|it| it.is(Kind::Interface) || it.is(Kind::AnnotationType));
                self.is_static |= in_interface || program.is_declared_static(parent);
            }
            Kind::EnumConstant => self.is_static = true,
            Kind::ThisCall | Kind::SuperCall => self.is_early = true,
            _ => {}
        }
    }
}

/// Unlike the JLS, `javac` has the variables of a declaration in scope in its annotations.
fn annotated_variable<'p>(edge: Edge<'p>, name: &str) -> Option<Node<'p>> {
    let is_named = |node: &Node<'p>| node.name() == name;
    match (edge.parent.kind(), edge.field) {
        (Kind::Method | Kind::Constructor, Field::Modifiers | Field::Parameters) => {
            formal_parameters(edge.parent).find(is_named)
        }
        (Kind::LocalVariables, Field::Modifiers) => edge.parent.list(Field::Declarators).take(1).find(is_named),
        _ => None,
    }
}

/// Whether a step is one of those that come in long chains, and passes no declaration but, perhaps, a pattern's.
fn is_chain_link(edge: &Edge<'_>) -> bool {
    match edge.parent.kind() {
        Kind::Binary | Kind::Call | Kind::FieldAccess | Kind::Conditional | Kind::ArrayAccess | Kind::Unary => true,
        Kind::If => edge.field == Field::Otherwise && edge.child.is(Kind::If) && edge.child.index() == 0,
        _ => false,
    }
}

impl<'p> Program<'p> {
    /// The steps from a node to its file's root, without those inside chains of operators, calls and `else if`.
    pub(crate) fn edges_above(&self, node: Node<'p>) -> impl Iterator<Item = Edge<'p>> {
        let step = |node| match Edge::above(node)? {
            edge if is_chain_link(&edge) => Edge::above(self.chain_top(edge.parent)),
            edge => Some(edge),
        };
        lazy_walk(node, step)
    }

    /// Long chains are remembered, or each of 100,000 operands would walk past all the others.
    fn chain_top(&self, mut node: Node<'p>) -> Node<'p> {
        const SHORT_CHAIN: usize = 24;
        let (mut steps, mut passed) = (0, Vec::new());
        while let Some(edge) = Edge::above(node).filter(is_chain_link) {
            node = edge.parent;
            steps += 1;
            if steps > SHORT_CHAIN {
                match self.bodies.chain_tops.get(&node.reference()) {
                    Some(top) => node = top,
                    None => passed.push(node.reference()),
                }
            }
        }
        for link in passed {
            self.bodies.chain_tops.set(link, node);
        }
        node
    }

    /// The class whose members come into scope on this step.
    fn class_entered(&self, edge: Edge<'p>) -> Option<Class<'p>> {
        match edge.field {
            Field::Members | Field::Constants => self.class_of(edge.parent),
            Field::Parameters | Field::Doc if is_type_declaration(edge.parent) => self.class_of(edge.parent),
            _ => None,
        }
    }

    /// The innermost class whose body, record header or doc comment holds the node.
    pub fn enclosing_class(&self, node: Node<'p>) -> Option<Class<'p>> {
        self.edges_above(node).find_map(|edge| self.class_entered(edge))
    }

    /// Whether `class` is around the node and `class.this` may be used there.
    pub fn has_instance_of(&self, class: Class<'p>, at: Node<'p>) -> bool {
        let mut barriers = Barriers::default();
        for edge in self.edges_above(at) {
            let entered = self.class_entered(edge);
            if entered == Some(class) {
                return barriers.has_instance();
            }
            barriers.is_early |= is_before_constructor_call(edge);
            barriers.cross(self, edge, entered);
        }
        false
    }

    /// Whether there is no `this` at the node: in a static member, or before a constructor's `super(..)` has run.
    pub fn is_static_context(&self, at: Node<'p>) -> bool {
        !self.enclosing_class(at).is_some_and(|class| self.has_instance_of(class, at))
    }

    /// The local variable or field that a simple name would denote at the node. A statement sees what is declared
    /// before it. A missing supertype is not taken to hide a variable that the project declares.
    pub fn lookup_variable(&self, at: Node<'p>, name: &'p str) -> Resolution<'p, Binding<'p>> {
        let patterns = self.pattern_scopes(at, name);
        let step = |node| if patterns.is_some() { Edge::above(node) } else { self.edges_above(node).next() };
        let (mut barriers, mut otherwise) = (Barriers::default(), Unresolved::NotFound);
        let mut is_in_annotation = false;
        for edge in lazy_walk(at, step) {
            is_in_annotation |= edge.parent.is(Kind::Annotation);
            let local =
                patterns.as_ref().and_then(|it| it.variable_on(edge)).or_else(|| self.local_variable(edge, name));
            let local = local.or_else(|| is_in_annotation.then(|| annotated_variable(edge, name))?);
            if let Some(local) = local {
                let is_cut_off = barriers.is_static && self.constant_of_variable(local).is_none();
                return unless_shadowed(otherwise, Declaration::Local(local), None, is_cut_off);
            }
            let class = self.class_entered(edge);
            match class.map(|class| self.member_field(class, name)) {
                Some(Ok(field)) => {
                    let is_cut_off = !field.is_static() && !barriers.has_instance();
                    return unless_shadowed(otherwise, Declaration::Field(field), class, is_cut_off);
                }
                Some(Err(Unresolved::Ambiguous)) => return Err(Unresolved::Ambiguous),
                Some(Err(Unresolved::NotFound)) | None => {}
                Some(Err(reason)) if otherwise != Unresolved::Unknown => otherwise = reason,
                Some(Err(_)) => {}
            }
            barriers.cross(self, edge, class);
        }
        match self.imported_field(at, name) {
            Ok(field) => unless_shadowed(otherwise, Declaration::Field(field), None, false),
            Err(Unresolved::NotFound) => Err(otherwise),
            Err(reason) => Err(reason),
        }
    }

    fn local_variable(&self, edge: Edge<'p>, name: &str) -> Option<Node<'p>> {
        let Edge { parent, field, child } = edge;
        let is_named = |node: &Node<'p>| node.name() == name;
        if let Some(found) = edge.statements().and_then(|list| self.declared_before(list, child, name, false)) {
            return Some(found);
        }
        match (parent.kind(), field) {
            (Kind::Method | Kind::Constructor | Kind::CompactConstructor, Field::Body)
            | (Kind::Lambda, Field::Value) => formal_parameters(parent).find(is_named),
            (Kind::LocalVariables | Kind::ForVariables, Field::Declarators) | (Kind::Try, Field::Resources) => {
                parent.list(field).take(child.index() + 1).find(is_named)
            }
            (Kind::Try, Field::Body) => parent.list(Field::Resources).find(is_named),
            (Kind::For, _) if field != Field::Variables => {
                parent.get(Field::Variables)?.list(Field::Declarators).find(is_named)
            }
            (Kind::ForEach | Kind::Catch, Field::Body) => parent.get(Field::Parameter).filter(is_named),
            (_, Field::Cases) => self.declared_before(parent.get(field)?, child, name, false),
            _ => None,
        }
    }

    fn declared_before(&self, list: Node<'p>, item: Node<'p>, name: &str, wants_class: bool) -> Option<Node<'p>> {
        let namesakes = with_name(self.locals_of(list), name, |local| local.name);
        let index = item.index();
        let earlier = &namesakes[..namesakes.partition_point(|local| local.from <= index)];
        earlier.iter().rev().map(|local| local.node).find(|&node| is_type_declaration(node) == wants_class)
    }

    fn locals_of(&self, list: Node<'p>) -> &'p [Local<'p>] {
        self.bodies.locals.get_or(list.reference(), || {
            let mut locals = Vec::new();
            for (index, item) in list.children().enumerate() {
                let mut add = |node: Node<'p>, from| locals.push(Local { name: node.name(), from, node });
                match item.kind() {
                    Kind::LocalVariables => item.list(Field::Declarators).for_each(|it| add(it, index + 1)),
                    Kind::LocalType => item.get(Field::Declaration).into_iter().for_each(|it| add(it, index)),
                    Kind::Group => item
                        .list(Field::Body)
                        .flat_map(|it| it.list(Field::Declarators))
                        .for_each(|it| add(it, index + 1)),
                    _ => {}
                }
            }
            locals.sort_by_key(|local| order(local.name));
            self.slice(&locals)
        })
    }

    /// The class or type parameter that a simple name would denote at the node.
    ///
    /// A supertype that is missing from the classpath is taken not to have a member class that hides a type in sight.
    /// Otherwise no type, not even `String`, would be known inside its subclasses.
    pub fn lookup_type(&self, at: Node<'p>, name: &'p str) -> Resolution<'p, Binding<'p>> {
        let (mut barriers, mut otherwise) = (Barriers::default(), Unresolved::NotFound);
        for edge in self.edges_above(at) {
            let local = edge.statements().and_then(|list| self.declared_before(list, edge.child, name, true));
            if let Some(class) = local.and_then(|node| self.class_of(node)) {
                return Ok(Binding::direct(Declaration::Class(class)));
            }
            let class = self.class_entered(edge);
            let parameter = edge.parent.list(Field::TypeParameters).find(|parameter| parameter.name() == name);
            // A class's own member classes hide its type parameters; inherited ones do not.
            let parameter = parameter.filter(|_| class.is_none_or(|it| self.declared_class(it, name).is_none()));
            if let Some(parameter) = parameter.filter(|_| !self.is_hidden_in_header(at, edge.parent, name)) {
                let declaration = Declaration::TypeParameter(self.type_variable(parameter));
                return unless_shadowed(Unresolved::NotFound, declaration, None, barriers.is_static);
            }
            match class.map(|class| (class, self.find_class(class, name))) {
                Some((_, Lookup::Found(member))) => {
                    return Ok(Binding { declaration: Declaration::Class(member), through: class });
                }
                Some((_, Lookup::Ambiguous)) => return Err(Unresolved::Ambiguous),
                Some((_, Lookup::NotInherited(member))) => {
                    otherwise = Unresolved::Inaccessible(Declaration::Class(member))
                }
                Some((class, Lookup::Absent)) if !self.is_hierarchy_known(class) => otherwise = Unresolved::Unknown,
                _ => {}
            }
            barriers.cross(self, edge, class);
        }
        match self.type_in_file(at, name) {
            Err(Unresolved::NotFound) => Err(otherwise),
            found => found.map(|class| Binding::direct(Declaration::Class(class))),
        }
    }

    /// Against the JLS, `javac` lets a member class hide a method's type parameter in the supertypes of a local class.
    fn is_hidden_in_header(&self, at: Node<'p>, method: Node<'p>, name: &'p str) -> bool {
        if is_type_declaration(method) {
            return false;
        }
        let written = at.ancestors().take_while(|it| it.kind().is_type()).last().unwrap_or(at);
        let is_supertype = matches!(written.role(), Some(Field::Superclass | Field::Interfaces));
        let local =
            written.parent().filter(|_| is_supertype).and_then(Node::parent).filter(|it| it.is(Kind::LocalType));
        let has_member = |class| matches!(self.find_class(class, name), Lookup::Found(_));
        local.is_some() && self.enclosing_class(method).is_some_and(has_member)
    }

    /// The methods that a call by simple name would choose from at the node (JLS 15.12.1).
    pub fn lookup_methods(&self, at: Node<'p>, name: &'p str) -> Resolution<'p, MethodsInScope<'p>> {
        let (mut barriers, mut otherwise) = (Barriers::default(), Unresolved::NotFound);
        for edge in self.edges_above(at) {
            let entered = self.class_entered(edge);
            if let Some(class) = entered {
                let (methods, is_complete) = (self.member_methods(class, name), self.are_members_known(class));
                if !methods.is_empty() {
                    return Ok(MethodsInScope {
                        methods,
                        through: entered,
                        has_instance: barriers.has_instance(),
                        is_complete,
                    });
                }
                if !is_complete {
                    return Err(Unresolved::Unknown);
                }
                if let Some(method) = self.methods_in_hierarchy(class, name).next() {
                    otherwise = Unresolved::Inaccessible(Declaration::Method(method));
                }
            }
            barriers.cross(self, edge, entered);
        }
        match self.imported_methods(at, name) {
            ([], true) => Err(otherwise),
            ([], false) => Err(Unresolved::Unknown),
            (methods, is_complete) => Ok(MethodsInScope { methods, through: None, has_instance: false, is_complete }),
        }
    }
}

/// Unlike `successors`, it takes no step before that is asked for.
fn lazy_walk<'p>(mut node: Node<'p>, step: impl Fn(Node<'p>) -> Option<Edge<'p>>) -> impl Iterator<Item = Edge<'p>> {
    std::iter::from_fn(move || step(node).inspect(|edge| node = edge.parent))
}

fn is_before_constructor_call(edge: Edge<'_>) -> bool {
    edge.parent.is(Kind::Constructor)
        && edge.statements().is_some()
        && crate::expressions::implicit_calls::constructor_call(edge.parent)
            .and_then(Node::parent)
            .is_some_and(|it| edge.child.index() <= it.index())
}

/// The outcome of a lookup that found something after passing classes that gave the answer `nearer`.
fn unless_shadowed<'p>(
    nearer: Unresolved<'p>,
    declaration: Declaration<'p>,
    through: Option<Class<'p>>,
    is_cut_off: bool,
) -> Resolution<'p, Binding<'p>> {
    match nearer {
        // Otherwise no variable from outside would be known within a listener whose interface is missing.
        Unresolved::Unknown if declaration.node().is_none() => Err(nearer),
        _ if is_cut_off => Err(Unresolved::StaticContext(declaration)),
        _ => Ok(Binding { declaration, through }),
    }
}
