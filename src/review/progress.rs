//! A line on a terminal that says how far a long run is.

use std::io::IsTerminal;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_secs(1);

const TICK: Duration = Duration::from_millis(100);

/// There is one, as there is one terminal, and whatever prints has to make room for it.
static LINE: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

/// Does the work of a command, and shows its progress once that has taken a while.
pub fn during<T>(work: impl FnOnce() -> T) -> T {
    struct End;
    impl Drop for End {
        fn drop(&mut self) {
            end();
        }
    }
    if std::io::stderr().is_terminal() {
        set_style("{spinner} working for {elapsed}");
        // The run can do without it.
        let _ = thread::Builder::new().spawn(animate);
    }
    let _end = End;
    work()
}

fn animate() {
    thread::sleep(DELAY);
    LINE.set_draw_target(ProgressDrawTarget::stderr());
    while !LINE.is_finished() {
        LINE.tick();
        thread::sleep(TICK);
    }
}

/// Says that the work has so many `parts`, such as projects. One alone would make a bar that never moves.
pub fn count(total: usize, parts: &str) {
    if total > 1 {
        LINE.set_length(total as u64);
        set_style(&format!("{{spinner}} working for {{elapsed}} {{wide_bar}} {{pos}}/{{len}} {parts}"));
    }
}

/// Says that one part is done.
pub fn advance() {
    LINE.inc(1);
}

/// Takes the line away for good, as before another program writes to the terminal.
pub fn end() {
    LINE.finish_and_clear();
}

/// Takes the line away while something is printed.
pub(super) fn aside<T>(print: impl FnOnce() -> T) -> T {
    LINE.suspend(print)
}

fn set_style(template: &str) {
    if let Ok(style) = ProgressStyle::with_template(template) {
        LINE.set_style(style);
    }
}
