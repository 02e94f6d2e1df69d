//! Pattern variables: where they are in scope (JLS 6.3.1 to 6.3.4), and the types that patterns match.

use std::rc::Rc;

use jrefactor_java::{BinaryOperator, Field, Kind, Node, NodeId, Syntax, UnaryOperator};
use rustc_hash::FxHashMap;

use crate::names::scopes::Edge;
use crate::program::Program;
use crate::types::inference::Solver;
use crate::types::substitution::Substitution;
use crate::types::{Type, Wildcard};

/// The pattern variables in one part of a file, by name.
pub(crate) type PatternVariables<'p> = FxHashMap<&'p str, Vec<Node<'p>>>;

/// The scopes of those that have one name.
#[derive(Default)]
pub(crate) struct PatternScopes<'p> {
    /// By the node, the fields of it that have a variable in scope.
    inside: FxHashMap<NodeId, Vec<(Field, Node<'p>)>>,
    /// By the list of statements, the positions after which a variable is in scope.
    after: FxHashMap<NodeId, Vec<(usize, Node<'p>)>>,
}

impl<'p> PatternScopes<'p> {
    pub fn variable_on(&self, edge: Edge<'p>) -> Option<Node<'p>> {
        let introduced = edge.statements().and_then(|list| self.after.get(&list.id()));
        let earlier =
            introduced.and_then(|it| it.iter().rfind(|entry| entry.0 < edge.child.index())).map(|entry| entry.1);
        earlier.or_else(|| self.inside.get(&edge.parent.id())?.iter().find(|it| it.0 == edge.field).map(|it| it.1))
    }

    fn add_inside(&mut self, node: Node<'p>, fields: &[Field], variable: Node<'p>) {
        self.inside.entry(node.id()).or_default().extend(fields.iter().map(|&field| (field, variable)));
    }

    fn add_after(&mut self, statement: Node<'p>, variable: Node<'p>) {
        let labeled = statement.ancestors().take_while(|it| it.is(Kind::Labeled)).last().unwrap_or(statement);
        if let Some(list) = labeled.container() {
            self.after.entry(list.id()).or_default().push((labeled.index(), variable));
        }
    }
}

/// The tests around a pattern variable, innermost first, each with the outcome that shows the variable to be matched.
pub(crate) fn tests_matching(variable: Node<'_>) -> impl Iterator<Item = (Node<'_>, bool)> {
    let first = variable.ancestors().find(|it| variable.is(Kind::TypePattern) && !it.is(Kind::RecordPattern));
    std::iter::successors(first.map(|test| (test, true)), |&(test, when)| {
        let parent = test.parent()?;
        match parent.syntax() {
            Syntax::Unary { operator: UnaryOperator::Not, .. } => Some((parent, !when)),
            _ => passes_on(parent, when).then_some((parent, when)),
        }
    })
}

/// Whether the expression has this outcome only if both its operands do.
fn passes_on(expression: Node<'_>, outcome: bool) -> bool {
    let joins = if outcome { BinaryOperator::And } else { BinaryOperator::Or };
    matches!(expression.syntax(), Syntax::Binary { operator, .. } if operator == joins)
}

const CASE_BODY: [Field; 3] = [Field::Body, Field::Value, Field::Statement];

impl<'p> Program<'p> {
    /// `None` if the code around a node has no pattern variable of this name.
    pub(crate) fn pattern_scopes(&self, node: Node<'p>, name: &'p str) -> Option<Rc<PatternScopes<'p>>> {
        let part = self.part_of_file(node);
        let by_name = self.bodies.pattern_variables.get_or(part.into(), || {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for pattern in part.nodes_of_part(Kind::TypePattern) {
                by_name.entry(pattern.name()).or_default().push(pattern);
            }
            (!by_name.is_empty()).then(|| Rc::new(by_name))
        })?;
        let variables = by_name.get(name)?;
        Some(self.bodies.patterns.get_or_guarded((part.into(), name), Rc::default(), || {
            let mut scopes = PatternScopes::default();
            variables.iter().for_each(|&variable| self.add_scope(variable, &mut scopes));
            Rc::new(scopes)
        }))
    }

    fn part_of_file(&self, node: Node<'p>) -> Node<'p> {
        node.part_of_file().unwrap_or_else(|above| self.bodies.parts.get_or(above.into(), || self.part_of_file(above)))
    }

    fn add_scope(&self, variable: Node<'p>, scopes: &mut PatternScopes<'p>) {
        for (test, when) in tests_matching(variable) {
            match test.place() {
                Some((parent, Field::Left)) if passes_on(parent, when) => {
                    scopes.add_inside(parent, &[Field::Right], variable)
                }
                Some((parent, Field::Labels)) => {
                    scopes.add_inside(parent, &[Field::When], variable);
                    scopes.add_inside(parent, &CASE_BODY, variable);
                }
                Some((parent, Field::When)) if when => scopes.add_inside(parent, &CASE_BODY, variable),
                Some((parent, Field::Condition)) => self.add_scope_of_condition(parent, when, variable, scopes),
                _ => {}
            }
        }
    }

    fn add_scope_of_condition(&self, owner: Node<'p>, when: bool, variable: Node<'p>, scopes: &mut PatternScopes<'p>) {
        match (owner.kind(), when) {
            (Kind::Conditional, _) => {
                scopes.add_inside(owner, &[if when { Field::Then } else { Field::Otherwise }], variable)
            }
            (Kind::If, _) => {
                let (matched, other) =
                    if when { (Field::Body, Field::Otherwise) } else { (Field::Otherwise, Field::Body) };
                scopes.add_inside(owner, &[matched], variable);
                let completes = |field| owner.get(field).is_none_or(|branch| self.can_complete_normally(branch));
                if !completes(other) && completes(matched) {
                    scopes.add_after(owner, variable);
                }
            }
            (Kind::For, true) => scopes.add_inside(owner, &[Field::Body, Field::Updates], variable),
            (Kind::For | Kind::Do, false) if !self.is_left_by_break(owner) => scopes.add_after(owner, variable),
            _ => {}
        }
    }

    /// The type of the value that a pattern is tried on.
    pub fn matched_type(&self, pattern: Node<'p>) -> Type<'p> {
        let Some(parent) = pattern.parent() else { return Type::Unknown };
        let operand = match parent.kind() {
            Kind::RecordPattern => {
                let record = self.capture(self.type_of(parent));
                let component = record.class().and_then(|it| self.record_components(it).get(pattern.index()).copied());
                return component.map_or(Type::Unknown, |it| self.upward_projection(self.field_type_in(record, it)));
            }
            Kind::Matches => parent.get(Field::Operand),
            _ => parent.ancestors().nth(1).and_then(|switch| switch.get(Field::Selector)),
        };
        operand.map_or(Type::Unknown, |operand| self.type_of(operand))
    }

    /// A generic record that is written raw gets the type arguments that the matched type implies (JLS 18.5.5).
    pub(crate) fn record_pattern_type(&self, pattern: Node<'p>) -> Type<'p> {
        let written = pattern.get(Field::Type).map_or(Type::Unknown, |it| self.type_of(it));
        let Some(record) = written.class().filter(|_| self.is_raw(written)) else { return written };
        let mut solver = Solver::new(self);
        let parameters = self.type_parameters(record);
        let variables = solver.add_variables(parameters);
        let open = self.substitute(self.this_type(record), &Substitution::new(parameters, variables));
        let matched = self.capture(self.without_variables(self.matched_type(pattern)));
        for &part in matched.parts() {
            match part.class().and_then(|class| self.as_super(open, class)) {
                Some(seen) if !self.is_raw(part) => _ = solver.equal(seen, part),
                None if part == Type::Unknown => _ = solver.equal(open, part),
                _ => {}
            }
        }
        let argument = |&it: &Type<'p>| Some(solver.current(it)).filter(|it| it.is_proper());
        let arguments = variables.iter().map(|it| argument(it).unwrap_or_else(|| self.wildcard(Wildcard::Unbounded)));
        self.upward_projection(self.parameterized(record, self.collect(arguments)))
    }
}
