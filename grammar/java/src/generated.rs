//! The types that `build.rs` generates from `java.lens`.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::Tag;

use crate::code::Code;
use crate::node::Node;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));
