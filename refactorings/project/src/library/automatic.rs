//! A jar without a descriptor is a module all the same, which exports all its packages.

use std::path::Path;

/// The name that the JDK derives from that of a jar: `commons-io-2.1.jar` is `commons.io`.
pub(super) fn name_of(jar: &Path) -> String {
    let stem = jar.file_stem().unwrap_or_default().to_string_lossy();
    let is_version = |part: &str| part.split('.').next().is_some_and(|it| it.parse::<u64>().is_ok());
    let parts = stem.split('-').enumerate().take_while(|&(index, part)| index == 0 || !is_version(part));
    let words = parts.flat_map(|(_, part)| part.split(|letter: char| !letter.is_ascii_alphanumeric()));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(".")
}

/// The `module-info.class` that such a jar would have (JVMS 4.7.25), unless it is past that format's limits.
pub(super) fn descriptor(name: &str, packages: &[&str]) -> Option<Vec<u8>> {
    const CLASS: u8 = 7;
    const MODULE: u8 = 19;
    const PACKAGE: u8 = 20;
    let short = |number: usize| u16::try_from(number).ok().map(u16::to_be_bytes);
    let shorts = |numbers: &[usize]| Some(numbers.iter().map(|&it| short(it)).collect::<Option<Vec<_>>>()?.concat());
    let mut bytes = shorts(&[0xcafe, 0xbabe, 0, 53, 7 + 2 * packages.len()])?;
    // Each text in the pool is followed by an entry that names it, which so has an even index.
    let constants = [(CLASS, "module-info"), (MODULE, name), (CLASS, "Module")];
    for (index, (tag, text)) in constants.into_iter().chain(packages.iter().map(|&it| (PACKAGE, it))).enumerate() {
        bytes.extend([&[1][..], &short(text.len())?, text.as_bytes(), &[tag], &short(2 * index + 1)?].concat());
    }
    let exports = (0..packages.len()).flat_map(|index| [8 + 2 * index, 0, 0]);
    let module = shorts(&[4, 0, 0, 0, packages.len()].into_iter().chain(exports).chain([0; 3]).collect::<Vec<_>>())?;
    bytes.extend(shorts(&[0x8000, 2, 0, 0, 0, 0, 1, 5, module.len() >> 16, module.len() & 0xffff])?);
    Some([bytes, module].concat())
}

#[test]
fn a_jar_is_named_without_its_version_and_exports_its_packages() {
    let name = name_of("lib/log4j-core_x-2.1-rc.jar".as_ref());
    let class = jrefactor_semantics::class_file::ClassFile::parse(&descriptor(&name, &["a/b", "c"]).unwrap());
    let module = class.unwrap().module.unwrap();
    assert_eq!((&*module.name, &*module.exports[0].package, module.exports.len()), ("log4j.core.x", "a/b", 2));
}
