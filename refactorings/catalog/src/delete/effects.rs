//! What an initialiser does besides giving a value, which must still be done.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, NodeRef, Place, Syntax};
use jrefactor_planning::steps::{construction, declarators};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, State, is_statement_expression};

use super::removal::{self, Removal};

/// The expressions that do, as statements, all that declaring this does. `None` if there are no such.
pub(super) fn to_keep<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Vec<Node<'p>>> {
    if node.is(Kind::EnumConstant) {
        return (!has_outward_effects(program, node)).then(Vec::new);
    }
    let (mut kept, mut pending) = (Vec::new(), Vec::from_iter(node.get(Field::Initializer)));
    while let Some(part) = pending.pop() {
        if !program.effects_of_step(part, part).has_any() {
            continue;
        }
        let is_converted_safely =
            program.type_of(part).is_primitive() || !program.target_type(part).is_some_and(|it| it.is_primitive());
        match is_converted_safely.then(|| is_statement_expression(part))? {
            true => kept.push(part),
            false => pending.extend(operands_of(program, part)?.into_iter().rev()),
        }
    }
    (kept.is_empty() || has_room(node)).then_some(kept)
}

/// The operands of an expression that evaluates each once, and itself neither throws nor calls anything.
fn operands_of<'p>(program: &Program<'p>, expression: Node<'p>) -> Option<Vec<Node<'p>>> {
    use BinaryOperator::{And, Divide, Or, Remainder};
    let operands = match expression.syntax() {
        Syntax::Binary { operator: And | Or | Divide | Remainder, .. } => return None,
        Syntax::Binary { left, right, .. } => vec![left, right],
        Syntax::Unary { operand, .. } | Syntax::Cast { operand, .. } => vec![operand],
        Syntax::ArrayInitializer { .. } => return Some(expression.list(Field::Elements).collect()),
        Syntax::NewArray { .. } => return Some(vec![expression.get(Field::Initializer)?]),
        _ => return None,
    };
    let is_plain = |&it: &Node<'p>| program.type_of(it).is_primitive() || program.type_of(it).is_lang("String");
    operands.iter().all(is_plain).then_some(operands)
}

/// Whether a statement or an initialiser block can stand in the place of a variable.
fn has_room(variable: Node<'_>) -> bool {
    let mut around = variable.ancestors().map(Node::kind);
    match around.next() {
        Some(Kind::Field) => !matches!(around.next(), Some(Kind::Interface | Kind::AnnotationType | Kind::Unit)),
        holder => holder == Some(Kind::LocalVariables),
    }
}

/// Whether making an enum constant does more than fill its own fields.
fn has_outward_effects<'p>(program: &Program<'p>, constant: Node<'p>) -> bool {
    let Some(class) = program.field_of(constant).map(|it| it.owner()) else { return false };
    let constructor = program.referent(constant).and_then(Declaration::node).and_then(|it| it.get(Field::Body));
    let initializers = construction::initializers(class).into_iter();
    let initializers = initializers.filter_map(|it| it.get(Field::Initializer).or(it.get(Field::Body)));
    let is_own = |state: &State<'p>| match *state {
        State::Field(field) => field.owner() == class && !field.is_static(),
        other => matches!(other, State::Local(_)),
    };
    let mut code = constant.list(Field::Arguments).chain(initializers).chain(constructor);
    code.any(|it| !program.effects_of(it).writes.iter().all(is_own))
}

pub(super) fn check<'p>(plan: &mut Plan<'_, 'p>, removal: &Removal<'p>) {
    if removal.kept.is_none() {
        let node = removal.node;
        let message = format!("cannot delete `{}`: the effects or exceptions of its value would be lost", node.name());
        let problem = Problem::risk(ProblemCode::OrderOfEffects, node.get(Field::Initializer).unwrap_or(node), message);
        plan.report(problem.hint("if you know that it cannot matter, pass --allow order-of-effects"));
    }
}

/// Puts statements for the `kept` expressions in the place of a variable.
pub(super) fn keep<'p>(plan: &mut Plan<'_, 'p>, declaration: Declaration<'p>, variable: Node<'p>, kept: &[Node<'p>]) {
    let is_first_of_several = |it: &Node<'_>| it.index() == 0 && it.container().is_some_and(|list| list.len() > 1);
    let staying = plan.node(variable).filter(is_first_of_several).and_then(Node::parent).map(NodeRef::from);
    let holder = staying.unwrap_or_else(|| declarators::isolate(plan, variable));
    let mut items: Vec<Code> = kept.iter().map(|&it| Code::statement(Code::moved(it))).collect();
    if let Declaration::Field(field) = declaration {
        let modifiers = Code::keywords(field.is_static().then_some(Kind::Static));
        items = vec![Code::of(Kind::Initializer).with(Field::Modifiers, modifiers).with(Field::Body, items)];
    }
    let last = if staying.is_none() { items.pop() } else { None };
    for item in items {
        plan.insert(Place::Before(holder), item);
    }
    match last {
        Some(last) => _ = plan.replace(holder, last),
        None => removal::discard(plan, variable),
    }
}
