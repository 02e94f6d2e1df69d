//! The method to inline, summed up once for all its calls.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_semantics::{
    Class, Declaration, Method, Nesting, Program, formal_parameters, is_type_declaration, jump_target,
};

pub(super) struct Callee<'p> {
    pub method: Method<'p>,
    /// As messages give it.
    pub name: String,
    pub declaration: Node<'p>,
    /// The list of its statements.
    pub body: Node<'p>,
    pub parameters: Vec<Variable<'p>>,
    /// The variables, classes and labels that the body declares, outside the bodies of its classes.
    pub locals: Vec<Variable<'p>>,
    /// Each `this`, and each name, call and `new` that implies it.
    pub self_uses: Vec<Node<'p>>,
    /// A use of something that only code of the method's own class can reach: `super`, an enclosing instance, or a
    /// captured variable.
    pub tie: Option<Node<'p>>,
    pub returns: Vec<Node<'p>>,
}

pub(super) struct Variable<'p> {
    pub declaration: Node<'p>,
    pub uses: Vec<Node<'p>>,
}

impl<'p> Callee<'p> {
    pub fn new(program: &Program<'p>, method: Method<'p>, declaration: Node<'p>, body: Node<'p>) -> Self {
        let unused = |declaration| Variable { declaration, uses: Vec::new() };
        let is_own_return = |node: &Node<'p>| node.is(Kind::Return) && jump_target(*node) == Some(declaration);
        let mut callee = Callee {
            method,
            name: describe(program, Declaration::Method(method)),
            declaration,
            body,
            parameters: formal_parameters(declaration).map(unused).collect(),
            locals: declarations_in(body).into_iter().map(unused).collect(),
            self_uses: Vec::new(),
            tie: None,
            returns: body.descendants().filter(is_own_return).collect(),
        };
        body.descendants().for_each(|node| callee.note(program, node));
        callee
    }

    pub fn is_synchronized(&self) -> bool {
        self.method.modifiers().is_synchronized
    }

    /// The value of the last statement, if that is the only `return` and holds no lock.
    pub fn result(&self) -> Option<Node<'p>> {
        let last = self.body.children().next_back()?;
        last.get(Field::Value).filter(|_| self.returns == [last] && !self.is_synchronized())
    }

    fn note(&mut self, program: &Program<'p>, node: Node<'p>) {
        if let Some(instance) = instance_used_by(program, node) {
            let is_inside = instance.node().is_some_and(|class| self.body.contains(class));
            if instance == self.method.owner() && !node.is(Kind::Super) {
                self.self_uses.push(node);
            } else if !is_inside {
                self.tie = self.tie.or(Some(node));
            }
        }
        // A constructor is named after its class, and `new` names the class by a node of its own.
        let used = match program.referent(node) {
            _ if node.is(Kind::Constructor) => node.parent(),
            _ if matches!(node.kind(), Kind::This | Kind::Super) => None,
            Some(found @ (Declaration::Local(_) | Declaration::Label(_) | Declaration::Class(_))) => found.node(),
            _ => None,
        };
        let Some(used) = used else { return };
        match self.parameters.iter_mut().chain(&mut self.locals).find(|variable| variable.declaration == used) {
            Some(variable) => variable.uses.push(node),
            None if !is_type_declaration(used) && !self.body.contains(used) => self.tie = self.tie.or(Some(node)),
            None => {}
        }
    }
}

/// The enclosing class whose instance the node is, or uses without saying so.
fn instance_used_by<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Class<'p>> {
    match node.kind() {
        Kind::This | Kind::Super => match program.referent(node)? {
            Declaration::Class(class) => Some(class),
            _ => None,
        },
        Kind::Name | Kind::Call if node.get(Field::Receiver).is_none() => {
            let binding = program.resolve(node)?.ok()?;
            let is_member = matches!(binding.declaration, Declaration::Field(_) | Declaration::Method(_));
            binding.through.filter(|_| is_member && !binding.declaration.is_static())
        }
        Kind::New | Kind::ConstructorReference if node.get(Field::Outer).is_none() => {
            let created = program.type_of(node.get(Field::Type)?).class()?;
            let outer =
                created.enclosing().filter(|_| created.nesting() == Nesting::Member && created.is_inner_member())?;
            program.enclosing_class(node)?.and_enclosing().find(|&class| program.is_subclass(class, outer))
        }
        _ => None,
    }
}

/// What a class body declares may shadow the caller's names, but a use of a parameter in there can still be captured.
fn declarations_in(body: Node<'_>) -> Vec<Node<'_>> {
    let declares = |node: &Node<'_>| match node.kind() {
        Kind::Declarator => node.parent().is_some_and(|parent| !parent.is(Kind::Field)),
        Kind::Parameter => node.parent().is_some_and(|parent| !parent.is(Kind::Record)),
        Kind::InferredParameter | Kind::ResourceVariable | Kind::TypePattern | Kind::Labeled => true,
        _ => node.role() == Some(Field::Declaration),
    };
    body.descendants().filter(declares).filter(|node| node.name() != "_").collect()
}
