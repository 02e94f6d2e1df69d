//! Changes to what Lombok's code does, which no reference in a file can show.

use jrefactor_java::{Ast, Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Role, formal_parameters};

use super::uses_lombok;
use crate::check::comparison::{Comparison, Wanted};
use crate::check::delta::{Change, Delta};
use crate::problem::Problem;
use crate::steps::names::describe;

fn risk(at: Node<'_>, message: String) -> Problem {
    Problem::risk(ProblemCode::Lombok, at, message)
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn lombok_hazards(&self, delta: &Delta<'_, 'o, 'n>) -> Vec<Problem> {
        let mut problems = Vec::new();
        for old in self.old_generated() {
            problems
                .extend(self.other_inputs(old).or_else(|| self.displacement(old)).or_else(|| self.other_builder(old)));
        }
        problems.extend(self.old_lombok_classes().into_iter().filter_map(|class| self.other_order(class)));
        let asts = self.edited_asts().filter(|ast| uses_lombok(self.old, ast));
        for statement in asts.flat_map(|ast| ast.nodes_of(|kind| kind == Kind::LocalVariables)) {
            problems.extend(self.old.cleanup_method(statement).and_then(|_| self.early_cleanup(statement)));
        }
        problems.extend(delta.inlined_calls.iter().filter_map(|&call| self.skipped_by_inlining(call)));
        problems.extend(delta.changes.iter().filter_map(|change| self.lost_from_method(change)));
        problems.extend(self.forwarded_methods(delta));
        problems
    }

    /// `equals` and its like must read what they did. A constructor may lose a field, if its callers allow that, unless it
    /// overwrote the field's initial value.
    fn other_inputs(&self, old: Declaration<'o>) -> Option<Problem> {
        let (before, now) = (old.generated()?, self.successor(old)?.generated()?);
        let is_kept = |old: &&Node<'o>| now.inputs.iter().any(|&new| self.counts_as(new, (**old).into()));
        let was_there = |new: &&Node<'n>| before.inputs.iter().any(|&old| self.counts_as(**new, old.into()));
        let reads = matches!(before.role, Role::Equals | Role::ToString);
        let sets = matches!(before.role, Role::Constructor(_) | Role::Build);
        let name = describe(self.old, old);
        let matters = |it: &&Node<'o>| reads || (sets && it.get(Field::Initializer).is_some());
        if let Some(&lost) = before.inputs.iter().filter(matters).find(|it| !is_kept(it)) {
            return Some(risk(lost, format!("Lombok's `{name}` would no longer take in `{}`", lost.name())));
        }
        let gained = now.inputs.iter().find(|it| (reads || sets) && !was_there(it))?;
        Some(risk(before.source, format!("Lombok's `{name}` would also take in `{}`", gained.name())))
    }

    /// A builder or a wither passes the fields in their order, whatever a written constructor makes of them.
    fn other_order(&self, class: Class<'o>) -> Option<Problem> {
        let before = self.old.constructor_for_all_fields(class)?.node()?;
        let Declaration::Class(class) = self.successor(Declaration::Class(class))? else { return None };
        let now = self.new.constructor_for_all_fields(class)?.node()?;
        let is_same =
            formal_parameters(now).zip(formal_parameters(before)).all(|(new, old)| self.counts_as(new, old.into()));
        (!is_same).then(|| risk(before, "Lombok would pass the fields to other parameters".to_owned()))
    }

    /// Lombok generates no method where one of that name is written.
    fn displacement(&self, old: Declaration<'o>) -> Option<Problem> {
        let Declaration::Method(method) = old else { return None };
        let Declaration::Class(owner) = self.successor(Declaration::Class(method.owner()))? else { return None };
        let source = old.generated()?.source;
        let stays = self.successor(self.old.declared_by(source)?).is_some_and(|it| !self.has_moved(it));
        if !stays || self.successor(old).is_some() {
            return None;
        }
        let mut methods = self.new.declared_methods(owner).chain(self.new.constructors(owner).iter().copied());
        let written = methods.find(|it| it.name().eq_ignore_ascii_case(old.name()) && it.node().is_some());
        let message = format!("Lombok would no longer generate `{}`", describe(self.old, old));
        Some(risk(source, message).and_maybe_at(written.and_then(|it| it.node()), "because of this"))
    }

    /// A builder that is partly written out must stay the one that Lombok completes.
    fn other_builder(&self, old: Declaration<'o>) -> Option<Problem> {
        let source = old.generated().filter(|it| it.role == Role::NewBuilder)?.source;
        let (before, now) = (self.old.builder_class(source)?, self.successor(old)?.generated()?.source);
        let is_same = self.has_key(Declaration::Class(self.new.builder_class(now)?), &before.key());
        (!is_same).then(|| risk(source, format!("`{before}` would no longer be Lombok's builder")))
    }

    /// A `@Cleanup` variable is closed after the last statement of its block.
    fn early_cleanup(&self, statement: Node<'o>) -> Option<Problem> {
        let (block, variable) = (statement.container()?, statement.list(Field::Declarators).next()?);
        let last = block.children().next_back()?;
        let ends_alike = |new: &Declaration<'n>| {
            let now = new.node().and_then(Node::parent).filter(|&it| self.new.cleanup_method(it).is_some());
            now.and_then(Node::container).is_some_and(|now| {
                let end = now.children().next_back();
                now.reference() == block.reference() || end.and_then(|it| self.origin(it)) == Some(last)
            })
        };
        let successors = self.successors(&Wanted::Key(Declaration::Local(variable).key()));
        let is_safe = !successors.is_empty() && successors.iter().all(ends_alike);
        (!is_safe)
            .then(|| risk(statement, format!("`@Cleanup` would not close `{}` when it does now", variable.name())))
    }

    fn null_check(&self, parameter: Node<'o>) -> Option<Node<'o>> {
        let is_reference = !parameter.get(Field::Type)?.is(Kind::Primitive);
        self.old.lombok_annotation(parameter, "NonNull").filter(|_| is_reference)
    }

    fn skipped_by_inlining(&self, call: Node<'o>) -> Option<Problem> {
        let method = self.old.referent(call)?.node()?;
        if let Some(lock) = self.old.lock_annotation(method) {
            let message = format!("`{}` takes a lock, which its body does not show", method.name());
            return Some(Problem::risk(ProblemCode::Intercepted, lock, message));
        }
        let may_be_null = |index| call.list(Field::Arguments).nth(index).is_none_or(|it| !self.old.is_non_null(it));
        let mut parameters = formal_parameters(method).enumerate();
        let (_, checked) = parameters.find(|&(index, it)| self.null_check(it).is_some() && may_be_null(index))?;
        let message = format!("`@NonNull` checks `{}`, which the body does not show", checked.name());
        Some(risk(checked, message).and_at(call, "this may pass null"))
    }

    /// The lock of a method is one of its class's, and the check of a parameter goes with that.
    fn lost_from_method(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let method = change.old?.node().filter(|it| it.is(Kind::Method) || it.is(Kind::Constructor))?;
        change.new?;
        if let Some(lock) = self.old.lock_annotation(method).filter(|_| change.is_moved) {
            return Some(risk(lock, format!("`{}` would take another lock", method.name())));
        }
        let is_gone = |it: Node<'o>| self.successor(Declaration::Local(it)).is_none();
        let checked = formal_parameters(method).find(|&it| self.null_check(it).is_some() && is_gone(it))?;
        Some(risk(checked, format!("`@NonNull` would no longer check `{}`", checked.name())))
    }

    /// `@Delegate` and `@ExtensionMethod` call the methods of other classes, in ways that are not modelled.
    fn forwarded_methods(&self, delta: &Delta<'_, 'o, 'n>) -> Vec<Problem> {
        let is_public = |it: &Declaration<'o>| {
            matches!(it, Declaration::Method(method) if !method.is_constructor()
                && method.visibility() == jrefactor_semantics::Visibility::Public)
        };
        let lost = delta.changes.iter().filter_map(|it| it.lost().or(it.old.filter(|_| it.is_narrowed())));
        let methods: Vec<Declaration<'o>> = lost.filter(is_public).collect();
        if methods.is_empty() {
            return Vec::new();
        }
        let files = self.old.sources().files_mentioning(&FORWARDERS);
        let asts =
            files.into_iter().filter_map(|file| self.old.sources().ast(file)).filter(|ast| uses_lombok(self.old, ast));
        asts.flat_map(|ast| self.forwarded_in(ast, &methods)).collect()
    }

    fn forwarded_in(&self, ast: &'o Ast, methods: &[Declaration<'o>]) -> Vec<Problem> {
        let holders = ast.nodes_of(|kind| kind == Kind::Annotation).filter_map(Node::parent);
        let problem = |holder: Node<'o>| {
            let annotation = FORWARDERS.iter().find_map(|name| self.old.lombok_annotation(holder, name))?;
            let literals = annotation.descendants().filter(|it| it.is(Kind::ClassLiteral));
            let types = literals.chain([holder]).filter_map(|it| it.get(Field::Type));
            let classes: Vec<_> = types.filter_map(|it| self.old.erasure(self.old.type_of(it)).class()).collect();
            let is_forwarded = |owner| classes.iter().any(|&class| self.old.is_subclass(class, owner));
            let method = methods.iter().find(|it| it.owner().is_some_and(is_forwarded))?;
            let message =
                format!("Lombok generates calls of `{}`, which cannot be followed", describe(self.old, *method));
            Some(risk(annotation, message).hint("write them out with delombok first"))
        };
        holders.filter_map(problem).collect()
    }
}

const FORWARDERS: [&str; 2] = ["Delegate", "ExtensionMethod"];
