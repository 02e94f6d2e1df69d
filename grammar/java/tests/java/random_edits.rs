//! Any edit that respects the AST's types gives text that reads back as the edited AST, with no comment lost.
//! `Draft::rebuild` checks both, and `put` may only say that an AST is not Java.

use std::collections::HashMap;

use jrefactor_java::{Code, Document, Draft, Field, FileId, Kind, Node, NodeRef, Place};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::parse;
use crate::syntax::EVERYTHING;

const OTHER_STYLE: &str = "class B\r\n{\r\n\tint n; // count\r\n\r\n\t/** Goes {@link #n}. */\r\n\tvoid go(int a, /* second */ int b)\r\n\t{\r\n\t\tif (a > b)\r\n\t\t\tgo(a, // same\r\n\t\t\t\tb + 1);\r\n\r\n\t\t// ---- the rest ----\r\n\r\n\t\tfor (;;) { n++; n--; }\r\n\t}\r\n}";

/// Which nodes can take one another's places.
fn sort(node: Node<'_>) -> Option<u8> {
    let kind = node.kind();
    let wants_constant = |above: Node<'_>| {
        above.is(Kind::Annotation) || above.is(Kind::ConstantLabel) || above.role() == Some(Field::DefaultValue)
    };
    let is_in_doc = || node.ancestors().any(|above| above.kind().is_reference());
    match kind {
        Kind::ThisCall
        | Kind::SuperCall
        | Kind::Super
        | Kind::TypeReceiver
        | Kind::LambdaBlock
        | Kind::ArrayInitializer
        | Kind::AnnotationValue => None,
        _ if kind.is_expression() => (!node.ancestors().any(wants_constant)).then_some(0),
        _ if kind.is_statement() && !node.descendants().any(|inner| inner.is(Kind::Yield)) => Some(1),
        _ if kind.is_member() && node.role() == Some(Field::Members) => Some(2),
        _ if kind.is_import() => Some(3),
        Kind::Parameter if node.role() == Some(Field::Parameters) => Some(4),
        Kind::Parameterized | Kind::TypeName if node.role() == Some(Field::TypeArguments) && !is_in_doc() => Some(5),
        _ => None,
    }
}

fn edit(draft: &mut Draft<'_>, (operation, first, second): (u8, usize, usize)) {
    let nodes = || (0..2).flat_map(|file| draft.ast(FileId(file)).unwrap().root().descendants());
    // Statements and members are few, but their layout is the hard part.
    let wanted = [0, 0, 1, 1, 1, 2, 2, 3, 4, 5][first % 10];
    let alike: Vec<Node<'_>> = nodes().filter(|&node| sort(node) == Some(wanted)).collect();
    let (Some(&target), Some(&source)) =
        (alike.get(first / 10 % alike.len().max(1)), alike.get(second % alike.len().max(1)))
    else {
        return;
    };
    let is_item = target.container().is_some_and(|list| list.is(Kind::List))
        && !matches!(
            target.role(),
            Some(
                Field::Receiver
                    | Field::Value
                    | Field::Condition
                    | Field::When
                    | Field::Initializer
                    | Field::DefaultValue
                    | Field::Message
                    | Field::Outer
            )
        );
    let are_apart = !target.contains(source) && !source.contains(target);
    let (like, to, from): (Code, NodeRef, NodeRef) = (Code::like(source), target.into(), source.into());
    match operation {
        0 if is_item => draft.delete(to),
        1 if is_item => _ = draft.insert(Place::Before(to), Code::Copy(from)),
        2 if is_item => _ = draft.insert(Place::After(to), like),
        3 if is_item && are_apart => _ = draft.insert(Place::After(to), Code::Move(from)),
        4 if are_apart && to.file == from.file => draft.swap(to, from),
        5 if are_apart => _ = draft.replace(to, Code::Move(from)),
        // A new declaration may not take the place of one with a doc comment.
        6 if !draft.has_doc(to) => _ = draft.replace(to, like),
        _ => _ = draft.replace(to, Code::Copy(from)),
    }
}

fn replayed(documents: &Vec<Document>, script: &str) -> Vec<String> {
    let (mut draft, mut files) = (Draft::new(documents), HashMap::from([(0, FileId(0)), (1, FileId(1))]));
    script.lines().for_each(|line| draft.run_line(line, &mut files).unwrap());
    draft.rebuild().unwrap()
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn edited_files_read_back(edits in prop::collection::vec((0..8_u8, 0..100_000_usize, 0..10_000_usize), 1..4)) {
        let documents = parse(&[EVERYTHING, OTHER_STYLE]);
        let mut draft = Draft::recording(&documents);
        edits.into_iter().for_each(|choice| edit(&mut draft, choice));
        let script = draft.script().unwrap().0;
        match draft.rebuild() {
            Ok(texts) => prop_assert_eq!(texts, replayed(&documents, script)),
            Err(error) => {
                prop_assert!(error.message.starts_with("the edited code is not Java"), "{error}\n{script}");
                prop_assume!(false);
            }
        }
    }
}
