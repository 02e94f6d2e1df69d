//! The JDK's `lib/modules`: a header, a perfect hash table over the names of the resources, and their bytes.
//!
//! Nothing is indexed here. A lookup touches a few pages of the file.

use std::borrow::Cow;
use std::io;

use crate::limits;

const MAGIC: u32 = 0xcafe_dada;
const COMPRESSED_MAGIC: u32 = 0xcafe_fafa;
const HEADER_SIZE: usize = 28;
const COMPRESSED_HEADER_SIZE: usize = 29;
const HASH_FACTOR: u32 = 0x0100_0193;

/// A run-time image, over its bytes.
pub struct Image<Bytes> {
    bytes: Bytes,
    /// An image is written in the byte order of its machine.
    is_big_endian: bool,
    minor_version: u32,
    table_length: usize,
    locations: usize,
    strings: usize,
    resources: usize,
}

/// The attributes of a resource. The first four are offsets of the parts of its name.
#[derive(Default)]
struct Location {
    module: usize,
    parent: usize,
    base: usize,
    extension: usize,
    offset: usize,
    compressed_size: usize,
    size: usize,
}

impl<Bytes: AsRef<[u8]>> Image<Bytes> {
    /// Reads the header.
    pub fn new(bytes: Bytes) -> io::Result<Self> {
        let is_big_endian = bytes.as_ref().starts_with(&MAGIC.to_be_bytes());
        let image =
            Image { bytes, is_big_endian, minor_version: 0, table_length: 0, locations: 0, strings: 0, resources: 0 };
        image.with_header().ok_or_else(|| io::Error::other("it is not a JDK image of version 1"))
    }

    fn with_header(mut self) -> Option<Self> {
        let field = |index: usize| self.word(self.bytes.as_ref(), 4 * index);
        let (magic, version) = (field(0)?, field(1)?);
        let (table_length, locations_size, strings_size) = (field(4)? as usize, field(5)? as usize, field(6)? as usize);
        self.minor_version = version & 0xffff;
        self.table_length = table_length;
        self.locations = table_length.checked_mul(8)?.checked_add(HEADER_SIZE)?;
        self.strings = self.locations.checked_add(locations_size)?;
        self.resources = self.strings.checked_add(strings_size)?;
        let is_valid = magic == MAGIC && version >> 16 == 1 && table_length > 0;
        (is_valid && self.resources <= self.bytes.as_ref().len()).then_some(self)
    }

    /// The file at `path` in a module.
    pub fn read(&self, module: &str, path: &str) -> Option<Vec<u8>> {
        self.resource(&format!("/{module}/{path}")).map(Cow::into_owned)
    }

    /// Whether a module has a class in this dotted package or below it.
    pub fn has_package(&self, package: &str) -> bool {
        self.find(&format!("/packages/{package}")).is_some()
    }

    /// The module that has classes in this dotted package itself.
    pub fn module_of_package(&self, package: &str) -> Option<&str> {
        const HAS_RESOURCES: u32 = 4;
        let modules = self.resource(&format!("/packages/{package}"))?;
        modules.chunks_exact(8).find_map(|pair| {
            let flags = self.word(pair, 0)?;
            let has_classes = if self.minor_version == 0 { flags == 0 } else { flags & HAS_RESOURCES != 0 };
            has_classes.then(|| self.string(self.word(pair, 4)? as usize))?
        })
    }

    /// The binary names that start with a folder such as `java/util/`. It takes a pass over all names.
    pub fn classes_below(&self, folder: &str) -> Vec<String> {
        let class_at = |index: usize| {
            let offset = self.word(self.bytes.as_ref(), HEADER_SIZE + 4 * (self.table_length + index))?;
            let location = self.location(offset as usize)?;
            let name = format!("{}/{}", self.string(location.parent)?, self.string(location.base)?);
            (name.starts_with(folder) && self.string(location.extension)? == "class").then_some(name)
        };
        (0..self.table_length).filter_map(class_at).collect()
    }

    fn resource(&self, name: &str) -> Option<Cow<'_, [u8]>> {
        let location = self.find(name)?;
        let stored_size = if location.compressed_size == 0 { location.size } else { location.compressed_size };
        limits::CLASS_FILE.check(stored_size.max(location.size) as u64).ok()?;
        let stored = self.bytes.as_ref().get(self.resources..)?.get(location.offset..)?.get(..stored_size)?;
        if location.compressed_size == 0 {
            return Some(stored.into());
        }
        // Of the two ways in which `jlink` compresses, JDKs are shipped only with this one.
        if self.word(stored, 0)? != COMPRESSED_MAGIC || self.string(self.word(stored, 20)? as usize)? != "zip" {
            return None;
        }
        let deflated = stored.get(COMPRESSED_HEADER_SIZE..)?;
        miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(deflated, location.size + 1).ok().map(Cow::Owned)
    }

    fn find(&self, name: &str) -> Option<Location> {
        let bytes = self.bytes.as_ref();
        let redirect = self.word(bytes, HEADER_SIZE + 4 * self.slot(name, HASH_FACTOR))? as i32;
        let index = match redirect {
            0 => return None,
            ..0 => !redirect as usize,
            seed => self.slot(name, seed as u32),
        };
        let offsets = bytes.get(HEADER_SIZE + 4 * self.table_length..self.locations)?;
        let location = self.location(self.word(offsets, index.checked_mul(4)?)? as usize)?;
        // A perfect hash gives some entry for every name, also for one that is not in the table.
        self.is_named(&location, name)?.then_some(location)
    }

    fn slot(&self, name: &str, seed: u32) -> usize {
        let hash = name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(HASH_FACTOR) ^ u32::from(byte));
        (hash & 0x7fff_ffff) as usize % self.table_length
    }

    fn location(&self, offset: usize) -> Option<Location> {
        let mut rest = self.bytes.as_ref().get(self.locations..self.strings)?.get(offset..)?;
        let mut location = Location::default();
        loop {
            let tag = *rest.split_off_first()?;
            if tag >> 3 == 0 {
                return Some(location);
            }
            let digits = rest.split_off(..usize::from(tag & 7) + 1)?;
            let value =
                usize::try_from(digits.iter().fold(0u64, |value, &digit| value << 8 | u64::from(digit))).ok()?;
            match tag >> 3 {
                1 => location.module = value,
                2 => location.parent = value,
                3 => location.base = value,
                4 => location.extension = value,
                5 => location.offset = value,
                6 => location.compressed_size = value,
                7 => location.size = value,
                _ => {}
            }
        }
    }

    fn is_named(&self, location: &Location, name: &str) -> Option<bool> {
        let parts = [
            ("/", location.module, "/"),
            ("", location.parent, "/"),
            ("", location.base, ""),
            (".", location.extension, ""),
        ];
        let mut rest = name;
        for (before, offset, after) in parts {
            let part = self.string(offset)?;
            if !part.is_empty() {
                rest = rest.strip_prefix(before)?.strip_prefix(part)?.strip_prefix(after)?;
            }
        }
        Some(rest.is_empty())
    }

    fn string(&self, offset: usize) -> Option<&str> {
        let rest = self.bytes.as_ref().get(self.strings..self.resources)?.get(offset..)?;
        str::from_utf8(&rest[..memchr::memchr(0, rest)?]).ok()
    }

    fn word(&self, bytes: &[u8], offset: usize) -> Option<u32> {
        let word = *bytes.get(offset..)?.first_chunk()?;
        Some(if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }
}
