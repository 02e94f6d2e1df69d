//! Relations and their rules: those that are written, and those that follow from the types.

use super::Compiler;
use super::patterns::{Binding, Occurrences};
use crate::error::TextError;
use crate::lens::{Chain, Provenance, Relation, RelationData, Slot, TypeId, Variant};
use crate::rule::{Pattern, Rule, RuleId, Variable};
use crate::syntax::{Item, PhraseId, Span};
use crate::template::Count;
use crate::tree::Tag;

impl<'t> Compiler<'_, 't> {
    pub(super) fn compile_relations(&mut self, items: &[Item<'t>]) -> Result<(), TextError> {
        for item in items {
            let Item::Relation { source, view } = item else { continue };
            let types = (self.closed_type(*source)?, self.closed_type(*view)?);
            if let Some(&earlier) = self.relations.get(&types) {
                let message = format!("`{}` is already defined", self.lens.relation_name(earlier));
                return Err(TextError::new(self.phrases.span(*source), message));
            }
            let head = self.phrases.span(*source).start..self.phrases.span(*view).end;
            self.add_relation(types.0, types.1, Provenance::Written(head));
        }
        if self.lens.relations.is_empty() {
            return Err(TextError::new(&(0..0), "the program has no relation `S <---> V`"));
        }
        self.compile_rules(items)?;
        for index in 0..self.lens.relations.len() {
            self.find_chains(Relation(index as u32));
        }
        Ok(())
    }

    fn compile_rules(&mut self, items: &[Item<'t>]) -> Result<(), TextError> {
        let mut heads = 0_u32;
        for item in items {
            let current = |phrase: PhraseId| {
                let outside = || TextError::new(self.phrases.span(phrase), "a rule must follow a relation `S <---> V`");
                heads.checked_sub(1).map(Relation).ok_or_else(outside)
            };
            match *item {
                Item::Relation { .. } => heads += 1,
                Item::Rule { source, view } => self.compile_rule(current(source)?, source, view)?,
                Item::Never { view } => {
                    let relation = current(view)?;
                    let slot = Slot { type_id: self.lens.relation(relation).view, guard: None };
                    let pattern = self.pattern(view, slot, &mut Occurrences::default())?;
                    self.lens.relations[relation.0 as usize].never.push(pattern);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn compile_rule(&mut self, relation: Relation, source: PhraseId, view: PhraseId) -> Result<(), TextError> {
        let types = self.lens.relation(relation);
        let (mut left, mut right) = (Occurrences::default(), Occurrences::default());
        let source_pattern = self.pattern(source, Slot { type_id: types.source, guard: None }, &mut left)?;
        let mut view_pattern = self.pattern(view, Slot { type_id: types.view, guard: None }, &mut right)?;
        if source_pattern.is_hole() {
            return Err(TextError::new(self.phrases.span(source), "the source side of a rule must name a constructor"));
        }
        if let Some(span) = &right.wildcard {
            return Err(TextError::new(span, "the view side of a rule cannot have a wildcard"));
        }
        let numbers = right.bindings.iter().map(|binding| counterpart(binding, &left, "source"));
        let numbers = numbers.collect::<Result<Vec<usize>, TextError>>()?;
        renumber(&mut view_pattern, &numbers, &left.bindings);
        let mut variables = Vec::new();
        for binding in &left.bindings {
            let other = &right.bindings[counterpart(binding, &right, "view")?];
            if binding.spread.zip(other.spread).is_some_and(|(own, view)| view != Count::Any && view != own) {
                return Err(TextError::new(&other.span, "this list cannot have every length that the source's can"));
            }
            variables.push(Variable {
                relation: self.relation_between(binding.slot.type_id, other.slot.type_id, &binding.span)?,
                guard: binding.slot.guard,
                source_path: binding.path.clone(),
                view_path: other.path.clone(),
            });
        }
        let span = self.phrases.span(source).start..self.phrases.span(view).end;
        self.add_rule(Rule { relation, source: source_pattern, view: view_pattern, variables, span });
        Ok(())
    }

    /// The relation written for two types; or else the identity, or the one between leaves or lists.
    fn relation_between(&mut self, source: TypeId, view: TypeId, span: &Span) -> Result<Relation, TextError> {
        if let Some(&relation) = self.relations.get(&(source, view)) {
            return Ok(relation);
        }
        if source == view {
            return self.identity(source, span);
        }
        let relation = self.add_relation(source, view, Provenance::Derived);
        let (left, right) = (self.lens.type_data(source).clone(), self.lens.type_data(view).clone());
        if let Some(tag) = left.leaf.filter(|_| left.leaf == right.leaf) {
            self.add_leaf_rule(relation, tag, span);
        } else if let (Some(items), Some(view_items)) = (left.as_list(), right.as_list())
            && items.count == view_items.count
        {
            crate::deeper(|| self.derive_rule(relation, items, view_items, span))?;
        } else {
            return Err(TextError::new(span, format!("this needs a relation `{} <---> {}`", left.name, right.name)));
        }
        Ok(relation)
    }

    fn identity(&mut self, type_id: TypeId, span: &Span) -> Result<Relation, TextError> {
        if let Some(&relation) = self.identities.get(&type_id) {
            return Ok(relation);
        }
        let relation = self.add_relation(type_id, type_id, Provenance::Identity);
        let data = self.lens.type_data(type_id).clone();
        if let Some(tag) = data.leaf {
            self.add_leaf_rule(relation, tag, span);
        }
        for variant in &data.variants {
            crate::deeper(|| self.derive_rule(relation, variant, variant, span))?;
        }
        Ok(relation)
    }

    fn add_leaf_rule(&mut self, relation: Relation, tag: Tag, span: &Span) {
        let (source, view) = (Pattern::Leaf(tag), Pattern::Leaf(tag));
        self.add_rule(Rule { relation, source, view, variables: Vec::new(), span: span.clone() });
    }

    fn derive_rule(
        &mut self,
        relation: Relation,
        source: &Variant,
        view: &Variant,
        span: &Span,
    ) -> Result<(), TextError> {
        let mut variables = Vec::new();
        for (index, (left, right)) in source.fields.iter().zip(&view.fields).enumerate() {
            let path = if source.count.is_some() { Vec::new() } else { vec![index] };
            let relation = match self.lens.relation(relation).provenance {
                Provenance::Identity => self.identity(left.type_id, span)?,
                _ => self.relation_between(left.type_id, right.type_id, span)?,
            };
            variables.push(Variable { relation, guard: left.guard, source_path: path.clone(), view_path: path });
        }
        let pattern = |variant: &Variant| match variant.count {
            Some(count) => Pattern::Spread(variant.tag, 0, count),
            None => Pattern::Node(variant.tag, (0..variant.fields.len()).map(Pattern::Variable).collect()),
        };
        self.add_rule(Rule { relation, source: pattern(source), view: pattern(view), variables, span: span.clone() });
        Ok(())
    }

    fn add_relation(&mut self, source: TypeId, view: TypeId, provenance: Provenance) -> Relation {
        let relation = Relation(self.lens.relations.len() as u32);
        match provenance {
            Provenance::Identity => self.identities.insert(source, relation),
            _ => self.relations.insert((source, view), relation),
        };
        let data = self.lens.type_data(source);
        self.lens.relations.push(RelationData {
            source,
            view,
            provenance,
            rules: Vec::new(),
            rules_by_tag: vec![Vec::new(); data.variants.len().max(1)],
            first_tag: data.variants.first().map(|variant| variant.tag).or(data.leaf).unwrap_or(Tag::LIST),
            never: Vec::new(),
            chains: Vec::new(),
            wrapper: None,
        });
        relation
    }

    fn add_rule(&mut self, rule: Rule) {
        let id = RuleId(self.lens.rules.len() as u32);
        let relation = &mut self.lens.relations[rule.relation.0 as usize];
        relation.rules.push(id);
        if let Some(tag) = rule.source.tag() {
            relation.rules_by_tag[usize::from(tag.0 - relation.first_tag.0)].push(id);
        }
        self.lens.region_depth = self.lens.region_depth.max(rule.view.depth());
        self.lens.rules.push(rule);
    }

    /// Follows bare rules breadth first, so that each relation is reached by its shortest chain.
    fn find_chains(&mut self, relation: Relation) {
        let mut chains = vec![Chain { rules: Vec::new(), target: relation }];
        let mut wrapper = None;
        let mut next = 0;
        while let Some(chain) = chains.get(next).cloned() {
            for &id in self.lens.relation(chain.target).rules.iter().filter(|&&id| self.lens.rule(id).is_bare()) {
                let (rules, target) = ([&chain.rules[..], &[id]].concat(), self.lens.rule(id).variables[0].relation);
                if target == relation {
                    wrapper.get_or_insert(rules);
                } else if chains.iter().all(|known| known.target != target) {
                    chains.push(Chain { rules, target });
                }
            }
            next += 1;
        }
        let data = &mut self.lens.relations[relation.0 as usize];
        (data.chains, data.wrapper) = (chains, wrapper);
    }
}

/// The number of the same variable on the other side of the rule.
fn counterpart(binding: &Binding<'_>, other: &Occurrences<'_>, side: &str) -> Result<usize, TextError> {
    let same = |found: &Binding<'_>| found.name == binding.name && found.spread.is_some() == binding.spread.is_some();
    let missing = || {
        let dots = if binding.spread.is_some() { ".." } else { "" };
        TextError::new(&binding.span, format!("`{}{dots}` is missing from the {side} side of the rule", binding.name))
    };
    other.bindings.iter().position(same).ok_or_else(missing)
}

/// Gives a view pattern the numbers of the source side, and its lists the lengths that the source can hold.
fn renumber(pattern: &mut Pattern, numbers: &[usize], source: &[Binding<'_>]) {
    match pattern {
        Pattern::Variable(number) => *number = numbers[*number],
        Pattern::Spread(_, number, count) => {
            *number = numbers[*number];
            *count = source[*number].spread.filter(|&limit| limit != Count::Any).unwrap_or(*count);
        }
        Pattern::Node(_, children) => children.iter_mut().for_each(|child| renumber(child, numbers, source)),
        Pattern::Wildcard(_) | Pattern::Literal(..) | Pattern::Leaf(_) => {}
    }
}
