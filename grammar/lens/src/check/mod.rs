//! The restrictions on a program that its types do not express: coverage, disjointness and conversions.

mod coverage;
mod overlap;

use crate::api::Term;
use crate::error::TextError;
use crate::lens::{Lens, Relation, TypeId};
use crate::rule::Pattern;
use crate::syntax::Span;
use crate::tree::Tag;

impl Lens {
    /// Fails unless each source matches exactly one rule. Warns of the views and links on which `put` can fail.
    pub fn check(&self) -> Result<Vec<TextError>, TextError> {
        let mut warnings = Vec::new();
        for (relation, head) in self.written_relations() {
            self.check_disjointness(relation)?;
            let (data, name) = (self.relation(relation), self.relation_name(relation));
            let sources = data.rules.iter().map(|&rule| &self.rule(rule).source);
            if let Some(missed) = coverage::missed(self, data.source, sources, head)? {
                return Err(TextError::new(head, format!("no rule of `{name}` covers the source `{missed}`")));
            }
            // A bare rule covers only what the relation that it leads to does.
            let reached = data.chains.iter().flat_map(|chain| &self.relation(chain.target).rules);
            let views = reached.map(|&rule| &self.rule(rule).view).filter(|view| !view.is_hole()).chain(&data.never);
            if let Some(missed) = coverage::missed(self, data.view, views, head)? {
                warnings.push(TextError::new(head, format!("no rule of `{name}` covers the view `{missed}`")));
            }
        }
        warnings.extend(self.missing_conversions());
        warnings.sort_by_key(|warning| warning.span.start);
        Ok(warnings)
    }

    fn check_disjointness(&self, relation: Relation) -> Result<(), TextError> {
        let data = self.relation(relation);
        for rules in &data.rules_by_tag {
            for (position, &later) in rules.iter().enumerate() {
                let later = self.rule(later);
                let mut earlier = rules[..position].iter().map(|&earlier| &self.rule(earlier).source);
                if let Some(term) = earlier.find_map(|other| overlap::common(self, data.source, other, &later.source)) {
                    let message = format!("this rule overlaps an earlier one: both match the source `{term}`");
                    return Err(TextError::new(&later.span, message));
                }
            }
        }
        Ok(())
    }

    /// Two source types are interchangeable if they have the same view type and can occur in one source. A relation
    /// with a `never` has a narrower view type than it names, and so is interchangeable with none.
    fn missing_conversions(&self) -> Vec<TextError> {
        let whole = || self.written_relations().filter(|&(relation, _)| self.relation(relation).never.is_empty());
        let mut gaps: Vec<(Relation, Relation, &Span)> = Vec::new();
        for (wanted, head) in whole() {
            let data = self.relation(wanted);
            let rivals = whole().map(|(found, _)| found).filter(|&found| self.relation(found).view == data.view);
            let out_of_reach = rivals.filter(|&found| data.chains.iter().all(|chain| chain.target != found));
            gaps.extend(out_of_reach.map(|found| (found, wanted, head)));
        }
        let mut warnings = Vec::new();
        for (outer, _) in self.written_relations() {
            let outer = self.relation(outer);
            let (sources, views) = (self.types_within(outer.source), self.types_within(outer.view));
            let occurs = |inner| {
                let inner = self.relation(inner);
                sources[inner.source.0 as usize] && views[inner.view.0 as usize]
            };
            let met = gaps.extract_if(.., |&mut (found, wanted, _)| occurs(found) && occurs(wanted));
            warnings.extend(met.map(|(found, wanted, head)| self.missing_conversion(found, wanted, head)));
        }
        warnings
    }

    fn missing_conversion(&self, found: Relation, wanted: Relation, head: &Span) -> TextError {
        let (found, wanted) = (self.relation(found), self.relation(wanted));
        let [from, to, view] = [found.source, wanted.source, wanted.view].map(|id| &self.type_data(id).name);
        let message = format!(
            "`{from}` and `{to}` are interchangeable, as both have the view `{view}`, \
             but no rules of the form `C x ~ x` convert `{from}` to `{to}`"
        );
        TextError::new(head, message)
    }

    /// The smallest value of a type, or a wildcard if it has none.
    fn smallest(&self, type_id: TypeId) -> Term {
        let data = self.type_data(type_id);
        if let Some(tag) = data.leaf {
            return Term::leaf(tag, if tag == Tag::INT { "0" } else { "" });
        }
        let Some(variant) = data.default_variant.map(|index| &data.variants[index]) else { return Term::wildcard() };
        let fields = variant.least_fields().iter().map(|slot| crate::deeper(|| self.smallest(slot.type_id)));
        self.node_term(variant.tag, fields.collect())
    }
}

/// Stands for each child of a pattern that fixes none.
static ANYTHING: Pattern = Pattern::Variable(0);

/// What a pattern asks of the children of a node with this tag and length, if it can match one.
fn children_of(pattern: &Pattern, tag: Tag, length: usize) -> Option<Vec<&Pattern>> {
    match pattern {
        Pattern::Node(own, children) => (*own == tag && children.len() == length).then(|| children.iter().collect()),
        Pattern::Spread(own, _, count) if *own != tag || !count.allows(length) => None,
        _ => Some(vec![&ANYTHING; length]),
    }
}
