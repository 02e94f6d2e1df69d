//! The rules by which a place follows another to a new class.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::hierarchy::is_virtual;
use jrefactor_semantics::{Class, Declaration, Method, Signature, Type, Visibility};

use super::lattice::{as_class, common_class};
use super::{Conflict, Solver, Value};
use crate::retyping::constraints::{Constraint, Goal, Relation, Term, variable_of};
use crate::retyping::writing::is_nameable;

impl<'p> Solver<'_, 'p> {
    /// Gives a term this type, and others the types that they then need.
    pub fn change(&mut self, term: Term<'p>, type_: Type<'p>) -> Result<(), Conflict<'p>> {
        self.solve(|solver| {
            solver.assign(term, type_).then_some(()).ok_or(Conflict { constraint: None, type_, is_source: true })
        })
    }

    /// Gives a variable a class above its own, with the type arguments that follow.
    pub fn change_class(&mut self, variable: usize, class: Class<'p>) -> Result<(), Conflict<'p>> {
        let term = Type::Inference(variable as u32);
        match self.program.as_super(self.current(term), class).filter(|_| !self.has_changed(variable)) {
            Some(wider) => self.change(term, self.resolve(wider)),
            None => Ok(()),
        }
    }

    /// Changes only the parts that differ, so that `List<Object>` for `List<String>` reaches the elements.
    fn assign(&mut self, term: Term<'p>, type_: Type<'p>) -> bool {
        if self.resolve(term) == type_ {
            return true;
        }
        let shape = self.constraints.shape(term);
        let similar = type_.class().map_or(Some(shape), |class| as_class(self.program, shape, class));
        let parts = |it: Term<'p>| it.component().into_iter().chain(it.arguments().iter().copied()).collect::<Vec<_>>();
        let (own, wanted) = (similar.map(parts).unwrap_or_default(), parts(type_));
        let may_follow = |(&own, &wanted): (&Term<'p>, &Type<'p>)| {
            self.resolve(own) == wanted || (variable_of(own).is_some() && !matches!(wanted, Type::Wildcard(_)))
        };
        let is_alike =
            |it: &Term<'p>| matches!((it, type_), (Type::Class(_), Type::Class(_)) | (Type::Array(_), Type::Array(_)));
        match similar.filter(|it| is_alike(it) && own.len() == wanted.len() && own.iter().zip(&wanted).all(may_follow))
        {
            Some(similar) => {
                (similar == shape || self.follow(term, Value { term: similar, is_whole: false }, None))
                    && own.into_iter().zip(wanted).all(|(own, wanted)| self.assign(own, wanted))
            }
            None => self.follow(term, Value { term: type_, is_whole: true }, None),
        }
    }

    /// Gives a term a value, if it is a variable that may have it.
    fn follow(&mut self, term: Term<'p>, mut value: Value<'p>, cause: Option<usize>) -> bool {
        let Some(variable) = variable_of(term).filter(|it| !self.pinned.contains(it)) else { return false };
        let Some(place) = self.constraints.variables[variable].place else {
            // It may widen again and again, and so comes to an end.
            let widens = self.program.is_assignable(self.outline(term), self.outline(value.term)).is_yes()
                && !self.program.is_assignable(self.outline(value.term), self.outline(term)).is_yes();
            let may_change = widens || !self.values.contains_key(&variable);
            if may_change {
                self.set(variable, value, cause);
            }
            return may_change;
        };
        if let Goal::Supertype(class) = self.constraints.goal {
            let Some(term) = self.program.as_super(self.constraints.shape(term), class) else { return false };
            value = Value { term, is_whole: false };
        }
        self.constraints.include(&[variable]);
        let place = self.constraints.places[place];
        let may_change = !self.values.contains_key(&variable)
            && self.is_editable(place.holder)
            && is_nameable(self.program, self.resolve(value.term), place.written)
            && self.is_candidate(variable);
        if may_change {
            self.set(variable, value, cause);
        }
        may_change
    }

    fn is_candidate(&self, variable: usize) -> bool {
        self.constraints.goal == Goal::Change || self.candidates.contains(&variable)
    }

    /// Makes a constraint hold again after one of its variables has changed, if that can be done.
    pub(super) fn restore(&mut self, constraint: Constraint<'p>, changed: usize) -> bool {
        let ([one, other], cause) = (constraint.relation.sides(), Some(changed));
        let is_first = variable_of(one) == cause;
        match constraint.relation {
            Relation::Flow(..) if self.fits(one, other, constraint.at) => true,
            Relation::Flow(..) if is_first => self.widened(other, one).is_some_and(|it| self.follow(other, it, cause)),
            Relation::Flow(..) => {
                self.constraints.goal == Goal::Change && self.follow(one, self.like(one, other), cause)
            }
            Relation::Same(..) if self.is_same(one, other) => true,
            Relation::Same(..) if is_first => self.follow(other, self.like(other, one), cause),
            Relation::Same(..) => self.follow(one, self.like(one, other), cause),
            Relation::Offers(_, _, user) => !is_first || self.offers(one, other, user),
            Relation::Cast(..) => true,
        }
    }

    fn fits(&self, from: Term<'p>, to: Term<'p>, at: Node<'p>) -> bool {
        let (program, wanted) = (self.program, self.outline(to));
        let is_constant = || variable_of(from).is_none() && at.kind().is_expression() && program.is_constant(at);
        let compares_arguments = (self.is_whole(from) || self.is_whole(to)) && !program.has_poly_form(at);
        match program.is_assignable(self.outline(from), wanted).is_yes() {
            true => !compares_arguments || program.is_assignable(self.resolve(from), self.resolve(to)).is_yes(),
            false => is_constant() && program.is_assignable_expression(at, wanted).is_yes(),
        }
    }

    fn is_same(&self, one: Term<'p>, other: Term<'p>) -> bool {
        let compares_arguments = self.is_whole(one) || self.is_whole(other);
        self.outline(one) == self.outline(other) && (!compares_arguments || self.resolve(one) == self.resolve(other))
    }

    /// The value with which a term has the class of a model.
    fn like(&self, term: Term<'p>, model: Term<'p>) -> Value<'p> {
        let class = self.current(model).class().filter(|_| !self.is_whole(model));
        match class.and_then(|class| as_class(self.program, self.constraints.shape(term), class)) {
            Some(term) => Value { term, is_whole: false },
            None => Value { term: self.resolve(model), is_whole: true },
        }
    }

    /// The value with which a term takes a source that has changed.
    fn widened(&self, term: Term<'p>, source: Term<'p>) -> Option<Value<'p>> {
        let (program, own, given) = (self.program, self.outline(term), self.outline(source));
        if own.is_primitive() != given.is_primitive() || own == Type::Unknown {
            return None;
        }
        if let Some(seen) = own.class().and_then(|class| program.as_super(self.resolve(source), class)) {
            return Some(Value { term: seen, is_whole: true });
        }
        let has_widened = program.is_subtype(self.outline(self.constraints.shape(source)), given).is_yes();
        if own.is_primitive() || !has_widened || program.is_subtype(own, given).is_yes() {
            return Some(self.like(term, source));
        }
        let term = program.as_super(self.constraints.shape(term), common_class(program, own, given))?;
        Some(Value { term, is_whole: false })
    }

    /// Whether a receiver still has what its user takes from it. A wider result widens the call.
    fn offers(&mut self, receiver: Term<'p>, result: Term<'p>, user: Node<'p>) -> bool {
        let (program, site) = (self.program, self.program.without_variables(self.resolve(receiver)));
        let is_array = site.component().is_some();
        match program.referent(user) {
            _ if user.is(Kind::ForEach) => is_array || program.as_super(site, program.lang_class("Iterable")).is_some(),
            _ if user.is(Kind::ArrayAccess) => is_array,
            Some(Declaration::ArrayLength) => is_array,
            Some(Declaration::Field(field)) => program.as_super(site, field.owner()).is_some(),
            Some(Declaration::Method(method)) => {
                let Some(found) = self.counterpart(receiver, site, method) else { return false };
                let declared = program.signature_in(site, found).result;
                let Signature { type_parameters: own, result: written, .. } = program.signature(found);
                let is_inferred = written.any(&mut |part| matches!(part, Type::Variable(it) if own.contains(&it)));
                let is_wider = found != method
                    && !is_inferred
                    && !matches!(declared, Type::Variable(_) | Type::Wildcard(_) | Type::Void)
                    && result != Type::Void
                    && !program.is_assignable(self.outline(declared), self.outline(result)).is_yes();
                !is_wider || self.follow(result, self.like(result, declared), variable_of(receiver))
            }
            _ => false,
        }
    }

    /// The calls that come to name a method which only the receiver's old class ties to the one that they named.
    pub fn redirected_calls(&self) -> Vec<(Node<'p>, Method<'p>)> {
        let program = self.program;
        let redirected = |constraint: &Constraint<'p>| {
            let Relation::Offers(receiver, _, call) = constraint.relation else { return None };
            variable_of(receiver).filter(|&it| self.has_changed(it))?;
            let Declaration::Method(method) = program.referent(call)? else { return None };
            let found = self.counterpart(receiver, program.without_variables(self.resolve(receiver)), method)?;
            (found != method && !program.overrides(method, found)).then_some((call, found))
        };
        self.constraints.all.iter().filter_map(redirected).collect()
    }

    /// The method of the receiver's new type whose calls run what those of `method` did.
    fn counterpart(&self, receiver: Term<'p>, site: Type<'p>, method: Method<'p>) -> Option<Method<'p>> {
        let program = self.program;
        if program.as_super(site, method.owner()).is_some()
            || (method.owner().is_lang("Object") && !site.is_primitive())
        {
            return Some(method);
        }
        let old = program.erasure(self.outline(self.constraints.shape(receiver))).class()?;
        let seen = |it| program.signature_in(program.this_type(old), it);
        let owners = program.erasure(site).class().into_iter().chain([program.object_class()]);
        let mut namesakes = owners.flat_map(|it| program.member_methods(it, method.name())).copied();
        namesakes.find(|&it| {
            is_virtual(it)
                && (!it.owner().is_lang("Object") || it.visibility() == Visibility::Public)
                && program.is_subclass(old, it.owner())
                && program.is_override_equivalent(seen(method), seen(it))
        })
    }
}
