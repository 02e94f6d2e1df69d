//! Putting off the signals that end a process, for as long as a write is pending.
//!
//! The engine also runs inside servers, so afterwards their handlers are back in place and get the signal. The crates
//! for signals cannot take a handler out again.

use std::process::Child;
use std::sync::atomic::{AtomicI32, Ordering};

/// The signal that has been put off, or 0.
static CAUGHT: AtomicI32 = AtomicI32::new(0);

pub(super) fn has_come() -> bool {
    CAUGHT.load(Ordering::SeqCst) != 0
}

/// While one of these lives, a signal is only noted. When the last is dropped, it takes its usual course.
pub(super) struct Postponement(());

#[cfg(not(unix))]
impl Postponement {
    pub fn begin() -> Postponement {
        Postponement(())
    }

    pub fn pass_on_to(&self, _: &Child) {}
}

#[cfg(unix)]
mod unix {
    use std::sync::{Mutex, PoisonError};
    use std::{mem, ptr};

    use libc::{c_int, sigaction};

    use super::{CAUGHT, Child, Ordering, Postponement};

    /// How many writes are pending, and what each signal did before the first.
    static HELD: Mutex<(usize, Vec<(c_int, sigaction)>)> = Mutex::new((0, Vec::new()));

    extern "C" fn note(signal: c_int) {
        CAUGHT.store(signal, Ordering::SeqCst);
    }

    /// Gives what the signal did before. One that is ignored, as under `nohup`, stays so.
    fn catch(signal: c_int) -> Option<(c_int, sigaction)> {
        // SAFETY: All zeros are a valid action, and the handler only stores to an atomic.
        unsafe {
            let (mut before, mut ours): (sigaction, sigaction) = mem::zeroed();
            ours.sa_sigaction = note as extern "C" fn(c_int) as usize;
            ours.sa_flags = libc::SA_RESTART;
            let is_heeded = sigaction(signal, ptr::null(), &mut before) == 0 && before.sa_sigaction != libc::SIG_IGN;
            (is_heeded && sigaction(signal, &ours, ptr::null_mut()) == 0).then_some((signal, before))
        }
    }

    impl Postponement {
        pub fn begin() -> Postponement {
            let (count, before) = &mut *HELD.lock().unwrap_or_else(PoisonError::into_inner);
            if *count == 0 {
                *before = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter_map(catch).collect();
            }
            *count += 1;
            Postponement(())
        }

        /// The child must not have been waited for, or its id could be another's.
        pub fn pass_on_to(&self, child: &Child) {
            // SAFETY: The call touches no memory.
            unsafe { libc::kill(child.id() as libc::pid_t, CAUGHT.load(Ordering::SeqCst)) };
        }
    }

    impl Drop for Postponement {
        fn drop(&mut self) {
            let (count, before) = &mut *HELD.lock().unwrap_or_else(PoisonError::into_inner);
            *count -= 1;
            if *count > 0 {
                return;
            }
            for (signal, action) in before.drain(..) {
                // SAFETY: The system gave us this action.
                unsafe { sigaction(signal, &action, ptr::null_mut()) };
            }
            let caught = CAUGHT.swap(0, Ordering::SeqCst);
            if caught != 0 {
                // SAFETY: The call touches no memory.
                unsafe { libc::raise(caught) };
            }
        }
    }
}
