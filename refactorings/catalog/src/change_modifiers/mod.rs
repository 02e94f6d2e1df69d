//! Changes the visibility of declarations, and adds or removes `final` and `static`.
//!
//! ```text
//! class Till { int rate; }    →    class Till { private final int rate; }
//! ```
//!
//! The shared check finds what would be out of reach, assigned, overridden or no longer constant, and keeps each call
//! on its overload. The hazards of its own:
//!
//! - A field that stops being a constant can be read before it is set, and initialises its class.
//! - Serialization finds its hooks by their modifiers.
//! - A final class takes part in fewer casts: see [`finality`].
//! - `static`: see [`classes`] and [`fields`].

mod classes;
pub(crate) mod fields;
mod finality;
mod offer;

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::serialization::is_serialization_hook;
use jrefactor_planning::steps::{declarators, hierarchy, modifiers, nesting, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Nesting, Program, Visibility};

use crate::options::VisibilityOption;
use crate::{Refactoring, Target, Targets};

/// Change the visibility of declarations, or add or remove `final` or `static`
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor change-modifiers Till.rate --visibility private --add final
  jrefactor change-modifiers Train.Car --add static")]
pub struct Options {
    /// Types, fields, methods, parameters or locals
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// The new visibility
    #[arg(long)]
    visibility: Option<VisibilityOption>,
    /// A modifier to add; `static` is for a member class or a final field
    #[arg(long, value_name = "MODIFIER", value_delimiter = ',')]
    add: Vec<Keyword>,
    /// A modifier to remove; `static` is for a member class
    #[arg(long, value_name = "MODIFIER", value_delimiter = ',')]
    remove: Vec<Keyword>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Keyword {
    Final,
    Static,
}

/// A declaration of the project.
#[derive(Clone, Copy)]
struct Subject<'p> {
    declaration: Declaration<'p>,
    node: Node<'p>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        if self.visibility.is_none() && self.add.is_empty() && self.remove.is_empty() {
            return Err(Problem::bad_request(ProblemCode::Usage, "give --visibility, --add or --remove"));
        }
        if self.add.iter().any(|it| self.remove.contains(it)) {
            return Err(Problem::bad_request(ProblemCode::Usage, "a modifier cannot be both added and removed"));
        }
        let declarations = targets.declarations(&self.targets)?;
        let all = declarations.into_iter().map(|it| Subject::of(plan.program(), it)).collect::<Planned<Vec<_>>>()?;
        if self.add.contains(&Keyword::Static) {
            let classes: Vec<Class<'p>> = all.iter().filter_map(|it| it.class()).collect();
            nesting::check_apart(plan.program(), &classes)?;
        }
        for &subject in &all {
            self.change(plan, subject, &all).unwrap_or_else(|problem| plan.report(problem));
        }
        match all.first() {
            Some(first) if plan.files().next().is_none() && !plan.is_refused() => {
                Err(Problem::refusal(ProblemCode::NoChange, first.node, "the modifiers are as asked already"))
            }
            _ => Ok(()),
        }
    }
}

impl Options {
    /// Whether a modifier is to be there, if the request speaks of it.
    fn wants(&self, keyword: Keyword) -> Option<bool> {
        self.add.contains(&keyword).then_some(true).or(self.remove.contains(&keyword).then_some(false))
    }

    fn change<'p>(&self, plan: &mut Plan<'_, 'p>, subject: Subject<'p>, all: &[Subject<'p>]) -> Planned {
        let program = plan.program();
        let present = subject.declaration.modifiers();
        let is_final = present.map_or(subject.holder().has_modifier(Kind::Final), |it| it.is_final);
        let to_final = self.wants(Keyword::Final).filter(|&it| it != is_final);
        let to_static = self.wants(Keyword::Static).filter(|&it| it != subject.declaration.is_static());
        let visibility =
            self.visibility.map(Visibility::from).filter(|&it| Some(it) != present.map(|it| it.visibility));
        if to_final.is_none() && to_static.is_none() && visibility.is_none() {
            return Ok(());
        }
        let holder = subject.own_holder(plan, all)?;
        if let Some(wanted) = visibility {
            plan.asked_visibility = Some(wanted);
            subject.set_visibility(plan, holder, wanted)?;
        }
        match to_final {
            Some(true) => subject.add_final(plan, holder),
            Some(false) => subject.remove_final(plan, holder)?,
            None => {}
        }
        match (to_static, subject.declaration) {
            (None, _) => Ok(()),
            (Some(true), Declaration::Class(class)) if class.nesting() == Nesting::Member => {
                nesting::make_static(plan, class, None);
                Ok(())
            }
            (Some(false), Declaration::Class(class)) => classes::make_inner(plan, class, subject.node),
            (Some(true), Declaration::Field(field)) if to_final.unwrap_or(is_final) => {
                fields::make_static(plan, field, subject.node, holder)
            }
            (Some(true), Declaration::Method(_)) => {
                Err(subject.misfit(program, "a member class or a final field").hint("use `convert to-static`"))
            }
            (Some(true), _) => Err(subject.misfit(program, "a member class or a final field")),
            (Some(false), _) => Err(subject.misfit(program, "a member class")),
        }
    }
}

impl<'p> Subject<'p> {
    fn of(program: &Program<'p>, declaration: Declaration<'p>) -> Planned<Self> {
        let wanted = "a type, field, method or variable that is written with modifiers of its own";
        if matches!(declaration, Declaration::Package(_) | Declaration::TypeParameter(_)) {
            return Err(Target::from(declaration).misfit(program, wanted));
        }
        let subject = Subject { declaration, node: ownership::source_of(program, declaration, None)? };
        let holder = subject.holder();
        let is_component = holder.is(Kind::Parameter) && holder.parent().is_some_and(|it| it.is(Kind::Record));
        let has_modifiers = holder.slot(Field::Modifiers).is_some() && !holder.is(Kind::EnumConstant) && !is_component;
        if has_modifiers { Ok(subject) } else { Err(subject.misfit(program, wanted)) }
    }

    fn class(self) -> Option<Class<'p>> {
        if let Declaration::Class(class) = self.declaration { Some(class) } else { None }
    }

    /// The node that has its modifiers.
    fn holder(self) -> Node<'p> {
        self.node.parent().filter(|_| self.node.is(Kind::Declarator)).unwrap_or(self.node)
    }

    /// The same in the draft, apart from the variables that are not among `all`.
    fn own_holder(self, plan: &mut Plan<'_, 'p>, all: &[Subject<'p>]) -> Planned<NodeRef> {
        let holder = self.holder();
        match holder.list(Field::Declarators).find(|&other| all.iter().all(|it| it.node != other)) {
            None => Ok(holder.into()),
            Some(other) if holder.is(Kind::ForVariables) => {
                let message = format!("`{}` shares the modifiers of `{}`", other.name(), self.node.name());
                Err(Problem::wrong_target(other, message).hint("name all variables of the loop"))
            }
            Some(_) => Ok(declarators::isolate(plan, self.node)),
        }
    }

    fn misfit(self, program: &Program<'p>, wanted: &str) -> Problem {
        Target::from(self.declaration).misfit(program, wanted)
    }

    fn refusal(self, program: &Program<'p>, code: ProblemCode, why: &str) -> Problem {
        Problem::refusal(code, self.node, format!("`{}` {why}", describe(program, self.declaration)))
    }

    fn check_is_no_hook(self, program: &Program<'p>) -> Planned {
        match is_serialization_hook(program, self.declaration, self.node.name()) {
            true => Err(self.refusal(program, ProblemCode::SerializationHook, "needs its modifiers for serialization")),
            false => Ok(()),
        }
    }

    fn set_visibility(self, plan: &mut Plan<'_, 'p>, holder: NodeRef, wanted: Visibility) -> Planned {
        let program = plan.program();
        let refuse = |why: &str| Err(self.refusal(program, ProblemCode::Visibility, why));
        let is_in_interface = self.declaration.owner().is_some_and(Class::is_interface);
        let is_secondary = |class: Class<'p>| {
            class.nesting() == Nesting::TopLevel && program.sources().file_stem(self.node.file()) != class.name()
        };
        match self.declaration {
            Declaration::Local(_) => return Err(self.misfit(program, "a type or member, so it has no visibility")),
            Declaration::Class(class) if wanted == Visibility::Public && is_secondary(class) => {
                let problem = self.refusal(program, ProblemCode::Visibility, "can be public only in its own file");
                return Err(problem.hint("give it one with `convert to-top-level`"));
            }
            Declaration::Method(method) if is_in_interface => match wanted {
                Visibility::Private if method.is_abstract() => return refuse("is abstract, so it cannot be private"),
                Visibility::Private => modifiers::remove(plan, holder, Kind::Default),
                Visibility::Public if method.is_static() => {}
                Visibility::Public => modifiers::add(plan, holder, Kind::Default),
                _ => return refuse("is a method of an interface, so it is public or private"),
            },
            _ if is_in_interface => return refuse("is in an interface, so it is public"),
            Declaration::Method(method) if !method.is_constructor() || wanted < method.visibility() => {
                self.check_is_no_hook(program)?;
            }
            Declaration::Field(field) if field.name() == "serialPersistentFields" => self.check_is_no_hook(program)?,
            _ => {}
        }
        if let Some(overrider) = self.overrider_cut_off(program, wanted) {
            let problem = self.refusal(program, ProblemCode::Visibility, "would no longer be overridden");
            return Err(problem.and_maybe_at(overrider.node(), "this overrides it"));
        }
        modifiers::set_visibility(plan, holder, wanted);
        Ok(())
    }

    fn overrider_cut_off(self, program: &Program<'p>, wanted: Visibility) -> Option<Method<'p>> {
        let Declaration::Method(method) = self.declaration else { return None };
        let is_cut_off = |other: Method<'p>| {
            wanted == Visibility::Private
                || (wanted == Visibility::Package && other.owner().package() != method.owner().package())
        };
        hierarchy::family(program, method)
            .into_iter()
            .find(|&it| it != method && is_cut_off(it) && program.overrides(it, method))
    }

    fn add_final(self, plan: &mut Plan<'_, 'p>, holder: NodeRef) {
        if let Some(class) = self.class() {
            finality::check_casts(plan, class);
        }
        modifiers::remove(plan, holder, Kind::NonSealed);
        modifiers::add(plan, holder, Kind::Final);
    }

    fn remove_final(self, plan: &mut Plan<'_, 'p>, holder: NodeRef) -> Planned {
        let (program, old) = (plan.program(), self.holder());
        let is_in_interface = old.is(Kind::Field) && self.declaration.owner().is_some_and(Class::is_interface);
        if !old.has_modifier(Kind::Final) || is_in_interface || old.is(Kind::Record) {
            return Err(self.refusal(program, ProblemCode::InvalidDeclaration, "is final without the keyword too"));
        }
        let promises_safety = old.list(Field::Modifiers).any(|it| modifiers::is_annotation(it, "SafeVarargs"));
        if promises_safety && !old.has_modifier(Kind::Static) && !old.has_modifier(Kind::Private) {
            return Err(self.refusal(program, ProblemCode::InvalidDeclaration, "must be final for `@SafeVarargs`"));
        }
        match self.declaration {
            Declaration::Field(field) => {
                self.check_is_no_hook(program)?;
                fields::check_loss_of_constant(plan, field, self.node);
            }
            Declaration::Class(class)
                if program.direct_superclasses(class).iter().any(|it| it.modifiers().is_sealed) =>
            {
                modifiers::add(plan, holder, Kind::NonSealed);
            }
            _ => {}
        }
        modifiers::remove(plan, holder, Kind::Final);
        Ok(())
    }
}
