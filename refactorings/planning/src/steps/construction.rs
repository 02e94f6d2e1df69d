//! The code that runs while an object is built, and whether a field's initialiser may change places with it.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, ClassField, Declaration, Method, Program, State, constructor_call, is_assigned, jumps_out_of,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::overriding::{redeclarations, super_of};
use super::serialization::has_marker;
use super::transfer::{Member, class_of_this, member_used_by, own_instance};
use crate::problem::Problem;

/// The `Declarator`s with a value and the blocks that initialise each instance of a class, in the order they run in.
pub fn initializers(class: Class<'_>) -> Vec<Node<'_>> {
    let members = class.node().filter(|_| !class.is_interface()).into_iter().flat_map(|it| it.list(Field::Members));
    members.filter(|member| !member.has_modifier(Kind::Static)).flat_map(initializers_in).collect()
}

/// The `Declarator`s with a value that a member has, or the member itself if it is a block.
fn initializers_in(member: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let declarators = member.list(Field::Declarators).filter(|it| it.get(Field::Initializer).is_some());
    declarators.chain(member.is(Kind::Initializer).then_some(member))
}

/// The statements of a constructor that run after the initialisers of its class.
pub fn statements_of(constructor: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let statement = constructor_call(constructor).and_then(Node::parent);
    constructor.list(Field::Body).skip(statement.map_or(0, |statement| statement.index() + 1))
}

/// What any constructor of a class runs after its initialisers.
pub fn constructor_statements<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<Node<'p>> {
    program.constructors(class).iter().filter_map(|it| it.node()).flat_map(statements_of).collect()
}

/// The constructors of a class that do not hand their work to another of them.
pub fn leading_constructors<'p>(program: &Program<'p>, class: Class<'p>) -> impl Iterator<Item = Method<'p>> {
    let delegates = |it: &Method<'p>| it.node().and_then(constructor_call).is_some_and(|call| call.is(Kind::ThisCall));
    program.constructors(class).iter().copied().filter(move |it| !delegates(it))
}

/// The written constructors of the superclasses that making an object of a class runs.
pub fn constructors_above<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<Node<'p>> {
    let all = || {
        let written = program.ancestors(class).iter().flat_map(|&it| program.constructors(it));
        written.filter_map(|it| it.node()).collect()
    };
    let (mut found, mut pending) = (Vec::new(), Vec::new());
    match class.node().filter(|_| class.is_anonymous()).map(|it| program.invocation(it)) {
        Some(Ok(creation)) if creation.method.owner() != class => pending.push(creation.method),
        Some(_) => return all(),
        None => pending.extend(program.constructors(class)),
    }
    // Reading a stored object runs one more.
    let mut superclasses = std::iter::successors(Some(class), |&it| program.superclass(it));
    if let Some(base) = superclasses.find(|&it| !has_marker(program, it)).filter(|&it| it != class) {
        pending.extend(program.constructors(base).iter().filter(|&&it| program.signature(it).parameters.is_empty()));
    }
    while let Some(constructor) = pending.pop() {
        let Some(node) = constructor.node().or(constructor.owner().node()).filter(|it| !found.contains(it)) else {
            continue;
        };
        found.push(node);
        let call = constructor.node().and_then(constructor_call).map(|it| program.invocation(it));
        match call.or_else(|| program.implicit_call(node)) {
            Some(Ok(call)) => pending.push(call.method),
            _ => return all(),
        }
    }
    found.retain(|&it| it.is(Kind::Constructor) && it.parent() != class.node());
    found
}

/// For each of the [`leading_constructors`], its first plain statement that assigns a field: the `Assign` in that.
/// `None` if one of them has none, or may return before it.
pub fn settings<'p>(program: &Program<'p>, field: ClassField<'p>) -> Option<Vec<Node<'p>>> {
    let sets_it = |target: Node<'p>| {
        program.referent(target) == Some(Declaration::Field(field)) && own_instance(program, target).is_some()
    };
    let setting_in = |constructor: Method<'p>| {
        let statements = statements_of(constructor.node()?).take_while(|&it| jumps_out_of(&[it]).is_empty());
        let mut values = statements.filter(|it| it.is(Kind::ExpressionStatement)).filter_map(|it| it.get(Field::Value));
        values.find(|it| it.is(Kind::Assign) && it.get(Field::Target).is_some_and(sets_it))
    };
    leading_constructors(program, field.owner()).map(setting_in).collect()
}

/// The construction of the objects of a class and its subclasses.
pub struct Construction<'a, 'p> {
    program: &'a Program<'p>,
    /// The classes that such an object may be an instance of.
    family: Vec<Class<'p>>,
}

/// What some code may get to of the object under construction, itself or through calls.
#[derive(Default)]
struct Reach<'p> {
    /// Each field with a place that uses it.
    used: FxHashMap<ClassField<'p>, Node<'p>>,
    assigned: FxHashSet<ClassField<'p>>,
    called: FxHashMap<Method<'p>, Node<'p>>,
    /// A `this` that is handed to other code, which may then call any method.
    escape: Option<Node<'p>>,
    /// The code itself, and the methods and classes that it leads to.
    code: FxHashSet<Node<'p>>,
}

impl<'a, 'p> Construction<'a, 'p> {
    pub fn new(program: &'a Program<'p>, class: Class<'p>, subclasses: &[Class<'p>]) -> Self {
        let family = program.class_and_ancestors(class).chain(subclasses.iter().copied()).collect();
        Construction { program, family }
    }

    /// The risk that it shows if a field gets its `value` after some code in place of before it, or the other way round.
    pub fn check_crossing(&self, member: Member<'p>, value: Node<'p>, crossed: &[Node<'p>]) -> Option<Problem> {
        let (culprit, note) = crossed.iter().find_map(|&code| self.conflict(member.field()?, value, code))?;
        let name = member.describe(self.program);
        let message = format!("`{name}` would get its value at another point of construction");
        Some(Problem::risk(ProblemCode::InitializationOrder, member.node, message).and_at(culprit, note))
    }

    /// What makes the order of a field's initialisation and of other code matter, with a few words on it.
    pub fn conflict(&self, field: ClassField<'p>, value: Node<'p>, code: Node<'p>) -> Option<(Node<'p>, &'static str)> {
        let program = self.program;
        if program.field_constant(field).is_some() {
            return None;
        }
        let (own, other) = (self.reach(value), self.reach(code));
        if let Some(&at) = other.used.get(&field) {
            return Some((at, "this can use it in between"));
        }
        if let Some(this) = other.escape {
            return Some((this, "the object is handed out in between"));
        }
        let is_needed = |field: &ClassField<'p>| own.escape.is_some() || own.used.contains_key(field);
        if other.assigned.iter().any(is_needed) {
            return Some((code, "this runs in between, and sets a field that the initialiser can use"));
        }
        let running = code.get(Field::Initializer).or(code.get(Field::Body).filter(|_| code.is(Kind::Initializer)));
        let (first, mut second) = (program.effects_of(value), program.effects_of(running.unwrap_or(code)));
        // Nobody sees the fields of an object whose construction fails.
        second.writes.retain(|state| !matches!(state, State::Field(it) if other.assigned.contains(it)));
        let note = "this runs in between, and the order of their effects may show";
        (!program.may_swap(&first, &second, value)).then_some((code, note))
    }

    /// Whether code may use a field of the object, itself or through calls.
    pub fn reaches(&self, code: Node<'p>, field: ClassField<'p>) -> bool {
        self.reach(code).used.contains_key(&field)
    }

    /// Where code uses one of these members of the object, itself or through calls, or else hands the object out.
    pub fn contact(&self, code: Node<'p>, members: &[Member<'p>]) -> Option<Node<'p>> {
        if code.get(Field::Initializer).is_some_and(|value| value.kind().is_function() && self.waits(value)) {
            return None;
        }
        let reach = self.reach(code);
        let use_of = |member: &Member<'p>| match member.field() {
            Some(field) => reach.used.get(&field).copied(),
            None => reach.called.get(&member.method()?).copied(),
        };
        members.iter().find_map(use_of).or(reach.escape)
    }

    /// The code of the project that may run before the initialisers of a class: that of its superclasses, and the
    /// overriding methods that a library's constructor may call.
    pub fn code_before(&self, class: Class<'p>) -> Vec<Node<'p>> {
        let program = self.program;
        let mut code: Vec<Node<'p>> = constructors_above(program, class).into_iter().flat_map(statements_of).collect();
        for &ancestor in program.ancestors(class).iter().filter(|it| !it.is_interface()) {
            code.extend(initializers(ancestor));
            let known = program.declared_methods(ancestor).filter(|&it| may_be_called_by_library_constructor(it));
            code.extend(known.flat_map(|it| redeclarations(program, it, &self.family)).filter_map(Method::node));
        }
        code
    }

    /// Whether code holds one of some places, or may get to one through the object.
    pub fn may_run(&self, code: Node<'p>, places: &[Node<'p>]) -> bool {
        let reach = self.reach(code);
        let mut nodes = reach.code.iter().flat_map(|it| it.descendants());
        let escapes = nodes.any(|it| it.is(Kind::This) && self.escapes(it) && !self.is_put_aside(it));
        let is_reached = |&place: &Node<'p>| {
            let mut around = std::iter::once(place).chain(place.ancestors());
            around.any(|it| reach.code.contains(&it) || (escapes && it.is(Kind::Method)))
        };
        places.iter().any(is_reached)
    }

    /// Whether a function runs nothing before the object is made, as `this::escape` in a field that is not read until then.
    fn waits(&self, function: Node<'p>) -> bool {
        let receiver = function.get(Field::Receiver).filter(|&it| !self.program.names_type_or_package(it));
        receiver.is_none_or(|it| it.is(Kind::This)) && self.is_put_aside(function)
    }

    /// Whether a `this` or a function only goes into a field of the object that no constructor or initialiser reads.
    fn is_put_aside(&self, this: Node<'p>) -> bool {
        let program = self.program;
        let field = match this.place() {
            Some((declarator, Field::Initializer)) => program.field_of(declarator).map(Declaration::Field),
            Some((assignment, Field::Value))
                if assignment.parent().is_some_and(|it| it.is(Kind::ExpressionStatement)) =>
            {
                let target = assignment.get(Field::Target).filter(|&it| self.is_on_the_object(it));
                target.and_then(|it| member_used_by(program, it))
            }
            _ => None,
        };
        let is_read = |node: Node<'p>| !is_assigned(node) && member_used_by(program, node) == field;
        let building = |&class: &Class<'p>| [initializers(class), constructor_statements(program, class)].concat();
        let mut code = self.family.iter().flat_map(building).flat_map(|it| self.reach(it).code);
        field.is_some_and(|it| !it.is_static()) && !code.any(|it| it.descendants().any(is_read))
    }

    fn reach(&self, code: Node<'p>) -> Reach<'p> {
        let program = self.program;
        let mut reach = Reach::default();
        reach.assigned.extend(program.field_of(code).filter(|&field| program.field_constant(field).is_none()));
        let mut pending = vec![code];
        while let Some(root) = pending.pop() {
            if !reach.code.insert(root) {
                continue;
            }
            for node in root.descendants() {
                match (node.kind(), member_used_by(program, node)) {
                    (Kind::This, _) if self.escapes(node) => reach.escape = reach.escape.or(Some(node)),
                    (Kind::New | Kind::ConstructorReference, _) => pending.extend(self.inner_class_made_by(node)),
                    (_, Some(Declaration::Field(field))) if self.is_on_the_object(node) => {
                        reach.used.entry(field).or_insert(node);
                        reach.assigned.extend(is_assigned(node).then_some(field));
                    }
                    (_, Some(Declaration::Method(method))) if !method.is_static() && self.is_on_the_object(node) => {
                        reach.called.entry(method).or_insert(node);
                        pending.extend(self.bodies(node, method));
                    }
                    _ => {}
                }
            }
        }
        reach
    }

    fn is_on_the_object(&self, reference: Node<'p>) -> bool {
        own_instance(self.program, reference).is_some_and(|class| self.family.contains(&class))
    }

    fn escapes(&self, this: Node<'p>) -> bool {
        !matches!(this.role(), Some(Field::Receiver | Field::Lock))
            && class_of_this(self.program, this).is_some_and(|class| self.family.contains(&class))
    }

    /// A new instance of an inner class holds the object.
    fn inner_class_made_by(&self, creation: Node<'p>) -> Option<Node<'p>> {
        let class = self.program.referent(creation)?.owner()?;
        let holds_it = !class.modifiers().is_static && self.family.contains(&class.enclosing()?);
        class.node().filter(|_| holds_it)
    }

    /// The methods of the project that a call on the object may run.
    fn bodies(&self, call: Node<'p>, method: Method<'p>) -> Vec<Node<'p>> {
        let program = self.program;
        let mut methods = vec![method];
        if super_of(call).is_none() {
            methods.extend(redeclarations(program, method, &self.family));
        }
        // A library's method may call any other that it knows of.
        let is_inert = method.owner().is_lang("Object") && method.name() != "toString";
        if method.owner().node().is_none() && !is_inert {
            let all = self.family.iter().filter(|it| it.node().is_some()).flat_map(|&it| program.declared_methods(it));
            let is_known = |other: &Method<'p>| other.owner().node().is_none();
            methods.extend(all.filter(|&it| program.overridden_methods(it).iter().any(is_known)));
        }
        methods.into_iter().filter_map(Method::node).collect()
    }
}

/// The JDK's skeletons, such as `AbstractList`, call nothing while they are built, and `java.lang` next to nothing.
fn may_be_called_by_library_constructor(method: Method<'_>) -> bool {
    let owner = method.owner();
    match owner.package() {
        _ if owner.node().is_some() => false,
        "java.lang" => method.name() == "fillInStackTrace",
        "java.io" => false,
        package if package.starts_with("java.util") => !owner.modifiers().is_abstract,
        _ => true,
    }
}
