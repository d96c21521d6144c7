//! Clips one line or triangle, in double precision.

use super::packet::Rows;
use super::project::{LEAST_W, OUTCODES, Volume, plane};
use crate::Viewport;

/// Each of the 15 planes can add one corner to a convex polygon; rounding may make it slightly concave.
pub const MAX_CORNERS: usize = 24;

/// A corner of a clipped primitive, in the window.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corner {
    /// x, y, z and 1/w.
    pub window: [f32; 4],
    /// Which of the primitive's three vertices this is, unless clipping made it.
    pub vertex: Option<u8>,
    /// How much it has of each of the primitive's vertices, in clip space.
    pub weights: [f32; 3],
    /// Whether the edge that starts here is on the polygon's outline.
    pub edge: bool,
}

/// A [`Corner`] while it is being clipped.
#[derive(Clone, Copy, Default)]
struct Point {
    position: [f64; 4],
    weights: [f64; 3],
    vertex: Option<u8>,
    edge: bool,
}

/// A point, and how far inside some plane it is.
#[derive(Clone, Copy)]
struct Measured<'a> {
    point: &'a Point,
    distance: f64,
}

impl Measured<'_> {
    fn is_inside(self) -> bool {
        self.distance >= 0.0
    }
}

/// A packet's vertices, in clip space and in the window. Each method takes the columns of one primitive's `vertices`.
#[derive(Clone, Copy)]
pub struct Clipper<'a> {
    pub rows: &'a Rows,
    pub window: &'a Rows,
    pub volume: &'a Volume,
    pub viewport: &'a Viewport,
    /// The row of the first clip distance.
    pub distances: usize,
}

impl Clipper<'_> {
    #[inline]
    pub fn outcode(&self, vertex: u16) -> u32 {
        self.window.word(OUTCODES, vertex.into())
    }

    /// Vertex `index` of a primitive, where the packet's projection put it.
    #[inline(always)]
    pub fn corner(&self, vertices: [u16; 3], index: u8, edge: bool) -> Corner {
        let column = vertices[usize::from(index)].into();
        let row = |row: usize| self.window.float(row, column);
        let mut weights = [0.0; 3];
        weights[usize::from(index)] = 1.0;
        Corner { window: [row(0), row(1), row(2), row(3)], vertex: Some(index), weights, edge }
    }

    /// The part of the line from vertex 0 to vertex 1 that is inside `planes`.
    pub fn line(&self, vertices: [u16; 3], planes: u32) -> Option<[Corner; 2]> {
        let mut ends = [0, 1].map(|index| self.point(vertices, index, true));
        for plane in set_bits(planes) {
            let from = self.measure(vertices, &ends[0], plane);
            let to = self.measure(vertices, &ends[1], plane);
            match (from.is_inside(), to.is_inside()) {
                (true, true) => {}
                (true, false) => ends[1] = crossing(from, to, true),
                (false, true) => ends[0] = crossing(to, from, true),
                (false, false) => return None,
            }
        }
        Some(ends.map(|end| self.project(vertices, &end)))
    }

    /// The part of a triangle that is inside `planes`, by Sutherland and Hodgman's method: one plane after another.
    pub fn triangle<'c>(
        &self,
        vertices: [u16; 3],
        edges: [bool; 3],
        planes: u32,
        out: &'c mut [Corner; MAX_CORNERS],
    ) -> &'c [Corner] {
        let mut polygon = &mut [Point::default(); MAX_CORNERS];
        let mut clipped = &mut [Point::default(); MAX_CORNERS];
        let mut len = 3;
        for (index, edge) in (0..).zip(edges) {
            polygon[usize::from(index)] = self.point(vertices, index, edge);
        }
        for plane in set_bits(planes) {
            len = self.cut(vertices, &polygon[..len], plane, clipped);
            if !(3..=MAX_CORNERS).contains(&len) {
                return &[];
            }
            std::mem::swap(&mut polygon, &mut clipped);
        }
        for (corner, point) in out.iter_mut().zip(&polygon[..len]) {
            *corner = self.project(vertices, point);
        }
        &out[..len]
    }

    /// Puts in `out` what one plane leaves of `polygon`. Returns the number of corners, even if they did not all fit.
    fn cut(&self, vertices: [u16; 3], polygon: &[Point], plane: usize, out: &mut [Point; MAX_CORNERS]) -> usize {
        // GL draws the new edge in line mode (OpenGL 3.3, section 2.22). Mesa does so for the user's planes only.
        let cut_is_outline = plane >= plane::FIRST_USER;
        let mut len = 0;
        let mut keep = |point: Point| {
            out[len.min(MAX_CORNERS - 1)] = point;
            len += 1;
        };
        let mut here = self.measure(vertices, &polygon[0], plane);
        for next in polygon[1..].iter().chain(&polygon[..1]) {
            let next = self.measure(vertices, next, plane);
            match (here.is_inside(), next.is_inside()) {
                (true, true) => keep(*here.point),
                (true, false) => {
                    keep(*here.point);
                    keep(crossing(here, next, cut_is_outline));
                }
                (false, true) => keep(crossing(next, here, here.point.edge)),
                (false, false) => {}
            }
            here = next;
        }
        len
    }

    fn point(&self, vertices: [u16; 3], index: u8, edge: bool) -> Point {
        let column = vertices[usize::from(index)].into();
        Point {
            position: [0, 1, 2, 3].map(|row| self.rows.float(row, column).into()),
            weights: [0, 1, 2].map(|other| f64::from(other == index)),
            vertex: Some(index),
            edge,
        }
    }

    fn measure<'p>(&self, vertices: [u16; 3], point: &'p Point, plane: usize) -> Measured<'p> {
        let [x, y, z, w] = point.position;
        let [left, right, bottom, top] = self.volume.limits.map(f64::from);
        let distance = match plane {
            plane::LEFT => x - left * w,
            plane::RIGHT => right * w - x,
            plane::BOTTOM => y - bottom * w,
            plane::TOP => top * w - y,
            plane::NEAR => z - f64::from(self.volume.near) * w,
            plane::FAR => w - z,
            plane::EYE => w - f64::from(LEAST_W),
            _ => {
                let row = self.distances + plane - plane::FIRST_USER;
                // An infinite distance would turn a weight of 0 into a NaN.
                let at = |vertex: u16| f64::from(self.rows.float(row, vertex.into()).clamp(f32::MIN, f32::MAX));
                point.weights.iter().zip(vertices).map(|(weight, vertex)| weight * at(vertex)).sum()
            }
        };
        Measured { point, distance }
    }

    fn project(&self, vertices: [u16; 3], point: &Point) -> Corner {
        // A vertex that needed no clipping must land exactly where it does in its unclipped neighbours.
        if let Some(index) = point.vertex.filter(|&index| self.outcode(vertices[usize::from(index)]) == 0) {
            return self.corner(vertices, index, point.edge);
        }
        let w = point.position[3];
        let Viewport { scale, offset } = self.viewport;
        let to_window = |axis: usize| point.position[axis] / w * f64::from(scale[axis]) + f64::from(offset[axis]);
        Corner {
            window: [to_window(0), to_window(1), to_window(2), 1.0 / w].map(|value| value as f32),
            vertex: None,
            weights: point.weights.map(|weight| weight as f32),
            edge: point.edge,
        }
    }
}

/// Where an edge meets a plane. Always working from the inside end makes the triangles on both sides of the edge agree.
fn crossing(inside: Measured, outside: Measured, edge: bool) -> Point {
    fn mix<const N: usize>(from: [f64; N], to: [f64; N], t: f64) -> [f64; N] {
        std::array::from_fn(|index| from[index] + t * (to[index] - from[index]))
    }
    let t = inside.distance / (inside.distance - outside.distance);
    Point {
        position: mix(inside.point.position, outside.point.position, t),
        weights: mix(inside.point.weights, outside.point.weights, t),
        vertex: None,
        edge,
    }
}

fn set_bits(mask: u32) -> impl Iterator<Item = usize> {
    (0..u32::BITS - mask.leading_zeros()).filter(move |bit| mask >> bit & 1 == 1).map(|bit| bit as usize)
}
