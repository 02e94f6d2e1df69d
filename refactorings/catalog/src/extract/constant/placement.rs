//! Where the field goes: after the fields that its value reads, and before the initialisers that may need it.

use jrefactor_java::{Field, Kind, Node, Place};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::reach::{Reached, Touch};
use jrefactor_semantics::{Declaration, Program, State, is_assigned, precedes, reach};

/// The static initialisation of the class that gets the field.
pub(super) struct Initialization<'a, 'p> {
    program: &'a Program<'p>,
    host: Node<'p>,
    /// A compile-time constant has its value from the start, wherever it stands.
    is_constant: bool,
    /// The last member that declares or sets a field that the value reads.
    last_input: Option<Node<'p>>,
    /// What may run before the field has its value.
    early: Option<Reached<'p>>,
}

impl<'a, 'p> Initialization<'a, 'p> {
    pub fn new(program: &'a Program<'p>, value: &Occurrence<'p>, host: Node<'p>) -> Self {
        let named = value.descendants().filter_map(|it| program.referent(it));
        let read =
            value.effects_at(program, host.get(Field::Members).unwrap_or(host)).reads.into_iter().filter_map(|state| {
                match state {
                    State::Field(field) => Some(Declaration::Field(field)),
                    _ => None,
                }
            });
        let inputs: Vec<_> =
            named.chain(read).filter(|it| matches!(it, Declaration::Field(_)) && it.is_static()).collect();
        let provides = |member: &Node<'p>| match member.kind() {
            Kind::Field => inputs.iter().any(|input| input.node().is_some_and(|it| it.parent() == Some(*member))),
            Kind::Initializer => member
                .descendants()
                .any(|it| is_assigned(it) && program.referent(it).is_some_and(|it| inputs.contains(&it))),
            _ => false,
        };
        let last_input = host.list(Field::Members).rfind(provides);
        let order = Initialization { program, host, is_constant: value.is_constant(program), last_input, early: None };
        Initialization { early: order.early_code(), ..order }
    }

    fn early_code(&self) -> Option<Reached<'p>> {
        let class = self.program.class_of(self.host).filter(|_| !self.is_constant)?;
        let inherited = self.program.initialized_with(class).skip(1).flat_map(reach::static_initializers);
        let own =
            self.host.list(Field::Members).filter(|&it| self.is_static_initializer(it) && !self.follows_inputs(it));
        Some(Reached::by(self.program, inherited.chain(self.host.list(Field::Constants)).chain(own), class))
    }

    /// The problem if the value needs a class that needs this one, so that either may find the other's fields unset.
    pub fn cycle(&self, value: &Occurrence<'p>) -> Option<Problem> {
        let (program, class) = (self.program, self.program.class_of(self.host)?);
        let owner = |touch: Touch<'p>| touch.initializes(program);
        let start = reach::touches(program, &value.parts());
        let others = reach::touches_by_other_classes(program, &start, class, owner, reach::static_initializers);
        let is_field = |touch: &Touch<'p>| matches!(touch.declaration, Declaration::Field(_));
        let is_foreign = |touch: &&Touch<'p>| owner(**touch).is_some_and(|it| it != class);
        let reads_other = start.iter().filter(is_foreign).any(is_field);
        let comes_back = |touch: &&Touch<'p>| {
            (reads_other || is_field(touch))
                && owner(**touch).is_some_and(|it| program.initialized_with(it).any(|it| it == class))
        };
        let touch = start.iter().filter(is_foreign).chain(&others).find(comes_back)?;
        let message = format!("`{class}` and another class would initialise each other, and may see unset fields");
        let problem = Problem::risk(ProblemCode::InitializationOrder, value.node(), message);
        Some(problem.and_at(touch.at, format!("this needs `{class}` to be initialised")))
    }

    /// Whether reading the field at this place would initialise its class, with effects, where nothing did.
    pub fn is_triggered_by(&self, occurrence: &Occurrence<'p>) -> bool {
        let class = self.program.class_of(self.host).filter(|_| !self.is_constant);
        class.is_some_and(|it| self.program.effect_of_loading(it, occurrence.node()).is_some())
    }

    /// Refuses an occurrence that may be evaluated before the field can have its value.
    pub fn check(&self, occurrence: &Occurrence<'p>) -> Planned {
        match self.early.as_ref().and_then(|it| it.starter_of(occurrence.node())) {
            Some(initializer) => {
                let message = "the expression may be needed before a static field for it could be initialised";
                Err(Problem::refusal(ProblemCode::InitializationOrder, occurrence.node(), message)
                    .and_at(initializer, "this runs first"))
            }
            None => Ok(()),
        }
    }

    /// The first member that the field must come before.
    pub fn first_user(&self, occurrences: &[Occurrence<'p>]) -> Option<Node<'p>> {
        let initializers =
            self.host.list(Field::Members).filter(|it| matches!(it.kind(), Kind::Field | Kind::Initializer));
        initializers.filter(|&it| self.follows_inputs(it)).find(|&member| {
            occurrences.iter().any(|it| member.contains(it.node()))
                || !self.is_constant && self.is_static_initializer(member) && self.may_run_project_code(member)
        })
    }

    /// The place, or the first one after it at which the value's inputs are set.
    pub fn after_inputs(&self, place: Place) -> Place {
        let is_early = |input: &Node<'p>| match place {
            Place::Before(member) | Place::After(member) => {
                self.program.node(member).is_some_and(|it| precedes(it, *input))
            }
            Place::First(_) | Place::Last(_) => true,
        };
        self.last_input.filter(is_early).map_or(place, |input| Place::After(input.into()))
    }

    fn follows_inputs(&self, member: Node<'p>) -> bool {
        self.last_input.is_none_or(|input| input.index() < member.index())
    }

    fn is_static_initializer(&self, member: Node<'p>) -> bool {
        let is_in_interface = matches!(self.host.kind(), Kind::Interface | Kind::AnnotationType);
        matches!(member.kind(), Kind::Field | Kind::Initializer)
            && (is_in_interface || member.has_modifier(Kind::Static))
    }

    /// A call, a function handed to one, or the initialisation of another class may lead anywhere in the project.
    fn may_run_project_code(&self, initializer: Node<'p>) -> bool {
        initializer.descendants().any(|node| match self.program.referent(node) {
            Some(Declaration::Method(method)) => {
                method.owner().node().is_some() || self.program.effects_of(node).writes.contains(&State::Unknown)
            }
            Some(Declaration::Field(field)) => {
                field.owner().node().is_some_and(|it| it != self.host) && !self.program.is_constant(node)
            }
            _ => node.is(Kind::Call) || node.is(Kind::New),
        })
    }
}
