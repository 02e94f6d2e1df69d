//! A list of names in a table: `{javax,jakarta}.persistence.Entity org.acme.*`.

use serde::Deserialize;

/// Braces multiply, so a short text could fill the memory.
const MOST_NAMES: usize = 1000;

/// Names with blanks between them. Braces hold alternatives, and `*` stands for any text.
#[derive(Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Names(Vec<String>);

impl TryFrom<String> for Names {
    type Error = String;

    fn try_from(text: String) -> Result<Names, String> {
        let (mut names, mut open): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        open.extend(text.split_whitespace().rev().map(String::from));
        while let Some(name) = open.pop() {
            let Some((before, rest)) = name.split_once('{') else {
                names.push(name);
                continue;
            };
            let (choices, after) = rest.split_once('}').ok_or("a `{` is not closed")?;
            if names.len() + open.len() + choices.split(',').count() > MOST_NAMES {
                return Err(format!("these are more than {MOST_NAMES} names"));
            }
            open.extend(choices.rsplit(',').map(|choice| format!("{before}{choice}{after}")));
        }
        Ok(Names(names))
    }
}

impl Names {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.iter().any(|pattern| fits(pattern, name))
    }

    /// As [`Names::has`], but an empty list stands for all names.
    pub fn admits(&self, name: &str) -> bool {
        self.is_empty() || self.has(name)
    }

    /// Whether one of the ways in which a path ends fits. A name without a slash is only that of the file.
    pub fn has_path(&self, tails: &[&str]) -> bool {
        self.iter().any(|pattern| {
            let tails = if pattern.contains('/') { tails } else { &tails[tails.len().saturating_sub(1)..] };
            tails.iter().any(|tail| fits(pattern, tail))
        })
    }

    /// What follows the last dot of each.
    pub fn simple(&self) -> impl Iterator<Item = &str> {
        self.iter().filter_map(|name| name.rsplit('.').next())
    }

    /// The one with the same first word as a model, as `jakarta` or `javax`, or else the first.
    pub fn like(&self, model: &str) -> Option<&str> {
        self.iter().find(|name| name.split('.').next() == model.split('.').next()).or(self.iter().next())
    }
}

fn fits(pattern: &str, name: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(head).and_then(|name| name.strip_suffix(tail));
    between.is_some_and(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1)).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_multiply_and_stars_stand_for_any_text() {
        let names = Names::try_from("{a,b}.{X,Y} c.*.d.*Z".to_owned()).unwrap();
        assert!(names.has("b.X") && names.has("c.e.d.FZ") && !names.has("a.Z") && !names.has("c.e.Z"));
        assert!(Names::try_from("{a".to_owned()).is_err() && Names::try_from("{a,b}".repeat(30)).is_err());
    }
}
