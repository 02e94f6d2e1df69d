//! The places of a file that keep or break a habit.

use jrefactor_parser::Kind as CstKind;

use super::{Habit, has_blank_line, is_jdk_root};
use crate::generated::{Field, Kind};
use crate::node::Node;
use crate::print::{Source, has_line_break};
use crate::variables::is_reassigned;

type Votes<'a> = Box<dyn Iterator<Item = bool> + 'a>;

/// For each place where the choice was made, whether it was made this way.
pub(super) fn on(habit: Habit, source: Source<'_>) -> Votes<'_> {
    let (nodes, outer) = (source.0.ast().sound_nodes(), source.0.ast().outer_declarations());
    let is_static = |member: Node<'_>| member.has_modifier(Kind::Static);
    match habit {
        Habit::FinalLocals => Box::new(nodes.filter(|&it| is_local_with_value(it)).filter_map(finality)),
        Habit::FinalParameters => Box::new(nodes.filter(|&it| is_parameter_of_body(it)).filter_map(finality)),
        Habit::ConstantsFirst => Box::new(outer.flat_map(constants_first)),
        Habit::TypesLast => Box::new(outer.flat_map(types_last)),
        Habit::PaddedArguments | Habit::PaddedParameters | Habit::PaddedHeaders | Habit::PaddedOperands => {
            paddings(source, habit)
        }
        Habit::TightEmptyBodies => Box::new(empty_bodies(source)),
        Habit::FieldsApart => field_gaps(source, move |one, next| {
            is_static(one) == is_static(next) && !has_heading(source, one) && !has_heading(source, next)
        }),
        Habit::ConstantsApart => field_gaps(source, move |one, next| is_static(one) != is_static(next)),
        Habit::DocumentedFieldsApart => field_gaps(source, move |one, _| has_heading(source, one)),
        Habit::StaticImportsApart => import_gaps(source, |one, next| one.is_static != next.is_static),
        Habit::JdkImportsApart => {
            import_gaps(source, |one, next| one.is_alike(next) && is_jdk_root(one.root) != is_jdk_root(next.root))
        }
        Habit::ImportRootsApart => import_gaps(source, |one, next| {
            one.is_alike(next) && one.root != next.root && is_jdk_root(one.root) == is_jdk_root(next.root)
        }),
        Habit::StaticImportsLast => import_order(source, |it| !it.is_static, |it| it.is_static),
        Habit::JdkImportsFirst => import_order(source, Import::is_java, |it| !it.is_static && it.root < "java"),
        Habit::JdkImportsLast => import_order(source, |it| !it.is_static && it.root > "javax", Import::is_java),
    }
}

fn is_local_with_value(node: Node<'_>) -> bool {
    node.is(Kind::LocalVariables) && node.list(Field::Declarators).all(|it| it.get(Field::Initializer).is_some())
}

/// That of `main` is written by rote.
fn is_parameter_of_body(node: Node<'_>) -> bool {
    let has_body = |owner: Node<'_>| owner.kind().is_member() && owner.get(Field::Body).is_some();
    node.is(Kind::Parameter) && node.parent().is_some_and(|it| has_body(it) && it.name() != "main")
}

fn finality(declaration: Node<'_>) -> Option<bool> {
    let is_final = declaration.has_modifier(Kind::Final);
    (is_final || !is_reassigned(declaration, |_| false)).then_some(is_final)
}

/// For each static field of a class with instance fields, whether it stands before those.
fn constants_first(class: Node<'_>) -> impl Iterator<Item = bool> {
    let fields = class.list(Field::Members).filter(|it| it.is(Kind::Field));
    let first = fields.clone().find(|it| !it.has_modifier(Kind::Static));
    fields
        .filter(|&it| it.has_modifier(Kind::Static) && !it.is_serial_version())
        .filter_map(move |it| Some(it.index() < first?.index()))
}

impl Node<'_> {
    /// Whether it declares nothing but a `serialVersionUID`, which has a place of its own in many projects.
    pub fn is_serial_version(self) -> bool {
        let is_plain = |it: Node<'_>| !it.is(Kind::Name) && !it.is(Kind::Call);
        self.list(Field::Declarators).map(Node::name).eq(["serialVersionUID"]) && self.descendants().all(is_plain)
    }
}

/// For each member type of a class with methods, whether it stands after those.
fn types_last(class: Node<'_>) -> impl Iterator<Item = bool> {
    let last = class.list(Field::Members).rfind(|it| it.is(Kind::Method));
    let types = class.list(Field::Members).filter(|it| it.slot(Field::Members).is_some());
    types.filter_map(move |it| Some(it.index() > last?.index()))
}

impl Habit {
    /// The habit that decides on blanks inside the parentheses of a construct.
    pub(crate) fn of_parentheses(kind: CstKind) -> Option<Habit> {
        use CstKind::{Catch, Do, For, ForEach, If, IfElse, Resources, Switch, SwitchExpression, SynchronizedBlock};
        match kind {
            CstKind::Arguments | CstKind::ConstantArguments => Some(Habit::PaddedArguments),
            CstKind::Parameters => Some(Habit::PaddedParameters),
            CstKind::Parenthesized => Some(Habit::PaddedOperands),
            If | IfElse | For | ForEach | CstKind::While | Do | Switch | SwitchExpression => Some(Habit::PaddedHeaders),
            SynchronizedBlock | Catch | Resources => Some(Habit::PaddedHeaders),
            _ => None,
        }
    }
}

fn paddings(source: Source<'_>, habit: Habit) -> Votes<'_> {
    let nodes = source.0.cst.tree.ids();
    let nodes = nodes.filter(move |&it| source.kind(it).and_then(Habit::of_parentheses) == Some(habit));
    Box::new(nodes.filter_map(move |node| {
        let start = source.skip_white_space(source.span(*source.children(node).first()?).start);
        let before = &source.text()[..start];
        (before.ends_with('(') || before.ends_with("( ")).then_some(before.ends_with(' '))
    }))
}

/// For each body with nothing in it, whether it is `{}`.
fn empty_bodies(source: Source<'_>) -> impl Iterator<Item = bool> {
    let bodies =
        source.0.cst.tree.ids().filter(move |&it| matches!(source.kind(it), Some(CstKind::Braced | CstKind::Members)));
    let insides = bodies.filter_map(move |it| source.text()[source.span(it)].strip_prefix('{')?.strip_suffix('}'));
    insides.filter(|it| it.trim_ascii_start().is_empty()).map(str::is_empty)
}

/// Whether a field has a doc comment, or an annotation on a line of its own.
fn has_heading(source: Source<'_>, field: Node<'_>) -> bool {
    let span = |node: Node<'_>| source.0.span(node.id());
    let head = span(field).zip(field.get(Field::Type).and_then(span));
    let head = head.and_then(|(field, type_)| source.text().get(field.start..type_.start));
    head.is_some_and(|head| head.starts_with('/') || has_line_break(head))
}

fn between<'a>(source: Source<'a>, one: Node<'_>, next: Node<'_>) -> Option<&'a str> {
    source.text().get(source.0.span(one.id())?.end..source.0.span(next.id())?.start)
}

/// For the fields in a row that pass a test, whether a blank line parts them. A comment may be its reason.
fn field_gaps<'a>(source: Source<'a>, counts: impl Fn(Node<'a>, Node<'a>) -> bool + 'a) -> Votes<'a> {
    Box::new(source.0.ast().outer_declarations().filter(|it| it.is(Kind::Field)).filter_map(move |one| {
        let next = one.container()?.child(one.index() + 1).filter(|&it| it.is(Kind::Field) && counts(one, it))?;
        between(source, one, next).filter(|it| it.trim_ascii().is_empty()).map(has_blank_line)
    }))
}

#[derive(Clone, Copy)]
struct Import<'a> {
    node: Node<'a>,
    is_static: bool,
    root: &'a str,
}

impl Import<'_> {
    fn is_alike(self, other: Import<'_>) -> bool {
        self.is_static == other.is_static
    }

    fn is_java(self) -> bool {
        !self.is_static && self.root == "java"
    }
}

fn imports(source: Source<'_>) -> impl Iterator<Item = Import<'_>> {
    source.0.ast().root().list(Field::Imports).map(|node| Import {
        node,
        is_static: matches!(node.kind(), Kind::StaticImport | Kind::StaticOnDemandImport),
        root: node.descendants().find(|it| it.is(Kind::TypeName)).map_or("", Node::name),
    })
}

fn import_gaps<'a>(source: Source<'a>, is_border: fn(Import<'a>, Import<'a>) -> bool) -> Votes<'a> {
    let borders = imports(source).zip(imports(source).skip(1)).filter(move |&(one, next)| is_border(one, next));
    Box::new(borders.filter_map(move |(one, next)| between(source, one.node, next.node).map(has_blank_line)))
}

/// If the file has imports of both sorts, whether the early ones come first.
fn import_order<'a>(source: Source<'a>, early: fn(Import<'a>) -> bool, late: fn(Import<'a>) -> bool) -> Votes<'a> {
    let positions = imports(source).position(early).zip(imports(source).position(late));
    Box::new(positions.map(|(early, late)| early < late).into_iter())
}
