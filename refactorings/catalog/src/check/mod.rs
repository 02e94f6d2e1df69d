//! The comparison of facts.

pub struct Checking;
pub struct Finished;
