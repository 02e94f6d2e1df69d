//! The terms of written types and of declarations.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Declaration, Method, Substitution, Type, TypeVariable, formal_parameters};

use super::{Constraints, Goal, Place, Relation, Term, as_value, map_parts, variable_of};

impl<'p> Constraints<'_, 'p> {
    /// The term of a type in the source. `type_` is what the holder declares.
    pub(super) fn place(&mut self, holder: Node<'p>, written: Node<'p>, type_: Type<'p>) -> Term<'p> {
        let index = Some(self.places.len());
        // The class after `new` stays, and its type arguments need not.
        let term = if holder.is(Kind::New) { self.with_fresh_parts(type_, index) } else { self.fresh(type_, index) };
        self.places.push(Place { holder, written, term });
        let parts: Vec<Term<'p>> = self.variables_in(term).into_iter().map(|it| self.variables[it].shape).collect();
        for generic in parts.into_iter().chain([term]).filter_map(Type::as_class_type) {
            let substitution = self.program.substitution_of(generic);
            self.keep_within_bounds(self.program.type_parameters(generic.class), &substitution, written);
        }
        term
    }

    pub(super) fn keep_within_bounds(
        &mut self,
        parameters: &[TypeVariable<'p>],
        arguments: &Substitution<'p>,
        at: Node<'p>,
    ) {
        for &parameter in parameters {
            let Some(argument) = arguments.get(parameter).filter(|&it| variable_of(it).is_some()) else { continue };
            for &bound in self.program.upper_bound(parameter).parts().iter().filter(|it| !it.is_lang("Object")) {
                let bound = self.instantiate(bound, arguments, at);
                self.flow(argument, bound, at);
            }
        }
    }

    /// The term of a variable's declaration, or of a method's result.
    pub fn declared(&mut self, declaration: Node<'p>) -> Term<'p> {
        if let Some(&term) = self.terms.get(&declaration) {
            return term;
        }
        let type_ = match self.program.method_of(declaration).filter(|_| declaration.is(Kind::Method)) {
            Some(method) => self.program.signature(method).result,
            None => self.program.type_of(declaration),
        };
        // For `var x = x`, which does not compile.
        self.terms.insert(declaration, type_);
        let term = self.new_declared(declaration, type_).unwrap_or(type_);
        self.terms.insert(declaration, term);
        term
    }

    /// Takes the `var` of a local for its type written out, so that it can change. Tells whether it is such a local.
    pub fn declare_var(&mut self, local: Node<'p>) -> bool {
        let written = local.get(Field::Type).or_else(|| local.parent()?.get(Field::Type));
        let Some(written) = written.filter(|_| local.parent().is_some_and(|it| !it.is(Kind::Lambda))) else {
            return false;
        };
        let term = self.place(local, written, self.program.type_of(local));
        self.terms.insert(local, term);
        true
    }

    /// `None` for a type that must stay, since it is tested at run time.
    fn new_declared(&mut self, declaration: Node<'p>, type_: Type<'p>) -> Option<Term<'p>> {
        let parent = declaration.parent()?;
        if declaration.is(Kind::TypePattern) || declaration.is(Kind::EnumConstant) || parent.is(Kind::Catch) {
            return None;
        }
        let written = declaration.get(Field::Type).or_else(|| parent.get(Field::Type));
        let Some(written) = written.filter(|&it| !self.program.is_var(it)) else { return self.inferred(declaration) };
        let is_shared = parent.list(Field::Declarators).len() > 1;
        if !is_shared || (self.goal == Goal::Change && !parent.is(Kind::ForVariables)) {
            return Some(self.place(declaration, written, type_));
        }
        let shared = match self.terms.get(&parent) {
            Some(&term) => term,
            None => self.place(parent, written, self.program.type_of(written)),
        };
        self.terms.insert(parent, shared);
        Some(declaration.list(Field::Dimensions).fold(shared, |element, _| self.program.array_of(element)))
    }

    fn inferred(&mut self, declaration: Node<'p>) -> Option<Term<'p>> {
        let parent = declaration.parent()?;
        let term = match parent.kind() {
            Kind::Lambda => *self.descriptor(parent)?.parameters.get(declaration.index())?,
            Kind::ForEach => self.element(parent)?,
            _ => self.term(declaration.get(Field::Initializer)?),
        };
        Some(as_value(self.program, term))
    }

    /// The declarations that give a method's parameters their types, if the project has them.
    pub(super) fn parameter_nodes(&self, method: Method<'p>) -> Option<Vec<Node<'p>>> {
        let is_canonical = || method.is_constructor() && method.node().is_none_or(|it| !it.is(Kind::Constructor));
        let record = method.owner().node().filter(|it| it.is(Kind::Record) && is_canonical());
        let nodes: Vec<_> = formal_parameters(record.or(method.node())?).collect();
        (nodes.len() == self.program.signature(method).parameters.len()).then_some(nodes)
    }

    pub(super) fn parameters(&mut self, method: Method<'p>) -> Vec<Term<'p>> {
        match self.parameter_nodes(method) {
            Some(nodes) => nodes.into_iter().map(|node| self.declared(node)).collect(),
            None => self.program.signature(method).parameters.iter().map(|&it| self.like_source(method, it)).collect(),
        }
    }

    pub(super) fn result(&mut self, method: Method<'p>) -> Term<'p> {
        match method.node().filter(|it| it.is(Kind::Method) || it.is(Kind::Parameter)) {
            Some(node) => self.declared(node),
            None => self.like_source(method, self.program.signature(method).result),
        }
    }

    /// What Lombok generates from a field has the type of the field.
    fn like_source(&mut self, method: Method<'p>, type_: Type<'p>) -> Term<'p> {
        let field = method.generated().map(|it| it.source).filter(|it| it.is(Kind::Declarator));
        field.filter(|&it| self.program.type_of(it) == type_).map_or(type_, |it| self.declared(it))
    }

    /// What the type parameters of a member's class stand for in `site`. `None` if that is raw.
    pub(super) fn arguments_in(&self, site: Term<'p>, member: Declaration<'p>) -> Option<Substitution<'p>> {
        let owner = member.owner().filter(|_| !member.is_static());
        match owner.and_then(|owner| self.program.as_super(self.shape(site), owner)) {
            Some(seen) if self.program.is_raw(seen) => None,
            Some(Type::Class(seen)) => Some(self.program.substitution_of(seen)),
            _ => Some(Substitution::default()),
        }
    }

    /// The term with type parameters replaced. Where that makes a variable another, the two keep one class.
    pub(super) fn instantiate(&mut self, term: Term<'p>, arguments: &Substitution<'p>, at: Node<'p>) -> Term<'p> {
        let (program, shape) = (self.program, self.shape(term));
        let new = match shape {
            _ if arguments.pairs().next().is_none() => return term,
            Type::Variable(variable) => return arguments.get(variable).filter(|&it| it != shape).unwrap_or(term),
            Type::Class(class) if class.outer.is_some() => program.substitute(shape, arguments),
            _ => map_parts(program, shape, &mut |part| self.instantiate(part, arguments, at)),
        };
        if new == shape || term == shape {
            return if new == shape { term } else { new };
        }
        let instance = self.variable(new, None);
        self.add(Relation::Same(term, instance), at);
        instance
    }

    /// The term of a member as seen through a raw type: erased, if it depends on a type parameter.
    pub(super) fn erased(&self, term: Term<'p>, erasure: Type<'p>) -> Term<'p> {
        let is_generic = |term: Term<'p>| term.any(&mut |part| matches!(part, Type::Variable(_)));
        let has_generic_part = self.variables_in(term).into_iter().any(|it| is_generic(self.variables[it].shape));
        if variable_of(term).is_none() || has_generic_part { erasure } else { term }
    }
}
