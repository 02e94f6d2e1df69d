//! Random well-formed programs, with sugar, nested patterns, literals, wrappers and interchangeable types.

use super::Tape;
use crate::paper::{Program, Tree};

/// Holds what a source has and its view lacks, or splits a constructor between two rules.
const EITHER: &str = "data Either a b = Left a | Right String b\n";

/// A program from the types `S0`, `S1` and so on to the types `V0`, `V1`.
pub fn program(tape: &mut Tape) -> String {
    let views = view_types(tape);
    sources_for(tape, &views, "V", "S", 2).0
}

/// Two programs, of which the second can follow the first.
pub fn program_pair(tape: &mut Tape) -> [String; 2] {
    let views = view_types(tape);
    // The paper composes links only where the second lens has no wildcard.
    let wildcards = tape.pick(&[0, 0, 2]);
    let (second, middle) = sources_for(tape, &views, "V", "M", wildcards);
    [sources_for(tape, &middle, "M", "S", 2).0, second]
}

/// The first constructor of each type has no field of a data type, so that all have finite values.
fn view_types(tape: &mut Tape) -> String {
    let mut text = EITHER.to_owned();
    for name in ["V0", "V1"] {
        let mut constructors = vec![format!("{name}Leaf {}", tape.pick(&["Int", "", "String"]))];
        for number in 0..1 + tape.below(2) {
            let fields: Vec<&str> = (0..1 + tape.below(3)).map(|_| tape.pick(&["V0", "V1", name, "Int"])).collect();
            constructors.push(format!("{name}Node{number} {}", fields.join(" ")));
        }
        text += &format!("data {name} = {}\n", constructors.join(" | "));
    }
    text
}

/// A program whose views are the declared types with a prefix, and the declarations of its source types alone.
fn sources_for(
    tape: &mut Tape,
    declarations: &str,
    view_prefix: &str,
    prefix: &str,
    wildcards: usize,
) -> (String, String) {
    let mut views: Vec<Tree> = (0..)
        .map(|number| Tree::leaf(format!("{view_prefix}{number}")))
        .take_while(|name| declarations.contains(&format!("data {name} ")))
        .collect();
    let complete = views.len();
    let extra: Vec<Tree> = (0..tape.below(3)).map(|_| tape.pick(&views)).collect();
    views.extend(extra);
    let relations = (0..).zip(views).map(|(number, view)| (Tree::leaf(format!("{prefix}{number}")), view)).collect();
    let mut writer = Writer { tape, views: Program::parse(declarations), relations, wildcards };
    let (types, rules): (String, String) =
        (0..writer.relations.len()).map(|number| writer.relation(number, number < complete)).unzip();
    (format!("{declarations}{types}{rules}"), format!("{EITHER}{types}"))
}

struct Writer<'a> {
    tape: &'a mut Tape,
    views: Program,
    relations: Vec<(Tree, Tree)>,
    /// How many a rule may have.
    wildcards: usize,
}

/// A field of a source constructor: its type and its pattern.
type Field = (String, String);

impl Writer<'_> {
    /// The declaration of a source type, and its relation. Its first rule leads to no other relation.
    fn relation(&mut self, number: usize, covers_all: bool) -> (String, String) {
        let (source, view) = self.relations[number].clone();
        let constructors = self.views.constructors(&view);
        let mut rules = Vec::new();
        for (index, constructor) in constructors.iter().enumerate() {
            if covers_all || index == 0 || self.tape.one_in(2) {
                rules.push(self.rule(constructor, 0));
            }
        }
        for _ in 0..self.tape.below(3) {
            let constructor = self.tape.pick(&constructors);
            rules.push(self.rule(&constructor, 2));
        }
        for (other, _) in self.relations.clone().into_iter().filter(|(_, other_view)| *other_view == view) {
            if self.tape.one_in(4) == (other == source) {
                rules.push((vec![(other.to_string(), "x".to_owned())], Tree::leaf("x")));
            }
        }
        let written =
            rules.into_iter().enumerate().map(|(index, rule)| self.write(&format!("{source}Is{index}"), rule));
        let (declared, mut lines): (Vec<String>, Vec<String>) = written.unzip();
        self.tape.shuffle(&mut lines);
        (format!("data {source} = {}\n", declared.join(" | ")), format!("{source} <---> {view}\n{}", lines.concat()))
    }

    fn rule(&mut self, constructor: &Tree, depth: usize) -> (Vec<Field>, Tree) {
        let mut fields = Vec::new();
        let pattern = self.view_pattern(constructor, depth, &mut fields);
        (fields, pattern)
    }

    fn view_pattern(&mut self, constructor: &Tree, depth: usize, fields: &mut Vec<Field>) -> Tree {
        let parts = constructor.children.iter().map(|of| {
            let constructors = self.views.constructors(of);
            match (depth > 0 && self.tape.one_in(2), &*of.label) {
                (true, "Int") => Tree::leaf(0),
                (true, _) if !constructors.is_empty() => {
                    let inner = self.tape.pick(&constructors);
                    self.view_pattern(&inner, depth - 1, fields)
                }
                _ => self.variable(of, fields),
            }
        });
        Tree::new(&constructor.label, parts.collect())
    }

    fn variable(&mut self, view: &Tree, fields: &mut Vec<Field>) -> Tree {
        let related = self.relations.iter().filter(|(_, other)| other == view).map(|(source, _)| source.clone());
        let mut sources: Vec<Tree> = related.collect();
        if sources.is_empty() {
            sources.push(view.clone());
        }
        let name = format!("x{}", fields.len());
        fields.push((self.tape.pick(&sources).enclosed(), name.clone()));
        Tree::leaf(name)
    }

    /// The declaration of a constructor, and its one or two rules.
    fn write(&mut self, name: &str, (mut fields, view): (Vec<Field>, Tree)) -> (String, String) {
        for _ in 0..self.tape.below(self.wildcards + 1) {
            fields.push((self.tape.pick(&["String", "String", "(Either Int Int)"]).to_owned(), "_".to_owned()));
        }
        self.tape.shuffle(&mut fields);
        let (mut types, patterns): (Vec<String>, Vec<String>) = fields.into_iter().unzip();
        let line = |first: &str, rest: &[String]| format!("  {name} {first} {} ~ {view}\n", rest.join(" "));
        let lines = match &patterns[..] {
            [first, rest @ ..] if self.tape.one_in(5) => {
                types[0] = format!("(Either {0} {0})", types[0]);
                line(&format!("(Left {first})"), rest) + &line(&format!("(Right _ {first})"), rest)
            }
            all => line("", all),
        };
        (format!("{name} {}", types.join(" ")), lines)
    }
}
