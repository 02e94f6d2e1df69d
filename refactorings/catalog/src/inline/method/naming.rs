//! Names for what the body declares, and for the locals that an expansion adds. A name stays unless it would clash.

use std::rc::Rc;

use jrefactor_java::{Kind, Node, NodeRef};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::statements::{anchor_of, is_taken_at, sees_local};
use jrefactor_planning::steps::variable_names::unused;
use jrefactor_semantics::{is_type_declaration, names_variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::callee::Callee;

/// The names that earlier expansions declared, each with the code of the old program in which it may be in scope.
pub(super) type Introduced<'p> = FxHashMap<Node<'p>, Rc<FxHashSet<String>>>;

pub(super) struct Names<'p> {
    call: Node<'p>,
    anchor: Node<'p>,
    /// What nothing that the expansion declares may be called.
    taken: Vec<String>,
    /// Those of earlier expansions that are in scope.
    earlier: Vec<Rc<FxHashSet<String>>>,
    /// The names that the body declares or uses.
    own: Vec<&'p str>,
    /// The names that stay in scope after the expansion.
    lasting: Vec<String>,
}

impl<'p> Names<'p> {
    /// For an expansion that declares nothing.
    pub fn none(call: Node<'p>) -> Self {
        let (taken, earlier, own, lasting) = Default::default();
        Names { call, anchor: call, taken, earlier, own, lasting }
    }

    pub fn new(plan: &Plan<'_, 'p>, callee: &Callee<'p>, call: Node<'p>, earlier: &Introduced<'p>) -> Self {
        // The operands end up within the scope of the body's locals.
        let operands =
            plan.node(NodeRef::from(call)).into_iter().flat_map(Node::descendants).filter(|&it| names_variable(it));
        let around = std::iter::successors(Some(call), |it| it.container());
        let used = callee.body.descendants().filter(|&it| names_variable(it));
        let is_parameter = |name: &&str| callee.parameters.iter().any(|it| it.declaration.name() == *name);
        Names {
            call,
            anchor: anchor_of(call).unwrap_or(call),
            taken: operands.map(|it| it.name().to_owned()).collect(),
            earlier: around.filter_map(|it| earlier.get(&it).cloned()).collect(),
            own: used.map(Node::name).filter(|name| !is_parameter(name)).collect(),
            lasting: Vec::new(),
        }
    }

    /// A name for a new local of the caller.
    pub fn for_local(&mut self, plan: &Plan<'_, 'p>, wanted: &str) -> String {
        let name = self.fresh(plan, wanted, None);
        self.taken.push(name.clone());
        self.lasting.push(name.clone());
        name
    }

    /// A name for a parameter of a new lambda.
    pub fn for_parameter(&mut self, plan: &Plan<'_, 'p>, wanted: &str) -> String {
        let name = unused(wanted, |name| self.clashes(plan, name) || self.own.contains(&name));
        self.taken.push(name.clone());
        name
    }

    /// Keeps the locals of the body away from a name of the caller's.
    pub fn reserve(&mut self, name: &str) {
        self.taken.push(name.to_owned());
    }

    /// The name that a variable, class or label of the body gets.
    pub fn for_declaration(&mut self, plan: &Plan<'_, 'p>, callee: &Callee<'p>, declaration: Node<'p>) -> String {
        let wanted = declaration.name();
        if declaration.is(Kind::Labeled) {
            return self.for_label(callee, wanted, declaration);
        }
        let is_top_level = declaration.parent().and_then(Node::container) == Some(callee.body);
        let lasts = is_top_level || declaration.is(Kind::TypePattern);
        let name = if is_type_declaration(declaration) {
            self.for_class(callee, declaration)
        } else if lasts || self.clashes(plan, wanted) {
            self.fresh(plan, wanted, Some(wanted))
        } else {
            wanted.to_owned()
        };
        if name != wanted {
            self.taken.push(name.clone());
        }
        self.lasting.extend(lasts.then(|| name.clone()));
        name
    }

    /// A name for the label on `statement`, which lies in the body or is the body.
    pub fn for_label(&self, callee: &Callee<'p>, wanted: &str, statement: Node<'p>) -> String {
        let labels = self.call.ancestors().chain(callee.body.descendants()).filter(|it| it.is(Kind::Labeled));
        let is_near = |&label: &Node<'p>| {
            label != statement && (label.contains(self.call) || statement.contains(label) || label.contains(statement))
        };
        let labels: Vec<&str> = labels.filter(is_near).map(Node::name).collect();
        unused(wanted, |name| labels.contains(&name))
    }

    /// Adds the names that stay in scope to those of earlier expansions.
    pub fn finish(self, introduced: &mut Introduced<'p>) {
        let group = self.anchor.parent().filter(|it| it.is(Kind::Group));
        let reach = group.unwrap_or(self.anchor).container().unwrap_or(self.anchor);
        // A set that is still shared would be copied.
        drop(self.earlier);
        if !self.lasting.is_empty() {
            Rc::make_mut(introduced.entry(reach).or_default()).extend(self.lasting);
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.iter().any(|it| it == name) || self.earlier.iter().any(|names| names.contains(name))
    }

    fn clashes(&self, plan: &Plan<'_, 'p>, name: &str) -> bool {
        self.is_taken(name) || sees_local(plan.program(), self.call, name)
    }

    fn fresh(&self, plan: &Plan<'_, 'p>, wanted: &str, own: Option<&str>) -> String {
        let is_other = |name: &str| Some(name) != own && self.own.contains(&name);
        unused(wanted, |name| self.is_taken(name) || is_other(name) || is_taken_at(plan, self.anchor, name))
    }

    fn for_class(&self, callee: &Callee<'p>, class: Node<'p>) -> String {
        let around = self.call.ancestors().chain(self.call.outermost_member().into_iter().flat_map(Node::descendants));
        let inside = callee.body.descendants().filter(|it| it.name() != class.name());
        let names: Vec<&str> = around
            .chain(inside)
            .filter(|it| it.is(Kind::TypeName) || is_type_declaration(*it))
            .map(Node::name)
            .collect();
        unused(class.name(), |name| names.contains(&name) || self.is_taken(name))
    }
}
