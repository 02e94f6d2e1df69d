//! Finds the code that a declaration's type concerns, and reads only that.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::{hierarchy, lambdas};
use jrefactor_planning::uses;
use jrefactor_semantics::{ClassField, Declaration, Method, Substitution, Type, enclosing_member};
use rustc_hash::FxHashSet;

use super::Constraints;

impl<'p> Constraints<'_, 'p> {
    /// Makes the constraints on these variables complete. Several at once cost one search of the project.
    pub fn include(&mut self, variables: &[usize]) {
        let mut declarations = Vec::new();
        for &index in variables {
            let Some(place) = self.variables[index].place else { continue };
            let holder = self.places[place].holder;
            self.visit_around(holder);
            for node in declaring(holder) {
                self.add_declarations(node, &mut declarations);
            }
        }
        if declarations.is_empty() {
            return;
        }
        let found = uses::find(self.program, &declarations);
        let names: FxHashSet<&str> = found.doubtful.iter().map(|it| it.name()).collect();
        let is_doubted = |it: &Declaration<'p>| match it {
            Declaration::Method(method) if method.is_constructor() => names.contains(""),
            _ => names.contains(it.name()),
        };
        let source = |it: Declaration<'p>| it.node().or(it.generated().map(|it| it.source)).or(it.owner()?.node());
        self.doubted.extend(declarations.into_iter().filter(is_doubted).filter_map(|it| Some((source(it)?, it))));
        self.links.extend(found.docs);
        found.code.into_iter().for_each(|node| self.visit_around(node));
    }

    /// The member that a place belongs to, if it may have uses that do not resolve.
    pub fn doubt_about(&self, holder: Node<'p>) -> Option<Declaration<'p>> {
        declaring(holder).into_iter().chain(holder.parent()).find_map(|node| self.doubted.get(&node).copied())
    }

    fn add_declarations(&mut self, node: Node<'p>, declarations: &mut Vec<Declaration<'p>>) {
        let program = self.program;
        match program.declared_by(node) {
            _ if self.included.contains(&node) => {}
            Some(Declaration::Method(method)) => {
                let family = hierarchy::family(program, method);
                self.included.extend(family.iter().filter_map(|member| member.node()));
                self.link_family(&family);
                lambdas::implementations(program, &family).into_iter().for_each(|it| self.visit_around(it));
                let own = family.into_iter().filter(|member| member.owner().node().is_some());
                declarations.extend(own.map(Declaration::Method));
            }
            Some(Declaration::Field(field)) => {
                self.included.insert(node);
                declarations.push(Declaration::Field(field));
                let generated = program.generated_from(field.owner()).into_iter();
                declarations.extend(generated.filter(|it| it.generated().is_some_and(|it| it.source == node)));
                if node.is(Kind::Parameter) {
                    self.add_component(field, node, declarations);
                }
            }
            _ => {}
        }
    }

    /// A record's component gives its type to an accessor, to the canonical constructor and to patterns.
    fn add_component(&mut self, field: ClassField<'p>, node: Node<'p>, declarations: &mut Vec<Declaration<'p>>) {
        let (program, record, own) = (self.program, field.owner(), self.declared(node));
        let components = program.record_components(record);
        let erased = |type_: Type<'p>| program.erasure(type_);
        for &constructor in program.constructors(record) {
            let parameters = program.signature(constructor).parameters.iter().copied().map(erased);
            if parameters.eq(components.iter().map(|&it| erased(program.field_type(it)))) {
                let parameter = self.parameters(constructor).get(node.index()).copied();
                self.same(own, parameter.unwrap_or(own), node);
                declarations.push(Declaration::Method(constructor));
            }
        }
        let namesakes = program.declared_methods_named(record, field.name()).iter();
        for &accessor in namesakes.filter(|&&it| program.signature(it).parameters.is_empty()) {
            let result = self.result(accessor);
            self.same(own, result, node);
            self.link_family(&[accessor]);
            declarations.push(Declaration::Method(accessor));
        }
        declarations.push(Declaration::Class(record));
        self.visit_around(node);
    }

    /// Methods that override one another keep the same parameters, and results that fit.
    fn link_family(&mut self, family: &[Method<'p>]) {
        let program = self.program;
        for &member in family {
            let Some(at) = member.node() else { continue };
            let overridden = program.overridden_methods(member);
            overridden.iter().for_each(|&above| self.link_override(member, above, at));
            // A class may implement a method with one that it inherits from elsewhere.
            if overridden.is_empty() && program.signature(member).parameters == program.signature(family[0]).parameters
            {
                let pairs = self.parameters(member).into_iter().zip(self.parameters(family[0]));
                pairs.for_each(|(own, other)| self.same(own, other, at));
            }
        }
        for &member in family.iter().filter(|it| it.node().is_none() && it.owner().node().is_none()) {
            let Some(at) = family[0].node() else { continue };
            self.link_override(family[0], member, at);
        }
    }

    fn link_override(&mut self, method: Method<'p>, above: Method<'p>, at: Node<'p>) {
        let program = self.program;
        let (own, inherited) = (program.signature(method), program.signature(above));
        let of_class = self.arguments_in(program.this_type(method.owner()), Declaration::Method(above));
        let of_method = own.type_parameters.iter().map(|&it| Type::Variable(it));
        let arguments: Option<Substitution<'p>> = of_class
            .filter(|_| own.type_parameters.len() == inherited.type_parameters.len())
            .map(|it| it.pairs().chain(inherited.type_parameters.iter().copied().zip(of_method)).collect());
        let seen = |this: &mut Self, term, declared| match &arguments {
            Some(arguments) => this.instantiate(term, arguments, at),
            None => this.erased(term, program.erasure(declared)),
        };
        let pairs = self.parameters(method).into_iter().zip(self.parameters(above));
        for ((own, other), &declared) in pairs.zip(inherited.parameters) {
            let other = seen(self, other, declared);
            self.same(own, other, at);
        }
        let (own, other) = (self.result(method), self.result(above));
        let other = seen(self, other, inherited.result);
        if inherited.result.is_primitive() { self.same(own, other, at) } else { self.flow(own, other, at) }
    }

    /// Adds the constraints of the member that holds a node.
    pub fn visit_around(&mut self, node: Node<'p>) {
        let Some(member) = enclosing_member(node).filter(|it| !self.visited.contains(it)) else { return };
        let mut nodes = member.descendants();
        while let Some(node) = nodes.next() {
            let is_read = !node.is(Kind::List) && node.role() == Some(Field::Members) && !self.visited.insert(node);
            if is_read || node.kind().is_reference() || node.kind().is_type() {
                nodes.skip_children();
            } else {
                self.visit(node);
            }
        }
        self.visited.insert(member);
    }
}

/// The fields or the method whose users a place concerns.
fn declaring(holder: Node<'_>) -> Vec<Node<'_>> {
    match holder.parent() {
        _ if holder.is(Kind::Field) => holder.list(Field::Declarators).collect(),
        Some(method) if holder.is(Kind::Parameter) && !method.is(Kind::Record) => vec![method],
        _ => vec![holder],
    }
}
