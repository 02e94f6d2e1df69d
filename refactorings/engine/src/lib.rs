//! The one engine below every front end: a snapshot and a recipe go in, and changes and problems come out. It also
//! answers queries, and writes changes to the disk. It never prints.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

pub mod cursor;
mod empty_roots;
pub mod file_moves;
mod formatter;
mod migration;
mod places;
pub mod queries;
pub mod recipe;
pub mod record;
mod refactor;
mod request;
pub mod script;
mod shell;
mod targets;
mod views;
pub mod write;

pub use request::{Answer, Request, Work, contain_panics};
