//! What the compiler warns of using (JLS 9.6.4.6).

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::{Class, ClassOrigin, Declaration, FieldOrigin, MethodOrigin};
use crate::libraries::class_file::Flags;
use crate::program::Program;

impl<'p> Program<'p> {
    /// Whether a declaration is deprecated, and a use at this place is outside its own outermost class.
    pub fn is_deprecated_at(&self, declaration: Declaration<'p>, place: Node<'p>) -> bool {
        let flags = match declaration {
            Declaration::Class(class) if let ClassOrigin::Library { file, .. } = class.0.origin => Some(file.flags),
            Declaration::Method(method) if let MethodOrigin::Library(info) = method.0.origin => Some(info.flags),
            Declaration::Field(field) if let FieldOrigin::Library(info) = field.0.origin => Some(info.flags),
            _ => None,
        };
        let home = self.enclosing_class(place).map(Class::outermost).and_then(Class::node);
        let source = declaration.node().filter(|&it| !home.is_some_and(|home| home.contains(it)));
        flags.is_some_and(|it| it.has(Flags::DEPRECATED)) || source.is_some_and(is_marked)
    }
}

fn is_marked(declaration: Node<'_>) -> bool {
    let holder = declaration.parent().filter(|_| declaration.is(Kind::Declarator)).unwrap_or(declaration);
    holder.list(Field::Modifiers).any(|it| it.get(Field::Type).is_some_and(|it| it.name() == "Deprecated"))
        || holder.list(Field::Doc).any(|it| it.is(Kind::DeprecatedTag))
}
