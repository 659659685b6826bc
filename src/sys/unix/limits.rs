//! The process's resource limits, as `ulimit` sets them.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// The size in bytes to which the main thread's stack may grow.
pub fn stack_limit() -> usize {
    getrlimit(Resource::Stack).current.map_or(usize::MAX, |bytes| bytes as usize)
}

/// The lower of the limits on address space and on data, in bytes. `None` if there is neither.
pub(super) fn memory_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

/// Doubles the limit on open files, as far as the hard limit allows. Returns whether the limit rose.
pub fn raise_descriptor_limit() -> bool {
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return false };
    let raised = current.saturating_mul(2).min(maximum.unwrap_or(u64::MAX));
    raised > current && setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).is_ok()
}
