//! The groups of declarations, types and the headers of statements.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::{Indent, Marker, Rule};

impl Marker<'_> {
    pub(super) fn declaration(&mut self, kind: CstKind, node: NodeId) {
        use CstKind as K;
        let (span, children) = (self.source.span(node), self.source.children(node));
        match (kind, children) {
            (K::Field | K::LocalVariables | K::ForVariables, &[.., modifiers, type_, declarators]) => {
                self.node(modifiers);
                self.variables(type_, self.source.children(declarators));
            }
            (K::Parameter, _) => self.parameter(node, None),
            (K::ForEach, &[parameter, iterable, body]) => {
                self.parameter(parameter, Some(iterable));
                self.node(body);
            }
            (K::ResourceVariable, &[_, type_, name, value]) => self.variable(type_, name, Some(value)),
            (K::Resources, [_, _, ..]) => {
                self.group(span, Indent::Continuation, |marker| marker.items(children, Rule::Always));
            }
            (K::Method, &[_, modifiers, generics, type_, name, parameters, _, throws, _, body]) => {
                self.node(modifiers);
                self.method(generics, Some(type_), name, parameters, throws);
                self.node(body);
            }
            (K::Constructor, &[_, modifiers, generics, name, parameters, throws, body]) => {
                self.node(modifiers);
                self.method(generics, None, name, parameters, throws);
                self.node(body);
            }
            (K::Class | K::Interface | K::Enum | K::Record, [_, modifiers, name, parts @ ..]) => {
                self.node(*modifiers);
                self.class(*name, parts);
                self.nodes(parts.last().map_or(&[], std::slice::from_ref));
            }
            (K::TypeArguments | K::TypeParameters | K::LeadingTypeParameters, _) if self.is_afresh => {
                self.list(node, Indent::Continuation, Rule::Together);
            }
            (K::Bounds, &[first, ..]) => self.group(span, Indent::Continuation, |marker| {
                marker.fine_break_before(marker.start(first), Rule::Together);
                marker.nodes(children);
            }),
            (K::Alternatives, _) => self.alternatives(children),
            (K::Constants, _) => self.items(children, Rule::AsNeeded),
            (K::Catch, &[parameter, body]) => {
                self.catch(node, parameter);
                self.node(body);
            }
            (K::For, &[variables, effects, condition, updates, body]) => {
                self.for_header(node, [variables, effects], [condition, updates]);
                self.node(body);
            }
            (K::Bare, &[statement]) => {
                self.group(self.source.previous_token_end(span.start)..span.end, Indent::Body, |marker| {
                    marker.break_before(span.start, Rule::Together);
                    marker.node(statement);
                });
            }
            (K::Assert, &[condition, message]) if !self.source.span(message).is_empty() => {
                self.group(span, Indent::Continuation, |marker| {
                    marker.node(condition);
                    marker.break_before(marker.start(message), Rule::Together);
                    marker.node(message);
                });
            }
            (K::ExpressionRule | K::ElementValue, &[.., value]) if !self.is_array(value) => {
                self.group(span, Indent::Continuation, |marker| marker.value(value));
            }
            (K::SingleValue, &[value]) if self.is_array(value) => self.node(value),
            (K::SingleValue | K::NamedValues, _) => self.list(node, Indent::Continuation, self.rule_between(children)),
            _ => self.nodes(children),
        }
    }

    fn is_array(&self, value: NodeId) -> bool {
        self.source.kind(value) == Some(CstKind::ArrayInitializer)
    }

    fn variables(&mut self, type_: NodeId, declarators: &[NodeId]) {
        if let &[only] = declarators
            && let &[name, _, value] = self.source.children(only)
        {
            return self.variable(type_, name, self.source.children(value).first().copied());
        }
        let end = declarators.last().map_or(self.end(type_), |&last| self.end(last));
        self.group(self.start(type_)..end, Indent::Continuation, |marker| marker.items(declarators, Rule::Together));
    }

    fn parameter(&mut self, parameter: NodeId, value: Option<NodeId>) {
        if let &[modifiers, type_, name, ..] = self.source.children(parameter) {
            self.node(modifiers);
            self.variable(type_, name, value);
        }
    }

    fn variable(&mut self, type_: NodeId, name: NodeId, value: Option<NodeId>) {
        let head = self.start(type_)..self.end(name);
        self.open(head.start, Indent::Continuation);
        self.open(head.start, Indent::Same);
        self.node(type_);
        let hanging = self.break_before(self.start(name), Rule::AsNeeded);
        self.close(head.end);
        match value {
            Some(value) if !self.is_array(value) => {
                self.group(head.end..self.end(value), hanging, |marker| marker.value(value));
                self.close(self.end(value));
            }
            _ => {
                self.close(head.end);
                self.nodes(value.as_slice());
            }
        }
    }

    fn method(&mut self, generics: NodeId, type_: Option<NodeId>, name: NodeId, parameters: NodeId, throws: NodeId) {
        let (start, end) = (self.start(generics), self.end(throws));
        self.open(start, Indent::Continuation);
        self.open(start, Indent::Same);
        self.node(generics);
        let after_generics = match type_.filter(|_| !self.source.span(generics).is_empty()) {
            Some(type_) => self.break_before(self.start(type_), Rule::AsNeeded),
            None => Indent::Same,
        };
        self.open(self.start(type_.unwrap_or(name)), after_generics);
        self.nodes(type_.as_slice());
        let after_type = type_.map_or(Indent::Same, |_| self.break_before(self.start(name), Rule::AsNeeded));
        (0..2).for_each(|_| self.close(self.end(name)));
        [after_generics, after_type].into_iter().for_each(|indent| self.open(self.end(name), indent));
        self.parameters(parameters);
        if let &[first, ..] = self.source.children(throws) {
            self.break_before(self.start(throws), Rule::AsNeeded);
            self.group(self.source.span(throws), Indent::Continuation, |marker| {
                marker.fine_break_before(marker.start(first), Rule::AsNeeded);
                marker.items(marker.source.children(throws), marker.rule_between_declared());
            });
        }
        (0..3).for_each(|_| self.close(end));
    }

    fn rule_between_declared(&self) -> Rule {
        if self.habits.fills_lists { Rule::AsNeeded } else { Rule::Together }
    }

    /// The break after their parenthesis is in the group around them, so that a `throws` may follow on their line.
    fn parameters(&mut self, list: NodeId) {
        let (items, rule) = (self.source.children(list), self.rule_between_declared());
        match items.first().map(|&first| self.start(first)) {
            Some(start) if self.opens(list) => {
                self.break_before(start, Rule::AsNeeded);
                self.group(start..self.end(list), Indent::Same, |marker| marker.items(items, rule));
            }
            _ => self.list(list, Indent::Same, rule),
        }
    }

    fn class(&mut self, name: NodeId, parts: &[NodeId]) {
        use CstKind::{Extends, Implements, Parameters, Permits, Superclass, TypeParameters};
        let source = self.source;
        let is_clause = |part: NodeId| {
            matches!(source.kind(part), Some(Superclass | Extends | Implements | Permits))
                && !source.children(part).is_empty()
        };
        self.open(self.end(name), Indent::Continuation);
        for &part in parts {
            let types = source.children(part);
            match source.kind(part) {
                Some(TypeParameters) if self.is_afresh => {
                    let indent =
                        if parts.iter().any(|&it| is_clause(it)) { Indent::Continuation } else { Indent::Same };
                    self.list(part, indent, Rule::Together);
                }
                Some(Parameters) => self.parameters(part),
                _ if is_clause(part) => {
                    self.break_before(self.start(part), Rule::AsNeeded);
                    let indent = if types.len() > 1 { Indent::Continuation } else { Indent::Same };
                    self.group(source.span(part), indent, |marker| marker.items(types, marker.rule_between_declared()));
                }
                _ => {}
            }
        }
        self.close(parts.last().map_or(self.end(name), |&body| self.start(body)).min(self.phrase.span.end));
    }

    fn catch(&mut self, clause: NodeId, parameter: NodeId) {
        self.group(self.start(clause)..self.end(parameter), Indent::Continuation, |marker| {
            match marker.source.children(parameter) {
                &[_, type_, ..] if marker.source.kind(type_) == Some(CstKind::UnionType) => marker.node(type_),
                _ => {
                    marker.fine_break_before(marker.start(parameter), Rule::AsNeeded);
                    marker.node(parameter);
                }
            }
        });
    }

    fn alternatives(&mut self, types: &[NodeId]) {
        types.windows(2).for_each(|pair| self.break_at_operator(pair[0], pair[1], self.rule_between_declared()));
    }

    fn for_header(&mut self, statement: NodeId, first: [NodeId; 2], later: [NodeId; 2]) {
        self.group(self.start(statement)..self.end(later[1]), Indent::Continuation, |marker| {
            marker.nodes(&first);
            for part in later {
                if !marker.source.span(part).is_empty() {
                    marker.break_before(marker.start(part), marker.rule_between_declared());
                    marker.node(part);
                }
            }
        });
    }
}
