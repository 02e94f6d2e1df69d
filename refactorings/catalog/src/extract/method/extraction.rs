//! What passes between a fragment and the code around it, and what keeps it from becoming a method.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Problem;
use jrefactor_planning::steps::occurrences::is_in_annotation;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Nesting, Program, SharedVariable, jumps_out_of};

use super::constants::to_be_copied;
use super::exits::Exit;
use super::fragment::Fragment;
use super::host::Host;
use super::likeness::local_of;
use super::runs;

/// Variables are given by their declarations, in the order of first use.
#[derive(Clone)]
pub(crate) struct Extraction<'p> {
    pub fragment: Fragment<'p>,
    /// The part that the call replaces.
    pub place: Node<'p>,
    pub exit: Exit<'p>,
    pub shared: Vec<SharedVariable<'p>>,
    pub parameters: Vec<Node<'p>>,
    /// The caller's constants that the method declares again.
    pub constants: Vec<Node<'p>>,
    /// The variable whose new value the method returns.
    pub output: Option<Node<'p>>,
    pub problems: Vec<Problem>,
}

impl<'p> Extraction<'p> {
    pub fn of(program: &Program<'p>, fragment: Fragment<'p>, host: &Host<'p>) -> Self {
        let mut problems = Vec::new();
        let exit = match &fragment {
            Fragment::Statements(statements) => Exit::of(program, statements),
            _ => Ok(Exit::FallsThrough),
        };
        let exit = exit.map_err(|problem| problems.push(problem)).unwrap_or(Exit::FallsThrough);
        let place = runs::meeting_place(program, &fragment.parts());
        let place = place.map_err(|problem| problems.push(problem)).unwrap_or(fragment.first());
        let mut shared = runs::shared_variables(program, &fragment.parts());
        shared.retain(|it| !host.can_see(it.variable) && !is_only_returned(program, &fragment, exit, it.variable));
        let is_input = |it: &&SharedVariable<'p>| {
            it.is_assigned_before && (it.is_read_first || (it.is_live_after && it.may_stay_unchanged))
        };
        let mut parameters: Vec<_> = shared.iter().filter(is_input).map(|it| it.variable).collect();
        let mut constants = to_be_copied(program, &parameters, &fragment);
        constants.retain(|&it| !host.can_see(it));
        parameters.retain(|it| !constants.contains(it));
        let output = shared.iter().find(|it| it.is_live_after).map(|it| it.variable);
        let fragment = fragment.assigning(program, output);
        let mut extraction = Extraction { fragment, place, exit, shared, parameters, constants, output, problems };
        extraction.check_results();
        extraction.check_exceptions(program);
        extraction.check_final_fields(program);
        extraction.check_local_classes(program);
        extraction.check_constant(program);
        extraction
    }

    /// Variables of the caller that the method declares for itself, as it needs no value from the caller.
    pub fn locals(&self) -> impl Iterator<Item = &SharedVariable<'p>> {
        self.shared.iter().filter(|it| {
            !it.is_declared_inside && !self.parameters.contains(&it.variable) && !self.constants.contains(&it.variable)
        })
    }

    /// Variables whose declarations move, though the caller goes on to name them.
    pub fn redeclared(&self) -> impl Iterator<Item = Node<'p>> {
        self.shared.iter().filter(|it| it.is_declared_inside).map(|it| it.variable)
    }

    fn check_results(&mut self) {
        let results: Vec<_> = self.shared.iter().filter(|it| it.is_live_after).collect();
        let names: Vec<_> = results.iter().map(|it| format!("`{}`", it.variable.name())).collect();
        let other = match (&self.fragment, self.exit) {
            (Fragment::Value(_), _) => Some("its own value"),
            (_, Exit::Delivers(_) | Exit::Throws) => Some("its result"),
            (_, Exit::MayJump(_)) => Some("whether it jumps"),
            _ => None,
        };
        if results.len() + usize::from(other.is_some()) < 2 {
            return;
        }
        let all = names.iter().map(String::as_str).chain(other).collect::<Vec<_>>().join(" and ");
        let message = format!("a method has one result, but the code after the selection needs {all}");
        let problem = Problem::refusal(ProblemCode::SeveralResults, self.fragment.first(), message);
        let problem = results.iter().zip(&names).fold(problem, |problem, (result, name)| {
            problem.and_at(result.first_mention, format!("{name} gets a new value in the selection"))
        });
        self.problems.push(problem.hint("select less, or enough to take in the later uses"));
    }

    /// A result is handed back only by a `return`, and is fixed before any `finally` runs.
    fn check_exceptions(&mut self, program: &Program<'p>) {
        for lost in self.shared.iter().filter(|it| it.is_live_after_throw) {
            let name = lost.variable.name();
            let message =
                format!("the new value of `{name}` is needed after an exception, when a method has no result");
            let problem = Problem::refusal(ProblemCode::LostAssignment, lost.first_mention, message);
            self.problems.push(problem.hint("select the whole `try` statement"));
        }
        let Some(output) = self.output else { return };
        let assignments = program.assignments_to(output);
        for jump in jumps_out_of(&self.fragment.parts()) {
            let around = jump.ancestors().take_while(|&it| self.fragment.contains(it));
            let mut blocks = around.filter_map(|it| it.get(Field::Finally)).filter(|block| !block.contains(jump));
            if let Some(&late) = blocks.find_map(|block| assignments.iter().find(|&&it| block.contains(it))) {
                let message = format!("`{}` would be returned before it gets this value", output.name());
                self.problems.push(
                    Problem::refusal(ProblemCode::LostAssignment, late, message).and_at(jump, "it is returned here"),
                );
            }
        }
    }

    fn check_final_fields(&mut self, program: &Program<'p>) {
        for target in self.fragment.descendants().filter(|it| it.role() == Some(Field::Target)) {
            if let Some(Declaration::Field(field)) = program.referent(target)
                && field.modifiers().is_final
                && !field.node().is_some_and(|it| self.fragment.contains(it))
            {
                let message = format!("`{}` is final, so a method cannot assign it", field.name());
                let problem = Problem::refusal(ProblemCode::FinalAssigned, target, message);
                self.problems.push(problem.hint("select the value that is assigned"));
            }
        }
    }

    /// A local class is in scope only in its own block.
    fn check_local_classes(&mut self, program: &Program<'p>) {
        let Some(member) = jrefactor_semantics::enclosing_member(self.fragment.first()) else { return };
        let classes = program.types_declared_in(member).iter().filter_map(|&it| program.class_of(it));
        for class in classes.filter(|class| class.nesting() == Nesting::Local) {
            let Some(declaration) = class.node() else { continue };
            let is_use = |&it: &Node<'p>| {
                matches!(it.kind(), Kind::Name | Kind::TypeName)
                    && program.type_of(it).any(&mut |part| part.class() == Some(class))
            };
            let is_apart = |it: &Node<'p>| self.fragment.contains(*it) != self.fragment.contains(declaration);
            if let Some(name) = member.descendants().filter(is_use).find(is_apart) {
                let message = format!("the local class `{class}` and this use of it would be in different methods");
                let problem =
                    Problem::refusal(ProblemCode::LocalClass, name, message).and_at(declaration, "it is declared here");
                self.problems.push(problem.hint("make it a member class first"));
            }
        }
    }

    fn check_constant(&mut self, program: &Program<'p>) {
        let Fragment::Value(value) = &self.fragment else { return };
        let holder = value.node().ancestors().find(|it| !it.kind().is_expression());
        if is_in_annotation(value.node()) || holder.is_some_and(|it| it.is(Kind::ConstantLabel)) {
            let problem = Problem::refusal(
                ProblemCode::NotConstant,
                value.node(),
                "a constant is needed here, and a call is none",
            );
            self.problems.push(problem.hint("extract a constant instead"));
        }
        let field = holder.filter(|it| it.is(Kind::Declarator)).and_then(|it| program.field_of(it));
        if let Some(field) = field.filter(|&field| program.field_constant(field).is_some()) {
            let message =
                format!("`{}` would be no constant, and would have no value until it is initialised", field.name());
            self.problems.push(Problem::risk(ProblemCode::NotConstant, value.node(), message));
        }
    }
}

/// Whether a variable is named only by `return`s that leave its value to the one after the call.
fn is_only_returned<'p>(program: &Program<'p>, fragment: &Fragment<'p>, exit: Exit<'p>, variable: Node<'p>) -> bool {
    let jumps = jumps_out_of(&fragment.parts());
    let mut names = fragment.descendants().filter(|&it| local_of(program, it) == Some(variable));
    matches!(exit, Exit::FallsThrough) && names.all(|name| name.parent().is_some_and(|it| jumps.contains(&it)))
}
