//! New names and packages for what is derived from a declaration, gathered first and then written.

use jrefactor_java::{Ast, Code, Field, Kind, Location, Node, NodeRef};
use jrefactor_semantics::{Class, Declaration, Nesting, dotted_name};
use rustc_hash::FxHashMap;

use crate::check::imports::{self, Import};
use crate::check::overlay::package_of;
use crate::plan::Plan;

#[derive(Default)]
pub(super) struct Respelling<'p> {
    /// Declarations to rename, with all their uses.
    pub declarations: Vec<(Declaration<'p>, String)>,
    /// Leaves of the old program, with their new texts.
    pub leaves: Vec<(Node<'p>, String)>,
    /// The names of classes that are not generated yet, each with the package and the name that it will have.
    pub absent_classes: Vec<(Node<'p>, String, String)>,
    /// Generated classes on the disk, each with the package and the name that it will have.
    pub files: Vec<(Class<'p>, String, String)>,
}

impl<'p> Respelling<'p> {
    pub fn rename_node(&mut self, node: Node<'p>, name: &str) {
        self.leaves.extend(node.get(Field::Name).map(|leaf| (leaf, name.to_owned())));
    }

    pub fn apply(&mut self, plan: &mut Plan<'_, 'p>) {
        for (declaration, name) in std::mem::take(&mut self.declarations) {
            self.add_uses(plan, declaration, &name);
        }
        self.files.iter().for_each(|(class, package, name)| relocate(plan, *class, package, name));
        if self.leaves.is_empty() && self.absent_classes.is_empty() {
            return;
        }
        let mut copies: FxHashMap<NodeRef, Vec<NodeRef>> = FxHashMap::default();
        for node in plan.files().flat_map(|(_, file)| file.new_nodes()) {
            plan.origin(node).into_iter().for_each(|old| copies.entry(old).or_default().push(node.into()));
        }
        let versions = |plan: &Plan<'_, '_>, old: Node<'p>| -> Vec<NodeRef> {
            let all = copies.get(&old.reference()).into_iter().flatten().copied().chain([old.reference()]);
            all.filter(|&it| plan.node(it).is_some_and(Node::is_attached)).collect()
        };
        for (leaf, text) in self.leaves.iter().filter(|(leaf, text)| leaf.text() != text) {
            for version in versions(plan, *leaf) {
                if plan.node(version).is_some_and(|it| it.text() == leaf.text()) {
                    plan.replace(version, text.as_str());
                }
            }
        }
        for (old, package, name) in &self.absent_classes {
            plan.intents.derived_names.insert(old.reference());
            for version in versions(plan, *old) {
                reach_package(plan, version, package, name);
            }
        }
    }

    fn add_uses(&mut self, plan: &mut Plan<'_, 'p>, declaration: Declaration<'p>, name: &str) {
        let program = plan.program();
        let uses = plan.uses_of(&[declaration]);
        // An import that brings in other members too stays, and the check adds another.
        let is_alone = |import: &Node<'p>| program.imported_members(*import).is_ok_and(|all| all.len() == 1);
        let imports = uses.static_imports.into_iter().filter(is_alone);
        let members = declaration.node().into_iter().flat_map(|node| node.list(Field::Members));
        let declaring = declaration.node().into_iter().chain(members.filter(|it| it.is(Kind::Constructor)));
        for node in uses.code.into_iter().chain(uses.docs).chain(imports).chain(declaring) {
            self.rename_node(node, name);
        }
    }
}

/// The file is never written. It is edited so that the check sees what the next build will make.
fn relocate<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, package: &str, name: &str) {
    let Some(node) = class.node().filter(|_| class.nesting() == Nesting::TopLevel) else { return };
    let unit = plan.node(node.ast().root());
    let path = unit.and_then(|unit| unit.get(Field::Package)?.get(Field::Path));
    if let Some(path) = path.filter(|&it| dotted_name(it) != package).map(NodeRef::from) {
        plan.replace(path, Code::dotted_type(package));
    }
    plan.rename_file(node.file(), Location { beside: node.file(), package: package.to_owned(), stem: name.to_owned() });
}

/// The check cannot repair a name that does not resolve, so this one gets its qualifier or import here.
fn reach_package(plan: &mut Plan<'_, '_>, name: NodeRef, package: &str, class: &str) {
    let Some(node) = plan.node(name).filter(|_| !package.is_empty()) else { return };
    match node.get(Field::Qualifier).or(node.get(Field::Receiver)) {
        Some(qualifier) if dotted_name(qualifier) != package => {
            let code = if node.kind().is_type() { Code::dotted_type(package) } else { Code::dotted_name(package) };
            let qualifier = qualifier.reference();
            plan.replace(qualifier, code);
        }
        None if !is_in_sight(node.ast(), package, class) => {
            let path = format!("{package}.{class}");
            imports::add(plan, &Import::of_class(name.file, path.clone()));
            plan.intents.derived_imports.insert(path);
        }
        _ => {}
    }
}

fn is_in_sight(file: &Ast, package: &str, class: &str) -> bool {
    let mut on_demand = file.root().list(Field::Imports).filter(|it| it.is(Kind::OnDemandImport));
    package_of(file) == package
        || imports::imports_singly(file.root(), class)
        || on_demand.any(|import| import.get(Field::Path).is_some_and(|path| dotted_name(path) == package))
}
