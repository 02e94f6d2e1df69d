//! Which of Lombok's members differ between the two versions of a file.

use jrefactor_java::{Ast, NodeRef};
use jrefactor_semantics::{Class, Declaration, Key, Modifiers, Program, TypeKey, Visibility};
use rustc_hash::FxHashSet;

use super::lombok_classes;
use crate::check::changes::{Changes, ClassChanges, NAMELESS_CALL};
use crate::check::comparison::Comparison;

/// All that the users of a generated member can notice.
#[derive(PartialEq, Eq, Hash)]
struct Outline<'p> {
    key: Key,
    /// The classes to compare: the annotated one, and a written builder.
    classes: [Option<NodeRef>; 2],
    words: [&'p str; 2],
    modifiers: Option<Modifiers>,
    /// Where it bears on access.
    package: Option<&'p str>,
    types: Vec<TypeKey>,
}

fn outline<'p>(program: &Program<'p>, host: Class<'p>, member: Declaration<'p>) -> Outline<'p> {
    let (words, types) = match member {
        Declaration::Method(method) => {
            let words =
                if method.is_constructor() { [method.owner().name(), NAMELESS_CALL] } else { [method.name(); 2] };
            let signature = program.signature(method);
            (words, [signature.parameters, &[signature.result], signature.thrown].concat())
        }
        _ => ([member.name(); 2], Vec::new()),
    };
    Outline {
        key: member.key(),
        classes: [Some(host), member.owner()].map(|class| Some(class?.node()?.reference())),
        words,
        modifiers: member.modifiers(),
        package: member.modifiers().filter(|it| it.visibility != Visibility::Public).map(|_| host.package()),
        types: types.into_iter().map(|type_| program.type_key(type_)).collect(),
    }
}

fn outlines<'p>(program: &Program<'p>, ast: Option<&'p Ast>) -> FxHashSet<Outline<'p>> {
    let of_class = |host| program.generated_from(host).into_iter().map(move |member| outline(program, host, member));
    lombok_classes(program, ast).into_iter().flat_map(of_class).collect()
}

impl Changes {
    pub fn add_generated<'o, 'n>(&mut self, both: &Comparison<'_, 'o, 'n>, old: Option<&'o Ast>, new: Option<&'n Ast>) {
        let (before, now) = (outlines(both.old, old), outlines(both.new, new));
        for member in before.symmetric_difference(&now) {
            let words = member.words.map(str::to_owned);
            match member.classes[0].filter(|_| member.modifiers.is_some_and(|it| it.visibility == Visibility::Private))
            {
                Some(host) => self.files.entry(host.file).or_default().words.extend(words),
                None => self.words.extend(words),
            }
            for class in member.classes.into_iter().flatten() {
                self.classes.insert(class, ClassChanges { names: None, reaches_subclasses: true });
            }
        }
    }
}
