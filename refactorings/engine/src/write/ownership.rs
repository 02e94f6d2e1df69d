//! What a file or folder that replaces another takes over from it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Ownership {
    mode: u32,
    /// The user and the group, where the system has them.
    owner: Option<(u32, u32)>,
    /// The extended attributes, where they are known. Linux keeps the access control list among them.
    attributes: Option<BTreeMap<String, Vec<u8>>>,
}

#[cfg(unix)]
impl Ownership {
    pub fn of(path: &Path) -> io::Result<Ownership> {
        use std::os::unix::fs::MetadataExt;
        let metadata = path.metadata()?;
        let with_value = |name: std::ffi::OsString| Some((name.to_str()?.to_owned(), xattr::get(path, &name).ok()??));
        Ok(Ownership {
            mode: super::mode_of(&metadata),
            owner: Some((metadata.uid(), metadata.gid())),
            attributes: xattr::list(path).ok().map(|names| names.filter_map(with_value).collect()),
        })
    }

    pub fn give_to(&self, file: &File) -> io::Result<()> {
        use std::os::unix::fs::{PermissionsExt, fchown};
        use xattr::FileExt;
        const ACCESS_LIST: &str = "system.posix_acl_access";

        // Only the superuser may give a file away; anyone else keeps at least the group, where that is allowed.
        let (user, group) = self.owner.unzip();
        let _ = fchown(file, user, group).or_else(|_| fchown(file, None, group));
        if let Some(attributes) = &self.attributes {
            for (name, value) in attributes.iter().filter(|(name, _)| *name != ACCESS_LIST) {
                // Some are the system's to set.
                let _ = file.set_xattr(name, value);
            }
            match attributes.get(ACCESS_LIST) {
                Some(list) => file.set_xattr(ACCESS_LIST, list)?,
                // The folder may have handed one down.
                None => drop(file.remove_xattr(ACCESS_LIST)),
            }
        }
        file.set_permissions(PermissionsExt::from_mode(self.mode))
    }
}

#[cfg(not(unix))]
impl Ownership {
    pub fn of(path: &Path) -> io::Result<Ownership> {
        Ok(Ownership { mode: super::mode_of(&path.metadata()?), owner: None, attributes: None })
    }

    pub fn give_to(&self, file: &File) -> io::Result<()> {
        let mut permissions = file.metadata()?.permissions();
        permissions.set_readonly(self.mode & 0o200 == 0);
        file.set_permissions(permissions)
    }
}
