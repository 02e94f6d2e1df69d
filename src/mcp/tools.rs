//! The tools: what each takes, and which JSON of the command line it gives.

use jrefactor_engine::queries;
use jrefactor_problems::Failure;
use rmcp::model::ToolAnnotations;
use serde_json::{Map, Value};

use super::arguments::{Arguments, Parameter, Shape, schema};
use super::recipe_guide::recipe_guide;
use super::session::Session;
use crate::commands::{find, outline, references};
use crate::review::report_as_json;

const DEFAULT_MAX_BYTES: usize = 40_000;

const fn text(name: &'static str, description: &'static str) -> Parameter {
    Parameter { name, shape: Shape::Text, is_required: true, description }
}

const PROJECT: Parameter = Parameter {
    is_required: false,
    ..text("project", "The project's folder, within the one that the server was started in. By default, that folder.")
};
const TARGET: Parameter = text(
    "target",
    "A name such as `Car`, `com.acme.Car.fuel(int)` or `com.acme`, or a place such as `src/Car.java:12:9`.",
);
const PATTERN: Parameter = text("pattern", "Java code with holes, such as `$c.size() == 0`.");
const WHERE: Parameter = Parameter {
    name: "where",
    shape: Shape::Texts,
    is_required: false,
    description: "Bounds the type of a hole, as in `$c: java.util.Collection`. A list bounds several.",
};
const RECIPE: Parameter = text("recipe", "One refactoring a line, quoted as in a shell.");
const MAX_BYTES: Parameter = Parameter {
    name: "max_bytes",
    shape: Shape::Count,
    is_required: false,
    description: "Cut the diff at so many bytes; 40000 by default. The change itself is never cut.",
};
const ID: Parameter = text("id", "The `id` that `preview` gave.");

pub(super) struct Tool {
    pub name: &'static str,
    description: fn() -> String,
    /// Besides `project`.
    parameters: &'static [Parameter],
    writes: bool,
    run: fn(&mut Session, Option<&str>, &Arguments) -> Result<Value, Failure>,
}

pub(super) const TOOLS: &[Tool] = &[
    Tool {
        name: "outline",
        description: || {
            "Lists the declarations of a Java type, file (`src/Car.java`) or package. Each has its lines, and the `target` \
             that names it in `references` and in recipes."
                .into()
        },
        parameters: &[TARGET],
        writes: false,
        run: |session, project, arguments| {
            let (target, project) = (arguments.text(&TARGET)?, session.read(project)?);
            Ok(outline::as_json(&project, &queries::outline(&project, &target)?))
        },
    },
    Tool {
        name: "references",
        description: || {
            "Lists every use of a Java declaration, as the compiler resolves it. Each of `uses` has its place, its line of \
             `source`, and the `member` that it is in."
                .into()
        },
        parameters: &[TARGET],
        writes: false,
        run: |session, project, arguments| {
            let (target, project) = (arguments.text(&TARGET)?, session.read(project)?);
            Ok(references::as_json(&project, &queries::references(&project, &target)?))
        },
    },
    Tool {
        name: "find",
        description: || {
            "Lists the Java code that matches a pattern: an expression, a run of statements or an annotation, in which `$name` \
             is any one node and `$$$name` a run of arguments or statements. Layout and comments do not matter, and names \
             match by what they denote, so write types in full. Each of `matches` has its place, its line of `source`, and \
             the `member` that it is in."
                .into()
        },
        parameters: &[PATTERN, WHERE],
        writes: false,
        run: |session, project, arguments| {
            let (pattern, bounds) = (arguments.text(&PATTERN)?, arguments.texts(&WHERE)?);
            let project = session.read(project)?;
            Ok(find::as_json(&project, &queries::find(&project, &pattern, &bounds, &[])?))
        },
    },
    Tool { name: "preview", description: recipe_guide, parameters: &[RECIPE, MAX_BYTES], writes: false, run: preview },
    Tool {
        name: "apply",
        description: || {
            "Writes the very change that `preview` showed, to the project of that preview: all files or none. It refuses if \
             a file that bears on the change has changed since; then preview again."
                .into()
        },
        parameters: &[ID],
        writes: true,
        run: |session, project, arguments| {
            Ok(report_as_json(&session.apply(project, &arguments.text(&ID)?)?, None, false))
        },
    },
    Tool {
        name: "undo",
        description: || {
            "Takes the last write back, and when called again the one before. It refuses if one of its files has been \
             edited since. Without `project`, it is for the project of the last `apply`."
                .into()
        },
        parameters: &[],
        writes: true,
        run: |session, project, _| Ok(report_as_json(&session.undo(project)?, None, false)),
    },
];

impl Tool {
    /// The tool as `tools/list` has it.
    pub fn listed(&self) -> rmcp::model::Tool {
        let hints = ToolAnnotations::new().read_only(!self.writes).open_world(false);
        rmcp::model::Tool::new(self.name, (self.description)(), schema(&self.all_parameters())).with_annotations(hints)
    }

    pub fn call(&self, session: &mut Session, arguments: Map<String, Value>) -> Result<Value, Failure> {
        let arguments = Arguments::new(arguments, &self.all_parameters())?;
        (self.run)(session, arguments.optional::<String>(&PROJECT)?.as_deref(), &arguments)
    }

    fn all_parameters(&self) -> Vec<&Parameter> {
        self.parameters.iter().chain([&PROJECT]).collect()
    }
}

fn preview(session: &mut Session, project: Option<&str>, arguments: &Arguments) -> Result<Value, Failure> {
    let max_bytes = arguments.optional(&MAX_BYTES)?.unwrap_or(DEFAULT_MAX_BYTES);
    let (id, report) = session.preview(project, &arguments.text(&RECIPE)?)?;
    let diff: String = report.files.iter().map(|file| file.readable()).collect();
    let shown = cut(&diff, max_bytes);
    let mut object = report_as_json(&report, None, false);
    object["id"] = id.into();
    object["diff"] = shown.into();
    object["truncated"] = (shown.len() < diff.len()).into();
    Ok(object)
}

/// The longest start of whole characters that fits.
fn cut(text: &str, max_bytes: usize) -> &str {
    (0..=max_bytes.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_diff_is_not_cut_within_a_character() {
        assert_eq!([0, 1, 4, 5, 9].map(|max_bytes| super::cut("a😀", max_bytes)), ["", "a", "a", "a😀", "a😀"]);
    }
}
