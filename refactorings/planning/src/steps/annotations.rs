//! A type annotation, or one that says whether a value may be `null`, goes where its type goes.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Declaration, Program, Type, jump_target};

use crate::Plan;

/// These act when the program runs: Lombok tests for `null`, and a validator would report it twice.
const ACTING_PACKAGES: [&str; 3] = ["lombok", "javax.validation", "jakarta.validation"];

fn lower_name(modifier: Node<'_>) -> String {
    modifier.get(Field::Type).map_or("", Node::name).to_lowercase()
}

pub fn is_nullness(modifier: Node<'_>) -> bool {
    says_nullable(modifier)
        || matches!(&*lower_name(modifier), "nonnull" | "notnull" | "nonnulldecl" | "polynull" | "parametricnullness")
}

pub fn says_nullable(modifier: Node<'_>) -> bool {
    matches!(&*lower_name(modifier), "nullable" | "nullabledecl" | "checkfornull")
}

/// Whether a modifier of the old program is about the type of its declaration.
pub fn is_about_type<'p>(program: &Program<'p>, modifier: Node<'p>) -> bool {
    is_nullness(modifier) || program.annotates_type_only(modifier)
}

/// Whether a modifier goes along with its type to a declaration of this `ElementType`, such as `PARAMETER`.
pub fn travels<'p>(program: &Program<'p>, modifier: Node<'p>, target: &str) -> bool {
    let class = modifier.get(Field::Type).and_then(|it| program.type_of(it).class());
    is_about_type(program, modifier)
        && !class.is_some_and(|class| ACTING_PACKAGES.iter().any(|it| class.package().starts_with(it)))
        && program.may_annotate(modifier, target)
}

fn modifiers_of(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    declaration.parent().filter(|_| declaration.is(Kind::Declarator)).unwrap_or(declaration).list(Field::Modifiers)
}

/// The modifiers for a new declaration that has the type of `model`, a variable or method: the keywords, and before or
/// after them what [`travels`] to the `target`.
pub fn modifiers_like<'p>(
    program: &Program<'p>,
    model: Option<Node<'p>>,
    target: &str,
    keywords: impl IntoIterator<Item = Kind>,
) -> Vec<Code> {
    let stands_by_type = |it: Node<'p>| {
        let is_keyword = |other: Node<'p>| !other.is(Kind::Annotation);
        let all = || it.container().into_iter().flatten();
        program.annotates_type_only(it)
            || all().take(it.index()).any(is_keyword)
            || !all().any(is_keyword) && program.may_annotate(it, "TYPE_USE")
    };
    let carried = model.into_iter().flat_map(modifiers_of).filter(|&it| travels(program, it, target));
    let (after, before): (Vec<_>, Vec<_>) = carried.partition(|&it| stands_by_type(it));
    let keywords: Vec<Code> = keywords.into_iter().map(Code::of).collect();
    // A copy has the line break and the comments that follow the original, and a new one starts a method's first line.
    let keeps_layout = keywords.is_empty() && target == "METHOD";
    let code = |it: Node<'p>| match keeps_layout {
        true => Code::original(it),
        false => Code::of(Kind::Annotation)
            .with_optional(Field::Type, it.get(Field::Type).map(Code::original))
            .with_optional(Field::Elements, it.get(Field::Elements).map(Code::original)),
    };
    before.into_iter().map(code).chain(keywords).chain(after.into_iter().map(code)).collect()
}

/// A parameter that is given the value of a variable of the old program.
pub fn parameter_like<'p>(program: &Program<'p>, model: Option<Node<'p>>, type_: Code, name: &str) -> Code {
    Code::parameter(type_, name).with(Field::Modifiers, modifiers_like(program, model, "PARAMETER", None))
}

/// The variable or method of this very type that a value comes from or goes to, if that says that it may be `null`.
pub fn nullable_model<'p>(program: &Program<'p>, value: Node<'p>, type_: Type<'p>) -> Option<Node<'p>> {
    let source = program.referent(value).filter(|_| !value.kind().is_function()).and_then(Declaration::node);
    let destination = value.parent().and_then(|it| match it.kind() {
        Kind::Return => jump_target(it),
        kind => (kind == Kind::Declarator).then_some(it),
    });
    let declared_type = |model: Node<'p>| match program.method_of(model).filter(|_| model.is(Kind::Method)) {
        Some(method) => program.signature(method).result,
        None => program.type_of(model),
    };
    let mut models = source.into_iter().chain(destination);
    models.find(|&it| modifiers_of(it).any(says_nullable) && declared_type(it) == type_ && !program.is_non_null(value))
}

/// Lets the annotations of each declaration suit the type that the edits have given it.
pub(crate) fn follow_types(plan: &mut Plan<'_, '_>) {
    let nodes = plan.files().flat_map(|(_, file)| file.new_nodes());
    let types: Vec<NodeRef> =
        nodes.filter(|it| matches!(it.kind(), Kind::ArrayType | Kind::Primitive)).map(NodeRef::from).collect();
    for type_ in types {
        follow_type(plan, type_);
    }
    let copies = plan.files().flat_map(|(_, file)| file.new_nodes()).filter(|it| it.is(Kind::Annotation));
    let strays =
        copies.filter(|&it| is_cut_off(plan, it)).filter_map(|it| Some((it.reference(), it.container()?.reference())));
    for (annotation, list) in strays.collect::<Vec<_>>() {
        plan.insert(Place::Last(list), Code::Move(annotation));
    }
}

/// Whether a keyword has come between the copy of a type annotation and the type that it stood beside.
fn is_cut_off(plan: &Plan<'_, '_>, copy: Node<'_>) -> bool {
    let precedes_keyword =
        |it: Node<'_>| it.container().into_iter().flatten().skip(it.index()).any(|it| !it.is(Kind::Annotation));
    let old = plan.origin(copy).and_then(|it| plan.program().node(it));
    precedes_keyword(copy) && old.is_some_and(|old| !precedes_keyword(old) && plan.program().annotates_type_only(old))
}

/// `@Nullable T` becomes `byte @Nullable []`, and plain `int` or `void`.
fn follow_type(plan: &mut Plan<'_, '_>, type_: NodeRef) -> Option<()> {
    let (program, node) = (plan.program(), plan.node(type_)?);
    let former = program.node(plan.predecessor(node)?).filter(|&it| !is_array(it) && !it.same_syntax(node))?;
    let wrappers = node.ancestors().take_while(|&it| is_array(it)).count();
    let whole = std::iter::once(node).chain(node.ancestors()).nth(wrappers)?;
    let declaration = whole.parent().filter(|&it| whole.role() == Some(Field::Type) && it.is_attached())?;
    if brackets_after_name(declaration) + former.parent().map_or(0, brackets_after_name) > 0 {
        return None;
    }
    let chosen = |test: &dyn Fn(Node<'_>, bool) -> bool| -> Vec<NodeRef> {
        let is_type_only =
            |it| plan.origin(it).and_then(|it| program.node(it)).is_some_and(|it| program.annotates_type_only(it));
        declaration.list(Field::Modifiers).filter(|&it| test(it, is_type_only(it))).map(NodeRef::from).collect()
    };
    if node.is(Kind::ArrayType) {
        // The first brackets are those of the outermost array.
        let brackets = std::iter::successors(Some(whole), |it| it.get(Field::Element)).filter(|&it| is_array(it));
        let list = brackets.collect::<Vec<_>>().into_iter().rev().nth(wrappers)?.slot(Field::Modifiers)?.reference();
        for annotation in chosen(&|_, is_type_only| is_type_only) {
            plan.insert(Place::Last(list), Code::Move(annotation));
        }
    } else if wrappers == 0 {
        let is_void = Code::like(node) == Code::primitive(jrefactor_java::PrimitiveKeyword::Void);
        let is_idle = |it: Node<'_>, is_type_only| {
            is_nullness(it) || is_void && (is_type_only || lower_name(it).ends_with("returnvalue"))
        };
        chosen(&is_idle).into_iter().for_each(|annotation| plan.delete(annotation));
    }
    Some(())
}

fn is_array(written: Node<'_>) -> bool {
    matches!(written.kind(), Kind::ArrayType | Kind::VarargsType)
}

fn brackets_after_name(declaration: Node<'_>) -> usize {
    declaration.list(Field::Declarators).chain([declaration]).map(|it| it.list(Field::Dimensions).len()).sum()
}
