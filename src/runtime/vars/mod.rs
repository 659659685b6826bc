//! Variables and array elements.
//!
//! [`Variables`] holds the globals and constants by slot, and `initial` gives them their first values. Locals live on
//! the VM's stack, so the operations here are free functions on a `&mut Value`, wherever that is: `access` enforces
//! that a value is used as a scalar or as an array, `coercion` converts it in place, and `arithmetic` has the
//! operators. [`ForInLoops`] tracks the `for (k in a)` loops that are running.

mod access;
mod arithmetic;
mod coercion;
mod for_in;
mod fork;
mod globals;
mod initial;
mod send_value;

#[cfg(feature = "native")]
pub use access::make_number;
pub use access::{
    array_in, array_len, array_of, assign, assign_input, contains, definite_array, element_as, element_value, fetch,
    step, update,
};
pub use arithmetic::{arithmetic, product, sum};
#[cfg(feature = "native")]
pub use coercion::make_scalar;
pub use coercion::{compare, element_of, has_element, prepare_comparand, take_number, variable_key, variable_number};
pub use for_in::ForInLoops;
pub use fork::VariablesFork;
pub use globals::Variables;
pub use initial::{DEFAULT_TIME_FORMAT, GAWK_VERSION};
pub use send_value::{SendValue, TEXT_BYTES_PER_ELEMENT};
