//! Putting a statement before the one that holds an expression, and naming the local that it declares.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Declaration, Program, Type, constructor_call, precedes};

use crate::plan::Plan;

/// The nearest code around a node, or the node itself, that a statement can be put before: a statement of a list, or
/// whatever follows the arrow of a lambda or a case. There is none in a field's initialiser or an annotation.
///
/// The anchor is also the `place` to give `Program::obstacle`, which tells whether an expression may move there.
pub fn anchor_of(node: Node<'_>) -> Option<Node<'_>> {
    let lineage = std::iter::once(node).chain(node.ancestors());
    lineage.take_while(|it| !it.kind().is_member() && !it.is(Kind::Annotation)).find(|&it| is_anchor(it))
}

fn is_anchor(node: Node<'_>) -> bool {
    match node.parent().map(Node::kind).zip(node.role()) {
        Some((Kind::Lambda | Kind::ExpressionRule, Field::Value)) => !node.is(Kind::LambdaBlock),
        Some((Kind::StatementRule, Field::Statement)) => !node.is(Kind::Block),
        Some((Kind::Labeled, _)) => false,
        _ => node.kind().is_statement(),
    }
}

/// Whether the language lets a statement stand before the anchor.
pub fn may_precede<'p>(program: &Program<'p>, anchor: Node<'p>) -> bool {
    let call = anchor.parent().filter(|it| it.is(Kind::Constructor)).and_then(constructor_call);
    let is_first_call = anchor.index() == 0 && call.is_some_and(|call| anchor.contains(call));
    !is_first_call || program.sources().release(anchor.file()).is_some_and(|release| release >= 25)
}

/// The code in which a local that is declared just before the anchor has its value.
pub fn reach_of(anchor: Node<'_>) -> Vec<Node<'_>> {
    match anchor.container().filter(|list| list.is(Kind::List)) {
        Some(list) => list.children().skip(anchor.index()).collect(),
        None => vec![anchor],
    }
}

/// Puts a statement directly before an anchor of the old program, and returns it.
pub fn insert_before<'p>(plan: &mut Plan<'_, 'p>, anchor: Node<'p>, statement: Code) -> NodeRef {
    let holder = statement_for(plan, anchor);
    plan.insert(Place::Before(holder), statement)
}

/// The statement of the draft that is or holds an anchor, and is in a list. What follows an arrow is put into a block
/// first, with `return` or `yield` if its value is used; it keeps its id, and may have been replaced before.
pub fn statement_for<'p>(plan: &mut Plan<'_, 'p>, anchor: Node<'p>) -> NodeRef {
    let Some((holder, role)) = anchor.place().filter(|_| anchor.container().is_some_and(|it| !it.is(Kind::List)))
    else {
        return anchor.reference();
    };
    // An arrow case that has been given a block is a new node in the old one's place.
    let cases = holder.container().filter(|_| holder.is(Kind::ExpressionRule));
    let current = match cases {
        Some(cases) => plan.node(cases).and_then(|cases| cases.child(holder.index())),
        None => plan.node(holder),
    };
    let Some((current, body)) = current.and_then(|it| Some((it, it.get(role).or_else(|| it.get(Field::Statement))?)))
    else {
        return anchor.reference();
    };
    if let Some(last) = body.list(Field::Body).next_back() {
        return last.reference();
    }
    let statements = vec![as_statement(plan, holder, Code::moved(body))];
    let block = |kind| Code::of(kind).with(Field::Body, statements);
    let (old, code) = match holder.kind() {
        Kind::Lambda => (body.reference(), block(Kind::LambdaBlock)),
        Kind::StatementRule => (body.reference(), block(Kind::Block)),
        _ => {
            let rule = Code::of(Kind::StatementRule)
                .with_optional(Field::Labels, current.get(Field::Labels).map(Code::moved))
                .with_optional(Field::When, current.get(Field::When).map(Code::moved));
            (current.reference(), rule.with(Field::Statement, block(Kind::Block)))
        }
    };
    plan.replace(old, code);
    statement_for(plan, anchor)
}

/// Takes the braces from a block of the draft that has one plain statement left: `-> { yield f(); }` becomes `-> f();`.
pub fn unwrap_block(plan: &mut Plan<'_, '_>, block: NodeRef) -> Option<()> {
    let node = plan.node(block).filter(|it| it.list(Field::Body).len() == 1)?;
    let (statement, (holder, role)) = (node.list(Field::Body).next()?, node.place()?);
    let value = Code::moved(statement.get(Field::Value)?);
    let (old, code) = match (holder.kind(), statement.kind()) {
        (Kind::Lambda, Kind::Return | Kind::ExpressionStatement) => (block, value),
        (Kind::StatementRule, Kind::Yield | Kind::ExpressionStatement) => {
            let rule = Code::of(Kind::ExpressionRule)
                .with_optional(Field::Labels, holder.get(Field::Labels).map(Code::moved))
                .with_optional(Field::When, holder.get(Field::When).map(Code::moved));
            (holder.reference(), rule.with(Field::Value, value))
        }
        _ if role == Field::Body => (block, Code::moved(statement)),
        _ => return None,
    };
    plan.replace(old, code);
    Some(())
}

fn as_statement<'p>(plan: &Plan<'_, 'p>, holder: Node<'p>, body: Code) -> Code {
    match holder.kind() {
        Kind::StatementRule => body,
        _ if holder.get(Field::Value).is_some_and(|value| is_discarded(plan, value)) => Code::statement(body),
        Kind::Lambda => Code::returning(Some(body)),
        _ => Code::of(Kind::Yield).with(Field::Value, body),
    }
}

/// Whether an expression stands as a statement, so that its value is not used.
pub fn is_discarded<'p>(plan: &Plan<'_, 'p>, expression: Node<'p>) -> bool {
    let Some((parent, role)) = expression.place() else { return false };
    match (parent.kind(), role) {
        (Kind::ExpressionStatement, _) | (Kind::For, Field::Initializers | Field::Updates) => true,
        (Kind::ExpressionRule, Field::Value) => parent.parent().is_some_and(|it| it.is(Kind::Switch)),
        (Kind::Lambda, Field::Value) => {
            plan.program().function_type(parent).is_ok_and(|it| it.descriptor.result == Type::Void)
        }
        _ => false,
    }
}

/// A name for a local to be declared just before the anchor: `wanted`, or else `wanted2` and so on. It clashes with no
/// local, old or already in the draft, hides nothing that the old code goes on to use, and is none of `taken`.
pub fn fresh_local_name<'p>(plan: &Plan<'_, 'p>, anchor: Node<'p>, wanted: &str, taken: &[&str]) -> String {
    super::variable_names::unused(wanted, |name| taken.contains(&name) || is_taken_at(plan, anchor, name))
}

/// Whether a local of this name, declared just before the anchor, would clash with another or hide something in use.
pub fn is_taken_at<'p>(plan: &Plan<'_, 'p>, anchor: Node<'p>, name: &str) -> bool {
    let scope = anchor.container().filter(|it| it.is(Kind::List)).map_or(anchor, scope_of);
    let is_named_later = plan.program().variables_named(scope, name).last().is_some_and(|&it| !precedes(it, anchor));
    is_named_later || is_in_new_code(plan, anchor, name) || sees_local(plan.program(), anchor, name)
}

/// Whether a local of the old program is in scope at a node under this name.
pub fn sees_local<'p>(program: &Program<'p>, at: Node<'p>, name: &str) -> bool {
    // The parameters of a compact constructor are declared outside it.
    let may_have =
        |member: Node<'p>| member.is(Kind::CompactConstructor) || !program.variables_named(member, name).is_empty();
    let found = at
        .outermost_member()
        .filter(|&it| may_have(it))
        .and_then(|_| program.lookup_variable(at, program.text(name)).ok());
    found.is_some_and(|it| matches!(it.declaration, Declaration::Local(_)))
}

/// Whether the draft has a new local of this name that one declared at the anchor would clash with.
pub fn is_in_new_code(plan: &Plan<'_, '_>, anchor: Node<'_>, name: &str) -> bool {
    let Some(scope) = anchor.container().and_then(|list| plan.node(list)).map(scope_of) else { return false };
    let namesakes = plan.file(anchor.file()).into_iter().flat_map(|file| file.new_variables(scope, name));
    let mut scopes = namesakes.filter_map(|it| it.parent()?.container()).map(scope_of);
    scopes.any(|other| other.contains(scope) || scope.contains(other))
}

/// The scope of a local in a group of a switch runs on through the later groups.
pub fn scope_of(statements: Node<'_>) -> Node<'_> {
    statements.parent().filter(|it| it.is(Kind::Group)).and_then(Node::container).unwrap_or(statements)
}
