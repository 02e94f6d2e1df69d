//! The body of a library's method: from its `@InlineMe`, or from its source file.

use jrefactor_catalog::Subject;
use jrefactor_java::{Document, Draft, Field, FileId, Kind, Node, is_identifier};
use jrefactor_planning::Problem;
use jrefactor_planning::steps::names::describe;
use jrefactor_problems::{Failure, Lines, Place, ProblemCode};
use jrefactor_project::Snapshot;
use jrefactor_semantics::class_file::details::{MethodDetails, Replacement};
use jrefactor_semantics::{Arena, Class, Declaration, Method, Program, Type, formal_parameters, is_type_declaration};

use super::family;
use crate::places::located;
use crate::targets::Finder;

pub(super) struct Body {
    /// With its braces.
    pub text: String,
    /// What it calls each parameter, where that is known.
    pub names: Vec<Option<String>>,
    /// Whole declarations.
    pub imports: Vec<String>,
}

impl Body {
    pub fn of_replacement<'p>(program: &Program<'p>, method: Method<'p>, details: &MethodDetails) -> Option<Body> {
        let replacement = details.replacement.as_ref()?;
        let keyword = if program.signature(method).result == Type::Void { "" } else { "return " };
        let text = format!("{{ {keyword}{}; }}", replacement.expression.trim_end_matches(';'));
        let document = Document::parse(FileId(0), &format!("class C {{ void m() {text} }}")).ok()?;
        let mut names: Vec<_> = details.parameter_names.iter().map(|name| name.as_deref().map(String::from)).collect();
        if names.contains(&None) {
            // The replacement repeats the body, so it names the parameters in the order in which the code reads them.
            let used = parameters_in(program, method.owner(), replacement, document.ast().root())?;
            (used.len() == details.parameters_read.len()).then_some(())?;
            details.parameters_read.iter().zip(used).for_each(|(&index, name)| names[index] = Some(name.to_owned()));
        }
        let import =
            |kind: &str, path: &str| path.split('.').all(is_identifier).then(|| format!("import {kind}{path};"));
        let imports = replacement.imports.iter().map(|path| import("", path));
        let imports = imports.chain(replacement.static_imports.iter().map(|path| import("static ", path)));
        Some(Body { text, names, imports: imports.collect::<Option<_>>()? })
    }
}

/// The names in a replacement that can only be parameters, in order. `None` if that need not be the order of the code.
fn parameters_in<'a, 'p>(
    program: &Program<'p>,
    owner: Class<'p>,
    replacement: &Replacement,
    unit: Node<'a>,
) -> Option<Vec<&'a str>> {
    let is_declared = |name: &str| {
        let declares =
            |it: Node<'_>| it.kind().is_parameter() || matches!(it.kind(), Kind::Declarator | Kind::TypePattern);
        unit.descendants().any(|node| declares(node) && node.name() == name)
    };
    let is_imported = |name: &str| {
        replacement.imports.iter().chain(&replacement.static_imports).any(|it| it.rsplit('.').next() == Some(name))
    };
    let is_in_sight = |name: &str| {
        let is_member = |class: Class<'p>| {
            program.member_class(class, program.text(name)).is_ok()
                || program.member_field(class, program.text(name)).is_ok_and(|field| field.is_static())
        };
        let is_in = |package: &str| program.class_named(format!("{package}.{name}").trim_start_matches('.')).is_some();
        owner.and_enclosing().any(is_member) || is_in(owner.package()) || is_in("java.lang")
    };
    let starts_package = |node: Node<'_>| {
        let selection = node.parent().filter(|parent| parent.is(Kind::FieldAccess));
        selection.is_some_and(|it| {
            let dotted = format!("{}.{}", node.name(), it.name());
            program.has_package(program.text(&dotted)) || program.class_named(&dotted).is_some()
        })
    };
    let (mut names, mut captured) = (Vec::new(), 0);
    for node in unit.descendants().filter(|node| node.is(Kind::Name)) {
        let name = node.name();
        if !(names.contains(&name)
            || is_declared(name)
            || is_imported(name)
            || is_in_sight(name)
            || starts_package(node))
        {
            names.push(name);
            captured += usize::from(
                node.ancestors()
                    .any(|it| it.kind().is_function() || it.get(Field::Members).is_some() && it.is(Kind::New)),
            );
        }
    }
    // Compilers differ in the order in which they capture variables.
    (captured <= 1).then_some(names)
}

/// The real source file of a library's class.
pub(super) struct Source(Document);

impl Source {
    pub fn of<'p>(finder: Finder<'_, 'p>, class: Class<'p>) -> Result<Option<Source>, Failure> {
        let name = finder.program.class_file_name(class).unwrap_or_default();
        let Some((path, text)) = finder.project.library_source(name)? else { return Ok(None) };
        let document = Document::parse(FileId(0), &text).map_err(|error| {
            let problem = jrefactor_problems::Problem::bad_request(ProblemCode::SyntaxError, error.message);
            problem.at(Place::new(path, &Lines::new(&text), error.span))
        })?;
        Ok(Some(Source(document)))
    }

    pub fn body<'p>(&self, program: &Program<'p>, method: Method<'p>) -> Option<Body> {
        let unit = self.0.ast().root();
        let mut path: Vec<&str> = method.owner().and_enclosing().map(Class::name).collect();
        path.reverse();
        let class = path.into_iter().try_fold(unit, |holder, name| {
            holder.list(Field::Members).find(|&it| is_type_declaration(it) && it.name() == name)
        })?;
        let types: Vec<String> =
            program.signature(method).parameters.iter().map(|&it| simple_name(program, it)).collect();
        let is_it = |node: &Node<'_>| {
            let written = formal_parameters(*node).map(|parameter| self.type_of(parameter));
            node.is(Kind::Method) && node.name() == method.name() && written.eq(types.iter().cloned().map(Some))
        };
        let mut matches = class.list(Field::Members).filter(is_it);
        let declaration = matches.next().filter(|_| matches.next().is_none())?;
        Some(Body {
            text: self.block_of(declaration)?.to_owned(),
            names: formal_parameters(declaration).map(|it| Some(it.name().to_owned())).collect(),
            imports: unit.list(Field::Imports).filter_map(|it| self.text(it)).map(String::from).collect(),
        })
    }

    /// The last pair of braces in a method.
    fn block_of(&self, method: Node<'_>) -> Option<&str> {
        let text = self.text(method).filter(|_| method.get(Field::Body).is_some())?;
        let mut depth = 0;
        let opens_body = |span: &std::ops::Range<usize>| {
            depth += i32::from(&text[span.clone()] == "}") - i32::from(&text[span.clone()] == "{");
            depth == 0
        };
        Some(&text[jrefactor_java::token_spans(text).ok()?.into_iter().rev().find(opens_body)?.start..])
    }

    fn text(&self, node: Node<'_>) -> Option<&str> {
        self.0.text().get(self.0.span(node.id())?)
    }

    /// As [`simple_name`] has it.
    fn type_of(&self, node: Node<'_>) -> Option<String> {
        match node.kind() {
            Kind::Parameter => {
                Some(self.type_of(node.get(Field::Type)?)? + &"[]".repeat(node.list(Field::Dimensions).len()))
            }
            Kind::ArrayType | Kind::VarargsType => Some(self.type_of(node.get(Field::Element)?)? + "[]"),
            Kind::Parameterized | Kind::Annotated => self.type_of(node.get(Field::Base)?),
            Kind::Primitive => self.text(node).map(String::from),
            _ => Some(node.name().to_owned()),
        }
    }
}

/// A type without its package and type arguments, by the name that the library gives it.
fn simple_name<'p>(program: &Program<'p>, type_: Type<'p>) -> String {
    match (type_.component(), type_.class()) {
        (Some(component), _) => simple_name(program, component) + "[]",
        (_, Some(class)) => {
            let lent = program.class_file_name(class).filter(|_| class.node().is_some());
            lent.and_then(|name| name.rsplit(['/', '$']).next()).unwrap_or(class.name()).to_owned()
        }
        _ => type_.to_string(),
    }
}

/// Refuses a line that depends on the body of a lent method, unless that is known and understood.
pub(super) fn check(project: &Snapshot, subject: &Subject<'_>) -> Result<(), Failure> {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let finder = Finder { project, program: &program };
    let needing = subject.targets.iter().filter(|_| subject.is_inlined || subject.destination.is_some());
    let problem = needing.filter_map(|text| finder.candidates(text).ok()).find_map(|found| match found[..] {
        [Declaration::Method(method)] if subject.is_inlined || !method.is_static() => problem(finder, method),
        _ => None,
    });
    problem.map_or(Ok(()), |problem| Err(located(project, &Draft::new(project), problem).into()))
}

fn problem<'p>(finder: Finder<'_, 'p>, method: Method<'p>) -> Option<Problem> {
    let (program, node) = (finder.program, method.node().filter(|_| !method.is_abstract())?);
    let name = describe(program, Declaration::Method(method));
    let Some(body) = node.get(Field::Body) else {
        let message = format!("the body of `{name}` is not known: it has no @InlineMe that can be used, and no source");
        let hint = "put the library's sources jar beside its jar, or name it with --library-sources";
        return Some(Problem::wrong_target(node, message).hint(hint));
    };
    if let Some(unknown) = body.descendants().filter(|&it| matches!(program.resolve(it), Some(Err(_)))).last() {
        let message = format!("cannot tell what `{}` refers to in the body of `{name}`", unknown.name());
        return Some(Problem::refusal(ProblemCode::UnresolvedName, unknown, message).hint_at_classpath());
    }
    let message = format!("another class of the library may override `{name}`");
    family::has_unseen_overrider(finder, method).then(|| Problem::refusal(ProblemCode::Overridden, node, message))
}
