//! The list that `--params` gives: `b, long a as count, int retries=3`.

use jrefactor_java::{Code, Kind, Node, token_spans};
use jrefactor_planning::steps::names::{self, describe};
use jrefactor_planning::steps::written_type::{WrittenType, is_variable_arity};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, formal_parameters};

/// A parameter of the new list.
pub struct Parameter<'p> {
    pub source: Source,
    pub name: String,
    /// Set if the parameter is new or gets another type.
    pub type_: Option<WrittenType<'p>>,
}

pub enum Source {
    /// By its position in the old list.
    Old(usize),
    /// With the value that calls pass. Only a parameter of variable arity can do without.
    New(Option<Code>),
}

impl Parameter<'_> {
    pub fn old_position(&self) -> Option<usize> {
        match self.source {
            Source::Old(position) => Some(position),
            Source::New(_) => None,
        }
    }
}

/// `[TYPE] NAME [as NAME] [= VALUE]`
struct Entry<'a> {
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
    let Entry { type_, name, new_name, value } = entry;
    let old = formal_parameters(node).enumerate().find(|(_, it)| it.name() == name).filter(|_| value.is_none());
    let has_dots = type_.as_ref().is_some_and(|code| code.kind() == Some(Kind::VarargsType));
    if old.is_none() && (type_.is_none() || new_name.is_some() || (value.is_none() && !has_dots)) {
        let present: Vec<String> = formal_parameters(node).map(|it| format!("`{}`", it.name())).collect();
        let method = describe(program, Declaration::Method(method));
        let problem = match value {
            Some(_) => invalid(format!("the new parameter `{name}` needs a type and just one name")),
            None if present.is_empty() => invalid(format!("`{method}` has no parameters")),
            None => invalid(format!("`{method}` has no parameter `{name}`, only {}", present.join(", "))),
        };
        return Err(problem.hint(format!("a new parameter has a type and a value for the calls, as in `int {name}=0`")));
    }
    let type_ = type_.map(|code| WrittenType::of_parameter(plan, node, &code)).transpose()?;
    let name = new_name.unwrap_or(name).to_owned();
    let Some((position, old)) = old else { return Ok(Parameter { source: Source::New(value), name, type_ }) };
    let differs = |written: &WrittenType<'p>| {
        written.type_ != program.type_of(old) || written.is_variable_arity != is_variable_arity(old)
    };
    Ok(Parameter { source: Source::Old(position), name, type_: type_.filter(differs) })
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
    // Neither a type nor a name holds `=`.
    let (head, value) = text.split_once('=').map_or((text, None), |(head, value)| (head, Some(value.trim())));
    let spans = token_spans(head).map_err(|_| malformed())?;
    let word = |span: &std::ops::Range<usize>| &head[span.clone()];
    let (name, new_name) = match spans.as_slice() {
        [.., name, keyword, new_name] if word(keyword) == "as" => (name, Some(word(new_name))),
        [.., name] => (name, None),
        [] => return Err(malformed()),
    };
    let written = Some(head[..name.start].trim()).filter(|it| !it.is_empty());
    let type_ = written.map(Code::parse_type).transpose().map_err(|_| malformed())?;
    [word(name)].into_iter().chain(new_name).try_for_each(names::check_name)?;
    let value = value.map(Code::parse_expression).transpose();
    let value = value.map_err(|error| Problem::bad_request(ProblemCode::InvalidExpression, error.message))?;
    Ok(Entry { type_, name: word(name), new_name, value })
}
