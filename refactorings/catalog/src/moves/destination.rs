//! The class that members move to, which `--create` makes first.

use jrefactor_java::{Code, Field, Kind, Location, Node, NodeRef};
use jrefactor_planning::steps::{names, new_types, ownership, packages};
use jrefactor_planning::{Meaning, Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, Visibility};

pub struct Destination<'p> {
    /// For a new class this is `Object`: like that, it has no members or initialisers to consider.
    pub class: Class<'p>,
    /// As messages have it.
    pub name: String,
    /// Its declaration in the draft.
    pub node: NodeRef,
    meaning: Meaning,
}

impl<'p> Destination<'p> {
    pub fn existing(program: &Program<'p>, class: Class<'p>, members: &[Declaration<'p>]) -> Planned<Self> {
        let declaration = Declaration::Class(class);
        let node = ownership::source_of(program, declaration, members.iter().find_map(|it| it.node()))?.reference();
        Ok(Destination { class, name: class.to_string(), node, meaning: declaration.into() })
    }

    /// A class that the plan has made.
    pub fn promised(program: &Program<'p>, name: &str, node: NodeRef, promise: Promise) -> Self {
        Destination { class: program.object_class(), name: name.to_owned(), node, meaning: promise.into() }
    }

    /// Makes a class in the source root of `root`, or else of the first member. A simple name puts it into that member's package.
    pub fn create(
        plan: &mut Plan<'_, 'p>,
        full_name: &str,
        root: Option<Node<'p>>,
        members: &[Declaration<'p>],
    ) -> Planned<Self> {
        let program = plan.program();
        let &first = members.first().ok_or_else(|| Problem::bad_request(ProblemCode::Usage, "name a member"))?;
        let at = ownership::source_of(program, first, None)?;
        let (package, name) = full_name.rsplit_once('.').unwrap_or((program.package_of(at), full_name));
        names::check_type_name(name)?;
        if full_name != name {
            names::check_package_name(package)?;
        }
        if full_name != name || root.is_some() {
            packages::check_destination(program, package, root.unwrap_or(at))?;
        }
        let full_name = if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") };
        if let Some(rival) = program.class_named(&full_name).filter(|it| !it.is_missing()) {
            let problem =
                Problem::refusal(ProblemCode::NameClash, at, format!("there is already a type `{full_name}`"));
            return Err(problem.and_maybe_at(rival.node(), "it is declared here").hint("leave out --create"));
        }
        let is_exported = |member: &Declaration<'p>| {
            member.modifiers().is_some_and(|it| it.visibility >= Visibility::Protected)
                && member.owner().is_some_and(new_types::is_exported)
        };
        let is_public = members.iter().any(is_exported) || package != program.package_of(at);
        let class = Code::of(Kind::Class).with(Field::Modifiers, Code::keywords(is_public.then_some(Kind::Public)));
        let promise = plan.promise();
        let class = plan.declaring(promise, class.with(Field::Name, name));
        let location =
            Location { beside: root.unwrap_or(at).file(), package: package.to_owned(), stem: name.to_owned() };
        let node = new_types::create_at(plan, location, class);
        Ok(Destination::promised(program, name, node, promise))
    }

    /// Its name as the receiver of a static member.
    pub fn receiver(&self, plan: &mut Plan<'_, 'p>) -> Code {
        let name = if self.class.node().is_some() { self.class.name() } else { self.name.as_str() };
        plan.denoting(self.meaning.clone(), Code::name(name))
    }
}
