//! The list that `--params` gives: `b, long a as count, $3, int retries=3`.

use jrefactor_java::{Code, Field, Node, token_spans};
use jrefactor_planning::steps::names::{self, describe};
use jrefactor_planning::steps::written_type::{WrittenType, is_variable_arity};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, formal_parameters};

use super::bundle::Bundle;
use super::hoisted::Hoisted;

/// A parameter of the new list.
pub struct Parameter<'p> {
    pub source: Source<'p>,
    pub name: String,
    /// Set if the parameter is new or gets another type.
    pub type_: Option<WrittenType<'p>>,
    /// Those of a new one.
    pub modifiers: Vec<Code>,
}

pub enum Source<'p> {
    /// By its position in the old list.
    Old(usize),
    /// With the value that calls pass. One of variable arity can do without, and so can one that nothing passes.
    New(Option<Code>),
    /// Calls pass the value of an expression that the method had.
    Hoisted(Hoisted<'p>),
    /// Calls pass an object that holds several of the old ones.
    Bundle(Bundle<'p>),
}

impl Parameter<'_> {
    pub fn old_position(&self) -> Option<usize> {
        match self.source {
            Source::Old(position) => Some(position),
            _ => None,
        }
    }

    /// The old parameters whose arguments it gets.
    pub fn old_positions(&self) -> &[usize] {
        match &self.source {
            Source::Old(position) => std::slice::from_ref(position),
            Source::Bundle(bundle) => &bundle.positions,
            Source::New(_) | Source::Hoisted(_) => &[],
        }
    }
}

/// `[ANNOTATION]... [TYPE] NAME [as NAME] [= VALUE]`
struct Entry<'a> {
    modifiers: Vec<Code>,
    type_: Option<Code>,
    name: &'a str,
    new_name: Option<&'a str>,
    value: Option<Code>,
}

pub fn unchanged<'p>(method: Node<'p>) -> Vec<Parameter<'p>> {
    let keep = |(position, node): (usize, Node<'p>)| Parameter {
        source: Source::Old(position),
        name: node.name().to_owned(),
        type_: None,
        modifiers: Vec::new(),
    };
    formal_parameters(method).enumerate().map(keep).collect()
}

pub fn read<'p>(
    plan: &mut Plan<'_, 'p>,
    method: Method<'p>,
    node: Node<'p>,
    list: &str,
) -> Planned<Vec<Parameter<'p>>> {
    let old: Vec<Node<'p>> = formal_parameters(node).collect();
    let mut parameters: Vec<Parameter<'p>> = Vec::new();
    for entry in entries(list)? {
        let parameter = interpret(plan, method, node, entry)?;
        if let Some(position) = parameter.old_position()
            && parameters.iter().any(|other| other.old_position() == Some(position))
        {
            return Err(invalid(format!("`{}` is listed twice", old[position].name())));
        }
        if parameters.iter().any(|other| other.name == parameter.name) {
            return Err(Problem::refusal(
                ProblemCode::NameClash,
                node,
                format!("two parameters would be called `{}`", parameter.name),
            ));
        }
        parameters.push(parameter);
    }
    let has_dots = |parameter: &&Parameter<'p>| match &parameter.type_ {
        Some(written) => written.is_variable_arity,
        None => parameter.old_position().is_some_and(|position| is_variable_arity(old[position])),
    };
    if let Some(Parameter { name, .. }) = parameters.iter().rev().skip(1).find(has_dots) {
        let problem = Problem::refusal(
            ProblemCode::VarargsNotLast,
            node,
            format!("`{name}` takes any number of arguments, so it must be last"),
        );
        return Err(problem.hint(format!("list it last, or give it an array type, as in `String[] {name}`")));
    }
    Ok(parameters)
}

fn interpret<'p>(
    plan: &mut Plan<'_, 'p>,
    method: Method<'p>,
    node: Node<'p>,
    entry: Entry<'_>,
) -> Planned<Parameter<'p>> {
    let program = plan.program();
    let Entry { modifiers, type_, name, new_name, value } = entry;
    let old = old_parameter(node, name).filter(|_| value.is_none());
    let name = old.map_or(name, |(_, old)| old.name());
    if old.is_some() && !modifiers.is_empty() {
        return Err(invalid(format!("`{name}` keeps the modifiers that it has: only a new parameter takes any")));
    }
    if old.is_none() && (type_.is_none() || new_name.is_some()) {
        let present: Vec<String> = formal_parameters(node).map(|it| format!("`{}`", it.name())).collect();
        let method = describe(program, Declaration::Method(method));
        let problem = match value {
            Some(_) => invalid(format!("the new parameter `{name}` needs a type and just one name")),
            None if present.is_empty() => invalid(format!("`{method}` has no parameters")),
            None => invalid(format!("`{method}` has no parameter `{name}`, only {}", present.join(", "))),
        };
        return Err(with_example(problem, name));
    }
    let type_ = type_.map(|code| WrittenType::of_parameter(plan, node, &code)).transpose()?;
    let name = new_name.unwrap_or(name).to_owned();
    let modifiers = modifiers.into_iter().map(|it| resolved(plan, node, it)).collect::<Planned<Vec<Code>>>()?;
    let Some((position, old)) = old else {
        return Ok(Parameter { source: Source::New(value), name, type_, modifiers });
    };
    let differs = |written: &WrittenType<'p>| {
        written.type_ != program.type_of(old) || written.is_variable_arity != is_variable_arity(old)
    };
    Ok(Parameter { source: Source::Old(position), name, type_: type_.filter(differs), modifiers })
}

/// A parameter and its index, by its name or as `$1`.
fn old_parameter<'p>(method: Node<'p>, name: &str) -> Option<(usize, Node<'p>)> {
    let all = || formal_parameters(method).enumerate();
    let by_position = || all().nth(name.strip_prefix('$')?.parse::<usize>().ok()?.checked_sub(1)?);
    all().find(|(_, it)| it.name() == name).or_else(by_position)
}

/// The same list, with each old parameter as `$1`.
pub fn by_position(method: Node<'_>, list: &str) -> Option<String> {
    let mut text = list.to_owned();
    for entry in entries(list).ok()?.iter().rev().filter(|entry| entry.value.is_none()) {
        let Some((index, _)) = old_parameter(method, entry.name) else { continue };
        // The name is a slice of the list.
        let start = entry.name.as_ptr().addr() - list.as_ptr().addr();
        text.replace_range(start..start + entry.name.len(), &format!("${}", index + 1));
    }
    Some(text)
}

/// A modifier whose name, if it has one, means what it would in the method.
fn resolved<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, modifier: Code) -> Planned<Code> {
    let Some(name) = modifier.get(Field::Type) else { return Ok(modifier) };
    let written = WrittenType::of_result(plan, method, name)?;
    Ok(modifier.with(Field::Type, written.spell(plan, written.type_)))
}

/// Checks that there is a value for each new parameter, if a call needs one.
pub fn check_values(parameters: &[Parameter<'_>], is_called: bool) -> Planned {
    let lacks_value = |it: &&Parameter<'_>| {
        matches!(it.source, Source::New(None)) && it.type_.as_ref().is_some_and(|it| !it.is_variable_arity)
    };
    match parameters.iter().find(lacks_value).filter(|_| is_called) {
        Some(Parameter { name, .. }) => {
            Err(with_example(invalid(format!("the calls need a value for the new parameter `{name}`")), name))
        }
        None => Ok(()),
    }
}

fn with_example(problem: Problem, name: &str) -> Problem {
    problem.hint(format!("a new parameter has a type and a value for the calls, as in `int {name}=0`"))
}

fn invalid(message: String) -> Problem {
    Problem::bad_request(ProblemCode::InvalidParameters, message)
}

/// A comma ends an entry only if what stands before it is one, since types and values have commas too.
fn entries(list: &str) -> Planned<Vec<Entry<'_>>> {
    let tokens = token_spans(list).map_err(|error| invalid(format!("cannot read `{list}`: {}", error.message)))?;
    if tokens.is_empty() {
        return Ok(Vec::new());
    }
    let commas = tokens.iter().filter(|&span| &list[span.clone()] == ",").map(|span| span.start);
    let (mut found, mut start, mut failure) = (Vec::new(), 0, None);
    for end in commas.chain([list.len()]) {
        match entry(list[start..end].trim()) {
            Ok(entry) => {
                found.push(entry);
                (start, failure) = (end + 1, None);
            }
            Err(problem) => failure = failure.or(Some(problem)),
        }
    }
    failure.map_or(Ok(found), Err)
}

fn entry(text: &str) -> Planned<Entry<'_>> {
    let malformed = || {
        let problem = invalid(format!("`{text}` is not a parameter"));
        problem.hint("write `name`, `old as new`, `Type name`, `Type old as new` or `Type name=value`")
    };
    let (head, value) = split_at_value(text);
    let spans = token_spans(head).map_err(|_| malformed())?;
    let word = |span: &std::ops::Range<usize>| &head[span.clone()];
    let (name, new_name) = match spans.as_slice() {
        [.., name, keyword, new_name] if word(keyword) == "as" => (name, Some(word(new_name))),
        [.., name] => (name, None),
        [] => return Err(malformed()),
    };
    let written = Some(head[..name.start].trim()).filter(|it| !it.is_empty());
    let (modifiers, type_) = written.map(|it| modifiers_and_type(it).ok_or_else(malformed)).transpose()?.unzip();
    [word(name)].into_iter().chain(new_name).try_for_each(names::check_name)?;
    let value = value.map(Code::parse_expression).transpose();
    let value = value.map_err(|error| Problem::bad_request(ProblemCode::InvalidExpression, error.message))?;
    Ok(Entry { modifiers: modifiers.unwrap_or_default(), type_, name: word(name), new_name, value })
}

/// Before the value, only the parentheses of an annotation hold a `=`.
fn split_at_value(text: &str) -> (&str, Option<&str>) {
    let is_balanced = |head: &str| {
        let tokens = token_spans(head).unwrap_or_default();
        let count = |mark: &str| tokens.iter().filter(|&span| &head[span.clone()] == mark).count();
        !tokens.is_empty() && count("(") == count(")")
    };
    let sign = text.match_indices('=').map(|(at, _)| at).find(|&at| is_balanced(&text[..at]));
    sign.map_or((text, None), |at| (&text[..at], Some(text[at + 1..].trim())))
}

fn modifiers_and_type(text: &str) -> Option<(Vec<Code>, Code)> {
    if let Ok(type_) = Code::parse_type(text) {
        return Some((Vec::new(), type_));
    }
    let lambda = Code::parse_expression(&format!("({text}\n x) -> 0")).ok()?;
    let [parameter] = lambda.get(Field::Parameters)?.children() else { return None };
    Some((parameter.get(Field::Modifiers)?.children().to_vec(), parameter.get(Field::Type)?.clone()))
}
