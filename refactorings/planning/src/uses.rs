//! Where declarations are used.

use std::ops::RangeInclusive;

use ::jrefactor_workers;
use jrefactor_java::{Ast, Field, FileId, Kind, Node, NodeRef};
use jrefactor_semantics::{Arena, ClassKind, Declaration, Key, Nesting, Program, Unresolved, Visibility, head_name};
use jrefactor_workers::Queue;
use rustc_hash::FxHashSet;

use crate::{FILES_PER_THREAD, MOST_FILES_REMEMBERED, doubt};

/// The references to some declarations, in the order of the source.
#[derive(Default)]
pub struct Uses<'p> {
    /// References in code. One to a constructor is a `New`, `EnumConstant`, `ThisCall`, `SuperCall` or
    /// `ConstructorReference`; see [`Program::resolve`] for the others.
    pub code: Vec<Node<'p>>,
    /// The `StaticImport`s that bring one in, perhaps along with other members of its name.
    pub static_imports: Vec<Node<'p>>,
    /// References in doc comments.
    pub docs: Vec<Node<'p>>,
    /// References that may be to one of them, but depend on something that the classpath lacks or that does not compile.
    pub doubtful: Vec<Node<'p>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Code,
    StaticImport,
    Doc,
    Doubtful,
}

/// Finds the references to any of the declarations, on all cores. Overriding methods are not looked for: pass them too.
pub fn find<'p>(program: &Program<'p>, declarations: &[Declaration<'p>]) -> Uses<'p> {
    let search = Search {
        has_only_methods: declarations.iter().all(|it| matches!(it, Declaration::Method(_))),
        keys: declarations.iter().map(|declaration| declaration.key()).collect(),
        words: declarations.iter().flat_map(|&declaration| words_for(declaration)).collect(),
        arities: declarations.iter().filter_map(|&declaration| arities(program, declaration)).collect(),
    };
    let sources = program.sources();
    let mut found =
        match declarations.iter().map(|&declaration| scope_of(declaration)).collect::<Option<Vec<Node<'p>>>>() {
            Some(scopes) => scopes.into_iter().flat_map(|scope| search.within(program, scope)).collect(),
            None => {
                let names: Vec<&str> = search.words.iter().copied().filter(|word| !word.is_empty()).collect();
                search_files(program, &sources.files_mentioning(&names), |program, unit| search.within(program, unit))
            }
        };
    found.sort_by_cached_key(|&(node, kind)| (program.node(node), kind));
    found.dedup();
    let mut uses = Uses::default();
    for (node, kind) in found {
        let list = match kind {
            Use::Code => &mut uses.code,
            Use::StaticImport => &mut uses.static_imports,
            Use::Doc => &mut uses.docs,
            Use::Doubtful => &mut uses.doubtful,
        };
        list.extend(program.node(node));
    }
    uses
}

/// Searches the `Unit` of each file, on all cores. The results are in no particular order.
pub fn search_files<R: Send>(
    program: &Program<'_>,
    files: &[FileId],
    search: impl for<'q> Fn(&Program<'q>, Node<'q>) -> Vec<R> + Sync,
) -> Vec<R> {
    let with = |program: &Program<'_>, files: &Queue<'_, FileId>| {
        let asts = files.take().filter_map(|&file| program.sources().ast(file));
        asts.flat_map(|ast| search(program, ast.root())).collect()
    };
    let sources = program.sources();
    let elsewhere = |files: &Queue<'_, FileId>| {
        let arena = Arena::default();
        let (mut program, mut found) = (Program::new(sources, &arena), Vec::new());
        for ast in files.take().filter_map(|&file| sources.ast(file)) {
            found.extend(search(&program, ast.root()));
            program.forget_bodies();
        }
        found
    };
    let here = |queue: &Queue<'_, FileId>| {
        if files.len() > MOST_FILES_REMEMBERED { elsewhere(queue) } else { with(program, queue) }
    };
    jrefactor_workers::share(files, FILES_PER_THREAD, here, elsewhere)
}

/// Whether a node is part of a doc comment.
pub fn is_in_doc(node: Node<'_>) -> bool {
    let mut lineage = std::iter::once(node).chain(node.ancestors());
    lineage.find(|node| !node.kind().is_type()).is_some_and(|node| node.kind().is_reference())
}

/// The name by which a node may refer to something. That of a constructor is its class's, and `this(..)`, `super(..)`
/// and the arguments of an enum constant have the empty one.
pub(crate) fn word_of(node: Node<'_>) -> Option<&str> {
    match node.kind() {
        Kind::Name
        | Kind::FieldAccess
        | Kind::Call
        | Kind::MethodReference
        | Kind::TypeName
        | Kind::QualifiedType
        | Kind::ElementValue
        | Kind::StaticImport => Some(node.name()),
        Kind::MemberLink | Kind::ParameterTag | Kind::TypeParameterTag => Some(node.name()),
        Kind::New | Kind::ConstructorReference => Some(head_name(node.get(Field::Type)?).name()),
        Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant => Some(""),
        Kind::Break | Kind::Continue => node.get(Field::Label).map(Node::text),
        _ => None,
    }
}

/// The leaves that spell one of some words, and for the empty word the calls without a name. A node that has one of
/// them as its [`word_of`] is such a clue or lies above one, and clues are far quicker to find.
pub(crate) fn clues<'a>(ast: &'a Ast, words: &FxHashSet<&str>) -> impl Iterator<Item = Node<'a>> {
    let is_nameless = |kind| matches!(kind, Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant);
    ast.leaves_among(words).chain(words.contains("").then(|| ast.nodes_of(is_nameless)).into_iter().flatten())
}

/// Whether a node names a variable, a type or a package, if anything.
pub(crate) fn is_plain_name(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::Name | Kind::FieldAccess | Kind::TypeName | Kind::QualifiedType)
}

fn words_for(declaration: Declaration<'_>) -> Vec<&str> {
    match declaration {
        Declaration::Method(method) if method.is_constructor() => vec![method.owner().name(), ""],
        // `@Retry(3)` does not spell out `value`.
        Declaration::Method(method) if method.owner().kind() == ClassKind::Annotation => {
            vec![method.name(), method.owner().name()]
        }
        Declaration::Package(name) => name.rsplit('.').take(1).collect(),
        _ => vec![declaration.name()],
    }
}

fn arities<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<RangeInclusive<usize>> {
    let Declaration::Method(method) = declaration else { return None };
    let count = program.signature(method).parameters.len();
    Some(if method.is_variable_arity() { count.saturating_sub(1)..=usize::MAX } else { count..=count })
}

/// The subtree outside which nothing can refer to a declaration.
fn scope_of(declaration: Declaration<'_>) -> Option<Node<'_>> {
    let node = declaration.node().or(declaration.generated().map(|it| it.source))?;
    let is_confined = match declaration {
        Declaration::Local(_) | Declaration::Label(_) | Declaration::TypeParameter(_) => {
            return node.ancestors().find(|ancestor| ancestor.kind().is_member() || ancestor.is(Kind::EnumConstant));
        }
        Declaration::Class(class) if class.nesting() == Nesting::Local => true,
        _ => declaration.modifiers().is_some_and(|modifiers| modifiers.visibility == Visibility::Private),
    };
    is_confined.then(|| node.ast().root())
}

struct Search<'a> {
    keys: FxHashSet<Key>,
    has_only_methods: bool,
    words: FxHashSet<&'a str>,
    /// How many arguments the methods take.
    arities: FxHashSet<RangeInclusive<usize>>,
}

impl Search<'_> {
    fn within<'p>(&self, program: &Program<'p>, scope: Node<'p>) -> Vec<(NodeRef, Use)> {
        let candidates = scope.descendants_towards(clues(scope.ast(), &self.words)).filter(|&node| self.fits(node));
        candidates.filter_map(|node| Some((node.reference(), self.classify(program, node)?))).collect()
    }

    /// Whether a node has the name and the form of a use, and so is worth resolving.
    fn fits(&self, node: Node<'_>) -> bool {
        let has_form = || match node.is(Kind::Call) {
            true => self.arities.iter().any(|counts| counts.contains(&node.list(Field::Arguments).len())),
            false => !is_plain_name(node) || !self.has_only_methods,
        };
        word_of(node).is_some_and(|word| self.words.contains(word)) && has_form()
    }

    fn classify<'p>(&self, program: &Program<'p>, node: Node<'p>) -> Option<Use> {
        let is_wanted = |declaration: Declaration<'p>| self.keys.contains(&declaration.key());
        if node.is(Kind::StaticImport) {
            return program.imported_members(node).ok()?.into_iter().any(is_wanted).then_some(Use::StaticImport);
        }
        let resolution = program.resolve(node)?;
        match resolution.map_or_else(Unresolved::declaration, |binding| Some(binding.declaration)) {
            Some(declaration) => is_wanted(declaration).then(|| if is_in_doc(node) { Use::Doc } else { Use::Code }),
            None if is_in_doc(node) => None,
            None => {
                let mut declarations = self.keys.iter().filter_map(|key| program.declaration(key));
                let is_open =
                    matches!(resolution, Err(Unresolved::Unknown | Unresolved::Ambiguous | Unresolved::NotApplicable));
                (is_open && declarations.any(|declaration| may_denote(program, node, declaration)))
                    .then_some(Use::Doubtful)
            }
        }
    }
}

/// Whether a reference that does not resolve could be to this declaration, were everything known.
fn may_denote<'p>(program: &Program<'p>, node: Node<'p>, declaration: Declaration<'p>) -> bool {
    let is_of_its_kind = match (declaration, node.kind()) {
        (Declaration::Method(method), Kind::MethodReference | Kind::ElementValue) => !method.is_constructor(),
        (Declaration::Method(method), Kind::ConstructorReference) => method.is_constructor(),
        (
            Declaration::Method(method),
            Kind::Call | Kind::New | Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant,
        ) => {
            method.is_constructor() != node.is(Kind::Call)
                && arities(program, declaration).is_some_and(|it| it.contains(&node.list(Field::Arguments).len()))
        }
        (Declaration::Field(_), Kind::Name | Kind::FieldAccess) | (Declaration::Local(_), Kind::Name) => true,
        _ => false,
    };
    is_of_its_kind && program.is_accessible(declaration, node, None) && may_have_member(program, node, declaration)
}

/// A library cannot extend a class of the project, so a receiver of a missing class has none of the project's members.
fn may_have_member<'p>(program: &Program<'p>, node: Node<'p>, declaration: Declaration<'p>) -> bool {
    let Some(owner) = declaration.owner() else { return true };
    let inherits = |class| program.is_subclass(class, owner);
    match (node.get(Field::Receiver), node.kind()) {
        (Some(receiver), _) => match program.erasure(program.type_of(receiver)).class() {
            Some(class) => inherits(class),
            None => doubt::may_lead_to(program, receiver, declaration),
        },
        (None, Kind::New | Kind::ConstructorReference) => node
            .get(Field::Type)
            .and_then(|written| program.type_of(written).class())
            .is_none_or(|class| class == owner),
        (None, Kind::ElementValue) => false,
        (None, _)
            if node.role() == Some(Field::Value)
                && node.parent().is_some_and(|parent| parent.is(Kind::ConstantLabel)) =>
        {
            true
        }
        (None, _) => {
            let is_imported = || {
                node.ast()
                    .root()
                    .list(Field::Imports)
                    .any(|import| import.is(Kind::StaticOnDemandImport) || import.name() == declaration.name())
            };
            program.enclosing_class(node).is_some_and(|class| class.and_enclosing().any(inherits))
                || (declaration.is_static() && is_imported())
        }
    }
}
