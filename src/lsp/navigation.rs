//! The requests that only look at a name. Where another Java server may know more, they answer with nothing.

use std::collections::HashMap;
use std::path::Path;

use gen_lsp_types::{Location, Range, ReferenceParams, TextDocumentPositionParams};
use jrefactor_engine::cursor::{At, Name};
use jrefactor_engine::queries;
use jrefactor_problems::Place;
use jrefactor_project::Snapshot;
use serde_json::Value;

use super::context::Context;
use super::replies::{self, Error, Reply, parse};

pub fn prepare_rename(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse(params)?, context.project()?);
    let at = at(context, &project, &params)?;
    match at.name()? {
        Some(Name { obstacle: Some(problem), .. }) => Err(problem.into()),
        Some(name) => Reply::of(context.columns(project.path(at.file), project.text(at.file)?).range(name.span)),
        None => Reply::of(()),
    }
}

pub fn definition(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse(params)?, context.project()?);
    let name = at(context, &project, &params).ok().and_then(|at| at.name().ok().flatten());
    match name.and_then(|name| name.definition) {
        Some(place) => Reply::of(locations(context, &project, &[place])?),
        None => Reply::of(()),
    }
}

pub fn references(context: &Context, params: Value) -> Result<Reply, Error> {
    let (params, project) = (parse::<ReferenceParams>(params)?, context.project()?);
    let Ok(at) = at(context, &project, &params.text_document_position_params) else { return Reply::of(()) };
    let Some(name) = at.name()? else { return Reply::of(()) };
    let found = queries::references(&project, &at.target())?;
    replies::show([project.unusable_files(), found.doubts].concat());
    let declaration =
        name.definition.filter(|place| params.context.include_declaration && !found.places.contains(place));
    Reply::of(locations(context, &project, &[Vec::from_iter(declaration), found.places].concat())?)
}

pub fn at<'p>(context: &Context, project: &'p Snapshot, params: &TextDocumentPositionParams) -> Result<At<'p>, Error> {
    Ok(context.at(project, &params.text_document.uri, Range { start: params.position, end: params.position })?)
}

fn locations(context: &Context, project: &Snapshot, places: &[Place]) -> Result<Vec<Location>, Error> {
    let files: HashMap<&Path, _> = project.java_files().iter().map(|&file| (project.path(file), file)).collect();
    let mut locations = Vec::new();
    for in_file in places.chunk_by(|one, next| one.path == next.path) {
        let Some((path, &file)) = files.get_key_value(Path::new(&in_file[0].path)) else { continue };
        let (uri, columns) = (context.uri_of(path)?, context.columns(path, project.text(file)?));
        locations.extend(in_file.iter().map(|place| Location { uri: uri.clone(), range: columns.range_of(place) }));
    }
    Ok(locations)
}
