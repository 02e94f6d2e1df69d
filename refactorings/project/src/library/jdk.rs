//! Finding a JDK, and reading its class library.

use std::path::{Path, PathBuf};
use std::{env, io};

use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};
use memmap2::Mmap;

use super::archive::Archive;
use super::classpath::{Classpath, jars_in};
use super::image::Image;
use super::{map_file, package_of};

/// The class library of one JDK.
pub struct Jdk {
    pub home: PathBuf,
    /// How it was found.
    pub origin: &'static str,
    /// The Java version, such as 17.
    pub version: Option<u32>,
    runtime: Runtime,
}

enum Runtime {
    Modules(Image<Mmap>),
    /// `rt.jar` and its neighbours, up to JDK 8.
    Jars(Classpath),
}

/// The documented API of an older Java version, from a JDK's `ct.sym`.
pub struct OlderApi(Archive);

impl Jdk {
    /// The JDK in the folder that `--jdk` names.
    pub fn named(home: &Path) -> Result<Jdk, Failure> {
        Jdk::open(home, "--jdk").map_err(|cause| {
            let problem =
                Problem::error(ProblemCode::NoJdk, format!("cannot read a JDK in {}: {cause}", with_slashes(home)));
            Failure::bad_input(problem.hint("name the folder that holds `bin` and `lib`"))
        })
    }

    /// The JDK of `JAVA_HOME`, or else that of the `javac` or `java` on `PATH`.
    pub fn find(project: &Path) -> Option<Jdk> {
        let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
        home.and_then(|home| Jdk::open(home.as_ref(), "JAVA_HOME").ok())
            .or_else(|| Jdk::newest(super::shims::managed_homes(project), "the version manager on PATH"))
            .or_else(|| Jdk::of_program("javac", "the javac on PATH"))
            .or_else(|| Jdk::of_program("java", "the java on PATH"))
            .or_else(Jdk::of_macos)
    }

    /// The programs on the `PATH` of macOS only start the newest JDK of this folder.
    fn of_macos() -> Option<Jdk> {
        let homes = std::fs::read_dir("/Library/Java/JavaVirtualMachines").ok()?.flatten();
        Jdk::newest(homes.map(|home| home.path()).collect(), "the system")
    }

    fn newest(homes: Vec<PathBuf>, origin: &'static str) -> Option<Jdk> {
        homes.iter().filter_map(|home| Jdk::open(home, origin).ok()).max_by_key(|jdk| jdk.version)
    }

    fn of_program(name: &str, origin: &'static str) -> Option<Jdk> {
        let file = format!("{name}{}", env::consts::EXE_SUFFIX);
        env::split_paths(&env::var_os("PATH")?).find_map(|folder| {
            let program = dunce::canonicalize(folder.join(&file)).ok()?;
            Jdk::open(program.parent()?.parent()?, origin).ok()
        })
    }

    fn open(home: &Path, origin: &'static str) -> io::Result<Jdk> {
        let bundled = home.join("Contents").join("Home");
        let home = if bundled.is_dir() { bundled } else { home.into() };
        let runtime = Runtime::open(&home)?;
        let version = if matches!(runtime, Runtime::Jars(_)) { Some(8) } else { read_version(&home) };
        Ok(Jdk { home, origin, version, runtime })
    }

    /// The API of `release`, if that is older than this JDK and the JDK describes it.
    pub fn older_api(&self, release: u32) -> Option<OlderApi> {
        if release >= self.version? {
            return None;
        }
        // An entry is `RELEASES/MODULE/NAME.sig`, with one digit in base 36 for each release that has it in this form.
        let digit = char::from_digit(release, 36)?.to_ascii_uppercase();
        let archive = Archive::open(&self.home.join("lib").join("ct.sym"), |name| {
            let (releases, rest) = name.strip_suffix(".sig")?.split_once('/')?;
            if !releases.contains(digit) {
                return None;
            }
            // Up to JDK 11, only a module's descriptor has the module in its path.
            let class = rest.split_once('/').filter(|(first, name)| first.contains('.') && *name != "module-info");
            Some((class.map_or(rest, |(_, name)| name), 0))
        });
        archive.ok().filter(|archive| archive.has_folder("java/lang")).map(OlderApi)
    }

    /// A class, as it is in this JDK or in `older`.
    pub fn class_bytes(&self, binary_name: &str, older: Option<&OlderApi>) -> Option<Vec<u8>> {
        let package = package_of(binary_name);
        // `ct.sym` leaves out internal packages such as `sun.misc`, which builds for older versions use all the same.
        if let Some(OlderApi(api)) = older.filter(|api| package.starts_with("java/") || api.0.has_folder(package)) {
            return api.read(binary_name)?.ok();
        }
        match &self.runtime {
            Runtime::Modules(image) => {
                image.read(image.module_of_package(&package.replace('/', "."))?, &format!("{binary_name}.class"))
            }
            Runtime::Jars(jars) => jars.class_bytes(binary_name, &[])?.ok(),
        }
    }

    /// The binary names that start with a folder such as `java/util/`, in this JDK or in `older`.
    pub fn classes_below(&self, folder: &str, older: Option<&OlderApi>) -> Vec<String> {
        match (older, &self.runtime) {
            (Some(OlderApi(api)), _) => api.keys().filter(|it| it.starts_with(folder)).map(String::from).collect(),
            (None, Runtime::Modules(image)) => image.classes_below(folder),
            (None, Runtime::Jars(jars)) => jars.classes_below(folder),
        }
    }

    /// The descriptor of a module, as it is in this JDK or in `older`.
    pub fn module_bytes(&self, module: &str, older: Option<&OlderApi>) -> Option<Vec<u8>> {
        let Runtime::Modules(image) = &self.runtime else { return None };
        let described = older.and_then(|api| api.0.read(&format!("{module}/module-info"))?.ok());
        described.or_else(|| image.read(module, "module-info.class"))
    }

    /// The module that holds a dotted package.
    pub fn module_of_package(&self, package: &str) -> Option<&str> {
        let Runtime::Modules(image) = &self.runtime else { return None };
        image.module_of_package(package)
    }

    /// Whether there is a class in this dotted package or below it.
    pub fn has_package(&self, package: &str, older: Option<&OlderApi>) -> bool {
        let folder = package.replace('.', "/");
        older.is_some_and(|api| api.0.has_folder(&folder))
            || match &self.runtime {
                Runtime::Modules(image) => image.has_package(package),
                Runtime::Jars(jars) => jars.has_package(&folder),
            }
    }
}

impl Runtime {
    fn open(home: &Path) -> io::Result<Runtime> {
        let modules = home.join("lib").join("modules");
        if modules.is_file() {
            return Image::new(map_file(&modules)?).map(Runtime::Modules);
        }
        let folder = [home.join("jre").join("lib"), home.join("lib")]
            .into_iter()
            .find(|folder| folder.join("rt.jar").is_file())
            .ok_or_else(|| io::Error::other("it has neither lib/modules nor rt.jar"))?;
        Ok(Runtime::Jars(Classpath::open(&[jars_in(&folder), jars_in(&folder.join("ext"))].concat(), 8)))
    }
}

pub(crate) fn read_version(home: &Path) -> Option<u32> {
    let release = crate::encoding::read_text(&home.join("release")).ok()?;
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    version.trim_start_matches("1.").split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}
