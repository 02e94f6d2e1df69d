//! Imports: those that edits need are added where the file's order puts them, and those that edits leave unused go.

use jrefactor_java::{Code, Field, FileId, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, Declaration, Nesting, Program, Unresolved, dotted_name};
use rustc_hash::FxHashSet;

use super::comparison::{Comparison, Wanted};
use super::repair::{Edit, Finding, Repair, Tier};
use crate::plan::Plan;
use crate::problem::Problem;

/// An import that a file needs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Import {
    file: FileId,
    kind: Kind,
    path: String,
    /// Of a `StaticImport`.
    member: String,
}

impl Import {
    fn of(import: Node<'_>) -> Import {
        let path = import.get(Field::Path).map(dotted_name).unwrap_or_default();
        Import { file: import.file(), kind: import.kind(), path, member: import.name().to_owned() }
    }

    fn is_static(&self) -> bool {
        matches!(self.kind, Kind::StaticImport | Kind::StaticOnDemandImport)
    }

    fn text(&self) -> String {
        if self.member.is_empty() { self.path.clone() } else { format!("{}.{}", self.path, self.member) }
    }

    fn is_in(&self, unit: Node<'_>) -> bool {
        unit.list(Field::Imports).any(|import| Import::of(import) == *self)
    }
}

/// The simple name that a single import brings in.
pub(super) fn imported_name(import: Node<'_>) -> &str {
    match import.kind() {
        Kind::TypeImport => import.get(Field::Path).map_or("", Node::name),
        _ => import.name(),
    }
}

pub(super) fn imports_singly(unit: Node<'_>, name: &str) -> bool {
    unit.list(Field::Imports).any(|import| imported_name(import) == name)
}

/// The name of a reference that an import can give its meaning.
pub(super) fn simple_name(node: Node<'_>) -> Option<&str> {
    let is_simple = matches!(node.kind(), Kind::Name | Kind::TypeName)
        || (node.is(Kind::Call) && node.get(Field::Receiver).is_none());
    is_simple.then(|| node.name())
}

/// The references by simple name outside a file's imports.
fn simple_references(unit: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let parts = unit.get(Field::Package).into_iter().chain(unit.list(Field::Members));
    parts.flat_map(Node::descendants).filter(|&node| simple_name(node).is_some())
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// Imports a class, or a static member of it; `None` if the file does already, or if it cannot.
    pub fn import(&self, at: Node<'n>, class: &str, member: Option<&str>) -> Option<Repair> {
        let (unit, kind) = (at.ast().root(), if member.is_some() { Kind::StaticImport } else { Kind::TypeImport });
        let import = Import { file: at.file(), kind, path: class.to_owned(), member: member.unwrap_or("").to_owned() };
        let name = class.rsplit('.').next().unwrap_or(class);
        let is_taken = member.is_none()
            && (imports_singly(unit, name) || unit.list(Field::Members).any(|declared| declared.name() == name));
        let is_in_unnamed_package =
            self.new.class_named(class).map_or(!class.contains('.'), |class| class.package().is_empty());
        (!is_taken && !is_in_unnamed_package && !import.is_in(unit))
            .then(|| Repair::new(Tier::Names).with(Edit::Import(import)))
    }

    /// The imports that may give an unknown name its meaning in the file that it came from.
    pub fn carry_imports(&self, old: Node<'o>, node: Node<'n>) -> Option<Repair> {
        let is_single = imports_singly(old.ast().root(), old.name());
        let is_opaque = |import: Node<'o>| {
            import.get(Field::Path).is_some_and(|path| self.old.resolve(path) == Some(Err(Unresolved::Unknown)))
        };
        let may_give = |&import: &Node<'o>| {
            if is_single {
                imported_name(import) == old.name()
            } else {
                imported_name(import).is_empty() && is_opaque(import)
            }
        };
        let needed = old
            .ast()
            .root()
            .list(Field::Imports)
            .filter(may_give)
            .map(|import| Import { file: node.file(), ..Import::of(import) });
        let is_possible =
            |import: &Import| import.kind != Kind::TypeImport || !imports_singly(node.ast().root(), old.name());
        let missing = needed.filter(|import| !import.is_in(node.ast().root()) && is_possible(import));
        missing.map(Edit::Import).fold(Repair::new(Tier::Names), Repair::with).finished()
    }

    /// The import of a class that is gone goes too.
    pub fn drop_import(&self, name: Node<'n>) -> Option<Repair> {
        let import = name.parent().filter(|parent| parent.kind().is_import())?;
        Some(Repair::new(Tier::Names).with(Edit::Delete(import.into())))
    }

    /// An import names a class by its canonical name, and is needless for one in the file's own package.
    pub fn respell_import(&self, name: Node<'n>, class: Class<'n>) -> Option<Repair> {
        let import = name.parent().filter(|parent| parent.kind().is_import())?;
        let is_neighbour = import.is(Kind::TypeImport)
            && class.nesting() == Nesting::TopLevel
            && class.package() == self.new.package_of(name);
        if is_neighbour || class.package().is_empty() {
            return self.drop_import(name);
        }
        let path = class.qualified_name().filter(|path| *path != dotted_name(name))?;
        let moved = Import { path, ..Import::of(import) };
        Some(Repair::new(Tier::Names).with(Edit::Delete(import.into())).with(Edit::Import(moved)))
    }

    /// An import gives way to a type of its name that the file declares or imports earlier. Its uses are then qualified.
    pub fn import_clash(&self, import: Node<'n>) -> Option<Finding> {
        let class_of = |import: Node<'n>| match import.kind() {
            Kind::TypeImport => self.new.referent(import.get(Field::Path)?),
            _ => self
                .new
                .imported_members(import)
                .ok()?
                .into_iter()
                .find(|member| matches!(member, Declaration::Class(_))),
        };
        let (unit, name) = (import.ast().root(), imported_name(import));
        let declared = unit
            .list(Field::Members)
            .filter(|member| member.name() == name)
            .filter_map(|member| self.new.declared_by(member));
        let earlier = unit
            .list(Field::Imports)
            .take(import.index())
            .filter(|&other| imported_name(other) == name)
            .filter_map(class_of);
        let rival = declared.chain(earlier).find(|&rival| {
            matches!(rival, Declaration::Class(_)) && class_of(import).is_some_and(|own| own != rival)
        })?;
        let problem = Problem::refusal("name-clash", import, format!("this file would know two types as `{name}`"));
        let repair = Repair::new(Tier::Names).with(Edit::Delete(import.into()));
        Some(Finding {
            problem: Some(problem.and_maybe_at(rival.node(), "the other is declared here")),
            repair: Some(repair),
        })
    }

    /// A static import must still bring something in. Uses of what it no longer does are repaired for themselves.
    pub fn static_import(&self, import: Node<'n>) -> Option<Finding> {
        let reason = self.new.imported_members(import).err()?;
        let before = self.old.imported_members(self.origin(import)?).ok()?;
        // A class that has moved is the business of its own name.
        self.new.resolve(import.get(Field::Path)?)?.ok().filter(|_| reason != Unresolved::Unknown)?;
        let is_imported_here = |member: &Declaration<'n>| {
            member.name() == import.name()
                && member.owner() == self.new.type_of(import.get(Field::Path).unwrap_or(import)).class()
        };
        let successors = before.iter().flat_map(|member| self.successors(&Wanted::Key(member.key())));
        let widening = successors.filter(is_imported_here).find_map(|member| self.widen(import, member));
        let problem =
            Problem::refusal("unresolved-name", import, format!("this would no longer import `{}`", import.name()));
        Some(Finding {
            problem: Some(problem),
            repair: widening.or_else(|| Some(Repair::new(Tier::Names).with(Edit::Delete(import.into())))),
        })
    }
}

pub(super) fn add(plan: &mut Plan<'_, '_>, import: &Import) {
    let Some(unit) = plan.ast(import.file).map(|ast| ast.root()) else { return };
    // Two classes of one name may be wanted at once. The second is written in full in the next round.
    let is_taken =
        import.kind == Kind::TypeImport && imports_singly(unit, import.path.rsplit('.').next().unwrap_or(""));
    let Some(place) = place_for(unit, import).filter(|_| !is_taken && !import.is_in(unit)) else { return };
    let member = (!import.member.is_empty()).then_some(&*import.member);
    plan.insert(
        place,
        Code::of(import.kind).with(Field::Path, Code::dotted_type(&import.path)).with_optional(Field::Name, member),
    );
}

/// Among the imports that are most like it, in alphabetical order.
fn place_for(unit: Node<'_>, new: &Import) -> Option<Place> {
    let all: Vec<(NodeRef, Import)> =
        unit.list(Field::Imports).map(|import| (import.into(), Import::of(import))).collect();
    let list: NodeRef = unit.get(Field::Imports)?.into();
    let kinship = |other: &Import| {
        other.path.split('.').zip(new.path.split('.')).take(1).filter(|(one, other)| one == other).count()
    };
    let alike = || all.iter().filter(|(_, other)| other.is_static() == new.is_static());
    let Some(closest) = alike().map(|(_, other)| kinship(other)).max() else {
        return Some(if new.is_static() { Place::First(list) } else { Place::Last(list) });
    };
    let mut group = alike().filter(|(_, other)| kinship(other) == closest);
    match group.clone().rfind(|(_, other)| other.text() < new.text()) {
        Some((node, _)) => Some(Place::After(*node)),
        None => group.next().map(|(node, _)| Place::Before(*node)),
    }
}

/// Removes the imports that were used before the edits, or that the edits added, and that nothing uses now.
pub(super) fn remove_unused(plan: &mut Plan<'_, '_>) {
    let program = plan.program();
    let edited = plan
        .files()
        .filter(|(_, state)| !state.is_deleted)
        .map(|(file, state)| (program.sources().ast(file).filter(|_| !state.is_created()), &state.ast));
    let unused: Vec<NodeRef> =
        edited.flat_map(|(old, new)| unused_imports(plan, old.map(|old| old.root()), new.root())).collect();
    unused.into_iter().for_each(|import| plan.delete(import));
}

fn unused_imports<'p>(plan: &Plan<'_, 'p>, old: Option<Node<'p>>, new: Node<'_>) -> Vec<NodeRef> {
    if new.list(Field::Imports).len() == 0 {
        return Vec::new();
    }
    let mut lost: Vec<Node<'p>> = old.map(|old| disturbed_references(old, new)).unwrap_or_default();
    let is_new = |&import: &Node<'_>| plan.origin(import).is_none_or(|origin| origin.file != new.file());
    let added = new.list(Field::Imports).filter(is_new).map(imported_name);
    let used = names_in_use(new, &lost.iter().map(|node| node.name()).chain(added).collect());
    lost.retain(|node| !used.contains(node.name()));
    let is_unused = |&import: &Node<'_>| match (
        imported_name(import),
        plan.origin(import).filter(|origin| origin.file == new.file()),
    ) {
        ("", Some(origin)) => {
            plan.program().node(origin).is_some_and(|before| is_left_unused(plan, before, &lost, new))
        }
        ("", None) => false,
        (name, Some(_)) => lost.iter().any(|node| node.name() == name),
        (name, None) => !used.contains(name),
    };
    new.list(Field::Imports).filter(is_unused).map(NodeRef::from).collect()
}

/// The old file's references by simple name, less those in subtrees that the new file still has, unedited.
fn disturbed_references<'p>(old: Node<'p>, new: Node<'_>) -> Vec<Node<'p>> {
    let mut kept = FxHashSet::default();
    let mut nodes = new.descendants();
    while let Some(node) = nodes.next() {
        if node.is_unedited() {
            kept.insert(node.id());
            nodes.skip_children();
        }
    }
    let mut disturbed = Vec::new();
    let mut nodes = old.descendants();
    while let Some(node) = nodes.next() {
        if kept.contains(&node.id()) || node.kind().is_import() {
            nodes.skip_children();
        } else if simple_name(node).is_some() {
            disturbed.push(node);
        }
    }
    disturbed
}

/// Those of some simple names that a file uses outside its imports.
fn names_in_use<'a>(unit: Node<'a>, names: &FxHashSet<&str>) -> FxHashSet<&'a str> {
    let mut used = FxHashSet::default();
    if names.is_empty() {
        return used;
    }
    let leaves = unit.ast().nodes().filter(|node| node.is(Kind::Text) && names.contains(node.text()));
    let mut nodes = unit.descendants_towards(leaves);
    while let Some(node) = nodes.next() {
        if node.kind().is_import() {
            nodes.skip_children();
        }
        used.extend(simple_name(node));
    }
    used
}

/// Whether an import on demand gave a name that the file has lost, and can give none that it has.
fn is_left_unused<'p>(plan: &Plan<'_, 'p>, import: Node<'p>, lost: &[Node<'p>], new: Node<'_>) -> bool {
    let program = plan.program();
    let Some(source) = import.get(Field::Path).filter(|_| !lost.is_empty()).and_then(|path| program.referent(path))
    else {
        return false;
    };
    let came_from_it = |node: Node<'p>| gives(program, source, node);
    let may_come_from_it = |node: Node<'_>| match plan.origin(node).and_then(|origin| program.node(origin)) {
        Some(old) if old.file() == new.file() => came_from_it(old),
        _ => has_name(program, source, node.name()),
    };
    lost.iter().copied().any(came_from_it) && !simple_references(new).any(may_come_from_it)
}

fn has_name<'p>(program: &Program<'p>, source: Declaration<'p>, name: &str) -> bool {
    match source {
        Declaration::Package(package) => program.class_named(&format!("{package}.{name}")).is_some(),
        Declaration::Class(class) => program.class_and_ancestors(class).any(|owner| {
            program.declared_field(owner, name).is_some()
                || program.declared_class(owner, name).is_some()
                || !program.declared_methods_named(owner, name).is_empty()
        }),
        _ => true,
    }
}

/// Whether an old reference has its meaning from an import of all that is in `source`.
fn gives<'p>(program: &Program<'p>, source: Declaration<'p>, reference: Node<'p>) -> bool {
    has_name(program, source, reference.name())
        && !imports_singly(reference.ast().root(), reference.name())
        && program.resolve(reference).is_some_and(|found| {
            found.map_or(true, |binding| {
                binding.through.is_none()
                    && !matches!(binding.declaration, Declaration::Local(_) | Declaration::TypeParameter(_))
            })
        })
}
