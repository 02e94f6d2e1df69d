//! What running a piece of code does, and so whether it may be dropped, repeated or moved.
//!
//! Three questions stay apart:
//!
//! | question | yes | no |
//! | --- | --- | --- |
//! | [`Program::has_effects`]: would anything be lost if it did not run? | `i++`, `a[i]`, `list.size()` | `a + 1`, `new Object()` |
//! | [`Program::is_repeatable`]: is twice in a row as good as once? | `a[i]`, `text.length()` | `i++`, `new Object()` |
//! | [`Program::is_movable`]: may it run at another moment? | `a + 1` past `f()` | `this.n` past `f()`, `a[i]` out of an `if` |
//!
//! [`Program::obstacle`] says why an expression cannot move, [`Program::may_swap`] compares two pieces of code, and
//! [`Program::route`] gives the order of evaluation that both rest on.
//!
//! A possible exception is an effect. A call may do anything, unless it is to a well-known method of the JDK, or to a
//! method of the project that nothing in the project overrides and whose body tells.
//!
//! `docs/effects.md` lists what is not counted as behaviour.

mod callees;
mod chains;
mod collections;
mod fields;
mod jdk;
mod loops;
mod motion;
mod nulls;
mod order;
mod pollution;
pub mod reach;
mod settings;
mod summary;
mod unset;
mod watch;

use std::rc::Rc;

use jrefactor_java::{FileId, Kind, Node};

use crate::declarations::{Class, ClassField, Method};
use crate::program::{Memo, Program};
use crate::types::Primitive;
pub use fields::is_assigned;
pub use motion::{Hazard, Obstacle, precedes};
pub use nulls::has_null_case;
pub use order::{Evaluation, Route};
pub use watch::Watch;

/// A part of a running program's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State<'p> {
    /// By its declaration.
    Local(Node<'p>),
    /// This field of any object.
    Field(ClassField<'p>),
    /// The elements of all arrays of this primitive type, or of all arrays of objects.
    Elements(Option<Primitive>),
    /// The content of all objects of a mutable JDK class, such as `StringBuilder`.
    Inside(Class<'p>),
    /// Anything but locals, the world outside the program included.
    Unknown,
}

/// All that some code may do when it runs. Creating a lambda does not run its body.
#[derive(Clone, Debug, Default)]
pub struct Effects<'p> {
    /// Locals that the code itself declares are left out, here and in `writes`.
    pub reads: Vec<State<'p>>,
    pub writes: Vec<State<'p>>,
    /// The locals that it declares.
    pub declares: Vec<Node<'p>>,
    /// It throws a `NullPointerException` if one of these expressions is null.
    pub dereferences: Vec<Node<'p>>,
    /// Whether it may throw for any other reason, or never end.
    pub throws: bool,
    /// Whether a `break`, `continue`, `yield` or `return` leaves it.
    pub jumps: bool,
    /// Whether it may make an object that can be told from an equal one.
    pub creates: bool,
    /// Whether it may take the identity hash of an object, which turns a new object into a new number or text.
    pub hashes: bool,
    /// Whether it asks a collection that another thread may change, so that a loop can wait for the answer.
    pub polls: bool,
}

impl<'p> Effects<'p> {
    /// What a call that nothing is known of may do.
    pub fn unknown() -> Self {
        let (reads, writes) = (vec![State::Unknown], vec![State::Unknown]);
        Effects { reads, writes, throws: true, creates: true, ..Effects::default() }
    }

    /// Whether it may end with an exception.
    pub fn may_throw(&self) -> bool {
        self.throws || !self.dereferences.is_empty()
    }

    /// Whether it may change state, throw or jump.
    pub fn has_any(&self) -> bool {
        !self.writes.is_empty() || self.may_throw() || self.jumps
    }

    /// Whether it gives an equal value, and does nothing more, if it runs again at once.
    pub fn gives_equal_value(&self) -> bool {
        self.writes.is_empty() && !self.jumps && !(self.creates && self.hashes)
    }

    /// Adds what other code does.
    pub fn include(&mut self, other: &Effects<'p>) {
        other.reads.iter().for_each(|&state| add(&mut self.reads, state));
        other.writes.iter().for_each(|&state| add(&mut self.writes, state));
        self.declares.extend(&other.declares);
        self.dereferences.extend(&other.dereferences);
        self.throws |= other.throws;
        self.jumps |= other.jumps;
        self.creates |= other.creates;
        self.hashes |= other.hashes;
        self.polls |= other.polls;
    }
}

fn add<'p>(states: &mut Vec<State<'p>>, state: State<'p>) {
    if !states.contains(&state) {
        states.push(state);
    }
}

#[derive(Default)]
pub(crate) struct EffectMemos<'p> {
    callees: Memo<Method<'p>, Rc<Effects<'p>>>,
    settled_fields: Memo<ClassField<'p>, bool>,
    chain_ends: Memo<Node<'p>, Node<'p>>,
    /// By the end of a chain and a place, the link that was summed up last.
    chain_links: Memo<(Node<'p>, Node<'p>), chains::Link<'p>>,
    non_null_variables: Memo<Node<'p>, bool>,
    non_null_results: Memo<Method<'p>, bool>,
    initializers: Memo<Class<'p>, Rc<reach::Loading<'p>>>,
    overridden: Memo<(Class<'p>, Method<'p>), bool>,
    overridden_queries: Memo<&'p str, bool>,
    extended: Memo<Class<'p>, bool>,
    has_threads: Memo<(), bool>,
    setters: Memo<&'static str, Rc<Vec<FileId>>>,
    early_code: Memo<ClassField<'p>, Rc<unset::EarlyCode<'p>>>,
    pollution: Memo<Node<'p>, Option<Node<'p>>>,
}

impl<'p> Program<'p> {
    /// What an expression, a statement or a list of statements may do where it stands. The conversion that an
    /// expression's context applies to its value, such as unboxing, is no part of it.
    pub fn effects_of(&self, code: Node<'p>) -> Effects<'p> {
        self.effects_at(code, code)
    }

    /// What the code may do if it runs just before `place`, where other variables may be known not to be null.
    pub fn effects_at(&self, code: Node<'p>, place: Node<'p>) -> Effects<'p> {
        if chains::is_long(code) {
            return self.effects_of_chain(code, place);
        }
        let mut summary = summary::Summary::new(self, code, place);
        summary.add_code(code);
        summary.effects
    }

    /// Whether the code may change state, throw or jump, so that it must run exactly as often as it does.
    pub fn has_effects(&self, code: Node<'p>) -> bool {
        self.effects_of(code).has_any()
    }

    /// Whether evaluating the expression again at once gives the same value and does nothing more. It may throw, since
    /// only the first evaluation would.
    pub fn is_repeatable(&self, expression: Node<'p>) -> bool {
        self.repeats(expression, &self.effects_of(expression))
    }

    fn repeats(&self, expression: Node<'p>, effects: &Effects<'p>) -> bool {
        let type_ = self.type_of(expression);
        // The only reason to write `new String("none")` is to get an object of its own.
        let is_distinct = expression.is(Kind::New) && type_.class().is_some_and(|it| it.package() == "java.lang");
        effects.gives_equal_value() && (!effects.creates || self.is_value(type_) && !is_distinct)
    }
}
