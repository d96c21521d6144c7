//! Clips one line or triangle, in double precision.

use super::project::{CODES, LEAST_W, USER_PLANES, Volume};
use super::rows::Rows;
use crate::Viewport;

/// Each of the 15 planes can add one corner to a convex polygon; rounding may make it slightly concave.
pub const MAX_CORNERS: usize = 24;

/// A corner of a clipped primitive, in the window.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corner {
    /// x, y, z and 1/w.
    pub window: [f32; 4],
    /// The primitive's vertex that this is, unless clipping made it.
    pub vertex: Option<u8>,
    /// How much it has of each of the primitive's vertices, in clip space.
    pub weights: [f32; 3],
    /// Whether the edge that starts here is a boundary.
    pub edge: bool,
}

#[derive(Clone, Copy, Default)]
struct Point {
    /// The clip position, and then the weights.
    values: [f64; 7],
    vertex: Option<u8>,
    edge: bool,
}

/// A batch's vertices, in clip space and in the window.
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
    pub fn codes(&self, vertex: u16) -> u32 {
        self.window.word(CODES, vertex.into())
    }

    /// Vertex `index` of a primitive, where the batch's projection put it.
    #[inline]
    pub fn corner(&self, vertices: [u16; 3], index: u8, edge: bool) -> Corner {
        let vertex = vertices[usize::from(index)].into();
        let window = [0, 1, 2, 3].map(|row| self.window.float(row, vertex));
        Corner { window, vertex: Some(index), weights: [0, 1, 2].map(|other| f32::from(other == index)), edge }
    }

    fn point(&self, vertices: [u16; 3], index: u8, edge: bool) -> Point {
        let mut values = [0.0; 7];
        (0..4).for_each(|row| values[row] = self.rows.float(row, vertices[usize::from(index)].into()).into());
        values[4 + usize::from(index)] = 1.0;
        Point { values, vertex: Some(index), edge }
    }

    fn distance(&self, vertices: [u16; 3], point: &Point, plane: usize) -> f64 {
        let [x, y, z, w, weights @ ..] = point.values;
        let [left, right, bottom, top] = self.volume.limits.map(f64::from);
        match plane {
            0 => x - left * w,
            1 => right * w - x,
            2 => y - bottom * w,
            3 => top * w - y,
            4 => z - f64::from(self.volume.near) * w,
            5 => w - z,
            6 => w - f64::from(LEAST_W),
            _ => {
                let at = |vertex: u16| {
                    self.rows.float(self.distances + plane - USER_PLANES, vertex.into()).clamp(f32::MIN, f32::MAX)
                };
                weights.iter().zip(vertices).map(|(weight, vertex)| weight * f64::from(at(vertex))).sum()
            }
        }
    }

    fn finish(&self, vertices: [u16; 3], point: &Point) -> Corner {
        if let Some(index) = point.vertex.filter(|&index| self.codes(vertices[usize::from(index)]) == 0) {
            return self.corner(vertices, index, point.edge);
        }
        let [x, y, z, w, a, b, c] = point.values;
        let to_window = |axis: usize, value: f64| {
            value / w * f64::from(self.viewport.scale[axis]) + f64::from(self.viewport.offset[axis])
        };
        let window = [to_window(0, x), to_window(1, y), to_window(2, z), 1.0 / w].map(|value| value as f32);
        Corner { window, vertex: None, weights: [a as f32, b as f32, c as f32], edge: point.edge }
    }

    /// The part of the line from vertex 0 to vertex 1 that is inside `planes`.
    pub fn line(&self, vertices: [u16; 3], planes: u32) -> Option<[Corner; 2]> {
        let mut ends = [0, 1].map(|index| self.point(vertices, index, true));
        for plane in bits(planes) {
            let [a, b] = ends.map(|end| self.distance(vertices, &end, plane));
            match (a >= 0.0, b >= 0.0) {
                (true, true) => {}
                (true, false) => ends[1] = crossing((&ends[0], a), (&ends[1], b), true),
                (false, true) => ends[0] = crossing((&ends[1], b), (&ends[0], a), true),
                (false, false) => return None,
            }
        }
        Some(ends.map(|end| self.finish(vertices, &end)))
    }

    /// The part of a triangle that is inside `planes`. An edge along one of the user's planes is a boundary.
    pub fn triangle<'c>(
        &self,
        vertices: [u16; 3],
        edges: [bool; 3],
        planes: u32,
        out: &'c mut [Corner; MAX_CORNERS],
    ) -> &'c [Corner] {
        let mut buffers = [[Point::default(); MAX_CORNERS]; 2];
        let ([polygon, clipped], mut len) = (buffers.each_mut(), 3);
        let (mut polygon, mut clipped) = (polygon, clipped);
        (0..3).for_each(|index| polygon[index] = self.point(vertices, index as u8, edges[index]));
        for plane in bits(planes) {
            let mut kept = 0;
            let mut keep = |point: Point| {
                clipped[kept.min(MAX_CORNERS - 1)] = point;
                kept += 1;
            };
            let mut here = (&polygon[0], self.distance(vertices, &polygon[0], plane));
            for next in (1..=len).map(|index| &polygon[index % len]) {
                let next = (next, self.distance(vertices, next, plane));
                match (here.1 >= 0.0, next.1 >= 0.0) {
                    (true, true) => keep(*here.0),
                    (true, false) => {
                        [*here.0, crossing(here, next, plane >= USER_PLANES)].into_iter().for_each(&mut keep)
                    }
                    (false, true) => keep(crossing(next, here, here.0.edge)),
                    (false, false) => {}
                }
                here = next;
            }
            if !(3..=MAX_CORNERS).contains(&kept) {
                return &[];
            }
            (polygon, clipped, len) = (clipped, polygon, kept);
        }
        out.iter_mut().zip(&polygon[..len]).for_each(|(corner, point)| *corner = self.finish(vertices, point));
        &out[..len]
    }
}

/// Always working from the inside end makes the triangles on both sides of an edge agree on where it is cut.
fn crossing((inside, near): (&Point, f64), (outside, far): (&Point, f64), edge: bool) -> Point {
    let t = near / (near - far);
    let values = std::array::from_fn(|index| inside.values[index] + t * (outside.values[index] - inside.values[index]));
    Point { values, vertex: None, edge }
}

fn bits(mask: u32) -> impl Iterator<Item = usize> {
    (0..u32::BITS - mask.leading_zeros()).filter(move |bit| mask >> bit & 1 == 1).map(|bit| bit as usize)
}
