//! Turns state into draw descriptions, and keeps each for as long as the dirty bits allow.
//!
//! A draw is brought up to date in steps, each of which is usually skipped: the targets; the code of each stage, with
//! its textures; the compiled programs; the rasterizer's state; the uniforms.

mod capture;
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
    /// Whether the draw framebuffer has no float colour buffer.
    fixed_point: bool,
    program: ActiveProgram,
    stages: Option<Box<Stages>>,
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
    /// What else is compiled into programs.
    const KEYS: Dirty = Dirty::RASTER.union(Dirty::BLEND);
    const DRAW_STATE: Dirty = Dirty::VIEWPORT.union(Dirty::DEPTH_STENCIL).union(Dirty::QUERIES).union(Dirty::CONSTANTS);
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
        if self.render_mode.mode != RenderMode::Render {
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
            let (class, recorded) = (self.drawing.program.class_of(topology.class()), feedback.class);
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

    fn describe(&mut self, call: &DrawCall, class: Class) -> Result<Draw> {
        self.use_materials(call.materials);
        let Some(mut stages) = self.drawing.stages.take() else {
            unreachable!("the stages have been brought up to date")
        };
        let mut dirty = std::mem::replace(&mut self.dirty, Dirty::NONE);

        let variant = Variant::new(call, class, &stages);
        let (variant, programs) = match self.drawing.programs.take() {
            Some(known) if known.0 == variant && !dirty.intersects(Dirty::KEYS) => known,
            _ => {
                dirty = Dirty::all();
                let (fragment, geometry) = (self.fragment_key(&stages, variant), self.geometry_key(&stages, variant));
                (variant, self.drawing.caches.programs(&stages, fragment, geometry))
            }
        };
        if dirty.intersects(Dirty::DRAW_STATE)
            || dirty.contains(Dirty::PROJECTION) && self.transform.clip_enabled.contains(&true)
        {
            dirty |= Dirty::DRAW_STATE;
            self.drawing.parameters = self.parameters(&stages);
        }
        stages.refresh(self, dirty);

        let (parameters, attributes) = (&self.drawing.parameters, self.current.fetched());
        let reads_changed = |stage: &stages::Stage| dirty.intersects(stage.depends_on);
        let constants = match self.drawing.constants.take() {
            Some(known) if !reads_changed(&stages.vertex) && !stages.geometry.as_ref().is_some_and(reads_changed) => {
                known
            }
            _ => Arc::new(stages.geometry_constants(&programs.geometry, attributes, parameters)),
        };
        let fragment_constants =
            || stages.fragment.with_uniforms(attributes, parameters, |uniforms| programs.fragment.constants(uniforms));
        let recolored = dirty.contains(Dirty::CURRENT) && programs.fragment.reads_attributes();
        let known = self.drawing.state.as_ref().filter(|_| !dirty.intersects(Dirty::DRAW_STATE));
        let state = match known {
            Some(known) if !reads_changed(&stages.fragment) && !recolored => known.clone(),
            _ => match (known, fragment_constants()) {
                (Some(known), same) if known.fragment_constants == same => known.clone(),
                (_, constants) => Arc::new(self.draw_state(&stages, &programs, constants, self.rasterization())),
            },
        };

        let drawing = &mut self.drawing;
        if !drawing.state.as_ref().is_some_and(|known| Arc::ptr_eq(known, &state)) {
            drawing.state = Some(state.clone());
        }
        (drawing.stages, drawing.programs, drawing.constants) =
            (Some(stages), Some((variant, programs)), Some(constants.clone()));
        Ok(Draw { state, mesh: call.mesh.clone(), constants })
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
