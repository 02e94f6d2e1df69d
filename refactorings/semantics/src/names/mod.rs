//! What any node refers to or declares, and the meaning of names in expressions (JLS 6.5.2, 6.5.6).

mod access;
pub(crate) mod imports;
mod javadoc;
pub(crate) mod mentions;
pub(crate) mod patterns;
pub(crate) mod scopes;
pub(crate) mod type_names;

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::member_lookup::Lookup;
use crate::declarations::{Class, ClassKind, Declaration};
use crate::flow::completion::labeled_statement;
use crate::names::type_names::head_name;
use crate::program::Program;
use crate::types::Type;
use crate::types::conversions::Answer;

/// An answer, or the reason that there is none.
pub type Resolution<'p, T> = Result<T, Unresolved<'p>>;

/// Why a name denotes nothing. All but [`Unresolved::Unknown`] are errors in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unresolved<'p> {
    /// The answer depends on something that is missing from the classpath, or on another name that is unresolved.
    Unknown,
    NotFound,
    Ambiguous,
    /// There are methods of the name, but none takes these arguments.
    NotApplicable,
    /// It would be this, if access were allowed; or it is a member of a value of this class, which is not accessible.
    Inaccessible(Declaration<'p>),
    /// It is this, which needs an instance or a frame that the place does not have; or it is a static method where
    /// only an instance method will do.
    StaticContext(Declaration<'p>),
}

impl<'p> Unresolved<'p> {
    /// The declaration that was found but may not be used.
    pub fn declaration(self) -> Option<Declaration<'p>> {
        match self {
            Unresolved::Inaccessible(declaration) | Unresolved::StaticContext(declaration) => Some(declaration),
            _ => None,
        }
    }

    pub(crate) fn answer(self) -> Answer {
        if self == Unresolved::Unknown { Answer::Unknown } else { Answer::No }
    }

    /// Typing goes on past a misused declaration, so that one error stays one.
    pub(crate) fn best_guess(resolution: Resolution<'p, Declaration<'p>>) -> Option<Declaration<'p>> {
        resolution.map_or_else(Unresolved::declaration, Some)
    }

    /// Whether a name that fails so as a variable may still be a type, or as a type still a package.
    pub(crate) fn allows_other_meaning(self) -> bool {
        matches!(self, Unresolved::Unknown | Unresolved::NotFound | Unresolved::Inaccessible(_))
    }
}

/// What a name denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding<'p> {
    pub declaration: Declaration<'p>,
    /// For the simple name of a member, the enclosing class that has it: the class of the implicit `this`.
    pub through: Option<Class<'p>>,
}

impl<'p> Binding<'p> {
    pub(crate) fn direct(declaration: Declaration<'p>) -> Self {
        Binding { declaration, through: None }
    }
}

/// Which meanings the place of a `Name` or `FieldAccess` allows.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Allowed {
    Variable,
    Type,
    Package,
}

fn allowed_at(name: Node<'_>) -> Allowed {
    match name.place() {
        Some((parent, Field::Receiver)) if parent.is(Kind::FieldAccess) && parent.role() == Some(Field::Receiver) => {
            Allowed::Package
        }
        Some((_, Field::Receiver)) => Allowed::Type,
        _ => Allowed::Variable,
    }
}

impl<'p> Program<'p> {
    /// What the node refers to; `None` if it is not a reference.
    ///
    /// | node | refers to |
    /// | --- | --- |
    /// | `Name`, `FieldAccess` | a local, a field, an array's length, a type or a package |
    /// | `TypeName` (but `var`), `QualifiedType` | a type, a package or a module |
    /// | `Call`, `MethodReference`, `ElementValue` | a method |
    /// | `New`, `EnumConstant`, `ThisCall`, `SuperCall`, `ConstructorReference` (but of an array) | a constructor; for an anonymous class, its superclass's |
    /// | `This`, `Super` | the enclosing class whose instance it is |
    /// | `Break` and `Continue` with a label | the label |
    /// | `StaticImport` | the first of [`Program::imported_members`] |
    /// | `MemberLink`, `ParameterTag`, `TypeParameterTag` | a member, a parameter, a type parameter |
    pub fn resolve(&self, node: Node<'p>) -> Option<Resolution<'p, Binding<'p>>> {
        let direct = |found: Resolution<'p, Declaration<'p>>| found.map(Binding::direct);
        Some(match node.kind() {
            Kind::Name => self.expression_name(node),
            Kind::FieldAccess => self.through_receiver(node, self.expression_name(node)),
            Kind::TypeName if self.is_var(node) && !self.is_lombok_var(node) => return None,
            Kind::TypeName | Kind::QualifiedType => self.type_name(node),
            Kind::Call | Kind::New | Kind::EnumConstant | Kind::ThisCall | Kind::SuperCall => {
                self.through_receiver(node, self.selection(node).and_then(|selection| selection.binding()))
            }
            Kind::ConstructorReference if node.get(Field::Type)?.is(Kind::ArrayType) => return None,
            Kind::MethodReference | Kind::ConstructorReference => {
                self.through_receiver(node, self.referenced_method(node))
            }
            Kind::ElementValue => direct(self.annotation_element(node)),
            Kind::This | Kind::Super => direct(self.instance_named_by(node)),
            Kind::Break | Kind::Continue => {
                node.get(Field::Label)?;
                direct(labeled_statement(node).map(Declaration::Label).ok_or(Unresolved::NotFound))
            }
            Kind::StaticImport => direct(self.imported_members(node).map(|members| members[0])),
            Kind::MemberLink => self.linked_member(node),
            Kind::ParameterTag | Kind::TypeParameterTag => direct(self.documented_parameter(node)),
            _ => return None,
        })
    }

    /// A receiver that is a type's name, or `super`, answers for its own access.
    fn through_receiver(&self, node: Node<'p>, member: Resolution<'p, Binding<'p>>) -> Resolution<'p, Binding<'p>> {
        let value = node
            .get(Field::Receiver)
            .filter(|&it| member.is_ok() && !it.is(Kind::Super) && !self.names_type_or_package(it));
        value.and_then(|value| self.inaccessible_receiver(self.type_of(value), node)).map_or(member, Err)
    }

    /// The declaration that the node refers to, if it is a reference and resolves without error.
    pub fn referent(&self, node: Node<'p>) -> Option<Declaration<'p>> {
        Some(self.resolve(node)?.ok()?.declaration)
    }

    /// What the node declares. A record's component gives its field, and an enum constant its field too: see also
    /// [`Program::method_of`] and [`Program::class_of`].
    pub fn declared_by(&self, node: Node<'p>) -> Option<Declaration<'p>> {
        let is_member = || node.parent().is_some_and(|it| matches!(it.kind(), Kind::Field | Kind::Record | Kind::Enum));
        match node.kind() {
            Kind::Method | Kind::Constructor | Kind::CompactConstructor => {
                self.method_of(node).map(Declaration::Method)
            }
            Kind::Declarator | Kind::Parameter | Kind::EnumConstant if is_member() => {
                self.field_of(node).map(Declaration::Field)
            }
            Kind::Declarator
            | Kind::Parameter
            | Kind::InferredParameter
            | Kind::ResourceVariable
            | Kind::TypePattern => Some(Declaration::Local(node)),
            Kind::TypeParameter => Some(Declaration::TypeParameter(self.type_variable(node))),
            Kind::Labeled => Some(Declaration::Label(node)),
            Kind::Package => Some(Declaration::Package(self.package_of(node))),
            Kind::Module => self.referent(node.get(Field::Path)?),
            _ => self.class_of(node).map(Declaration::Class),
        }
    }

    /// Whether an expression node is in truth the name of a type or package, as in `System.out` or `int[]::clone`.
    pub fn names_type_or_package(&self, expression: Node<'p>) -> bool {
        self.names_known_type_or_package(expression) || self.names_missing_type(expression)
    }

    /// Whether a receiver is the name of a class that is missing. Where no import says so, Java's naming conventions
    /// tell it from a field that is just as unknown.
    pub fn names_missing_type(&self, receiver: Node<'p>) -> bool {
        let is_name = |node: Node<'p>| matches!(node.kind(), Kind::Name | Kind::FieldAccess);
        let is_unknown = |name: Node<'p>| is_name(name) && self.expression_name(name) == Err(Unresolved::Unknown);
        if receiver.role() != Some(Field::Receiver) || !is_unknown(receiver) {
            return false;
        }
        let name = receiver.name();
        let is_spelled_so =
            name.starts_with(char::is_uppercase) && (name.len() == 1 || name.contains(char::is_lowercase));
        let mut qualifiers = std::iter::successors(receiver.get(Field::Receiver), |it| it.get(Field::Receiver));
        match receiver.is(Kind::Name) {
            true => is_spelled_so || self.imported_name(receiver, name).is_some(),
            false => is_spelled_so && qualifiers.all(|it| is_unknown(it) || self.names_known_type_or_package(it)),
        }
    }

    /// The full name of a missing class that a receiver names, if an import or the receiver itself gives it.
    pub fn missing_type_named(&self, receiver: Node<'p>) -> Option<String> {
        let mut parts: Vec<Node<'p>> = std::iter::successors(Some(receiver), |it| it.get(Field::Receiver)).collect();
        let first = parts.pop()?.name();
        let start =
            if first.starts_with(char::is_lowercase) { first.to_owned() } else { self.imported_name(receiver, first)? };
        Some(parts.iter().rev().fold(start, |name, part| name + "." + part.name()))
    }

    pub(crate) fn names_known_type_or_package(&self, expression: Node<'p>) -> bool {
        match expression.kind() {
            Kind::TypeReceiver => true,
            Kind::Name | Kind::FieldAccess => matches!(
                self.meaning(expression),
                Some(Declaration::Class(_) | Declaration::TypeParameter(_) | Declaration::Package(_))
            ),
            _ => false,
        }
    }

    pub(crate) fn meaning(&self, name: Node<'p>) -> Option<Declaration<'p>> {
        Unresolved::best_guess(self.expression_name(name).map(|binding| binding.declaration))
    }

    pub(crate) fn expression_name(&self, name: Node<'p>) -> Resolution<'p, Binding<'p>> {
        self.bodies.bindings.get_or(name.reference(), || match name.get(Field::Receiver) {
            Some(receiver) => self.selected_name(receiver, name).map(Binding::direct),
            None => self.simple_name(name),
        })
    }

    fn simple_name(&self, name: Node<'p>) -> Resolution<'p, Binding<'p>> {
        if let Some(constant) = self.enum_label(name) {
            return constant.map(Binding::direct);
        }
        let as_variable = match self.lookup_variable(name, name.name()) {
            Err(reason) if reason.allows_other_meaning() && allowed_at(name) >= Allowed::Type => reason,
            found => return found,
        };
        match self.lookup_type(name, name.name()) {
            Err(reason) if reason.allows_other_meaning() => match self.package_named(name.name()) {
                package if allowed_at(name) == Allowed::Package && as_variable.declaration().is_none() => {
                    package.map(Binding::direct)
                }
                _ if as_variable == Unresolved::NotFound => Err(reason),
                _ => Err(as_variable),
            },
            found => found,
        }
    }

    /// The constant in `case A`, if the switch is on an enum.
    fn enum_label(&self, name: Node<'p>) -> Option<Resolution<'p, Declaration<'p>>> {
        let label = name.parent().filter(|parent| parent.is(Kind::ConstantLabel))?;
        let selector = self.erasure(self.type_of(label.ancestors().nth(1)?.get(Field::Selector)?));
        if !selector.is_known() {
            return Some(Err(Unresolved::Unknown));
        }
        let class = selector.class().filter(|class| class.kind() == ClassKind::Enum)?;
        let constant = self.declared_field(class, name.name()).filter(|field| field.is_enum_constant());
        Some(constant.map(Declaration::Field).ok_or(Unresolved::NotFound))
    }

    fn selected_name(&self, receiver: Node<'p>, name: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let allowed = allowed_at(name);
        if !self.names_known_type_or_package(receiver) {
            return self.selected_field(receiver, name);
        }
        let container = self.meaning(receiver).ok_or(Unresolved::NotFound)?;
        if let Declaration::Package(_) = container {
            return self.select_type(container, name, allowed == Allowed::Package);
        }
        match self.selected_field(receiver, name) {
            Ok(field) if !field.is_static() => Err(Unresolved::StaticContext(field)),
            Err(reason) if reason.allows_other_meaning() && allowed >= Allowed::Type => self
                .select_type(container, name, false)
                .map_err(|it| if it == Unresolved::NotFound { reason } else { it }),
            found => found,
        }
    }

    fn selected_field(&self, receiver: Node<'p>, access: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let (site, name) = (self.type_of(receiver), access.name());
        if name == "length" && self.without_variables(site).component().is_some() {
            return Ok(Declaration::ArrayLength);
        }
        let found =
            self.classes_of(site).iter().fold(Lookup::Absent, |so_far, &class| so_far.or(self.find_field(class, name)));
        let field = found.resolution(|| self.are_members_of_type_known(site), Declaration::Field)?;
        self.if_accessible(Declaration::Field(field), access, (!receiver.is(Kind::Super)).then_some(site))
    }

    /// Doc comments may link to anything.
    pub(crate) fn if_accessible(
        &self,
        declaration: Declaration<'p>,
        from: Node<'p>,
        receiver: Option<Type<'p>>,
    ) -> Resolution<'p, Declaration<'p>> {
        let is_allowed =
            self.is_accessible(declaration, from, receiver) || self.edges_above(from).any(|it| it.field == Field::Doc);
        if is_allowed { Ok(declaration) } else { Err(Unresolved::Inaccessible(declaration)) }
    }

    fn annotation_element(&self, element: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let type_ = element.parent().and_then(|annotation| annotation.get(Field::Type)).ok_or(Unresolved::NotFound)?;
        let class = self.class_named_by(head_name(type_));
        match self.declared_methods_named(class, element.name()).first() {
            Some(&method) => Ok(Declaration::Method(method)),
            None if class.may_have_unknown_members() => Err(Unresolved::Unknown),
            None => Err(Unresolved::NotFound),
        }
    }

    /// The class whose instance a `this` or `super` is. `I.super` for an interface `I` is the innermost one's.
    pub(crate) fn instance_named_by(&self, keyword: Node<'p>) -> Resolution<'p, Declaration<'p>> {
        let innermost = self.enclosing_class(keyword).ok_or(Unresolved::NotFound)?;
        let class = match keyword.get(Field::Qualifier).map(|qualifier| self.class_named_by(qualifier)) {
            None if keyword.is(Kind::Super) && innermost.is_interface() => return Err(Unresolved::NotFound),
            None => innermost,
            Some(named) if keyword.is(Kind::Super) && self.is_direct_superinterface(named, innermost) => innermost,
            Some(named) if innermost.and_enclosing().any(|it| it == named) => named,
            Some(_) => return Err(Unresolved::NotFound),
        };
        // A constructor may assign its own fields before it calls `super(..)`.
        let is_early_assignment = || {
            keyword.parent().is_some_and(|access| access.is(Kind::FieldAccess) && access.role() == Some(Field::Target))
                && keyword
                    .ancestors()
                    .find(|&it| crate::flow::completion::is_own_body(it))
                    .is_some_and(|it| it.is(Kind::Constructor))
        };
        match self.has_instance_of(class, keyword) || is_early_assignment() {
            true => Ok(Declaration::Class(class)),
            false => Err(Unresolved::StaticContext(Declaration::Class(class))),
        }
    }

    pub(crate) fn is_direct_superinterface(&self, interface: Class<'p>, class: Class<'p>) -> bool {
        (interface.is_interface() || interface.is_missing()) && self.direct_superclasses(class).contains(&interface)
    }
}
