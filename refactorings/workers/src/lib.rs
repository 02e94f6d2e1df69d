//! Work on many files, shared among all cores, which can be cancelled between two files.
//!
//! The threads are not a pool's: a pool's thread that waits takes on other tasks, and one of those may want the lock
//! or the `OnceLock` that our caller holds.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod cancellation;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub use cancellation::{Cancellation, Cancelled};

/// As much stack as the main thread has on common systems.
pub const STACK_SIZE: usize = 8 << 20;

/// How many threads can run at once.
pub fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Hands out the items of a slice, each to whichever thread asks first.
pub struct Queue<'a, T> {
    items: &'a [T],
    next: AtomicUsize,
    cancellation: Cancellation,
}

impl<'a, T> Queue<'a, T> {
    pub fn take(&self) -> impl Iterator<Item = &'a T> {
        self.take_numbered().map(|(_, item)| item)
    }

    fn take_numbered(&self) -> impl Iterator<Item = (usize, &'a T)> {
        std::iter::from_fn(|| {
            self.cancellation.stop_if_cancelled();
            let index = self.next.fetch_add(1, Ordering::Relaxed);
            Some((index, self.items.get(index)?))
        })
    }
}

/// Empties a queue of the items with `here` on this thread, whose caches are warm, and with `elsewhere` on others.
/// There is a thread for every `items_per_thread` at most. The results are in no particular order.
pub fn share<'a, T: Sync, R: Send>(
    items: &'a [T],
    items_per_thread: usize,
    here: impl FnOnce(&Queue<'a, T>) -> Vec<R>,
    elsewhere: impl Fn(&Queue<'a, T>) -> Vec<R> + Sync,
) -> Vec<R> {
    let queue = Queue { items, next: AtomicUsize::new(0), cancellation: Cancellation::current() };
    let wanted = items.len() / items_per_thread;
    if wanted < 2 {
        return here(&queue);
    }
    thread::scope(|scope| {
        let work = || queue.cancellation.govern(|| elsewhere(&queue));
        let spawn = |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..wanted.min(cores())).filter_map(spawn).collect();
        let mut results = here(&queue);
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}

/// Maps the items, and keeps their order.
pub fn map<'a, T: Sync, R: Send>(items: &'a [T], items_per_thread: usize, map: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let work = |queue: &Queue<'a, T>| queue.take_numbered().map(|(index, item)| (index, map(item))).collect();
    let mut results: Vec<(usize, R)> = share(items, items_per_thread, work, work);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
