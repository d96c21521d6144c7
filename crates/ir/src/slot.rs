//! The numbers by which stages pass scalars. A vector takes consecutive slots.

/// Outputs, and the inputs of a fragment shader or of one geometry-shader vertex, are below this.
/// A geometry shader reads `slot` of its input vertex `n` at `n * COUNT + slot`.
pub const COUNT: u32 = 256;

// Vertex inputs.

/// Component `component` of vertex attribute `attribute`, which is below 32.
pub const fn attribute(attribute: u32, component: u32) -> u32 {
    attribute * 4 + component
}
pub const VERTEX_ID: u32 = 128;
pub const INSTANCE_ID: u32 = 129;

// Between stages.

/// The clip position; as a fragment input, the window position with 1/w.
pub const POSITION: u32 = 0;
pub const POINT_SIZE: u32 = 4;
/// A float; any value but 0 starts a boundary edge.
pub const EDGE_FLAG: u32 = 5;
pub const LAYER: u32 = 6;
/// A geometry shader reads its primitive's number here, in vertex 0.
pub const PRIMITIVE_ID: u32 = 7;
pub const CLIP_VERTEX: u32 = 8;
pub const CLIP_DISTANCE: u32 = 12;
pub const CLIP_DISTANCES: u32 = 8;
/// The front colour; as a fragment input, that of the side that shows.
pub const COLOR: u32 = 20;
pub const SECONDARY_COLOR: u32 = 24;
pub const BACK_COLOR: u32 = 28;
pub const BACK_SECONDARY_COLOR: u32 = 32;
pub const FOG: u32 = 36;
/// Eight sets of four.
pub const TEXCOORD: u32 = 40;
/// The user's varyings, packed by the linker as it likes.
pub const GENERIC: u32 = 72;
pub const GENERICS: u32 = 128;
/// A boolean, for fragment shaders only.
pub const FRONT_FACING: u32 = 200;
/// Two floats, for fragment shaders only.
pub const POINT_COORD: u32 = 201;
/// From here to [`DISCARDED`], slots belong to the rasterizer.
pub const INTERNAL: u32 = 204;

// Fragment outputs.

/// Eight colours.
pub const FRAG_DATA: u32 = 0;
/// The second colour of dual-source blending.
pub const FRAG_DUAL: u32 = 32;
pub const FRAG_DEPTH: u32 = 36;
/// A boolean, set by `discard`.
pub const DISCARDED: u32 = COUNT - 1;
