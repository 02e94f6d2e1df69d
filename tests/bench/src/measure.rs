//! What a whole process costs.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

const MOST_RUNS: usize = 10;
/// No further run is started after this long.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
}

/// Waits for a process. Returns its cost, and whether it succeeded.
pub fn finish(child: &mut Child, start: Instant) -> Result<(Cost, bool)> {
    let ended = child.wait4()?;
    let cost =
        Cost { wall: start.elapsed(), cpu: ended.rusage.utime + ended.rusage.stime, peak_bytes: ended.rusage.maxrss };
    Ok((cost, ended.status.success()))
}

/// The fastest of several runs.
pub fn best(command: &mut Command) -> Result<Cost> {
    let (mut costs, first_start) = (Vec::new(), Instant::now());
    while costs.is_empty() || (costs.len() < MOST_RUNS && first_start.elapsed() < PATIENCE) {
        let start = Instant::now();
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let (cost, succeeded) = finish(&mut child.with_context(|| format!("cannot start {command:?}"))?, start)?;
        ensure!(succeeded, "{command:?} failed; run it to see why");
        costs.push(cost);
    }
    costs.into_iter().min_by_key(|cost| cost.wall).context("nothing was run")
}

pub fn row(work: &str, cost: Cost) {
    println!(
        "| {work} | {:.3} s | {:.3} s | {} MB |",
        cost.wall.as_secs_f64(),
        cost.cpu.as_secs_f64(),
        cost.peak_bytes / 1_000_000
    );
}

pub fn time_row(work: &str, wall: Duration) {
    println!("| {work} | {:.4} s | | |", wall.as_secs_f64());
}
