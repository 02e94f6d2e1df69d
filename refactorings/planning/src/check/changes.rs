//! What a draft's edits can affect. A file can break without being edited, so this is derived from the declarations
//! that change, and from nothing that a refactoring says.

use jrefactor_java::{DraftFile, Field, FileId, Kind, Node, NodeRef, deeper};
use jrefactor_semantics::{CONSTRUCTOR, Class, Declaration, Program, Sources, Visibility, is_type_declaration};
use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::Comparison;
use super::overlay::package_of;
use crate::steps::hierarchy;

/// The words that stand for references without a name: in a constructor's call, and in a lambda.
pub(super) const NAMELESS_CALL: &str = "";
pub(super) const FUNCTIONS: [&str; 2] = ["->", "::"];

#[derive(Default)]
pub(super) struct Changes {
    /// References with these names are compared, in all files.
    pub words: FxHashSet<String>,
    /// The same, for names that only references to methods can notice.
    pub method_names: FxHashSet<String>,
    /// Those of them that only the edited files can notice.
    confined_names: FxHashSet<String>,
    pub files: FxHashMap<FileId, FileChanges>,
    /// Declarations whose type or nature changes: a member that refers to one is compared whole.
    pub reshaped: FxHashSet<NodeRef>,
    pub classes: FxHashMap<NodeRef, ClassChanges>,
    /// The classes and members of either program that may have changed, with repeats.
    pub declarations: Vec<NodeRef>,
}

#[derive(Default)]
pub(super) struct FileChanges {
    /// References with these names are compared.
    pub words: FxHashSet<String>,
    /// Subtrees that are compared whole.
    pub dirty: FxHashSet<NodeRef>,
    /// References that were given another name.
    pub renamed: FxHashSet<NodeRef>,
}

#[derive(Clone, Default)]
pub(super) struct ClassChanges {
    /// The names of the members that changed; `None` if the change is to the class as a whole.
    pub names: Option<Vec<String>>,
    pub reaches_subclasses: bool,
}

impl Changes {
    pub fn of(comparison: &Comparison<'_, '_, '_>) -> Changes {
        let mut finder =
            Finder { comparison, changes: Changes::default(), methods: Default::default(), heirs: Vec::new() };
        for (file, state) in comparison.edits.draft.files() {
            finder.file(file, state);
        }
        finder.finish()
    }

    pub fn everything(comparison: &Comparison<'_, '_, '_>) -> Changes {
        let mut changes = Changes::of(comparison);
        for ast in comparison.new.sources().files().into_iter().filter_map(|file| comparison.new.sources().ast(file)) {
            changes.files.entry(ast.file()).or_default().dirty.insert(ast.root().into());
            let classes = ast.root().descendants().filter(|&node| is_class(node));
            changes.classes.extend(classes.map(|class| (class.into(), ClassChanges::default())));
        }
        changes
    }

    /// The one function that says which files must be compared.
    pub fn files_to_check(&self, sources: &dyn Sources) -> Vec<FileId> {
        let words = self.words.iter().chain(self.method_names.difference(&self.confined_names));
        let words: Vec<&str> = words.map(String::as_str).filter(|&word| word != NAMELESS_CALL).collect();
        let mut files = if words.is_empty() { Vec::new() } else { sources.files_mentioning(&words) };
        files.extend(self.files.keys());
        files.sort_unstable();
        files.dedup();
        files
    }
}

pub(super) fn is_class(node: Node<'_>) -> bool {
    is_type_declaration(node)
        || (matches!(node.kind(), Kind::New | Kind::EnumConstant) && node.get(Field::Members).is_some())
}

/// The outermost method, field, initialiser or enum constant around a node, or that node.
pub(super) fn body_around(node: Node<'_>) -> Option<Node<'_>> {
    std::iter::once(node).chain(node.ancestors()).filter(|&node| is_body(node)).last()
}

pub(super) fn is_body(node: Node<'_>) -> bool {
    node.is(Kind::EnumConstant) || (node.kind().is_member() && !is_type_declaration(node) && !node.is(Kind::Module))
}

/// How much of a declaration changes.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// Its name or visibility, which only the references with that name can notice.
    Name,
    Shape,
}

struct Finder<'f, 'c, 'o, 'n> {
    comparison: &'f Comparison<'c, 'o, 'n>,
    changes: Changes,
    /// By name, the classes that may have other methods of that name.
    methods: FxHashMap<String, Vec<NodeRef>>,
    /// The classes whose supertypes are edited.
    heirs: Vec<NodeRef>,
}

impl<'o, 'n> Finder<'_, '_, 'o, 'n> {
    /// Leaves out of the search what the rest of the project cannot notice.
    fn finish(self) -> Changes {
        let Finder { comparison, mut changes, methods, heirs } = self;
        let is_confined = |name: &String, classes: &[NodeRef]| {
            !changes.method_names.contains(name) && classes.iter().all(|&it| comparison.has_same_methods(it, name))
        };
        let confined = methods.iter().filter(|(name, classes)| is_confined(name, classes));
        changes.confined_names = confined.map(|(name, _)| name.clone()).collect();
        // Two classes that gain one supertype have another common type, which inference may show.
        let inserted = if let [heir] = heirs[..] { comparison.inserted_ancestors(heir) } else { None };
        match inserted.filter(|_| changes.confined_names.len() == methods.len()) {
            Some(inserted) => {
                for class in inserted.iter().chain(&heirs) {
                    changes.classes.entry(*class).or_default().reaches_subclasses = false;
                }
            }
            None => {
                let names = heirs.iter().filter_map(|&heir| comparison.new.node(heir)).map(Node::name);
                changes.words.extend(names.map(str::to_owned));
            }
        }
        changes.method_names.extend(methods.into_keys());
        changes
    }

    fn method_changed(&mut self, class: NodeRef, name: &str) {
        let classes = self.methods.entry(name.to_owned()).or_default();
        classes.extend((classes.last() != Some(&class)).then_some(class));
    }

    fn in_file(&mut self, file: FileId) -> &mut FileChanges {
        self.changes.files.entry(file).or_default()
    }

    fn file(&mut self, file: FileId, state: &DraftFile) {
        let old = self.comparison.old.sources().ast(file).filter(|_| !state.is_created());
        let new = self.comparison.new.sources().ast(file);
        self.changes.add_generated(self.comparison, old, new);
        match (old, new) {
            (Some(old), Some(new)) if old.root().id() == new.root().id() => {
                self.visit(old.root(), new.root(), None);
                if package_of(old) != package_of(new) {
                    self.package_changed(new.root(), self.comparison.package_now(&package_of(old)) == package_of(new));
                } else if self.comparison.changes_root(file) {
                    self.package_changed(new.root(), false);
                }
            }
            _ => {
                old.into_iter().for_each(|old| self.declarations_in(old.root(), None));
                new.into_iter().for_each(|new| self.added(new.root(), None));
            }
        }
    }

    /// Looks for edits below a node that is where it was. `body` is the outermost member around it that has code.
    fn visit(&mut self, old: Node<'o>, new: Node<'n>, body: Option<Node<'n>>) {
        if new.is_unedited() {
            return;
        }
        let body = body.or(is_body(new).then_some(new));
        let stays = |child: Node<'_>, other: Option<Node<'_>>| {
            other.and_then(Node::container).map(Node::id) == child.container().map(Node::id)
        };
        let mut last_index = 0;
        for child in new.children() {
            match self.comparison.old.node(child.reference()).filter(|&before| stays(child, Some(before))) {
                Some(before) if before.index() >= last_index => {
                    last_index = before.index();
                    deeper(|| self.visit(before, child, body));
                }
                _ if child.is(Kind::Text) => self.renamed(child, body),
                _ => self.added(child, body),
            }
        }
        for child in old
            .children()
            .filter(|&child| !child.is(Kind::Text) && !stays(child, self.comparison.new.node(child.reference())))
        {
            self.declarations_in(child, Some(new));
            self.edited(new, child.kind(), body);
        }
    }

    fn renamed(&mut self, leaf: Node<'n>, body: Option<Node<'n>>) {
        let Some(owner) = leaf.parent() else { return };
        let old = self.comparison.origin(owner);
        if owner.kind().is_import() || owner.ancestors().take(64).any(|above| above.kind().is_import()) {
            return self.edited(leaf, Kind::Text, body);
        }
        if crate::uses::word_of(owner).is_some() && !owner.is(Kind::EnumConstant) {
            self.in_file(leaf.file()).renamed.insert(owner.into());
        } else if member_of(owner).is_some() {
            self.declaration(owner, Extent::Name, None);
            old.into_iter().for_each(|old| self.declaration(old, Extent::Name, owner.container()));
            body.filter(|&body| Some(body) != member_of(owner)).into_iter().for_each(|body| self.mark_dirty(body));
        } else if let Some(body) = body {
            self.mark_dirty(body);
        } else {
            // A type parameter of a class.
            self.in_file(leaf.file()).words.extend([owner.name(), old.map_or("", Node::name)].map(str::to_owned));
            owner.parent().into_iter().for_each(|class| self.class_changed(class.into(), None, false));
        }
    }

    fn added(&mut self, node: Node<'n>, body: Option<Node<'n>>) {
        self.mark_dirty(body.unwrap_or(node));
        self.declarations_in(node, None);
        node.container().into_iter().for_each(|container| self.edited(container, node.kind(), body));
        node.kind().is_import().then(|| self.import_changed(node));
    }

    fn mark_dirty(&mut self, node: Node<'n>) {
        self.in_file(node.file()).dirty.insert(node.into());
    }

    /// Notes the effects on what is around a place that gained or lost a child of some kind.
    fn edited(&mut self, place: Node<'n>, child: Kind, body: Option<Node<'n>>) {
        body.into_iter().for_each(|body| self.mark_dirty(body));
        if child.is_member() || child == Kind::EnumConstant {
            return;
        }
        let mut field = None;
        for node in std::iter::successors(Some(place), |node| node.container()) {
            if node.kind().is_import() {
                return self.import_changed(node);
            }
            if matches!(field, Some(Field::Body | Field::Doc | Field::Members | Field::Arguments))
                || node.kind().is_statement()
                || node.kind().is_expression()
            {
                return;
            }
            if node.kind().is_member() || node.is(Kind::EnumConstant) {
                let is_access = matches!(child, Kind::Public | Kind::Protected | Kind::Private | Kind::Annotation);
                return self.header_changed(node, field, if is_access { Extent::Name } else { Extent::Shape });
            }
            field = node.role();
        }
    }

    fn header_changed(&mut self, member: Node<'n>, field: Option<Field>, extent: Extent) {
        let parts = |node: Node<'_>| {
            if node.is(Kind::Field) {
                node.list(Field::Declarators).map(NodeRef::from).collect()
            } else {
                vec![node.reference()]
            }
        };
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
            if matches!(field, Some(Field::Superclass | Field::Interfaces)) {
                self.supertypes_changed(member);
            }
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

    /// The members of gained or lost ancestors may capture, or no longer answer to, names in and on the class.
    fn supertypes_changed(&mut self, node: Node<'n>) {
        let Comparison { old, new, .. } = *self.comparison;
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

    fn import_changed(&mut self, import: Node<'n>) {
        if matches!(import.kind(), Kind::TypeImport | Kind::StaticImport) {
            let names = [
                Some(super::imports::imported_name(import)),
                self.comparison.origin(import).map(super::imports::imported_name),
            ];
            self.in_file(import.file()).words.extend(names.into_iter().flatten().map(str::to_owned));
            self.mark_dirty(import);
        } else {
            self.mark_dirty(import.ast().root());
        }
    }

    /// A file that changes package sees other names, and others may lose access to what is not public in it.
    fn package_changed(&mut self, unit: Node<'n>, with_whole_package: bool) {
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

    /// Notes each member that an added or removed subtree declares. `place` is what is left around a removed one.
    fn declarations_in(&mut self, root: Node<'_>, place: Option<Node<'n>>) {
        if root.kind().is_import() {
            self.in_file(root.file()).words.insert(super::imports::imported_name(root).to_owned());
        }
        let mut nodes = root.descendants();
        while let Some(node) = nodes.next() {
            if node.kind().is_expression() || node.kind().is_statement() {
                nodes.skip_children();
            } else if member_of(node).is_some() {
                self.declaration(node, Extent::Shape, place);
            }
        }
    }

    /// Notes a change to a class, method, field or the like of either program. A removed one comes with its `place`.
    fn declaration(&mut self, node: Node<'_>, extent: Extent, place: Option<Node<'n>>) {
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

    fn class_changed(&mut self, class: NodeRef, name: Option<&str>, reaches_subclasses: bool) {
        let changes =
            self.changes.classes.entry(class).or_insert(ClassChanges { names: Some(Vec::new()), reaches_subclasses });
        changes.reaches_subclasses |= reaches_subclasses;
        match (&mut changes.names, name) {
            (Some(names), Some(name)) if !names.iter().any(|known| known == name) => names.push(name.to_owned()),
            (names, None) => *names = None,
            _ => {}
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

/// For a node that names a member of a class or file, the node that holds its modifiers.
fn member_of(node: Node<'_>) -> Option<Node<'_>> {
    match node.kind() {
        Kind::Declarator => node.parent().filter(|parent| parent.is(Kind::Field)),
        Kind::Parameter => node.parent().filter(|parent| parent.is(Kind::Record)).map(|_| node),
        Kind::Method | Kind::Constructor | Kind::CompactConstructor | Kind::EnumConstant => Some(node),
        _ => (is_type_declaration(node) && node.role() == Some(Field::Members)).then_some(node),
    }
}
