//! The repair that steers a call back to its overload.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Declaration, Method, Primitive, Program, Type, head_name};

use super::comparison::Comparison;
use super::references::Reference;
use super::repair::{Repair, Tier};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// Casts the arguments of a call that would pick another overload to the parameter types of the wanted one.
    pub fn select_overload(&self, reference: &Reference<'o, 'n>, wanted: Declaration<'n>) -> Option<Repair> {
        let (node, Declaration::Method(method)) = (reference.node, wanted) else { return None };
        let arguments: Vec<Node<'n>> = node.get(Field::Arguments)?.children().collect();
        let names_other_class = node.is(Kind::New)
            && node.get(Field::Type).is_some_and(|written| self.reference(head_name(written)).is_some());
        // A generic call has no type while the one around it is ambiguous.
        let needs_target = |part: Node<'n>| {
            part.kind().is_function() || (part.role() == Some(Field::Arguments) && self.new.is_poly(part))
        };
        let has_inner_cause = node
            .get(Field::Receiver)
            .into_iter()
            .chain(arguments.iter().copied())
            .any(|part| self.new.type_of(part) == Type::Unknown && !needs_target(part));
        let is_being_mended =
            |part: Node<'n>| part.kind().is_expression() && self.conversion(part).is_some_and(|it| it.repair.is_some());
        let parts = || arguments.iter().filter(|&&it| !it.kind().is_function()).flat_map(|it| it.children());
        if names_other_class || has_inner_cause || parts().any(is_being_mended) {
            return None;
        }
        let parameters = self.parameter_types(reference, method, &arguments)?;
        let rival = reference.found.ok().and_then(|_| self.new.invocation(node).ok());
        let mut needed: Vec<(usize, Type<'n>)> =
            parameters.into_iter().enumerate().filter_map(|(index, type_)| Some((index, type_?))).collect();
        let misfits = |&&(index, type_): &&(usize, Type<'n>)| {
            !self.new.is_assignable_expression(arguments[index], type_).is_possible()
        };
        if let Some(&(index, _)) = needed.iter().find(misfits) {
            return self.restore_type(arguments[index]).filter(|_| self.new.type_of(arguments[index]).is_primitive());
        }
        needed.retain(|&(index, type_)| {
            arguments[index].kind().is_function()
                || self.new.erasure(self.new.type_of(arguments[index])) != self.new.erasure(type_)
        });
        let rules_out_rival = |&(index, type_): &(usize, Type<'n>)| {
            rival
                .is_some_and(|rival| !self.new.is_subtype(type_, self.new.erasure(rival.parameter_for(index))).is_yes())
        };
        let was_replaced = |&(index, _): &(usize, Type<'n>)| self.is_replacement(arguments[index]);
        let differs = |candidate: &&(usize, Type<'n>)| self.differs_among_overloads(method, candidate.0);
        let &(index, type_) = needed
            .iter()
            .find(|it| rules_out_rival(it) && was_replaced(it))
            .or_else(|| needed.iter().find(|it| rules_out_rival(it)))
            .or_else(|| needed.iter().find(differs))
            .or(needed.first())?;
        if self.is_other_number(arguments[index]) {
            return self.restore_type(arguments[index]);
        }
        let mut repair = Repair::new(Tier::Types);
        self.cast(&mut repair, arguments[index], type_)?;
        repair.finished()
    }

    /// Whether an argument was of another primitive type. A cast to the parameter's type would box it into another class.
    fn is_other_number(&self, argument: Node<'n>) -> bool {
        let before = self.value_before(argument).and_then(|old| self.old.unboxed(self.old.type_of(old)));
        before.zip(self.new.unboxed(self.new.type_of(argument))).is_some_and(|(before, now)| before != now)
    }

    /// Whether a call has come to another overload of the JDK that writes the same text for its argument, as
    /// `println(long)` does for `println(int)`.
    pub fn prints_alike(&self, reference: &Reference<'o, 'n>) -> bool {
        let (Some(old), Ok(found)) = (reference.old.and_then(|old| self.old.referent(old)), reference.found) else {
            return false;
        };
        let (Declaration::Method(before), Declaration::Method(now)) = (old, found.declaration) else { return false };
        prints_plainly(self.old, before)
            && prints_plainly(self.new, now)
            && (before.name(), before.owner().key()) == (now.name(), now.owner().key())
            && reference.node.list(Field::Arguments).next().is_some_and(|argument| !self.is_replacement(argument))
    }

    fn differs_among_overloads(&self, method: Method<'n>, index: usize) -> bool {
        let erased = |method| self.new.signature(method).parameters.get(index).map(|&type_| self.new.erasure(type_));
        let overloads = if method.is_constructor() {
            self.new.constructors(method.owner())
        } else {
            self.new.member_methods(method.owner(), method.name())
        };
        overloads.iter().any(|&other| erased(other).is_some() && erased(other) != erased(method))
    }

    /// For each argument, the type to cast it to, where that can be written.
    fn parameter_types(
        &self,
        reference: &Reference<'o, 'n>,
        method: Method<'n>,
        arguments: &[Node<'n>],
    ) -> Option<Vec<Option<Type<'n>>>> {
        let node = reference.node;
        let site = node
            .get(Field::Receiver)
            .or(node.get(Field::Type))
            .map(|receiver| self.new.type_of(receiver))
            .or_else(|| Some(self.new.this_type(reference.host.or(self.new.enclosing_class(node))?)));
        let site = site.filter(|&site| self.new.as_super(site, method.owner()).is_some());
        let signature = site.map_or_else(|| self.new.signature(method), |site| self.new.signature_in(site, method));
        let before = reference.old.and_then(|old| Some((old, self.old.invocation(old).ok()?)));
        let spreads = method.is_variable_arity()
            && before.map_or(arguments.len() != signature.parameters.len(), |(_, call)| call.is_variable_arity);
        if !spreads && arguments.len() != signature.parameters.len() {
            return None;
        }
        let type_of = |(index, &argument): (usize, &Node<'n>)| {
            let declared = *signature.parameters.get(index).or(signature.parameters.last())?;
            let declared =
                if spreads && index + 1 >= signature.parameters.len() { declared.component()? } else { declared };
            if !declared.any(&mut |part| matches!(part, Type::Variable(variable) if signature.type_parameters.contains(&variable) || variable.is_captured())) {
                return Some(declared);
            }
            let (old, call) = before?;
            let position = old.list(Field::Arguments).position(|other| Some(other) == self.predecessor(argument))?;
            let inferred = self.type_at(call.parameter_for(position), argument)?;
            // A cast to the argument's own type steers nothing, so `T` is then taken at its bound.
            let is_own = self.new.erasure(inferred) == self.new.erasure(self.new.type_of(argument));
            let is_variable = matches!(declared, Type::Variable(_)) && !argument.kind().is_function();
            Some(if is_own && is_variable { self.new.erasure(declared) } else { inferred })
        };
        Some(arguments.iter().enumerate().map(type_of).collect())
    }
}

fn prints_plainly<'p>(program: &Program<'p>, method: Method<'p>) -> bool {
    let is_printer = matches!(
        (method.owner().package(), method.owner().name(), method.name()),
        ("java.io", "PrintStream" | "PrintWriter", "print" | "println")
            | ("java.lang", "StringBuilder" | "StringBuffer", "append")
            | ("java.lang", "String", "valueOf")
    );
    let is_plain = |type_: Type<'p>| {
        matches!(type_, Type::Primitive(Primitive::Int | Primitive::Long))
            || ["Object", "String", "CharSequence"].iter().any(|name| type_.is_lang(name))
    };
    is_printer && matches!(program.signature(method).parameters, &[only] if is_plain(only))
}
