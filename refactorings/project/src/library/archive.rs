//! The class files in a zip archive: a jar, `rt.jar` or `ct.sym`.

use std::hash::BuildHasher;
use std::io;
use std::ops::Range;
use std::path::Path;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry as Slot;
use memmap2::Mmap;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{map_file, package_of};
use crate::limits;

/// An open archive, with an index of the entries that were chosen.
pub(super) struct Archive {
    zip: ZipSliceArchive<Mmap>,
    /// All keys, end to end: one allocation for each would cost more than the rest of opening.
    keys: String,
    entries: HashTable<Entry>,
    /// The folders of the keys, and all folders above them.
    folders: FxHashSet<Box<str>>,
}

struct Entry {
    key: Range<usize>,
    rank: u32,
    method: CompressionMethod,
    location: ZipArchiveEntryWayfinder,
}

impl Archive {
    /// Opens an archive. `choose` gives the key under which an entry is found, and a rank that decides between entries
    /// with one key. Of equals the last counts, as for `javac`.
    pub fn open(path: &Path, mut choose: impl FnMut(&str) -> Option<(&str, u32)>) -> io::Result<Archive> {
        let zip = ZipArchive::from_slice(map_file(path)?).map_err(io::Error::other)?;
        let (mut keys, mut folders) = (String::new(), FxHashSet::default());
        let mut entries = HashTable::with_capacity(zip.entries_hint().min(4096) as usize);
        for record in zip.entries() {
            let record = record.map_err(io::Error::other)?;
            let Some((key, rank)) = str::from_utf8(record.file_path().as_bytes()).ok().and_then(&mut choose) else {
                continue;
            };
            let mut folder = package_of(key);
            while !folder.is_empty() && !folders.contains(folder) {
                folders.insert(folder.into());
                folder = package_of(folder);
            }
            let range = keys.len()..keys.len() + key.len();
            keys.push_str(key);
            let entry = Entry { key: range, rank, method: record.compression_method(), location: record.wayfinder() };
            let key_of = |entry: &Entry| &keys[entry.key.clone()];
            match entries.entry(hash(key), |other| key_of(other) == key, |other| hash(key_of(other))) {
                Slot::Occupied(mut slot) if slot.get().rank <= rank => *slot.get_mut() = entry,
                Slot::Occupied(_) => {}
                Slot::Vacant(slot) => drop(slot.insert(entry)),
            }
        }
        Ok(Archive { zip, keys, entries, folders })
    }

    /// Whether a key lies in this folder or below it.
    pub fn has_folder(&self, folder: &str) -> bool {
        self.folders.contains(folder)
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// In no particular order.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| &self.keys[entry.key.clone()])
    }

    /// The folders that directly hold a class, sorted.
    pub fn packages(&self) -> Vec<&str> {
        let classes = self.keys().filter(|it| it.ends_with(".class"));
        let packages: std::collections::BTreeSet<_> = classes.map(package_of).filter(|it| !it.is_empty()).collect();
        packages.into_iter().collect()
    }

    fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.find(hash(key), |entry| &self.keys[entry.key.clone()] == key)
    }

    /// The bytes of an entry, if there is one with this key.
    pub fn read(&self, key: &str) -> Option<io::Result<Vec<u8>>> {
        Some(self.unpack(self.entry(key)?))
    }

    fn unpack(&self, entry: &Entry) -> io::Result<Vec<u8>> {
        let size = entry.location.uncompressed_size_hint();
        limits::CLASS_FILE.check(size.max(entry.location.compressed_size_hint()))?;
        let data = self.zip.get_entry(entry.location).map_err(io::Error::other)?.data();
        match entry.method {
            CompressionMethod::STORE => Ok(data.to_vec()),
            CompressionMethod::DEFLATE => miniz_oxide::inflate::decompress_to_vec_with_limit(data, size as usize + 1)
                .map_err(|_| io::Error::other("its compressed data is damaged")),
            _ => Err(io::Error::other("it is compressed in a way that jars are not")),
        }
    }
}

fn hash(key: &str) -> u64 {
    FxBuildHasher.hash_one(key)
}
