//! What the names in types denote (JLS 6.5.4, 6.5.5), and the types that type nodes stand for.

use jrefactor_java::{Field, Kind, Node, Syntax};

use crate::declarations::{Class, Declaration};
use crate::names::imports::dotted_name;
use crate::names::{Binding, Resolution, Unresolved};
use crate::program::Program;
use crate::types::{ClassType, Type, Wildcard};

/// The name in a class type, without its type arguments and annotations.
pub fn head_name(mut type_: Node<'_>) -> Node<'_> {
    while let Some(base) = type_.get(Field::Base) {
        type_ = base;
    }
    type_
}

pub(crate) fn is_diamond(type_: Node<'_>) -> bool {
    type_.is(Kind::Parameterized) && type_.list(Field::TypeArguments).len() == 0
}

/// The place of the whole type that a name is the head of.
fn place_of_type(name: Node<'_>) -> Option<(Node<'_>, Field)> {
    std::iter::successors(name.place(), |(parent, _)| parent.place()).find(|&(_, field)| field != Field::Base)
}

/// What the place of a dotted name says about it.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Package,
    Module,
    /// In an import, where nothing is in scope but packages.
    Import,
    Code,
}

fn is_qualifier(name: Node<'_>) -> bool {
    name.place().is_some_and(|(parent, field)| parent.is(Kind::QualifiedType) && field == Field::Qualifier)
}

fn context_of(mut name: Node<'_>) -> Context {
    loop {
        let Some((parent, field)) = name.place() else { return Context::Code };
        return match (parent.kind(), field) {
            (Kind::QualifiedType, Field::Qualifier) => {
                name = parent;
                continue;
            }
            (Kind::Package | Kind::Exports | Kind::Opens, Field::Path) => Context::Package,
            (Kind::Module | Kind::Requires | Kind::ModuleImport, Field::Path) | (_, Field::Modules) => Context::Module,
            (_, Field::Path) => Context::Import,
            _ => Context::Code,
        };
    }
}

impl<'p> Program<'p> {
    /// What a `TypeName` or `QualifiedType` denotes.
    pub(crate) fn type_name(&self, name: Node<'p>) -> Resolution<'p, Binding<'p>> {
        if let Some(known) = self.bodies.bindings.get(&name.reference()) {
            return known;
        }
        let found = crate::program::deeper(|| self.search_type_name(name));
        if found.is_ok() || self.open_headers.get() == 0 {
            self.bodies.bindings.set(name.reference(), found)
        } else {
            found
        }
    }

    fn search_type_name(&self, name: Node<'p>) -> Resolution<'p, Binding<'p>> {
        let context = context_of(name);
        let may_be_package = || {
            is_qualifier(name) || name.parent().is_some_and(|it| it.is(Kind::OnDemandImport) || it.is(Kind::TypeLink))
        };
        let declaration = match (context, name.get(Field::Qualifier)) {
            (Context::Package, _) => Declaration::Package(self.text(&dotted_name(name))),
            (Context::Module, _) => Declaration::Module(self.text(&dotted_name(name))),
            (_, Some(qualifier)) => match self.type_name(head_name(qualifier)).map(|it| it.declaration) {
                Ok(container) | Err(Unresolved::Inaccessible(container)) => {
                    self.select_type(container, name, may_be_package())?
                }
                Err(_) => return Err(Unresolved::Unknown),
            },
            (Context::Import, None) => self.package_named(name.name())?,
            (Context::Code, None) => match self.outer_of_creation(name) {
                Some(outer) => self.member_class_of_type(self.type_of(outer), name)?,
                None => match self.lookup_type(name, name.name()) {
                    Err(reason) if reason.allows_other_meaning() && may_be_package() => {
                        self.package_named(name.name())?
                    }
                    found => return found,
                },
            },
        };
        Ok(Binding::direct(declaration))
    }

    /// The `outer` of `outer.new Name()`.
    fn outer_of_creation(&self, name: Node<'p>) -> Option<Node<'p>> {
        place_of_type(name).filter(|&(parent, field)| parent.is(Kind::New) && field == Field::Type)?.0.get(Field::Outer)
    }

    pub(crate) fn package_named(&self, name: &'p str) -> Resolution<'p, Declaration<'p>> {
        let is_known = self.has_package(name) || matches!(name, "java" | "java.lang");
        if is_known { Ok(Declaration::Package(name)) } else { Err(Unresolved::Unknown) }
    }

    /// The class or package that `name` selects from a package, class or type parameter.
    pub(crate) fn select_type(
        &self,
        container: Declaration<'p>,
        name: Node<'p>,
        may_be_package: bool,
    ) -> Resolution<'p, Declaration<'p>> {
        let package = match container {
            Declaration::Package(package) => package,
            Declaration::Class(class) => return self.member_class_of_type(self.raw_type(class), name),
            Declaration::TypeParameter(variable) => return self.member_class_of_type(Type::Variable(variable), name),
            _ => return Err(Unresolved::NotFound),
        };
        match self.top_level_class(package, name.name(), Some(name.file())) {
            Some(class) => self.if_accessible(Declaration::Class(class), name, None),
            None if may_be_package => self.package_named(self.text(&format!("{package}.{}", name.name()))),
            // A jar may add to a library's package, but hardly to one of the project's.
            None if self.sources.files_in_package(package).is_empty() => Err(Unresolved::Unknown),
            None if self.may_be_unreadable(package, name.name()) => Err(Unresolved::Unknown),
            None => Err(Unresolved::NotFound),
        }
    }

    fn member_class_of_type(&self, type_: Type<'p>, name: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let found = self.classes_of(type_).into_iter().map(|class| self.member_class(class, name.name()));
        let class = found.min_by_key(Result::is_err).unwrap_or(Err(Unresolved::Unknown))?;
        self.if_accessible(Declaration::Class(class), name, None)
    }

    /// The class that a name denotes, or a missing class of that name.
    pub(crate) fn class_named_by(&self, name: Node<'p>) -> Class<'p> {
        if let Some(Declaration::Class(class)) = Unresolved::best_guess(self.type_name(name).map(|it| it.declaration)) {
            return class;
        }
        let written = dotted_name(name);
        let first = written.split('.').next().unwrap_or_default();
        match self.imported_name(name, first) {
            Some(imported) => self.missing_class(&format!("{imported}{}", &written[first.len()..])),
            None => self.missing_class(&written),
        }
    }

    /// Whether the node is the `var`, or Lombok's `val`, of a declaration whose type is inferred.
    pub fn is_var(&self, type_: Node<'p>) -> bool {
        let name = head_name(type_);
        let is_keyword = || name.is(Kind::TypeName) && name.name() == "var" && self.type_name(name).is_err();
        matches!(name.name(), "var" | "val")
            && !is_qualifier(name)
            && name.role() != Some(Field::Path)
            && (is_keyword() || self.is_lombok_var(name))
    }

    pub(crate) fn written_type(&self, node: Node<'p>) -> Type<'p> {
        let all = |list: Node<'p>| self.collect(list.children().map(|item| self.type_of(item)));
        match node.syntax() {
            Syntax::TypeName { .. } | Syntax::QualifiedType { .. } if self.is_var(node) => self.type_of_var(node),
            Syntax::TypeName { .. } | Syntax::QualifiedType { .. } => self.named_type(node, &[]),
            Syntax::Parameterized { base, type_arguments } => self.named_type(head_name(base), all(type_arguments)),
            Syntax::Primitive { keyword } => Type::of_keyword(keyword),
            Syntax::ArrayType { element, .. } | Syntax::VarargsType { element, .. } => {
                self.array_of(self.type_of(element))
            }
            Syntax::Annotated { base, .. } => self.type_of(base),
            Syntax::Wildcard => self.wildcard(Wildcard::Unbounded),
            Syntax::ExtendsWildcard { bound } => self.wildcard(Wildcard::Extends(self.type_of(bound))),
            Syntax::SuperWildcard { bound } => self.wildcard(Wildcard::Super(self.type_of(bound))),
            Syntax::UnionType { alternatives } => self.least_upper_bound(all(alternatives)),
            Syntax::IntersectionType { bounds } => self.intersection(all(bounds)),
            _ => Type::Unknown,
        }
    }

    fn type_of_var(&self, name: Node<'p>) -> Type<'p> {
        let variable = place_of_type(name).and_then(|(owner, _)| match owner.kind() {
            Kind::LocalVariables | Kind::ForVariables => owner.list(Field::Declarators).next(),
            Kind::Parameter | Kind::ResourceVariable | Kind::TypePattern => Some(owner),
            _ => None,
        });
        variable.map_or(Type::Unknown, |variable| self.type_of(variable))
    }

    fn named_type(&self, name: Node<'p>, arguments: &'p [Type<'p>]) -> Type<'p> {
        let class = match Unresolved::best_guess(self.type_name(name).map(|binding| binding.declaration)) {
            Some(Declaration::TypeParameter(variable)) => return Type::Variable(variable),
            Some(Declaration::Class(class)) => class,
            Some(_) => return Type::Unknown,
            None => self.class_named_by(name),
        };
        if !arguments.is_empty() && !class.is_missing() && arguments.len() != self.type_parameters(class).len() {
            return Type::Unknown;
        }
        let is_raw = arguments.is_empty() && !self.type_parameters(class).is_empty();
        match self.enclosing_type(name, class) {
            outer if is_raw || (arguments.is_empty() && outer.is_none()) => self.raw_type(class),
            outer => Type::Class(self.alloc(ClassType { class, arguments, outer })),
        }
    }

    /// The parameterized type, written or implied, that a name's inner class is a member of.
    pub(crate) fn enclosing_type(&self, name: Node<'p>, class: Class<'p>) -> Option<&'p ClassType<'p>> {
        let owner = self.this_class_type(class).outer?.class;
        let site = match name.get(Field::Qualifier).or_else(|| self.outer_of_creation(name)) {
            Some(qualifier) => self.type_of(qualifier),
            None => {
                self.this_type(self.enclosing_class(name)?.and_enclosing().find(|&it| self.is_subclass(it, owner))?)
            }
        };
        self.as_super(site, owner)?.as_class_type().filter(|outer| outer.is_parameterized())
    }

    /// Adds the brackets that stand after a declaration's name.
    pub(crate) fn with_dimensions(&self, type_: Type<'p>, declaration: Node<'p>) -> Type<'p> {
        declaration.list(Field::Dimensions).fold(type_, |component, _| self.array_of(component))
    }
}
