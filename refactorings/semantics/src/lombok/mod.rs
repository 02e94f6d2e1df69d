//! What Lombok adds to a class before `javac` sees it.
//!
//! Like Lombok, this goes by spelling and imports alone, so it needs no jar and resolves no name until a type is asked
//! for. A generated declaration has no node. It is known by its [`Role`] and by the node that it is made from, and so stays
//! the same declaration when that node is renamed or moved.

mod accessors;
mod annotations;
mod bodies;
mod builders;
pub(crate) mod config;
mod constructors;
mod modifiers;
mod naming;
mod object_methods;
pub(crate) mod statics;
mod types;

use std::cell::Cell;

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::modifiers::Modifiers;
use crate::declarations::{
    Class, ClassData, ClassField, ClassKind, ClassOrigin, Declaration, FieldData, FieldOrigin, Method, MethodOrigin,
    Nesting,
};
use crate::program::Program;

/// What a generated declaration is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Getter,
    Setter,
    Wither,
    Constructor(Arguments),
    /// The static method that `staticName` puts in front of a constructor.
    Factory(Arguments),
    Equals,
    CanEqual,
    HashCode,
    ToString,
    Logger,
    NamesClass,
    NameConstant,
    BuilderClass,
    /// The static `builder()`.
    NewBuilder,
    ToBuilder,
    Build,
    /// The `self()` of a `@SuperBuilder`.
    BuilderSelf,
    BuilderField,
    /// For a `@Singular` collection, the method that adds many.
    BuilderSetter,
    AddOne,
    Clear,
}

/// What a generated constructor takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arguments {
    None,
    Required,
    All,
    /// The builder of a `@SuperBuilder`.
    Builder,
}

/// Where a generated declaration comes from.
#[derive(Clone, Copy, Debug)]
pub struct Generated<'p> {
    pub role: Role,
    /// The field or parameter that it is for, or else the annotated class, constructor or method.
    pub source: Node<'p>,
    /// The variables that a constructor or `build()` sets, or the fields and methods that `equals` and the like read.
    pub inputs: &'p [Node<'p>],
}

impl<'p> Declaration<'p> {
    /// Where it comes from, if Lombok generates it.
    pub fn generated(self) -> Option<Generated<'p>> {
        match self {
            Declaration::Method(method) => method.generated(),
            Declaration::Field(ClassField(FieldData { origin: FieldOrigin::Generated(generated), .. }))
            | Declaration::Class(Class(ClassData { origin: ClassOrigin::Generated(generated), .. })) => {
                Some(**generated)
            }
            _ => None,
        }
    }
}

impl<'p> Method<'p> {
    /// See [`Declaration::generated`].
    pub fn generated(self) -> Option<Generated<'p>> {
        if let MethodOrigin::Generated(generated) = self.0.origin { Some(*generated) } else { None }
    }
}

/// The members of one class, while Lombok's join those that are written.
pub(crate) struct Expansion<'a, 'p> {
    program: &'a Program<'p>,
    owner: Class<'p>,
    pub fields: Vec<ClassField<'p>>,
    pub methods: Vec<Method<'p>>,
    /// Only the generated ones.
    pub classes: Vec<Class<'p>>,
}

impl<'p> Program<'p> {
    pub(crate) fn expand(
        &self,
        owner: Class<'p>,
        fields: Vec<ClassField<'p>>,
        methods: Vec<Method<'p>>,
    ) -> Expansion<'_, 'p> {
        let mut expansion = Expansion { program: self, owner, fields, methods, classes: Vec::new() };
        if let Some(class) = owner.node().filter(|&class| self.has_lombok_annotations(class)) {
            expansion.add_accessors(class);
            expansion.add_constructors(class);
            expansion.add_object_methods(class);
            expansion.add_builders(class);
            expansion.add_statics(class);
        }
        let host = owner.enclosing().filter(|_| owner.nesting() == Nesting::Member).and_then(Class::node);
        if let Some(host) = host.filter(|&host| self.has_lombok_annotations(host)) {
            expansion.fill_builder(host);
            expansion.fill_names_class(host);
        }
        expansion
    }

    /// All that Lombok generates from a class and its members, the members of its builder included.
    pub fn generated_from(&self, class: Class<'p>) -> Vec<Declaration<'p>> {
        let Some(node) = class.node().filter(|&node| self.has_lombok_annotations(node)) else { return Vec::new() };
        let members = std::iter::once(class).chain(self.declared_classes(class)).flat_map(|owner| {
            let methods = self.declared_methods(owner).chain(self.constructors(owner).iter().copied());
            let fields = self.declared_fields(owner).iter().copied().map(Declaration::Field);
            let classes = self.declared_classes(owner).into_iter().map(Declaration::Class);
            methods.map(Declaration::Method).chain(fields).chain(classes)
        });
        members.filter(|member| member.generated().is_some_and(|it| host_of(it.source) == Some(node))).collect()
    }

    /// The project's generated methods of this name that may override another. Nothing is read until one is asked for.
    pub(crate) fn generated_methods_named(&self, name: &'p str) -> impl Iterator<Item = Method<'p>> {
        let search = || {
            let mut files = self.sources.files_mentioning(&["lombok"]);
            if !files.is_empty() {
                let heirs: rustc_hash::FxHashSet<_> = self.sources.files_mentioning(&["extends"]).into_iter().collect();
                files.retain(|file| heirs.contains(file));
            }
            files
        };
        let files = std::iter::once_with(move || self.declarations.lombok_files.get_or_init(search));
        let asts = files.flatten().filter_map(|&file| self.sources.ast(file));
        let classes = asts.flat_map(|ast| ast.nodes_of(|kind| kind == Kind::Class)).filter_map(|it| self.class_of(it));
        let methods = classes.flat_map(move |class| self.declared_methods_named(class, name)).copied();
        methods.filter(|method| method.generated().is_some())
    }

    /// The declaration with this role that is generated from a node.
    pub fn generated_for(&self, source: Node<'p>, role: Role) -> Option<Declaration<'p>> {
        let all = self.declarations.generated.get_or(host_of(source)?.reference(), || {
            let class = host_of(source).and_then(|host| self.class_of(host));
            self.collect(class.into_iter().flat_map(|class| self.generated_from(class)))
        });
        all.iter().copied().find(|it| it.generated().is_some_and(|it| it.role == role && it.source == source))
    }
}

/// The class that a node is, or is a part of.
fn host_of(source: Node<'_>) -> Option<Node<'_>> {
    std::iter::once(source).chain(source.ancestors()).find(|node| node.get(Field::Members).is_some())
}

/// The node that holds the modifiers and the type of a variable.
fn holder(variable: Node<'_>) -> Node<'_> {
    variable.parent().filter(|_| variable.is(Kind::Declarator)).unwrap_or(variable)
}

/// A class's fields or a record's components. Lombok passes over names that start with `$`.
fn variables(class: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let fields = class.list(Field::Members).flat_map(|member| member.list(Field::Declarators));
    class.list(Field::Parameters).chain(fields).filter(|variable| !variable.name().starts_with('$'))
}

impl<'p> Expansion<'_, 'p> {
    fn origin(&self, role: Role, source: Node<'p>, inputs: &[Node<'p>]) -> &'p Generated<'p> {
        self.program.alloc(Generated { role, source, inputs: self.program.slice(inputs) })
    }

    fn add_method(&mut self, name: &str, modifiers: Modifiers, origin: &'p Generated<'p>) {
        let (name, origin) = (self.program.text(name), MethodOrigin::Generated(origin));
        self.methods.push(self.program.new_method(name, self.owner, modifiers, false, origin));
    }

    fn add_field(&mut self, name: &str, modifiers: Modifiers, origin: &'p Generated<'p>) {
        if self.fields.iter().all(|field| field.name() != name) {
            let (name, origin) = (self.program.text(name), FieldOrigin::Generated(origin));
            let data = FieldData { name, owner: self.owner, modifiers, origin, type_: Cell::new(None) };
            self.fields.push(ClassField(self.program.alloc(data)));
        }
    }

    /// A class of that name that is written out gets the members instead.
    fn add_class(&mut self, name: &str, kind: ClassKind, modifiers: Modifiers, origin: &'p Generated<'p>) {
        let mut members = self.owner.node().into_iter().flat_map(|class| class.list(Field::Members));
        if members.any(|it| crate::is_type_declaration(it) && it.name() == name)
            || self.classes.iter().any(|class| class.name() == name)
        {
            return;
        }
        self.classes.push(Class(self.program.alloc(ClassData {
            name: self.program.text(name),
            package: self.owner.package(),
            kind,
            modifiers,
            nesting: Nesting::Member,
            enclosing: Some(self.owner),
            origin: ClassOrigin::Generated(origin),
            lazy: <_>::default(),
        })));
    }

    /// Whether a written method keeps Lombok from generating one. Neither case nor the types of parameters count.
    fn is_written(&self, name: &str, arguments: usize) -> bool {
        let mut namesakes = self.methods.iter().filter(|method| method.name().eq_ignore_ascii_case(name));
        namesakes.any(|method| {
            method.node().filter(|&node| self.program.lombok_annotation(node, "Tolerate").is_none()).is_some_and(|it| {
                let count = crate::formal_parameters(it).count();
                count == arguments || (method.is_variable_arity() && count <= arguments + 1)
            })
        })
    }
}
