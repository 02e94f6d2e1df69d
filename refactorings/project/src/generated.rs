//! Generated sources that only repeat written ones, as delombok's and those of filtered templates do.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::encoding::read_text;
use crate::outline;
use crate::walk::{Access, Found};

impl Found {
    /// Leaves out each generated file whose module has an editable one of the same name and package.
    pub(crate) fn drop_generated_copies(&mut self, root: &Path) {
        let with = |wanted| self.sources.iter().filter(move |(_, access)| *access == wanted).map(|(path, _)| path);
        let mut by_name = FxHashMap::<_, Vec<&PathBuf>>::default();
        with(Access::Generated).for_each(|path| by_name.entry(path.file_name()).or_default().push(path));
        if by_name.is_empty() {
            return;
        }
        let modules: FxHashSet<&Path> = self.descriptors.iter().filter_map(|file| file.parent()).collect();
        let module_of = |path: &Path| path.ancestors().find_map(|folder| modules.get(folder));
        let package_of = |path: &Path| read_text(&root.join(path)).ok().map(|text| outline::package(&text));
        let is_copy = |copy: &Path, written: &Path| {
            copy.parent().map(Path::file_name) == written.parent().map(Path::file_name)
                && module_of(copy) == module_of(written)
                && package_of(copy).is_some_and(|package| Some(package) == package_of(written))
        };
        let mut copies = FxHashSet::default();
        for written in with(Access::Editable) {
            let namesakes = by_name.get(&written.file_name()).into_iter().flatten();
            copies.extend(namesakes.filter(|copy| is_copy(copy, written)).map(|&copy| copy.clone()));
        }
        self.sources.retain(|(path, _)| !copies.contains(path));
    }
}
