//! Maven takes the version that is nearest to the module, and lets the module's management overrule all but its own.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Taken};
use crate::build::maven::{Managed, Model};
use crate::build::{Dependency, Key, MAIN, Module, SourceSet, SourceSetId, TEST};

/// The project's own Maven modules, by group and artifact.
pub type OwnModules = FxHashMap<(String, String), Vec<Arc<Model>>>;

impl Resolver<'_> {
    pub(super) fn resolve_maven(&mut self, module: &Module, set: &SourceSet) {
        let Some(model) = self.build.poms.model_at(&module.descriptor) else { return };
        self.miss(model.missing_parent().map(Dependency::name));
        self.found.may_have_more = model.missing_parent().is_some();
        let (mut direct, managed) = (model.dependencies(), self.managed(model));
        direct.iter_mut().for_each(|dependency| managed.complete(dependency));
        let mut graph = self.walk(direct.clone(), |dependency, is_direct| {
            let Some(entry) = managed.get(&dependency.key()).filter(|_| !is_direct) else { return };
            dependency.exclusions.extend(entry.exclusions);
            if !entry.version.is_empty() {
                dependency.version = entry.version;
            }
        });
        if !set.is_test() {
            let compiled_against = for_main_code(&direct, &graph, &managed);
            graph.retain(|(key, _)| compiled_against.contains(key));
        }
        graph.into_iter().for_each(|(_, taken)| self.add(taken));
        let own = if set.is_test() { &[MAIN, TEST][..] } else { &[MAIN] };
        self.found.sees.extend(own.iter().map(|&name| SourceSetId { name: name.into(), ..set.id.clone() }));
    }

    /// Where several modules have one name, as in a repository with a twin for Android, the version tells them apart.
    pub(super) fn own_module(&self, dependency: &Dependency) -> Option<Arc<Model>> {
        let own = self.build.own_modules.get_or_init(|| {
            let (mut own, modules) = (OwnModules::default(), self.build.modules.iter().filter(|it| it.is_maven()));
            for model in modules.filter_map(|module| self.build.poms.model_at(&module.descriptor)) {
                let Dependency { group, artifact, .. } = model.coordinates();
                own.entry((group, artifact)).or_default().push(model);
            }
            own
        });
        let namesakes = own.get(&(dependency.group.clone(), dependency.artifact.clone()))?;
        namesakes.iter().find(|model| model.coordinates().version == dependency.version).or(namesakes.first()).cloned()
    }
}

/// The libraries whose scope comes out as neither `test` nor `runtime`. A scope that the module declares or manages
/// holds, and all below a `provided` library is provided.
fn for_main_code(direct: &[Dependency], graph: &[(Key, Taken)], managed: &Managed) -> FxHashSet<Key> {
    let needs: FxHashMap<_, _> = graph.iter().map(|(key, taken)| (key, &taken.needs)).collect();
    let declared: FxHashSet<_> = direct.iter().map(Dependency::key).collect();
    let is_for_main = |scope: &str| !matches!(scope, "test" | "runtime");
    let mut pending: Vec<_> =
        direct.iter().filter(|it| is_for_main(&it.scope)).map(|it| (it.key(), it.scope == "provided")).collect();
    let mut reached = FxHashSet::default();
    while let Some((key, is_provided)) = pending.pop() {
        if !reached.insert((key.clone(), is_provided)) {
            continue;
        }
        for needed in needs.get(&key).copied().into_iter().flatten().filter(|it| !declared.contains(&it.key())) {
            let scope = managed.get(&needed.key()).map(|entry| entry.scope).filter(|scope| !scope.is_empty());
            if scope.as_deref().map_or(is_provided || is_for_main(&needed.scope), is_for_main) {
                pending.push((needed.key(), is_provided || scope.is_some_and(|it| it == "provided")));
            }
        }
    }
    reached.into_iter().map(|(key, _)| key).collect()
}
