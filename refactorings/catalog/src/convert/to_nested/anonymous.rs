//! The header and the constructor that an anonymous class leaves to the compiler (JLS 15.9.5).

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::nesting::carried::Carried;
use jrefactor_planning::steps::nesting::handover::Handover;
use jrefactor_planning::steps::nesting::{constructors, outer};
use jrefactor_planning::steps::{construction, temporaries, variable_names};
use jrefactor_planning::{Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Type, formal_parameters};

pub struct Anonymous<'p> {
    creation: Node<'p>,
    supertype: Type<'p>,
    /// That of the superclass, unless it is an interface that is named.
    constructor: Option<Method<'p>>,
    /// With a name for each. The superclass's outer instance comes first, if the creation names one.
    parameters: Vec<(Type<'p>, String)>,
    thrown: Vec<Type<'p>>,
    pub is_variable_arity: bool,
}

impl<'p> Anonymous<'p> {
    pub fn of(program: &Program<'p>, class: Class<'p>, creation: Node<'p>) -> Planned<Self> {
        let unknown = |what: &str| {
            Problem::refusal(ProblemCode::UnknownType, creation, format!("cannot tell {what}")).hint_at_classpath()
        };
        let supertype = program.direct_supertypes(class).last().copied();
        let Some((supertype, base)) = supertype.and_then(|it| Some((it, it.class().filter(|it| !it.is_missing())?)))
        else {
            return Err(unknown("whether this extends a class or implements an interface"));
        };
        let (parameters, thrown) = (Vec::new(), Vec::new());
        let mut anonymous =
            Anonymous { creation, supertype, constructor: None, parameters, thrown, is_variable_arity: false };
        if let Some(outer) = creation.get(Field::Outer) {
            let type_ = temporaries::nameable(program, program.type_of(outer));
            anonymous.parameters.push((type_, temporaries::name_for_type(type_)));
        }
        if !base.is_interface() {
            let call = program.invocation(creation).map_err(|_| unknown("which constructor this calls"))?;
            let mut names = call.method.node().into_iter().flat_map(formal_parameters).map(|it| it.name().to_owned());
            let mut arguments = creation.list(Field::Arguments);
            for &type_ in call.parameters {
                let after_argument = arguments.next().map(|it| temporaries::name_for(it, type_));
                let name = names.next().or(after_argument).unwrap_or_else(|| temporaries::name_for_type(type_));
                anonymous.parameters.push((temporaries::nameable(program, type_), name));
            }
            (anonymous.constructor, anonymous.is_variable_arity) = (Some(call.method), call.is_variable_arity);
            anonymous.thrown.extend(call.thrown.iter().filter(|&&it| program.is_checked(it).is_possible()));
        }
        for code in construction::initializers(class) {
            let running = code.get(Field::Initializer).or(code.get(Field::Body)).unwrap_or(code);
            for type_ in program.checked_exceptions(running) {
                if type_ == Type::Unknown {
                    return Err(unknown("what its initialisers throw"));
                }
                if !anonymous.thrown.iter().any(|&it| program.is_subtype(type_, it).is_yes()) {
                    anonymous.thrown.push(type_);
                }
            }
        }
        Ok(anonymous)
    }

    /// The types that the header and the constructor name.
    pub fn types(&self) -> Vec<Type<'p>> {
        self.parameters.iter().map(|it| it.0).chain(self.thrown.iter().copied()).chain([self.supertype]).collect()
    }

    fn spell(&self, plan: &mut Plan<'_, 'p>, carried: &Carried<'p>, type_: Type<'p>) -> Planned<Code> {
        carried.spell(plan, type_).ok_or_else(|| {
            let message = format!("the class would have to name `{type_}`, which Java cannot write");
            Problem::refusal(ProblemCode::UnnameableType, self.creation, message)
        })
    }

    /// The class, which takes the members out of the creation.
    pub fn declaration(&self, plan: &mut Plan<'_, 'p>, carried: &Carried<'p>, name: &str) -> Planned<Code> {
        // The braces of `new HashMap<>() {{ … }}` would not suit a class that gains a constructor.
        let members =
            self.creation.get(Field::Members).map(|list| match list.children().all(|it| it.is(Kind::Initializer)) {
                true => Code::list(list.children().map(Code::moved)),
                false => Code::moved(list),
            });
        let class = Code::of(Kind::Class).with(Field::Name, name).with_optional(Field::Members, members);
        let is_complete = |written: &Node<'p>| {
            self.creation.get(Field::Outer).is_none()
                && written.get(Field::TypeArguments).is_none_or(|list| !list.is_empty())
                && !self.supertype.as_class_type().and_then(|it| it.outer).is_some_and(|it| carried.is_in(it))
        };
        let supertype = match self.creation.get(Field::Type).filter(is_complete) {
            Some(written) if self.supertype.is_lang("Object") && !written.is(Kind::Annotated) => return Ok(class),
            Some(written) => Code::moved(written),
            None => self.spell(plan, carried, self.supertype)?,
        };
        Ok(match self.constructor {
            Some(_) => class.with(Field::Superclass, supertype),
            None => class.with(Field::Interfaces, vec![supertype]),
        })
    }

    /// Adds the constructor, unless the default one does the same.
    pub fn add_constructor(
        &self,
        plan: &mut Plan<'_, 'p>,
        carried: &Carried<'p>,
        handover: &Handover<'p>,
        class: NodeRef,
    ) -> Planned {
        if self.parameters.is_empty() && self.thrown.is_empty() {
            return Ok(());
        }
        let (mut names, mut parameters, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (type_, wanted)) in self.parameters.iter().enumerate() {
            let is_taken = |name: &str| names.iter().any(|it| it == name) || handover.is_taken(plan.program(), name);
            let (name, promise) = (variable_names::unused(wanted, is_taken), plan.promise());
            let written = match type_
                .component()
                .filter(|_| self.is_variable_arity && index + 1 == self.parameters.len())
            {
                Some(element) => Code::of(Kind::VarargsType).with(Field::Element, self.spell(plan, carried, element)?),
                None => self.spell(plan, carried, *type_)?,
            };
            parameters.push(plan.declaring(promise, Code::parameter(written, name.as_str())));
            arguments.push(plan.denoting(promise, Code::name(name.as_str())));
            names.push(name);
        }
        let thrown = self.thrown.iter().map(|&it| self.spell(plan, carried, it)).collect::<Planned<Vec<Code>>>()?;
        let call = self.constructor.filter(|_| !arguments.is_empty()).map(|callee| {
            let outer = self.creation.get(Field::Outer).map(|_| arguments.remove(0));
            let call = Code::of(Kind::SuperCall).with_optional(Field::Outer, outer).with(Field::Arguments, arguments);
            Code::statement(plan.denoting(Declaration::Method(callee), call))
        });
        let constructor = Code::of(Kind::Constructor).with(Field::Parameters, parameters).with(Field::Throws, thrown);
        constructors::add(plan, class, constructor.with(Field::Body, Code::list(call)));
        Ok(())
    }

    /// Puts a creation of the member in the place of the old one, and returns it.
    pub fn replace_creation(
        &self,
        plan: &mut Plan<'_, 'p>,
        carried: &Carried<'p>,
        class: Promise,
        name: &str,
    ) -> NodeRef {
        let (mut type_, type_arguments) = (plan.denoting(class, Code::type_name(None, name)), carried.arguments(plan));
        if !type_arguments.is_empty() {
            type_ = Code::of(Kind::Parameterized).with(Field::Base, type_).with(Field::TypeArguments, type_arguments);
        }
        let arguments = self.creation.get(Field::Arguments);
        if let Some((written, list)) = self.creation.get(Field::Outer).zip(arguments) {
            let instance = outer::not_null(plan, written, Code::moved(written));
            plan.insert(Place::First(list.into()), instance);
        }
        let creation =
            Code::of(Kind::New).with(Field::Type, type_).with_optional(Field::Arguments, arguments.map(Code::moved));
        plan.replace(self.creation, creation)
    }
}
