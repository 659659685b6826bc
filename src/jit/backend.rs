//! Drives Cranelift: turns a loop or a function into [`CompiledCode`].
//!
//! The [`Backend`] builds the region, runs the type analysis on it, has it translated to Cranelift IR, and copies the
//! resulting machine code into executable memory. The code has no relocations, because every address that it needs is
//! either a constant in it or a field of its context.

#![allow(unsafe_code)]

use super::abi::Entry;
use super::operands::ErrorSites;
use super::signature::entry_signature;
use super::translate::{RunProfile, TranslationInput, VariableSample, translate, variables_read};
use crate::analysis::{self, Region, RegionBounds};
use crate::bytecode::{Slot, Special};
use crate::sys::executable::ExecutableMemory;
use crate::value::{ArrayLayout, Value};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

/// A region with more steps stays interpreted, which keeps the time to compile about linear.
const MAX_REGION_OPS: usize = 20_000;
/// A region whose frame holds more values stays interpreted, which keeps frames on the machine stack small.
const MAX_STACK_SIZE: usize = 400;
/// With more globals, the offset of the last would not fit in an instruction.
const MAX_GLOBALS: usize = 1 << 26;

/// What the code may assume about the variables when it is entered.
#[derive(Clone, Copy, PartialEq)]
pub enum Assumptions {
    /// The variables that are numbers at compile time are numbers at every entry.
    Sampled,
    None,
}

/// Machine code, and all the data that it points to. It refers to no VM, so any thread can run it.
pub struct CompiledCode {
    memory: ExecutableMemory,
    /// The code contains the addresses of the steps.
    region: Region,
    _sites: ErrorSites,
    /// The slots that must hold numbers at entry.
    assumed: Vec<Slot>,
}

impl CompiledCode {
    /// The entry point, which is valid while `self` lives.
    pub fn entry(&self) -> Entry {
        // SAFETY: the memory starts with a function that was compiled with `entry_signature`, which is that of `Entry`,
        // in the platform's C calling convention.
        unsafe { std::mem::transmute::<*const u8, Entry>(self.memory.start()) }
    }

    /// How many values its frame must have room for.
    pub fn room(&self) -> usize {
        self.region.stack_size
    }

    /// True if the variables meet the code's assumptions.
    pub fn accepts(&self, sample: VariableSample) -> bool {
        self.assumed.iter().all(|&slot| sample.get(slot).is_some_and(Value::is_number))
    }
}

pub enum CompileFailure {
    /// This region cannot be compiled, but others may be.
    TooLarge,
    /// The system does not allow generated code.
    Unsupported,
}

/// Cranelift, set up for this processor, with buffers that are reused between compilations.
pub struct Backend {
    isa: OwnedTargetIsa,
    layout: ArrayLayout,
    context: cranelift_codegen::Context,
    builder_context: FunctionBuilderContext,
}

impl Backend {
    /// `None` on a processor for which the JIT has not been tested, or that has no instruction for rounding.
    pub fn new() -> Option<Backend> {
        let mut flags = settings::builder();
        // The optimiser doubles the time to compile, and may change the sign of a NaN.
        flags.set("opt_level", "none").ok()?;
        flags.set("unwind_info", "false").ok()?;
        // Windows commits a stack one page at a time, so a frame that is larger than a page must touch each in turn.
        if cfg!(windows) {
            flags.set("enable_probestack", "true").ok()?;
            flags.set("probestack_strategy", "inline").ok()?;
        }
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) || !isa.has_round() {
            return None;
        }
        Some(Backend {
            isa,
            layout: ArrayLayout::compute()?,
            context: cranelift_codegen::Context::new(),
            builder_context: FunctionBuilderContext::new(),
        })
    }

    pub fn compile(
        &mut self,
        profile: RunProfile,
        extent: &RegionBounds,
        assumptions: Assumptions,
    ) -> Result<CompiledCode, CompileFailure> {
        let bytecode = &profile.program.code;
        let region = Region::new(bytecode, extent);
        if region.ops.len() > MAX_REGION_OPS
            || region.stack_size > MAX_STACK_SIZE
            || bytecode.globals().len() > MAX_GLOBALS
        {
            return Err(CompileFailure::TooLarge);
        }
        let is_function = matches!(extent, RegionBounds::Function(_));
        let mut assumed = match assumptions {
            Assumptions::Sampled => sampled_numbers(&region, profile.sample),
            Assumptions::None => Vec::new(),
        };
        // A function has a guard for each assumption at every call, so it assumes nothing about globals.
        if is_function {
            assumed.retain(|slot| slot.is_local());
        }
        let numbers = analysis::infer_numeric_slots(bytecode, &region, &assumed);
        let layout = self.layout;
        let input =
            TranslationInput { profile, region: &region, numbers: &numbers, is_function, assumed: &assumed, layout };

        self.context.clear();
        self.context.func.signature = entry_signature(self.isa.default_call_conv());
        let builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        let (mut builder, sites) = translate(input, builder);
        builder.seal_all_blocks();
        builder.finalize(self.isa.frontend_config());

        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let Ok(compiled) = compiled else { return Err(CompileFailure::TooLarge) };
        // There is no linker to apply a relocation.
        if !compiled.buffer.relocs().is_empty() {
            return Err(CompileFailure::TooLarge);
        }
        let memory = ExecutableMemory::new(compiled.code_buffer()).map_err(|_| CompileFailure::Unsupported)?;
        Ok(CompiledCode { memory, region, _sites: sites, assumed })
    }
}

/// The variables that the region reads and that are numbers now. Special variables are left out, because the runtime
/// assigns them too.
fn sampled_numbers(region: &Region, sample: VariableSample) -> Vec<Slot> {
    let is_number = |&slot: &Slot| Special::in_slot(slot).is_none() && sample.get(slot).is_some_and(Value::is_number);
    variables_read(&region.ops).into_iter().filter(is_number).collect()
}
