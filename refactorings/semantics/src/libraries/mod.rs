//! Turns class files into classes, members and types.

pub(crate) mod built_in;
pub mod class_file;
pub mod lent;

use std::cell::Cell;

use crate::declarations::modifiers::Modifiers;
use crate::declarations::{
    Class, ClassData, ClassField, ClassKind, ClassOrigin, Declaration, FieldData, FieldOrigin, Method, MethodOrigin,
    Nesting, Signature,
};
use crate::libraries::class_file::signature::{
    self, BaseType, ClassSignature, MethodSignature, TypeArgument, TypeSignature,
};
use crate::libraries::class_file::{ClassFile, FieldInfo, Flags, MethodInfo};
use crate::program::{Program, deeper};
use crate::types::{ClassType, Primitive, Type, TypeVariable, VariableOrigin, Wildcard};

/// The type variables that a signature may name.
#[derive(Clone, Copy)]
struct Generics<'p> {
    class: Class<'p>,
    of_method: &'p [TypeVariable<'p>],
}

impl<'p> Program<'p> {
    /// A class file that cannot be read counts as absent.
    pub(crate) fn library_class(&self, binary_name: &str) -> Option<Class<'p>> {
        if let Some(class) = self.declarations.class_files.named(binary_name) {
            return class;
        }
        self.declarations.class_files.get_or_guarded(self.text(binary_name), None, || {
            let (file, is_sketch) = match self.sources.class_bytes(binary_name) {
                Some(bytes) => (ClassFile::parse(&bytes).ok().filter(|file| &*file.name == binary_name)?, false),
                None => (built_in::describe(binary_name)?, binary_name != built_in::OBJECT),
            };
            Some(self.new_library_class(self.keep_class_file(file), is_sketch))
        })
    }

    fn new_library_class(&self, file: &'p ClassFile, is_sketch: bool) -> Class<'p> {
        let (folder, top_level_name) = file.name.rsplit_once('/').unwrap_or(("", &file.name));
        let entry = file.own_entry();
        let flags = entry.map_or(file.flags, |entry| entry.flags);
        let enclosing = entry.and_then(|entry| self.library_class(entry.outer.as_deref()?));
        let kind = match () {
            () if flags.has(Flags::ANNOTATION) => ClassKind::Annotation,
            () if flags.has(Flags::INTERFACE) => ClassKind::Interface,
            () if flags.has(Flags::ENUM) => ClassKind::Enum,
            () if file.record_components.is_some() => ClassKind::Record,
            () => ClassKind::Class,
        };
        Class(self.alloc(ClassData {
            name: entry.and_then(|entry| entry.simple_name.as_deref()).unwrap_or(top_level_name),
            package: self.text(&folder.replace('/', ".")),
            kind,
            modifiers: Modifiers { is_sealed: !file.permitted_subclasses.is_empty(), ..Modifiers::of_flags(flags) },
            nesting: match (entry, enclosing) {
                (None, _) => Nesting::TopLevel,
                (_, Some(_)) => Nesting::Member,
                (_, None) => Nesting::Local,
            },
            enclosing,
            origin: ClassOrigin::Library { file, is_sketch },
            lazy: <_>::default(),
        }))
    }

    pub(crate) fn library_parents(&self, file: &'p ClassFile) -> &'p [Class<'p>] {
        let superclass =
            file.superclass.iter().filter(|_| !file.flags.has(Flags::INTERFACE) || file.interfaces.is_empty());
        self.collect(superclass.chain(&file.interfaces).map(|name| self.class_by_binary_name(name)))
    }

    pub(crate) fn library_supertypes(&self, class: Class<'p>, file: &'p ClassFile) -> &'p [Type<'p>] {
        let signature = file.signature.as_deref().and_then(|text| ClassSignature::parse(text).ok());
        let written = signature.iter().flat_map(|it| std::iter::once(&it.superclass).chain(&it.interfaces));
        let generic: Vec<_> =
            written.map(|it| self.library_class_type(it, Generics { class, of_method: &[] })).collect();
        self.collect(self.parents(class).iter().map(|&parent| {
            generic.iter().copied().find(|it| it.class() == Some(parent)).unwrap_or_else(|| self.raw_type(parent))
        }))
    }

    pub(crate) fn library_type_parameters(&self, class: Class<'p>, file: &'p ClassFile) -> &'p [TypeVariable<'p>] {
        let Some(Ok(signature)) = file.signature.as_deref().map(ClassSignature::parse) else { return &[] };
        let variables = self.library_variables(&signature.type_parameters, Declaration::Class(class));
        // The bounds may mention the variables.
        class.0.lazy.type_parameters.set(Some(variables));
        self.bound_library_variables(variables, &signature.type_parameters, Generics { class, of_method: &[] });
        variables
    }

    fn library_variables(
        &self,
        written: &[signature::TypeParameter<'p>],
        owner: Declaration<'p>,
    ) -> &'p [TypeVariable<'p>] {
        self.collect(written.iter().map(|it| self.new_type_variable(it.name, VariableOrigin::Library(owner))))
    }

    fn bound_library_variables(
        &self,
        variables: &[TypeVariable<'p>],
        written: &[signature::TypeParameter<'p>],
        generics: Generics<'p>,
    ) {
        for (&variable, parameter) in variables.iter().zip(written) {
            let bounds: Vec<_> = parameter.bounds.iter().map(|bound| self.library_type(bound, generics)).collect();
            self.set_upper_bound(variable, self.intersection(&bounds));
        }
    }

    pub(crate) fn library_fields(&self, owner: Class<'p>, file: &'p ClassFile) -> Vec<ClassField<'p>> {
        let field = |info: &'p FieldInfo| {
            let modifiers =
                Modifiers { is_volatile: info.flags.has(Flags::VOLATILE), ..Modifiers::of_flags(info.flags) };
            let origin = FieldOrigin::Library(info);
            ClassField(self.alloc(FieldData { name: &info.name, owner, modifiers, origin, type_: Cell::new(None) }))
        };
        file.fields.iter().filter(|info| !info.flags.has(Flags::SYNTHETIC)).map(field).collect()
    }

    pub(crate) fn library_methods(&self, owner: Class<'p>, file: &'p ClassFile) -> Vec<Method<'p>> {
        let method = |info: &'p MethodInfo| {
            let is_synchronized = info.flags.has(Flags::SYNCHRONIZED);
            let modifiers = Modifiers { is_synchronized, ..Modifiers::of_flags(info.flags) };
            self.new_method(&info.name, owner, modifiers, info.flags.has(Flags::VARARGS), MethodOrigin::Library(info))
        };
        let is_written = |info: &&MethodInfo| !info.flags.has(Flags::SYNTHETIC) && &*info.name != "<clinit>";
        file.methods.iter().filter(is_written).map(method).collect()
    }

    pub(crate) fn library_field_type(&self, class: Class<'p>, info: &'p FieldInfo) -> Type<'p> {
        TypeSignature::parse(info.signature.as_deref().unwrap_or(&info.descriptor))
            .map_or(Type::Unknown, |it| self.library_type(&it, Generics { class, of_method: &[] }))
    }

    pub(crate) fn library_signature(&self, method: Method<'p>, info: &'p MethodInfo) -> Signature<'p> {
        let generic = info.signature.as_deref().and_then(|text| MethodSignature::parse(text).ok());
        let has_outer_instance = generic.is_none() && method.is_constructor() && method.owner().is_inner_member();
        let Some(written) = generic.or_else(|| MethodSignature::parse(&info.descriptor).ok()) else {
            return Signature { type_parameters: &[], parameters: &[], result: Type::Unknown, thrown: &[] };
        };
        let type_parameters = self.library_variables(&written.type_parameters, Declaration::Method(method));
        let generics = Generics { class: method.owner(), of_method: type_parameters };
        self.bound_library_variables(type_parameters, &written.type_parameters, generics);
        let convert = |type_| self.library_type(type_, generics);
        Signature {
            type_parameters,
            parameters: self.collect(written.parameters.iter().skip(usize::from(has_outer_instance)).map(convert)),
            result: convert(&written.result),
            thrown: match written.throws.as_slice() {
                [] => self.collect(info.exceptions.iter().map(|name| self.raw_type(self.class_by_binary_name(name)))),
                throws => self.collect(throws.iter().map(convert)),
            },
        }
    }

    fn library_type(&self, type_: &TypeSignature<'p>, generics: Generics<'p>) -> Type<'p> {
        deeper(|| match type_ {
            TypeSignature::Base(base) => base_type(*base),
            TypeSignature::Array(component) => self.array_of(self.library_type(component, generics)),
            TypeSignature::Class(class) => self.library_class_type(class, generics),
            TypeSignature::Variable(name) => {
                let of_classes = generics.class.and_enclosing().flat_map(|class| self.type_parameters(class));
                let found = generics.of_method.iter().chain(of_classes).find(|variable| variable.name() == *name);
                found.map_or(Type::Unknown, |&variable| Type::Variable(variable))
            }
        })
    }

    fn library_class_type(&self, written: &signature::ClassType<'p>, generics: Generics<'p>) -> Type<'p> {
        let mut binary_name = String::new();
        let mut type_ = Type::Unknown;
        for segment in &written.segments {
            binary_name.push_str(segment.name);
            let class = self.class_by_binary_name(&binary_name);
            binary_name.push('$');
            let arguments = self.collect(segment.arguments.iter().map(|it| self.library_argument(it, generics)));
            let outer = type_.as_class_type().filter(|outer| outer.is_parameterized());
            type_ = match (arguments, outer) {
                ([], None) => self.raw_type(class),
                _ => Type::Class(self.alloc(ClassType { class, arguments, outer })),
            };
        }
        type_
    }

    fn library_argument(&self, argument: &TypeArgument<'p>, generics: Generics<'p>) -> Type<'p> {
        match argument {
            TypeArgument::Exact(type_) => self.library_type(type_, generics),
            TypeArgument::Extends(bound) => self.wildcard(Wildcard::Extends(self.library_type(bound, generics))),
            TypeArgument::Super(bound) => self.wildcard(Wildcard::Super(self.library_type(bound, generics))),
            TypeArgument::Any => self.wildcard(Wildcard::Unbounded),
        }
    }
}

fn base_type<'p>(base: BaseType) -> Type<'p> {
    Type::Primitive(match base {
        BaseType::Void => return Type::Void,
        BaseType::Boolean => Primitive::Boolean,
        BaseType::Byte => Primitive::Byte,
        BaseType::Char => Primitive::Char,
        BaseType::Short => Primitive::Short,
        BaseType::Int => Primitive::Int,
        BaseType::Long => Primitive::Long,
        BaseType::Float => Primitive::Float,
        BaseType::Double => Primitive::Double,
    })
}
