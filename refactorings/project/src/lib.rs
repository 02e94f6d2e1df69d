//! A project's files, build and libraries. A [`Workspace`] follows the disk and an editor's buffers, and hands out
//! [`Snapshot`]s, on which requests run. It knows nothing of refactorings, and writes none of the project's files.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

pub mod build;
mod change;
mod dependencies;
mod editorconfig;
pub mod encoding;
mod file;
mod generated;
mod git;
mod guesses;
mod ignores;
mod left_out;
pub mod lent;
mod libraries;
pub mod library;
pub mod limits;
mod lookup;
mod misfits;
mod options;
mod other_files;
pub mod outline;
mod paths;
mod recorded;
mod revise;
mod snapshot;
mod sources;
pub mod state;
mod survey;
mod trouble;
mod walk;
mod word_filter;
pub mod words;
mod workspace;
pub mod xml;

pub use change::{Change, Revision, Version};
pub use editorconfig::EditorConfig;
pub use git::work_tree;
pub use left_out::LeftOut;
pub use options::{NEWEST_RELEASE, ProjectOptions};
pub use recorded::record_build;
pub use snapshot::Snapshot;
pub use words::WordSearch;
pub use workspace::Workspace;
