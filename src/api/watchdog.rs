//! Interrupts a run when it is cancelled or reaches its time limit.
//!
//! The VM polls a single flag. Without a time limit, that is the caller's [`Cancellation`] itself. With one, the
//! [`Watchdog`] starts a thread that sets a flag of the run's own for either reason.

use super::error::{Error, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often the timer thread checks the caller's token.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// A cancellation token, which ends the runs that it was given to. Its clones share its state.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Creates a token that is not cancelled.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Ends every run that has this token, and any that is given it later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Supplies one run's interrupt flag. It must live as long as the run.
pub struct Watchdog {
    cancellation: Option<Cancellation>,
    timer: Option<Timer>,
}

/// The handle of the thread that enforces a time limit.
struct Timer {
    /// The run's own token. The caller's cannot be used for a timeout, because other runs may share it.
    token: Cancellation,
    /// Nothing is sent. Dropping this disconnects the channel, which ends the thread.
    _keep_alive: mpsc::Sender<()>,
}

/// Waits until `limit` has passed since `start`, or the caller cancels. Returns false if the run ends first.
fn wait_for_interrupt(
    start: Instant,
    limit: Duration,
    cancellation: Option<&Cancellation>,
    run_ended: &mpsc::Receiver<()>,
) -> bool {
    while let Some(left) = limit.checked_sub(start.elapsed()) {
        if cancellation.is_some_and(Cancellation::is_cancelled) {
            break;
        }
        let timeout = if cancellation.is_some() { left.min(POLL_INTERVAL) } else { left };
        if run_ended.recv_timeout(timeout) != Err(RecvTimeoutError::Timeout) {
            return false;
        }
    }
    true
}

impl Watchdog {
    /// Starts a timer thread if there is a time limit.
    pub fn start(cancellation: Option<Cancellation>, limit: Option<Duration>) -> Result<Watchdog, Error> {
        let Some(limit) = limit else { return Ok(Watchdog { cancellation, timer: None }) };
        let (keep_alive, run_ended) = mpsc::channel();
        let token = Cancellation::new();
        let timer = Timer { token: token.clone(), _keep_alive: keep_alive };
        let callers_token = cancellation.clone();
        let start = Instant::now();
        let watch = move || {
            if wait_for_interrupt(start, limit, callers_token.as_ref(), &run_ended) {
                token.cancel();
            }
        };
        let started = std::thread::Builder::new().name("rawk timer".into()).spawn(watch);
        started.map_err(|error| Error::new(ErrorKind::Run, format!("error: cannot start a timer: {error}")))?;
        Ok(Watchdog { cancellation, timer: Some(timer) })
    }

    /// The interrupt flag that the run must poll, or `None` if nothing can interrupt it.
    pub fn flag(&self) -> Option<Arc<AtomicBool>> {
        let token = match &self.timer {
            Some(timer) => &timer.token,
            None => self.cancellation.as_ref()?,
        };
        Some(token.0.clone())
    }

    /// The error for a run that the flag has interrupted.
    pub fn error(&self) -> Error {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            Error::new(ErrorKind::Cancelled, "error: the run was cancelled")
        } else {
            Error::new(ErrorKind::TimedOut, "error: the run reached its time limit")
        }
    }
}
