//! The names that annotation processors derive from a class, whether or not a build has generated their sources.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, Declaration, Program, constant_name, dotted_name, is_type_declaration};

use super::respelling::Respelling;
use crate::check::comparison::Comparison;
use crate::uses::{clues, word_of};

/// A row of `processors.tsv`, which explains the columns.
struct Processor {
    annotation: &'static str,
    class: &'static str,
    after_class: &'static str,
    after_field: &'static str,
    after_getter: &'static str,
}

fn processors() -> impl Iterator<Item = Processor> {
    include_str!("processors.tsv").lines().filter(|line| !line.starts_with('#')).map(|line| {
        let mut cells = line.split('\t').map(|cell| cell.trim_start_matches('-'));
        let [annotation, class, after_class, after_field, after_getter] = [(); 5].map(|()| cells.next().unwrap_or(""));
        Processor { annotation, class, after_class, after_field, after_getter }
    })
}

fn spell(pattern: &str, name: &str) -> String {
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    let pattern = pattern.replace("{Name}", &(first.to_uppercase() + rest));
    pattern.replace("{name}", &(first.to_lowercase() + rest)).replace("{NAME}", &constant_name(name))
}

impl Processor {
    fn runs_on<'p>(&self, program: &Program<'p>, class: Node<'p>) -> bool {
        let mut written = class.list(Field::Modifiers).filter_map(|it| it.get(Field::Type));
        written.any(|it| {
            self.annotation.ends_with(it.name())
                && (program.is_written_name_of(it, self.annotation)
                    || program.is_written_name_of(it, &self.annotation.replace("jakarta.", "javax.")))
        })
    }

    fn class_name(&self, class: Class<'_>) -> String {
        let is_immutables = self.annotation.starts_with("org.immutables");
        let name = class.name().strip_prefix("Abstract").filter(|_| is_immutables).unwrap_or(class.name());
        spell(&self.class.replace("{Outer_Name}", &class.to_string().replace('.', "_")), name)
    }
}

/// A generated class as it is named before the change.
struct Derived<'a, 'p> {
    program: &'a Program<'p>,
    package: &'p str,
    name: String,
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub(super) fn follow_processors(&self, respelling: &mut Respelling<'o>) {
        let mut pending: Vec<Node<'o>> = self.edited_asts().flat_map(|ast| ast.root().list(Field::Members)).collect();
        while let Some(node) = pending.pop() {
            pending.extend(node.list(Field::Members).filter(|&it| is_type_declaration(it)));
            if node.list(Field::Modifiers).any(|it| it.is(Kind::Annotation)) {
                for processor in processors().filter(|it| it.runs_on(self.old, node)) {
                    self.follow_processor(&processor, node, respelling);
                }
            }
        }
    }

    fn follow_processor(&self, processor: &Processor, node: Node<'o>, respelling: &mut Respelling<'o>) -> Option<()> {
        let old = self.old.class_of(node)?;
        let Declaration::Class(new) = self.successor(Declaration::Class(old))? else { return None };
        let derived = Derived { program: self.old, package: old.package(), name: processor.class_name(old) };
        let name = processor.class_name(new);
        let members = self.renamed_members(processor, old, new);
        let is_same = name == derived.name && old.package() == new.package();
        if is_same && members.is_empty() {
            return None;
        }
        match self.old.class_named(format!("{}.{}", derived.package, derived.name).trim_start_matches('.')) {
            Some(class) if self.old.sources().is_generated(class.node()?.file()) => {
                derived.rename_members(class, &members, respelling);
                respelling
                    .declarations
                    .extend((name != derived.name).then(|| (Declaration::Class(class), name.clone())));
                respelling.files.extend((!is_same).then(|| (class, new.package().to_owned(), name)));
            }
            Some(_) => {}
            None => derived.rename_absent(new.package(), &name, &members, respelling),
        }
        Some(())
    }

    /// The old and new names of the generated members that change.
    fn renamed_members(&self, processor: &Processor, old: Class<'o>, new: Class<'n>) -> Vec<(String, String)> {
        let property = |name: &'_ str| {
            name.strip_prefix("get").filter(|it| it.starts_with(char::is_uppercase)).unwrap_or(name).to_owned()
        };
        let fields = self.old.declared_fields(old).iter().map(|&it| (processor.after_field, Declaration::Field(it)));
        let getters = self.old.declared_methods(old).map(|it| (processor.after_getter, Declaration::Method(it)));
        let members = fields.chain(getters).filter(|(patterns, member)| !patterns.is_empty() && !member.is_static());
        let mut names = vec![(processor.after_class, old.name().to_owned(), new.name().to_owned())];
        names.extend(members.filter_map(|(patterns, member)| {
            Some((patterns, property(member.name()), property(self.successor(member)?.name())))
        }));
        names.retain(|(_, before, now)| before != now);
        let spelt = names.iter().flat_map(|(patterns, before, now)| {
            patterns.split_whitespace().map(move |pattern| (spell(pattern, before), spell(pattern, now)))
        });
        spelt.collect()
    }
}

impl<'p> Derived<'_, 'p> {
    /// In a class that is on the disk, and in its builder.
    fn rename_members(&self, class: Class<'p>, members: &[(String, String)], respelling: &mut Respelling<'p>) {
        for owner in self.program.declared_classes(class).into_iter().chain([class]) {
            for (before, now) in members {
                let methods =
                    self.program.declared_methods_named(owner, before).iter().map(|&it| Declaration::Method(it));
                let field = self.program.declared_field(owner, before).map(Declaration::Field);
                respelling.declarations.extend(methods.chain(field).map(|it| (it, now.clone())));
            }
        }
    }

    /// Without a declaration, its uses are known by their spelling.
    fn rename_absent(&self, package: &str, name: &str, members: &[(String, String)], respelling: &mut Respelling<'p>) {
        let sources = self.program.sources();
        let words = members.iter().map(|it| it.0.as_str()).chain([self.name.as_str()]).collect();
        for ast in sources.files_mentioning(&[&self.name]).into_iter().filter_map(|file| sources.ast(file)) {
            for node in clues(ast, &words).filter_map(Node::parent).filter(|&it| word_of(it).is_some()) {
                if self.is_named_by(node) {
                    respelling.rename_node(node, name);
                    respelling.absent_classes.push((node, package.to_owned(), name.to_owned()));
                } else if let Some((_, now)) = members.iter().find(|it| it.0 == node.name() && self.has_member(node)) {
                    respelling.rename_node(node, now);
                }
            }
        }
    }

    fn is_named_by(&self, node: Node<'p>) -> bool {
        let is_neighbour = || self.program.package_of(node) == self.package && dotted_name(node) == self.name;
        crate::uses::is_plain_name(node)
            && node.name() == self.name
            && self.program.referent(node).is_none()
            && (is_neighbour() || self.program.is_written_name_of(node, &format!("{}.{}", self.package, self.name)))
    }

    /// Whether a name that does not resolve selects from the class, from an object of it, or from its builder.
    fn has_member(&self, node: Node<'p>) -> bool {
        let is_imported = || {
            let mut imports = node.ast().root().list(Field::Imports).filter(|it| it.is(Kind::StaticImport));
            imports.any(|it| it.name() == node.name() && it.get(Field::Path).is_some_and(|it| self.is_named_by(it)))
        };
        let is_candidate = node.is(Kind::StaticImport) || (node.kind().is_expression() && node.name() != "build");
        is_candidate
            && self.program.referent(node).is_none()
            && node.get(Field::Receiver).map_or_else(is_imported, |receiver| self.is_receiver(receiver, node))
    }

    fn is_receiver(&self, receiver: Node<'p>, member: Node<'p>) -> bool {
        // Of the derived methods, what a builder builds has only the withers.
        let is_wither = member.name().starts_with("with");
        let is_link = |it: &Node<'p>| member.is(Kind::Call) && it.is(Kind::Call) && (is_wither || it.name() != "build");
        let chain = std::iter::successors(Some(receiver), |it| it.get(Field::Receiver).filter(|_| is_link(it)));
        let root = chain.last().unwrap_or(receiver);
        let is_default_instance = || match root.get(Field::Receiver) {
            Some(class) => root.is(Kind::FieldAccess) && self.is_named_by(class),
            None => root.is(Kind::Name) && self.has_member(root),
        };
        let class = self.program.type_of(root).class().filter(|it| it.is_missing());
        self.is_named_by(root)
            || is_default_instance()
            || class.is_some_and(|it| it.name() == self.name || it.package().rsplit('.').next() == Some(&self.name))
    }
}
