//! Runs shaders, texture look-ups included, over batches of up to 128 lanes.
//!
//! A [`Program`] is made in three steps:
//!
//! 1. `code` lowers optimised IR to the machine's own instructions. Each look-up becomes arithmetic for exactly its
//!    texture's format, filters and wraps (`texture`), and values that agree in all lanes are found.
//! 2. `constants` takes out what is the same throughout a draw.
//! 3. `routine` gives each value a place in the [`Machine`]'s storage, and lists the actions to run.
//!
//! The arithmetic of a routine runs in one of two tiers. The batch machine (`kernels::chain`) interprets it, and needs
//! no compiling. The native tier (`native`) is machine code, made once a program has run for long enough. Both do the
//! same operations in the same order, and share all other actions, so no result depends on the tier.

mod code;
mod constants;
mod kernels;
mod machine;
mod native;
mod program;
mod routine;
mod storage;
mod texture;

pub use constants::{Constants, Uniforms};
pub use machine::{Batch, LOOP_LIMIT, Machine, Outcome};
pub use native::Tiering;
pub use program::Program;
pub use storage::{CHUNKS, LANES, Lanes, Register};
pub use texture::{Filter, Sampler, Texture, TextureImages, TextureKey, TextureKind, TextureView, Wrap};
