//! What frameworks conclude from declarations themselves, with no text that names them.

pub mod aliases;
mod beans;
mod bound_classes;
mod callbacks;
mod entities;
mod keys;
mod mappers;
mod outside_names;
mod proxies;
mod repositories;
mod scans;

use crate::Ties;

impl Ties<'_, '_, '_> {
    pub(crate) fn check_frameworks(&mut self) {
        for change in &self.delta.changes {
            let problems = [
                self.lost_callback(change),
                self.removed_from_framework(change),
                self.final_proxied_class(change),
                self.changed_hook(change),
                self.unrun_test(change),
                self.changed_interception(change),
                self.bypassing_delegate(change),
                self.interface_proxy(change),
                self.stored_constant(change),
                self.parted_twin(change),
                self.changed_derived_query(change),
            ];
            self.found.report(problems.into_iter().flatten());
            self.found.report(self.queries_derived_from(change));
            self.keep_mappings(change);
        }
        for &call in &self.delta.inlined_calls {
            self.found.report(self.bypassed_proxy(call));
        }
        self.found.report(self.displaced_in_derived_queries());
        self.found.report(self.changed_scans());
    }
}
