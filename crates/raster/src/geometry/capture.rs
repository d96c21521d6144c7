//! Runs the geometry stages for their results rather than for pixels.

use simd::{Level, dispatch};

use super::clip::{Clipper, Corner};
use super::decompose::{Decomposer, Sink};
use super::packet::{Numbering, Packet, Primitive, Rows};
use super::project::Volume;
use super::shapes::ShapeRange;
use super::stages::VertexStages;
use crate::{Captured, Draw};

/// Calls `visit` for each primitive before clipping, with its number of vertices and the varyings of each in turn.
pub fn stream(level: Level, stages: &mut VertexStages, draw: &Draw, visit: &mut dyn FnMut(usize, &[u32])) {
    let varyings = &draw.state.geometry.rows.varyings;
    let mut words = Vec::new();
    stages.run(level, draw, ShapeRange::EVERYTHING, &mut |Packet { rows, class, primitives }| {
        for primitive in primitives {
            words.clear();
            for &vertex in &primitive.vertices[..class.vertices()] {
                words.extend(varyings.clone().map(|row| rows.word(row, vertex.into())));
            }
            visit(class.vertices(), &words);
        }
    });
}

/// Calls `visit` for each shape that would be rasterized. A vertex is its window x, y and z, its clip w, and then its
/// varyings, of which the first `flat` come from the provoking vertex.
pub fn capture(
    level: Level,
    stages: &mut VertexStages,
    draw: &Draw,
    flat: usize,
    visit: &mut dyn FnMut(Captured<Vec<f32>>),
) {
    for_each_packet(level, stages, draw, &mut |decomposer, Packet { rows, class, primitives }| {
        for primitive in primitives {
            decomposer.decompose(class, primitive, &mut Collector { draw, rows, primitive, flat, visit });
        }
    });
}

/// Calls `visit` for each primitive of which anything would be rasterized, with its `gl_PrimitiveID` and its least and
/// greatest window z. A quadrilateral or polygon may come in several parts.
pub fn depths(level: Level, stages: &mut VertexStages, draw: &Draw, visit: &mut dyn FnMut(u32, [f32; 2])) {
    let mut numbering = Numbering::starting_at(0);
    for_each_packet(level, stages, draw, &mut |decomposer, Packet { class, primitives, .. }| {
        for primitive in primitives {
            let number = numbering.take(primitive);
            let mut range = DepthRange(None);
            decomposer.decompose(class, primitive, &mut range);
            if let Some(range) = range.0 {
                visit(number, range);
            }
        }
    });
}

/// Gives `visit` each packet of a draw, with the means to clip it to exactly the view volume.
fn for_each_packet(level: Level, stages: &mut VertexStages, draw: &Draw, visit: &mut dyn FnMut(&Decomposer, Packet)) {
    let raster = &draw.state.raster;
    let viewport = &raster.viewport;
    let map = &draw.state.geometry.rows;
    let volume = Volume { limits: [-1.0, 1.0, -1.0, 1.0], ..Volume::new(raster, true) };
    let mut window = std::mem::take(&mut stages.window);
    stages.run(level, draw, ShapeRange::EVERYTHING, &mut |packet| {
        let rows = packet.rows;
        dispatch!(level, s => volume.project(s, viewport, map, rows, &mut window));
        let clipper = Clipper { rows, window: &window, volume: &volume, viewport, distances: map.distances.start };
        visit(&Decomposer { clipper, raster, edge_flag: map.edge_flag, depth_format: None }, packet);
    });
    stages.window = window;
}

struct DepthRange(Option<[f32; 2]>);

impl DepthRange {
    fn include(&mut self, corner: &Corner) {
        let z = corner.window[2];
        let [near, far] = self.0.unwrap_or([z; 2]);
        self.0 = Some([near.min(z), far.max(z)]);
    }
}

impl Sink for DepthRange {
    const WANTS_CULLING: bool = true;

    fn point(&mut self, corner: &Corner, _: bool) {
        self.include(corner);
    }

    fn line(&mut self, ends: [&Corner; 2], _: bool, _: bool) {
        ends.into_iter().for_each(|end| self.include(end));
    }

    fn polygon(&mut self, corners: &[Corner]) {
        corners.iter().for_each(|corner| self.include(corner));
    }
}

struct Collector<'a> {
    draw: &'a Draw,
    rows: &'a Rows,
    primitive: &'a Primitive,
    flat: usize,
    visit: &'a mut dyn FnMut(Captured<Vec<f32>>),
}

impl Collector<'_> {
    fn vertex(&self, corner: &Corner) -> Vec<f32> {
        let state = &self.draw.state;
        let at_vertices = |row: usize| self.primitive.vertices.map(|vertex| self.rows.float(row, vertex.into()));
        let [x, y, z, inverse_w] = corner.window;
        let w = corner.vertex.map_or(1.0 / inverse_w, |vertex| at_vertices(3)[usize::from(vertex)]);
        let mut values = vec![x, y, z, w];
        for (index, row) in state.geometry.rows.varyings.clone().enumerate() {
            let [a, b, c] = at_vertices(row);
            values.push(match corner.vertex {
                _ if index < self.flat => {
                    self.rows.float(row, self.primitive.provoking_vertex(state.raster.provoking_first))
                }
                Some(vertex) => [a, b, c][usize::from(vertex)],
                None => a + corner.weights[1] * (b - a) + corner.weights[2] * (c - a),
            });
        }
        values
    }
}

impl Sink for Collector<'_> {
    const WANTS_CULLING: bool = true;

    fn point(&mut self, corner: &Corner, _: bool) {
        let vertex = self.vertex(corner);
        (self.visit)(Captured::Point(vertex));
    }

    fn line(&mut self, ends: [&Corner; 2], resets_stipple: bool, _: bool) {
        let ends = ends.map(|end| self.vertex(end));
        (self.visit)(Captured::Line { ends, reset: resets_stipple });
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let vertices = corners.iter().map(|corner| self.vertex(corner)).collect();
        (self.visit)(Captured::Polygon(vertices));
    }
}
