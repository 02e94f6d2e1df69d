//! The tool in real folders: finding the project, libraries, diffs and writing.

mod bindings;
mod changes;
mod command_line;
mod discovery;
mod lens;
mod libraries;
mod sandbox;
