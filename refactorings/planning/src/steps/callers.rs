//! What can lead to some code, and so whether that can run between a write of a variable and a read.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, State, constructor_call, is_assigned, precedes};
use rustc_hash::FxHashSet;

use super::closures::{body_around, may_outlive};
use super::hierarchy::{family, is_virtual};
use crate::{Problem, uses};

/// With more callers than this, any call whose effects are not known is taken to be one.
const MOST_CALLERS: usize = 200;

/// The code that may lead to some members or lambdas, directly or not.
pub struct Callers<'a, 'p> {
    program: &'a Program<'p>,
    /// Members and functions, the goals among them.
    bodies: FxHashSet<Node<'p>>,
    /// What runs one of those when it is used.
    entries: FxHashSet<Declaration<'p>>,
    /// Whether code that cannot be seen may lead there too, as a library does to a callback.
    pub is_open: bool,
}

impl<'a, 'p> Callers<'a, 'p> {
    pub fn of(program: &'a Program<'p>, goals: &[Node<'p>]) -> Self {
        let mut callers = Callers { program, bodies: <_>::default(), entries: <_>::default(), is_open: false };
        let home = goals.first().and_then(|&it| program.enclosing_class(it));
        let mut level = goals.to_vec();
        while !level.is_empty() {
            let mut entries = Vec::new();
            while let Some(body) = level.pop() {
                if callers.bodies.insert(body) {
                    entries.extend(callers.entries_of(body, home, &mut level));
                }
            }
            entries.retain(|&it| callers.entries.insert(it));
            if entries.is_empty() || callers.bodies.len() > MOST_CALLERS {
                callers.is_open |= !entries.is_empty();
                break;
            }
            let uses = uses::find(program, &entries);
            callers.is_open |= !uses.doubtful.is_empty();
            level.extend(
                uses.code.into_iter().filter_map(|it| if it.kind().is_function() { Some(it) } else { body_around(it) }),
            );
        }
        callers
    }

    /// What runs a body when it is used. Bodies that run it without naming anything go to `others`.
    fn entries_of(
        &mut self,
        body: Node<'p>,
        home: Option<Class<'p>>,
        others: &mut Vec<Node<'p>>,
    ) -> Vec<Declaration<'p>> {
        let program = self.program;
        let Some(class) = program.enclosing_class(body) else { return Vec::new() };
        let methods: Vec<Method<'p>> = match body.kind() {
            kind if kind.is_function() => {
                let callee = body.parent().filter(|it| it.is(Kind::Call)).and_then(|it| program.referent(it));
                if callee.is_some_and(|it| it.node().is_none()) && !may_outlive(program, body) {
                    others.extend(body_around(body));
                    return Vec::new();
                }
                let method = program.function_type(body).ok().map(|it| it.method);
                self.is_open |= method.is_none();
                method.map_or_else(Vec::new, |it| self.with_overridden(it))
            }
            Kind::Method => program.method_of(body).map_or_else(Vec::new, |it| self.with_overridden(it)),
            // The class that holds the goal is initialised before the goal runs.
            _ if body.is(Kind::EnumConstant) || body.has_modifier(Kind::Static) || class.is_interface() => {
                let fields = program.declared_fields(class).iter().copied().map(Declaration::Field);
                let statics = fields.chain(program.declared_methods(class).map(Declaration::Method));
                let makers = program.constructors(class).iter().copied().map(Declaration::Method);
                return statics.filter(|it| it.is_static()).chain(makers).filter(|_| Some(class) != home).collect();
            }
            _ => {
                others.extend(class.node().filter(|_| class.is_anonymous()).and_then(body_around));
                let own = program.method_of(body).map_or_else(|| program.constructors(class).to_vec(), |it| vec![it]);
                let heirs = super::hierarchy::subclasses(program, &[class]).into_iter();
                let heirs = heirs.flat_map(|it| program.constructors(it).iter().copied());
                let implied: Vec<_> = heirs.filter(|it| it.node().and_then(constructor_call).is_none()).collect();
                others.extend(implied.iter().filter_map(|it| it.node()));
                [own, implied].concat()
            }
        };
        methods.into_iter().map(Declaration::Method).collect()
    }

    fn with_overridden(&mut self, method: Method<'p>) -> Vec<Method<'p>> {
        let program = self.program;
        let mut methods = family(program, method);
        methods.retain(|&it| it == method || it.is_abstract() || !program.overrides(it, method));
        self.is_open |= methods.iter().any(|it| it.owner().node().is_none())
            || is_virtual(method) && !program.is_hierarchy_known(method.owner());
        methods
    }

    /// Whether running a member or function may lead to a goal.
    pub fn include(&self, member: Node<'p>) -> bool {
        self.bodies.contains(&member)
    }

    fn is_entered_by(&self, step: Node<'p>) -> bool {
        self.include(step) || self.program.referent(step).is_some_and(|it| self.entries.contains(&it))
    }
}

/// The problem if one of the `writers` of a variable can run while `body` holds a value in it that it is yet to read.
/// `uses` are the variable's in that body, with its declarator if that gives it a value.
pub fn interference<'p>(
    program: &Program<'p>,
    body: Node<'p>,
    uses: &[Node<'p>],
    writers: &[Node<'p>],
    message: &str,
) -> Option<Problem> {
    let lifetime = Lifetime::new(body, uses);
    let steps = body.descendants().skip(1).filter_map(|it| Some((it, moment_of(program, it)?)));
    let steps: Vec<_> = steps.filter_map(|(step, moment)| Some((step, lifetime.read_after(moment)?))).collect();
    let callers = (!steps.is_empty()).then(|| Callers::of(program, writers))?;
    let explain = |problem: Problem, read: Node<'p>| problem.and_at(read, "it is read here afterwards");
    if let Some(&(step, read)) = steps.iter().find(|&&(step, _)| callers.is_entered_by(step)) {
        return Some(explain(Problem::refusal(ProblemCode::ValueMayChange, step, message), read));
    }
    let is_opaque = |step: Node<'p>| program.effects_of(step).writes.contains(&State::Unknown);
    let &(step, read) = steps.iter().find(|&&(step, _)| callers.is_open && is_opaque(step))?;
    let problem = Problem::risk(ProblemCode::ValueMayChange, step, message);
    Some(explain(problem, read).hint("if it calls nothing back, pass --allow value-may-change"))
}

/// For a node that may run other code, the node at whose end it does.
fn moment_of<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Node<'p>> {
    match node.kind() {
        Kind::Call | Kind::New | Kind::ThisCall | Kind::SuperCall | Kind::RecordPattern => Some(node),
        kind if kind.is_function() => Some(node),
        Kind::Binary | Kind::CompoundAssign => program.type_of(node).is_lang("String").then_some(node),
        Kind::Name | Kind::FieldAccess => {
            let Declaration::Field(field) = program.referent(node)? else { return None };
            (field.is_static() && field.node().is_some() && Some(field.owner()) != program.enclosing_class(node))
                .then_some(node)
        }
        Kind::ForEach => node.get(Field::Iterable).filter(|&it| program.type_of(it).component().is_none()),
        Kind::Try if node.list(Field::Resources).len() > 0 => node.get(Field::Body),
        _ => None,
    }
}

/// Where a variable has a value that is still needed. It errs on the long side.
struct Lifetime<'p> {
    body: Node<'p>,
    /// Assignments and declarators.
    writes: Vec<Node<'p>>,
    reads: Vec<Node<'p>>,
}

impl<'p> Lifetime<'p> {
    fn new(body: Node<'p>, uses: &[Node<'p>]) -> Self {
        let write =
            |&it: &Node<'p>| if it.is(Kind::Declarator) { Some(it) } else { it.parent().filter(|_| is_assigned(it)) };
        let reads = uses.iter().copied().filter(|it| !write(it).is_some_and(is_plain_write));
        Lifetime { body, writes: uses.iter().filter_map(write).collect(), reads: reads.collect() }
    }

    fn read_after(&self, moment: Node<'p>) -> Option<Node<'p>> {
        // A function runs at any time after it is made.
        let is_deferred = |node: Node<'p>| node.kind().is_function() || body_around(node) != Some(self.body);
        let may_follow = |first: Node<'p>, second: Node<'p>| {
            let is_loop = |it: &Node<'p>| matches!(it.kind(), Kind::For | Kind::ForEach | Kind::Do);
            let mut loops = first.ancestors().take_while(|&it| it != self.body).filter(is_loop);
            precedes(first, second)
                || second.contains(first)
                || is_deferred(second)
                || loops.any(|it| it.contains(second))
        };
        let is_live = |&read: &Node<'p>| {
            is_deferred(moment) || may_follow(moment, read) && (is_deferred(read) || !self.is_renewed(moment, read))
        };
        let is_set = self.writes.iter().any(|&write| may_follow(write, moment));
        self.reads.iter().copied().filter(|_| is_set).find(is_live)
    }

    /// Whether every way from a moment to a read passes a statement that gives the variable a new value.
    fn is_renewed(&self, moment: Node<'p>, read: Node<'p>) -> bool {
        self.writes.iter().filter(|&&write| is_plain_write(write)).any(|&write| {
            let statement =
                write.parent().filter(|it| matches!(it.kind(), Kind::ExpressionStatement | Kind::LocalVariables));
            let Some(block) = statement.and_then(Node::container).filter(|it| it.is(Kind::List)) else { return false };
            let is_in_loop = |it: Node<'p>| {
                matches!(it.kind(), Kind::For | Kind::ForEach | Kind::Do) && block.contains(it) && it.contains(read)
            };
            let is_between = precedes(write, moment) && (precedes(moment, read) || moment.ancestors().any(is_in_loop));
            block.contains(read) && precedes(write, read) && !is_between
        })
    }
}

fn is_plain_write(write: Node<'_>) -> bool {
    matches!(write.kind(), Kind::Assign | Kind::Declarator)
}
