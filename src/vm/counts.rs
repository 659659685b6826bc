//! Counts how often the dispatch loop arrives at each instruction by a jump or a call.
//!
//! Each address has a countdown. When one runs out the loop pauses, so that compiled code can take over and an
//! interrupted run can end. The decrement is all that the interpreter pays for either feature.

#![allow(unsafe_code)]

use crate::bytecode::{Address, Program};
use crate::config::{NativeUse, Settings};

/// Long enough that pausing costs next to nothing, and short enough that a loop is seen well before it repays
/// compiling.
const USUAL_PERIOD: u16 = 2048;
/// Short enough that even a loop of slow instructions notices an interrupt soon.
const INTERRUPTIBLE_PERIOD: u16 = 32;

pub struct ArrivalCounts {
    /// By address: how many more arrivals cause a pause.
    remaining: Box<[u16]>,
    period: u16,
}

impl ArrivalCounts {
    pub fn new(program: &Program, settings: &Settings) -> ArrivalCounts {
        let native_use = program.native_use(settings);
        let period = if let NativeUse::After(arrivals) = native_use {
            arrivals.saturating_add(1)
        } else if settings.interrupt.is_some() {
            INTERRUPTIBLE_PERIOD
        } else if native_use == NativeUse::WhenRepaid && cfg!(feature = "native") {
            USUAL_PERIOD
        } else {
            u16::MAX
        };
        ArrivalCounts { remaining: vec![period; program.code.ops().len()].into(), period }
    }

    /// Counts an arrival. Returns true if the loop should pause.
    ///
    /// # Safety
    /// `at` must be the address of one of the program's instructions.
    #[inline(always)]
    pub unsafe fn count(&mut self, at: Address) -> bool {
        debug_assert!(at.index() < self.remaining.len());
        // SAFETY: there is a count for each instruction, and the caller names one of them.
        let remaining = unsafe { self.remaining.get_unchecked_mut(at.index()) };
        *remaining = remaining.wrapping_sub(1);
        *remaining == 0
    }

    /// Restarts a countdown that has run out. Returns how many arrivals the pause stands for.
    pub fn restart(&mut self, at: Address) -> u16 {
        self.remaining[at.index()] = self.period;
        self.period
    }

    /// Makes one of the next `arrivals` at this address pause.
    pub fn pause_within(&mut self, at: Address, arrivals: u16) {
        self.remaining[at.index()] = arrivals.min(self.period);
    }

    /// How many arrivals have been counted since the countdown last started.
    #[cfg(all(test, feature = "native", target_arch = "x86_64"))]
    pub fn arrivals(&self, at: Address) -> u16 {
        self.period - self.remaining[at.index()]
    }
}
