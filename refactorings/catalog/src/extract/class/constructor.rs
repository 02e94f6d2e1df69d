//! Keeps blank final fields final: `this.width = w; this.height = h;` becomes `this.size = new Size(w, h);`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::construction::{self, Construction};
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{declarators, members};
use jrefactor_semantics::Program;

use super::NewClass;
use crate::moves::part::{Holder, Part};

/// The values that the constructors of the old class hand to that of the new.
pub struct Handover<'p> {
    /// In the order of the new constructor's parameters.
    pub fields: Vec<Member<'p>>,
    /// For each old constructor, the `Assign` of each field.
    assignments: Vec<Vec<Node<'p>>>,
}

impl<'p> Handover<'p> {
    /// `None` if no field needs it, or if it would show that the part is made only where the last of them is set.
    pub fn find(program: &Program<'p>, construction: &Construction<'_, 'p>, part: &Part<'p>) -> Option<Self> {
        let blank = || part.fields().filter(|it| it.initializer().is_none());
        let finals: Vec<Member<'p>> = blank().filter(|it| it.item().has_modifier(Kind::Final)).collect();
        if finals.is_empty() {
            return None;
        }
        let is_set = |it: &Member<'p>| it.field().and_then(|field| construction::settings(program, field)).is_some();
        let all = blank().filter(|it| finals.contains(it) || is_set(it)).collect();
        let mut choices = [finals, all].into_iter().filter_map(|fields| Handover::of(program, fields));
        choices.find(|it| it.assignments.iter().all(|own| it.is_unnoticed(program, construction, part, own)))
    }

    fn of(program: &Program<'p>, fields: Vec<Member<'p>>) -> Option<Self> {
        let settings = fields.into_iter().map(|it| Some((it, construction::settings(program, it.field()?)?)));
        let mut settings: Vec<(Member<'p>, Vec<Node<'p>>)> = settings.collect::<Option<_>>()?;
        settings.sort_by_key(|(_, assignments)| assignments.first().map(|&it| position(it)));
        let count = settings.first()?.1.len();
        let assignments = (0..count).map(|index| settings.iter().map(|it| it.1[index]).collect()).collect();
        Some(Handover { fields: settings.iter().map(|it| it.0).collect(), assignments })
    }

    /// Whether one constructor can evaluate the values and the moved initialisers where its last assignment stands.
    fn is_unnoticed(
        &self,
        program: &Program<'p>,
        construction: &Construction<'_, 'p>,
        part: &Part<'p>,
        assignments: &[Node<'p>],
    ) -> bool {
        let constructor = assignments.first().and_then(|it| it.parent()?.parent());
        let last = assignments.iter().map(|&it| position(it)).max();
        let statements = constructor.into_iter().flat_map(construction::statements_of);
        let statements = statements.take_while(|it| Some(it.index()) <= last).map(|statement| {
            let own = statement.get(Field::Value).filter(|it| assignments.contains(it));
            own.and_then(|it| it.get(Field::Value)).unwrap_or(statement)
        });
        let before: Vec<Node<'p>> = construction::initializers(part.owner).into_iter().chain(statements).collect();
        // What ends up in the call, in its new order: the arguments, and then the initialisers of the new class.
        let values =
            self.fields.iter().zip(assignments).filter_map(|(&field, it)| Some((field, it.get(Field::Value)?)));
        let after: Vec<(Member<'p>, Node<'p>)> =
            values.chain(part.fields().filter(|it| it.initializer().is_some()).map(|it| (it, it.node))).collect();
        let rank = |code: Node<'p>| after.iter().position(|it| it.1 == code);
        before.iter().enumerate().all(|(index, &code)| {
            let Some((member, field)) = rank(code).and_then(|it| Some((after[it].0, after[it].0.field()?))) else {
                return construction.contact(code, &part.members).is_none();
            };
            let mut overtaking = before[index + 1..].iter().filter(|&&it| rank(it) < rank(code)).peekable();
            let (value, type_) = (member.initializer().unwrap_or(code), program.field_type(field));
            let is_unboxed = type_.is_primitive() && !program.type_of(value).is_primitive();
            let fits = match member.initializer() {
                Some(_) => part.is_self_contained(program, value),
                // An assignment narrows a constant, and a call does not.
                None => {
                    construction.contact(value, &part.members).is_none()
                        && (!program.is_constant(value)
                            || program.is_assignable(program.type_of(value), type_).is_yes())
                }
            };
            let reads_argument =
                || member.initializer().is_some() && construction.contact(value, &self.fields).is_some();
            fits && !reads_argument()
                && !(is_unboxed && overtaking.peek().is_some())
                && overtaking.all(|&it| construction.conflict(field, value, it).is_none())
        })
    }

    /// `class` has the fields already.
    pub fn perform(&self, plan: &mut Plan<'_, 'p>, new: &NewClass<'_, 'p>, class: NodeRef, holder: &Holder) {
        for assignments in &self.assignments {
            let Some(&last) = assignments.iter().max_by_key(|&&it| position(it)) else { continue };
            let values =
                assignments.iter().filter_map(|&it| plan.node(it)?.get(Field::Value)).map(Code::moved).collect();
            let receiver = last.get(Field::Target).and_then(|it| it.get(Field::Receiver)).map(|_| Code::this());
            let setting = Code::assign(holder.read(plan, receiver), new.instance(plan, values));
            let setting = plan.replace(last, setting);
            plan.allow_other_type(setting);
            assignments.iter().filter(|&&it| it != last).filter_map(|it| it.parent()).for_each(|it| plan.delete(it));
        }
        let constructor = self.constructor(plan, new.name);
        let place = members::place_for_field(plan, class, |_| false);
        plan.insert(place, constructor);
    }

    fn constructor(&self, plan: &mut Plan<'_, 'p>, name: &str) -> Code {
        let (mut parameters, mut body) = (Vec::new(), Vec::new());
        for (member, type_) in self.fields.iter().filter_map(|it| Some((it, declarators::written_type(it.node)?))) {
            let (name, promise) = (member.declaration.name(), plan.promise());
            let parameter = annotations::parameter_like(plan.program(), Some(member.node), type_, name);
            parameters.push(plan.declaring(promise, parameter));
            let target = plan.denoting(member.declaration, Code::field_access(Code::this(), name));
            body.push(Code::statement(Code::assign(target, plan.denoting(promise, Code::name(name)))));
        }
        Code::of(Kind::Constructor).with(Field::Name, name).with(Field::Parameters, parameters).with(Field::Body, body)
    }
}

/// That of an assignment's statement among those of its constructor.
fn position(assignment: Node<'_>) -> usize {
    assignment.parent().map_or(0, Node::index)
}
