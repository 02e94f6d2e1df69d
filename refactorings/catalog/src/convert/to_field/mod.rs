//! Turns a local variable into a private field.
//!
//! ```java
//! int knots() { int width = 12; .. }   →   private int width;  int knots() { width = 12; .. }
//! ```
//!
//! The hazards:
//!
//! - Each call had a variable of its own. Calls that overlap share the field: by recursion, or on two threads.
//! - A lambda kept the value of its own call, and would see the latest.
//! - `case roof:` needs a constant, which a field that a method assigns is not.
//! - A value that is computed once, when the object is made, may differ from that of each call.

mod early;
mod loops;

use clap::ValueEnum;
use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::closures::{body_around, may_outlive};
use jrefactor_planning::steps::names::check_name;
use jrefactor_planning::steps::serialization::{has_marker, is_serializable, must_avoid_this};
use jrefactor_planning::steps::suppressions::{self, is_suppression};
use jrefactor_planning::steps::{callers, declarators, initializers, members, temporaries};
use jrefactor_planning::{Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Program, enclosing_member, is_assigned};

use crate::{Refactoring, Targets};

/// Turn a local variable into a private field
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-field src/Loom.java:12:13 --init constructor")]
pub struct Options {
    /// The local's place, as FILE:LINE:COLUMN
    local: String,
    /// The field's name [default: the local's]
    #[arg(long, value_name = "N")]
    name: Option<String>,
    /// Where the field gets its value [default: method]
    #[arg(long, value_name = "WHERE")]
    init: Option<Init>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Init {
    Method,
    Field,
    Constructor,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = targets.target(&self.local)?;
        let Declaration::Local(declarator) = target.declaration else {
            return Err(target.misfit(plan.program(), "a local variable"));
        };
        let name = self.name.as_deref().unwrap_or(declarator.name());
        check_name(name)?;
        let local = Local::new(plan, declarator, name)?;
        let init =
            self.init.unwrap_or(if local.must_stay_constant(plan.program()) { Init::Field } else { Init::Method });
        for &name in &local.uses {
            plan.redirect(name, local.field);
            if let Some(word) = name.get(Field::Name).filter(|it| it.text() != local.name) {
                plan.replace(word, local.name);
            }
        }
        if !local.is_static {
            check_serialization(plan, &local, init);
        }
        match init {
            Init::Method => assign_in_place(plan, &local),
            Init::Field => early::initialize_field(plan, &local),
            Init::Constructor => early::assign_in_constructors(plan, &local),
        }
    }
}

/// The variable, and the field that it becomes.
struct Local<'n, 'p> {
    declarator: Node<'p>,
    declaration: Node<'p>,
    /// The member or lambda that declares it.
    body: Node<'p>,
    uses: Vec<Node<'p>>,
    class: Class<'p>,
    class_node: Node<'p>,
    is_static: bool,
    name: &'n str,
    field: Promise,
}

impl<'n, 'p> Local<'n, 'p> {
    fn new(plan: &mut Plan<'_, 'p>, declarator: Node<'p>, name: &'n str) -> Planned<Self> {
        let program = plan.program();
        let class = program.enclosing_class(declarator).filter(|_| declarator.is(Kind::Declarator));
        let (Some(class), Some(class_node), Some(declaration), Some(body)) =
            (class, class.and_then(Class::node), declarator.parent(), body_around(declarator))
        else {
            let message = format!("`{}` gets its value from the construct that declares it", declarator.name());
            return Err(
                Problem::wrong_target(declarator, message).hint("`extract variable` makes a local of its value")
            );
        };
        let is_static = program.is_static_context(declarator);
        if class.is_interface() || class.kind() == ClassKind::Record && !is_static {
            return Err(Problem::wrong_target(declarator, format!("`{class}` cannot have such a field")));
        }
        let uses = plan.uses_of(&[Declaration::Local(declarator)]).code;
        Ok(Local { declarator, declaration, body, uses, class, class_node, is_static, name, field: plan.promise() })
    }

    fn value(&self) -> Option<Node<'p>> {
        self.declarator.get(Field::Initializer)
    }

    fn is_reassigned(&self) -> bool {
        self.uses.iter().any(|&it| is_assigned(it))
    }

    /// Whether a use needs a constant, or means something else without one.
    fn must_stay_constant(&self, program: &Program<'p>) -> bool {
        let relies_on_it = |&name: &Node<'p>| {
            let is_constant = |it: &Node<'p>| it.kind().is_expression() && program.is_constant(*it);
            let whole = name.ancestors().take_while(is_constant).last().unwrap_or(name);
            let own = program.type_of(whole);
            let Some((parent, role)) = whole.place() else { return false };
            matches!(parent.kind(), Kind::ConstantLabel | Kind::ElementValue | Kind::Conditional)
                || role == Field::Condition
                || whole.ancestors().any(|it| it.is(Kind::Annotation))
                || whole != name && own.is_lang("String")
                || program.declared_by(parent).is_some() && program.constant(parent).is_some()
                || program.target_type(whole).is_some_and(|it| !program.is_assignable(own, it).is_yes())
        };
        program.constant(self.declarator).is_some() && self.uses.iter().any(relies_on_it)
    }

    /// Its first value, in a form that can be assigned.
    fn assigned_value(&self, plan: &mut Plan<'_, 'p>, value: Code) -> Code {
        match self.value().is_some_and(|it| it.is(Kind::ArrayInitializer)) {
            true => initializers::new_array(plan, plan.program().type_of(self.declarator), value),
            false => value,
        }
    }

    fn assignment(&self, plan: &mut Plan<'_, 'p>, value: Code) -> Code {
        let value = self.assigned_value(plan, value);
        Code::assign(plan.denoting(self.field, Code::name(self.name)), value)
    }

    fn keywords(&self, program: &Program<'p>, init: Init) -> impl Iterator<Item = Kind> + use<> {
        let is_final = init != Init::Method && self.declaration.has_modifier(Kind::Final);
        // What a call leaves in the field is no part of the object's state.
        let is_transient = init == Init::Method && !self.is_static && is_serializable(program, self.class);
        let keywords = [
            (Kind::Private, true),
            (Kind::Static, self.is_static),
            (Kind::Final, is_final),
            (Kind::Transient, is_transient),
        ];
        keywords.into_iter().filter_map(|(keyword, holds)| holds.then_some(keyword))
    }

    fn declare(&self, plan: &mut Plan<'_, 'p>, place: Place, init: Init, value: Option<Code>) -> Planned<NodeRef> {
        let program = plan.program();
        let (own, written) = (program.type_of(self.declarator), self.declaration.get(Field::Type));
        let is_inferred = written.is_some_and(|it| program.is_var(it));
        // Comments follow the written type, and must stay with an assignment that is left.
        let is_annotated = written.is_some_and(|it| it.descendants().any(|it| it.is(Kind::Annotation)));
        let is_spelt_anew =
            is_inferred || init == Init::Method && self.value().is_some() && own.is_known() && !is_annotated;
        let type_ = match declarators::written_type(self.declarator).filter(|_| !is_spelt_anew) {
            Some(written) => written,
            None => temporaries::local_type(plan, own, self.declarator)?,
        };
        let goes_along = |it: &Node<'p>| it.is(Kind::Annotation) && (value.is_some() || !is_suppression(*it));
        let annotations = self.declaration.list(Field::Modifiers).filter(goes_along).map(Code::original);

        let modifiers = Code::list(annotations.chain(self.keywords(program, init).map(Code::of)));
        let declarator =
            Code::of(Kind::Declarator).with(Field::Name, self.name).with_optional(Field::Initializer, value);
        let field = Code::of(Kind::Field)
            .with(Field::Modifiers, modifiers)
            .with(Field::Type, type_)
            .with(Field::Declarators, vec![plan.declaring(self.field, declarator)]);
        Ok(plan.insert(place, field))
    }
}

fn assign_in_place<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>) -> Planned {
    check_sharing(plan, local);
    let declaration = declarators::isolate(plan, local.declarator);
    let member = enclosing_member(local.declarator).map(NodeRef::from);
    let place = members::place_for_field(plan, local.class_node, |it| Some(it.reference()) == member);

    local.declare(plan, place, Init::Method, None)?;
    let Some(value) = local.value() else {
        declarators::delete(plan, local.declarator);
        return Ok(());
    };
    suppressions::hand_outwards(plan, local.declaration);
    let assignment = local.assignment(plan, Code::moved(value));
    match local.declaration.is(Kind::ForVariables) {
        true => _ = loops::assign(plan, local.declarator, assignment),
        false => _ = plan.replace(declaration, Code::statement(assignment)),
    }
    Ok(())
}

fn check_serialization<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>, init: Init) {
    let program = plan.program();
    let own = program.type_of(local.declarator);
    let element = std::iter::successors(Some(own), |it| it.component()).last().unwrap_or(own);
    let can_be_stored = element.is_primitive() || element.class().is_some_and(|it| has_marker(program, it));
    let message = if local.uses.iter().any(|&it| must_avoid_this(program, it)) {
        "a serializable lambda uses this, and would capture the whole object"
    } else if init != Init::Method && !can_be_stored && is_serializable(program, local.class) {
        "the field would be serialized, and its value may not be serializable"
    } else {
        return;
    };
    plan.report(Problem::risk(ProblemCode::NotSerialized, local.declarator, message));
}

fn check_sharing<'p>(plan: &mut Plan<'_, 'p>, local: &Local<'_, 'p>) {
    let (program, name) = (plan.program(), local.declarator.name());
    let is_always_the_same = local.value().is_some_and(|it| program.is_constant(it)) && !local.is_reassigned();
    if is_always_the_same {
        return;
    }
    let is_closure = |it: &Node<'p>| it.is(Kind::Lambda) || it.kind().is_member();
    let keeper = |&name: &Node<'p>| {
        let closures = name.ancestors().take_while(|&it| it != local.body).filter(is_closure);
        closures
            .map(|it| if it.is(Kind::Lambda) { it } else { it.parent().unwrap_or(it) })
            .find(|&it| may_outlive(program, it))
    };
    // An object is constructed, and a class initialised, once.
    let is_repeated = |it: Node<'p>| matches!(it.kind(), Kind::For | Kind::ForEach | Kind::Do);
    let runs_once = match local.body.kind() {
        Kind::Constructor | Kind::CompactConstructor => !local.is_static,
        kind => !matches!(kind, Kind::Method | Kind::Lambda | Kind::EnumConstant),
    };
    let is_declared_once =
        runs_once && !local.declarator.ancestors().take_while(|&it| it != local.body).any(is_repeated);
    if let Some(closure) = local.uses.iter().filter(|_| !is_declared_once).find_map(keeper) {
        let message = format!("this keeps its own `{name}` and may run later, when the field has another value");
        let problem = Problem::risk(ProblemCode::ValueMayChange, closure, message);
        plan.report(problem.hint("if it never does, pass --allow value-may-change"));
    }
    if runs_once {
        return;
    }
    let uses: Vec<Node<'p>> =
        local.value().map(|_| local.declarator).into_iter().chain(local.uses.iter().copied()).collect();
    let message = format!("this may enter the code again, which would then overwrite `{name}`");
    if let Some(problem) = callers::interference(program, local.body, &uses, &[local.body], &message) {
        plan.report(problem);
    }
    if !local.body.has_modifier(Kind::Synchronized) && !plan.is_refused() {
        let message = format!("threads that run this at once would share `{}`", local.name);
        plan.report(Problem::warning(ProblemCode::SharedByThreads, local.declarator, message));
    }
}
