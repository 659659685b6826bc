//! How often the dispatch loop has come to each instruction by a jump or a call.
//!
//! When a count runs out the loop pauses, so that native code can take over and an interrupted run can end.

use crate::bytecode::{Address, Program};
use crate::runtime::{NativeUse, Settings};

const USUAL_PERIOD: u16 = 2048;
/// Short enough that even a loop of slow instructions notices an interrupt soon.
const WATCHFUL_PERIOD: u16 = 32;

pub struct Counts {
    /// By address: how many more arrivals make a pause.
    left: Box<[u16]>,
    period: u16,
}

impl Counts {
    pub fn new(program: &Program, settings: &Settings) -> Counts {
        let period = match settings.native_use(program) {
            NativeUse::After(arrivals) => arrivals.saturating_add(1),
            _ if settings.interrupt.is_some() => WATCHFUL_PERIOD,
            NativeUse::WhenRepaid if cfg!(feature = "native") => USUAL_PERIOD,
            NativeUse::WhenRepaid | NativeUse::Never => u16::MAX,
        };
        Counts { left: vec![period; program.code.ops().len()].into(), period }
    }

    /// Counts an arrival, and returns whether it calls for a pause.
    ///
    /// # Safety
    /// The address must be one of the program's.
    #[inline(always)]
    pub unsafe fn count(&mut self, at: Address) -> bool {
        // SAFETY: there is a count for each address.
        let left = unsafe { self.left.get_unchecked_mut(at.index()) };
        *left = left.wrapping_sub(1);
        *left == 0
    }

    /// Returns how many arrivals a pause stands for.
    pub fn restart(&mut self, at: Address) -> u16 {
        self.left[at.index()] = self.period;
        self.period
    }

    #[cfg(feature = "native")]
    pub fn pause_at_next(&mut self, at: Address) {
        self.left[at.index()] = 1;
    }
}
