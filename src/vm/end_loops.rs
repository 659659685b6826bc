//! Offers the iterations of a long `for (k in a)` in END to the parallel hook.
//!
//! The interpreter counts the arrivals at each jump target, and pauses when a countdown expires. A pause at the start
//! of such a loop's body is between two iterations, so the hook is called there, and loops need no check of their own.

use super::machine::{LoopSite, Vm};
use crate::bytecode::{Address, Op};
use crate::runtime::Fallible;
use crate::syntax::Phase;

/// A loop over fewer keys cannot repay starting threads.
const MIN_KEYS: usize = 1 << 14;

impl<'a> Vm<'a> {
    /// The instructions of END, with their addresses.
    fn end_instructions(&self) -> impl Iterator<Item = (Address, Op)> + use<'a> {
        let code = &self.program().code;
        let range = self.program().phase(Phase::End).map_or(0..0, |end| code.range_of(end));
        range.map(|at| (Address(at as u32), code.ops()[at]))
    }

    /// Makes each loop pause at its second key, in a test that forces threads on small inputs.
    pub(super) fn pause_early_in_loops(&mut self) {
        if self.parallel_hook.is_none() || self.settings().chunk_size.is_none() {
            return;
        }
        for (_, op) in self.end_instructions() {
            if let Op::NextKey { target, .. } = op {
                self.counts.pause_within(target, 2);
            }
        }
    }

    /// Called when the interpreter has paused in END itself, after `arrivals` jumps to `at`. If a loop's body starts
    /// there and workers have run some of its iterations, returns the address of its `NextKey`, where the VM must
    /// resume.
    #[inline(never)]
    pub(super) fn offer_loop(&mut self, at: Address, arrivals: u16) -> Fallible<Option<Address>> {
        let is_forced = self.settings().chunk_size.is_some();
        if self.parallel_hook.is_none() || (self.runtime.loops.innermost_len() < MIN_KEYS && !is_forced) {
            return Ok(None);
        }
        // A loop such as `do` may start at the same address, and jumps there within an iteration.
        let mut jumps = self.end_instructions().filter(|(_, op)| op.target() == Some(at));
        let (Some((end, Op::NextKey { slot, .. })), None) = (jumps.next(), jumps.next()) else { return Ok(None) };
        let earlier = self.end_instructions().take_while(|&(address, _)| address != end);
        let index = earlier.filter(|(_, op)| matches!(op, Op::NextKey { .. })).count();

        let Some(mut hook) = self.parallel_hook.take() else { return Ok(None) };
        let has_run = hook.within_loop(self, LoopSite { index, variable: slot, iterations: arrivals });
        self.parallel_hook = Some(hook);
        Ok(has_run?.then_some(end))
    }
}
