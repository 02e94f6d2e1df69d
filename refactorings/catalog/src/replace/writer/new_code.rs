//! Code for the parts of a replacement that nothing in the match can become.

use jrefactor_java::{Code, Field, Kind, Node, deeper};
use jrefactor_planning::patterns::{Hole, parts_of};
use jrefactor_semantics::{Declaration, head_name};

use super::{Wanted, Writer, is_declaration, is_leaf, with_children};

impl<'w, 'p> Writer<'w, '_, 'p> {
    pub(super) fn code(&mut self, wanted: Wanted<'w>) -> Code {
        match wanted {
            Wanted::Kept(node) => Code::Move(node),
            Wanted::Copy(node) => Code::Copy(node),
            Wanted::New(part) => deeper(|| self.build(part)),
        }
    }

    pub(super) fn block(&mut self, statements: Vec<Wanted<'w>>) -> Code {
        Code::of(Kind::Block).with(Field::Body, Code::list(statements.into_iter().map(|it| self.code(it))))
    }

    pub(super) fn build(&mut self, part: Node<'w>) -> Code {
        if let Some(hole) = self.rewrite.hole(part) {
            return self.respelled(hole);
        }
        if let Some(name) = self.classes.shortened(self.plan, self.found.code[0], part) {
            return name;
        }
        if is_leaf(part) {
            return Code::like(part);
        }
        if part.is(Kind::List) {
            return Code::list(self.items(part).into_iter().map(|item| self.code(item)));
        }
        let children = part.children().map(|child| {
            let wanted = self.wanted(child);
            if let [only] = wanted[..] { self.code(only) } else { self.block(wanted) }
        });
        let code = with_children(part, children.collect());
        match self.old_declaration(part) {
            Some(old) => self.plan.standing_for(old, code),
            None => code,
        }
    }

    /// The declaration in the match that has the name of one in the replacement, so that holes may refer to either.
    fn old_declaration(&self, new: Node<'w>) -> Option<Node<'p>> {
        let is_namesake = |old: &Node<'w>| is_declaration(*old) && old.name() == new.name();
        let old = is_declaration(new).then(|| parts_of(self.rewrite.pattern.root()).find(is_namesake))??;
        self.found.code_of(old).first().copied()
    }

    /// The name in a hole, as another sort of node: a declared variable as an expression, or a type before a dot.
    fn respelled(&mut self, hole: Hole<'w>) -> Code {
        let program = self.plan.program();
        let code = self.rewrite.places(hole.name).find_map(|place| self.found.code_of(place.node).first());
        let Some(&code) = code else { return Code::like(hole.node) };
        let name = if code.is(Kind::Text) { code.text() } else { code.name() };
        match (hole.node.kind(), program.referent(head_name(code))) {
            (Kind::Text, _) => name.into(),
            (Kind::TypeName, Some(Declaration::Class(class))) => self.plan.class_name(class),
            (Kind::TypeName, _) => Code::type_name(None, name),
            (_, Some(Declaration::Class(class))) => self.plan.class_receiver(class),
            _ => Code::name(name),
        }
    }
}
