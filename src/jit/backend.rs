//! Has Cranelift turn a region into machine code, and keeps that in memory of its own.

use super::abi::{Entry, Site};
use super::translate::{Sample, Source, Target, translate, variables_read};
use crate::analysis::{self, Extent, Region};
use crate::bytecode::{Slot, Special};
use crate::value::{ArrayLayout, Value};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Signature};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use memmap2::{Mmap, MmapMut};

/// Larger regions stay with the interpreter. These limits keep compiling about linear, and machine frames small.
const MAX_STEPS: usize = 20_000;
const MAX_ROOM: usize = 400;
/// Beyond this, the offset of a global would not fit in an instruction.
const MAX_GLOBALS: usize = 1 << 26;

/// Whether a unit may count on the variables that are numbers now being numbers whenever it starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Assumptions {
    Sampled,
    None,
}

/// Machine code, and all that it points to. It knows no VM, so any thread can run it.
pub struct Unit {
    code: Mmap,
    region: Region,
    #[expect(clippy::vec_box, reason = "a site must not move")]
    _sites: Vec<Box<Site>>,
    /// The slots that must hold numbers when it starts.
    assumed: Vec<Slot>,
}

impl Unit {
    pub fn entry(&self) -> Entry {
        // SAFETY: the memory starts with a function of this signature, in the platform's convention.
        unsafe { std::mem::transmute::<*const u8, Entry>(self.code.as_ptr()) }
    }

    /// How many values its frame must have room for.
    pub fn room(&self) -> usize {
        self.region.room
    }

    pub fn accepts(&self, sample: Sample) -> bool {
        self.assumed.iter().all(|&slot| sample.get(slot).is_some_and(Value::is_number))
    }
}

pub enum Refusal {
    TooLarge,
    /// The processor or the system rules out any machine code.
    Unsupported,
}

pub struct Backend {
    isa: OwnedTargetIsa,
    layout: ArrayLayout,
    context: cranelift_codegen::Context,
    builder: FunctionBuilderContext,
}

impl Backend {
    /// `None` on a processor for which the code has not been tested, or that cannot round without a call.
    pub fn new() -> Option<Backend> {
        let mut flags = settings::builder();
        // The optimiser doubles the time to compile, and may change the sign of a NaN.
        flags.set("opt_level", "none").ok()?;
        flags.set("unwind_info", "false").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        if !cfg!(target_arch = "x86_64") || !isa.has_round() {
            return None;
        }
        let (context, builder) = (cranelift_codegen::Context::new(), FunctionBuilderContext::new());
        Some(Backend { isa, layout: ArrayLayout::probe()?, context, builder })
    }

    pub fn compile(&mut self, target: Target, extent: &Extent, assumptions: Assumptions) -> Result<Unit, Refusal> {
        let Target { program, sample, .. } = target;
        let region = Region::new(&program.code, extent);
        if region.steps.len() > MAX_STEPS || region.room > MAX_ROOM || program.code.globals().len() > MAX_GLOBALS {
            return Err(Refusal::TooLarge);
        }
        let is_function = matches!(extent, Extent::Function(_));
        let mut assumed = if assumptions == Assumptions::Sampled { numbers_in(&region, sample) } else { Vec::new() };
        // A function checks its assumptions at each call, so it makes few.
        assumed.retain(|slot| slot.is_local() || !is_function);
        let numbers = analysis::numbers(&program.code, &region, &assumed);
        let layout = self.layout;
        let source = Source { target, region: &region, numbers: &numbers, is_function, assumed: &assumed, layout };

        self.context.clear();
        self.context.func.signature = Signature::new(self.isa.default_call_conv());
        self.context.func.signature.params.extend([AbiParam::new(I64); 3]);
        self.context.func.signature.returns.extend([AbiParam::new(I64); 2]);
        let (mut builder, sites) = translate(source, FunctionBuilder::new(&mut self.context.func, &mut self.builder));
        builder.seal_all_blocks();
        builder.finalize(self.isa.frontend_config());
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let compiled = compiled.ok().filter(|code| code.buffer.relocs().is_empty()).ok_or(Refusal::TooLarge)?;
        let code = executable(compiled.code_buffer()).map_err(|_| Refusal::Unsupported)?;
        Ok(Unit { code, region, _sites: sites, assumed })
    }
}

/// The region's own variables that are numbers now. The run itself assigns the built-in ones.
fn numbers_in(region: &Region, sample: Sample) -> Vec<Slot> {
    let is_number = |&slot: &Slot| Special::in_slot(slot).is_none() && sample.get(slot).is_some_and(Value::is_number);
    variables_read(&region.steps).into_iter().filter(is_number).collect()
}

/// The memory is first writable and then executable, never both.
fn executable(code: &[u8]) -> std::io::Result<Mmap> {
    let mut memory = MmapMut::map_anon(code.len())?;
    memory.copy_from_slice(code);
    memory.make_exec()
}
