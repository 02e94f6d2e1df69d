//! Members that move within a hierarchy.

mod offer;
pub mod pull_up;
pub mod push_down;
