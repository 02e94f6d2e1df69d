//! Stopping a request from another thread.
//!
//! Cancelled work unwinds, so no half-made answer is returned or cached, and no function needs a parameter for it.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Cancellation> = RefCell::default();
}

/// The switch of one request. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// What cancelled work unwinds with. Whoever catches panics must pass it on.
#[derive(Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs work that stops at the next file once this is cancelled.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Cancelled> {
        catch_unwind(AssertUnwindSafe(|| self.govern(work)))
            .map_err(|panic| *panic.downcast::<Cancelled>().unwrap_or_else(|other| resume_unwind(other)))
    }

    pub(crate) fn current() -> Cancellation {
        CURRENT.with_borrow(Cancellation::clone)
    }

    /// Makes this the switch of the thread for a while.
    pub(crate) fn govern<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = Restore(CURRENT.replace(self.clone()));
        work()
    }

    pub(crate) fn stop_if_cancelled(&self) {
        if self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(Cancelled));
        }
    }
}

struct Restore(Cancellation);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.set(self.0.clone());
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    #[test]
    fn every_thread_stops_at_its_next_item_and_later_work_goes_on() {
        let (items, cancellation, done) = ([(); 10_000], Cancellation::default(), AtomicUsize::new(0));
        let work = |_| {
            done.fetch_add(1, Ordering::Relaxed);
            cancellation.cancel();
        };
        assert_eq!(cancellation.run(|| crate::map(&items, 1, work)), Err(Cancelled));
        assert!(done.into_inner() <= crate::cores());
        assert_eq!(crate::map(&[1, 2, 3, 4], 1, |number| number * 2), [2, 4, 6, 8]);
    }
}
