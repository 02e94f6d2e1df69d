//! The supertype that members go to, which may be one that is still to be made.

use jrefactor_java::{Kind, Node, NodeRef};
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::type_arguments::{replace_types, written_type};
use jrefactor_planning::steps::{hierarchy, overriding};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Substitution, Type, TypeVariable};

#[derive(Clone)]
pub struct Destination<'p> {
    pub name: String,
    pub is_interface: bool,
    /// The class whose members it has so far: itself, or the superclass of a new one.
    pub base: Class<'p>,
    /// Its type parameters. For a new class they are those that its own are modelled on.
    pub parameters: Vec<TypeVariable<'p>>,
    /// For a new class, its direct subclasses with the type arguments that each gives it.
    pub heirs: Vec<(Class<'p>, Vec<Type<'p>>)>,
}

impl<'p> Destination<'p> {
    pub fn existing(program: &Program<'p>, class: Class<'p>) -> Self {
        let (name, parameters) = (class.to_string(), program.type_parameters(class).to_vec());
        Destination { name, is_interface: class.is_interface(), base: class, parameters, heirs: Vec::new() }
    }

    pub fn is_new(&self) -> bool {
        !self.heirs.is_empty()
    }

    /// Whether it is this class or is below it.
    pub fn has_members_of(&self, program: &Program<'p>, class: Class<'p>) -> bool {
        program.is_subclass(self.base, class)
    }

    /// Whether it is below this class.
    pub fn inherits_from(&self, program: &Program<'p>, class: Class<'p>) -> bool {
        self.has_members_of(program, class) && (self.is_new() || class != self.base)
    }

    /// Whether it is serializable so far.
    pub fn is_serializable(&self, program: &Program<'p>) -> bool {
        program.class_named("java.io.Serializable").is_some_and(|marker| self.has_members_of(program, marker))
    }

    /// A subclass, and the classes between it and the destination.
    pub fn way_from(&self, program: &Program<'p>, class: Class<'p>) -> Vec<Class<'p>> {
        let lineage = std::iter::successors(Some(class), |&it| program.superclass(it));
        lineage.take_while(|&it| it != self.base && program.is_subclass(it, self.base)).collect()
    }

    /// Its own declaration of a method that a subclass overrides or hides.
    pub fn declaration_of(&self, program: &Program<'p>, method: Method<'p>) -> Option<Method<'p>> {
        let own = program.declared_methods_named(self.base, method.name()).iter().copied();
        own.filter(|_| !self.is_new()).find(|&other| program.redeclares(method, other))
    }

    /// The method that it has, and whose calls run this method of a subclass.
    pub fn version_of(&self, program: &Program<'p>, method: Method<'p>, class: Class<'p>) -> Option<Method<'p>> {
        let mut members = program.member_methods(self.base, method.name()).iter().copied();
        members.find(|&other| {
            hierarchy::is_virtual(other) && overriding::override_in(program, class, other) == Some(method)
        })
    }

    /// The type arguments that a subclass gives it; none if it extends the raw class.
    pub fn arguments_of(&self, program: &Program<'p>, class: Class<'p>) -> Vec<Type<'p>> {
        match self.heirs.iter().find(|heir| heir.0 == class) {
            Some((_, arguments)) => arguments.clone(),
            None if self.is_new() => Vec::new(),
            None => program.as_super(program.this_type(class), self.base).map_or(&[][..], Type::arguments).to_vec(),
        }
    }

    /// Its type parameter that stands for a subclass's type, if that depends on type variables. A fixed type stays.
    pub fn parameter_for(&self, program: &Program<'p>, class: Class<'p>, type_: Type<'p>) -> Option<Type<'p>> {
        let is_generic = type_.any(&mut |part| matches!(part, Type::Variable(_)));
        let index = self.arguments_of(program, class).iter().position(|&argument| is_generic && argument == type_)?;
        self.parameters.get(index).copied().map(Type::Variable)
    }

    /// A type of a subclass, with its type variables as the destination calls them.
    pub fn lift(&self, program: &Program<'p>, class: Class<'p>, type_: Type<'p>) -> Type<'p> {
        let pairs = self.arguments_of(program, class).into_iter().zip(&self.parameters);
        let renaming = pairs.filter_map(|(argument, &parameter)| match argument {
            Type::Variable(variable) => Some((variable, Type::Variable(parameter))),
            _ => None,
        });
        program.substitute(type_, &renaming.collect::<Substitution<'p>>())
    }

    /// Writes its type parameters in code that comes from a subclass.
    pub fn rewrite_types(&self, plan: &mut Plan<'_, 'p>, class: Class<'p>, code: NodeRef) -> Planned {
        let program = plan.program();
        replace_types(plan, code, |type_| self.parameter_for(program, class, type_).filter(|&it| it != type_))
    }

    /// The problem if some code of a subclass names a type parameter of that class which the destination lacks.
    pub fn missing_type_parameter(&self, program: &Program<'p>, class: Class<'p>, code: Node<'p>) -> Option<Problem> {
        let mut nodes = code.descendants();
        while let Some(node) = nodes.next() {
            match written_type(program, node) {
                Some(type_) if self.parameter_for(program, class, type_).is_some() => nodes.skip_children(),
                Some(Type::Variable(variable)) if program.type_parameters(class).contains(&variable) => {
                    let message =
                        format!("`{}` has no type parameter for `{class}`'s `{}`", self.name, variable.name());
                    return Some(Problem::refusal(ProblemCode::NeedsSubclass, node, message));
                }
                _ => {}
            }
        }
        None
    }

    /// The problem if it cannot declare such a member.
    pub fn misfit(&self, program: &Program<'p>, member: Member<'p>) -> Option<Problem> {
        let (name, modifiers) = (member.describe(program), member.declaration.modifiers()?);
        let rival = match member.method() {
            Some(method) => {
                let rival = self.declaration_of(program, method).filter(|it| !it.is_abstract() || method.is_abstract());
                rival.map(Declaration::Method)
            }
            None => program.declared_field(self.base, member.declaration.name()).map(Declaration::Field),
        };
        if let Some(rival) = rival.filter(|_| !self.is_new()) {
            return Some(self.clash(member.node, &name, rival));
        }
        let reason = match member.method() {
            _ if !self.is_interface || (modifiers.is_static && !self.is_new()) => return None,
            None if modifiers.is_static && modifiers.is_final && member.initializer().is_some() => return None,
            None => "is not static and final with a value",
            Some(_) if modifiers.is_synchronized => "is synchronized",
            Some(_) if member.node.has_modifier(Kind::Native) => "is native",
            Some(_) => return None,
        };
        Some(Problem::wrong_target(member.node, format!("`{name}` {reason}, so an interface cannot declare it")))
    }

    /// The problem that it has a member like this one already.
    pub fn clash(&self, member: Node<'p>, name: &str, rival: Declaration<'p>) -> Problem {
        let message = format!("`{}` has its own version of `{name}`", self.name);
        Problem::refusal(ProblemCode::NameClash, member, message).and_maybe_at(rival.node(), "declared here")
    }
}
