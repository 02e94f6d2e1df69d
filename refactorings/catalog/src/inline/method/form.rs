//! The shapes that the body can take in the place of a call.

use jrefactor_java::{Field, Kind, Node, Syntax};
use jrefactor_planning::uses;
use jrefactor_semantics::{Declaration, Program, Type, is_statement_expression, jump_target};

use super::exits::{Exits, next_statement};
use super::operands::Call;

#[derive(Clone, Copy)]
pub(super) enum Form<'p> {
    /// This expression, the last of the body, takes the call's place. The statements before it go before the caller's.
    Expression(Node<'p>),
    /// The body is only `if` and `return`, and becomes a conditional expression.
    Conditional,
    /// The body stays statements, and its results go here.
    Statements(Outlet<'p>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outlet<'p> {
    Nowhere,
    /// The caller returns next, so the body's returns stay.
    Return,
    Yield,
    Throw,
    /// This variable, to which the caller's statement assigns the call.
    Assigned(Node<'p>),
    /// This `Declarator`, which the call initialises.
    Declared(Node<'p>),
    /// The body builds its result in the local `own`, which becomes the one that the call initialises.
    Merged {
        declarator: Node<'p>,
        own: Node<'p>,
    },
    /// A new local, which takes the call's place.
    Temporary,
}

impl Outlet<'_> {
    pub fn is_jump(self) -> bool {
        matches!(self, Outlet::Return | Outlet::Yield | Outlet::Throw)
    }
}

/// A body of `if` and `return` alone.
pub(super) struct Choice<'p> {
    /// Conditions and their results.
    pub branches: Vec<(Node<'p>, Node<'p>)>,
    pub otherwise: Node<'p>,
}

impl<'p> Call<'_, 'p> {
    /// The forms that fit, the most readable first.
    pub fn forms(&self) -> Vec<Form<'p>> {
        if self.site.is_discarded {
            let outlet = if self.is_last_action() { Outlet::Return } else { Outlet::Nowhere };
            return vec![self.sole_action().map_or(Form::Statements(outlet), Form::Expression)];
        }
        if let Some(result) = self.callee.result() {
            return vec![self.merged(result).map_or(Form::Expression(result), Form::Statements)];
        }
        let outlet = self.outlet();
        let is_jump = outlet.is_jump();
        match self.choice() {
            Some(choice) if outlet == Outlet::Temporary || (choice.branches.len() == 1 && !is_jump) => {
                vec![Form::Conditional, Form::Statements(outlet)]
            }
            Some(_) => vec![Form::Statements(outlet), Form::Conditional],
            None => vec![Form::Statements(outlet)],
        }
    }

    /// The results that a form leaves out, since nothing uses them and they do nothing.
    pub fn dropped_results(&self, form: Form<'p>) -> Vec<Node<'p>> {
        let results = self.callee.returns.iter().filter_map(|jump| jump.get(Field::Value));
        let is_dropped = |&it: &Node<'p>| !self.program.has_effects(it) && !self.site.unboxes(self.program, it);
        if matches!(form, Form::Statements(Outlet::Nowhere)) {
            results.filter(is_dropped).collect()
        } else {
            Vec::new()
        }
    }

    fn parent(&self) -> Option<Node<'p>> {
        self.site.node.parent().filter(|_| self.site.function.is_none())
    }

    /// The one expression that the body runs, if the call stands where a statement would need braces or has no room.
    fn sole_action(&self) -> Option<Node<'p>> {
        let statement = self.callee.body.child(0).filter(|_| self.callee.body.len() == 1)?;
        let is_in_list = |it: Node<'p>| it.is(Kind::ExpressionStatement) && it.role() != Some(Field::Statement);
        let is_plain = matches!(statement.kind(), Kind::ExpressionStatement | Kind::Return);
        let fits = is_plain && !self.callee.is_synchronized() && !self.parent().is_some_and(is_in_list);
        statement
            .get(Field::Value)
            .filter(|&value| fits && is_statement_expression(value) && !self.site.unboxes(self.program, value))
    }

    /// Whether the method has no result and its call ends the caller.
    fn is_last_action(&self) -> bool {
        let ends_caller = |it: Node<'p>| {
            let is_body =
                it.parent().is_some_and(|it| matches!(it.kind(), Kind::Method | Kind::Constructor | Kind::LambdaBlock));
            it.is(Kind::Lambda) || (it.is(Kind::ExpressionStatement) && is_body && next_statement(it).is_none())
        };
        let spares_label = |it: Node<'p>| {
            it.is(Kind::ExpressionStatement)
                && self.leads_to_return(it)
                && !Exits::of(self.program, self.callee, None).labelled.is_empty()
        };
        self.site.result == Type::Void && self.parent().is_none_or(|it| ends_caller(it) || spares_label(it))
    }

    /// Whether the caller does nothing but return once a statement is done.
    fn leads_to_return(&self, mut statement: Node<'p>) -> bool {
        loop {
            if let Some(next) = next_statement(statement) {
                let stays_reachable = self.program.can_complete_normally(self.callee.body);
                return next.is(Kind::Return) && next.get(Field::Value).is_none() && stays_reachable;
            }
            match statement.parent() {
                Some(parent) if matches!(parent.kind(), Kind::If | Kind::Block) => statement = parent,
                parent => {
                    return parent
                        .is_some_and(|it| matches!(it.kind(), Kind::Method | Kind::Constructor | Kind::LambdaBlock));
                }
            }
        }
    }

    fn outlet(&self) -> Outlet<'p> {
        let Some(parent) = self.parent() else { return Outlet::Return };
        // A variable that is assigned inside `try` may keep that value though the call fails.
        let around = |&jump: &Node<'p>| jump.ancestors().take_while(move |&it| Some(it) != jump_target(jump));
        let tries: Vec<_> = self.callee.returns.iter().flat_map(around).filter(|it| it.is(Kind::Try)).collect();
        let may_assign = tries.is_empty();
        // Only what runs on the way out can make it fail. A local that is passed to the call has its value, so is not final.
        let runs_on = |it: &Node<'p>| it.get(Field::Finally).is_some() || it.list(Field::Resources).len() > 0;
        let may_reassign = |target: Node<'p>| {
            let mut arguments = self.site.node.list(Field::Arguments);
            matches!(self.program.referent(target), Some(Declaration::Local(_)))
                && arguments.any(|it| self.program.is_same_expression(it, target))
                && !tries.iter().any(runs_on)
        };
        match parent.syntax() {
            Syntax::Return { .. } | Syntax::Lambda { .. } => Outlet::Return,
            Syntax::Yield { .. } => Outlet::Yield,
            // A `catch` of the body would catch it, and one of the caller may rely on the type of the call.
            Syntax::Throw { .. } if tries.is_empty() && !parent.ancestors().any(|it| it.is(Kind::Try)) => Outlet::Throw,
            Syntax::ExpressionRule { value, .. } if value == self.site.node => Outlet::Yield,
            Syntax::Assign { target, .. }
                if (may_assign || may_reassign(target)) && self.is_plain_variable(target, parent) =>
            {
                Outlet::Assigned(target)
            }
            _ => self
                .initialized()
                .filter(|&it| may_assign || !must_be_final(self.program, it))
                .map_or(Outlet::Temporary, Outlet::Declared),
        }
    }

    fn is_plain_variable(&self, target: Node<'p>, assignment: Node<'p>) -> bool {
        let is_own = target.is(Kind::Name) || target.get(Field::Receiver).is_some_and(|it| it.is(Kind::This));
        let is_local = matches!(self.program.referent(target), Some(Declaration::Local(_)));
        is_own
            && (is_local || !self.callee.is_synchronized())
            && assignment.parent().is_some_and(|it| it.is(Kind::ExpressionStatement))
    }

    /// The local that the call initialises, if it has a statement to itself, and a type that is or can be written.
    fn initialized(&self) -> Option<Node<'p>> {
        let declarator = self.parent().filter(|&it| is_sole_local(it) && it.name() != "_")?;
        let is_written = !self.program.is_var(declarator.parent()?.get(Field::Type)?);
        (is_written || self.program.type_of(declarator).is_denotable()).then_some(declarator)
    }

    fn merged(&self, result: Node<'p>) -> Option<Outlet<'p>> {
        let (program, declarator) = (self.program, self.initialized()?);
        let Some(Declaration::Local(own)) = program.referent(result).filter(|_| result.is(Kind::Name)) else {
            return None;
        };
        let statement = own.parent().filter(|it| is_sole_local(own) && it.container() == Some(self.callee.body))?;
        let own_type = program.substitute(program.type_of(own), &self.site.substitution);
        let is_same_type = [own_type, self.site.result]
            .iter()
            .all(|&it| program.is_same_type(it, program.type_of(declarator)).is_yes());
        let defers = |code: Node<'p>| {
            code.descendants().any(|it| it.is(Kind::Lambda) || it.role() == Some(Field::Members) && !it.is_empty())
        };
        let may_share = match (program.is_effectively_final(own), program.is_effectively_final(declarator)) {
            (true, false) => !statement.has_modifier(Kind::Final) && !defers(self.callee.body),
            (false, true) => !defers(declarator.parent()?.container()?),
            _ => true,
        };
        let has_modifiers = declarator
            .parent()?
            .list(Field::Modifiers)
            .any(|it| !statement.has_modifier(it.kind()) || it.is(Kind::Annotation));
        (is_same_type && may_share && !has_modifiers).then_some(Outlet::Merged { declarator, own })
    }

    pub fn choice(&self) -> Option<Choice<'p>> {
        let returned = |statement: Node<'p>| statement.get(Field::Value).filter(|_| statement.is(Kind::Return));
        let mut branches = Vec::new();
        let mut pending: Vec<Node<'p>> = self.callee.body.children().rev().collect();
        let mut statement = pending.pop().filter(|_| !self.callee.is_synchronized())?;
        while let Syntax::If { condition, body, otherwise } = statement.syntax() {
            branches.push((condition, returned(body.child(0)?)?));
            pending.extend(otherwise.into_iter().flat_map(|list| list.children().rev()));
            statement = pending.pop()?;
        }
        let choice = Choice { branches, otherwise: returned(statement)? };
        // `?:` converts its operands to a common type, which `return` does not.
        let declared = self.program.signature(self.callee.method).result;
        let is_numeric = |type_: Type<'p>| self.program.unboxed(type_).is_some();
        let keeps_type = |result: Node<'p>| {
            let type_ = self.program.type_of(result);
            type_ == declared || !(is_numeric(type_) || declared.is_primitive())
        };
        let mut results = choice.branches.iter().map(|branch| branch.1).chain([choice.otherwise]);
        results.all(keeps_type).then_some(choice)
    }
}

fn is_sole_local(declarator: Node<'_>) -> bool {
    let statement = declarator.parent().filter(|it| declarator.is(Kind::Declarator) && it.is(Kind::LocalVariables));
    statement.is_some_and(|it| it.list(Field::Declarators).len() == 1)
}

/// Whether a local may be assigned in one place only, as `final` or a lambda demands.
pub(super) fn must_be_final<'p>(program: &Program<'p>, declarator: Node<'p>) -> bool {
    let demands_it = |it: Node<'p>| {
        matches!(it.kind(), Kind::Lambda | Kind::ResourceValue)
            || matches!(it.role(), Some(Field::Members | Field::When))
    };
    let is_captured = |read: Node<'p>| {
        std::iter::once(read).chain(read.ancestors()).take_while(|it| !it.contains(declarator)).any(demands_it)
    };
    declarator.parent().is_some_and(|it| it.list(Field::Modifiers).len() > 0)
        || uses::find(program, &[Declaration::Local(declarator)]).code.into_iter().any(is_captured)
}
