//! Steps that several refactorings share.

pub mod declarators;
pub mod hierarchy;
pub mod initializers;
pub mod members;
pub mod modifiers;
pub mod names;
pub mod obstacles;
pub mod occurrences;
pub mod ownership;
pub mod statements;
pub mod type_arguments;
pub mod types;
