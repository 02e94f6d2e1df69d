//! Where blank lines go around new members and imports.

use jrefactor_parser::Kind as CstKind;

use super::piece::Piece;
use super::printer::Printer;
use super::source::has_line_break;
use crate::habits::{Habit, is_jdk_root};

pub(super) fn holds_members(list: Piece<'_>) -> bool {
    is_member_list(list.kind())
}

pub(super) fn is_member_list(kind: Option<CstKind>) -> bool {
    matches!(kind, Some(CstKind::Members | CstKind::EnumMembers | CstKind::TopLevel))
}

pub(super) fn holds_statements(list: Piece<'_>) -> bool {
    matches!(list.kind(), Some(CstKind::Braced | CstKind::CaseStatements))
}

impl<'a> Printer<'a> {
    /// The blank lines between two items, of which at least one is new to the list.
    pub fn blank_lines(&self, list: Piece<'a>, first: Piece<'a>, second: Piece<'a>) -> usize {
        usize::from(match list.kind() {
            Some(CstKind::Imports) => self.starts_group(first, second),
            _ if holds_members(list) => {
                first.kind() != Some(CstKind::Field) || !self.is_plain_field(second) || self.stand_apart(first, second)
            }
            _ => false,
        })
    }

    /// The blank lines that an old item needs after new ones. One that did without before still does.
    pub fn blank_lines_before_staying(
        &self,
        list: Piece<'a>,
        before: Option<Piece<'a>>,
        new: Piece<'a>,
        staying: Piece<'a>,
    ) -> usize {
        let did_without = before.is_some_and(|before| before.kind() == new.kind()) && holds_members(list);
        let are_fields = [new, staying].iter().all(|it| it.kind() == Some(CstKind::Field));
        if did_without && !(are_fields && self.stand_apart(new, staying)) {
            0
        } else {
            self.blank_lines(list, new, staying)
        }
    }

    /// Whether new items stand directly before the next old one, and not directly after the last.
    pub fn joins_next(&self, list: Piece<'a>, before: Option<Piece<'a>>, new: Piece<'a>, after: Piece<'a>) -> bool {
        match (list.kind(), before) {
            (Some(CstKind::Imports), Some(before)) => {
                (self.kinship(new, after), !self.starts_group(new, after))
                    > (self.kinship(before, new), !self.starts_group(before, new))
            }
            _ => !holds_members(list),
        }
    }

    /// Whether two imports are of one group, so that a blank line between them would be out of place.
    pub fn are_kin(&self, list: Piece<'a>, first: Piece<'a>, second: Piece<'a>) -> bool {
        list.kind() == Some(CstKind::Imports) && self.kinship(first, second) > 1
    }

    /// A field with no comment or annotation above it.
    fn is_plain_field(&self, member: Piece<'a>) -> bool {
        let has_comment =
            member.origin.is_some_and(|old| old.source.extent(old.node).start < old.source.span(old.node).start);
        member.kind() == Some(CstKind::Field) && !has_comment && !self.has_heading(member)
    }

    /// Whether a field has a doc comment, or an annotation on a line of its own.
    fn has_heading(&self, field: Piece<'a>) -> bool {
        let modifiers = self.child(field, 1);
        self.has_doc_comment(field)
            || match modifiers.origin {
                Some(old) => has_line_break(&old.source.text()[old.source.bounds(old.node)]),
                None => self.children(modifiers).iter().any(|modifier| modifier.kind() == Some(CstKind::Annotation)),
            }
    }

    /// Whether the file has a blank line between such fields.
    fn stand_apart(&self, first: Piece<'a>, second: Piece<'a>) -> bool {
        let is_static = |field| self.children(self.child(field, 1)).iter().any(|it| it.kind() == Some(CstKind::Static));
        (self.has_heading(first) && self.habits.has(Habit::DocumentedFieldsApart))
            || (is_static(first) != is_static(second) && self.habits.has(Habit::ConstantsApart))
            || self.habits.has(Habit::FieldsApart)
    }

    /// Whether a blank line sets one import off from the next, going by the groups that the file has.
    fn starts_group(&self, first: Piece<'a>, second: Piece<'a>) -> bool {
        let is_from_jdk = |import| self.names(import).first().is_some_and(|root| is_jdk_root(root));
        match self.kinship(first, second) {
            0 => self.habits.has(Habit::StaticImportsApart),
            1 if is_from_jdk(first) != is_from_jdk(second) => self.habits.has(Habit::JdkImportsApart),
            1 => self.habits.has(Habit::ImportRootsApart),
            _ => false,
        }
    }

    /// Whether an import that takes the place of another is to a neighbour what that was, so that the gap can stay.
    pub fn takes_over_gap(&self, neighbour: Piece<'a>, old: Piece<'a>, new: Piece<'a>) -> bool {
        self.kinship(neighbour, old) == self.kinship(neighbour, new)
    }

    /// 0 if only one of two imports is static; else 1 and the number of names that they begin with alike.
    fn kinship(&self, first: Piece<'a>, second: Piece<'a>) -> usize {
        let is_static =
            |import: Piece<'a>| matches!(import.kind(), Some(CstKind::StaticImport | CstKind::StaticOnDemandImport));
        if is_static(first) != is_static(second) {
            return 0;
        }
        1 + self.names(first).iter().zip(self.names(second)).take_while(|&(&left, right)| left == right).count()
    }

    pub fn names(&self, piece: Piece<'a>) -> Vec<&'a str> {
        let mut names = Vec::new();
        let mut pending = vec![piece];
        while let Some(piece) = pending.pop() {
            match (piece.tag.is_leaf(), piece.built, piece.origin) {
                (true, Some(leaf), _) => names.push(self.rebuilt.tree().text(leaf)),
                (true, None, Some(old)) => names.push(old.source.0.cst.tree.text(old.node)),
                _ => pending.extend(self.children(piece).into_iter().rev()),
            }
        }
        names
    }
}
