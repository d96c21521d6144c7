//! A whole draw.

use std::sync::Arc;

use shade::{Constants, Texture};

use crate::{Counter, DepthTest, FragmentProgram, GeometryProgram, Mesh, Rasterization, StencilFace};

/// A shader's textures, by sampler number.
pub type Textures = Vec<Option<Arc<Texture>>>;

/// All that a draw needs apart from its mesh and its vertex uniforms. Consecutive draws that share one also share
/// fragment batches.
#[derive(Clone, Debug)]
pub struct DrawState {
    pub geometry: Arc<GeometryProgram>,
    pub fragment: Arc<FragmentProgram>,
    pub fragment_constants: Constants,
    /// For the vertex, geometry and fragment shader, as their programs' keys describe them.
    pub textures: [Textures; 3],
    pub raster: Rasterization,
    /// A test without its attachment always passes.
    pub depth: Option<DepthTest>,
    pub stencil: Option<[StencilFace; 2]>,
    /// The samples that may be written, when multisampling.
    pub sample_mask: u8,
    /// Counts the samples that pass.
    pub counter: Option<Arc<Counter>>,
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub state: Arc<DrawState>,
    pub mesh: Arc<Mesh>,
    /// For the vertex and the geometry shader.
    pub constants: Arc<[Constants; 2]>,
}
