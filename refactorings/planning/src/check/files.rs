//! The comparison of one file: which of its nodes are looked at, and for what.

use jrefactor_java::{Field, FileId, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{CompileError, Declaration, ErrorKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::{Changes, FUNCTIONS, FileChanges, NAMELESS_CALL, body_around, is_body, is_class};
use super::comparison::Comparison;
use super::repair::Finding;
use crate::problem::Problem;
use crate::uses::{clues, is_plain_name, word_of};

/// The nodes that call something without naming it, and the word that stands for each.
const IMPLICIT_WORDS: [(Kind, &str); 8] = [
    (Kind::Lambda, FUNCTIONS[0]),
    (Kind::MethodReference, FUNCTIONS[1]),
    (Kind::ConstructorReference, FUNCTIONS[1]),
    (Kind::ResourceVariable, "try"),
    (Kind::ResourceValue, "try"),
    (Kind::ForEach, "for"),
    (Kind::Constructor, NAMELESS_CALL),
    (Kind::Class, NAMELESS_CALL),
];

/// With more changed words than this, it is quicker to look up those of each file among them.
const FEW_WORDS: usize = 64;

type ErrorsByMember<'o> = FxHashMap<Node<'o>, FxHashSet<(ErrorKind, Node<'o>)>>;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn files<'f>(&self, files: impl Iterator<Item = &'f FileId>, changes: &Changes) -> Vec<(FileId, Vec<Finding>)> {
        let asts = files.filter_map(|&file| self.new.sources().ast(file));
        asts.map(|ast| (ast.file(), self.excusing_libraries(self.file(ast.root(), changes)))).collect()
    }

    /// A lent file is repaired like any other. But whether the library compiles is up to its authors, as long as it is
    /// clear what its names mean.
    pub fn excusing_libraries(&self, mut findings: Vec<Finding>) -> Vec<Finding> {
        let is_excused = |problem: &mut Problem| {
            let node = problem.labels.first().and_then(|label| label.place.node());
            problem.code != ProblemCode::NameClash && node.is_some_and(|node| self.new.sources().is_lent(node.file))
        };
        findings.iter_mut().for_each(|finding| drop(finding.problem.take_if(is_excused)));
        findings
    }

    fn file(&self, unit: Node<'n>, changes: &Changes) -> Vec<Finding> {
        let nothing = FileChanges::default();
        let own = changes.files.get(&unit.file()).unwrap_or(&nothing);
        let (general, all) = self.changed_words(unit.file(), changes, own);
        let is_concerned = |node: Node<'n>| {
            let changed = if is_plain_name(node) { &general } else { &all };
            words_of(node).any(|word| changed.contains(word))
        };
        let mut findings = Vec::new();
        let mut users: Vec<Node<'n>> = Vec::new();
        let is_implicit = |kind| implicit_word(kind).is_some_and(|word| general.contains(word));
        let implicit =
            IMPLICIT_WORDS.iter().any(|&(kind, _)| is_implicit(kind)).then(|| unit.ast().nodes_of(is_implicit));
        let clues = clues(unit.ast(), &all).chain(implicit.into_iter().flatten());
        let edited = own.dirty.iter().chain(&own.renamed).map(|edited| unit.ast().node(edited.node));
        let mut nodes = unit.descendants_towards(clues.chain(edited));
        while let Some(node) = nodes.next() {
            if own.dirty.contains(&node.reference()) {
                self.subtree(node, &mut findings);
                nodes.skip_children();
            } else if is_concerned(node) || own.renamed.contains(&node.reference()) {
                findings.extend(self.reference(node).into_iter().chain(self.implicit_call(node)));
                users.extend(self.uses_reshaped(node, changes).then(|| body_around(node)).flatten());
            }
        }
        // The method that `@Cleanup` calls may be named in a string.
        if super::generated::uses_lombok(self.new, unit.ast()) {
            let locals = unit.ast().nodes_of(|kind| kind == Kind::LocalVariables).filter(|it| it.is_attached());
            findings.extend(locals.filter_map(|statement| self.implicit_call(statement)));
        }
        let mut seen: FxHashSet<NodeRef> = FxHashSet::default();
        for user in users.into_iter().filter(|&user| seen.insert(user.into())) {
            self.subtree(user, &mut findings);
        }
        findings
    }

    /// The changed words that a file may have, without and with the names of methods.
    fn changed_words<'w>(
        &'w self,
        file: FileId,
        changes: &'w Changes,
        own: &'w FileChanges,
    ) -> (FxHashSet<&'w str>, FxHashSet<&'w str>) {
        let is_long = changes.words.len() + changes.method_names.len() > FEW_WORDS;
        let (mut general, mut all): (FxHashSet<&str>, FxHashSet<&str>) =
            match is_long.then(|| self.edits.draft.words(file)).flatten() {
                Some(written) => {
                    let unwritten = IMPLICIT_WORDS.iter().map(|&(_, word)| word).chain(["", "value"]);
                    let words: FxHashSet<&str> = unwritten.chain(written).collect();
                    let general = words.iter().copied().filter(|&word| changes.words.contains(word)).collect();
                    (general, words.into_iter().filter(|&word| changes.method_names.contains(word)).collect())
                }
                None => (
                    changes.words.iter().map(String::as_str).collect(),
                    changes.method_names.iter().map(String::as_str).collect(),
                ),
            };
        general.extend(own.words.iter().map(String::as_str));
        all.extend(&general);
        (general, all)
    }

    fn uses_reshaped(&self, node: Node<'n>, changes: &Changes) -> bool {
        if changes.reshaped.is_empty() {
            return false;
        }
        let is_reshaped = |declaration: Declaration<'n>| {
            let node = declaration.node().or(declaration.generated().map(|it| it.source));
            node.is_some_and(|node| changes.reshaped.contains(&node.into()))
        };
        let implements = || match self.new.function_type(node) {
            Ok(function) => is_reshaped(Declaration::Method(function.method)),
            Err(_) => self.origin(node).is_some_and(|old| self.old.function_type(old).is_ok()),
        };
        let makes_reshaped = |declaration: Declaration<'n>| {
            node.is(Kind::New) && declaration.owner().is_some_and(|class| is_reshaped(Declaration::Class(class)))
        };
        let implicit =
            || self.new.implicit_call(node).and_then(Result::ok).map(|call| Declaration::Method(call.method));
        let used = self.new.referent(node).filter(|found| !matches!(found, Declaration::Class(_))).or_else(implicit);
        used.is_some_and(|used| is_reshaped(used) || makes_reshaped(used))
            || (node.kind().is_function() && implements())
    }

    /// Compares all facts of a subtree.
    fn subtree(&self, root: Node<'n>, findings: &mut Vec<Finding>) {
        let mut nodes = root.descendants();
        while let Some(node) = nodes.next() {
            if is_body(node) {
                self.body(node, findings);
                nodes.skip_children();
            } else {
                findings.extend(self.reference(node).into_iter().chain(self.implicit_call(node)));
            }
        }
    }

    fn body(&self, member: Node<'n>, findings: &mut Vec<Finding>) {
        let first = findings.len();
        for node in member.descendants().filter(|node| !matches!(node.kind(), Kind::List | Kind::Text)) {
            findings.extend(self.reference(node).into_iter().chain(self.implicit_call(node)));
            findings.extend(self.run_time_type(node));
            findings.extend(is_class(node).then(|| self.copied_class(node)).flatten());
            if node.kind().is_expression() {
                findings.extend(self.conversion(node));
            } else if node.is(Kind::Annotation) {
                findings.extend(self.type_annotation(node));
            }
        }
        let (mut old_errors, mut hopeless) = Default::default();
        let errors =
            self.new.errors_in_member(member).into_iter().filter(|it| !self.was_there_before(it, &mut old_errors));
        findings.extend(errors.map(|error| self.compile_error(&error)));
        for finding in findings[first..].iter_mut().filter(|finding| finding.repair.is_none()) {
            let at = finding.problem.as_ref().and_then(|problem| self.new.node(problem.labels.first()?.place.node()?));
            finding.repair = at.and_then(|at| self.restore_types_near(at, &mut hopeless));
        }
    }

    /// Code that did not compile before need not compile after.
    fn was_there_before(&self, error: &CompileError<'n>, known: &mut ErrorsByMember<'o>) -> bool {
        let Some((old, member)) = self.predecessor(error.node).and_then(|old| Some((old, body_around(old)?))) else {
            return false;
        };
        let errors = || self.old.errors_in_member(member).iter().map(|it| (it.kind, it.node)).collect();
        known.entry(member).or_insert_with(errors).contains(&(error.kind, old))
    }

    pub fn compile_error(&self, error: &CompileError<'n>) -> Finding {
        let other = error.other.and_then(Declaration::node).filter(|&other| other != error.node);
        let mut problem = Problem::refusal(error.kind.code(), error.node, &error.message)
            .and_maybe_at(other, "the other declaration is here");
        match error.kind {
            ErrorKind::NameClash => {
                problem = problem.hint("choose another name, or rename the other declaration first")
            }
            ErrorKind::SealedHierarchy => problem = problem.hint("move them together"),
            _ => {}
        }
        let repair = match error.kind {
            // The repair of an operand may be all that it takes.
            ErrorKind::TypeMismatch if self.has_inner_repair(error.node) => None,
            ErrorKind::TypeMismatch => self.restore_type(error.node),
            ErrorKind::MisplacedSafeVarargs => self.keep_varargs_safe(error.node),
            ErrorKind::ForwardReference => self.qualify_early_read(error.node),
            _ if error.node.is(Kind::ReceiverParameter) => self.retype_receiver(error.node),
            ErrorKind::InvalidOverride if error.other.is_none() => self.fill_diamond(error.node),
            _ => self.widen_override(error),
        };
        Finding { problem: Some(problem), repair }
    }
}

/// The words by which a node is found: its name, or those that stand for what it calls without a name.
fn words_of(node: Node<'_>) -> impl Iterator<Item = &str> {
    let annotation = node.is(Kind::Annotation).then(|| node.get(Field::Type).map(Node::name)).flatten();
    word_of(node).into_iter().chain(implicit_word(node.kind())).chain(annotation)
}

fn implicit_word(kind: Kind) -> Option<&'static str> {
    IMPLICIT_WORDS.iter().find(|&&(other, _)| other == kind).map(|&(_, word)| word)
}
