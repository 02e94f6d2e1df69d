//! The state of a graph under construction, and the graphs of members.

use std::ops::Range;

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Point, PointId, Step};
use crate::declarations::Declaration;
use crate::declarations::members::formal_parameters;
use crate::program::{Program, deeper};

/// The points of each statement and expression, once for each copy of the `finally` block that it is in.
pub(super) type Spans<'p> = FxHashMap<Node<'p>, SmallVec<[Range<PointId>; 1]>>;

/// Where a jump goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination<'p> {
    /// Past this statement or switch expression; for a condition, with the value `true`.
    After(Node<'p>),
    /// Past this switch expression, with the value `false`.
    AfterFalse(Node<'p>),
    NextRound(Node<'p>),
    End,
}

pub(super) struct Builder<'a, 'p> {
    pub program: &'a Program<'p>,
    pub graph: Graph<'p>,
    pub current: PointId,
    pub handler: Option<PointId>,
    /// Jumps that have not yet been joined to their destinations.
    pub jumps: Vec<(Destination<'p>, PointId)>,
    /// The switch expressions around the current point that are conditions.
    pub open_conditions: Vec<Node<'p>>,
    /// How many `finally` blocks are around the current point.
    pub finally_depth: usize,
    /// Whether final fields count as variables. They do not inside a class that the code declares.
    pub tracks_fields: bool,
    /// The initialisers to run after the call of the superclass's constructor.
    pub initializers: Vec<Node<'p>>,
    /// Set it to have them noted.
    pub spans: Option<Spans<'p>>,
    /// The innermost node whose points are being built.
    open: Option<Node<'p>>,
}

impl<'a, 'p> Builder<'a, 'p> {
    pub fn new(program: &'a Program<'p>) -> Self {
        let mut builder = Builder {
            program,
            graph: Graph::default(),
            current: 0,
            handler: None,
            jumps: Vec::new(),
            open_conditions: Vec::new(),
            finally_depth: 0,
            tracks_fields: false,
            initializers: Vec::new(),
            spans: None,
            open: None,
        };
        builder.point(Step::Nothing);
        builder
    }

    pub fn graph_of(program: &'a Program<'p>, member: Node<'p>) -> Graph<'p> {
        let mut builder = Builder::new(program);
        builder.member(member);
        builder.graph
    }

    /// A point that nothing leads to yet.
    pub fn point(&mut self, step: Step<'p>) -> PointId {
        self.graph.points.push(Point { step, next: <_>::default(), handler: self.handler });
        self.graph.points.len() - 1
    }

    pub fn link(&mut self, from: PointId, to: PointId) {
        self.graph.points[from].next.push(to);
    }

    pub fn add(&mut self, step: Step<'p>) -> PointId {
        let point = self.point(step);
        self.link(self.current, point);
        self.current = point;
        point
    }

    /// Goes on from where all these points meet.
    pub fn join(&mut self, points: impl IntoIterator<Item = PointId>) -> PointId {
        self.current = self.point(Step::Nothing);
        points.into_iter().for_each(|point| self.link(point, self.current));
        self.current
    }

    pub fn jump(&mut self, destination: Destination<'p>) {
        self.jumps.push((destination, self.current));
        self.join([]);
    }

    pub fn throw(&mut self) {
        self.add(Step::MayThrow);
        self.join([]);
    }

    /// Goes on from the current point and from each jump to the destination.
    pub fn arrive(&mut self, destination: Destination<'p>) -> PointId {
        let arriving: Vec<_> = self.jumps.extract_if(.., |jump| jump.0 == destination).map(|jump| jump.1).collect();
        self.join(arriving.into_iter().chain([self.current]))
    }

    /// Builds a node's points. Where their span is noted, points that do nothing lead into it and out of it.
    pub fn within<T>(&mut self, node: Node<'p>, build: impl FnOnce(&mut Self) -> T) -> T {
        if self.spans.is_none() || self.open == Some(node) || node.kind() == Kind::Text {
            return deeper(|| build(self));
        }
        let outer = self.open.replace(node);
        self.add(Step::Nothing);
        let start = self.add(Step::Nothing);
        let result = deeper(|| build(self));
        let end = self.add(Step::Nothing);
        self.spans.get_or_insert_default().entry(node).or_default().push(start..end);
        self.open = outer;
        result
    }

    /// Declares a variable that has a value from the start.
    pub fn bind(&mut self, variable: Node<'p>) {
        self.add(Step::Declare(Declaration::Local(variable)));
        self.add(Step::Write(Declaration::Local(variable), variable));
    }

    /// Builds code that runs at another time, but sees the variables as they are now.
    pub fn aside(&mut self, build: impl FnOnce(&mut Self)) {
        let (current, handler, jumps) = (self.current, self.handler.take(), std::mem::take(&mut self.jumps));
        build(self);
        (self.current, self.handler, self.jumps) = (current, handler, jumps);
    }

    /// The members of a local or anonymous class.
    pub fn class_body(&mut self, class: Node<'p>) {
        let tracks_fields = std::mem::replace(&mut self.tracks_fields, false);
        let initializers = std::mem::take(&mut self.initializers);
        for member in class.list(Field::Constants).chain(class.list(Field::Members)) {
            self.aside(|builder| deeper(|| builder.member(member)));
        }
        (self.tracks_fields, self.initializers) = (tracks_fields, initializers);
    }

    pub fn member(&mut self, member: Node<'p>) {
        match member.kind() {
            Kind::Field => self.parts(member, Field::Declarators),
            Kind::EnumConstant => self.code(member),
            Kind::Method | Kind::Constructor | Kind::CompactConstructor | Kind::Initializer => {
                formal_parameters(member).for_each(|parameter| self.bind(parameter));
                self.parts(member, Field::Body);
                if !member.is(Kind::Initializer) {
                    self.arrive(Destination::End);
                }
                if member.is(Kind::CompactConstructor) {
                    // The record's fields are assigned from the parameters at the end.
                    formal_parameters(member).for_each(|it| _ = self.add(Step::Read(Declaration::Local(it), it)));
                }
            }
            _ => self.class_body(member),
        }
    }

    pub fn run_initializers(&mut self) {
        std::mem::take(&mut self.initializers).into_iter().for_each(|member| self.member(member));
    }

    /// Builds what a field of the node holds, if anything.
    pub fn parts(&mut self, node: Node<'p>, field: Field) {
        if let Some(part) = node.get(field) {
            self.code(part);
        }
    }

    /// Builds a statement, an expression, a part of one, or a list of them.
    pub fn code(&mut self, node: Node<'p>) {
        self.within(node, |builder| match node.kind() {
            Kind::List => node.children().for_each(|item| builder.code(item)),
            kind if kind.is_statement() => builder.statement(node),
            _ => builder.expression(node),
        });
    }
}
