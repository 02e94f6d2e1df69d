//! What must change along with the declarations that Lombok works on.

use jrefactor_java::{Field, Kind, NodeRef};
use jrefactor_semantics::{Class, Declaration, Key, Method, Role};

use super::respelling::Respelling;
use crate::check::comparison::{Comparison, Wanted};
use crate::steps::hierarchy;

impl<'o> Comparison<'_, 'o, '_> {
    pub(super) fn follow_lombok(&self, respelling: &mut Respelling<'o>) {
        for class in self.old_lombok_classes() {
            for old in self.old.generated_from(class) {
                if let Some(new) = self.successor(old).filter(|new| new.name() != old.name()) {
                    respelling.declarations.push((old, new.name().to_owned()));
                }
                self.follow_written_builder(old, respelling);
            }
            self.follow_strings(class, respelling);
        }
        for (old, name) in respelling.declarations.clone() {
            if let Declaration::Method(method) = old {
                self.follow_overriding(method, &name, respelling);
            }
        }
    }

    /// Written methods that override an accessor, or that it implements, keep its name if they all can.
    fn follow_overriding(&self, accessor: Method<'o>, name: &str, respelling: &mut Respelling<'o>) {
        let mut others = hierarchy::family(self.old, accessor);
        others.retain(|&it| respelling.declarations.iter().all(|(known, _)| *known != Declaration::Method(it)));
        let is_ours = |it: &Method<'o>| {
            it.node().is_some_and(|node| node.is(Kind::Method) && !self.old.sources().is_generated(node.file()))
        };
        if others.iter().all(is_ours) {
            respelling.declarations.extend(others.into_iter().map(|it| (Declaration::Method(it), name.to_owned())));
        }
    }

    /// Lombok finds a builder that is partly written out by its name, and would make a second one beside it.
    fn follow_written_builder(&self, member: Declaration<'o>, respelling: &mut Respelling<'o>) -> Option<()> {
        let source = member.generated().filter(|it| it.role == Role::NewBuilder)?.source;
        let written = Declaration::Class(self.old.builder_class(source).filter(|it| it.node().is_some())?);
        let second = *self.successors(&Wanted::Key(Key::Generated(source.into(), Role::BuilderClass))).first()?;
        self.successor(written).filter(|now| now.name() == written.name() && now.owner() == second.owner())?;
        respelling.declarations.push((written, second.name().to_owned()));
        Some(())
    }

    fn follow_strings(&self, class: Class<'o>, respelling: &mut Respelling<'o>) {
        for (literal, variable) in class.node().into_iter().flat_map(|it| self.old.fields_named_in_strings(it)) {
            let field = self.old.declared_by(variable).and_then(|field| self.successor(field));
            respelling.leaves.extend(literal.child(0).zip(field.map(|now| format!("\"{}\"", now.name()))));
        }
    }

    /// The keywords that a member had from Lombok, and needs in writing in the class that it goes to.
    pub(super) fn lost_keywords(&self) -> Vec<(NodeRef, Kind)> {
        let mut lost = Vec::new();
        let classes = self.old_lombok_classes().into_iter().filter_map(Class::node);
        for member in classes.flat_map(|class| class.list(Field::Members)) {
            let before = self.old.declared_modifiers(member);
            let mut implied = vec![(Kind::Static, before.is_static), (Kind::Final, before.is_final)];
            implied.retain(|&(keyword, holds)| holds && !member.has_modifier(keyword));
            let name = member.list(Field::Declarators).next().unwrap_or(member);
            let Some(old) = self.old.declared_by(name).filter(|_| !implied.is_empty()) else { continue };
            for new in self.successors(&Wanted::Key(old.key())).into_iter().filter(|&new| self.has_moved(new)) {
                let (Some(node), Some(now)) = (new.node(), new.modifiers()) else { continue };
                let item = node.parent().filter(|_| node.is(Kind::Declarator)).unwrap_or(node);
                let lacks = |keyword: &Kind| if *keyword == Kind::Static { !now.is_static } else { !now.is_final };
                lost.extend(implied.iter().map(|it| it.0).filter(lacks).map(|keyword| (item.reference(), keyword)));
            }
        }
        lost
    }
}
