//! The imports that edits need or break.

use jrefactor_java::{Code, Field, FileId, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Unresolved, dotted_name};

use super::comparison::{Comparison, Wanted};
use super::import_order;
use super::repair::{Edit, Finding, Repair, Tier};
use crate::plan::Plan;
use crate::problem::Problem;

/// An import that a file needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Import {
    file: FileId,
    kind: Kind,
    path: String,
    /// Of a `StaticImport`.
    member: String,
}

impl Import {
    pub fn of_class(file: FileId, path: String) -> Import {
        Import { file, kind: Kind::TypeImport, path, member: String::new() }
    }

    pub fn of(import: Node<'_>) -> Import {
        let path = import.get(Field::Path).map(dotted_name).unwrap_or_default();
        Import { file: import.file(), kind: import.kind(), path, member: import.name().to_owned() }
    }

    pub fn is_static(&self) -> bool {
        matches!(self.kind, Kind::StaticImport | Kind::StaticOnDemandImport)
    }

    pub fn root(&self) -> &str {
        self.path.split('.').next().unwrap_or("")
    }

    /// The number of names that two imports begin with alike; none if only one is static.
    pub fn kinship(&self, other: &Import) -> usize {
        let names = self.path.split('.').zip(other.path.split('.'));
        names.take_while(|(one, next)| one == next && self.is_static() == other.is_static()).count()
    }

    /// Whether it brings in only what a file of this package has anyway.
    pub fn is_from(&self, package: &str) -> bool {
        match self.kind {
            Kind::TypeImport => self.path.rsplit_once('.').is_some_and(|(own, _)| own == package),
            kind => kind == Kind::OnDemandImport && self.path == package,
        }
    }

    pub fn text(&self) -> String {
        if self.member.is_empty() { self.path.clone() } else { format!("{}.{}", self.path, self.member) }
    }

    /// The import of all that is beside what this one brings in.
    fn on_demand(&self) -> Import {
        let (kind, path) = match self.kind {
            Kind::TypeImport => (Kind::OnDemandImport, self.path.rsplit_once('.').map_or("", |it| it.0)),
            Kind::StaticImport => (Kind::StaticOnDemandImport, &*self.path),
            kind => (kind, &*self.path),
        };
        Import { file: self.file, kind, path: path.to_owned(), member: String::new() }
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

pub(super) fn package_of(unit: Node<'_>) -> String {
    unit.get(Field::Package).and_then(|it| it.get(Field::Path)).map(dotted_name).unwrap_or_default()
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

    /// An import cannot reach a member class through a subclass of its owner (JLS 7.5).
    pub fn canonical_import(&self, name: Node<'n>, found: Declaration<'n>) -> Option<Finding> {
        let Declaration::Class(class) = found else { return None };
        let is_member = name.is(Kind::QualifiedType) && class.nesting() == Nesting::Member;
        let import = is_member.then(|| name.ancestors().find(|above| !above.kind().is_type()))??;
        let is_inherited = || {
            self.new.referent(name.get(Field::Qualifier).unwrap_or(name)) != class.enclosing().map(Declaration::Class)
        };
        (import.kind().is_import() && self.has_moved(found) && is_inherited()).then(|| Finding {
            problem: Some(Problem::refusal(
                ProblemCode::UnresolvedName,
                name,
                format!("this would not be the full name of `{class}`"),
            )),
            repair: self.respell_import(import, name, class),
        })
    }

    /// An import names a class by its canonical name, and is needless for one that comes to the file or its package.
    pub fn respell_import(&self, import: Node<'n>, name: Node<'n>, class: Class<'n>) -> Option<Repair> {
        let is_neighbour = import.is(Kind::TypeImport)
            && name.parent() == Some(import)
            && match class.nesting() {
                Nesting::TopLevel => class.package() == self.new.package_of(name),
                _ => class.node().is_some_and(|node| node.file() == name.file()),
            };
        let old = Import::of(import);
        let inner = old.path.strip_prefix(&dotted_name(name))?;
        let path =
            class.qualified_name().map(|full| full + inner).filter(|_| !is_neighbour && !class.package().is_empty());
        let edit = match path {
            Some(path) if path == old.path => return None,
            Some(path) => Edit::Reimport(import.into(), Import { path, ..old }),
            None => Edit::Delete(import.into()),
        };
        Some(Repair::new(Tier::Imports).with(edit))
    }

    /// An import gives way to a type of its name that the file declares, or imports earlier or from before the edits.
    /// Its uses are then qualified.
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
        let rank = |import: Node<'n>| (!import.is_unedited(), import.index());
        let earlier = unit
            .list(Field::Imports)
            .filter(|&other| rank(other) < rank(import) && imported_name(other) == name)
            .filter_map(class_of);
        let rival = declared.chain(earlier).find(|&rival| {
            matches!(rival, Declaration::Class(_)) && class_of(import).is_some_and(|own| own != rival)
        })?;
        let problem =
            Problem::refusal(ProblemCode::NameClash, import, format!("this file would know two types as `{name}`"));
        let repair = Repair::new(Tier::Imports).with(Edit::Delete(import.into()));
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
        let successors: Vec<_> = before.iter().flat_map(|member| self.successors(&Wanted::Key(member.key()))).collect();
        let widening =
            successors.iter().copied().filter(is_imported_here).find_map(|member| self.widen(import, member));
        let repair = widening.or_else(|| self.follow_member(import, &successors));
        let problem = Problem::refusal(
            ProblemCode::UnresolvedName,
            import,
            format!("this would no longer import `{}`", import.name()),
        );
        Some(Finding {
            problem: Some(problem),
            repair: repair.or_else(|| Some(Repair::new(Tier::Names).with(Edit::Delete(import.into())))),
        })
    }

    /// A static import follows members that have all gone to one class of another file.
    fn follow_member(&self, import: Node<'n>, members: &[Declaration<'n>]) -> Option<Repair> {
        let (owner, old) = (members.first()?.owner()?, Import::of(import));
        let has_gone_there = |member: &Declaration<'n>| member.owner() == Some(owner) && member.name() == import.name();
        let is_far = !owner.package().is_empty() && owner.node()?.file() != import.file();
        let path =
            owner.qualified_name().filter(|path| is_far && *path != old.path && members.iter().all(has_gone_there))?;
        Some(Repair::new(Tier::Imports).with(Edit::Reimport(import.into(), Import { path, ..old })))
    }
}

pub(super) fn add(plan: &mut Plan<'_, '_>, import: &Import) {
    let Some(unit) = plan.ast(import.file).map(|ast| ast.root()) else { return };
    // Two classes of one name may be wanted at once. The second is written in full in the next round.
    let is_taken =
        import.kind == Kind::TypeImport && imports_singly(unit, import.path.rsplit('.').next().unwrap_or(""));
    let Some(list) = unit.get(Field::Imports).filter(|_| !is_taken && !import.is_in(unit)) else { return };
    let place = import_order::place_for(plan, list.into(), import);
    let member = (!import.member.is_empty()).then_some(&*import.member);
    plan.insert(
        place,
        Code::of(import.kind).with(Field::Path, Code::dotted_type(&import.path)).with_optional(Field::Name, member),
    );
}

impl Plan<'_, '_> {
    /// The name to write in a file for a class whose jar may be missing. It is imported, unless its name is taken.
    pub fn imported(&mut self, file: FileId, class: &str) -> Code {
        let (package, name) = class.rsplit_once('.').unwrap_or(("", class));
        let import = Import { file, kind: Kind::TypeImport, path: class.to_owned(), member: String::new() };
        let Some(unit) = self.ast(file).map(|ast| ast.root()) else { return Code::dotted_type(class) };
        let own = package_of(unit);
        if import.is_in(unit) || own == package {
            return Code::dotted_type(name);
        }
        let is_declared = |node: Node<'_>| jrefactor_semantics::is_type_declaration(node) && node.name() == name;
        let has_neighbour = !self.program().sources().files_declaring(&own, name).is_empty();
        if imports_singly(unit, name) || has_neighbour || unit.ast().nodes_named(name).into_iter().any(is_declared) {
            return Code::dotted_type(class);
        }
        if !import.on_demand().is_in(unit) {
            add(self, &import);
        }
        Code::dotted_type(name)
    }
}

/// Gives an import another path. It goes if the file imports that already; the check adds it again if the name needs it.
pub(super) fn redirect(plan: &mut Plan<'_, '_>, node: NodeRef, import: &Import) {
    let Some(path) = plan.node(node).and_then(|it| it.get(Field::Path)) else { return };
    let was_covered = || {
        let old = plan.origin(node).and_then(|it| plan.program().node(it));
        old.is_some_and(|old| Import::of(old).on_demand().is_in(old.ast().root()))
    };
    if import.is_in(path.ast().root()) || (import.on_demand().is_in(path.ast().root()) && !was_covered()) {
        return plan.delete(node);
    }
    let path = path.reference();
    plan.replace(path, Code::dotted_type(&import.path));
}
