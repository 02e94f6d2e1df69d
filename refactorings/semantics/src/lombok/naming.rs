//! How Lombok makes the names of methods from that of a field.

use jrefactor_java::{Field, Node, PrimitiveKeyword, Syntax};

use super::annotations::{content, element, elements, flag};
use super::holder;
use crate::program::Program;

/// Plurals that no ending explains, as the last word of a name. An empty singular means that there is none.
const WORDS: &str = "aliases:alias alias: analyses:analysis axes: bases:base buses:bus children:child crises:crisis \
    diagnoses:diagnosis hives:hive indices:index leaves:leaf lice:louse matrices:matrix men:man mice:mouse \
    minutiae:minutia moves:move movies:movie news: octopodes:octopus prognoses:prognosis quizzes:quiz saves:save \
    series: sexes:sex shoes:shoe species: statuses:status synopses:synopsis testes:testis theses:thesis \
    vertices:vertex women:woman zombies:zombie";

/// The first that fits counts.
const ENDINGS: &str = "axes:axe quies:quy ies:y oes:o tives:tive sses:ss ches:ch shes:sh xes:x lves:lf rves:rf";

pub(super) fn singular(plural: &str) -> Option<String> {
    let pairs = |table: &'static str| table.split_whitespace().filter_map(|pair| pair.split_once(':'));
    let last_word = plural.rfind(char::is_uppercase).unwrap_or(0);
    let (start, word) = plural.split_at(last_word);
    if let Some((_, one)) = pairs(WORDS).find(|(many, _)| many.eq_ignore_ascii_case(word)) {
        let is_capital = word.starts_with(char::is_uppercase);
        return (!one.is_empty()).then(|| if is_capital { format!("{start}{}", capitalized(one)) } else { one.into() });
    }
    let regular = pairs(ENDINGS).find_map(|(many, one)| Some(format!("{}{one}", plural.strip_suffix(many)?)));
    let has_none = ["us", "is", "ves", "ss"].iter().any(|ending| plural.ends_with(ending));
    regular.or_else(|| plural.strip_suffix('s').filter(|_| !has_none).map(str::to_owned))
}

pub(super) fn capitalized(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn without_prefix(name: &str, prefix: &str) -> Option<String> {
    if prefix.is_empty() {
        return Some(name.to_owned());
    }
    let mut rest = name.strip_prefix(prefix)?.chars();
    let first = rest.next().filter(|it| !(it.is_lowercase() && prefix.ends_with(char::is_alphabetic)))?;
    Some(first.to_lowercase().chain(rest).collect())
}

fn is_boolean(variable: Node<'_>) -> bool {
    let written = holder(variable).get(Field::Type).map(Node::syntax);
    matches!(written, Some(Syntax::Primitive { keyword: PrimitiveKeyword::Boolean }))
        && variable.list(Field::Dimensions).len() == 0
}

impl<'p> Program<'p> {
    /// The nearest `@Accessors` around a field that sets an element.
    fn accessors_setting(&self, variable: Node<'p>, name: &str) -> Option<Node<'p>> {
        let annotations = variable.ancestors().filter_map(|it| self.lombok_annotation(it, "Accessors"));
        annotations.into_iter().find(|&it| element(it, name).is_some())
    }

    pub(super) fn accessors_flag(&self, variable: Node<'p>, name: &str) -> Option<bool> {
        let written = self.accessors_setting(variable, name).and_then(|it| flag(it, name));
        written.or_else(|| self.lombok_config(variable).flag(&format!("lombok.accessors.{name}")))
    }

    /// A field's name without its prefix; `None` if there are prefixes and it has none of them.
    pub(super) fn property_name(&self, variable: Node<'p>) -> Option<String> {
        let prefixes = match self.accessors_setting(variable, "prefix").and_then(|it| elements(it, "prefix")) {
            Some(literals) => literals.into_iter().filter_map(content).collect(),
            None => self.lombok_config(variable).list("lombok.accessors.prefix").to_vec(),
        };
        match prefixes.is_empty() {
            true => Some(variable.name().to_owned()),
            false => prefixes.iter().find_map(|prefix| without_prefix(variable.name(), prefix)),
        }
    }

    /// `get` and `name` give `getName`.
    pub(super) fn prefixed(&self, verb: &str, name: &str, at: Node<'p>) -> String {
        let style = self.lombok_config(at).text("lombok.accessors.capitalization");
        let keeps_case = style.is_some_and(|it| it.eq_ignore_ascii_case("beanspec"))
            && name.chars().nth(1).is_some_and(char::is_uppercase);
        if keeps_case || verb.is_empty() { format!("{verb}{name}") } else { format!("{verb}{}", capitalized(name)) }
    }

    /// The name of a field's accessor with the verb `get`, `set` or `with`, and then the other names that a written one
    /// may have. Empty if the field can have none.
    pub(super) fn accessor_names(&self, variable: Node<'p>, verb: &str) -> Vec<String> {
        let Some(name) = self.property_name(variable) else { return Vec::new() };
        if verb != "with" && self.accessors_flag(variable, "fluent") == Some(true) {
            return vec![name];
        }
        if !is_boolean(variable) || self.lombok_config(variable).is_set("lombok.getter.noIsPrefix") {
            return vec![self.prefixed(verb, &name, variable)];
        }
        let short = name.strip_prefix("is").filter(|rest| rest.starts_with(|it: char| !it.is_lowercase()));
        let verbs = if verb == "get" { vec!["is", "get"] } else { vec![verb] };
        let bases = short.into_iter().chain([name.as_str()]);
        bases.flat_map(|base| verbs.iter().map(move |verb| self.prefixed(verb, base, variable))).collect()
    }
}
