//! The precompiled SIMD code behind a routine's actions. [`crate::code::Op::evaluate`] is the plain version of each
//! operation.

mod chain;
mod gather;
mod long;
mod memory;
mod read;

pub use chain::chain;
pub use long::{LONG_STEPS, long};
pub use memory::{export, load, store};
pub use read::read;
