//! The getter and the setter: their names, their calls and their declarations.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::accessors::is_accessor;
use jrefactor_planning::steps::hierarchy::subclasses;
use jrefactor_planning::steps::names::{check_name, describe};
use jrefactor_planning::steps::{annotations, declarators, members, modifiers};
use jrefactor_planning::{Meaning, Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Method, Program, Role, Type};

pub(super) struct Accessors<'p> {
    field: ClassField<'p>,
    declarator: Node<'p>,
    getter: Accessor,
    /// A final field has none.
    setter: Option<Accessor>,
    setter_returns: bool,
}

struct Accessor {
    name: String,
    /// A promised method, or one that the class has already.
    meaning: Meaning,
}

impl<'p> Accessors<'p> {
    pub fn new(
        plan: &mut Plan<'_, 'p>,
        field: ClassField<'p>,
        declarator: Node<'p>,
        getter: Option<&str>,
        setter: Option<&str>,
    ) -> Planned<Self> {
        let type_ = plan.program().field_type(field);
        let is_question = |rest: &&str| type_ == Type::BOOLEAN && rest.starts_with(char::is_uppercase);
        let mut letters = field.name().strip_prefix("is").filter(is_question).unwrap_or(field.name()).chars();
        let property: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        let verb = if type_ == Type::BOOLEAN { "is" } else { "get" };
        let program = plan.program();
        let generated = |role| program.generated_for(declarator, role).map(Declaration::name);
        let (getter, setter) = (getter.or(generated(Role::Getter)), setter.or(generated(Role::Setter)));
        let getter = Accessor::new(plan, field, getter.map_or(format!("{verb}{property}"), str::to_owned), &[])?;
        let setter = match (field.modifiers().is_final, setter) {
            (true, Some(_)) => {
                return Err(Problem::wrong_target(
                    declarator,
                    format!("`{}` is final, and can have no setter", field.name()),
                ));
            }
            (true, None) => None,
            (false, name) => {
                Some(Accessor::new(plan, field, name.map_or(format!("set{property}"), str::to_owned), &[type_])?)
            }
        };
        Ok(Accessors { field, declarator, getter, setter, setter_returns: false })
    }

    pub fn get(&self, plan: &mut Plan<'_, 'p>, receiver: Option<Code>) -> Code {
        plan.denoting(self.getter.meaning.clone(), Code::call(receiver, &*self.getter.name, vec![]))
    }

    pub fn set(&self, plan: &mut Plan<'_, 'p>, receiver: Option<Code>, value: Code) -> Code {
        let setter = self.setter.as_ref().unwrap_or(&self.getter);
        plan.denoting(setter.meaning.clone(), Code::call(receiver, &*setter.name, vec![value]))
    }

    /// Makes the setter return the value that it is given. Returns whether it can: one that exists stays as it is.
    pub fn let_setter_return(&mut self) -> bool {
        self.setter_returns = self.setter.as_ref().is_some_and(|setter| matches!(setter.meaning, Meaning::New(_)));
        self.setter_returns
    }

    /// Adds the accessors that the class lacks.
    pub fn declare(&self, plan: &mut Plan<'_, 'p>) -> Option<()> {
        let (name, type_) = (self.field.name(), declarators::written_type(self.declarator)?);
        let read = plan.denoting(Declaration::Field(self.field), Code::name(name));
        self.add(plan, &self.getter, type_.clone(), vec![], Code::returning(Some(read)));

        // The parameter hides the field, so the check qualifies the target with `this` or the class.
        let target = plan.denoting(Declaration::Field(self.field), Code::name(name));
        let assignment = Code::assign(target, Code::name(name));
        let (result, statement) = match self.setter_returns {
            true => (type_.clone(), Code::returning(Some(assignment))),
            false => (plan.type_code(Type::Void)?, Code::statement(assignment)),
        };
        let carried = annotations::modifiers_like(plan.program(), Some(self.declarator), "PARAMETER", None);
        let parameter = Code::parameter(type_, name).with(Field::Modifiers, carried);
        self.add(plan, self.setter.as_ref()?, result, vec![parameter], statement)
    }

    fn add(
        &self,
        plan: &mut Plan<'_, 'p>,
        accessor: &Accessor,
        result: Code,
        parameters: Vec<Code>,
        statement: Code,
    ) -> Option<()> {
        let Meaning::New(promise) = accessor.meaning else { return None };
        let keywords = modifiers::keyword(self.field.modifiers().visibility).into_iter();
        let keywords = keywords.chain(self.field.is_static().then_some(Kind::Static));
        let model = statement.kind().filter(|&it| it == Kind::Return).map(|_| self.declarator);
        let method = Code::of(Kind::Method)
            .with(Field::Modifiers, annotations::modifiers_like(plan.program(), model, "METHOD", keywords))
            .with(Field::Type, result)
            .with(Field::Name, &*accessor.name)
            .with(Field::Parameters, parameters)
            .with(Field::Body, vec![statement]);
        let (method, place) = (plan.declaring(promise, method), members::end_of(plan, self.field.owner().node()?));
        plan.insert(place, method);
        Some(())
    }
}

impl Accessor {
    /// Refuses a signature that the class, a supertype or a subclass has, unless that method is this very accessor.
    fn new<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, name: String, parameters: &[Type<'p>]) -> Planned<Self> {
        check_name(&name)?;
        let (program, owner) = (plan.program(), field.owner());
        let relatives = program.class_and_ancestors(owner).chain(subclasses(program, &[owner]));
        let rivals = relatives.flat_map(|class| program.declared_methods_named(class, &name)).copied();
        let (own, others): (Vec<Method<'p>>, Vec<Method<'p>>) = rivals
            .filter(|&rival| collides(program, field, rival, parameters))
            .partition(|rival| rival.owner() == owner);
        let is_above = |rival: &&Method<'p>| program.is_subclass(owner, rival.owner());
        let rival = match own.first() {
            Some(&own) if is_accessor(program, field, own) => match others.iter().find(|rival| !is_above(rival)) {
                None => return Ok(Accessor { name, meaning: Declaration::Method(own).into() }),
                overrider => overrider,
            },
            own => own.or(others.first()),
        };
        let (Some(&rival), Some(place)) = (rival, field.node()) else {
            return Ok(Accessor { name, meaning: plan.promise().into() });
        };
        let other = describe(program, Declaration::Method(rival));
        let message = match rival.owner() == owner {
            true => format!("cannot add the accessor `{name}`: `{other}` exists, and does something else"),
            false if is_above(&&rival) => {
                format!("cannot add the accessor `{name}`: it would take the place of `{other}`")
            }
            false => format!("cannot use `{name}` as the accessor: `{other}` would take its place"),
        };
        let problem =
            Problem::refusal(ProblemCode::NameClash, place, message).and_maybe_at(rival.node(), "declared here");
        Err(problem.hint("choose other names with --getter and --setter"))
    }
}

fn collides<'p>(program: &Program<'p>, field: ClassField<'p>, rival: Method<'p>, parameters: &[Type<'p>]) -> bool {
    let is_hidden = rival.visibility() == jrefactor_semantics::Visibility::Private
        && !program.is_subclass(rival.owner(), field.owner());
    let theirs = program.signature(rival).parameters.iter().map(|&it| program.erasure(it));
    !is_hidden && theirs.eq(parameters.iter().map(|&it| program.erasure(it)))
}
