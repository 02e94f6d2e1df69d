//! What the static initialisers of a class get to, through calls and through the initialisers of other classes.

mod outward;
mod walk;

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use crate::declarations::{Class, Declaration};
use crate::program::Program;
pub use walk::{Reached, touches, touches_by_other_classes};

/// A use of a field, a method or a constructor, or of a local whose elements are assigned.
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

    /// Whether it is a call on `System.out` or `System.err`.
    fn prints(self, program: &Program<'p>) -> bool {
        let receiver = self.at.get(Field::Receiver).and_then(|it| program.referent(it));
        matches!(receiver, Some(Declaration::Field(field)) if field.owner().is_lang("System"))
    }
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
            running
                .any(|it| it == class || self.is_subclass(it, class) && self.initialized_with(it).any(|it| it == class))
        };
        let is_due = |class: &Class<'p>| class.node().is_some() && !has_run(*class);
        let mut pending: Vec<Class<'p>> = self.initialized_with(class).filter(is_due).collect();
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

    /// A class, and the supertypes that are initialised before it (JLS 12.4.2).
    pub fn initialized_with(&self, class: Class<'p>) -> impl Iterator<Item = Class<'p>> {
        self.class_and_ancestors(class).filter(move |&it| {
            it == class
                || !class.is_interface() && it.node().is_some() && (!it.is_interface() || self.has_default_method(it))
        })
    }

    /// Whether an interface has an instance method with a body, be it private.
    pub fn has_default_method(&self, interface: Class<'p>) -> bool {
        self.declared_methods(interface).any(|it| !it.is_static() && !it.is_abstract())
    }

    fn loading(&self, class: Class<'p>) -> Rc<Loading<'p>> {
        self.effects.initializers.get_or(class, || {
            let touches = touches(self, &static_initializers(class));
            let mut effects = touches.iter().filter(|touch| touch.is_outward(self, class)).peekable();
            let others = touches.iter().filter_map(|touch| touch.initializes(self)).chain(self.initialized_with(class));
            let mut seen = FxHashSet::default();
            Rc::new(Loading {
                effect: effects.peek().map(|touch| touch.at),
                output: effects.find(|touch| touch.prints(self)).map(|touch| touch.at),
                others: others.filter(|&other| seen.insert(other)).collect(),
            })
        })
    }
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
