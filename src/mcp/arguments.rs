//! The arguments of a tool: how they are announced, and how they are read.

use jrefactor_problems::Failure;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

pub(super) struct Parameter {
    pub name: &'static str,
    pub shape: Shape,
    pub is_required: bool,
    pub description: &'static str,
}

pub(super) enum Shape {
    Text,
    /// A list of texts, or one alone.
    Texts,
    Count,
}

/// The JSON Schema of a tool's arguments.
pub(super) fn schema(parameters: &[&Parameter]) -> Map<String, Value> {
    let property = |parameter: &&Parameter| {
        let mut property = match parameter.shape {
            Shape::Text => json!({"type": "string"}),
            Shape::Texts => json!({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}),
            Shape::Count => json!({"type": "integer", "minimum": 0}),
        };
        property["description"] = parameter.description.into();
        (parameter.name, property)
    };
    let required = parameters.iter().filter(|parameter| parameter.is_required).map(|parameter| parameter.name);
    Map::from_iter([
        ("type".into(), "object".into()),
        ("properties".into(), parameters.iter().map(property).collect()),
        ("required".into(), required.collect()),
        ("additionalProperties".into(), false.into()),
    ])
}

pub(super) struct Arguments(Map<String, Value>);

impl Arguments {
    /// An unknown argument is an error: the caller would rely on what it was meant to do.
    pub fn new(given: Map<String, Value>, parameters: &[&Parameter]) -> Result<Arguments, Failure> {
        let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
        match given.keys().find(|name| !names.contains(&name.as_str())) {
            Some(name) => {
                Err(Failure::usage(format!("there is no argument `{name}`; this tool takes {}", names.join(", "))))
            }
            None => Ok(Arguments(given)),
        }
    }

    pub fn optional<T: DeserializeOwned>(&self, parameter: &Parameter) -> Result<Option<T>, Failure> {
        let value = self.0.get(parameter.name).cloned().unwrap_or_default();
        serde_json::from_value(value).map_err(|_| {
            let wanted = match parameter.shape {
                Shape::Text => "a string",
                Shape::Texts => "a string or a list of strings",
                Shape::Count => "a whole number that is not negative",
            };
            Failure::usage(format!("the argument `{}` must be {wanted}", parameter.name))
        })
    }

    pub fn texts(&self, parameter: &Parameter) -> Result<Vec<String>, Failure> {
        match self.0.get(parameter.name) {
            Some(Value::String(text)) => Ok(Vec::from_iter((!text.is_empty()).then(|| text.clone()))),
            _ => Ok(self.optional(parameter)?.unwrap_or_default()),
        }
    }

    pub fn text(&self, parameter: &Parameter) -> Result<String, Failure> {
        self.optional(parameter)?.ok_or_else(|| Failure::usage(format!("the argument `{}` is missing", parameter.name)))
    }
}
