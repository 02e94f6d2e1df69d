//! Code actions: what the refactorings offer at a cursor.

use std::hash::BuildHasher;

use gen_lsp_types::{CodeAction, CodeActionKind, Range, TextDocumentIdentifier, Uri};
use jrefactor_catalog::{Offer, OfferKind};
use jrefactor_engine::cursor::At;
use jrefactor_problems::Severity;
use jrefactor_project::Snapshot;
use lsp_server::ErrorCode;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::context::Context;
use super::refactorings::edit_at;
use super::replies::{self, Error, Reply, parse};

pub const KINDS: [OfferKind; 4] = [OfferKind::Extract, OfferKind::Inline, OfferKind::Move, OfferKind::Rewrite];

/// The diagnostics that come with these are other servers', and need not even be valid.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    text_document: TextDocumentIdentifier,
    range: Range,
    #[serde(default)]
    context: Filter,
}

#[derive(Default, Deserialize)]
struct Filter {
    only: Option<Vec<String>>,
}

/// What the client hands back to resolve an action, so that the server keeps nothing.
#[derive(Serialize, Deserialize)]
struct Data {
    words: Vec<String>,
    uri: Uri,
    range: Range,
    /// Of the text in which the words have their places.
    fingerprint: String,
}

pub fn kind_name(kind: OfferKind) -> &'static str {
    match kind {
        OfferKind::Extract => "refactor.extract",
        OfferKind::Inline => "refactor.inline",
        OfferKind::Move => "refactor.move",
        OfferKind::Rewrite => "refactor.rewrite",
    }
}

pub fn list(context: &Context, params: Value) -> Result<Reply, Error> {
    let params: Params = parse(params)?;
    let path = context.client().path_of(&params.text_document.uri);
    let Some(path) = path.filter(|path| path.extension().is_some_and(|it| it == "java") && wants_any(&params)) else {
        return Reply::of([(); 0]);
    };
    match unresolved(context, &context.project_around(&path)?, &params) {
        (actions, false) => Reply::of(actions),
        (_, true) => Reply::of(unresolved(context, &context.project()?, &params).0),
    }
}

/// The actions, and whether the disk may know of more.
fn unresolved(context: &Context, project: &Snapshot, params: &Params) -> (Vec<CodeAction>, bool) {
    let (uri, range) = (&params.text_document.uri, params.range);
    let Ok(at) = context.at(project, uri, range) else { return (Vec::new(), false) };
    let (offers, fingerprint) = (at.offers(), fingerprint(&at));
    let with_data = |offer: Offer| {
        let data = Data { words: offer.words.clone(), uri: uri.clone(), range, fingerprint: fingerprint.clone() };
        CodeAction { data: serde_json::to_value(data).ok(), ..action(offer) }
    };
    (offers.list.into_iter().filter(|it| wants(params, it.kind)).map(with_data).collect(), offers.is_doubtful)
}

/// For a client that cannot resolve. What is refused is left out, and a warning has only the title to stand in.
pub fn list_with_edits(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse::<Params>(params)?, context.project()?);
    let Ok(at) = context.at(&project, &params.text_document.uri, params.range) else { return Reply::of([(); 0]) };
    let with_edit = |mut offer: Offer| {
        let (edit, warnings) = edit_at(context, &at, &offer.words).ok()?;
        let warning = warnings.iter().find(|problem| problem.severity == Severity::Warning);
        offer.title.extend(warning.map(|problem| format!(" (warning: {})", problem.message)));
        Some(CodeAction { edit: Some(edit), ..action(offer) })
    };
    let offers = at.offers().list.into_iter().filter(|offer| wants(&params, offer.kind));
    Reply::of(offers.filter_map(with_edit).collect::<Vec<_>>())
}

pub fn resolve(context: &Context, params: Value) -> Result<Reply, Error> {
    let action: CodeAction = parse(params)?;
    if action.edit.is_some() {
        return Reply::of(action);
    }
    let (data, project) = (parse::<Data>(action.data.clone().unwrap_or_default())?, context.project()?);
    let at = context.at(&project, &data.uri, data.range)?;
    if fingerprint(&at) != data.fingerprint {
        return Err(Error::new(ErrorCode::ContentModified, "the file has changed since this action was listed"));
    }
    let (edit, warnings) = edit_at(context, &at, &data.words)?;
    replies::show(warnings);
    Reply::of(CodeAction { edit: Some(edit), ..action })
}

fn action(offer: Offer) -> CodeAction {
    CodeAction { title: offer.title, kind: Some(CodeActionKind::new(kind_name(offer.kind))), ..Default::default() }
}

fn wants_any(params: &Params) -> bool {
    KINDS.into_iter().any(|kind| wants(params, kind))
}

/// `refactor` stands for all kinds below it.
fn wants(params: &Params, kind: OfferKind) -> bool {
    let covers =
        |wanted: &String| wanted.is_empty() || format!("{}.", kind_name(kind)).starts_with(&format!("{wanted}."));
    params.context.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
}

fn fingerprint(at: &At<'_>) -> String {
    format!("{:x}", FxBuildHasher.hash_one(at.project.text(at.file).ok()))
}
