//! Turns state into draw descriptions, and keeps each for as long as the dirty bits allow.
//!
//! A draw is brought up to date in steps, each of which is usually skipped: the targets; the code of each stage, with
//! its textures; the compiled programs; the rasterizer's state; the uniforms.

mod bitmaps;
mod capture;
mod describe;
mod fixed;
mod keys;
mod order;
mod pixels;
mod programs;
mod stages;
mod targets;
mod vectors;

pub use pixels::PixelRectangle;

use std::sync::Arc;

use ir::GeometryInput;
use raster::{Class, Draw, DrawState, GeometryConstants, Parameters, Renderer, Topology};

use crate::feedback::RenderMode;
use crate::program::ActiveProgram;
use crate::vertex::{DrawCall, Slot};
use crate::{Context, Dirty, Result, ensure};
use keys::Variant;
use programs::{Caches, Programs};
use stages::Stages;

/// The rasterizer, and the descriptions that the last draw used.
#[derive(Default)]
pub struct Drawing {
    renderer: Renderer,
    caches: Caches,
    bitmaps: bitmaps::BitmapStrip,
    /// Whether the draw framebuffer has no float colour buffer.
    fixed_point: bool,
    program: ActiveProgram,
    stages: Option<Box<Stages>>,
    /// What they were compiled for, and the programs.
    programs: Option<(Variant, Programs)>,
    parameters: Parameters,
    state: Option<Arc<DrawState>>,
    constants: Option<Arc<GeometryConstants>>,
}

impl Drawing {
    /// Drops the cached descriptions that hold texels or buffer contents.
    fn forget_leases(&mut self) {
        self.stages = None;
        self.state = None;
        self.constants = None;
    }
}

impl Dirty {
    /// What decides the code of the stages and the textures that they sample.
    const STAGES: Dirty = Dirty::PROGRAM.union(Dirty::MODES).union(Dirty::TEXTURES).union(Dirty::FRAMEBUFFER);
}

impl Context {
    /// Checks that the state allows drawing this topology, and returns the mask of the attributes that will be read.
    #[inline]
    pub fn prepare_draw(&mut self, topology: Topology) -> Result<u32> {
        self.notice_outside_changes();
        let mut attributes = self.update_stages()?.attributes;
        if self.polygon.modes != [raster::PolygonMode::Fill; 2] {
            attributes |= Slot::EDGE_FLAG.bit() as u32;
        }
        if self.render_mode.mode == RenderMode::Feedback {
            attributes = self.capturing_stages()?.attributes | Slot::EDGE_FLAG.bit() as u32;
        }
        if self.drawing.program.stages[ir::Stage::Geometry].is_some() || self.transform_feedback.is_some() {
            self.check_topology(topology)?;
        }
        Ok(attributes)
    }

    /// Whether the vertex shader that [`Context::prepare_draw`] has found reads `gl_VertexID`.
    #[inline]
    pub(crate) fn reads_vertex_numbers(&self) -> bool {
        let vertex = &self.drawing.program.stages[ir::Stage::Vertex];
        vertex.as_ref().is_some_and(|vertex| vertex.code.reads[ir::slot::VERTEX_ID as usize])
    }

    fn check_topology(&self, topology: Topology) -> Result<()> {
        use Topology::*;
        if let Some(geometry) = self.drawing.program.geometry() {
            let given = match topology {
                Points => Some(GeometryInput::Points),
                Lines | LineLoop | LineStrip => Some(GeometryInput::Lines),
                Triangles | TriangleStrip | TriangleFan => Some(GeometryInput::Triangles),
                LinesAdjacency | LineStripAdjacency => Some(GeometryInput::LinesAdjacency),
                TrianglesAdjacency | TriangleStripAdjacency => Some(GeometryInput::TrianglesAdjacency),
                Quads | QuadStrip | Polygon => None,
            };
            ensure!(
                given == Some(geometry.input),
                InvalidOperation,
                "the geometry shader takes {:?}, not {topology:?}",
                geometry.input
            );
        }
        if let Some(feedback) = &self.transform_feedback {
            let class = self.drawing.program.class_of(topology.class());
            let recorded = feedback.class;
            ensure!(
                class == recorded,
                InvalidOperation,
                "transform feedback records the {recorded:?} class, not the {class:?} class"
            );
        }
        Ok(())
    }

    pub fn draw(&mut self, call: &DrawCall) -> Result<()> {
        let Some(run) = call.mesh.runs.first() else { return Ok(()) };
        self.update_stages()?;
        if self.transform_feedback.is_some()
            || self.queries.counter(crate::query::QueryTarget::PrimitivesGenerated).is_some()
        {
            self.stream(call)?;
        }
        if self.switches.rasterizer_discard {
            return Ok(());
        }
        let draw = self.describe(call, self.drawing.program.class_of(run.topology.class()))?;
        self.record(draw)
    }

    fn record(&mut self, draw: Draw) -> Result<()> {
        self.drawing.renderer.draw(draw);
        self.report_troubles()
    }
}

impl ActiveProgram {
    fn geometry(&self) -> Option<ir::Geometry> {
        self.stages[ir::Stage::Geometry].as_ref()?.code.shader.interface.geometry
    }

    /// What primitives of class `drawn` are after any geometry shader.
    fn class_of(&self, drawn: Class) -> Class {
        self.geometry().map_or(drawn, |geometry| match geometry.output {
            ir::GeometryOutput::Points => Class::Point,
            ir::GeometryOutput::LineStrip => Class::Line,
            ir::GeometryOutput::TriangleStrip => Class::Triangle,
        })
    }
}
