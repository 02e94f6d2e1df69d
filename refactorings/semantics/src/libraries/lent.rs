//! Classes of libraries that are lent to the project as source files, so that a refactoring can change them in memory.
//!
//! Each bears the binary name that it had, as `@java.lang.Deprecated(since = "acme/Client")`. Other class files go on
//! finding it by that name, wherever it has moved since, and source files no longer find its class file.

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashMap;

use crate::declarations::classes::is_type_declaration;
use crate::declarations::{Class, ClassOrigin};
use crate::program::Program;

/// The stem of the lent file whose classes do nothing but keep some class files out of sight.
pub const SET_ASIDE: &str = "set-aside";

/// The annotation that a lent class needs as its first.
pub fn origin_mark(binary_name: &str) -> String {
    format!("@java.lang.Deprecated(since = \"{binary_name}\")")
}

fn origin_of(class: Node<'_>) -> Option<&str> {
    let mark = class.list(Field::Modifiers).find(|it| it.is(Kind::Annotation))?;
    let literal = mark.list(Field::Elements).next()?.get(Field::Value)?;
    Some(literal.get(Field::Text)?.text().trim_matches('"'))
}

impl<'p> Program<'p> {
    /// Whether a class is not written in the project. It may be in a class file, or lent.
    pub fn is_foreign(&self, class: Class<'p>) -> bool {
        class.node().is_none_or(|node| self.sources.is_lent(node.file()))
    }

    /// The binary name of the class file that a class is read from, or was lent for.
    pub fn class_file_name(&self, class: Class<'p>) -> Option<&'p str> {
        match class.0.origin {
            ClassOrigin::Library { file, is_sketch: false } => Some(&file.name),
            ClassOrigin::Source(node) if self.sources.is_lent(node.file()) => origin_of(node),
            _ => None,
        }
    }

    /// Whether some names do not resolve only because their classes are [set aside](SET_ASIDE).
    pub fn has_classes_set_aside(&self) -> bool {
        self.lent_classes().values().any(|node| self.sources.file_stem(node.file()) == SET_ASIDE)
    }

    pub(crate) fn lent_class(&self, binary_name: &str) -> Option<Class<'p>> {
        self.class_of(*self.lent_classes().get(binary_name)?)
    }

    fn lent_classes(&self) -> &FxHashMap<&'p str, Node<'p>> {
        self.declarations.lent.get_or_init(|| {
            let asts = self.sources.lent_files().into_iter().filter_map(|file| self.sources.ast(file));
            let (mut pending, mut classes) = (Vec::from_iter(asts.map(|ast| ast.root())), FxHashMap::default());
            while let Some(holder) = pending.pop() {
                pending.extend(holder.list(Field::Members).filter(|&member| is_type_declaration(member)));
                classes.extend(origin_of(holder).map(|name| (name, holder)));
            }
            classes
        })
    }
}
