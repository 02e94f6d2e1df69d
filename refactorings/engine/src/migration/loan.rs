//! Which classes of a library a line needs as source files.

use std::collections::HashSet;
use std::path::PathBuf;

use jrefactor_catalog::Subject;
use jrefactor_java::{Draft, is_identifier};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::{Failure, ProblemCode, Status};
use jrefactor_project::{Snapshot, lent};
use jrefactor_semantics::lent::{SET_ASIDE, origin_mark};
use jrefactor_semantics::{Arena, Class, Declaration, Nesting, Program, Sources};

use super::{family, newcomers, stub};
use crate::places::located;
use crate::targets::Finder;

pub(super) struct Loan {
    pub project: Snapshot,
    /// The classes that a library has already under the names which lent ones are to get. They are set aside.
    pub rivals: Vec<TypeName>,
}

/// A dotted package and a simple name.
pub(super) type TypeName = (String, String);

impl Loan {
    /// `None` if the target is a variable, which is nothing to a library's users. `bodies` names the methods that need one.
    pub fn take(project: &Snapshot, subject: &Subject<'_>, bodies: &HashSet<&str>) -> Result<Option<Loan>, Failure> {
        if let problems @ [_, ..] = project.malformed_libraries() {
            return Err(Failure { status: Status::BadInput, problems: problems.to_vec() });
        }
        let arena = Arena::default();
        let program = Program::new(project, &arena);
        let finder = Finder { project, program: &program };
        if subject.targets.iter().all(|text| names_variable(finder, text)) {
            return Ok(None);
        }
        let mut needs = Needs { finder, subject, classes: Vec::new(), rivals: Vec::new(), bodies: bodies.clone() };
        let new_class = needs.gather().map_err(|problem| located(project, &Draft::new(project), problem))?;
        let mut seen = HashSet::new();
        let classes = needs.classes.iter().filter(|class| class.qualified_name().is_some()).map(|it| it.outermost());
        let unlent = classes.filter(|&class| class.node().is_none() && seen.insert(class));
        let file = |class: Class<'_>| lent::path(class.package(), class.name());
        let stubs = unlent.map(|class| Ok((file(class), stub::write(finder, class, &needs.bodies)?)));
        let mut files = stubs.collect::<Result<Vec<_>, Failure>>()?;
        files.extend(new_class.map(empty_class).into_iter().chain(set_aside(&needs.rivals)));
        files.extend(newcomers::named_in(finder, &subject.code, needs.classes.first().map_or("", |it| it.package()))?);
        Ok(Some(Loan { project: project.lend(files)?, rivals: needs.rivals }))
    }
}

struct Needs<'a, 'p> {
    finder: Finder<'a, 'p>,
    subject: &'a Subject<'a>,
    classes: Vec<Class<'p>>,
    rivals: Vec<TypeName>,
    bodies: HashSet<&'a str>,
}

impl<'a, 'p> Needs<'a, 'p> {
    /// Gives the class that members move to, if only the library's next version has it.
    fn gather(&mut self) -> Planned<Option<TypeName>> {
        let mut has_members = false;
        for text in self.subject.targets {
            let candidates = self.finder.candidates(text)?;
            // A member may be named by a class that only inherits it.
            self.classes.extend(self.finder.foreign_class_in(text)?.map(|(class, _)| class));
            for declaration in candidates {
                has_members |= declaration.owner().is_some();
                self.add(declaration)?;
            }
        }
        match self.subject.destination.filter(|_| has_members) {
            Some(text) => self.add_destination(text),
            None => Ok(None),
        }
    }

    fn add(&mut self, declaration: Declaration<'p>) -> Planned {
        let program = self.finder.program;
        let classes = match declaration {
            Declaration::Package(package) => return self.add_package(package),
            Declaration::Class(class) => {
                self.add_rival_and_neighbour(class);
                vec![class]
            }
            Declaration::Method(method) => {
                self.bodies.extend(self.subject.is_inlined.then_some(method.name()));
                family::owners(self.finder, method, self.subject.new_name)
            }
            _ => Vec::from_iter(declaration.owner()),
        };
        if let Some(missing) = classes.iter().find(|&&it| it.node().is_none() && program.class_file_name(it).is_none())
        {
            return Err(
                Problem::error(ProblemCode::UnknownType, format!("no library has `{missing}`")).hint_at_classpath()
            );
        }
        if !classes.iter().any(|&class| program.is_foreign(class)) {
            return Err(declared_by_project(program, declaration));
        }
        self.classes.extend(classes);
        Ok(())
    }

    fn add_rival_and_neighbour(&mut self, class: Class<'p>) {
        if let Some(name) = self.subject.new_name.filter(|_| class.nesting() == Nesting::TopLevel) {
            self.add_rival(class.package(), name);
        }
        if let Some(package) = self.subject.destination {
            self.add_rival(package.trim_start_matches("package:"), class.name());
            // Without one, the package would seem to be left empty, and lose its imports on demand.
            let mut others = self.classes_in(class.package(), false).into_iter();
            self.classes.extend(others.find(|other| !self.classes.contains(other) && *other != class));
        }
    }

    fn add_rival(&mut self, package: &str, name: &str) {
        let rival = self.finder.program.class_named(&dotted(package, name));
        if rival.is_some_and(|it| it.node().is_none() && it.package() == package && !self.is_target(it)) {
            self.rivals.push((package.to_owned(), name.to_owned()));
        }
    }

    /// Whether a class would be its own rival, as in a move to where it is.
    fn is_target(&self, class: Class<'p>) -> bool {
        let names = |text: &String| self.finder.candidates(text).is_ok_and(|it| it == [Declaration::Class(class)]);
        self.subject.targets.iter().any(names)
    }

    fn add_package(&mut self, package: &'p str) -> Planned {
        let Finder { project, program } = self.finder;
        let lent = project.lent_files().into_iter().filter_map(|file| project.ast(file));
        let lent = lent.flat_map(|ast| ast.root().list(jrefactor_java::Field::Members));
        let mut classes = self.classes_in(package, self.subject.has_subpackages);
        classes.extend(lent.filter_map(|node| program.class_of(node)));
        classes.retain(|class| is_within(class.package(), package, self.subject.has_subpackages));
        if classes.is_empty() {
            let problem =
                Problem::bad_request(ProblemCode::NoSuchTarget, format!("no library has a class in `{package}`"));
            let has_more = !self.classes_in(package, true).is_empty();
            return Err(if has_more { problem.hint("--subpackages takes those below it") } else { problem });
        }
        let name = self.subject.new_name.filter(|&name| name != package);
        for (class, name) in classes.iter().filter_map(|&class| Some((class, name?))) {
            self.add_rival(&format!("{name}{}", &class.package()[package.len()..]), class.name());
        }
        self.classes.extend(classes);
        Ok(())
    }

    /// The top-level classes of a library's package that are yet to be lent.
    fn classes_in(&self, package: &str, has_subpackages: bool) -> Vec<Class<'p>> {
        let Finder { project, program } = self.finder;
        let is_wanted = |name: &&String| {
            let (folder, name) = name.rsplit_once('/').unwrap_or(("", name));
            is_identifier(name) && (has_subpackages || folder.len() == package.len())
        };
        let names = project.library_classes_below(package);
        let classes = names.iter().filter(is_wanted).map(|name| program.class_by_binary_name(name));
        classes.filter(|it| it.node().is_none() && !it.is_missing() && it.nesting() == Nesting::TopLevel).collect()
    }

    fn add_destination(&mut self, text: &str) -> Planned<Option<TypeName>> {
        let program = self.finder.program;
        let (package, name) = text.rsplit_once('.').unwrap_or(("", text));
        match self.finder.candidates(text).as_deref() {
            Ok(&[Declaration::Class(class)]) if program.is_foreign(class) => self.classes.push(class),
            Ok(&[class @ Declaration::Class(_)]) => return Err(declared_by_project(program, class)),
            Ok(_) => {}
            Err(problem) if problem.code == ProblemCode::Io => return Err(problem.clone()),
            Err(_) if name.starts_with(char::is_uppercase) && text.split('.').all(is_identifier) => {
                let own = self.classes.first().map_or("", |class| class.package());
                return Ok(Some((if package.is_empty() { own } else { package }.to_owned(), name.to_owned())));
            }
            // A parameter or a field, of any type.
            Err(_) => self.add_variable_types(text),
        }
        Ok(None)
    }

    fn add_variable_types(&mut self, name: &str) {
        let program = self.finder.program;
        for target in self.subject.targets.iter().filter_map(|text| self.finder.candidates(text).ok()).flatten() {
            let field = target.owner().and_then(|owner| program.member_field(owner, program.text(name)).ok());
            let types = match (field, target) {
                (Some(field), _) => vec![program.field_type(field)],
                (None, Declaration::Method(method)) => program.signature(method).parameters.to_vec(),
                _ => Vec::new(),
            };
            let classes = types.into_iter().filter_map(|type_| type_.class());
            self.classes.extend(classes.filter(|&class| program.class_file_name(class).is_some()));
        }
    }
}

/// Whether a name goes on after that of a library's method.
fn names_variable(finder: Finder<'_, '_>, text: &str) -> bool {
    let is_method = |found: &Declaration<'_>| matches!(found, Declaration::Method(_));
    let Some((holder, _)) = text.rsplit_once('.').filter(|(_, name)| is_identifier(name)) else { return false };
    matches!(finder.foreign_class_in(holder), Ok(Some((_, Some(_)))))
        && finder.candidates(holder).is_ok_and(|found| found.iter().all(is_method))
}

fn declared_by_project<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Problem {
    let message = format!("`{}` is the project's own, and no library's", describe(program, declaration));
    Problem::error(ProblemCode::WrongTarget, message).and_maybe_at(declaration.node(), "").hint("leave out --uses-only")
}

fn is_within(own: &str, package: &str, has_subpackages: bool) -> bool {
    own.strip_prefix(package).is_some_and(|rest| rest.is_empty() || (has_subpackages && rest.starts_with('.')))
}

fn dotted(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") }
}

fn empty_class((package, name): TypeName) -> (PathBuf, String) {
    (lent::path(&package, &name), format!("{}public class {name} {{\n}}\n", stub::package_line(&package)))
}

fn set_aside(rivals: &[TypeName]) -> Option<(PathBuf, String)> {
    let class = |(index, (package, name)): (usize, &TypeName)| {
        format!("{} class Class{index} {{}}\n", origin_mark(&dotted(package, name).replace('.', "/")))
    };
    let text = stub::package_line("$") + &rivals.iter().enumerate().map(class).collect::<String>();
    (!rivals.is_empty()).then(|| (lent::path("$", SET_ASIDE), text))
}
