//! The limits that `glGet*` reports and shaders can read. The context and the compilers both take them from here.

// Fixed function.

pub const LIGHTS: usize = 8;
/// Also the number of clip distances.
pub const CLIP_PLANES: usize = 8;
/// Fixed-function texture units, which is also the number of texture coordinate sets.
pub const TEXTURE_UNITS: usize = 8;
pub const MATRIX_STACK_DEPTH: usize = 32;
pub const ATTRIBUTE_STACK_DEPTH: usize = 16;
pub const NAME_STACK_DEPTH: usize = 64;
pub const LIST_NESTING: usize = 64;
pub const EVALUATOR_ORDER: usize = 30;

// Textures and pixel transfer.

/// The width and height of all but 3D textures, and of renderbuffers.
pub const TEXTURE_SIZE: u32 = 16384;
pub const TEXTURE_3D_SIZE: u32 = 2048;
pub const TEXTURE_LAYERS: u32 = 2048;
pub const BUFFER_TEXELS: u32 = 1 << 27;
pub const ANISOTROPY: f32 = 16.0;
pub const LOD_BIAS: f32 = 16.0;
pub const PIXEL_MAP_SIZE: usize = 65536;
/// Also the size of palettes and histograms.
pub const COLOR_TABLE_SIZE: usize = 65536;
pub const CONVOLUTION_SIZE: usize = 32;

// Rasterization and output.

pub const VIEWPORT_SIZE: i32 = 16384;
pub const POINT_SIZE: f32 = 255.0;
pub const LINE_WIDTH: f32 = 255.0;
/// The one number of samples that multisampled images have.
pub const SAMPLES: u32 = 4;
pub const COLOR_ATTACHMENTS: usize = 8;
pub const DRAW_BUFFERS: usize = 8;
pub const DUAL_SOURCE_DRAW_BUFFERS: usize = 1;

// Shaders.

pub const GENERIC_ATTRIBUTES: usize = 16;
pub const IMAGE_UNITS_PER_STAGE: usize = 32;
/// The units that `glActiveTexture` selects among: enough for vertex, geometry and fragment shaders at once.
pub const COMBINED_IMAGE_UNITS: usize = 3 * IMAGE_UNITS_PER_STAGE;
/// For each stage, outside blocks.
pub const UNIFORM_COMPONENTS: usize = 16384;
pub const STAGE_UNIFORM_BLOCKS: usize = 16;
/// Also the number of blocks in all the stages of a program.
pub const UNIFORM_BUFFER_BINDINGS: usize = 3 * STAGE_UNIFORM_BLOCKS;
pub const UNIFORM_BUFFER_ALIGNMENT: usize = 16;
pub const UNIFORM_BLOCK_BYTES: usize = 65536;
pub const VARYING_COMPONENTS: usize = 128;
pub const GEOMETRY_OUTPUT_VERTICES: usize = 256;
pub const GEOMETRY_TOTAL_OUTPUT_COMPONENTS: usize = 1024;
pub const TRANSFORM_FEEDBACK_BUFFERS: usize = 4;
/// For each buffer.
pub const TRANSFORM_FEEDBACK_COMPONENTS: usize = 128;
pub const MIN_TEXEL_OFFSET: i32 = -32;
pub const MAX_TEXEL_OFFSET: i32 = 31;

// ARB assembly programs.

pub const PROGRAM_INSTRUCTIONS: usize = 16384;
pub const PROGRAM_TEMPORARIES: usize = 256;
pub const PROGRAM_PARAMETERS: usize = 4096;
pub const PROGRAM_LOCAL_PARAMETERS: usize = 1024;
pub const PROGRAM_ENV_PARAMETERS: usize = 256;
pub const PROGRAM_ADDRESS_REGISTERS: usize = 1;
pub const PROGRAM_MATRICES: usize = 8;

// Debug output.

pub const DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const DEBUG_LOGGED_MESSAGES: usize = 64;
pub const DEBUG_GROUP_DEPTH: usize = 64;
pub const LABEL_LENGTH: usize = 256;
