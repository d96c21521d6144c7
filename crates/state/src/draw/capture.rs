//! Runs the geometry stages for their results: transform feedback, selection, feedback and the raster position.

use std::sync::Arc;

use ir::{Builder, slot};
use raster::{Captured, CapturedVertex, Draw, FragmentKey, GeometryKey};
use stage::StageCode;

use super::fixed::Needs;
use super::keys::Variant;
use super::programs::Special;
use super::stages::{Stage, Stages};
use crate::limits::COMBINED_IMAGE_UNITS;
use crate::query::QueryTarget;
use crate::vertex::DrawCall;
use crate::{Context, Dirty, Result};

impl Context {
    /// The geometry stages with all their outputs, and no fragment stage. They need no framebuffer.
    pub(super) fn capturing_stages(&mut self) -> Result<Stages> {
        self.update_program()?;
        let fragment = self.no_fragments();
        self.stages_before(fragment, Some(Needs::ALL), &mut [None; COMBINED_IMAGE_UNITS])
    }

    /// A fragment stage that reads nothing, so that the stages before it compute only positions.
    pub(super) fn no_fragments(&mut self) -> Stage {
        let empty = || StageCode::new(Builder::new(ir::Stage::Fragment).finish(), Vec::new(), Vec::new());
        Stage::new(self.drawing.caches.special.get(&(Special::NoFragments, 0), [], empty), None, Vec::new())
    }

    pub(crate) fn has_geometry_shader(&self) -> bool {
        self.drawing.program.stages[ir::Stage::Geometry].is_some()
    }

    /// Gives the selection the depths of a draw's primitives that lie in the view volume.
    pub(crate) fn select_hits(&mut self, call: &DrawCall) -> Result<()> {
        let Some(run) = call.mesh.runs.first() else { return Ok(()) };
        self.update_stages()?;
        let draw = self.describe(call, self.drawing.program.class_of(run.topology.class()))?;
        let selection = &mut self.render_mode.selection;
        self.drawing.renderer.depths(draw, &mut |primitive, [near, far]| {
            selection.reach(primitive);
            selection.hit(near);
            selection.hit(far);
        });
        self.report_troubles()
    }

    fn capturing_draw(&mut self, call: &DrawCall, varyings: Vec<u32>) -> Result<Option<Draw>> {
        let Some(run) = call.mesh.runs.first() else { return Ok(None) };
        let mut stages = self.capturing_stages()?;
        if let Some(state) = &mut stages.fixed_vertex
            && state.set_materials(call.materials)
        {
            stages.vertex = Stage::new(self.drawing.caches.fixed_vertex(state), None, Vec::new());
        }
        let variant = Variant::new(call, self.drawing.program.class_of(run.topology.class()), &stages);
        let clamp_colors =
            self.lighting.clamp_vertex_color.applies(self.draws_fixed_point()) && !self.config.color_index;
        let key = GeometryKey { varyings, clamp_colors, ..self.geometry_key(&stages, variant) };
        let programs = self.drawing.caches.programs(&stages, FragmentKey::default(), key);
        stages.refresh(self, Dirty::all());
        let constants =
            stages.geometry_constants(&programs.geometry, self.current.fetched(), &self.parameters(&stages));
        let state = self.draw_state(&programs, Default::default(), self.rasterization());
        Ok(Some(Draw { state: Arc::new(state), mesh: call.mesh.clone(), constants: Arc::new(constants) }))
    }

    /// The primitives of a draw in window coordinates, after clipping.
    pub fn capture(&mut self, call: &DrawCall) -> Result<Vec<Captured>> {
        let varyings =
            (slot::COLOR..slot::BACK_COLOR).chain([slot::FOG]).chain(slot::TEXCOORD..slot::GENERIC).collect();
        let Some(draw) = self.capturing_draw(call, varyings)? else { return Ok(Vec::new()) };
        let vertex = |values: Vec<f32>| {
            let vector = |first: usize| std::array::from_fn(|index| values[first + index]);
            let texcoords = std::array::from_fn(|unit| vector(13 + 4 * unit));
            CapturedVertex {
                position: vector(0),
                color: vector(4),
                secondary_color: vector(8),
                fog: values[12],
                texcoords,
            }
        };
        let mut captured = Vec::new();
        let mut room = Ok(());
        self.drawing.renderer.capture(draw, if self.lighting.flat_shading { 8 } else { 0 }, &mut |shape| {
            room = room.clone().and_then(|()| captured.try_reserve(1));
            if room.is_ok() {
                captured.push(match shape {
                    Captured::Point(point) => Captured::Point(vertex(point)),
                    Captured::Line { ends, reset } => Captured::Line { ends: ends.map(vertex), reset },
                    Captured::Polygon(corners) => Captured::Polygon(corners.into_iter().map(vertex).collect()),
                });
            }
        });
        room.map_err(pixel::OutOfMemory::from)?;
        self.report_troubles().map(|()| captured)
    }

    /// How many buffers the program in use writes in transform feedback.
    pub fn feedback_buffer_count(&self) -> usize {
        self.active_program().ok().and_then(|program| program.feedback).map_or(0, |layout| layout.buffers.len())
    }

    /// Counts a draw's primitives, and records those that fit if transform feedback is active.
    pub(super) fn stream(&mut self, call: &DrawCall) -> Result<()> {
        let layout =
            self.drawing.program.feedback.clone().filter(|_| self.transform_feedback.is_some()).unwrap_or_default();
        let Some(draw) = self.capturing_draw(call, layout.buffers.concat())? else { return Ok(()) };
        let offsets = self.transform_feedback.as_ref().map(|feedback| feedback.written).unwrap_or_default();
        let bindings = &self.buffers.feedback_outputs[..layout.buffers.len()];
        let room = |index: usize| {
            let range = bindings[index].range(bindings[index].buffer.as_ref().map_or(0, |buffer| buffer.read().size()));
            (range.start + offsets[index]).min(range.end)..range.end
        };
        let ranges: Vec<_> = (0..bindings.len()).map(room).collect();
        let capacity =
            ranges.iter().zip(&layout.buffers).map(|(range, words)| range.len() / (4 * words.len()).max(1)).min();

        // The draw may read the buffers that it writes, so the words wait here.
        let mut words = Vec::new();
        let mut vertices = 0;
        let mut generated = 0;
        let mut written = 0;
        self.drawing.renderer.stream(draw, &mut |count, varyings| {
            generated += 1;
            if capacity.is_some_and(|capacity| vertices + count <= capacity)
                && words.try_reserve(varyings.len()).is_ok()
            {
                words.extend_from_slice(varyings);
                vertices = vertices + count;
                written = written + 1;
            }
        });
        self.report_troubles()?;

        let stride = words.len() / vertices.max(1);
        let mut first = 0;
        for (index, (outputs, range)) in layout.buffers.iter().zip(ranges).enumerate().filter(|_| vertices > 0) {
            let Some(buffer) = self.buffers.feedback_outputs[index].buffer.clone() else { continue };
            let mut buffer = buffer.write();
            let record_bytes = 4 * outputs.len();
            let end = (range.start + vertices * record_bytes).min(buffer.size());
            let records = self.write_buffer(&mut buffer, range.start.min(end)..end).chunks_exact_mut(record_bytes);
            for (record, vertex) in records.zip(words.chunks(stride)) {
                record.copy_from_slice(bytemuck::cast_slice(&vertex[first..][..outputs.len()]));
            }
            first += outputs.len();
            if let Some(feedback) = &mut self.transform_feedback {
                feedback.written[index] += 4 * outputs.len() * vertices;
            }
        }
        for (target, count) in
            [(QueryTarget::PrimitivesGenerated, generated), (QueryTarget::PrimitivesWritten, written)]
        {
            self.queries.counter(target).inspect(|counter| counter.add(count));
        }
        self.notice_buffer_changes();
        self.update_stages().map(drop)
    }
}
