//! Gives an expression a name: a local that is declared just before its statement.
//!
//! ```java
//! return price * count + tax;      int net = price * count;
//!                                  return net + tax;
//! ```
//!
//! The expression now runs at the start of its statement, so these are refused:
//!
//! - It leaves a guard: `list != null && list.size() > 1`.
//! - It leaves a loop that changes it: `while (i * i < n) i++;`.
//! - It passes an effect, or what it changes, that no local can hold: `count += bump()`.
//! - It declares a pattern variable that is used outside it, or needs a variable that its statement declares.
//!
//! An earlier operand that it cannot pass gets a local too, as the first call does in `next() - next()`.
//! A constant that must stay one, as in `byte b = 1` or a case label, makes the local `final`.

mod chosen_type;
mod sharing;

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::steps::{declarators, names, obstacles, statements, temporaries};
use jrefactor_planning::{Plan, Planned, Problem, Selection, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Evaluation, Program, Type, enclosing_member};

use self::chosen_type::LocalType;
use crate::options::SelectionOptions;
use crate::{Refactoring, Targets};

/// Turn an expression into a local variable
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract variable src/Car.java --match 'speed * 2' --name limit --all")]
pub struct Options {
    #[command(flatten)]
    selection: SelectionOptions,
    /// The variable's name
    #[arg(long, value_name = "N")]
    name: String,
    /// Replace each occurrence in the method that is sure to have the same value
    #[arg(long)]
    all: bool,
    /// Declare the variable final
    #[arg(long = "final")]
    is_final: bool,
    /// Declare the variable with this type, or `var`
    #[arg(long = "type", value_name = "T")]
    type_: Option<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let selection = targets.selection_among(&self.selection, &|first, other| {
            let member = enclosing_member(first.first());
            self.all && member.is_some_and(|it| Occurrence::are_twins(program, first, other, it))
        })?;
        extract_variable(plan, &selection, self)
    }
}

/// Where the local is declared, and what it stands for.
struct Placement<'p> {
    /// See [`statements::anchor_of`]; or a `Declarator` that needs those before it in its declaration.
    anchor: Node<'p>,
    occurrences: Vec<Occurrence<'p>>,
    /// The earlier operands that must still run first, and so get locals of their own.
    spills: Vec<Node<'p>>,
}

fn extract_variable<'p>(plan: &mut Plan<'_, 'p>, selection: &Selection<'p>, options: &Options) -> Planned {
    let name = options.name.as_str();
    names::check_name(name)?;
    let program = plan.program();
    let value = Occurrence::selected(program, selection)?;
    let nearest = nearest_anchor(program, &value)?;
    check_pattern_variables(program, &value)?;
    let placement = match options.all.then(|| sharing::widest_placement(plan, &value, nearest)).flatten() {
        Some(placement) => placement,
        None => {
            let spills = check_motion(plan, &value, nearest, name)?;
            Placement { anchor: nearest, occurrences: vec![value.clone()], spills }
        }
    };
    let type_ = match (&options.type_, program.type_of(value.node())) {
        (Some(text), _) => chosen_type::read(plan, text, &value, &placement)?,
        (None, Type::Unknown) => LocalType::plain(Some(temporaries::type_for_unknown_value(plan, value.node())?)),
        _ => LocalType::plain(plan.type_code(value.declared_type(program, placement.anchor)?)),
    };
    let is_final = options.is_final
        || value.is_constant(program) && placement.occurrences.iter().any(|it| must_stay_constant(program, it));
    declare(plan, &value, &placement, name, type_, is_final)
}

fn nearest_anchor<'p>(program: &Program<'p>, value: &Occurrence<'p>) -> Planned<Node<'p>> {
    let node = value.node();
    let Some(anchor) = statements::anchor_of(node) else {
        let problem =
            Problem::wrong_target(node, "the expression is not part of a statement, so no local can come before it");
        return Err(problem.hint("extract a constant or a method instead"));
    };
    if !statements::may_precede(program, anchor) {
        return Err(Problem::wrong_target(node, "before Java 25, no local can come before `this(..)` or `super(..)`"));
    }
    let declarator = anchor.list(Field::Declarators).skip(1).find(|it| it.contains(node));
    Ok(declarator.filter(|_| value.obstacle(program, anchor).is_some()).unwrap_or(anchor))
}

fn check_pattern_variables<'p>(program: &Program<'p>, value: &Occurrence<'p>) -> Planned {
    for pattern in value.descendants().filter(|it| it.is(Kind::TypePattern)) {
        let uses = uses::find(program, &[Declaration::Local(pattern)]).code;
        if let Some(outside) = uses.into_iter().find(|&it| !value.contains(it)) {
            let message = format!("the expression declares `{}`, which would go out of scope", pattern.name());
            return Err(Problem::refusal(ProblemCode::OutOfScope, pattern, message).and_at(outside, "it is used here"));
        }
    }
    Ok(())
}

/// Returns the spills that the move takes.
fn check_motion<'p>(
    plan: &mut Plan<'_, 'p>,
    value: &Occurrence<'p>,
    anchor: Node<'p>,
    name: &str,
) -> Planned<Vec<Node<'p>>> {
    let program = plan.program();
    if let Some(name) = name_out_of_scope(program, value, anchor) {
        let message =
            format!("`{}` is not in scope before the statement, where the local would be declared", name.name());
        return Err(Problem::refusal(ProblemCode::OutOfScope, name, message));
    }
    if is_in_loop_header(plan, value.node()) {
        return Err(Problem::wrong_target(
            value.node(),
            "the expression is a step of its `for` loop, and its value is not used",
        ));
    }
    let Some(obstacle) = value.obstacle(program, anchor) else { return Ok(Vec::new()) };
    Ok(spills(program, value, anchor).unwrap_or_else(|| {
        let action = format!("evaluate `{name}` before the statement");
        plan.report(obstacles::problem(program, value.first(), obstacle, &action));
        Vec::new()
    }))
}

/// The operands whose locals clear the value's way to the anchor, if any do.
fn spills<'p>(program: &Program<'p>, value: &Occurrence<'p>, anchor: Node<'p>) -> Option<Vec<Node<'p>>> {
    let route = program.route(anchor, value.first());
    if route.evaluation != Evaluation::Always || route.handler.is_some() || !route.entered.is_empty() {
        return None;
    }
    let spills = temporaries::spills(program, value.effects_at(program, anchor), &route, anchor, &Default::default());
    let fits_local = |&operand: &Node<'p>| {
        let type_ = temporaries::nameable(program, program.type_of(operand));
        type_.is_known()
            && program.is_type_accessible(type_, anchor)
            && check_pattern_variables(program, &Occurrence::Whole(operand)).is_ok()
    };
    spills.ok().filter(|spills| !spills.is_empty() && spills.iter().all(fits_local))
}

fn is_in_loop_header<'p>(plan: &Plan<'_, 'p>, expression: Node<'p>) -> bool {
    statements::is_discarded(plan, expression) && expression.parent().is_some_and(|it| it.is(Kind::For))
}

/// A local or a local class that the value names, and that is declared only after the anchor starts.
fn name_out_of_scope<'p>(program: &Program<'p>, value: &Occurrence<'p>, anchor: Node<'p>) -> Option<Node<'p>> {
    value.descendants().filter(|it| matches!(it.kind(), Kind::Name | Kind::TypeName)).find(|&name| {
        let Some(meant) = program.referent(name) else { return false };
        let is_local =
            |node: Node<'p>| matches!(meant, Declaration::Local(_)) || node.role() == Some(Field::Declaration);
        meant
            .node()
            .is_some_and(|node| is_local(node) && !value.contains(node) && !jrefactor_semantics::precedes(node, anchor))
    })
}

/// Whether the code around a constant would mean something else, or not compile, with a plain variable in its place.
pub(crate) fn must_stay_constant<'p>(program: &Program<'p>, occurrence: &Occurrence<'p>) -> bool {
    let around = occurrence.node().ancestors().take_while(|&it| it.kind().is_expression() && program.is_constant(it));
    let top = around.last().unwrap_or(occurrence.node());
    let Some((parent, role)) = top.place().filter(|_| program.is_constant(top)) else { return false };
    let type_ = program.type_of(top);
    let narrows = program.target_type(top).is_some_and(|target| !program.is_assignable(type_, target).is_possible());
    let picks_type = std::iter::once(occurrence.node())
        .chain(occurrence.node().ancestors())
        .take_while(|&it| it != parent)
        .any(|it| {
            let is_branch = matches!(it.role(), Some(Field::Then | Field::Otherwise))
                || it.parent().is_some_and(|it| matches!(it.kind(), Kind::Yield | Kind::ExpressionRule));
            is_branch
                && program.type_of(it).is_primitive()
                && it.parent().is_some_and(|parent| program.type_of(parent) != program.type_of(it))
        });
    let is_interned = top != occurrence.node() && type_.is_lang("String");
    narrows
        || picks_type
        || is_interned
        || match (parent.kind(), role) {
            (Kind::Declarator, _) => program.is_constant(parent),
            (Kind::ConstantLabel, _) | (_, Field::Condition | Field::When) => true,
            _ => false,
        }
}

fn declare<'p>(
    plan: &mut Plan<'_, 'p>,
    value: &Occurrence<'p>,
    placement: &Placement<'p>,
    name: &str,
    type_: LocalType<'p>,
    is_final: bool,
) -> Planned {
    let local = plan.promise();
    let declarator = Code::of(Kind::Declarator).with(Field::Name, name).with(Field::Initializer, value.code());
    let declaration = Code::of(Kind::LocalVariables)
        .with(Field::Modifiers, Code::keywords(is_final.then_some(Kind::Final)))
        .with_optional(Field::Type, type_.code)
        .with(Field::Declarators, vec![plan.declaring(local, declarator)]);
    let anchor = placement.anchor;
    let statement = match anchor.is(Kind::Declarator) {
        true => declarators::isolate(plan, anchor),
        false => statements::statement_for(plan, anchor),
    };
    for &operand in &placement.spills {
        let wanted = temporaries::name_for(operand, plan.program().type_of(operand));
        let fresh =
            statements::fresh_local_name(plan, statements::anchor_of(anchor).unwrap_or(anchor), &wanted, &[name]);
        temporaries::store(plan, operand, operand.reference(), &fresh, statement)?;
    }
    // A statement that only computed the value has nothing left to do.
    let is_spent = statements::is_discarded(plan, value.node());
    if is_spent && anchor.is(Kind::Labeled) {
        return Err(Problem::wrong_target(value.node(), "a declaration cannot take the place of this statement"));
    }
    let declaration = match is_spent {
        true => plan.replace(statement, declaration),
        false => plan.insert(Place::Before(statement), declaration),
    };
    value.trim(plan, declaration);
    for occurrence in placement.occurrences.iter().filter(|it| !(is_spent && *it == value)) {
        let reference = plan.denoting(local, Code::name(name));
        if type_.served.contains(&occurrence.node()) {
            let name = plan.replace(occurrence.node(), reference);
            plan.allow_other_type(name);
        } else {
            occurrence.replace(plan, reference);
        }
    }
    Ok(())
}
