//! How large an input may be. Each limit lies far above what real projects have; `docs/limits.md` states them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MEBIBYTE: u64 = 1 << 20;

/// What a shell gives in place of a file, as for `<(command)`.
const HANDED_STREAMS: [&str; 4] = ["/dev/fd", "/proc/self/fd", "/dev/stdin", "/dev/null"];

/// A bound on the bytes of one input.
#[derive(Clone, Copy)]
pub struct SizeLimit {
    pub bytes: u64,
    what: &'static str,
}

pub const SOURCE_FILE: SizeLimit = SizeLimit { bytes: 64 * MEBIBYTE, what: "a source file" };
pub const CLASS_FILE: SizeLimit = SizeLimit { bytes: 32 * MEBIBYTE, what: "a class file or an entry of a jar" };
pub const TEXT_FILE: SizeLimit = SizeLimit { bytes: 16 * MEBIBYTE, what: "a build file, recipe or other text" };
pub const LENS_FILE: SizeLimit = SizeLimit { bytes: 256 * MEBIBYTE, what: "an input of `lens`" };

impl SizeLimit {
    /// Fails, naming the limit, if `size` is past it.
    pub fn check(self, size: u64) -> io::Result<()> {
        if size <= self.bytes {
            return Ok(());
        }
        let message = format!("it is larger than {} MiB, the limit for {}", self.bytes / MEBIBYTE, self.what);
        Err(io::Error::new(io::ErrorKind::FileTooLarge, message))
    }

    /// Reads a whole file.
    pub fn read_file(self, path: &Path) -> io::Result<Vec<u8>> {
        let (file, size) = open(path)?;
        self.check(size)?;
        self.read(file, size as usize)
    }

    /// Reads a whole stream, which may be longer than `expected`.
    pub fn read(self, stream: impl Read, expected: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(expected + 1);
        stream.take(self.bytes + 1).read_to_end(&mut bytes)?;
        self.check(bytes.len() as u64)?;
        Ok(bytes)
    }
}

/// Opens a file, and gives its size. A named pipe or a device could keep us waiting for ever, and is an error.
pub fn open(path: &Path) -> io::Result<(File, u64)> {
    let metadata = path.metadata()?;
    if !metadata.is_file() && !metadata.is_dir() && !HANDED_STREAMS.iter().any(|stream| path.starts_with(stream)) {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
    }
    Ok((File::open(path)?, metadata.len()))
}

/// Reads a whole file of any size, unless [`open`] turns it down.
pub fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.0.read_to_end(&mut bytes).map(|_| bytes)
}

/// How deep the elements of a `pom.xml` may be nested.
pub const XML_DEPTH: usize = 256;
