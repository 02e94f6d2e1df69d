//! From the text of a lens program to a [`Lens`]: names are looked up, and types are checked and instantiated.

mod declarations;
mod guards;
mod patterns;
mod relations;
mod types;

use rustc_hash::FxHashMap;

use crate::error::TextError;
use crate::lens::{Lens, Relation, TypeId};
use crate::syntax::{self, Phrases, Span};
use declarations::Declaration;
use types::TypeKey;

/// Bounds the nesting of types, patterns and guards, which are walked by plain recursion.
const DEEPEST: usize = 64;

struct Compiler<'a, 't> {
    phrases: &'a Phrases<'t>,
    declarations: FxHashMap<&'t str, Declaration<'a, 't>>,
    instances: FxHashMap<TypeKey<'t>, TypeId>,
    /// Instances of data types whose variants are still to be worked out.
    unfinished: Vec<(TypeId, &'t str, Vec<TypeId>)>,
    relations: FxHashMap<(TypeId, TypeId), Relation>,
    identities: FxHashMap<TypeId, Relation>,
    lens: Lens,
}

pub(crate) fn compile(text: &str) -> Result<Lens, TextError> {
    let program = syntax::parse_program(text)?;
    let lens = Lens {
        constructors: Vec::new(),
        types: Vec::new(),
        guards: Vec::new(),
        relations: Vec::new(),
        rules: Vec::new(),
        region_depth: 0,
    };
    let mut compiler = Compiler {
        phrases: &program.phrases,
        declarations: FxHashMap::default(),
        instances: FxHashMap::default(),
        unfinished: Vec::new(),
        relations: FxHashMap::default(),
        identities: FxHashMap::default(),
        lens,
    };
    compiler.declare(&program.items)?;
    compiler.check_declarations(&program.items)?;
    compiler.compile_guards(&program.items)?;
    compiler.compile_relations(&program.items)?;
    compiler.choose_defaults();
    Ok(compiler.lens)
}

fn check_depth(depth: usize, span: &Span) -> Result<(), TextError> {
    if depth > DEEPEST {
        return Err(TextError::new(span, format!("this is nested more than {DEEPEST} deep, or defined by itself")));
    }
    Ok(())
}
