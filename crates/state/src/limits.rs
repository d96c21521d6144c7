//! Limits of the vertex pipeline and of context state. Those of textures and framebuffers stand beside their code.

pub const LIGHTS: usize = 8;
pub const CLIP_PLANES: usize = 8;
/// Fixed-function texture units, which is also the number of texture coordinate sets.
pub const TEXTURE_UNITS: usize = 8;
pub const IMAGE_UNITS_PER_STAGE: usize = 32;
/// The units that `glActiveTexture` selects among: enough for vertex, geometry and fragment shaders at once.
pub const COMBINED_IMAGE_UNITS: usize = 3 * IMAGE_UNITS_PER_STAGE;
pub const DRAW_BUFFERS: usize = 8;
pub const GENERIC_ATTRIBUTES: usize = 16;
pub const UNIFORM_BUFFER_BINDINGS: usize = 48;
pub const UNIFORM_BUFFER_ALIGNMENT: usize = 16;
pub const TRANSFORM_FEEDBACK_BUFFERS: usize = 4;
pub const PROGRAM_MATRICES: usize = 8;
pub const MATRIX_STACK_DEPTH: usize = 32;
pub const ATTRIBUTE_STACK_DEPTH: usize = 16;
pub const NAME_STACK_DEPTH: usize = 64;
pub const LIST_NESTING: usize = 64;
pub const EVALUATOR_ORDER: usize = 30;
pub const VIEWPORT_SIZE: i32 = 16384;
pub const POINT_SIZE: f32 = 255.0;
pub const LINE_WIDTH: f32 = 255.0;
pub const DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const DEBUG_LOGGED_MESSAGES: usize = 64;
pub const DEBUG_GROUP_DEPTH: usize = 64;
pub const LABEL_LENGTH: usize = 256;
