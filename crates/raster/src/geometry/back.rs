//! Turns batches of shaded vertices into a job's vertices and triangles.

use pixel::Channel;
use simd::prelude::*;
use simd::{Level, dispatch, store_quads, transpose};

use super::assemble::Span;
use super::bins::{Bins, Cull};
use super::clip::{Clipper, MAX_CORNERS};
use super::expand::{Expander, Generated, polygon_flags, provoking_vertex_first};
use super::front::{Front, Numbering};
use super::project::Volume;
use super::rows::{Batch, Primitive, Rows};
use super::shapes::Decomposer;
use crate::triangle::{Flags, HIGHEST, LOWEST, PIXEL, Quad, Triangle};
use crate::{Class, Draw, DrawState, Rect};

/// What the geometry stages need to know of the targets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Canvas {
    pub area: Rect,
    pub layers: u32,
    pub depth_format: Option<Channel>,
}

impl DrawState {
    /// Points and lines may reach beyond the viewport, so they must really be clipped to it.
    fn clips_exactly(&self) -> bool {
        self.fragment.key.classes[..Class::Triangle as usize].contains(&true)
    }

    /// The pixels of `area` that may be drawn.
    pub(crate) fn bounds(&self, area: Rect) -> Rect {
        let bounds = self.raster.scissor.map_or(area, |scissor| area.intersect(scissor));
        if self.clips_exactly() {
            return bounds;
        }
        let viewport = &self.raster.viewport;
        let [(x, width), (y, height)] = [0, 1].map(|axis| {
            let (middle, half) = (viewport.offset[axis], viewport.scale[axis].abs());
            ((middle - half) as i32, (2.0 * half) as i32)
        });
        bounds.intersect(Rect { x, y, width, height })
    }
}

/// One thread's scratch space for the back half.
#[derive(Default)]
pub struct Back {
    window: Rows,
    /// Triangles that are yet to be culled and binned.
    candidates: Vec<Triangle>,
    survivors: Vec<Quad>,
}

impl Back {
    /// Adds a span of a draw, whose state has the number `state_number` in its job, to `bins`.
    pub fn run(
        &mut self,
        level: Level,
        front: &mut Front,
        (draw, span, state_number): (&Draw, Span, usize),
        canvas: &Canvas,
        bins: &mut Bins,
    ) {
        let (state, info) = (&*draw.state, (state_number as u32) << Flags::BITS);
        let (raster, program) = (&state.raster, &*state.geometry);
        let volume = Volume::new(raster, state.clips_exactly());
        let generated = Generated::of(&state.fragment, program.amplifier.is_some());
        let cull = Cull::new(state, canvas);
        let plain = !state.clips_exactly() && generated.primitive_id.is_none();
        let (mut numbering, mut stipple) = (Numbering::starting_at(&span), 0.0);

        front.run(level, draw, span, &mut |Batch { rows, class, primitives }| {
            let Back { window, candidates, .. } = self;
            let (base, earlier) = (bins.quads.len(), bins.triangles.len());
            let stride = 1 + state.fragment.groups.len();
            if bins.quads.try_reserve((rows.len + WIDTH) * stride).is_err() {
                bins.starved = true;
                return;
            }
            let needs_clipping = dispatch!(level, s => {
                let needs_clipping = volume.project(s, raster, program, rows, window);
                store_vertices(s, state, rows, window, &mut bins.quads);
                needs_clipping
            });

            let polygon_info = info | polygon_flags(state);
            let as_it_is = |primitive: &Primitive| {
                let vertices = primitive.vertices.map(|vertex| (base + usize::from(vertex) * stride) as u32);
                Triangle { vertices: provoking_vertex_first(vertices, raster.provoking_first), info: polygon_info }
            };
            let clipper = Clipper {
                rows,
                window,
                volume: &volume,
                viewport: &raster.viewport,
                distances: program.rows.distances.start,
            };
            let decomposer =
                Decomposer { clipper, raster, edge_flag: program.rows.edge_flag, depth_format: canvas.depth_format };
            let layer_of = |primitive: &Primitive| {
                let provoking = primitive.vertices[if raster.provoking_first { 0 } else { 2 }];
                program.rows.layer.map_or(0, |row| rows.word(row, provoking.into()).min(canvas.layers - 1))
            };

            let mut rest = primitives;
            while let Some(first) = rest.first() {
                let layer = layer_of(first);
                let alike =
                    program.rows.layer.and_then(|_| rest.iter().position(|primitive| layer_of(primitive) != layer));
                let primitives = rest.split_off(..alike.unwrap_or(rest.len())).unwrap_or_default();
                candidates.clear();
                if plain && !needs_clipping {
                    candidates.extend(primitives.iter().map(as_it_is));
                } else {
                    let (quads, stipple) = (&mut bins.quads, &mut stipple);
                    let mut expander = Expander {
                        state,
                        rows,
                        generated,
                        quads,
                        triangles: candidates,
                        base,
                        info,
                        stipple,
                        vertices: [0; 3],
                        number: 0,
                    };
                    for primitive in primitives {
                        if plain && primitive.vertices.iter().all(|&vertex| decomposer.clipper.codes(vertex) == 0) {
                            expander.triangles.push(as_it_is(primitive));
                        } else if expander.quads.try_reserve(3 * MAX_CORNERS * stride).is_err() {
                            bins.starved = true;
                        } else {
                            (expander.vertices, expander.number) = (primitive.vertices, numbering.take(primitive));
                            decomposer.decompose(class, primitive, &mut expander);
                        }
                    }
                }
                dispatch!(level, s => bins.add(s, candidates, &cull, layer));
            }
            bins.drop_unused_vertices(earlier, base, stride, &mut self.survivors);
        });
    }
}

/// Appends each vertex of a batch as quads.
#[inline(always)]
fn store_vertices<S: Isa>(s: S, state: &DrawState, rows: &Rows, window: &Rows, quads: &mut Vec<Quad>) {
    let (groups, chunks) = (&state.fragment.groups, rows.len.div_ceil(WIDTH));
    let stride = 1 + groups.len();
    quads.reserve(chunks * WIDTH * stride);
    let spare = quads.spare_capacity_mut().as_mut_ptr().cast::<Quad>();
    for chunk in 0..chunks {
        let mut values = [F::splat(s, 0.0); 4];
        for (row, value) in values.iter_mut().enumerate() {
            *value = window.chunk(row, chunk).f(s);
            if row < 2 {
                *value = (value.at_least(LOWEST).at_most(HIGHEST) * PIXEL as f32).small_round().float_bits();
            }
        }
        let mut row = state.geometry.rows.varyings.start;
        for quad in 0..stride {
            if quad > 0 {
                let members = groups[quad - 1].slots.len();
                for (lane, value) in values.iter_mut().enumerate() {
                    *value = rows.chunk(row + lane.min(members - 1), chunk).f(s);
                }
                row += members;
            }
            for (within, vector) in transpose(s, values).into_iter().enumerate() {
                for (four, values) in store_quads(vector).into_iter().enumerate() {
                    // SAFETY: room for whole chunks has been reserved.
                    unsafe { spare.add((chunk * WIDTH + 4 * four + within) * stride + quad).write(values) };
                }
            }
        }
    }
    // SAFETY: every quad of these vertices has just been written.
    unsafe { quads.set_len(quads.len() + rows.len * stride) };
}
