//! Gives an expression a name: a `private static final` field of its class.
//!
//! ```java
//! int blue(int pixel) { return pixel & 0xFF; }      private static final int MASK = 0xFF;
//!                                                   int blue(int pixel) { return pixel & MASK; }
//! ```
//!
//! A value that the compiler does not compute is now computed once, when the class is initialised, so these are refused:
//!
//! - It needs a local, `this` or a type parameter.
//! - It reads what can change, or has effects: `level * 10`, `next()`.
//! - It makes an object that would now be shared: `new ArrayList<>()`.
//! - It may throw, which would keep the class from loading: `Integer.parseInt(TEXT)`.
//! - It is needed before it could be initialised, as in the constructor of an enum.

mod placement;

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::steps::{identity, members, names, statements};
use jrefactor_planning::{Plan, Planned, Problem, Selection};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, State, Type, enclosing_member, is_type_declaration};

use self::placement::Initialization;
use crate::arrangement::NewMemberOptions;
use crate::options::SelectionOptions;
use crate::{Refactoring, Targets};

/// Turn an expression into a private static final field
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract constant src/Car.java:12:20-12:23 --name MAX_SPEED")]
pub struct Options {
    #[command(flatten)]
    selection: SelectionOptions,
    /// The constant's name
    #[arg(long, value_name = "N")]
    name: String,
    /// Replace each occurrence in the class
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    member: NewMemberOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let selection = targets.selection_among(&self.selection, &|first, other| {
            let host = Occurrence::selected(program, first).and_then(|it| host_of(program, &it));
            self.all && host.is_ok_and(|it| Occurrence::are_twins(program, first, other, it.1))
        })?;
        extract_constant(plan, &selection, &self.name, self.all)?;
        self.member.apply(plan, targets)
    }
}

fn extract_constant<'p>(plan: &mut Plan<'_, 'p>, selection: &Selection<'p>, name: &str, all: bool) -> Planned {
    names::check_name(name)?;
    let program = plan.program();
    let value = Occurrence::selected(program, selection)?;
    if statements::is_discarded(plan, value.node()) {
        return Err(Problem::wrong_target(
            value.node(),
            "the expression stands as a statement, and its value is not used",
        ));
    }
    let (class, host) = host_of(program, &value)?;
    let type_ = value.declared_type(program, host.get(Field::Members).unwrap_or(host))?;
    check_names(program, &value, type_)?;

    let order = Initialization::new(program, &value, host);
    order.check(&value)?;
    let mut occurrences = if all { value.with_twins(program, host) } else { vec![value.clone()] };
    let is_inside = |twin: &Occurrence<'p>| !host.list(Field::Modifiers).any(|it| it.contains(twin.node()));
    occurrences.retain(|twin| {
        *twin == value
            || is_inside(twin)
                && !statements::is_discarded(plan, twin.node())
                && order.check(twin).is_ok()
                && !order.is_triggered_by(twin)
    });

    let places: Vec<_> = occurrences.iter().map(Occurrence::node).collect();
    if let Some(problem) = computation_problem(program, &value, &places, host).or_else(|| order.cycle(&value)) {
        plan.report(problem);
    }
    let constant = plan.promise();
    let declarator = Code::of(Kind::Declarator).with(Field::Name, name).with(Field::Initializer, value.code());
    let keywords = if class.is_interface() { &[][..] } else { &[Kind::Private, Kind::Static, Kind::Final] };
    let field = Code::of(Kind::Field)
        .with(Field::Modifiers, Code::keywords(keywords.iter().copied()))
        .with_optional(Field::Type, plan.type_code(type_))
        .with(Field::Declarators, vec![plan.declaring(constant, declarator)]);
    let first_user = order.first_user(&occurrences).map(Node::reference);
    let place = members::place_for_field(plan, host, |member| Some(member.reference()) == first_user);
    let field = plan.insert(order.after_inputs(place), field);
    value.trim(plan, field);
    for occurrence in &occurrences {
        let reference = plan.denoting(constant, Code::name(name));
        occurrence.replace(plan, reference);
    }
    Ok(())
}

/// The innermost named class that may have the field. Before Java 16 an inner class may have only compile-time constants.
fn host_of<'p>(program: &Program<'p>, value: &Occurrence<'p>) -> Planned<(Class<'p>, Node<'p>)> {
    let node = value.node();
    let is_free =
        value.is_constant(program) || program.sources().release(node.file()).is_some_and(|release| release >= 16);
    let annotated = || node.ancestors().find(|&it| is_type_declaration(it)).and_then(|it| program.class_of(it));
    let mut classes = program.enclosing_class(node).or_else(annotated).into_iter().flat_map(Class::and_enclosing);
    let host = classes.find(|class| match class.nesting() {
        Nesting::TopLevel => true,
        Nesting::Member | Nesting::Local => is_free || class.modifiers().is_static,
        Nesting::Anonymous => false,
    });
    host.and_then(|class| Some((class, class.node()?)))
        .ok_or_else(|| Problem::wrong_target(node, "the expression is not in a class"))
}

/// What a static field's declaration cannot name.
fn check_names<'p>(program: &Program<'p>, value: &Occurrence<'p>, type_: Type<'p>) -> Planned {
    let is_outside = |node: Option<Node<'p>>| node.is_none_or(|it| !value.contains(it));
    for node in value.descendants() {
        let Some(Ok(binding)) = program.resolve(node) else { continue };
        let reason = match binding.declaration {
            _ if matches!(node.kind(), Kind::This | Kind::Super) && is_outside(binding.declaration.node()) => {
                "`this`".to_owned()
            }
            Declaration::Local(local) if !value.contains(local) => format!("the local variable `{}`", local.name()),
            Declaration::TypeParameter(variable) if is_outside(variable.node()) => {
                format!("the type parameter `{}`", variable.name())
            }
            member @ (Declaration::Field(_) | Declaration::Method(_))
                if !member.is_static() && binding.through.is_some_and(|class| is_outside(class.node())) =>
            {
                format!("the instance member `{}`", member.name())
            }
            _ => continue,
        };
        return Err(Problem::refusal(ProblemCode::NotConstant, node, format!("a static field cannot use {reason}")));
    }
    match type_.any(&mut |it| matches!(it, Type::Variable(_))) {
        true => Err(Problem::refusal(
            ProblemCode::NotConstant,
            value.node(),
            format!("a static field cannot have the type `{type_}`"),
        )),
        false => Ok(()),
    }
}

fn computation_problem<'p>(
    program: &Program<'p>,
    value: &Occurrence<'p>,
    places: &[Node<'p>],
    host: Node<'p>,
) -> Option<Problem> {
    let node = value.node();
    let effects = value.effects_at(program, host.get(Field::Members).unwrap_or(host));
    // A lambda that captures nothing may be the same object each time as it is (JLS 15.27.4).
    let is_shared = !identity::is_stateless_function(program, node)
        && !value.is_repeatable(program)
        && identity::shows(program, node, program.type_of(node), places);
    let changing = effects.reads.iter().find_map(|state| match *state {
        State::Field(field) => (!program.is_settled(field)).then_some(field),
        _ => None,
    });
    if let Some(field) = changing {
        let message = format!("the expression reads `{}`, which can change", field.name());
        return Some(
            Problem::refusal(ProblemCode::ValueMayChange, node, message)
                .and_maybe_at(field.node(), "it is declared here"),
        );
    }

    let (code, message) = if is_shared && (effects.writes.is_empty() || identity::is_creation(node)) {
        (ProblemCode::SharedObject, "the expression makes a new object each time, and all would now share one")
    } else if !effects.writes.is_empty() {
        (ProblemCode::OrderOfEffects, "the expression may have effects, and would now run only once")
    } else if effects.reads.iter().any(|it| !matches!(it, State::Field(_))) {
        (ProblemCode::ValueMayChange, "the expression reads something that can change")
    } else if effects.may_throw() && !is_literal_in_disguise(program, node) {
        (ProblemCode::OrderOfEffects, "the expression may throw, and would now do so when the class is initialised")
    } else {
        return None;
    };
    Some(Problem::risk(code, node, message).hint(format!("if you know that it cannot matter, pass --allow {code}")))
}

/// `Pattern.compile("a+")` or `Duration.ofSeconds(5)` fails always or never, so working code holds one that fails only
/// to see it fail: in a `try`, or in a lambda for a test to run.
fn is_literal_in_disguise<'p>(program: &Program<'p>, expression: Node<'p>) -> bool {
    let is_literal = |it: Node<'p>| {
        program.is_constant(it)
            || matches!(program.referent(it), Some(Declaration::Field(it)) if it.node().is_none() || it.is_enum_constant())
    };
    let calls = std::iter::successors(Some(expression), |it| {
        it.get(Field::Receiver).filter(|it| it.is(Kind::Call) || it.is(Kind::New))
    });
    let factory = calls.clone().last().unwrap_or(expression);
    let is_factory = factory.is(Kind::New) || program.referent(factory).is_some_and(Declaration::is_static);
    is_factory
        && program
            .type_of(factory)
            .class()
            .is_some_and(|class| class.package() != "java.lang" && class.node().is_none())
        && calls.flat_map(|it| it.list(Field::Arguments)).all(is_literal)
        && enclosing_member(expression).is_some_and(|member| {
            let route = program.route(member, expression);
            route.handler.is_none() && route.deferral.is_none()
        })
}
