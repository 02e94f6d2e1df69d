//! The edit operations on a view and its set of links. All six are made of `graft`.

use super::{Link, Links, Path, Tree};

#[derive(Clone)]
pub struct View {
    pub tree: Tree,
    pub links: Links,
}

impl View {
    pub fn unlinked(tree: Tree) -> View {
        View { tree, links: Vec::new() }
    }

    fn subview(&self, path: &[usize]) -> View {
        let inside = |link: &Link| Some(Link { vpath: link.vpath.strip_prefix(path)?.to_vec(), ..link.clone() });
        View { tree: self.tree.sel(path).unwrap().clone(), links: self.links.iter().filter_map(inside).collect() }
    }

    /// Destroys the links that connect to `path`, and that of a region with a node there.
    fn graft(&mut self, path: &[usize], new: View) {
        let covers = |link: &Link| {
            let part = path.strip_prefix(&link.vpath[..]).and_then(|rest| link.vpat.sel(rest));
            part.is_some_and(|part| !part.is_wildcard())
        };
        self.links.retain(|link| !link.vpath.starts_with(path) && !covers(link));
        self.links.extend(new.links.into_iter().map(|link| Link { vpath: [path, &link.vpath].concat(), ..link }));
        self.tree.set(path, new.tree);
    }

    pub fn replace(&mut self, path: &[usize], tree: Tree) {
        self.graft(path, View::unlinked(tree));
    }

    pub fn copy(&mut self, from: &[usize], to: &[usize]) {
        self.graft(to, self.subview(from));
    }

    pub fn move_to(&mut self, from: &[usize], to: &[usize]) {
        let moved = self.subview(from);
        self.links.retain(|link| !link.vpath.starts_with(from));
        self.graft(to, moved);
    }

    pub fn swap(&mut self, first: &[usize], second: &[usize]) {
        let (left, right) = (self.subview(first), self.subview(second));
        self.graft(first, right);
        self.graft(second, left);
    }

    pub fn length(&self, list: &[usize]) -> usize {
        (0..).find(|&index| self.tree.sel(&item(list, index)).is_none()).unwrap()
    }

    /// The appendix's three steps: lengthen the list, move the items from the tail on, replace.
    pub fn insert(&mut self, list: &[usize], index: usize, new: Tree) {
        let length = self.length(list);
        let end = self.subview(&cell(list, length));
        self.replace(&cell(list, length), Tree::new("Cons", vec![new.clone(), end.tree.clone()]));
        self.graft(&cell(list, length + 1), end);
        for position in (index..length).rev() {
            self.move_to(&item(list, position), &item(list, position + 1));
        }
        self.replace(&item(list, index), new);
    }

    /// Unless some rule has the view `Nil`, the cell that becomes the last loses its link, which calls for a next one.
    pub fn delete(&mut self, list: &[usize], index: usize, may_end: bool) {
        let length = self.length(list);
        for position in index + 1..length {
            self.move_to(&item(list, position), &item(list, position - 1));
        }
        self.move_to(&cell(list, length), &cell(list, length - 1));
        let end = cell(list, length - 1);
        self.links.retain(|link| may_end || end.split_last() != Some((&1, &link.vpath)));
    }
}

fn cell(list: &[usize], index: usize) -> Path {
    [list, &vec![1; index]].concat()
}

fn item(list: &[usize], index: usize) -> Path {
    [cell(list, index), vec![0]].concat()
}
