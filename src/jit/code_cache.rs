//! The compiled code of one run, shared by all its threads.
//!
//! A [`CodeRequest`] either finds code under its [`EntryKey`], or adds to the [`Hotness`] of the surrounding loops and
//! function. When one of those repays compiling, the requesting thread compiles it, under the cache's lock.

use super::backend::{Assumptions, Backend, CompileFailure, CompiledCode};
use super::hotness::{Arrival, CompilePolicy, Hotness};
use super::translate::RunProfile;
use crate::bytecode::{Address, Program};
use foldhash::{HashMap, HashSet};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// Where compiled code is entered. The address is not enough, because a function may start with a loop header.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EntryKey {
    address: u32,
    is_call: bool,
}

impl EntryKey {
    pub fn new(at: Address, arrival: Arrival) -> EntryKey {
        EntryKey { address: at.0, is_call: arrival != Arrival::Jump }
    }
}

/// A VM's request for code that starts at an instruction which it keeps reaching.
pub struct CodeRequest<'r> {
    pub profile: RunProfile<'r>,
    pub at: Address,
    pub arrival: Arrival,
    /// The nanoseconds that compiled code would have saved since the last request.
    pub saving: f64,
    pub policy: CompilePolicy,
}

/// Cranelift is set up on first use, so a short run never pays for it.
#[derive(Default)]
enum BackendState {
    #[default]
    Unloaded,
    Ready(Box<Backend>),
    Unsupported,
}

#[derive(Default)]
struct CacheState {
    backend: BackendState,
    hotness: Hotness,
    /// The first version for a key is specialised for the variables that were numbers. If that assumption fails, a
    /// second version is compiled without any.
    versions: HashMap<EntryKey, Vec<Arc<CompiledCode>>>,
    too_large: HashSet<EntryKey>,
}

/// A handle to a run's compiled code. A thread that finds it locked, because another is compiling, keeps interpreting.
#[derive(Clone, Default)]
pub struct CodeCache(Arc<Mutex<CacheState>>);

impl CodeCache {
    /// Code that can be entered now, if the cache has some or it is time to compile it.
    pub(super) fn get_or_compile(&self, request: CodeRequest) -> Option<Arc<CompiledCode>> {
        let mut state = match request.policy {
            CompilePolicy::Forced => self.0.lock().ok()?,
            CompilePolicy::IfRepaid(_) => self.0.try_lock().ok()?,
        };
        let key = EntryKey::new(request.at, request.arrival);
        let versions = state.versions.get(&key).map_or(&[][..], Vec::as_slice);
        if let Some(code) = versions.iter().find(|code| code.accepts(request.profile.sample)) {
            return Some(code.clone());
        }
        let assumptions = if versions.is_empty() { Assumptions::Sampled } else { Assumptions::None };
        state.compile_if_hot(key, request, assumptions)
    }

    /// Records that compiling the code around `at` would have saved `saving` nanoseconds.
    pub(super) fn credit(&self, program: &Program, at: Address, saving: f64) {
        if let Ok(mut state) = self.0.try_lock() {
            state.hotness.credit(&program.code, at, saving, Instant::now());
        }
    }
}

impl CacheState {
    fn compile_if_hot(
        &mut self,
        key: EntryKey,
        request: CodeRequest,
        assumptions: Assumptions,
    ) -> Option<Arc<CompiledCode>> {
        if matches!(self.backend, BackendState::Unsupported) || self.too_large.contains(&key) {
            return None;
        }
        let bytecode = &request.profile.program.code;
        let now = Instant::now();
        self.hotness.credit(bytecode, request.at, request.saving, now);
        let bounds = self.hotness.choose(bytecode, request.at, request.arrival, request.policy, now)?;
        if let BackendState::Unloaded = self.backend {
            self.backend = match Backend::new() {
                Some(backend) => BackendState::Ready(Box::new(backend)),
                None => BackendState::Unsupported,
            };
        }
        let BackendState::Ready(backend) = &mut self.backend else { return None };
        match backend.compile(request.profile, &bounds, assumptions) {
            Ok(code) => {
                let code = Arc::new(code);
                self.versions.entry(key).or_default().push(code.clone());
                Some(code)
            }
            Err(CompileFailure::TooLarge) => {
                self.too_large.insert(key);
                None
            }
            Err(CompileFailure::Unsupported) => {
                self.backend = BackendState::Unsupported;
                None
            }
        }
    }
}
