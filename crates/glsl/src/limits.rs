//! What a shader may use. `docs/shaders.md` lists the same figures.

// Limits of the compiler, which keep its time, memory and stack bounded.

pub const SOURCE_BYTES: usize = 16 << 20;
/// Tokens after preprocessing, and also tokens that macro expansion may handle on the way.
pub const TOKENS: usize = 1 << 21;
/// Open statements, and separately the operators and brackets that wait for an operand.
pub const NESTING: usize = 2048;
/// Macro calls within arguments, and brackets in `#if`. These recurse, as does the next.
pub const PREPROCESSOR_NESTING: usize = 64;
/// Structures within structures, and types within array sizes.
pub const TYPE_NESTING: usize = 16;
/// Of one structure or block.
pub const MEMBERS: usize = 4096;
/// Scalars in one array or structure.
pub const TYPE_SCALARS: u32 = 1 << 16;
/// Scalars in all the arrays of a stage that are written and also indexed at run time.
pub const INDEXED_SCALARS: u32 = 1 << 17;
/// Scalar operations in one stage, with every call inlined.
pub const OPERATIONS: usize = 1 << 22;

// Limits that the API reports and shaders can read.

pub const LIGHTS: u32 = 8;
pub const CLIP_PLANES: u32 = ir::slot::CLIP_DISTANCES;
pub const TEXTURE_COORDS: u32 = 8;
pub const VERTEX_ATTRIBUTES: u32 = 16;
pub const DRAW_BUFFERS: u32 = 8;
pub const DUAL_SOURCE_DRAW_BUFFERS: u32 = 1;
pub const STAGE_SAMPLERS: u32 = 32;
pub const COMBINED_SAMPLERS: u32 = 3 * STAGE_SAMPLERS;
/// For each stage.
pub const UNIFORM_COMPONENTS: u32 = 16384;
pub const STAGE_UNIFORM_BLOCKS: u32 = 16;
pub const COMBINED_UNIFORM_BLOCKS: u32 = 3 * STAGE_UNIFORM_BLOCKS;
pub const UNIFORM_BLOCK_BYTES: u32 = 65536;
pub const VARYING_COMPONENTS: u32 = ir::slot::GENERICS;
pub const GEOMETRY_OUTPUT_VERTICES: u32 = 256;
pub const GEOMETRY_TOTAL_OUTPUT_COMPONENTS: u32 = 1024;
pub const FEEDBACK_BUFFERS: u32 = 4;
/// For each buffer.
pub const FEEDBACK_COMPONENTS: u32 = 128;
pub const MIN_TEXEL_OFFSET: i32 = -32;
pub const MAX_TEXEL_OFFSET: i32 = 31;

// Limits of ARB assembly programs.

pub const PROGRAM_INSTRUCTIONS: u32 = 16384;
pub const PROGRAM_TEMPORARIES: u32 = 256;
pub const PROGRAM_PARAMETERS: u32 = 4096;
pub const PROGRAM_LOCAL_PARAMETERS: u32 = 1024;
pub const PROGRAM_ENV_PARAMETERS: u32 = 256;
pub const PROGRAM_ADDRESS_REGISTERS: u32 = 1;
pub const PROGRAM_MATRICES: u32 = 8;
