//! Definite assignment and unassignment (JLS 16), and effectively final variables (4.12.4).

use indexmap::IndexMap;
use jrefactor_java::{Field, Kind, Node};

use super::builder::Builder;
use super::enclosing_member;
use super::graph::{Graph, PointId, Step};
use crate::declarations::{Class, ClassField, Declaration};
use crate::effects::is_assigned;
use crate::expressions::implicit_calls::constructor_call;
use crate::program::Program;

/// A use of a variable, by the node that names it, that the rules of definite assignment forbid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Misuse<'p> {
    ReadUnassigned(Declaration<'p>, Node<'p>),
    AssignedAgain(Declaration<'p>, Node<'p>),
}

/// What becomes of the blank final fields on one way of initialising an object or a class.
#[derive(Default)]
pub(crate) struct Initialization<'p> {
    pub misuses: Vec<Misuse<'p>>,
    pub unassigned: Vec<ClassField<'p>>,
}

/// A local without an initialiser.
fn is_blank(variable: Node<'_>) -> bool {
    variable.is(Kind::Declarator) && variable.get(Field::Initializer).is_none()
}

impl<'p> Graph<'p> {
    fn unassigned_reads(&self, variable: Declaration<'p>, declared: &[PointId]) -> Vec<Misuse<'p>> {
        self.steps_reached(declared, variable)
            .filter_map(|step| match step {
                Step::Read(it, name) if it == variable => Some(Misuse::ReadUnassigned(variable, name)),
                _ => None,
            })
            .collect()
    }

    fn repeated_writes(&self, variable: Declaration<'p>) -> Vec<Misuse<'p>> {
        self.steps_reached(&self.find(|point| point.step.writes(variable)), variable)
            .filter_map(|step| match step {
                Step::Write(it, name) if it == variable => Some(Misuse::AssignedAgain(variable, name)),
                _ => None,
            })
            .collect()
    }

    fn steps_reached(
        &self,
        starts: &[PointId],
        variable: Declaration<'p>,
    ) -> impl Iterator<Item = Step<'p>> + use<'p, '_> {
        let mut reached = Vec::from_iter(self.reach_unchanged(starts, variable));
        reached.sort_unstable();
        reached.into_iter().map(|id| self.points[id].step)
    }
}

impl<'p> Program<'p> {
    /// Whether a local variable or parameter, given by its declaration, is final or could be declared so.
    pub fn is_effectively_final(&self, variable: Node<'p>) -> bool {
        let assignments = self.assignments_to(variable);
        // A later case of a switch passes an initialiser by, and `javac` lets it make the first assignment.
        let is_in_case = variable.parent().and_then(Node::parent).is_some_and(|it| it.is(Kind::Group));
        if assignments.is_empty() || !(is_blank(variable) || variable.is(Kind::Declarator) && is_in_case) {
            return assignments.is_empty();
        }
        let body_of = |node: Node<'p>| node.ancestors().find(|&it| crate::flow::completion::is_own_body(it));
        let is_plain = |&name: &Node<'p>| {
            name.parent().is_some_and(|it| it.is(Kind::Assign)) && body_of(name) == body_of(variable)
        };
        assignments.iter().all(is_plain)
            && enclosing_member(variable).is_some_and(|member| {
                self.flow_of(member).graph.repeated_writes(Declaration::Local(variable)).is_empty()
            })
    }

    /// The names by which a local variable or parameter is assigned, incremented or decremented.
    pub fn assignments_to(&self, variable: Node<'p>) -> &'p [Node<'p>] {
        self.bodies.assignments.get_or(variable.reference(), || {
            let is_scope = |it: &Node<'p>| it.slot(Field::Members).is_some() || it.is(Kind::Lambda);
            let around = || variable.ancestors().find(|it| is_scope(it) || it.kind().is_member() || it.is(Kind::Block));
            let statement = variable.parent().filter(|it| it.is(Kind::LocalVariables));
            let list =
                statement.filter(|it| !it.parent().is_some_and(|it| it.is(Kind::Group))).and_then(Node::container);
            let names = list.or_else(around).map_or(&[][..], |scope| self.variables_named(scope, variable.name()));
            let assigned = names.iter().copied().filter(|&it| it.is(Kind::Name) && is_assigned(it));
            self.collect(assigned.filter(|&it| self.meaning(it) == Some(Declaration::Local(variable))))
        })
    }

    /// The misuses of the locals in a member and in the classes inside it.
    pub(crate) fn misused_locals(&self, member: Node<'p>) -> Vec<Misuse<'p>> {
        let graph = Builder::graph_of(self, member);
        let mut declared = IndexMap::<_, Vec<_>>::new();
        for (id, point) in graph.points.iter().enumerate() {
            match point.step {
                Step::Declare(Declaration::Local(it)) if it.is(Kind::Declarator) || it.is(Kind::ResourceVariable) => {
                    declared.entry(it).or_default().push(id)
                }
                _ => {}
            }
        }
        let mut misuses = Vec::new();
        for (variable, points) in declared {
            misuses.extend(graph.unassigned_reads(Declaration::Local(variable), &points));
            if is_blank(variable) && variable.parent().is_some_and(|it| it.has_modifier(Kind::Final)) {
                misuses.extend(graph.repeated_writes(Declaration::Local(variable)));
            }
        }
        misuses
    }

    /// Whether it is a final field of the project without an initialiser.
    pub fn is_blank_final(&self, field: ClassField<'p>) -> bool {
        field.modifiers().is_final && field.node().is_some_and(|it| is_blank(it) || it.is(Kind::Parameter))
    }

    /// Runs the static or the instance initialisers of a class, and then one of its constructors.
    pub(crate) fn initialize_blank_finals(
        &self,
        class: Class<'p>,
        is_static: bool,
        constructor: Option<Node<'p>>,
    ) -> Initialization<'p> {
        let fields = self.declared_fields(class).iter().copied();
        let fields: Vec<_> = fields.filter(|&it| it.is_static() == is_static && self.is_blank_final(it)).collect();
        let Some(node) = class.node().filter(|_| !fields.is_empty()) else { return Initialization::default() };
        let (graph, end) = self.initialization_graph(node, &fields, is_static, constructor);
        let mut result = Initialization::default();
        for field in fields {
            let variable = Declaration::Field(field);
            let declared = graph.find(|point| point.step == Step::Declare(variable));
            result.misuses.extend(graph.unassigned_reads(variable, &declared));
            result.misuses.extend(graph.repeated_writes(variable));
            result.unassigned.extend(graph.reach_unchanged(&declared, variable).contains(&end).then_some(field));
        }
        result
    }

    fn initialization_graph(
        &self,
        class: Node<'p>,
        fields: &[ClassField<'p>],
        is_static: bool,
        constructor: Option<Node<'p>>,
    ) -> (Graph<'p>, PointId) {
        let mut builder = Builder::new(self);
        builder.tracks_fields = true;
        let call = constructor.and_then(constructor_call);
        let delegation = call.filter(|call| call.is(Kind::ThisCall));
        for &field in fields {
            let field = Declaration::Field(field);
            builder.add(delegation.map_or(Step::Declare(field), |call| Step::Write(field, call)));
        }
        let runs = |it: &Node<'p>| {
            matches!(it.kind(), Kind::Field | Kind::Initializer) && self.is_declared_static(*it) == is_static
        };
        let constants = class.list(Field::Constants).filter(|_| is_static);
        builder.initializers = constants.chain(class.list(Field::Members).filter(runs)).collect();
        if call.is_none() {
            builder.run_initializers();
        }
        constructor.into_iter().for_each(|constructor| builder.member(constructor));
        let end = builder.add(Step::Nothing);
        (builder.graph, end)
    }
}
