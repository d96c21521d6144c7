//! Runs the geometry stages for their results: transform feedback, selection, feedback and the raster position.

use std::ops::Range;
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
        let rooms: Vec<_> = (0..layout.buffers.len()).map(|index| self.feedback_room(index)).collect();
        let vertices_that_fit = |(room, outputs): (&Range<usize>, &Vec<u32>)| room.len() / (4 * outputs.len()).max(1);
        let capacity = rooms.iter().zip(&layout.buffers).map(vertices_that_fit).min().unwrap_or(0);

        // The draw may read the buffers that it writes, so the words wait here.
        let mut words = Vec::new();
        let mut vertices = 0;
        let mut generated = 0;
        let mut written = 0;
        self.drawing.renderer.stream(draw, &mut |count, varyings| {
            generated += 1;
            if vertices + count <= capacity && words.try_reserve(varyings.len()).is_ok() {
                words.extend_from_slice(varyings);
                vertices += count;
                written += 1;
            }
        });
        self.report_troubles()?;

        // Each vertex has the words for the first buffer, then those for the second, and so on.
        let mut first = 0;
        for (index, (outputs, room)) in layout.buffers.iter().zip(rooms).enumerate().filter(|_| vertices > 0) {
            let records = words.chunks(words.len() / vertices).map(|vertex| &vertex[first..][..outputs.len()]);
            self.write_feedback(index, room.start, 4 * outputs.len(), records);
            first += outputs.len();
        }
        self.queries.counter(QueryTarget::PrimitivesGenerated).inspect(|counter| counter.add(generated));
        self.queries.counter(QueryTarget::PrimitivesWritten).inspect(|counter| counter.add(written));
        self.notice_buffer_changes();
        Ok(())
    }

    /// The bytes of a transform feedback buffer that are yet to be written.
    fn feedback_room(&self, index: usize) -> Range<usize> {
        let binding = &self.buffers.feedback_outputs[index];
        let bound = binding.range(binding.buffer.as_ref().map_or(0, |buffer| buffer.read().size()));
        let written = self.transform_feedback.as_ref().map_or(0, |feedback| feedback.written[index]);
        (bound.start + written).min(bound.end)..bound.end
    }

    fn write_feedback<'a>(
        &mut self,
        index: usize,
        start: usize,
        record_bytes: usize,
        records: impl ExactSizeIterator<Item = &'a [u32]>,
    ) {
        let Some(buffer) = self.buffers.feedback_outputs[index].buffer.clone() else { return };
        let mut buffer = buffer.write();
        let bytes = records.len() * record_bytes;
        // Another context may have shrunk the buffer meanwhile.
        let end = (start + bytes).min(buffer.size());
        let places = self.write_buffer(&mut buffer, start.min(end)..end).chunks_exact_mut(record_bytes);
        for (place, record) in places.zip(records) {
            place.copy_from_slice(bytemuck::cast_slice(record));
        }
        if let Some(feedback) = &mut self.transform_feedback {
            feedback.written[index] += bytes;
        }
    }
}
