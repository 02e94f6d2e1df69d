//! The tables of `docs/problems.md` are generated from the codes.

use std::fs;

use jrefactor_problems::{Entry, SECTIONS};

use super::top;

fn row(entry: &Entry) -> String {
    let exits: Vec<String> = entry.exits.iter().map(u8::to_string).collect();
    let allow = format!("{:?}", entry.allow).to_lowercase();
    format!("| `{}` | {} | {allow} |{} |\n", entry.code, exits.join(", "), entry.meaning)
}

#[test]
fn the_page_of_problems_has_the_tables_of_the_codes() {
    let path = top().join("docs/problems.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut wanted = page.split("\n## ").next().unwrap().to_owned();
    for (heading, entries) in SECTIONS {
        wanted += &format!("\n## {heading}\n\n| code | exit | allow | meaning |\n| --- | --- | --- | --- |\n");
        wanted.extend(entries.iter().map(row));
    }
    if std::env::var_os("UPDATE_MANUAL").is_some() {
        return fs::write(path, wanted).unwrap();
    }
    assert!(page == wanted, "the tables are out of date: run `UPDATE_MANUAL=1 cargo test --test repositories codes`");
}
