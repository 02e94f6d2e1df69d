//! A JDK's `lib/modules`. The names are short, so that an image that has them is within the fuzzer's reach.
#![no_main]

use jrefactor_project::library::image::Image;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(image) = Image::new(bytes) else { return };
    let _ = (image.has_package("p"), image.module_of_package("p"), image.read("m", "p/A.class"));
});
