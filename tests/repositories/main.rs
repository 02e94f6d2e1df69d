//! The tool in real folders: finding the project, libraries, diffs and writing.

mod bad_requests;
mod batch;
mod bindings;
mod changes;
mod command_line;
mod dependencies;
mod discovery;
mod encodings;
#[cfg(unix)]
mod formatter;
#[cfg(unix)]
mod from_build;
mod half_typed;
mod left_out;
mod lens;
mod libraries;
mod line_width;
#[cfg(unix)]
mod lsp;
mod manual;
#[cfg(unix)]
mod mcp;
mod migrations;
mod missing_classes;
mod old_scripts;
mod processors;
mod queries;
mod review;
mod sandbox;
mod serialized;
mod ties;
mod warnings;
mod workspace;
mod writing;
