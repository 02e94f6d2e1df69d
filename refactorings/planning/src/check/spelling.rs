//! Spells a reference again so that it denotes what it must: with an import, a qualifier, a cast, or wider access.
//!
//! Each call takes one step. The comparison runs again, and asks for the next step if that was not enough.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, Declaration, Nesting, Type, Unresolved, dotted_name, enclosing_member, head_name, is_assigned,
    is_type_declaration,
};

use super::comparison::Comparison;
use super::references::{Reference, is_bare_yield};
use super::repair::{Edit, Finding, Repair, Tier};
use crate::plan::Meaning;
use crate::problem::Problem;
use crate::uses::is_in_doc;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn respell(&self, reference: &Reference<'o, 'n>, successors: &[Declaration<'n>]) -> Option<Repair> {
        let node = reference.node;
        if matches!(node.kind(), Kind::This | Kind::Super) {
            return self.qualify_keyword(node, reference.host?);
        }
        let Some(wanted) = self.nearest(node, successors) else { return self.drop_import(node) };
        if let Some(repair) = self.read_through_getter(reference, wanted).filter(|_| self.is_within_reach(node, wanted))
        {
            return Some(repair);
        }
        let is_soft = is_in_doc(node);
        let widening = self.widen(node, wanted).or_else(|| self.widen_for_heir(reference, wanted));
        if let Some(repair) = widening.filter(|_| !is_soft && self.is_within_reach(node, wanted)) {
            return Some(repair);
        }
        match wanted {
            Declaration::Class(class) => self.respell_class(reference, class),
            Declaration::Field(_) | Declaration::Method(_) if is_soft => self.respell_link(node, wanted),
            Declaration::Field(_) | Declaration::Method(_) => self.respell_member(reference, wanted),
            _ => None,
        }
    }

    /// Of the copies of a declaration, the one that a place can mean.
    fn nearest(&self, node: Node<'n>, successors: &[Declaration<'n>]) -> Option<Declaration<'n>> {
        match successors {
            [only] => Some(*only),
            _ => successors
                .iter()
                .copied()
                .find(|&candidate| self.is_member_here(node, candidate))
                .or(successors.first().copied().filter(|first| first.is_static())),
        }
    }

    /// Whether the receiver, or else a class around the node, is of a class that has the member.
    fn is_member_here(&self, node: Node<'n>, member: Declaration<'n>) -> bool {
        let Some(owner) = member.owner() else { return false };
        match node.get(Field::Receiver) {
            Some(receiver) => self.new.as_super(self.new.type_of(receiver), owner).is_some(),
            None => self
                .new
                .enclosing_class(node)
                .is_some_and(|class| class.and_enclosing().any(|class| self.new.is_subclass(class, owner))),
        }
    }

    /// Wider access is of no use to an instance member that the receiver does not have.
    fn is_within_reach(&self, node: Node<'n>, wanted: Declaration<'n>) -> bool {
        let is_constructor = matches!(wanted, Declaration::Method(method) if method.is_constructor());
        wanted.is_static()
            || is_constructor
            || matches!(wanted, Declaration::Class(_))
            || self.is_member_here(node, wanted)
    }

    /// A qualified name may come before its field. That is sound for a constant, and for a read that a method made as early.
    pub fn qualify_early_read(&self, name: Node<'n>) -> Option<Repair> {
        let used @ Declaration::Field(field) = self.new.referent(name).filter(|_| name.is(Kind::Name))? else {
            return None;
        };
        let was_in_method = self.origin(name).and_then(enclosing_member).is_some_and(|it| it.is(Kind::Method));
        if !was_in_method && self.new.field_constant(field).is_none() {
            return None;
        }
        let mut repair = Repair::new(Tier::Names);
        let receiver =
            if field.is_static() { class_name(&mut repair, field.owner(), Kind::Name) } else { Code::this() };
        let access = repair.denoting(used, Code::field_access(receiver, Code::moved(name.get(Field::Name)?)));
        Some(repair.with(Edit::Replace(name.into(), access)))
    }

    fn qualify_keyword(&self, keyword: Node<'n>, host: Class<'n>) -> Option<Repair> {
        let mut repair = Repair::new(Tier::Names);
        let is_innermost = self.new.enclosing_class(keyword) == Some(host);
        let edit = match keyword.get(Field::Qualifier) {
            Some(qualifier) if is_innermost => Edit::Delete(qualifier.into()),
            _ if is_innermost || host.is_anonymous() => return None,
            Some(qualifier) if self.new.type_of(qualifier).class() == Some(host) => return None,
            Some(qualifier) => Edit::Replace(qualifier.into(), class_name(&mut repair, host, Kind::TypeName)),
            None => Edit::Insert(
                Place::Last(keyword.slot(Field::Qualifier)?.into()),
                class_name(&mut repair, host, Kind::TypeName),
            ),
        };
        Some(repair.with(edit))
    }

    fn respell_class(&self, reference: &Reference<'o, 'n>, class: Class<'n>) -> Option<Repair> {
        let (node, full_name) = (reference.node, class.qualified_name());
        let holder = node.ancestors().find(|above| !above.kind().is_type());
        match holder {
            Some(import) if import.kind().is_import() => return self.respell_import(import, node, class),
            Some(creation)
                if creation.get(Field::Type).map(head_name) == Some(node)
                    && let Some(outer) = creation.get(Field::Outer) =>
            {
                return self.upcast(outer, class.enclosing()?);
            }
            _ => {}
        }
        let is_simple = matches!(node.kind(), Kind::Name | Kind::TypeName);
        let is_free = matches!(
            reference.found,
            Err(Unresolved::NotFound | Unresolved::Ambiguous | Unresolved::Unknown | Unresolved::Inaccessible(_))
        );
        let was_imported =
            || reference.old.is_some_and(|old| super::imports::imports_singly(old.ast().root(), old.name()));
        if is_simple
            && (is_free || self.yields_to_import(reference, class))
            && node.name() == class.name()
            && (class.nesting() == Nesting::TopLevel || was_imported())
            && let Some(repair) = full_name.as_ref().and_then(|name| self.import(node, name, None))
        {
            return Some(repair.at_tier(Tier::Imports));
        }
        // An import of the name may be about to follow the class.
        let awaits_import = is_simple && super::imports::imports_singly(node.ast().root(), node.name());
        let is_supertype = holder.is_some_and(is_type_declaration) && !awaits_import;
        let mut repair = Repair::new(if is_supertype { Tier::Imports } else { Tier::Classes });
        let qualifier = node.get(Field::Qualifier).or(node.get(Field::Receiver));
        let is_expression = node.kind().is_expression();
        let new_qualifier = match class.enclosing().filter(|_| class.nesting() == Nesting::Member) {
            Some(outer) if outer.is_anonymous() => return None,
            // The qualifier has a meaning of its own, and a repair of its own if it needs one.
            Some(outer) if qualifier.is_some_and(|qualifier| self.must_be(qualifier, outer)) => return None,
            Some(outer) if is_expression => class_name(&mut repair, outer, Kind::Name),
            Some(outer) => match self.implied_outer_type(reference) {
                Some(type_) => repair.type_code(type_)?,
                None => class_name(&mut repair, outer, Kind::TypeName),
            },
            None if class.nesting() != Nesting::TopLevel => return None,
            None if class.package().is_empty() => return qualifier.map(|_| self.unqualified(reference)),
            None if qualifier.is_some_and(|qualifier| written_name(qualifier) == class.package()) => {
                // A variable obscures the package, so only an import can reach the class.
                return self.import(node, &full_name?, None).map(|_| self.unqualified(reference));
            }
            None if is_expression => Code::dotted_name(class.package()),
            None => Code::dotted_type(class.package()),
        };
        let edit = match qualifier {
            Some(qualifier) => Edit::Replace(qualifier.into(), new_qualifier),
            None => {
                let name = Code::moved(node.get(Field::Name)?);
                let qualified = if is_expression {
                    Code::field_access(new_qualifier, name)
                } else {
                    Code::type_name(Some(new_qualifier), name)
                };
                return qualify_annotated(node, repair.denoting(reference.meaning.clone(), qualified), repair);
            }
        };
        Some(repair.with(edit))
    }

    /// Inside `Tree<K>`, a plain `Node` is `Tree<K>.Node`. Elsewhere, `Tree.Node` would be raw.
    fn implied_outer_type(&self, reference: &Reference<'o, 'n>) -> Option<Type<'n>> {
        let old = reference.old.filter(|&old| old.is(Kind::TypeName) && !is_in_doc(old))?;
        let holder = old.ancestors().find(|above| !above.kind().is_type())?;
        let whole = old.parent().filter(|it| it.is(Kind::Parameterized) && old.role() == Some(Field::Base));
        let outer = self.old.type_of(whole.unwrap_or(old)).as_class_type()?.outer?;
        self.type_at(Type::Class(outer), reference.node).filter(|_| !holder.is(Kind::ClassLiteral))
    }

    /// Whether the name of a class that has left its package finds a stranger, which nothing in the file means.
    fn yields_to_import(&self, reference: &Reference<'o, 'n>, class: Class<'n>) -> bool {
        let has_left = self.old_class(class).is_some_and(|old| old.package() != class.package());
        let finds_stranger = reference.found.is_ok_and(
            |it| matches!(it.declaration, Declaration::Class(other) if other.nesting() == Nesting::TopLevel),
        );
        let is_namesake = |it: &Node<'n>| matches!(it.kind(), Kind::Name | Kind::TypeName) && it.name() == class.name();
        let namesakes = || reference.node.ast().nodes_named(class.name()).into_iter().filter(is_namesake);
        has_left && finds_stranger && namesakes().all(|it| self.must_be(it, class))
    }

    fn unqualified(&self, reference: &Reference<'o, 'n>) -> Repair {
        let (node, mut repair) = (reference.node, Repair::new(Tier::Names));
        let name =
            if node.kind().is_expression() { Code::name(node.name()) } else { Code::type_name(None, node.name()) };
        let name = repair.denoting(reference.meaning.clone(), name);
        repair.with(Edit::Replace(node.into(), name))
    }

    /// Whether a name is held to denote this class, be it spelt right yet or not.
    fn must_be(&self, name: Node<'n>, class: Class<'n>) -> bool {
        let name = head_name(name);
        let key = match self.edits.meaning(name.into()) {
            Meaning::Old(key) => Some(key),
            Meaning::Like(old) => self.old.node(old).and_then(|old| self.old.referent(old)).map(Declaration::key),
            Meaning::New(_) | Meaning::Any => self.new.referent(name).map(Declaration::key),
        };
        key.is_some_and(|key| self.has_key(Declaration::Class(class), &key))
    }

    /// Writes a class that only its dotted name is known of.
    pub fn write_in_full(&self, node: Node<'n>, name: &str) -> Option<Repair> {
        qualify_annotated(node, Code::dotted_type(name), Repair::new(Tier::Names))
    }

    /// `@Nullable java.lang.Object` would annotate the package, and must be `java.lang.@Nullable Object`.
    pub fn type_annotation(&self, annotation: Node<'n>) -> Option<Finding> {
        let declaration = annotation.parent().filter(|parent| !parent.kind().is_type())?;
        let parts = std::iter::successors(declaration.get(Field::Type), |written| {
            written.get(Field::Element).or(written.get(Field::Base))
        });
        let name = parts.last().filter(|name| name.is(Kind::QualifiedType))?;
        let is_inner = self.new.type_of(name).class().is_some_and(Class::is_inner_member);
        if is_inner || !self.new.annotates_type_only(annotation) {
            return None;
        }
        let problem =
            Problem::refusal(ProblemCode::InvalidDeclaration, annotation, "this annotation would apply to a qualifier");
        let edit = Edit::Insert(Place::Last(name.slot(Field::Modifiers)?.into()), Code::moved(annotation));
        Some(Finding { problem: Some(problem), repair: Some(Repair::new(Tier::Types).with(edit)) })
    }

    fn respell_link(&self, link: Node<'n>, member: Declaration<'n>) -> Option<Repair> {
        let owner = member.owner().filter(|owner| link.is(Kind::MemberLink) && owner.qualified_name().is_some())?;
        let mut repair = Repair::new(Tier::Names);
        let name = class_name(&mut repair, owner, Kind::TypeName);
        let edit = match link.get(Field::Qualifier) {
            Some(qualifier)
                if self.must_be(qualifier, owner)
                    || self.new.type_of(qualifier).class().is_some_and(|class| self.new.is_subclass(class, owner)) =>
            {
                return None;
            }
            Some(qualifier) => Edit::Replace(qualifier.into(), name),
            None if self.is_member_here(link, member) => return None,
            None => Edit::Insert(Place::Last(link.slot(Field::Qualifier)?.into()), name),
        };
        Some(repair.with(edit))
    }

    fn respell_member(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> Option<Repair> {
        let node = reference.node;
        if !matches!(node.kind(), Kind::Name | Kind::FieldAccess | Kind::Call | Kind::MethodReference) {
            return self.select_overload(reference, member);
        }
        if node.name() != member.name() {
            return None;
        }
        match node.get(Field::Receiver) {
            None if self.is_among_overloads(reference, member) && !is_bare_yield(node) => {
                self.select_overload(reference, member)
            }
            None => self.add_receiver(reference, member),
            Some(receiver) => {
                self.change_receiver(receiver, member).or_else(|| self.select_overload(reference, member))
            }
        }
    }

    /// Whether a call without a receiver looks in the right place, and only picks the wrong method there.
    fn is_among_overloads(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> bool {
        let (node, Declaration::Method(method)) = (reference.node, member) else { return false };
        self.new.lookup_methods(node, node.name()).is_ok_and(|found| {
            let is_there = found.methods.iter().any(|&other| other == method || self.new.overrides(other, method));
            let is_on_host = method.is_static()
                || (found.has_instance && reference.host.is_none_or(|host| found.through == Some(host)));
            // Of several static imports of one name, a qualifier picks one more plainly than a cast does.
            is_there
                && is_on_host
                && (found.through.is_some() || found.methods.iter().all(|other| other.owner() == method.owner()))
        })
    }

    fn add_receiver(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> Option<Repair> {
        let (node, owner, mut repair) = (reference.node, member.owner()?, Repair::new(Tier::Names));
        if node.parent().is_some_and(|parent| parent.is(Kind::ConstantLabel))
            && matches!(member, Declaration::Field(field) if field.is_enum_constant())
        {
            return None;
        }
        let receiver = if member.is_static() {
            let was_imported = reference
                .old
                .and_then(|old| self.old.resolve(old)?.ok())
                .is_some_and(|binding| binding.through.is_none());
            let is_free = match node.kind() {
                Kind::Call if is_bare_yield(node) => false,
                Kind::Call => self.new.lookup_methods(node, node.name()).map_or(true, |found| found.through.is_none()),
                _ => self.new.lookup_variable(node, node.name()).is_err(),
            };
            if let Some(repair) = owner
                .qualified_name()
                .filter(|_| was_imported && is_free)
                .and_then(|name| self.import(node, &name, Some(member.name())))
            {
                return Some(repair);
            }
            class_name(&mut repair, Some(owner).filter(|owner| !owner.is_anonymous())?, Kind::Name)
        } else {
            let innermost = self.new.enclosing_class(node)?;
            let host = reference
                .host
                .or_else(|| innermost.and_enclosing().find(|&class| self.new.is_subclass(class, owner)))?;
            // A constructor may assign its own fields before it calls `super(..)`.
            let has_instance = self.new.has_instance_of(host, node) || (host == innermost && is_assigned(node));
            if !self.new.is_subclass(host, owner) || !has_instance || (host != innermost && host.is_anonymous()) {
                return None;
            }
            Code::this().with_optional(
                Field::Qualifier,
                (host != innermost).then(|| class_name(&mut repair, host, Kind::TypeName)),
            )
        };
        let edit = match node.slot(Field::Receiver) {
            Some(slot) => Edit::Insert(Place::Last(slot.into()), receiver),
            None => Edit::Replace(
                node.into(),
                repair.denoting(
                    reference.meaning.clone(),
                    Code::field_access(receiver, Code::moved(node.get(Field::Name)?)),
                ),
            ),
        };
        Some(repair.with(edit))
    }

    /// A static member is named by its own class, and a hidden or private one on a receiver of its own class.
    fn change_receiver(&self, receiver: Node<'n>, member: Declaration<'n>) -> Option<Repair> {
        let (owner, mut repair) = (member.owner()?, Repair::new(Tier::Names));
        let site = self.new.type_of(receiver);
        let names_class = self.new.names_type_or_package(receiver)
            || self.origin(receiver).is_some_and(|old| self.old.names_type_or_package(old));
        let names_owner = !matches!(receiver.kind(), Kind::This | Kind::Super) && self.must_be(receiver, owner);
        if names_owner || site.class() == Some(owner) || owner.is_anonymous() {
            return None;
        }
        if names_class || (member.is_static() && matches!(receiver.kind(), Kind::This | Kind::Super | Kind::Name)) {
            let is_own_repair_due = names_class && self.reference(receiver).is_some();
            let name = class_name(&mut repair, owner, Kind::Name);
            return (member.is_static() && !is_own_repair_due)
                .then(|| repair.with(Edit::Replace(receiver.into(), name)));
        }
        let is_hidden = !matches!(member, Declaration::Method(method) if crate::steps::hierarchy::is_virtual(method));
        let supertype = self
            .new
            .as_super(site, owner)
            .filter(|_| is_hidden && !receiver.is(Kind::Super) || matches!(member, Declaration::Field(_)))?;
        // `Outer.super.f` compiles to a call of a hidden method, and a cast to a plain read.
        let allows_cast = self.new.is_accessible(member, receiver, Some(supertype));
        let is_direct =
            receiver.is(Kind::This) && site.class().and_then(|class| self.new.superclass(class)) == Some(owner);
        let qualifier = receiver.get(Field::Qualifier).map(Code::moved);
        let code = match receiver.kind() {
            _ if is_direct && (qualifier.is_none() || !allows_cast) => {
                Code::of(Kind::Super).with_optional(Field::Qualifier, qualifier)
            }
            Kind::Super => Code::cast(
                self.cast_type(&mut repair, supertype)?,
                Code::this().with_optional(Field::Qualifier, qualifier),
            ),
            _ => Code::cast(self.cast_type(&mut repair, supertype)?, Code::moved(receiver)),
        };
        Some(repair.with(Edit::Replace(receiver.into(), code)))
    }

    /// After `outer.new` stands a simple name, which only the type of `outer` can steer.
    fn upcast(&self, value: Node<'n>, class: Class<'n>) -> Option<Repair> {
        let (own, mut repair) = (self.new.type_of(value), Repair::new(Tier::Names));
        let supertype = self.new.as_super(own, class).filter(|_| own.class() != Some(class))?;
        let cast = Code::cast(self.cast_type(&mut repair, supertype)?, Code::moved(value));
        Some(repair.with(Edit::Replace(value.into(), cast)))
    }

    pub fn cast_type(&self, repair: &mut Repair, type_: Type<'n>) -> Option<Code> {
        repair.type_code(self.new.upward_projection(type_))
    }
}

fn class_name(repair: &mut Repair, class: Class<'_>, kind: Kind) -> Code {
    repair.denoting(Declaration::Class(class), Code::of(kind).with(Field::Name, class.name()))
}

/// A dotted name, be it a type or an expression.
fn written_name(name: Node<'_>) -> String {
    match name.get(Field::Receiver) {
        Some(receiver) => format!("{}.{}", written_name(receiver), name.name()),
        None if name.is(Kind::Name) => name.name().to_owned(),
        None => dotted_name(name),
    }
}

/// Puts a qualified name in the place of a simple one. `@A Name` becomes `a.b.@A Name`.
fn qualify_annotated(simple: Node<'_>, qualified: Code, repair: Repair) -> Option<Repair> {
    let edit = match simple.parent().filter(|parent| parent.is(Kind::Annotated)) {
        Some(annotated) => Edit::Replace(
            annotated.into(),
            qualified.with(Field::Modifiers, Code::list(annotated.list(Field::Modifiers).map(Code::moved))),
        ),
        None => Edit::Replace(simple.into(), qualified),
    };
    Some(repair.with(edit))
}
