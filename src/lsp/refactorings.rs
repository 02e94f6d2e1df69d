//! The requests that run a refactoring of their own: a rename, a recipe, and files that the user moves.

use std::path::Path;

use gen_lsp_types::{ExecuteCommandParams, FileRename, RenameFilesParams, RenameParams, WorkspaceEdit};
use jrefactor_engine::Answer;
use jrefactor_engine::cursor::At;
use jrefactor_engine::file_moves::{self, FileMove};
use jrefactor_engine::recipe::{self, Step};
use jrefactor_problems::Problem;
use jrefactor_project::{Revision, Snapshot};
use lsp_server::ErrorCode;
use serde_json::Value;

use super::context::Context;
use super::edits::workspace_edit;
use super::navigation;
use super::replies::{self, Error, Reply, parse};

pub const COMMAND: &str = "jrefactor.run";

pub fn rename(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse::<RenameParams>(params)?, context.project()?);
    let at = navigation::at(context, &project, &params.text_document_position_params)?;
    let (edit, warnings) = edit_at(context, &at, &["rename".into(), "--".into(), at.target(), params.new_name])?;
    replies::show(warnings);
    Reply::of(edit)
}

/// Runs a request that was made at a cursor, which is the place of any problem that has none. Gives the warnings too.
pub fn edit_at(context: &Context, at: &At<'_>, words: &[String]) -> Result<(WorkspaceEdit, Vec<Problem>), Error> {
    let Answer { result, warnings, .. } = context.run(at.project, &[recipe::step(words)?]);
    let placed = |problem: Problem| if problem.labels.is_empty() { problem.at(at.place()) } else { problem };
    let revisions = result.map_err(|mut failure| {
        failure.problems = failure.problems.into_iter().map(placed).collect();
        failure
    })?;
    Ok((workspace_edit(context, at.project, &revisions)?, warnings))
}

pub fn run_recipe(context: &Context, params: Value) -> Result<Reply, Error> {
    let params: ExecuteCommandParams = parse(params)?;
    let (COMMAND, Some([Value::String(text)])) = (params.command.as_str(), params.arguments.as_deref()) else {
        let message = format!("the one command is `{COMMAND}`, and its one argument is a recipe, as a string");
        return Err(Error::new(ErrorCode::InvalidParams, message));
    };
    let (steps, project) = (recipe::parse("recipe", text)?, context.project()?);
    match &revisions_of(context, &project, &steps)?[..] {
        [] => Reply::of(()),
        revisions => Ok(Reply::Apply(workspace_edit(context, &project, revisions)?)),
    }
}

/// The client applies the edit, and then moves the files itself.
pub fn will_rename_files(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse::<RenameFilesParams>(params)?, context.project()?);
    let path = |uri| context.client().path_of(uri).filter(|path| path.is_relative());
    let mut moves = Vec::new();
    for FileRename { old_uri, new_uri } in &params.files {
        moves.extend(path(old_uri).zip(path(new_uri)).map(|(old, new)| FileMove { old, new }));
    }
    let mut revisions = revisions_of(context, &project, &file_moves::recipe(&project, &moves)?)?;
    let is_moved = |path: &Path| moves.iter().any(|it| path.starts_with(&it.old));
    for revision in &mut revisions {
        if let Revision { old: Some(old), new: Some(new) } = revision
            && is_moved(&old.path)
        {
            new.path.clone_from(&old.path);
        }
    }
    revisions.retain(|revision| revision.old != revision.new);
    if revisions.is_empty() { Reply::of(()) } else { Reply::of(workspace_edit(context, &project, &revisions)?) }
}

fn revisions_of(context: &Context, project: &Snapshot, steps: &[Step]) -> Result<Vec<Revision>, Error> {
    let Answer { result, warnings, .. } = context.run(project, steps);
    Ok(result.inspect(|_| replies::show(warnings))?)
}
