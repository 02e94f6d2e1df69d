//! Between terms, which name their constructors, and trees, which have the tags and types of one program.

use crate::api::{Error, Term};
use crate::lens::{Lens, TypeId, Variant};
use crate::tree::{NodeId, Tag, Tree};

impl Lens {
    /// A subtree on one line, as Haskell shows it. [`Term`] reads it back.
    pub fn show(&self, tree: &Tree, node: NodeId) -> String {
        self.term(tree, node).to_string()
    }

    pub(crate) fn term(&self, tree: &Tree, node: NodeId) -> Term {
        if tree.tag(node).is_leaf() {
            return Term::leaf(tree.tag(node), tree.text(node));
        }
        let children = tree.children(node).iter().map(|&child| crate::deeper(|| self.term(tree, child)));
        self.node_term(tree.tag(node), children.collect())
    }

    pub(crate) fn node_term(&self, tag: Tag, children: Vec<Term>) -> Term {
        if tag == Tag::LIST { Term::List(children) } else { Term::node(self.tag_name(tag), children) }
    }

    /// The tree of a term that has this type.
    pub(crate) fn tree(&self, term: &Term, type_id: TypeId) -> Result<Tree, Error> {
        let mut typing = Typing { lens: self, tree: Tree::default(), children: Vec::new(), path: Vec::new() };
        let root = typing.add(term, type_id).map_err(|message| Error::in_term(typing.path, message))?;
        typing.tree.set_root(root);
        Ok(typing.tree)
    }

    /// The node at the end of a path, and its type, in a tree of the type `root`.
    pub(crate) fn locate(&self, tree: &Tree, root: TypeId, path: &[usize]) -> Option<(NodeId, TypeId)> {
        path.iter().try_fold((tree.root(), root), |(node, type_id), &index| {
            let child = *tree.children(node).get(index)?;
            let variant = self.type_data(type_id).variant(tree.tag(node))?;
            Some((child, variant.fields.get(if variant.count.is_some() { 0 } else { index })?.type_id))
        })
    }
}

struct Typing<'a> {
    lens: &'a Lens,
    tree: Tree,
    /// The children of all nodes under construction.
    children: Vec<NodeId>,
    /// Leads to the term at hand, and stays there when that is at fault.
    path: Vec<usize>,
}

impl<'a> Typing<'a> {
    fn add(&mut self, term: &Term, type_id: TypeId) -> Result<NodeId, String> {
        match (term, self.lens.type_data(type_id).leaf) {
            (Term::Text(text), Some(Tag::TEXT)) => return Ok(self.tree.add_leaf(Tag::TEXT, text)),
            (Term::Int(value), Some(Tag::INT)) => return Ok(self.tree.add_leaf(Tag::INT, &value.to_string())),
            _ => {}
        }
        let variant = self.variant(term, type_id)?;
        let mark = self.children.len();
        for (index, (child, type_id)) in term.children().iter().zip(variant.child_types()).enumerate() {
            self.path.push(index);
            let child = crate::deeper(|| self.add(child, type_id))?;
            self.path.pop();
            self.children.push(child);
        }
        let node = self.tree.add(variant.tag, &self.children[mark..]);
        self.children.truncate(mark);
        Ok(node)
    }

    fn variant(&self, term: &Term, type_id: TypeId) -> Result<&'a Variant, String> {
        let (data, length) = (self.lens.type_data(type_id), term.children().len());
        let builds = |variant: &&Variant| match term {
            Term::Node(name, _) => self.lens.constructor(variant.tag).is_some_and(|found| found.name == *name),
            Term::List(_) => variant.tag == Tag::LIST,
            Term::Text(_) | Term::Int(_) => false,
        };
        let wanted = &data.name;
        match (data.variants.iter().find(builds), term) {
            (Some(variant), _) if variant.allows(length) => Ok(variant),
            (Some(Variant { count: None, fields, .. }), Term::Node(name, _)) => {
                Err(format!("`{name}` has {} fields, not {length}", fields.len()))
            }
            (Some(_), _) => Err(format!("a list of type `{wanted}` cannot have {length} items")),
            (None, Term::Node(name, _)) => Err(format!("`{name}` is not a constructor of `{wanted}`")),
            (None, Term::List(_)) => Err(format!("a list stands where `{wanted}` is wanted")),
            (None, Term::Text(_)) => Err(format!("a string stands where `{wanted}` is wanted")),
            (None, Term::Int(_)) => Err(format!("an integer stands where `{wanted}` is wanted")),
        }
    }
}
