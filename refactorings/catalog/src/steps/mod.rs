//! Steps that several refactorings share.

pub mod abstraction;
pub mod construction;
pub mod declarators;
pub mod hierarchy;
pub mod initializers;
pub mod lists;
pub mod members;
pub mod method_references;
pub mod modifiers;
pub mod monitors;
pub mod names;
pub mod new_types;
pub mod obstacles;
pub mod occurrences;
pub mod operands;
pub mod order;
pub mod overriding;
pub mod ownership;
pub mod parameter_docs;
pub mod statements;
pub mod statics;
pub mod temporaries;
pub mod transfer;
pub mod type_arguments;
pub mod types;
pub mod variable_names;
