//! Trees and patterns, and the paper's functions on them.

use std::fmt;

pub type Path = Vec<usize>;

/// A tree, a pattern or a type. A literal is labelled with its text, a variable in lower case, a wildcard `_`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    pub label: String,
    pub children: Vec<Tree>,
}

impl Tree {
    pub fn new(label: impl ToString, children: Vec<Tree>) -> Tree {
        Tree { label: label.to_string(), children }
    }

    pub fn leaf(label: impl ToString) -> Tree {
        Tree::new(label, Vec::new())
    }

    /// Strings in the tests hold no spaces or parentheses.
    pub fn parse(text: &str) -> Tree {
        let mut open: Vec<Vec<Tree>> = vec![Vec::new()];
        for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace().chain([")"]) {
            let tree = match word {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => {
                    let mut parts = open.pop().unwrap();
                    let mut head = parts.remove(0);
                    head.children.extend(parts);
                    head
                }
                _ => Tree::leaf(word),
            };
            match open.last_mut() {
                Some(parts) => parts.push(tree),
                None => return tree,
            }
        }
        panic!("unbalanced: {text}")
    }

    pub fn is_variable(&self) -> bool {
        self.label.starts_with(char::is_lowercase)
    }

    pub fn is_wildcard(&self) -> bool {
        self.label == "_"
    }

    pub fn sel(&self, path: &[usize]) -> Option<&Tree> {
        path.iter().try_fold(self, |tree, &index| tree.children.get(index))
    }

    pub fn set(&mut self, path: &[usize], new: Tree) {
        *path.iter().fold(self, |tree, &index| &mut tree.children[index]) = new;
    }

    /// Every path, parents first.
    pub fn paths(&self) -> Vec<Path> {
        let below = self.children.iter().enumerate();
        let below =
            below.flat_map(|(index, child)| child.paths().into_iter().map(move |path| [vec![index], path].concat()));
        std::iter::once(Vec::new()).chain(below).collect()
    }

    /// A copy in which each subtree that `change` has a result for is replaced by it.
    pub fn rewritten(&self, change: &dyn Fn(&Tree, &[usize]) -> Option<Tree>) -> Tree {
        let mut result = self.clone();
        for path in self.paths() {
            if let Some(new) = change(self.sel(&path).unwrap(), &path) {
                result.set(&path, new);
            }
        }
        result
    }

    pub fn is_match(&self, tree: &Tree) -> bool {
        let mut pairs = self.children.iter().zip(&tree.children);
        self.is_variable()
            || self.is_wildcard()
            || self.label == tree.label && pairs.all(|(pattern, child)| pattern.is_match(child))
    }

    pub fn vars(&self) -> Vec<String> {
        let subtrees = self.paths().into_iter().map(|path| self.sel(&path).unwrap());
        subtrees.filter(|tree| tree.is_variable()).map(|tree| tree.label.clone()).collect()
    }

    pub fn path(&self, variable: &str) -> Path {
        self.paths().into_iter().find(|path| self.sel(path).unwrap().label == variable).unwrap()
    }

    pub fn decompose<'a>(&self, tree: &'a Tree, variable: &str) -> &'a Tree {
        tree.sel(&self.path(variable)).unwrap()
    }

    pub fn reconstruct(&self, value: &dyn Fn(&str) -> Tree) -> Tree {
        self.rewritten(&|part, _| part.is_variable().then(|| value(&part.label)))
    }

    pub fn fill_wildcards(&self, tree: &Tree) -> Tree {
        self.rewritten(&|part, path| part.is_wildcard().then(|| tree.sel(path).unwrap().clone()))
    }

    pub fn erase_vars(&self) -> Tree {
        self.reconstruct(&|_| Tree::leaf("_"))
    }

    /// The tree as an argument of a constructor.
    pub fn enclosed(&self) -> String {
        if self.children.is_empty() && !self.label.starts_with('-') { self.label.clone() } else { format!("({self})") }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.label)?;
        self.children.iter().try_for_each(|child| write!(formatter, " {}", child.enclosed()))
    }
}
