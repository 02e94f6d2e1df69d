//! Writes the operands: the statements that evaluate them before the body, and what takes the place of each use.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::Planned;
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::declarators::written_type;
use jrefactor_planning::steps::temporaries::{local_type, name_for_type};
use jrefactor_semantics::Type;

use super::callee::Variable;
use super::copy::BodyCopy;
use super::form::{Form, Outlet};
use super::operands::{Operand, Passing};
use super::site::Value;
use super::writer::{Writer, differs_in_value};

/// What stands for an operand in the body.
pub(super) enum Supply {
    /// The parameter has become a local of this name.
    Local(String),
    Code(Code),
    Nothing,
}

impl<'p> Writer<'_, '_, 'p> {
    /// The statements that come before the body, and a supply for each operand.
    pub fn prelude(&mut self) -> Planned<(Vec<Code>, Vec<Supply>)> {
        let program = self.plan.program();
        let (mut statements, mut supplies) = (Vec::new(), Vec::new());
        for operand in &self.expansion.operands.list {
            supplies.push(match operand.passing {
                Passing::Substituted => Supply::Code(self.operand_code(operand)?),
                Passing::Dropped => Supply::Nothing,
                Passing::Evaluated => {
                    for value in operand.written().filter(|&it| program.has_effects(it)) {
                        statements.extend(self.evaluation_of(value)?);
                    }
                    Supply::Nothing
                }
                Passing::Bound => {
                    let (statement, supply) = self.bind(operand)?;
                    statements.push(statement);
                    supply
                }
            });
        }
        if let (true, Some(Supply::Code(receiver))) = (self.expansion.operands.checks_null, supplies.first()) {
            statements.push(Code::statement(self.plan.null_check(receiver.clone())));
        }
        Ok((statements, supplies))
    }

    /// A statement that runs an unused argument. One that was an inlined call may be no statement expression now.
    fn evaluation_of(&mut self, value: Node<'p>) -> Planned<Option<Code>> {
        let current = self.progress.current(value);
        if self.progress.stored.contains(&value) {
            return Ok(None);
        }
        if self.plan.node(current).is_some_and(jrefactor_semantics::is_statement_expression) {
            return Ok(Some(Code::statement(Code::moved(current))));
        }
        let name = self.names.for_local(self.plan, "ignored");
        self.local(self.plan.program().type_of(value), &name, Some(Code::moved(current))).map(Some)
    }

    fn bind(&mut self, operand: &Operand<'p>) -> Planned<(Code, Supply)> {
        let program = self.plan.program();
        let value = Some(self.operand_code(operand)?);
        let Some(parameter) = operand.parameter else {
            let name = self.names.for_local(self.plan, &name_for_type(operand.type_));
            return Ok((self.local(operand.type_, &name, value)?, Supply::Code(Code::name(name))));
        };
        let name = self.names.for_local(self.plan, parameter.name());
        let model = Some(parameter).filter(|&it| program.type_of(it) == operand.type_);
        let written = match model.and_then(written_type) {
            Some(written) => written,
            None => local_type(self.plan, operand.type_, self.site.node)?,
        };
        let declarator = Code::of(Kind::Declarator).with(Field::Name, &*name).with_optional(Field::Initializer, value);
        let declarator = self.plan.standing_for(parameter, declarator);
        let statement = Code::of(Kind::LocalVariables)
            .with(Field::Modifiers, annotations::modifiers_like(program, model, "LOCAL_VARIABLE", None))
            .with(Field::Type, written)
            .with(Field::Declarators, vec![declarator]);
        Ok((statement, Supply::Local(name)))
    }

    fn operand_code(&mut self, operand: &Operand<'p>) -> Planned<Code> {
        let program = self.plan.program();
        let is_repeated = operand.passing == Passing::Substituted && operand.uses.len() > 1;
        let target = operand.type_.component().filter(|_| operand.is_packed).unwrap_or(operand.type_);
        let mut values = Vec::new();
        for &value in &operand.values {
            values.push(self.value_code(value, target, is_repeated)?);
        }
        if !operand.is_packed {
            return Ok(values.pop().unwrap_or(Code::list([])));
        }
        // The array that a call makes has the erasure of the component type.
        let erased = program.erasure(target);
        let array = Code::of(Kind::NewArray)
            .with(Field::Type, local_type(self.plan, erased, self.site.node)?)
            .with(Field::Dimensions, vec![Code::of(Kind::Dimension)])
            .with(Field::Initializer, Code::of(Kind::ArrayInitializer).with(Field::Elements, values));
        match target {
            Type::Variable(_) => Ok(Code::cast(local_type(self.plan, operand.type_, self.site.node)?, array)),
            _ if erased != target && operand.passing == Passing::Substituted => {
                Ok(Code::cast(local_type(self.plan, operand.type_, self.site.node)?, array))
            }
            _ => Ok(array),
        }
    }

    fn value_code(&mut self, value: Value<'p>, target: Type<'p>, is_repeated: bool) -> Planned<Code> {
        let node = match (value, &self.captured) {
            (Value::Passed(index, _), _) => return Ok(Code::name(&*self.passed[index])),
            (Value::Captured(_), Some(name)) => return Ok(Code::name(&**name)),
            (Value::Written(node) | Value::Captured(node), _) => node,
        };
        let current = self.progress.current(node);
        let code = if is_repeated { Code::copy(current) } else { Code::moved(current) };
        // The check holds an expression to one former type, and this one goes through two.
        let type_ = self.plan.program().type_of(node);
        if self.progress.unconverted.contains(&node) && type_ != target {
            return Ok(Code::cast(local_type(self.plan, type_, node)?, code));
        }
        Ok(code)
    }

    /// A name for each local of the body. They are chosen before the body is copied, or each would clash with itself.
    pub fn name_locals(&mut self) -> Vec<String> {
        let name = |local: &Variable<'p>| match self.expansion.form {
            Form::Statements(Outlet::Merged { declarator, own }) if own == local.declaration => {
                declarator.name().to_owned()
            }
            _ => self.names.for_declaration(self.plan, self.callee, local.declaration),
        };
        self.callee.locals.iter().map(name).collect()
    }

    /// Gives the copy the caller's names and operands. Returns the lock that the body must hold.
    pub fn adapt(&mut self, copy: &mut BodyCopy, supplies: Vec<Supply>) -> Option<Code> {
        let callee = self.callee;
        for (local, name) in callee.locals.iter().zip(&self.local_names) {
            if name != local.declaration.name() {
                copy.rename(self.plan, local, name);
            }
        }
        let mut lock = None;
        for (operand, supply) in self.expansion.operands.list.iter().zip(supplies) {
            let variable = callee.parameters.iter().find(|it| Some(it.declaration) == operand.parameter);
            match (supply, variable) {
                (Supply::Local(name), Some(variable)) if name != variable.declaration.name() => {
                    copy.rename(self.plan, variable, &name)
                }
                (Supply::Code(code), Some(_)) => self.substitute(copy, operand, &code),
                (Supply::Code(code), None) => {
                    for &self_use in operand.uses.iter().filter(|&&it| it != callee.body) {
                        copy.put_receiver(self.plan, self_use, code.clone());
                    }
                    lock = Some(code);
                }
                _ => {}
            }
        }

        callee.is_synchronized().then(|| lock.unwrap_or_else(|| self.own_lock()))
    }

    fn substitute(&mut self, copy: &mut BodyCopy, operand: &Operand<'p>, code: &Code) {
        let program = self.plan.program();
        let is_converted =
            !operand.is_packed && operand.values.iter().any(|it| differs_in_value(it.type_(program), operand.type_));
        for &place in &operand.uses {
            // As a result, the argument takes the call's place, and the check no longer sees the parameter's type.
            let is_result = self.callee.result() == Some(place) && operand.type_ != self.site.result;
            let cast = self.plan.type_code(operand.type_).filter(|_| is_result && is_converted);
            copy.replace(self.plan, place, cast.into_iter().fold(code.clone(), |code, cast| Code::cast(cast, code)));
        }
    }

    fn own_lock(&mut self) -> Code {
        if self.callee.method.is_static() {
            return Code::of(Kind::ClassLiteral).with(Field::Type, self.plan.class_name(self.callee.method.owner()));
        }
        let outer = self.site.host.filter(|&host| Some(host) != self.plan.program().enclosing_class(self.site.node));
        Code::this().with_optional(Field::Qualifier, outer.map(|outer| self.plan.class_name(outer)))
    }
}
