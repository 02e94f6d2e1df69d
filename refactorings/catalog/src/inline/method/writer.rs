//! Makes the edits for an [`Expansion`].

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::declarators;
use jrefactor_planning::steps::statements::{anchor_of, statement_for};
use jrefactor_planning::steps::temporaries::{local_type, name_for, store, var_at};
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::Type;
use rustc_hash::{FxHashMap, FxHashSet};

use super::callee::Callee;
use super::copy::BodyCopy;
use super::expansion::{Expansion, start_of};
use super::form::{Choice, Form, Outlet};
use super::naming::{Introduced, Names};
use super::site::Site;
use super::supply::Supply;

/// What earlier expansions have done to the callers.
#[derive(Default)]
pub(super) struct Progress<'p> {
    /// The expressions that something else stands for by now.
    pub replaced: FxHashMap<Node<'p>, NodeRef>,
    /// Those of them that became the name of a local.
    pub stored: FxHashSet<Node<'p>>,
    /// The inlined calls whose value is converted to the call's type only by its context.
    pub unconverted: FxHashSet<Node<'p>>,
    pub introduced: Introduced<'p>,
}

impl<'p> Progress<'p> {
    pub fn current(&self, expression: Node<'p>) -> NodeRef {
        self.replaced.get(&expression).copied().unwrap_or(expression.reference())
    }
}

pub(super) struct Writer<'w, 'a, 'p> {
    pub plan: &'w mut Plan<'a, 'p>,
    pub progress: &'w mut Progress<'p>,
    pub callee: &'w Callee<'p>,
    pub site: &'w Site<'p>,
    pub expansion: &'w Expansion<'p>,
    pub names: Names<'p>,
    /// For each of the callee's locals.
    pub local_names: Vec<String>,
    /// For a method reference: the parameters of the new lambda, and the local that holds its receiver.
    pub passed: Vec<String>,
    pub captured: Option<String>,
}

/// Where an expansion goes in the draft.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub call: NodeRef,
    /// The statement to put others before, if the expansion has any.
    pub statement: Option<NodeRef>,
}

impl<'p> Writer<'_, '_, 'p> {
    /// `choice` is the body's, if it has that shape.
    pub fn write(mut self, choice: Option<Choice<'p>>) -> Planned {
        let spot = match self.site.function {
            Some(function) => self.open_lambda(function)?,
            None => self.make_room()?,
        };
        if let Form::Statements(Outlet::Merged { declarator, .. }) = self.expansion.form {
            self.names.reserve(declarator.name());
        }
        let (prelude, supplies) = self.prelude()?;
        self.local_names = self.name_locals();
        match (self.expansion.form, choice) {
            (Form::Statements(outlet), _) => {
                let mut copy = self.copy_body(spot)?;
                let lock = self.adapt(&mut copy, supplies);
                self.write_statements(spot, prelude, copy, lock, outlet)?;
            }
            (Form::Expression(result), _) if self.callee.body.len() > 1 => {
                let mut copy = self.copy_body(spot)?;
                self.adapt(&mut copy, supplies);
                let value = self.plan.replace(spot.call, copy.get(result).map_or(Code::list([]), Code::Move));
                let statements = self.statements_of(&copy).into_iter().take(self.callee.body.len() - 1);
                self.insert_before(spot, prelude.into_iter().chain(statements.map(Code::Move)));
                self.plan.delete(copy.root);
                self.finish_value(value);
            }
            (Form::Expression(result), _) => self.write_expression(spot, prelude, Code::original(result), supplies)?,
            (Form::Conditional, choice) => {
                let value = choice.map_or(Code::list([]), conditional);
                self.write_expression(spot, prelude, value, supplies)?;
            }
        }
        self.names.finish(&mut self.progress.introduced);
        Ok(())
    }

    fn make_room(&mut self) -> Planned<Spot> {
        let call = self.site.node;
        let Some(anchor) = anchor_of(call).filter(|_| self.expansion.needs_statements(self.callee.body)) else {
            return Ok(Spot { call: call.reference(), statement: None });
        };
        let start = start_of(call, anchor);
        let statement =
            if start == anchor { statement_for(self.plan, anchor) } else { declarators::isolate(self.plan, start) };
        for &step in &self.expansion.spills {
            let name = self.names.for_local(self.plan, &name_for(step, self.plan.program().type_of(step)));
            let place = store(self.plan, step, self.progress.current(step), &name, statement)?;
            self.progress.replaced.insert(step, place);
            self.progress.stored.insert(step);
        }
        Ok(Spot { call: call.reference(), statement: Some(statement) })
    }

    /// The copy is worked on in a block of its own, which is taken apart at the end.
    fn copy_body(&mut self, spot: Spot) -> Planned<BodyCopy> {
        let block = Code::of(Kind::Block).with(Field::Body, Code::original(self.callee.body));
        // In a body without braces, even a passing second statement would leave braces behind.
        let lineage = std::iter::successors(self.plan.node(spot.statement.unwrap_or(spot.call)), |it| it.parent());
        let has_braces =
            |it: Node<'_>| !matches!(it.kind(), Kind::If | Kind::For | Kind::ForEach | Kind::Do | Kind::Labeled);
        let neighbour =
            lineage.into_iter().find(|it| it.parent().is_none_or(has_braces)).map_or(spot.call, NodeRef::from);
        let root = self.plan.insert(Place::Before(neighbour), block);
        BodyCopy::new(self.plan, root, self.callee.body, &self.site.substitution)
    }

    fn write_expression(&mut self, spot: Spot, prelude: Vec<Code>, value: Code, supplies: Vec<Supply>) -> Planned {
        self.insert_before(spot, prelude);
        let root = self.plan.replace(spot.call, value);
        let mut copy = BodyCopy::new(self.plan, root, self.callee.body, &self.site.substitution)?;
        self.adapt(&mut copy, supplies);
        self.finish_value(copy.root);
        Ok(())
    }

    fn finish_value(&mut self, mut value: NodeRef) {
        let result = self.callee.result();
        if self.site.is_discarded {
            self.plan.allow_other_type(value);
        } else if self.site.function.is_some() {
            // No call stood in the new lambda, so the check has no type to hold its result to.
            if let Some(cast) = result.and_then(|result| self.conversion(result, self.target_type())) {
                value = self.plan.replace(value, Code::cast(cast, Code::moved(value)));
                self.plan.allow_other_type(value);
            }
        } else {
            if result.is_some_and(|result| differs_in_value(self.type_of_result(result), self.site.result)) {
                self.progress.unconverted.insert(self.site.node);
            }
            self.progress.replaced.insert(self.site.node, value);
        }
        self.adopt(value);
    }

    pub fn statements_of(&self, copy: &BodyCopy) -> Vec<NodeRef> {
        self.plan.node(copy.root).into_iter().flat_map(|block| block.list(Field::Body)).map(NodeRef::from).collect()
    }

    pub fn insert_before(&mut self, spot: Spot, statements: impl IntoIterator<Item = Code>) {
        for statement in statements {
            let inserted = self.plan.insert(Place::Before(spot.statement.unwrap_or(spot.call)), statement);
            self.adopt(inserted);
        }
    }

    /// Tells the check what the method's `this` and its type parameters stand for in some of the new code.
    pub fn adopt(&mut self, code: NodeRef) {
        self.plan.instantiate(code, self.callee.declaration, &self.site.substitution);
        let owner = self.callee.method.owner();
        if let Some(host) = self.site.host.filter(|&host| host != owner) {
            self.plan.rehost(code, owner, host);
        }
    }

    pub fn local(&mut self, type_: Type<'p>, name: &str, value: Option<Code>) -> Planned<Code> {
        let var = var_at(self.plan.program(), self.site.node).filter(|_| type_ == Type::Unknown && value.is_some());
        let written = var.map_or_else(|| local_type(self.plan, type_, self.site.node), Ok)?;
        Ok(Code::variable(Kind::LocalVariables, written, name, value))
    }
}

/// Whether going from one type to the other can change a value, box it or unbox it.
pub(super) fn differs_in_value<'p>(from: Type<'p>, to: Type<'p>) -> bool {
    from != to && (from.is_primitive() || to.is_primitive())
}

fn conditional(choice: Choice<'_>) -> Code {
    choice.branches.into_iter().rfold(Code::original(choice.otherwise), |otherwise, (condition, result)| {
        let choice = Code::of(Kind::Conditional).with(Field::Condition, Code::original(condition));
        choice.with(Field::Then, Code::original(result)).with(Field::Otherwise, otherwise)
    })
}
