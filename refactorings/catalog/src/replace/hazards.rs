//! Why a match cannot be replaced, apart from effects and from what the check finds.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::patterns::{Hole, Match, Sort, parts_of, plain_name};
use jrefactor_semantics::{Declaration, Program, head_name};

use super::rewrite::Rewrite;

pub fn of<'p>(program: &Program<'p>, rewrite: &Rewrite<'_>, found: &Match<'p>) -> Option<String> {
    let site = found.code[0];
    if rewrite.replacement.sort == Sort::Statements && site.parent().is_some_and(|it| it.is(Kind::AnnotationValue)) {
        return Some("another annotation needs it as its value".to_owned());
    }
    if let Some(hole) = rewrite.new_places().find(|&hole| !fits(program, rewrite, found, hole)) {
        return Some(format!("what `{}` holds could not stand where the replacement has it", hole.name));
    }
    if let Some(hole) = rewrite.new_places().find(|&hole| loses_its_object(program, rewrite, found, hole)) {
        return Some(format!("`{}` uses the object of a class that the replacement does not have", hole.name));
    }
    calls_itself(program, rewrite, found).then(|| "the method that it is in would call itself".to_owned())
}

/// Whether the syntax allows a hole's code at a place of the replacement.
fn fits<'p>(program: &Program<'p>, rewrite: &Rewrite<'_>, found: &Match<'p>, hole: Hole<'_>) -> bool {
    let model = rewrite.model(hole);
    let source = model.or_else(|| Some(rewrite.places(hole.name).next()?.node));
    let is_root = hole.node == rewrite.replacement.root();
    let place = if is_root { place_of(found.code[0]) } else { place_of(hole.node) };
    source.into_iter().flat_map(|part| found.code_of(part)).all(|&code| match model {
        Some(_) => may_stand_at(program, code, place),
        None => {
            let is_class = || matches!(program.referent(head_name(code)), Some(Declaration::Class(_)));
            matches!(code.kind(), Kind::Text | Kind::Name | Kind::TypeName) || (!hole.node.is(Kind::Text) && is_class())
        }
    })
}

fn place_of(node: Node<'_>) -> Option<(Kind, Field)> {
    node.place().map(|(parent, role)| (parent.kind(), role))
}

/// The abstract syntax counts some things as expressions or types that have only a few places in Java.
fn may_stand_at<'p>(program: &Program<'p>, code: Node<'p>, place: Option<(Kind, Field)>) -> bool {
    use Kind::{Annotation, ArrayInitializer, ArrayType, ElementValue, New, Parameterized, Primitive, Super, This};
    let Some((parent, role)) = place.filter(|_| place != place_of(code)) else { return true };
    let needs_name = matches!(parent, Annotation | This | Super) || role == Field::Base;
    let needs_class =
        needs_name || role == Field::Qualifier || matches!((parent, role), (New | Kind::RecordPattern, Field::Type));
    match code.kind() {
        Super => role == Field::Receiver,
        ArrayInitializer => role == Field::Initializer || matches!(parent, ElementValue | ArrayInitializer),
        Kind::AnnotationValue => matches!(parent, ElementValue | ArrayInitializer),
        Kind::LocalVariables | Kind::LocalType => parent != Kind::Labeled,
        Kind::TypeReceiver | Kind::LambdaBlock | Kind::VarargsType | Kind::UnionType | Kind::IntersectionType => false,
        Kind::Wildcard | Kind::ExtendsWildcard | Kind::SuperWildcard => false,
        Kind::TypeName if program.is_var(code) => {
            matches!(parent, Kind::LocalVariables | Kind::ForVariables | Kind::ResourceVariable)
        }
        Primitive => !needs_class && role != Field::TypeArguments,
        ArrayType => !needs_class && parent != Kind::NewArray,
        Parameterized => !needs_name && code.list(Field::TypeArguments).len() > 0,
        _ => true,
    }
}

/// Whether a hole leaves an anonymous class of the pattern although it uses that class's `this`.
fn loses_its_object<'p>(program: &Program<'p>, rewrite: &Rewrite<'_>, found: &Match<'p>, hole: Hole<'_>) -> bool {
    let classes_around = |part: Node<'_>| part.ancestors().filter(|it| it.role() == Some(Field::Members)).count();
    let Some(old) = rewrite.places(hole.name).find(|old| classes_around(old.node) > classes_around(hole.node)) else {
        return false;
    };
    let uses_it = |code: &Node<'p>| {
        let own = program.enclosing_class(*code);
        code.descendants().any(|node| match program.resolve(node) {
            Some(Ok(binding)) if matches!(node.kind(), Kind::This | Kind::Super) => {
                Some(binding.declaration) == own.map(Declaration::Class)
            }
            Some(Ok(binding)) => binding.through == own && !binding.declaration.is_static(),
            _ => false,
        })
    };
    found.code_of(old.node).iter().any(uses_it)
}

/// Whether the replacement has a call that looks like one of the method around the match, which the match has not.
fn calls_itself<'p>(program: &Program<'p>, rewrite: &Rewrite<'_>, found: &Match<'p>) -> bool {
    let member = found.code[0].ancestors().find(|it| it.kind().is_member());
    let Some(method) = member.filter(|it| it.is(Kind::Method)).and_then(|it| program.method_of(it)) else {
        return false;
    };
    let code_of = |part: Node<'_>| {
        let place = Hole::at(part).and_then(|hole| rewrite.places(hole.name).next());
        place.map(|place| found.code_of(place.node))
    };
    let is_own = |receiver: Node<'_>| match code_of(receiver) {
        Some(code) => code.iter().all(|it| it.is(Kind::This)),
        None => {
            let is_owner = |name: String| {
                method.owner().qualified_name().is_some_and(|it| format!(".{it}").ends_with(&format!(".{name}")))
            };
            receiver.is(Kind::This) || plain_name(receiver).is_some_and(is_owner)
        }
    };
    let is_like_it = |call: Node<'_>| {
        let arguments: usize = call.list(Field::Arguments).map(|it| code_of(it).map_or(1, <[_]>::len)).sum();
        call.is(Kind::Call)
            && call.name() == method.name()
            && (arguments == program.signature(method).parameters.len() || method.is_variable_arity())
            && call.get(Field::Receiver).is_none_or(is_own)
    };
    let is_recursion =
        |code: &Node<'p>| code.is(Kind::Call) && program.referent(*code) == Some(Declaration::Method(method));
    parts_of(rewrite.replacement.root()).any(is_like_it)
        && !parts_of(rewrite.pattern.root())
            .filter(|it| it.is(Kind::Call))
            .flat_map(|it| found.code_of(it))
            .any(is_recursion)
}
