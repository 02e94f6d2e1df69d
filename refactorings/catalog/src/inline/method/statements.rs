//! Writes a body that stays statements: where its results go, and how it takes the place of the caller's statement.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::Planned;
use jrefactor_planning::steps::temporaries::local_type;
use jrefactor_semantics::{Declaration, Type, is_statement_expression};

use super::copy::BodyCopy;
use super::exits::{Exits, nest, next_statement};
use super::form::{Outlet, must_be_final};
use super::writer::{Spot, Writer, differs_in_value};

impl<'p> Writer<'_, '_, 'p> {
    pub fn write_statements(
        &mut self,
        spot: Spot,
        mut prelude: Vec<Code>,
        copy: BodyCopy,
        lock: Option<Code>,
        outlet: Outlet<'p>,
    ) -> Planned {
        let variable = match outlet {
            Outlet::Assigned(target) => Some(Code::original(target)),
            Outlet::Declared(declarator) => {
                self.write_type_of(declarator)?;
                Some(Code::name(declarator.name()))
            }
            Outlet::Temporary => {
                let name = self.names.for_local(self.plan, "result");
                prelude.push(self.local(self.site.result, &name, None)?);
                Some(Code::name(name))
            }
            _ => None,
        };
        let default = self.default_result(outlet);
        let exits = if outlet.is_jump() {
            Exits::default()
        } else {
            let last = self.callee.body.children().next_back();
            Exits::of(
                self.plan.program(),
                self.callee,
                default.or(last.filter(|&it| self.assigns_itself(&copy, it, outlet))),
            )
        };
        let label = (!exits.labelled.is_empty()).then(|| self.names.for_label(self.callee, "done", self.callee.body));
        for &jump in &self.callee.returns {
            let delivery = self.delivery(&copy, jump, outlet, variable.as_ref())?;
            let leaves = exits.breaks.contains(&jump) || exits.labelled.contains(&jump);
            let label = label.as_deref().filter(|_| exits.labelled.contains(&jump));
            let leave = leaves.then(|| Code::of(Kind::Break).with_optional(Field::Label, label));
            match (outlet, copy.get(jump)) {
                (Outlet::Return, _) if jump.get(Field::Value).is_some() || !self.is_last(jump) => {}
                (_, Some(old)) if Some(jump) == default => {
                    let first = self.statements_of(&copy).first().copied().unwrap_or(old);
                    delivery.into_iter().for_each(|it| _ = self.plan.insert(Place::Before(first), it));
                    self.plan.delete(old);
                }
                (_, Some(old)) => drop(self.replace_statement(old, delivery.into_iter().chain(leave).collect())),
                _ => {}
            }
        }
        for &guard in exits.guards.iter().rev() {
            copy.get(guard).and_then(|current| nest(self.plan, guard, current));
        }
        if let Outlet::Merged { declarator, own } = outlet {
            copy.get(own).into_iter().for_each(|own| self.plan.stand_in(own, declarator));
        }
        let body = self.wrapped(&copy, lock, label, outlet);
        self.put(spot, prelude, body, outlet, variable);
        self.plan.delete(copy.root);
        Ok(())
    }

    /// The `return -1;` after a search. If the variable starts out with that value, the other returns need no label.
    fn default_result(&self, outlet: Outlet<'p>) -> Option<Node<'p>> {
        let (program, callee) = (self.plan.program(), self.callee);
        let may_change = match outlet {
            Outlet::Declared(declarator) => !must_be_final(program, declarator),
            _ => outlet == Outlet::Temporary,
        };
        let last = callee.body.children().next_back().filter(|it| may_change && it.is(Kind::Return))?;
        let value = last.get(Field::Value).filter(|&it| it.is(Kind::Null) || program.is_constant(it))?;
        let is_local = |it: Node<'p>| matches!(program.referent(it), Some(Declaration::Local(_)));
        // A `try` may give up a result that is already assigned.
        let is_tried =
            |jump: &Node<'p>| jump.ancestors().take_while(|&it| it != callee.declaration).any(|it| it.is(Kind::Try));
        let needs_label = |idle| !Exits::of(program, callee, idle).labelled.is_empty();
        (!value.descendants().any(is_local)
            && !callee.returns.iter().any(is_tried)
            && needs_label(None)
            && !needs_label(Some(last)))
        .then_some(last)
    }

    /// A local without an initialiser cannot be a `var`.
    fn write_type_of(&mut self, declarator: Node<'p>) -> Planned {
        let program = self.plan.program();
        if let Some(var) = declarator.parent().and_then(|it| it.get(Field::Type)).filter(|&it| program.is_var(it)) {
            let written = local_type(self.plan, program.type_of(declarator), declarator)?;
            self.plan.replace(var, written);
        }
        Ok(())
    }

    fn is_last(&self, statement: Node<'p>) -> bool {
        self.callee.body.children().next_back() == Some(statement)
    }

    /// Whether a `return` gives back a parameter, for which the very local stands that the result goes to.
    fn assigns_itself(&self, copy: &BodyCopy, jump: Node<'p>, outlet: Outlet<'p>) -> bool {
        let result = jump.get(Field::Value).filter(|_| jump.is(Kind::Return));
        let (Outlet::Assigned(target), Some(result)) = (outlet, result) else { return false };
        let is_local = |name| matches!(self.plan.program().referent(name), Some(Declaration::Local(_)));
        let current = copy.get(result).and_then(|it| self.plan.node(it)).filter(|it| it.is(Kind::Name));
        let stands_for = current.and_then(|it| self.plan.program().node(self.plan.origin(it)?));
        is_local(target)
            && self.plan.program().type_of(target) == self.site.result
            && stands_for.is_some_and(|it| self.plan.program().is_same_expression(it, target))
    }

    /// The statement that does with the value of a `return` what the caller did with the call's.
    fn delivery(
        &mut self,
        copy: &BodyCopy,
        jump: Node<'p>,
        outlet: Outlet<'p>,
        variable: Option<&Code>,
    ) -> Planned<Option<Code>> {
        let Some((result, mut value)) = jump.get(Field::Value).and_then(|it| Some((it, copy.get(it)?))) else {
            return Ok(None);
        };
        if self.expansion.dropped.contains(&result)
            || matches!(outlet, Outlet::Merged { .. })
            || self.assigns_itself(copy, jump, outlet)
        {
            return Ok(None);
        }
        let target = if matches!(outlet, Outlet::Temporary | Outlet::Nowhere) {
            Some(self.site.result)
        } else {
            self.target_type()
        };
        if let Some(cast) = self.conversion(result, target) {
            value = self.plan.replace(value, Code::cast(cast, Code::moved(value)));
            self.plan.allow_other_type(value);
        }
        let is_statement = self.plan.node(value).is_some_and(is_statement_expression)
            && !self.site.unboxes(self.plan.program(), result);
        let value = Code::moved(value);
        Ok(match (outlet, variable) {
            (_, Some(variable)) => Some(Code::statement(Code::assign(variable.clone(), value))),
            (Outlet::Yield, _) => Some(Code::of(Kind::Yield).with(Field::Value, value)),
            (Outlet::Throw, _) => Some(Code::of(Kind::Throw).with(Field::Value, value)),
            (Outlet::Nowhere, _) if is_statement => Some(Code::statement(value)),
            (Outlet::Nowhere, _) => {
                let name = self.names.for_local(self.plan, "ignored");
                Some(self.local(self.site.result, &name, Some(value))?)
            }
            _ => None,
        })
    }

    /// The type that the caller converts the call's value to.
    pub fn target_type(&self) -> Option<Type<'p>> {
        self.site.function.map(|it| it.result).or_else(|| self.plan.program().target_type(self.site.node))
    }

    pub fn type_of_result(&self, result: Node<'p>) -> Type<'p> {
        let program = self.plan.program();
        program.substitute(program.type_of(result), &self.site.substitution)
    }

    /// The method's result type, if a result that goes straight to the target would be converted in another way.
    pub fn conversion(&mut self, result: Node<'p>, target: Option<Type<'p>>) -> Option<Code> {
        let (program, own, declared) = (self.plan.program(), self.type_of_result(result), self.site.result);

        let is_direct = target.is_some_and(|target| program.is_same_type(target, declared).is_yes());
        let is_needed = !is_direct && (result.kind().is_function() || differs_in_value(own, declared));
        self.plan.type_code(declared).filter(|_| is_needed)
    }

    /// The statements of the copy, within the lock and the labelled block that they need.
    fn wrapped(&mut self, copy: &BodyCopy, lock: Option<Code>, label: Option<String>, outlet: Outlet<'p>) -> Vec<Code> {
        let mut body: Vec<Code> = self.statements_of(copy).into_iter().map(Code::Move).collect();
        let block = |kind, body: Vec<Code>| Code::of(kind).with(Field::Body, body);
        if let Some(lock) = lock {
            body = vec![block(Kind::SynchronizedBlock, body).with(Field::Lock, lock)];
        }
        if let Some(label) = label {
            let statement = if body.len() == 1 { body.remove(0) } else { block(Kind::Block, body) };
            body = vec![Code::of(Kind::Labeled).with(Field::Name, label).with(Field::Statement, statement)];
        }
        let program = self.plan.program();
        let never_ends = self.callee.returns.is_empty() && !program.can_complete_normally(self.callee.body);
        let statement =
            self.site.node.parent().filter(|it| it.is(Kind::ExpressionStatement) && outlet == Outlet::Nowhere);
        match statement.filter(|_| never_ends).map(sequel) {
            Some(Sequel::Filler(jump)) => self.plan.delete(jump),
            Some(Sequel::Code) => body = vec![block(Kind::If, body).with(Field::Condition, Code::of(Kind::True))],
            Some(Sequel::Nothing) | None => {}
        }
        body
    }

    fn put(&mut self, spot: Spot, mut prelude: Vec<Code>, body: Vec<Code>, outlet: Outlet<'p>, variable: Option<Code>) {
        let around = std::iter::successors(self.plan.node(spot.call), |it| it.parent());
        let statement = around.into_iter().find(|it| it.kind().is_statement()).map(NodeRef::from).unwrap_or(spot.call);
        if let Outlet::Declared(_) = outlet {
            self.insert_before(spot, prelude);
            self.plan.delete(spot.call);
            for code in body.into_iter().rev() {
                let inserted = self.plan.insert(Place::After(statement), code);
                self.adopt(inserted);
            }
            return;
        }
        prelude.extend(body);
        if let (Outlet::Temporary, Some(variable)) = (outlet, variable) {
            self.insert_before(spot, prelude);
            let name = self.plan.replace(spot.call, variable);
            self.progress.replaced.insert(self.site.node, name);
            self.progress.stored.insert(self.site.node);
        } else if self.site.node.role() == Some(Field::Initializers) {
            self.insert_before(spot, prelude);
            self.plan.delete(spot.call);
        } else {
            self.replace_statement(statement, prelude).into_iter().for_each(|inserted| self.adopt(inserted));
        }
    }

    fn replace_statement(&mut self, old: NodeRef, statements: Vec<Code>) -> Vec<NodeRef> {
        if self.plan.node(old).and_then(Node::container).is_some_and(|it| !it.is(Kind::List)) {
            return vec![self.plan.replace(old, Code::of(Kind::Block).with(Field::Body, statements))];
        }
        let mut placed: Vec<NodeRef> = Vec::new();
        for statement in statements {
            placed.push(match placed.last() {
                Some(&last) => self.plan.insert(Place::After(last), statement),
                None => self.plan.replace(old, statement),
            });
        }
        if placed.is_empty() {
            self.plan.delete(old);
        }
        placed
    }
}

/// What Java would call unreachable if a statement could not complete normally.
enum Sequel<'p> {
    Nothing,
    /// A `return` or `throw` that is there only since the compiler did not know that the call never returns.
    Filler(Node<'p>),
    Code,
}

fn sequel(statement: Node<'_>) -> Sequel<'_> {
    if let Some(next) = next_statement(statement) {
        let calls = next.descendants().any(|it| matches!(it.kind(), Kind::Call | Kind::MethodReference));
        let is_filler = matches!(next.kind(), Kind::Return | Kind::Throw) && !calls;
        return if is_filler { Sequel::Filler(next) } else { Sequel::Code };
    }
    for node in std::iter::once(statement).chain(statement.ancestors()) {
        let Some(parent) = node.parent() else { break };
        match parent.kind() {
            _ if node.kind().is_statement() && next_statement(node).is_some() => break,
            Kind::If if parent.get(Field::Otherwise).is_none() => return Sequel::Nothing,
            Kind::For | Kind::ForEach | Kind::Method | Kind::Constructor | Kind::LambdaBlock => return Sequel::Nothing,
            Kind::Initializer | Kind::Do => break,
            _ => {}
        }
    }
    Sequel::Code
}
