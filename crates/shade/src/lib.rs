//! The batch machine that runs shaders, and the texture sampler.
//!
//! A [`Program`] is a list of instructions, each precompiled SIMD code for a batch of up to [`LANES`] vertices or
//! fragments. One dispatch serves the whole batch, so nothing needs compiling to machine code.

mod compile;
mod constants;
mod kernels;
mod machine;
mod program;
mod registers;
mod texture;

pub use constants::{Constants, Uniforms};
pub use machine::{CHUNKS, LANES, LOOP_LIMIT, Machine, Outcome, Registers};
pub use program::{Operand, Program};
pub use texture::{Filter, Sampler, Texture, TextureImages, TextureKey, TextureKind, TextureView, Wrap};
