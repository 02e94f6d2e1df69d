//! `get`, `put`, `check` and `inj`, from the section "Semantics", under the paper's names.
//!
//! It departs from the text in three ways: equal types with no relation are related by identity; the rule of a link is
//! looked for in every relation with the view type at hand; and [`Program::choose`] says which rule to take without one.

use std::collections::VecDeque;
use std::fmt;

use super::program::Rule;
use super::{Path, Program, Tree, Types};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub spat: Tree,
    pub spath: Path,
    pub vpat: Tree,
    pub vpath: Path,
}

pub type Links = Vec<Link>;

impl fmt::Display for Link {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [spath, vpath] = [&self.spath, &self.vpath].map(|path| format!("{path:?}").replace(' ', ""));
        write!(formatter, "(({}, {spath}), ({}, {vpath}))", self.spat, self.vpat)
    }
}

/// The composition of two relations between regions.
pub fn compose(first: &[Link], second: &[Link]) -> Links {
    let pairs = first.iter().flat_map(|left| second.iter().map(move |right| (left, right)));
    let meeting = pairs.filter(|(left, right)| (&left.vpat, &left.vpath) == (&right.spat, &right.spath));
    meeting.map(|(left, right)| Link { vpat: right.vpat.clone(), vpath: right.vpath.clone(), ..left.clone() }).collect()
}

fn divide(prefix: &[usize], ls: &[Link]) -> Links {
    ls.iter()
        .filter_map(|link| Some(Link { vpath: link.vpath.strip_prefix(prefix)?.to_vec(), ..link.clone() }))
        .collect()
}

fn add_v_prefix(prefix: &[usize], ls: Links) -> Links {
    ls.into_iter().map(|link| Link { vpath: [prefix, &link.vpath].concat(), ..link }).collect()
}

/// Whether every link goes to one of the recursive calls of a rule.
fn all_divided(rule: &Rule, ls: &[Link]) -> bool {
    let paths = rule.spat.vars().into_iter().map(|t| rule.vpat.path(&t));
    let union: Links = paths.flat_map(|path| add_v_prefix(&path, divide(&path, ls))).collect();
    ls.iter().all(|link| union.contains(link))
}

/// The link at the root of the view whose source path is the shortest, and the others.
fn root_link(ls: &[Link]) -> Option<(&Link, Links)> {
    let l = ls.iter().filter(|link| link.vpath.is_empty()).min_by_key(|link| link.spath.len())?;
    Some((l, ls.iter().filter(|&link| link != l).cloned().collect()))
}

impl Program {
    fn rules_of<'a>(&'a self, types: &'a Types) -> impl Iterator<Item = &'a Rule> {
        self.rules.iter().filter(move |rule| rule.types == *types)
    }

    fn is_identity(&self, types: &Types) -> bool {
        !self.relations.contains(types)
    }

    pub fn get(&self, types: &Types, s: &Tree) -> (Tree, Links) {
        if self.is_identity(types) {
            return (s.clone(), Vec::new());
        }
        let rule @ Rule { spat, vpat, .. } = self.rules_of(types).find(|rule| rule.spat.is_match(s)).unwrap();
        let root =
            Link { spat: spat.fill_wildcards(s).erase_vars(), spath: vec![], vpat: vpat.erase_vars(), vpath: vec![] };
        let (mut view, mut links) = (vpat.clone(), vec![root]);
        for v in vpat.vars() {
            let (inner_view, inner_links) = self.get(&self.types_of(rule, &v), spat.decompose(s, &v));
            view.set(&vpat.path(&v), inner_view);
            let prefixed = |link: Link| Link { spath: [spat.path(&v), link.spath].concat(), ..link };
            links.extend(add_v_prefix(&vpat.path(&v), inner_links).into_iter().map(prefixed));
        }
        (view, links)
    }

    /// Defined only where `check` holds. `s` has the type of the first relation's source.
    pub fn put(&self, types: &Types, s: &Tree, v: &Tree, ls: &[Link]) -> Tree {
        let build = |rule: &Rule, spat: Tree, ls: &[Link]| {
            let vpat = &rule.vpat;
            spat.reconstruct(&|t| {
                self.put(&self.types_of(rule, t), s, vpat.decompose(v, t), &divide(&vpat.path(t), ls))
            })
        };
        if self.is_identity(types) {
            return v.clone();
        }
        let Some((l, others)) = root_link(ls) else {
            let rule = self.choose(types, v, ls).unwrap();
            return build(rule, self.fill_wildcards_wd(rule), ls);
        };
        let rule = self.rule_of_link(types, s, l).unwrap();
        let region = build(rule, rule.spat.fill_wildcards(&l.spat), &others);
        let inj = self.inj(&rule.types, types).unwrap();
        inj.iter().rfold(region, |inner, t| self.fill_wildcards_wd(t).reconstruct(&|_| inner.clone()))
    }

    pub fn check(&self, types: &Types, s: &Tree, v: &Tree, ls: &[Link]) -> bool {
        let below = |rule: &Rule, ls: &[Link]| {
            let vpat = &rule.vpat;
            let holds =
                |t: &String| self.check(&self.types_of(rule, t), s, vpat.decompose(v, t), &divide(&vpat.path(t), ls));
            all_divided(rule, ls) && rule.spat.vars().iter().all(holds)
        };
        if self.is_identity(types) {
            return ls.is_empty();
        }
        let Some((l, others)) = root_link(ls) else {
            return self.choose(types, v, ls).is_some_and(|rule| below(rule, ls));
        };
        s.sel(&l.spath).is_some_and(|subtree| l.spat.is_match(subtree))
            && l.vpat.is_match(v)
            && self
                .rule_of_link(types, s, l)
                .is_some_and(|rule| self.inj(&rule.types, types).is_some() && below(rule, &others))
    }

    fn rule_of_link(&self, types: &Types, s: &Tree, l: &Link) -> Option<&Rule> {
        let own_types = (self.type_at(&self.relations[0].0, s, &l.spath), types.1.clone());
        let t = s.sel(&l.spath)?;
        self.rules
            .iter()
            .filter(|rule| rule.types == own_types && rule.spat.is_match(t))
            .find(|rule| l.vpat == rule.vpat.erase_vars() && l.spat == rule.spat.fill_wildcards(t).erase_vars())
    }

    fn fill_wildcards_wd(&self, rule: &Rule) -> Tree {
        let default = |path: &[usize]| self.default_value(&self.type_at(&rule.types.0, &rule.spat, path));
        rule.spat.rewritten(&|part, path| part.is_wildcard().then(|| default(path)))
    }

    /// Every sequence of bare rules that starts at a relation and visits none twice, shortest first, with its end.
    fn sequences(&self, types: &Types) -> Vec<(Vec<&Rule>, Types)> {
        let mut all = Vec::new();
        let mut pending: VecDeque<(Vec<&Rule>, Types)> = VecDeque::from([(Vec::new(), types.clone())]);
        while let Some((rules, end)) = pending.pop_front() {
            for rule in self.rules.iter().filter(|rule| rule.types == end && rule.vpat.is_variable()) {
                let (longer, next) = ([&rules[..], &[rule]].concat(), self.types_of(rule, &rule.vpat.label));
                if longer.iter().all(|rule| rule.types != next) {
                    pending.push_back((longer, next));
                }
            }
            all.push((rules, end));
        }
        all
    }

    /// The rules `t_1`, `t_2` and so on of the conversion.
    fn inj(&self, from: &Types, to: &Types) -> Option<Vec<&Rule>> {
        self.sequences(to).into_iter().find(|(_, end)| end == from).map(|(rules, _)| rules)
    }

    /// The first step of the shortest way to a rule that is not bare, matches the view and swallows no link.
    fn choose(&self, types: &Types, v: &Tree, ls: &[Link]) -> Option<&Rule> {
        self.sequences(types).into_iter().find_map(|(bare, end)| {
            let fits = |rule: &&Rule| !rule.vpat.is_variable() && rule.vpat.is_match(v) && all_divided(rule, ls);
            let last = self.rules.iter().filter(|rule| rule.types == end).find(fits);
            if last.is_some() || self.is_identity(&end) { bare.first().copied().or(last) } else { None }
        })
    }
}
