//! What a class itself declares, with the members that the language adds, and their types.

use std::cell::Cell;

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::classes::is_type_declaration;
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::declarations::{
    CONSTRUCTOR, Class, ClassField, ClassKind, ClassOrigin, FieldData, FieldOrigin, Method, MethodData, MethodOrigin,
    Signature,
};
use crate::program::{Program, cached};
use crate::types::Type;

/// Making this resolves no name.
pub(crate) struct Members<'p> {
    fields: &'p [ClassField<'p>],
    methods: &'p [Method<'p>],
    fields_by_name: &'p [ClassField<'p>],
    methods_by_name: &'p [Method<'p>],
    classes_by_name: &'p [(&'p str, MemberClass<'p>)],
}

#[derive(Clone, Copy)]
enum MemberClass<'p> {
    Source(Node<'p>),
    Library(&'p str),
    Generated(Class<'p>),
}

/// The run of a sorted slice that has this name.
pub(crate) fn with_name<'a, 'p, T>(sorted: &'a [T], name: &str, name_of: impl Fn(&T) -> &'p str) -> &'a [T] {
    let key = order(name);
    let rest = &sorted[sorted.partition_point(|item| order(name_of(item)) < key)..];
    &rest[..rest.partition_point(|item| name_of(item) == name)]
}

/// The order of [`with_name`]. Lengths come first, because they are cheaper to compare.
pub(crate) fn order(name: &str) -> (usize, &str) {
    (name.len(), name)
}

/// The parameters of a method, constructor, record or lambda, without a receiver parameter.
pub fn formal_parameters<'p>(declaration: Node<'p>) -> impl Iterator<Item = Node<'p>> {
    let is_compact = declaration.is(Kind::CompactConstructor);
    let holder = declaration.parent().filter(|_| is_compact).unwrap_or(declaration);
    holder.list(Field::Parameters).filter(|parameter| !parameter.is(Kind::ReceiverParameter))
}

fn ends_in_varargs(declaration: Node<'_>) -> bool {
    formal_parameters(declaration).last().and_then(|it| it.get(Field::Type)).is_some_and(|it| it.is(Kind::VarargsType))
}

impl<'p> Program<'p> {
    /// The fields and enum constants that the class declares, in order.
    pub fn declared_fields(&self, class: Class<'p>) -> &'p [ClassField<'p>] {
        self.members(class).fields
    }

    /// The methods that the class declares, in order and with implicit ones last. Constructors are left out.
    pub fn declared_methods(&self, class: Class<'p>) -> impl Iterator<Item = Method<'p>> + use<'p> {
        self.members(class).methods.iter().copied().filter(|method| !method.is_constructor())
    }

    /// The member classes that the class declares.
    pub fn declared_classes(&self, class: Class<'p>) -> Vec<Class<'p>> {
        self.members(class).classes_by_name.iter().filter_map(|&(_, member)| self.load_member_class(member)).collect()
    }

    /// The field of this name that the class declares.
    pub fn declared_field(&self, class: Class<'p>, name: &str) -> Option<ClassField<'p>> {
        with_name(self.members(class).fields_by_name, name, |field| field.name()).first().copied()
    }

    /// The methods of this name that the class declares.
    pub fn declared_methods_named(&self, class: Class<'p>, name: &str) -> &'p [Method<'p>] {
        with_name(self.members(class).methods_by_name, name, |method| method.name())
    }

    /// The member class of this name that the class declares.
    pub fn declared_class(&self, class: Class<'p>, name: &str) -> Option<Class<'p>> {
        self.load_member_class(with_name(self.members(class).classes_by_name, name, |entry| entry.0).first()?.1)
    }

    /// The constructors, implicit ones included. An anonymous class has none: it uses those of its superclass.
    pub fn constructors(&self, class: Class<'p>) -> &'p [Method<'p>] {
        let declared = self.declared_methods_named(class, CONSTRUCTOR);
        match declared.split_last() {
            // A record's implicit constructor gives way to one with its signature, which only types can tell.
            Some((&last, written)) if matches!(last.0.origin, MethodOrigin::ImplicitConstructor) => {
                let is_canonical = |&other: &Method<'p>| self.same_erasure(self.signature(other), self.signature(last));
                if written.iter().any(is_canonical) { written } else { declared }
            }
            _ => declared,
        }
    }

    /// The method that a `Method`, `Constructor` or `CompactConstructor` declares, or a component's accessor.
    pub fn method_of(&self, node: Node<'p>) -> Option<Method<'p>> {
        let name = if matches!(node.kind(), Kind::Method | Kind::Parameter) { node.name() } else { CONSTRUCTOR };
        let class = self.class_of(node.parent()?)?;
        self.declared_methods_named(class, name).iter().copied().find(|method| method.node() == Some(node))
    }

    /// The field that a `Declarator`, an `EnumConstant` or a record's component declares.
    pub fn field_of(&self, node: Node<'p>) -> Option<ClassField<'p>> {
        let parent = node.parent()?;
        let class = self.class_of(if parent.is(Kind::Field) { parent.parent()? } else { parent })?;
        let namesakes = with_name(self.members(class).fields_by_name, node.name(), |field| field.name());
        namesakes.iter().copied().find(|field| field.node() == Some(node))
    }

    /// The fields behind a record's components, in order.
    pub fn record_components(&self, record: Class<'p>) -> Vec<ClassField<'p>> {
        match record.0.origin {
            ClassOrigin::Library { file, .. } => {
                file.record_components.iter().flatten().filter_map(|it| self.declared_field(record, &it.name)).collect()
            }
            _ if record.kind() != ClassKind::Record => Vec::new(),
            _ => self.declared_fields(record).iter().copied().filter(|field| !field.is_static()).collect(),
        }
    }

    /// The declared type of a field.
    pub fn field_type(&self, field: ClassField<'p>) -> Type<'p> {
        cached(&field.0.type_, || match field.0.origin {
            FieldOrigin::Source(node) => self.type_of(node),
            FieldOrigin::Library(info) => self.library_field_type(field.owner(), info),
            FieldOrigin::Generated(generated) => self.generated_field_type(field, generated),
        })
    }

    /// The declared type of a method or constructor.
    pub fn signature(&self, method: Method<'p>) -> Signature<'p> {
        *cached(&method.0.signature, || self.alloc(self.compute_signature(method)))
    }

    fn compute_signature(&self, method: Method<'p>) -> Signature<'p> {
        let plain = |parameters, result| Signature { type_parameters: &[], parameters, result, thrown: &[] };
        let parameters_of = |node| self.collect(formal_parameters(node).map(|parameter| self.type_of(parameter)));
        let owner = method.owner();
        match method.0.origin {
            MethodOrigin::Library(info) => self.library_signature(method, info),
            MethodOrigin::Source(node) => Signature {
                type_parameters: self.declared_type_parameters(node),
                parameters: parameters_of(node),
                result: node.get(Field::Type).map_or(Type::Void, |it| self.with_dimensions(self.type_of(it), node)),
                thrown: self.collect(node.list(Field::Throws).map(|thrown| self.type_of(thrown))),
            },
            MethodOrigin::Accessor(component) => plain(&[], self.type_of(component)),
            MethodOrigin::ImplicitConstructor => plain(owner.node().map_or(&[], parameters_of), Type::Void),
            MethodOrigin::EnumValues => plain(&[], self.array_of(self.raw_type(owner))),
            MethodOrigin::EnumValueOf => plain(self.slice(&[self.string_type()]), self.raw_type(owner)),
            MethodOrigin::RecordMethod(overridden) => self.signature(overridden),
            MethodOrigin::Generated(generated) => self.generated_signature(method, generated),
        }
    }

    fn load_member_class(&self, member: MemberClass<'p>) -> Option<Class<'p>> {
        match member {
            MemberClass::Source(node) => self.class_of(node),
            MemberClass::Library(binary_name) => self.library_class(binary_name),
            MemberClass::Generated(class) => Some(class),
        }
    }

    fn members(&self, class: Class<'p>) -> &'p Members<'p> {
        cached(&class.0.lazy.members, || {
            let (mut fields, mut methods, mut classes): (_, _, Vec<_>) = match class.0.origin {
                ClassOrigin::Source(node) => {
                    let classes = node.list(Field::Members).filter(|&member| is_type_declaration(member));
                    let classes = classes.map(|member| (member.name(), MemberClass::Source(member)));
                    let mut all = self.expand(class, self.source_fields(class, node), self.source_methods(class, node));
                    self.add_implicit_methods(class, node, &mut all.methods);
                    let generated = all.classes.into_iter().map(|it| (it.name(), MemberClass::Generated(it)));
                    (all.fields, all.methods, classes.chain(generated).collect())
                }
                ClassOrigin::Generated(generated) => {
                    let mut all = self.expand(class, Vec::new(), Vec::new());
                    self.add_implicit_methods(class, generated.source, &mut all.methods);
                    (all.fields, all.methods, Vec::new())
                }
                ClassOrigin::Library { file, .. } => {
                    let classes = file.member_classes();
                    let classes =
                        classes.filter_map(|it| Some((it.simple_name.as_deref()?, MemberClass::Library(&it.name))));
                    (self.library_fields(class, file), self.library_methods(class, file), classes.collect())
                }
                ClassOrigin::Missing => Default::default(),
            };
            let in_order = (self.slice(&fields), self.slice(&methods));
            fields.sort_by_key(|field| order(field.name()));
            methods.sort_by_key(|method| order(method.name()));
            classes.sort_by_key(|entry| order(entry.0));
            self.alloc(Members {
                fields: in_order.0,
                methods: in_order.1,
                fields_by_name: self.slice(&fields),
                methods_by_name: self.slice(&methods),
                classes_by_name: self.slice(&classes),
            })
        })
    }

    fn source_fields(&self, owner: Class<'p>, class: Node<'p>) -> Vec<ClassField<'p>> {
        let field = |node: Node<'p>, modifiers| {
            let origin = FieldOrigin::Source(node);
            ClassField(self.alloc(FieldData { name: node.name(), owner, modifiers, origin, type_: Cell::new(None) }))
        };
        let constant = Modifiers { is_static: true, is_final: true, ..Modifiers::with_visibility(Visibility::Public) };
        let component = Modifiers { is_final: true, ..Modifiers::with_visibility(Visibility::Private) };
        let mut fields: Vec<_> = class.list(Field::Constants).map(|node| field(node, constant)).collect();
        fields.extend(formal_parameters(class).map(|node| field(node, component)));
        for member in class.list(Field::Members).filter(|member| member.is(Kind::Field)) {
            let modifiers = if owner.is_interface() { constant } else { self.declared_modifiers(member) };
            fields.extend(member.list(Field::Declarators).map(|declarator| field(declarator, modifiers)));
        }
        fields
    }

    fn source_methods(&self, owner: Class<'p>, class: Node<'p>) -> Vec<Method<'p>> {
        let mut methods = Vec::new();
        for member in class.list(Field::Members) {
            let name = match member.kind() {
                Kind::Method => member.name(),
                Kind::Constructor | Kind::CompactConstructor => CONSTRUCTOR,
                _ => continue,
            };
            let (header, origin) = (Cell::new(None), MethodOrigin::Source(member));
            let method = Method(self.alloc(MethodData { name, owner, header, origin, signature: Cell::new(None) }));
            if self.has_lombok_annotations(class) {
                method.0.header.set(Some(method.header_with(self.declared_modifiers(member), member)));
            }
            methods.push(method);
        }
        methods
    }

    fn add_implicit_methods(&self, owner: Class<'p>, class: Node<'p>, methods: &mut Vec<Method<'p>>) {
        let public = Modifiers::with_visibility(Visibility::Public);
        let needs_constructor = match owner.kind() {
            ClassKind::Record => true,
            _ => !owner.is_interface() && !owner.is_anonymous() && !methods.iter().any(|it| it.is_constructor()),
        };
        if needs_constructor {
            let visibility = match owner.kind() {
                ClassKind::Enum => Visibility::Private,
                _ if owner.node().is_none() && !owner.modifiers().is_abstract => Visibility::Package,
                _ => owner.modifiers().visibility,
            };
            let (modifiers, origin) = (Modifiers::with_visibility(visibility), MethodOrigin::ImplicitConstructor);
            methods.push(self.new_method(
                CONSTRUCTOR,
                owner,
                modifiers,
                owner.node().is_some_and(ends_in_varargs),
                origin,
            ));
        }
        if owner.kind() == ClassKind::Enum {
            let modifiers = Modifiers { is_static: true, ..public };
            methods.push(self.new_method("values", owner, modifiers, false, MethodOrigin::EnumValues));
            methods.push(self.new_method("valueOf", owner, modifiers, false, MethodOrigin::EnumValueOf));
        }
        if owner.kind() == ClassKind::Record {
            let accessors = formal_parameters(class).map(|it| (it.name(), MethodOrigin::Accessor(it)));
            let of_object = ["equals", "hashCode", "toString"].into_iter().filter_map(|name| {
                let overridden = self.declared_methods_named(self.object_class(), name).first()?;
                Some((name, MethodOrigin::RecordMethod(*overridden)))
            });
            for (name, origin) in accessors.chain(of_object) {
                if !methods.iter().any(|it| it.name() == name && it.node().is_some_and(replaces_implicit_method)) {
                    methods.push(self.new_method(name, owner, public, false, origin));
                }
            }
        }
    }

    pub(crate) fn new_method(
        &self,
        name: &'p str,
        owner: Class<'p>,
        modifiers: Modifiers,
        is_variable_arity: bool,
        origin: MethodOrigin<'p>,
    ) -> Method<'p> {
        let header = Cell::new(Some((modifiers, is_variable_arity)));
        Method(self.alloc(MethodData { name, owner, header, origin, signature: Cell::new(None) }))
    }
}

impl Method<'_> {
    #[inline]
    pub(super) fn header(self) -> (Modifiers, bool) {
        cached(&self.0.header, || match self.node() {
            Some(member) => self.header_with(Modifiers::written(member), member),
            None => (Modifiers::with_visibility(Visibility::Public), false),
        })
    }

    fn header_with(self, mut modifiers: Modifiers, member: Node<'_>) -> (Modifiers, bool) {
        if self.owner().is_interface() && modifiers.visibility != Visibility::Private {
            modifiers.visibility = Visibility::Public;
            modifiers.is_abstract = !modifiers.is_static && !member.has_modifier(Kind::Default);
        } else if self.owner().kind() == ClassKind::Enum && self.is_constructor() {
            modifiers.visibility = Visibility::Private;
        }
        (modifiers, ends_in_varargs(member))
    }
}

/// Whether a record's method has the parameters of its implicit namesake. It goes by spelling, since resolving a type
/// would need the members that are being listed.
fn replaces_implicit_method(method: Node<'_>) -> bool {
    let types: Vec<_> = formal_parameters(method).filter_map(|it| it.get(Field::Type)).collect();
    match types.as_slice() {
        [only] => method.name() == "equals" && crate::names::type_names::head_name(*only).name() == "Object",
        types => types.is_empty() && method.name() != "equals",
    }
}
