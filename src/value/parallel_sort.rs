//! Sorts fixed-width keys on several threads, for `asort`, sorted loops and `--sort`.

use crate::sys::cpu::Cpu;
use crate::sys::{memory, stack};
use std::num::NonZero;
use std::thread;

/// Each thread must have this many keys to repay the cost of spawning it.
const MIN_KEYS_PER_THREAD: usize = 1 << 15;

/// Sorts `keys` on at most `jobs` threads. `None` means one for each CPU.
pub fn parallel_sort<K: Ord + Send>(keys: &mut [K], jobs: Option<NonZero<usize>>) {
    let useful = keys.len() / MIN_KEYS_PER_THREAD;
    // Input that is in order either way takes one pass, which partitioning would spoil.
    if useful < 2 || jobs == NonZero::new(1) || keys.is_sorted() || keys.is_sorted_by(|a, b| a >= b) {
        return keys.sort_unstable();
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = jobs.map_or(cores, |jobs| jobs.get().min(cores));
    sort_on(keys, threads.min(useful).min(memory::spare_threads().saturating_add(1)));
}

/// Partitions the keys in place, so that no merge and no second buffer is needed.
fn sort_on<K: Ord + Send>(keys: &mut [K], threads: usize) {
    if threads < 2 {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / threads * (threads / 2));
    let cpu = Cpu::current();
    let has_spawned = thread::scope(|scope| {
        let sort_low = || {
            cpu.leave();
            sort_on(low, threads / 2);
        };
        let has_spawned = thread::Builder::new().stack_size(stack::SIZE).spawn_scoped(scope, sort_low).is_ok();
        // A new thread may be queued on this core, and must run before it can move to another.
        thread::yield_now();
        sort_on(high, threads - threads / 2);
        has_spawned
    });
    if !has_spawned {
        low.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use super::sort_on;

    #[test]
    fn any_number_of_threads_gives_the_same_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for threads in 1..10 {
            let mut keys: Vec<u16> = (0..1000 + threads).map(|_| rng.u16(..300)).collect();
            let mut expected = keys.clone();
            expected.sort_unstable();
            sort_on(&mut keys, threads);
            assert_eq!(keys, expected);
        }
    }
}
