//! Which code can notice a change to a declaration, an import or a package, with or without naming it.

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_semantics::{CONSTRUCTOR, Class, Declaration, Program, Visibility, is_type_declaration};
use rustc_hash::FxHashSet;

use super::{Extent, FUNCTIONS, Finder, NAMELESS_CALL, body_around, is_class, member_of};
use crate::check::comparison::Comparison;
use crate::check::imports::imported_name;
use crate::check::overlay::package_of;
use crate::steps::hierarchy;

impl<'o, 'n> Finder<'_, '_, 'o, 'n> {
    pub(super) fn header_changed(&mut self, member: Node<'n>, field: Option<Field>, extent: Extent) {
        let parts = |node: Node<'_>| {
            if node.is(Kind::Field) {
                node.list(Field::Declarators).map(NodeRef::from).collect()
            } else {
                vec![node.reference()]
            }
        };
        let has_other_supertypes = is_type_declaration(member)
            && extent == Extent::Shape
            && matches!(field, Some(Field::Superclass | Field::Interfaces));
        if has_other_supertypes {
            return self.supertypes_changed(member);
        }
        for part in parts(member) {
            let Some(new) = self.comparison.new.node(part) else { continue };
            self.declaration(new, extent, None);
            self.comparison.origin(new).into_iter().for_each(|old| self.declaration(old, extent, new.container()));
            self.follow_constant(part);
        }
        if is_type_declaration(member) && self.comparison.is_narrowed(member) {
            self.class_narrowed(member);
        }
        if is_type_declaration(member) && extent == Extent::Shape {
            self.class_changed(member.into(), None, true);
        }
    }

    /// A field that becomes a constant, or ceases to be one, takes along those that are computed from it.
    fn follow_constant(&mut self, field: NodeRef) {
        let Comparison { old, new, .. } = *self.comparison;
        let flips = |declarator: NodeRef| {
            let (before, now) = (old.node(declarator).filter(|it| it.is(Kind::Declarator))?, new.node(declarator)?);
            (now.is_attached() && old.is_constant(before) != new.is_constant(now))
                .then_some((old.field_of(before)?, now))
        };
        let (mut pending, mut seen) = (Vec::from_iter(flips(field)), FxHashSet::default());
        while let Some((before, now)) = pending.pop() {
            self.mark_dirty(body_around(now).unwrap_or(now));
            self.declaration(now, Extent::Shape, None);
            let uses = crate::uses::find(old, &[Declaration::Field(before)]).code.into_iter();
            let holders = uses.filter_map(|it| it.ancestors().find(|above| !above.kind().is_expression()));
            pending.extend(holders.filter(|&it| seen.insert(it)).filter_map(|it| flips(it.into())));
        }
    }

    /// Code may use a class without naming it: on a value, in a loop or a `try`, or as the interface of a lambda.
    fn class_narrowed(&mut self, node: Node<'n>) {
        let new = self.comparison.new;
        let classes = new.class_of(node).into_iter().flat_map(|class| new.class_and_ancestors(class));
        let names = classes.flat_map(|class| members_of(new, class)).map(Declaration::name);
        self.changes.words.extend(names.chain(FUNCTIONS).chain(["for", "try"]).map(str::to_owned));
    }

    /// A file can have a value of a class without naming it, from a method or field. That matters if the class becomes
    /// another kind or ceases to be raw, and if two classes gain a common supertype, which inference may show.
    pub(super) fn values_changed(&mut self) {
        let Comparison { old, .. } = *self.comparison;
        let touched: FxHashSet<NodeRef> = self.changes.declarations.iter().copied().collect();
        let classes =
            touched.into_iter().filter_map(|it| old.class_of(old.node(it).filter(|&it| is_type_declaration(it))?));
        let is_one_of_heirs = |class: Class<'o>| {
            self.heirs.len() > 1 && class.node().is_some_and(|node| self.heirs.contains(&node.into()))
        };
        let changed = classes.filter(|&class| is_one_of_heirs(class) || self.comparison.has_other_values(class));
        let changed: Vec<Declaration<'o>> = changed.map(Declaration::Class).collect();
        let uses = if changed.is_empty() { Vec::new() } else { crate::uses::find(old, &changed).code };
        let holders = uses.into_iter().filter_map(|it| it.ancestors().find(|above| !above.kind().is_type()));
        let named =
            holders.flat_map(|it| it.list(Field::Declarators).chain([it])).filter(|&it| member_of(it).is_some());
        for member in named {
            self.changes.words.insert(member.name().to_owned());
            self.changes.reshaped.insert(member.into());
        }
    }

    /// The members of gained or lost ancestors may capture, or no longer answer to, names in and on the class.
    fn supertypes_changed(&mut self, node: Node<'n>) {
        let Comparison { old, new, .. } = *self.comparison;
        self.changes.declarations.push(node.into());
        self.changes.reshaped.insert(node.into());
        self.class_changed(node.into(), None, true);
        let Some(class) = new.class_of(node) else { return };
        let before: Vec<_> = self
            .comparison
            .old_class(class)
            .map_or(&[][..], |class| old.ancestors(class))
            .iter()
            .map(|ancestor| ancestor.key())
            .collect();
        for &gained in new.ancestors(class).iter().filter(|ancestor| !before.contains(&ancestor.key())) {
            for member in members_of(new, gained) {
                match member {
                    Declaration::Method(method) => self.method_changed(node.into(), method.name()),
                    other => drop(self.changes.words.insert(other.name().to_owned())),
                }
            }
        }
        // A class of another package in between ends the inheritance of package members (JLS 8.2).
        let gained = || new.ancestors(class).iter().filter(|it| !it.is_interface() && !before.contains(&it.key()));
        for &kept in new.ancestors(class).iter().filter(|it| it.node().is_some() && before.contains(&it.key())) {
            if gained().any(|it| it.package() != kept.package()) {
                let is_of_package =
                    |it: &Declaration<'_>| it.modifiers().is_some_and(|it| it.visibility == Visibility::Package);
                self.changes.words.extend(members_of(new, kept).filter(is_of_package).map(|it| it.name().to_owned()));
            }
        }
        self.in_file(node.file()).dirty.insert(node.into());
        self.heirs.extend((self.heirs.last() != Some(&node.into())).then_some(node.reference()));
    }

    pub(super) fn import_changed(&mut self, import: Node<'n>) {
        if matches!(import.kind(), Kind::TypeImport | Kind::StaticImport) {
            let names = [Some(imported_name(import)), self.comparison.origin(import).map(imported_name)];
            self.in_file(import.file()).words.extend(names.into_iter().flatten().map(str::to_owned));
            self.mark_dirty(import);
        } else {
            self.mark_dirty(import.ast().root());
        }
    }

    /// A file that changes package sees other names, and others may lose access to what is not public in it.
    pub(super) fn package_changed(&mut self, unit: Node<'n>, with_whole_package: bool) {
        self.mark_dirty(unit);
        self.changes.declarations.extend(unit.list(Field::Members).map(NodeRef::from));
        self.changes.words.extend(unit.list(Field::Members).map(|member| member.name().to_owned()));
        for class in unit.descendants().filter(|&node| is_class(node)) {
            self.class_changed(class.into(), None, !with_whole_package);
            if !with_whole_package {
                self.inheritance_cut(class);
            }
        }
        let members =
            unit.descendants().filter(|&node| member_of(node).is_some_and(|member| !member.has_modifier(Kind::Public)));
        members.filter(|_| !with_whole_package).for_each(|member| self.declaration(member, Extent::Name, None));
        let old = self.comparison.origin(unit).map(|old| package_of(old.ast())).unwrap_or_default();
        let sources = self.comparison.new.sources();
        let has_types = || sources.files_in_package(&old).into_iter().any(|it| sources.file_stem(it) != "package-info");
        // The name of the package is no concern of others as long as it is there.
        if with_whole_package || self.comparison.changes_root(unit.file()) || !has_types() {
            self.changes.words.extend(old.rsplit('.').next().map(str::to_owned));
        }
        // Its neighbours may use a class without naming it, as the interface of a lambda.
        if !with_whole_package && unit.list(Field::Members).any(|member| !member.has_modifier(Kind::Public)) {
            sources
                .files_in_package(&old)
                .into_iter()
                .filter_map(|file| sources.ast(file))
                .for_each(|ast| self.mark_dirty(ast.root()));
        }
    }

    /// A class hands down its ancestors' package-private members only within their package (JLS 8.2).
    fn inheritance_cut(&mut self, node: Node<'n>) {
        let new = self.comparison.new;
        let ancestors = new.class_of(node).map_or(&[][..], |class| new.ancestors(class));
        let members = ancestors.iter().filter(|it| it.node().is_some()).flat_map(|&it| members_of(new, it));
        let is_confined = |it: &Declaration<'n>| it.modifiers().is_some_and(|it| it.visibility == Visibility::Package);
        self.changes.words.extend(members.filter(is_confined).map(|member| member.name().to_owned()));
    }

    /// Notes a change to a class, method, field or the like of either program. A removed one comes with its `place`.
    pub(super) fn declaration(&mut self, node: Node<'_>, extent: Extent, place: Option<Node<'n>>) {
        let (Some(member), name) = (member_of(node), node.name()) else { return };
        self.changes.declarations.push(node.into());
        let is_constructor = matches!(node.kind(), Kind::Constructor | Kind::CompactConstructor);
        let is_private = member.has_modifier(Kind::Private);
        let mut words = vec![name];
        words.extend(is_constructor.then_some(NAMELESS_CALL));
        words.extend(
            [("close", "try"), ("close", "Cleanup"), ("iterator", "for")]
                .iter()
                .filter(|(implicit, _)| *implicit == name)
                .map(|(_, word)| *word),
        );
        let Some(owner) = member.parent() else { return };
        words.extend((owner.is(Kind::AnnotationType) && node.is(Kind::Method)).then(|| owner.name()));
        let mut words = words.into_iter().map(str::to_owned);
        let hides = |program: &Program<'_>| hides_inherited(program, owner.into(), node);
        if is_private && !hides(self.comparison.old) && !hides(self.comparison.new) {
            self.in_file(node.file()).words.extend(words)
        } else {
            if let Some(name) = node.is(Kind::Method).then(|| words.next()).flatten() {
                self.method_changed(owner.into(), &name);
            }
            self.changes.words.extend(words)
        }
        if extent == Extent::Shape {
            self.changes.reshaped.insert(node.into());
        }
        if is_type_declaration(node) && place.is_none() {
            // No class within it may have its name.
            let classes: Vec<NodeRef> =
                node.descendants().filter(|&inner| is_type_declaration(inner)).map(NodeRef::from).collect();
            classes.into_iter().for_each(|class| self.class_changed(class, None, false));
        }
        if is_class(owner) || owner.is(Kind::Unit) {
            let is_inherited = node.is(Kind::Method) && !is_private;
            self.class_changed(owner.into(), Some(if is_constructor { CONSTRUCTOR } else { name }), is_inherited);
        }
        if node.is(Kind::Method) && owner.is(Kind::Interface) && !is_private && !node.has_modifier(Kind::Static) {
            self.interface_changed(owner.into(), extent);
        }
    }

    /// Lambdas implement a functional interface without naming it. A new name matters to them only if it ceases to be one.
    fn interface_changed(&mut self, interface: NodeRef, extent: Extent) {
        let Comparison { old, new, .. } = *self.comparison;
        let Some(class) = old
            .node(interface)
            .and_then(|node| old.class_of(node))
            .filter(|_| !self.changes.words.contains(FUNCTIONS[0]))
        else {
            return;
        };
        let still_is = |class: Class<'o>| {
            let now = class.node().and_then(|node| new.class_of(new.node(node.reference())?));
            now.is_some_and(|now| new.functional_method(now).is_some())
        };
        let concerns_them =
            |&class: &_| old.functional_method(class).is_some() && (extent == Extent::Shape || !still_is(class));
        if concerns_them(&class) || hierarchy::subclasses(old, &[class]).iter().any(concerns_them) {
            self.changes.words.extend(FUNCTIONS.map(str::to_owned));
            self.changes.reshaped.insert(interface);
        }
    }
}

fn members_of<'p>(program: &Program<'p>, class: Class<'p>) -> impl Iterator<Item = Declaration<'p>> {
    let fields = program.declared_fields(class).iter().map(|&field| Declaration::Field(field));
    let classes = program.declared_classes(class).into_iter().map(Declaration::Class);
    program.declared_methods(class).map(Declaration::Method).chain(fields).chain(classes)
}

/// Whether a field or member class hides one that its class would inherit. Even a private one hides it from all files.
fn hides_inherited(program: &Program<'_>, owner: NodeRef, member: Node<'_>) -> bool {
    let class = program.node(owner).filter(|&owner| is_class(owner)).and_then(|owner| program.class_of(owner));
    let declares_namesake = |&ancestor: &_| match member.kind() {
        Kind::Declarator => program.declared_field(ancestor, member.name()).is_some(),
        _ => is_type_declaration(member) && program.declared_class(ancestor, member.name()).is_some(),
    };
    class.is_some_and(|class| program.ancestors(class).iter().any(declares_namesake))
}
