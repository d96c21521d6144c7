//! Where vertices come from: current values, immediate mode, arrays and evaluators.

pub mod array;
mod current;
pub mod evaluator;
mod immediate;
mod recorder;

pub use current::{AttributeValue, Current, Slot};
pub use immediate::{Immediate, ImmediateCall};
pub use raster::{IndexSize, Indices, Mesh, Run, Topology, VertexConversion, VertexFormat, VertexScalar, VertexSource};
pub(crate) use recorder::Recorder;

use crate::feedback::RenderMode;
use crate::fixed::lighting::MaterialProperty;
use crate::{Context, Result};
use std::sync::Arc;

/// The geometry of one draw. An attribute with no source takes its current value.
#[derive(Clone, Debug)]
pub struct DrawCall {
    pub mesh: Arc<Mesh>,
    /// The material properties that vary from vertex to vertex; see [`DrawCall::material_slot`].
    pub materials: u16,
}

impl DrawCall {
    pub fn new(mesh: Mesh) -> Self {
        Self { mesh: Arc::new(mesh), materials: 0 }
    }

    /// The attribute that carries a material property, if `materials` says that it varies. These are generic
    /// attributes, which fixed-function lighting has no other use for.
    pub fn material_slot(materials: u16, face: usize, property: MaterialProperty) -> Option<Slot> {
        let slot = Slot::material(face, property);
        (materials & (slot.bit() >> Slot::FETCHED) as u16 != 0).then_some(slot.carrier())
    }
}

impl Context {
    /// Sends geometry wherever the render mode says. [`Context::prepare_draw`] has accepted its topologies.
    pub fn submit(&mut self, call: &DrawCall) -> Result<()> {
        match self.render_mode.mode {
            _ if !self.condition_passes() => Ok(()),
            RenderMode::Render => self.draw(call),
            RenderMode::Select => self.select_hits(call),
            RenderMode::Feedback => self.feed_back(call),
        }
    }

    /// Completes all that the program has asked for: pending immediate-mode vertices, and recorded work.
    pub fn finish(&mut self) {
        self.flush_vertices();
        self.flush();
    }
}
