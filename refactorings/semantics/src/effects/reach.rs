//! What the static initialisers of a class get to, through calls and through the initialisers of other classes.
//!
//! A call is followed into the method that it names, and not into those that override it.

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use super::is_assigned;
use crate::declarations::classes::is_type_declaration;
use crate::declarations::{Class, Declaration, Method};
use crate::program::Program;

/// A use of a field, a method or a constructor.
#[derive(Clone, Copy)]
pub struct Touch<'p> {
    pub declaration: Declaration<'p>,
    pub at: Node<'p>,
}

impl<'p> Touch<'p> {
    /// The class of the project that the use initialises (JLS 12.4.1).
    pub fn initializes(self, program: &Program<'p>) -> Option<Class<'p>> {
        let does = match self.declaration {
            Declaration::Field(field) => field.is_static() && program.field_constant(field).is_none(),
            Declaration::Method(method) => method.is_static() || method.is_constructor(),
            _ => false,
        };
        self.declaration.owner().filter(|owner| does && owner.node().is_some())
    }

    /// Whether it shows outside `class`: it writes a static field of another, or it is a call that is made for its
    /// effect on what another holds, as `System.out.println(..)` and `System.loadLibrary(..)` are.
    pub fn is_outward(self, program: &Program<'p>, class: Class<'p>) -> bool {
        let is_foreign = |declaration: Declaration<'p>| matches!(declaration, Declaration::Field(field) if field.is_static() && field.owner() != class);
        let is_foreign_path = |path: Node<'p>| {
            let mut parts = std::iter::successors(Some(path), |it| it.get(Field::Receiver).or(it.get(Field::Array)));
            parts.any(|part| program.referent(part).is_some_and(is_foreign))
        };
        match self.declaration {
            Declaration::Field(_) => {
                let mut paths = std::iter::successors(Some(self.at), |it| {
                    it.parent().filter(|parent| it.role() == Some(Field::Array) || parent.is(Kind::FieldAccess))
                });
                is_foreign(self.declaration) && paths.any(is_assigned)
            }
            Declaration::Method(method)
                if self.at.is(Kind::Call) && (is_statement(self.at) || is_mutator(program, self.at, method)) =>
            {
                let is_object = |it: Node<'p>| it.is(Kind::Name) && !program.is_value(program.type_of(it));
                let is_opaque = method.node().is_none_or(|node| node.get(Field::Body).is_none());
                match method.is_static() {
                    true => {
                        is_opaque && !self.at.list(Field::Arguments).any(|it| is_object(it) && !is_foreign_path(it))
                    }
                    false => self.at.get(Field::Receiver).is_some_and(is_foreign_path),
                }
            }
            _ => false,
        }
    }

    /// Whether it is a call on `System.out` or `System.err`.
    fn prints(self, program: &Program<'p>) -> bool {
        let receiver = self.at.get(Field::Receiver).and_then(|it| program.referent(it));
        matches!(receiver, Some(Declaration::Field(field)) if field.owner().is_lang("System"))
    }
}

/// Whether a library's method is named as those are that change their receiver.
fn is_mutator<'p>(program: &Program<'p>, call: Node<'p>, method: Method<'p>) -> bool {
    const VERBS: [&str; 16] = [
        "add",
        "append",
        "compute",
        "decrement",
        "getAnd",
        "increment",
        "merge",
        "next",
        "offer",
        "poll",
        "pop",
        "push",
        "put",
        "register",
        "remove",
        "set",
    ];
    method.node().is_none()
        && !method.is_static()
        && VERBS.iter().any(|verb| method.name().starts_with(verb))
        && call.get(Field::Receiver).is_some_and(|it| !program.is_value(program.type_of(it)))
}

/// What the static initialisers of one class do.
pub(super) struct Loading<'p> {
    /// The first that shows outside the class, and the first that shows outside the program.
    effect: Option<Node<'p>>,
    output: Option<Node<'p>>,
    /// The classes that are initialised along with it.
    others: Vec<Class<'p>>,
}

impl<'p> Program<'p> {
    /// An effect that a use of a field, method or constructor at `place` may have by initialising its class.
    pub fn effect_of_initializing(&self, used: Declaration<'p>, place: Node<'p>) -> Option<Node<'p>> {
        self.effect_of_loading(Touch { declaration: used, at: place }.initializes(self)?, place)
    }

    /// An outward effect of the initialisers of a class and its superclasses, or the output of a class that they
    /// initialise in turn, unless they have run when `place` does.
    pub fn effect_of_loading(&self, class: Class<'p>, place: Node<'p>) -> Option<Node<'p>> {
        let has_run = |class: Class<'p>| {
            let mut running = std::iter::successors(self.enclosing_class(place), |it| {
                it.enclosing().filter(|_| !it.modifiers().is_static)
            });
            running.any(|it| it == class || !class.is_interface() && self.is_subclass(it, class))
        };
        let is_due = |class: &Class<'p>| class.node().is_some() && !has_run(*class);
        let mut pending: Vec<Class<'p>> =
            std::iter::successors(Some(class), |&it| self.superclass(it)).take_while(is_due).collect();
        if let Some(effect) = pending.iter().find_map(|&it| self.loading(it).effect) {
            return Some(effect);
        }
        let mut seen: FxHashSet<Class<'p>> = pending.iter().copied().collect();
        while let Some(loading) = pending.pop().map(|it| self.loading(it)) {
            if loading.output.is_some() {
                return loading.output;
            }
            pending.extend(loading.others.iter().copied().filter(|it| is_due(it) && seen.insert(*it)));
        }
        None
    }

    fn loading(&self, class: Class<'p>) -> Rc<Loading<'p>> {
        self.effects.initializers.get_or(class, || {
            let touches = touches(self, &static_initializers(class));
            let mut effects = touches.iter().filter(|touch| touch.is_outward(self, class)).peekable();
            let others = touches.iter().filter_map(|touch| touch.initializes(self)).chain(self.superclass(class));
            let mut seen = FxHashSet::default();
            Rc::new(Loading {
                effect: effects.peek().map(|touch| touch.at),
                output: effects.find(|touch| touch.prints(self)).map(|touch| touch.at),
                others: others.filter(|&other| seen.insert(other)).collect(),
            })
        })
    }
}

fn is_statement(expression: Node<'_>) -> bool {
    expression.parent().is_some_and(|parent| parent.is(Kind::ExpressionStatement))
}

/// The enum constants, static `Declarator`s and static blocks of a class, in the order in which they run.
pub fn static_initializers(class: Class<'_>) -> Vec<Node<'_>> {
    let constants = class.node().into_iter().flat_map(|node| node.list(Field::Constants));
    constants.chain(initializers(class, true)).collect()
}

fn initializers(class: Class<'_>, is_static: bool) -> impl Iterator<Item = Node<'_>> {
    let members = class.node().into_iter().flat_map(|node| node.list(Field::Members));
    members
        .filter(move |member| (class.is_interface() || member.has_modifier(Kind::Static)) == is_static)
        .flat_map(|member| member.list(Field::Declarators).chain(member.is(Kind::Initializer).then_some(member)))
}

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
    let mut walk = Walk::new(program);
    let mut seen: FxHashSet<Class<'p>> = FxHashSet::from_iter([home]);
    let mut pending: Vec<Class<'p>> = start.iter().filter_map(|&touch| owner(touch)).collect();
    let mut found = Vec::new();
    while let Some(class) = pending.pop() {
        if seen.insert(class) {
            let touches = walk.run(&code_of(class));
            pending.extend(touches.iter().filter_map(|&touch| owner(touch)).chain(program.superclass(class)));
            found.extend(touches);
        }
    }
    found
}

/// Visits each body once.
struct Walk<'a, 'p> {
    program: &'a Program<'p>,
    seen: FxHashSet<Node<'p>>,
}

impl<'a, 'p> Walk<'a, 'p> {
    fn new(program: &'a Program<'p>) -> Self {
        Walk { program, seen: FxHashSet::default() }
    }

    fn run(&mut self, code: &[Node<'p>]) -> Vec<Touch<'p>> {
        let (mut pending, mut found) = (code.to_vec(), Vec::new());
        while let Some(root) = pending.pop() {
            if !self.seen.insert(root) {
                continue;
            }
            let mut nodes = root.descendants();
            while let Some(node) = nodes.next() {
                if node != root && is_deferred(node) {
                    nodes.skip_children();
                } else if let Some(touch) = self.touch_at(node) {
                    pending.extend(code_run_by(touch.declaration));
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
            | Kind::New
            | Kind::EnumConstant
            | Kind::ThisCall
            | Kind::SuperCall => self.program.referent(at)?,
            _ => return None,
        };
        matches!(declaration, Declaration::Field(_) | Declaration::Method(_)).then_some(Touch { declaration, at })
    }
}

/// A lambda that is passed to a method is taken to run at once, and one that is stored to run later.
fn is_deferred(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::Lambda => node.role() != Some(Field::Arguments) || node.parent().is_some_and(|it| !it.is(Kind::Call)),
        Kind::Method | Kind::Annotation => true,
        _ => is_type_declaration(node),
    }
}

fn code_run_by(declaration: Declaration<'_>) -> Vec<Node<'_>> {
    let Declaration::Method(method) = declaration else { return Vec::new() };
    let fields = method.is_constructor().then(|| initializers(method.owner(), false));
    method.node().into_iter().chain(fields.into_iter().flatten()).collect()
}
