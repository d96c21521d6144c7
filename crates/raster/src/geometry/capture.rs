//! Runs the geometry stages for their results rather than for pixels.

use simd::{Level, dispatch};

use super::assemble::Span;
use super::clip::{Clipper, Corner};
use super::front::Front;
use super::project::Volume;
use super::rows::{Batch, Rows};
use super::shapes::{Decomposer, Shapes};
use crate::{Captured, Draw};

const EVERYTHING: Span = Span { instance: 0, run: 0, shape: 0, number: 0, shapes: u32::MAX };

/// Calls `visit` for each primitive before clipping, with its number of vertices and the varyings of each in turn.
pub fn stream(level: Level, front: &mut Front, draw: &Draw, visit: &mut dyn FnMut(usize, &[u32])) {
    let mut words = Vec::new();
    front.run(level, draw, EVERYTHING, &mut |Batch { rows, class, primitives }| {
        for primitive in primitives {
            words.clear();
            for &vertex in &primitive.vertices[..=class as usize] {
                words.extend(draw.state.geometry.rows.varyings.clone().map(|row| rows.word(row, vertex.into())));
            }
            visit(class as usize + 1, &words);
        }
    });
}

/// Calls `visit` for each shape that would be rasterized. A vertex is its window x, y and z, its clip w, and then its
/// varyings, of which the first `flat` come from the provoking vertex.
pub fn capture(level: Level, front: &mut Front, draw: &Draw, flat: usize, visit: &mut dyn FnMut(Captured<Vec<f32>>)) {
    let (raster, program) = (&draw.state.raster, &*draw.state.geometry);
    let volume = Volume { limits: [-1.0, 1.0, -1.0, 1.0], ..Volume::new(raster, true) };
    let mut window = Rows::default();
    front.run(level, draw, EVERYTHING, &mut |Batch { rows, class, primitives }| {
        dispatch!(level, s => volume.project(s, raster, program, rows, &mut window));
        let clipper = Clipper {
            rows,
            window: &window,
            volume: &volume,
            viewport: &raster.viewport,
            distances: program.rows.distances.start,
        };
        let decomposer = Decomposer { clipper, raster, edge_flag: program.rows.edge_flag, depth_format: None };
        for primitive in primitives {
            let vertex = |corner: &Corner| {
                let [x, y, z, inverse_w] = corner.window;
                let varyings = program.rows.varyings.clone().enumerate().map(|(index, row)| {
                    let [a, b, c] = primitive.vertices.map(|vertex| rows.float(row, vertex.into()));
                    match corner.vertex {
                        _ if index < flat => {
                            if raster.provoking_first {
                                a
                            } else {
                                c
                            }
                        }
                        Some(vertex) => [a, b, c][usize::from(vertex)],
                        None => a + corner.weights[1] * (b - a) + corner.weights[2] * (c - a),
                    }
                });
                let w = corner
                    .vertex
                    .map_or(1.0 / inverse_w, |vertex| rows.float(3, primitive.vertices[usize::from(vertex)].into()));
                [x, y, z, w].into_iter().chain(varyings).collect()
            };
            decomposer.decompose(class, primitive, &mut Collector { vertex: &vertex, visit });
        }
    });
}

struct Collector<'a> {
    vertex: &'a dyn Fn(&Corner) -> Vec<f32>,
    visit: &'a mut dyn FnMut(Captured<Vec<f32>>),
}

impl Shapes for Collector<'_> {
    const CULLED: bool = true;

    fn point(&mut self, corner: &Corner, _: bool) {
        (self.visit)(Captured::Point((self.vertex)(corner)));
    }

    fn line(&mut self, ends: [&Corner; 2], reset: bool, _: bool) {
        (self.visit)(Captured::Line { ends: ends.map(self.vertex), reset });
    }

    fn polygon(&mut self, corners: &[Corner]) {
        (self.visit)(Captured::Polygon(corners.iter().map(self.vertex).collect()));
    }
}
