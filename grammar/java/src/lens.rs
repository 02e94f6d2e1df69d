//! The lens between Java's concrete and abstract syntax.

use std::borrow::Cow;
use std::sync::LazyLock;

use retentive_lens::{LeafConversion, Lens};

use crate::leaves;

pub(crate) static LENS: LazyLock<Lens> = LazyLock::new(|| {
    let mut lens = Lens::parse(include_str!("../java.lens")).expect("build.rs has checked java.lens");
    let identifier = LeafConversion { value: jrefactor_parser::identifier_value, spelling: |name| Cow::Borrowed(name) };
    let text_block = LeafConversion { value: leaves::text_block_value, spelling: leaves::text_block_spelling };
    lens.define_leaf("Identifier", identifier);
    lens.define_leaf("TextBlockContent", text_block);
    lens
});
