//! Turns packets of shaded vertices into a job's vertices and triangles.

use pixel::Channel;
use simd::prelude::*;
use simd::{Level, dispatch, to_quarters, transpose};

use super::bins::{Bins, Cull};
use super::clip::{Clipper, MAX_CORNERS};
use super::decompose::Decomposer;
use super::expand::{Expander, Generated, polygon_flags, provoking_vertex_first};
use super::packet::{Numbering, Packet, Primitive, Rows};
use super::project::Volume;
use super::shapes::ShapeRange;
use super::stages::VertexStages;
use crate::triangle::{HIGHEST, LOWEST, PIXEL, Triangle, Vec4, flags};
use crate::{Class, Draw, DrawState, Rect};

/// What the geometry stages need to know of the targets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Canvas {
    pub area: Rect,
    pub layers: u32,
    pub depth_format: Option<Channel>,
}

/// The part of a draw that falls in one job.
pub struct Piece {
    pub draw: Draw,
    pub shapes: ShapeRange,
    /// The place of the draw's state in the job's list of states.
    pub state_number: usize,
}

impl DrawState {
    /// Points and lines may reach beyond the viewport, so they must really be clipped to it.
    fn clips_exactly(&self) -> bool {
        self.fragment.key.classes[..Class::Triangle as usize].contains(&true)
    }

    /// The pixels of `area` that may be drawn.
    pub(crate) fn bounds(&self, area: Rect) -> Rect {
        let bounds = self.raster.scissor.map_or(area, |scissor| area.intersect(scissor));
        if self.clips_exactly() { bounds } else { bounds.intersect(self.raster.viewport.rect()) }
    }
}

/// One thread's working memory for turning packets into triangles.
#[derive(Default)]
pub struct Binner {
    /// The packet's vertices as [`Volume::project`] leaves them.
    window: Rows,
    /// Triangles that are yet to be culled and binned.
    candidates: Vec<Triangle>,
    survivors: Vec<Vec4>,
}

/// What the packets of one piece have in common, and what passes from one to the next.
struct PieceState<'a> {
    level: Level,
    state: &'a DrawState,
    canvas: &'a Canvas,
    volume: Volume,
    cull: Cull,
    generated: Generated,
    /// The state's number, in its place in [`Triangle::info`].
    info: u32,
    /// Whether a triangle that needs no clipping can use the packet's vertices as they are.
    has_fast_path: bool,
    numbering: Numbering,
    /// Pixels drawn since the line stipple started.
    stipple: f32,
}

impl Binner {
    /// Adds the triangles of a piece to `bins`.
    pub fn run(&mut self, level: Level, stages: &mut VertexStages, piece: &Piece, canvas: &Canvas, bins: &mut Bins) {
        let state = &*piece.draw.state;
        let generated = Generated::of(&state.fragment, state.geometry.geometry.is_some());
        let mut piece_state = PieceState {
            level,
            state,
            canvas,
            volume: Volume::new(&state.raster, state.clips_exactly()),
            cull: Cull::new(state, canvas),
            generated,
            info: (piece.state_number as u32) << flags::STATE_SHIFT,
            has_fast_path: !state.clips_exactly() && generated.primitive_id.is_none(),
            numbering: Numbering::starting_at(piece.shapes.number),
            stipple: 0.0,
        };
        stages.run(level, &piece.draw, piece.shapes, &mut |packet| self.add_packet(&mut piece_state, packet, bins));
    }

    fn add_packet(&mut self, piece: &mut PieceState, packet: Packet, bins: &mut Bins) {
        let state = piece.state;
        let stride = state.fragment.vertex_stride();
        let first_vertex = bins.vertices.len();
        let first_triangle = bins.triangles.len();
        if bins.vertices.try_reserve((packet.rows.len + WIDTH) * stride).is_err() {
            bins.starved = true;
            return;
        }
        let needs_clipping = dispatch!(piece.level, s => {
            let viewport = &state.raster.viewport;
            let any_outside = piece.volume.project(s, viewport, &state.geometry.rows, packet.rows, &mut self.window);
            store_vertices(s, state, packet.rows, &self.window, &mut bins.vertices);
            any_outside
        });

        let mut rest = packet.primitives;
        while !rest.is_empty() {
            let (layer, primitives) = piece.take_one_layer(packet.rows, &mut rest);
            self.candidates.clear();
            if piece.has_fast_path && !needs_clipping {
                self.candidates.extend(primitives.iter().map(piece.as_it_is(first_vertex)));
            } else {
                self.decompose_each(piece, Packet { primitives, ..packet }, first_vertex, bins);
            }
            dispatch!(piece.level, s => bins.add(s, &mut self.candidates, &piece.cull, layer));
        }
        bins.drop_unused_vertices(first_triangle, first_vertex, stride, &mut self.survivors);
    }

    /// Makes candidates one primitive at a time, for a packet with points, lines or anything to clip.
    fn decompose_each(&mut self, piece: &mut PieceState, packet: Packet, first_vertex: usize, bins: &mut Bins) {
        let state = piece.state;
        let as_it_is = piece.as_it_is(first_vertex);
        let clipper = Clipper {
            rows: packet.rows,
            window: &self.window,
            volume: &piece.volume,
            viewport: &state.raster.viewport,
            distances: state.geometry.rows.distances.start,
        };
        let decomposer = Decomposer {
            clipper,
            raster: &state.raster,
            edge_flag: state.geometry.rows.edge_flag,
            depth_format: piece.canvas.depth_format,
        };
        let mut expander = Expander {
            state,
            rows: packet.rows,
            generated: piece.generated,
            vertices: &mut bins.vertices,
            triangles: &mut self.candidates,
            first_vertex,
            info: piece.info,
            stipple: &mut piece.stipple,
            primitive: Primitive::default(),
            number: 0,
        };
        // In line or point mode, each corner of a clipped polygon becomes three vertices.
        let most_added = 3 * MAX_CORNERS * state.fragment.vertex_stride();
        for primitive in packet.primitives {
            if piece.has_fast_path && primitive.vertices.iter().all(|&vertex| clipper.outcode(vertex) == 0) {
                expander.triangles.push(as_it_is(primitive));
            } else if expander.vertices.try_reserve(most_added).is_err() {
                bins.starved = true;
            } else {
                expander.primitive = *primitive;
                expander.number = piece.numbering.take(primitive);
                decomposer.decompose(packet.class, primitive, &mut expander);
            }
        }
    }
}

impl PieceState<'_> {
    /// Takes from `primitives` the first ones that go to the same layer, and says which that is.
    fn take_one_layer<'p>(&self, rows: &Rows, primitives: &mut &'p [Primitive]) -> (u32, &'p [Primitive]) {
        let Some(row) = self.state.geometry.rows.layer else { return (0, std::mem::take(primitives)) };
        let layer_of = |primitive: &Primitive| {
            let vertex = primitive.provoking_vertex(self.state.raster.provoking_first);
            rows.word(row, vertex).min(self.canvas.layers - 1)
        };
        let layer = layer_of(&primitives[0]);
        let alike = primitives.iter().take_while(|primitive| layer_of(primitive) == layer).count();
        let (taken, rest) = primitives.split_at(alike);
        *primitives = rest;
        (layer, taken)
    }

    /// Makes a triangle of a primitive whose packet was stored from `first_vertex` on.
    #[inline]
    fn as_it_is(&self, first_vertex: usize) -> impl Fn(&Primitive) -> Triangle + use<> {
        let stride = self.state.fragment.vertex_stride();
        let info = self.info | polygon_flags(self.state);
        let provoking_first = self.state.raster.provoking_first;
        move |primitive| {
            let vertices = primitive.vertices.map(|vertex| (first_vertex + usize::from(vertex) * stride) as u32);
            Triangle { vertices: provoking_vertex_first(vertices, provoking_first), info }
        }
    }
}

/// Appends each vertex of a packet to `out`, turning rows into consecutive [`Vec4`]s.
#[inline(always)]
fn store_vertices<S: Isa>(s: S, state: &DrawState, rows: &Rows, window: &Rows, out: &mut Vec<Vec4>) {
    let chunks = rows.len.div_ceil(WIDTH);
    let stride = state.fragment.vertex_stride();
    out.reserve(chunks * WIDTH * stride);
    let spare = out.spare_capacity_mut().as_mut_ptr().cast::<Vec4>();
    for chunk in 0..chunks {
        let first = spare.wrapping_add(chunk * WIDTH * stride);
        let x = to_subpixels(window.chunk(0, chunk).f(s));
        let y = to_subpixels(window.chunk(1, chunk).f(s));
        // SAFETY: room for whole chunks has been reserved.
        unsafe { store_strided(s, [x, y, window.chunk(2, chunk).f(s), window.chunk(3, chunk).f(s)], first, stride) };

        let mut row = state.geometry.rows.varyings.start;
        for (place, group) in (1..).zip(&state.fragment.groups) {
            let members = group.slots.len();
            let mut values = [F::splat(s, 0.0); 4];
            for (component, value) in values.iter_mut().enumerate() {
                *value = rows.chunk(row + component.min(members - 1), chunk).f(s);
            }
            // SAFETY: as above.
            unsafe { store_strided(s, values, first.add(place), stride) };
            row += members;
        }
    }
    // SAFETY: every part of these vertices has just been written.
    unsafe { out.set_len(out.len() + rows.len * stride) };
}

#[inline(always)]
fn to_subpixels<S: Isa>(coordinate: F<S>) -> F<S> {
    (coordinate.at_least(LOWEST).at_most(HIGHEST) * PIXEL as f32).small_round().float_bits()
}

/// Writes the four values of each lane together, `stride` apart.
///
/// # Safety
/// All sixteen places must be writable.
#[inline(always)]
unsafe fn store_strided<S: Isa>(s: S, values: [F<S>; 4], first: *mut Vec4, stride: usize) {
    for (lane, vector) in transpose(s, values).into_iter().enumerate() {
        for (quarter, vec4) in to_quarters(vector).into_iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { first.add((4 * quarter + lane) * stride).write(vec4) };
        }
    }
}
