//! Steps that several refactorings share.

pub mod declarators;
pub mod hierarchy;
pub mod members;
pub mod modifiers;
pub mod names;
pub mod obstacles;
pub mod ownership;
pub mod statements;
pub mod type_arguments;
pub mod types;
