//! The groups of calls and fields in a row: `orders.stream().map(Order::total).toList()`.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::{Indent, Marker, Rule};
use crate::print::Source;

/// Calls that begin a pipeline, and so stay with what they are called on.
const PIPELINE_STARTS: [&str; 3] = ["stream", "parallelStream", "toBuilder"];

/// One name of a chain, with its arguments and subscripts.
struct Link<'a> {
    node: NodeId,
    receiver: Option<NodeId>,
    name: &'a str,
    arguments: Option<NodeId>,
    /// The accesses to its elements, the last first.
    subscripts: Vec<NodeId>,
}

impl Marker<'_> {
    pub(super) fn chain(&mut self, chain: NodeId) {
        let (span, links) = (self.source.span(chain), links(self.source, chain));
        let is_anonymous_class = |link: &Link<'_>| match self.source.children(link.node) {
            &[.., body] if self.source.kind(link.node) == Some(CstKind::New) => !self.source.span(body).is_empty(),
            _ => false,
        };
        let indent = if is_anonymous_class(&links[0]) { Indent::Same } else { Indent::Continuation };
        self.group(span, indent, |marker| match heads(&links) {
            heads if heads.is_empty() => marker.plain_chain(&links, indent),
            heads => marker.chain_with_heads(&links, &heads),
        });
    }

    fn rule_at_dots(&self) -> Rule {
        if self.habits.fills_lists { Rule::AsNeeded } else { Rule::Together }
    }

    fn break_at_dot(&mut self, link: &Link<'_>, rule: Rule) -> Indent {
        let rule = if link.arguments.is_none() && !self.is_afresh { Rule::Emergency } else { rule };
        let dot = link.receiver.map(|receiver| self.source.skip_trivia(self.end(receiver)));
        dot.map_or(Indent::Same, |dot| self.break_before(dot, rule))
    }

    fn plain_chain(&mut self, links: &[Link<'_>], indent: Indent) {
        let start = self.start(links[0].node);
        for (index, link) in links.iter().enumerate() {
            // A break gains nothing after a start that is no wider than the indentation.
            let is_worth = link.receiver.is_some_and(|it| self.end(it) - start > self.habits.continuation);
            if is_worth && (index > 1 || indent != Indent::Same) {
                self.break_at_dot(link, self.rule_at_dots());
            }
            match link.arguments.map(|list| self.source.children(list)) {
                // As in `when(mock.call()).thenReturn(1)`.
                Some(&[only]) if link.receiver.is_none() && links.len() > 1 && link.name.len() <= 4 => self.node(only),
                _ => self.link(link, if links.len() > 1 { Indent::Continuation } else { Indent::Same }),
            }
        }
    }

    fn chain_with_heads(&mut self, links: &[Link<'_>], heads: &[usize]) {
        let (start, last_head) = (self.start(links[0].node), heads[heads.len() - 1]);
        let is_pipeline = links.iter().any(Link::starts_pipeline);
        heads.iter().for_each(|_| self.open(start, Indent::Same));
        for (index, link) in links.iter().enumerate() {
            let rule = match (index <= last_head && !is_pipeline, self.is_afresh) {
                (true, true) => Rule::AsNeeded,
                (true, false) => Rule::Emergency,
                (false, _) => self.rule_at_dots(),
            };
            let hanging = self.break_at_dot(link, rule);
            if heads.binary_search(&index).is_ok() {
                self.close(link.arguments.map_or(self.end(link.node), |list| self.start(list)));
            }
            self.link(link, if last_head + 1 < links.len() { Indent::Continuation } else { hanging });
        }
    }

    fn link(&mut self, link: &Link<'_>, indent: Indent) {
        match link.arguments {
            Some(list) => self.arguments(list, indent),
            None if link.name.is_empty() => self.node(link.node),
            None => {}
        }
        for &access in link.subscripts.iter().rev() {
            let &[array, index] = self.source.children(access) else { continue };
            self.group(self.end(array)..self.end(access), Indent::Same, |marker| {
                marker.fine_break_before(marker.start(index), Rule::AsNeeded);
                marker.node(index);
            });
        }
    }
}

impl Link<'_> {
    fn starts_pipeline(&self) -> bool {
        self.arguments.is_some() && PIPELINE_STARTS.contains(&self.name)
    }
}

/// There is at least one. The first has no name if it is another kind of expression.
fn links(source: Source<'_>, chain: NodeId) -> Vec<Link<'_>> {
    let text = |node: NodeId| &source.text()[source.span(node)];
    let (mut links, mut subscripts, mut next) = (Vec::new(), Vec::new(), Some(chain));
    while let Some(node) = next {
        let (receiver, name, arguments) = match (source.kind(node), source.children(node)) {
            (Some(CstKind::ArrayAccess), &[array, _]) => {
                subscripts.push(node);
                next = Some(array);
                continue;
            }
            (Some(CstKind::FieldAccess), &[receiver, name]) => (Some(receiver), text(name), None),
            (Some(CstKind::Call), &[receiver, _, name, arguments]) => {
                (source.children(receiver).first().copied(), text(name), Some(arguments))
            }
            (Some(CstKind::Name | CstKind::This | CstKind::Super | CstKind::ClassLiteral), _) => {
                (None, text(node), None)
            }
            _ => (None, "", None),
        };
        links.push(Link { node, receiver, name, arguments, subscripts: std::mem::take(&mut subscripts) });
        next = receiver;
    }
    links.reverse();
    links
}

/// The positions, in order, up to which the start of a chain reads as one name: `System.out`, `this.total`, `a.b.only`.
fn heads(links: &[Link<'_>]) -> Vec<usize> {
    if links[0].name.is_empty() {
        return Vec::new();
    }
    let calls: Vec<usize> = (0..links.len()).filter(|&index| links[index].arguments.is_some()).collect();
    let mut heads: Vec<usize> = static_member(links).into_iter().collect();
    heads.extend(calls.first().filter(|&&only| calls.len() == 1 && only > 0));
    if heads.is_empty() && matches!(links[0].name, "this" | "super") && links.len() > 1 {
        heads.push(1);
    }
    heads.extend(calls.iter().filter(|&&index| links[index].starts_pipeline()));
    heads.sort_unstable();
    heads.dedup();
    heads
}

/// The position of the first member after the name of a type, going by the case of the letters.
fn static_member(links: &[Link<'_>]) -> Option<usize> {
    let is_type = |link: &Link<'_>| link.name.starts_with(char::is_uppercase) && link.name.contains(char::is_lowercase);
    let is_package = |link: &Link<'_>| !link.name.contains(char::is_uppercase);
    let is_plain = |link: &Link<'_>| link.arguments.is_none() && link.subscripts.is_empty();
    let type_ = links.iter().position(|link| !is_plain(link) || !is_package(link)).filter(|&at| is_type(&links[at]))?;
    // `Type.class` has its member already.
    let is_qualifier = |link: &Link<'_>| is_plain(link) && is_type(link) && !link.name.contains('.');
    Some((type_ + links[type_..].iter().take_while(|link| is_qualifier(link)).count()).min(links.len() - 1))
}
