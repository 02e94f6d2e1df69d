//! Class files from the JDK and the classpath, read as data when first asked for.

mod archive;
mod automatic;
pub mod classpath;
pub mod image;
pub mod jdk;
mod shims;
pub(crate) mod sources;

use std::io;
use std::path::Path;

use memmap2::Mmap;

/// The package of a binary name, with slashes.
fn package_of(binary_name: &str) -> &str {
    binary_name.rsplit_once('/').map_or("", |(package, _)| package)
}

fn map_file(path: &Path) -> io::Result<Mmap> {
    let (file, _) = crate::limits::open(path)?;
    // SAFETY: the mapping is read-only, and every offset read from it is checked. Build tools replace jars and JDKs
    // by renaming new files over them, which leaves a mapping as it was.
    unsafe { Mmap::map(&file) }
}
