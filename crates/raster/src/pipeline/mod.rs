//! Compiles shaders together with the state around them: whatever fixed-function work can be written as IR, is.

mod blend;
mod encode;
mod fragment;
mod geometry;
mod inputs;
mod parameters;

pub use encode::{encode_constant, written_bits};
pub use fragment::{ColorKey, FragmentKey, FragmentProgram, Mode};
pub use geometry::{GeometryKey, GeometryProgram, PointSize};
pub use inputs::internal;
pub use parameters::Parameters;

/// What each of a shader's samplers is bound to, if that is complete.
pub type TextureKeys = Vec<Option<shade::TextureKey>>;

fn lower_sample(keys: &TextureKeys, b: &mut ir::Builder, lookup: ir::Lookup, args: &[ir::Value]) -> [ir::Value; 4] {
    shade::TextureKey::lower(keys.get(usize::from(lookup.sampler)).copied().flatten(), b, lookup, args)
}
