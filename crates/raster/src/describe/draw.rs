//! A whole draw.

use std::sync::Arc;

use shade::{Constants, Texture};

use crate::{Counter, DepthTest, FragmentProgram, GeometryProgram, Mesh, Rasterization, StencilFace};

/// A shader's textures, by sampler number.
pub type Textures = Vec<Option<Arc<Texture>>>;

/// All that a draw needs apart from its mesh and its vertex uniforms. Consecutive draws that share one also share
/// fragment batches.
#[derive(Debug)]
pub struct DrawState {
    pub geometry: Arc<GeometryProgram>,
    pub fragment: Arc<FragmentProgram>,
    pub fragment_constants: Constants,
    pub raster: Rasterization,
    /// A test without its attachment always passes.
    pub depth: Option<DepthTest>,
    pub stencil: Option<[StencilFace; 2]>,
    /// The samples that may be written, when multisampling.
    pub sample_mask: u8,
    /// Counts the samples that pass.
    pub counter: Option<Arc<Counter>>,
}

impl DrawState {
    pub(crate) fn writes_depth_stencil(&self) -> bool {
        self.depth.is_some_and(|test| test.write) || self.stencil.iter().flatten().any(StencilFace::writes)
    }
}

/// The constants of the stages before the rasterizer. They change with every object's matrix, so they are kept apart
/// from the [`DrawState`].
#[derive(Debug, Default)]
pub struct GeometryConstants {
    pub vertex: Constants,
    pub geometry: Constants,
}

impl GeometryConstants {
    pub(crate) fn has_textures(&self) -> bool {
        self.vertex.textures().chain(self.geometry.textures()).next().is_some()
    }
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub state: Arc<DrawState>,
    pub mesh: Arc<Mesh>,
    pub constants: Arc<GeometryConstants>,
}
