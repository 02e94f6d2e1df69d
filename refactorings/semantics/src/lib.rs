//! Answers questions about names and types. Never sees source text.
//!
//! This crate is internal to `jrefactor`: its interface may change in any release.
//!
//! Each thread makes its own [`Program`] over shared [`Sources`], and asks it about any node in any order. Only what
//! a question needs is worked out, once. An edited program is another `Sources` with a `Program` of its own; [`Key`]
//! and [`TypeKey`] carry declarations and types between programs and threads.
//!
//! ```
//! use jrefactor_java::{FileId, Kind};
//! use jrefactor_semantics::{Arena, Key, Program, Sources};
//!
//! fn methods_called(sources: &dyn Sources, file: FileId) -> Vec<Key> {
//!     let arena = Arena::default();
//!     let program = Program::new(sources, &arena);
//!     let nodes = sources.ast(file).into_iter().flat_map(|ast| ast.root().descendants());
//!     nodes.filter(|node| node.is(Kind::Call)).filter_map(|call| Some(program.referent(call)?.key())).collect()
//! }
//! ```
//!
//! | to know | ask [`Program`] for |
//! | --- | --- |
//! | what a node refers to or declares | `resolve`, `referent`, `implicit_call`, `imported_members`, `declared_by`, `class_of`, `method_of`, `field_of`; [`jump_target`] |
//! | what a name would mean at a node | `lookup_variable`, `lookup_type`, `lookup_methods`, `top_level_class`, `class_named` |
//! | what a place may use | `enclosing_class`, `package_of`, `is_accessible`, `visibility_needed`, `is_type_accessible`, `is_static_context`, `has_instance_of` |
//! | an expression | `type_of`, `standalone_type`, `target_type`, `fits_target`, `is_poly`, `has_poly_form`, `constant`, `names_type_or_package` |
//! | a call, a lambda | `invocation`, `function_type`, `functional_method`, `lambda_parameter_types`, `result_expressions` |
//! | a statement | `can_complete_normally`, `checked_exceptions`, `caught_types` |
//! | what running code does | `has_effects`, `is_repeatable`, `is_movable`, `obstacle`, `effects_of`, `may_swap`, `may_change`, `route`, `is_non_null`, `is_dereferenced` |
//! | whether code is alike | `is_same_expression`; [`are_alike`] |
//! | the flow of values | `is_effectively_final`, `assignments_to`, `shared_variables`; [`jumps_out_of`] |
//! | what would not compile | `errors_in_member`, `errors_of_class` |
//! | relations of types | `is_subtype`, `is_same_type`, `is_assignable`, `is_assignable_expression`, `is_castable` |
//! | types from types | `erasure`, `substitute`, `substitution_of`, `as_super`, `capture`, `upward_projection`, `least_upper_bound`, `boxed`, `unboxed`, `promoted`, `upper_bound` |
//! | a hierarchy | `direct_supertypes`, `superclass`, `ancestors`, `is_subclass`, `direct_subclasses`, `is_hierarchy_known`, `are_members_known` |
//! | members | `declared_methods`, `declared_fields`, `constructors`, `member_methods`, `member_field`, `member_class`, `signature`, `signature_in`, `field_type_in` |
//! | what Lombok adds | `generated_from`, `generated_for`, `field_behind`, `declared_modifiers`, `lombok_annotation`; [`Declaration::generated`] |
//! | overriding | `overrides`, `overrides_from`, `hides`, `overridden_methods`, `implementation`, `is_subsignature`, `same_erasure` |
//!
//! # What cannot be known
//!
//! A name resolves, is an error, or is [`Unresolved::Unknown`]: it depends on something that the classpath lacks, or on
//! another name that does not resolve. A missing class is still a [`Class`] with a name, so that two mentions of it are
//! the same type. Relations of types give an [`Answer`], which can be unknown. A call with an argument of unknown type
//! resolves only where no other overload could apply.
//!
//! Where `javac` departs from the JLS in a way that changes what compiles, this crate follows `javac` and says so.

mod declarations;
mod effects;
mod errors;
mod expressions;
mod flow;
mod keys;
mod libraries;
mod lombok;
mod matching;
mod names;
mod program;
mod sources;
mod types;

pub use declarations::classes::is_type_declaration;
pub use declarations::members::formal_parameters;
pub use declarations::modifiers::{Modifiers, Visibility};
pub use declarations::{CONSTRUCTOR, Class, ClassField, ClassKind, Declaration, Method, Nesting, Signature};
pub use effects::{
    Effects, Evaluation, Hazard, Obstacle, Route, State, Watch, has_null_case, is_assigned, precedes, reach,
};
pub use errors::{CompileError, ErrorKind};
pub use expressions::calls::Invocation;
pub use expressions::constants::Constant;
pub use expressions::functional::{FunctionType, is_statement_expression};
pub use expressions::implicit_calls::constructor_call;
pub use flow::completion::jump_target;
pub use flow::{SharedVariable, enclosing_member, jumps_out_of};
pub use keys::{Key, TypeKey};
pub use libraries::{class_file, lent};
pub use lombok::statics::constant_name;
pub use lombok::{Arguments, Generated, Role};
pub use matching::{Matcher, are_alike};
pub use names::imports::dotted_name;
pub use names::mentions::names_variable;
pub use names::scopes::MethodsInScope;
pub use names::type_names::head_name;
pub use names::{Binding, Resolution, Unresolved};
pub use program::{Arena, Program};
pub use sources::Sources;
pub use types::conversions::Answer;
pub use types::substitution::Substitution;
pub use types::{ClassType, Primitive, Type, TypeVariable, Wildcard};
