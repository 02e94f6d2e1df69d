//! Supertypes, in two layers: first the classes, which lookups need, and then their type arguments, which need lookups.

use std::rc::Rc;

use jrefactor_java::{Ast, Field, Kind, Node};
use rustc_hash::FxHashSet;

use crate::declarations::classes::has_anonymous_body;
use crate::declarations::{Class, ClassKind, ClassOrigin};
use crate::names::type_names::{head_name, is_diamond};
use crate::program::{Program, cached, deeper};
use crate::types::{ClassType, Type};

/// The types after `extends` and `implements`, or the one after an anonymous class's `new`.
fn written_supertypes(class: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let first = class.get(if class.is(Kind::New) { Field::Type } else { Field::Superclass });
    first.into_iter().chain(class.list(Field::Interfaces))
}

impl<'p> Program<'p> {
    /// The direct superclass and superinterfaces, in that order. An interface that extends none has `Object`, and a
    /// class that inherits from itself has none.
    pub fn direct_superclasses(&self, class: Class<'p>) -> &'p [Class<'p>] {
        if self.has_ancestor(class, class) { &[] } else { self.parents(class) }
    }

    /// The direct superclass of a class.
    pub fn superclass(&self, class: Class<'p>) -> Option<Class<'p>> {
        self.direct_superclasses(class).first().copied().filter(|_| !class.is_interface())
    }

    /// May lead in a circle.
    pub(crate) fn parents(&self, class: Class<'p>) -> &'p [Class<'p>] {
        let lazy = &class.0.lazy;
        if lazy.header_is_open.get() {
            return &[];
        }
        cached(&lazy.parents, || match class.0.origin {
            ClassOrigin::Library { file, .. } => self.library_parents(file),
            ClassOrigin::Missing => self.slice(&[self.object_class()]),
            ClassOrigin::Generated(generated) => self.slice(&[self.generated_superclass(class, generated)]),
            ClassOrigin::Source(node) => {
                // The type of `outer` may need anything, the members of this very class included.
                node.get(Field::Outer).map(|outer| self.type_of(outer));
                lazy.header_is_open.set(true);
                self.open_headers.set(self.open_headers.get() + 1);
                let parents = self.source_parents(class, node);
                self.open_headers.set(self.open_headers.get() - 1);
                lazy.header_is_open.set(false);
                parents
            }
        })
    }

    fn source_parents(&self, class: Class<'p>, node: Node<'p>) -> &'p [Class<'p>] {
        let written: Vec<_> = written_supertypes(node).map(|it| self.class_named_by(head_name(it))).collect();
        let implicit = match class.kind() {
            _ if node.is(Kind::EnumConstant) => class.enclosing(),
            ClassKind::Enum => Some(self.lang_class("Enum")),
            ClassKind::Record => Some(self.lang_class("Record")),
            ClassKind::Annotation => Some(self.class_by_binary_name("java/lang/annotation/Annotation")),
            ClassKind::Interface if !written.is_empty() => None,
            ClassKind::Class if node.get(Field::Superclass).is_some() || class.is_lang("Object") => None,
            ClassKind::Class if node.is(Kind::New) && !written.iter().any(|it| it.is_interface()) => None,
            ClassKind::Class | ClassKind::Interface => Some(self.object_class()),
        };
        self.collect(implicit.into_iter().chain(written))
    }

    /// Every proper superclass and superinterface once, the chain of superclasses first.
    pub fn ancestors(&self, class: Class<'p>) -> &'p [Class<'p>] {
        if let Some(ancestors) = class.0.lazy.ancestors.get() {
            return ancestors;
        }
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = self.parents(class).iter().rev().copied().collect();
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                found.push(next);
                pending.extend(self.parents(next).iter().rev());
            }
        }
        let ancestors = self.slice(&found);
        if !found.iter().chain([&class]).any(|it| it.0.lazy.header_is_open.get()) {
            class.0.lazy.ancestors.set(Some(ancestors));
        }
        ancestors
    }

    /// The class, then its [`Program::ancestors`].
    pub fn class_and_ancestors(&self, class: Class<'p>) -> impl Iterator<Item = Class<'p>> + use<'p> {
        std::iter::once(class).chain(self.ancestors(class).iter().copied().filter(move |&it| it != class))
    }

    /// Whether `class` is `ancestor` or is known to inherit from it.
    pub fn is_subclass(&self, class: Class<'p>, ancestor: Class<'p>) -> bool {
        class == ancestor || self.has_ancestor(class, ancestor)
    }

    fn has_ancestor(&self, class: Class<'p>, ancestor: Class<'p>) -> bool {
        const QUICK_TO_SCAN: usize = 32;
        let ancestors = self.ancestors(class);
        if ancestors.len() <= QUICK_TO_SCAN || class.0.lazy.ancestors.get().is_none() {
            return ancestors.contains(&ancestor);
        }
        self.declarations
            .ancestor_sets
            .get_or(class, || Rc::new(ancestors.iter().copied().collect()))
            .contains(&ancestor)
    }

    /// Whether the class and all its supertypes are on the classpath, and it does not inherit from itself.
    pub fn is_hierarchy_known(&self, class: Class<'p>) -> bool {
        !class.is_missing() && self.ancestors(class).iter().all(|&it| !it.is_missing() && it != class)
    }

    /// Whether every member that the class declares or inherits is known.
    pub(crate) fn are_members_known(&self, class: Class<'p>) -> bool {
        let is_known = |it: Class<'p>| !it.may_have_unknown_members() && !self.has_unmodelled_members(it);
        is_known(class) && self.ancestors(class).iter().all(|&it| is_known(it) && it != class)
    }

    /// The types of [`Program::direct_superclasses`], in terms of the class's own type parameters.
    pub fn direct_supertypes(&self, class: Class<'p>) -> &'p [Type<'p>] {
        let cell = &class.0.lazy.supertypes;
        if let Some(supertypes) = cell.get() {
            return supertypes;
        }
        let parents = self.direct_superclasses(class);
        let erased = || self.collect(parents.iter().map(|&parent| self.raw_type(parent)));
        if class.0.lazy.header_is_open.get() {
            return erased();
        }
        let supertypes = deeper(|| match class.0.origin {
            ClassOrigin::Library { file, .. } if !parents.is_empty() => self.library_supertypes(class, file),
            ClassOrigin::Source(node) => {
                // A type argument may name an inner class that this class inherits.
                cell.set((!class.is_anonymous()).then(erased));
                self.source_supertypes(class, node, parents)
            }
            ClassOrigin::Generated(generated) => {
                self.collect(parents.iter().map(|&parent| self.generated_supertype(class, parent, generated.source)))
            }
            _ => erased(),
        });
        cell.set(Some(supertypes));
        supertypes
    }

    fn source_supertypes(&self, class: Class<'p>, node: Node<'p>, parents: &[Class<'p>]) -> &'p [Type<'p>] {
        let type_of = |written| match is_diamond(written) {
            true => self.invocation(node).map_or(Type::Unknown, |invocation| invocation.result),
            false => self.type_of(written),
        };
        let mut written: Vec<_> = written_supertypes(node).map(type_of).collect();
        if class.kind() == ClassKind::Enum {
            written.push(self.parameterized(self.lang_class("Enum"), &[self.raw_type(class)]));
        }
        self.collect(parents.iter().map(|&parent| match written.iter().find(|it| it.class() == Some(parent)) {
            Some(&type_) => type_,
            None if written.contains(&Type::Unknown) => {
                self.parameterized(parent, &vec![Type::Unknown; self.type_parameters(parent).len()])
            }
            None => self.raw_type(parent),
        }))
    }

    /// The supertype of a type whose class is `ancestor`: `Collection<String>` for `List<String>` and `Collection`.
    pub fn as_super(&self, type_: Type<'p>, ancestor: Class<'p>) -> Option<Type<'p>> {
        match type_ {
            Type::Class(class_type) => self.class_as_super(class_type, ancestor),
            Type::Variable(variable) => self.as_super(self.upper_bound(variable), ancestor),
            Type::Intersection(parts) => {
                let found = parts.iter().filter_map(|&part| self.as_super(part, ancestor));
                found.min_by_key(|&it| self.is_raw(it))
            }
            Type::Array(_) => is_array_supertype(ancestor).then(|| self.raw_type(ancestor)),
            _ => None,
        }
    }

    fn class_as_super(&self, type_: &'p ClassType<'p>, ancestor: Class<'p>) -> Option<Type<'p>> {
        if type_.class == ancestor {
            return Some(Type::Class(type_));
        }
        if !self.has_ancestor(type_.class, ancestor) {
            return None;
        }
        if self.is_raw(Type::Class(type_))
            || (!ancestor.is_missing() && !self.this_class_type(ancestor).is_parameterized())
        {
            return Some(self.raw_type(ancestor));
        }
        let inherited = self.declarations.inherited_types.get_or((type_.class, ancestor), || {
            let found = self.direct_supertypes(type_.class).iter().filter_map(|&it| self.as_super(it, ancestor));
            found.min_by_key(|&it| self.is_raw(it))
        })?;
        Some(self.substitute(inherited, &self.substitution_of(type_)))
    }

    /// The classes of the project that directly extend or implement this one by name, with anonymous classes and the
    /// bodies of its enum constants.
    pub fn direct_subclasses(&self, class: Class<'p>) -> Vec<Class<'p>> {
        let is_private = class.and_enclosing().any(|it| it.qualified_name().is_none());
        let files = match class.node() {
            _ if class.is_anonymous() || class.modifiers().is_final => Vec::new(),
            Some(node) if is_private => vec![node.file()],
            _ => self.sources.files_mentioning(&[class.name()]),
        };
        let may_extend = |node: &Node<'p>| match node.kind() {
            Kind::EnumConstant => has_anonymous_body(*node) && node.parent() == class.node(),
            Kind::New | Kind::Class | Kind::Interface | Kind::Enum | Kind::Record => {
                written_supertypes(*node).any(|written| head_name(written).name() == class.name())
            }
            _ => false,
        };
        let nodes = files.into_iter().filter_map(|file| self.sources.ast(file)).flat_map(Ast::declarations);
        let classes = nodes.filter(may_extend).filter_map(|node| self.class_of(node));
        classes.filter(|&subclass| self.direct_superclasses(subclass).contains(&class)).collect()
    }

    /// Keeps the result of a search for all classes below one, which is made on many threads and so not here.
    pub fn subclasses_found_by(&self, class: Class<'p>, search: impl FnOnce() -> Vec<Class<'p>>) -> &'p [Class<'p>] {
        self.declarations.subclasses.get_or(class, || self.slice(&search()))
    }

    /// The classes that a sealed class permits.
    pub fn permitted_subclasses(&self, class: Class<'p>) -> Vec<Class<'p>> {
        match class.0.origin {
            ClassOrigin::Library { file, .. } => {
                file.permitted_subclasses.iter().map(|name| self.class_by_binary_name(name)).collect()
            }
            ClassOrigin::Source(node) if node.list(Field::Permits).len() > 0 => {
                node.list(Field::Permits).map(|permitted| self.class_named_by(head_name(permitted))).collect()
            }
            ClassOrigin::Source(node) if class.modifiers().is_sealed => {
                let in_file = node.ast().declarations().filter_map(|it| self.class_of(it));
                in_file.filter(|&it| !it.is_anonymous() && self.direct_superclasses(it).contains(&class)).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(crate) fn is_array_supertype(class: Class<'_>) -> bool {
    class.is_lang("Object")
        || class.is_lang("Cloneable")
        || (class.name(), class.package()) == ("Serializable", "java.io")
}
