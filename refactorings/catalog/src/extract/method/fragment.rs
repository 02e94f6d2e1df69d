//! The code that moves into the method.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::steps::statements::is_discarded;
use jrefactor_planning::{Plan, Planned, Problem, Selection};
use jrefactor_semantics::{Declaration, Program, Type, jumps_out_of};

#[derive(Clone)]
pub(crate) enum Fragment<'p> {
    /// Items of one list, in its order. There is at least one.
    Statements(Vec<Node<'p>>),
    /// An expression that runs for its effect without being a statement: a loop's update, or what follows an arrow.
    Step(Node<'p>),
    Value(Occurrence<'p>),
}

impl<'p> Fragment<'p> {
    pub fn selected(plan: &Plan<'_, 'p>, selection: &Selection<'p>) -> Planned<Self> {
        match selection {
            Selection::Statements(statements) => Fragment::of_statements(plan, statements),
            Selection::Expression(body) if body.is(Kind::LambdaBlock) => Fragment::of_statements(plan, &[*body]),
            Selection::Expression(expression) => Fragment::of_expression(plan, *expression),
            Selection::Operands(_) => Occurrence::selected(plan.program(), selection).map(Fragment::Value),
        }
    }

    pub fn of_expression(plan: &Plan<'_, 'p>, expression: Node<'p>) -> Planned<Self> {
        let program = plan.program();
        match expression.parent() {
            Some(statement) if statement.is(Kind::ExpressionStatement) => Fragment::of_statements(plan, &[statement]),
            _ if is_discarded(plan, expression) || program.type_of(expression) == Type::Void => {
                Ok(Fragment::Step(expression))
            }
            _ => Occurrence::selected(program, &Selection::Expression(expression)).map(Fragment::Value),
        }
    }

    pub fn of_statements(plan: &Plan<'_, 'p>, selected: &[Node<'p>]) -> Planned<Self> {
        let mut statements = match *selected {
            // The braces stay where they are.
            [block] if block.is(Kind::Block) || block.is(Kind::LambdaBlock) => block.list(Field::Body).collect(),
            // A label goes with its statement.
            [only] => vec![only.ancestors().take_while(|it| it.is(Kind::Labeled)).last().unwrap_or(only)],
            _ => selected.to_vec(),
        };
        if let [thrown] = statements[..]
            && let Some(value) = thrown.get(Field::Value).filter(|_| thrown.role() == Some(Field::Statement))
        {
            return Fragment::of_expression(plan, value);
        }
        statements.pop_if(|&mut last| stays_with_caller(plan.program(), last));
        let is_constructor_call = |it: &Node<'p>| it.is(Kind::ThisCall) || it.is(Kind::SuperCall);
        if let Some(call) = statements.iter().filter_map(|it| it.get(Field::Value)).find(is_constructor_call) {
            let problem = Problem::wrong_target(call, "only a constructor can call `this(..)` or `super(..)`");
            return Err(problem.hint("select its arguments, or the statements after it"));
        }
        match statements.is_empty() {
            true => Err(Problem::wrong_target(selected[0], "the selection has nothing that a method could do")),
            false => Ok(Fragment::Statements(statements)),
        }
    }

    /// The value of `line = next()` is that of its variable, so the call can be assigned as that of a step is.
    pub fn assigning(self, program: &Program<'p>, output: Option<Node<'p>>) -> Self {
        let Fragment::Value(Occurrence::Whole(expression)) = self else { return self };
        let target = expression.get(Field::Target).and_then(|it| program.referent(it));
        if target.is_some() && target == output.map(Declaration::Local) { Fragment::Step(expression) } else { self }
    }

    /// The subtrees that it consists of. There is at least one.
    pub fn parts(&self) -> Vec<Node<'p>> {
        match self {
            Fragment::Statements(statements) => statements.clone(),
            Fragment::Step(expression) => vec![*expression],
            Fragment::Value(value) => value.parts(),
        }
    }

    pub fn first(&self) -> Node<'p> {
        self.parts()[0]
    }

    pub fn contains(&self, node: Node<'p>) -> bool {
        self.parts().iter().any(|part| part.contains(node))
    }

    pub fn descendants(&self) -> impl Iterator<Item = Node<'p>> + use<'p> {
        self.parts().into_iter().flat_map(Node::descendants)
    }
}

/// Whether a last statement would only have to be written again after the call: a jump without a value, or the
/// rethrow of a caught exception, whose precise type is known only in its `catch`.
fn stays_with_caller<'p>(program: &Program<'p>, statement: Node<'p>) -> bool {
    match statement.get(Field::Value) {
        None => jumps_out_of(&[statement]) == [statement],
        Some(value) if statement.is(Kind::Throw) && value.is(Kind::Name) => {
            let is_caught = |it: Node<'p>| it.parent().is_some_and(|it| it.is(Kind::Catch));
            let type_ = program.type_of(value);
            matches!(program.referent(value), Some(Declaration::Local(variable)) if is_caught(variable))
                && program.is_checked(type_).is_possible()
                && !program.checked_exceptions(statement).contains(&type_)
        }
        Some(_) => false,
    }
}
