//! Work on many files, shared among all cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// A thread must work out the JDK's classes for itself, which a few files do not repay.
const FILES_PER_THREAD: usize = 8;

/// Hands out the items of a slice, each to whichever thread asks first.
pub(crate) struct Queue<'a, T> {
    items: &'a [T],
    next: AtomicUsize,
}

impl<'a, T> Queue<'a, T> {
    pub fn take(&self) -> impl Iterator<Item = &'a T> {
        std::iter::from_fn(|| self.items.get(self.next.fetch_add(1, Ordering::Relaxed)))
    }
}

/// Empties a queue of the items with `here` on this thread, which has a warm `Program`, and `elsewhere` on others.
/// The results are in no particular order.
pub(crate) fn share<T: Sync, R: Send>(
    items: &[T],
    here: impl FnOnce(&Queue<'_, T>) -> Vec<R>,
    elsewhere: impl Fn(&Queue<'_, T>) -> Vec<R> + Sync,
) -> Vec<R> {
    let queue = Queue { items, next: AtomicUsize::new(0) };
    let wanted = items.len() / FILES_PER_THREAD;
    let threads = if wanted > 1 { thread::available_parallelism().map_or(1, usize::from).min(wanted) } else { 1 };
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || elsewhere(&queue)).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut results = here(&queue);
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
