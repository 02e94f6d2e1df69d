//! The graphs of statements and switches.

use jrefactor_java::{Field, Kind, Node};

use super::builder::{Builder, Destination};
use super::graph::{PointId, Step};
use crate::declarations::Declaration;
use crate::expressions::constants::Value;
use crate::flow::completion::{jump_target, makes_exhaustive};

/// A `finally` block is built once for each way out through it. Deeper than this the ways share one copy, which is less
/// exact, or the graph would grow exponentially.
const DEEPEST_COPIED_FINALLY: usize = 6;

impl<'p> Builder<'_, 'p> {
    pub fn statement(&mut self, node: Node<'p>) {
        match node.kind() {
            Kind::LocalVariables => self.parts(node, Field::Declarators),
            Kind::LocalType => node.get(Field::Declaration).into_iter().for_each(|class| self.class_body(class)),
            Kind::If => self.branches(node, Field::Body),
            Kind::For | Kind::Do => self.conditional_loop(node),
            Kind::ForEach => self.enhanced_loop(node),
            Kind::Switch => self.switch(node),
            Kind::Try => self.try_statement(node),
            Kind::Labeled => {
                self.parts(node, Field::Statement);
                self.arrive(Destination::After(node));
            }
            Kind::Break => self.jump(jump_target(node).map_or(Destination::End, Destination::After)),
            Kind::Continue => self.jump(jump_target(node).map_or(Destination::End, Destination::NextRound)),
            Kind::Yield => self.yield_value(node, jump_target(node).unwrap_or(node)),
            Kind::Return => {
                self.parts(node, Field::Value);
                self.jump(Destination::End);
            }
            Kind::Throw => {
                self.parts(node, Field::Value);
                self.throw();
            }
            Kind::Assert => {
                let disabled = self.current;
                let (holds, fails) = self.condition_in(node, Field::Condition);
                self.current = fails;
                self.parts(node, Field::Message);
                self.throw();
                self.join([disabled, holds]);
            }
            Kind::SynchronizedBlock => {
                self.parts(node, Field::Lock);
                self.add(Step::MayThrow);
                self.parts(node, Field::Body);
            }
            _ => node.children().for_each(|part| self.code(part)),
        }
    }

    /// An `if` or a conditional expression.
    pub fn branches(&mut self, node: Node<'p>, first: Field) {
        let (holds, fails) = self.condition_in(node, Field::Condition);
        let ends = [(holds, first), (fails, Field::Otherwise)].map(|(start, branch)| {
            self.current = start;
            self.parts(node, branch);
            self.current
        });
        self.join(ends);
    }

    fn conditional_loop(&mut self, node: Node<'p>) {
        node.get(Field::Variables).into_iter().for_each(|variables| self.parts(variables, Field::Declarators));
        self.parts(node, Field::Initializers);
        let head = self.add(Step::Nothing);
        if node.is(Kind::Do) {
            self.loop_body(node);
        }
        let (holds, fails) = self.condition_in(node, Field::Condition);
        self.current = holds;
        if node.is(Kind::For) {
            self.loop_body(node);
            self.parts(node, Field::Updates);
        }
        self.link(self.current, head);
        let value = node.get(Field::Condition).map_or(Some(Value::Boolean(true)), |it| self.program.value_of(it));
        self.join((!matches!(value, Some(Value::Boolean(true)))).then_some(fails));
        self.arrive(Destination::After(node));
    }

    fn enhanced_loop(&mut self, node: Node<'p>) {
        self.parts(node, Field::Iterable);
        let head = self.add(Step::MayThrow);
        node.get(Field::Parameter).into_iter().for_each(|variable| self.bind(variable));
        self.loop_body(node);
        self.link(self.current, head);
        self.current = head;
        self.arrive(Destination::After(node));
    }

    fn loop_body(&mut self, node: Node<'p>) {
        self.parts(node, Field::Body);
        self.arrive(Destination::NextRound(node));
    }

    pub fn switch(&mut self, node: Node<'p>) {
        self.parts(node, Field::Selector);
        // A jump to a later case passes by the declarations of earlier ones.
        let statements = node.list(Field::Cases).flat_map(|case| case.list(Field::Body));
        for variable in statements.flat_map(|statement| statement.list(Field::Declarators)) {
            self.add(Step::Declare(Declaration::Local(variable)));
        }
        let mut unmatched = self.add(Step::MayThrow);
        self.join([]);
        for case in node.list(Field::Cases) {
            let falling = std::mem::replace(&mut self.current, unmatched);
            self.parts(case, Field::Labels);
            if case.get(Field::When).is_some() {
                let (holds, fails) = self.condition_in(case, Field::When);
                unmatched = self.join([unmatched, fails]);
                self.current = holds;
            }
            self.join([self.current, falling]);
            self.case_body(case, node);
        }
        if node.is(Kind::Switch) && !node.list(Field::Cases).any(makes_exhaustive) {
            self.join([self.current, unmatched]);
        }
        self.arrive(Destination::After(node));
    }

    fn case_body(&mut self, case: Node<'p>, switch: Node<'p>) {
        match case.kind() {
            Kind::Group => self.parts(case, Field::Body),
            Kind::ExpressionRule => self.yield_value(case, switch),
            _ => {
                self.parts(case, Field::Statement);
                self.jump(Destination::After(switch));
            }
        }
    }

    fn yield_value(&mut self, holder: Node<'p>, switch: Node<'p>) {
        if self.open_conditions.contains(&switch) {
            let (holds, fails) = self.condition_in(holder, Field::Value);
            self.jumps.push((Destination::AfterFalse(switch), fails));
            self.current = holds;
        } else {
            self.parts(holder, Field::Value);
        }
        self.jump(Destination::After(switch));
    }

    fn try_statement(&mut self, node: Node<'p>) {
        let Some(block) = node.get(Field::Finally) else { return self.try_and_catch(node) };
        let (outer_handler, outer_jumps) = (self.handler, std::mem::take(&mut self.jumps));
        let thrown = self.point(Step::Nothing);
        self.handler = Some(thrown);
        self.try_and_catch(node);
        self.jump(Destination::After(node));
        self.handler = outer_handler;
        let jumps = std::mem::replace(&mut self.jumps, outer_jumps);
        let mut ways: Vec<_> = jumps.into_iter().map(|(to, from)| (Some(to), from)).chain([(None, thrown)]).collect();
        while let Some(&(destination, _)) = ways.first() {
            let is_shared = self.finally_depth >= DEEPEST_COPIED_FINALLY;
            let taken: Vec<_> = ways.extract_if(.., |way| is_shared || way.0 == destination).collect();
            self.finally_block(block, &taken);
        }
        self.arrive(Destination::After(node));
    }

    /// Each way comes from a point, and goes on to a destination or else with its exception.
    fn finally_block(&mut self, block: Node<'p>, ways: &[(Option<Destination<'p>>, PointId)]) {
        self.join(ways.iter().map(|way| way.1));
        self.finally_depth += 1;
        self.code(block);
        self.finally_depth -= 1;
        let end = self.current;
        for &(destination, _) in ways {
            self.current = end;
            match destination {
                Some(destination) => self.jump(destination),
                None => self.throw(),
            }
        }
    }

    fn try_and_catch(&mut self, node: Node<'p>) {
        let (outer_handler, thrown) = (self.handler, self.point(Step::MayThrow));
        self.handler = Some(thrown);
        self.add(Step::Nothing);
        self.parts(node, Field::Resources);
        self.parts(node, Field::Body);
        if node.list(Field::Resources).len() > 0 {
            self.add(Step::MayThrow);
        }
        self.handler = outer_handler;
        let mut ends = vec![self.current];
        for clause in node.list(Field::Catches) {
            self.current = thrown;
            clause.get(Field::Parameter).into_iter().for_each(|variable| self.bind(variable));
            self.parts(clause, Field::Body);
            ends.push(self.current);
        }
        self.join(ends);
    }
}
