//! What a file sees from outside its classes: its package and its imports (JLS 7.5).

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashMap;

use crate::declarations::member_lookup::Lookup;
use crate::declarations::{Class, ClassField, Declaration, Method};
use crate::names::{Resolution, Unresolved};
use crate::program::{Memo, Program};

pub(crate) struct FileScope<'p> {
    unit: Node<'p>,
    package: &'p str,
    /// Whether the file has methods or fields outside any class.
    pub is_compact: bool,
    /// Single-type and single-static imports by the name they bring in.
    single: FxHashMap<&'p str, Vec<Node<'p>>>,
    on_demand: Vec<Node<'p>>,
    types: Memo<&'p str, Resolution<'p, Class<'p>>>,
}

/// The text of a dotted name.
pub fn dotted_name(path: Node<'_>) -> String {
    let qualifier = |node: &Node<'_>| match node.kind() {
        Kind::QualifiedType => Some(Field::Qualifier),
        Kind::FieldAccess => Some(Field::Receiver),
        Kind::Parameterized | Kind::Annotated => Some(Field::Base),
        _ => None,
    };
    let steps = std::iter::successors(Some(path), |node| node.get(qualifier(node)?));
    let mut names: Vec<_> = steps.map(Node::name).filter(|name| !name.is_empty()).collect();
    names.reverse();
    names.join(".")
}

impl<'p> Program<'p> {
    pub(crate) fn file_scope(&self, node: Node<'p>) -> Rc<FileScope<'p>> {
        self.declarations.files.get_or(node.file(), || {
            let unit = node.ast().root();
            let path = unit.get(Field::Package).and_then(|package| package.get(Field::Path));
            let (mut single, mut on_demand) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
            for import in unit.list(Field::Imports) {
                match import.kind() {
                    Kind::TypeImport => {
                        single.entry(import.get(Field::Path).map_or("", Node::name)).or_default().push(import)
                    }
                    Kind::StaticImport => single.entry(import.name()).or_default().push(import),
                    _ => on_demand.push(import),
                }
            }
            Rc::new(FileScope {
                unit,
                package: path.map_or("", |path| self.text(&dotted_name(path))),
                is_compact: unit.list(Field::Members).any(|member| member.is(Kind::Method) || member.is(Kind::Field)),
                single,
                on_demand,
                types: Memo::default(),
            })
        })
    }

    /// The dotted name of the package that the node's file is in.
    pub fn package_of(&self, node: Node<'p>) -> &'p str {
        self.file_scope(node).package
    }

    /// The dotted name under which the file imports a type by itself.
    pub(crate) fn imported_name(&self, node: Node<'p>, name: &str) -> Option<String> {
        let import = *self.file_scope(node).single.get(name)?.first()?;
        let path = dotted_name(import.get(Field::Path)?);
        Some(if import.is(Kind::StaticImport) { format!("{path}.{name}") } else { path })
    }

    pub(crate) fn type_in_file(&self, node: Node<'p>, name: &'p str) -> Resolution<'p, Class<'p>> {
        let scope = self.file_scope(node);
        if let Some(known) = scope.types.get(&name) {
            return known;
        }
        let found = self.search_file_for_type(&scope, name);
        if found.is_ok() || self.open_headers.get() == 0 { scope.types.set(name, found) } else { found }
    }

    fn search_file_for_type(&self, scope: &FileScope<'p>, name: &'p str) -> Resolution<'p, Class<'p>> {
        let is_declaration =
            |member: &Node<'p>| crate::declarations::classes::is_type_declaration(*member) && member.name() == name;
        if let Some(class) = scope.unit.list(Field::Members).find(is_declaration).and_then(|it| self.class_of(it)) {
            return Ok(class);
        }
        let single = scope.single.get(name).map_or(&[][..], Vec::as_slice);
        let mut search = Search::default();
        for &import in single {
            self.search_import_for_type(import, name, &mut search);
        }
        // A static import that cannot be followed may well be of a method or field.
        if search.found != Lookup::Absent || (search.is_incomplete && single.iter().any(|it| it.is(Kind::TypeImport))) {
            return search.finish(Declaration::Class);
        }
        if let Some(class) = self.top_level_class(scope.package, name, Some(scope.unit.file())) {
            return Ok(class);
        }
        self.search_package("java.lang", name, scope.unit, &mut search);
        for &import in scope.on_demand.iter().filter(|import| !import.is(Kind::ModuleImport)) {
            self.search_import_for_type(import, name, &mut search);
        }
        if search.found == Lookup::Absent {
            let imported = scope.on_demand.iter().filter(|it| it.is(Kind::ModuleImport));
            let modules = imported.filter_map(|it| it.get(Field::Path)).map(|path| self.text(&dotted_name(path)));
            for module in modules.chain(scope.is_compact.then_some("java.base")) {
                let packages = self.packages_imported_with(module);
                search.is_incomplete |= packages.is_none();
                packages.into_iter().flatten().for_each(|it| self.search_package(it, name, scope.unit, &mut search));
            }
        }
        search.is_incomplete |= self.may_be_unreadable(scope.package, name);
        search.finish(Declaration::Class)
    }

    /// Whether a file that cannot be parsed may declare the type.
    pub(crate) fn may_be_unreadable(&self, package: &'p str, name: &'p str) -> bool {
        self.declarations.unreadable.get_or((package, name), || {
            self.sources.files_declaring(package, name).into_iter().any(|file| self.sources.ast(file).is_none())
        })
    }

    /// Whether the project or a library has a type in this package or in one below it.
    pub fn has_package(&self, package: &'p str) -> bool {
        self.declarations.packages.get_or(package, || self.sources.has_package(package))
    }

    fn search_import_for_type(&self, import: Node<'p>, name: &'p str, search: &mut Search<Class<'p>>) {
        match (import.kind(), self.import_source(import)) {
            (Kind::TypeImport, Some(Declaration::Class(class))) => search.add(Lookup::Found(class)),
            (Kind::OnDemandImport, Some(Declaration::Package(package))) => {
                self.search_package(package, name, import, search)
            }
            (_, Some(Declaration::Class(class))) => {
                search.is_incomplete |= !self.are_members_known(class);
                // Without `static`, `javac` imports only the classes that are declared, not those inherited.
                let declared = || self.declared_class(class, name).map_or(Lookup::Absent, Lookup::Found);
                match if import.is(Kind::OnDemandImport) { declared() } else { self.find_class(class, name) } {
                    Lookup::Found(member) if self.is_imported(Declaration::Class(member), import) => {
                        search.add(Lookup::Found(member))
                    }
                    Lookup::Ambiguous => search.add(Lookup::Ambiguous),
                    _ => {}
                }
            }
            _ => search.is_incomplete = true,
        }
    }

    fn search_package(&self, package: &'p str, name: &'p str, from: Node<'p>, search: &mut Search<Class<'p>>) {
        // Ruling out a type that is not public would take a look into every file of the package.
        let may_be_in_source = package == self.package_of(from) || self.sources.may_have_public_type(name);
        let found = match may_be_in_source {
            true => self.top_level_class(package, name, Some(from.file())),
            false => self.top_level_in_library(package, name),
        };
        let is_unreadable = || may_be_in_source && self.may_be_unreadable(package, name);
        match found {
            Some(class) if self.is_accessible(Declaration::Class(class), from, None) => {
                search.add(Lookup::Found(class))
            }
            Some(_) => {}
            None => search.is_incomplete |= !self.has_package(package) || is_unreadable(),
        }
    }

    /// The class or package that an import's path names.
    fn import_source(&self, import: Node<'p>) -> Option<Declaration<'p>> {
        Unresolved::best_guess(self.type_name(import.get(Field::Path)?).map(|binding| binding.declaration))
    }

    fn is_imported(&self, member: Declaration<'p>, import: Node<'p>) -> bool {
        (member.is_static() || import.is(Kind::OnDemandImport)) && self.is_accessible(member, import, None)
    }

    /// The static imports that may bring in the name: first the single ones, then those on demand that they shadow.
    fn static_imports(&self, node: Node<'p>, name: &str) -> [Vec<Node<'p>>; 2] {
        let scope = self.file_scope(node);
        let single = scope.single.get(name).into_iter().flatten().filter(|import| import.is(Kind::StaticImport));
        let on_demand = scope.on_demand.iter().filter(|import| import.is(Kind::StaticOnDemandImport));
        [single.copied().collect(), on_demand.copied().collect()]
    }

    fn imported_class(&self, import: Node<'p>) -> Option<Class<'p>> {
        match self.import_source(import) {
            Some(Declaration::Class(class)) => Some(class),
            _ => None,
        }
    }

    pub(crate) fn imported_field(&self, node: Node<'p>, name: &'p str) -> Resolution<'p, ClassField<'p>> {
        let mut search = Search::default();
        for imports in self.static_imports(node, name) {
            for import in imports {
                let class = self.imported_class(import);
                search.is_incomplete |= !class.is_some_and(|class| self.are_members_known(class));
                match class.map(|class| self.find_field(class, name)) {
                    Some(Lookup::Found(field)) if self.is_imported(Declaration::Field(field), import) => {
                        search.add(Lookup::Found(field))
                    }
                    Some(Lookup::Ambiguous) => search.add(Lookup::Ambiguous),
                    _ => {}
                }
            }
            if search.found != Lookup::Absent || search.is_incomplete {
                break;
            }
        }
        search.finish(Declaration::Field)
    }

    /// The statically imported methods of a name, and whether there can be no others.
    pub(crate) fn imported_methods(&self, node: Node<'p>, name: &'p str) -> (&'p [Method<'p>], bool) {
        let (mut methods, mut is_complete) = (Vec::new(), true);
        for imports in self.static_imports(node, name) {
            let shadowing = methods.len();
            for import in imports {
                let class = self.imported_class(import);
                is_complete &= shadowing > 0 || class.is_some_and(|class| self.are_members_known(class));
                for &method in class.map_or(&[][..], |class| self.member_methods(class, name)) {
                    let is_shadowed = |&it: &Method<'p>| self.same_erasure(self.signature(it), self.signature(method));
                    if self.is_imported(Declaration::Method(method), import)
                        && !methods.contains(&method)
                        && !methods[..shadowing].iter().any(is_shadowed)
                    {
                        methods.push(method);
                    }
                }
            }
        }
        (self.slice(&methods), is_complete)
    }

    /// Every member that a `StaticImport` brings in.
    pub fn imported_members(&self, import: Node<'p>) -> Resolution<'p, Vec<Declaration<'p>>> {
        let class = self.imported_class(import).ok_or(Unresolved::Unknown)?;
        let name = import.name();
        let mut members: Vec<_> = self.member_methods(class, name).iter().map(|&it| Declaration::Method(it)).collect();
        members.extend(Unresolved::best_guess(self.member_field(class, name).map(Declaration::Field)));
        members.extend(Unresolved::best_guess(self.member_class(class, name).map(Declaration::Class)));
        let first_static = members.iter().copied().find(|member| member.is_static());
        members.retain(|&member| self.is_imported(member, import));
        match first_static {
            _ if !members.is_empty() => Ok(members),
            _ if !self.are_members_known(class) => Err(Unresolved::Unknown),
            Some(member) => Err(Unresolved::Inaccessible(member)),
            None => Err(Unresolved::NotFound),
        }
    }
}

/// What several imports of equal rank bring in under one name.
struct Search<T> {
    found: Lookup<T>,
    is_incomplete: bool,
}

impl<T> Default for Search<T> {
    fn default() -> Self {
        Search { found: Lookup::Absent, is_incomplete: false }
    }
}

impl<T: Copy + PartialEq> Search<T> {
    fn add(&mut self, found: Lookup<T>) {
        self.found = self.found.or(found);
    }

    fn finish<'p>(self, wrap: fn(T) -> Declaration<'p>) -> Resolution<'p, T> {
        self.found.resolution(|| !self.is_incomplete, wrap)
    }
}
