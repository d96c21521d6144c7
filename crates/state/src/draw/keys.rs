//! The context's state in the rasterizer's terms.

use glam::Vec4;
use ir::slot;
use pixel::{Format, Kind};
use raster::{
    Class, ColorKey, DrawState, FragmentKey, GeometryKey, Parameters, PointSize, PolygonMode, Rasterization, Viewport,
};
use shade::Constants;

use super::programs::Programs;
use super::stages::Stages;
use super::vectors::inverse;
use crate::Context;
use crate::limits::{self, DRAW_BUFFERS, TEXTURE_UNITS};
use crate::query::QueryTarget;
use crate::vertex::{DrawCall, Slot};

/// What programs are compiled for that comes with the draw rather than from the state.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub class: Class,
    pub arrays: u32,
    /// A bit for each texture coordinate set whose q is sure to be 1.
    pub unit_q: u8,
}

impl Variant {
    #[inline]
    pub fn new(call: &DrawCall, class: Class, stages: &Stages) -> Variant {
        let mut arrays = 0u32;
        let mut short = 0u32;
        for source in &call.mesh.sources {
            arrays |= 1 << source.slot;
            short |= u32::from(source.format.components < 4) << source.slot;
        }
        let passed_on =
            stages.fixed_vertex.as_ref().filter(|_| stages.geometry.is_none()).map_or(0, |state| state.unchanged_q());
        Variant { class, arrays, unit_q: passed_on & (short >> Slot::texcoord(0).0) as u8 }
    }
}

fn bits(flags: impl IntoIterator<Item = bool>) -> u8 {
    (0..).zip(flags).fold(0, |mask, (bit, set)| mask | u8::from(set) << bit)
}

impl Context {
    pub(super) fn clamps_fragments(&self) -> bool {
        self.color.clamp_fragment.applies(self.drawing.fixed_point)
    }

    fn multisamples(&self) -> bool {
        self.multisample.enabled && self.drawing.renderer.targets().samples > 1
    }

    /// The channels of each output that are written, and the bits of a texel's first word.
    pub(super) fn color_masks(&self) -> ([[bool; 4]; DRAW_BUFFERS], u32) {
        if self.config.color_index {
            ([[true; 4]; DRAW_BUFFERS], self.color.index_mask)
        } else {
            (self.color.masks, u32::MAX)
        }
    }

    /// Whether fragments get the current colour as it is, so that nothing need be interpolated.
    fn has_constant_color(&self, stages: &Stages, variant: Variant) -> bool {
        let unlit = stages.fixed_vertex.is_some() && stages.geometry.is_none() && !self.lighting.enabled;
        unlit && self.clamps_vertices() && u64::from(variant.arrays) & Slot::COLOR.bit() == 0
    }

    fn clamps_vertices(&self) -> bool {
        self.lighting.clamp_vertex_color.applies(self.drawing.fixed_point) && !self.config.color_index
    }

    /// Whether colours need no more precision than a byte on their way to the framebuffer.
    pub(super) fn draws_bytes(&self) -> bool {
        let in_bytes = |format: Format| {
            let format = if self.color.srgb { format } else { format.linear() }.descriptor();
            !format.srgb
                && format.channels.iter().flatten().all(|channel| channel.kind == Kind::Unorm && channel.bits <= 8)
        };
        self.clamps_vertices()
            && self.clamps_fragments()
            && self.drawing.renderer.targets().colors.iter().all(|target| in_bytes(target.attachment.format))
    }

    pub(super) fn fragment_key(&self, stages: &Stages, variant: Variant) -> FragmentKey {
        let color = &self.color;
        let targets = self.drawing.renderer.targets();
        let indexed = self.config.color_index;
        let classes = self.rasterization().classes(variant.class);
        let multisample = self.multisamples();
        let [points, lines, triangles] = classes;
        let (masks, bits_written) = self.color_masks();
        let color_key = |target: &raster::ColorTarget| {
            let output = usize::from(target.output);
            let format = target.attachment.format;
            let blend = (color.blend_enabled[output] && !indexed).then_some(color.blend);
            ColorKey {
                format: if color.srgb { format } else { format.linear() },
                output: target.output,
                blend,
                mask: masks[output],
                bits: bits_written,
            }
        };
        let two_sided = if stages.fixed_vertex.is_some() {
            self.lighting.enabled && self.lighting.two_side
        } else {
            self.switches.program_two_side
        };
        FragmentKey {
            textures: stages.fragment.texture_keys(),
            colors: targets.colors.iter().map(color_key).collect(),
            logic_op: if indexed { color.index_logic_op } else { color.color_logic_op }.then_some(color.logic_op),
            clamp_colors: self.clamps_fragments(),
            alpha_test: (color.alpha_test && !indexed).then_some(color.alpha_func),
            four_samples: targets.samples > 1,
            multisample,
            alpha_to_coverage: multisample && self.multisample.alpha_to_coverage,
            alpha_to_one: multisample && self.multisample.alpha_to_one,
            classes,
            flat_colors: self.lighting.flat_shading,
            constant_color: self.has_constant_color(stages, variant).then_some(Slot::COLOR.0),
            two_sided: two_sided && variant.class == Class::Triangle,
            sprite_coords: if points && self.point.sprite { bits(self.point.coord_replace) } else { 0 },
            unit_q: variant.unit_q,
            smooth_points: points && self.point.smooth && !self.point.sprite && !multisample,
            smooth_lines: lines && self.line.smooth && !multisample,
            line_stipple: lines && self.line.stipple,
            polygon_stipple: triangles && self.polygon.stipple,
        }
    }

    pub(super) fn geometry_key(&self, stages: &Stages, variant: Variant) -> GeometryKey {
        let unfilled = variant.class == Class::Triangle && self.polygon.modes != [PolygonMode::Fill; 2];
        let sized = stages.fixed_vertex.is_some() || self.switches.program_point_size;
        GeometryKey {
            textures: ir::PerStage::from_fn(|stage| {
                let before_rasterizer = stages.get(stage).filter(|_| stage != ir::Stage::Fragment);
                before_rasterizer.map(|stage| stage.texture_keys()).unwrap_or_default()
            }),
            arrays: variant.arrays,
            varyings: Vec::new(),
            clamp_colors: self.clamps_vertices(),
            clip_planes: bits(self.transform.clip_enabled),
            point_size: if sized && (variant.class == Class::Point || unfilled) {
                PointSize::Shader
            } else {
                PointSize::Fixed
            },
            edge_flags: unfilled.then_some(Slot::EDGE_FLAG.0),
            layered: self.drawing.renderer.targets().layers > 1,
        }
    }

    pub(super) fn rasterization(&self) -> Rasterization {
        let rect = self.viewport.rect;
        let [near, far] = self.viewport.depth_range;
        let transform = &self.transform;
        let polygon = &self.polygon;
        let half_width = rect.width as f32 / 2.0;
        let half_height = rect.height as f32 / 2.0;
        let (depth_scale, depth_offset) =
            if transform.zero_to_one_depth { (far - near, near) } else { ((far - near) / 2.0, (far + near) / 2.0) };
        Rasterization {
            viewport: Viewport {
                scale: [
                    half_width,
                    if transform.upper_left_origin { -half_height } else { half_height },
                    depth_scale as f32,
                ],
                offset: [rect.x as f32 + half_width, rect.y as f32 + half_height, depth_offset as f32],
            },
            depth_range: if transform.depth_clamp { [near.min(far) as f32, near.max(far) as f32] } else { [0.0, 1.0] },
            zero_to_one: transform.zero_to_one_depth,
            clip_depth: !transform.depth_clamp,
            scissor: self.scissor.active(),
            front_ccw: polygon.front_is_clockwise == transform.upper_left_origin,
            cull: [0, 1].map(|face| polygon.cull && polygon.cull_face.indices().contains(&face)),
            modes: polygon.modes,
            offset: polygon.offset,
            offset_factor: polygon.offset_factor,
            offset_units: polygon.offset_units,
            provoking_first: self.lighting.first_vertex_provokes,
            line_width: self.line.width,
            point_size: self.point.size.min(self.point.max_size).max(self.point.min_size),
            sprites: self.point.sprite,
            sprite_origin_upper: !self.point.sprite_origin_lower_left,
        }
    }

    pub(super) fn parameters(&self, stages: &Stages) -> Parameters {
        let limit = |value: f32| if self.clamps_fragments() { value.clamp(0.0, 1.0) } else { value };
        let mut clip_planes = self.transform.clip_planes;
        // GLSL compares `gl_Position` with the planes as they are; assembly programs clip in clip space.
        let is_glsl = self
            .programs
            .in_use
            .as_ref()
            .is_some_and(|in_use| in_use.executable.program.stages[ir::Stage::Vertex].is_some());
        if self.transform.clip_enabled.contains(&true)
            && !is_glsl
            && !stages.last_geometry().code.writes[slot::CLIP_VERTEX as usize]
        {
            let to_clip_space = inverse(self.matrices.projection.top).transpose();
            clip_planes = clip_planes.map(|plane| (to_clip_space * Vec4::from(plane)).into());
        }
        Parameters {
            blend_color: self.color.blend_color,
            alpha_reference: limit(self.color.alpha_reference),
            height: self.drawing.renderer.targets().height as f32,
            line_width: self.line.width.min(limits::LINE_WIDTH),
            line_stipple_factor: self.line.stipple_repeat.into(),
            line_stipple: self.line.stipple_pattern.into(),
            polygon_stipple: *self.polygon_stipple,
            clip_planes,
            point_size_range: [self.point.min_size, self.point.max_size],
        }
    }

    pub(super) fn draw_state(
        &self,
        programs: &Programs,
        fragment_constants: Constants,
        raster: Rasterization,
    ) -> DrawState {
        let multisample = &self.multisample;
        let mut sample_mask = if multisample.mask { multisample.mask_value as u8 } else { u8::MAX };
        if multisample.coverage {
            let covered = (1u8 << ((multisample.coverage_value * 4.0) as u32).min(4)) - 1;
            sample_mask &= if multisample.coverage_invert { !covered } else { covered };
        }
        DrawState {
            geometry: programs.geometry.clone(),
            fragment: programs.fragment.clone(),
            fragment_constants,
            raster,
            depth: self.depth.active(),
            stencil: self.stencil.active(),
            sample_mask,
            counter: self.queries.counter(QueryTarget::SamplesPassed).cloned(),
        }
    }
}

const _: () = assert!(TEXTURE_UNITS <= 8, "masks of texture units are bytes");
