//! Members that move within a hierarchy.

pub mod pull_up;
pub mod push_down;
