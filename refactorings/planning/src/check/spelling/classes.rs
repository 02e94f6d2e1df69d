//! The name of a class gets an import or a qualifier, or loses one.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Type, Unresolved, dotted_name, head_name, is_type_declaration};

use super::class_name;
use crate::check::comparison::Comparison;
use crate::check::imports::imports_singly;
use crate::check::references::Reference;
use crate::check::repair::{Edit, Finding, Repair, Tier};
use crate::problem::Problem;
use crate::uses::is_in_doc;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub(super) fn respell_class(&self, reference: &Reference<'o, 'n>, class: Class<'n>) -> Option<Repair> {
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
        let was_imported = || reference.old.is_some_and(|old| imports_singly(old.ast().root(), old.name()));
        if is_simple
            && (is_free || self.yields_to_import(reference, class))
            && node.name() == class.name()
            && (class.nesting() == Nesting::TopLevel || was_imported())
            && let Some(repair) = full_name.as_ref().and_then(|name| self.import(node, name, None))
        {
            return Some(repair.at_tier(Tier::Imports));
        }
        // An import of the name may be about to follow the class.
        let awaits_import = is_simple && imports_singly(node.ast().root(), node.name());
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

    /// After `outer.new` stands a simple name, which only the type of `outer` can steer.
    fn upcast(&self, value: Node<'n>, class: Class<'n>) -> Option<Repair> {
        let (own, mut repair) = (self.new.type_of(value), Repair::new(Tier::Names));
        let supertype = self.new.as_super(own, class).filter(|_| own.class() != Some(class))?;
        let cast = Code::cast(self.cast_type(&mut repair, supertype)?, Code::moved(value));
        Some(repair.with(Edit::Replace(value.into(), cast)))
    }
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
