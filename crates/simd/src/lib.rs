//! The instruction set in use, and vector operations that give the same bits on every one.
//!
//! Kernels are generic over [`Isa`], marked `#[inline(always)]`, and entered through [`dispatch!`]. They may use any
//! `fearless_simd` operation except those that differ by level: `mul_add`, `approximate_recip`, and float `min`, `max`
//! and `to_int`. [`Floats`] has exact replacements for the last three.

mod float_env;
mod isa;
mod level;
pub mod math;
mod vector;

pub use fearless_simd;
pub use float_env::FloatEnv;
pub use isa::{InstructionSet, Isa};
pub use level::{Level, level};
pub use vector::{Chunk, F, Floats, I, Ints, M, U, WIDTH, from_quarters, to_quarters, transpose};

/// Everything that a kernel needs in scope.
pub mod prelude {
    pub use crate::{Chunk, F, Floats, I, Ints, Isa, M, U, WIDTH};
    pub use fearless_simd::prelude::*;
}
