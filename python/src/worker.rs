//! Runs long work away from the interpreter, which meanwhile serves other threads and signals.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::raise;

/// How often signals are looked for.
const POLL: Duration = Duration::from_millis(50);

/// How long interrupted work gets to save its state. After that it ends in the background.
const GRACE: Duration = Duration::from_secs(1);

/// The last pool used, with its process id and the number of threads asked for. Rayon's global
/// pool would not do: after the `fork` of `multiprocessing` it has no threads.
static IDLE: Mutex<Option<((u32, usize), ThreadPool)>> = Mutex::new(None);

/// Warnings that belong to no one call. The next one that waits gives them.
static NOTICES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Tells work that nobody waits for it any more, and takes its warnings.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>, Arc<Mutex<Vec<String>>>);

impl Stop {
    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn warn(&self, messages: impl IntoIterator<Item = String>) {
        self.1.lock().unwrap_or_else(PoisonError::into_inner).extend(messages);
    }

    /// Gives Python the warnings so far. A filter may turn one into an exception.
    fn give_warnings(&self, py: Python<'_>) -> PyResult<()> {
        let take = |queue: &Mutex<_>| {
            std::mem::take(&mut *queue.lock().unwrap_or_else(PoisonError::into_inner))
        };
        let messages = [take(&NOTICES), take(&self.1)].concat();
        messages.into_iter().try_for_each(|text| {
            py.import("cfqcd._settings")?.call_method1("warn", (text,)).map(drop)
        })
    }
}

/// The result of `work` on a pool of `threads` threads, or the exception of a signal handler.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Stop) -> cfqcd_runtime::Result<T> + Send + 'static,
) -> PyResult<T> {
    cfqcd_runtime::send_notices_to(|text| {
        NOTICES.lock().unwrap_or_else(PoisonError::into_inner).push(text.into())
    });
    let key = (std::process::id(), threads);
    let pool = pool(key)?;
    let (stop, (sender, receiver)) = (Stop::default(), mpsc::channel());
    let asked = stop.clone();
    pool.spawn(move || {
        if let Ok(result) = catch_unwind(AssertUnwindSafe(|| work(&asked))) {
            let _ = sender.send(result);
        }
    });
    let mut receiver = receiver;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(POLL) {
            Ok(result) => {
                if let Ok(mut idle) = IDLE.try_lock() {
                    *idle = Some((key, pool));
                }
                return stop.give_warnings(py).and_then(|()| result.map_err(raise));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().and_then(|()| stop.give_warnings(py)).inspect_err(|_| {
                    stop.0.store(true, Ordering::Relaxed);
                    let _ = wait(GRACE);
                })?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("cfqcd failed: see standard error"));
            }
        }
    }
}

fn pool(key: (u32, usize)) -> PyResult<ThreadPool> {
    match IDLE.try_lock().ok().and_then(|mut idle| idle.take()) {
        Some((idle, pool)) if idle == key => return Ok(pool),
        // The parent's threads are not here to be stopped.
        Some(((process, _), pool)) if process != key.0 => std::mem::forget(pool),
        _ => {}
    }
    let pool = ThreadPoolBuilder::new().num_threads(key.1).build();
    pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))
}
