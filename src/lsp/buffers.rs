//! The texts that the editor has open. Only the latest of each is kept.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::TextDocumentContentChangeEvent::{
    TextDocumentContentChangePartial as Partial, TextDocumentContentChangeWholeDocument as Whole,
};
use gen_lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri};
use lsp_server::ErrorCode;

use super::client::Client;
use super::columns::Columns;
use super::replies::Error;

#[derive(Clone)]
pub struct Buffer {
    /// As the client spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: String,
}

/// By their paths in the project. A clone shares the texts.
#[derive(Clone, Default)]
pub struct Buffers(BTreeMap<PathBuf, Arc<Buffer>>);

impl Buffers {
    pub fn get(&self, path: &Path) -> Option<&Buffer> {
        self.0.get(path).map(Arc::as_ref)
    }

    /// What is no file, such as a decompiled class, is passed over.
    pub fn open(
        &mut self,
        client: &Client,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let Some(path) = client.path_of(&item.uri) else { return };
        self.0.insert(path, Arc::new(Buffer { uri: item.uri, version: item.version, text: item.text }));
    }

    pub fn change(&mut self, client: &Client, params: DidChangeTextDocumentParams) -> Result<(), Error> {
        let uri = &params.text_document.text_document_identifier.uri;
        let Some(buffer) = self.0.values_mut().find(|buffer| buffer.uri == *uri) else {
            let not_open = |_| Err(Error::new(ErrorCode::InvalidParams, format!("{uri} is not open")));
            return client.path_of(uri).map_or(Ok(()), not_open);
        };
        let buffer = Arc::make_mut(buffer);
        buffer.version = params.text_document.version;
        for change in params.content_changes {
            match change {
                Whole(change) => buffer.text = change.text,
                Partial(change) => {
                    let span = Columns::of_buffer(&buffer.text, client.unit).span(change.range);
                    buffer.text.replace_range(span, &change.text);
                }
            }
        }
        Ok(())
    }

    /// It is found by its URI, since the file or a link on the way to it may be gone.
    pub fn close(&mut self, params: &DidCloseTextDocumentParams) {
        self.0.retain(|_, buffer| buffer.uri != params.text_document.uri);
    }

    /// The paths whose buffers are not those of `earlier`, each with its text if it is open.
    pub fn since<'a>(&'a self, earlier: &'a Buffers) -> impl Iterator<Item = (&'a Path, Option<&'a str>)> {
        let is_same = |path, buffer| earlier.0.get(path).is_some_and(|old| Arc::ptr_eq(old, buffer));
        let changed = self.0.iter().filter(move |&(path, buffer)| !is_same(path, buffer));
        let closed = earlier.0.keys().filter(|&path| !self.0.contains_key(path)).map(|path| (path.as_path(), None));
        changed.map(|(path, buffer)| (path.as_path(), Some(buffer.text.as_str()))).chain(closed)
    }
}
