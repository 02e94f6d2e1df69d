//! Programs in the paper's syntax, and the types of their terms.

use std::collections::BTreeMap;

use super::Tree;

/// A source type and a view type.
pub type Types = (Tree, Tree);

pub struct Rule {
    pub types: Types,
    pub spat: Tree,
    pub vpat: Tree,
}

#[derive(Default)]
pub struct Program {
    aliases: BTreeMap<String, Tree>,
    /// For each data type, its name applied to its parameters, and its constructors applied to their fields' types.
    data: BTreeMap<String, (Tree, Vec<Tree>)>,
    pub relations: Vec<Types>,
    pub rules: Vec<Rule>,
}

impl Program {
    /// Reads one item a line, but for the lines of a `data` declaration that begin with a bar.
    pub fn parse(text: &str) -> Program {
        let lines = text.lines().map(str::trim).filter(|line| !line.starts_with("--"));
        let text = lines.collect::<Vec<&str>>().join("\n").replace("\n|", " |");
        let mut program = Program::default();
        for line in std::iter::once("data Bool = False | True").chain(text.lines()) {
            if let Some((source, view)) = line.split_once("<--->") {
                program.relations.push((program.expand(&Tree::parse(source)), program.expand(&Tree::parse(view))));
            } else if let Some((spat, vpat)) = line.split_once('~') {
                let types = program.relations.last().unwrap().clone();
                program.rules.push(Rule { types, spat: Tree::parse(spat), vpat: Tree::parse(vpat) });
            } else if let Some((head, body)) = line.split_once('=') {
                let (keyword, head) = (&head[..4], Tree::parse(&head[4..]));
                if keyword == "type" {
                    program.aliases.insert(head.label, Tree::parse(body));
                } else {
                    program.data.insert(head.label.clone(), (head, body.split('|').map(Tree::parse).collect()));
                }
            }
        }
        program
    }

    fn expand(&self, of: &Tree) -> Tree {
        let plain = || Tree::new(&of.label, of.children.iter().map(|argument| self.expand(argument)).collect());
        self.aliases.get(&of.label).map_or_else(plain, |body| self.expand(body))
    }

    /// The constructors of a type, each applied to the types of its fields. `Int` and `String` have none.
    pub fn constructors(&self, of: &Tree) -> Vec<Tree> {
        let Some((head, constructors)) = self.data.get(&of.label) else { return Vec::new() };
        let field = |field: &Tree| self.expand(&field.reconstruct(&|parameter| head.decompose(of, parameter).clone()));
        constructors.iter().map(|each| Tree::new(&each.label, each.children.iter().map(field).collect())).collect()
    }

    /// The type of the subtree at a path, in a tree or pattern of type `root`.
    pub fn type_at(&self, root: &Tree, tree: &Tree, path: &[usize]) -> Tree {
        let [index, rest @ ..] = path else { return root.clone() };
        let constructor = self.constructors(root).into_iter().find(|each| each.label == tree.label).unwrap();
        self.type_at(&constructor.children[*index], &tree.children[*index], rest)
    }

    /// The paper's `TypeOf`, for both sides of a rule.
    pub fn types_of(&self, rule: &Rule, variable: &str) -> Types {
        let type_in = |root, pattern: &Tree| self.type_at(root, pattern, &pattern.path(variable));
        (type_in(&rule.types.0, &rule.spat), type_in(&rule.types.1, &rule.vpat))
    }

    /// The value with the fewest nodes, and of those the first.
    pub fn default_value(&self, of: &Tree) -> Tree {
        self.smallest(of, &[]).unwrap()
    }

    /// A smallest value holds no value of its own type.
    fn smallest(&self, of: &Tree, outer: &[&Tree]) -> Option<Tree> {
        let value = |constructor: Tree| {
            let fields = constructor.children.iter().map(|field| self.smallest(field, &[outer, &[of]].concat()));
            Some(Tree::new(&constructor.label, fields.collect::<Option<Vec<Tree>>>()?))
        };
        match &*of.label {
            "Int" => Some(Tree::leaf(0)),
            "String" => Some(Tree::leaf("\"\"")),
            _ if outer.contains(&of) => None,
            _ => self.constructors(of).into_iter().filter_map(value).min_by_key(|tree| tree.paths().len()),
        }
    }
}
