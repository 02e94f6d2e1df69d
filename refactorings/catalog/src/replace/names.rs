//! The classes that a replacement names, and the shortest way to write them and their static members at a match.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::patterns::{Template, class_written, parts_of, plain_name};
use jrefactor_semantics::{Class, Declaration, Program};
use rustc_hash::FxHashMap;

use crate::Targets;

/// By the names that the replacement has for them.
pub struct Classes<'p> {
    by_full_name: FxHashMap<String, Class<'p>>,
    /// Classes of the project, for where the name would otherwise mean nothing.
    by_simple_name: FxHashMap<String, Class<'p>>,
}

impl<'p> Classes<'p> {
    pub fn named_in(replacement: &Template, targets: &dyn Targets<'p>) -> Self {
        let mut classes = Classes { by_full_name: FxHashMap::default(), by_simple_name: FxHashMap::default() };
        let may_be_class = |part: &Node<'_>| part.kind().is_type() || part.name().starts_with(char::is_uppercase);
        for name in parts_of(replacement.root()).filter(may_be_class).filter_map(plain_name) {
            if let Some(class) = class_written(targets.program(), &name) {
                classes.by_full_name.insert(name, class);
            } else if let Some(class) = (!name.contains('.')).then(|| targets.class(&name).ok()).flatten() {
                classes.by_simple_name.insert(name, class);
            }
        }
        classes
    }

    /// The class that a part of the replacement names, unless the place gives a simple name another meaning.
    fn at(&self, program: &Program<'p>, site: Node<'p>, part: Node<'_>) -> Option<Class<'p>> {
        let name = plain_name(part)?;
        let class = *self.by_full_name.get(&name).or(self.by_simple_name.get(&name))?;
        let is_variable = part.is(Kind::Name) && program.lookup_variable(site, class.name()).is_ok();
        let is_other = || {
            let found = program.lookup_type(site, class.name());
            found.is_ok_and(|it| it.declaration != Declaration::Class(class))
        };
        (!is_variable && (self.by_full_name.contains_key(&name) || !is_other())).then_some(class)
    }

    /// A class or a static field by its simple name, which the check imports or qualifies if it must.
    pub fn shortened(&self, plan: &mut Plan<'_, 'p>, site: Node<'p>, part: Node<'_>) -> Option<Code> {
        let program = plan.program();
        if let Some(class) = self.at(program, site, part) {
            return Some(if part.kind().is_type() { plan.class_name(class) } else { plan.class_receiver(class) });
        }
        let owner = self.at(program, site, part.get(Field::Receiver).filter(|_| part.is(Kind::FieldAccess))?)?;
        let field = program.member_field(owner, program.text(part.name())).ok().filter(|it| it.is_static())?;
        let is_label = field.is_enum_constant() && site.parent().is_some_and(|it| it.is(Kind::ConstantLabel));
        let is_in_scope =
            program.lookup_variable(site, field.name()).is_ok_and(|it| it.declaration == Declaration::Field(field));
        (is_label || is_in_scope).then(|| plan.denoting(Declaration::Field(field), Code::name(field.name())))
    }

    /// Whether a call of the replacement finds the same static methods without the class before it.
    pub fn is_in_scope(&self, program: &Program<'p>, site: Node<'p>, call: Node<'_>) -> bool {
        let Some(class) = call.get(Field::Receiver).and_then(|receiver| self.at(program, site, receiver)) else {
            return false;
        };
        let name = program.text(call.name());
        let (members, found) = (program.member_methods(class, name), program.lookup_methods(site, name));
        call.list(Field::TypeArguments).len() == 0
            && name != "yield"
            && found.is_ok_and(|found| {
                found.is_complete
                    && found.methods.len() == members.len()
                    && members.iter().all(|method| method.is_static() && found.methods.contains(method))
            })
    }
}
