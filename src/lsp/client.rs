//! What the client can do, and how it names files.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;
use jrefactor_project::ProjectOptions;
use lsp_server::ErrorCode;
use serde_json::Value;

use super::columns::Unit;
use super::replies::Error;

pub struct Client {
    pub unit: Unit,
    pub is_neovim: bool,
    pub resolves_edits: bool,
    pub takes_document_changes: bool,
    /// Of `create`, `rename` and `delete`.
    pub file_operations: Vec<String>,
    /// The project's folder, through no link.
    pub root: PathBuf,
    /// The same folder as the client spells it.
    own_root: PathBuf,
}

impl Client {
    /// Reads the params of `initialize`. The project is the client's folder, unless `-C` names one.
    pub fn new(params: &Value, options: &ProjectOptions) -> Result<Client, Error> {
        if !params.is_object() {
            return Err(Error::new(ErrorCode::InvalidParams, "bad params: they are not an object"));
        }
        let folder = folder_of(params);
        let root = ProjectOptions { dir: options.dir.clone().or(folder.clone()), ..Default::default() }.root()?;
        let spelled = |folder: PathBuf| Some(folder.join(root.strip_prefix(dunce::canonicalize(&folder).ok()?).ok()?));
        let capabilities = &params["capabilities"];
        let edits = &capabilities["workspace"]["workspaceEdit"];
        let file_operations: Vec<String> = strings(&edits["resourceOperations"]).map(String::from).collect();
        let resolved = &capabilities["textDocument"]["codeAction"]["resolveSupport"]["properties"];
        Ok(Client {
            unit: strings(&capabilities["general"]["positionEncodings"]).find_map(Unit::named).unwrap_or_default(),
            is_neovim: params["clientInfo"]["name"] == "Neovim",
            resolves_edits: strings(resolved).any(|property| property == "edit"),
            // Operations on files have no other place, and Neovim offers them alone.
            takes_document_changes: edits["documentChanges"] == true || !file_operations.is_empty(),
            file_operations,
            own_root: folder.and_then(spelled).unwrap_or_else(|| root.clone()),
            root,
        })
    }

    /// Relative to the project if it lies there, and else absolute. The file need not exist.
    pub fn path_of(&self, uri: &Uri) -> Option<PathBuf> {
        let path = self.without_links(&file_path(uri)?)?;
        Some(path.strip_prefix(&self.root).unwrap_or(&path).into())
    }

    /// A link that leads out of the project keeps its name, as it does in a snapshot.
    fn without_links(&self, path: &Path) -> Option<PathBuf> {
        match (dunce::canonicalize(path), path.parent()) {
            (Ok(real), _) if real.starts_with(&self.root) => Some(real),
            (_, Some(parent)) => Some(self.without_links(parent)?.join(path.file_name()?)),
            (_, None) => Some(path.into()),
        }
    }

    pub fn uri_of(&self, path: &Path) -> Result<Uri, Error> {
        let failed = |()| Error::new(ErrorCode::RequestFailed, format!("{} has no URI", path.display()));
        Uri::from_file_path(self.own_root.join(path)).map_err(failed)
    }
}

fn folder_of(params: &Value) -> Option<PathBuf> {
    let mut uris = [&params["rootUri"], &params["workspaceFolders"][0]["uri"]].into_iter();
    let by_uri = uris.find_map(|uri| file_path(&uri.as_str()?.parse().ok()?));
    by_uri.or_else(|| std::path::absolute(params["rootPath"].as_str()?).ok())
}

fn file_path(uri: &Uri) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}
