//! The modifiers that bear on meaning, written or implied.

use jrefactor_java::{Field, Kind, Node};

use crate::libraries::class_file::Flags;

/// Who may use a declaration, from fewest to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Visibility {
    Private,
    #[default]
    Package,
    Protected,
    Public,
}

/// The modifiers of a class or member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifiers {
    pub visibility: Visibility,
    pub is_static: bool,
    pub is_final: bool,
    pub is_abstract: bool,
    pub is_sealed: bool,
    pub is_synchronized: bool,
    pub is_volatile: bool,
}

impl Modifiers {
    pub(crate) fn with_visibility(visibility: Visibility) -> Self {
        Modifiers { visibility, ..Modifiers::default() }
    }

    pub(crate) fn written(declaration: Node<'_>) -> Self {
        let mut modifiers = Modifiers::default();
        for modifier in declaration.list(Field::Modifiers) {
            match modifier.kind() {
                Kind::Public => modifiers.visibility = Visibility::Public,
                Kind::Protected => modifiers.visibility = Visibility::Protected,
                Kind::Private => modifiers.visibility = Visibility::Private,
                Kind::Static => modifiers.is_static = true,
                Kind::Final => modifiers.is_final = true,
                Kind::Abstract => modifiers.is_abstract = true,
                Kind::Sealed => modifiers.is_sealed = true,
                Kind::Synchronized => modifiers.is_synchronized = true,
                Kind::Volatile => modifiers.is_volatile = true,
                _ => {}
            }
        }
        modifiers
    }

    /// The flags that mean the same on classes, fields and methods.
    pub(crate) fn of_flags(flags: Flags) -> Self {
        let levels = [
            (Flags::PUBLIC, Visibility::Public),
            (Flags::PROTECTED, Visibility::Protected),
            (Flags::PRIVATE, Visibility::Private),
        ];
        Modifiers {
            visibility: levels.iter().find(|(flag, _)| flags.has(*flag)).map_or(Visibility::Package, |level| level.1),
            is_static: flags.has(Flags::STATIC),
            is_final: flags.has(Flags::FINAL),
            is_abstract: flags.has(Flags::ABSTRACT),
            ..Modifiers::default()
        }
    }
}
