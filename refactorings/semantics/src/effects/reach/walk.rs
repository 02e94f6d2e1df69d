//! The walk from some code to all that it runs.
//!
//! A call is followed into the method that it names, and into those that answer it for the objects and lambdas that the
//! walk has seen made.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Touch, initializers, outward, static_initializers};
use crate::declarations::classes::is_type_declaration;
use crate::declarations::{Class, Declaration, Method};
use crate::program::Program;

/// What a library calls on the objects that it is handed.
const CALLBACKS: [&str; 4] = ["toString", "hashCode", "equals", "compareTo"];

/// The uses that some code makes itself or in what it calls.
pub fn touches<'p>(program: &Program<'p>, code: &[Node<'p>]) -> Vec<Touch<'p>> {
    Walk::new(program).run(code)
}

/// The uses that are made while other classes are initialised, when `start` makes its uses during the initialisation of
/// `home`. `owner` says which class a use initialises, and `code_of` what that runs.
pub fn touches_by_other_classes<'p>(
    program: &Program<'p>,
    start: &[Touch<'p>],
    home: Class<'p>,
    owner: impl Fn(Touch<'p>) -> Option<Class<'p>>,
    code_of: impl Fn(Class<'p>) -> Vec<Node<'p>>,
) -> Vec<Touch<'p>> {
    Walk::new(program).initialize_others(start, home, owner, code_of)
}

/// The bodies that may run during some initialisers of a class, each with the first of those that leads to it.
pub struct Reached<'p>(FxHashMap<Node<'p>, Node<'p>>);

impl<'p> Reached<'p> {
    pub fn by(program: &Program<'p>, initializers: impl Iterator<Item = Node<'p>>, home: Class<'p>) -> Self {
        let (mut walk, mut starters) = (Walk::new(program), FxHashMap::default());
        for initializer in initializers {
            let start = walk.run(&[initializer]);
            walk.initialize_others(&start, home, |touch| touch.initializes(program), static_initializers);
            starters.extend(walk.visited.drain(..).map(|body| (body, initializer)));
        }
        Reached(starters)
    }

    /// The initialiser during which a node may be evaluated.
    pub fn starter_of(&self, node: Node<'p>) -> Option<Node<'p>> {
        let mut around = node.ancestors().filter(|&it| self.0.contains_key(&it) || is_deferred(it));
        self.0.get(&around.next()?).copied()
    }
}

/// What can answer a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Object<'p> {
    Instance(Class<'p>),
    Function(Node<'p>),
}

/// Visits each body once.
struct Walk<'a, 'p> {
    program: &'a Program<'p>,
    pending: Vec<Node<'p>>,
    seen: FxHashSet<Node<'p>>,
    visited: Vec<Node<'p>>,
    initialized: FxHashSet<Class<'p>>,
    /// The objects made so far, under each of their types, and the instance methods called, under their receiver's.
    objects: FxHashMap<Class<'p>, Vec<Object<'p>>>,
    calls: FxHashMap<Class<'p>, Vec<Method<'p>>>,
    known_objects: FxHashSet<Object<'p>>,
}

impl<'a, 'p> Walk<'a, 'p> {
    fn new(program: &'a Program<'p>) -> Self {
        Walk {
            program,
            pending: Vec::new(),
            seen: FxHashSet::default(),
            visited: Vec::new(),
            initialized: FxHashSet::default(),
            objects: FxHashMap::default(),
            calls: FxHashMap::default(),
            known_objects: FxHashSet::default(),
        }
    }

    fn initialize_others(
        &mut self,
        start: &[Touch<'p>],
        home: Class<'p>,
        owner: impl Fn(Touch<'p>) -> Option<Class<'p>>,
        code_of: impl Fn(Class<'p>) -> Vec<Node<'p>>,
    ) -> Vec<Touch<'p>> {
        let mut classes: Vec<Class<'p>> = start.iter().filter_map(|&touch| owner(touch)).collect();
        let mut found = Vec::new();
        while let Some(class) = classes.pop() {
            if class != home && self.initialized.insert(class) {
                let touches = self.run(&code_of(class));
                classes.extend(touches.iter().filter_map(|&it| owner(it)).chain(self.program.initialized_with(class)));
                found.extend(touches);
            }
        }
        found
    }

    fn run(&mut self, code: &[Node<'p>]) -> Vec<Touch<'p>> {
        let mut found = Vec::new();
        self.pending.extend(code);
        while let Some(root) = self.pending.pop() {
            if !self.seen.insert(root) {
                continue;
            }
            self.visited.push(root);
            let mut nodes = root.descendants();
            while let Some(node) = nodes.next() {
                if node != root && is_deferred(node) {
                    self.store(node);
                    nodes.skip_children();
                    continue;
                }
                self.follow_callbacks(node);
                if let Some(touch) = self.touch_at(node) {
                    self.follow(touch);
                    found.push(touch);
                }
            }
        }
        found
    }

    fn touch_at(&self, at: Node<'p>) -> Option<Touch<'p>> {
        let declaration = match at.kind() {
            Kind::Constructor => Declaration::Method(self.program.implicit_call(at)?.ok()?.method),
            Kind::Name
            | Kind::FieldAccess
            | Kind::Call
            | Kind::MethodReference
            | Kind::ConstructorReference
            | Kind::New
            | Kind::EnumConstant
            | Kind::ThisCall
            | Kind::SuperCall => self.program.referent(at)?,
            _ => return None,
        };
        let is_member = matches!(declaration, Declaration::Field(_) | Declaration::Method(_));
        (is_member || outward::has_element_assigned(at)).then_some(Touch { declaration, at })
    }

    fn follow(&mut self, Touch { declaration, at }: Touch<'p>) {
        let (Declaration::Method(method), program) = (declaration, self.program) else { return };
        self.pending.extend(method.node());
        if method.is_constructor() {
            self.construct(method);
            if matches!(at.kind(), Kind::New | Kind::EnumConstant | Kind::ConstructorReference) {
                let class = at.get(Field::Members).and_then(|_| program.class_of(at)).unwrap_or(method.owner());
                self.make(Object::Instance(class), class);
            }
        } else if !method.is_static() && !at.get(Field::Receiver).is_some_and(|it| it.is(Kind::Super)) {
            let receiver = at.get(Field::Receiver).and_then(|it| program.erasure(program.type_of(it)).class());
            self.call(receiver.unwrap_or(method.owner()), method);
        }
    }

    /// A constructor that is not written has no node at which the walk would find its call of the superclass's.
    fn construct(&mut self, constructor: Method<'p>) {
        let program = self.program;
        let implied = |it: &Method<'p>| {
            Some(program.implicit_call(it.owner().node().filter(|_| it.node().is_none())?)?.ok()?.method)
        };
        let most = program.ancestors(constructor.owner()).len() + 1;
        for constructor in std::iter::successors(Some(constructor), implied).take(most) {
            self.pending.extend(constructor.node().into_iter().chain(initializers(constructor.owner(), false)));
        }
    }

    /// The calls that a concatenation or a library makes on a value.
    fn follow_callbacks(&mut self, value: Node<'p>) {
        let program = self.program;
        let Some(user) = value.parent().filter(|_| value.kind().is_expression()) else { return };
        let names = match user.syntax() {
            Syntax::Binary { operator: BinaryOperator::Add, .. }
            | Syntax::CompoundAssign { operator: BinaryOperator::Add, .. } => &CALLBACKS[..1],
            Syntax::Call { .. }
                if value.role() == Some(Field::Arguments)
                    && program.referent(user).is_some_and(|it| it.node().is_none()) =>
            {
                &CALLBACKS[..]
            }
            _ => return,
        };
        let type_ = program.erasure(program.type_of(value));
        let Some(class) = type_.class().filter(|_| !program.is_inert(type_)) else { return };
        for &method in names.iter().flat_map(|name| program.member_methods(class, name)) {
            self.pending.extend(method.node());
            self.call(class, method);
        }
    }

    fn store(&mut self, deferred: Node<'p>) {
        if deferred.kind().is_function()
            && let Some(interface) = self.program.type_of(deferred).class()
        {
            self.make(Object::Function(deferred), interface);
        }
    }

    fn make(&mut self, object: Object<'p>, class: Class<'p>) {
        let is_ours = class.node().is_some() || matches!(object, Object::Function(_));
        if is_ours && self.known_objects.insert(object) {
            for type_ in self.program.class_and_ancestors(class) {
                self.objects.entry(type_).or_default().push(object);
                let calls = self.calls.get(&type_).into_iter().flatten();
                self.pending.extend(calls.filter_map(|&method| answer(self.program, object, method)));
            }
        }
    }

    fn call(&mut self, receiver: Class<'p>, method: Method<'p>) {
        let calls = self.calls.entry(receiver).or_default();
        if !calls.contains(&method) {
            calls.push(method);
            let objects = self.objects.get(&receiver).into_iter().flatten();
            self.pending.extend(objects.filter_map(|&object| answer(self.program, object, method)));
        }
    }
}

fn answer<'p>(program: &Program<'p>, object: Object<'p>, method: Method<'p>) -> Option<Node<'p>> {
    match object {
        Object::Instance(class) => program.implementation(class, method)?.node(),
        Object::Function(function) => method.is_abstract().then_some(function),
    }
}

/// A function that is passed to a method is taken to run at once, and one that is stored to run when it is called.
fn is_deferred(node: Node<'_>) -> bool {
    match node.kind() {
        kind if kind.is_function() => {
            node.role() != Some(Field::Arguments) || node.parent().is_some_and(|it| !it.is(Kind::Call))
        }
        Kind::Method | Kind::Annotation => true,
        _ => is_type_declaration(node),
    }
}
