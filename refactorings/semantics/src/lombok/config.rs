//! `lombok.config`: the files in the folders above a source file, where the nearer has the last word.

use std::rc::Rc;

use jrefactor_java::Node;
use rustc_hash::FxHashMap;

use crate::program::Program;

/// The values by key. Keys are in lower case, since Lombok ignores theirs.
#[derive(Default)]
pub(crate) struct Config<'p>(FxHashMap<String, Vec<&'p str>>);

impl<'p> Config<'p> {
    fn read(&mut self, text: &'p str) {
        for line in text.lines().map(|line| line.trim_start_matches('\u{feff}').trim()) {
            if let Some(key) = line.strip_prefix("clear ") {
                self.0.remove(&key.trim().to_lowercase());
            }
            let Some((left, value)) = line.split_once('=').filter(|_| !line.starts_with('#')) else { continue };
            let values = self.0.entry(left.trim_end_matches(['+', '-']).trim().to_lowercase()).or_default();
            match left.chars().next_back() {
                Some('+') => values.push(value.trim()),
                Some('-') => values.retain(|&it| it != value.trim()),
                _ => *values = vec![value.trim()],
            }
        }
    }

    pub(super) fn list(&self, key: &str) -> &[&'p str] {
        self.0.get(&key.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn text(&self, key: &str) -> Option<&'p str> {
        self.list(key).last().copied()
    }

    pub(super) fn flag(&self, key: &str) -> Option<bool> {
        self.text(key).map(|value| value.eq_ignore_ascii_case("true"))
    }

    pub(super) fn is_set(&self, key: &str) -> bool {
        !self.0.is_empty() && self.flag(key) == Some(true)
    }
}

impl<'p> Program<'p> {
    pub(super) fn lombok_config(&self, node: Node<'p>) -> Rc<Config<'p>> {
        self.declarations.lombok_configs.get_or(node.file(), || {
            let all = self.declarations.lombok_config_files.get_or_init(|| self.sources.files_named("lombok.config"));
            let mut config = Config::default();
            for text in self.sources.texts_above(node.file(), all) {
                let mut own = Config::default();
                own.read(text);
                if own.is_set("config.stopBubbling") {
                    config = own;
                } else {
                    config.read(text);
                }
            }
            Rc::new(config)
        })
    }
}
