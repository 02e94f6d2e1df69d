//! Named modules: which one holds a file, and what each reads and exports (JLS 7.7).

use jrefactor_java::{Field, FileId, Kind, Node};

use crate::libraries::class_file::ClassFile;
use crate::names::imports::dotted_name;
use crate::program::Program;

impl<'p> Program<'p> {
    /// The packages that `import module` brings in; `None` if the module is not to be found.
    pub(crate) fn packages_imported_with(&self, module: &'p str) -> Option<&'p [&'p str]> {
        self.declarations.module_exports.get_or_guarded(module, Some(&[]), || {
            let (mut packages, required) = self.source_module(module).or_else(|| self.library_module(module))?;
            for other in required {
                packages.extend(self.packages_imported_with(other).unwrap_or_default());
            }
            Some(self.slice(&packages))
        })
    }

    /// The `Module` that is declared in the file's source root.
    pub fn module_of(&self, file: FileId) -> Option<Node<'p>> {
        self.module_in(*self.module_files().iter().find(|&&other| self.sources.distance(file, other) == 0)?)
    }

    /// Whether a `Module` reads the module of this name (JLS 7.7.1).
    pub fn reads(&self, module: Node<'p>, name: &str) -> bool {
        let required = module.list(Field::Directives).filter(|it| it.is(Kind::Requires));
        let mut pending: Vec<&str> = required.map(|it| self.path_in(it)).collect();
        let mut read = vec!["java.base"];
        while let Some(next) = pending.pop() {
            if !read.contains(&next) {
                read.push(next);
                pending.extend(self.source_module(next).or_else(|| self.library_module(next)).unwrap_or_default().1);
            }
        }
        read.contains(&name)
    }

    /// The packages that a module exports to all, and the modules that it requires transitively.
    fn source_module(&self, name: &str) -> Option<(Vec<&'p str>, Vec<&'p str>)> {
        let path_of = |node: Node<'p>| self.path_in(node);
        let mut modules = self.module_files().iter().filter_map(|&file| self.module_in(file));
        let directives = modules.find(|&it| path_of(it) == name)?.list(Field::Directives);
        let exports = directives.clone().filter(|it| it.is(Kind::Exports) && it.list(Field::Modules).len() == 0);
        let requires = directives.filter(|it| it.is(Kind::Requires) && it.has_modifier(Kind::Transitive));
        Some((exports.map(path_of).collect(), requires.map(path_of).collect()))
    }

    fn library_module(&self, name: &str) -> Option<(Vec<&'p str>, Vec<&'p str>)> {
        let module = ClassFile::parse(&self.sources.module_bytes(name)?).ok()?.module?;
        let exports =
            module.exports.iter().filter(|it| it.to.is_empty()).map(|it| self.text(&it.package.replace('/', ".")));
        let requires = module.requires.iter().filter(|it| it.is_transitive).map(|it| self.text(&it.module));
        Some((exports.collect(), requires.collect()))
    }

    fn module_files(&self) -> &[FileId] {
        let is_module = |&file: &FileId| self.sources.file_stem(file) == "module-info";
        self.declarations.module_files.get_or_init(|| self.sources.files().into_iter().filter(is_module).collect())
    }

    fn module_in(&self, file: FileId) -> Option<Node<'p>> {
        self.sources.ast(file)?.root().list(Field::Members).find(|member| member.is(Kind::Module))
    }

    /// The dotted name in a module's declaration or in one of its directives.
    fn path_in(&self, node: Node<'p>) -> &'p str {
        node.get(Field::Path).map_or("", |path| self.text(&dotted_name(path)))
    }
}
