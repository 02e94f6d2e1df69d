//! The three experiments of "Retentive Lenses" (Zhu, Yang, Ko and Hu).

use jrefactor_java::{Code, Draft, Field, Kind, Place};

use crate::{all, parse};

const VEHICLE: &str = "class Vehicle {
    /** Fills the tank. */
    void fuel(int litres) {
        // one at a time
        while (litres > 0) litres = (litres - 1); /* no check */
    }
}
";

#[test]
fn all_links_give_the_source_back() {
    assert_eq!(parse(&[VEHICLE])[0].reprint().unwrap(), VEHICLE);
}

#[test]
fn without_links_while_becomes_for_and_comments_go() {
    let wanted = "class Vehicle {
    void fuel(int litres) {
        for (; litres > 0;) {
            litres = litres - 1;
        }
    }
}
";
    assert_eq!(parse(&[VEHICLE])[0].reprint_without_links().unwrap(), wanted);
}

#[test]
fn a_copy_keeps_what_a_method_built_from_nothing_lacks() {
    let documents = parse(&[VEHICLE, "class Car {\n}\n", "class Bus {\n}\n"]);
    let fuel = all(&documents[0], Kind::Method)[0];
    let end = |file: usize| Place::Last(all(&documents[file], Kind::Class)[0].get(Field::Members).unwrap().into());
    let mut draft = Draft::new(&documents);
    draft.insert(end(1), Code::copy(fuel));
    draft.insert(end(2), Code::like(fuel));
    let without_links = documents[0].reprint_without_links().unwrap();
    assert_eq!(draft.rebuild().unwrap(), [VEHICLE.replace("Vehicle", "Car"), without_links.replace("Vehicle", "Bus")]);
}
