//! Ends a run from outside: when it is cancelled, or its time is up.

use super::error::{Error, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

/// How often the thread that keeps the time looks for a cancellation.
const GLANCE: Duration = Duration::from_millis(5);

/// A switch that ends the runs that it was given to. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// One that has not been set off.
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Ends those runs, and any that get it later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Watchdog {
    cancellation: Option<Cancellation>,
    /// With a time limit: the run's own switch, and a line to the thread, which ends when that is dropped.
    timer: Option<(Cancellation, mpsc::Sender<()>)>,
}

impl Watchdog {
    pub fn start(cancellation: Option<Cancellation>, limit: Option<Duration>) -> Result<Watchdog, Error> {
        let Some(limit) = limit else { return Ok(Watchdog { cancellation, timer: None }) };
        let (line, hang_up) = mpsc::channel();
        let own = Cancellation::new();
        let (switch, outer, start) = (own.clone(), cancellation.clone(), Instant::now());
        let keep_time = move || {
            while let Some(left) =
                limit.checked_sub(start.elapsed()).filter(|_| !outer.as_ref().is_some_and(Cancellation::is_set))
            {
                if hang_up.recv_timeout(if outer.is_some() { left.min(GLANCE) } else { left })
                    != Err(RecvTimeoutError::Timeout)
                {
                    return;
                }
            }
            switch.cancel();
        };
        let started = std::thread::Builder::new().name("rawk timer".into()).spawn(keep_time);
        started.map_err(|error| Error::new(ErrorKind::Run, format!("error: cannot start a timer: {error}")))?;
        Ok(Watchdog { cancellation, timer: Some((own, line)) })
    }

    /// What the run must look at.
    pub fn flag(&self) -> Option<Arc<AtomicBool>> {
        self.timer.as_ref().map(|timer| &timer.0).or(self.cancellation.as_ref()).map(|switch| switch.0.clone())
    }

    /// Why the flag has been set.
    pub fn error(&self) -> Error {
        if self.cancellation.as_ref().is_some_and(Cancellation::is_set) {
            Error::new(ErrorKind::Cancelled, "error: the run was cancelled")
        } else {
            Error::new(ErrorKind::TimedOut, "error: the run reached its time limit")
        }
    }
}
