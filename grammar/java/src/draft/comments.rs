//! The two edits that concern comments: deleting a declaration with its own, and replacing a name in their prose.

use super::Draft;
use crate::ast::{FileId, NodeRef};
use crate::print::{Excuses, Source};

/// What a draft's edits do to comments.
#[derive(Clone, Default)]
pub(super) struct CommentEdits {
    /// Parsed nodes, which may be whole files.
    discarded: Vec<NodeRef>,
    rewordings: Vec<(String, String)>,
}

impl Draft<'_> {
    /// As [`Draft::delete`], and the comments in the item, directly above it and at the end of its line go too.
    pub fn discard(&mut self, item: impl Into<NodeRef>) {
        let item = item.into();
        self.comments.discarded.extend(self.origin(item).filter(|&origin| origin == item));
        self.delete(item);
        self.record(|script, _| script.add_with_comments());
    }

    /// As [`Draft::delete_file`], and the file's comments go too.
    pub fn discard_file(&mut self, file: FileId) {
        self.comments.discarded.extend(self.documents.document(file).map(|it| it.ast().root().reference()));
        self.delete_file(file);
        self.record(|script, _| script.add_with_comments());
    }

    /// Replaces a name, which may have dots, in the prose of the comments of all files that change. Of several names
    /// that start at one place the longest counts, so one that is replaced by itself shields its start.
    pub fn reword(&mut self, old: &str, new: &str) {
        self.record(|script, _| script.reword(old, new));
        if [old, new].iter().all(|name| name.split('.').all(crate::is_identifier)) {
            self.comments.rewordings.push((old.to_owned(), new.to_owned()));
        } else {
            self.fault.get_or_insert_with(|| "only a name can be replaced in comments, and only by a name".to_owned());
        }
    }

    /// The old and new names of [`Draft::reword`].
    pub fn rewordings(&self) -> &[(String, String)] {
        &self.comments.rewordings
    }

    /// The comments that the edits delete.
    pub(crate) fn discarded_comments(&self) -> Excuses {
        let comments_of = |&NodeRef { file, node }: &NodeRef| {
            let document = self.documents.document(file)?;
            let range = match document.ast().root().id() == node {
                true => 0..document.text().len(),
                false => Source(document).with_own_comments(document.ast().view.links(node).last()?.source().node),
            };
            Some(Source(document).comments_in(range).map(move |comment| (file, comment.start)))
        };
        self.comments.discarded.iter().filter_map(comments_of).flatten().collect()
    }
}
