//! The semantics on small programs held in memory, with no JDK.

mod classes;
mod errors;
mod flow;
mod markers;
mod names;
mod sharing;
mod sizes;
mod sources;
mod types;
