//! A type that the user wrote. Its names mean what they would in the method's own declaration.

use jrefactor_java::{Code, Field, Kind, Node, PrimitiveKeyword};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Primitive, Program, Substitution, Type, Wildcard};

use crate::{Plan, Planned, Problem};

pub struct WrittenType<'p> {
    /// An array if it is written with `...`.
    pub type_: Type<'p>,
    pub is_variable_arity: bool,
    /// As written, with the meaning of each name.
    code: Code,
}

/// Whether a parameter is written with `...`.
pub fn is_variable_arity(parameter: Node<'_>) -> bool {
    parameter.get(Field::Type).is_some_and(|written| written.is(Kind::VarargsType))
}

impl<'p> WrittenType<'p> {
    pub fn of_parameter(plan: &mut Plan<'_, 'p>, method: Node<'p>, code: &Code) -> Planned<Self> {
        let written = Self::read(plan, method, code)?;
        if written.type_ == Type::Void { Err(invalid("a parameter cannot be `void`")) } else { Ok(written) }
    }

    pub fn of_result(plan: &mut Plan<'_, 'p>, method: Node<'p>, code: &Code) -> Planned<Self> {
        let written = Self::read(plan, method, code)?;
        if written.is_variable_arity { Err(invalid("a result cannot be written with `...`")) } else { Ok(written) }
    }

    /// A type that the program has, if Java can spell it.
    pub fn of_type(plan: &mut Plan<'_, 'p>, type_: Type<'p>) -> Option<Self> {
        Some(WrittenType { type_, is_variable_arity: false, code: plan.type_code(type_)? })
    }

    /// As a variable's type. A simple name that is not in sight may be that of one of these classes.
    pub fn among(plan: &mut Plan<'_, 'p>, at: Node<'p>, code: &Code, classes: &[Class<'p>]) -> Planned<Self> {
        let name = code.get(Field::Base).unwrap_or(code);
        let is_unknown =
            name.kind() == Some(Kind::TypeName) && type_in_sight(plan.program(), at, name.name_text()).is_none();
        let class = classes.iter().find(|class| is_unknown && class.name() == name.name_text());
        match class.and_then(|class| class.qualified_name()).map(|it| Code::dotted_type(&it)) {
            Some(full) if name == code => Self::read(plan, at, &full),
            Some(full) => Self::read(plan, at, &code.clone().with(Field::Base, full)),
            None => Self::read(plan, at, code),
        }
    }

    fn read(plan: &mut Plan<'_, 'p>, method: Node<'p>, code: &Code) -> Planned<Self> {
        let is_variable_arity = code.kind() == Some(Kind::VarargsType);
        let (type_, code) = resolve(plan, method, code)?;
        Ok(WrittenType { type_, is_variable_arity, code })
    }

    /// The type as `member` of the family has it on a value of type `site`. It was written for the first of them.
    pub fn seen_from(
        &self,
        program: &Program<'p>,
        family: &[Method<'p>],
        site: Type<'p>,
        member: Method<'p>,
    ) -> Type<'p> {
        let method = family.first().copied().unwrap_or(member);
        let own = program.this_type(method.owner());
        let mut owners = family.iter().map(|it| it.owner());
        let shared = owners.find_map(|owner| Some((program.as_super(own, owner)?, program.as_super(site, owner)?)));
        let (from, to) = (program.signature(method).type_parameters, program.signature(member).type_parameters);
        if shared.is_some_and(|(_, seen)| program.is_raw(seen)) || from.len() != to.len() {
            return program.erasure(self.type_);
        }
        let of_class = shared.into_iter().filter_map(|(own, seen)| {
            Some(own.as_class_type()?.all_arguments().zip(seen.as_class_type()?.all_arguments()))
        });
        let of_class = of_class
            .flatten()
            .filter_map(|(own, seen)| if let Type::Variable(own) = own { Some((own, seen)) } else { None });
        let of_method = from.iter().copied().zip(to.iter().copied().map(Type::Variable));
        program.substitute(self.type_, &of_class.chain(of_method).collect::<Substitution<'p>>())
    }

    /// The type in the declaration of a member of the family.
    pub fn in_member(&self, program: &Program<'p>, family: &[Method<'p>], member: Method<'p>) -> Type<'p> {
        self.seen_from(program, family, program.this_type(member.owner()), member)
    }

    /// `seen` is this type after substitution.
    pub fn spell(&self, plan: &mut Plan<'_, 'p>, seen: Type<'p>) -> Code {
        let code = match seen.component().filter(|_| self.is_variable_arity) {
            _ if seen == self.type_ => None,
            Some(element) => plan.type_code(element).map(|it| Code::of(Kind::VarargsType).with(Field::Element, it)),
            None => plan.type_code(seen),
        };
        code.unwrap_or_else(|| self.code.clone())
    }
}

fn invalid(message: &str) -> Problem {
    Problem::bad_request(ProblemCode::InvalidType, message)
}

const PRIMITIVES: [(PrimitiveKeyword, Primitive); 8] = [
    (PrimitiveKeyword::Boolean, Primitive::Boolean),
    (PrimitiveKeyword::Byte, Primitive::Byte),
    (PrimitiveKeyword::Short, Primitive::Short),
    (PrimitiveKeyword::Char, Primitive::Char),
    (PrimitiveKeyword::Int, Primitive::Int),
    (PrimitiveKeyword::Long, Primitive::Long),
    (PrimitiveKeyword::Float, Primitive::Float),
    (PrimitiveKeyword::Double, Primitive::Double),
];

fn resolve<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, code: &Code) -> Planned<(Type<'p>, Code)> {
    let program = plan.program();
    let malformed = || invalid("a type has `void`, `...` or a primitive type where Java allows none");
    let mut part = |field: Field| {
        let (type_, inner) = jrefactor_java::deeper(|| resolve(plan, method, code.get(field).ok_or_else(malformed)?))?;
        if type_ == Type::Void { Err(malformed()) } else { Ok((type_, code.clone().with(field, inner))) }
    };
    match code.kind() {
        Some(Kind::Primitive) => {
            let found = PRIMITIVES.iter().find(|(keyword, _)| *code == Code::primitive(*keyword));
            Ok((found.map_or(Type::Void, |&(_, primitive)| Type::Primitive(primitive)), code.clone()))
        }
        Some(Kind::ArrayType | Kind::VarargsType) => {
            part(Field::Element).map(|(it, code)| (program.array_of(it), code))
        }
        Some(Kind::Annotated) => part(Field::Base),
        Some(Kind::Wildcard) => Ok((program.wildcard(Wildcard::Unbounded), code.clone())),
        Some(Kind::ExtendsWildcard) => {
            part(Field::Bound).map(|(it, code)| (program.wildcard(Wildcard::Extends(it)), code))
        }
        Some(Kind::SuperWildcard) => part(Field::Bound).map(|(it, code)| (program.wildcard(Wildcard::Super(it)), code)),
        Some(Kind::Parameterized) => {
            let (base, code) = part(Field::Base)?;
            let written = code.get(Field::TypeArguments).map_or(&[][..], Code::children);
            let arguments = written.iter().map(|it| resolve(plan, method, it)).collect::<Planned<Vec<_>>>()?;
            let (types, arguments): (Vec<Type<'p>>, Vec<Code>) = arguments.into_iter().unzip();
            let fits = |class: &Class<'p>| class.is_missing() || program.type_parameters(*class).len() == types.len();
            let class = base
                .class()
                .filter(fits)
                .ok_or_else(|| invalid(&format!("`{base}` does not take {} type arguments", types.len())))?;
            if types.is_empty() || types.iter().any(|&it| it.is_primitive() || it == Type::Void) {
                return Err(malformed());
            }
            Ok((program.parameterized(class, &types), code.with(Field::TypeArguments, arguments)))
        }
        _ => resolve_name(plan, method, code),
    }
}

fn resolve_name<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, code: &Code) -> Planned<(Type<'p>, Code)> {
    let program = plan.program();
    let mut parts: Vec<&str> =
        std::iter::successors(Some(code), |it| it.get(Field::Qualifier)).map(Code::name_text).collect();
    parts.reverse();
    let dotted = parts.join(".");
    let unknown = || {
        let problem =
            Problem::refusal(ProblemCode::UnknownType, method, format!("there is no type `{dotted}` in sight here"));
        problem.hint("write its qualified name, or give its jar with --classpath")
    };
    let (declaration, marked) = match type_in_sight(program, method, parts[0]) {
        Some(first) => {
            let member = |outer: Declaration<'p>, name: &&str| match outer {
                Declaration::Class(class) => {
                    program.member_class(class, program.text(name)).ok().map(Declaration::Class)
                }
                _ => None,
            };
            let head = plan.denoting(first, Code::type_name(None, parts[0]));
            let marked = parts[1..].iter().fold(head, |qualifier, &name| Code::type_name(Some(qualifier), name));
            (parts[1..].iter().try_fold(first, member).ok_or_else(unknown)?, marked)
        }
        None => {
            let class = Declaration::Class(program.class_named(&dotted).ok_or_else(unknown)?);
            (class, plan.denoting(class, code.clone()))
        }
    };
    match declaration {
        Declaration::Class(class) => Ok((program.raw_type(class), marked)),
        Declaration::TypeParameter(variable) => Ok((Type::Variable(variable), marked)),
        _ => Err(unknown()),
    }
}

/// What a simple name denotes in the method; failing that, the project's only top-level type of the name.
pub fn type_in_sight<'p>(program: &Program<'p>, method: Node<'p>, name: &str) -> Option<Declaration<'p>> {
    let (name, sources) = (program.text(name), program.sources());
    if let Ok(binding) = program.lookup_type(method.get(Field::Parameters).unwrap_or(method), name) {
        return Some(binding.declaration);
    }
    let files = sources.files().into_iter().filter(|&file| sources.file_stem(file) == name);
    let mut nodes =
        files.filter_map(|file| sources.ast(file)?.root().list(Field::Members).find(|it| it.name() == name));
    nodes.next().filter(|_| nodes.next().is_none()).and_then(|node| program.class_of(node)).map(Declaration::Class)
}
