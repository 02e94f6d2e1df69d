//! The engine's revisions as a workspace edit.

use gen_lsp_types::{
    CreateFile, DeleteFile, DocumentChange, Edit, OptionalVersionedTextDocumentIdentifier, RenameFile,
    TextDocumentEdit, TextDocumentIdentifier, TextEdit, Uri, WorkspaceEdit,
};
use jrefactor_problems::{Problem, ProblemCode, with_slashes};
use jrefactor_project::encoding::raw_byte;
use jrefactor_project::{Revision, Snapshot, Version};
use lsp_server::ErrorCode;

use super::context::Context;
use super::differences::{Replacement, replacements};
use super::replies::Error;

const FILES_PER_THREAD: usize = 8;

struct FileEdit {
    uri: Uri,
    version: Option<i32>,
    edits: Vec<TextEdit>,
}

/// New files are made first, and files are renamed or deleted last. So every text edit names a file as the editor knows it.
pub fn workspace_edit(context: &Context, project: &Snapshot, revisions: &[Revision]) -> Result<WorkspaceEdit, Error> {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for revision in revisions {
        // Neovim renames only what is on disk.
        let unsaved = revision.renamed_from().filter(|old| !project.root().join(&old.path).exists());
        if let Some(old) = unsaved.filter(|_| context.client().is_neovim) {
            after.push(CreateFile::new(context.uri_of(&old.path)?, None, None).into());
        }
        let operations = if revision.old.is_none() { &mut before } else { &mut after };
        operations.extend(operation(context, revision)?);
    }
    let files = jrefactor_workers::map(revisions, FILES_PER_THREAD, |revision| file_edit(context, project, revision));
    let files = files.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
    if !context.client().takes_document_changes {
        let changes = files.map(|file| (file.uri, file.edits)).collect();
        return Ok(WorkspaceEdit { changes: Some(changes), ..Default::default() });
    }
    let changes = before.into_iter().chain(files.map(FileEdit::into_change)).chain(after).collect();
    Ok(WorkspaceEdit { document_changes: Some(changes), ..Default::default() })
}

/// Text edits without it would leave a broken program, so a client that cannot do it gets none.
fn operation(context: &Context, revision: &Revision) -> Result<Option<DocumentChange>, Error> {
    let uri = |version: &Version| context.uri_of(&version.path);
    let (verb, change) = match (&revision.old, &revision.new) {
        (None, Some(new)) => ("create", CreateFile::new(uri(new)?, None, None).into()),
        (Some(old), None) => ("delete", DeleteFile::new(uri(old)?, None, None).into()),
        (Some(old), Some(new)) if old.path != new.path => {
            ("rename", RenameFile::new(uri(old)?, uri(new)?, None, None).into())
        }
        _ => return Ok(None),
    };
    if context.client().file_operations.iter().any(|operation| operation == verb) {
        return Ok(Some(change));
    }
    let path = with_slashes(&revision.old.as_ref().unwrap_or(revision.latest()).path);
    let message = format!("this change has to {verb} {path}, which the editor cannot; use the command line");
    Err(Error::new(ErrorCode::RequestFailed, message))
}

fn file_edit(context: &Context, project: &Snapshot, revision: &Revision) -> Result<Option<FileEdit>, Error> {
    let Some(new) = &revision.new else { return Ok(None) };
    let known = revision.old.as_ref().unwrap_or(new);
    let (path, encoding) = (&known.path, project.encoding_of_version(known));
    let buffer = revision.old.as_ref().and_then(|_| context.buffers.get(path));
    let saved = || revision.old.as_ref().map(|old| encoding.decode(old.bytes.clone())).unwrap_or_default();
    let (old, new) = (buffer.map_or_else(saved, |buffer| buffer.text.clone()), encoding.decode(new.bytes.clone()));
    let columns = context.columns(path, &old);
    let edit = |(from, to): Replacement| TextEdit { range: columns.range(from), new_text: new[to].into() };
    let mut edits: Vec<TextEdit> = replacements(&old, &new).into_iter().map(edit).collect();
    // An empty buffer has one line in Neovim, which would be left over.
    if let Some(edit) = edits.first_mut().filter(|_| old.is_empty() && context.client().is_neovim) {
        edit.range.end.line = 1;
    }
    if edits.iter().any(|edit| edit.new_text.contains(|letter| raw_byte(letter).is_some())) {
        let message = format!("{} would get bytes that are not {}", with_slashes(path), encoding.name());
        return Err(Problem::error(ProblemCode::WrongEncoding, message)
            .hint("start the server with --encoding")
            .into());
    }
    let file = FileEdit { uri: context.uri_of(path)?, version: buffer.map(|buffer| buffer.version), edits };
    Ok(Some(file).filter(|file| !file.edits.is_empty()))
}

impl FileEdit {
    fn into_change(self) -> DocumentChange {
        let text_document_identifier = TextDocumentIdentifier { uri: self.uri };
        let text_document = OptionalVersionedTextDocumentIdentifier { version: self.version, text_document_identifier };
        TextDocumentEdit { text_document, edits: self.edits.into_iter().map(Edit::TextEdit).collect() }.into()
    }
}
