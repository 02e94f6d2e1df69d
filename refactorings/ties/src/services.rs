//! The files of `META-INF/services`, which bear the binary name of a service and list those of its providers.

use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_planning::Problem;
use jrefactor_problems::ProblemCode;

use crate::Ties;
use crate::consequences::Text;

pub fn is_service_file(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.ends_with("META-INF/services"))
}

impl Ties<'_, '_, '_> {
    pub(crate) fn follow_services(&mut self) {
        let snapshot = self.snapshot;
        if self.renames.has_classes() {
            let files = snapshot.other_files().filter(|&file| is_service_file(snapshot.path(file)));
            files.for_each(|file| self.follow_service(file));
        }
    }

    fn follow_service(&mut self, file: FileId) {
        let (path, Ok(text)) = (self.snapshot.path(file), self.snapshot.text(file)) else { return };
        if let Some(new) = path.file_name().and_then(|name| self.renames.class(name.to_str()?)) {
            let message = format!("this file bears the name of its service, which becomes `{new}`");
            self.found.report([Problem::note(ProblemCode::NameFollowed, self.snapshot.place(file, 0..0), message)]);
            self.found.move_file(file, path.with_file_name(new));
        }
        let mut line_start = 0;
        for line in text.split_inclusive(['\n', '\r']) {
            let name = line.split('#').next().unwrap_or(line).trim_start_matches('\u{feff}').trim();
            let start = line_start + line.find(name).unwrap_or_default();
            line_start += line.len();
            self.follow_class_in(file, text, start..start + name.len());
            self.found.keep(Text::File(file), start + name.len()..line_start);
        }
    }
}
