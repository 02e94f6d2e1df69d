//! Finds a term that no pattern matches, by splitting a table of patterns one column at a time.

use rustc_hash::FxHashSet;

use super::children_of;
use crate::api::Term;
use crate::error::TextError;
use crate::lens::{Lens, TypeId, Variant};
use crate::rule::Pattern;
use crate::syntax::Span;
use crate::tree::Tag;

/// Coverage is as hard as satisfiability, so the search gives up after looking at this many patterns.
const MOST_WORK: usize = 200_000_000;

pub(super) fn missed<'a>(
    lens: &'a Lens,
    type_id: TypeId,
    patterns: impl Iterator<Item = &'a Pattern>,
    head: &Span,
) -> Result<Option<Term>, TextError> {
    let rows: Vec<Row<'_>> = patterns.map(|pattern| vec![pattern]).collect();
    match (Search { lens, work: 0 }).missed(&rows, &[type_id]) {
        Ok(terms) => Ok(terms.and_then(|mut terms| terms.pop())),
        Err(GaveUp) => Err(TextError::new(head, "these rules are too intricate to check; split the relation")),
    }
}

/// One pattern for each column. Rows, types and the terms found all have the column to split next at their end.
type Row<'a> = Vec<&'a Pattern>;
type Found = Result<Option<Vec<Term>>, GaveUp>;

struct GaveUp;

struct Search<'a> {
    lens: &'a Lens,
    work: usize,
}

impl<'a> Search<'a> {
    fn missed(&mut self, rows: &[Row<'a>], types: &[TypeId]) -> Found {
        self.work += (rows.len() + 1) * (types.len() + 1);
        if self.work > MOST_WORK {
            return Err(GaveUp);
        }
        if rows.iter().any(|row| row.iter().all(|pattern| fixes_nothing(pattern))) {
            return Ok(None);
        }
        let Some((&type_id, others)) = types.split_last() else { return Ok(Some(Vec::new())) };
        let data = self.lens.type_data(type_id);
        let column = || rows.iter().filter_map(|row| row.last().copied());
        if data.leaf.is_some() || column().all(fixes_nothing) {
            // Literals never cover a type, so only the rows that take anything here count.
            let open = rows.iter().filter(|row| fixes_nothing(row[others.len()]));
            let open: Vec<Row<'_>> = open.map(|row| row[..others.len()].to_vec()).collect();
            let Some(mut terms) = crate::deeper(|| self.missed(&open, others))? else { return Ok(None) };
            terms.push(data.leaf.map_or_else(|| self.lens.smallest(type_id), |tag| unused_literal(tag, column())));
            return Ok(Some(terms));
        }
        // All lists that are longer than every pattern fare alike.
        let longest = column().map(|pattern| if let Pattern::Node(_, items) = pattern { items.len() } else { 0 }).max();
        for variant in &data.variants {
            let lengths = 0..=variant.fields.len().max(longest.unwrap_or(0) + 1);
            for length in lengths.filter(|&length| variant.allows(length)) {
                if let Some(terms) = self.missed_with(variant, length, rows, others)? {
                    return Ok(Some(terms));
                }
            }
        }
        Ok(None)
    }

    /// Looks among the terms whose last column has this constructor and number of children.
    fn missed_with(&mut self, variant: &Variant, length: usize, rows: &[Row<'a>], others: &[TypeId]) -> Found {
        let opened = |row: &Row<'a>| {
            let children = children_of(row[others.len()], variant.tag, length)?;
            Some(row[..others.len()].iter().copied().chain(children.into_iter().rev()).collect())
        };
        let rows: Vec<Row<'_>> = rows.iter().filter_map(opened).collect();
        let mut types: Vec<TypeId> = others.iter().copied().chain(variant.child_types().take(length)).collect();
        types[others.len()..].reverse();
        let Some(mut terms) = crate::deeper(|| self.missed(&rows, &types))? else { return Ok(None) };
        let children = terms.drain(others.len()..).rev().collect();
        terms.push(self.lens.node_term(variant.tag, children));
        Ok(Some(terms))
    }
}

fn fixes_nothing(pattern: &Pattern) -> bool {
    pattern.is_hole() || matches!(pattern, Pattern::Leaf(_))
}

fn unused_literal<'a>(tag: Tag, column: impl Iterator<Item = &'a Pattern>) -> Term {
    let literal = |pattern: &'a Pattern| if let Pattern::Literal(_, text) = pattern { Some(&**text) } else { None };
    let used: FxHashSet<&str> = column.filter_map(literal).collect();
    let mut candidates =
        (0_u64..).map(|number| if tag == Tag::TEXT && number == 0 { String::new() } else { number.to_string() });
    Term::leaf(tag, &candidates.find(|candidate| !used.contains(&**candidate)).unwrap_or_default())
}
