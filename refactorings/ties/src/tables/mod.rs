//! What is known of frameworks: the tables that are compiled in, and the project's own `jrefactor.toml`.

mod names;
mod reference;
mod rows;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use jrefactor_planning::Problem;
use jrefactor_problems::{ProblemCode, with_slashes};
use jrefactor_project::Snapshot;
use serde::Deserialize;

pub use self::names::Names;
pub use self::reference::{Means, Needs, Reference};
pub use self::rows::*;

const BUILT_IN: [&str; 11] = [
    include_str!("../../tables/android.toml"),
    include_str!("../../tables/builds.toml"),
    include_str!("../../tables/jackson.toml"),
    include_str!("../../tables/java.toml"),
    include_str!("../../tables/jpa.toml"),
    include_str!("../../tables/junit.toml"),
    include_str!("../../tables/logging.toml"),
    include_str!("../../tables/lombok.toml"),
    include_str!("../../tables/mapstruct.toml"),
    include_str!("../../tables/mybatis.toml"),
    include_str!("../../tables/spring.toml"),
];

macro_rules! tables {
    ($($kind:ident: $row:ty,)*) => {
        /// The rows of each kind of tie. Where two rows fit, the earlier counts.
        #[derive(Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Tables {
            $(pub(crate) $kind: Vec<$row>,)*
        }

        impl Tables {
            fn extend(&mut self, other: Tables) {
                $(self.$kind.extend(other.$kind);)*
            }
        }
    };
}

tables! {
    bean: Bean,
    binder: Binder,
    callback: Callback,
    entity: Entity,
    file: File,
    hook: Hook,
    injection: Injection,
    mapper: Mapper,
    parameter_name: Marker,
    pin: Pin,
    proxy: Proxy,
    reference: Reference,
    repository: Repository,
    runner: Runner,
    scan: Scan,
    stored_enum: StoredEnum,
    twin: Marker,
}

impl Tables {
    /// Reads one table, or says where and why it cannot.
    pub fn parse(text: &str) -> Result<Tables, (Range<usize>, String)> {
        toml::from_str(text).map_err(|fault| (fault.span().unwrap_or_default(), fault.message().to_owned()))
    }

    pub(crate) fn of(snapshot: &Snapshot) -> Result<Arc<Tables>, Problem> {
        static ONLY_BUILT_IN: LazyLock<Arc<Tables>> = LazyLock::new(|| Tables::default().and_built_in());
        let Some(file) = snapshot.other_files().find(|&file| snapshot.path(file).as_os_str() == "jrefactor.toml")
        else {
            return Ok(ONLY_BUILT_IN.clone());
        };
        let text = snapshot.text(file).map_err(|problem| problem.map_places(|place| Some(place.into())))?;
        Tables::parse(text).map(Tables::and_built_in).map_err(|(span, cause)| {
            Problem::bad_request(ProblemCode::BadConfiguration, cause).at(snapshot.place(file, span))
        })
    }

    fn and_built_in(mut self) -> Arc<Tables> {
        for text in BUILT_IN {
            self.extend(Tables::parse(text).expect("the built-in tables are well-formed"));
        }
        Arc::new(self)
    }

    /// The row for a file, going by its path.
    pub(crate) fn file_at(&self, path: &Path) -> Option<&File> {
        let path = with_slashes(path);
        let starts = std::iter::once(0).chain(path.match_indices('/').map(|(at, _)| at + 1));
        let tails: Vec<&str> = starts.map(|start| &path[start..]).collect();
        self.file.iter().find(|row| row.path.has_path(&tails))
    }
}
