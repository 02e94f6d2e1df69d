//! Whether it shows that a member is initialised with, and its uses initialise, another class (JLS 12.4).
//!
//! Constants and member types initialise nothing. For the others these are the hazards:
//!
//! - The field's initialiser has effects, or reads what may change: `static final int FRONT = Keys.cut();`.
//! - The old class fills the field, and a use no longer waits for that: `static { NAMES.add("x"); }`.
//! - The old class uses the field before it is set, and would find it set.
//! - Initialising either class has effects, which a use no longer brings about, or now does.
//! - The two classes come to initialise each other, so that one sees the other's fields unset.

use jrefactor_java::{Field, Kind, Node, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::reach::{self, Touch};
use jrefactor_semantics::{Class, ClassField, Declaration, Program, enclosing_member, is_assigned};

use crate::steps::members;
use crate::steps::names::describe;
use crate::steps::transfer::Member;
use crate::{Plan, Problem};

/// Where the moved fields go among the initialisers of their new class.
pub struct Order<'p> {
    /// The static blocks that move too, each with the last moved field before it.
    blocks: Vec<(Node<'p>, Node<'p>)>,
    /// The first member of the new class that gets to a moved field.
    first_user: Option<Node<'p>>,
    /// The last static block of the new class, if the moved fields may depend on it.
    last_provider: Option<Node<'p>>,
}

impl<'p> Order<'p> {
    pub fn place_for_fields(&self, plan: &mut Plan<'_, 'p>, class: Node<'p>) -> Place {
        let last_field = class.list(Field::Members).rfind(|member| member.is(Kind::Field));
        match self.last_provider.filter(|block| last_field.is_none_or(|field| field.index() < block.index())) {
            Some(block) if self.first_user.is_none() => Place::After(block.into()),
            _ => members::place_for_field(plan, class, |member| {
                self.first_user.is_some_and(|user| user.reference() == member.reference())
            }),
        }
    }

    pub fn blocks_after(&self, field: Node<'p>) -> impl Iterator<Item = Node<'p>> {
        self.blocks.iter().filter(move |(_, anchor)| *anchor == field).map(|&(block, _)| block)
    }
}

struct Move<'a, 'p> {
    program: &'a Program<'p>,
    members: &'a [Member<'p>],
    to: Class<'p>,
    name: &'a str,
    uses: &'a [Node<'p>],
    /// The declarators and static blocks that leave their class.
    code: Vec<Node<'p>>,
}

/// Reports the hazards. `uses` are those of all the members. `name` is that of `to`, or of a new class below it.
pub fn check<'p>(
    plan: &mut Plan<'_, 'p>,
    members: &[Member<'p>],
    to: Class<'p>,
    name: &str,
    uses: &[Node<'p>],
) -> Order<'p> {
    let program = plan.program();
    let blocks = assigning_blocks(program, members, uses);
    let fields = members.iter().map(|member| member.node).filter(|node| node.is(Kind::Declarator));
    let code = fields.chain(blocks.iter().map(|&(block, _)| block)).collect();
    let change = Move { program, members, to, name, uses, code };
    let mut problems = Vec::new();
    for member in
        members.iter().filter(|it| Touch { declaration: it.declaration, at: it.node }.initializes(program).is_some())
    {
        problems.extend(change.unfinished_field(member));
        problems.extend(super::failures::warning(program, member, name));
        let hazard = change
            .changed_value(member)
            .or_else(|| change.unset_neighbour(member))
            .or_else(|| change.left_behind(member))
            .or_else(|| change.overtaken(member))
            .or_else(|| change.read_too_soon(member));
        problems.extend(hazard.or_else(|| change.changed_trigger(member)).or_else(|| change.cycle(member)));
    }
    let (first_user, last_provider, conflict) = change.neighbours();
    problems.into_iter().chain(conflict).for_each(|problem| plan.report(problem));
    Order { blocks, first_user, last_provider }
}

/// The static blocks that assign a moved field, and no field that stays.
fn assigning_blocks<'p>(program: &Program<'p>, members: &[Member<'p>], uses: &[Node<'p>]) -> Vec<(Node<'p>, Node<'p>)> {
    let mut blocks = Vec::new();
    for block in uses.iter().filter(|&&it| is_assigned(it)).filter_map(|&it| enclosing_member(it)) {
        let Some(anchor) = members.iter().rfind(|it| it.node.is(Kind::Declarator) && it.owner.node() == block.parent())
        else {
            continue;
        };
        let is_staying_field = |node: Node<'p>| match program.referent(node) {
            Some(Declaration::Field(field))
                if field.owner() == anchor.owner && program.field_constant(field).is_none() =>
            {
                members.iter().all(|member| member.declaration != Declaration::Field(field))
            }
            _ => false,
        };
        let is_static_block = block.is(Kind::Initializer) && block.has_modifier(Kind::Static);
        if is_static_block && !blocks.contains(&(block, anchor.node)) && !block.descendants().any(is_staying_field) {
            blocks.push((block, anchor.node));
        }
    }
    blocks.sort_by_key(|(block, _)| block.index());
    blocks
}

impl<'p> Move<'_, 'p> {
    fn moves(&self, declaration: Declaration<'p>) -> bool {
        self.members.iter().any(|member| member.declaration == declaration)
    }

    fn staying_code(&self, class: Class<'p>) -> Vec<Node<'p>> {
        reach::static_initializers(class).into_iter().filter(|code| !self.code.contains(code)).collect()
    }

    fn uses_of(&self, member: &Member<'p>) -> impl Iterator<Item = Node<'p>> {
        let declaration = member.declaration;
        self.uses.iter().copied().filter(move |&it| self.program.referent(it) == Some(declaration))
    }

    /// A use that can run before the class is initialised. Those in the moved members count for nothing.
    fn use_outside(&self, member: &Member<'p>, class: Class<'p>) -> Option<Node<'p>> {
        let is_inside = |at: Node<'p>| {
            let is_moved =
                self.members.iter().map(|it| it.node).chain(self.code.iter().copied()).any(|it| it.contains(at));
            let is_within = |it: Class<'p>| {
                let mut named = it
                    .and_enclosing()
                    .skip_while(|it| !it.modifiers().is_static && *it != class && it.enclosing().is_some());
                named
                    .next()
                    .is_some_and(|it| it == class || (!class.is_interface() && self.program.is_subclass(it, class)))
            };
            is_moved || self.program.enclosing_class(at).is_some_and(is_within)
        };
        self.uses_of(member).find(|&at| !is_inside(at))
    }

    fn risk(&self, member: &Member<'p>, why: &str, culprit: Node<'p>, note: &str) -> Problem {
        let name = describe(self.program, member.declaration);
        let problem = Problem::risk(
            ProblemCode::InitializationOrder,
            member.node,
            format!("if `{name}` moves to `{}`, {why}", self.name),
        );
        problem.and_at(culprit, note).hint("if the moment does not matter, pass --allow initialization-order")
    }

    /// A final field cannot be assigned from another class.
    fn unfinished_field(&self, member: &Member<'p>) -> Option<Problem> {
        member.declaration.modifiers().filter(|it| it.is_final)?;
        let stays = |&at: &Node<'p>| is_assigned(at) && !self.code.iter().any(|code| code.contains(at));
        let assignment = self.uses_of(member).find(stays)?;
        let message = format!(
            "`{}` is final, and is set by a block that cannot move with it",
            describe(self.program, member.declaration)
        );
        let problem = Problem::refusal(ProblemCode::FinalAssignment, member.node, message);
        Some(problem.and_at(assignment, "set here").hint("move the other fields of that block too"))
    }

    /// The field's initialiser runs at another time.
    fn changed_value(&self, member: &Member<'p>) -> Option<Problem> {
        let assigns = |code: &Node<'p>| self.uses_of(member).any(|at| is_assigned(at) && code.contains(at));
        let code: Vec<Node<'p>> =
            self.code.iter().copied().filter(|code| *code == member.node || assigns(code)).collect();
        let why = "its initialiser runs at another time";
        let touches = reach::touches(self.program, &code);
        let is_only_held = |field: ClassField<'p>, at| {
            field.modifiers().is_final && super::wrapping::is_only_held(self.program, at, &touches)
        };
        touches.iter().filter(|touch| !self.moves(touch.declaration)).find_map(|touch| {
            let note = match touch.declaration {
                _ if touch.is_outward(self.program, member.owner) => "this has an effect",
                Declaration::Field(field) if field.is_static() && is_assigned(touch.at) => "this has an effect",
                Declaration::Field(field)
                    if field.is_static() && self.may_vary(field, touch.at) && !is_only_held(field, touch.at) =>
                {
                    "this may differ by then"
                }
                Declaration::Method(method)
                    if method.node().is_none() && reads_environment(method.owner(), method.name()) =>
                {
                    "this may differ by then"
                }
                _ => return None,
            };
            Some(self.risk(member, why, touch.at, note))
        })
    }

    /// The field's initialiser reads one that stays, and finds it set on only one side of the change: that one comes
    /// later, or the new class is a superclass, and so is initialised first.
    fn unset_neighbour(&self, member: &Member<'p>) -> Option<Problem> {
        member.initializer()?;
        let (program, own) = (self.program, reach::static_initializers(member.owner));
        let goes_first = !self.to.is_interface() && program.is_subclass(member.owner, self.to);
        let is_later =
            |field: Node<'p>| own.iter().position(|&it| it == field) > own.iter().position(|&it| it == member.node);
        let touch = reach::touches(program, &[member.node]).into_iter().find(|touch| {
            matches!(touch.declaration, Declaration::Field(_))
                && touch.initializes(program) == Some(member.owner)
                && !self.moves(touch.declaration)
                && (goes_first || touch.declaration.node().is_some_and(is_later))
        })?;
        Some(self.risk(member, "its initialiser runs at another time", touch.at, "this may be unset then"))
    }

    /// Whether what a use of a static field sees depends on the moment.
    fn may_vary(&self, field: ClassField<'p>, at: Node<'p>) -> bool {
        let program = self.program;
        let Some(declaration) = field.node().filter(|_| !field.is_enum_constant()) else { return false };
        let is_reassigned = || {
            let assignments = crate::uses::find(program, &[Declaration::Field(field)]).code;
            assignments.into_iter().any(is_assigned)
        };
        let is_alias = at.role() == Some(Field::Initializer);
        let is_unchanging =
            is_alias || program.is_value(program.field_type(field)) || is_empty_array(program, declaration);
        !is_unchanging || (!field.modifiers().is_final && is_reassigned())
    }

    /// The old class's initialisers work on the field, and others no longer wait for them.
    fn left_behind(&self, member: &Member<'p>) -> Option<Problem> {
        let Declaration::Field(field) = member.declaration else { return None };
        let user = self.members.iter().find_map(|it| self.use_outside(it, member.owner))?;
        let mut touches = reach::touches(self.program, &self.staying_code(member.owner)).into_iter();
        let touch = touches.find(|touch| touch.declaration == member.declaration && self.may_vary(field, touch.at))?;
        let why = format!("it can be used before `{}` is initialised", member.owner);
        Some(self.risk(member, &why, touch.at, "this may not have run yet").and_at(user, "when this does"))
    }

    /// An initialiser that stays uses the field before it has its last value, and would now find that value.
    fn overtaken(&self, member: &Member<'p>) -> Option<Problem> {
        let sets_it = |code: &Node<'p>| {
            (*code == member.node && member.initializer().is_some())
                || self.uses_of(member).any(|at| is_assigned(at) && code.contains(at))
        };
        let mut earlier = reach::static_initializers(member.owner);
        earlier.truncate(earlier.iter().rposition(|code| self.code.contains(code) && sets_it(code))?);
        earlier.retain(|code| !self.code.contains(code));
        let touch =
            reach::touches(self.program, &earlier).into_iter().find(|it| it.declaration == member.declaration)?;
        Some(self.risk(member, "it gets its value earlier", touch.at, "this runs before that now"))
    }

    /// The new class's initialisers read the field, and would run before an assignment that may come first now.
    fn read_too_soon(&self, member: &Member<'p>) -> Option<Problem> {
        let assignment =
            self.uses_of(member).find(|&at| is_assigned(at) && !self.code.iter().any(|code| code.contains(at)))?;
        let mut touches = reach::touches(self.program, &self.staying_code(self.to)).into_iter();
        let touch = touches.find(|touch| touch.declaration == member.declaration && touch.at != assignment)?;
        let why = format!("assigning it initialises `{}` first", self.name);
        Some(self.risk(member, &why, touch.at, "this may get an older value").and_at(assignment, "than this gives"))
    }

    /// A use brings about the initialisation of the new class in place of the old.
    fn changed_trigger(&self, member: &Member<'p>) -> Option<Problem> {
        [(member.owner, self.to, "no longer"), (self.to, member.owner, "now")].into_iter().find_map(
            |(class, other, when)| {
                let user = self.use_outside(member, class)?;
                let lineage = std::iter::successors(Some(class), |&it| self.program.superclass(it));
                let effect = lineage.take_while(|&it| !self.program.is_subclass(other, it)).find_map(|it| {
                    let touches = reach::touches(self.program, &self.staying_code(it));
                    touches.into_iter().find(|touch| touch.is_outward(self.program, it))
                })?;
                let why = format!("using it {when} initialises `{class}`");
                Some(self.risk(member, &why, effect.at, "that has this effect").and_at(user, "used here"))
            },
        )
    }

    /// The new class initialises another, which comes back to it by way of the member.
    fn cycle(&self, member: &Member<'p>) -> Option<Problem> {
        let program = self.program;
        let owner = |touch: Touch<'p>| {
            touch.initializes(program).map(|it| if self.moves(touch.declaration) { self.to } else { it })
        };
        let comes_back = |code: &[Node<'p>], is_wanted: &dyn Fn(Touch<'p>) -> bool| {
            let start = reach::touches(program, code);
            let touches = reach::touches_by_other_classes(program, &start, self.to, owner, |it| self.staying_code(it));
            touches.into_iter().find(|&touch| is_wanted(touch))
        };
        let all = [reach::static_initializers(self.to), self.code.clone()].concat();
        let touch = comes_back(&all, &|touch| touch.declaration == member.declaration)
            .or_else(|| comes_back(&self.code, &|touch| owner(touch) == Some(self.to)))?;
        let why = "that class and another initialise each other, and one may see the other's fields unset";
        Some(self.risk(member, why, touch.at, "the other comes back here"))
    }

    /// The first member of the new class that needs the moved fields, the last block that they may need, and the
    /// problem if no place is between the two.
    fn neighbours(&self) -> (Option<Node<'p>>, Option<Node<'p>>, Option<Problem>) {
        let program = self.program;
        if self.code.is_empty() {
            return (None, None, None);
        }
        let own = reach::static_initializers(self.to);
        let moved_field_in = |code: Node<'p>| {
            let touches = reach::touches(program, &[code]);
            self.members.iter().find(|it| {
                it.node.is(Kind::Declarator) && touches.iter().any(|touch| touch.declaration == it.declaration)
            })
        };
        let user = own.iter().enumerate().find_map(|(index, &code)| Some((index, moved_field_in(code)?)));
        let needed: Vec<Touch<'p>> = reach::touches(program, &self.code);
        let needed: Vec<Touch<'p>> = needed
            .into_iter()
            .filter(|it| matches!(it.declaration, Declaration::Field(_)) && it.initializes(program) == Some(self.to))
            .collect();
        let last_provider = own.iter().copied().rfind(|code| code.is(Kind::Initializer) && !needed.is_empty());
        let conflict = user.and_then(|(index, member)| {
            Touch { declaration: member.declaration, at: member.node }.initializes(program)?;
            let is_late = |code: &Node<'p>| {
                Some(*code) == last_provider || needed.iter().any(|it| it.declaration.node() == Some(*code))
            };
            let is_too_early = own[index].is(Kind::EnumConstant) || own[index..].iter().any(is_late);
            is_too_early.then(|| self.risk(member, "it is used before it can be initialised", own[index], "by this"))
        });
        (user.and_then(|(index, _)| enclosing_member(own[index])), last_provider, conflict)
    }
}

/// The clock and the system's properties.
fn reads_environment(owner: Class<'_>, method: &str) -> bool {
    (owner.is_lang("System") && matches!(method, "currentTimeMillis" | "nanoTime" | "getProperty"))
        || (owner.package() == "java.time" && method == "now")
}

fn is_empty_array<'p>(program: &Program<'p>, declarator: Node<'p>) -> bool {
    let Some(value) = declarator.get(Field::Initializer) else { return false };
    match value.list(Field::Sizes).next().and_then(|size| size.get(Field::Value)) {
        Some(size) => program.is_constant(size) && size.get(Field::Text).is_some_and(|text| text.text() == "0"),
        None => {
            let elements = value.get(Field::Initializer).unwrap_or(value);
            elements.is(Kind::ArrayInitializer) && elements.list(Field::Elements).len() == 0
        }
    }
}
