//! What a rename takes along only if it is asked to.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{hierarchy, overriding, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::{Declaration, Program, formal_parameters};
use rustc_hash::FxHashSet;

use super::{accessors, package};
use crate::{Subject, Targets};

#[derive(Clone, Debug, PartialEq, clap::Args)]
pub(super) struct Followers {
    /// For a field: also its getter, setter and wither, and the parameters that set it and bear its name
    #[arg(long, conflicts_with_all = ["subpackages", "overriders"])]
    accessors: bool,
    /// For a package: also every package below it
    #[arg(long, conflicts_with = "overriders")]
    subpackages: bool,
    /// For a parameter: also that of each overriding method, where it has the same name
    #[arg(long)]
    overriders: bool,
    /// Also the old name in the comments of the files that change, and its full name in any string
    #[arg(long)]
    text: bool,
}

impl super::Options {
    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject {
            targets: std::slice::from_ref(&self.target),
            new_name: Some(&self.new_name),
            has_subpackages: self.followers.subpackages,
            ..Subject::default()
        }
    }
}

impl Followers {
    /// Finds the target, which must be of the kind that the options are for.
    pub fn target<'p>(&self, targets: &dyn Targets<'p>, text: &str) -> Planned<Declaration<'p>> {
        let program = targets.program();
        let lack = |found: Declaration<'p>| match found {
            _ if self.accessors => {
                accessors::field_of(program, found).is_none().then_some("a field, as --accessors needs")
            }
            Declaration::Package(_) if self.subpackages => None,
            _ if self.subpackages => Some("a package, as --subpackages needs"),
            Declaration::Local(node) if node.parent().is_some_and(|it| it.is(Kind::Method)) => None,
            _ => self.overriders.then_some("a parameter of a method, as --overriders needs"),
        };
        let is_kind = |found: Declaration<'p>| lack(found).is_none();
        let target = targets.target_preferring(text, &is_kind)?;
        lack(target.declaration).map_or(Ok(target.declaration), |wanted| Err(target.misfit(program, wanted)))
    }

    /// Renames the target and what follows it.
    pub fn rename<'p>(&self, plan: &mut Plan<'_, 'p>, target: Declaration<'p>, name: &str) -> Planned {
        if let Declaration::Package(package) = target {
            return self.rename_package(plan, package, name);
        }
        super::rename(plan, target, name)?;
        let mut others = accessors::with_new_names(plan.program(), target, name);
        if !self.accessors {
            note_accessors(plan, &std::mem::take(&mut others));
        }
        if let Some(parameter) = target.node().filter(|_| self.overriders) {
            let namesakes = in_overriders(plan.program(), parameter);
            others.extend(namesakes.into_iter().map(|it| (Declaration::Local(it), name.to_owned())));
        }
        if self.text {
            let others = others.iter().map(|(other, name)| (*other, name.as_str()));
            reword(plan, others.chain([(target, name)]));
        }
        others.iter().try_for_each(|(other, name)| super::rename(plan, *other, name))
    }

    fn rename_package<'p>(&self, plan: &mut Plan<'_, 'p>, package: &'p str, name: &str) -> Planned {
        let (below, lines): (Vec<&'p str>, Vec<Node<'p>>) =
            package::subpackages(plan.program(), package).into_iter().unzip();
        package::rename(plan, package, name, if self.subpackages { &below[..] } else { &[] })?;
        if self.text {
            plan.reword(package, name);
            below.iter().filter(|_| !self.subpackages).for_each(|staying| plan.reword(staying, staying));
        }
        if !self.subpackages && !below.is_empty() {
            let message = format!("the packages below `{package}` keep their names: `{}`", below.join("`, `"));
            let warning = Problem::new(Severity::Warning, ProblemCode::OccurrenceLeft, message);
            plan.report(lines.into_iter().fold(warning, Problem::at).hint("--subpackages renames them too"));
        }
        Ok(())
    }
}

/// Gives each old name its new one in comments.
fn reword<'p, 'n>(plan: &mut Plan<'_, 'p>, renamed: impl Iterator<Item = (Declaration<'p>, &'n str)>) {
    let mut seen = FxHashSet::default();
    for (declaration, new) in renamed {
        let old = match declaration {
            Declaration::Method(method) if method.is_constructor() => method.owner().name(),
            _ => declaration.name(),
        };
        if seen.insert(old) {
            plan.reword(old, new);
        }
    }
}

fn note_accessors<'p>(plan: &mut Plan<'_, 'p>, accessors: &[(Declaration<'p>, String)]) {
    if accessors.is_empty() {
        return;
    }
    let message = "--accessors would also rename the accessors and parameters that are named after the field";
    let note = Problem::new(Severity::Note, ProblemCode::OccurrenceLeft, message);
    let program = plan.program();
    let add = |note: Problem, (it, _): &(Declaration<'p>, String)| {
        note.and_maybe_at(it.node(), format!("`{}` keeps its name", describe(program, *it)))
    };
    plan.report(accessors.iter().fold(note, add));
}

/// The parameters of overriding methods that have the place and the name of this one.
fn in_overriders<'p>(program: &Program<'p>, parameter: Node<'p>) -> Vec<Node<'p>> {
    let method = parameter.parent().and_then(|it| program.method_of(it));
    let Some(method) = method.filter(|&it| hierarchy::is_virtual(it)) else { return Vec::new() };
    let position = method.node().and_then(|it| formal_parameters(it).position(|it| it == parameter));
    let mut seen = FxHashSet::from_iter([method.node()]);
    let classes = hierarchy::subclasses(program, &[method.owner()]);
    let overriders = classes.into_iter().filter_map(|class| overriding::override_in(program, class, method));
    overriders
        .filter(|&it| seen.insert(it.node()))
        .filter_map(|it| {
            formal_parameters(ownership::source_of(program, Declaration::Method(it), None).ok()?).nth(position?)
        })
        .filter(|it| it.name() == parameter.name())
        .collect()
}
