//! Finds the code that a call of a method can replace.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::{Evaluation, Method, Program, Type, TypeVariable, is_assigned, jumps_out_of};
use rustc_hash::FxHashSet;

use super::constants::is_needed_as_constant;
use super::exits::Exit;
use super::extraction::Extraction;
use super::fragment::Fragment;
use super::host::Host;
use super::likeness::{Holes, Likeness, Receiver, local_of};
use super::signature::result_of;
use super::{arguments, call};

/// What a method does.
pub(crate) struct Model<'p> {
    pub code: Extraction<'p>,
    /// The statements that come first, if the code is the value of a last `return`.
    pub prelude: Vec<Node<'p>>,
    pub callable: Callable<'p>,
}

pub(crate) enum Callable<'p> {
    New {
        parameters: Vec<Type<'p>>,
        result: Type<'p>,
    },
    /// It can be called on any object, and with any type arguments.
    Existing(Method<'p>),
}

/// The method's types as a duplicate sees them.
struct Types<'p> {
    parameters: Vec<Type<'p>>,
    result: Type<'p>,
    /// The type parameters that each call chooses for itself.
    inferred: &'p [TypeVariable<'p>],
}

pub(crate) struct Duplicate<'p> {
    pub site: Extraction<'p>,
    prelude: Vec<Node<'p>>,
    /// For each parameter, an expression in the duplicate or the declaration of a local.
    pub arguments: Vec<Node<'p>>,
    pub receiver: Option<Receiver<'p>>,
}

impl<'p> Duplicate<'p> {
    pub fn first(&self) -> Node<'p> {
        self.prelude.first().copied().unwrap_or(self.site.fragment.first())
    }

    fn parts(&self) -> Vec<Node<'p>> {
        [self.prelude.clone(), self.site.fragment.parts()].concat()
    }

    pub fn argument_codes(&self, plan: &mut Plan<'_, 'p>) -> Vec<Code> {
        let code = |&argument: &Node<'p>| match argument.kind().is_expression() {
            true => Code::moved(argument),
            false => call::name_of(plan, argument),
        };
        self.arguments.iter().map(code).collect()
    }

    pub fn replace(&self, plan: &mut Plan<'_, 'p>, call: Code) -> Planned {
        call::write(plan, &self.site, call)?;
        let others = match &self.site.fragment {
            Fragment::Statements(statements) => &statements[1..],
            _ => &self.prelude[..],
        };
        others.iter().for_each(|&statement| plan.delete(statement));
        Ok(())
    }
}

impl<'p> Model<'p> {
    /// Those below `root` that `can_call` accepts. They overlap nothing that is `taken`, and are added to that.
    pub fn duplicates(
        &self,
        plan: &Plan<'_, 'p>,
        root: Node<'p>,
        taken: &mut FxHashSet<Node<'p>>,
        can_call: &dyn Fn(&mut Duplicate<'p>) -> bool,
    ) -> Vec<Duplicate<'p>> {
        let mut found = Vec::new();
        for (prelude, fragment, likeness) in self.look_alikes(plan, root) {
            let nodes: Vec<_> = prelude.iter().flat_map(|it| it.descendants()).chain(fragment.descendants()).collect();
            if nodes.iter().all(|it| !taken.contains(it))
                && let Some(mut duplicate) = self.duplicate(plan.program(), prelude, fragment, likeness)
                && can_call(&mut duplicate)
            {
                taken.extend(nodes);
                found.push(duplicate);
            }
        }
        found
    }

    fn parts(&self) -> Vec<Node<'p>> {
        [self.prelude.clone(), self.code.fragment.parts()].concat()
    }

    fn method(&self) -> Option<Method<'p>> {
        if let Callable::Existing(method) = self.callable { Some(method) } else { None }
    }

    fn holes(&self, program: &Program<'p>) -> Holes<'p> {
        let nodes = self.parts().into_iter().flat_map(Node::descendants);
        let assigned: Vec<_> = nodes.filter(|&it| is_assigned(it)).filter_map(|it| local_of(program, it)).collect();
        let variables = self.code.parameters.iter().copied().filter(|it| !assigned.contains(it)).collect();
        Holes { variables, receiver: self.method().filter(|it| !it.is_static()).map(Method::owner) }
    }

    fn look_alikes(&self, plan: &Plan<'_, 'p>, root: Node<'p>) -> Vec<(Vec<Node<'p>>, Fragment<'p>, Likeness<'p>)> {
        let (program, parts, holes) = (plan.program(), self.parts(), self.holes(plan.program()));
        let mut found = Vec::new();
        for run in self.runs(root) {
            let Some(likeness) = Likeness::of(program, &holes, &parts, &run) else { continue };
            let (prelude, rest) = run.split_at(self.prelude.len());
            let fragment = match self.code.fragment {
                Fragment::Statements(_) => Some(Fragment::Statements(run.clone())),
                _ => Fragment::of_expression(plan, rest[0]).ok(),
            };
            found.extend(fragment.map(|fragment| (prelude.to_vec(), fragment, likeness)));
        }
        // The last operands of a chain are no subtree. They count only if they name the very same variables.
        if let (Fragment::Value(value), None) = (&self.code.fragment, self.method()) {
            let same = || Likeness { renaming: holes.variables.iter().map(|&it| (it, it)).collect(), ..<_>::default() };
            let twins = value.with_twins(program, root).into_iter();
            found.extend(twins.map(|twin| (Vec::new(), Fragment::Value(twin), same())));
        }
        found
    }

    /// The pieces of code that have as many parts as the model, and start with one of the same kind.
    fn runs(&self, root: Node<'p>) -> Vec<Vec<Node<'p>>> {
        let parts = self.parts();
        let is_same_kind = |one: Node<'p>, other: Node<'p>| {
            let is_variable = |it: Node<'p>| matches!(it.kind(), Kind::Name | Kind::FieldAccess);
            one.kind() == other.kind() || self.method().is_some() && is_variable(one) && is_variable(other)
        };
        let starts = root.descendants().filter(|&it| is_same_kind(it, parts[0]));
        let from = |first: Node<'p>| {
            let list = first.container().filter(|it| it.is(Kind::List));
            let next = (first.index()..first.index() + parts.len()).map(|index| list?.child(index));
            next.collect::<Option<Vec<_>>>()
        };
        match &self.code.fragment {
            Fragment::Value(Occurrence::Operands(_)) => Vec::new(),
            Fragment::Statements(_) => starts.filter_map(from).collect(),
            _ if self.prelude.is_empty() => starts.map(|it| vec![it]).collect(),
            _ => {
                let ending_in_values = |mut run: Vec<Node<'p>>| {
                    let nodes = run.pop().into_iter().flat_map(Node::descendants);
                    let values = nodes.filter(|&it| is_same_kind(it, parts[parts.len() - 1]));
                    values.map(|value| [&run[..], &[value]].concat()).collect::<Vec<_>>()
                };
                starts.filter_map(from).flat_map(ending_in_values).collect()
            }
        }
    }

    fn duplicate(
        &self,
        program: &Program<'p>,
        prelude: Vec<Node<'p>>,
        fragment: Fragment<'p>,
        mut likeness: Likeness<'p>,
    ) -> Option<Duplicate<'p>> {
        // What a local class captures is an argument like any other here.
        let host = Host { is_static: true, ..Host::of(program, fragment.first()).ok()? };
        let argument =
            |it: &Node<'p>| likeness.arguments.get(it).and_then(|uses| uses.first()).or(likeness.renaming.get(it));
        let arguments = self.code.parameters.iter().map(|it| argument(it).copied()).collect::<Option<_>>()?;
        let site = Extraction::of(program, fragment, &host);
        let duplicate = Duplicate { site, prelude, arguments, receiver: likeness.receiver.take() };
        let types = self.types_for(program, &duplicate);
        let fits = duplicate.site.problems.is_empty()
            && self.ends_alike(&duplicate.site)
            && self.gives_result(program, &duplicate.site, &host, &types)
            && self.shares_alike(program, &duplicate, &likeness)
            && self.takes_arguments(program, &duplicate, &likeness, &types)
            && can_join_prelude(program, &duplicate)
            && !relies_on_constant(program, &duplicate.site.fragment);
        fits.then_some(duplicate)
    }

    fn types_for(&self, program: &Program<'p>, duplicate: &Duplicate<'p>) -> Types<'p> {
        let signature = match (&self.callable, &duplicate.receiver) {
            (Callable::New { parameters, result }, _) => {
                return Types { parameters: parameters.clone(), result: *result, inferred: &[] };
            }
            (&Callable::Existing(it), Some(Receiver::Own(class))) => {
                program.signature_in(program.this_type(*class), it)
            }
            (&Callable::Existing(it), Some(Receiver::Value(uses))) => {
                program.signature_in(program.type_of(uses[0]), it)
            }
            (&Callable::Existing(it), None) => program.signature(it),
        };
        Types {
            parameters: signature.parameters.to_vec(),
            result: signature.result,
            inferred: signature.type_parameters,
        }
    }

    fn ends_alike(&self, site: &Extraction<'p>) -> bool {
        let is_same_exit = match (self.code.exit, site.exit) {
            (Exit::Jumps(_) | Exit::FallsThrough, Exit::Jumps(_) | Exit::FallsThrough) => true,
            (one, other) => std::mem::discriminant(&one) == std::mem::discriminant(&other),
        };
        let jumps = |it: &Extraction<'p>| jumps_out_of(&it.fragment.parts()).len();
        let is_value = |it: &Extraction<'p>| matches!(it.fragment, Fragment::Value(_));
        is_same_exit && jumps(&self.code) == jumps(site) && is_value(&self.code) == is_value(site)
    }

    fn gives_result(&self, program: &Program<'p>, site: &Extraction<'p>, host: &Host<'p>, of: &Types<'p>) -> bool {
        let value = if let Fragment::Value(value) = &site.fragment { Some(value.node()) } else { None };
        if value.is_none() && site.output.is_none() && matches!(site.exit, Exit::FallsThrough) {
            return true;
        }
        let Ok(needed) = result_of(program, site, host) else { return false };
        let is_inferred = arguments::mentions(of.result, of.inferred);
        let is_taken = |target: Type<'p>| !target.is_primitive() && program.is_subtype(of.result, target).is_yes();
        program.is_same_type(needed, of.result).is_yes()
            || is_inferred && program.is_subtype(needed, program.erasure(of.result)).is_yes()
            || !needed.is_primitive() && value.and_then(|it| program.target_type(it)).is_some_and(is_taken)
    }

    /// Whether the method gets each variable that the duplicate reads, and gives back the one that it sets.
    fn shares_alike(&self, program: &Program<'p>, duplicate: &Duplicate<'p>, likeness: &Likeness<'p>) -> bool {
        let (model, site, renaming) = (&self.code, &duplicate.site, &likeness.renaming);
        let [own, others] = [self.parts(), duplicate.parts()];
        let is_in = |parts: &[Node<'p>], variable: Node<'p>| parts.iter().any(|it| it.contains(variable));
        let shared = if duplicate.prelude.is_empty() { site.shared.clone() } else { program.shared_variables(&others) };
        let passed: FxHashSet<_> =
            duplicate.arguments.iter().flat_map(|it| it.descendants()).filter_map(|it| local_of(program, it)).collect();
        let is_paired = |(&from, &to): (&Node<'p>, &Node<'p>)| {
            let described = shared.iter().find(|it| it.variable == to);
            if is_in(&own, from) || is_in(&others, to) {
                is_in(&own, from) == is_in(&others, to)
            } else if model.parameters.contains(&from) {
                described.is_some_and(|it| it.is_assigned_before)
            } else if model.shared.iter().all(|it| it.variable != from) || model.constants.contains(&from) {
                // The method sees what its class captures, so that cannot be another variable in the duplicate.
                from == to
            } else {
                described.is_none_or(|it| !(it.is_live_after && it.may_stay_unchanged && it.is_assigned_before))
            }
        };
        renaming.iter().all(is_paired)
            && site.output.is_none_or(|output| model.output.and_then(|it| renaming.get(&it)) == Some(&output))
            && shared.iter().all(|it| !passed.contains(&it.variable) || it.is_assigned_before)
            && site.constants == model.constants
    }

    fn takes_arguments(
        &self,
        program: &Program<'p>,
        duplicate: &Duplicate<'p>,
        likeness: &Likeness<'p>,
        types: &Types<'p>,
    ) -> bool {
        let (parts, mut moved) = (duplicate.parts(), Vec::new());
        if let Some(Receiver::Value(uses)) = &duplicate.receiver {
            if !arguments::can_be_receiver(program, parts[0], uses[0]) {
                return false;
            }
            moved.push(&uses[..]);
        }
        for (parameter, &type_) in self.code.parameters.iter().zip(&types.parameters) {
            match likeness.arguments.get(parameter) {
                Some(uses) if arguments::fits(program, uses, type_, types.inferred) => moved.push(&uses[..]),
                Some(_) => return false,
                None => {}
            }
        }
        // An argument that assigns a local could change one that is passed after it.
        let assigns = |it: Node<'p>| is_assigned(it) && local_of(program, it).is_some();
        !moved.iter().any(|uses| uses[0].descendants().any(assigns)) && arguments::can_go_first(program, &parts, &moved)
    }
}

/// Whether the statements before a value can run as part of it.
fn can_join_prelude<'p>(program: &Program<'p>, duplicate: &Duplicate<'p>) -> bool {
    let Some(&last) = duplicate.prelude.last() else { return true };
    let route = program.route_after(last, duplicate.site.fragment.first());
    let passes = |&step: &Node<'p>| {
        let effects = program.effects_of_step(step, last);
        duplicate.prelude.iter().all(|&it| program.may_swap(&program.effects_of(it), &effects, it))
    };
    route.evaluation == Evaluation::Always
        && route.handler.is_none()
        && route.entered.is_empty()
        && route.before.iter().all(passes)
        && program.shared_variables(&duplicate.parts()).iter().all(|it| !it.is_declared_inside && !it.is_written)
}

fn relies_on_constant<'p>(program: &Program<'p>, fragment: &Fragment<'p>) -> bool {
    match fragment {
        Fragment::Value(value) => is_needed_as_constant(program, value.node()),
        _ => fragment.parts().iter().flat_map(|it| it.list(Field::Declarators)).any(|it| program.is_constant(it)),
    }
}
