//! Writes a name into an annotation, and adds the annotation if it is not there.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::declarators;
use jrefactor_planning::{Plan, Problem, Site};
use jrefactor_problems::ProblemCode;

use crate::Ties;
use crate::annotated::{is_blank, written_on};

/// An annotation, by its full name, with elements that it must have.
#[derive(Clone, PartialEq)]
pub struct Writing {
    annotation: String,
    elements: Vec<(String, Code)>,
    /// It is one more of a repeatable annotation.
    is_repeated: bool,
}

impl Writing {
    pub fn marker(annotation: &str) -> Writing {
        Writing { annotation: annotation.to_owned(), elements: Vec::new(), is_repeated: false }
    }

    pub fn new(annotation: &str, element: &str, value: &str) -> Writing {
        Writing::marker(annotation).and(element, value)
    }

    pub fn and(mut self, element: &str, value: &str) -> Writing {
        let text = format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"));
        self.elements.push((element.to_owned(), Code::of(Kind::StringLiteral).with(Field::Text, text)));
        self
    }

    pub fn and_false(mut self, element: &str) -> Writing {
        self.elements.push((element.to_owned(), Code::of(Kind::False)));
        self
    }

    pub fn repeated(self) -> Writing {
        Writing { is_repeated: true, ..self }
    }

    fn simple_name(&self) -> &str {
        self.annotation.rsplit('.').next().unwrap_or_default()
    }

    pub fn apply(&self, plan: &mut Plan<'_, '_>, declaration: NodeRef) -> Option<()> {
        let holder = declarators::isolate(plan, declaration);
        let is_it = |it: &Node<'_>| it.get(Field::Type).is_some_and(|type_| type_.name() == self.simple_name());
        let element = |(name, value): &(String, Code)| {
            Code::of(Kind::ElementValue).with(Field::Name, name.as_str()).with(Field::Value, value.clone())
        };
        let node = plan.node(holder)?;
        let present = written_on(node).find(is_it).filter(|_| !self.is_repeated);
        if let Some(present) = present {
            let blanks = present.list(Field::Elements).filter(|it| it.get(Field::Value).is_some_and(is_blank));
            let blanks: Vec<NodeRef> =
                blanks.filter(|it| self.elements.iter().any(|own| own.0 == it.name())).map(NodeRef::from).collect();
            let list = present.slot(Field::Elements)?.reference();
            self.elements.iter().rev().for_each(|it| _ = plan.insert(Place::First(list), element(it)));
            blanks.into_iter().for_each(|blank| plan.delete(blank));
            return Some(());
        }
        let first = Place::First(node.slot(Field::Modifiers)?.reference());
        let place = written_on(node).last().map_or(first, |last| Place::After(last.into()));
        let type_ = plan.imported(holder.file, &self.annotation);
        let elements: Vec<Code> = self.elements.iter().map(element).collect();
        plan.insert(place, Code::of(Kind::Annotation).with(Field::Type, type_).with(Field::Elements, elements));
        Some(())
    }
}

impl<'n> Ties<'_, '_, 'n> {
    /// `what` is for the note.
    pub(crate) fn pin(&mut self, declaration: Node<'n>, writing: Writing, what: &str) {
        let message = format!("`@{}` keeps {what} as it was", writing.simple_name());
        self.found.report([Problem::note(ProblemCode::NamePinned, declaration, message)]);
        self.found.pin(declaration.into(), writing);
    }

    pub(crate) fn refuse_outside_name(&mut self, at: impl Into<Site>, what: &str, name: &str) {
        let problem =
            Problem::risk(ProblemCode::OutsideName, at, format!("{what} comes from `{name}`, and would change"));
        self.found.report([problem.hint("if it is meant to, pass `--outside-names change`")]);
    }
}
