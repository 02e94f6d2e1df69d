//! Values that a class comes to get through its constructors.
//!
//! An outer instance or a captured variable is there before anything runs, and a field only once a constructor has set
//! it. So the initialisers that need a value move into the constructors, and with them those that must come later.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, constructor_call, formal_parameters};

use super::{constructors, early_reads};
use crate::plan::{Plan, Promise};
use crate::problem::Problem;
use crate::steps::construction::{self, Construction};
use crate::steps::parameter_docs::{self, Documented};
use crate::steps::{annotations, hierarchy, initializers, members, variable_names};

pub struct Value<'p> {
    pub name: String,
    pub type_: Code,
    /// The variable that it is taken from.
    pub model: Option<Node<'p>>,
    /// The places of the old class that need it.
    pub reads: Vec<Node<'p>>,
    /// Whether it gets a field even if only the constructors need it.
    pub is_kept: bool,
}

/// Where the new parameters go among the old.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    First,
    Last,
}

struct Slot<'p> {
    value: Value<'p>,
    field: Promise,
    parameter: Promise,
    parameter_name: String,
}

pub struct Handover<'p> {
    class: Class<'p>,
    slots: Vec<Slot<'p>>,
    position: Position,
    /// The `Declarator`s and blocks whose code moves into the constructors.
    postponed: Vec<Node<'p>>,
}

impl<'p> Handover<'p> {
    /// Reports the code that would read a field before it is set.
    pub fn new(plan: &mut Plan<'_, 'p>, class: Class<'p>, values: Vec<Value<'p>>, position: Position) -> Self {
        let mut handover = Handover { class, slots: Vec::new(), position, postponed: Vec::new() };
        let (program, Some(node)) = (plan.program(), class.node().filter(|_| !values.is_empty())) else {
            return handover;
        };
        if let Some(generated) = program.constructors(class).iter().find_map(|it| it.generated()) {
            let message = format!("the constructors of `{class}` need another parameter, and Lombok generates one");
            plan.report(
                Problem::refusal(ProblemCode::NotEditable, generated.source, message).hint("write it out first"),
            );
        }
        let subclasses = if class.is_anonymous() { Vec::new() } else { hierarchy::subclasses(program, &[class]) };
        let construction = Construction::new(program, class, &subclasses);
        let reads: Vec<Node<'p>> = values.iter().flat_map(|it| &it.reads).copied().collect();
        handover.postponed = postponed(program, &construction, class, &reads);
        let late: Vec<Node<'p>> = reads.into_iter().filter(|&it| !handover.sees_parameters(it)).collect();
        early_reads::check(plan, &construction, class, &late);
        let code: Vec<Node<'p>> = constructors::written_in(node).chain(handover.postponed.clone()).collect();
        for value in values {
            let is_taken = |name: &str| declares(program, &code, name) || handover.has_parameter(name);
            let parameter_name = variable_names::unused(&value.name, is_taken);
            handover.slots.push(Slot { value, field: plan.promise(), parameter: plan.promise(), parameter_name });
        }
        handover
    }

    fn has_parameter(&self, name: &str) -> bool {
        self.slots.iter().any(|it| it.parameter_name == name)
    }

    /// Whether another new parameter of this name would clash with what the constructors gain.
    pub fn is_taken(&self, program: &Program<'p>, name: &str) -> bool {
        self.has_parameter(name) || declares(program, &self.postponed, name)
    }

    fn sees_parameters(&self, at: Node<'p>) -> bool {
        let is_constructor = |it: Node<'p>| it.is(Kind::Constructor) && it.parent() == self.class.node();
        Some(at) == self.class.node()
            || std::iter::once(at).chain(at.ancestors()).any(|it| is_constructor(it) || self.postponed.contains(&it))
    }

    /// The value at this index, for one of the places that read it.
    pub fn read(&self, plan: &mut Plan<'_, 'p>, index: usize, at: Node<'p>) -> Code {
        let slot = &self.slots[index];
        if self.sees_parameters(at) {
            slot.argument(plan)
        } else {
            plan.denoting(slot.field, Code::name(&*slot.value.name))
        }
    }

    /// Adds the values to a [call of a constructor](super::constructors).
    pub fn pass(&self, plan: &mut Plan<'_, 'p>, call: Node<'p>, arguments: Vec<Code>) {
        if let Some(call) = (!arguments.is_empty()).then(|| constructors::write_out(plan, call)).flatten() {
            self.extend(plan, call, Field::Arguments, arguments);
        }
    }

    /// Puts an item for each value into a list of parameters or arguments.
    pub fn extend(&self, plan: &mut Plan<'_, 'p>, holder: NodeRef, field: Field, items: Vec<Code>) {
        let Some(list) = plan.node(holder).and_then(|it| it.slot(field)).map(NodeRef::from) else { return };
        let mut place = if self.position == Position::First { Place::First(list) } else { Place::Last(list) };
        for item in items {
            place = Place::After(plan.insert(place, item));
        }
    }

    /// Gives the class of the draft its fields and parameters. The places that read them must be edited by now.
    pub fn finish(&self, plan: &mut Plan<'_, 'p>, declaration: NodeRef) {
        if self.slots.is_empty() {
            return;
        }
        let needs_field =
            |it: &&Slot<'p>| it.value.is_kept || !it.value.reads.iter().all(|&at| self.sees_parameters(at));
        let kept: Vec<&Slot<'p>> = self.slots.iter().filter(needs_field).collect();
        let mut starts = Vec::new();
        for constructor in constructors::at_least_one(plan, declaration, self.class) {
            starts.extend(self.adapt(plan, constructor));
        }
        for (index, &start) in starts.iter().enumerate() {
            let hole = if index + 1 == starts.len() { Code::Move } else { Code::Copy };
            let mut statements: Vec<Code> = kept.iter().map(|it| it.assignment(plan)).collect();
            statements.extend(self.postponed.iter().flat_map(|&it| statements_for(plan, it, hole)));
            statements.into_iter().fold(start, |place, statement| Place::After(plan.insert(place, statement)));
        }
        self.postponed.iter().filter(|it| it.is(Kind::Initializer)).for_each(|&block| plan.delete(block));
        let mut place = self.place_for_fields(plan, declaration);
        for slot in kept {
            let field = slot.declaration(plan);
            place = Place::After(plan.insert(place, field));
        }
    }

    /// Gives a constructor its parameters. Returns where it starts on the fields, unless it leaves that to another.
    fn adapt(&self, plan: &mut Plan<'_, 'p>, constructor: NodeRef) -> Option<Place> {
        if let Some(old) = plan.origin(constructor).and_then(|it| plan.program().node(it)) {
            let mut tags: Vec<Documented<'_>> = (0..formal_parameters(old).count()).map(Documented::Old).collect();
            let index = if self.position == Position::First { 0 } else { tags.len() };
            tags.splice(index..index, self.slots.iter().map(|it| Documented::New(&it.parameter_name)));
            parameter_docs::arrange_tags(plan, old, &tags);
        }
        let parameter = |it: &Slot<'p>| {
            let code =
                annotations::parameter_like(plan.program(), it.value.model, it.value.type_.clone(), &it.parameter_name);
            plan.declaring(it.parameter, code)
        };
        let parameters = self.slots.iter().map(parameter).collect();
        self.extend(plan, constructor, Field::Parameters, parameters);
        let node = plan.node(constructor)?;
        match constructor_call(node) {
            None => Some(Place::First(node.get(Field::Body)?.into())),
            Some(call) if call.is(Kind::SuperCall) => Some(Place::After(call.parent()?.into())),
            Some(call) => {
                let call = call.reference();
                let arguments = self.slots.iter().map(|it| it.argument(plan)).collect();
                self.extend(plan, call, Field::Arguments, arguments);
                None
            }
        }
    }

    /// The fields stand where the parameters do: before the other instance fields, or after them.
    fn place_for_fields(&self, plan: &mut Plan<'_, 'p>, declaration: NodeRef) -> Place {
        let is_first = self.position == Position::First;
        members::place_for_field(plan, declaration, |it| is_first && !it.has_modifier(Kind::Static))
    }
}

impl<'p> Slot<'p> {
    fn argument(&self, plan: &mut Plan<'_, '_>) -> Code {
        plan.denoting(self.parameter, Code::name(self.parameter_name.as_str()))
    }

    fn assignment(&self, plan: &mut Plan<'_, '_>) -> Code {
        let field = plan.denoting(self.field, Code::field_access(Code::this(), self.value.name.as_str()));
        Code::statement(Code::assign(field, self.argument(plan)))
    }

    fn declaration(&self, plan: &mut Plan<'_, 'p>) -> Code {
        let declarator = plan.declaring(self.field, Code::of(Kind::Declarator).with(Field::Name, &*self.value.name));
        Code::of(Kind::Field)
            .with(
                Field::Modifiers,
                annotations::modifiers_like(plan.program(), self.value.model, "FIELD", [Kind::Private, Kind::Final]),
            )
            .with(Field::Type, self.value.type_.clone())
            .with(Field::Declarators, vec![declarator])
    }
}

fn declares<'p>(program: &Program<'p>, code: &[Node<'p>], name: &str) -> bool {
    let mut namesakes = code.iter().flat_map(|it| it.descendants()).filter(|it| it.name() == name);
    namesakes.any(|it| matches!(program.declared_by(it), Some(Declaration::Local(_))))
}

/// The initialisers that may need a value, and those that cannot run before them.
fn postponed<'p>(
    program: &Program<'p>,
    construction: &Construction<'_, 'p>,
    class: Class<'p>,
    reads: &[Node<'p>],
) -> Vec<Node<'p>> {
    let mut postponed: Vec<Node<'p>> = Vec::new();
    for code in construction::initializers(class) {
        let must_follow = |&earlier: &Node<'p>| match program.field_of(code).zip(code.get(Field::Initializer)) {
            Some((field, value)) => {
                construction.conflict(field, value, earlier).is_some()
                    || program.field_of(earlier).is_some_and(|it| construction.reaches(value, it))
            }
            None => true,
        };
        if construction.may_run(code, reads) || postponed.iter().any(must_follow) {
            postponed.push(code);
        }
    }
    postponed
}

/// What an initialiser does, as statements. `hole` moves or copies its parts.
fn statements_for<'p>(plan: &mut Plan<'_, 'p>, code: Node<'p>, hole: fn(NodeRef) -> Code) -> Vec<Code> {
    let (program, Some(current)) = (plan.program(), plan.node(code)) else { return Vec::new() };
    let Some((field, value)) = program.field_of(code).zip(current.get(Field::Initializer)) else {
        let statements: Vec<Code> = current.list(Field::Body).map(|it| hole(it.into())).collect();
        let declares = code.list(Field::Body).any(|it| matches!(it.kind(), Kind::LocalVariables | Kind::LocalType));
        return if declares { vec![Code::of(Kind::Block).with(Field::Body, statements)] } else { statements };
    };
    let (is_array, mut value) = (value.is(Kind::ArrayInitializer), hole(value.into()));
    if is_array {
        value = initializers::new_array(plan, program.field_type(field), value);
    }
    let target = plan.denoting(Declaration::Field(field), Code::name(field.name()));
    vec![Code::statement(Code::assign(target, value))]
}
