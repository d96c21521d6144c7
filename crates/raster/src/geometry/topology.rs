//! Which vertices form each primitive (OpenGL 3.3, section 2.6.1), in an order that keeps its winding and puts its
//! provoking vertex first or last (table 2.12).

use std::ops::Range;

use super::packet::{CAPACITY, Primitive};
use crate::Topology;

/// The marks of a triangle that is a polygon by itself.
pub const WHOLE_TRIANGLE: u16 = Primitive::EDGES | Primitive::RESET;

/// Consecutive vertices of a run, which have been given places in a packet.
pub struct Stretch<'a> {
    /// The packet's vertex for each position of the run from `start` on.
    pub columns: &'a [u16; CAPACITY],
    pub start: u32,
    /// The packet's vertex for position 0, to which fans, loops and polygons come back.
    pub origin: u16,
    /// The number of the whole run's last shape.
    pub last_shape: u32,
    pub provoking_first: bool,
}

fn line(from: u16, to: u16, marks: u16) -> Primitive {
    Primitive { vertices: [from, to, to], marks }
}

fn triangle(vertices: [u16; 3], marks: u16) -> Primitive {
    Primitive { vertices, marks }
}

/// A line stipple runs on along a strip, so only the first line resets it.
fn reset_if_first(shape: u32) -> u16 {
    if shape == 0 { Primitive::RESET } else { 0 }
}

/// Every other triangle of a strip winds the wrong way, until the two vertices that do not provoke are swapped.
#[inline(always)]
pub fn strip_triangle([a, b, c]: [u16; 3], is_odd: bool, provoking_first: bool) -> [u16; 3] {
    match (is_odd, provoking_first) {
        (false, _) => [a, b, c],
        (true, true) => [a, c, b],
        (true, false) => [b, a, c],
    }
}

impl Stretch<'_> {
    #[inline(always)]
    fn at(&self, position: u32) -> u16 {
        self.columns[(position - self.start) as usize % CAPACITY]
    }

    /// The vertices at these distances from `position`.
    #[inline(always)]
    fn pick<const N: usize>(&self, position: u32, offsets: [u32; N]) -> [u16; N] {
        offsets.map(|offset| self.at(position + offset))
    }

    /// Appends the primitives of `shapes`, and for a topology with adjacency their neighbouring vertices.
    pub fn connect(
        &self,
        topology: Topology,
        shapes: Range<u32>,
        out: &mut Vec<Primitive>,
        neighbours: &mut Vec<[u16; 3]>,
    ) {
        use Topology::*;
        const FLAGGED: u16 = Primitive::FLAGGED;
        let first = self.provoking_first;
        match topology {
            Points => out.extend(shapes.map(|n| line(self.at(n), self.at(n), 0))),
            Lines => out.extend(shapes.map(|n| line(self.at(2 * n), self.at(2 * n + 1), Primitive::RESET))),
            LineStrip => out.extend(shapes.map(|n| line(self.at(n), self.at(n + 1), reset_if_first(n)))),
            LineLoop => out.extend(shapes.map(|n| {
                let end = if n == self.last_shape { self.origin } else { self.at(n + 1) };
                line(self.at(n), end, reset_if_first(n))
            })),
            Triangles => out.extend(shapes.map(|n| triangle(self.pick(3 * n, [0, 1, 2]), WHOLE_TRIANGLE | FLAGGED))),
            TriangleStrip => out.extend(shapes.map(|n| {
                let vertices = strip_triangle(self.pick(n, [0, 1, 2]), n % 2 == 1, first);
                triangle(vertices, WHOLE_TRIANGLE)
            })),
            TriangleFan => out.extend(shapes.map(|n| {
                let [b, c] = self.pick(n, [1, 2]);
                triangle(if first { [b, c, self.origin] } else { [self.origin, b, c] }, WHOLE_TRIANGLE)
            })),
            Quads => out.extend(shapes.flat_map(|n| self.quadrilateral(self.pick(4 * n, [0, 1, 2, 3]), FLAGGED))),
            QuadStrip => {
                let order = if first { [0, 1, 3, 2] } else { [2, 0, 1, 3] };
                out.extend(shapes.flat_map(|n| self.quadrilateral(self.pick(2 * n, order), 0)));
            }
            Polygon => out.extend(shapes.map(|n| self.polygon_triangle(n))),
            LinesAdjacency | LineStripAdjacency | TrianglesAdjacency | TriangleStripAdjacency => {
                for shape in shapes {
                    let (primitive, around) = self.with_adjacency(topology, shape);
                    out.push(primitive);
                    neighbours.push(around);
                }
            }
        }
    }

    /// The two halves of `a b c d`. Both have its provoking vertex: `a` under the first convention, `d` under the last.
    #[inline(always)]
    fn quadrilateral(&self, [a, b, c, d]: [u16; 4], marks: u16) -> [Primitive; 2] {
        let opening = marks | Primitive::RESET;
        let closing = marks | Primitive::CONTINUES;
        // The edge bit that each half lacks is that of the diagonal.
        if self.provoking_first {
            [triangle([a, b, c], opening | 0b011), triangle([a, c, d], closing | 0b110)]
        } else {
            [triangle([a, b, d], opening | 0b101), triangle([b, c, d], closing | 0b011)]
        }
    }

    /// A polygon is a fan, whose first vertex provokes under both conventions.
    #[inline(always)]
    fn polygon_triangle(&self, n: u32) -> Primitive {
        let [b, c] = self.pick(n, [1, 2]);
        // The edge from `b` to `c` is always on the outline. The two at the origin are in the first and last triangle.
        let from_origin = u16::from(n == 0);
        let to_origin = u16::from(n == self.last_shape);
        let marks = Primitive::FLAGGED | if n == 0 { Primitive::RESET } else { Primitive::CONTINUES };
        if self.provoking_first {
            triangle([self.origin, b, c], marks | from_origin | 0b010 | to_origin << 2)
        } else {
            triangle([b, c, self.origin], marks | 0b001 | to_origin << 1 | from_origin << 2)
        }
    }

    /// A primitive and its neighbours: those before and after a line, or the one across each edge of a triangle.
    fn with_adjacency(&self, topology: Topology, n: u32) -> (Primitive, [u16; 3]) {
        match topology {
            Topology::LinesAdjacency => {
                let [before, from, to, after] = self.pick(4 * n, [0, 1, 2, 3]);
                (line(from, to, Primitive::RESET), [before, after, 0])
            }
            Topology::LineStripAdjacency => {
                let [before, from, to, after] = self.pick(n, [0, 1, 2, 3]);
                (line(from, to, reset_if_first(n)), [before, after, 0])
            }
            Topology::TrianglesAdjacency => {
                (triangle(self.pick(6 * n, [0, 2, 4]), WHOLE_TRIANGLE), self.pick(6 * n, [1, 3, 5]))
            }
            // Table 2.4 of OpenGL 3.3.
            _ => {
                let is_odd = n % 2 == 1;
                let before = self.at(if n == 0 { 1 } else { 2 * n - 2 });
                let beside = self.at(2 * n + 3);
                let after = self.at(2 * n + if n == self.last_shape { 5 } else { 6 });
                let neighbours = match (is_odd, self.provoking_first) {
                    (false, _) => [before, after, beside],
                    (true, true) => [beside, after, before],
                    (true, false) => [before, beside, after],
                };
                let vertices = strip_triangle(self.pick(2 * n, [0, 2, 4]), is_odd, self.provoking_first);
                (triangle(vertices, WHOLE_TRIANGLE), neighbours)
            }
        }
    }
}
