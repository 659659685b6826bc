//! Typed calls from compiled code to Rust.
//!
//! Cranelift calls an address, and knows nothing of the Rust function there. So the only way to emit a call is from a
//! [`Call`], and [`bind!`] makes one only if the arguments have the number and the types of the function's parameters.
//!
//! Each [`Argument`] type names the Rust [`Parameter`] type that it supplies. Cranelift's signature is derived from
//! those parameters, and the function's result type selects, through [`Decode`], what the caller gets back.

use super::abi::{CallResult, Callee, Entry, ErrorSite, JitContext, OperandRef, OwnedValues};
use super::ir::{Ir, Location, Pair};
use crate::analysis::RegionOp;
use crate::bytecode::{Access, AssignResult, ColumnId, CompareMask, ReductionId, RegexId, Slot};
use crate::syntax::Operator;
use crate::value::Value;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, Type};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use std::marker::PhantomData;

/// `bind!(function, a, b)` is the [`Call`] of `function(context, a, b)`. It compiles only if the types match.
macro_rules! bind {
    ($function:path $(, $argument:expr)* $(,)?) => {
        $crate::jit::signature::Call::new(($($argument,)*), $function)
    };
}
pub(super) use bind;

/// Whether the C calling convention passes and returns a struct of two words through a pointer, as Win64 does. System V
/// and AArch64 use two registers.
pub const PAIRS_ARE_INDIRECT: bool = cfg!(all(windows, target_arch = "x86_64"));

/// Where the contents of one argument register come from.
#[derive(Clone, Copy)]
pub enum Word {
    Computed(Ir),
    Constant(i64),
    AddressOf(Location),
    /// The address of an `OwnedValues` with this first value and count, which the caller makes on the machine stack.
    IndirectValues(Location, usize),
    /// An `OperandRef` to the operand at this position. The operand stack replaces it by an address.
    Operand(usize),
}

/// A call that has been type-checked and is ready to emit. `R` is the Rust type of its result.
pub struct Call<R> {
    address: Word,
    /// The arguments that follow the context.
    arguments: Vec<Word>,
    /// The register types of the parameters that follow the context.
    parameters: Vec<Type>,
    result: PhantomData<R>,
}

impl<R> Call<R> {
    /// [`bind!`] is the short form. The arguments come first so that rustc knows the pointer type of `function`.
    pub fn new<A: Arguments>(arguments: A, function: A::Function<R>) -> Call<R> {
        Call {
            address: Word::Constant(A::address(function).expose_provenance() as i64),
            arguments: arguments.words(),
            parameters: A::parameters(),
            result: PhantomData,
        }
    }

    /// Replaces each [`Word::Operand`] by the address that `locate` gives for its position.
    pub fn resolve_operands(&mut self, mut locate: impl FnMut(usize) -> Location) {
        for word in &mut self.arguments {
            if let Word::Operand(position) = *word {
                *word = Word::AddressOf(locate(position));
            }
        }
    }

    pub fn address(&self) -> Word {
        self.address
    }

    pub fn arguments(&self) -> &[Word] {
        &self.arguments
    }

    pub fn into_parameters(self) -> Vec<Type> {
        self.parameters
    }
}

/// The arguments of an [`Entry`]. The constant below fails to compile if the two differ.
type EntryArguments = (Raw, Callee);
const _: fn(Entry) -> <EntryArguments as Arguments>::Function<Value> = |entry| entry;

impl Call<Value> {
    /// A call of the [`Entry`] whose address is `entry`.
    pub fn of_entry(entry: Ir, arguments: EntryArguments) -> Call<Value> {
        Call {
            address: Word::Computed(entry),
            arguments: arguments.words(),
            parameters: EntryArguments::parameters(),
            result: PhantomData,
        }
    }
}

/// The signature of a function that takes the context and then `parameters`, and returns a [`CallResult`]. An indirect
/// result's address comes before the context, and is also returned.
pub fn signature(parameters: &[Type], convention: CallConv) -> Signature {
    let mut signature = Signature::new(convention);
    if PAIRS_ARE_INDIRECT {
        signature.params.push(AbiParam::new(I64));
        signature.returns.push(AbiParam::new(I64));
    } else {
        signature.returns.extend([AbiParam::new(I64); 2]);
    }
    signature.params.push(AbiParam::new(I64));
    signature.params.extend(parameters.iter().copied().map(AbiParam::new));
    signature
}

/// The signature of an [`Entry`].
pub fn entry_signature(convention: CallConv) -> Signature {
    signature(&EntryArguments::parameters(), convention)
}

/// A Rust type that an intrinsic may take.
pub trait Parameter {
    /// The registers in which the C calling convention passes it. A narrow integer is zero-extended to a whole one.
    const REGISTERS: &[Type] = &[I64];
}

impl Parameter for f64 {
    const REGISTERS: &[Type] = &[F64];
}

/// The System V convention splits a struct of two words only while two registers are free, so it must come early.
impl Parameter for OwnedValues {
    const REGISTERS: &[Type] = if PAIRS_ARE_INDIRECT { &[I64] } else { &[I64, I64] };
}

impl Parameter for OperandRef {}
impl<T> Parameter for &T {}
impl<T> Parameter for &mut T {}
impl<T> Parameter for *mut T {}

/// A compile-time description of what to pass for one parameter.
pub trait Argument {
    type Parameter: Parameter;

    /// One word for each of the parameter's registers.
    fn words(self) -> Vec<Word>;
}

/// Lets values that are known at compile time be passed as themselves.
macro_rules! constant_arguments {
    ($($type:ty: |$value:ident| $bits:expr;)*) => {$(
        impl Parameter for $type {}

        impl Argument for $type {
            type Parameter = $type;

            fn words(self) -> Vec<Word> {
                let $value = self;
                vec![Word::Constant($bits as i64)]
            }
        }
    )*};
}

constant_arguments! {
    bool: |flag| flag;
    usize: |number| number;
    Access: |access| access;
    Operator: |operator| operator;
    AssignResult: |result| result;
    CompareMask: |test| test.bits();
    Slot: |slot| slot.bits();
    ColumnId: |id| id.0;
    RegexId: |id| id.0;
    ReductionId: |id| id.0;
    Callee: |callee| callee.bits();
}

/// Declares which parameter type each of the other kinds of argument supplies, and with which words.
macro_rules! arguments {
    ($($type:ty => $parameter:ty: |$value:ident| $words:expr;)*) => {$(
        impl Argument for $type {
            type Parameter = $parameter;

            fn words(self) -> Vec<Word> {
                let $value = self;
                $words.into()
            }
        }
    )*};
}

/// An `F64` that the code has computed.
pub struct Float(pub Ir);
/// The operand at a position in the frame. The callee drops it if the frame owns it.
pub struct OperandAt(pub usize);
/// The first of some adjacent values, and their number. The callee drops them.
pub struct ValuesAt(pub Location, pub usize);
/// A mutable reference to the value at a location.
pub struct Mut(pub Location);
/// A raw pointer to the value at a location.
pub struct Raw(pub Location);
/// The [`Callee`] that the function being compiled has itself received.
pub struct OwnCallee(pub Ir);

// The address of a step or an error site becomes a constant in the code, so `CompiledCode` keeps both alive.
arguments! {
    Float => f64: |number| [Word::Computed(number.0)];
    OperandAt => OperandRef: |operand| [Word::Operand(operand.0)];
    ValuesAt => OwnedValues: |values| words_of_values(values);
    Mut => &'static mut Value: |value| [Word::AddressOf(value.0)];
    Raw => *mut Value: |value| [Word::AddressOf(value.0)];
    OwnCallee => Callee: |callee| [Word::Computed(callee.0)];
    &RegionOp => &'static RegionOp: |step| [constant_address(step)];
    &ErrorSite => &'static ErrorSite: |site| [constant_address(site)];
}

fn words_of_values(ValuesAt(first, count): ValuesAt) -> Vec<Word> {
    if PAIRS_ARE_INDIRECT {
        vec![Word::IndirectValues(first, count)]
    } else {
        vec![Word::AddressOf(first), Word::Constant(count as i64)]
    }
}

fn constant_address<T>(data: &T) -> Word {
    Word::Constant(std::ptr::from_ref(data).expose_provenance() as i64)
}

/// A tuple of [`Argument`]s.
pub trait Arguments {
    /// The type of a function that takes the context and these arguments.
    type Function<R>;

    fn address<R>(function: Self::Function<R>) -> *const ();

    fn parameters() -> Vec<Type>;

    fn words(self) -> Vec<Word>;
}

macro_rules! argument_tuples {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<$($name: Argument),*> Arguments for ($($name,)*) {
            type Function<R> = unsafe extern "C" fn(&mut JitContext, $($name::Parameter),*) -> CallResult<R>;

            fn address<R>(function: Self::Function<R>) -> *const () {
                function as *const ()
            }

            fn parameters() -> Vec<Type> {
                <[&[Type]]>::concat(&[$($name::Parameter::REGISTERS),*])
            }

            fn words(self) -> Vec<Word> {
                <[Vec<Word>]>::concat(&[$(self.$index.words()),*])
            }
        }
    )*};
}

argument_tuples! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
}

/// Turns the words of a successful [`CallResult`] into IR values of the matching type.
pub trait Decode {
    type Decoded;

    fn decode(words: Pair, builder: &mut FunctionBuilder) -> Self::Decoded;
}

impl Decode for () {
    type Decoded = ();

    fn decode(_: Pair, _: &mut FunctionBuilder) {}
}

impl Decode for Value {
    type Decoded = Pair;

    fn decode(words: Pair, _: &mut FunctionBuilder) -> Pair {
        words
    }
}

/// An `I8` that is 0 or 1, as Cranelift's comparisons give.
pub struct Condition(pub Ir);

impl Decode for bool {
    type Decoded = Condition;

    fn decode(words: Pair, builder: &mut FunctionBuilder) -> Condition {
        Condition(builder.ins().ireduce(I8, words.low))
    }
}

impl Decode for f64 {
    type Decoded = Float;

    fn decode(words: Pair, builder: &mut FunctionBuilder) -> Float {
        Float(builder.ins().bitcast(F64, MemFlagsData::new(), words.low))
    }
}

/// A count is returned as an awk number.
impl Decode for usize {
    type Decoded = Float;

    fn decode(words: Pair, builder: &mut FunctionBuilder) -> Float {
        f64::decode(words, builder)
    }
}
