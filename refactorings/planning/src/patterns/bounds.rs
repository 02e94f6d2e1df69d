//! `--where '$c: java.util.Collection'`: a bound on the type of what a hole holds.

use std::ops::Range;

use jrefactor_java::{Code, Document, Field, FileId, Kind, Node, NodeId, Syntax, deeper};
use jrefactor_problems::{Lines, Place, Problem, ProblemCode};
use jrefactor_semantics::{Answer, Class, Declaration, Primitive, Program, Type, Wildcard, dotted_name};

use super::names::{class_written, is_named, plain_name};
use super::template::{Template, only};

pub(super) struct Bound {
    pub hole: String,
    document: Document,
    written: NodeId,
    /// That of the type, in the option's text.
    place: Place,
}

impl Bound {
    pub fn read(text: &str, pattern: &Template) -> Result<Bound, Problem> {
        let place = |span: Range<usize>| {
            let (part, start) = (&text[span.clone()], span.start);
            let start = start + part.len() - part.trim_start().len();
            Place::new("--where", &Lines::new(text), start..start + part.trim().len())
        };
        let fault = |span, message: String| Problem::bad_request(ProblemCode::BadPattern, message).at(place(span));
        let Some(colon) = text.find(':') else {
            let message = "expected a hole, a colon and a type, as in `$c: java.util.Collection`";
            return Err(fault(0..text.len(), message.to_owned()));
        };
        let (name, type_) = (text[..colon].trim(), &text[colon + 1..]);
        match pattern.hole(name) {
            None => return Err(fault(0..colon, format!("the pattern has no hole `{name}`"))),
            Some(hole) if hole.is_statement() || hole.node.is(Kind::ElementValue) => {
                return Err(fault(0..colon, format!("what `{name}` holds has no type")));
            }
            Some(_) => {}
        }
        let span = colon + 1..text.len();
        let message = if type_.trim().is_empty() {
            "expected a type".into()
        } else {
            format!("`{}` is not the type of a value", type_.trim())
        };
        let (document, written) = parse_type(type_).ok_or_else(|| fault(span.clone(), message))?;
        Ok(Bound { hole: name.to_owned(), document, written, place: place(span) })
    }

    fn written(&self) -> Node<'_> {
        self.document.ast().node(self.written)
    }

    /// A plain class need not be on the classpath, since imports name it. One that no file mentions is a slip.
    pub fn check(&self, program: &Program<'_>) -> Result<(), Problem> {
        let written = self.written();
        let is_mentioned =
            || plain_name(written).is_some() && !program.sources().files_mentioning(&[written.name()]).is_empty();
        if type_written(program, written).is_some() || is_mentioned() {
            return Ok(());
        }
        let problem = Problem::bad_request(ProblemCode::NoSuchTarget, "there is no such type").at(self.place.clone());
        Err(problem.hint("write each class with its package, and give its jar with --classpath"))
    }

    /// Whether an expression, a type or the name of a variable is within the bound. Nothing is boxed or widened.
    pub fn admits<'p>(&self, program: &Program<'p>, code: Node<'p>) -> Answer {
        let typed = if code.is(Kind::Text) { code.parent().unwrap_or(code) } else { code };
        if typed.kind().is_expression() && program.names_type_or_package(typed) {
            return Answer::No;
        }
        let actual = program.standalone_type(typed);
        if actual == Type::Unknown {
            return Answer::Unknown;
        }
        if self.class_among(program, actual).is_some() {
            return Answer::Yes;
        }
        let is_final = |bound: Type<'p>| bound.class().is_some_and(|class| class.modifiers().is_final);
        match type_written(program, self.written()) {
            Some(bound) if bound == actual => Answer::Yes,
            _ if actual.is_primitive() || actual == Type::Void => Answer::No,
            Some(bound)
                if bound.is_primitive() || (is_final(bound) && actual.class().is_some_and(Class::is_missing)) =>
            {
                Answer::No
            }
            Some(bound) => program.is_subtype(actual, bound),
            None if classes_of(program, actual).all(|class| !class.is_missing()) => Answer::No,
            None => Answer::Unknown,
        }
    }

    /// Whether a call on a value within the bound is to a method of the bound, or to one that overrides that:
    /// `remove(int)` of a list is not `remove` of a collection.
    pub fn has_method_of<'p>(&self, program: &Program<'p>, call: Node<'p>) -> Answer {
        let Some(site) = call.get(Field::Receiver).map(|receiver| program.type_of(receiver)) else { return Answer::No };
        let class = self.class_among(program, site).or_else(|| type_written(program, self.written())?.class());
        let methods = class.map_or(&[][..], |class| program.member_methods(class, call.name()));
        let called = match program.referent(call) {
            _ if methods.is_empty() || site.class() == class => return Answer::Yes,
            Some(Declaration::Method(called)) => called,
            _ => return Answer::Unknown,
        };
        let is_alike = |&method| {
            called == method
                || program.overrides(called, method)
                || program
                    .is_override_equivalent(program.signature_in(site, called), program.signature_in(site, method))
        };
        if methods.iter().any(is_alike) { Answer::Yes } else { Answer::No }
    }

    /// The supertype that a bound without type arguments names. Going by names also finds a class that is missing,
    /// or that two modules have.
    fn class_among<'p>(&self, program: &Program<'p>, type_: Type<'p>) -> Option<Class<'p>> {
        let name = plain_name(self.written())?;
        classes_of(program, type_).find(|&class| is_named(program, class, &name))
    }
}

/// All classes that a value of the type is an instance of.
fn classes_of<'p>(program: &Program<'p>, type_: Type<'p>) -> impl Iterator<Item = Class<'p>> {
    let parts = program.without_variables(type_).parts().to_vec();
    let classes = parts.into_iter().filter_map(|part| program.erasure(part).class());
    classes.flat_map(|class| program.class_and_ancestors(class))
}

fn parse_type(text: &str) -> Option<(Document, NodeId)> {
    // Its own frame is no part of a type.
    Code::parse_type(text).ok()?;
    let document = Document::parse(FileId(u32::MAX), &format!("class C {{ {text}\n f; }}")).ok()?;
    let written = only(only(document.ast().root(), Field::Members)?, Field::Members)?.get(Field::Type)?;
    let is_odd = |part: Node<'_>| {
        part.name().starts_with('$')
            || part.is(Kind::Annotation)
            || (part.is(Kind::Primitive) && primitive_written(part).is_none())
            || (part.is(Kind::Parameterized) && part.list(Field::TypeArguments).len() == 0)
    };
    let id = Some(written.id()).filter(|_| !written.descendants().any(is_odd))?;
    Some((document, id))
}

fn primitive_written(written: Node<'_>) -> Option<Primitive> {
    use jrefactor_java::PrimitiveKeyword::*;
    let Syntax::Primitive { keyword } = written.syntax() else { return None };
    Some(match keyword {
        Boolean => Primitive::Boolean,
        Byte => Primitive::Byte,
        Short => Primitive::Short,
        Char => Primitive::Char,
        Int => Primitive::Int,
        Long => Primitive::Long,
        Float => Primitive::Float,
        Double => Primitive::Double,
        Void => return None,
    })
}

/// `None` unless all its classes are known, and have the right number of type arguments.
fn type_written<'p>(program: &Program<'p>, written: Node<'_>) -> Option<Type<'p>> {
    let part = |node: Node<'_>| deeper(|| type_written(program, node));
    Some(match written.syntax() {
        Syntax::Primitive { .. } => Type::Primitive(primitive_written(written)?),
        Syntax::ArrayType { element, .. } => program.array_of(part(element)?),
        Syntax::Wildcard => program.wildcard(Wildcard::Unbounded),
        Syntax::ExtendsWildcard { bound } => program.wildcard(Wildcard::Extends(part(bound)?)),
        Syntax::SuperWildcard { bound } => program.wildcard(Wildcard::Super(part(bound)?)),
        Syntax::Parameterized { base, type_arguments } => {
            let class = part(base)?.class().filter(|&it| program.type_parameters(it).len() == type_arguments.len())?;
            let arguments = type_arguments.children().map(|it| part(it).filter(|type_| !type_.is_primitive()));
            program.parameterized(class, &arguments.collect::<Option<Vec<_>>>()?)
        }
        _ => program.raw_type(class_written(program, &dotted_name(written))?),
    })
}
