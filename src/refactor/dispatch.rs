//! Hands a request, with its targets found, to the refactoring that does it.

use jrefactor_catalog::steps::names::describe;
use jrefactor_catalog::{self as catalog, Plan, Planned};
use jrefactor_java::{Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Nesting, formal_parameters, head_name};

use super::old_names::OldName;
use super::stored_names::binary_name;
use super::target::{Finder, Target};
use crate::problem::{Failure, with_slashes};
use crate::project::Project;
use crate::request::{Extraction, MemberList, Refactoring, Visibility};

/// Fills the plan, and returns the names that it takes away.
pub(super) fn plan<'p>(
    project: &'p Project,
    plan: &mut Plan<'_, 'p>,
    request: &Refactoring,
) -> Result<Vec<OldName>, Failure> {
    let mut dispatcher =
        Dispatcher { finder: Finder { project, program: plan.program() }, plan, old_names: Vec::new() };
    if let Err(problem) = dispatcher.refactoring(request)? {
        dispatcher.plan.report(problem);
    }
    Ok(dispatcher.old_names)
}

struct Dispatcher<'d, 'a, 'p> {
    finder: Finder<'a, 'p>,
    plan: &'d mut Plan<'a, 'p>,
    old_names: Vec<OldName>,
}

impl<'p> Dispatcher<'_, '_, 'p> {
    fn refactoring(&mut self, request: &Refactoring) -> Result<Planned, Failure> {
        let finder = self.finder;
        Ok(match request {
            Refactoring::Rename { target, new_name } => {
                let declaration = finder.target(target)?.declaration;
                self.old_names.extend(OldName::of(declaration));
                catalog::rename::rename(self.plan, declaration, new_name)
            }
            Refactoring::PushDown { members, into, keep_abstract } => {
                let members = finder.declarations(members)?;
                let owner = members.first().and_then(|member| member.owner());
                let is_below = |class: Class<'p>| owner.is_some_and(|owner| finder.program.is_subclass(class, owner));
                let into =
                    into.iter().map(|name| finder.class_preferring(name, is_below)).collect::<Result<Vec<_>, _>>()?;
                catalog::push_down::push_down(self.plan, &members, &into, *keep_abstract)
            }
            Refactoring::PullUp { members, to, as_abstract } => {
                let members = finder.declarations(members)?;
                let owner = members.first().and_then(|member| member.owner());
                let to = to.as_ref().map(|name| finder.supertype(name, owner)).transpose()?;
                catalog::pull_up::pull_up(self.plan, &members, to, *as_abstract)
            }
            Refactoring::Extract(extraction) => self.extraction(extraction)?,
            Refactoring::Inline { target, keep } => self.inline(finder.target(target)?, *keep),
            Refactoring::Move { targets, to } => self.move_to(&finder.declarations(targets)?, to)?,
            Refactoring::ChangeSignature { method, params, name, returns, visibility } => {
                let (parameters, name, result) = (params.as_deref(), name.as_deref(), returns.as_deref());
                let request =
                    catalog::change_signature::Request { parameters, name, result, visibility: visibility.map(access) };
                self.change_signature(
                    finder.target_preferring(method, |found| matches!(found, Declaration::Method(_)))?,
                    &request,
                )
            }
            Refactoring::EncapsulateField { field, getter, setter } => {
                let target = finder.target_preferring(field, |found| matches!(found, Declaration::Field(_)))?;
                let Declaration::Field(field) = target.declaration else { return Ok(self.misfit(target, "a field")) };
                catalog::encapsulate_field::encapsulate_field(self.plan, field, getter.as_deref(), setter.as_deref())
            }
        })
    }

    fn extraction(&mut self, extraction: &Extraction) -> Result<Planned, Failure> {
        let finder = self.finder;
        let members_of = |class: Option<&Class<'p>>, list: &Option<MemberList>| {
            list.as_ref().zip(class).map(|(list, &class)| finder.members_of(class, &list.0)).transpose()
        };
        Ok(match extraction {
            Extraction::Method { selection, name, all } => {
                catalog::extract_method::extract_method(self.plan, &finder.selection(selection)?, name, *all)
            }
            Extraction::Variable { selection, name, all, is_final } => catalog::extract_variable::extract_variable(
                self.plan,
                &finder.selection(selection)?,
                name,
                *all,
                *is_final,
            ),
            Extraction::Constant { selection, name, all } => {
                catalog::extract_constant::extract_constant(self.plan, &finder.selection(selection)?, name, *all)
            }
            Extraction::Interface { target, name, members } => {
                let class = finder.class(target)?;
                catalog::extract_interface::extract_interface(
                    self.plan,
                    class,
                    name,
                    members_of(Some(&class), members)?.as_deref(),
                )
            }
            Extraction::Superclass { targets, name, members } => {
                let classes = targets.iter().map(|target| finder.class(target)).collect::<Result<Vec<_>, _>>()?;
                catalog::extract_superclass::extract_superclass(
                    self.plan,
                    &classes,
                    name,
                    members_of(classes.first(), members)?.as_deref(),
                )
            }
        })
    }

    fn inline(&mut self, target: Target<'p>, keep: bool) -> Planned {
        match target.declaration {
            Declaration::Local(variable) => catalog::inline_local::inline_local(self.plan, variable, keep),
            Declaration::Field(field) => {
                catalog::inline_constant::inline_constant(self.plan, field, target.reference, keep)
            }
            Declaration::Method(method) => {
                catalog::inline_method::inline_method(self.plan, method, target.reference, keep)
            }
            _ => self.misfit(target, "a local variable, a constant or a method"),
        }
    }

    fn move_to(&mut self, targets: &[Declaration<'p>], destination: &str) -> Result<Planned, Failure> {
        let top_level = |target: &Declaration<'p>| match *target {
            Declaration::Class(class) if class.nesting() == Nesting::TopLevel => Some(class),
            _ => None,
        };
        if let Some(classes) = targets.iter().map(top_level).collect::<Option<Vec<Class<'p>>>>() {
            self.old_names.extend(classes.iter().copied().filter_map(OldName::qualified));
            return Ok(catalog::move_types::move_types(
                self.plan,
                &classes,
                destination.strip_prefix("package:").unwrap_or(destination),
            ));
        }
        Ok(match (targets, targets.iter().find(|target| !target.is_static() || target.owner().is_none())) {
            (&[Declaration::Method(method)], Some(_)) => {
                catalog::move_instance_method::move_instance_method(self.plan, method, destination)
            }
            (_, Some(&declaration)) => self.misfit(
                Target { declaration, reference: None },
                "one of several top-level types, one of several static members, or a single instance method",
            ),
            (_, None) => {
                let is_parameter = |node: Node<'p>| formal_parameters(node).any(|it| it.name() == destination);
                let in_library = || self.finder.program.class_named(destination).filter(|class| !class.is_missing());
                match (self.finder.class(destination).or_else(|failure| in_library().ok_or(failure)), targets) {
                    (Ok(class), _) => catalog::move_static_members::move_static_members(self.plan, targets, class),
                    (Err(_), &[declaration]) if declaration.node().is_some_and(is_parameter) => self.misfit(
                        Target { declaration, reference: None },
                        "an instance method, so it moves to a type and not to a parameter",
                    ),
                    (Err(failure), _) => return Err(failure),
                }
            }
        })
    }

    fn change_signature(&mut self, target: Target<'p>, request: &catalog::change_signature::Request<'_>) -> Planned {
        // The name in `new Car(..)` refers to the class, but here it means the constructor.
        let creation = target.reference.and_then(|name| {
            name.ancestors()
                .find(|node| node.is(Kind::New) && node.get(jrefactor_java::Field::Type).map(head_name) == Some(name))
        });
        let declaration =
            creation.and_then(|creation| self.finder.program.referent(creation)).unwrap_or(target.declaration);
        let Declaration::Method(method) = declaration else { return self.misfit(target, "a method or constructor") };
        self.old_names.extend(OldName::of(declaration).filter(|_| request.name.is_some()));
        let gains_parameters = request.parameters.is_some_and(|list| !list.trim().is_empty());
        if gains_parameters || request.visibility.is_some_and(|it| it != access(Visibility::Public)) {
            self.listed_service(method).into_iter().for_each(|problem| self.plan.report(problem));
        }
        catalog::change_signature::change_signature(self.plan, method, request)
    }

    /// Outside modules, `ServiceLoader` calls the plain constructor of each class that a file lists.
    fn listed_service(&self, method: Method<'p>) -> Option<catalog::Problem> {
        let is_plain = method.is_constructor() && self.finder.program.signature(method).parameters.is_empty();
        let class = binary_name(method.owner()).filter(|_| is_plain)?;
        let file = with_slashes(self.finder.project.service_file_listing(&class)?);
        let message = format!("{file} lists `{class}`, so it needs a public constructor without parameters");
        Some(catalog::Problem::risk(ProblemCode::ServiceProvider, method.node()?, message))
    }

    fn misfit(&self, target: Target<'p>, wanted: &str) -> Planned {
        let message = format!("`{}` is not {wanted}", describe(self.finder.program, target.declaration));
        let problem = catalog::Problem {
            severity: catalog::Severity::Refusal,
            ..catalog::Problem::bad_request(ProblemCode::WrongTarget, message)
        };
        Err(problem.and_maybe_at(target.reference.or(target.declaration.node()), ""))
    }
}

fn access(visibility: Visibility) -> jrefactor_semantics::Visibility {
    match visibility {
        Visibility::Public => jrefactor_semantics::Visibility::Public,
        Visibility::Protected => jrefactor_semantics::Visibility::Protected,
        Visibility::Package => jrefactor_semantics::Visibility::Package,
        Visibility::Private => jrefactor_semantics::Visibility::Private,
    }
}
