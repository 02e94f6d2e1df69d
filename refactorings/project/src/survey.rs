//! Facts about the whole project, for `jrefactor project`. Every file is read, and none is parsed.

use std::collections::BTreeMap;
use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_semantics::Sources;
use rustc_hash::FxHashSet;

use crate::{Snapshot, outline};

impl Snapshot {
    /// The files of each source root.
    pub fn source_roots(&self) -> BTreeMap<&Path, Vec<FileId>> {
        self.group_files(|file| vec![self.source_root(file)])
    }

    /// The top-level types that several files declare, with those files.
    pub fn duplicate_types(&self) -> BTreeMap<String, Vec<FileId>> {
        let mut types = self.group_files(|file| {
            let Ok(content) = self.content(file) else { return Vec::new() };
            let qualified = |name| format!("{}.{name}", content.package()).trim_start_matches('.').to_string();
            content.type_names().iter().map(qualified).collect()
        });
        types.retain(|_, files| files.len() > 1);
        types
    }

    /// The imports that name nothing in the sources or the libraries, with the files that have them.
    pub fn unresolved_imports(&self) -> BTreeMap<String, Vec<FileId>> {
        let mut imports =
            self.group_files(|file| outline::imports(self.content(file).map_or("", |content| content.plain_text())));
        imports.retain(|name, _| !self.resolves(name));
        imports
    }

    /// Whether nothing points to a missing library. It stops at the first file that does.
    pub fn lacks_no_import(&self) -> bool {
        let imports = |file| outline::imports(self.content(file).map_or("", |content| content.plain_text()));
        let mut seen = FxHashSet::default();
        self.ids().flat_map(imports).filter(|name| seen.insert(name.clone())).all(|name| self.resolves(&name))
    }

    /// Whether the name is a package with `.*`, or starts with a top-level type.
    fn resolves(&self, name: &str) -> bool {
        let is_type = |(dot, _): (usize, &str)| {
            let (package, simple_name) = (&name[..dot], name[dot + 1..].split('.').next().unwrap_or_default());
            self.class_bytes(&format!("{}/{simple_name}", package.replace('.', "/"))).is_some()
                || !self.files_declaring(package, simple_name).is_empty()
        };
        name.strip_suffix(".*").is_some_and(|package| self.has_package(package))
            || name.rmatch_indices('.').any(is_type)
    }

    fn group_files<Key: Ord + Send>(&self, keys_of: impl Fn(FileId) -> Vec<Key> + Sync) -> BTreeMap<Key, Vec<FileId>> {
        let (files, mut groups) = (self.files(), BTreeMap::<_, Vec<_>>::new());
        for (&file, keys) in files.iter().zip(jrefactor_workers::map(&files, 32, |&file| keys_of(file))) {
            for key in keys {
                let group = groups.entry(key).or_default();
                if group.last() != Some(&file) {
                    group.push(file);
                }
            }
        }
        groups
    }
}
