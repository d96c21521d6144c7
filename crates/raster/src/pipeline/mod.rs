//! Compiles shaders together with the state around them: whatever fixed-function work can be written as IR, is.

mod blend;
mod encode;
mod fragment;
mod geometry;
mod geometry_shader;
mod inputs;
mod parameters;

pub use encode::{encode_constant, written_bits};
pub use fragment::{ColorKey, FragmentKey, FragmentProgram, Group, Mode, TargetWord};
pub use geometry::{GeometryKey, GeometryProgram, PointSize, RowMap};
pub use geometry_shader::{GeometryShader, PrimitiveInput};
pub use inputs::internal;
pub use parameters::Parameters;

/// What each of a shader's samplers is bound to, if that is complete.
pub type TextureKeys = Vec<Option<shade::TextureKey>>;

/// A new variable that holds `value`, to ask the optimiser for.
fn keep(b: &mut ir::Builder, value: ir::Value) -> ir::Var {
    let var = b.vars(1);
    b.store(var, value);
    var
}

fn lower_sample(keys: &TextureKeys, b: &mut ir::Builder, lookup: ir::Lookup, args: &[ir::Value]) -> [ir::Value; 4] {
    shade::TextureKey::lower(keys.get(usize::from(lookup.sampler)).copied().flatten(), b, lookup, args)
}
