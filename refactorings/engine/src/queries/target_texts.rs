//! From a declaration to a text that names it, and nothing else, as a target.

use std::collections::HashMap;

use jrefactor_catalog::{MemberList, Targets};
use jrefactor_semantics::{Class, Declaration, Method, Nesting, Type};

use crate::places::place_of;
use crate::targets::Finder;

/// Each text is read back as a target, so the rules for names stay in one place.
pub(crate) struct TargetTexts<'a, 'p> {
    finder: Finder<'a, 'p>,
    /// How the targets within each top-level class start.
    starts: HashMap<Class<'p>, String>,
}

impl<'a, 'p> TargetTexts<'a, 'p> {
    pub fn new(finder: Finder<'a, 'p>) -> Self {
        TargetTexts { finder, starts: HashMap::new() }
    }

    /// The full name of a class or member of the project, or else its position.
    pub fn of(&mut self, declaration: Declaration<'p>) -> Option<String> {
        self.by_name(declaration).or_else(|| {
            let place = place_of(self.finder.project, declaration.node()?)?;
            Some(format!("{}:{}:{}", place.path, place.line, place.column))
        })
    }

    fn by_name(&mut self, declaration: Declaration<'p>) -> Option<String> {
        if let Declaration::Class(class) = declaration
            && class.nesting() == Nesting::TopLevel
        {
            let start = self.start(class)?;
            return Some(if self.names(&start, class) { start } else { format!("type:{start}") });
        }
        let owner = declaration.owner().filter(|owner| owner.qualified_name().is_some())?;
        let (top, start) = (owner.outermost(), self.start(owner.outermost())?);
        let way = owner.and_enclosing().filter(|&class| class != top);
        let way = way.fold(String::new(), |way, class| format!("{}.{way}", class.name()));
        let (kind, spellings) = match declaration {
            Declaration::Method(method) => ("method:", self.spellings(method)),
            Declaration::Field(field) => ("field:", vec![field.name().to_owned()]),
            _ => ("type:", vec![declaration.name().to_owned()]),
        };
        spellings.into_iter().find_map(|spelling| {
            let mut found = self.finder.members_of(top, &MemberList(vec![format!("{way}{spelling}")])).ok()?;
            let kind = if found.len() > 1 { kind } else { "" };
            found.retain(|other| std::mem::discriminant(other) == std::mem::discriminant(&declaration));
            (found == [declaration]).then(|| format!("{kind}{start}.{way}{spelling}"))
        })
    }

    /// A class that is declared more than once is told apart by its file.
    fn start(&mut self, class: Class<'p>) -> Option<String> {
        if !self.starts.contains_key(&class) {
            let (name, path) = (class.qualified_name()?, self.finder.project.shown_path(class.node()?.file()));
            let is_alone = self.names(&format!("type:{name}"), class);
            self.starts.insert(class, if is_alone { name } else { format!("{path}#{}", class.name()) });
        }
        self.starts.get(&class).cloned()
    }

    fn names(&self, text: &str, class: Class<'p>) -> bool {
        self.finder.target(text).is_ok_and(|target| target.declaration == Declaration::Class(class))
    }

    /// From the shortest to the most exact.
    fn spellings(&self, method: Method<'p>) -> Vec<String> {
        let program = self.finder.program;
        let name = if method.is_constructor() { method.owner().name() } else { method.name() };
        let with = |spell: &dyn Fn(Type<'p>) -> String| {
            let types: Vec<_> = program.signature(method).parameters.iter().map(|&type_| spell(type_)).collect();
            format!("{name}({})", types.join(","))
        };
        vec![
            with(&|type_| spelled(type_, |class| Some(class.name().to_owned()))),
            with(&|type_| spelled(program.erasure(type_), Class::qualified_name)),
        ]
    }
}

fn spelled<'p>(type_: Type<'p>, name: fn(Class<'p>) -> Option<String>) -> String {
    match type_.component() {
        Some(component) => spelled(component, name) + "[]",
        None => type_.class().and_then(name).unwrap_or_else(|| type_.to_string()),
    }
}
