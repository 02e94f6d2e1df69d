//! Refactorings of declared types, on one solver of type constraints (Tip et al., "Refactoring using type constraints").
//!
//! 1. Each part of a written type is a variable. So is each type that Java infers, and each argument that a raw type lacks.
//! 2. The code that uses a declaration puts constraints on them. It is read when one of its variables is first to change.
//! 3. The `solver` gives a variable another type, and passes that on along the constraints.
//! 4. The constraints say where values flow, and no more. What else a type decides, such as an overload, the shared check
//!    finds in a `trial` of the solution.

pub mod change_type;
mod constraints;
pub mod infer_type_arguments;
mod offer;
mod solver;
mod trial;
pub mod use_supertype;
mod writing;
