//! Code that is reached from outside Java's own calls: by native code, the `java` launcher and `ServiceLoader`.

use jrefactor_java::Kind;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Declaration, Method, Program, Type, Visibility};

use crate::services::is_service_file;
use crate::{binary_name, classes_within};

pub fn problems(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let (program, mut problems) = (delta.old, Vec::new());
    for change in &delta.changes {
        let classes = change.lost().map(|lost| classes_within(program, lost)).unwrap_or_default();
        let within = classes.into_iter().flat_map(|class| program.declared_methods(class)).map(Declaration::Method);
        problems.extend(change.lost().into_iter().chain(within).filter_map(|lost| native_method(program, lost)));
        if let Some(Declaration::Method(method)) = change.old {
            problems.extend(entry_point(program, method).filter(|_| change.lost().is_some() || change.is_narrowed()));
            problems.extend(listed_service(snapshot, delta, change, method));
        }
    }
    problems
}

fn native_method<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<Problem> {
    let node = declaration.node().filter(|node| node.has_modifier(Kind::Native))?;
    let message = format!("native code implements `{}` under its present name", describe(program, declaration));
    Some(Problem::risk(ProblemCode::NativeMethod, node, message))
}

/// A method that the `java` launcher starts (JLS 12.1.4).
fn entry_point<'p>(program: &Program<'p>, method: Method<'p>) -> Option<Problem> {
    let node = method.node().filter(|_| method.name() == "main")?;
    let signature = program.signature(method);
    let takes_strings =
        matches!(signature.parameters, [only] if only.component().is_some_and(|it| it.is_lang("String")));
    let is_classic = takes_strings && method.is_static() && method.visibility() == Visibility::Public;
    let is_relaxed = (takes_strings || signature.parameters.is_empty())
        && method.visibility() > Visibility::Private
        && (node.parent().is_some_and(|it| it.is(Kind::Unit))
            || program.sources().release(node.file()).is_some_and(|it| it >= 25));
    let message = "the `java` launcher finds `main` by its class and signature";
    (signature.result == Type::Void && (is_classic || is_relaxed))
        .then(|| Problem::risk(ProblemCode::EntryPoint, node, message))
}

/// Outside modules, `ServiceLoader` calls the plain constructor of each class that a file lists.
fn listed_service<'o>(
    snapshot: &Snapshot,
    delta: &Delta<'_, 'o, '_>,
    change: &Change<'o, '_>,
    method: Method<'o>,
) -> Option<Problem> {
    let is_plain = method.is_constructor() && delta.old.signature(method).parameters.is_empty();
    let class = binary_name(method.owner()).filter(|_| is_plain && (change.is_retyped || change.is_narrowed()))?;
    let lists_it = |text: &str| text.lines().any(|line| line.split('#').next().map(str::trim) == Some(&class));
    let mut files = snapshot.other_files().filter(|&file| is_service_file(snapshot.path(file)));
    let file = snapshot.shown_path(files.find(|&file| snapshot.text(file).is_ok_and(lists_it))?);
    let message = format!("{file} lists `{class}`, so it needs a public constructor without parameters");
    Some(Problem::risk(ProblemCode::ServiceProvider, method.node()?, message))
}
