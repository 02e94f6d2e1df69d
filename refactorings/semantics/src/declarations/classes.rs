//! Finds classes by node and by name, and knows their type parameters.

use jrefactor_java::{Field, FileId, Kind, Node};

use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::declarations::{Class, ClassData, ClassKind, ClassOrigin, Nesting};
use crate::program::{Program, cached, deeper};
use crate::types::{ClassType, Type, TypeVariable, VariableOrigin};

/// Whether the node declares a class, interface, enum, record or annotation type by name.
pub fn is_type_declaration(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::Class | Kind::Interface | Kind::Enum | Kind::Record | Kind::AnnotationType)
}

pub(crate) fn has_anonymous_body(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::New | Kind::EnumConstant) && node.get(Field::Members).is_some()
}

impl<'p> Program<'p> {
    /// The class that a node declares: see [`Class::node`].
    pub fn class_of(&self, node: Node<'p>) -> Option<Class<'p>> {
        let declares = is_type_declaration(node)
            || has_anonymous_body(node)
            || (node.is(Kind::Unit) && self.file_scope(node).is_compact);
        declares.then(|| self.declarations.source_classes.get_or(node.reference(), || self.new_source_class(node)))
    }

    fn new_source_class(&self, node: Node<'p>) -> Class<'p> {
        let enclosing = self.enclosing_class(node);
        let nesting = match node.kind() {
            Kind::New | Kind::EnumConstant => Nesting::Anonymous,
            _ if node.parent().is_some_and(|parent| parent.is(Kind::LocalType)) => Nesting::Local,
            _ if enclosing.is_some() => Nesting::Member,
            _ => Nesting::TopLevel,
        };
        let kind = match node.kind() {
            Kind::Interface => ClassKind::Interface,
            Kind::Enum => ClassKind::Enum,
            Kind::Record => ClassKind::Record,
            Kind::AnnotationType => ClassKind::Annotation,
            _ => ClassKind::Class,
        };
        let mut modifiers = self.declared_modifiers(node);
        if nesting == Nesting::Member && enclosing.is_some_and(Class::is_interface) {
            modifiers.visibility = Visibility::Public;
            modifiers.is_static = true;
        }
        modifiers.is_static |= kind != ClassKind::Class && nesting != Nesting::TopLevel;
        match kind {
            ClassKind::Interface | ClassKind::Annotation => modifiers.is_abstract = true,
            ClassKind::Record => modifiers.is_final = true,
            ClassKind::Enum => modifiers.is_final = !node.list(Field::Constants).any(has_anonymous_body),
            ClassKind::Class => {}
        }
        let name = match node.kind() {
            Kind::Unit => self.sources.file_stem(node.file()),
            _ if nesting == Nesting::Anonymous => "",
            _ => node.name(),
        };
        let (package, origin) = (self.package_of(node), ClassOrigin::Source(node));
        Class(self.alloc(ClassData {
            name,
            package,
            kind,
            modifiers,
            nesting,
            enclosing,
            origin,
            lazy: <_>::default(),
        }))
    }

    /// The top-level class of a package. Of several with one name, it is the nearest to the file `from`.
    pub(crate) fn top_level_class(&self, package: &'p str, name: &'p str, from: Option<FileId>) -> Option<Class<'p>> {
        let classes = self.top_level_classes(package, name);
        let Some(from) = from.filter(|_| classes.len() > 1) else { return classes.first().copied() };
        let nearest = |classes: &[Class<'p>]| {
            classes.iter().copied().min_by_key(|class| {
                class.node().map(|node| (node.file() != from, self.sources.distance(from, node.file())))
            })
        };
        nearest(&self.top_level_classes_beside(package, name, from)).or_else(|| nearest(classes))
    }

    /// Those of [`Program::top_level_classes`] that lie in the source root of a file.
    pub(crate) fn top_level_classes_beside(&self, package: &'p str, name: &'p str, file: FileId) -> Vec<Class<'p>> {
        let by_root = self.declarations.namesakes.get_or((package, name), || {
            let mut by_root = rustc_hash::FxHashMap::<_, Vec<_>>::default();
            for &class in self.top_level_classes(package, name) {
                by_root.entry(class.node().map_or(0, |it| self.sources.root_key(it.file()))).or_default().push(class);
            }
            by_root.into()
        });
        let candidates = by_root.get(&self.sources.root_key(file)).into_iter().flatten().copied();
        candidates.filter(|class| class.node().is_some_and(|it| self.sources.distance(file, it.file()) == 0)).collect()
    }

    /// Every declaration of a top-level class in the project; failing that, the one in a library.
    pub(crate) fn top_level_classes(&self, package: &'p str, name: &'p str) -> &'p [Class<'p>] {
        self.declarations.top_level.get_or((package, name), || {
            let in_source = self.top_level_in_source(package, name);
            if !in_source.is_empty() {
                return self.slice(&in_source);
            }
            self.collect(self.top_level_in_library(package, name))
        })
    }

    pub(crate) fn top_level_in_library(&self, package: &str, name: &str) -> Option<Class<'p>> {
        let separator = if package.is_empty() { "" } else { "/" };
        let binary_name = format!("{}{separator}{name}", package.replace('.', "/"));
        let class = self.library_class(&binary_name);
        class.filter(|class| class.nesting() == Nesting::TopLevel && self.lent_class(&binary_name).is_none())
    }

    fn top_level_in_source(&self, package: &str, name: &str) -> Vec<Class<'p>> {
        let units = self.sources.files_declaring(package, name).into_iter().filter_map(|file| self.sources.ast(file));
        units
            .map(|ast| ast.root())
            .filter(|&unit| self.package_of(unit) == package && !self.file_scope(unit).is_compact)
            .filter_map(|unit| unit.list(Field::Members).find(|&it| is_type_declaration(it) && it.name() == name))
            .filter_map(|node| self.class_of(node))
            .collect()
    }

    /// The class with a canonical name such as `java.util.Map.Entry`.
    pub fn class_named(&self, qualified_name: &str) -> Option<Class<'p>> {
        let name = self.text(qualified_name);
        let starts = std::iter::once(0).chain(name.match_indices('.').map(|(dot, _)| dot + 1));
        starts.into_iter().find_map(|start| {
            let mut names = name[start..].split('.');
            let top = self.top_level_class(&name[..start.saturating_sub(1)], names.next()?, None)?;
            names.try_fold(top, |class, name| self.declared_class(class, name))
        })
    }

    /// The class that a class file means by this name. The project's own declaration comes before a library's.
    pub fn class_by_binary_name(&self, binary_name: &str) -> Class<'p> {
        if let Some(class) = self.declarations.binary_names.named(binary_name) {
            return class;
        }
        let (folder, rest) = binary_name.rsplit_once('/').unwrap_or(("", binary_name));
        let mut names = rest.split('$');
        let top =
            names.next().and_then(|name| self.top_level_in_source(&folder.replace('/', "."), name).first().copied());
        let class = self
            .lent_class(binary_name)
            .or_else(|| names.try_fold(top?, |class, name| self.declared_class(class, name)))
            .or_else(|| self.library_class(binary_name))
            .unwrap_or_else(|| self.missing_class(&binary_name.replace(['/', '$'], ".")));
        self.declarations.binary_names.keep_first(self.text(binary_name), class)
    }

    pub(crate) fn missing_class(&self, dotted_name: &str) -> Class<'p> {
        if let Some(class) = self.declarations.missing.named(dotted_name) {
            return class;
        }
        let dotted_name = self.text(dotted_name);
        let (package, name) = dotted_name.rsplit_once('.').unwrap_or(("", dotted_name));
        let data = ClassData {
            name,
            package,
            kind: ClassKind::Class,
            modifiers: Modifiers::with_visibility(Visibility::Public),
            nesting: Nesting::TopLevel,
            enclosing: None,
            origin: ClassOrigin::Missing,
            lazy: <_>::default(),
        };
        self.declarations.missing.set(dotted_name, Class(self.alloc(data)))
    }

    /// A class of `java.lang`, which is a missing class if there is no JDK.
    pub fn lang_class(&self, name: &'p str) -> Class<'p> {
        self.top_level_class("java.lang", name, None)
            .unwrap_or_else(|| self.missing_class(&format!("java.lang.{name}")))
    }

    /// The raw type of a class of `java.lang`.
    pub fn lang_type(&self, name: &'p str) -> Type<'p> {
        self.raw_type(self.lang_class(name))
    }

    /// `java.lang.Object`.
    pub fn object_class(&self) -> Class<'p> {
        cached(&self.declarations.object, || self.lang_class("Object"))
    }

    /// The type `Object`.
    pub fn object_type(&self) -> Type<'p> {
        self.raw_type(self.object_class())
    }

    /// The type `String`.
    pub(crate) fn string_type(&self) -> Type<'p> {
        self.raw_type(cached(&self.declarations.string, || self.lang_class("String")))
    }

    /// The class as a type with no type arguments.
    pub fn raw_type(&self, class: Class<'p>) -> Type<'p> {
        Type::Class(cached(&class.0.lazy.raw_type, || self.alloc(ClassType { class, arguments: &[], outer: None })))
    }

    /// The type of `this` in the class: the class applied to its own type parameters.
    pub fn this_type(&self, class: Class<'p>) -> Type<'p> {
        Type::Class(self.this_class_type(class))
    }

    pub(crate) fn this_class_type(&self, class: Class<'p>) -> &'p ClassType<'p> {
        cached(&class.0.lazy.this_type, || {
            let arguments = self.collect(self.type_parameters(class).iter().map(|&it| Type::Variable(it)));
            let outer = class.enclosing().filter(|_| class.is_inner_member()).map(|it| self.this_class_type(it));
            self.alloc(ClassType { class, arguments, outer: outer.filter(|outer| outer.is_parameterized()) })
        })
    }

    /// Whether the type is a generic class, or an inner member of one, without type arguments.
    pub fn is_raw(&self, type_: Type<'p>) -> bool {
        type_
            .as_class_type()
            .is_some_and(|it| !it.is_parameterized() && self.this_class_type(it.class).is_parameterized())
    }

    /// The type parameters that the class itself declares.
    pub fn type_parameters(&self, class: Class<'p>) -> &'p [TypeVariable<'p>] {
        cached(&class.0.lazy.type_parameters, || match class.0.origin {
            ClassOrigin::Source(node) => self.declared_type_parameters(node),
            ClassOrigin::Library { file, .. } => self.library_type_parameters(class, file),
            ClassOrigin::Generated(generated) => self.generated_type_parameters(class, generated),
            ClassOrigin::Missing => &[],
        })
    }

    pub(crate) fn declared_type_parameters(&self, declaration: Node<'p>) -> &'p [TypeVariable<'p>] {
        self.collect(declaration.list(Field::TypeParameters).map(|parameter| self.type_variable(parameter)))
    }

    pub(crate) fn type_variable(&self, parameter: Node<'p>) -> TypeVariable<'p> {
        let create = || self.new_type_variable(parameter.name(), VariableOrigin::Source(parameter));
        self.declarations.type_variables.get_or(parameter.reference(), create)
    }

    /// The bound of a type variable: an intersection if it has several, and `Object` if it has none.
    pub fn upper_bound(&self, variable: TypeVariable<'p>) -> Type<'p> {
        if let Some(bound) = variable.0.upper.get() {
            return bound;
        }
        let Some(node) = variable.node() else { return self.object_type() };
        let bounds: Vec<_> = node.list(Field::Bounds).map(|bound| self.type_of(bound)).collect();
        self.set_upper_bound(variable, self.intersection(&bounds))
    }

    /// Keeps the bounds free of cycles such as `T extends U, U extends T`, so that any walk along them ends.
    pub(crate) fn set_upper_bound(&self, variable: TypeVariable<'p>, bound: Type<'p>) -> Type<'p> {
        variable.0.upper.set(Some(Type::Unknown));
        let bound = if self.bound_leads_to(bound, variable) { Type::Unknown } else { bound };
        variable.0.upper.set(Some(bound));
        bound
    }

    fn bound_leads_to(&self, bound: Type<'p>, goal: TypeVariable<'p>) -> bool {
        bound.parts().iter().any(|part| match *part {
            Type::Variable(next) => next == goal || deeper(|| self.bound_leads_to(self.upper_bound(next), goal)),
            Type::Array(component) => self.bound_leads_to(*component, goal),
            _ => false,
        })
    }

    /// The first bound of a type variable that is no variable; any other type as it is.
    pub fn without_variables(&self, mut type_: Type<'p>) -> Type<'p> {
        while let Type::Variable(variable) = type_ {
            type_ = self.upper_bound(variable);
        }
        type_
    }
}
