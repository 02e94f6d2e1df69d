//! For `--type`: the type that the user wants the local to have. The check casts its uses where the old type matters.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::steps::statements::is_discarded;
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Primitive, Program, Type};

use super::Placement;

/// The type of the local.
pub(super) struct LocalType<'p> {
    pub code: Option<Code>,
    /// The occurrences that it serves as well as the old type did, so that they need no cast.
    pub served: Vec<Node<'p>>,
}

impl LocalType<'_> {
    pub fn plain(code: Option<Code>) -> Self {
        LocalType { code, served: Vec::new() }
    }
}

pub(super) fn read<'p>(
    plan: &mut Plan<'_, 'p>,
    text: &str,
    value: &Occurrence<'p>,
    placement: &Placement<'p>,
) -> Planned<LocalType<'p>> {
    let (program, node) = (plan.program(), value.node());
    let written = Code::parse_type(text).map_err(|it| Problem::bad_request(ProblemCode::InvalidType, it.message))?;
    if written == Code::type_name(None, "var") {
        return check_var(program, node).map(|()| LocalType::plain(Some(written)));
    }
    let chosen = WrittenType::of_result(plan, placement.anchor, &written)?;
    let (own, type_) = (program.type_of(node), chosen.type_);
    if type_ == Type::Void || !program.is_assignable_expression(node, type_).is_possible() {
        let message = format!("the expression has the type `{own}`, which a local of type `{type_}` cannot hold");
        return Err(Problem::refusal(ProblemCode::TypeMismatch, node, message));
    }
    let is_converted_already = placement.occurrences.iter().all(|it| program.target_type(it.node()) == Some(type_));
    if !is_converted_already && type_.is_primitive() {
        conversion_problem(program, node, type_).into_iter().for_each(|problem| plan.report(problem));
    }
    let is_annotated = text.contains('@');
    let code = plan.type_code(type_).filter(|_| !is_annotated).unwrap_or_else(|| chosen.spell(plan, type_));
    let wholes = placement.occurrences.iter().filter(|it| matches!(it, Occurrence::Whole(_))).map(Occurrence::node);
    Ok(LocalType { code: Some(code), served: wholes.filter(|&it| serves(plan, type_, it)).collect() })
}

fn serves<'p>(plan: &Plan<'_, 'p>, type_: Type<'p>, value: Node<'p>) -> bool {
    let program = plan.program();
    let Some((parent, role)) = value.place() else { return false };
    let own = program.type_of(value);
    let has = |class| program.as_super(type_, class).is_some_and(|it| Some(it) == program.as_super(own, class));
    match (role, program.referent(parent)) {
        (Field::Receiver, Some(Declaration::Field(field))) => has(field.owner()),
        (Field::Receiver, Some(Declaration::Method(method))) => {
            let before = program.signature_in(own, method);
            let mut family = std::iter::once(method).chain(program.overridden_methods(method));
            family.find(|it| has(it.owner())).map(|it| program.signature_in(type_, it)).is_some_and(|now| {
                now.thrown == before.thrown && (now.result == before.result || is_discarded(plan, parent))
            })
        }
        (Field::Iterable, _) => has(program.lang_class("Iterable")),
        _ => type_.is_primitive() && program.target_type(value) == Some(type_),
    }
}

fn check_var<'p>(program: &Program<'p>, value: Node<'p>) -> Planned {
    let reason = match program.sources().release(value.file()) {
        Some(..10) => "`var` needs Java 10",
        _ if value.kind().is_function() || matches!(value.kind(), Kind::Null | Kind::ArrayInitializer) => {
            "the expression has no type of its own that `var` could take"
        }
        _ => return Ok(()),
    };
    Err(Problem::refusal(ProblemCode::InvalidType, value, reason).hint("name a type, or leave --type out"))
}

/// What no cast at the uses can take back.
fn conversion_problem<'p>(program: &Program<'p>, value: Node<'p>, to: Type<'p>) -> Option<Problem> {
    use Primitive::{Double, Float, Int, Long};
    let own = program.type_of(value);
    let rounds = matches!(
        (program.unboxed(own), program.unboxed(to)),
        (Some(Int | Long), Some(Float)) | (Some(Long), Some(Double))
    );
    let may_be_null = !own.is_primitive() && !program.is_non_null(value);
    let (code, message) = match may_be_null && program.effects_of_step(value, value).dereferences.last() != Some(&value)
    {
        true => (ProblemCode::NullValue, format!("the value may be `null`, which a `{to}` cannot hold")),
        false if rounds => (ProblemCode::TypeChanged, format!("a `{to}` cannot hold each `{own}` exactly")),
        false => return None,
    };
    Some(Problem::risk(code, value, message))
}
