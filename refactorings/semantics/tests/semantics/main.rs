//! The semantics on small programs held in memory, with no JDK.

mod classes;
mod flow;
mod markers;
mod names;
mod sizes;
mod sources;
mod types;
