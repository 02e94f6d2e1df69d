//! Refactorings of declared types, on one solver of type constraints.

pub mod change_type;
pub mod infer_type_arguments;
pub mod use_supertype;
