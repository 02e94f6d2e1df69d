//! The groups of operators, lambdas and arguments.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::{Indent, Marker, Rule, are_short};
use crate::print::Source;

impl Marker<'_> {
    pub(super) fn expression(&mut self, kind: CstKind, node: NodeId) {
        use CstKind as K;
        let (span, children) = (self.source.span(node), self.source.children(node));
        match (kind, children) {
            _ if precedence(kind).is_some() => self.operators(node),
            (K::Conditional, _) => self.operands(node, children, Rule::Together),
            (K::InstanceOf | K::Matches, &[operand, test]) => self.group(span, Indent::Continuation, |marker| {
                marker.node(operand);
                marker.break_at_operator(operand, test, Rule::Together);
                marker.node(test);
            }),
            (K::Assign | K::CompoundAssign, &[target, .., value]) => self.group(span, Indent::Continuation, |marker| {
                marker.node(target);
                marker.value(value);
            }),
            (K::Cast | K::PrimitiveCast, &[type_, operand]) => self.group(span, Indent::Continuation, |marker| {
                marker.node(type_);
                marker.fine_break_before(marker.start(operand), Rule::Together);
                marker.node(operand);
            }),
            (K::MethodReference | K::ConstructorReference, &[owner, ..]) => {
                self.group(span, Indent::Continuation, |marker| {
                    marker.node(owner);
                    marker.fine_break_before(marker.source.skip_trivia(marker.end(owner)), Rule::Together);
                });
            }
            (K::Lambda, &[parameters, body]) => self.lambda(parameters, body),
            (K::Call | K::FieldAccess | K::ArrayAccess, _) => self.chain(node),
            (K::Arguments | K::ConstantArguments, _) => self.arguments(node, Indent::Continuation),
            (K::Elements, [_, ..]) => self.elements(node),
            _ => self.declaration(kind, node),
        }
    }

    fn operators(&mut self, node: NodeId) {
        let operands = operands(self.source, node);
        let fills = self.habits.fills_operands || are_short(self.source, &operands);
        self.operands(node, &operands, if fills { Rule::AsNeeded } else { Rule::Together });
    }

    fn operands(&mut self, node: NodeId, operands: &[NodeId], rule: Rule) {
        self.group(self.source.span(node), Indent::Continuation, |marker| {
            marker.node(operands[0]);
            for pair in operands.windows(2) {
                marker.break_at_operator(pair[0], pair[1], rule);
                marker.node(pair[1]);
            }
        });
    }

    fn lambda(&mut self, parameters: NodeId, body: NodeId) {
        let items = self.source.children(parameters);
        self.group(self.source.span(parameters), Indent::Continuation, |marker| marker.items(items, Rule::Together));
        if self.source.kind(body) == Some(CstKind::LambdaBlock) {
            self.node(body);
        } else {
            self.group(self.end(parameters)..self.end(body), Indent::Continuation, |marker| marker.value(body));
        }
    }

    pub(super) fn arguments(&mut self, list: NodeId, indent: Indent) {
        let (span, items) = (self.source.span(list), self.source.children(list));
        match items {
            // The values for a format stay together below it.
            [format, values @ ..] if !values.is_empty() && self.opens(list) && is_format(self.source, *format) => {
                self.open(span.start, indent);
                self.break_before(self.start(*format), Rule::Together);
                self.group(self.start(*format)..span.end, Indent::Same, |marker| {
                    marker.node(*format);
                    marker.break_before(marker.start(values[0]), Rule::Together);
                    let rule = marker.rule_between(values);
                    marker.group(marker.start(values[0])..span.end, Indent::Same, |marker| marker.items(values, rule));
                });
                self.close(span.end);
            }
            _ => self.list(list, indent, self.rule_between(items)),
        }
    }

    /// The elements of an array, which are laid out like a block.
    fn elements(&mut self, list: NodeId) {
        let (span, items) = (self.source.span(list), self.source.children(list));
        let (start, end, rule) = (self.start(items[0]), self.end(items[items.len() - 1]), self.rule_between(items));
        if !self.opens(list) {
            return self.list(list, Indent::Continuation, rule);
        }
        let has_last_comma = self.source.text()[self.source.skip_trivia(end)..].starts_with(',');
        let owner = self.source.0.cst.tree.lineage(list).nth(2).and_then(|it| self.source.kind(it));
        let is_in_annotation = matches!(owner, Some(CstKind::SingleValue | CstKind::ElementValue));
        self.group(span.clone(), Indent::Level, |marker| {
            marker.break_before(start, if has_last_comma { Rule::Always } else { Rule::Together });
            if is_in_annotation && rule == Rule::Together {
                marker.items(items, rule);
            } else {
                marker.group(start..end, Indent::Same, |marker| marker.items(items, rule));
            }
            marker.break_before(span.end - 1, Rule::Closing);
        });
    }
}

fn precedence(kind: CstKind) -> Option<u8> {
    use CstKind as K;
    Some(match kind {
        K::Or => 0,
        K::And => 1,
        K::BitOr => 2,
        K::BitXor => 3,
        K::BitAnd => 4,
        K::Equal | K::NotEqual => 5,
        K::Less | K::Greater | K::LessOrEqual | K::GreaterOrEqual => 6,
        K::ShiftLeft | K::ShiftRight | K::ShiftRightUnsigned => 7,
        K::Add | K::Subtract => 8,
        K::Multiply | K::Divide | K::Remainder => 9,
        _ => return None,
    })
}

/// The operands of a row of operators with one precedence. Any other node is its only one, and so is the start of a row.
pub(crate) fn operands(source: Source<'_>, row: NodeId) -> Vec<NodeId> {
    let rank = |node: NodeId| source.kind(node).and_then(precedence);
    let continues = |parent: NodeId| rank(parent) == rank(row) && source.index(row) == 0;
    let (mut operands, mut left) = (Vec::new(), row);
    if rank(row).is_some() && !source.0.cst.tree.parent(row).is_some_and(continues) {
        while let (true, &[inner, right]) = (rank(left) == rank(row), source.children(left)) {
            operands.push(right);
            left = inner;
        }
    }
    operands.push(left);
    operands.reverse();
    operands
}

/// Whether an argument is literal text with a placeholder such as `%s` or `{0}`.
fn is_format(source: Source<'_>, argument: NodeId) -> bool {
    let text = &source.text()[source.span(argument)];
    let is_numbered = |part: &[u8]| matches!(part, [b'{', b'0'..=b'9', b'}']);
    operands(source, argument).iter().all(|&it| source.kind(it) == Some(CstKind::StringLiteral))
        && (text.contains('%') || text.as_bytes().windows(3).any(is_numbered))
}
