//! Finds what the edits have added to a file, taken from it or renamed in it.

use jrefactor_java::{DraftFile, Field, FileId, Kind, Node, deeper};

use super::{Extent, Finder, is_body, member_of};
use crate::check::imports::imported_name;
use crate::check::overlay::package_of;

impl<'o, 'n> Finder<'_, '_, 'o, 'n> {
    pub(super) fn file(&mut self, file: FileId, state: &DraftFile) {
        let old = self.comparison.old.sources().ast(file).filter(|_| !state.is_created());
        let new = self.comparison.new.sources().ast(file);
        self.changes.add_generated(self.comparison, old, new);
        match (old, new) {
            (Some(old), Some(new)) if old.root().id() == new.root().id() => {
                self.visit(old.root(), new.root(), None);
                if package_of(old) != package_of(new) {
                    self.package_changed(new.root(), self.comparison.package_now(&package_of(old)) == package_of(new));
                } else if self.comparison.changes_root(file) {
                    self.package_changed(new.root(), false);
                }
            }
            _ => {
                old.into_iter().for_each(|old| self.declarations_in(old.root(), None));
                new.into_iter().for_each(|new| self.added(new.root(), None));
            }
        }
    }

    /// Looks for edits below a node that is where it was. `body` is the outermost member around it that has code.
    fn visit(&mut self, old: Node<'o>, new: Node<'n>, body: Option<Node<'n>>) {
        if new.is_unedited() {
            return;
        }
        let body = body.or(is_body(new).then_some(new));
        let stays = |child: Node<'_>, other: Option<Node<'_>>| {
            other.and_then(Node::container).map(Node::id) == child.container().map(Node::id)
        };
        let mut last_index = 0;
        for child in new.children() {
            match self.comparison.old.node(child.reference()).filter(|&before| stays(child, Some(before))) {
                Some(before) if before.index() >= last_index => {
                    last_index = before.index();
                    deeper(|| self.visit(before, child, body));
                }
                _ if child.is(Kind::Text) => self.renamed(child, body),
                _ => self.added(child, body),
            }
        }
        for child in old
            .children()
            .filter(|&child| !child.is(Kind::Text) && !stays(child, self.comparison.new.node(child.reference())))
        {
            self.declarations_in(child, Some(new));
            self.edited(new, child.kind(), body);
        }
    }

    fn renamed(&mut self, leaf: Node<'n>, body: Option<Node<'n>>) {
        let Some(owner) = leaf.parent() else { return };
        let old = self.comparison.origin(owner);
        if owner.kind().is_import() || owner.ancestors().take(64).any(|above| above.kind().is_import()) {
            return self.edited(leaf, Kind::Text, body);
        }
        if crate::uses::word_of(owner).is_some() && !owner.is(Kind::EnumConstant) {
            self.in_file(leaf.file()).renamed.insert(owner.into());
        } else if member_of(owner).is_some() {
            self.declaration(owner, Extent::Name, None);
            old.into_iter().for_each(|old| self.declaration(old, Extent::Name, owner.container()));
            body.filter(|&body| Some(body) != member_of(owner)).into_iter().for_each(|body| self.mark_dirty(body));
        } else if let Some(body) = body {
            self.mark_dirty(body);
        } else {
            // A type parameter of a class.
            self.in_file(leaf.file()).words.extend([owner.name(), old.map_or("", Node::name)].map(str::to_owned));
            owner.parent().into_iter().for_each(|class| self.class_changed(class.into(), None, false));
        }
    }

    fn added(&mut self, node: Node<'n>, body: Option<Node<'n>>) {
        self.mark_dirty(body.unwrap_or(node));
        self.declarations_in(node, None);
        node.container().into_iter().for_each(|container| self.edited(container, node.kind(), body));
        node.kind().is_import().then(|| self.import_changed(node));
    }

    /// Notes the effects on what is around a place that gained or lost a child of some kind.
    fn edited(&mut self, place: Node<'n>, child: Kind, body: Option<Node<'n>>) {
        body.into_iter().for_each(|body| self.mark_dirty(body));
        if child.is_member() || child == Kind::EnumConstant {
            return;
        }
        let mut field = None;
        for node in std::iter::successors(Some(place), |node| node.container()) {
            if node.kind().is_import() {
                return self.import_changed(node);
            }
            if matches!(field, Some(Field::Body | Field::Doc | Field::Members | Field::Arguments))
                || node.kind().is_statement()
                || node.kind().is_expression()
            {
                return;
            }
            // A record's component is a field and an accessor too.
            if node.is(Kind::Parameter) && field != Some(Field::Modifiers) && member_of(node).is_some() {
                self.changes.words.insert(node.name().to_owned());
                self.changes.reshaped.insert(node.into());
            }
            if node.kind().is_member() || node.is(Kind::EnumConstant) {
                let is_access = matches!(child, Kind::Public | Kind::Protected | Kind::Private | Kind::Annotation);
                return self.header_changed(node, field, if is_access { Extent::Name } else { Extent::Shape });
            }
            field = node.role();
        }
    }

    /// Notes each member that an added or removed subtree declares. `place` is what is left around a removed one.
    fn declarations_in(&mut self, root: Node<'_>, place: Option<Node<'n>>) {
        if root.kind().is_import() {
            self.in_file(root.file()).words.insert(imported_name(root).to_owned());
        }
        let mut nodes = root.descendants();
        while let Some(node) = nodes.next() {
            if node.kind().is_expression() || node.kind().is_statement() {
                nodes.skip_children();
            } else if member_of(node).is_some() {
                self.declaration(node, Extent::Shape, place);
            }
        }
    }
}
