//! Steps that several refactorings share.

pub mod abstraction;
pub mod construction;
pub mod declarators;
pub mod hierarchy;
pub mod initializers;
pub mod members;
pub mod modifiers;
pub mod names;
pub mod new_types;
pub mod obstacles;
pub mod occurrences;
pub mod order;
pub mod overriding;
pub mod ownership;
pub mod statements;
pub mod temporaries;
pub mod transfer;
pub mod type_arguments;
pub mod types;
