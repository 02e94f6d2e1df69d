//! Turns a class of final fields into a record.
//!
//! ```java
//! final class Pixel { final int x; Pixel(int x) { this.x = x; } int getX() { return x; } }   →   record Pixel(int x) {}
//! ```
//!
//! The hazards:
//!
//! - A record has its own `equals`, `hashCode` and `toString`, and is serialized in its own way.
//! - It is final and static, and extends nothing.
//! - Its components have the order of the constructor's parameters, which need not be that of the fields.
//! - An accessor `x()` may override a method, or be one that does something else.

mod accessors;
mod constructor;
mod inherited;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::ownership::source_of;
use jrefactor_planning::steps::serialization::{is_serializable, is_serialization_hook};
use jrefactor_planning::steps::{declarators, hierarchy, modifiers, written_type};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Program};

use self::constructor::Canonical;
use crate::change_modifiers::fields;
use crate::{Refactoring, Targets};

/// The first release of Java that has records.
const RELEASE: u32 = 16;

/// Turn a class of final fields into a record
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-record Pixel")]
pub struct Options {
    /// A name, or a place such as src/Pixel.java:3:13
    #[arg(value_name = "TYPE")]
    class: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let (program, class) = (plan.program(), targets.class(&self.class)?);
        let node = source_of(program, Declaration::Class(class), None)?;
        check_header(plan, class, node)?;
        check_members(plan, class, node)?;
        check_behaviour(plan, class, node);
        inherited::write_out(plan, node);
        share_initialized_fields(plan, class)?;
        let canonical = Canonical::of(program, class, node)?;
        let components = canonical.components.iter().map(|it| component(plan, it)).collect::<Vec<Code>>();
        let getters: Vec<_> = canonical.components.iter().map(|it| accessors::adopt(plan, it.field)).collect();
        let is_compact = canonical.rewrite(plan)?;
        let record = replace_header(plan, node, components);
        let parameters: Vec<NodeRef> =
            plan.node(record).into_iter().flat_map(|it| it.list(Field::Parameters)).map(NodeRef::from).collect();
        for ((parameter, component), getters) in parameters.into_iter().zip(&canonical.components).zip(getters) {
            let replaced = getters.into_iter().chain(is_compact.then_some(component.parameter));
            replaced.for_each(|old| plan.stand_in(parameter, old));
            declarators::delete(plan, component.declarator);
        }
        Ok(())
    }
}

/// A field, and the constructor's parameter that gives it its value.
struct Component<'p> {
    field: ClassField<'p>,
    declarator: Node<'p>,
    parameter: Node<'p>,
}

/// The instance fields that have an initialiser, and those that the constructors set.
fn instance_fields<'p>(program: &Program<'p>, class: Class<'p>) -> (Vec<ClassField<'p>>, Vec<ClassField<'p>>) {
    let fields = program.declared_fields(class).iter().copied().filter(|it| !it.is_static());
    fields.partition(|it| it.node().is_some_and(|it| it.get(Field::Initializer).is_some()))
}

/// A field with an initialiser is no component, so it must do as a static one.
fn share_initialized_fields<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>) -> Planned {
    for field in instance_fields(plan.program(), class).0 {
        let Some(declarator) = field.node() else { continue };
        let holder = declarators::isolate(plan, declarator);
        if !plan.succeeds(|plan| fields::make_static(plan, field, declarator, holder)) {
            let message =
                format!("a record has no field but its components, and objects cannot share `{}`", field.name());
            return Err(Problem::wrong_target(declarator, message).hint("let the constructor take it first"));
        }
    }
    Ok(())
}

fn check_header<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, node: Node<'p>) -> Planned {
    let program = plan.program();
    let misfit = |why: &str| Err(Problem::wrong_target(node, format!("`{class}` cannot be a record: {why}")));
    if !node.is(Kind::Class) {
        return misfit("it is not a plain class");
    }
    if class.modifiers().is_abstract || class.modifiers().is_sealed {
        return misfit("it is meant to be extended");
    }
    if node.get(Field::Superclass).is_some_and(|it| !program.type_of(it).is_lang("Object")) {
        return misfit("it extends a class");
    }
    if let Some(heir) = hierarchy::subclasses(program, &[class]).into_iter().find_map(Class::node) {
        return misfit("it has a subclass").map_err(|problem| problem.and_at(heir, "this extends it"));
    }
    if class.is_inner_member() && is_tied_to_outer(program, class) {
        return misfit("it is an inner class").map_err(|it| it.hint("`change-modifiers --add static` can change that"));
    }
    match program.sources().release(node.file()) {
        Some(release) if release < RELEASE => {
            return misfit(&format!("that takes Java {RELEASE}, and this is Java {release}"));
        }
        Some(_) => {}
        None => {
            let message = format!("a record takes Java {RELEASE}, and the release of this file is not known");
            plan.report(Problem::warning(ProblemCode::UnknownRelease, node, message).hint("give it with --release"));
        }
    }
    Ok(())
}

/// Whether the uses of an inner class give it an outer instance or type arguments. What its own code needs, the check finds.
fn is_tied_to_outer<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let constructors: Vec<_> = program.constructors(class).iter().copied().map(Declaration::Method).collect();
    program.this_type(class).as_class_type().is_some_and(|it| it.outer.is_some())
        || uses::find(program, &constructors).code.iter().any(|it| it.get(Field::Outer).is_some())
}

fn check_members<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, node: Node<'p>) -> Planned {
    let program = plan.program();
    let mut methods = program.declared_methods(class).chain(program.constructors(class).iter().copied());
    if let Some(generated) = methods.find_map(|it| Declaration::Method(it).generated()) {
        let problem =
            Problem::refusal(ProblemCode::Lombok, generated.source, format!("Lombok writes members of `{class}`"));
        return Err(problem.hint("write them out first"));
    }
    for member in node.list(Field::Members).filter(|it| !it.has_modifier(Kind::Static) || it.has_modifier(Kind::Native))
    {
        let lacks = match member.kind() {
            Kind::Field if !member.has_modifier(Kind::Final) => "field that is not final",
            Kind::Initializer => "instance initialiser",
            Kind::Method if member.has_modifier(Kind::Native) => "native method",
            _ => continue,
        };
        return Err(Problem::wrong_target(member, format!("a record has no {lacks}")));
    }
    Ok(())
}

/// Reports what the language would do differently for a record.
fn check_behaviour<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, node: Node<'p>) {
    let program = plan.program();
    let is_inherited = |name: &&str| {
        let mut methods = program.declared_methods_named(program.object_class(), name).iter();
        methods.any(|&it| program.implementation(class, it) == Some(it))
    };
    let missing: Vec<&str> = ["equals", "hashCode", "toString"].into_iter().filter(is_inherited).collect();
    if !missing.is_empty() {
        let message = format!("as a record, `{class}` would have another `{}`", missing.join("`, `"));
        let problem = Problem::risk(ProblemCode::ObjectMethods, node, message);
        plan.report(problem.hint("a record goes by its components; if that is wanted, pass --allow object-methods"));
    }
    let fields = program.declared_fields(class).iter().copied().map(Declaration::Field);
    let members = fields.chain(program.declared_methods(class).map(Declaration::Method));
    let is_ignored = |it: &Declaration<'p>| {
        let is_transient = it.node().and_then(Node::parent).is_some_and(|it| it.has_modifier(Kind::Transient));
        let is_kept = matches!(it.name(), "readResolve" | "writeReplace" | "serialVersionUID");
        is_transient || it.name() == "readExternal" || !is_kept && is_serialization_hook(program, *it, it.name())
    };
    for hook in members.filter(|_| is_serializable(program, class)).filter(is_ignored).filter_map(Declaration::node) {
        let message = "a record is serialized by its components alone, whatever this says";
        plan.report(Problem::risk(ProblemCode::SerializationHook, hook, message));
    }
}

fn component<'p>(plan: &mut Plan<'_, 'p>, component: &Component<'p>) -> Code {
    let Component { declarator, parameter, .. } = *component;
    let modifiers = declarator.parent().into_iter().flat_map(|it| it.list(Field::Modifiers));
    let type_ = match written_type::is_variable_arity(parameter) {
        true => parameter.get(Field::Type).map(Code::original),
        false => declarators::written_type(declarator),
    };
    let code = Code::of(Kind::Parameter)
        .with(Field::Modifiers, Code::list(modifiers.filter(|it| it.is(Kind::Annotation)).map(Code::original)))
        .with_optional(Field::Type, type_)
        .with_optional(Field::Name, declarator.get(Field::Name).map(Code::original));
    plan.standing_for(declarator, code)
}

fn replace_header<'p>(plan: &mut Plan<'_, 'p>, class: Node<'p>, components: Vec<Code>) -> NodeRef {
    for implied in [Kind::Final, Kind::Static, Kind::NonSealed] {
        modifiers::remove(plan, class, implied);
    }
    let kept = [Field::Doc, Field::Modifiers, Field::Name, Field::TypeParameters, Field::Interfaces, Field::Members];
    let record = Code::of(Kind::Record).with(Field::Parameters, components);
    let record =
        kept.into_iter().fold(record, |code, field| code.with_optional(field, class.get(field).map(Code::moved)));
    let record = plan.standing_for(class, record);
    plan.replace(class, record)
}
